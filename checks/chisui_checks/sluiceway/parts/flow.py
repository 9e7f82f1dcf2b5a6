"""Non-uniform flow through the barrel when it opens, with its camber still in (§6.3(3))."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from chisui_checks.mechanics.beam import Array
from chisui_checks.mechanics.roots import root
from chisui_checks.result import Place, Result, Unchecked, given
from chisui_checks.sluiceway.check import Study
from chisui_checks.sluiceway.parts import clauses
from chisui_checks.sluiceway.parts.inputs import Flow
from chisui_checks.sluiceway.parts.transverse import box_of
from chisui_checks.working import Legend, Working
from chisui_geometry.message import msg
from chisui_geometry.section import Assumption

var = Legend({
    "fe": ("", msg("Coefficient of entry loss")),
    "g": ("m/s²", msg("Acceleration of gravity")),
    "v": ("m/s", msg("Velocity inside the inlet")),
    "zr": ("m", msg("Elevation of the roof")),
    "zw": ("m", msg("Elevation of the water")),
})  # fmt: skip

G = 9.8
_FREE_FALL = Assumption(
    msg("The water falls freely at the outlet, which is the most favourable case."), "flow.outlet_level"
)


@dataclass(frozen=True)
class Profile:
    """From the outlet to the inlet. Above the roof, `water` is the pressure line."""

    x: Array
    invert: Array
    roof: Array
    water: Array
    speed: Array


def backwater(x: Array, invert: Array, height: Array, width: Array, cells: Array, inputs: Flow) -> Profile:
    """By standard steps upstream. Where no subcritical flow passes a point, it is critical there."""
    discharge, roughness = inputs.discharge or 0, inputs.roughness or 0
    at, floors, heights, widths, counts = (each.tolist() for each in (x, invert, height, width, cells))
    depths: list[float] = []
    speeds: list[float] = []

    def state(i: int, depth: float) -> tuple[float, float, float]:
        """Energy level, friction slope and velocity."""
        wet = min(depth, heights[i])
        area, perimeter = widths[i] * wet, widths[i] * (1 + (depth >= heights[i])) + 2 * counts[i] * wet
        speed = discharge / area
        return floors[i] + depth + speed**2 / (2 * G), (roughness * speed) ** 2 / (area / perimeter) ** (4 / 3), speed

    def misfit(depth: float, i: int, wanted: float) -> float:
        energy, slope, _ = state(i, depth)
        return energy - slope * abs(at[i] - at[i - 1]) / 2 - wanted

    for i in range(len(x)):
        depth = min((discharge**2 / (G * widths[i] ** 2)) ** (1 / 3), heights[i])
        if i == 0:
            depth = depth if inputs.outlet_level is None else max(depth, inputs.outlet_level - floors[0])
        else:
            energy, slope, _ = state(i - 1, depths[-1])
            wanted = energy + slope * abs(at[i] - at[i - 1]) / 2
            depth = root(misfit, depth, 1e9, (i, wanted)) if misfit(depth, i, wanted) < 0 else depth
        depths.append(depth)
        speeds.append(state(i, depth)[2])
    return Profile(x, invert, invert + height, invert + np.array(depths), np.array(speeds))


def profile_of(study: Study, inputs: Flow) -> Profile:
    if lacking := [f"flow.{key}" for key in ("discharge", "roughness") if getattr(inputs, key) is None]:
        raise Unchecked(*lacking)
    barrel, final = study.site.barrel, [case for case in study.cases if case.day is None]
    if study.camber is None or (inputs.settled and not final):
        raise Unchecked(why=msg("Ground movement could not be computed."))
    x = np.union1d(np.linspace(0, barrel.length, 201), barrel.ends)[:: -1 if inputs.intake else 1]
    sizes = []
    for span in barrel.spans:
        _, (_, low, high, *_) = box_of(span)
        # The mean width, so that haunches carry no water.
        sizes.append((low, high - low, span.bore / (high - low), len(span.profile.interiors)))
    owner = barrel.ends[1:-1].searchsorted(x, side="right")
    floor, height, width, cells = np.array(sizes)[owner].T
    base = np.array([span.base_at(x) for span in barrel.spans])[owner, np.arange(len(x))]
    settled = inputs.settled * np.min([case.settlement_at(x) for case in final], axis=0) if inputs.settled else 0
    return backwater(
        x,
        base + floor + np.interp(x, barrel.ends, study.camber) - settled,
        height,
        width,
        cells,
        inputs,
    )


def check_flow(profile: Profile, inputs: Flow, place: Place) -> Iterator[Result]:
    place = place.assuming_if(inputs.outlet_level is None, _FREE_FALL)
    i = int((profile.roof - profile.water).argmin())
    (w := Working()).let(
        "a", var("zr", profile.roof[i]) - var("zw", profile.water[i]), "m", msg("At x = {x:.2f} m", x=profile.x[i])
    )
    yield place.at_least(clauses.AIR, w, inputs.clearance)
    head = (1 + var("fe", inputs.entry_loss)) * var("v", profile.speed[-1]) ** 2 / (2 * var("g", G))
    (w := Working()).let("H", var("zw", profile.water[-1]) + head, "m")
    yield place.at_most(clauses.INLET, w, given(inputs.allowable_level, "flow.allowable_level"))
