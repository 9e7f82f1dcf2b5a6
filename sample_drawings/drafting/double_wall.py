"""二重矢板一般図: two rows of sheet piles tied together, with fill between."""

import math
from dataclasses import dataclass, field

from shapely import box

from .ground import Ground, Stratum, draw_borehole, draw_strata, soil_table
from .paper import TOP, notes, start_sheet
from .parts import PILE_DEPTH, PileSymbol, draw_pile, draw_pile_row, name_sides
from .pen import Pen
from .view import Side, View, fitting_scale

DOUBLE_WALL_GROUND = Ground(
    level=0.0,
    strata=(
        Stratum("As1", "砂質土", -3.5, 10, 18.0, 0, 28, "sand"),
        Stratum("Ac", "粘性土", -7.0, 4, 16.5, 35, 0, "clay"),
        Stratum("Ds", "砂質土", -13.0, 35, 19.0, 0, 36, "sand"),
    ),
)


@dataclass(frozen=True)
class DoubleWall:
    """x runs landward from the centre of the river row."""

    river: Side = "left"
    width: float = 6.0  # between the centres of the rows
    head: float = 5.0  # level of the pile heads and of the top of the slab
    river_pile: float = 15.0  # length
    land_pile: float = 14.0
    pile_symbol: PileSymbol = "rectangle"
    tie_level: float = 4.0
    tie_diameter: float = 0.042
    tie_spacing: float = 2.4
    slab: float = 0.2  # thickness, between the rows
    apron_length: float = 4.0  # from the face of the land row; 0 for none
    apron_thickness: float = 0.5  # its top is at the ground level
    high_water: float = 4.2
    ground: Ground = field(default=DOUBLE_WALL_GROUND)
    scale: int = 50


def draw_double_wall(s: DoubleWall, pen: Pen) -> None:
    lowest = min(s.ground.bottom, s.head - s.river_pile, s.head - s.land_pile)
    scale = fitting_scale(s.scale, (s.width + s.apron_length, s.head - lowest), (220, 365))
    start_sheet(pen, "二重矢板一般図", scale)
    low = pen.place(_section(s, scale, lowest), 280, TOP, (s.width + s.apron_length) / 2)
    soil_table(pen, s.ground, 280, low - 15)
    low = pen.place(_plan(s, scale), 680, TOP, s.width / 2)
    notes(pen, ["中詰土は良質な砂質土とする。", "鋼矢板の材質はSYW295とする。"], 600, low - 30)


def _section(s: DoubleWall, scale: int, lowest: float) -> View:
    view = View("標準断面図", scale, s.river)
    bed, mm = s.ground.level, view.mm
    face = 0 if s.pile_symbol == "line" else PILE_DEPTH / 2
    apron_end = s.width + face + s.apron_length
    reach = (-120 * mm, apron_end + 100 * mm)
    for x, length, side in ((0.0, s.river_pile, -1), (s.width, s.land_pile, 1)):
        draw_pile(view, (x, s.head), length, s.pile_symbol)
        view.leader(f"鋼矢板 IVw型 L={length:.2f}m", (x, s.head - 0.9 * length), (10 * side, -6))
        for y in (s.tie_level - 0.15, s.tie_level + 0.05):
            view.box("fitting", x + side * face, y, x + side * (face + 0.25), y + 0.1)
    view.line("fitting", [(-face - 0.4, s.tie_level), (s.width + face + 0.4, s.tie_level)])
    view.box("concrete", face, s.head - s.slab, s.width - face, s.head)
    label = box(
        s.width / 2 - 9 * mm, (bed + s.tie_level) / 2 - 2 * mm, s.width / 2 + 9 * mm, (bed + s.tie_level) / 2 + 6 * mm
    )
    view.hatch("sand", box(face, bed, s.width - face, s.head - s.slab).difference(label))
    view.text("中詰土", (s.width / 2, (bed + s.tie_level) / 2))
    if s.apron_length:
        view.box("concrete", s.width + face, bed - s.apron_thickness, apron_end, bed)
        view.leader(f"水叩き t={s.apron_thickness * 1000:.0f}", (apron_end - 0.5, bed - s.apron_thickness), (-5, -9))
        view.widths([s.width + face, apron_end], bed, 8)
    view.line("ground", [(reach[0], bed), (s.width + face, bed)])
    view.line("ground", [(apron_end, bed), (reach[1], bed)])
    draw_strata(view, s.ground, reach, reach[0] + 20 * mm)
    draw_borehole(view, s.ground, reach[1] - 42 * mm)
    view.leader(f"天端コンクリート t={s.slab * 1000:.0f}", (s.width - 0.6, s.head), (14, 10))
    tie = f"タイロッド φ{s.tie_diameter * 1000:.0f} @{s.tie_spacing * 1000:.0f}"
    view.leader(tie, (s.width - 1, s.tie_level), (12 + 1 / mm, -14))
    view.leader("腹起し 2[-250×90", (s.width + face + 0.25, s.tie_level + 0.1), (10, 5))
    view.water("H.W.L", (-30 * mm, s.high_water), (-55 * mm, -face))
    view.level("EL", (s.width / 2, s.head))
    view.level("EL", (-30 * mm, bed))
    view.widths([0, s.width], s.head, 20)
    view.heights([s.head - s.river_pile, bed, s.tie_level, s.head], -65 * mm, -6)
    view.datum(math.floor(lowest - 0.5), *reach)
    name_sides(view, (reach[0] + 20 * mm, reach[1] - 20 * mm), s.head + 15 * mm)
    return view


def _plan(s: DoubleWall, scale: int) -> View:
    view = View("平面図", scale, s.river)
    length, face = 5 * s.tie_spacing, PILE_DEPTH / 2
    ties = [(i + 0.5) * s.tie_spacing for i in range(5)]
    for x, side in ((0.0, -1), (s.width, 1)):
        draw_pile_row(view, x, 0, length)
        view.box("fitting", x + side * face, 0, x + side * (face + 0.25), length)
    for y in ties:
        view.line("fitting", [(-face - 0.4, y), (s.width + face + 0.4, y)])
    view.leader("タイロッド", (s.width / 3, ties[2]), (5, 7))
    view.widths([0, s.width], length, 10)
    view.heights(ties, -0.6, -10)
    name_sides(view, (-30 * view.mm, s.width + 30 * view.mm), length)
    return view
