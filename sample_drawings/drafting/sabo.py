"""砂防堰堤一般図: a gravity dam with apron, side walls and sub-dam."""

import math
from dataclasses import dataclass

from shapely import LineString, Polygon

from .marks import Point
from .paper import TOP, notes, start_sheet, table
from .parts import name_sides, x_at
from .pen import Pen
from .view import Side, View, fitting_scale


@dataclass(frozen=True)
class SaboDam:
    """x runs downstream from the downstream edge of the crest; `river` is the side where upstream is drawn.

    The dam is symmetric about the stream. Slopes are the n of 1:n. The wings have vertical faces.
    """

    river: Side = "left"
    base: float = 120.0
    height: float = 10.0  # from the base to the floor of the notch
    crest_width: float = 3.0
    downstream_slope: float = 0.2
    upstream_slope: float = 0.4
    crest_length: float = 48.0
    base_length: float = 16.0
    notch_width: float = 8.0  # at its floor
    notch_slope: float = 0.5
    overflow_depth: float = 1.6
    freeboard: float = 0.6
    wing_rise: float = 1.0  # from the edge of the notch to the end of the wing
    embedment: float = 2.0  # of the base under the stream bed
    apron_length: float = 16.0  # from the toe of the dam to the vertical upstream face of the sub-dam
    apron_thickness: float = 1.2  # its underside is level with the base
    side_wall_height: float = 4.0  # above the apron
    sub_height: float = 4.0
    sub_drop: float = 1.0  # of the base of the sub-dam under that of the dam
    sub_crest_width: float = 2.0
    sub_length: float = 22.0
    side_scale: int = 100
    front_scale: int = 200

    @property
    def crest(self) -> float:
        return self.base + self.height

    @property
    def wing_top(self) -> float:
        return self.crest + self.overflow_depth + self.freeboard

    @property
    def heel(self) -> float:
        return -self.crest_width - self.upstream_slope * self.height

    @property
    def toe(self) -> float:
        return self.downstream_slope * self.height

    @property
    def notch_edge(self) -> float:
        """Half the width of the notch at its top."""
        return self.notch_width / 2 + self.notch_slope * (self.wing_top - self.crest)

    def body(self) -> list[Point]:
        """The overflow section: heel, both edges of the crest, toe."""
        return [(self.heel, self.base), (-self.crest_width, self.crest), (0, self.crest), (self.toe, self.base)]

    def sub_body(self) -> list[Point]:
        x, low = self.toe + self.apron_length, self.base - self.sub_drop
        edge, top = x + self.sub_crest_width, low + self.sub_height
        return [(x, low), (x, top), (edge, top), (edge + self.downstream_slope * self.sub_height, low)]


def draw_sabo_dam(s: SaboDam, pen: Pen) -> None:
    end, tall = s.sub_body()[-1][0], s.wing_top + s.wing_rise - s.base
    front = fitting_scale(s.front_scale, (s.crest_length, tall + s.crest_length), (290, 340))
    side = fitting_scale(s.side_scale, (end - s.heel, tall), (320, 160))
    start_sheet(pen, "砂防堰堤一般図", front)
    low = pen.place(_front(s, front), 205, TOP)
    pen.place(_plan(s, front), 205, low - 20, (s.heel + end) / 2)
    low = pen.place(_side(s, side), 605, TOP, (s.heel + end) / 2)
    pen.place(_non_overflow(s, side), 500, low - 20, (s.heel + s.toe) / 2)
    rows = [
        ["項目", "値"],
        ["形式", "重力式コンクリート(不透過型)"],
        ["堤高", f"{s.height:.2f}m"],
        ["堤長", f"{s.crest_length:.2f}m"],
        ["天端幅", f"{s.crest_width:.2f}m"],
        ["下流法勾配", f"1:{s.downstream_slope:.2f}"],
        ["上流法勾配", f"1:{s.upstream_slope:.2f}"],
        ["越流水深", f"{s.overflow_depth:.2f}m"],
        ["余裕高", f"{s.freeboard:.2f}m"],
        ["コンクリート単位体積重量", "22.56kN/m3"],
        ["基礎地盤", "礫層"],
        ["許容支持力", "588kN/m2"],
        ["摩擦係数", "0.6"],
    ]
    low = table(pen, "設計条件表", rows, 720, low - 20)
    notes(pen, ["掘削後に基礎地盤を確認する。"], 655, low - 14)


def _mirrored(half: list[Point]) -> list[Point]:
    return [*((-x, y) for x, y in reversed(half)), *half]


def _front(s: SaboDam, scale: int) -> View:
    view = View("正面図", scale)
    end, foot, top = s.crest_length / 2, s.base_length / 2, s.wing_top + s.wing_rise
    half = [(s.notch_width / 2, s.crest), (s.notch_edge, s.wing_top), (end, top), (end, s.crest)]
    for i in (1, 2, 3):  # three benches step down the abutment
        x, y = end - (end - foot) * i / 3, s.crest - s.height * i / 3
        half += [(x + 0.5 * s.height / 3, half[-1][1]), (x, y)]
    view.line("concrete", _mirrored(half), closed=True)
    bed = s.base + s.embedment
    valley = [(foot / 2, bed), (foot - 1.5, bed + 0.4), ((foot + end) / 2 - 3, s.crest - 0.25 * s.height)]
    view.line("ground", _mirrored([*valley, (end - 2, top), (end + 2, top + 1.8)]))
    view.line("centre", [(0, s.base - 1), (0, s.crest)])
    for side in (-1, 1):
        view.box("concrete", side * 1.5, s.base + 0.55 * s.height, side * 2.1, s.base + 0.55 * s.height + 0.6)
    view.leader("水抜き 600×600", (2.1, s.base + 0.55 * s.height + 0.3), (5, 6))
    view.slope(half[0], half[1], below=True)
    view.level("EL", (0, s.crest))
    view.widths([x for x, _ in _mirrored(half[:3])], top + 2, 8)
    view.widths([-end, end], top + 2, 17)
    view.widths([-end, -foot, foot, end], s.base, -12)
    view.heights([s.base, s.crest, s.wing_top, top], -end - 2, -8)
    view.datum(math.floor(s.base - 25 * view.mm), -end - 2, end + 2)
    return view


def _faces(view: View, s: SaboDam) -> None:
    heel, up, down, toe = s.body()
    view.slope(heel, up, digits=2, where=0.65)
    view.slope(toe, down, digits=2, where=0.75)


def _side(s: SaboDam, scale: int) -> View:
    view = View("側面図", scale, s.river)
    body, sub = s.body(), s.sub_body()
    floor, sub_x, end = s.base + s.apron_thickness, sub[0][0], sub[-1][0]
    wall, top = floor + s.side_wall_height, s.wing_top + s.wing_rise
    view.line("concrete", body, closed=True)
    view.line("concrete", [body[1], (-s.crest_width, top), (0, top), body[2]])
    view.line("concrete", [(-s.crest_width, s.wing_top), (0, s.wing_top)])
    apron = [body[3], (sub_x, s.base), (sub_x, floor), (x_at(*body[2:], floor), floor)]
    view.line("concrete", apron, closed=True)
    view.line("concrete", [(x_at(*body[2:], wall), wall), (sub_x, wall)])
    view.line("concrete", sub, closed=True)
    sub_wing = max(wall, sub[1][1] + s.wing_top - s.crest)
    view.line("concrete", [sub[1], (sub_x, sub_wing), (sub[2][0], sub_wing), sub[2]])
    bed = s.base + s.embedment
    stream = [(s.heel - 4, bed + 0.4), (s.heel - 1, bed + 0.1), (0, bed), (sub_x / 2, bed - 0.2), (end + 3, bed - 0.6)]
    view.shape("ground", LineString(stream).difference(Polygon(body).union(Polygon(sub))))
    view.leader("現況河床", stream[1], (-5, 9))
    view.water("H.W.L", (s.heel - 1, s.crest + s.overflow_depth), (s.heel - 4, -s.crest_width))
    view.level("EL", (4, s.crest), (0.3, 6))
    view.level("EL", (s.heel - 2, s.base), (s.heel - 4, s.heel - 0.3))
    view.level("EL", (end + 1.5, sub[1][1]), (sub[2][0] + 0.3, end + 3))
    view.text("本堤", (-s.crest_width / 2, s.base + 0.45 * s.height), height=5)
    view.leader("袖部", (0, s.wing_top - 0.5), (9, 7))
    view.leader("側壁護岸", (sub_x / 2, wall), (6, 9))
    view.leader("副堤", (sub[2][0], sub_wing - 0.5), (8, 9))
    view.text(f"水叩き t={s.apron_thickness * 1000:.0f}", ((s.toe + sub_x) / 2, (s.base + floor) / 2), (0, -1.7))
    _faces(view, s)
    view.slope(sub[3], sub[2], digits=2, where=0.3)
    low = min(s.base, sub[0][1])
    view.widths([s.heel, -s.crest_width, 0, s.toe, sub_x, sub[2][0], end], low, -10)
    view.widths([s.heel, s.toe, end], low, -19)
    view.widths([-s.crest_width, 0], top, 8)
    view.heights([s.base, s.crest, s.wing_top], s.heel - 4, -6)
    view.heights([sub[0][1], sub[1][1]], end + 3, 9)
    view.datum(math.floor(low - 28 * view.mm), s.heel - 4, end + 3)
    name_sides(view, (s.heel - 2, end), top, ("上流", "下流"))
    return view


def _non_overflow(s: SaboDam, scale: int) -> View:
    view = View("非越流部断面図", scale, s.river)
    heel, up, down, toe = s.body()
    view.line("concrete", [heel, up, (up[0], s.wing_top), (0, s.wing_top), down, toe], closed=True)
    _faces(view, s)
    view.widths([up[0], 0], s.wing_top, 8)
    view.widths([s.heel, up[0], 0, s.toe], s.base, -10)
    view.widths([s.heel, s.toe], s.base, -19)
    view.heights([s.base, s.crest, s.wing_top], s.heel, -10)
    view.level("EL", (3, s.wing_top), (0.3, 5))
    return view


def _plan(s: SaboDam, scale: int) -> View:
    view = View("平面図", scale, s.river)
    end, foot, notch = s.crest_length / 2, s.base_length / 2, s.notch_width / 2
    sub = [x for x, _ in s.sub_body()]
    for x0, x1, half in ((-s.crest_width, 0, end), (sub[1], sub[2], s.sub_length / 2)):
        view.box("concrete", x0, -half, x1, half)
        for y in (-s.notch_edge, -notch, notch, s.notch_edge):
            view.line("concrete", [(x0, y), (x1, y)])
    for crest, base in ((-s.crest_width, s.heel), (0, s.toe)):
        view.line("concrete", [(crest, -end), (base, -foot), (base, foot), (crest, end)])
    view.box("concrete", sub[2], -s.sub_length / 2, sub[3], s.sub_length / 2)
    for side in (-1, 1):
        view.box("concrete", s.toe, side * s.notch_edge, sub[0], side * (s.notch_edge + 0.5))
    view.line("centre", [(s.heel - 3, 0), (sub[3] + 3, 0)])
    view.text("水叩き", ((s.toe + sub[0]) / 2, 0), (0, 3))
    view.leader("側壁護岸", ((s.toe + sub[0]) / 2, s.notch_edge + 0.5), (5, 9))
    view.heights([-end, -notch, notch, end], s.heel - 3, -6)
    view.heights([-s.sub_length / 2, s.sub_length / 2], sub[3], 22)
    view.widths([s.heel, s.toe, sub[0], sub[3]], -end, -10)
    name_sides(view, (s.heel, sub[3]), end + 1, ("上流", "下流"))
    return view
