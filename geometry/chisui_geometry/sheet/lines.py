"""Straight segments as arrays, each with the pen that drew it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

Points = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.int64]
Box = tuple[float, float, float, float]
_SQUARE = 0.004
"""A segment that leans less than this is level or plumb."""


@dataclass(frozen=True)
class Pen:
    layer: str
    color: int
    dashes: Literal["solid", "dashed", "chain"] = "solid"
    metres: float | None = None
    """The length of a drawing unit, where the file itself gives it."""


@dataclass(frozen=True, eq=False)
class Lines:
    xy: Points
    """(segment, end, coordinate)."""
    pen: Indices
    path: Indices
    """The same for the segments of one polyline or curve."""
    source: Indices
    """The entity that each came from."""
    pens: Sequence[Pen]

    def __len__(self) -> int:
        return len(self.xy)

    def __getitem__(self, which: Mask | Indices) -> "Lines":
        return Lines(self.xy[which], self.pen[which], self.path[which], self.source[which], self.pens)

    def __add__(self, other: "Lines") -> "Lines":
        xy, pen, path, source = (
            np.concatenate([getattr(self, name), getattr(other, name)]) for name in ("xy", "pen", "path", "source")
        )
        return Lines(xy, pen, path, source, self.pens)

    def moved(self, move: Callable[[Points], Points]) -> "Lines":
        return replace(self, xy=move(self.xy))

    @cached_property
    def low(self) -> Points:
        return np.minimum(self.xy[:, 0], self.xy[:, 1])

    @cached_property
    def high(self) -> Points:
        return np.maximum(self.xy[:, 0], self.xy[:, 1])

    @cached_property
    def middle(self) -> Points:
        return (self.xy[:, 0] + self.xy[:, 1]) / 2

    @cached_property
    def size(self) -> Points:
        return self.high - self.low

    @cached_property
    def length(self) -> Points:
        return np.hypot(*self.size.T)

    @cached_property
    def level(self) -> Mask:
        return self.size[:, 1] <= _SQUARE * self.size[:, 0]

    @cached_property
    def plumb(self) -> Mask:
        return self.size[:, 0] <= _SQUARE * self.size[:, 1]

    @cached_property
    def oblique(self) -> Mask:
        return ~self.level & ~self.plumb

    def along(self, axis: int) -> Mask:
        return self.plumb if axis else self.level

    @cached_property
    def solid(self) -> Mask:
        return self.drawn_with(lambda pen: pen.dashes == "solid")

    def drawn_with(self, test: Callable[[Pen], object]) -> Mask:
        return np.array([bool(test(pen)) for pen in self.pens], dtype=bool)[self.pen]

    @cached_property
    def shapes(self) -> NDArray[np.object_]:
        return np.asarray(shapely.linestrings(self.xy))

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.shapes)

    @property
    def bounds(self) -> Box:
        (left, bottom), (right, top) = self.low.min(axis=0), self.high.max(axis=0)
        return float(left), float(bottom), float(right), float(top)

    def inside(self, box: ArrayLike) -> Mask:
        low, high = np.reshape(box, (2, 2))
        return np.asarray(((self.low >= low) & (self.high <= high)).all(axis=1))

    def meeting(self, box: ArrayLike) -> Mask:
        low, high = np.reshape(box, (2, 2))
        return np.asarray(((self.high >= low) & (self.low <= high)).all(axis=1))

    def near(self, point: ArrayLike, reach: float) -> Indices:
        return np.asarray(self.tree.query(shapely.points(point), "dwithin", reach))

    def in_box(self, box: ArrayLike) -> Indices:
        return np.asarray(self.tree.query(shapely.box(*np.asarray(box, dtype=float))))

    def on(self, shape: shapely.Geometry, reach: float) -> Mask:
        """The segments that lie wholly within reach of a shape."""
        found = np.zeros(len(self), dtype=bool)
        if not shape.is_empty and len(self):
            found[self.tree.query(shape.buffer(reach, quad_segs=2), "covers")] = True
        return found


def groups(count: int, first: ArrayLike, second: ArrayLike) -> Indices:
    """A number for each of `count` things, the same for those that the pairs link."""
    root, a, b = np.arange(count), np.asarray(first, dtype=np.int64), np.asarray(second, dtype=np.int64)
    while (root[a] != root[b]).any():
        np.minimum.at(root, np.maximum(root[a], root[b]), np.minimum(root[a], root[b]))
        while (root[root] != root).any():
            root = root[root]
    return root


def members(labels: Indices) -> list[Indices]:
    """The positions of each label."""
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(labels) else []


def clusters(values: ArrayLike, gap: float) -> list[Indices]:
    """The positions of values that follow one another within `gap`, the lowest first."""
    values = np.asarray(values, dtype=float)
    order = np.argsort(values, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(values[order]) > gap) + 1) if len(values) else []


def united(intervals: ArrayLike, gap: float) -> Points:
    """Rows of from and to, with those within `gap` of one another made one."""
    rows = np.reshape(np.asarray(intervals, dtype=float), (-1, 2))
    if not len(rows):
        return rows
    rows = rows[rows[:, 0].argsort()]
    reach = np.maximum.accumulate(rows[:, 1])
    starts = np.flatnonzero(np.append(True, rows[1:, 0] > reach[:-1] + gap))
    return np.column_stack([rows[starts, 0], reach[np.append(starts[1:] - 1, -1)]])


def covered(intervals: Points, start: float, end: float) -> float:
    """The share of a stretch that united intervals cover."""
    return float(np.diff(intervals.clip(start, end), axis=1).sum() / max(end - start, 1e-12))


@dataclass(frozen=True, eq=False)
class Run:
    """Level or plumb segments that carry on from one another."""

    at: float
    start: float
    end: float
    segments: Indices

    @property
    def length(self) -> float:
        return self.end - self.start


def runs(lines: Lines, axis: int, aside: float, gap: float, among: Mask | None = None) -> list[Run]:
    """Along x for axis 0, and along y for 1."""
    chosen = np.flatnonzero(lines.along(axis) if among is None else among)
    found = []
    for group in clusters(lines.middle[chosen, 1 - axis], aside):
        own = chosen[group]
        starts, ends = lines.low[own, axis], lines.high[own, axis]
        for start, end in united(np.column_stack([starts, ends]), gap):
            part = own[(starts >= start) & (ends <= end)]
            at = lines.middle[part[lines.length[part].argmax()], 1 - axis]
            found.append(Run(float(at), float(start), float(end), part))
    return found
