"""All that is on a sheet or in one view: lines, texts, and what they say as annotation."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon

from chisui_geometry.sheet.lines import Box, Indices, Lines, Mask, Points
from chisui_geometry.sheet.words import Length, LevelText, bare

Move = Callable[[Points], Points]


class Use(IntEnum):
    """What a segment is drawn for."""

    GEOMETRY = 0
    FRAME = 1
    TABLE = 2
    DIMENSION = 3
    LEADER = 4
    LEVEL = 5
    HATCHING = 6
    CENTRE = 7
    BOREHOLE = 8
    SYMBOL = 9
    FILL = 10
    """The boundary of a hatch."""


@dataclass(frozen=True, eq=False)
class Text:
    text: str
    corners: Points
    """From the start of the baseline, anticlockwise. The width is an estimate, and generous."""
    at: Points
    """A point that is surely in the text."""
    height: float
    source: int = -1

    @property
    def sources(self) -> tuple[int, ...]:
        return (self.source,)

    @cached_property
    def words(self) -> str:
        return bare(self.text)

    @cached_property
    def box(self) -> Box:
        xs, ys = self.corners.T.tolist()
        return min(xs), min(ys), max(xs), max(ys)

    @cached_property
    def axis(self) -> int | None:
        """0 where it reads across, 1 where it reads up or down, and None where it is slanted."""
        across, up = np.abs(self.corners[1] - self.corners[0])
        return 0 if up < 0.03 * across else 1 if across < 0.03 * up else None

    @cached_property
    def middle(self) -> Points:
        """Between the middle of the estimate and the sure point, since most fonts are narrower."""
        return np.asarray(0.7 * self.corners.mean(axis=0) + 0.3 * self.at)

    def moved(self, move: Move) -> "Text":
        corners = move(self.corners)
        grown = np.hypot(*(corners[3] - corners[0])) / np.hypot(*(self.corners[3] - self.corners[0]))
        return Text(self.text, corners, move(self.at), self.height * float(grown), self.source)


@dataclass(frozen=True, eq=False)
class Dimension:
    text: str
    value: Length
    axis: int
    ends: Points
    """Of the dimension line."""
    sources: tuple[int, ...] = ()

    @property
    def at(self) -> Points:
        return np.asarray(self.ends.mean(axis=0))

    @property
    def stops(self) -> tuple[float, float]:
        return float(self.ends[:, self.axis].min()), float(self.ends[:, self.axis].max())

    @property
    def drawn(self) -> float:
        return self.stops[1] - self.stops[0]

    def moved(self, move: Move) -> "Dimension":
        return replace(self, ends=move(self.ends))


@dataclass(frozen=True, eq=False)
class Leader:
    text: str
    at: Points
    """The tip."""
    sources: tuple[int, ...] = ()

    def moved(self, move: Move) -> "Leader":
        return replace(self, at=move(self.at))


@dataclass(frozen=True, eq=False)
class Level:
    text: str
    says: LevelText
    at: Points
    sure: bool
    """A DL line, a scale or a mark with its triangle. Any other text may just happen to stand on a line."""
    sources: tuple[int, ...] = ()

    def moved(self, move: Move) -> "Level":
        return replace(self, at=move(self.at))


@dataclass(frozen=True, eq=False)
class Area:
    """A hatch with its pattern, or a borehole's column with its name."""

    name: str
    shape: Polygon

    @property
    def at(self) -> Points:
        return np.array(self.shape.representative_point().coords[0])

    def moved(self, move: Move) -> "Area":
        return replace(self, shape=shapely.transform(self.shape, move))


@dataclass(frozen=True, eq=False)
class Table:
    box: Box
    rows: tuple[tuple[str, ...], ...]
    texts: tuple[Text, ...]


ANNOTATION = ("texts", "dimensions", "leaders", "levels", "fills", "boreholes")


@dataclass(eq=False)
class Ink:
    """Sorting changes `use`, and moves texts into the annotation that they belong to."""

    lines: Lines
    use: NDArray[np.int8]
    texts: list[Text] = field(default_factory=list)
    dimensions: list[Dimension] = field(default_factory=list)
    leaders: list[Leader] = field(default_factory=list)
    levels: list[Level] = field(default_factory=list)
    fills: list[Area] = field(default_factory=list)
    boreholes: list[Area] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    """They keep the coordinates of their sheet."""

    @property
    def free(self) -> Mask:
        return np.asarray(self.use == Use.GEOMETRY)

    @property
    def geometry(self) -> Lines:
        return self.lines[self.free]

    @cached_property
    def text_height(self) -> float:
        """The sheet's own measure of near and far."""
        if self.texts:
            return float(np.median([text.height for text in self.texts]))
        return float(np.ptp(self.lines.xy.reshape(-1, 2), axis=0).max()) / 300 if len(self.lines) else 1.0

    def moved(self, move: Move) -> "Ink":
        annotation = {name: [each.moved(move) for each in getattr(self, name)] for name in ANNOTATION}
        return Ink(self.lines.moved(move), self.use, tables=self.tables, **annotation)

    def part(self, lines: Mask, holds: Callable[[Points], Mask]) -> "Ink":
        """`holds` says which places belong to it."""
        annotation = {}
        for name in ANNOTATION:
            own = getattr(self, name)
            kept = holds(np.array([each.at for each in own]).reshape(-1, 2))
            annotation[name] = [own[i] for i in np.flatnonzero(kept)]
        return Ink(self.lines[lines], self.use[lines], **annotation)

    def divided(self, owners: Indices, owner_of: Callable[[Points], Indices], count: int) -> list["Ink"]:
        """Into `count` parts, by the owner of each segment and of each place."""
        parts = [Ink(self.lines[owners == number], self.use[owners == number]) for number in range(count)]
        for name in ANNOTATION:
            own = getattr(self, name)
            for each, number in zip(own, owner_of(np.array([e.at for e in own]).reshape(-1, 2)), strict=True):
                getattr(parts[number], name).append(each)
        return parts

    def plus(self, other: "Ink") -> "Ink":
        annotation = {name: getattr(self, name) + getattr(other, name) for name in (*ANNOTATION, "tables")}
        return Ink(self.lines + other.lines, np.concatenate([self.use, other.use]), **annotation)

    def drop(self, texts: list[Text]) -> None:
        gone = set(texts)
        self.texts = [text for text in self.texts if text not in gone]

    @property
    def labels(self) -> list[Text | Leader]:
        """The texts that name something, each at the place that it names."""
        return [*self.leaders, *self.texts]
