"""The widths of a table's columns on the page."""

import re
from dataclasses import dataclass

import numpy as np

from chisui.deliver.documents.document import PAGE_WIDTH
from chisui.deliver.documents.exhibits import Grid
from chisui_geometry.marks import Ink
from chisui_geometry.sketch import text_width

EM = 1.3
"""Font size over text height."""
_PADDING = 2.6
_NUMBER = re.compile(r"([≦≧] )?(1:)?[-−]?\d+\.?\d*(×10\S+)?\*?|–|")


@dataclass(frozen=True)
class Columns:
    header: list[str]
    rows: list[list[str]]
    inks: list[list[Ink]]
    size: float
    """Of the font, in points."""
    widths: list[float]
    numeric: list[bool]
    longest: list[int]
    """How many letters fit on a line."""

    @property
    def is_short(self) -> bool:
        """It is kept on one page."""
        return len(self.rows) <= 22 and sum(len(text) for row in self.rows for text in row) <= 2000


def columns_of(grid: Grid) -> Columns:
    """Columns get the width that their text needs. Where the page is too narrow for that, the widest wrap."""
    rows, count = grid.texts(), len(grid.header)
    size = 8.0 if count < 8 else 7.0 if count < 14 else 6.5
    unit = size * 0.3528 / EM
    words = [
        max(
            min(text_width(word), 7.0) if max(word, default="") > "\u3000" else text_width(word)
            for word in text.split() or [""]
        )
        for text in grid.header
    ]
    cells = [max((text_width(row[i]) for row in rows), default=0.0) for i in range(count)]
    needs = np.maximum(words, cells) * unit + _PADDING
    roomy = np.maximum(needs, [text_width(text) * unit + _PADDING for text in grid.header])
    caps = np.arange(5, PAGE_WIDTH, 0.5)
    widths = np.minimum(needs, caps[np.minimum(needs, caps[:, None]).sum(axis=1) <= PAGE_WIDTH].max(initial=5.0))
    widths += (roomy - widths) * min(1.0, max(PAGE_WIDTH - widths.sum(), 0) / max((roomy - widths).sum(), 1e-9))
    inks = grid.cell_inks or [[ink] * count for ink in grid.inks or [Ink.PLAIN] * len(rows)]
    longest = [
        max(int((width - _PADDING) / unit / 0.85), 2) if width < cell * unit + _PADDING - 0.01 else 999
        for width, cell in zip(widths, cells, strict=True)
    ]
    numeric = [all(_NUMBER.fullmatch(row[i]) for row in rows) for i in range(count)]
    header = [
        text if width > whole - 0.01 else "\n(".join(text.rsplit(" (", 1))
        for text, width, whole in zip(grid.header, widths, roomy, strict=True)
    ]
    return Columns(header, rows, [list(row) for row in inks], size, widths.round(2).tolist(), numeric, longest)
