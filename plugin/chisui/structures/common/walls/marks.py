"""The lines that both kinds of wall draw: covers, pressures, water levels and required extents."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from numpy.typing import ArrayLike

from chisui.deliver.marks.drawing import judged, role_outlines
from chisui.text.language import Say
from chisui_checks.common.retaining_walls.inputs import LoadCase
from chisui_checks.common.retaining_walls.site import Array, Site
from chisui_checks.result import Check, Result, governing
from chisui_checks.walls import clauses
from chisui_geometry.marks import Callout, Ink, Mark, Stroke
from chisui_geometry.section import Section

SCALE = 0.03
"""Metres of diagram a kPa."""


def line(layer: str, points: ArrayLike, ink: Ink, dashed: bool = False) -> Stroke:
    simple = shapely.LineString(np.asarray(points, dtype=float)).simplify(0.005)
    return Stroke(layer, tuple((x, z) for x, z in simple.coords), ink, dashed)


def stacked(x: float, side: int, z: Array, parts: list[tuple[Array, Ink]]) -> Iterator[Stroke]:
    width = np.zeros_like(z)
    for pressures, ink in parts:
        inner, width = width, width + SCALE * np.maximum(pressures, 0)
        if len(acting := np.flatnonzero(pressures > 0)):
            rows, first, last = slice(acting[0], acting[-1] + 1), acting[0], acting[-1]
            edge = np.column_stack([x + side * width[rows], z[rows]])
            yield line("LOAD", [(x + side * inner[first], z[first]), *edge, (x + side * inner[last], z[last])], ink)


def cover_lines(section: Section) -> Iterator[Stroke]:
    for role in ("apron", "crest_slab"):
        yield from role_outlines(section, role, Ink.NAVY)


def water_lines(case: LoadCase, left: float, right: float) -> Iterator[Stroke]:
    yield line("LOAD", [(left - 8, case.river), (left, case.river)], Ink.BLUE, dashed=True)
    yield line("LOAD", [(right, case.land), (right + 8, case.land)], Ink.BLUE, dashed=True)


def required_tip(
    results: Sequence[Result], check: Check, x: float, top: float, drawn: float, say: Say
) -> Iterator[Mark]:
    """Dashed beside the pile at x, whose tip is at the level `drawn`."""
    if not (found := [result for result in results if result.check is check]):
        return
    result = governing(found)
    phrase, lack = judged(check.title, result, say), (result.limit or 0) - (result.value or 0)
    tip = min(drawn - lack, top)
    if result.limit:
        yield line("CUTOFF", [(x + 0.4, top), (x + 0.4, tip), (x - 0.4, tip)], phrase.ink, dashed=True)
    yield Callout("CUTOFF", (x + 0.4, tip), (phrase,), below=True)


def required_apron(results: Sequence[Result], site: Site, face: float, toe: float, say: Say) -> Iterator[Mark]:
    if not (found := [result for result in results if result.check is clauses.APRON_LENGTH]):
        return
    result = governing(found)
    phrase, end, z = judged(result.check.title, result, say), face + (result.limit or 0), site.land_level(toe) + 0.4
    if result.limit:
        yield line("APRON", [(face, z), (end, z), (end, z - 0.8)], phrase.ink, dashed=True)
    yield Callout("APRON", (end, z), (phrase,))
