"""What can be put on a sheet, in paper millimetres, and how each mark breaks down into lines and texts."""

import math
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from shapely import LineString, MultiLineString, Polygon, get_parts

Point = tuple[float, float]
Align = Literal["left", "centre", "right"]
Ends = Literal["arrow", "dot", "tick"]
Role = Literal[
    "concrete", "bedding", "pile", "fitting", "hidden", "centre", "fill", "extra", "ground", "old", "strata", "boring",
    "water", "datum", "slope", "hatch", "dimension", "text", "title", "table", "frame",
]  # fmt: skip

TEXT = 3.5  # height of ordinary lettering
WIDTH_FACTOR = 0.8
LINE_PITCH = 1.8  # in text heights

# Families of parallel lines: angle in degrees, spacing, dash, gap. A dash of 0 means an unbroken line.
PATTERNS: dict[str, list[tuple[float, float, float, float]]] = {
    "stone": [(45, 2.5, 0, 0), (135, 2.5, 0, 0)],
    "fill": [(45, 5, 0, 0)],
    "peat": [(90, 6, 2.5, 3.5)],
    "clay": [(0, 4, 6, 4)],
    "sand": [(30, 5, 0.5, 5)],
    "gravel": [(60, 7, 2, 5), (120, 7, 2, 5)],
}


@dataclass(frozen=True)
class Line:
    role: Role
    points: Sequence[Point]
    closed: bool = False


@dataclass(frozen=True)
class Circle:
    role: Role
    centre: Point
    radius: float


@dataclass(frozen=True)
class Text:
    """One line of lettering; `at` lies on its baseline."""

    role: Role
    text: str
    at: Point
    height: float = TEXT
    align: Align = "centre"
    angle: float = 0.0

    def corners(self) -> list[Point]:
        """The box of the lettering, from the start of the baseline anticlockwise."""
        width = text_width(self.text, self.height)
        start = -width * {"left": 0, "centre": 0.5, "right": 1}[self.align]
        box = [(start, 0), (start + width, 0), (start + width, self.height), (start, self.height)]
        return [step(self.at, self.angle, along, across) for along, across in box]


@dataclass(frozen=True)
class Dimension:
    """The distance from `a` to `b` along `angle` (0 or 90), figured on a line through `base`."""

    a: Point
    b: Point
    base: Point
    angle: float
    millimetres: int
    shift: Point = (0, 0)  # of the figure, along and across the line

    def feet(self) -> list[Point]:
        return [(self.base[0], y) if self.angle else (x, self.base[1]) for x, y in (self.a, self.b)]

    def figure(self) -> Text:
        (x0, y0), (x1, y1) = self.feet()
        at = step(((x0 + x1) / 2, (y0 + y1) / 2), self.angle, self.shift[0], self.shift[1] + 1)
        return Text("dimension", str(self.millimetres), at, angle=self.angle)


@dataclass(frozen=True)
class Leader:
    """An arrow from `knee` to `tip`, with the text on a shelf that runs away from the tip."""

    text: str
    tip: Point
    knee: Point

    @property
    def side(self) -> int:
        return 1 if self.knee[0] >= self.tip[0] else -1


@dataclass(frozen=True)
class Hatch:
    region: Polygon
    pattern: str


@dataclass(frozen=True)
class Level:
    """A triangle standing on the level, with its text above."""

    text: str
    at: Point


@dataclass(frozen=True)
class Notes:
    """Lines of text; `at` is the top left corner."""

    lines: Sequence[str]
    at: Point


@dataclass(frozen=True)
class TitleBlock:
    """Rows of attribute tag, heading and value; `at` is the bottom right corner."""

    rows: Sequence[tuple[str, str, str]]
    at: Point


Plain = Line | Circle | Text
Mark = Plain | Dimension | Leader | Hatch | Level | Notes | TitleBlock


def text_width(text: str, height: float = TEXT) -> float:
    ems = sum(1.0 if unicodedata.east_asian_width(c) in "WFA" else 0.58 for c in text)
    return ems * height * WIDTH_FACTOR * 1.37


def step(origin: Point, angle: float, along: float, across: float = 0.0) -> Point:
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    return origin[0] + along * cos - across * sin, origin[1] + along * sin + across * cos


def bearing(a: Point, b: Point) -> float:
    return math.degrees(math.atan2(b[1] - a[1], b[0] - a[0]))


def rectangle(x0: float, y0: float, x1: float, y1: float) -> list[Point]:
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]


def explode(mark: Mark, ends: Ends = "arrow") -> Iterator[Plain]:
    match mark:
        case Dimension():
            feet = mark.feet()
            yield Line("dimension", feet)
            for origin, foot, other in zip((mark.a, mark.b), feet, reversed(feet), strict=True):
                angle = bearing(origin, foot)
                yield Line("dimension", [step(origin, angle, 1), step(foot, angle, 1)])
                yield _end("dimension", foot, bearing(foot, other), ends)
            yield mark.figure()
        case Leader(text, tip, (x, y)):
            yield Line("text", [tip, (x, y), (x + mark.side * (text_width(text) + 2), y)])
            yield _end("text", tip, bearing(tip, (x, y)), "arrow")
            yield Text("text", text, (x + mark.side, y + 1), align="left" if mark.side > 0 else "right")
        case Hatch(region, pattern):
            for family in PATTERNS[pattern]:
                yield from _hatch_lines(region, *family)
        case Level(text, (x, y)):
            yield Line("datum", [(x, y), (x + 1.5, y + 2.6), (x - 1.5, y + 2.6)], closed=True)
            yield Text("text", text, (x, y + 3.6))
        case Notes(lines, (x, y)):
            for i, line in enumerate(lines):
                yield Text("text", line, (x, y - TEXT * (1 + LINE_PITCH * i)), align="left")
        case TitleBlock(rows, (x, y)):
            top = y + 10 * len(rows)
            yield Line("frame", rectangle(x - 110, y, x, top), closed=True)
            yield Line("table", [(x - 85, y), (x - 85, top)])
            for i, (_, heading, value) in enumerate(rows):
                floor = top - 10 * (i + 1)
                if i:
                    yield Line("table", [(x - 110, floor + 10), (x, floor + 10)])
                yield Text("table", heading, (x - 97.5, floor + 3.2))
                yield Text("title", value, (x - 82, floor + 3.2), align="left")
        case _:
            yield mark


def bounds(marks: Sequence[Mark]) -> tuple[float, float, float, float]:
    """Left, bottom, right and top."""
    points: list[Point] = []
    for mark in marks:
        if isinstance(mark, Hatch):
            points += mark.region.exterior.coords
            continue
        for part in explode(mark):
            match part:
                case Line():
                    points += part.points
                case Circle(_, (x, y), radius):
                    points += [(x - radius, y - radius), (x + radius, y + radius)]
                case Text():
                    points += part.corners()
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def _end(role: Role, tip: Point, angle: float, ends: Ends) -> Plain:
    if ends == "dot":
        return Circle(role, tip, 0.4)
    if ends == "tick":
        return Line(role, [step(tip, 45, -1.2), step(tip, 45, 1.2)])
    return Line(role, [step(tip, angle, 2.5, 0.6), tip, step(tip, angle, 2.5, -0.6)])


def _hatch_lines(region: Polygon, angle: float, spacing: float, dash: float, gap: float) -> Iterator[Line]:
    us, vs = zip(*(step((0, 0), -angle, x, y) for x, y in region.exterior.coords), strict=True)
    strokes = []
    for row in range(math.floor(min(vs) / spacing), math.ceil(max(vs) / spacing)):
        runs = [(min(us), max(us))]
        if dash:
            pitch = dash + gap
            columns = range(math.floor(min(us) / pitch) - 1, math.ceil(max(us) / pitch))
            runs = [(u, u + dash) for u in ((column + row % 2 / 2) * pitch for column in columns)]
        strokes += [[step((0, 0), angle, u, row * spacing) for u in run] for run in runs]
    for piece in get_parts(MultiLineString(strokes).intersection(region)):
        if isinstance(piece, LineString) and piece.length > 0.1:
            yield Line("hatch", list(piece.coords))
