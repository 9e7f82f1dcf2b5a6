"""The elements of either kind of wall, with their property sets."""

from collections.abc import Sequence
from functools import partial

import shapely

from chisui.deliver.marks.model import measured, verdicts
from chisui_checks.common.retaining_walls import clauses as foundation
from chisui_checks.result import Result
from chisui_checks.walls import clauses
from chisui_checks.walls.double import clauses as double
from chisui_checks.walls.retaining import clauses as retaining
from chisui_geometry.marks import Element, Solid
from chisui_geometry.section import Section

WALL = {
    "Sliding": foundation.SLIDING,
    "Bearing": double.BEARING,
    "Eccentricity": foundation.ECCENTRICITY,
    "BasePressure": foundation.PRESSURE,
    "Slip": double.SLIP,
    "CreepRatio": clauses.CREEP,
    "CutoffDepth": retaining.CUTOFF,
    "ShearDeformation": double.SHEAR,
    "FreeEarth": double.FREE_EARTH,
    "Embedment": double.EMBEDMENT,
    "PileStress": foundation.PILE_STRESS,
}
"""One property set serves both kinds."""
APRON = {"Length": clauses.APRON_LENGTH, "Thickness": clauses.APRON_THICKNESS}
_LENGTH = 5.0
"""A drawn section is swept this far to each side, m."""


def wall_elements(
    section: Section, results: Sequence[Result], role: str, shapes: Sequence[shapely.Polygon]
) -> list[Element]:
    """`shapes` are the outlines of the wall's own role."""
    sets = {"Chisui_Check": verdicts(results, results), "Chisui_Wall": (*measured(results, WALL),)}
    sources = tuple(guid for region in section.regions_of(role) for guid in region.sources)
    swept = partial(Solid, start=-_LENGTH, end=_LENGTH, along=False)
    made = [
        Element(f"W{i}", role, swept(shape), sources, sets)
        for i, shape in enumerate(shapes[:1] if sources else shapes, 1)
    ]
    own = [result for result in results if result.check in APRON.values()]
    sets = {"Chisui_Check": verdicts(own, results), "Chisui_Apron": (*measured(own, APRON),)}
    made += [
        Element(f"A{i}", "apron", swept(r.shape), r.sources, sets) for i, r in enumerate(section.regions_of("apron"), 1)
    ]
    return made + [Element(region.name, "soils", swept(region.shape)) for region in section.regions_of("soils")]
