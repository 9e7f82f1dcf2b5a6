"""A Jw_cad export: R12 in cp932, numbered layers, loose lines, circles and texts in paper millimetres."""

import zlib
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from .marks import Ends, Line, Mark, Point, Role, Text, explode
from .pen import Pen, Target
from .view import View

LAYERS: dict[Role, int] = {
    "frame": 0, "title": 0, "table": 0, "centre": 1, "datum": 1, "water": 1, "ground": 2, "old": 2, "strata": 2,
    "concrete": 3, "bedding": 3, "pile": 3, "hidden": 3, "fitting": 4, "fill": 4, "extra": 4, "slope": 5, "hatch": 5,
    "boring": 7, "dimension": 10, "text": 10,
}  # fmt: skip
FULL_WIDTH = {code: code + 0xFEE0 for code in range(0x21, 0x7F) if chr(code) not in "-~"}


class JwcadPen(Pen):
    version = "R12"

    def __init__(self, ends: Ends = "dot") -> None:
        self.ends = ends

    def layer(self, role: Role) -> str:
        return f"_0-{LAYERS[role]:x}_"

    def annotate(self, marks: Sequence[Mark]) -> None:
        self._put(marks, (0, 0))

    def put_view(self, view: View, origin: Point) -> None:
        self._put(view.marks, origin)

    def _put(self, marks: Sequence[Mark], origin: Point) -> None:
        to = Target(self.doc.modelspace(), origin)
        for mark in marks:
            for part in explode(mark, self.ends):
                match part:
                    case Line(role, points, closed):
                        for ends in pairwise([*points, points[0]] if closed else points):
                            self.put_plain(Line(role, ends), to)
                    case Text():
                        typed = _typed(part)
                        self.put_plain(replace(typed, at=typed.corners()[0], align="left"), to)
                    case _:
                        self.put_plain(part, to)


def _typed(text: Text) -> Text:
    """Dimension figures get thousands separators; about one short text in three is typed full width."""
    if text.role == "dimension":
        return replace(text, text=f"{int(text.text):,}")
    if text.role != "boring" and len(text.text) <= 10 and zlib.crc32(text.text.encode()) % 3 == 0:
        return replace(text, text=text.text.translate(FULL_WIDTH))
    return text
