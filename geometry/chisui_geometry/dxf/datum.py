"""Elevations from the DL text of a view."""

import re
from dataclasses import dataclass, field

import numpy as np

from chisui_geometry.dxf.sheet import Label, Sheet
from chisui_geometry.dxf.units import Bounds
from chisui_geometry.message import InputError, Message, msg
from chisui_geometry.request import fold

NO_DATUM = msg("No DL text was found, so drawing y = 0 is elevation 0.")
_MENTION = re.compile(r"(?<![a-z])d\.?\s*l(?![a-z]).*\d", re.S)
_CAPTION = re.compile(r"(?:基準[線高面]?|el|[▽▼(:])*d\.?l")
_SYSTEM = r"(?:t\.?p\.?|e\.?l\.?)?"
_DL = re.compile(rf"{_CAPTION.pattern}\.?[=:]?{_SYSTEM}([-+±]?)(\d{{1,4}}\.\d+|\d{{1,3}})[m()]*{_SYSTEM}\)?")


@dataclass(frozen=True)
class DatumLine:
    text: str
    elevation: float
    y: float
    left: float
    right: float
    label: Label = field(compare=False)


def _bare(label: Label) -> str:
    return re.sub(r"\s", "", fold(label.text)).replace("ー", "-").replace("標高", "el")


def _elevation(label: Label) -> float | None:
    found = _DL.fullmatch(_bare(label))
    return float(found[2]) * (-1 if found[1] == "-" else 1) if found else None


def mentions_datum(label: Label) -> bool:
    return not label.item.hidden and bool(_MENTION.search(fold(label.text)))


def datum_lines(sheet: Sheet) -> tuple[list[DatumLine], list[Label]]:
    """The DL texts that stand on a horizontal line, and those that stand on none or cannot be read."""
    found, loose = [], []
    for label in sheet.labels:
        if not mentions_datum(label):
            continue
        x0, y, x1, _ = sheet.level_lines.T
        (left, bottom), (right, _) = label.corners.min(axis=0), label.corners.max(axis=0)
        reach = 2 * label.height
        beside = (np.minimum(x0, x1) < right + reach) & (np.maximum(x0, x1) > left - reach)
        near = np.flatnonzero(beside & (bottom - y > -0.8 * label.height) & (bottom - y < reach))
        if len(near) and (elevation := _elevation(label)) is not None:
            i = near[np.argmin(np.abs(bottom - y[near]))]
            found.append(DatumLine(label.text, elevation, float(y[i]), min(x0[i], x1[i]), max(x0[i], x1[i]), label))
        else:
            loose.append(label)
    return found, loose


def _unreadable(label: Label) -> InputError:
    problem = msg('The text "{text}" gives no level on a horizontal line. Set source.datum.', text=label.text)
    return InputError(problem, "source.datum")


def find_datum(sheet: Sheet, view: Bounds, metres_per_y: float) -> tuple[tuple[float, float], Message]:
    """A drawing y with its elevation, and the reason. Other views have DL lines of their own, so take the nearest."""
    lines, loose = datum_lines(sheet)
    if not lines and loose:
        raise _unreadable(loose[0])
    if not lines:
        return (0.0, 0.0), NO_DATUM

    def distance(line: DatumLine) -> float:
        aside = max(line.left - view[2], view[0] - line.right, 0)
        above = max(line.y - view[3], 0)  # a DL line above the view belongs to the view above it, as a rule
        return 3 * (aside + above) + max(view[1] - line.y, 0)

    best = min(lines, key=distance)
    for label in (label for label in loose if _CAPTION.match(_bare(label))):
        # One that is nearer may be the view's own, unless it is a spot level that bears the best one out.
        (x, y), level = label.at, _elevation(label)
        expected = best.elevation + (y - best.y) * metres_per_y
        agrees = level is not None and abs(level - expected) < 3 * label.height * metres_per_y
        if not agrees and distance(DatumLine(label.text, expected, y, x, x, label)) < distance(best):
            raise _unreadable(label)
    for other in lines:
        differs = abs(other.elevation - best.elevation - (other.y - best.y) * metres_per_y) > 0.01
        if differs and distance(other) <= 1.5 * distance(best):
            problem = msg(
                '"{a}" at y = {ya:.6g} and "{b}" at y = {yb:.6g} give different elevations. Set source.datum, '
                "or source.vertical_exaggeration if both belong to this view.",
                a=best.text,
                ya=best.y,
                b=other.text,
                yb=other.y,
            )
            raise InputError(problem, "source.datum")
    return (best.y, best.elevation), msg('Elevations follow "{text}" at drawing y = {y:.8g}.', text=best.text, y=best.y)
