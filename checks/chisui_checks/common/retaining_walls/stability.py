"""A concrete wall under its loads: on a spread footing or on piles, and the stresses in its stem and slabs."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from chisui_checks.common.allowable import allowed
from chisui_checks.common.members.check import check_section
from chisui_checks.common.members.clauses import MEMBERS
from chisui_checks.common.members.inputs import Reinforcement
from chisui_checks.common.retaining_walls import clauses
from chisui_checks.common.retaining_walls.inputs import BearingPiles, Footing
from chisui_checks.common.retaining_walls.loads import Loaded
from chisui_checks.common.retaining_walls.piled import check_piles
from chisui_checks.common.retaining_walls.site import Array
from chisui_checks.common.sides import Side
from chisui_checks.common.spreads import Cantilever, Spread
from chisui_checks.mechanics.strata import top_of
from chisui_checks.result import Place, Result, Unchecked, attempt, governing, governing_each
from chisui_checks.working import Legend, Working, largest
from chisui_geometry.message import msg
from chisui_geometry.section import Assumption

var = Legend({
    "B": ("m", msg("Width of the base")),
    "cB": ("kPa", msg("Adhesion under the base")),
    "f": ("", msg("Coefficient of friction under the base")),
    "H": ("kN/m", msg("Sum of the horizontal loads")),
    "V": ("kN/m", msg("Sum of the vertical loads")),
    "M": ("kN·m/m", msg("Sum of the moments about the middle of the base")),
})  # fmt: skip

_LIMITS = Assumption(
    msg(
        "Sliding needs 1.5 and the resultant lies within B/6, or 1.2 and B/3 in an earthquake. This has "
        "not been compared with 道路土工 擁壁工指針."
    ),
    "footing.safety",
)
_UNDERMINED = Assumption(
    msg("The base bears over its whole width, though the ground beside it is lower."), "footing.allowable_bearing"
)


@dataclass(frozen=True)
class Parts:
    footing: Footing
    reinforcement: Reinforcement
    piles: BearingPiles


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
    """The load on the crest adds to the base pressure, and is not relied on against sliding or tipping."""
    case, width = loaded.case, var("B", np.ptp(loaded.shape.ends))
    land = loaded.land_level + (0 if loaded.site.apron.is_empty else case.scour)  # an apron keeps the scour away
    place = place.assuming_if(loaded.shape.base > min(land, loaded.river_level) + 0.01, _UNDERMINED)
    seismic, limited = bool(case.seismic_coefficient), place.assuming_if(not footing.safety, _LIMITS)
    usual_safety, seismic_safety = footing.safety or (1.5, 1.2)
    safety = seismic_safety if seismic else usual_safety
    horizontal, vertical, moment = map(var, "HVM", loaded.totals(without=msg("Load on the crest")))
    if vertical.value <= 0:
        yield limited.at_least(clauses.SLIDING, 0.0, safety, msg("The uplift exceeds the weight."))
        yield from (
            place.unchecked(check, Unchecked(why=msg("The uplift exceeds the weight."))) for check in clauses.SPREAD[1:]
        )
        return
    eccentricities = []
    for _, down, turning in (loaded.totals(), (0.0, vertical.value, moment.value)):
        w = Working()
        allowable = w.let("ea", width / (3 if seismic else 6), "m", msg("Allowable eccentricity"))
        offset = w.let("e", abs(var("M", turning)) / var("V", down), "m", msg("Eccentricity of the resultant"))
        eccentricities.append(limited.at_most(clauses.ECCENTRICITY, w, allowable.value))
    yield governing(eccentricities[::-1])
    w = Working(w.steps[1:])
    if footing.friction is None:
        yield place.unchecked(clauses.SLIDING, Unchecked("footing.friction"))
    elif abs(horizontal.value) > 1e-3:
        resistance = var("f", footing.friction) * vertical + var("cB", footing.adhesion) * largest(
            width - 2 * offset, 0
        )
        (w := w.branch()).let("Fs", resistance / abs(horizontal))
        yield limited.at_least(clauses.SLIDING, w, safety)
    _, vertical, moment = map(var, "HVM", loaded.totals())
    if (
        offset := (w := Working()).let("e", abs(moment) / vertical, "m", msg("Eccentricity of the resultant"))
    ).value >= width.value / 2:
        yield place.unchecked(clauses.PRESSURE, Unchecked(why=msg("The wall floats or tips over.")))
        return
    w.let(
        "q",
        vertical / width * (1 + 6 * offset / width)
        if offset.value <= width.value / 6
        else 2 * vertical / (3 * (width / 2 - offset)),
        "kPa",
    )
    yield place.at_most(
        clauses.PRESSURE, w, allowed(footing.allowable_bearing, "footing.allowable_bearing", case.earthquake)
    )


def check_stem(loaded: Loaded, bars: Reinforcement, place: Place) -> list[Result]:
    """At its foot and above each corner."""
    shape, results = loaded.shape, list[Result]()
    river, land = np.nan_to_num(shape.faces(loaded.z))
    inertia = loaded.case.seismic_coefficient * loaded.site.inputs.concrete_weight * (land - river)
    pushes = loaded.pushes(shape.stem.on(loaded.towards.opposite), shape.foot) | {msg("Inertia"): inertia}
    loads = [Spread(name, loaded.z, pressures, loaded.dz) for name, pressures in pushes.items()]
    corners = np.unique(shapely.get_coordinates(shape.outline)[:, 1].round(4)) + 2e-4
    slab, centres = loaded.slab_inertia
    if slab.any():
        loads.append(Spread(msg("Inertia of the crest slab"), centres, slab))
    z, forces = np.concatenate([load.at for load in loads]), np.concatenate([load.forces for load in loads])
    for level in corners[(corners > shape.foot - 1e-4) & (corners < shape.crest - 0.002)]:
        arms, thickness = np.maximum(z - level, 0), float(np.ptp(shape.faces(np.array([level]))))
        here = place.on(Cantilever(float(level), 1, True, loads, source=loaded))
        results += check_section(
            bars, "stem", thickness, forces @ arms, forces @ (arms > 0), loaded.case.earthquake, here
        )
    return governing_each(results, lambda r: r.check)


def _slab(
    loaded: Loaded, bars: Reinforcement, side: Side, pushes: Array | None, head: float, place: Place
) -> list[Result]:
    """A cantilever from the stem, at its root, at three places along it, at its corners and beside each pile."""
    shape, results, outwards = loaded.shape, list[Result](), int(side)
    loads = [Spread(name, loaded.x, -pressures, loaded.dx) for name, (pressures, _) in loaded.weights.items()]
    loads.append(Spread(msg("Uplift"), loaded.x, loaded.uplift, loaded.dx))
    if pushes is None:
        loads.append(Spread(msg("Ground reaction"), loaded.x, base_pressure(loaded), loaded.dx))
    else:
        loads.append(Spread(msg("Reaction of the piles"), np.array([at for at, _ in shape.piles]), pushes))
    x, forces = np.concatenate([load.at for load in loads]), np.concatenate([load.forces for load in loads])
    start, end = shape.stem.on(side), shape.ends.on(side)
    marks = [*shapely.get_coordinates(shape.outline)[:, 0], *(at + by for at, _ in shape.piles for by in (-1e-3, 1e-3))]
    inner = sorted({at for at in marks if (at - start) * outwards > 0.01 and (end - at) * outwards > 0.05})
    for root in [*np.linspace(start, end, 5)[:-1], *inner] if abs(end - start) > 0.1 else ():
        arms = np.maximum((x - root) * outwards, 0)
        couple = outwards * head * sum((at - root) * outwards > 0 for at, _ in shape.piles)
        moment, here = forces @ arms + couple, place.on(Cantilever(float(root), outwards, False, loads, couple, loaded))
        thickness = float(top_of([shape.outline], root + 1e-3 * outwards)[0]) - shape.base
        results += check_section(bars, "slab", thickness, moment, forces @ (arms > 0), loaded.case.earthquake, here)
    return governing_each(results, lambda r: r.check)


def check_structure(loaded: Loaded, parts: Parts, place: Place) -> Iterator[Result]:
    bars, here = parts.reinforcement, place.named(loaded.towards.label).on(loaded)
    yield from attempt(place.named("stem"), MEMBERS, lambda: check_stem(loaded, bars, place.named("stem")))
    pushes, head = None, 0.0
    if loaded.shape.piles:
        try:
            results, pushes, head = check_piles(loaded, parts.piles, here)
        except Unchecked as reason:
            yield from (here.unchecked(check, reason) for check in (*clauses.PILED, *MEMBERS))
            return
        # Traffic may stand behind the heel, where it pushes and holds nothing down (§4.5.2).
        lighter = check_piles(loaded, parts.piles, here, traffic=False)[0] if loaded.case.surcharge else []
        yield from governing_each([*results, *lighter], lambda r: r.check)
        place = place.assuming(results[0].assumptions)
    else:
        yield from _spread(loaded, parts.footing, here)
    for side in Side:
        name = f"{side.label}-slab"
        yield from attempt(
            place.named(name), MEMBERS, partial(_slab, loaded, bars, side, pushes, head, place.named(name))
        )
