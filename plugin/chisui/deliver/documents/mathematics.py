"""Terms as mathematics: fractions, powers, roots and subscripts, in lines that fit the page."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce

from chisui_checks.working import Term, figure

_SUM, _PRODUCT, _POWER = range(3)
_RANKS = {" + ": _SUM, " − ": _SUM, " × ": _PRODUCT, " / ": _PRODUCT, "^": _POWER}
_SYMBOL = re.compile(r"(tan|sin)?([ΔΣ]|α(?=E))?(EI|PI|WL|FC|np|[^′])(.*)")
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_ANGLES = ("sin", "cos", "tan")


@dataclass(frozen=True)
class Plain:
    """A number, a name or a bracket, set upright."""

    text: str


@dataclass(frozen=True)
class Name:
    """Of a function."""

    text: str


@dataclass(frozen=True)
class Operator:
    text: str


@dataclass(frozen=True)
class Symbol:
    letters: str
    below: str = ""
    mark: str = ""
    """A prime or a star."""


@dataclass(frozen=True)
class Fraction:
    above: "Row"
    below: "Row"


@dataclass(frozen=True)
class Power:
    base: "Row"
    exponent: "Row"


@dataclass(frozen=True)
class Root:
    inside: "Row"


@dataclass(frozen=True)
class Fenced:
    inside: "Row"
    fences: str = "()"


Node = Plain | Name | Operator | Symbol | Fraction | Power | Root | Fenced
Row = tuple[Node, ...]
EQUALS, _COMMA = Operator("="), Operator(",")


def symbol(name: str) -> Row:
    """σv0′ is σ with v0 below and a prime. A name may be a few symbols with signs between them, as G/W is."""
    if name.startswith("|"):
        return (Fenced(symbol(name.strip("|")), "||"),)
    row: list[Node] = []
    for part in filter(None, re.split(r"\s*([/·−])\s*", name)):
        if part in "/·−":
            row.append(Plain(part) if part == "/" else Operator(part))
        elif found := _SYMBOL.fullmatch(part):
            function, prefix, letter, rest = found.groups("")
            row += [Name(function)] if function else []
            row.append(Symbol(prefix + letter, re.sub("[′*]", "", rest), "".join(re.findall("[′*]", rest))))
    return tuple(row)


def _scientific(value: float) -> tuple[str, str]:
    """The digits, and the power of ten where the plain number would be long."""
    text = figure(value)
    if text == "0" or not math.isfinite(value) or 1e-3 <= abs(float(text)) < 1e6:
        return text.replace("-", "−"), ""
    digits, power = f"{value:.4e}".split("e")
    return digits.rstrip("0").rstrip(".").replace("-", "−"), str(int(power))


def number_text(value: float) -> str:
    digits, power = _scientific(value)
    return f"{digits}×10{power.translate(_RAISED)}" if power else digits


def number(value: float) -> Row:
    digits, power = _scientific(value)
    ten = Power((Plain("10"),), (Plain(power.replace("-", "−")),))
    return (Plain(digits), Plain("×"), ten) if power else (Plain(digits),)


def one_line(term: Term, numbers: bool) -> str:
    """For a cell of a table. It is meant for products with no power but a square."""
    return (term.numbers if numbers else term.symbols).replace("^2", "²").replace("(−1) × ", "−")


def width(row: Row) -> float:
    """In digits, roughly."""
    return sum(map(_width, row))


def _width(node: Node) -> float:
    match node:
        case Plain(text):
            return len(text) - 0.45 * text.count(".") + 0.6 * (text in "×−" or text.startswith("−"))
        case Name(text):
            return len(text) + 1.0
        case Operator(text):
            return 1.5 if text in "·," else 2.7
        case Symbol(letters, below, mark):
            return 1.5 * len(letters) + 0.8 * max(len(below), len(mark))
        case Fraction(above, below):
            return max(width(above), width(below)) + 0.6
        case Power(base, exponent):
            return width(base) + 0.75 * width(exponent)
    return width(node.inside) + 2.2


@dataclass(frozen=True)
class _Setter:
    """What is wider than `room` is written on the line, where it can be broken."""

    numbers: bool
    room: float
    stacks: bool = True
    """False inside a fraction, where another would be too small to read."""

    def row(self, term: Term, rank: int = _SUM, leads: bool = True) -> Row:
        """Bracketed if it binds less tightly than `rank`. A negative number needs no brackets where it `leads`."""
        if not term.parts:
            return self._leaf(term, rank, leads)
        if term.sign not in _RANKS:
            made = self._function(term)
            return self._fenced(made) if rank > _POWER and term.sign != "|" else made
        (left, right), own = term.parts, _RANKS[term.sign]
        if term.sign == "^":
            exponent = _Setter(self.numbers, 0).row(right)
            power = (Power(self.row(left, _POWER + 1), exponent),)
            return self._fenced(power) if rank > _POWER else power
        if term.sign == " / " and self.stacks and width(made := self._fraction(term)) <= self.room:
            return self._fenced(made) if rank > _POWER else made
        sign = "·" if term.sign == " × " and not self.numbers and not _starts_with_number(right) else term.sign.strip()
        after = self.row(right, own + (term.sign in (" − ", " / ")), leads=False)
        made = (
            *self.row(left, own, leads or own < rank),
            Plain(sign) if not self.room or sign == "/" else Operator(sign),
            *after,
        )
        return made if own >= rank else self._fenced(made)

    def _fraction(self, term: Term) -> Row:
        inner = _Setter(self.numbers, self.room, stacks=False)
        above, below = (inner.row(reduce(Term.__mul__, factors)) for factors in _factors(term))
        return (Fraction(above, below),)

    def _leaf(self, term: Term, rank: int, leads: bool) -> Row:
        if term.sign is not None and (term.sign == "π" or not self.numbers):
            made = symbol(term.sign)
            return self._fenced(made) if len(made) > 1 and rank >= _POWER else made
        made = number(term.value)
        is_signed = figure(term.value).startswith("-") and (rank > _PRODUCT or not leads)
        return self._fenced(made) if is_signed or (len(made) > 1 and rank >= _POWER) else made

    def _function(self, term: Term) -> Row:
        inner: Row = ()
        for part in term.parts:
            inner += (_COMMA, *self.row(part)) if inner else self.row(part)
        if term.sign == "|":
            return self._fenced(inner, "||")
        if term.sign == "√" and width(inner) <= self.room:
            return (Root(inner),)
        if term.sign in _ANGLES and not term.parts[0].parts and term.parts[0].value >= 0:
            return (Name(term.sign), *inner, *([Plain("°")] if isinstance(inner[0], Plain) else []))
        names: dict[str | None, Node] = {"atan": Power((Name("tan"),), (Plain("−1"),)), "log10": Name("log₁₀")}
        return (names.get(term.sign) or Name(term.sign or ""), *self._fenced(inner))

    def _fenced(self, row: Row, fences: str = "()") -> Row:
        return (
            (Fenced(row, fences),)
            if width(row) <= self.room - 14 or not self.room
            else (Plain(fences[0]), *row, Plain(fences[1]))
        )


def _factors(term: Term) -> tuple[list[Term], list[Term]]:
    """What a chain of products and quotients multiplies by, and what it divides by."""
    if term.sign not in (" × ", " / ") or not term.parts:
        return [term], []
    (above, below), (more, less) = map(_factors, term.parts)
    return (above + more, below + less) if term.sign == " × " else (above + less, below + more)


def _starts_with_number(term: Term) -> bool:
    return _starts_with_number(term.parts[0]) if term.sign in (" × ", "^") else term.sign is None


def formula(term: Term, numbers: bool, room: float) -> Row:
    return _Setter(numbers, room).row(term)


def broken(row: Row, room: float) -> Iterator[Row]:
    """Into lines, before a plus or a minus where one is near the end."""
    while width(row) > room:
        fitting = [i for i in range(2, len(row)) if width(row[:i]) <= room]
        signs = [i for i in fitting if (isinstance(row[i], Operator) and row[i] != _COMMA) or row[i - 1] == _COMMA]
        sums = [i for i in signs if row[i] in (Operator("+"), Operator("−")) and width(row[:i]) > room / 2]
        if not signs:
            break
        yield row[: (end := (sums or signs)[-1])]
        row = row[end:]
    yield row
