"""Loads that are summed over thin slices, and the same loads as the few trapezoids that a reader can sum by hand."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from chisui_geometry.message import Message

Array = NDArray[np.float64]
_STRAIGHT = 0.02
"""A pressure is straight where it keeps this close to its chord, as a share of its largest value."""


@dataclass(frozen=True)
class Band:
    """A stretch over which a pressure is straight. Its force and centre are those of its slices."""

    slices: slice
    start: float
    end: float
    first: float
    last: float
    force: float
    centre: float


@dataclass(frozen=True)
class Spread:
    """Pressures at the middles of adjoining slices along a line. Without `sizes` they are forces at points."""

    name: Message
    at: Array
    pressures: Array
    sizes: Array | None = None

    @property
    def forces(self) -> Array:
        return self.pressures if self.sizes is None else self.pressures * self.sizes

    def ends(self, values: Array, slices: slice) -> tuple[float, float]:
        """Of the trapezoid that has the area and the centroid of these values over some slices."""
        assert self.sizes is not None
        own, sizes = values[slices], self.sizes[slices]
        mean, along = float(own @ sizes / sizes.sum()), (np.cumsum(sizes) - sizes / 2) / sizes.sum() - 0.5
        rise = float(own * along @ sizes / (along**2 @ sizes)) if len(own) > 1 else 0.0
        return mean - rise / 2, mean + rise / 2

    def bands(self, breaks: Iterable[float] = ()) -> Iterator[Band]:
        """They end at `breaks`, and wherever the pressure starts, jumps or bends."""
        if self.sizes is None:
            for i, (at, force) in enumerate(zip(self.at.tolist(), self.pressures.tolist(), strict=True)):
                yield from [Band(slice(i, i + 1), at, at, force, force, force, at)] if abs(force) > 1e-9 else ()
            return
        way = 1 if self.at[-1] > self.at[0] else -1
        for start, stop in pairwise(self._stops(breaks, way)):
            for part in self._joined(self._straight(start, stop)):
                if abs(force := float(self.forces[part].sum())) > 1e-9:
                    i, j = part.start, part.stop - 1
                    edges = (self.at[i] - way * self.sizes[i] / 2, self.at[j] + way * self.sizes[j] / 2)
                    centre = float(self.forces[part] @ self.at[part]) / force
                    yield Band(part, float(edges[0]), float(edges[1]), *self.ends(self.pressures, part), force, centre)

    def _stops(self, breaks: Iterable[float], way: int) -> list[int]:
        steps = np.abs(np.diff(self.pressures))
        beside = np.maximum(np.append(0, steps[:-1]), np.append(steps[1:], 0))
        jumps = steps > np.maximum(4 * beside, 1e-3 * np.abs(self.pressures).max())
        turns = np.diff(np.sign(self.pressures.round(9))) != 0
        given = np.searchsorted(way * self.at, way * np.array([*breaks], dtype=float))
        return sorted({0, len(self.at), *(np.flatnonzero(jumps | turns) + 1).tolist(), *given.tolist()})

    def _bend(self, start: int, stop: int) -> int | None:
        """The slice that is furthest off the chord, unless they are straight."""
        at, values = self.at[start:stop], self.pressures[start:stop]
        off = np.abs(values - values[0] - (values[-1] - values[0]) * (at - at[0]) / ((at[-1] - at[0]) or 1))
        return None if off.max() <= _STRAIGHT * np.abs(self.pressures).max() else start + int(off.argmax())

    def _straight(self, start: int, stop: int) -> list[slice]:
        bend = self._bend(start, stop)
        return [slice(start, stop)] if bend is None else self._straight(start, bend) + self._straight(bend, stop)

    def _joined(self, parts: Sequence[slice]) -> list[slice]:
        joined = [parts[0]]
        for part in parts[1:]:
            is_straight = self._bend(joined[-1].start, part.stop) is None
            joined[-1:] = [slice(joined[-1].start, part.stop)] if is_straight else [joined[-1], part]
        return joined


@dataclass(frozen=True)
class Cantilever:
    """What bends a member at a cut: the loads that lie beyond `root`, which is an elevation or an x."""

    root: float
    outwards: int
    upright: bool
    loads: Sequence[Spread]
    couple: float = 0.0
    """From the fixed heads of piles."""
    source: object = None
    """The loading of the whole wall."""

    def beyond(self) -> Iterator[Spread]:
        for load in self.loads:
            yield replace(load, pressures=load.pressures * ((load.at - self.root) * self.outwards > 0))
