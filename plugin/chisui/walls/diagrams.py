"""A wall's outline, and its pressures and seepage path in one case, as lines in the section."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import shapely
from numpy.typing import ArrayLike

from chisui.annotate.drawing import outline, role_outlines
from chisui_checks.result import Unchecked
from chisui_checks.walls import double, retaining
from chisui_checks.walls.cell import Cell
from chisui_checks.walls.site import Array
from chisui_checks.walls.stem import Loaded
from chisui_geometry.marks import Ink, Stroke

Study = double.Study | retaining.Study
SCALE = 0.03
"""Metres of diagram a kPa."""


def line(layer: str, points: ArrayLike, ink: Ink, dashed: bool = False) -> Stroke:
    simple = shapely.LineString(np.asarray(points, dtype=float)).simplify(0.005)
    return Stroke(layer, tuple((x, z) for x, z in simple.coords), ink, dashed)


def structure_lines(study: Study) -> Iterator[Stroke]:
    for role in ("apron", "crest_slab"):
        yield from role_outlines(study.site.section, role, Ink.NAVY)
    if isinstance(study, double.Study):
        pair = study.pair
        for x, top, tip in zip(pair.x, pair.tops, pair.tips, strict=True):
            yield line("SECTION", [(x, top), (x, tip)], Ink.NAVY)
        yield from (line("SECTION", [(pair.x[0], z), (pair.x[1], z)], Ink.NAVY) for z in pair.ties)
    else:
        shape = study.shape
        yield from outline("SECTION", shape.outline, Ink.NAVY)
        for x, depth in (*shape.cutoffs, *shape.piles):
            yield line("SECTION", [(x, shape.base), (x, shape.base - depth)], Ink.NAVY)


def _stacked(x: float, side: int, z: Array, parts: list[tuple[Array, Ink]]) -> Iterator[Stroke]:
    width = np.zeros_like(z)
    for pressures, ink in parts:
        inner, width = width, width + SCALE * np.maximum(pressures, 0)
        if len(acting := np.flatnonzero(pressures > 0)):
            rows, first, last = slice(acting[0], acting[-1] + 1), acting[0], acting[-1]
            edge = np.column_stack([x + side * width[rows], z[rows]])
            yield line("LOAD", [(x + side * inner[first], z[first]), *edge, (x + side * inner[last], z[last])], ink)


def load_lines(state: Cell | Loaded) -> Iterator[Stroke]:
    case = state.case
    left, right = state.pair.x if isinstance(state, Cell) else state.shape.ends
    for level, start, end in ((case.river, left - 8, left), (case.land, right, right + 8)):
        yield line("LOAD", [(start, level), (end, level)], Ink.BLUE, dashed=True)
    with suppress(Unchecked):
        if isinstance(state, Cell):
            yield from _stacked(left, -1, state.z, [(state.water, Ink.BLUE), (state.active, Ink.OLIVE)])
            yield from _stacked(right, 1, state.z, [(state.passive / 4, Ink.TEAL)])
        else:
            x, base = state.shape.ends[state.towards < 0], state.shape.base
            pushes = state.pushes(x, base).values()
            yield from _stacked(x, -state.towards, state.z, list(zip(pushes, (Ink.BLUE, Ink.OLIVE), strict=True)))
            yield line(
                "LOAD",
                [(left, base), *np.column_stack([state.x, base - SCALE * state.uplift]), (right, base)],
                Ink.BLUE,
            )
    if case.river > case.land + 0.01:
        path = shapely.LineString(state.path() if isinstance(state, Cell) else state.path[:, :2])
        yield line(
            "SEEPAGE",
            path.coords if isinstance(state, Loaded) else path.offset_curve(-0.2, join_style="mitre").coords,
            Ink.PURPLE,
            dashed=True,
        )


def states(study: Study) -> list[Cell | Loaded]:
    return [*study.cells.values()] if isinstance(study, double.Study) else [*study.loaded]
