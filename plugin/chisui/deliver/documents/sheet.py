"""An A1 sheet in millimetres: frame, title block, and titled panels that their contents are fitted to."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from chisui.deliver.documents.exhibits import Figure, Grid, Shown
from chisui.job.keys import Report
from chisui.text.language import Say
from chisui.version import __version__
from chisui_geometry.marks import Phrase, Table
from chisui_geometry.message import Message, msg
from chisui_geometry.sketch import PITCH, Sketch, draw_table, wrap

WIDTH, HEIGHT, MARGIN = 841.0, 594.0, 20.0
TEXT, SMALL, TITLE = 2.5, 1.8, 3.5
"""Sizes of CAD製図基準, of which 1.8 mm is the smallest."""
THE_REST = msg("(The calculation report has the rest.)")
TITLE_BLOCK = (WIDTH - MARGIN - 170, MARGIN, WIDTH - MARGIN, MARGIN + 50)
_PADDING, _HEADING = 4.0, 11.0
_WIDEST_CELL = 18.0
"""In a table that is too wide for its panel, text heights."""
Box = tuple[float, float, float, float]


def new_sheet(title: str, report: Report, say: Say) -> Sketch:
    sheet = Sketch()
    sheet.rectangle("FRAME", (0, 0, WIDTH, HEIGHT))
    sheet.rectangle("FRAME", (MARGIN, MARGIN, WIDTH - MARGIN, HEIGHT - MARGIN))
    rows: tuple[list[tuple[Message, object]], ...] = (
        [(msg("Project"), report.project)],
        [(msg("Drawing title"), title)],
        [(msg("Date"), report.date), (msg("Drawing number"), report.number)],
        [(msg("Company"), report.company), (msg("Scale"), say(msg("as shown")))],
        [(msg("Client"), report.client), (msg("Program"), f"Chisui {__version__}")],
    )
    left, _, right, top = TITLE_BLOCK
    for i, row in enumerate(rows):
        y, width = top - 10 * (i + 1), (right - left) / len(row)
        for j, (heading, entry) in enumerate(row):
            x = left + j * width
            for start, end, text in ((x, x + 28, say(heading)), (x + 28, x + width, " ".join(str(entry).split()))):
                sheet.rectangle("FRAME", (start, y, end, y + 10))
                _entry(sheet, text, start + 1.5, y + 5, end - start - 3)
    return sheet


def _entry(sheet: Sketch, text: str, x: float, middle: float, width: float) -> None:
    """On as many lines as its box holds. The cover of the report has the whole of a longer one."""
    height, lines = TEXT, wrap(text, width / TEXT)
    if len(lines) > 2:
        height, lines = SMALL, wrap(text, width / SMALL)
    if len(lines) > 3:
        lines = [*lines[:2], lines[2][:-2] + "…"]
    for i, line in enumerate(lines):
        y = middle + height * (PITCH * ((len(lines) - 1) / 2 - i) - 0.5)
        sheet.write("FRAME", Phrase(line), x, y, height=height)


def _inside(sheet: Sketch, box: Box, title: str) -> Box:
    sheet.rectangle("FRAME", box)
    sheet.write("TEXT", Phrase(title), box[0] + _PADDING, box[3] - 7.5, height=TITLE)
    return box[0] + _PADDING, box[1] + _PADDING, box[2] - _PADDING, box[3] - _HEADING


def drawing_panel(sheet: Sketch, box: Box, title: str, drawing: Sketch) -> None:
    """The drawing is in text heights and is not rescaled: `room` says how large it may be."""
    inner = np.reshape(_inside(sheet, box, title), (2, 2))
    sheet.add(drawing, inner.mean(axis=0) - TEXT * drawing.bounds().reshape(2, 2).mean(axis=0), TEXT)


def room(box: Box) -> tuple[float, float]:
    return (box[2] - box[0] - 2 * _PADDING) / TEXT, (box[3] - box[1] - _PADDING - _HEADING) / TEXT


def text_panel(sheet: Sketch, box: Box, title: str, items: Sequence[Shown], say: Say) -> None:
    """In the largest lettering that fits. What does not fit in the smallest is left to the report."""
    left, bottom, right, top = _inside(sheet, box, title)
    for height in (TEXT, SMALL):
        width = (right - left) / height
        parts = [part for item in items for part in _parts(item, width, may_cut=height == SMALL)]
        depths = np.cumsum([depth for _, depth in parts])
        too_wide = [i for i, (sketch, _) in enumerate(parts) if sketch.layers and sketch.bounds()[2] > width + 1]
        if depths[-1] * height <= top - bottom and not too_wide:
            break
    else:
        parts = parts[: np.searchsorted(depths, (top - bottom) / height - PITCH)]
        parts = [part for i, part in enumerate(parts) if i not in too_wide] + _parts(say(THE_REST), width)
    for sketch, depth in parts:
        sheet.add(sketch, (left, top), height)
        top -= depth * height


def _abreast(grid: Grid, width: float) -> Sketch:
    """A long table is cut into as many parts as stand side by side."""
    table = grid.table("SUMMARY")
    whole, (header, *rows) = draw_table(table, heading=1.0), table.rows
    count = min(int((width + 2) // (np.ptp(whole.bounds()[::2]) + 2)), len(rows) // 8)
    if count < 2:
        return whole
    sketch, each = Sketch(), -(-len(rows) // count)
    for start in range(0, len(rows), each):
        part = replace(table, title=Phrase("") if start else table.title, rows=(header, *rows[start : start + each]))
        sketch.add(draw_table(part, heading=1.0), (sketch.bounds()[2] + 2 if start else 0, 0))
    return sketch


def _width(sketch: Sketch) -> float:
    return float(np.ptp(sketch.bounds()[::2]))


def _cut_to(table: Table, width: float) -> Iterator[Sketch]:
    """Long cells run on in further rows, and the columns that still do not fit follow below, after the first again."""
    rows = [
        tuple(Phrase(text, cell.ink) for text, cell in zip(line, row, strict=True))
        for row in table.rows
        for line in zip_longest(*(wrap(cell.text, _WIDEST_CELL) for cell in row), fillvalue="")
    ]

    def columns(start: int, end: int) -> Sketch:
        title = table.title if start == 1 else Phrase("")
        return draw_table(replace(table, title=title, rows=tuple((row[0], *row[start:end]) for row in rows)), 1.0)

    start, count = 1, len(rows[0])
    for end in range(2, count):
        if _width(columns(start, end + 1)) > width:
            yield columns(start, end)
            start = end
    yield columns(start, count)


def _parts(item: Shown, width: float, may_cut: bool = False) -> list[tuple[Sketch, float]]:
    """Each hangs below and to the right of the origin, and is given with its depth."""
    if isinstance(item, str):
        lines = [Sketch() for _ in wrap(item, width)]
        for sketch, line in zip(lines, wrap(item, width), strict=True):
            sketch.write("TEXT", Phrase(line), 0, -1.3)
        return [(sketch, PITCH) for sketch in lines]
    drawn = item.draw(width) if isinstance(item, Figure) else _abreast(item, width)
    if (excess := _width(drawn) - width) > 0 and isinstance(item, Figure):
        drawn = item.draw(max(width - excess, width / 2))
    elif excess > 0 and may_cut and isinstance(item, Grid):
        return [_hung(part) for part in _cut_to(item.table("SUMMARY"), width)]
    return [_hung(drawn)]


def _hung(drawn: Sketch) -> tuple[Sketch, float]:
    x0, y0, _, y1 = drawn.bounds()
    placed = Sketch()
    placed.add(drawn, (-x0, -y1 - 0.5))
    return placed, y1 - y0 + 1.2
