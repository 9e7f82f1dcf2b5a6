"""The check of a concrete wall on a spread footing or on piles (chapter 4)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise

import numpy as np
import shapely

from chisui_checks.mechanics.piles import pile_group
from chisui_checks.mechanics.strata import between, top_of
from chisui_checks.result import Place, Result, Unchecked, attempt, given, governing_each, need
from chisui_checks.slips.check import Slips
from chisui_checks.walls import clauses
from chisui_checks.walls.apron import check_apron, check_crest
from chisui_checks.walls.cases import check_cases
from chisui_checks.walls.cell import RIVERWARD
from chisui_checks.walls.inputs import BearingPiles, Footing, LoadCase, Reinforcement
from chisui_checks.walls.site import SUBGRADE, Array, Site, allowed, uprights
from chisui_checks.walls.stem import Loaded, Shape, read_shape
from chisui_checks.working import Working, largest, sqrt, var
from chisui_geometry.message import DrawingError, Message, msg
from chisui_geometry.section import Assumption, Section

_SPREAD = (clauses.SLIDING, clauses.ECCENTRICITY, clauses.PRESSURE)
_PILED = (clauses.PUSH, clauses.PULL, clauses.SHIFT, clauses.PILE_STRESS)
_BURDENED = (clauses.PRESSURE, clauses.PUSH, clauses.PILE_STRESS)
"""What the weight of the soil in front can worsen."""
_LIMITS = Assumption(
    msg(
        "Sliding needs 1.5 and the resultant lies within B/6, or 1.2 and B/3 in an earthquake. This has "
        "not been compared with 道路土工 擁壁工指針."
    ),
    "footing.safety",
)
_AXIAL = Assumption(msg("The axial spring of a pile is EA/L."), "piles.axial_spring")
_UNDERMINED = Assumption(
    msg("The base bears over its whole width, though the ground beside it is lower."), "footing.allowable_bearing"
)
_HIGH_GROUND = Assumption(
    msg("The soil on the land side is ground that overtopping leaves in place, though it stands above the slab."),
    "wall.fills",
)


@dataclass(frozen=True)
class Parts:
    footing: Footing
    reinforcement: Reinforcement
    piles: BearingPiles


@dataclass
class Study:
    site: Site
    shape: Shape
    slips: Slips
    results: list[Result] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    loaded: list[Loaded] = field(default_factory=list)


def base_pressure(loaded: Loaded) -> Array:
    """At `loaded.x`: a trapezoid, or a triangle where the base would lift."""
    (_, vertical, moment), (left, right) = loaded.totals(), loaded.shape.ends
    width, x = right - left, loaded.x - (left + right) / 2
    if vertical <= 0 or abs(moment) >= vertical * width / 2:
        raise Unchecked(why=msg("The wall floats or tips over."))
    if abs(offset := moment / vertical) <= width / 6:
        return np.asarray(vertical / width * (1 + 12 * offset * x / width**2))
    contact = 3 * (width / 2 - abs(offset))
    return np.asarray(2 * vertical / contact * np.maximum(1 - (width / 2 - x * np.sign(offset)) / contact, 0))


def _spread(loaded: Loaded, footing: Footing, place: Place) -> Iterator[Result]:
    """The load on the crest adds to the base pressure, and does not help against sliding or tipping."""
    case, width = loaded.case, var("B", np.ptp(loaded.shape.ends))
    place = place.assuming(
        [_UNDERMINED] * (loaded.shape.base > loaded.land_level + 0.01 and loaded.site.apron.is_empty)
    )
    seismic, limited = bool(case.seismic_coefficient), place.assuming([_LIMITS] * (not footing.safety))
    horizontal, vertical, moment = map(var, "HVM", loaded.totals(without=msg("Load on the crest")))
    if vertical.value <= 0:
        yield limited.at_least(
            clauses.SLIDING, 0.0, (footing.safety or (1.5, 1.2))[seismic], msg("The uplift exceeds the weight.")
        )
        yield from (
            place.unchecked(check, Unchecked(why=msg("The uplift exceeds the weight."))) for check in _SPREAD[1:]
        )
        return
    offset = (w := Working()).let("e", abs(moment) / vertical, "m")
    yield limited.at_most(clauses.ECCENTRICITY, w, width.value / (3 if seismic else 6))
    if footing.friction is None:
        yield place.unchecked(clauses.SLIDING, Unchecked("footing.friction"))
    elif abs(horizontal.value) > 1e-3:
        resistance = var("f", footing.friction) * vertical + var("cB", footing.adhesion) * largest(
            width - 2 * offset, 0
        )
        (w := w.branch()).let("Fs", resistance / abs(horizontal))
        yield limited.at_least(clauses.SLIDING, w, (footing.safety or (1.5, 1.2))[seismic])
    _, vertical, moment = map(var, "HVM", loaded.totals())
    if (offset := (w := Working()).let("e", abs(moment) / vertical, "m")).value >= width.value / 2:
        yield place.unchecked(clauses.PRESSURE, Unchecked(why=msg("The wall floats or tips over.")))
        return
    w.let(
        "q",
        vertical / width * (1 + 6 * offset / width)
        if offset.value <= width.value / 6
        else 2 * vertical / (3 * (width / 2 - offset)),
        "kPa",
    )
    yield place.at_most(clauses.PRESSURE, w, allowed(footing.allowable_bearing, "footing.allowable_bearing", case))


def _piled(loaded: Loaded, piles: BearingPiles, place: Place) -> tuple[list[Result], Array, float]:
    """By the displacement method. Also gives the piles' pushes and their head moment, for a metre of wall."""
    shape, site, case = loaded.shape, loaded.site, loaded.case
    diameter, spacing, area, inertia, modulus = (
        need(getattr(piles, key), f"piles.{key}")
        for key in ("diameter", "spacing", "area", "inertia", "youngs_modulus")
    )
    (x, lengths), beta = np.array(shape.piles).T, 0.5
    layers = between(site.strata.column(float(x.mean())), shape.base, -np.inf)
    for _ in range(30):
        near = between(layers, shape.base, shape.base - 1 / beta)
        subgrade = np.average(
            [site.subgrade(layer.name, np.sqrt(diameter / beta), case) for layer in near],
            weights=[layer.thickness for layer in near],
        )
        beta = float((subgrade * diameter / (4 * modulus * inertia)) ** 0.25)
    if beta * lengths.min() < 3:
        raise Unchecked(why=msg("β·L is {value:.1f}. The formulas of a long pile need 3.", value=beta * lengths.min()))
    if shape.base > loaded.land_level + 0.01 and site.apron.is_empty:
        raise Unchecked(why=msg("The ground beside the wall is below the heads of the piles."))
    horizontal, vertical, moment = (spacing * total for total in loaded.totals())
    axial = piles.axial_spring or modulus * area / lengths.max()
    shift, pushes, shear, head = pile_group(
        x - sum(shape.ends) / 2, axial, modulus * inertia, beta, (horizontal, vertical, moment)
    )
    place = place.assuming([SUBGRADE] * (not site.inputs.subgrade) + [_AXIAL] * (not piles.axial_spring))
    depths = np.linspace(0, np.pi, 400)
    along = np.exp(-depths) * (head * np.cos(depths) + (head + shear / beta) * np.sin(depths))
    bending = (w := Working()).let(
        "M",
        largest(var("Mmax", float(np.abs(along).max())), 0.3224 * var("PH", abs(shear)) / var("β", beta)),
        "kN·m",
        msg("With the head fixed or pinned"),
    )
    w.let(
        "σ",
        var("PN", float(np.abs(pushes).max())) / var("A", area)
        + bending * var("D", diameter) / (2 * var("I", inertia)),
        "kPa",
    )
    results = [
        place.at_most(clauses.PUSH, pushes.max(), allowed(piles.allowable_push, "piles.allowable_push", case)),
        place.at_most(clauses.PULL, max(-pushes.min(), 0), piles.allowable_pull),
        place.at_most(clauses.SHIFT, abs(shift), given(piles.allowable_shift, "piles.allowable_shift")),
        place.at_most(clauses.PILE_STRESS, w, allowed(piles.allowable_stress, "piles.allowable_stress", case)),
    ]
    return results, pushes / spacing, head / spacing


def check_section(
    bars: Reinforcement, key: str, thickness: float, moment: float, shear: float, case: LoadCase, place: Place
) -> Iterator[Result]:
    """A cracked rectangle with its tension bars alone."""
    steel, cover = need(getattr(bars, key), f"reinforcement.{key}"), need(bars.cover, "reinforcement.cover")
    if cover > thickness / 2:
        raise Unchecked(why=msg("The member is thinner than twice reinforcement.cover."))
    depth = (w := Working()).let("d", var("t", thickness) - var("c", cover), "m")
    (sheared := w.branch()).let("τ", var("S", abs(shear)) / depth, "kPa")
    ratio = w.let("np", var("n", bars.modular_ratio) * var("As", steel) / depth)
    k = w.let("k", sqrt(2 * ratio + ratio**2) - ratio)
    (pressed := w.branch()).let("σc", 2 * var("M", abs(moment)) / (k * (1 - k / 3) * depth**2), "kPa")
    w.let("σs", var("M", abs(moment)) / (var("As", steel) * (1 - k / 3) * depth), "kPa")
    for check, working, name in zip(
        clauses.MEMBERS, (pressed, w, sheared), ("compression", "steel", "shear"), strict=True
    ):
        yield place.at_most(
            check, working, allowed(getattr(bars, f"allowable_{name}"), f"reinforcement.allowable_{name}", case)
        )


def check_stem(loaded: Loaded, bars: Reinforcement, place: Place) -> list[Result]:
    """At its foot and above each corner."""
    shape, results = loaded.shape, list[Result]()
    river, land = np.nan_to_num(shape.faces(loaded.z))
    inertia = loaded.case.seismic_coefficient * loaded.site.inputs.concrete_weight * (land - river)
    pressures = sum(loaded.pushes(shape.stem[loaded.towards < 0], shape.foot).values(), inertia)
    corners = np.unique(shapely.get_coordinates(shape.outline)[:, 1].round(4)) + 2e-4
    slab, centres = loaded.slab_inertia
    z, forces = np.append(loaded.z, centres), np.append(pressures * loaded.dz, slab)
    for level in corners[(corners > shape.foot - 1e-4) & (corners < shape.crest - 0.002)]:
        arms, thickness = np.maximum(z - level, 0), float(np.ptp(shape.faces(np.array([level]))))
        results += check_section(bars, "stem", thickness, forces @ arms, forces @ (arms > 0), loaded.case, place)
    return governing_each(results, lambda r: r.check)


def _slab(
    loaded: Loaded, bars: Reinforcement, side: int, pushes: Array | None, head: float, place: Place
) -> list[Result]:
    """A cantilever from the stem, at its root, at three places along it, at its corners and beside each pile."""
    shape, results, outwards = loaded.shape, list[Result](), 2 * side - 1
    net = loaded.uplift - sum(pressures for pressures, _ in loaded.weights.values())
    x, forces = loaded.x, (net + (base_pressure(loaded) if pushes is None else 0)) * loaded.dx
    if pushes is not None:
        x, forces = np.append(x, [at for at, _ in shape.piles]), np.append(forces, pushes)
    start, end = shape.stem[side], shape.ends[side]
    marks = [*shapely.get_coordinates(shape.outline)[:, 0], *(at + by for at, _ in shape.piles for by in (-1e-3, 1e-3))]
    inner = sorted({at for at in marks if (at - start) * outwards > 0.01 and (end - at) * outwards > 0.05})
    for root in [*np.linspace(start, end, 5)[:-1], *inner] if abs(end - start) > 0.1 else ():
        arms = np.maximum((x - root) * outwards, 0)
        moment = forces @ arms + outwards * head * (arms[len(loaded.x) :] > 0).sum()
        thickness = float(top_of([shape.outline], root + 1e-3 * outwards)[0]) - shape.base
        results += check_section(bars, "slab", thickness, moment, forces @ (arms > 0), loaded.case, place)
    return governing_each(results, lambda r: r.check)


def check_structure(loaded: Loaded, parts: Parts, place: Place) -> Iterator[Result]:
    bars, here = parts.reinforcement, place.named("land" if loaded.towards > 0 else "river")
    yield from attempt(place.named("stem"), clauses.MEMBERS, lambda: check_stem(loaded, bars, place.named("stem")))
    pushes, head = None, 0.0
    if loaded.shape.piles:
        try:
            results, pushes, head = _piled(loaded, parts.piles, here)
        except Unchecked as reason:
            yield from (here.unchecked(check, reason) for check in (*_PILED, *clauses.MEMBERS))
            return
        yield from results
        place = place.assuming(results[0].assumptions)
    else:
        yield from _spread(loaded, parts.footing, here)
    for side, name in enumerate(("river-slab", "land-slab")):
        yield from attempt(
            place.named(name), clauses.MEMBERS, partial(_slab, loaded, bars, side, pushes, head, place.named(name))
        )


def _seepage(loaded: Loaded, place: Place) -> Iterator[Result]:
    head, required = var("h", abs(loaded.case.river - loaded.case.land)), loaded.site.creep_ratio
    length, drawn = var("L", loaded.creep_length), sum(depth for _, depth in loaded.shape.cutoffs)
    (w := Working()).let("C", length / head)
    close = any(max(a[1], b[1]) > (b[0] - a[0]) / 2 for a, b in pairwise(loaded.shape.cutoffs))
    note = (
        msg("A cutoff is deeper than half the distance between the rows, so their inner faces do not count.")
        if close
        else ""
    )
    if loaded.case.land > loaded.case.river:
        note = msg("{first} {second}", first=RIVERWARD, second=note) if note else RIVERWARD
    yield place.at_least(clauses.CREEP, w, required, note)
    if not isinstance(required, Unchecked):
        needed = (w := Working()).let(
            "dr", largest(var("d", drawn) + (var("C", required) * head - length) / 2, 0), "m", msg("Required")
        )
        w.let("d", drawn, "m", msg("As drawn"))
        yield place.at_least(clauses.CUTOFF, w, needed.value)


def _check_case(study: Study, parts: Parts, case: LoadCase, place: Place) -> Iterator[Result]:
    site, shape = study.site, study.shape
    (left, right), loaded = shape.ends, Loaded(site, shape, case, 1)
    backfill = (
        case.land_fill
        and np.nanmax(site.strata.surface(np.linspace(shape.stem[1] + 0.05, right + 0.05, 9))) > shape.foot + 0.3
    )
    found: list[Result] = []
    riverward = case.seismic_coefficient or case.land > case.river or (backfill and case.river <= case.land + 0.5)
    for each in [loaded, *[Loaded(site, shape, case, -1)] * bool(riverward)]:
        found += check_structure(each, parts, place)
        study.loaded.append(each)
        if (covered := Loaded(site, shape, case, each.towards, covered=True)).totals()[1] > each.totals()[1] + 0.1:
            found += (r for r in check_structure(covered, parts, place) if r.check in _BURDENED)
    yield from governing_each(found, lambda r: (r.check, r.at))
    yield from _seepage(loaded, place) if abs(case.river - case.land) > 0.01 else ()
    face = float(shape.faces(np.array([shape.crest - 1e-3]))[1][0])
    water = [(face - 2e-3, case.river), (face, case.land)]
    tips = [(left, shape.base), (right, shape.base), *((x, shape.base - depth) for x, depth in shape.cutoffs)]
    site.check_slip(study.slips, case, water, tips, (left, face), place)
    if case.river > shape.crest:
        path = loaded.path[-2, 2]
        yield from check_apron(site, case, shape.crest, shape.stem[1], right, path, place)


def concrete_of(section: Section) -> shapely.Geometry:
    return shapely.union_all([region.shape for region in section.regions_of("wall")])


def check_retaining_wall(site: Site, parts: Parts, own: Sequence[LoadCase], slips: Slips) -> Study:
    shape = read_shape(site, uprights(site.section, "cutoffs"), uprights(site.section, "piles"))
    if any(b - a < 1.25 * (parts.piles.diameter or 0) for (a, _), (b, _) in pairwise(shape.piles)):
        raise DrawingError(msg("Two rows of piles all but touch. Draw each pile as its centre line."), "piles")
    high = site.land_level(shape.ends[1]) > max(shape.foot, site.river_level(shape.ends[0])) + 0.3
    doubt = [_HIGH_GROUND] * (site.inputs.fills is None and high)
    study, place = Study(site, shape, slips), Place().assuming([*site.section.assumptions, *doubt])
    cases = site.cases(own, shape.crest, shape.ends[1])
    checks = [*(_PILED if shape.piles else _SPREAD), clauses.SLIP, *clauses.MEMBERS]
    study.results += check_cases(cases, checks, partial(_check_case, study, parts), place)
    study.results += slips.results
    if shape.kind != "L" and any(force.name == msg("Soil") for each in study.loaded for force in each.forces):
        study.results += check_crest(site, shape.stem[0] - shape.ends[0], place)
    study.results.sort(key=lambda result: clauses.ALL.index(result.check))
    return study
