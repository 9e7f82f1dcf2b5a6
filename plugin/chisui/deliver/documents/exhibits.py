"""What a structure gives its documents beside its results."""

from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from chisui_checks.result import Check, Result
from chisui_checks.working import Working
from chisui_geometry.marks import Chart, Ink, Phrase, Table
from chisui_geometry.message import Words
from chisui_geometry.sketch import Sketch, draw_chart

Cell = str | float | None


@dataclass(frozen=True)
class Figure:
    caption: str
    draw: Callable[[float], Sketch]
    """Gets the width that it may take, in text heights."""
    sticky: bool = False
    """It stays on the page of the table that follows."""


@dataclass(frozen=True)
class Grid:
    """A table whose numbers stay numbers."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    digits: Sequence[int] = ()
    """Decimals to print, by column."""
    inks: Sequence[Ink] = ()
    """By row."""
    cell_inks: Sequence[Sequence[Ink]] = ()
    """In place of `inks`."""
    note: str = ""
    """It stands under the table in the report."""

    def texts(self) -> list[list[str]]:
        def text(cell: Cell, column: int) -> str:
            if cell is None or isinstance(cell, str):
                return cell or ""
            digits = self.digits[min(column, len(self.digits) - 1)] if self.digits else 3
            return f"{round(cell, digits) + 0.0:.{digits}f}"

        return [[text(cell, i) for i, cell in enumerate(row)] for row in self.rows]

    def table(self, layer: str) -> Table:
        inks = [Ink.PLAIN, *(self.inks or [Ink.PLAIN] * len(self.rows))]
        rows = [
            tuple(Phrase(cell, ink) for cell in row)
            for row, ink in zip([self.header, *self.texts()], inks, strict=True)
        ]
        return Table(layer, Phrase(self.title), tuple(rows))


@dataclass(frozen=True)
class Worked:
    """A calculation that is no result of its own."""

    title: str
    working: Working


@dataclass(frozen=True)
class Once:
    """Items that several results rest on. They are printed where they are first needed, and later referred to."""

    key: Hashable
    items: Callable[[], Iterable["Item"]]


@dataclass(frozen=True)
class Checks:
    """Results, worked out where they govern or fail, and then as a table."""

    results: Sequence[Result]
    explain: Callable[[Result], Iterable["Item"]] = lambda _: ()
    """The tables and figures that a working starts from."""
    every: bool = False
    """Each place is worked out."""
    by_case: Sequence[Check] = ()
    """These also get a table of all places and cases."""
    routine: Container[Words] = ()
    """Notes that only say which state governs. They stand under a working, and not under a table."""
    tabled: bool = True
    """False where the structure has a table of its own for them."""


@dataclass(frozen=True)
class Chapter:
    """Or a section of one. It is left out if it has no items."""

    title: str
    items: Sequence["Item"]
    is_ours: bool = True
    """False for a title that is a name of the user's, which stays as it is written."""


Shown = str | Figure | Grid
"""What a sheet can show too."""
Item = Shown | Worked | Once | Checks | Chapter


def pick(results: Iterable[Result], *checks: Check, **where: str | None) -> list[Result]:
    """In the order of `checks`. `where` may give `at` and `case`."""
    chosen = [r for r in results if r.check in checks and all(getattr(r, k) == v for k, v in where.items())]
    return sorted(chosen, key=lambda result: checks.index(result.check))


@dataclass(frozen=True)
class Exhibits:
    shape: list[Item]
    """The section as it was read."""
    chapters: list[Chapter]
    """In the order of the calculation."""
    sheets: list[Grid]
    """For the workbook."""
    summary: Sketch | None = None
    """An A1 sheet, in millimetres."""
    used: list[Item] = field(default_factory=list)
    """Design values that follow from the job without standing in it."""


def chart_figure(chart: Chart, height: float = 24.0) -> Figure:
    """The title becomes the caption."""
    length = np.ptp(np.concatenate([series.x for series in chart.series]))
    untitled = Chart(chart.layer, "", chart.series, chart.downward, chart.stations)
    return Figure(
        chart.title, lambda width: draw_chart(untitled, lambda x: np.asarray(x) * (width - 10) / length, height)
    )
