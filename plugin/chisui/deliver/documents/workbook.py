"""results.xlsx: numbers as numbers, workings as formulas, and text never as a formula."""

import io
import math
import re
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import repeat
from typing import Any

from chisui.deliver.documents.change_tables import change_grids
from chisui.deliver.documents.exhibits import Exhibits, Grid
from chisui.deliver.documents.live import Address, LiveSheet, live_working
from chisui.deliver.run import Run
from chisui.text import wording
from chisui.text.language import Say
from chisui.version import __version__
from chisui_checks.result import Result, Verdict
from chisui_geometry.marks import COLOURS, Ink
from chisui_geometry.message import msg
from chisui_geometry.sketch import text_width

_BARRED = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_WIDEST = 56
"""Of a column, in digits. Longer texts wrap, and not every program heightens their rows by itself."""


def _results(title: str, results: list[Result], say: Say) -> Grid:
    check, place, case, value, limit, verdict = wording.HEADINGS
    header = (
        "id",
        check,
        place,
        case,
        value,
        msg("Relation"),
        limit,
        msg("Unit"),
        verdict,
        msg("Provisional"),
        msg("Clause"),
        msg("Remarks"),
    )
    rows = [
        (
            r.id,
            say(r.check.title),
            wording.place(r.at, say),
            wording.case(r.case, say),
            _scaled(r, r.value),
            wording.SIGNS[r.relation],
            _scaled(r, r.limit),
            wording.unit(r.check),
            say(wording.VERDICTS[r.verdict]),
            wording.star(r.provisional),
            r.clause,
            wording.remark(r, say),
        )
        for r in results
    ]
    inks = [Ink.PLAIN if result.verdict is Verdict.OK else wording.INKS[result.verdict] for result in results]
    return Grid(title, [say(text) for text in header], rows, inks=inks)


def _scaled(result: Result, value: float | None) -> float | None:
    return None if value is None else value * wording.factor(result.check)


def _remarks(run: Run, say: Say) -> Iterator[str]:
    yield run.headline(say)
    yield run.scope(say)
    yield from run.doubt_lines(say)
    if assumptions := wording.assumptions(run.results):
        yield say(wording.PROVISIONAL)
        yield from (f"{say(assumption.text)} ({assumption.key})" for assumption in assumptions)
    yield from map(say, run.warnings)
    yield f"Chisui {__version__}"
    yield from (f"{name}  SHA-256 {digest}" for name, digest in run.hashes)


def workbook(run: Run, exhibits: Exhibits, say: Say) -> bytes:
    summary = _results(say(msg("Summary")), wording.summary(run.results), say)
    every = _results(say(msg("All results")), run.results, say)
    changes = change_grids(run.changes, say) if run.changes else []
    grids = [summary, every, *exhibits.sheets, *changes]
    return workbook_of(grids, _remarks(run, say), live_working(wording.by_place(run.results), say))


def workbook_of(grids: Sequence[Grid], remarks: Iterable[str], live: LiveSheet | None = None) -> bytes:
    """A sheet for each grid. The remarks stand under the first."""
    from xlsxwriter import Workbook

    book = Workbook(data := io.BytesIO(), {"in_memory": True, "nan_inf_to_errors": True})
    book.set_properties({"author": f"Chisui {__version__}"})
    writer = _Writer(book)
    first, *_ = [writer.sheet(grid) for grid in grids]
    for row, text in enumerate(remarks, len(grids[0].rows) + 2):
        first.write_string(row, 0, _text(text), writer.look(boxed=False, quoted=_is_like_formula(text)))
    if live is not None:
        writer.sheet(live.grid, live.formulas, live.inputs)
    book.close()
    return data.getvalue()


def _text(text: str) -> str:
    return _BARRED.sub(" ", text)[:32000]


def _is_like_formula(text: str) -> bool:
    return text.startswith(("=", "+", "-", "@"))


class _Writer:
    def __init__(self, book: Any) -> None:
        self.book, self.look = book, cache(self._look)

    def _look(
        self, ink: Ink = Ink.PLAIN, digits: int | None = None, boxed: bool = True, quoted: bool = False, fill: str = ""
    ) -> Any:
        """`quoted` text stays text when its cell is edited."""
        look: dict[str, Any] = {"font_color": COLOURS[ink], "quote_prefix": quoted}
        look |= {"border": 1, "border_color": "#BFBFBF", "valign": "top", "text_wrap": True} if boxed else {}
        look |= {} if digits is None else {"num_format": f"{0:.{digits}f}"}
        return self.book.add_format(look | ({"bg_color": fill} if fill else {}))

    def sheet(self, grid: Grid, formulas: Mapping[Address, str] = {}, inputs: Container[Address] = ()) -> Any:
        sheet, look = self.book.add_worksheet(re.sub(r"[][:*?/\\]", " ", grid.title)[:31]), self.look
        widest, digits = [text_width(title) for title in grid.header], grid.digits or [3]
        for column, title in enumerate(grid.header):
            sheet.write_string(0, column, _text(title), look(quoted=_is_like_formula(title), fill="#EBEBEB"))
        for row, (cells, ink) in enumerate(zip(grid.rows, grid.inks or repeat(Ink.PLAIN), strict=False), 1):
            longest = 0.0
            for column, value in enumerate(cells):
                if formula := formulas.get((row, column)):
                    sheet.write_formula(row, column, formula, look(ink), value)
                elif value is None or value == "":
                    sheet.write_blank(row, column, None, look())
                elif isinstance(value, str):
                    sheet.write_string(row, column, _text(value), look(ink, quoted=_is_like_formula(value)))
                    longest, widest[column] = max(longest, width := text_width(value)), max(widest[column], width)
                elif formulas:
                    sheet.write_number(row, column, value, look(ink, fill="#FFF8DC" * ((row, column) in inputs)))
                else:
                    sheet.write_number(row, column, value, look(ink, digits[min(column, len(digits) - 1)]))
            if (lines := math.ceil(1.5 * longest / (_WIDEST - 2))) > 1:
                sheet.set_row(row, min(15 * lines, 409))
        for column, width in enumerate(widest):
            sheet.set_column(column, column, min(max(1.5 * width + 4, 13), _WIDEST))
        if grid.note:
            sheet.write_string(len(grid.rows) + 2, 0, _text(grid.note), look(boxed=False))
        sheet.freeze_panes(1, 0)
        if not formulas:  # sorting would break them
            sheet.autofilter(0, 0, len(grid.rows), len(grid.header) - 1)
        sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        sheet.set_margins(left=0.4, right=0.4)
        sheet.set_header("&L&A")
        sheet.set_footer("&C&P")
        return sheet
