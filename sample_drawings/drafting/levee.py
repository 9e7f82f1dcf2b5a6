"""堤防標準断面図: a levee raised and widened over an old one."""

import math
from dataclasses import dataclass, field

from .ground import NOTHING, Ground, Naming, draw_borehole, draw_strata, soil_legend, soil_table
from .marks import Point
from .paper import TOP, notes, start_sheet
from .parts import Embankment, PileSymbol, draw_embankment, draw_pile, name_sides, x_at
from .pen import Pen
from .view import Side, View, fitting_scale

OLD_LEVEE = Embankment(crest=6.5, crest_width=3.0, river_slope=2.0, land_slope=2.0, berm_width=0, extra=0)


@dataclass(frozen=True)
class Levee:
    """x runs landward from the river toe of the planned levee. Both levees stand on the ground level."""

    river: Side = "left"
    planned: Embankment = field(default_factory=Embankment)
    old: Embankment | None = OLD_LEVEE
    old_toe: float = 4.0  # x of the river toe of the old levee
    high_water: float = 7.5
    ground: Ground = field(default_factory=Ground)
    river_pile: float = 0.0  # length down from the toe; 0 for none
    land_pile: float = 0.0
    pile_symbol: PileSymbol = "line"
    naming: Naming = "inside"
    scale: int = 100

    def outline(self) -> list[Point]:
        return self.planned.outline((0.0, self.ground.level))


def draw_levee(s: Levee, pen: Pen) -> None:
    outline, ground = s.outline(), s.ground
    width, crest = outline[-1][0], s.planned.crest
    lowest = min(ground.bottom, ground.level - s.river_pile, ground.level - s.land_pile)
    scale = fitting_scale(s.scale, (width, crest - lowest), (480, 300))
    start_sheet(pen, "堤防標準断面図", scale)
    view = View("標準断面図", scale, s.river)
    reach = (-100 * view.mm, width + 100 * view.mm)
    view.line("ground", [(x, ground.level) for x in reach])
    view.text("現況地盤", (reach[0], ground.level), (3, 1.5), "left")
    view.level("EL", (-30 * view.mm, ground.level))
    draw_embankment(view, s.planned, outline[0])
    middle = (outline[1][0] + outline[2][0]) / 2
    if s.old:
        old = s.old.outline((s.old_toe, ground.level))
        view.line("ground", old)
        view.text("既設堤体 B", ((old[1][0] + old[2][0]) / 2, (ground.level + s.old.crest) / 2))
    view.text("築堤盛土 Bn", (outline[2][0], crest), (0, -16))
    view.line("centre", [(middle, crest - 1), (middle, crest + 1.5)])
    view.level("計画堤防高 EL", (outline[2][0] + 55 * view.mm, crest), (outline[2][0], outline[2][0] + 85 * view.mm))
    if s.planned.extra:
        view.leader(f"余盛 {s.planned.extra * 1000:.0f}", (outline[1][0], crest + s.planned.extra), (-8, 8))
    if len(outline) > 4:
        view.level("小段 EL", (outline[4][0], outline[4][1]))
    view.water("H.W.L", (-20 * view.mm, s.high_water), (reach[0] / 2, x_at(*outline[:2], s.high_water)))
    for x, length, side in ((0.0, s.river_pile, 1), (width, s.land_pile, -1)):
        if length:
            draw_pile(view, (x, ground.level), length, s.pile_symbol)
            view.leader(f"鋼矢板 IIIw型 L={length:.2f}m", (x, ground.level - 0.4 * length), (10 * side, 6))
    column = draw_borehole(view, ground, width + 45 * view.mm)
    draw_strata(view, ground, reach, middle, s.naming, column if s.naming == "hatch" else NOTHING)
    view.widths([x for x, _ in outline], crest + 2, 10)
    view.widths([0, width], crest + 2, 19)
    view.heights([ground.level, s.high_water, crest], reach[0] / 2, -10)
    view.datum(math.floor(lowest - 0.5), *reach)
    name_sides(view, (reach[0] + 2, reach[1] - 2), crest + 2)
    low = pen.place(view, 420, TOP - 25, width / 2) - 30
    soil_table(pen, ground, 200, low)
    if s.naming == "hatch":
        soil_legend(pen, ground, 380, low)
    notes(pen, ["盛土は段切りのうえ締め固める。", "地層境界は推定である。"], 560, low)
