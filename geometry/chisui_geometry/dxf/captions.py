"""The stations that are written on a sheet, and which section each text belongs to."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from chisui_geometry.dxf.datum import mentions_datum
from chisui_geometry.dxf.sheet import Label, Points, Sheet
from chisui_geometry.request import fold, matches
from chisui_geometry.stations import form_of, station_of

REACH = 0.6
"""A station or a DL text lies within this share of a section's width from it."""
SIDES = {"above": (1, 1), "below": (1, -1), "left": (0, -1), "right": (0, 1)}
"""The axis, and the direction along it."""
Owners = dict[int, list[Label]]
"""Texts by the index of their section."""
_LIKE = re.compile(r"no\.?\s*\d|\d+(\.\d+)?\s*k(?![a-z])|\+\s*\d")
_LEVELS = re.compile(r"(?i)\s+[gfＧＦ]\.?[hＨ]\.?\s*[=＝].*")
_PLUS = re.compile(r"[+-]\s*\d{1,3}(\.\d+)?m?")


def captions(sheet: Sheet, layers: Sequence[str] = ("*",)) -> list[Label]:
    """The texts that are stations, or that start like one and cannot be read. No.12 and +50 beside it are one."""
    shown = [t for t in sheet.labels if not t.item.hidden and any(matches(t.item.layer, p) for p in layers)]
    found = [replace(label, text=text) for label in shown if (text := _station_line(label.text))]
    pluses = [label for label in shown if _PLUS.fullmatch(fold(label.text))]
    joined, taken, places = [], set(), np.array([plus.at for plus in pluses]).reshape(-1, 2)
    for label in found:
        near = np.flatnonzero(np.abs(places - label.at).max(axis=1) < 20 * label.height)
        beside = (pluses[i] for i in near if pluses[i].item is not label.item and _follows(label, pluses[i]))
        plus = next((each for each in beside if not _is_value(each, shown)), None)
        if plus is not None and station_of(label.text + plus.text) is not None:
            alike = plus.item.layer == label.item.layer and abs(plus.height / label.height - 1) < 0.3
            label = replace(label, text=label.text + ("" if alike else " ? ") + plus.text)
            taken.add(id(plus.item))
        joined.append(label)
    joined = [t for t in joined if id(t.item) not in taken and not re.fullmatch(r"[+-]\d+\.\d\d+m?", fold(t.text))]
    forms = [form_of(label.text) for label in joined]
    curves = forms.count("metres") < sum(form not in (None, "metres") for form in forms)  # SP.1 is mid-curve there
    return [label for label, form in zip(joined, forms, strict=True) if not (curves and form == "metres")]


def _station_line(text: str) -> str:
    lines = [_LEVELS.sub("", line).strip() for line in text.split("\n")][:8]
    for line, after in zip(lines, [*lines[1:], ""], strict=True):
        whole = line + after if _PLUS.fullmatch(fold(after)) else line
        if station_of(whole) is not None or _LIKE.match(fold(line)):
            return whole
    return ""


def _follows(label: Label, plus: Label) -> bool:
    """To its right on the same line, or just under it."""
    (left, bottom), (right, top), h = label.corners.min(axis=0), label.corners.max(axis=0), label.height
    x, y = plus.corners.min(axis=0)
    return bool(
        (left < x < right + 2 * h and bottom - h < y < top) or (left - 2 * h < x < right and 0 < bottom - y < 2.5 * h)
    )


def _is_value(number: Label, labels: Sequence[Label]) -> bool:
    """It follows a text such as GH= on its line."""
    (x, y), h = number.corners.min(axis=0), number.height
    names = (label.corners for label in labels if label.text.endswith(("=", "＝")))
    return any(abs(corners[:, 1].min() - y) < h / 2 and -2 * h < x - corners[:, 0].max() < 4 * h for corners in names)


def lookalikes(sheet: Sheet, boxes: Points, stations: Sequence[Label]) -> list[Label]:
    """Other texts outside the sections, of the layer and size of most stations. EC.1 may stand for one."""
    styles = Counter((label.item.layer, f"{label.height:.2g}") for label in stations).most_common(1)
    taken = {id(label.item) for label in stations}
    return [
        label
        for label in sheet.labels
        if styles and (label.item.layer, f"{label.height:.2g}") == styles[0][0] and id(label.item) not in taken
        if not label.item.hidden and not mentions_datum(label) and not re.match(r"[-+\d]|.*=", fold(label.text))
        if gaps_to(boxes, label.corners.mean(axis=0)).any(axis=1).all()
    ]


def gaps_to(boxes: Points, at: Points) -> Points:
    """From a point to each box, across and up."""
    return np.asarray(np.maximum(np.maximum(boxes[:, :2] - at, at - boxes[:, 2:]), 0))


def on_side(boxes: Points, labels: Sequence[Label], side: str, lean: int) -> Owners:
    """Each text goes to the nearest section that it lies in, or on this side of.

    One above or below may stand out to the left where `lean` is −1, and to the right where it is 1.
    """
    (axis, sign), widths, owners = SIDES[side], boxes[:, 2] - boxes[:, 0], Owners()
    for label in labels:
        gaps = gaps_to(boxes, at := label.corners.mean(axis=0))
        beyond = at[axis] >= boxes[:, axis] if sign > 0 else at[axis] <= boxes[:, axis + 2]
        beyond &= not axis or (at[0] <= boxes[:, 2] if lean < 0 else at[0] >= boxes[:, 0])
        distance = np.where(beyond & (gaps[:, 1 - axis] <= 0.25 * widths * axis), np.hypot(*gaps.T), np.inf)
        if distance[index := int(distance.argmin())] < REACH * widths[index]:
            owners.setdefault(index, []).append(label)
    return owners


def likeliest(boxes: Points, owners: Owners) -> Owners:
    """The largest texts, since a borehole is often No.1 too. Of those, one far beyond the usual place is another's."""

    def distance(index: int, label: Label) -> float:
        return float(np.hypot(*gaps_to(boxes[[index]], label.corners.mean(axis=0))[0]))

    large = {i: [t for t in own if t.height > 0.95 * max(other.height for other in own)] for i, own in owners.items()}
    usual = np.median([min(distance(i, label) for label in own) for i, own in large.items()] or [0.0])
    return {i: [t for t in own if distance(i, t) < 2 * usual + 5 * t.height] or own for i, own in large.items()}


def vote(choices: Sequence[Owners], clear: Callable[[list[Label]], bool]) -> Owners | None:
    """The choice that serves most sections, or None where another that differs serves as many.

    A text between two sections may well be nearer to the wrong one, so distance decides nothing.
    """
    counts = [sum(map(clear, owners.values())) for owners in choices]
    best, *rivals = (owners for owners, count in zip(choices, counts, strict=True) if count == max(counts))

    def pairs(owners: Owners) -> set[tuple[int, int]]:
        return {(index, id(own[0].item)) for index, own in owners.items() if clear(own)}

    return best if all(pairs(rival) == pairs(best) for rival in rivals) else None


def rival_layer(boxes: Points, owners: Owners, labels: Sequence[Label]) -> str | None:
    """Another layer, whose unused stations would name most of the sections otherwise."""
    used = [label for own in owners.values() for label in own]
    stations, layers = {station_of(label.text) for label in used}, {label.item.layer for label in used}
    spare = [t for t, alike in unclaimed(boxes, owners, labels) if alike and station_of(t.text) not in stations]
    for layer in sorted({label.item.layer for label in spare} - layers):
        own = [label for label in spare if label.item.layer == layer]
        if max(len(on_side(boxes, own, side, -1)) for side in SIDES) > len(boxes) / 2:
            return layer
    return None


def unclaimed(boxes: Points, owners: Owners, labels: Sequence[Label]) -> Iterator[tuple[Label, bool]]:
    """Stations that name no section, each with whether it has the layer or the size of those that do."""
    used = [label for own in owners.values() for label in own]
    taken, layers = {id(label.item) for label in used}, {label.item.layer for label in used}
    height = float(np.median([label.height for label in used] or [0.0]))
    for label in labels:
        inside = not gaps_to(boxes, label.corners.mean(axis=0)).any(axis=1).all()
        if id(label.item) not in taken and not inside and station_of(label.text) is not None:
            yield label, label.item.layer in layers or abs(label.height - height) < 0.1 * height
