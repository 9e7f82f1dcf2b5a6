"""Parts that several sheets share: sheet piles, bedding, the outline of a levee and slope ticks."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
from shapely import Geometry, box

from .marks import Point
from .view import View

PileSymbol = Literal["line", "rectangle", "zigzag"]
PILE_DEPTH = 0.25  # across a row of sheet piles, where the symbol has a width


@dataclass(frozen=True)
class Embankment:
    """A levee outline; slopes are the n of 1:n. The berm is on the land side, and a width of 0 leaves it out."""

    crest: float = 8.7
    crest_width: float = 5.0
    river_slope: float = 2.5
    land_slope: float = 2.5
    berm_level: float = 6.0
    berm_width: float = 3.0
    extra: float = 0.4  # 余盛, above the crest

    def outline(self, toe: Point) -> list[Point]:
        """From the river toe to the land toe at the same level; points 1 and 2 are the shoulders."""
        x, base = toe
        x += (self.crest - base) * self.river_slope
        points = [toe, (x, self.crest), (x + self.crest_width, self.crest)]
        if self.berm_width and base < self.berm_level < self.crest:
            x = points[-1][0] + (self.crest - self.berm_level) * self.land_slope
            points += [(x, self.berm_level), (x + self.berm_width, self.berm_level)]
        x, level = points[-1]
        return [*points, (x + (level - base) * self.land_slope, base)]


def draw_embankment(view: View, bank: Embankment, toe: Point) -> list[Point]:
    """The outline with its gradients and the dashed 余盛; returns the outline."""
    outline = bank.outline(toe)
    view.line("fill", outline)
    for a, b in pairwise(outline):
        if a[1] != b[1]:
            view.slope(a, b, below=bool(bank.extra))
    if bank.extra:
        raised = [(x, bank.crest + bank.extra) for x, _ in outline[1:3]]
        view.line("extra", [outline[0], *raised, outline[3]])
    return outline


def x_at(a: Point, b: Point, level: float) -> float:
    """Where the line through `a` and `b` is at `level`."""
    return a[0] + (b[0] - a[0]) * (level - a[1]) / (b[1] - a[1])


def draw_pile(view: View, head: Point, length: float, symbol: PileSymbol, shown: float | None = None) -> None:
    """A sheet pile hanging from `head`. If it is longer than `shown`, only that much is drawn, with a break."""
    x, top = head
    if shown is None or length <= shown:
        _pile_piece(view, x, top, top - length, symbol)
        return
    cut, mm = top - 0.75 * shown, view.mm
    _pile_piece(view, x, top, cut + mm, symbol)
    _pile_piece(view, x, cut - mm, top - shown, symbol)
    for y in (cut + mm, cut - mm):
        kink = [(-5, 0), (-1.2, 0), (-0.6, 1.2), (0.6, -1.2), (1.2, 0), (5, 0)]
        view.line("pile", [(x + dx * mm, y + dy * mm) for dx, dy in kink])


def _pile_piece(view: View, x: float, top: float, bottom: float, symbol: PileSymbol) -> None:
    half = PILE_DEPTH / 2
    match symbol:
        case "line":
            view.line("pile", [(x, top), (x, bottom)])
        case "rectangle":
            view.box("pile", x - half, bottom, x + half, top)
        case "zigzag":
            levels = np.linspace(top, bottom, max(4, round((top - bottom) / 0.25))).tolist()[1:-1]
            view.line("pile", [(x, top), *((x + half * (-1) ** i, y) for i, y in enumerate(levels)), (x, bottom)])
        case _:
            raise ValueError(f"unknown pile symbol: {symbol!r}")


def draw_pile_row(view: View, x: float, y0: float, y1: float) -> None:
    """A row of sheet piles in plan, running along y."""
    ys = np.linspace(y0, y1, max(2, round((y1 - y0) / 0.6)) + 1).tolist()
    points = []
    for i, (a, b) in enumerate(pairwise(ys)):
        flange = x + PILE_DEPTH / 2 * (-1) ** i
        points += [(flange, a + 0.05), (flange, b - 0.05)]
    view.line("pile", [(x, y0), *points, (x, y1)])


def draw_bedding(view: View, reach: Point, top: float, blinding: float, stone: float, clear: Geometry) -> None:
    """Blinding concrete on crushed stone under the level `top`, keeping out of `clear`."""
    view.shape("bedding", box(reach[0], top - blinding, reach[1], top).difference(clear))
    crushed = box(reach[0], top - blinding - stone, reach[1], top - blinding).difference(clear)
    view.shape("bedding", crushed)
    view.hatch("stone", crushed)


def draw_slope_ticks(view: View, shoulder: float, toe: float, y0: float, y1: float) -> None:
    """Long and short strokes down a slope in plan."""
    for i, y in enumerate(np.arange(y0 + 2 * view.mm, y1, 5 * view.mm).tolist()):
        view.line("slope", [(shoulder, y), (shoulder + (toe - shoulder) * (0.3 if i % 2 else 0.6), y)])


def name_sides(view: View, reach: Point, level: float, names: tuple[str, str] = ("川表", "川裏")) -> None:
    for name, x in zip(names, reach, strict=True):
        view.text(name, (x, level), height=5)
