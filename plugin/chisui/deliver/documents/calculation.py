"""A working as it is printed: each formula in symbols and with its numbers, and under them a legend (ここに)."""

from collections.abc import Iterator, Sequence

from chisui.deliver.documents import mathematics
from chisui.deliver.documents.document import Equation, Known
from chisui.deliver.documents.mathematics import EQUALS, Row, broken, formula, number_text, width
from chisui.text import wording
from chisui.text.language import Say
from chisui_checks.result import Result
from chisui_checks.units import factor
from chisui_checks.working import Step, figure
from chisui_geometry.message import msg

_ROOM = 72.0
"""Of a line, in digits."""
_BESIDE = {"m/day": "cm/s", "m⁴/m": "cm⁴/m", "m³/m": "cm³/m", "m²/m": "mm²/m"}


def unit_text(unit: str, say: Say) -> str:
    return wording.trade_unit(unit).replace("day", say(msg("day")))


def _in_the_trade(value: float, unit: str) -> str:
    """Formulas take kN and m. Where engineers know a value in another unit, that stands beside it."""
    other = "N/mm²" if unit == "kPa" and abs(value) >= 5e4 else "cm³" if unit == "m³" and 0 < value < 0.1 else ""
    other = other or _BESIDE.get(unit, "")
    return f" ({number_text(value * (factor(unit, other) or 0))} {other})" if other else ""


def with_unit(value: float, unit: str, say: Say) -> str:
    return f"{number_text(value)} {unit_text(unit, say)}".strip().replace(" °", "°") + _in_the_trade(value, unit)


def _equations(step: Step, label: str, say: Say, is_result: bool) -> Iterator[Equation]:
    name = mathematics.symbol(step.symbol)
    room, unit = _ROOM - width(name), unit_text(step.unit, say) + _in_the_trade(step.value, step.unit) * (not is_result)
    parts: list[Row] = []
    if step.term is not None:
        for row in (formula(step.term, numbers, room - 3) for numbers in (False, True)):
            parts += [(EQUALS, *row)] if (EQUALS, *row) not in parts else []
    value = (EQUALS, *mathematics.number(step.value))
    lines: list[Row] = []
    for part in [*(part for part in parts if part != value), value]:
        if lines and width(lines[-1] + part) + (1.2 * len(unit) + 1) * (part is value) <= room:
            lines[-1] += part
        else:
            lines += broken(part, room)
    for i, line in enumerate(lines):
        indent = 0.0 if not i else width(name) + 3 * (line[0] != EQUALS)
        yield Equation("" if i else label, line if i else name + line, unit * (i == len(lines) - 1), indent)


def written_out(
    steps: Sequence[Step], title: str, printed: set[tuple[str, str]], say: Say, result: Result | None = None
) -> tuple[list[Equation], list[Known]]:
    """`printed` has the symbols and values that stand just above. They are not derived or explained again."""
    equations, legend = list[Equation](), list[Known]()
    values: dict[str | None, set[float]] = {}
    for leaf in (leaf for step in steps if step.term for leaf in step.term.leaves()):
        values.setdefault(leaf.sign, set()).add(leaf.value)

    def is_new(symbol: str, value: float) -> bool:
        known = (symbol, figure(value)) in printed
        printed.add((symbol, figure(value)))
        return not known

    for step in steps:
        is_last, label = step is steps[-1], say(step.label)
        is_limit = result is not None and step.value == result.limit
        if not is_new(step.symbol, step.value) and not is_last and not is_limit:
            continue
        if step.term is None and not is_last:
            legend.append(Known(mathematics.symbol(step.symbol), label, with_unit(step.value, step.unit, say)))
            continue
        equations += _equations(step, label or title * is_last, say, is_last and result is not None)
        for leaf in step.term.leaves() if step.term else ():
            assert leaf.sign is not None
            if (leaf.sign == step.symbol and step.term is not leaf) or is_new(leaf.sign, leaf.value):
                unit, meaning = leaf.meaning
                words = say(meaning) + f" ({step.symbol})" * (len(values[leaf.sign]) > 1)
                legend.append(Known(mathematics.symbol(leaf.sign), words, with_unit(leaf.value, unit, say)))
    return equations, list(dict.fromkeys(legend))
