"""The elements of a sabo dam, with their property sets."""

from shapely.affinity import translate

from chisui.deliver.marks.model import measured, verdicts
from chisui.text.language import Say
from chisui_checks.sabo import clauses
from chisui_checks.sabo.check import Study
from chisui_geometry.marks import Element, Solid

DAM = {
    "Height": clauses.HEIGHT,
    "CrestWidth": clauses.CREST,
    "Eccentricity": clauses.ECCENTRICITY,
    "Sliding": clauses.SLIDING,
    "BasePressure": clauses.BEARING,
    "BasePressureNoUplift": clauses.DRY_BEARING,
    "Compression": clauses.COMPRESSION,
    "Tension": clauses.TENSION,
    "CutoffDepth": clauses.CUTOFF,
}
SPILLWAY = {
    "Width": clauses.SPILLWAY_WIDTH,
    "Height": clauses.SPILLWAY_HEIGHT,
    "OverflowDepth": clauses.OVERFLOW,
    "DesignDepth": clauses.DESIGN_DEPTH,
}
_BLOCK = 5.0
"""From a drawing, each non-overflow section is swept this far beside the spillway, m."""


def elements(study: Study, say: Say) -> list[Element]:
    """A model's own solid holds both sections, so it gets the worse of each value."""
    dam, half = study.dam, (study.stability.flows.width or 2 * _BLOCK) / 2
    sources, made = dam.section.regions_of("body")[0].sources, []
    for number, body in enumerate(dam.bodies[: 1 if sources else None]):
        results = [r for r in study.results if r.at == body.name or (body.overflows and (sources or r.at is None))]
        sets = {"Chisui_Check": verdicts(results, study.results), "Chisui_Dam": (*measured(results, DAM),)}
        if body.overflows:
            sets["Chisui_Spillway"] = (*measured(results, SPILLWAY),)
        start, end = (-half, half) if body.overflows else (half + (number - 1) * _BLOCK, half + number * _BLOCK)
        shape = translate(body.shape, dam.overflow.crest[1] - body.crest[1])
        made.append(Element(body.name, "body", Solid(shape, start, end, along=False), sources, sets))
    return made
