"""Results on the terminal, what fails first."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from chisui.text.language import Say
from chisui_geometry.message import Message, msg

if TYPE_CHECKING:
    from chisui.deliver.changes import Changes
    from chisui.deliver.documents.exhibits import Grid
    from chisui.job.doubts import Record
    from chisui_checks.result import Result
    from chisui_geometry.marks import Ink

PASSED, FAILED, BAD_INPUT, BROKEN = range(4)
"""The exit statuses."""
_MOST_CHANGES = 40
_STYLES = {"ng": "bold red", "not-checked": "yellow", "waived": "magenta", "ok": "green"}
_INKS = {"NG": "bold red", "OPEN": "yellow", "PURPLE": "magenta", "OK": "green"}


def plain(text: str, style: str = "") -> Text:
    """Users' text is neither markup nor an escape sequence."""
    return Text(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text), style)


def console(errors: bool = False) -> Console:
    stream = sys.stderr if errors else sys.stdout
    return Console(file=stream, width=None if stream.isatty() else 130, highlight=False)


def tell(text: str, style: str = "", errors: bool = False) -> None:
    console(errors).print(plain(text, style), soft_wrap=True)


@contextmanager
def showing_progress(say: Say) -> Iterator[Callable[[Message], None]]:
    """A line that changes and then goes, where a person is watching."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    with console(errors=True).status("", spinner="line") as status:
        yield lambda step: status.update(plain(say(step)))


def table(headings: Sequence[str]) -> Table:
    made = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for heading in headings:
        made.add_column(plain(heading), overflow="fold")
    return made


def _show_grids(grids: Iterable["Grid"]) -> None:
    for grid in grids:
        tell(grid.title, "bold")
        rows = table(grid.header)
        for number, row in enumerate(grid.texts()):
            rows.add_row(*(plain(cell, _INKS.get(grid.inks[number].name, "") if grid.inks else "") for cell in row))
        console().print(rows, "")


def show_changes(changes: "Changes", say: Say) -> None:
    from chisui.deliver.documents.change_tables import change_grids

    tell("\n" + say(msg("Changes since the earlier check")), "bold")
    tell(changes.headline(say) + "\n")
    for grid in change_grids(changes, say):
        _show_grids([replace(grid, rows=grid.rows[:_MOST_CHANGES])])
        if len(grid.rows) > _MOST_CHANGES:
            tell(say(msg("The first {n} of {all} are shown.", n=_MOST_CHANGES, all=len(grid.rows))) + "\n")


def show_tables(grids: Iterable["Grid"], remarks: Iterable[tuple[str, "Ink"]], files: Sequence[Path], say: Say) -> None:
    _show_grids(grids)
    for text, ink in remarks:
        tell(text, _INKS.get(ink.name, ""))
    tell("\n" + say(msg("Written")), "bold")
    tell("\n".join(f"  {path}" for path in files))


def show_results(
    name: str,
    results: Sequence["Result"],
    warnings: Sequence[str],
    notes: Sequence[tuple[str, bool]],
    files: Sequence[Path],
    say: Say,
    doubts: Sequence["Record"],
    scope: str,
) -> None:
    """`notes` say how the file was read, each with whether it is a repair."""
    from chisui.job.doubts import ADVICE, sentence, still_open, with_doubts
    from chisui.text import wording
    from chisui_checks.result import overall

    unsettled = len(still_open(doubts))
    whole = with_doubts(overall(results), unsettled)
    tell(f"{name}: {wording.headline(results, whole, say, unsettled)}", _STYLES[whole])
    tell(scope + "\n")
    if doubts:
        tell(
            "\n".join([*(sentence(doubt, say) for doubt in doubts), *([say(ADVICE)] if unsettled else []), ""]),
            "yellow",
        )
    failing = [r for r in wording.by_place(results) if r.verdict == "ng"]
    rows = table([*map(say, wording.HEADINGS), "id"])
    for result in failing + [r for r in wording.summary(results) if r.verdict != "ng"]:
        *cells, verdict = wording.row(result, say)
        style = _STYLES[result.verdict]
        rows.add_row(
            *(plain(c, style if result.verdict == "ng" else "") for c in cells),
            plain(verdict, style),
            plain(result.id, "dim"),
        )
    console().print(rows)
    open_items: dict[str, dict[str, None]] = {}
    for result in (r for r in results if r.verdict in ("not-checked", "waived")):
        open_items.setdefault(wording.remark(result, say), {})[result.id] = None
    read = [text for text, repair in notes if not repair]
    if mended := sum(repair for _, repair in notes):
        read.append(say(msg("{n} repairs to the linework are circled in the checked drawing.", n=mended)))
    for title, lines in (
        (msg("Not checked or waived"), [f"{', '.join(ids)}: {text}" for text, ids in open_items.items()]),
        (wording.PROVISIONAL, [f"{say(a.text)} ({a.key})" for a in wording.assumptions(results)]),
        (msg("Warnings"), warnings),
        (msg("How the file was read"), read),
        (msg("Written"), [str(path) for path in files]),
    ):
        if lines:
            tell("\n" + say(title), "bold")
            tell("\n".join(f"  {line}" for line in lines))
