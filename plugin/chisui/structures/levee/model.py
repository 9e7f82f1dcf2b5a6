"""The elements of a levee, with their property sets."""

from chisui.deliver.marks.model import measured, verdicts
from chisui.text.language import Say
from chisui_checks.common.ground import clauses
from chisui_checks.common.slips.clauses import SAFETY
from chisui_checks.levee import clauses as quake
from chisui_checks.levee.check import Study
from chisui_checks.levee.clauses import GRADIENT, HEAVE
from chisui_geometry.marks import Element, Solid

GROUND = {
    "Settlement": clauses.SETTLEMENT,
    "LateralMovement": clauses.LATERAL,
    "Slip": SAFETY,
    "LeastFL": quake.FL,
    "CrestLevel": quake.CREST,
    "SeismicSettlement": quake.SETTLEMENT,
    "PileEmbedment": quake.EMBEDMENT,
    "PileStress": quake.STRESS,
    "ProposedPileLength": quake.LENGTH,
    "Gradient": GRADIENT,
    "CoverOverUplift": HEAVE,
}
_WIDTH = 12.0
"""Regions from a drawing are swept this far to each side, m."""


def elements(study: Study, say: Say) -> list[Element]:
    sets = {
        "Chisui_Check": verdicts(study.results, study.results),
        "Chisui_Ground": (*measured(study.results, GROUND),),
    }
    return [
        Element(region.name, "soils", Solid(region.shape, -_WIDTH, _WIDTH, along=False), region.sources, sets)
        for region in study.section.regions_of("soils")
    ]
