"""The marks of a double wall on its drawing."""

from collections.abc import Iterator
from contextlib import suppress

import shapely

from chisui.deliver.marks.drawing import role_outlines
from chisui.structures.common.slips import slip_marks
from chisui.structures.common.walls.marks import (
    cover_lines,
    line,
    required_apron,
    required_tip,
    stacked,
    water_lines,
)
from chisui.text.language import Say
from chisui.workflows.structure import Box
from chisui_checks.result import Unchecked
from chisui_checks.walls.double import clauses
from chisui_checks.walls.double.cell import Cell
from chisui_checks.walls.double.check import Study
from chisui_geometry.marks import Ink, Mark, Stroke


def box(study: Study) -> Box:
    return study.pair.x.river, min(study.pair.tips), study.pair.x.land, max(study.pair.tops)


def places(study: Study) -> dict[str, Box]:
    return dict.fromkeys((result.at for result in study.results if result.at), box(study))


def structure_lines(study: Study) -> Iterator[Stroke]:
    pair = study.pair
    yield from cover_lines(study.site.section)
    for x, top, tip in zip(pair.x, pair.tops, pair.tips, strict=True):
        yield line("SECTION", [(x, top), (x, tip)], Ink.NAVY)
    for z in pair.ties:
        yield line("SECTION", [(pair.x.river, z), (pair.x.land, z)], Ink.NAVY)


def load_lines(cell: Cell) -> Iterator[Stroke]:
    left, right = cell.pair.x
    yield from water_lines(cell.case, left, right)
    with suppress(Unchecked):
        yield from stacked(left, -1, cell.z, [(cell.water, Ink.BLUE), (cell.active, Ink.OLIVE)])
        yield from stacked(right, 1, cell.z, [(cell.passive / 4, Ink.TEAL)])
    if cell.case.river > cell.case.land + 0.01:
        beside = shapely.LineString(cell.path()).offset_curve(-0.2, join_style="mitre")
        yield line("SEEPAGE", beside.coords, Ink.PURPLE, dashed=True)


def marks(study: Study, say: Say) -> list[Mark]:
    """With the loads of the case in which the river stands highest."""
    pair, land = study.pair, study.pair.x.land
    highest = max(study.cells.values(), key=lambda cell: cell.case.river - cell.case.land, default=None)
    return [
        *role_outlines(study.site.section, "soils", Ink.BROWN),
        *structure_lines(study),
        *(load_lines(highest) if highest else ()),
        *required_tip(study.results, clauses.EMBEDMENT, land, pair.ground, max(pair.tips), say),
        *required_apron(study.results, study.site, land, land, say),
        *slip_marks(study.slips, say),
    ]
