"""Arithmetic that writes itself down: one expression gives the value, the formula and the formula with its numbers."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import reduce

from chisui_geometry.message import Words

Meaning = tuple[str, Words]
"""The unit of a symbol, and what it stands for."""
_LONG = 32
_SUM, _PRODUCT, _POWER = range(3)
_OPERATORS = {
    " + ": (_SUM, False),
    " − ": (_SUM, True),
    " × ": (_PRODUCT, False),
    " / ": (_PRODUCT, True),
    "^": (_POWER, True),
}
"""How tightly each binds, and whether the order of its parts matters."""


def figure(value: float) -> str:
    """Five significant figures, with an exponent only where the plain number would be long."""
    rounded = float(f"{value:.5g}") + 0.0
    if abs(rounded) < 1e-12:
        return "0"
    if 1e-5 <= abs(rounded) < 1e8:
        return f"{rounded:.9f}".rstrip("0").rstrip(".")
    return f"{rounded:.5g}".replace("e+0", "e").replace("e-0", "e-").replace("e+", "e")


class Term:
    """A value, and the way to its text. The text is made only when it is printed, which most workings never are."""

    __slots__ = ("meaning", "parts", "sign", "value")

    def __init__(
        self, value: float, sign: str | None, parts: tuple["Term", ...] = (), meaning: Meaning = ("", "")
    ) -> None:
        """`sign` is an operator or a function of the parts. With no parts it is a symbol, or None for a number."""
        self.value, self.sign, self.parts, self.meaning = value, sign, parts, meaning

    @property
    def is_symbol(self) -> bool:
        return not self.parts and self.sign not in (None, "π")

    def leaves(self) -> Iterator["Term"]:
        """Its symbols, from left to right."""
        if self.is_symbol:
            yield self
        for part in self.parts:
            yield from part.leaves()

    @property
    def symbols(self) -> str:
        return self._text(numbers=False)

    @property
    def numbers(self) -> str:
        return self._text(numbers=True)

    def _text(self, numbers: bool, rank: int = _SUM) -> str:
        """The formula in symbols or with its numbers, bracketed if it binds less tightly than `rank`."""
        if not self.parts:
            if self.sign is not None and (not numbers or self.sign == "π"):
                return self.sign
            digits = figure(self.value)
            return f"(−{digits[1:]})" if digits.startswith("-") else digits
        if self.sign not in _OPERATORS:
            inner = ", ".join(part._text(numbers) for part in self.parts)
            return f"|{inner}|" if self.sign == "|" else f"{self.sign}({inner})"
        (own, ordered), (left, right) = _OPERATORS[self.sign], self.parts
        whole = f"{left._text(numbers, own + (own == _POWER))}{self.sign}{right._text(numbers, own + ordered)}"
        return whole if own >= rank else f"({whole})"

    def __add__(self, other: "Term | float") -> "Term":
        other = _term(other)
        return Term(self.value + other.value, " + ", (self, other))

    def __sub__(self, other: "Term | float") -> "Term":
        other = _term(other)
        return Term(self.value - other.value, " − ", (self, other))

    def __mul__(self, other: "Term | float") -> "Term":
        other = _term(other)
        return Term(self.value * other.value, " × ", (self, other))

    def __truediv__(self, other: "Term | float") -> "Term":
        other = _term(other)
        return Term(self.value / other.value, " / ", (self, other))

    def __pow__(self, other: "Term | float") -> "Term":
        other = _term(other)
        return Term(self.value**other.value, "^", (self, other))

    def __radd__(self, other: float) -> "Term":
        return _term(other) + self

    def __rsub__(self, other: float) -> "Term":
        return _term(other) - self

    def __rmul__(self, other: float) -> "Term":
        return _term(other) * self

    def __rtruediv__(self, other: float) -> "Term":
        return _term(other) / self

    def __abs__(self) -> "Term":
        return Term(abs(self.value), "|", (self,))


def var(symbol: str, value: float, unit: str = "", label: Words = "") -> Term:
    return Term(float(value), symbol, (), (unit, label))


def number(value: float) -> Term:
    """For a fraction such as 1/3, which is to be printed as one."""
    return Term(float(value), None)


class Legend:
    """The symbols of a file with their meanings, which the report prints under each formula (ここに).

    Call it with a symbol and its value. H1, H2 and so on have the meaning of H, unless they have their own.
    """

    def __init__(self, meanings: Mapping[str, Meaning]) -> None:
        self.meanings = meanings

    def __call__(self, symbol: str, value: float, label: Words = "") -> Term:
        unit, usual = self.meanings.get(symbol) or self.meanings[symbol.rstrip("0123456789")]
        return Term(float(value), symbol, (), (unit, label or usual))


def _term(value: Term | float) -> Term:
    return value if isinstance(value, Term) else Term(float(value), None)


def _function(name: str, function: Callable[..., float]) -> Callable[..., Term]:
    def apply(*arguments: Term | float) -> Term:
        terms = tuple(map(_term, arguments))
        return Term(function(*(t.value for t in terms)), name, terms)

    return apply


sqrt, ln, log10 = _function("√", math.sqrt), _function("ln", math.log), _function("log10", math.log10)
largest, least = _function("max", lambda *v: max(v)), _function("min", lambda *v: min(v))
tan = _function("tan", lambda degrees: math.tan(math.radians(degrees)))
sin = _function("sin", lambda degrees: math.sin(math.radians(degrees)))
cos = _function("cos", lambda degrees: math.cos(math.radians(degrees)))
atan = _function("atan", lambda ratio: math.degrees(math.atan(ratio)))
"""Angles are in degrees, as on a calculator."""
PI = Term(math.pi, "π")


def total(terms: Iterable[Term]) -> Term:
    """Joined in halves, so that a long sum nests no deeper than its logarithm."""
    items = list(terms)
    if len(items) > _LONG:
        return total(items[: len(items) // 2]) + total(items[len(items) // 2 :])
    return reduce(Term.__add__, items) if items else _term(0)


@dataclass(slots=True, unsafe_hash=True)
class Step:
    label: Words
    symbol: str
    value: float
    unit: str
    term: Term | None = field(default=None, compare=False, repr=False)
    """None for a value that is given or that an analysis gave. Its formula and numbers are then empty."""

    @property
    def formula(self) -> str:
        return self.term.symbols if self.term else ""

    @property
    def numbers(self) -> str:
        return self.term.numbers if self.term else ""


@dataclass
class Working:
    """The lines of one calculation."""

    steps: list[Step] = field(default_factory=list)

    def let(self, symbol: str, value: Term | float, unit: str = "", label: Words = "") -> Term:
        if isinstance(value, Term):
            self.steps.append(Step(label, symbol, value.value, unit, value))
        else:
            self.steps.append(Step(label, symbol, float(value), unit))
        return Term(self.steps[-1].value, symbol, (), (unit, label))

    def branch(self) -> "Working":
        return Working(list(self.steps))

    @property
    def value(self) -> float:
        return self.steps[-1].value
