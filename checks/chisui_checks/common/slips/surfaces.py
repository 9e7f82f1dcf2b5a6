"""Slips beside the search for circles: along weak seams, and those that the job gives."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import shapely

from chisui_checks.common.slips.check import Found, Sliding, Slips, with_and_without_crack, working_of
from chisui_checks.common.slips.clauses import GIVEN, SEAM
from chisui_checks.common.slips.inputs import GivenCircle, GivenSurface, LeveeSlip
from chisui_checks.mechanics.seam import Surface, along, critical_along
from chisui_checks.mechanics.slip import Circle, Slope
from chisui_checks.result import Check, Place, Unchecked
from chisui_checks.working import Working
from chisui_geometry.message import InputError, msg, nearest

Slip = Circle | Surface


def _worst(slope: Slope, sides: Sequence[str], find: Callable[[Slope, float], Slip | None]) -> Slip | None:
    """`find` gets a slope that slides towards +x, and the sign that its x has been given."""
    found = []
    for side in sides:
        for each in with_and_without_crack(slope.mirrored() if side == "river" else slope):
            if slip := find(each, -1.0 if side == "river" else 1.0):
                found.append(slip.mirrored() if side == "river" else slip)
    return min(found, key=lambda slip: slip.factor, default=None)


def _judge(slips: Slips, check: Check, slope: Slope, slip: Slip, place: Place) -> None:
    required, place = slips.required(slope, place)
    if isinstance(slip, Circle):
        w = working_of(slip)
    else:
        w = Working()
        w.let("x1", slip.points[0, 0], "m", msg("x of one end of the surface"))
        w.let("x2", slip.points[-1, 0], "m", msg("x of its other end"))
        w.let("θ", slip.angle, "°", msg("Slope of the forces between slices"))
        w.let("Fs", slip.factor, "", msg("By Spencer's method"))
    slips.results.append(result := place.on(Sliding(slope, slip)).at_least(check, w, required))
    slips.found.append(Found(slope, slip, result))


def check_seams(slips: Slips, inputs: LeveeSlip, slope: Slope, place: Place, side: str) -> None:
    """In a reach, a section may lack a seam."""
    if unknown := [name for name in inputs.seams if name not in slips.soils]:
        problem = msg('There is no soil "{name}". {hint}', name=unknown[0], hint=nearest(unknown[0], slips.soils))
        raise InputError(problem, "slip.seams")

    def find(facing: Slope, _: float) -> Surface | None:
        seams = (shapely.union_all([m.shape for m in facing.masses if m.name == name]) for name in inputs.seams)
        found = (critical_along(facing, part) for seam in seams for part in shapely.get_parts(seam))
        return min(filter(None, found), key=lambda surface: surface.factor, default=None)

    if not any(mass.name in inputs.seams for mass in slope.masses):
        return
    if slip := _worst(slope, [side], find):
        _judge(slips, SEAM, slope, slip, place.named(side))
    else:
        why = msg("No surface along the seam slides to this side within the drawn soils.")
        slips.results.append(place.named(side).unchecked(SEAM, Unchecked(why=why)))


def _finder(given: GivenCircle | GivenSurface) -> Callable[[Slope, float], Slip | None]:
    if isinstance(given, GivenCircle):
        return lambda facing, sign: facing.through(sign * given.x, given.z, given.radius)
    return lambda facing, sign: along(facing, (np.array(given.points) * [sign, 1])[:: int(sign)])


def check_given(slips: Slips, inputs: LeveeSlip, slope: Slope, place: Place) -> None:
    """Each slides to whichever side it is driven."""
    for number, surface in enumerate(inputs.surfaces, 1):
        if (np.diff([x for x, _ in surface.points]) <= 0).any():
            raise InputError(msg("x must grow from each point to the next."), f"slip.surfaces[{number}].points")
    kinds: dict[str, Sequence[GivenCircle | GivenSurface]] = {"circles": inputs.circles, "surfaces": inputs.surfaces}
    for key, listed in kinds.items():
        for number, given in enumerate(listed, 1):
            here = place.named(f"{key[0].upper()}{number}")
            if slip := _worst(replace(slope, least_depth=0.01), ("land", "river"), _finder(given)):
                _judge(slips, GIVEN, slope, slip, here)
            else:
                why = msg(
                    "It must cut the ground twice within the drawn soils, be driven to one side, and have a solution."
                )
                slips.results.append(here.unchecked(GIVEN, Unchecked(f"slip.{key}[{number}]", why=why)))
