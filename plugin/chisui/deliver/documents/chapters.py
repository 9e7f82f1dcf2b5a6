"""A structure's chapters into a document: its figures and tables, and each result with what it rests on."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field

from chisui.deliver.documents.calculation import written_out
from chisui.deliver.documents.document import Calculation, Document, Heading
from chisui.deliver.documents.exhibits import Chapter, Checks, Figure, Grid, Item, Once, Worked
from chisui.deliver.documents.mathematics import symbol
from chisui.deliver.documents.result_tables import ResultTables, remark
from chisui.text import wording
from chisui_checks.result import Result, Verdict, governing
from chisui_geometry.marks import Ink
from chisui_geometry.message import msg
from chisui_geometry.section import Assumption


def worked_results(group: Sequence[Result], every: bool, before: Result | None) -> list[Result]:
    """Of one check: the one that governs, and each place that fails. A bare value has nothing to work out.

    A value with no limit goes on from the working `before` it, at the same place.
    """
    valued = [r for r in wording.by_place(r for r in group if r.value is not None) if _has_working(r)]
    goes_on = [r for r in valued if before and r.at == before.at and all(v.limit is None for v in valued)]
    worst = governing(goes_on or valued) if valued else None
    return [r for r in valued if every or r is worst or r.verdict in (Verdict.NG, Verdict.WAIVED)]


def _has_working(result: Result) -> bool:
    return len(result.working) > 1 or any(step.term for step in result.working)


@dataclass
class Composer:
    document: Document
    assumptions: Sequence[Assumption]
    placed: set[int] = field(default_factory=set)
    """The ids of the results that have found their chapter."""
    _once: dict[Hashable, list[int]] = field(default_factory=dict)
    _grids: dict[Hashable, int] = field(default_factory=dict)

    def add(self, items: Iterable[Item], level: int = 1) -> list[int]:
        """Gives the numbers of their tables."""
        return [number for item in items for number in self._add(item, level)]

    def _add(self, item: Item, level: int) -> list[int]:
        document = self.document
        match item:
            case str():
                document.paragraph(item, sticky=bool(document.blocks) and isinstance(document.blocks[-1], Heading))
            case Figure():
                document.figure(item)
            case Grid():
                return [self._table(item)] if item.rows else []
            case Worked():
                lines = written_out(item.working.steps, item.title, set(), document.say)
                document.blocks.append(Calculation(item.title, *lines))
            case Once():
                if item.key not in self._once:
                    self._once[item.key] = self.add(item.items(), level)
                return self._once[item.key]
            case Checks():
                self._checks(item, level)
            case Chapter():
                document.blocks.append(
                    heading := Heading(level, item.title[:1].upper() + item.title[1:] if item.is_ours else item.title)
                )
                self._grids = self._grids if level > 2 else {}
                self.add(item.items, level + 1)
                if document.blocks[-1] is heading:
                    document.blocks.pop()
        return []

    def _table(self, grid: Grid) -> int:
        """A table that stands in this section already is not printed again."""
        key = (grid.title, *grid.header, *map(tuple, grid.texts()))
        if key not in self._grids:
            self._grids[key] = self.document.table(grid)
        return self._grids[key]

    def _checks(self, checks: Checks, level: int) -> None:
        say, worked = self.document.say, list[Result]()
        printed: set[tuple[str, str]] = set()
        self.placed |= set(map(id, checks.results))
        groups = wording.by_check(checks.results)
        for check, group in groups.items():
            for result in worked_results(group, checks.every or check.in_full, worked[-1] if worked else None):
                count, tables = len(self.document.blocks), self.add(checks.explain(result), level)
                if len(self.document.blocks) > count or not worked or _where(worked[-1]) != _where(result):
                    printed = set()
                self.document.blocks.append(self._calculation(result, printed, tables))
                worked.append(result)
        if checks.tabled:
            self.add(ResultTables(say, set(map(id, worked)), checks.routine).of(groups, checks.by_case))

    def _calculation(self, result: Result, printed: set[tuple[str, str]], tables: Sequence[int]) -> Calculation:
        say = self.document.say
        title, where = say(result.check.title), [wording.place(result.at, say), wording.case(result.case, say)]
        notes = [remark(result, say)]
        if tables:
            notes.append(say(msg("From table {numbers}.", numbers=_runs(tables))))
        if result.assumptions:
            numbers = _runs((self.assumptions.index(each) + 1 for each in result.assumptions), "*")
            notes.append(say(msg("Provisional, on assumptions {numbers}.", numbers=numbers)))
        unit = wording.unit(result.check) if result.limit is not None else ""
        verdict = f"{wording.comparison(result)} {unit}".strip().replace(" °", "°")
        if result.verdict is not Verdict.INFO:
            verdict += f" → {wording.verdict(result, say)}"
        is_repeat = result.verdict is Verdict.INFO and not result.check.shown
        return Calculation(
            title + (f" ({named})" if (named := ", ".join(filter(None, where))) else ""),
            *written_out(result.working, title, printed, say, result),
            clause=result.check.section,
            symbol=() if is_repeat else symbol(result.working[-1].symbol),
            verdict="" if is_repeat else f"= {verdict}",
            ink=Ink.PLAIN if result.verdict is Verdict.INFO else wording.INKS[result.verdict],
            remark=" ".join(filter(None, notes)),
        )


def _runs(numbers: Iterable[int], mark: str = "") -> str:
    """As 1～4, 7."""
    return wording.listed(f"N{number}" for number in sorted(set(numbers))).replace("N", mark)


def _where(result: Result) -> tuple[str | None, str | None, int]:
    return result.at, result.case, id(result.basis)
