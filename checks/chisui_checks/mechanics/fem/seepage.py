"""Steady seepage with a free surface, on the linear triangles between the nodes of a mesh."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import qdldl
import shapely
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from chisui_checks.mechanics.fem.materials import LINEAR
from chisui_checks.mechanics.fem.mesh import Mesh, facing_areas, parted, signed_areas
from chisui_checks.mechanics.springs import NotConverged

Array = NDArray[np.float64]
Indices = NDArray[np.int64]
_QUARTERS = np.array([(0, 3, 5), (3, 1, 4), (5, 4, 2), (3, 4, 5)])
FRINGE = 0.15
"""Above the free surface, permeability falls by e over this height, m."""


@dataclass(frozen=True)
class Flow:
    nodes: Array
    triangles: Indices
    heads: Array
    discharge: float

    def head_at(self, points: ArrayLike) -> Array:
        at, corners = np.asarray(points, dtype=float).reshape(-1, 2), self.nodes[self.triangles]
        own = shapely.STRtree(shapely.polygons(corners)).nearest(shapely.points(at))
        shares = facing_areas(at, corners[own]) / signed_areas(corners[own])[:, None]
        return np.asarray((shares * self.heads[self.triangles[own]]).sum(axis=1))


class _Conductance:
    """Its pattern stays the same, so one ordering serves every iteration."""

    def __init__(self, rows: Indices, columns: Indices, size: int) -> None:
        keys, slots = np.unique(np.append(columns * size + rows, np.arange(size) * (size + 1)), return_inverse=True)
        self._slots, (self._column, self._row) = slots[: len(rows)], np.divmod(keys, size)
        self.whole = self._matrix(np.zeros(len(keys)), np.ones(len(keys), dtype=bool))
        self._factors: Any = None

    def _matrix(self, values: Array, kept: NDArray[np.bool_]) -> sparse.csc_matrix:
        starts = self._column[kept].searchsorted(np.arange(self._column[-1] + 2))
        return sparse.csc_matrix((values[kept], self._row[kept], starts))

    def set(self, values: Array) -> None:
        self.whole.data[:] = np.bincount(self._slots, values, len(self._row))

    def heads(self, known: Array, fixed: NDArray[np.bool_]) -> Array:
        """NaN where some soil has no known head to hold it."""
        row, column, given = self._row, self._column, np.where(fixed, known, 0.0)
        upper = self._matrix(np.where(fixed[row] | fixed[column], row == column, self.whole.data), row <= column)
        try:
            if self._factors is None:
                self._factors = qdldl.Solver(upper, upper=True)
            else:
                self._factors.update(upper, upper=True)
        except (RuntimeError, ValueError):
            return np.full_like(known, np.nan)
        return np.asarray(self._factors.solve(np.where(fixed, given, -(self.whole @ given))))


def solve_seepage(
    mesh: Mesh,
    permeability: Array,
    known: Array,
    open_face: NDArray[np.bool_],
    walls: Sequence[tuple[float, float, float]] = (),
) -> Flow:
    """`permeability` is (element, 2), horizontal first. `known` has the head of each node, or NaN. Water may leave at
    the nodes of `open_face`. Walls (x, top, bottom) are tight, and lie along the sides of elements."""
    nodes, triangles, k = mesh.nodes, mesh.elements[:, _QUARTERS].reshape(-1, 3), np.repeat(permeability, 4, axis=0)
    for wall in walls:
        nodes, triangles, on = parted(nodes, triangles, *wall)
        twins, open_face = len(known) + np.arange(len(on)), np.append(open_face, open_face[on])
        known = np.append(known, np.full(len(on), np.nan))
        for pair in zip(twins, on, strict=True):  # each side of a wall has the water of its own side
            for node in pair if np.isfinite(known[pair[1]]) else ():
                heads = known[np.setdiff1d(triangles[(triangles == node).any(axis=1)], pair)]
                known[node] = heads[np.isfinite(heads)][0] if np.isfinite(heads).any() else np.nan
        for node in (*twins, *on):  # where a tight fill thins out onto a wall's head, one open node would be a leak
            around = k[(triangles == node).any(axis=1), 1]
            if len(around) and around.max() > 10 * around.min():
                known[node], open_face[node] = np.nan, False
    corners, z = nodes[triangles], nodes[:, 1]
    slopes = (np.roll(corners, -1, axis=1) - np.roll(corners, 1, axis=1))[:, :, ::-1]
    local = np.einsum("eid,ejd,ed->eij", slopes, slopes, k) / (4 * signed_areas(corners))[:, None, None]
    rows, columns = np.repeat(triangles, 3, axis=1).ravel(), np.tile(triangles, 3).ravel()
    wet, leaking, heads = np.zeros(len(triangles)), open_face & np.isnan(known), z.copy()
    stray = ~np.isin(np.arange(len(nodes)), triangles)  # a node just beside a wall has triangles on one side only
    matrix = _Conductance(rows, columns, len(nodes))
    for attempt in range(300):
        matrix.set((local * np.exp(wet)[:, None, None]).ravel())
        fixed, before = np.isfinite(known) | leaking | stray, heads
        heads = matrix.heads(np.where(leaking, z, np.nan_to_num(known)), fixed)
        if not np.isfinite(heads).all():
            break
        inflow = matrix.whole @ heads
        now = open_face & np.isnan(known) & np.where(leaking, inflow <= 1e-12, heads > z + 1e-4)
        if np.abs(heads - before)[heads > z - 0.05].max(initial=0) < 1e-3 and ((now == leaking).all() or attempt > 40):
            return Flow(nodes, triangles, heads, float(inflow[inflow > 0].sum()))
        pressures = (heads - z)[triangles] @ LINEAR
        wet += (0.4 if attempt < 30 else 0.15) * (np.log(np.exp(np.clip(pressures / FRINGE, -9, 0)).mean(axis=1)) - wet)
        leaking = now
    raise NotConverged
