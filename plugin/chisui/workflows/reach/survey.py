"""The rows of a reach or of many jobs, and the stretches that they make."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from chisui.deliver.documents.exhibits import Item
from chisui.job.doubts import Record, confirm_record, sentence, still_open, with_doubts
from chisui.job.keys import Confirmed, Report
from chisui.text import wording
from chisui.text.language import Say
from chisui.workflows.reach.answers import Answer
from chisui_checks.result import Check, Result, Verdict, governing, overall
from chisui_geometry.message import msg

_NOTHING = msg("No result here has a limit, so nothing was judged. Is the structure in the section?")


@dataclass(slots=True, eq=False)
class Row:
    """What stays in memory of one section or job. The rest is in the cache."""

    name: str
    station: float | None
    key: str = ""
    boring: str = ""
    summary: list[Result] = field(default_factory=list)
    """The governing result of each check that has a verdict."""
    error: str = ""
    broken: bool = False
    provisional: bool = False
    remedy: dict[str, Any] | None = None
    notes: list[str] = field(default_factory=list)
    """How it was read."""
    doubts: list[Record] = field(default_factory=list)
    confirmed: Sequence[Confirmed] = ()
    """The job's, at this station."""
    frame: Any = None
    top: float = 0.0
    """The highest elevation in the section."""

    def take(self, answer: Answer, say: Say, shared: dict[Any, Any]) -> None:
        """`shared` holds one copy of what rows have in common."""
        results = list(answer.results(self.name))
        self.error, self.broken, self.remedy = answer.error, answer.broken, answer.remedy
        self.doubts = [confirm_record(doubt, self.confirmed) for doubt in (*self.doubts, *answer.doubts)]
        self.provisional = any(result.provisional for result in results)
        for result in wording.summary(results):
            own = {
                name: shared.setdefault(value, value)
                for name in ("check", "assumptions")
                for value in [getattr(result, name)]
            }
            self.summary.append(Result(**(vars(result) | own)))
        if not self.summary and not self.error:
            self.error = say(_NOTHING)

    @property
    def verdict(self) -> Verdict:
        verdict = with_doubts(overall(self.summary), len(still_open(self.doubts)))
        return Verdict.NOT_CHECKED if self.error and verdict is Verdict.OK else verdict

    @property
    def governing(self) -> Result | None:
        return governing(self.summary) if self.summary else None


@dataclass(frozen=True)
class Stretch:
    """From the last section before it that is otherwise to the first after it, since between two nothing is known."""

    kind: str
    """"ng", "not-checked" or "countermeasure"."""
    start: float
    end: float
    names: tuple[str, str]
    """Of the sections at its two ends."""
    rows: Sequence[Row]

    def text(self, say: Say) -> str:
        """The checks that fail in it, or what is proposed for it."""
        if self.kind != "countermeasure":
            titles = (say(r.check.title) for row in self.rows for r in row.summary if r.verdict.value == self.kind)
            doubted = [say(msg("Doubts"))] if any(still_open(row.doubts) for row in self.rows) else []
            return ", ".join(
                [
                    *dict.fromkeys(titles),
                    *doubted,
                    *([say(msg("bad input"))] if any(row.error for row in self.rows) else []),
                ]
            )
        lengths: dict[str, list[float]] = {}
        for remedy in filter(None, (row.remedy for row in self.rows)):
            lengths.setdefault(remedy["what"], []).append(remedy["length"])
        sized = [
            f"{what} "
            + "～".join(dict.fromkeys(f"{f(found):.1f}" for f in (min, max)))
            + " m"
            + wording.star(self.provisional)
            for what, found in lengths.items()
        ]
        unsized = [row.name for row in self.rows if row.remedy is None]
        return ", ".join(
            [*sized, *([say(msg("none found at {names}", names=wording.abridged(unsized)))] if unsized else [])]
        )

    @property
    def provisional(self) -> bool:
        return any(row.provisional for row in self.rows)


@dataclass
class Survey:
    title: str
    rows: list[Row]
    answer: Callable[[Row], Answer]
    report: Report = field(default_factory=Report)
    warnings: list[str] = field(default_factory=list)
    assumptions: dict[tuple[str, str], None] = field(default_factory=dict)
    outside: dict[str, None] = field(default_factory=dict)
    """Of any row."""
    inputs: list[tuple[str, str]] = field(default_factory=list)
    conditions: list[Item] = field(default_factory=list)
    """What is the same for all rows."""
    computed: int = 0
    """The rest came from the cache."""

    @property
    def verdict(self) -> Verdict:
        verdicts = {row.verdict for row in self.rows}
        return next((v for v in (Verdict.NG, Verdict.NOT_CHECKED) if v in verdicts), Verdict.OK)

    @property
    def placed(self) -> list[Row]:
        return [row for row in self.rows if row.station is not None]

    @property
    def checks(self) -> list[Check]:
        """Those that have a margin somewhere."""
        return list({r.id: r.check for row in self.rows for r in row.summary if r.margin is not None}.values())

    def headline(self, say: Say) -> str:
        text = say(msg("Overall: {verdict}", verdict=wording.VERDICTS[self.verdict]))
        if unsettled := sum(len(still_open(row.doubts)) for row in self.rows):
            text += say(msg(", with {n} in doubt", n=unsettled))
        if waived := sum(r.verdict is Verdict.WAIVED for row in self.rows for r in row.summary):
            text += say(msg(", with {n} waived", n=waived))
        return text + (say(msg(", provisional")) if any(row.provisional for row in self.rows) else "")

    def scope(self, say: Say) -> str:
        return wording.scope(self.outside, say) if self.outside else ""

    def doubt_lines(self, say: Say) -> list[str]:
        """Each once, with the rows that have it."""
        rows: dict[str, list[str]] = {}
        for row in self.rows:
            for doubt in row.doubts:
                rows.setdefault(sentence(doubt, say), []).append(row.name)
        return [f"{wording.abridged(names)}: {text}" for text, names in rows.items()]

    def counts(self, say: Say) -> str:
        verdicts = [row.verdict for row in self.rows]
        ok, ng, unchecked = (verdicts.count(each) for each in (Verdict.OK, Verdict.NG, Verdict.NOT_CHECKED))
        covered = "～".join(dict.fromkeys(row.name for row in (*self.placed[:1], *self.placed[-1:])))
        return (f"{covered}: " if covered else "") + say(
            msg("{ok} OK, {ng} NG and {unchecked} not checked.", ok=ok, ng=ng, unchecked=unchecked)
        )

    def stretches(self) -> Iterator[Stretch]:
        """In the order of the river. A countermeasure covers the whole of its failing stretch."""
        rows = self.placed
        for verdict, run in groupby(range(len(rows)), lambda index: rows[index].verdict):
            indices = list(run)
            first, last = rows[max(indices[0] - 1, 0)], rows[min(indices[-1] + 1, len(rows) - 1)]
            own = [rows[index] for index in indices]
            kinds = [verdict.value] if verdict is not Verdict.OK else []
            if verdict is Verdict.NG and any(row.remedy for row in own):
                kinds.append("countermeasure")
            for kind in kinds:
                yield Stretch(kind, first.station or 0.0, last.station or 0.0, (first.name, last.name), own)

    def note(self, row: Row, answer: Answer, seen: dict[str, list[str]]) -> None:
        """Gathers its assumptions, and its warnings by their text."""
        self.assumptions |= {(text, key): None for each in answer.records for text, key in each["assumed"]}
        self.outside |= dict.fromkeys(answer.outside)
        for text in answer.warnings:
            seen.setdefault(text, []).append(row.name)

    def warn(self, seen: dict[str, list[str]]) -> None:
        self.warnings += [f"{wording.abridged(names)}: {text}" for text, names in seen.items()]
