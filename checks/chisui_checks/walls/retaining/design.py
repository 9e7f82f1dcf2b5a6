"""The narrowest base that passes, and under it the shallowest cutoffs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np

from chisui_checks.common.retaining_walls import clauses as foundation
from chisui_checks.common.retaining_walls.inputs import LoadCase
from chisui_checks.common.retaining_walls.stability import Parts
from chisui_checks.common.sheet_piles.drawn import uprights, with_piles
from chisui_checks.common.slips.check import Slips
from chisui_checks.result import Result
from chisui_checks.sizing import Candidate, Design, Progress, Rules, Scope, Search, Size, alike, steps
from chisui_checks.walls.clauses import APRON_LENGTH
from chisui_checks.walls.design import LEAST_DEPTH, lowest_tip
from chisui_checks.walls.inputs import WallDesign
from chisui_checks.walls.limits import Tip, lacking_keys, lacking_warnings, tip_warnings
from chisui_checks.walls.reshape import stretched
from chisui_checks.walls.retaining import check as retaining
from chisui_checks.walls.retaining import clauses
from chisui_checks.walls.retaining.check import Share
from chisui_geometry.message import msg
from chisui_geometry.section import Section

_LEAST_SLAB = 0.5


def design_retaining_wall(
    drawn: retaining.Study,
    parts: Parts,
    cases: Sequence[LoadCase],
    inputs: WallDesign,
    waived: Sequence[Scope],
    progress: Progress,
) -> Design:
    """The stem stays where it is. A slab on bearing piles does not shrink, since they would crowd."""
    site, shape = drawn.site, drawn.shape
    rules = Rules.of(clauses.CHECKS)
    rules.require(drawn.results)
    if not site.apron.is_empty:  # else the wall's own slab is the apron, and grows with it
        rules = replace(rules, guarded=(*rules.guarded, APRON_LENGTH))
    slabs = [round(shape.stem.river - shape.ends.river, 3), round(shape.ends.land - shape.stem.land, 3)]
    stem, depth = round(shape.stem.land - shape.stem.river, 3), tuple(round(d, 3) for _, d in shape.cutoffs)
    lengths = [
        steps(slab if shape.piles else _LEAST_SLAB, slab + inputs.widening, inputs.step, slab)
        if slab > 0.05 and "width" not in inputs.keep
        else [slab]
        for slab in slabs
    ]
    deepest = min(inputs.longest_pile, shape.base - lowest_tip(site, shape.ends))
    even = steps(LEAST_DEPTH, deepest, inputs.step) if "length" not in inputs.keep else []
    depths = dict.fromkeys([depth, *((deep,) * len(depth) for deep in even)])

    def shifts(river: float, land: float) -> tuple[tuple[float, ...], tuple[float, ...]]:
        return (shape.ends.river, *shape.stem, shape.ends.land), (slabs[0] - river, 0, 0, land - slabs[1])

    @cache
    def widened(river: float, land: float) -> Section:
        return stretched(site, *shifts(river, land), ("wall", "cutoffs", "piles", "apron"))

    def section_of(river: float, land: float, deep: tuple[float, ...]) -> Section:
        section = widened(river, land)
        rows = [(x, top, shape.base - d) for (x, top, _), d in zip(uprights(section, "cutoffs"), deep, strict=False)]
        return section if deep == depth else with_piles(section, "cutoffs", rows)

    def trial(candidate: Candidate) -> Iterator[list[Result]]:
        section = section_of(*candidate.values)
        new = replace(site, section=section, concrete=retaining.concrete_of(section))
        for share in (Share.STABILITY, Share.STABILITY | Share.VARIANTS, Share.SLIPS):
            slips = Slips(drawn.slips.inputs, drawn.slips.soils, drawn.slips.water)
            yield retaining.check_retaining_wall(new, parts, cases, slips, share).results

    def sizes(river: float, land: float, deep: tuple[float, ...]) -> tuple[Size, ...]:
        area = retaining.concrete_of(widened(river, land)).area
        return (
            Size("width", msg("Width of the base"), round(river + stem + land, 3)),
            Size("slabs", msg("Slabs on the river and land sides"), (river, land)),
            *([Size("cutoff_depth", msg("Cutoff depth"), alike(deep))] if depth else []),
            Size("concrete", msg("Concrete in the section"), round(area, 4), "m²"),
        )

    held = [Tip(site, x, shape.base, shape.base - long) for x, long in (*shape.cutoffs, *shape.piles)]
    lacking = lacking_keys(drawn.results, (*foundation.SPREAD, *foundation.PILED, clauses.SLIP, clauses.CREEP))

    def may_stand(river: float, land: float, deep: tuple[float, ...]) -> bool:
        if lacking and np.less((river, land, *deep), (*slabs, *depth)).any():
            return False
        longs = (*deep, *(long for _, long in shape.piles))
        return all(
            tip.may_move(tip.x + float(np.interp(tip.x, *shifts(river, land))), shape.base - long)
            for tip, long in zip(held, longs, strict=True)
        )

    candidates = [
        Candidate((river, land, deep), (round(river + land, 3), sum(deep), river), (river, land, *deep))
        for river, land, deep in product(lengths[0], lengths[1], depths)
        if may_stand(river, land, deep)
    ]
    search = Search(candidates, trial, rules.after(drawn.results, waived), progress=progress)
    design, _ = search.design(drawn.results, (*slabs, depth), sizes, section_of)
    design.warnings += [*tip_warnings(held), *lacking_warnings(lacking)]
    return design
