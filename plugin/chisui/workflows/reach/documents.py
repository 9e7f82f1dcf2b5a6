"""The table of a reach or of many jobs: as JSON, as a workbook and as a report."""

import json
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from chisui.deliver.documents.chapters import Composer
from chisui.deliver.documents.document import LETTERING, PAGE_WIDTH, Document
from chisui.deliver.documents.exhibits import Cell, Figure, Grid
from chisui.deliver.results_json import SCHEMA
from chisui.job import doubts
from chisui.text import wording
from chisui.text.language import Say
from chisui.version import __version__
from chisui.workflows.reach.plot import KINDS, Plot, margin_of, margin_title
from chisui.workflows.reach.survey import Row, Survey
from chisui_checks.result import Verdict
from chisui_geometry.marks import Ink
from chisui_geometry.message import msg

_PANELS = 6
"""On a page."""
_BETWEEN = msg(
    "A stretch extends to the neighbouring sections with another verdict, since nothing is known between two."
)


def _ink(row: Row) -> Ink:
    return Ink.PLAIN if row.verdict is Verdict.OK else wording.INKS[row.verdict]


def _verdict(row: Row, say: Say) -> str:
    waived = row.verdict is Verdict.OK and any(result.verdict is Verdict.WAIVED for result in row.summary)
    return say(wording.VERDICTS[Verdict.WAIVED if waived else row.verdict]) + wording.star(row.provisional)


def rows_grid(survey: Survey, rows: list[Row], say: Say) -> Grid:
    bored = any(row.boring for row in survey.rows)
    first = msg("Station") if survey.placed else msg("Job")
    header = (
        first,
        *([msg("Borehole")] if bored else []),
        msg("Verdict"),
        msg("Governing check"),
        msg("Value"),
        msg("Limit"),
    )
    cells = []
    for row in rows:
        found: tuple[str, ...] = (say(msg("bad input")), "", "")
        if (result := row.governing) and (not row.error or row.verdict is Verdict.NG):
            where = ", ".join(filter(None, wording.row(result, say)[1:3]))
            found = (
                say(result.check.title) + (f" ({where})" if where else ""),
                wording.quantity(result),
                wording.comparison(result).removeprefix(wording.quantity(result)).strip(),
            )
        cells.append((row.name, *([row.boring] if bored else []), _verdict(row, say), *found))
    return Grid(say(msg("Sections")), [say(text) for text in header], cells, inks=[_ink(row) for row in rows])


def stretches_grid(survey: Survey, say: Say) -> Grid:
    stretches = list(survey.stretches())
    return Grid(
        say(msg("Stretches")),
        [say(text) for text in (msg("Stretch"), msg("From"), msg("To"), msg("Length (m)"), msg("Remarks"))],
        [(say(KINDS[each.kind][0]), *each.names, each.end - each.start, each.text(say)) for each in stretches],
        [0],
        [KINDS[each.kind][1] for each in stretches],
    )


def remarks(survey: Survey, say: Say) -> Iterator[tuple[str, Ink]]:
    """What was not checked or was waived, what is assumed, and the warnings."""
    yield from ((text, Ink.OPEN) for text in survey.doubt_lines(say))
    reasons: dict[tuple[str, Ink], list[str]] = {}
    for row in survey.rows:
        found = [(text, wording.INKS[verdict]) for text, verdict in wording.exceptions(row.summary, say)]
        for reason in [(row.error, Ink.OPEN)] if row.error else found:
            reasons.setdefault(reason, []).append(row.name)
    yield from ((f"{wording.abridged(names)}: {text}", ink) for (text, ink), names in reasons.items())
    if survey.assumptions:
        yield say(wording.PROVISIONAL), Ink.PLAIN
        yield from ((f"  {text} ({key})", Ink.PLAIN) for text, key in survey.assumptions)
    yield from ((text, Ink.PLAIN) for text in survey.warnings)


def _lines(name: str, items: Iterator[Any], last: bool = False) -> Iterator[str]:
    yield f' "{name}": ['
    for number, item in enumerate(items):
        yield ("," if number else "") + "\n  " + json.dumps(item, ensure_ascii=False, allow_nan=False)
    yield "\n ]" + ("\n}\n" if last else ",\n")


def survey_json(survey: Survey, structure: str | None, say: Say) -> Iterator[bytes]:
    """In pieces, so that the results of all sections are never in memory together."""
    head = {
        "schema": SCHEMA,
        "structure": structure,
        "verdict": survey.verdict.value,
        "provisional": any(row.provisional for row in survey.rows),
        "version": __version__,
        "lang": say.lang,
        "inputs": [{"file": name, "sha256": digest} for name, digest in survey.inputs],
        **doubts.as_json([{"station": row.name} | doubt for row in survey.rows for doubt in row.doubts]),
        "outside": list(survey.outside),
        "warnings": survey.warnings,
        "assumptions": [{"text": text, "key": key} for text, key in survey.assumptions],
    }
    sections = (
        {"station": row.name, "metres": row.station, "verdict": row.verdict.value, "provisional": row.provisional}
        | {"boring": row.boring or None, "error": row.error or None, "reading": row.notes}
        for row in survey.rows
    )
    stretches = (
        {"kind": each.kind, "start": each.start, "end": each.end, "text": each.text(say)} for each in survey.stretches()
    )

    def results() -> Iterator[dict[str, Any]]:
        for row in survey.rows:
            for record in survey.answer(row).records:
                yield {"station": row.name} | {name: value for name, value in record.items() if name != "assumed"}
            if row.error:
                yield {"station": row.name, **_UNREAD, "title": say(msg("bad input")), "note": row.error}

    pieces = (
        [json.dumps(head, ensure_ascii=False, indent=1)[:-2] + ",\n"],
        _lines("sections", sections),
        _lines("stretches", stretches),
        _lines("results", results(), last=True),
    )
    return (text.encode("utf-8", "replace") for piece in pieces for text in piece)


_UNREAD: dict[str, Any] = {"id": "section.input", **dict.fromkeys(("at", "case", "value", "relation", "limit"))}
_UNREAD |= {"unit": "", "verdict": Verdict.NOT_CHECKED.value, "clause": "", "provisional": False}


def _numbers(row: Row) -> tuple[Cell, Cell, Cell]:
    if (result := row.governing) is None:
        return None, None, None
    value, limit = (
        None if each is None else each * wording.factor(result.check) for each in (result.value, result.limit)
    )
    return value, limit, wording.unit(result.check)


def survey_workbook(survey: Survey, say: Say) -> bytes:
    from chisui.deliver.documents.workbook import workbook_of

    grid, checks = rows_grid(survey, survey.rows, say), survey.checks
    numeric = [say(text) for text in (msg("Value"), msg("Limit"), msg("Unit"))]
    header = [grid.header[0], say(msg("Distance (m)")), *grid.header[1:-2], *numeric]
    header += [margin_title(check, say) for check in checks]
    rows = [
        (
            cells[0],
            row.station,
            *cells[1:-2],
            *_numbers(row),
            *((found := margin_of(row, check)) and found[0] for check in checks),
        )
        for row, cells in zip(survey.rows, grid.rows, strict=True)
    ]
    digits = [1, 1] + [3] * (len(header) - len(checks) - 2) + [check.digits for check in checks]
    texts = [
        survey.headline(say),
        survey.scope(say),
        *(text for text, _ in remarks(survey, say)),
        f"Chisui {__version__}",
    ]
    texts += [f"{name}  SHA-256 {digest}" for name, digest in survey.inputs]
    return workbook_of([replace(grid, header=header, rows=rows, digits=digits), stretches_grid(survey, say)], texts)


def survey_report(survey: Survey, say: Say) -> bytes:
    from chisui.deliver.documents.report import files_grid
    from chisui.deliver.documents.typesetting import pdf

    title, ink = say(msg("Table of verdicts")), wording.INKS[survey.verdict]
    document = Document(say, survey.report, title, survey.title, survey.headline(say), survey.scope(say), ink, False)
    document.heading(1, say(msg("Summary of verdicts")))
    for text in (survey.headline(say), survey.scope(say), survey.counts(say)):
        document.paragraph(text)
    if (stretches := stretches_grid(survey, say)).rows:
        document.table(replace(stretches, note=say(_BETWEEN)))
    document.paragraph(say(msg("The working of each is in its own report. For a section, check with --station.")))
    for text, _ in remarks(survey, say):
        document.paragraph(text.strip())
    document.heading(1, say(msg("Longitudinal plot")), new_page=True)
    caption = say(msg("The margin is the distance of the governing value from its limit. Below zero it is NG."))
    plot = Plot(survey, PAGE_WIDTH / LETTERING - 18, say)
    for first in range(0, len(survey.checks) or 1, _PANELS):
        panels = plot.whole(survey.checks[first : first + _PANELS])
        document.figure(Figure(caption, partial(lambda drawn, _: drawn, panels)))
    document.heading(1, say(msg("Sections")), new_page=True)
    document.table(rows_grid(survey, survey.rows, say))
    if survey.conditions:
        document.heading(1, say(msg("Design conditions")), new_page=True)
        Composer(document, ()).add(survey.conditions, 2)
    document.heading(1, say(msg("Program and input files")))
    document.paragraph(f"Chisui {__version__}", sticky=True)
    document.table(files_grid(survey.inputs, say))
    return pdf(document)
