"""One record for every check, and the only place where a value is judged against its limit."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import TypeVar

from chisui_checks.working import Step, Working
from chisui_geometry.message import Message, Words, msg
from chisui_geometry.section import Assumption

SLOPE = "1:n"
"""In place of a unit: the value is shown as 1:0.20."""
_ROUND_OFF = 1e-9
_T = TypeVar("_T")


class Verdict(StrEnum):
    """The most urgent first."""

    NG = "ng"
    NOT_CHECKED = "not-checked"
    WAIVED = "waived"
    OK = "ok"
    INFO = "info"


@dataclass(frozen=True)
class Check:
    id: str
    title: Message
    standard: str
    section: str
    unit: str = ""
    shown: str = ""
    """The unit that people expect, if it is another."""
    digits: int = 1
    in_full: bool = False
    """The report shows its working at every place."""
    low_is_bad: bool = False
    """Of a value with no limit."""

    def __hash__(self) -> int:
        return hash(self.id)


@dataclass(frozen=True)
class Result:
    """A value with its limit and verdict. `at` names the place and `case` the load case, where there is one."""

    check: Check
    verdict: Verdict
    at: str | None = None
    case: str | None = None
    value: float | None = None
    relation: str | None = None
    limit: float | None = None
    working: tuple[Step, ...] = ()
    assumptions: tuple[Assumption, ...] = ()
    needs: tuple[str, ...] = ()
    """The job keys that a check which was not made is waiting for."""
    note: Words = ""
    waiver: str = ""
    station: str | None = None
    """In a reach, the name of the section."""
    accepted: float | None = None
    """The worst value that its waiver covers."""
    day: float | None = None
    """In a flood, when it is at its worst."""
    basis: object = field(default=None, compare=False, repr=False)
    """The loading or the slip that its working starts from, which the report sets out in tables."""

    @property
    def id(self) -> str:
        return self.check.id

    @property
    def unit(self) -> str:
        return self.check.unit

    @property
    def clause(self) -> str:
        return f"{self.check.standard} {self.check.section}".strip()

    @property
    def provisional(self) -> bool:
        return bool(self.assumptions)

    @property
    def margin(self) -> float | None:
        """How far the value is from its limit, in its own unit. Negative where the limit is broken."""
        if self.value is None or self.limit is None:
            return None
        return self.limit - self.value if self.relation == "<=" else self.value - self.limit

    @property
    def utilisation(self) -> float:
        """Above 1 when the limit is broken. Against a limit of zero, 1 plus the excess."""
        if self.value is None or self.limit is None:
            return -math.inf
        demand, capacity = (self.value, self.limit) if self.relation == "<=" else (self.limit, self.value)
        if self.relation == ">=" and self.limit < 0:
            return self.value / self.limit
        return demand / capacity if capacity > 0 and self.limit > 0 else 1 + demand - capacity


class Unchecked(Exception):
    """A check cannot be made: it lacks these job keys, or has another reason."""

    def __init__(self, *needs: str, why: Words = "") -> None:
        super().__init__(*needs)
        self.needs, self.why = needs, why


@dataclass(frozen=True)
class Place:
    """Makes the results of one place and case, each resting on the same assumptions."""

    at: str | None = None
    case: str | None = None
    assumptions: tuple[Assumption, ...] = ()
    basis: object = field(default=None, compare=False, repr=False)

    def on(self, basis: object) -> "Place":
        return Place(self.at, self.case, self.assumptions, basis)

    def assuming(self, assumptions: Iterable[Assumption]) -> "Place":
        more = tuple(assumptions)
        return Place(self.at, self.case, tuple(dict.fromkeys(self.assumptions + more)), self.basis) if more else self

    def assuming_if(self, applies: object, assumption: Assumption) -> "Place":
        return self.assuming([assumption]) if applies else self

    def named(self, at: str) -> "Place":
        return Place(at, self.case, self.assumptions, self.basis)

    def unchecked(self, check: Check, reason: Unchecked) -> Result:
        return Result(check, Verdict.NOT_CHECKED, self.at, self.case, needs=reason.needs, note=reason.why)

    def remark(self, check: Check, note: Words) -> Result:
        """Information with no value."""
        return Result(check, Verdict.INFO, self.at, self.case, note=note)

    def info(self, check: Check, value: Working | float, note: Words = "") -> Result:
        number, steps = (value.value, tuple(value.steps)) if isinstance(value, Working) else (float(value), ())
        if not math.isfinite(number):
            return self.unchecked(check, Unchecked(why=msg("The calculation gave no finite value.")))
        return Result(
            check,
            Verdict.INFO,
            self.at,
            self.case,
            number,
            None,
            None,
            steps,
            self.assumptions,
            (),
            note,
            basis=self.basis,
        )

    def at_most(self, check: Check, value: Working | float, limit: float | Unchecked, note: Words = "") -> Result:
        return _judge(self.info(check, value, note), "<=", limit)

    def at_least(self, check: Check, value: Working | float, limit: float | Unchecked, note: Words = "") -> Result:
        return _judge(self.info(check, value, note), ">=", limit)


def _judge(result: Result, relation: str, limit: float | Unchecked) -> Result:
    if result.value is None:
        return result
    if isinstance(limit, Unchecked):
        return replace(result, verdict=Verdict.NOT_CHECKED, needs=limit.needs, note=limit.why)
    excess = result.value - limit if relation == "<=" else limit - result.value
    verdict = Verdict.OK if excess <= _ROUND_OFF * max(1.0, abs(limit)) else Verdict.NG
    return replace(result, verdict=verdict, relation=relation, limit=float(limit))


def given(value: float | None, key: str) -> float | Unchecked:
    """A limit that only the job can supply."""
    return Unchecked(key) if value is None else value


def need(value: _T | None, key: str) -> _T:
    """A value that the calculation cannot go on without."""
    if value is None:
        raise Unchecked(key)
    return value


def attempt(place: Place, checks: Sequence[Check], make: Callable[[], Result | Iterable[Result]]) -> list[Result]:
    try:
        made = make()
        return [made] if isinstance(made, Result) else list(made)
    except Unchecked as reason:
        return [place.unchecked(check, reason) for check in checks]


def urgency(result: Result) -> tuple[int, float, float]:
    """Sorts the result that governs first."""
    size = -(math.inf if result.value is None else result.value) if result.check.low_is_bad else abs(result.value or 0)
    return list(Verdict).index(result.verdict), -round(result.utilisation, 9), -round(size, 9)


def governing(results: Iterable[Result]) -> Result:
    return min(results, key=urgency)


def governing_each(results: Iterable[Result], key: Callable[[Result], Hashable]) -> list[Result]:
    """One of all that share a key, in the order in which the keys first appear."""
    groups: dict[Hashable, list[Result]] = {}
    for result in results:
        groups.setdefault(key(result), []).append(result)
    return [governing(group) for group in groups.values()]


def overall(results: Iterable[Result]) -> Verdict:
    verdicts = {result.verdict for result in results}
    return next((v for v in (Verdict.NG, Verdict.NOT_CHECKED) if v in verdicts), Verdict.OK)
