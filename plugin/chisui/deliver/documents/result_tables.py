"""The report's tables of results."""

from collections.abc import Container, Iterator, Sequence

from chisui.deliver.documents.exhibits import Grid
from chisui.text import wording
from chisui.text.language import Say
from chisui_checks.result import Check, Result, Verdict
from chisui_geometry.marks import Ink
from chisui_geometry.message import msg

_ACROSS = 8
_LISTED = 12
"""More rows than this are set with the places across."""


def remark(result: Result, say: Say) -> str:
    """What a reader must know beside the verdict. The annex has the keys of what is lacking."""
    parts = [say(msg("Needs {keys}.", keys=", ".join(result.needs)))] if result.needs else []
    return " ".join([*parts, *([wording.waived(result, say)] if result.waiver else []), say(result.note)]).strip()


def _ink(result: Result | None) -> Ink:
    return wording.INKS[result.verdict] if result and result.verdict is not Verdict.OK else Ink.PLAIN


def _cell(result: Result | None, say: Say) -> str:
    """A value that does not pass says so in words, since reports are copied in black and white."""
    if result is None or (result.value is None and result.verdict is Verdict.INFO):
        return "–"
    flag = "" if result.verdict in (Verdict.OK, Verdict.INFO) else say(wording.VERDICTS[result.verdict])
    return f"{wording.numbers(result)[0]}{wording.star(result.provisional)} {flag}".strip()


def _named(check: Check, say: Say) -> str:
    return say(check.title) + (f" ({unit})" if (unit := wording.unit(check)) else "")


def _notes(results: Sequence[Result], say: Say) -> str:
    places: dict[str, dict[str, dict[str, None]]] = {}
    for r in results:
        if text := remark(r, say):
            places.setdefault(text, {}).setdefault(say(r.check.title), {})[wording.place(r.at, say)] = None
    return "\n".join(
        ", ".join(f"{title} {wording.listed(at)}".strip() for title, at in checks.items()) + f": {text}"
        for text, checks in places.items()
    )


def listing(title: str, results: Sequence[Result], say: Say, note: str = "") -> Grid:
    """A row for each, without the columns that would be empty."""
    header = [*map(say, wording.HEADINGS), say(msg("Clause"))]
    rows = [
        (*wording.row(r, say)[:5], wording.verdict(r, say) if r.verdict is not Verdict.INFO else "", r.check.section)
        for r in results
    ]
    rows = [
        (*row[:3], row[3] + "*" * (r.provisional and not row[5]), *row[4:])
        for row, r in zip(rows, results, strict=True)
    ]
    kept = [i for i in range(len(header)) if any(row[i] for row in rows)]
    inks = [[wording.INKS[r.verdict] if i == 5 else _ink(r) for i in kept] for r in results]
    return Grid(title, [header[i] for i in kept], [[row[i] for i in kept] for row in rows], cell_inks=inks, note=note)


def _title(checks: Sequence[Check], say: Say) -> str:
    first = say(checks[0].title)
    return first if len(checks) == 1 else say(msg("{title} and related results", title=first))


def by_place(results: Sequence[Result], worked: Container[int], say: Say) -> Iterator[Grid]:
    """Each in its governing case. `worked` are the ids of those whose remarks stand under their working."""
    worst = wording.by_place(results)
    if 0 < len(worst) <= _LISTED:
        notes = _notes([r for r in worst if id(r) not in worked], say)
        yield listing(_title([*wording.by_check(worst)], say), worst, say, notes)
        return
    alike: dict[tuple[str | None, ...], list[list[Result]]] = {}
    for group in wording.by_check(worst).values():
        alike.setdefault(tuple(r.at for r in group), []).append(group)
    for places, groups in alike.items():
        lines = [(_named(group[0].check, say), group) for group in groups]
        notes = _notes([r for group in groups for r in group if id(r) not in worked], say)
        if any(r.case for group in groups for r in group):
            notes = f"{say(msg('Each value is that of its governing case.'))}\n{notes}".strip()
        headings = [wording.place(at, say) or say(msg("Value")) for at in places]
        yield from _across(_title([g[0].check for g in groups], say), say(msg("Check")), headings, lines, notes, say)


def by_case(group: Sequence[Result], say: Say) -> Iterator[Grid]:
    """One check, with its cases down and its places across."""
    found = {(result.at, result.case): result for result in group}
    places, cases = list(dict.fromkeys(r.at for r in group)), list(dict.fromkeys(r.case for r in group))
    lines = [(wording.case(case, say), [found.get((at, case)) for at in places]) for case in cases]
    headings = [wording.place(at, say) or say(msg("Value")) for at in places]
    title = say(msg("{title}: all values", title=_named(group[0].check, say)))
    yield from _across(title, say(msg("Case")), headings, lines, _notes(wording.by_place(group), say), say, False)


def _across(
    title: str,
    corner: str,
    headings: Sequence[str],
    lines: Sequence[tuple[str, Sequence[Result | None]]],
    note: str,
    say: Say,
    cited: bool = True,
) -> Iterator[Grid]:
    """A limit that is the same along a row has a column. One that varies has a row of its own."""
    for start in range(0, len(headings), _ACROSS):
        rows, inks = list[list[str]](), list[list[Ink]]()
        for name, results in lines:
            part, known = results[start : start + _ACROSS], [r for r in results if r]
            bounds = {wording.bound(r) for r in known if r.limit is not None}
            ends = [min(bounds) if len(bounds) == 1 else "", known[0].check.section * cited]
            rows.append([name, *(_cell(r, say) for r in part), *ends])
            inks.append([Ink.PLAIN, *map(_ink, part), Ink.PLAIN, Ink.PLAIN])
            if len(bounds) > 1:
                rows.append([say(msg("Limit")), *(wording.bound(r) if r else "" for r in part), "", ""])
                inks.append([Ink.FAINT] * len(rows[-1]))
        header = [corner, *headings[start : start + _ACROSS], say(msg("Limit")), say(msg("Clause"))]
        kept = [i for i in range(len(header)) if any(row[i] for row in rows)]
        yield Grid(
            title,
            [header[i] for i in kept],
            [[row[i] for i in kept] for row in rows],
            cell_inks=[[row[i] for i in kept] for row in inks],
            note=note * (start + _ACROSS >= len(headings)),
        )


def design_record(results: Sequence[Result], say: Say) -> Grid:
    """設計調書: what is required and what is provided, at the governing place of each check."""
    worst = {result.check: result for result in wording.summary(results)}
    listed = [worst[check] for check in wording.by_check(results) if check in worst]
    header = (msg("No."), *wording.HEADINGS[:3], msg("Required"), msg("Provided"), msg("Unit"), msg("Verdict"))
    rows = [
        (
            str(n),
            *wording.row(r, say)[:3],
            wording.bound(r),
            wording.numbers(r)[0],
            wording.unit(r.check),
            wording.verdict(r, say),
        )
        for n, r in enumerate(listed, 1)
    ]
    notes = [
        msg("Each row is the governing place and case."),
        *[wording.PROVISIONAL] * any(r.provisional for r in listed),
    ]
    inks = [[_ink(r)] * (len(header) - 1) + [wording.INKS[r.verdict]] for r in listed]
    title = say(msg("Required and provided values"))
    return Grid(title, [*map(say, header)], rows, cell_inks=inks, note=" ".join(map(say, notes)))
