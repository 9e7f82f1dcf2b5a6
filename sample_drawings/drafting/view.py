"""One view of a sheet: takes geometry in metres and keeps it as marks in paper millimetres."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Literal

from shapely import Geometry, LineString, Polygon, get_parts
from shapely.affinity import scale as scaled

from .marks import (
    TEXT,
    Align,
    Circle,
    Dimension,
    Hatch,
    Leader,
    Level,
    Line,
    Mark,
    Point,
    Role,
    Text,
    bearing,
    rectangle,
    step,
    text_width,
)

Side = Literal["left", "right"]
SCALES = (20, 30, 50, 100, 150, 200, 250, 300, 400, 500, 1000)


def fitting_scale(preferred: int, size: Point, room: Point) -> int:
    """`preferred`, or the next usual scale at which `size` (metres) fits into `room` (paper millimetres)."""
    needed = max(1000 * size[0] / room[0], 1000 * size[1] / room[1], preferred)
    for scale in sorted((preferred, *SCALES)):
        if scale >= needed:
            return scale
    raise ValueError(f"{size[0]:g} m by {size[1]:g} m does not fit on the sheet")


class View:
    """With `river="right"` the geometry is mirrored about x = 0 and the lettering stays readable.

    Positions are metres. Offsets of annotation (`by`) are paper millimetres and are mirrored too.
    """

    def __init__(self, title: str, scale: int, river: Side = "left") -> None:
        if river not in ("left", "right"):
            raise ValueError(f"river is 'left' or 'right', not {river!r}")
        self.title = title
        self.scale = scale
        self.sign = 1 if river == "left" else -1
        self.mm = scale / 1000  # metres in one paper millimetre
        self.marks: list[Mark] = []

    def paper(self, point: Point, by: Point = (0, 0)) -> Point:
        return self.sign * (point[0] / self.mm + by[0]), point[1] / self.mm + by[1]

    def line(self, role: Role, points: Iterable[Point], closed: bool = False) -> None:
        self.marks.append(Line(role, [self.paper(p) for p in points], closed))

    def box(self, role: Role, x0: float, y0: float, x1: float, y1: float) -> None:
        self.line(role, rectangle(x0, y0, x1, y1), closed=True)

    def shape(self, role: Role, geometry: Geometry) -> None:
        """The lines and polygon outlines of a shapely geometry."""
        for part in get_parts(geometry):
            if isinstance(part, Polygon) and part.area > 1e-6:
                for ring in (part.exterior, *part.interiors):
                    self.line(role, ring.coords[:-1], closed=True)
            elif isinstance(part, LineString) and part.length > 1e-6:
                self.line(role, part.coords)

    def hatch(self, pattern: str, geometry: Geometry) -> None:
        for part in get_parts(geometry):
            if isinstance(part, Polygon) and part.area > 1e-6:
                self.marks.append(Hatch(scaled(part, self.sign / self.mm, 1 / self.mm, origin=(0, 0)), pattern))

    def circle(self, role: Role, centre: Point, radius: float) -> None:
        self.marks.append(Circle(role, self.paper(centre), radius / self.mm))

    def text(self, text: str, at: Point, by: Point = (0, 0), align: Align = "centre", height: float = TEXT) -> None:
        if self.sign < 0 and align != "centre":
            align = "left" if align == "right" else "right"
        self.marks.append(Text("text", text, self.paper(at, by), height, align))

    def leader(self, text: str, tip: Point, by: Point) -> None:
        self.marks.append(Leader(text, self.paper(tip), self.paper(tip, by)))

    def level(self, name: str, at: Point, reach: Point | None = None, role: Role = "datum") -> None:
        """A level mark that states the height of `at`, on a line between the two x of `reach` if given."""
        if reach:
            self.line(role, [(x, at[1]) for x in reach])
        self.marks.append(Level(f"{name}{at[1]:+.3f}", self.paper(at)))

    def water(self, name: str, at: Point, reach: Point) -> None:
        self.level(name, at, reach, "water")
        for i in (1, 2, 3):
            self.line("water", [(at[0] + side * (4 - i) * self.mm, at[1] - i * self.mm) for side in (-1, 1)])

    def datum(self, level: float, x0: float, x1: float) -> None:
        self.line("datum", [(x0, level), (x1, level)])
        self.text(f"DL={level:.2f}", (x0, level), (1, 1), "left")

    def slope(self, a: Point, b: Point, below: bool = False, digits: int = 1, where: float = 0.5) -> None:
        """Letter the gradient 1:n of the line from `a` to `b` along it."""
        run = abs((b[0] - a[0]) / (b[1] - a[1]))
        figure = f"{run:.{digits}f}" if abs(round(run, digits) - run) < 1e-6 else f"{run:.2f}"
        angle = bearing(*sorted((self.paper(a), self.paper(b))))
        on = self.paper((a[0] + where * (b[0] - a[0]), a[1] + where * (b[1] - a[1])))
        self.marks.append(Text("text", f"1:{figure}", step(on, angle, 0, -TEXT - 1.5 if below else 1.5), angle=angle))

    def widths(self, xs: Iterable[float], start: float, by: float) -> None:
        """A horizontal dimension chain, `by` above the level `start` where its extension lines begin."""
        self._chain([self.paper((x, start)) for x in xs], (0, by), 0)

    def heights(self, ys: Iterable[float], start: float, by: float) -> None:
        """A vertical dimension chain, `by` beyond the x `start` where its extension lines begin."""
        self._chain([self.paper((start, y)) for y in ys], (self.sign * by, 0), 90)

    def _chain(self, points: Sequence[Point], by: Point, angle: float) -> None:
        stops = sorted({(round(x, 7), round(y, 7)) for x, y in points})
        for i, (a, b) in enumerate(pairwise(stops)):
            length = b[0] - a[0] + b[1] - a[1]
            value = round(length * self.scale)
            width = text_width(str(value))
            shift = (0.0, 0.0)
            if width + 1 > length:  # the figure goes outside the chain, or clear of the extension lines
                outside = (length + width) / 2 + 1.5
                shift = (-outside, 0) if i == 0 else (outside, 0) if b == stops[-1] else (0, 1)
            self.marks.append(Dimension(a, b, (a[0] + by[0], a[1] + by[1]), angle, value, shift))
