"""擁壁一般図: an inverted-T concrete wall with a cutoff pile."""

import math
from dataclasses import dataclass, field

from shapely import Polygon, box

from .ground import NOTHING, Ground, Stratum, draw_strata, soil_table
from .marks import Point
from .paper import TOP, notes, start_sheet, table
from .parts import PileSymbol, draw_bedding, draw_pile, name_sides
from .pen import Pen
from .view import Side, View, fitting_scale

WALL_GROUND = Ground(
    level=2.0,
    strata=(
        Stratum("As1", "砂質土", -1.0, 15, 18.0, 0, 30, "sand"),
        Stratum("Ac", "粘性土", -2.8, 8, 17.0, 50, 0, "clay"),
        Stratum("Dg", "砂礫", -5.0, 42, 20.0, 0, 38, "gravel"),
    ),
    wave=0.15,
)


@dataclass(frozen=True)
class Wall:
    """x runs landward from the tip of the toe. The front of the stem is vertical; `ground.level` is in front."""

    river: Side = "left"
    base: float = 0.8  # underside of the footing
    height: float = 5.0  # from the base to the top
    base_width: float = 4.0
    footing: float = 0.6  # thickness
    toe: float = 0.9  # length in front of the stem
    stem_top: float = 0.4
    stem_bottom: float = 0.6
    blinding: float = 0.1
    stone: float = 0.2
    backfill: float = 5.5  # level behind the wall
    high_water: float = 4.8
    pile_x: float = 0.45
    pile_length: float = 4.0  # from the head; 0 for none
    pile_embedment: float = 0.15  # of the head in the footing
    pile_symbol: PileSymbol = "rectangle"
    block_length: float = 10.0
    blocks: int = 2
    ground: Ground = field(default=WALL_GROUND)
    scale: int = 50

    def outline(self) -> list[Point]:
        deck, top = self.base + self.footing, self.base + self.height
        front = [(0, self.base), (0, deck), (self.toe, deck), (self.toe, top)]
        back = [(self.toe + self.stem_top, top), (self.toe + self.stem_bottom, deck)]
        return [*front, *back, (self.base_width, deck), (self.base_width, self.base)]

    @property
    def pile_tip(self) -> float:
        return self.base + self.pile_embedment - self.pile_length


def draw_wall(s: Wall, pen: Pen) -> None:
    length, lowest = s.blocks * s.block_length, min(s.ground.bottom, s.pile_tip)
    scale = fitting_scale(s.scale, (s.base_width, s.base + s.height - lowest), (140, 320))
    start_sheet(pen, "擁壁一般図", scale)
    low = pen.place(_section(s, scale, lowest), 205, TOP - 15, s.base_width / 2)
    soil_table(pen, s.ground, 205, low - 25)
    far = fitting_scale(2 * scale, (length, s.height + s.pile_length), (340, 260))
    low = pen.place(_elevation(s, far), 605, TOP - 15, length / 2)
    bed = (s.base_width + 0.2) * length
    rows = [
        ["名称", "規格", "単位", "数量"],
        ["コンクリート", "24-12-25", "m3", f"{Polygon(s.outline()).area * length:.2f}"],
        ["均しコンクリート", f"t={s.blinding * 1000:.0f}", "m3", f"{bed * s.blinding:.2f}"],
        ["基礎砕石", f"RC-40 t={s.stone * 1000:.0f}", "m2", f"{bed if s.stone else 0:.2f}"],
    ]
    if s.pile_length:
        rows.append(["鋼矢板", f"IIw型 L={s.pile_length:.2f}m", "枚", str(math.ceil(round(length / 0.6, 6)))])
    low = table(pen, f"数量表 ({length:g}m当り)", rows, 605, low - 30)
    notes(pen, [f"伸縮目地は{s.block_length:g}m間隔とする。"], 535, low - 18)


def _section(s: Wall, scale: int, lowest: float) -> View:
    view = View("標準断面図", scale, s.river)
    deck, top, width = s.base + s.footing, s.base + s.height, s.base_width
    reach = (-90 * view.mm, width + 90 * view.mm)
    view.line("concrete", s.outline(), closed=True)
    draw_bedding(view, (-0.1, width + 0.1), s.base, s.blinding, s.stone, NOTHING)
    back = s.toe + s.stem_bottom + (s.stem_top - s.stem_bottom) * (s.backfill - deck) / (top - deck)
    view.line("ground", [(reach[0], s.ground.level), (s.toe if s.ground.level > deck else 0, s.ground.level)])
    view.line("fill", [(back, s.backfill), (reach[1], s.backfill)])
    view.line("old", [(width, s.ground.level), (reach[1], s.ground.level)])
    view.text("埋戻し土", (width, (s.backfill + deck) / 2))
    clear = box(-0.1, s.base - s.blinding - s.stone, width + 0.1, deck)
    draw_strata(view, s.ground, reach, reach[1] - 22 * view.mm, clear=clear)
    if s.pile_length:
        draw_pile(view, (s.pile_x, s.base + s.pile_embedment), s.pile_length, s.pile_symbol)
        view.leader(f"遮水矢板 IIw型 L={s.pile_length:.2f}m", (s.pile_x, s.pile_tip + 0.3 * s.pile_length), (-12, -7))
    view.leader(f"均しコンクリート t={s.blinding * 1000:.0f}", (0.8 * width, s.base - s.blinding / 2), (6, -13))
    if s.stone:
        tip = (0.5 * width, s.base - s.blinding - s.stone / 2)
        view.leader(f"基礎砕石 t={s.stone * 1000:.0f}", tip, (8, -20))
    view.water("H.W.L", (-25 * view.mm, s.high_water), (-45 * view.mm, s.toe))
    view.level("天端高 EL", (-22 * view.mm, top), (-40 * view.mm, s.toe))
    view.level("EL", (width + 40 * view.mm, s.backfill))
    view.level("EL", (-25 * view.mm, s.ground.level))
    view.widths([0, s.toe, s.toe + s.stem_top, width], top, 16)
    view.widths([0, width], top, 25)
    view.widths([s.toe + s.stem_bottom, width], deck, 5)
    view.heights([s.base, deck, top], -45 * view.mm, -10)
    view.heights([s.base, top], -45 * view.mm, -19)
    view.datum(math.floor(lowest - 0.2), *reach)
    name_sides(view, (reach[0] + 10 * view.mm, reach[1] - 10 * view.mm), top + 20 * view.mm)
    return view


def _elevation(s: Wall, scale: int) -> View:
    view = View("正面図", scale)
    deck, top, length = s.base + s.footing, s.base + s.height, s.blocks * s.block_length
    joints = [i * s.block_length for i in range(s.blocks + 1)]
    for x in joints[:-1]:
        view.box("concrete", x, s.base, x + s.block_length, deck)
        view.box("concrete", x, deck, x + s.block_length, top)
    draw_bedding(view, (0, length), s.base, s.blinding, s.stone, NOTHING)
    view.line("ground", [(-1, s.ground.level), (length + 1, s.ground.level)])
    if s.pile_length:
        bed = s.base - s.blinding - s.stone
        view.line("pile", [(0, bed), (0, s.pile_tip), (length, s.pile_tip), (length, bed)])
        for i in range(1, math.ceil(round(length / 0.6, 6))):
            view.line("pile", [(0.6 * i, bed), (0.6 * i, s.pile_tip)])
        view.heights([s.pile_tip, s.base + s.pile_embedment], length + 1, 8)
    if s.blocks > 1:
        view.leader("伸縮目地", (s.block_length, top - 1.5), (8, 6))
    view.level("EL", (s.block_length / 2, top))
    view.widths(joints, top, 14)
    view.heights([s.base, deck, top], -1, -8)
    return view
