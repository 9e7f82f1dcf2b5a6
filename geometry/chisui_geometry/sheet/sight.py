"""A view in the metres of the section, as one role sees it, and what has been made of it."""

import re
from dataclasses import dataclass, field, replace

import numpy as np
import shapely
from numpy.typing import ArrayLike

from chisui_geometry.frames import SheetFrame
from chisui_geometry.message import Message, Words
from chisui_geometry.section import Agreement, Doubt, Note, Point
from chisui_geometry.sheet.ink import Ink, Leader, Text
from chisui_geometry.sheet.lines import Lines, Mask, Points
from chisui_geometry.sheet.words import bare


@dataclass
class Findings:
    """Places are in the coordinates of the sheet."""

    notes: list[Note] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    agreements: list[Agreement] = field(default_factory=list)
    explained: set[int] = field(default_factory=set)
    """The sources of the dimensions and levels that a pile drawn short accounts for."""

    def add(self, other: "Findings") -> None:
        self.notes += other.notes
        self.doubts += other.doubts
        self.agreements += other.agreements
        self.explained |= other.explained


@dataclass(frozen=True, eq=False)
class Sight:
    title: str
    ink: Ink
    """All of the view."""
    lines: Lines
    """The geometry in which the role is looked for."""
    frame: SheetFrame
    text_height: float
    key: str
    """Of the job, that picked it."""
    sure: bool = True
    """Its scale is borne out."""
    found: Findings = field(default_factory=Findings)

    def only(self, which: Mask) -> "Sight":
        return replace(self, lines=self.lines[which])

    def afresh(self) -> "Sight":
        """For a reading that may be thrown away."""
        return replace(self, found=Findings())

    def reframed(self, origin: tuple[float, float]) -> "Sight":
        frame = replace(self.frame, origin=origin)

        def move(points: Points) -> Points:
            return frame.to_section(self.frame.to_sheet(points))

        return replace(self, ink=self.ink.moved(move), lines=self.lines.moved(move), frame=frame)

    def on_sheet(self, at: ArrayLike) -> Point:
        x, y = self.frame.to_sheet(at)
        return float(x), float(y)

    def note(self, text: Message) -> None:
        self.found.notes.append(Note(text))

    def doubt(self, code: str, text: Message, at: ArrayLike, sources: tuple[int, ...] = ()) -> None:
        self.found.doubts.append(Doubt(code, text, self.key, self.on_sheet(at), sources))

    def agree(self, what: Words, said: str, read: float) -> None:
        self.found.agreements.append(Agreement(self.title, what, " ".join(said.split()), read))

    def labels_at(self, shape: shapely.Geometry, pattern: str, reach: float = 0.0) -> list[Text | Leader]:
        """The leaders that point at a shape, and the texts that stand in it or within `reach` of it."""
        found = []
        for label in self.ink.labels:
            near = 0.5 * self.text_height if isinstance(label, Leader) else reach
            place = (
                shapely.Point(label.at) if isinstance(label, Leader) or not reach else shapely.Polygon(label.corners)
            )
            if re.search(pattern, bare(label.text)) and shape.distance(place) <= near:
                found.append(label)
        return found

    def layer_says(self, segments: ArrayLike, pattern: str) -> bool:
        pens = np.unique(self.lines.pen[np.asarray(segments, dtype=np.int64)])
        return len(pens) > 0 and all(re.search(pattern, bare(self.lines.pens[pen].layer)) for pen in pens)
