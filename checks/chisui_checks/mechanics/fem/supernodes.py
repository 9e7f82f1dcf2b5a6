"""LDLᵀ without pivoting, in dense panels of columns that have the same rows (supernodes).

The supernodal libraries with wheels for Windows need a definite matrix, or MKL. So qdldl gives the ordering and the
pattern, once, and the arithmetic is done here.
"""

import numpy as np
import qdldl
from numba import njit
from numpy.typing import NDArray
from scipy import sparse

Array = NDArray[np.float64]
Indices = NDArray[np.int64]
_WIDEST = 48
_kernel = njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract", "reassoc", "nsz"}, _nrt=False)


class Factors:
    def __init__(self, upper: sparse.csc_matrix) -> None:
        """`upper` has the pattern of the upper triangle, with the whole diagonal."""
        size, entries = upper.shape[0], upper.tocoo()
        dominant = upper.copy()
        dominant.data[:] = np.where(entries.row == entries.col, size + 1.0, -1.0)
        below, _, order = qdldl.Solver(dominant, upper=True).factors()
        counts, nearest = np.diff(below.indptr), np.append(below.indices, -1)[below.indptr[:-1]]
        joins = np.append(False, (counts[:-1] == counts[1:] + 1) & (nearest[:-1] == np.arange(1, size)))
        since = np.arange(size) - np.maximum.accumulate(np.where(joins, 0, np.arange(size)))
        first = np.flatnonzero(since % _WIDEST == 0)
        below.data[:] = 1
        pattern = (below[:, first] + sparse.eye(size, format="csc")[:, first]).sorted_indices()
        heights, widths = np.diff(pattern.indptr), np.diff(first, append=size)
        owner, starts = np.repeat(np.arange(len(first)), widths), np.append(0, np.cumsum(heights * widths))
        tables = (np.append(first, size), pattern.indptr, pattern.indices, starts, owner)
        self._panels = tuple(each.astype(np.int64) for each in tables)
        self._order, self._values, place = np.asarray(order), np.zeros(starts[-1]), np.argsort(order)
        column, row = np.sort([place[entries.row], place[entries.col]], axis=0)
        keys, panel = np.repeat(np.arange(len(first)), heights) * size + pattern.indices, owner[column]
        down = keys.searchsorted(panel * size + row) - pattern.indptr[panel]
        self._slots = starts[panel] + (column - first[panel]) * heights[panel] + down
        self._room, self._places = np.zeros(heights.max()), np.zeros(heights.max(), np.int64)

    def update(self, data: Array) -> None:
        """With these values in the pattern."""
        self._values[:] = 0
        self._values[self._slots] = data
        if not _factorise(*self._panels, self._values, self._room, self._places):
            raise ValueError("zero pivot")

    def solve(self, loads: Array) -> Array:
        ordered, solution = loads[self._order], np.empty_like(loads)
        _substitute(*self._panels[:4], self._values, self._room, ordered)
        solution[self._order] = ordered
        return solution


@_kernel
def _subtract(target: Array, panel: Array, height: int, row: int, columns: int) -> None:
    """What the first columns of a panel take from the column of one of its rows. Four at a time keep up with memory."""
    for k in range(0, columns - 3, 4):
        a, b = panel[k * height + row :], panel[(k + 1) * height + row :]
        c, d = panel[(k + 2) * height + row :], panel[(k + 3) * height + row :]
        p, q = a[0] * panel[k * (height + 1)], b[0] * panel[(k + 1) * (height + 1)]
        r, s = c[0] * panel[(k + 2) * (height + 1)], d[0] * panel[(k + 3) * (height + 1)]
        for i in range(height - row):
            target[i] -= p * a[i] + q * b[i] + r * c[i] + s * d[i]
    for k in range(columns - columns % 4, columns):
        a = panel[k * height + row :]
        p = a[0] * panel[k * (height + 1)]
        for i in range(height - row):
            target[i] -= p * a[i]


@_kernel
def _factorise(
    first: Indices,
    tops: Indices,
    rows: Indices,
    starts: Indices,
    owner: Indices,
    values: Array,
    room: Array,
    places: Indices,
) -> bool:
    """Each panel holds its columns one after another, and ends with D on its diagonal and L below."""
    for s in range(len(first) - 1):
        own, panel, width = rows[tops[s] : tops[s + 1]], values[starts[s] :], first[s + 1] - first[s]
        height = len(own)
        known = at = -1
        for j in range(width):
            column = panel[j * (height + 1) :]
            _subtract(column, panel, height, j, j)
            if not abs(column[0]) > 0:
                return False
            inverse, under = 1 / column[0], column[1:]
            for i in range(height - j - 1):
                under[i] *= inverse
        for j in range(width, height):
            t = owner[own[j]]
            if t != known:
                known = t
                at = tops[t]
                for i in range(j, height):
                    while rows[at] != own[i]:
                        at += 1
                    places[i] = at - tops[t]
            for i in range(height - j):
                room[i] = 0
            _subtract(room, panel, height, j, width)
            target, onward = values[starts[t] + (own[j] - first[t]) * (tops[t + 1] - tops[t]) :], places[j:]
            for i in range(height - j):
                target[np.uint64(onward[i])] += room[i]
    return True


@_kernel
def _substitute(
    first: Indices, tops: Indices, rows: Indices, starts: Indices, values: Array, room: Array, x: Array
) -> None:
    for sweep in range(2 * (len(first) - 1)):  # down through the panels, then up
        is_down = sweep < len(first) - 1
        s = sweep if is_down else 2 * len(first) - 3 - sweep
        own, width = rows[tops[s] : tops[s + 1]], first[s + 1] - first[s]
        height = len(own)
        for i in range(height):
            room[i] = x[np.uint64(own[i])]
        for step in range(width):
            j = step if is_down else width - 1 - step
            column, rest, known = values[starts[s] + j * (height + 1) + 1 :], room[j + 1 :], room[j]
            if is_down:
                for i in range(height - j - 1):
                    rest[i] -= column[i] * known
                room[j] = known / values[starts[s] + j * (height + 1)]
            else:
                for i in range(height - j - 1):
                    known -= column[i] * rest[i]
                room[j] = known
        for i in range(height if is_down else width):
            x[np.uint64(own[i])] = room[i]
