"""What a structure gives its documents beside its results."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from chisui_geometry.marks import Chart, Ink, Phrase, Table
from chisui_geometry.sketch import Sketch, draw_chart

Cell = str | float | None


@dataclass(frozen=True)
class Figure:
    caption: str
    draw: Callable[[float], Sketch]
    """Gets the width that it may take, in text heights."""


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


Item = str | Figure | Grid


@dataclass(frozen=True)
class Exhibits:
    understood: list[Item]
    """The section as it was read."""
    analysis: dict[str, list[Item]]
    """By heading."""
    sheets: list[Grid]
    """For the workbook."""
    summary: Sketch | None = None
    """An A1 sheet, in millimetres."""


def chart_figure(chart: Chart, height: float = 24.0) -> Figure:
    """The title becomes the caption."""
    length = np.ptp(np.concatenate([series.x for series in chart.series]))
    untitled = Chart(chart.layer, "", chart.series, chart.downward, chart.stations)
    return Figure(
        chart.title, lambda width: draw_chart(untitled, lambda x: np.asarray(x) * (width - 10) / length, height)
    )
