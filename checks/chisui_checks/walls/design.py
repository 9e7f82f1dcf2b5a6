"""The narrowest wall that passes, and under it the least steel."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np

from chisui_checks.result import Result, Unchecked
from chisui_checks.sizing import Candidate, Design, Progress, Rules, Scope, Search, Size, alike, kept, steps
from chisui_checks.slips.check import Slips
from chisui_checks.walls import catalogue, clauses, double, retaining
from chisui_checks.walls.cell import steel_of
from chisui_checks.walls.inputs import DoubleWall, LoadCase, SheetPiles, WallDesign
from chisui_checks.walls.reshape import stretched, with_piles
from chisui_checks.walls.site import Site, uprights
from chisui_geometry.message import Message, msg
from chisui_geometry.section import Section

_STABLE = (
    clauses.WIDTH,
    clauses.SLIDING,
    clauses.BEARING,
    clauses.SLIP,
    clauses.CREEP,
    clauses.FREE_EARTH,
    clauses.SHEAR,
)
_RULES = Rules(
    set(clauses.ALL) - {clauses.EMBEDMENT, clauses.SLAB_JOINTS},
    (clauses.WIDTH, clauses.CUTOFF, clauses.APRON_LENGTH, clauses.APRON_THICKNESS, clauses.SLAB_UPLIFT),
    guarded=(
        clauses.APRON_THICKNESS,
        clauses.SLAB_UPLIFT,
        clauses.SLAB_STRESS,
        clauses.TIE,
        clauses.WALING,
        *clauses.MEMBERS,
    ),
)
_LEAST_SLAB, _LEAST_DEPTH = 0.5, 1.0
SECTION, LENGTH = msg("Section of the piles"), msg("Length of the piles")
STEEL = msg("Steel for a metre of levee")


class _NoSlips(Slips):
    """Circles take nine tenths of the time, so a trial has them last."""

    def check(self, *_: object, **__: object) -> None:
        return


def sections_for(piles: SheetPiles, wanted: Sequence[str] | None, usual: Sequence[str]) -> dict[str | None, SheetPiles]:
    """A section of the job's own stays. A given efficiency holds for the drawn family alone, hat or U."""
    if piles.inertia or piles.section_modulus:
        return {piles.section: piles}
    hat = (piles.section or "H").endswith("H")
    names = wanted or [n for n in (*usual, piles.section) if n and (not piles.efficiency or n.endswith("H") == hat)]
    return {name: piles.model_copy(update={"section": name}) for name in names}


def tonnes(section: str | None, length: float) -> float:
    """Of so many metres of pile, for a metre of wall. A section of the job's own counts as 200 cm²."""
    return round(catalogue.AREAS.get(section or "", 200.0) * 1e-4 * catalogue.STEEL_DENSITY * length, 6)


def strength(piles: SheetPiles) -> tuple[float, float]:
    try:
        steel = steel_of(piles, LoadCase(name="usual", river=0.0, land=0.0))
    except Unchecked:
        return 0.0, 0.0
    return steel.stiffness, steel.modulus


def pile_warnings(drawn: SheetPiles, section: str | None) -> list[Message]:
    names = [name for name in ("remaining", "efficiency") if name in drawn.model_fields_set]
    return kept(f"piles.{name}" for name in names if section != drawn.section)


def _batches(site: Site, drawn: Slips, check: Callable[[Site, Slips], list[Result]]) -> Iterator[list[Result]]:
    for kind in (_NoSlips, Slips):
        yield check(site, kind(drawn.inputs, drawn.soils, drawn.water))


def _rules(site: Site, piles: bool) -> Rules:
    """Where no apron is drawn, the slab of a concrete wall is one."""
    apart = piles or not site.apron.is_empty
    return replace(_RULES, guarded=(*_RULES.guarded, *[clauses.APRON_LENGTH] * apart))


def _floor(site: Site, xs: Sequence[float]) -> float:
    """A metre above the bottom of the drawn soils, so that circles can pass under the tips."""
    return max(site.ground.column(x)[-1].bottom for x in xs) + 1.0


def design_double_wall(
    drawn: double.Study,
    parts: double.Parts,
    cases: Sequence[LoadCase],
    inputs: WallDesign,
    waived: Sequence[Scope],
    progress: Progress,
) -> Design:
    """The river-side row stays where it is, and the land side moves with the other."""
    site, pair = drawn.site, drawn.pair
    assert isinstance(site.inputs, DoubleWall)
    _RULES.require(drawn.results, (clauses.SLIDING, clauses.SHEAR))
    width, top, tips = round(pair.width, 3), max(pair.tops), tuple(round(tip, 3) for tip in pair.tips)
    narrowest = site.inputs.required_width or width
    room = site.strata.right - max(r.shape.bounds[2] for r in site.strata.regions if r.name in site.fill_names) - 0.5
    widths = steps(narrowest, min(max(width, narrowest) + inputs.widening, width + room), inputs.step, width)
    lengths = steps(top - pair.ground + _LEAST_DEPTH, min(inputs.longest_pile, top - _floor(site, pair.x)), inputs.step)
    levels = [tips, *((round(top - long, 3),) * 2 for long in lengths if "length" not in inputs.keep)]
    sections: dict[str | None, SheetPiles] = {parts.piles.section: parts.piles}
    if any(result.check is clauses.PILE_STRESS and result.limit for result in drawn.results):
        sections = sections_for(parts.piles, inputs.sections, list(catalogue.SECTIONS))

    @cache
    def widened(new: float) -> Section:
        return stretched(site, pair.x, (0, new - width), ("soils", "piles", "ties", "apron", "crest_slab"))

    def section_of(new: float, ends: tuple[float, ...], _: object) -> Section:
        rows = [(x, head, tip) for (x, head, _), tip in zip(uprights(widened(new), "piles"), ends, strict=True)]
        return widened(new) if ends == tips else with_piles(widened(new), "piles", rows)

    def trial(candidate: Candidate) -> Iterator[list[Result]]:
        chosen = replace(parts, piles=sections[candidate.values[2]])
        return _batches(
            replace(site, section=section_of(*candidate.values)),
            drawn.slips,
            lambda new, slips: double.check_double_wall(new, chosen, cases, slips, advise=False).results,
        )

    def sizes(new: float, ends: tuple[float, ...], name: str | None) -> tuple[Size, ...]:
        return (
            Size("width", clauses.WIDTH.title, new),
            Size("length", LENGTH, alike(np.subtract(pair.tops, ends))),
            Size("embedment", clauses.EMBEDMENT.title, alike(pair.ground - tip for tip in ends)),
            Size("section", SECTION, name, ""),
            Size("steel", STEEL, tonnes(name, sum(pair.tops) - sum(ends)) if name else None, "t"),
        )

    candidates = [
        Candidate(
            (b, ends, name),
            (b, tonnes(name, sum(pair.tops) - sum(ends)), -sum(ends)),
            (b, -ends[0], -ends[1], *strength(piles)),
        )
        for b, ends, (name, piles) in product(
            [width] if "width" in inputs.keep else widths, dict.fromkeys(levels), sections.items()
        )
    ]
    monotone = (*_STABLE, clauses.PILE_STRESS, clauses.TIE, clauses.WALING)
    search = Search(candidates, trial, _rules(site, True).after(drawn.results, waived), monotone, progress=progress)
    design, (*_, name) = search.design(drawn.results, (width, tips, parts.piles.section), sizes, section_of)
    design.keys |= {"piles.section": name} if name != parts.piles.section else {}
    design.warnings += pile_warnings(parts.piles, name)
    return design


def design_retaining_wall(
    drawn: retaining.Study,
    parts: retaining.Parts,
    cases: Sequence[LoadCase],
    inputs: WallDesign,
    waived: Sequence[Scope],
    progress: Progress,
) -> Design:
    """The stem stays where it is. A slab on bearing piles does not shrink, since they would crowd."""
    site, shape = drawn.site, drawn.shape
    _RULES.require(drawn.results, (clauses.SLIDING, clauses.PRESSURE, clauses.PUSH, clauses.CREEP))
    slabs = [round(shape.stem[0] - shape.ends[0], 3), round(shape.ends[1] - shape.stem[1], 3)]
    stem, depth = round(shape.stem[1] - shape.stem[0], 3), tuple(round(d, 3) for _, d in shape.cutoffs)
    lengths = [
        steps(slab if shape.piles else _LEAST_SLAB, slab + inputs.widening, inputs.step, slab)
        if slab > 0.05 and "width" not in inputs.keep
        else [slab]
        for slab in slabs
    ]
    deepest = min(inputs.longest_pile, shape.base - _floor(site, shape.ends))
    even = steps(_LEAST_DEPTH, deepest, inputs.step) if "length" not in inputs.keep else []
    depths = dict.fromkeys([depth, *((deep,) * len(depth) for deep in even)])

    @cache
    def widened(river: float, land: float) -> Section:
        at, by = (shape.ends[0], *shape.stem, shape.ends[1]), (slabs[0] - river, 0, 0, land - slabs[1])
        return stretched(site, at, by, ("wall", "cutoffs", "piles", "apron"))

    def section_of(river: float, land: float, deep: tuple[float, ...]) -> Section:
        section = widened(river, land)
        rows = [(x, top, shape.base - d) for (x, top, _), d in zip(uprights(section, "cutoffs"), deep, strict=False)]
        return section if deep == depth else with_piles(section, "cutoffs", rows)

    def trial(candidate: Candidate) -> Iterator[list[Result]]:
        section = section_of(*candidate.values)
        return _batches(
            replace(site, section=section, concrete=retaining.concrete_of(section)),
            drawn.slips,
            lambda new, slips: retaining.check_retaining_wall(new, parts, cases, slips).results,
        )

    def sizes(river: float, land: float, deep: tuple[float, ...]) -> tuple[Size, ...]:
        area = retaining.concrete_of(widened(river, land)).area
        return (
            Size("width", msg("Width of the base"), round(river + stem + land, 3)),
            Size("slabs", msg("Slabs on the river and land sides"), (river, land)),
            *[Size("cutoff_depth", msg("Cutoff depth"), alike(deep))] * bool(depth),
            Size("concrete", msg("Concrete in the section"), round(area, 4), "m²"),
        )

    candidates = [
        Candidate((river, land, deep), (round(river + land, 3), sum(deep), river), (river, land, *deep))
        for river, land, deep in product(lengths[0], lengths[1], depths)
    ]
    monotone = (clauses.SLIDING, clauses.SLIP, clauses.CREEP, clauses.CUTOFF)
    search = Search(candidates, trial, _rules(site, False).after(drawn.results, waived), monotone, progress=progress)
    return search.design(drawn.results, (*slabs, depth), sizes, section_of)[0]
