"""Piecewise-linear springs, and the equilibrium of a banded linear system that they are attached to."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.lapack import dpbsv

Array = NDArray[np.float64]
_MOST_CONDENSED = 48


class NotConverged(Exception):
    """An analysis found no equilibrium."""


@dataclass(frozen=True)
class Law:
    """Force against extension: `slopes[i]` holds up to `knees[i]`. No slope may be negative."""

    slopes: tuple[float, ...] = (0.0,)
    knees: tuple[float, ...] = ()
    preload: float = 0.0

    def branch(self, extension: float) -> int:
        return bisect_right(self.knees, extension)

    def force(self, extension: float) -> float:
        edges = (-np.inf, *self.knees, np.inf)
        return self.preload + sum(
            slope * (min(max(extension, low), high) - min(max(0.0, low), high))
            for slope, low, high in zip(self.slopes, edges, edges[1:], strict=False)
        )

    def forces(self, extensions: Array) -> Array:
        edges, total = (-np.inf, *self.knees, np.inf), np.full_like(extensions, self.preload)
        for slope, low, high in zip(self.slopes, edges, edges[1:], strict=False):
            total += slope * (np.minimum(np.maximum(extensions, low), high) - min(max(0.0, low), high)) if slope else 0
        return total


@dataclass(frozen=True)
class Spring:
    """Its extension is `weights` times the unknowns from `first` on, less `rest`."""

    first: int
    weights: Array
    law: Law
    rest: float = 0.0

    def extension(self, unknowns: Array) -> float:
        return float(self.weights @ unknowns[self.first : self.first + len(self.weights)]) - self.rest


@cache
def _lower(size: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    row, column = np.tril_indices(size)
    return row, column


def banded(first: NDArray[np.int64], matrices: Array, unknowns: int) -> Array:
    """The sum of element matrices (element, n, n) that start at these unknowns, in lower banded form."""
    size = matrices.shape[-1]
    row, column = _lower(size)
    places = first[:, None] * size + (column * size + row - column)
    total = np.bincount(places.ravel(), matrices[:, row, column].ravel(), unknowns * size)
    return np.asarray(total, dtype=np.float64).reshape(unknowns, size).T  # in LAPACK's order


def equilibrium(bands: Array, loads: Array, springs: Sequence[Spring]) -> Array:
    """Newton's method on the branches of the springs. The energy is convex, so a line search makes it converge."""
    unknowns, extensions = np.zeros_like(loads), np.zeros(len(springs))
    for iteration in range(200):
        tangent, forces = bands.copy("F"), loads.copy()
        slopes = np.array([s.law.slopes[s.law.branch(e)] for s, e in zip(springs, extensions, strict=True)])
        pulls = np.array([s.law.force(e) for s, e in zip(springs, extensions, strict=True)])
        for spring, slope, pull, extension in zip(springs, slopes, pulls, extensions, strict=True):
            if slope:
                row, column = _lower(len(spring.weights))
                tangent[row - column, spring.first + column] += slope * spring.weights[row] * spring.weights[column]
            offset = pull - slope * (extension + spring.rest)
            forces[spring.first : spring.first + len(spring.weights)] -= offset * spring.weights
        _, trial, failed = dpbsv(tangent, forces, lower=1)
        if failed or not np.isfinite(trial).all():
            raise NotConverged
        if not springs:
            return np.asarray(trial)
        moves = np.array([spring.extension(trial) for spring in springs]) - extensions
        errors = _departures(springs, extensions, moves, pulls, slopes)
        if np.abs(errors).max(initial=0) <= 1e-8 * np.abs(loads).sum() + 1e-9:
            return np.asarray(trial)
        share = 1.0
        if iteration:
            curvature = _quadratic(tangent, trial - unknowns)
            low, high = 0.0, 1.0
            for _ in range(40):
                share = (low + high) / 2
                slope_there = (share - 1) * curvature + _departures(
                    springs, extensions, share * moves, pulls, slopes
                ) @ moves
                low, high = (share, high) if slope_there < 0 else (low, share)
        unknowns, extensions = unknowns + share * (trial - unknowns), extensions + share * moves
    raise NotConverged


def equilibria(bands: Array, loads: Array, springs: Sequence[Spring], rests: Array) -> Array:
    """For several loadings, in the rows of `loads`. `rests` (loading, spring) takes the place of each spring's own.

    The system is factorised once without the springs, and reduced to its flexibility where they act.
    """
    acting = [i for i, spring in enumerate(springs) if spring.law.preload or any(spring.law.slopes)]
    springs, rests = [springs[i] for i in acting], rests[:, acting]
    if len(loads) == 1 or len(springs) > _MOST_CONDENSED:
        rested = ([replace(s, rest=rest) for s, rest in zip(springs, row, strict=True)] for row in rests.tolist())
        return np.array([equilibrium(bands, row, own) for row, own in zip(loads, rested, strict=True)])
    pulls = np.zeros((len(springs), loads.shape[1]))
    for row, spring in zip(pulls, springs, strict=True):
        row[spring.first : spring.first + len(spring.weights)] = spring.weights
    _, solved, failed = dpbsv(bands, np.vstack([loads, pulls]).T, lower=1)
    if failed or not np.isfinite(solved).all():
        raise NotConverged
    free, yielding = solved.T[: len(loads)], solved.T[len(loads) :]
    if not springs:
        return np.asarray(free)
    return np.asarray(free - _followed([s.law for s in springs], pulls @ yielding.T, free @ pulls.T - rests) @ yielding)


def _followed(laws: Sequence[Law], flexibility: Array, free: Array) -> Array:
    """The forces (loading, spring) at which extension = `free` − flexibility × force.

    Each step goes as far as the next knee of any law (Katzenelson, 1965), so it cannot circle.
    """
    most, own = max(len(law.slopes) for law in laws), np.arange(len(laws))
    slopes = np.array([np.resize(law.slopes, most) for law in laws])
    edges = np.array([[-np.inf, *law.knees, *[np.inf] * (most - len(law.knees))] for law in laws])
    branch = np.tile([law.branch(0.0) for law in laws], (len(free), 1))
    extension, force = np.zeros_like(free), np.tile([law.preload for law in laws], (len(free), 1)).astype(float)
    for _ in range(20 + 4 * slopes.size):
        slope, misfit = slopes[own, branch], free - force @ flexibility - extension
        move = np.linalg.solve(np.eye(len(laws)) + flexibility * slope[:, None], misfit[..., None])[..., 0]
        ahead = edges[own, branch + (move > 0)] - extension
        room = np.divide(ahead, move, out=np.full_like(move, np.inf), where=np.abs(move) > 1e-13)
        share = np.clip(room.min(axis=1, keepdims=True), 0, 1)
        extension, force = extension + share * move, force + share * move * slope
        if (share == 1).all():
            return np.asarray(force)
        branch += np.where(move > 0, 1, -1) * ((own == room.argmin(axis=1)[:, None]) & (share < 1))
    raise NotConverged


def _departures(springs: Sequence[Spring], start: Array, moves: Array, pulls: Array, slopes: Array) -> Array:
    """How far the springs' forces after a move are from their tangents."""
    return np.array([s.law.force(e) for s, e in zip(springs, start + moves, strict=True)]) - pulls - slopes * moves


def _quadratic(bands: Array, vector: Array) -> float:
    n = len(vector)
    return float(sum((2 if i else 1) * (band[: n - i] * vector[i:]) @ vector[: n - i] for i, band in enumerate(bands)))
