"""The lightest sheet piles with which a levee passes both levels of earthquake, and seepage."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from operator import ge

from chisui_checks.common.ground.analysis import Solver
from chisui_checks.common.sheet_piles.design import (
    LENGTH,
    SECTION,
    STEEL,
    pile_warnings,
    sections_for,
    strength,
    tonnes,
)
from chisui_checks.common.sheet_piles.drawn import with_piles
from chisui_checks.common.sheet_piles.inputs import PileDesign, SheetPiles, Ties
from chisui_checks.common.slips.inputs import Slip
from chisui_checks.levee import clauses
from chisui_checks.levee.check import Study
from chisui_checks.levee.inputs import Seepage
from chisui_checks.levee.seepage import check_seepage
from chisui_checks.levee.seismic.check import HATS, check_seismic, drawn_members, level_1
from chisui_checks.levee.site import Levee, Pile
from chisui_checks.result import Place, Result
from chisui_checks.sizing import Candidate, Design, Option, Progress, Rules, Scope, Search, Size, Tally, alike, steps
from chisui_geometry.message import InputError, msg
from chisui_geometry.section import Section

_BUDGET, _SHORTEST = 24, 2.0
_GRADE = "SY295"
Lengths = tuple[float, ...]


def design_levee(
    drawn: Study,
    piles: SheetPiles,
    ties: Ties,
    flow: tuple[Seepage, Slip] | None,
    inputs: PileDesign,
    solver: Solver,
    waived: Sequence[Scope],
    progress: Progress,
) -> Design:
    """Drawn piles keep their places and heads, and get one length. With none drawn, they stand at the toes.

    `flow` is for the steady seepage, where that is checked. A flood is left to `design_flood`.
    """
    if (quake := drawn.quake) is None:
        raise InputError(msg("A levee is designed for a flood or an earthquake. Add [flood] or this table."), "seismic")
    drawn = replace(drawn, results=[r for r in drawn.results if not r.id.startswith("flood.") and r.day is None])
    levee, rules = quake.levee, Rules.of(clauses.CHECKS).after(drawn.results, waived)
    rules.require(drawn.results)
    heads = [(x, top) for x, top, _ in levee.piles] or [(x, float(levee.strata.surface(x)[0])) for x in levee.toes]
    length = tuple(round(top - tip, 3) for _, top, tip in levee.piles)

    def sizes(long: Lengths, name: str | None) -> tuple[Size, ...]:
        return (
            Size("section", SECTION, name if long else None, ""),
            Size("length", LENGTH, alike(long)),
            Size("steel", STEEL, tonnes(name, sum(long)) if name or not long else None, "t"),
        )

    as_drawn = Option(sizes(length, piles.section), Tally(rules).add(drawn.results))
    if not quake.deformed or (not levee.piles and not as_drawn.tally.failures):
        return Design(as_drawn, [as_drawn], drawn.section, {}, 0, [msg("No sheet piles were sized for this levee.")])
    graded = piles if piles.grade or piles.allowable else piles.model_copy(update={"grade": _GRADE})
    sections, calm = (
        sections_for(graded, inputs.sections, HATS),
        quake.inputs.model_copy(update={"propose_piles": False}),
    )
    longest = min(inputs.longest_pile, *(top - levee.strata.column(x)[-1].bottom - 0.5 for x, top in heads))

    def rows(long: Lengths) -> list[Pile]:
        return (
            levee.piles if long == length else [(x, top, top - own) for (x, top), own in zip(heads, long, strict=True)]
        )

    def section_of(long: Lengths, _: object) -> Section:
        return drawn.section if long == length else with_piles(drawn.section, "piles", rows(long))

    def holds(long: Lengths, chosen: SheetPiles) -> bool:
        """Level 1 takes milliseconds, and level 2 seconds."""
        members = replace(drawn_members(levee, chosen, ties), piles=rows(long))
        return not Tally(rules).add(level_1(quake, members, chosen, Place())).failures

    @cache
    def built(long: Lengths) -> Levee:
        section = section_of(long, None).without("soils").plus(levee.section.regions_of("soils"))
        return Levee(section, levee.soils, levee.water)

    @cache
    def seeping(long: Lengths) -> list[Result]:
        new = built(long)
        return check_seepage(new, [*new.piles, *new.cutoffs], *flow, Place(), compare=False)[0] if flow else []

    def trial(candidate: Candidate) -> Iterator[list[Result]]:
        long, chosen = candidate.values[0], sections[candidate.values[1]]
        yield check_seismic(built(long), calm, chosen, ties, quake.borings, solver, Place(), quake.flood_water).results
        yield seeping(long)

    every = [
        Candidate((long, name), (tonnes(name, sum(long)), sum(long)), (*long, strength(chosen)[0]))
        for long in dict.fromkeys(
            [*([length] if length else []), *((n,) * len(heads) for n in steps(_SHORTEST, longest, inputs.step))]
        )
        for name, chosen in sections.items()
    ]
    # A waived analysis that gave no answer for the drawn piles excuses no others.
    rules = replace(rules, lacking={each for each in rules.lacking if each[0] != clauses.CREST.id})
    if tied := bool(drawn_members(levee, graded, ties).ties):
        rules = replace(rules, lacking={*rules.lacking, (clauses.STRESS.id, ())})
    lacks_soil = any(
        result.check in (clauses.EMBEDMENT, clauses.STRESS)
        and any(not key.startswith("piles.") for key in result.needs)
        for result in drawn.results
    )
    if tied or (lacks_soil and piles.section):
        least = (*length, *strength(graded))
        every = [each for each in every if all(map(ge, (*each.values[0], *strength(sections[each.values[1]])), least))]
    candidates = [each for each in every if holds(each.values[0], sections[each.values[1]])] or every[-len(sections) :]
    search = Search(candidates, trial, rules, _BUDGET, progress, lambda each: each.values[1])
    design, (_, name) = search.design(drawn.results, (length, piles.section), sizes, section_of)
    design.keys |= {"piles.section": name} if name != piles.section else {}
    if graded is not piles:
        design.keys["piles.grade"] = _GRADE
        design.warnings.append(msg("The job gives no grade of steel, so the piles are {grade}.", grade=_GRADE))
    if tied:
        design.warnings.append(msg("A tied core is not checked for level 1 here, so no lighter piles were tried."))
    elif lacks_soil and piles.section:
        design.warnings.append(msg("The drawn piles are not checked for level 1, so no lighter piles were tried."))
    design.warnings += pile_warnings(piles, name)
    return design
