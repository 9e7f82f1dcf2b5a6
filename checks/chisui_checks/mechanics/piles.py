"""A sheet pile on elasto-plastic springs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import LinAlgError, solveh_banded

from chisui_checks.mechanics.beam import BENDING
from chisui_checks.mechanics.springs import NotConverged

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Deflected:
    levels: Array
    deflection: Array
    moment: Array
    shear: Array
    ties: Array
    """Their tensions, for a metre of wall."""
    stiffness: float
    loads: Array | None = None
    reactions: Array | None = None
    lengths: Array | None = None
    """Loads and reactions are lumped at the levels, each from this length of pile."""


def sheet_pile(
    levels: Array, stiffness: float, loads: Array, springs: Array, limits: Array, ties: Sequence[tuple[float, float]]
) -> Deflected:
    """Loads, springs and their limits are lumped at evenly spaced `levels`. Ties are (level, stiffness), and go slack.

    From the elastic state, springs yield in turn until none changes.
    """
    count, step = len(levels), abs(levels[1] - levels[0])
    element, band = (
        BENDING * np.outer(sizes := np.array([1, step, 1, step]), sizes) * stiffness / step**3,
        np.zeros((4, 2 * count)),
    )
    for i in range(4):
        for j in range(i, 4):
            band[3 + i - j, j : j + 2 * (count - 1) : 2] += element[i, j]
    anchors, held = [int(np.abs(levels - level).argmin()) for level, _ in ties], np.zeros(count)
    np.add.at(held, anchors, [spring for _, spring in ties])
    yielded, taut = np.zeros(count, bool), held > 0
    for _ in range(400):
        matrix, forces = band.copy(), np.zeros(2 * count)
        matrix[3, ::2] += springs * ~yielded + held * taut
        forces[::2] = loads - limits * yielded
        try:
            deflection = solveh_banded(matrix, forces)[::2]
        except LinAlgError:
            break
        beyond, pulled = springs * deflection > limits, (held > 0) & (deflection >= 0)
        if (beyond == yielded).all() and (pulled == taut).all():
            reactions, pulls = np.minimum(springs * deflection, limits), held * taut * deflection
            shear = np.cumsum(loads - reactions - pulls)
            moment = np.append(0, np.cumsum(shear)[:-1]) * step
            return Deflected(levels, deflection, moment, shear, pulls[anchors], stiffness, loads, reactions)
        yielded, taut = beyond, pulled
        if (springs * ~yielded > 0).sum() < 2:
            break
    raise NotConverged
