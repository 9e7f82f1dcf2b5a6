"""A document as the PDF and the Word copy both set it: numbered headings, tables and figures, and calculations."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from chisui.deliver.documents.exhibits import Figure, Grid
from chisui.deliver.documents.mathematics import Row
from chisui.job.keys import Report
from chisui.text.language import Say
from chisui_geometry.marks import Ink
from chisui_geometry.message import msg
from chisui_geometry.sketch import Sketch

PAGE_WIDTH, PAGE_DEPTH, LETTERING = 170.0, 215.0, 1.9
"""Millimetres."""
LABEL_WIDTH = 44.0
"""Of the words beside a formula, mm."""


@dataclass(frozen=True)
class Heading:
    level: int
    text: str
    numbered: bool = True
    new_page: bool = False


@dataclass(frozen=True)
class Paragraph:
    text: str
    sticky: bool = False
    """It stays on the page of what follows."""


@dataclass(frozen=True)
class Table:
    grid: Grid
    number: int


@dataclass(frozen=True)
class Picture:
    caption: str
    sketch: Sketch
    millimetres: float
    """To a unit of the sketch."""
    number: int = 0
    """0 for a sheet, which has a page of its own size."""
    sticky: bool = False

    @property
    def size(self) -> tuple[float, float]:
        left, bottom, right, top = self.sketch.bounds().tolist()
        return (right - left) * self.millimetres, (top - bottom) * self.millimetres


@dataclass(frozen=True)
class Equation:
    """One line. A line that carries on from the one above has no label, and is indented."""

    label: str
    row: Row
    unit: str = ""
    indent: float = 0.0
    """In digits."""


@dataclass(frozen=True)
class Known:
    """A line of the legend."""

    symbol: Row
    meaning: str
    value: str


@dataclass(frozen=True)
class Calculation:
    title: str
    equations: Sequence[Equation]
    legend: Sequence[Known]
    clause: str = ""
    symbol: Row = ()
    verdict: str = ""
    """What follows the symbol of the result."""
    ink: Ink = Ink.FAINT
    remark: str = ""


Block = Heading | Paragraph | Table | Picture | Calculation


@dataclass
class Document:
    say: Say
    report: Report
    title: str
    subject: str
    headline: str
    scope: str
    ink: Ink
    has_contents: bool = True
    blocks: list[Block] = field(default_factory=list)
    tables: int = 0
    figures: int = 0

    @property
    def imprint(self) -> list[str]:
        return [str(line) for line in (self.report.date, self.report.client, self.report.company) if line]

    @property
    def running(self) -> str:
        """At the head of each page."""
        return " ".join(self.report.project.split())[:50] or self.subject

    @property
    def words(self) -> dict[str, str]:
        fixed = {"table": msg("Table"), "figure": msg("Figure"), "contents": msg("Contents"), "where": msg("where")}
        return {name: self.say(text) for name, text in fixed.items()}

    def heading(self, level: int, text: str, numbered: bool = True, new_page: bool = False) -> None:
        self.blocks.append(Heading(level, text, numbered, new_page))

    def paragraph(self, text: str, sticky: bool = False) -> None:
        self.blocks.append(Paragraph(text, sticky))

    def table(self, grid: Grid) -> int:
        """Gives its number."""
        self.tables += 1
        self.blocks.append(Table(grid, self.tables))
        return self.tables

    def figure(self, figure: Figure) -> None:
        sketch = figure.draw(PAGE_WIDTH / LETTERING)
        size = np.ptp(sketch.bounds().reshape(2, 2), axis=0)
        self.figures += 1
        scale = float(min(LETTERING, PAGE_WIDTH / size[0], PAGE_DEPTH / size[1]))
        self.blocks.append(Picture(figure.caption, sketch, scale, self.figures, figure.sticky))
