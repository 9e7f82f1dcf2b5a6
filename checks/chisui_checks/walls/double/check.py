"""The check of a double sheet-pile wall (chapter 3)."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from chisui_checks.common.allowable import allowed
from chisui_checks.common.retaining_walls.inputs import LoadCase
from chisui_checks.common.retaining_walls.site import SUBGRADE, Site
from chisui_checks.common.sheet_piles import catalogue
from chisui_checks.common.sheet_piles.drawn import tie_levels, uprights
from chisui_checks.common.sheet_piles.inputs import SheetPiles, Ties
from chisui_checks.common.sheet_piles.steel import steel_of
from chisui_checks.common.sides import Side, Sides
from chisui_checks.common.slips.check import Slips
from chisui_checks.mechanics.piles import Deflected, sheet_pile
from chisui_checks.mechanics.springs import NotConverged
from chisui_checks.mechanics.strata import between
from chisui_checks.result import Check, Place, Result, Unchecked, Verdict, attempt, given, governing, need
from chisui_checks.walls.cases import check_cases, load_cases
from chisui_checks.walls.covers import bare_fill, check_apron, check_crest
from chisui_checks.walls.double import clauses
from chisui_checks.walls.double.cell import Anchored, Cell, Pair
from chisui_checks.walls.double.inputs import DoubleWall, Walings
from chisui_checks.working import PI, Legend, Working
from chisui_geometry.message import DrawingError, InputError, Message, msg
from chisui_geometry.section import Assumption, Doubt

var = Legend({
    "L": ("m", msg("Spacing of the ties")),
    "R": ("kN/m", msg("Larger reaction of the two piles at this tie")),
    "Z": ("m³", msg("Section modulus of a waling")),
    "φ": ("m", msg("Diameter of a tie")),
})  # fmt: skip

PILES = {Side.RIVER: "river-pile", Side.LAND: "land-pile"}
LOADED_WIDTH = 10.0
_HIGH_GROUND = Assumption(
    msg("The land side is ground and not fill, though it is higher than the ground between the piles."), "wall.fills"
)


@dataclass(frozen=True)
class Parts:
    piles: SheetPiles
    ties: Ties
    walings: Walings


@dataclass
class Study:
    site: Site
    pair: Pair
    slips: Slips
    results: list[Result] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    cells: dict[str, Cell] = field(default_factory=dict)


def _read_pair(site: Site) -> Pair:
    if len(rows := uprights(site.section, "piles")) != 2 or rows[1][0] - rows[0][0] < 1:
        raise DrawingError(
            msg("A double wall has two rows of piles, 1 m apart or more. This role holds {n}.", n=len(rows)), "piles"
        )
    x, tops, tips = (Sides(*values) for values in zip(*rows, strict=True))
    middle = sum(x) / 2
    ground, top = float(site.ground.surface(middle)[0]), float(site.strata.surface(middle)[0])
    if not max(tips) + 0.2 < ground < top - 0.3 or top > min(tops) + 0.05:
        problem = msg(
            "Between the piles the ground is at elevation {ground:.2f} m and the fill at {top:.2f} m. The"
            " piles must reach "
            "from above both into the ground. Draw the fill as a soil of its own, and name it here.",
            ground=ground,
            top=top,
        )
        raise InputError(problem, "wall.fills")
    groups = tie_levels(site.section)
    ties = sorted((round(group.centroid.y, 3) for group in groups), reverse=True)
    if len(ties) > 2 or any(
        g.bounds[0] > x.river + 0.3 or g.bounds[2] < x.land - 0.3 or not max(tips) < g.centroid.y < min(tops)
        for g in groups
    ):
        raise DrawingError(msg("There are one or two levels of ties, and each joins both piles."), "ties")
    return Pair(x, tops, tips, tuple(ties), ground)


def _stability(cell: Cell, place: Place) -> Iterator[Result]:
    """Also towards the river, unless a flood holds the wall the other way."""
    case, cells = cell.case, [cell]
    if case.seismic_coefficient or case.river <= case.land + 0.5:
        cells.append(Cell(cell.site, cell.pair, cell.piles, case, cell.tip, Side.RIVER))

    def worst(check: Check, method: Callable[[Cell, Place], Result | Iterable[Result]]) -> Iterator[Result]:
        found = [result for each in cells for result in attempt(place, [check], partial(method, each, place))]
        for at in dict.fromkeys(result.at for result in found):
            here = [result for result in found if result.at == at]
            yield governing([result for result in here if result.verdict is not Verdict.INFO] or here)

    yield from worst(clauses.SLIDING, Cell.sliding)
    yield from cell.creep(place)
    for side, name in PILES.items():
        yield from attempt(place.named(name), [clauses.FREE_EARTH], partial(cell.free_earth, side, place.named(name)))
    yield from worst(clauses.BEARING, Cell.bearing)
    yield from worst(clauses.SHEAR, Cell.shear)


def _bend(cell: Cell, side: Side, ties: Ties) -> Deflected:
    """The ground in front bears its pressure at rest, and its springs yield at the passive pressure (§3.5.3)."""
    pair, (layers, column) = cell.pair, cell.outside(side)
    if not pair.ties:
        raise Unchecked("layers.ties")
    area = np.pi / 4 * need(ties.diameter, "ties.diameter") ** 2
    spring = 2 * catalogue.STEEL_MODULUS * area / (pair.width * need(ties.spacing, "ties.spacing"))
    at_rest = (
        np.where(column.friction > 0, 1 - np.sin(np.radians(column.friction)), 0.5) * column.effective * column.present
    )
    moduli = np.zeros_like(cell.z)
    for layer in between(layers, np.inf, cell.tip):
        moduli[cell.z <= layer.top] = cell.site.subgrade(layer.name, LOADED_WIDTH, cell.case).value
    levels = np.linspace(cell.edges[0], cell.tip, round((cell.edges[0] - cell.tip) / 0.05) + 1)
    nodes = np.round((cell.z - levels[0]) / (levels[1] - levels[0])).astype(int)
    limits = np.maximum(column.passive(cell.piles.wall_friction, cell.shaking) - at_rest, 0)
    loads, springs, limits = (
        np.bincount(nodes, p * cell.dz, len(levels)).astype(float)
        for p in (np.maximum(cell.thrust(side) - at_rest, 0), moduli, limits)
    )
    try:
        bent = sheet_pile(
            levels,
            steel_of(cell.piles, cell.case.earthquake).stiffness,
            loads,
            springs,
            limits,
            [(z, spring) for z in pair.ties],
        )
    except NotConverged:
        raise Unchecked(why=msg("The ground in front of the pile yields throughout. Drive it deeper.")) from None
    return replace(bent, lengths=np.bincount(nodes, cell.dz, len(levels)).astype(float))


def _members(study: Study, parts: Parts, case: LoadCase, place: Place) -> Iterator[Result]:
    steel, ties, walings = steel_of(parts.piles, case.earthquake), parts.ties, parts.walings
    cells = {side: Cell(study.site, study.pair, parts.piles, case, study.pair.tips.on(side)) for side in Side}
    bent = {side: _bend(cell, side, ties) for side, cell in cells.items()}
    place = place.assuming(steel.assumptions).assuming_if(not study.site.inputs.subgrade, SUBGRADE)
    piles = {side: Anchored(cells[side], side, pile) for side, pile in bent.items()}
    pulling = [piles[Side.RIVER if more else Side.LAND] for more in bent[Side.RIVER].ties > bent[Side.LAND].ties]
    for side, pile in bent.items():
        here = place.named(PILES[side]).on(piles[side])
        yield here.at_most(clauses.PILE_STRESS, steel.stress(pile.moment), steel.allowable)
    diameter, spacing = var("φ", ties.diameter or 0), var("L", ties.spacing or 0)
    listed = catalogue.tie_stress(ties.grade, diameter.value) if ties.grade else None
    for number, reaction in enumerate(np.maximum(bent[Side.RIVER].ties, bent[Side.LAND].ties), 1):
        here, tension = (
            place.named(f"T{number}").on(pulling[number - 1]),
            (w := Working()).let("T", var("R", reaction) * spacing, "kN", msg("Tension in a tie")),
        )
        (rod := w.branch()).let("σ", tension / (PI * diameter**2 / 4), "kPa")
        yield here.at_most(clauses.TIE, rod, allowed(ties.allowable or listed, "ties.grade", case.earthquake))
        if walings.section_modulus is None:
            yield here.unchecked(clauses.WALING, Unchecked("walings.section_modulus"))
            continue
        moment = w.let(
            "M", tension * spacing / (10 if walings.continuous else 4), "kN·m", msg("Largest bending moment")
        )
        w.let("σ", moment / var("Z", walings.section_modulus), "kPa")
        yield here.at_most(
            clauses.WALING,
            w,
            allowed(
                walings.allowable or catalogue.WALING_STRESS.get(walings.grade or ""), "walings.grade", case.earthquake
            ),
        )


def _embedment(study: Study, piles: SheetPiles, place: Place) -> Result:
    """The shortest piles, by half metres, with which all but slip and bending pass in every case."""
    pair, counted = study.pair, [r for r in study.results if r.check in (*clauses.STABILITY, clauses.CREEP)]
    drawn, place = pair.ground - max(pair.tips), place.assuming(a for result in counted for a in result.assumptions)
    if lacking := [key for result in counted for key in result.needs]:
        return place.at_least(clauses.EMBEDMENT, drawn, Unchecked(*dict.fromkeys(lacking)))
    passes = all(result.verdict is not Verdict.NG for result in counted)
    floor, cases = (
        max(study.site.ground.column(x)[-1].bottom for x in pair.x),
        [cell.case for cell in study.cells.values()][::-1],
    )
    lowest = min(min(cell.land_level, cell.bed_layers[0].top) for cell in study.cells.values())
    for depth in np.arange(0.5, drawn if passes else pair.ground - floor - 0.1, 0.5):
        if (passes or depth > drawn) and pair.ground - depth < lowest - 0.1:
            cells = (Cell(study.site, pair, piles, case, pair.ground - depth) for case in cases)
            if all(r.verdict in (Verdict.OK, Verdict.INFO) for cell in cells for r in _stability(cell, place)):
                return place.at_least(clauses.EMBEDMENT, drawn, float(depth))
    none = Unchecked(why=msg("No length within the drawn soils passes. Widen the wall."))
    return place.at_least(clauses.EMBEDMENT, drawn, drawn if passes else none)


def _check_case(study: Study, parts: Parts, case: LoadCase, place: Place) -> Iterator[Result]:
    site, pair = study.site, study.pair
    cell = study.cells[case.name] = Cell(site, pair, parts.piles, case, max(pair.tips))
    yield from _stability(cell, place)
    yield from attempt(place, clauses.STEEL, lambda: _members(study, parts, case, place))
    river, land = pair.x
    water = [(river - 2e-3, case.river), (river, cell.fill_water), (land, cell.fill_water), (land + 2e-3, case.land)]
    site.check_slip(study.slips, case, water, list(zip(pair.x, pair.tips, strict=True)), pair.x, place)
    if case.river > (crest := max(*pair.tops, site.slab_top)):
        steps = np.abs(np.diff(cell.path(), axis=0)).sum(axis=0)
        yield from check_apron(site, case, crest, land, land, steps[0] / 3 + steps[1], place)


def check_double_wall(site: Site, parts: Parts, own: Sequence[LoadCase], slips: Slips, advise: bool = True) -> Study:
    """`advise` adds the search for the shortest piles."""
    inputs, pair = site.inputs, _read_pair(site)
    assert isinstance(inputs, DoubleWall)
    high = float(site.ground.surface(pair.x.land + 0.1)[0]) > pair.ground + 0.3
    study, place = Study(site, pair, slips), Place().assuming(site.section.assumptions)
    place = place.assuming_if(high and inputs.fills is None, _HIGH_GROUND)
    study.results.append(
        place.at_least(clauses.WIDTH, round(pair.width, 3), given(inputs.required_width, "wall.required_width"))
    )
    cases, checks = (
        load_cases(site, own, max(*pair.tops, site.slab_top), pair.x.land),
        [*clauses.STABILITY, clauses.SLIP, *clauses.STEEL],
    )
    study.results += check_cases(cases, checks, partial(_check_case, study, parts), place)
    study.results += [_embedment(study, parts.piles, place)] if advise else []
    study.results += [*slips.results, *check_crest(site, pair.width, place)]
    study.doubts += bare_fill(site, *pair.x)
    study.results = clauses.CHECKS.in_order(study.results)
    return study
