"""Evaluate a line of printed working."""

import math
import re


def calculator(line):
    for sign, python in {"×": "*", "−": "-", "^": "**", "√": "sqrt", "π": "pi"}.items():
        line = line.replace(sign, python)
    names = {"sqrt": math.sqrt, "pi": math.pi, "ln": math.log, "log10": math.log10}
    names |= {
        "sin": lambda a: math.sin(math.radians(a)),
        "tan": lambda a: math.tan(math.radians(a)),
        "atan": lambda r: math.degrees(math.atan(r)),
    }
    return eval(re.sub(r"\|([^|]*)\|", r"abs(\1)", line), names)
