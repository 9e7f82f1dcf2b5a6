"""What a check of either wall leaves out: input that is in doubt, and what its standard asks for besides."""

from collections.abc import Iterator

from chisui.job.accounting import two_values
from chisui.job.levels import level_doubts
from chisui.structures.common.scope import heights_of
from chisui.structures.common.walls.job import WallJob
from chisui_checks.common.retaining_walls.site import CREEP_RATIOS, Site
from chisui_checks.common.sheet_piles.catalogue import PILE_STRESS, SECTIONS, tie_stress
from chisui_checks.common.sheet_piles.inputs import SheetPiles, Ties
from chisui_geometry.message import msg
from chisui_geometry.section import Doubt

OUTSIDE = (
    msg("level-2 earthquakes and liquefaction"),
    msg("settlement"),
    msg("waves"),
    msg("bed protection beyond the apron"),
    msg("the joints between members"),
)


def wall_doubts(job: WallJob, site: Site, face: float, crest: float) -> Iterator[Doubt]:
    """`face` is the x of the wall's river side."""
    heights = heights_of(site.section, (face, max(crest, site.slab_top)))
    yield from level_doubts(job, site.section, heights)
    given, drawn = job.crest_slab.thickness, site.slab_thickness
    if given is not None and drawn is not None and abs(given - drawn) > 0.02:
        text = msg(
            "The job gives {given:g} m, and the drawn slab, which was used, is {drawn:.2f} m thick.",
            given=given,
            drawn=drawn,
        )
        yield Doubt("job-and-drawing", text, "crest_slab.thickness")
    overflow = max(crest, site.slab_top) + (site.inputs.overflow_depth or 0)
    for number, case in enumerate(job.load_cases, 1):
        if case.name in ("flood", "overtopping") and case.river <= max(case.land, heights.bed):
            text = msg(
                "In the case {name}, the river is no higher than the ground or the water on the land side.",
                name=case.name,
            )
            yield Doubt("water-level", text, f"load_cases[{number}].river")
        elif case.name == "overtopping" and case.river <= crest:
            text = msg("In the case overtopping, the river is no higher than the crest, {crest:.2f} m.", crest=crest)
            yield Doubt("water-level", text, f"load_cases[{number}].river")
        elif case.name == "overtopping" and case.river < overflow - 0.02:
            yield two_values(f"load_cases[{number}].river", case.river, "wall.overflow_depth", overflow)
    bed, ratio = site.inputs.bed, site.inputs.creep_ratio
    if bed and ratio and ratio < CREEP_RATIOS[bed]:
        yield two_values("wall.creep_ratio", ratio, "wall.bed", CREEP_RATIOS[bed])
    if bed and "clay" in bed and not any(site.soils[region.name].cohesive for region in site.strata.regions):
        yield Doubt("soil-kind", msg("The seepage path is said to lie in clay, and no clay is drawn."), "wall.bed")


def steel_doubts(piles: SheetPiles, ties: Ties) -> Iterator[Doubt]:
    if piles.grade and piles.allowable and piles.allowable > 1.02 * PILE_STRESS[piles.grade]:
        yield two_values("piles.allowable", piles.allowable / 1e3, "piles.grade", PILE_STRESS[piles.grade] / 1e3)
    if ties.grade and ties.allowable and ties.allowable > 1.02 * (stress := tie_stress(ties.grade, ties.diameter or 0)):
        yield two_values("ties.allowable", ties.allowable / 1e3, "ties.grade", stress / 1e3)
    if piles.section:
        inertia, modulus = SECTIONS[piles.section]
        for key, given, listed in (
            ("piles.inertia", piles.inertia, inertia * 1e-8),
            ("piles.section_modulus", piles.section_modulus, modulus * 1e-6),
        ):
            if given and given > 1.02 * listed:
                yield two_values(key, given, "piles.section", listed)
