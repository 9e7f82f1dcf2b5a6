"""The marks of a concrete wall on its drawing."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from chisui.deliver.marks.drawing import outline, role_outlines
from chisui.structures.common.slips import slip_marks
from chisui.structures.common.walls.marks import (
    SCALE,
    cover_lines,
    line,
    required_apron,
    required_tip,
    stacked,
    water_lines,
)
from chisui.text.language import Say
from chisui.workflows.structure import Box
from chisui_checks.common.retaining_walls.loads import Loaded
from chisui_checks.result import Unchecked
from chisui_checks.walls.retaining import clauses
from chisui_checks.walls.retaining.check import Study
from chisui_geometry.marks import Ink, Mark, Stroke


def box(study: Study) -> Box:
    left, base, right, crest = study.shape.outline.bounds
    return left, base - max((depth for _, depth in study.shape.cutoffs), default=0), right, crest


def places(study: Study) -> dict[str, Box]:
    return dict.fromkeys((result.at for result in study.results if result.at), box(study))


def structure_lines(study: Study) -> Iterator[Stroke]:
    shape = study.shape
    yield from cover_lines(study.site.section)
    yield from outline("SECTION", shape.outline, Ink.NAVY)
    for x, depth in (*shape.cutoffs, *shape.piles):
        yield line("SECTION", [(x, shape.base), (x, shape.base - depth)], Ink.NAVY)


def load_lines(loaded: Loaded) -> Iterator[Stroke]:
    (left, right), base = loaded.shape.ends, loaded.shape.base
    yield from water_lines(loaded.case, left, right)
    with suppress(Unchecked):
        water, active = loaded.pushes(loaded.heel, base).values()
        yield from stacked(loaded.heel, -loaded.towards, loaded.z, [(water, Ink.BLUE), (active, Ink.OLIVE)])
        uplift = np.column_stack([loaded.x, base - SCALE * loaded.uplift])
        yield line("LOAD", [(left, base), *uplift, (right, base)], Ink.BLUE)
    if loaded.case.river > loaded.case.land + 0.01:
        yield line("SEEPAGE", loaded.path[:, :2], Ink.PURPLE, dashed=True)


def marks(study: Study, say: Say) -> list[Mark]:
    """With the loads of the case in which the river stands highest."""
    shape, (left, bottom, right, _) = study.shape, box(study)
    highest = max(study.loaded, key=lambda loaded: loaded.case.river - loaded.case.land, default=None)
    deepest, _ = max(shape.cutoffs, key=lambda cutoff: cutoff[1], default=(left, 0))
    return [
        *role_outlines(study.site.section, "soils", Ink.BROWN),
        *structure_lines(study),
        *(load_lines(highest) if highest else ()),
        *required_tip(study.results, clauses.CUTOFF, deepest, shape.base, bottom, say),
        *required_apron(study.results, study.site, shape.stem.land, right, say),
        *slip_marks(study.slips, say),
    ]
