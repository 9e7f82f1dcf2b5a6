"""The ground under a structure: strata, their names, the borehole column and the soil table."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from shapely import Geometry, LineString, Polygon, box

from .marks import Hatch, Line, Mark, Point, Text, rectangle
from .paper import table
from .pen import Pen
from .view import View

Naming = Literal["inside", "circle", "leader", "hatch"]
NOTHING = Polygon()


@dataclass(frozen=True)
class Stratum:
    symbol: str
    name: str
    bottom: float  # mean level of its underside
    n_value: int
    unit_weight: float  # kN/m3
    cohesion: float  # kN/m2
    friction: float  # degrees
    pattern: str  # a key of marks.PATTERNS


SOFT_STRATA = (
    Stratum("Ap", "泥炭", -1.8, 1, 11.5, 12, 0, "peat"),
    Stratum("Ac", "粘性土", -6.5, 3, 16.0, 28, 0, "clay"),
    Stratum("As", "砂質土", -10.0, 24, 19.0, 0, 33, "sand"),
)


@dataclass(frozen=True)
class Ground:
    """Level ground over strata, listed from the top. The last underside is not drawn: the borehole ends there."""

    level: float = 3.0
    strata: tuple[Stratum, ...] = SOFT_STRATA
    wave: float = 0.25  # the most by which a boundary departs from its mean level

    @property
    def bottom(self) -> float:
        return self.strata[-1].bottom

    def underside(self, index: int, x: float) -> float:
        if index == len(self.strata) - 1:
            return self.bottom
        swell = 0.7 * math.sin(x / 6 + 2 * index) + 0.3 * math.sin(x / 2.3 + index)
        return self.strata[index].bottom + self.wave * swell

    def top(self, index: int, x: float) -> float:
        return self.underside(index - 1, x) if index else self.level


def draw_strata(
    view: View, ground: Ground, reach: Point, names_x: float, naming: Naming = "inside", clear: Geometry = NOTHING
) -> None:
    """Open boundary lines between the two x of `reach`. Lines and hatching keep out of `clear`."""
    xs = np.linspace(*reach, 41).tolist()
    for i, stratum in enumerate(ground.strata):
        underside = [(x, ground.underside(i, x)) for x in xs]
        if i < len(ground.strata) - 1:
            view.shape("strata", LineString(underside).difference(clear))
        at = (names_x, (ground.top(i, names_x) + ground.underside(i, names_x)) / 2)
        match naming:
            case "inside":
                view.text(f"{stratum.symbol} {stratum.name}", at, (0, -2), height=4)
            case "circle":
                view.circle("text", at, 5.5 * view.mm)
                view.text(stratum.symbol, at, (0, -1.7))
            case "leader":
                tip = (reach[0] + 8 * view.mm, at[1])
                view.leader(f"{stratum.name}({stratum.symbol})", tip, (-14, 5))
            case "hatch":
                region = Polygon([*underside, *((x, ground.top(i, x)) for x in reversed(xs))])
                view.hatch(stratum.pattern, region.difference(clear))
            case _:
                raise ValueError(f"unknown way of naming soils: {naming!r}")


def draw_borehole(view: View, ground: Ground, x: float) -> Polygon:
    """The column and, to its right on the paper, the N plot, landward from about `x`; returns the area they cover."""
    if view.sign < 0:
        x += 23 * view.mm
    mm, top = view.sign * view.mm, ground.level
    undersides = [ground.underside(i, x) for i in range(len(ground.strata))]
    for i, stratum in enumerate(ground.strata):
        cell = box(x - 3 * mm, undersides[i], x + 3 * mm, ground.top(i, x))
        view.shape("boring", cell)
        view.hatch(stratum.pattern, cell)
        view.marks.append(
            Text("boring", f"{top - undersides[i]:.2f}", view.paper((x - 8 * mm, undersides[i]), (0, 1)), 2.5)
        )
    for n in range(0, 51, 10):
        grid_x = x + (5 + 0.6 * n) * mm
        view.line("boring", [(grid_x, top), (grid_x, ground.bottom)])
        view.marks.append(Text("boring", str(n), view.paper((grid_x, top), (0, 1)), 2.5))
    view.line("boring", [(x + 5 * mm, ground.bottom), (x + 35 * mm, ground.bottom)])
    blows = []
    for depth in range(1, math.ceil(top - ground.bottom)):
        n = next(s.n_value for s, low in zip(ground.strata, undersides, strict=True) if top - depth >= low)
        blows.append((x + (5 + 0.6 * min(50, round(n * (1 + 0.15 * math.sin(2.1 * depth))))) * mm, top - depth))
        view.circle("boring", blows[-1], 0.6 * view.mm)
    view.line("boring", blows)
    for i, label in enumerate(("N値", f"GH={top:.2f}m dep={top - ground.bottom:.2f}m", "Bor.No.1")):
        view.marks.append(Text("boring", label, view.paper((x + 18 * mm, top), (0, 5 + 4.5 * i)), 2.5))
    return box(x - 13 * mm, ground.bottom, x + 36 * mm, top)


def soil_table(pen: Pen, ground: Ground, middle: float, top: float) -> float:
    rows = [["記号", "土質", "N値", "γ(kN/m3)", "c(kN/m2)", "φ(°)"]]
    for s in ground.strata:
        rows.append([s.symbol, s.name, str(s.n_value), f"{s.unit_weight:.1f}", f"{s.cohesion:g}", f"{s.friction:g}"])
    return table(pen, "土質定数表", rows, middle, top)


def soil_legend(pen: Pen, ground: Ground, left: float, top: float) -> None:
    marks: list[Mark] = [Text("title", "凡例", (left + 25, top - 5), 5)]
    for i, stratum in enumerate(ground.strata):
        y = top - 22 - 15 * i
        swatch = rectangle(left, y, left + 24, y + 12)
        marks += [Line("table", swatch, closed=True), Hatch(Polygon(swatch), stratum.pattern)]
        marks.append(Text("table", f"{stratum.symbol} {stratum.name}", (left + 28, y + 4), align="left"))
    pen.annotate(marks)
