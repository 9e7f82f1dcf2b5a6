"""柔構造樋門一般図: the plan, the cross-sections and the layout of the sheet."""

from itertools import pairwise

from shapely import Polygon, box

from .ground import NOTHING, soil_table
from .paper import TOP, notes, start_sheet
from .parts import draw_bedding, draw_pile_row, draw_slope_ticks, name_sides
from .pen import Pen
from .sluiceway import Sluiceway
from .sluiceway_side import side_view
from .view import View, fitting_scale


def draw_sluiceway(s: Sluiceway, pen: Pen) -> None:
    lowest = min([s.ground.bottom, *(s.pile_head(c) - c.pile_length for c in s.cutoffs)])
    height = s.levee.crest + 5 - lowest + 2 * _plan_half_width(s)
    scale = fitting_scale(s.scale, (s.river_wing + s.length + s.land_wing, height), (500, 410))
    start_sheet(pen, "柔構造樋門一般図", scale)
    middle = (s.length + s.land_wing - s.river_wing + 0.017 * scale) / 2
    low = pen.place(side_view(s, scale), 342, TOP, middle)
    pen.place(_plan(s, scale), 342, low - 12, middle)
    detail = fitting_scale(50, (s.outer_width, s.top - s.underside), (115, 90))
    low = pen.place(_barrel_section(s, detail), 735, TOP)
    low = pen.place(_wing_section(s, detail), 735, low - 15)
    low = soil_table(pen, s.ground, 735, low - 18)
    notes(pen, ["コンクリートの設計基準強度は24N/mm2とする。", "地層境界は推定である。"], 668, low - 14)


def _plan_half_width(s: Sluiceway) -> float:
    return s.outer_width / 2 + max([s.breast_beside, *(c.pile_beside for c in s.cutoffs)]) + 2


def _plan(s: Sluiceway, scale: int) -> View:
    view = View("平面図", scale, s.river)
    half, edge = s.outer_width / 2, _plan_half_width(s)
    for x0, x1 in pairwise(s.stations):
        view.box("concrete", x0, -half, x1, half)
    for cell in range(s.cells):
        y = -half + s.wall + cell * (s.inner_width + s.wall)
        for face in (y, y + s.inner_width):
            view.line("hidden", [(0, face), (s.length, face)])
    for x in s.stations[1:-1]:
        outer = half + s.collar_thickness
        view.box("concrete", x - s.collar_length / 2, -outer, x + s.collar_length / 2, outer)
    for x0, x1 in s.breasts:
        view.box("concrete", x0, -half - s.breast_beside, x1, half + s.breast_beside)
    for c in s.cutoffs:
        view.box("concrete", c.x - c.thickness / 2, -half - c.beside, c.x + c.thickness / 2, half + c.beside)
        if c.pile_length:
            row = half + c.pile_beside
            draw_pile_row(view, c.x, -row, row)
            view.heights([half, row], c.x, -8)
    inner = half - s.wall
    for root, end in s.wings:
        if root != end:
            view.line("concrete", [(end, -inner), (end, inner)])
            for side in (-1, 1):
                view.box("concrete", root, side * inner, end, side * (inner + s.wing_wall))
    outline = s.levee.outline(s.levee_toe)
    for x, _ in outline:
        view.line("fill", [(x, -edge), (x, edge)])
    for a, b in pairwise(outline):
        if a[1] != b[1]:
            toe, shoulder = sorted((a, b), key=lambda point: point[1])
            draw_slope_ticks(view, shoulder[0], toe[0], edge - 1.9, edge)
            draw_slope_ticks(view, shoulder[0], toe[0], -edge, 1.9 - edge)
    view.box("fitting", -0.9, -half - 0.3, s.pier_length + 0.9, half + 0.3)
    view.box("fitting", s.pier_length + 0.9, -0.6, outline[1][0] + 0.4, 0.6)
    ends = (-s.river_wing, s.length + s.land_wing)
    view.line("centre", [(ends[0] - 1, 0), (ends[1] + 1, 0)])
    view.text("天端", ((outline[1][0] + outline[2][0]) / 2, edge), (0, -8))
    view.widths([0, *(c.x for c in s.cutoffs), s.length], -edge, -10)
    view.heights([-inner - s.wing_wall, -inner, inner, inner + s.wing_wall], ends[0], -16)
    name_sides(view, ends, edge - 1)
    return view


def _barrel_section(s: Sluiceway, scale: int) -> View:
    view = View("函体断面図", scale)
    half, h = s.outer_width / 2, s.haunch
    view.box("concrete", -half, s.underside, half, s.top)
    faces = [-half, half]
    for cell in range(s.cells):
        x0 = -half + s.wall + cell * (s.inner_width + s.wall)
        x1, y0, y1 = x0 + s.inner_width, s.invert, s.soffit
        floor = [(x0, y0 + h), (x0 + h, y0), (x1 - h, y0), (x1, y0 + h)]
        ceiling = [(x1, y1 - h), (x1 - h, y1), (x0 + h, y1), (x0, y1 - h)]
        view.shape("concrete", Polygon(floor + ceiling).simplify(0))
        faces += [x0, x1]
    if h:
        view.leader(f"{h * 1000:.0f}×{h * 1000:.0f}", (-half + s.wall + h / 2, s.soffit - h / 2), (5, -10))
    view.widths(faces, s.top, 8)
    view.widths([-half, half], s.top, 17)
    view.heights([s.underside, s.invert, s.soffit, s.top], -half, -9)
    view.heights([s.underside, s.top], -half, -18)
    _section_bedding(view, s, half, s.underside)
    return view


def _wing_section(s: Sluiceway, scale: int) -> View:
    view = View("翼壁断面図", scale)
    inner = s.outer_width / 2 - s.wall
    half, low = inner + s.wing_wall, s.invert - s.wing_slab
    view.shape("concrete", box(-half, low, half, s.top).difference(box(-inner, s.invert, inner, s.top)))
    view.widths([-half, -inner, inner, half], s.top, 8)
    view.heights([low, s.invert, s.top], -half, -9)
    view.level("EL", (0, s.invert))
    _section_bedding(view, s, half, low)
    return view


def _section_bedding(view: View, s: Sluiceway, half: float, top: float) -> None:
    draw_bedding(view, (-half - 0.1, half + 0.1), top, s.blinding, s.stone, NOTHING)
    view.leader(f"均しコンクリート t={s.blinding * 1000:.0f}", (0, top - s.blinding / 2), (6, -13))
    if s.stone:
        view.leader(f"基礎砕石 t={s.stone * 1000:.0f}", (-half / 2, top - s.blinding - s.stone / 2), (-6, -10))
