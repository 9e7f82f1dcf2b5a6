"""Euler–Bernoulli beams on a Winkler bed whose far side moves, joined end to end by springs.

Deflection and loads are positive down, slope is dw/dx, moment is positive when sagging and axial force in tension.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from chisui_checks.mechanics.springs import Law, NotConverged, Spring, banded, equilibria

Array = NDArray[np.float64]
Curve = Callable[[Array], Array]
_ROOTS, _WEIGHTS = np.polynomial.legendre.leggauss(5)
_XI, _WEIGHT = (_ROOTS + 1) / 2, _WEIGHTS / 2
BENDING = np.array([[12.0, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
_BED = np.array([[156.0, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]) / 420
_STEP, _KINK, _GAP = np.array([-1.0, 0, 1, 0]), np.array([0.0, 1, 0, -1]), np.array([-1.0, 1])
"""A link's extensions, from the unknowns of its two nodes."""


@dataclass(frozen=True)
class Segment:
    start: float
    end: float
    bending_stiffness: float
    axial_stiffness: float
    bed: float
    """Vertical reaction per length of beam and per relative movement, kN/m²; `axial_bed` likewise."""
    axial_bed: float


@dataclass(frozen=True)
class Link:
    """Between neighbouring segments. Extensions: opening, the right side's step down, and the sagging kink."""

    axial: Law = field(default_factory=Law)
    shear: Law = field(default_factory=Law)
    rotation: Law = field(default_factory=Law)


@dataclass(frozen=True)
class Prop:
    """A point load, and a spring that pushes up once the beam has moved down by more than `rest`."""

    x: float
    load: float = 0.0
    law: Law = field(default_factory=Law)
    rest: float = 0.0
    push: float = 0.0
    """Along the beam, towards larger x. `moment` turns it towards a larger slope."""
    moment: float = 0.0


@dataclass(frozen=True)
class Bent:
    """One segment's solution at its nodes. A force is the larger of the two sides of a node."""

    x: Array
    deflection: Array
    slope: Array
    shift: Array
    moment: Array
    shear: Array
    tension: Array

    def deflection_at(self, x: ArrayLike) -> Array:
        x = np.atleast_1d(np.asarray(x, dtype=float))
        i = np.clip(np.searchsorted(self.x, x) - 1, 0, len(self.x) - 2)
        return _between_nodes(self.x, self.deflection, self.slope, i, x)


@dataclass(frozen=True)
class Bendings:
    """As `Bent`, with a row for each of several loadings and a column for each node of the whole beam."""

    beam: "Beam"
    deflection: Array
    slope: Array
    shift: Array
    moment: Array
    shear: Array
    tension: Array

    @property
    def _arrays(self) -> tuple[Array, ...]:
        return self.deflection, self.slope, self.shift, self.moment, self.shear, self.tension

    def put(self, loadings: NDArray[np.bool_], others: "Bendings") -> None:
        for own, new in zip(self._arrays, others._arrays, strict=True):
            own[loadings] = new

    def of(self, loading: int) -> list[Bent]:
        rows = [each[loading] for each in self._arrays]
        return [Bent(*(each[a:b] for each in (self.beam.x, *rows))) for a, b in pairwise(self.beam.starts.tolist())]

    def deflection_at(self, x: Array, segment: NDArray[np.int64]) -> Array:
        beam = self.beam
        i = np.clip(beam.x.searchsorted(x) - 1, beam.starts[segment], beam.starts[segment + 1] - 2)
        return _between_nodes(beam.x, self.deflection, self.slope, i, x)


def _between_nodes(nodes: Array, w: Array, slope: Array, i: NDArray[np.int64], x: Array) -> Array:
    """The deflection at each x, in the element that starts at node i. The nodes run along the last axis."""
    size = nodes[i + 1] - nodes[i]
    a, b, c, d = _hermite((x - nodes[i]) / size)
    start = w.take(i, -1) * a + slope.take(i, -1) * (b * size)
    return np.asarray(start + w.take(i + 1, -1) * c + slope.take(i + 1, -1) * (d * size))


def _hermite(xi: ArrayLike) -> Array:
    t = np.asarray(xi)
    return np.array([1 - 3 * t**2 + 2 * t**3, t * (1 - t) ** 2, t**2 * (3 - 2 * t), t**2 * (t - 1)])


def _hermite_slopes(t: float) -> Array:
    return np.array([6 * t * (t - 1), (1 - t) * (1 - 3 * t), 6 * t * (1 - t), t * (3 * t - 2)])


_CUBIC, _LINEAR = _hermite(_XI).T, np.array([1 - _XI, _XI]).T
"""The shape functions at the points of integration."""


def _nodes(segment: Segment, points: Sequence[float], size: float) -> Array:
    """A node under each point load, unless that would make a sliver of an element."""
    size = min(size, 0.3 * (4 * segment.bending_stiffness / segment.bed) ** 0.25)
    stops = [segment.start]
    for x in sorted(points):
        if stops[-1] + size / 4 < x < segment.end - size / 4:
            stops.append(x)
    pieces = [np.linspace(a, b, min(int((b - a) / size - 1e-3) + 2, 2000)) for a, b in pairwise([*stops, segment.end])]
    return np.concatenate([[segment.start], *(piece[1:] for piece in pieces)])


class Beam:
    def __init__(
        self, segments: Sequence[Segment], links: Sequence[Link], points: Sequence[float] = (), size: float = 0.25
    ) -> None:
        self.links = links
        nodes = [_nodes(segment, points, size) for segment in segments]
        self.x = np.concatenate(nodes)
        self.starts = np.cumsum([0, *map(len, nodes)])
        self.left = np.concatenate([np.arange(first, stop - 1) for first, stop in pairwise(self.starts)])
        """The left node of each element."""
        self.owner = np.searchsorted(self.starts, self.left, side="right") - 1
        self.size = h = self.x[self.left + 1] - self.x[self.left]
        properties = np.array([(s.bending_stiffness, s.axial_stiffness, s.bed, s.axial_bed) for s in segments])
        ei, ea, self.bed, self.axial_bed = properties[self.owner].T
        self.scale = np.where([False, True, False, True], h[:, None], 1.0)
        unscaled = np.multiply.outer(ei / h**3, BENDING) + np.multiply.outer(self.bed * h, _BED)
        self.bending = unscaled * self.scale[:, :, None] * self.scale[:, None, :]
        self.axial = np.multiply.outer(ea / h, [[1, -1], [-1, 1]]) + np.multiply.outer(
            self.axial_bed * h / 6, [[2, 1], [1, 2]]
        )

    def solve(
        self,
        settlement: Curve,
        lateral: Curve,
        load: Callable[[Array, NDArray[np.int64]], Array],
        props: Sequence[Prop] = (),
        kinks: Sequence[float] = (),
    ) -> list[Bent]:
        """`load` gets positions (element, point) and the segment of each element (element, 1).

        `kinks` are the angles at which the links carry no moment, if those are not zero.
        """
        at, rests = self.points, np.array([[prop.rest for prop in props]])
        free = np.array([kinks or [0.0] * len(self.links)])
        loads = load(at, self.owner[:, None])[None]
        return self.solve_all(settlement(at)[None], lateral(at)[None], loads, props, rests, free).of(0)

    @property
    def points(self) -> Array:
        """Where loads are integrated: (element, point)."""
        return np.asarray(self.x[self.left, None] + self.size[:, None] * _XI)

    def solve_all(
        self, settlement: Array, lateral: Array, load: Array, props: Sequence[Prop], rests: Array, kinks: Array
    ) -> Bendings:
        """Each array has a row for each loading: values at `points`, the `rest` of each prop, or the kinks."""
        weight = self.size[:, None] * _WEIGHT
        pressure = self.bed[:, None] * settlement + load
        w, ends, peaks = self._bend((pressure * weight) @ _CUBIC * self.scale, props, rests, kinks)
        u, pulls = self._stretch((self.axial_bed[:, None] * lateral * weight) @ _LINEAR, props)
        shear = np.maximum(np.abs(self._larger_side(ends[..., 0], ends[..., 2])), peaks)
        moment = self._larger_side(ends[..., 1], -ends[..., 3])
        return Bendings(self, w[:, ::2], w[:, 1::2], u, moment, shear, self._larger_side(-pulls[..., 0], pulls[..., 1]))

    def _larger_side(self, at_starts: Array, at_ends: Array) -> Array:
        """By node, from the two ends of each element. They differ under a point moment or push."""
        after, before = np.zeros((2, len(at_starts), len(self.x)))
        after[:, self.left], before[:, self.left + 1] = at_starts, at_ends
        return np.where(np.abs(before) > np.abs(after), before, after)

    def _element(self, x: float) -> tuple[int, float]:
        """The one that holds x, and the share of it that lies before x."""
        e = max(int(self.x[self.left].searchsorted(x, side="right")) - 1, 0)
        return e, min(max(float((x - self.x[self.left[e]]) / self.size[e]), 0.0), 1.0)

    def _bend(self, forces: Array, props: Sequence[Prop], rests: Array, kinks: Array) -> tuple[Array, Array, Array]:
        """The unknowns, the forces on the ends of each element, and by node the shear beside the props."""
        springs, holders, joints = [], [self._element(prop.x) for prop in props], self.starts[1:-1] - 1
        for prop, (e, along) in zip(props, holders, strict=True):
            weights = _hermite(along) * self.scale[e]
            forces[:, e] += prop.load * weights + prop.moment * _hermite_slopes(along) * self.scale[e] / self.size[e]
            springs.append(Spring(2 * self.left[e], weights, prop.law))
        springs += [Spring(2 * n, _STEP, link.shear) for link, n in zip(self.links, joints, strict=True)]
        springs += [Spring(2 * n, _KINK, link.rotation) for link, n in zip(self.links, joints, strict=True)]
        w, ends = self._balance(self.bending, forces, springs, np.hstack([rests, np.zeros_like(kinks), kinks]), 2)
        net = []
        for (e, along), prop, spring, rest in zip(holders, props, springs, rests.T, strict=False):
            reaction = prop.law.forces(w[:, spring.first : spring.first + 4] @ spring.weights - rest)
            ends[:, e] += reaction[:, None] * spring.weights
            net.append((e, along, prop.load - reaction))
        peaks = np.zeros((len(w), len(self.x)))
        for e, xi, _ in net:
            held = [(at, force) for other, at, force in net if other == e]
            spread = ends[:, e, 0] + ends[:, e, 2] + sum(force for _, force in held)
            before = ends[:, e, 0] - spread * xi + sum(force for at, force in held if at < xi)
            after, node = before + sum(force for at, force in held if at == xi), self.left[e] + round(xi)
            peaks[:, node] = np.maximum(peaks[:, node], np.maximum(abs(before), abs(after)))
        # Forces that do not balance at a node mean that round-off has eaten the solution.
        inner = np.flatnonzero(self.owner[1:] == self.owner[:-1])
        unbalanced = np.abs(ends[:, inner, 2] + ends[:, inner + 1, 0]).max(axis=1, initial=0)
        if (unbalanced > 1e-5 * np.abs(forces).sum(axis=(1, 2)) / len(self.left) + 1e-3).any():
            raise NotConverged
        return w, ends, peaks

    def _stretch(self, forces: Array, props: Sequence[Prop]) -> tuple[Array, Array]:
        for prop in (prop for prop in props if prop.push):
            e, along = self._element(prop.x)
            forces[:, e] += prop.push * np.array([1 - along, along])
        springs = [Spring(n, _GAP, link.axial) for link, n in zip(self.links, self.starts[1:-1] - 1, strict=True)]
        return self._balance(self.axial, forces, springs, np.zeros((len(forces), len(springs))), 1)

    def _balance(
        self, matrices: Array, forces: Array, springs: list[Spring], rests: Array, per_node: int
    ) -> tuple[Array, Array]:
        """The unknowns, and the forces on the ends of each element."""
        dofs = per_node * self.left[:, None] + np.arange(2 * per_node)
        bands, loads = (
            banded(dofs[:, 0], matrices, per_node * len(self.x)),
            np.zeros((len(forces), len(self.x), per_node)),
        )
        loads[:, self.left] = forces[..., :per_node]
        loads[:, self.left + 1] += forces[..., per_node:]
        unknowns = equilibria(bands, loads.reshape(len(forces), -1), springs, rests)
        return unknowns, (matrices @ unknowns.T[dofs]).transpose(2, 0, 1) - forces
