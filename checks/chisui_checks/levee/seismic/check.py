"""The check of a levee for level-2 earthquakes, with its sheet piles or a proposal for them."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np

from chisui_checks.common.ground.analysis import Solver
from chisui_checks.common.sheet_piles.catalogue import STEEL_MODULUS
from chisui_checks.common.sheet_piles.drawn import tie_levels
from chisui_checks.common.sheet_piles.inputs import SheetPiles, Ties
from chisui_checks.levee import clauses
from chisui_checks.levee.seismic.deformation import EMPIRICAL, Deformed, Members, deform, deform_each
from chisui_checks.levee.seismic.inputs import Seismic
from chisui_checks.levee.seismic.liquefaction import Boring, Liquefaction
from chisui_checks.levee.seismic.motion import (
    COEFFICIENTS,
    LEVEL_2,
    REGIONS,
    Motion,
    ground_period,
    ground_type,
    spectrum,
)
from chisui_checks.levee.seismic.piles import ToePile, seismic_steel
from chisui_checks.levee.site import Levee, Pile
from chisui_checks.mechanics.strata import Layer, between
from chisui_checks.result import Place, Result, Unchecked, Verdict
from chisui_checks.working import Legend, Working, largest
from chisui_geometry.message import DrawingError, msg
from chisui_geometry.section import Assumption, Doubt

var = Legend({
    "H0": ("m", msg("Level before the earthquake")),
    "Hs": ("m", msg("Tide level")),
    "hw": ("m", msg("Height of the waves")),
    "Hn": ("m", msg("Highest usual water level")),
    "Ht": ("m", msg("Tsunami level")),
    "Sg": ("m", msg("Regional subsidence")),
    "cZ": ("", msg("Regional factor")),
    "khgL0": ("", msg("Standard seismic coefficient of the ground type")),
})  # fmt: skip

HATS = ("10H", "25H", "45H", "50H")
_LONGER = (0.0, 3.0)
_LEVEL_1 = Assumption(
    msg(
        "Piles are sized for 0.12, 0.15 or 0.18 by ground type, times c2Z. This has not been compared "
        "with a published text."
    ),
    "seismic.level1_coefficient",
)
_NARROW = Assumption(
    msg("The section ends within the levee's own width of a toe, which restrains the flow."), "layers.soils"
)
_SHALLOW = Assumption(msg("The lowest drawn soil liquefies, and nothing under it does."), "layers.soils")


@dataclass
class Quake:
    levee: Levee
    inputs: Seismic
    borings: Sequence[Boring]
    results: list[Result] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    ground_type: int | None = None
    motions: dict[str, Motion] = field(default_factory=dict)
    ground: Liquefaction | None = None
    deformed: dict[str, Deformed] = field(default_factory=dict)
    proposed: list[Pile] = field(default_factory=list)
    section: str = ""
    """Of the proposed piles."""
    toes: dict[float, ToePile] = field(default_factory=dict)
    flood_water: float | None = None


def _water_level(inputs: Seismic) -> Working:
    levels = [
        var(symbol, level)
        for symbol, level in (("Hn", inputs.water_level), ("Ht", inputs.tsunami))
        if level is not None
    ]
    levels += [] if inputs.tide is None else [var("Hs", inputs.tide) + var("hw", inputs.wave)]
    if inputs.water_level is None and inputs.tide is None:
        raise Unchecked("seismic.water_level")
    if inputs.wave and inputs.tide is None:
        raise Unchecked("seismic.tide")
    (w := Working()).let("H", largest(*levels) if len(levels) > 1 else levels[0], "m")
    return w


def _other_ground_type(given: int, periods: list[float], columns: list[list[Layer]], levee: Levee) -> Iterator[Doubt]:
    """Soils that end above the bedrock can still show that the ground is softer than the given type."""
    kinds = set(map(ground_type, periods))
    with suppress(Unchecked):
        least = min(ground_type(ground_period(column, levee.soils, at_least=True).value) for column in columns)
        kinds = kinds or set(range(least, 4))
    if kinds and given not in kinds:
        text = msg(
            "The job gives ground type {given}, and TG of the drawn soils gives {computed}. "
            "Correct one, or remove the key.",
            given=given,
            computed=", ".join(map(str, sorted(kinds))),
        )
        yield Doubt("ground-type", text, "seismic.ground_type")


def _set_motions(quake: Quake, place: Place) -> None:
    """Where boreholes give different ground types, the one that shakes hardest counts."""
    levee, inputs, periods = quake.levee, quake.inputs, []
    places = [(boring.name, boring.x) for boring in quake.borings] or [("land", levee.toes.land + 0.1)]
    columns = [between(levee.strata.column(x), levee.reference, -math.inf) for _, x in places]
    for (name, _), column in zip(places, columns, strict=True):
        try:
            working = ground_period(column, levee.soils)
        except Unchecked:
            if not inputs.ground_type:
                raise
        else:
            periods.append(working.value)
            note = msg("Ground type {kind}.", kind="ⅠⅡⅢ"[ground_type(working.value) - 1])
            quake.results.append(place.named(name).info(clauses.PERIOD, working, note))
    kind = quake.ground_type = inputs.ground_type or ground_type(min(periods))
    if inputs.ground_type:
        quake.doubts += _other_ground_type(inputs.ground_type, periods, columns, levee)
    if inputs.region is None or levee.water.ground is None:
        raise Unchecked("seismic.region" if inputs.region is None else "water.ground")
    for name, factor in zip(LEVEL_2, REGIONS[inputs.region], strict=True):
        (w := Working()).let("khgL", var("cZ", factor) * var("khgL0", COEFFICIENTS[name][kind - 1]))
        quake.motions[name], here = (
            Motion(name, w.value, levee.water.ground + inputs.water_rise),
            replace(place, case=name),
        )
        quake.results.append(here.info(clauses.COEFFICIENT, w))
        quake.results += (
            [here.info(clauses.SPECTRUM, spectrum(name, kind, inputs.region, min(periods)))] if periods else []
        )
    softest = inputs.ground_type or ground_type(max(periods))  # level 1 is the harder on softer ground
    usual = COEFFICIENTS["L1"][softest - 1] * REGIONS[inputs.region][1]
    quake.motions["L1"] = Motion("L1", inputs.level1_coefficient or usual, levee.water.ground)
    quake.ground = Liquefaction(levee, quake.borings, levee.water.ground, quake.flood_water)


def _crest(quake: Quake, name: str, members: Members, solver: Solver, place: Place) -> tuple[list[Result], Deformed]:
    assert quake.ground is not None
    deformed = deform(quake.ground, quake.motions[name], members, quake.inputs, solver)
    return _settled(quake, name, deformed, place), deformed


def _settled(quake: Quake, name: str, deformed: Deformed, place: Place) -> list[Result]:
    assert quake.ground is not None
    levee, motion, (start, end, crest), w = quake.levee, quake.motions[name], quake.levee.crest, Working()
    columns = [quake.ground.profile(x, motion) for x in np.linspace(start, end, 3)]
    compression = np.mean(
        [sum((top - bottom) * point.compression for top, bottom, point in column) for column in columns]
    )
    flow = w.let(
        "Sf",
        deformed.flow,
        "m",
        msg("Flow, corrected for buoyancy, and at most the height of the levee") if deformed.buoyed else msg("Flow"),
    )
    settled = w.let(
        "S",
        flow + w.let("Sv", float(compression), "m", msg("Reconsolidation")) + var("Sg", quake.inputs.subsidence),
        "m",
        msg("Settlement of the crest"),
    )
    narrow = (
        deformed.flow > 0
        and min(levee.toes.river - levee.strata.left, levee.strata.right - levee.toes.land) < np.ptp(levee.toes) - 0.01
    )
    shallow = any(
        column and column[-1][2].fl <= 1 and column[-1][1] < levee.strata.column(x)[-1].bottom + 0.01
        for x, column in zip(np.linspace(start, end, 3), columns, strict=True)
    )
    place = replace(place, case=name).assuming([*quake.ground.assumptions, *deformed.assumptions])
    place = place.assuming_if(narrow, _NARROW).assuming_if(shallow, _SHALLOW)
    empirical = msg(
        "By experience a levee sinks at most 75% of its height, here {most:.2f} m.",
        most=EMPIRICAL * (crest - levee.reference),
    )
    (left := Working()).let("Hc", var("H0", crest) - settled, "m")
    return [
        place.info(clauses.SETTLEMENT, w, empirical),
        place.at_least(clauses.CREST, left, _water_level(quake.inputs).value),
    ]


def _toe(quake: Quake, x: float) -> ToePile:
    assert quake.ground is not None
    if x in quake.toes:
        return quake.toes[x]
    floors = {
        name: min(
            (z for _, z, point in quake.ground.profile(x, quake.motions[name]) if point.fl <= 1), default=math.inf
        )
        for name in LEVEL_2
    }
    deepest = [quake.motions[name] for name in sorted(LEVEL_2, key=floors.__getitem__)]
    return quake.toes.setdefault(x, ToePile(quake.ground, quake.inputs, x, [quake.motions["L1"], *deepest]))


def drawn_members(levee: Levee, piles: SheetPiles, ties: Ties) -> Members:
    levels = [group.centroid.y for group in tie_levels(levee.section)]
    if levels and (
        len(levee.piles) != 2 or any(not all(tip < z <= top for _, top, tip in levee.piles) for z in levels)
    ):
        raise DrawingError(msg("There are one or two levels of ties, and each joins both piles."), "ties")
    if levels and not (ties.diameter and ties.spacing):
        raise Unchecked("ties.diameter", "ties.spacing")
    axial = STEEL_MODULUS * np.pi / 4 * (ties.diameter or 0) ** 2 / (ties.spacing or 1)
    return Members(levee.piles, seismic_steel(piles).stiffness if levee.piles else 0.0, [(z, axial) for z in levels])


def level_1(quake: Quake, members: Members, piles: SheetPiles, place: Place) -> Iterator[Result]:
    place = replace(place, case="L1").assuming_if(not quake.inputs.level1_coefficient, _LEVEL_1)
    if members.ties:
        why = msg('Check the tied core for level 1 with structure = "double-wall", and waive this.')
        yield place.unchecked(clauses.STRESS, Unchecked(why=why))
        return
    for number, pile in enumerate(members.piles, 1):
        here, made = place.named(f"W{number}"), []
        try:
            for result in _toe(quake, pile[0]).check(pile, piles, here):
                made.append(result.check)
                yield result
        except Unchecked as reason:
            yield from (
                here.unchecked(check, reason) for check in (clauses.EMBEDMENT, clauses.STRESS) if check not in made
            )


def _propose(quake: Quake, piles: SheetPiles, solver: Solver, place: Place) -> Iterator[Result]:
    """Hat piles at both toes: the lightest section, and the shortest of a few lengths, that passes both levels."""
    toes = [_toe(quake, x) for x in quake.levee.toes]
    worst_first = sorted(LEVEL_2, key=lambda name: -quake.deformed[name].flow)
    deeper = max(toe.floor - replace(toe, motions=toe.motions[1:]).floor for toe in toes)  # liquefies at level 2 only
    for section, more in product(HATS, (*_LONGER, *([deeper] if deeper > _LONGER[-1] else []))):
        trial = piles.model_copy(
            update={"section": section, "grade": piles.grade or "SY295", "inertia": None, "section_modulus": None}
        )
        lengths = [math.ceil(2 * (toe.surface - toe.floor + toe.required(trial, Working()) + more)) / 2 for toe in toes]
        rows = [(toe.x, toe.surface, toe.surface - length) for toe, length in zip(toes, lengths, strict=True)]
        members = Members(rows, seismic_steel(trial).stiffness)
        if any(row[2] < toe.layers[-1].bottom + 0.2 for row, toe in zip(rows, toes, strict=True)):
            continue
        found = list(level_1(quake, members, trial, place))
        for name in worst_first:
            found += _crest(quake, name, members, solver, place)[0] if _pass(found) else []
        if _pass(found):
            quake.proposed, quake.section = rows, section
            crest = min(r.value or 0 for r in found if r.check is clauses.CREST)
            note = msg(
                "SP-{section} ({grade}) at the toe leaves the crest at {level:.2f} m. Draw it, and check again.",
                section=section,
                grade=trial.grade,
                level=crest,
            )
            place = place.assuming(assumption for result in found for assumption in result.assumptions)
            yield from (
                place.named(side).info(clauses.LENGTH, length, note)
                for side, length in zip(("river", "land"), lengths, strict=True)
            )
            return
    yield place.remark(clauses.LENGTH, msg("No hat pile at the toes passes. Try a tied core, or improve the ground."))


def _pass(results: Sequence[Result]) -> bool:
    return all(result.verdict in (Verdict.OK, Verdict.INFO) for result in results)


def _performance(quake: Quake, piles: SheetPiles, ties: Ties, solver: Solver, place: Place) -> Iterator[Result]:
    levee, water = quake.levee, _water_level(quake.inputs)
    yield place.info(clauses.WATER, water)
    land = float(levee.strata.surface(levee.landward).min())
    if land - quake.inputs.subsidence > water.value:
        (w := Working()).let(
            "Hl", var("H0", land) - var("Sg", quake.inputs.subsidence), "m", msg("Lowest ground on the land side")
        )
        yield place.at_least(
            clauses.CREST, w, water.value, msg("The land is above the water, so the levee passes outright (§2.2).")
        )
        return
    members, failed = drawn_members(levee, piles, ties), False
    yield from level_1(quake, members, piles, place)
    assert quake.ground is not None
    motions = [quake.motions[name] for name in LEVEL_2]
    for name, deformed in zip(LEVEL_2, deform_each(quake.ground, motions, members, quake.inputs, solver), strict=True):
        try:
            if isinstance(deformed, Unchecked):
                raise deformed
            results, quake.deformed[name] = _settled(quake, name, deformed, place), deformed
        except Unchecked as reason:
            yield replace(place, case=name).unchecked(clauses.CREST, reason)
        else:
            failed |= not _pass(results)
            yield from results
    if failed and len(quake.deformed) == 2 and not members.piles and quake.inputs.propose_piles:
        try:
            yield from _propose(quake, piles, solver, place)
        except Unchecked as reason:
            yield place.unchecked(clauses.LENGTH, reason)


def check_seismic(
    levee: Levee,
    inputs: Seismic,
    piles: SheetPiles,
    ties: Ties,
    borings: Sequence[Boring],
    solver: Solver,
    place: Place,
    flood_water: float | None = None,
) -> Quake:
    quake = Quake(levee, inputs, borings, flood_water=flood_water)
    try:
        _set_motions(quake, place)
        assert quake.ground is not None
        quake.results += [result for name in LEVEL_2 for result in quake.ground.at_tests(quake.motions[name], place)]
        quake.results += _performance(quake, piles, ties, solver, place)
    except Unchecked as reason:
        quake.results += [
            place.unchecked(check, reason) for check in (clauses.CREST, clauses.FL)[: 1 if quake.ground else 2]
        ]
    quake.results = clauses.CHECKS.in_order(quake.results)
    return quake
