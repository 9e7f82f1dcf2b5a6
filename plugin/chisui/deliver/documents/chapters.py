"""A structure's chapters into a document: its figures and tables, and each result with what it rests on."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field

from chisui.deliver.documents.calculation import written_out
from chisui.deliver.documents.document import Calculation, Document, Heading
from chisui.deliver.documents.exhibits import Chapter, Checks, Figure, Grid, Item, Once, Worked
from chisui.deliver.documents.mathematics import symbol
from chisui.deliver.documents.result_tables import by_case, by_place, remark
from chisui.text import wording
from chisui_checks.result import Result, Verdict, governing
from chisui_geometry.marks import Ink
from chisui_geometry.message import msg
from chisui_geometry.section import Assumption


def worked_results(group: Sequence[Result], every: bool) -> list[Result]:
    """Of one check: the one that governs, and each place that fails. A bare value has nothing to work out."""
    valued = [r for r in wording.by_place(r for r in group if r.value is not None) if _has_working(r)]
    worst = governing(valued) if valued else None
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
                document.blocks.append(heading := Heading(level, item.title))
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
        for result in (
            r for group in groups.values() for r in worked_results(group, checks.every or group[0].check.in_full)
        ):
            count, tables = len(self.document.blocks), self.add(checks.explain(result), level)
            if len(self.document.blocks) > count or not worked or _where(worked[-1]) != _where(result):
                printed = set()
            self.document.blocks.append(self._calculation(result, printed, tables))
            worked.append(result)
        done = set(map(id, worked))
        others = [check for check, group in groups.items() if not done.issuperset(map(id, group))]
        if checks.tabled:
            plain = [r for check in others if check not in checks.by_case for r in groups[check]]
            self.add(by_place(plain, done, say))
            self.add(grid for check in others if check in checks.by_case for grid in by_case(groups[check], say))

    def _calculation(self, result: Result, printed: set[tuple[str, str]], tables: Sequence[int]) -> Calculation:
        say = self.document.say
        title, where = say(result.check.title), [wording.place(result.at, say), wording.case(result.case, say)]
        notes = [remark(result, say)]
        if tables:
            notes.append(say(msg("From table {numbers}.", numbers=", ".join(map(str, dict.fromkeys(tables))))))
        if result.assumptions:
            numbers = ", ".join(f"*{self.assumptions.index(each) + 1}" for each in result.assumptions)
            notes.append(say(msg("Provisional, on assumptions {numbers}.", numbers=numbers)))
        unit = wording.unit(result.check) if result.limit is not None else ""
        verdict = f"{wording.comparison(result)} {unit}".strip().replace(" °", "°")
        if result.verdict is not Verdict.INFO:
            verdict += f" → {wording.verdict(result, say)}"
        return Calculation(
            title + (f" ({named})" if (named := ", ".join(filter(None, where))) else ""),
            *written_out(result.working, title, printed, say, is_result=True),
            clause=result.check.section,
            symbol=symbol(result.working[-1].symbol),
            verdict=f"= {verdict}",
            ink=Ink.PLAIN if result.verdict is Verdict.INFO else wording.INKS[result.verdict],
            remark=" ".join(filter(None, notes)),
        )


def _where(result: Result) -> tuple[str | None, str | None, int]:
    return result.at, result.case, id(result.basis)
