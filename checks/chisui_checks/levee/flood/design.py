"""The least toe drain, or cutoff at the river-side toe, with which a levee passes its flood."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import shapely

from chisui_checks.common.sheet_piles.drawn import with_piles
from chisui_checks.common.slips.clauses import SEAM
from chisui_checks.levee import clauses
from chisui_checks.levee.flood.check import Flooded, drain_gradients, in_batches
from chisui_checks.levee.inputs import LeveeDesign
from chisui_checks.levee.site import Levee, Pile
from chisui_checks.result import Place, Result
from chisui_checks.sizing import Candidate, Design, Option, Progress, Rules, Scope, Search, Size, Tally, steps
from chisui_geometry.message import InputError, msg
from chisui_geometry.section import Region, Section

RELIEVED = (clauses.FLOOD_SLIP, clauses.FLOOD_GRADIENT, clauses.FLOOD_HEAVE)
"""A wider drain or a longer cutoff is taken to make none of these worse. The proposal is checked in full."""
_BUDGET = 20


def of_the_flood(results: Sequence[Result]) -> list[Result]:
    """A seam has results in other cases too. Those of the flood have a time, which may be its very start."""
    return [r for r in results if r.id.startswith("flood.") or (r.check is SEAM and r.day is not None)]


def design_flood(
    drawn: Flooded,
    results: Sequence[Result],
    section: Section,
    inputs: LeveeDesign,
    waived: Sequence[Scope],
    progress: Progress,
) -> Design:
    """A drain alone comes first, then a cutoff alone, and then both. What is drawn stays, and is only enlarged.

    `results` are those of the drawn design, and `section` has any piles that have been designed since.
    """
    levee, own = drawn.levee, of_the_flood(results)
    if lacking := next((result for result in own if result.needs and result.check in RELIEVED), None):
        keys, title = ", ".join(lacking.needs), lacking.check.title
        raise InputError(
            msg('A design needs the check "{title}". Give {keys}.', title=title, keys=keys), lacking.needs[0]
        )
    assert drawn.loading is not None
    rules, peak = replace(Rules.of(clauses.CHECKS), monotone=RELIEVED).after(own, waived), drawn.loading.peak
    toe, foot = levee.toes.land, float(levee.strata.surface(levee.toes.land + 0.01)[0])
    ground = shapely.union_all([region.shape for region in levee.strata.regions])
    old = [region.shape for region in section.regions_of("drains")]
    width = round(max([0.0, *(toe - drain.bounds[0] for drain in old)]), 3)
    x, top, tip = next(iter(levee.cutoffs), None) or (
        levee.toes.river,
        *[float(levee.strata.surface(levee.toes.river - 0.01)[0])] * 2,
    )
    length = round(top - tip, 3)

    def section_of(wide: float, long: float) -> Section:
        made = section
        if wide != width:
            new = shapely.box(toe - wide, foot, toe, foot + inputs.drain_height) & ground
            parts = shapely.get_parts(shapely.union_all([new, *old]).buffer(0).simplify(1e-3))
            made = made.without("drains").plus(Region("drains", part) for part in parts if part.area > 0.01)
        rows: list[Pile] = [(x, top, top - long), *levee.cutoffs[1:]]
        return made if long == length else with_piles(made, "cutoffs", rows)

    def levee_of(wide: float, long: float) -> Levee:
        built = section_of(wide, long).without("soils").plus(levee.section.regions_of("soils"))
        return Levee(built, levee.soils, levee.water)

    def trial(candidate: Candidate) -> Iterator[list[Result]]:
        new = levee_of(*candidate.values)
        return in_batches(replace(drawn, levee=new, piles=[*new.piles, *new.cutoffs], progress=lambda _: None), Place())

    def sizes(wide: float, long: float) -> tuple[Size, ...]:
        return (
            Size("drain_width", msg("Width of the toe drain"), wide or None),
            Size("cutoff_length", msg("Length of the river-side cutoff"), long or None),
        )

    def is_allowed(wide: float) -> bool:
        return not Tally(rules).add(drain_gradients(levee_of(wide, length), drawn.inputs, peak, Place())).failures

    widest, longest = toe - levee.crest[1], min(inputs.longest_pile, top - levee.strata.column(x)[-1].bottom - 0.5)
    widths = [
        w for w in steps(max(width + 0.01, 1), widest, inputs.step) if "drain" in inputs.remedies and is_allowed(w)
    ]
    lengths = steps(max(length + 0.01, 2), longest, inputs.step) if "cutoff" in inputs.remedies else []
    candidates = [
        Candidate((wide, long), ((wide != width) + 2 * (long != length), long, wide), (wide, long))
        for wide, long in product([width, *widths], [length, *lengths])
    ]
    as_drawn = Option(sizes(width, length), Tally(rules).add(own))
    if not as_drawn.tally.failures and not section.differing(
        levee.section.without("soils").plus(section.regions_of("soils"))
    ):
        return Design(as_drawn, [as_drawn], section, {}, 0)
    design, chosen = Search(candidates, trial, rules, _BUDGET, progress).design(own, (width, length), sizes, section_of)
    if chosen[0] != width:
        design.warnings.append(msg("The drain needs a filter and an outlet, which are not designed."))
    return design
