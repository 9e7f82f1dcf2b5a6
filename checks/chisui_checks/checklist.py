"""The one declaration of each check. The report, the design search and the manual's table are all made from it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, Flag, auto

from chisui_checks.result import Check, Result
from chisui_geometry.message import Message, msg

NO_RELIEF = msg("The design does not size this. See its working in the report of chisui check.")


class InDesign(Flag):
    """How `chisui design` treats a check. Unless it is FIXED, a proposal must pass it."""

    SIZED = 0
    FIXED = auto()
    """No size that the design chooses can change it."""
    TIGHT = auto()
    """It stands at its limit by design, and so says nothing of the margin."""
    GUARDED = auto()
    """It belongs to a part that is not sized. A design must not break it, and does not try to mend it."""
    MONOTONE = auto()
    """Where it fails, it also fails for every design that is weaker in all its sizes."""
    ESSENTIAL = auto()
    """Without it anything would pass, so a job that lacks its inputs gets no design."""


@dataclass(frozen=True)
class Declaration:
    check: Check
    value: str
    """For the manual: what is computed."""
    limit: str | None
    """For the manual: what that is held against. None for a value that is never judged."""
    analysis: Enum | None
    """The analysis that gives it. Where that cannot be run, the check is reported as not checked."""
    design: InDesign
    scale: float | None
    """Where the limit is zero or an elevation: the shortfall that a design counts as 100%."""
    relief: Message
    """What to change where no design passes it."""


@dataclass
class Checklist:
    """Checks in the order of the report."""

    declarations: dict[Check, Declaration] = field(default_factory=dict)

    def judged(
        self,
        check: Check,
        *,
        value: str,
        limit: str,
        analysis: Enum | None = None,
        design: InDesign = InDesign.SIZED,
        scale: float | None = None,
        relief: Message = NO_RELIEF,
    ) -> Check:
        """Declare a value that is held against a limit."""
        self.declarations[check] = Declaration(check, value, limit, analysis, design, scale, relief)
        return check

    def info(self, check: Check, *, value: str = "") -> Check:
        """Declare a value that has no limit."""
        self.declarations[check] = Declaration(check, value, None, None, InDesign.FIXED, None, NO_RELIEF)
        return check

    def __add__(self, other: "Checklist") -> "Checklist":
        return Checklist(self.declarations | other.declarations)

    def of(self, *analyses: Enum) -> tuple[Check, ...]:
        return tuple(check for check, declared in self.declarations.items() if declared.analysis in analyses)

    def marked(self, flag: InDesign) -> tuple[Check, ...]:
        return tuple(check for check, declared in self.declarations.items() if flag in declared.design)

    def in_order(self, results: Iterable[Result]) -> list[Result]:
        """Raises KeyError for a check that was not declared, so none can be left out of a design or the manual."""
        places = {check: number for number, check in enumerate(self.declarations)}
        return sorted(results, key=lambda result: places[result.check])
