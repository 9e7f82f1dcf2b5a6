"""Workings as formulas of a spreadsheet, from the terms that computed them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from chisui.deliver.documents.calculation import unit_text
from chisui.deliver.documents.exhibits import Cell, Grid
from chisui.text import wording
from chisui.text.language import Say
from chisui_checks.result import Result, Verdict
from chisui_checks.working import Step, Term
from chisui_geometry.message import Words, msg

Address = tuple[int, int]
"""Row and column, from 0."""
_VALUE = 5
_OPERATORS = {" + ": ("+", 0), " − ": ("-", 0), " × ": ("*", 1), " / ": ("/", 1), "^": ("^", 2)}
_FUNCTIONS = {
    "√": "SQRT({})", "ln": "LN({})", "log10": "LOG10({})", "max": "MAX({})", "min": "MIN({})", "|": "ABS({})",
    "sin": "SIN(RADIANS({}))", "cos": "COS(RADIANS({}))", "tan": "TAN(RADIANS({}))", "atan": "DEGREES(ATAN({}))",
}  # fmt: skip
_CAUTION = msg(
    "Shaded values may be changed, to see their effect on that one working. Analyses, other workings, and the choice "
    "of formula, place and case do not follow. For a verdict, check again."
)


@dataclass
class LiveSheet:
    grid: Grid
    formulas: dict[Address, str] = field(default_factory=dict)
    inputs: set[Address] = field(default_factory=set)


def spreadsheet_formula(term: Term, cells: Mapping[tuple[str | None, float], str], rank: int = 0) -> str:
    """`cells` has the address of each symbol and value."""
    if term.is_symbol:
        return cells[term.sign, term.value]
    if not term.parts:
        return "PI()" if term.sign else f"({term.value!r})" if term.value < 0 else repr(term.value).removesuffix(".0")
    if term.sign in _FUNCTIONS:
        return _FUNCTIONS[term.sign].format(",".join(spreadsheet_formula(part, cells) for part in term.parts))
    (sign, own), (left, right) = _OPERATORS[term.sign or ""], term.parts
    text = spreadsheet_formula(left, cells, own + (sign == "^")) + sign + spreadsheet_formula(right, cells, own + 1)
    return text if own >= rank else f"({text})"


class _Lines:
    def __init__(self, say: Say) -> None:
        self.say, self.rows = say, list[tuple[Cell, ...]]()
        self.names: tuple[str, ...] = ()
        self.formulas, self.used = dict[Address, str](), set[Address]()

    def add(self, label: Words, symbol: str, value: Cell, unit: str, formula: str = "", shown: str = "") -> str:
        """Gives the address of the value."""
        stored = None if isinstance(value, str) else value
        self.rows.append((*self.names, self.say(label), symbol, value, unit_text(unit, self.say), shown, stored))
        if formula:
            self.formulas[len(self.rows), _VALUE] = f"={formula}"
            self.used |= {(int(row) - 1, _VALUE) for row in re.findall(r"(?<![A-Z:])F(\d+)(?![\d:])", formula)}
        return f"F{len(self.rows) + 1}"

    def _step(self, step: Step, label: Words, cells: dict[tuple[str | None, float], str]) -> str:
        for leaf in step.term.leaves() if step.term else ():
            if (leaf.sign, leaf.value) not in cells:
                cells[leaf.sign, leaf.value] = self.add(leaf.meaning[1], leaf.sign or "", leaf.value, leaf.meaning[0])
        formula = spreadsheet_formula(step.term, cells) if step.term else cells.get((step.symbol, step.value), "")
        cells[step.symbol, step.value] = self.add(label, step.symbol, step.value, step.unit, formula, step.formula)
        return cells[step.symbol, step.value]

    def result(self, result: Result) -> None:
        self.names, cells, limit = wording.row(result, self.say)[:3], dict[tuple[str | None, float], str](), ""
        first, (*before, last) = len(self.rows) + 2, result.working
        for step in before:
            address = self._step(step, step.label, cells)
            if result.limit is not None and step.term and abs(step.value) == abs(result.limit):
                limit = "-" * (step.value != result.limit) + address
        value = self._step(last, last.label or result.check.title, cells)
        if result.limit is not None:
            limit = self.add(msg("Limit"), wording.SIGNS[result.relation], result.limit, last.unit, limit)
            self._verdict(result, value, limit, first)

    def _verdict(self, result: Result, value: str, limit: str, first: int) -> None:
        """Once any value differs it says neither OK nor NG, as the formula may no longer be the one that applies."""
        say, last = self.say, len(self.rows) + 1
        now, stored = f"F{first}:F{last}", f"I{first}:I{last}"
        excess = f"{value}-{limit}" if result.relation == "<=" else f"{limit}-{value}"
        passes, fails = (say(wording.VERDICTS[v]) + wording.star(result.provisional) for v in (Verdict.OK, Verdict.NG))
        holds, none = f"{excess}<=1E-9*MAX(1,ABS({limit}))", say(msg("no verdict"))
        trial = f'IF({holds},"{say(msg("trial: within the limit"))}","{say(msg("trial: past the limit"))}")'
        is_changed = f"SUMPRODUCT(1*(ABS({now}-{stored})>1E-7*ABS({stored})+1E-9))>0"
        signed = f'IF(SUMPRODUCT(1*({now}*{stored}<0))>0,"{none}",{trial})'
        judged = f'IF({is_changed},{signed},IF({holds},"{passes}","{fails}"))'
        formula = f'IF(COUNT({now})<{last - first + 1},"{none}",{judged})'
        remark = wording.waived(result, say) if result.waiver else ""
        self.add(msg("Verdict"), "", passes if result.verdict is Verdict.OK else fails, "", formula, remark)


def live_working(results: Sequence[Result], say: Say) -> LiveSheet:
    lines = _Lines(say)
    for result in results:
        if any(step.term for step in result.working):
            lines.result(result)
    header = (*wording.HEADINGS[:3], msg("Item"), msg("Symbol"), msg("Value"), msg("Unit"), msg("Formula"))
    grid = Grid(say(msg("Working")), [*map(say, header), say(msg("As checked"))], lines.rows, note=say(_CAUTION))
    return LiveSheet(grid, lines.formulas, lines.used - lines.formulas.keys())
