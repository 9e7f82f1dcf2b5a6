"""The report's tables of results."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from chisui.deliver.documents.calculation import unit_text
from chisui.deliver.documents.exhibits import Grid
from chisui.text import wording
from chisui.text.language import Say
from chisui_checks.result import Check, Result, Verdict
from chisui_geometry.marks import Ink
from chisui_geometry.message import Words, msg

_ACROSS = 8
_LISTED, _CASES = 2, 6
"""More places than this are set across. So are as many cases as this, of a check with one place."""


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
    return say(check.title) + (f" ({unit})" if (unit := unit_text(wording.unit(check), say)) else "")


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


@dataclass(frozen=True)
class ResultTables:
    say: Say
    worked: Container[int]
    """The ids of the results that have been worked out, with their remarks."""
    routine: Container[Words]

    def of(self, groups: Mapping[Check, list[Result]], by_case: Container[Check]) -> Iterator[Grid]:
        """Of the checks whose workings have not shown all that a table would."""
        cased = {c: group for c, group in groups.items() if c in by_case and any(r.case for r in group)}
        worst = [wording.by_place(group) for check, group in groups.items() if check not in cased]
        is_cased = any(len(group) > len({r.at for r in group}) for c, group in groups.items() if c not in cased)
        yield from self._by_place([group for group in worst if self._has_more(group)], is_cased)
        few = [g for g in cased.values() if len({r.at for r in g}) == 1 and len(g) <= _CASES and self._has_more(g)]
        yield from self._alike(few, lambda r: wording.case(r.case, self.say))
        for group in (group for group in cased.values() if self._has_more(group) and group not in few):
            yield from self._by_case(group)

    def _has_more(self, group: Sequence[Result]) -> bool:
        return any(id(result) not in self.worked for result in group)

    def _notes(self, results: Iterable[Result]) -> str:
        said = (r for r in results if id(r) not in self.worked)
        return _notes([replace(r, note="") if r.note in self.routine else r for r in said], self.say)

    def _by_place(self, groups: Sequence[list[Result]], is_cased: bool) -> Iterator[Grid]:
        """Each in its governing case."""
        say, few = self.say, [group for group in groups if len(group) <= _LISTED]
        if listed := [result for group in few for result in group]:
            yield listing(_title([group[0].check for group in few], say), listed, say, self._notes(listed))
        many = [group for group in groups if len(group) > _LISTED]
        note = say(msg("Each value is that of its governing case.")) * is_cased
        yield from self._alike(many, lambda result: wording.place(result.at, say), note)

    def _alike(
        self, groups: Sequence[list[Result]], heading: Callable[[Result], str], note: str = ""
    ) -> Iterator[Grid]:
        """A row for each check. Those with the same headings share a table."""
        say, alike = self.say, dict[tuple[str, ...], list[list[Result]]]()
        for group in groups:
            alike.setdefault(tuple(heading(result) or say(msg("Value")) for result in group), []).append(group)
        for headings, shared in alike.items():
            lines = [(_named(group[0].check, say), group) for group in shared]
            notes = f"{note}\n{self._notes(result for group in shared for result in group)}".strip()
            title = _title([group[0].check for group in shared], say)
            yield from _across(title, say(msg("Check")), headings, lines, notes, say)

    def _by_case(self, group: Sequence[Result]) -> Iterator[Grid]:
        """One check, with its cases down and its places across."""
        say, found = self.say, {(result.at, result.case): result for result in group}
        places, cases = list(dict.fromkeys(r.at for r in group)), list(dict.fromkeys(r.case for r in group))
        lines = [(wording.case(case, say), [found.get((at, case)) for at in places]) for case in cases]
        headings = [wording.place(at, say) or say(msg("Value") if len(places) == 1 else msg("All")) for at in places]
        title = say(msg("{title}: all values", title=_named(group[0].check, say)))
        yield from _across(title, say(msg("Case")), headings, lines, self._notes(group), say)


def _across(
    title: str,
    corner: str,
    headings: Sequence[str],
    lines: Sequence[tuple[str, Sequence[Result | None]]],
    note: str,
    say: Say,
) -> Iterator[Grid]:
    """A limit that is the same along a row has a column. One that varies has a row of its own."""
    for start in range(0, len(headings), _ACROSS):
        rows, inks = list[list[str]](), list[list[Ink]]()
        for name, results in lines:
            part, known = results[start : start + _ACROSS], [r for r in results if r]
            bounds = {wording.bound(r) for r in known if r.limit is not None}
            ends = [min(bounds) if len(bounds) == 1 else "", known[0].check.section]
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
