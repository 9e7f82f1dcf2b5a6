"""The critical slip circle of a drawn slope, by a search that needs no grid to be set up."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import pairwise, product
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from shapely import Geometry
from shapely.affinity import scale

from chisui_checks.mechanics.strata import crossings

if TYPE_CHECKING:
    from chisui_checks.mechanics.slices import Heads, Soil

Array = NDArray[np.float64]
SLICES = 50
_SWEPT, _ROUGH, _STARTS, _CLOSE = 12, 25, 12, 1.1
"""Slices in the sweep and in the first descent, its starts, and how near the least a start must end to go on."""
_STEPS = np.array([(*move, 0.0) for move in product((-1.0, 0.0, 1.0), repeat=3) if any(move)])
_STEPS = np.vstack([_STEPS, _STEPS[_STEPS[:, 2] == 0] + [0, 0, 0, 1]])
_MOVES = _STEPS * np.random.default_rng(0).uniform(0.3, 1.0, (40, *_STEPS.shape))
"""They differ from round to round, so that a slanting valley is followed."""


_NO_TABLE = np.empty((0, 10))


class Slices(NamedTuple):
    """`weight` includes ponds and loads. The last two are moments about the centre, over the radius."""

    x: Array
    width: Array
    weight: Array
    uplift: Array
    cohesion: Array
    friction: Array
    inertia: Array
    inertia_moment: Array
    resisting: Array
    driving: Array


@dataclass(frozen=True)
class Mass:
    shape: Geometry
    unit_weight: float
    cohesion: float
    friction: float
    """tan φ."""
    soaking: float = 0.0
    """What its unit weight gains under the water table."""
    hardening: float = 0.0
    """What its cohesion gains for each metre under its own top."""
    pore_ratio: float = 0.0
    """ru: the pore pressure is at least this share of the soil's weight above."""
    name: str = ""


@dataclass(frozen=True)
class Circle:
    factor: float
    resisting: float
    driving: float
    x: float
    z: float
    radius: float
    first: float
    last: float
    tried: int = 0
    crack: float | None = None
    """The x of the tension crack at which the slip starts."""
    is_mirrored: bool = False
    rivals: Array | None = field(default=None, compare=False)
    """The best circles of other mechanisms, before any mirroring."""

    def mirrored(self) -> "Circle":
        crack = None if self.crack is None else -self.crack
        return replace(
            self, x=-self.x, first=-self.last, last=-self.first, crack=crack, is_mirrored=not self.is_mirrored
        )

    def arc(self) -> Array:
        """From the foot of any crack."""
        ends = np.array([self.first, self.last])
        if self.crack is not None:
            ends[int(self.is_mirrored)] = self.crack
        start, end = np.arcsin(np.clip((ends - self.x) / self.radius, -1, 1))
        angles = np.linspace(start, end, 61)
        return np.column_stack([self.x + self.radius * np.sin(angles), self.z - self.radius * np.cos(angles)])


@dataclass(frozen=True)
class Slope:
    masses: Sequence[Mass]
    water: Sequence[tuple[float, float]] = ((0.0, -1e6),)
    """The water table, level beyond its ends. Above the ground it is a pond."""
    water_weight: float = 9.8
    surcharges: Sequence[tuple[float, float, float]] = ()
    """From x, to x, and pressure."""
    shaking: float = 0.0
    tips: Sequence[tuple[float, float]] = ()
    """Points that every circle must enclose: the tips of piles, the corners of a base."""
    bishop: bool = False
    least_depth: float = 0.5
    heads: Array | None = field(default=None, compare=False)
    """(triangle, corner): x, z and total head, over all the soil. It gives the pore pressure, and `water` the ponds."""
    slabs: Sequence[tuple[float, float, float, float]] = ()
    """The parts of the surcharges that an earthquake shakes: from x, to x, pressure, and elevation of the centre."""
    crack: tuple[float, float] = (0.0, 0.0)
    """The depth of a tension crack at which slips start, and that of the water in it."""

    def mirrored(self) -> "Slope":
        return replace(
            self,
            masses=[replace(mass, shape=scale(mass.shape, -1, origin=(0, 0))) for mass in self.masses],
            water=[(-x, z) for x, z in self.water[::-1]],
            surcharges=[(-end, -start, pressure) for start, end, pressure in self.surcharges],
            slabs=[(-end, -start, pressure, z) for start, end, pressure, z in self.slabs],
            tips=[(-x, z) for x, z in self.tips],
            heads=None if self.heads is None else self.heads * [-1, 1, 1],
        )

    @cached_property
    def table(self) -> tuple[Array, Array, Array]:
        """Between the plumb lines through all corners, every layer is a trapezoid."""
        corners, (water_x, water_z) = (
            shapely.get_coordinates([m.shape for m in self.masses])[:, 0],
            np.array(self.water).T,
        )
        edges = [x for load in (*self.surcharges, *self.slabs) for x in load[:2]]
        stops = np.unique(np.clip([*corners, *water_x, *edges], corners.min(), corners.max()).round(4))
        inner = stops[:-1, None] + np.diff(stops)[:, None] * [1 / 3, 2 / 3]
        outwards, rows = np.array([[2.0, -1], [-1, 2]]), []
        for mass in self.masses:
            heights = np.sort(crossings([mass.shape], inner.ravel()), axis=1).reshape(len(inner), 2, -1)
            for k in range(0, int(np.isfinite(heights).sum(axis=2).max()) - 1, 2):
                values = (mass.unit_weight, mass.cohesion, mass.friction, mass.soaking, mass.hardening, mass.pore_ratio)
                constants = np.tile(values, (len(inner), 1))
                rows.append(np.hstack([heights[:, :, k + 1] @ outwards, heights[:, :, k] @ outwards, constants]))
        layers = np.stack(rows, axis=1)
        layers[np.isnan(layers).any(axis=2)] = np.nan
        layers = np.take_along_axis(layers, np.argsort(-layers[:, :, :4].sum(axis=2), axis=1)[:, :, None], axis=1)
        loads = np.zeros((len(inner), 3))
        for start, end, pressure in self.surcharges:
            loads[(inner[:, 0] > start) & (inner[:, 0] < end), 0] += pressure
        for start, end, pressure, z in self.slabs:
            loads[(inner[:, 0] > start) & (inner[:, 0] < end), 1:] += (pressure, pressure * z)
        return (
            stops,
            np.column_stack([np.interp(inner, water_x, water_z) @ outwards, loads]),
            np.ascontiguousarray(layers),
        )

    @cached_property
    def head_planes(self) -> "Heads | None":
        if self.heads is None:
            return None
        shares, near, starts, grid = _sorted_into_squares(np.ascontiguousarray(self.heads[:, :, :2]).tobytes())
        planes = np.concatenate([shares, self.heads[:, None, :, 2] @ shares], axis=1)
        return np.ascontiguousarray(planes), near, starts, grid

    def surface(self, x: Array) -> Array:
        stops, _, layers = self.table
        strip = np.clip(np.searchsorted(stops, x) - 1, 0, len(stops) - 2)
        left, right = layers[strip, 0, :2].T
        return np.asarray(left + (right - left) * (x - stops[strip]) / np.diff(stops)[strip])

    @cached_property
    def _soil(self) -> "Soil":
        from chisui_checks.mechanics.slices import NO_HEADS, Soil  # numba is loaded only now

        stops, strips, layers = self.table
        sums = np.vstack([np.zeros(3), np.cumsum(strips[:, 2:] * np.diff(stops)[:, None], axis=0)])
        numbers = map(float, (self.shaking, self.water_weight, self.least_depth, *self.crack))
        return Soil(stops, strips, layers, sums, self.head_planes or NO_HEADS, bool(self.bishop), *numbers)

    def factors(self, circles: ArrayLike, slices: int = SLICES, table: Array = _NO_TABLE) -> Array:
        from chisui_checks.mechanics.slices import factors

        return factors(self._soil, np.array(circles, dtype=float, order="C"), slices, table)

    def slices(self, circle: Circle) -> Slices:
        """Of a circle that was found on this slope, from the head of the slip to its toe."""
        if circle.is_mirrored:
            facing = self.mirrored().slices(circle.mirrored())
            return facing._replace(x=-facing.x)
        slope = self if circle.crack is not None else replace(self, crack=(0.0, 0.0))
        for count in (8 * SLICES, SLICES):  # as in `least`
            table = np.zeros((count, len(Slices._fields)))
            found = slope.factors([(circle.x, circle.z, circle.radius, circle.first, circle.last)], count, table)
            if np.isfinite(found[0, 0]):
                break
        return Slices(*table.T)

    def least(self, circles: ArrayLike) -> Circle | None:
        """The worst of these, in fine slices."""
        fine = self.factors(circles, 8 * SLICES)
        fine = np.where(np.isfinite(fine[:, :1]), fine, self.factors(circles))
        if not np.isfinite(fine[best := fine[:, 0].argmin(), 0]):
            return None
        from chisui_checks.mechanics.slices import crack_place

        own = np.asarray(circles, dtype=float)[best].tolist()
        circle, crack = Circle(*fine[best].tolist(), *own), crack_place(self._soil, *own)
        return replace(circle, crack=crack) if crack > circle.first else circle

    def through(self, x: float, z: float, radius: float) -> Circle | None:
        """This circle, from where it enters the ground to where it leaves it. Of several such arcs, the worst."""
        _, ground_x, ground_z = self.outline
        turn = np.linspace(np.pi, 2 * np.pi, 2001)
        arc = shapely.LineString(np.column_stack([x + radius * np.cos(turn), z + radius * np.sin(turn)]))
        ends = np.sort(shapely.get_coordinates(arc & shapely.LineString(np.column_stack([ground_x, ground_z])))[:, 0])
        return self.least([(x, z, radius, *pair) for pair in pairwise(ends)]) if len(ends) > 1 else None

    @cached_property
    def outline(self) -> tuple[Array, Array, Array]:
        """The corners of the ground, plumb faces included: their distance along it, x and z."""
        stops, _, layers = self.table
        x, z = np.repeat(stops, 2)[1:-1], layers[:, 0, :2].ravel()
        line = shapely.LineString(np.column_stack([x, z])[np.isfinite(z)]).simplify(1e-4)
        x, z = shapely.get_coordinates(line).T
        return np.append(0, np.cumsum(np.hypot(np.diff(x), np.diff(z)))), x, z

    def ends(self) -> Array:
        """Places along the ground to sweep: dense near slopes, loads and tips, and at the sharpest corners."""
        along, x, z = self.outline
        marks = np.interp([at for at, _ in self.tips] + [at for load in self.surcharges for at in load[:2]], x, along)
        at = np.union1d(np.linspace(0, along[-1], 401), along[:: len(along) // 200 + 1])
        middle, height = (at[1:] + at[:-1]) / 2, max(float(np.ptp(z)) / 2, 1.0)
        relief = np.abs(np.diff(np.interp(at, along, z))) + np.histogram(marks, at)[0] + 1e-9
        sloping = relief > 2e-9 if relief.max() > 2e-9 else relief > 0
        apart = np.abs(middle[:, None] - middle[sloping]) + height
        density = 1 / (apart * np.sqrt(apart)) @ relief[sloping]
        total = np.append(0, np.cumsum(density * np.diff(at)))
        bends = np.abs(np.diff(np.arctan2(np.diff(z), np.diff(x))))
        corners = along[1:-1][np.argsort(-bends)[:8]]
        return np.unique([*np.interp(np.linspace(0, total[-1], 40), total, at), *corners, *marks[:12]])

    def _levels(self) -> Array:
        """The level undersides of layers, the longest first. A circle in a weak layer grazes the one below it."""
        stops, _, layers = self.table
        bottoms = layers[:, :, 2:4].mean(axis=2).round(3)
        there = np.isfinite(bottoms)
        levels, which = np.unique(bottoms[there], return_inverse=True)
        lengths = np.bincount(which, (np.diff(stops)[:, None] * there)[there])
        return np.asarray(levels[np.argsort(-lengths)[:12]] + 1e-3)

    def critical(self) -> Circle | None:
        """Of a slip towards +x. A coarse sweep, dense where the ground slopes, then descents from its best places."""
        from chisui_checks.mechanics.slices import CIRCLE, FACTOR, Way, descend, sweep

        soil, ends, levels = self._soil, self.ends(), self._levels()
        along, x, z = map(np.ascontiguousarray, self.outline)
        way = Way(along, x, z, np.array(self.tips, dtype=float).reshape(-1, 2))
        pairs = ends[np.column_stack(np.triu_indices(len(ends), 1))]

        def swept(places: ArrayLike, lowest: ArrayLike, slices: int) -> Array:
            grid = np.empty((len(pairs), np.broadcast(places, lowest).size, CIRCLE + 5))
            grid[..., :2], grid[..., 2], grid[..., 3] = pairs[:, None], places, lowest
            sweep(soil, way, trials := grid.reshape(-1, CIRCLE + 5), slices)
            return np.asarray(trials[np.isfinite(trials[:, FACTOR])])

        def descended(trials: Array, step: float, smallest: float, slices: int) -> tuple[Array, int]:
            trials[:, 3] = np.nan
            sweep(soil, way, trials, slices)
            count = descend(soil, way, trials, _MOVES, step, smallest, slices)
            return trials[np.argsort(trials[:, FACTOR])], count

        # Coarse slices would hit or miss the stem of a wall by chance. Few circles pass under one, so it can have more.
        coarse, middling, kept = (SLICES, SLICES, 3) if self.tips else (_SWEPT, _ROUGH, 1)
        trials = np.vstack([swept(np.linspace(0, 1, 12) ** 1.3, np.nan, coarse), swept(0.0, levels, middling)])
        if not len(trials):
            return None
        rough, first = descended(_apart(trials[np.argsort(trials[:, FACTOR])], 1.0), 1.0, 0.1, middling)
        close = rough[rough[:, FACTOR] <= _CLOSE * rough[0, FACTOR]]
        best, second = descended(_apart(close, 0.3), 0.5, 0.01, SLICES)
        both = np.vstack([best, rough])
        fine = self.factors(both[:, CIRCLE:], 8 * SLICES)[:, 0]
        dipping = best[np.isinf(fine[: len(best)])]  # in fine slices they pass just under the drawn soil
        finest = np.vstack([both[np.argsort(fine)[:kept]], dipping[:3]])
        polished, third = descended(finest, 0.2 if self.tips else 0.1, 0.003, 8 * SLICES)
        circles = np.vstack([rough, best, polished])[:, CIRCLE:]
        least = self.least(circles)
        return least and replace(least, tried=len(trials) + first + second + third, rivals=circles)


def _apart(trials: Array, share: float) -> Array:
    """The first few that are further from each other than this share of a first step."""
    chosen, places, left = list[int](), trials[:, :3].T.copy(), np.ones(len(trials), dtype=bool)
    while left.any() and len(chosen) < _STARTS:
        chosen.append(int(left.argmax()))
        a, b, place = np.abs(places - places[:, chosen[-1:]])
        span = share * (trials[chosen[-1], 1] - trials[chosen[-1], 0]) / 7
        left &= (a > span) | (b > span) | (place > share * 0.15)
    return trials[chosen]


@lru_cache(maxsize=4)
def _sorted_into_squares(packed: bytes) -> "Heads":
    """Triangles, with a margin for a mesh that is snapped off the outline of the soil."""
    corners = np.frombuffer(packed).reshape(-1, 3, 2)
    shares = np.linalg.inv(np.insert(corners, 2, 1, axis=2)).transpose(0, 2, 1)
    (left, bottom), size = corners.min(axis=(0, 1)).tolist(), np.ptp(corners, axis=(0, 1))
    pitch = float(np.sqrt(size.prod() / len(corners) / 4))
    columns, rows = (int(length / pitch) + 1 for length in size)
    x, z = np.indices((columns, rows)).reshape(2, -1) * pitch + [[left], [bottom]]
    boxes = shapely.box(x - 0.1, z - 0.1, x + pitch + 0.1, z + pitch + 0.1)
    squares, near = shapely.STRtree(shapely.polygons(corners)).query(boxes)
    starts = np.searchsorted(squares, np.arange(columns * rows + 1))
    return np.asarray(shares, dtype=float), np.ascontiguousarray(near), starts, (left, bottom, pitch, columns, rows)
