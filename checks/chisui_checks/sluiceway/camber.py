"""Camber (キャンバー盛土, §6.3): straight between span ends, and one profile for all cases."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from chisui_checks.inputs import each
from chisui_checks.mechanics.programme import Programme
from chisui_checks.result import Place, Result, Unchecked
from chisui_checks.sluiceway import clauses
from chisui_checks.sluiceway.barrel import Barrel
from chisui_checks.sluiceway.inputs import Sluiceway
from chisui_checks.sluiceway.movement import Movement, largest_settlement
from chisui_checks.working import Working
from chisui_geometry.message import InputError, msg

Array = NDArray[np.float64]
_SLACK = 1e-6
_AT_ONCE = 2000
"""Rows that are held dense."""


def highest_camber(cases: Sequence[Movement], barrel: Barrel) -> float:
    """Table 6.2, by the case that settles most."""
    return 0.5 if largest_settlement(cases, barrel) >= 0.75 else 0.3


def given_camber(inputs: Sluiceway, barrel: Barrel) -> Array | None:
    if inputs.camber == "design":
        return None
    heights = inputs.camber if isinstance(inputs.camber, list) else 0.0
    return np.array(each(heights, barrel.end_names, "sluiceway.camber"))


def kinks(camber: Array, barrel: Barrel) -> list[float]:
    """The angle of each joint as laid, sagging positive, in radians."""
    return [round(float(kink), 12) for kink in np.diff(np.diff(camber) / np.diff(barrel.ends))]


def _outermost(case: Movement, barrel: Barrel, sign: int) -> Array:
    """The corners at which settlement less any camber can be least (1) or greatest (−1)."""
    x = case.corners(barrel)
    slopes = np.diff(case.settlement_at(x)) / np.diff(x)
    counts = np.concatenate([[True], sign * (slopes[1:] - slopes[:-1]) > 0, [True]])
    counts[x.searchsorted(barrel.ends)] = True
    return np.asarray(x[counts])


def design_camber(cases: Sequence[Movement], barrel: Barrel, lowest: float = 0.0) -> Array:
    """Four linear programmes, each within the optimum of the one before, rounded to the millimetre.

    They minimise the worst range of settlement less camber, then its largest value down to zero, then the sum of the
    kinks that the mean of the cases leaves at the joints, then the heights.
    """
    highest, ends = highest_camber(cases, barrel), barrel.ends
    if lowest > highest:
        raise InputError(msg("Table 6.2 allows at most {most:g} m here.", most=highest), "sluiceway.camber_minimum")
    n, m = len(ends), len(cases)
    # The unknowns: heights, each case's floor and ceiling, the worst range, the worst ceiling, each joint's kink.
    unit = np.eye(n + 2 * m + 2 + n - 2)
    heights, floors, ceilings = unit[:n], unit[n : n + m], unit[n + m : n + 2 * m]
    spread, worst, turns = unit[n + 2 * m], unit[n + 2 * m + 1], unit[n + 2 * m + 2 :]
    bounds = np.tile([-np.inf, np.inf], (len(unit), 1))
    bounds[:n], bounds[n + 2 * m + 1, 0] = (lowest, highest), 0.0
    programme = Programme(bounds)
    programme.limit(ceilings - floors - spread, np.zeros(m))
    programme.limit(ceilings - worst, np.zeros(m))
    for case, floor, ceiling in zip(cases, floors, ceilings, strict=True):
        for sign, level in ((1, floor), (-1, ceiling)):
            corners = _outermost(case, barrel, sign)
            for x in np.split(corners, range(_AT_ONCE, len(corners), _AT_ONCE)):
                camber = np.column_stack([np.interp(x, ends, hat) for hat in np.eye(n)]) @ heights
                programme.limit(sign * (camber + level), sign * case.settlement_at(x))
    bend = np.diff(np.diff(np.eye(n), axis=0) / np.diff(ends)[:, None], axis=0)
    mean = bend @ np.mean([case.settlement_at(ends) for case in cases], axis=0)
    programme.limit(bend @ heights - turns, mean)
    programme.limit(-bend @ heights - turns, -mean)
    for cost in (spread, worst, turns.sum(axis=0), heights.sum(axis=0)):
        if (found := programme.minimise(cost)) is None:
            raise Unchecked("sluiceway.camber", why=msg("The camber could not be optimised."))
        programme.limit(cost[None, :], np.array([cost @ found + _SLACK]))
    assert found is not None
    return np.clip(found[:n].round(3), lowest, highest) + 0.0


def rigid_part(camber: Array, barrel: Barrel) -> Array:
    """The level or sloping part (剛体沈下補償分): of the straight lines under the camber, the highest on average."""
    ends, middle = barrel.ends, barrel.length / 2
    chords = [
        camber[i] + (camber[j] - camber[i]) * (ends - ends[i]) / (ends[j] - ends[i])
        for i in np.flatnonzero(ends <= middle)
        for j in np.flatnonzero(ends > middle)
    ]
    line = min(chords, key=lambda chord: round(chord[0] + chord[-1], 9))
    return line if line.min() >= 0 else np.full_like(camber, camber.min())


def check_camber(place: Place, camber: Array, barrel: Barrel, highest: float | Unchecked) -> Iterator[Result]:
    table = msg("Table 6.2 allows 300 mm, or 500 mm where a case settles 750 mm or more.")
    for name, height, rigid in zip(barrel.end_names, camber, rigid_part(camber, barrel), strict=True):
        yield place.named(name).at_most(clauses.CAMBER, height, highest, table)
        yield place.named(name).info(clauses.CAMBER_RIGID, rigid)
        working = Working()
        whole = working.let("c", height, "m", msg("Camber height"))
        working.let("cd", whole - working.let("cr", rigid, "m", msg("Camber, rigid-body part")), "m")
        note = msg("The manual has about 300 mm in mind for this part.") if working.value > 0.3005 else ""
        yield place.named(name).info(clauses.CAMBER_DIFFERENTIAL, working, note)
