"""The side view (縦断図) of a sluiceway."""

import math
from itertools import pairwise

from shapely import Geometry, LineString, box, union_all

from .ground import draw_borehole, draw_strata
from .marks import Point
from .parts import draw_bedding, draw_embankment, draw_pile, name_sides, x_at
from .sluiceway import Sluiceway
from .view import View


def side_view(s: Sluiceway, scale: int) -> View:
    view = View("縦断図", scale, s.river)
    reach = (-s.river_wing - 45 * view.mm, s.length + s.land_wing + 62 * view.mm)
    concrete = _barrel(view, s)
    _wings(view, s)
    outline = _levee(view, s, reach)
    roof = _gate(view, s, outline[1])
    _piles(view, s)
    below_barrel = box(0, s.underside - s.blinding - s.stone, s.length, s.top)
    wings = box(-s.river_wing, s.invert - s.wing_slab - s.blinding - s.stone, s.length + s.land_wing, s.top)
    built = union_all([concrete, below_barrel, wings])
    view.shape("ground", LineString([(x, s.ground.level) for x in reach]).difference(built))
    draw_strata(view, s.ground, reach, reach[0] + 22 * view.mm, clear=built)
    draw_borehole(view, s.ground, reach[1] - 40 * view.mm)
    tips = [s.pile_head(c) - min(c.pile_length, s.pile_shown or math.inf) for c in s.cutoffs]
    datum = math.floor(min([s.ground.bottom, *tips]) - 0.5)
    view.datum(datum, *reach)
    view.widths([-s.river_wing, *s.stations, s.length + s.land_wing], datum, -10)
    view.widths([0, s.length], datum, -19)
    view.widths([x for x, _ in outline], roof, 8)
    view.heights([s.invert, s.soffit], 0.3 * s.spans[0], 10)
    name_sides(view, (reach[0] + 3, reach[1] - 3), roof - 1)
    return view


def _barrel(view: View, s: Sluiceway) -> Geometry:
    """Draws the slabs and what is cast on them, and returns that concrete."""
    cast_on = [box(x0, s.top, x1, s.levee_toe[1]) for x0, x1 in s.breasts]
    for c in s.cutoffs:
        x0, x1 = c.x - c.thickness / 2, c.x + c.thickness / 2
        cast_on.append(box(x0, s.underside - c.below, x1, s.underside))
        if c.above:
            cast_on.append(box(x0, s.top, x1, s.top + c.above))
            view.leader("遮水壁", (c.x, s.top + c.above), (5, 7))
    for x in s.stations[1:-1]:
        for y0, y1 in ((s.underside - s.collar_thickness, s.underside), (s.top, s.top + s.collar_thickness)):
            cast_on.append(box(x - s.collar_length / 2, y0, x + s.collar_length / 2, y1))
        for y in (s.underside + s.bottom_slab / 2, s.top - s.top_slab / 2):
            view.line("fitting", [(x - 0.15, y), (x + 0.15, y)])
            view.circle("fitting", (x, y), 0.04)
    for part in cast_on:
        view.shape("concrete", part)
    for x0, x1 in pairwise(s.stations):
        view.box("concrete", x0, s.underside, x1, s.invert)
        view.box("concrete", x0, s.soffit, x1, s.top)
    for x in s.stations:
        view.line("concrete", [(x, s.invert), (x, s.soffit)])
    concrete = union_all(cast_on)
    draw_bedding(view, (0, s.length), s.underside, s.blinding, s.stone, concrete)
    if len(s.spans) > 1:
        view.leader("カラー継手", (s.stations[1], s.top + s.collar_thickness), (5, 5))
        view.leader("止水板", (s.stations[-2], s.top - s.top_slab / 2), (6, -11))
    view.leader(f"均しコンクリート t={s.blinding * 1000:.0f}", (0.6 * s.length, s.underside - s.blinding / 2), (6, -10))
    if s.stone:
        tip = (0.58 * s.length, s.underside - s.blinding - s.stone / 2)
        view.leader(f"基礎砕石 t={s.stone * 1000:.0f}", tip, (10, -15.5))
    view.leader("胸壁", (s.length, s.levee_toe[1]), (6, 10))
    view.level("敷高 EL", (0.36 * s.length, s.invert))
    return concrete


def _wings(view: View, s: Sluiceway) -> None:
    low = s.invert - s.wing_slab
    for (root, end), name in zip(s.wings, ("川表翼壁", "川裏翼壁"), strict=True):
        if root == end:
            continue
        view.box("concrete", root, low, end, s.invert)
        knee = root + 0.3 * (end - root)
        view.line("concrete", [(root, s.top), (knee, s.top), (end, s.invert + 0.5 * s.inner_height), (end, s.invert)])
        draw_bedding(view, (min(root, end), max(root, end)), low, s.blinding, s.stone, LineString())
        view.text(name, ((root + end) / 2, s.invert), (0, 5))


def _levee(view: View, s: Sluiceway, reach: Point) -> list[Point]:
    outline = draw_embankment(view, s.levee, s.levee_toe)
    toe, shoulder, land_shoulder = outline[:3]
    if outline[-1][0] < s.breasts[1][0]:
        view.line("fill", [outline[-1], (s.breasts[1][0], toe[1])])
    middle = (shoulder[0] + land_shoulder[0]) / 2
    view.level("計画堤防高 EL", (land_shoulder[0] + 48 * view.mm, s.levee.crest), (land_shoulder[0], middle + 11))
    if s.levee.extra:
        view.leader(f"余盛 {s.levee.extra * 1000:.0f}", (middle, s.levee.crest + s.levee.extra), (6, 12))
    if s.old_crest > s.top:
        spread = 2 * (s.old_crest - s.top)
        old = [(middle - 0.5 - spread, s.top), (middle - 0.5, s.old_crest), (middle + 2.5, s.old_crest)]
        view.line("old", [*old, (middle + 2.5 + spread, s.top)])
        view.text("現況堤防", (middle + 1, s.old_crest), (0, 1.5))
    wet = (x_at(toe, shoulder, s.high_water), s.high_water)
    view.water("H.W.L", (-0.8 * s.river_wing - 1, s.high_water), (reach[0] + 1, wet[0]))
    view.line("fitting", [toe, (toe[0], toe[1] + 0.25), (wet[0], wet[1] + 0.25), wet])
    view.leader("護岸工", (0.6 * toe[0] + 0.4 * wet[0], 0.6 * toe[1] + 0.4 * wet[1] + 0.25), (-5, 9))
    view.text("現況地盤", (reach[0], s.ground.level), (2, 1.5), "left")
    return outline


def _gate(view: View, s: Sluiceway, shoulder: Point) -> float:
    """Pier, hoist house, gate and bridge; returns the level of the ridge."""
    deck = s.levee.crest + s.levee.extra + 0.5
    x0, x1 = -0.9, s.pier_length + 0.9
    view.box("concrete", 0, s.top, s.pier_length, deck - 0.4)
    view.box("concrete", x0, deck - 0.4, x1, deck)
    view.box("fitting", x0 + 0.1, deck, x1 - 0.1, deck + 2.2)
    view.line("fitting", [(x0 - 0.2, deck + 2.2), ((x0 + x1) / 2, deck + 2.8), (x1 + 0.2, deck + 2.2)], closed=True)
    view.box("fitting", -0.5, deck, 0.2, deck + 0.8)
    view.box("fitting", -0.25, s.invert, -0.05, s.soffit + 0.1)
    view.line("fitting", [(-0.15, s.soffit + 0.1), (-0.15, deck - 0.4)])
    view.box("fitting", x1, deck - 0.4, shoulder[0] + 0.4, deck)
    view.box("concrete", shoulder[0], shoulder[1] - 0.4, shoulder[0] + 0.7, deck - 0.4)
    view.line("fitting", [(x1, deck + 1.1), (shoulder[0] + 0.4, deck + 1.1)])
    for i in range(9):
        x = x1 + (shoulder[0] + 0.4 - x1) * i / 8
        view.line("fitting", [(x, deck), (x, deck + 1.1)])
    view.leader("上屋", (x0 + 0.1, deck + 1.2), (-8, 6))
    view.leader("管理橋", ((x1 + shoulder[0]) / 2, deck + 1.1), (5, 7))
    view.leader("門柱", (0, s.top + 2.2), (-10, 5))
    view.leader("ゲート", (-0.2, s.soffit), (-10, 12))
    return deck + 2.8


def _piles(view: View, s: Sluiceway) -> None:
    for c in s.cutoffs:
        if c.pile_length:
            head = s.pile_head(c)
            draw_pile(view, (c.x, head), c.pile_length, s.pile_symbol, s.pile_shown)
            drawn = min(c.pile_length, s.pile_shown or math.inf)
            side = -1 if c.x > 0.75 * s.length else 1
            view.leader(f"遮水矢板 IIw型 L={c.pile_length:.2f}m", (c.x, head - 0.65 * drawn), (8 * side, -9))
