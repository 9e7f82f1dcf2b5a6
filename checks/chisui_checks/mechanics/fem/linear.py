"""The coupled matrix: its pattern, found once, and its factorisation, which many iterations share."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from chisui_checks.mechanics.fem.elements import Frame, stiffness
from chisui_checks.mechanics.fem.supernodes import Factors

Array = NDArray[np.float64]
Indices = NDArray[np.int64]


def _upper(member: sparse.coo_array) -> tuple[Indices, Array]:
    half = sparse.triu(member, format="coo")
    return half.col.astype(np.int64) * member.shape[0] + half.row, half.data


class Matrix:
    """It is quasi-definite, so LDLᵀ needs no pivoting and one ordering serves the whole analysis."""

    def __init__(self, dofs: Indices, size: int, members: Sequence[sparse.coo_array]) -> None:
        rows, columns = np.minimum(dofs[:, :, None], dofs[:, None]), np.maximum(dofs[:, :, None], dofs[:, None])
        keys = [(columns * size + rows).ravel(), *(_upper(member)[0] for member in members)]
        entries, slots = np.unique(np.concatenate(keys), return_inverse=True)
        self.entries, self.slots = entries, slots[: len(keys[0])].reshape(-1, 15, 15)
        self.members = sparse.coo_array((size, size))
        starts = np.searchsorted(entries, np.arange(size + 1) * size)
        self.upper = sparse.csc_matrix((np.zeros(len(entries)), entries % size, starts), shape=(size, size))
        self.diagonal = starts[1:] - 1
        self.factors = Factors(self.upper)
        self._added: tuple[object, object, ArrayLike] = (None, None, 0.0)
        """The members and what was fixed, and their values in the pattern."""
        self.flow_days = 0.0
        """That it was factorised for; zero when it must be made anew."""
        self.count = 0

    def factorise(self, frame: Frame, change: Array, days: float, flow_days: float, fixed: NDArray[np.bool_]) -> None:
        self.upper.data[:] = 0
        stiffness(frame, change, days, flow_days, self.slots, fixed, self.upper.data)
        if self._added[0] is not self.members or self._added[1] is not fixed:
            keys, values = _upper(self.members)
            free = ~fixed[keys // len(fixed)] & ~fixed[keys % len(fixed)]
            spread = np.bincount(np.searchsorted(self.entries, keys[free]), values[free], len(self.entries))
            self._added = (self.members, fixed, spread)
        self.upper.data += self._added[2]
        self.upper.data[self.diagonal[fixed]] = 1
        self.factors.update(self.upper.data)
        self.flow_days, self.count = flow_days, self.count + 1

    def solve(self, residual: Array, pairs: Sequence[tuple[Array, Array]]) -> Array:
        """With the BFGS update for each correction since, paired with the fall of the residual that it brought."""
        shares = []
        for step, fall in reversed(pairs):
            shares.append(step @ residual / (step @ fall))
            residual = residual - shares[-1] * fall
        correction = np.asarray(self.factors.solve(residual))
        for step, fall in pairs:
            correction += (shares.pop() - fall @ correction / (step @ fall)) * step
        return correction


def line_search(
    residual_at: Callable[[Array], Array], change: Array, correction: Array, residual: Array, moving: int, descent: bool
) -> tuple[float, Array]:
    """The share of a correction that does not overshoot by much, and the residual there."""
    slope = float(correction @ residual)
    low, at_low, high, at_high, share = 0.0, slope, 1.0, -np.inf, 1.0
    for _ in range(5):
        taken, reached = share, residual_at(change + share * correction)
        here = max(-np.inf, float(correction @ reached))  # NaN counts as an overshoot
        if not descent or slope <= 0:
            if np.isfinite(reached).all() and np.abs(reached[:moving]).max() < 1e4:
                break
            share /= 2
            continue
        if here > -0.6 * slope and (share == 1 or here < 0.7 * slope):
            break
        low, at_low, high, at_high = (share, here, high, at_high) if here > 0 else (low, at_low, share, here)
        share = low + (high - low) * np.clip(at_low / (at_low - at_high), 0.15, 0.85)
    return taken, reached


def least_along(
    residual_at: Callable[[Array], Array], change: Array, correction: Array, residual: Array
) -> tuple[float, Array]:
    """As `line_search`, but close to the least of a convex energy, however sharply a crack that closes stiffens it."""
    slope, low, high, share = float(correction @ residual), 0.0, 1.0, 1.0
    for _ in range(20):
        taken, reached = share, residual_at(change + share * correction)
        here = float(correction @ reached)
        if slope <= 0 or abs(here) < 0.2 * slope or (here > 0 and share == 1):
            break
        low, high = (share, high) if here > 0 else (low, share)
        share = (low + high) / 2 if low else high / 3
    return taken, reached
