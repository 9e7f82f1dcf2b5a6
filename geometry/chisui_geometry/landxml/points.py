"""The coordinates of a LandXML file, written out or named."""

import math
from xml.etree.ElementTree import Element

from chisui_geometry.alignment import Point
from chisui_geometry.message import InputError, Message, msg

_MOST_REFERENCES = 50
"""From one named point to the next."""


def read_numbers(text: str, *counts: int) -> list[float]:
    try:
        values = list(map(float, text.split()))
    except ValueError:
        values = []
    if not values or (counts and len(values) not in counts) or "_" in text or not math.isfinite(sum(values)):
        problem = msg('"{text}" is not the number or numbers expected here. Export it again.', text=text.strip()[:60])
        raise InputError(problem)
    return values


class Points:
    """Coordinates that stand in an element, or in the CgPoint that its pntRef names."""

    def __init__(self, records: Element, metres: float) -> None:
        self.metres = metres
        self._named: dict[str, Element | None] = {}
        for point in records.iter("CgPoint"):
            if (name := point.get("name")) is None:
                continue
            earlier = self._named.setdefault(name, point)
            if earlier is None or not (text := (point.text or "").split()):
                continue
            self._named[name] = point if (earlier.text or "").split() in ([], text) else None

    def text(self, element: Element) -> str:
        for _ in range(_MOST_REFERENCES):
            if (text := (element.text or "").strip()) or (name := element.get("pntRef")) is None:
                return text
            if (target := self._named.get(name)) is None:
                break
            element = target
        raise InputError(unknown_point(element.get("pntRef", "")))

    def plan(self, parent: Element, tag: str) -> Point:
        if len(found := parent.findall(tag)) != 1:
            raise InputError(lacking(f"<{tag}>"))
        north, east, *_ = read_numbers(self.text(found[0]), 2, 3)
        return east * self.metres, north * self.metres

    def length(self, element: Element, attribute: str) -> float | None:
        text = element.get(attribute, "").strip()
        return read_numbers(text, 1)[0] * self.metres if text else None


def unknown_point(name: object) -> Message:
    return msg('The point "{name}" is not defined, or is defined twice. Export it again.', name=str(name)[:40])


def lacking(what: str) -> Message:
    return msg("{what} is missing or not valid. Export it again.", what=what)
