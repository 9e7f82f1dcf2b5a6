"""An A1 sheet in millimetres: frame, title block, and titled panels that their contents are fitted to."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from chisui.deliver.documents.exhibits import Figure, Grid, Item
from chisui.job.keys import Report
from chisui.text.language import Say
from chisui.version import __version__
from chisui_geometry.marks import Phrase
from chisui_geometry.message import Message, msg
from chisui_geometry.sketch import PITCH, Sketch, draw_table, text_width, wrap

WIDTH, HEIGHT, MARGIN = 841.0, 594.0, 20.0
TEXT = 2.5
TITLE_BLOCK = (WIDTH - MARGIN - 170, MARGIN, WIDTH - MARGIN, MARGIN + 50)
_PADDING, _HEADING = 4.0, 11.0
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
    """On two lines where one would need small lettering."""
    lines = [text] if text_width(text) * 2.2 <= width else wrap(text, text_width(text) / 2 + 2)
    lines[1:] = [" ".join(lines[1:])] if len(lines) > 1 else []
    height = min(3.0 if len(lines) == 1 else 2.2, width / max(*map(text_width, lines), 1))
    for i, line in enumerate(lines):
        y = middle + height * (PITCH * ((len(lines) - 1) / 2 - i) - 0.5)
        sheet.write("FRAME", Phrase(line), x, y, height=height)


def _inside(sheet: Sketch, box: Box, title: str) -> Box:
    sheet.rectangle("FRAME", box)
    sheet.write("TEXT", Phrase(title), box[0] + _PADDING, box[3] - 7.5, height=3.5)
    return box[0] + _PADDING, box[1] + _PADDING, box[2] - _PADDING, box[3] - _HEADING


def drawing_panel(sheet: Sketch, box: Box, title: str, drawing: Sketch) -> None:
    """The drawing is in text heights and is not rescaled: `room` says how large it may be."""
    inner = np.reshape(_inside(sheet, box, title), (2, 2))
    sheet.add(drawing, inner.mean(axis=0) - TEXT * drawing.bounds().reshape(2, 2).mean(axis=0), TEXT)


def room(box: Box) -> tuple[float, float]:
    return (box[2] - box[0] - 2 * _PADDING) / TEXT, (box[3] - box[1] - _PADDING - _HEADING) / TEXT


def text_panel(sheet: Sketch, box: Box, title: str, items: Sequence[Item], say: Say) -> None:
    """In the largest lettering that fits. What does not fit in the smallest is left to the report."""
    left, bottom, right, top = _inside(sheet, box, title)
    for height in (3.2, TEXT, 2.1, 1.8):
        parts = [part for item in items for part in _parts(item, (right - left) / height)]
        depths = np.cumsum([depth for _, depth in parts])
        if depths[-1] * height <= top - bottom:
            break
    else:
        parts = parts[: np.searchsorted(depths, (top - bottom) / height - PITCH)]
        parts += _parts(say(msg("(The calculation report has the rest.)")), (right - left) / height)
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


def _parts(item: Item, width: float) -> list[tuple[Sketch, float]]:
    """Each hangs below and to the right of the origin, and is given with its depth."""
    if isinstance(item, str):
        lines = [Sketch() for _ in wrap(item, width)]
        for sketch, line in zip(lines, wrap(item, width), strict=True):
            sketch.write("TEXT", Phrase(line), 0, -1.3)
        return [(sketch, PITCH) for sketch in lines]
    drawn = item.draw(width) if isinstance(item, Figure) else _abreast(item, width)
    x0, y0, x1, y1 = drawn.bounds()
    placed, shrink = Sketch(), min(1.0, width / (x1 - x0))
    placed.add(drawn, (-x0 * shrink, -y1 * shrink - 0.5), shrink)
    return [(placed, (y1 - y0) * shrink + 1.2)]
