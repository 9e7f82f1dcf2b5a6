"""Evaluate a line of printed working."""

import math
import re

from chisui.deliver.documents.mathematics import Fenced, Fraction, Name, Power, Root, Symbol


def calculator(line):
    for sign, python in {"×": "*", "−": "-", "^": "**", "√": "sqrt", "π": "pi"}.items():
        line = line.replace(sign, python)
    names = {"sqrt": math.sqrt, "pi": math.pi, "ln": math.log, "log10": math.log10}
    names |= {
        "sin": lambda a: math.sin(math.radians(a)),
        "cos": lambda a: math.cos(math.radians(a)),
        "tan": lambda a: math.tan(math.radians(a)),
        "atan": lambda r: math.degrees(math.atan(r)),
    }
    return eval(re.sub(r"\|([^|]*)\|", r"abs(\1)", line), names)


def as_line(row):
    """Printed mathematics back on one line, bracketed only as the page shows it."""
    return "".join(map(_line, row))


def _line(node):
    match node:
        case Fraction(above, below):
            return f"(({as_line(above)})/({as_line(below)}))"
        case Power((Name("tan"),), _):
            return "atan"
        case Power(base, exponent):
            return f"{as_line(base)}^({as_line(exponent)})"
        case Root(inside):
            return f"√({as_line(inside)})"
        case Fenced(inside, fences):
            return f"{'abs' * (fences == '||')}({as_line(inside)})"
        case Symbol(letters, below, mark):
            return letters + below + mark
    return node.text.replace("log₁₀", "log10")


def read_aloud(line):
    """The value of such a line. A number with its power of ten is one number, and an angle needs no brackets."""
    line = re.sub(r"×10\^\((−?\d+)\)", r"e\1", line.replace("·", "×"))
    return calculator(re.sub(r"(sin|cos|tan)([\d.e−]+)°", r"\1(\2)", line))
