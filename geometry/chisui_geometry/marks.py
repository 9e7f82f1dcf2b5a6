"""Annotations that know no file format. Points are in the metres of the section."""

from dataclasses import dataclass, field
from enum import Enum, IntEnum, auto
from typing import Literal

from shapely import Polygon

from chisui_geometry.section import Point
from chisui_geometry.triangles import Mesh

LAYER_PREFIX = "CHISUI-"
PSET_PREFIX = "Chisui_"
DETAIL = "-DETAIL"
"""Ends the name of a layer that starts switched off."""


def is_detail(layer: str) -> bool:
    return layer.endswith(DETAIL)


def subject_of(layer: str) -> str:
    return layer.removesuffix(DETAIL)


class Ink(IntEnum):
    """Colours, by their CAD colour index. Red is for NG alone."""

    NG = 1
    OPEN = 30
    OK = 94
    PLAIN = 7
    FAINT = 8
    BLUE = 150
    PURPLE = 200
    TEAL = 134
    BROWN = 36
    OLIVE = 56
    NAVY = 172
    PINK = 221


COLOURS = {
    Ink.NG: "#d00000", Ink.OPEN: "#c86400", Ink.OK: "#007a1f", Ink.PLAIN: "#000000", Ink.FAINT: "#707070",
    Ink.BLUE: "#0066dd", Ink.PURPLE: "#9900cc", Ink.TEAL: "#008c8c", Ink.BROWN: "#804000", Ink.OLIVE: "#777700",
    Ink.NAVY: "#1a1a99", Ink.PINK: "#e060b0",
}  # fmt: skip
SERIES_INKS = (Ink.BLUE, Ink.TEAL, Ink.BROWN, Ink.OLIVE, Ink.NAVY, Ink.PINK, Ink.OK, Ink.FAINT)


@dataclass(frozen=True)
class Phrase:
    text: str
    ink: Ink = Ink.PLAIN


@dataclass(frozen=True)
class Stroke:
    layer: str
    points: tuple[Point, ...]
    ink: Ink = Ink.PLAIN
    dashed: bool = False
    view: str = ""
    """The role in whose view the points lie, if not in the main one."""


@dataclass(frozen=True)
class Spot:
    """A small circle round a place."""

    layer: str
    at: Point
    ink: Ink = Ink.OPEN


@dataclass(frozen=True)
class Callout:
    """Lines of text in free space near a point, with a leader to it."""

    layer: str
    at: Point
    lines: tuple[Phrase, ...]
    below: bool = False
    view: str = ""


@dataclass(frozen=True)
class Series:
    name: str
    x: tuple[float, ...]
    y: tuple[float, ...]
    ink: Ink = Ink.BLUE
    labels: tuple[str, ...] = ()
    """Printed at the points, if given."""
    layer: str = ""
    """If not the chart's."""


@dataclass(frozen=True)
class Chart:
    """Curves against x. In a drawing it lines up with the view."""

    layer: str
    title: str
    series: tuple[Series, ...]
    downward: bool = False
    stations: tuple[tuple[float, str], ...] = ()


@dataclass(frozen=True)
class Table:
    layer: str
    title: Phrase
    rows: tuple[tuple[Phrase, ...], ...]
    """The first is the header."""
    notes: tuple[Phrase, ...] = ()


Mark = Stroke | Spot | Callout | Chart | Table

Measure = Literal["length", "angle", "ratio", "force", "pressure", "text", "flag"]


@dataclass(frozen=True)
class Property:
    """Lengths in m, angles in degrees, forces in kN, pressures in kPa."""

    name: str
    measure: Measure
    value: float | str | bool


@dataclass(frozen=True)
class Solid:
    """A profile seen along the axis and swept from `start` to `end`, or one seen from the side and swept across."""

    profile: Polygon
    start: float
    end: float
    along: bool = True
    rise: float = 0.0


class Part(Enum):
    """What an element is. It gives the class, the material and the colour in a model that is built."""

    BARREL = auto()
    CHANNEL = auto()
    PIER = auto()
    WALL = auto()
    DAM = auto()
    SLAB = auto()
    SHEET_PILE = auto()
    PILE = auto()
    TIE = auto()
    SOIL = auto()
    FILL = auto()
    MARK = auto()
    """Ours, to be replaced by the next check, and not a part of the structure."""


@dataclass(frozen=True)
class Element:
    """Property sets for the model's own elements (`sources`), or, where there are none, for a new one."""

    name: str
    role: str
    solid: Solid | None = None
    sources: tuple[str, ...] = ()
    properties: dict[str, tuple[Property, ...]] = field(default_factory=dict)
    part: Part = Part.MARK
    title: str = ""
    """Its name in the language of the run."""
    bodies: tuple[Solid | Mesh, ...] = ()
    """Its shape, where `solid` only stands for it. A mesh has the coordinates x, left and elevation."""
    ink: Ink = Ink.FAINT
    """The colour of a mark."""
    sleeve: "Element | None" = None
    """The mark that shows its verdict. It takes the property sets that no element of the model can hold."""
    faces: tuple[tuple[tuple[float, float, float], ...], ...] = ()
    """In place of a solid: faces of four corners, in the model's own coordinates."""
    required: tuple[tuple[tuple[float, float, float], ...], ...] = ()
    """Lines (x, left, elevation) that show in space the extent that it must have."""
