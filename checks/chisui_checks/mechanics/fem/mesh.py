"""A graded mesh of six-node triangles that follows given lines."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from shapely import Geometry

Array = NDArray[np.float64]
Indices = NDArray[np.int64]
SNAP, WELD = 1e-3, 0.02
MOST_CORNERS, SMOOTHING = 500, (0.005, 0.01, 0.02, 0.035, 0.05)
EDGES = np.array([(0, 1, 3), (1, 2, 4), (2, 0, 5)])
"""The two corners and the middle node of each side."""


@dataclass(frozen=True)
class Mesh:
    nodes: Array
    """Corners first."""
    elements: Indices
    """Three corners anticlockwise, then the middles of their sides."""

    @cached_property
    def corners(self) -> int:
        return int(self.elements[:, :3].max()) + 1

    @property
    def unknowns(self) -> int:
        """x and z of every node, then the pressure of every corner."""
        return 2 * len(self.nodes) + self.corners

    @cached_property
    def centres(self) -> Array:
        return self.nodes[self.elements[:, :3]].mean(axis=1)

    @cached_property
    def areas(self) -> Array:
        return signed_areas(self.nodes[self.elements[:, :3]])

    def inside(self, shape: Geometry) -> NDArray[np.bool_]:
        return np.asarray(shapely.contains_xy(shape, *self.centres.T))

    def boundary(self, active: NDArray[np.bool_]) -> tuple[Indices, Indices]:
        """The outer sides (n, 3) of some elements, with the material on their left, and the element of each."""
        sides = self.elements[active][:, EDGES].reshape(-1, 3)
        alone = np.bincount(sides[:, 2], minlength=len(self.nodes))[sides[:, 2]] == 1
        return sides[alone], np.repeat(np.flatnonzero(active), 3)[alone]

    def surface(self, active: NDArray[np.bool_]) -> Indices:
        """The nodes of those sides that face up, from left to right."""
        sides, x = self.boundary(active)[0], self.nodes[:, 0]
        nodes = np.unique(sides[x[sides[:, 1]] < x[sides[:, 0]] - 1e-3])
        return nodes[np.argsort(x[nodes])]

    def sampler(self, points: ArrayLike, active: NDArray[np.bool_]) -> tuple[Indices, Array]:
        """For each point, the nodes (n, 6) and weights that interpolate in the nearest active element."""
        at, elements = np.asarray(points, dtype=float), self.elements[active]
        tree = shapely.STRtree(shapely.polygons(self.nodes[elements[:, :3]]))
        nodes = elements[tree.nearest(shapely.points(at))]
        corners = self.nodes[nodes[:, :3]]
        shares = facing_areas(at, corners)
        shares = np.maximum(shares, 0) / np.maximum(shares, 0).sum(axis=1, keepdims=True)
        return nodes, np.hstack([shares * (2 * shares - 1), 4 * shares * np.roll(shares, -1, axis=1)])


def signed_areas(triangles: Array) -> Array:
    a, b = triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]
    return (a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) / 2


def facing_areas(points: Array, triangles: Array) -> Array:
    """For a point in each triangle, the area between it and the side that faces each corner."""
    parts = (np.stack([points, triangles[:, i - 2], triangles[:, i - 1]], axis=1) for i in range(3))
    return np.column_stack([signed_areas(part) for part in parts])


def quadratic(points: Array, triangles: Indices) -> Mesh:
    used, triangles = np.unique(triangles, return_inverse=True)
    points, triangles = points[used], triangles.reshape(-1, 3)
    triangles = np.where(signed_areas(points[triangles])[:, None] < 0, triangles[:, ::-1], triangles)
    sides, middles = np.unique(np.sort(triangles[:, EDGES[:, :2]], axis=2).reshape(-1, 2), axis=0, return_inverse=True)
    nodes = np.vstack([points, points[sides].mean(axis=1)])
    return Mesh(nodes, np.hstack([triangles, len(points) + middles.reshape(-1, 3)]).astype(np.int64))


def triangulate(points: Array, edges: Indices) -> Indices:
    """Constrained Delaunay. The one place that knows the library."""
    import condeltri as cdt

    made = cdt.Triangulation(cdt.VertexInsertionOrder.AUTO, cdt.IntersectingConstraintEdges.NOT_ALLOWED, 0.0)
    made.insert_vertices(np.ascontiguousarray(points, dtype=np.float64))
    made.insert_edges(np.ascontiguousarray(edges, dtype=np.uintc))  # on Windows, uint32 is an unsigned long
    made.erase_super_triangle()
    return np.array([triangle.vertices for triangle in made.triangles_iter()], dtype=np.int64)


@dataclass(frozen=True)
class Grading:
    """Elements are finest under the loaded stretch, and grow with depth below `level` and with distance beside it."""

    left: float
    right: float
    level: float
    reach: float
    """The depth at which they are three times as large."""

    def height(self, z: ArrayLike) -> Array:
        return 1 + 2 * np.maximum(self.level - np.asarray(z), 0) / self.reach + 0.5 * (np.asarray(z) > self.level)

    def width(self, x: ArrayLike, z: ArrayLike) -> Array:
        aside = np.maximum(np.maximum(self.left - np.asarray(x), np.asarray(x) - self.right), 0)
        return np.asarray(1.5 * self.height(z) + 6 * aside / self.reach)


def _spaced(along: Array, steps: Array) -> Array:
    """Positions from the first of `along` to the last, about one step apart."""
    count = np.append(0, np.cumsum(np.diff(along) * 2 / (steps[1:] + steps[:-1])))
    return np.interp(np.linspace(0, count[-1], max(round(count[-1]), 1) + 1), count, along)


def _weld(domain: Geometry, lines: Sequence[Geometry]) -> Geometry:
    """The outline and the lines within it. What runs within `WELD` of an earlier line is that line, not a sliver."""
    network = shapely.set_precision(domain.simplify(3 * SNAP), SNAP).boundary
    for line in lines:
        pieces, feet = [], []
        fresh = shapely.line_merge(line.simplify(3 * SNAP).intersection(domain).difference(network.buffer(WELD, 2)))
        for piece in (piece for piece in shapely.get_parts(fresh) if piece.length > 3 * WELD):
            points = shapely.get_coordinates(piece)
            for end in (0, -1):
                if (link := shapely.shortest_line(network, shapely.Point(points[end]))).length < 1.5 * WELD:
                    corners = shapely.get_coordinates(network)
                    away = np.hypot(*(corners - link.coords[0]).T)
                    # A corner that is off this line is on the other face of a thin layer, which must not close.
                    near = np.flatnonzero(away < 6 * WELD)
                    away[near[shapely.distance(line, shapely.points(corners[near])) > 1.25 * WELD]] = np.inf
                    points[end] = corners[away.argmin()] if away.min() < 6 * WELD else np.round(link.coords[0], 3)
                    feet.append(points[end])
            pieces.append(shapely.LineString(points))
        if pieces:
            network = shapely.snap(network, shapely.MultiPoint(feet), 1.5 * SNAP) if feet else network
            network = shapely.union_all([network, *pieces], grid_size=SNAP)
    return network


def boundaries(shapes: Sequence[Geometry], domain: Geometry) -> list[Geometry]:
    """Of strata. Each corner costs elements, so where there are very many, the lines between them are smoothed.

    They move by no more than the last of `SMOOTHING`, and never cross, so no layer is lost.
    """
    lines = [shape.boundary for shape in shapes]
    if shapely.get_num_coordinates(shapely.simplify(lines, 3 * SNAP)).sum() <= 2 * MOST_CORNERS:
        return lines
    inner = shapely.line_merge(shapely.union_all(lines).difference(domain.boundary.buffer(2 * SNAP, 1)))
    smoothed = (inner.simplify(tolerance) for tolerance in SMOOTHING[:-1])
    fitting = next((each for each in smoothed if shapely.get_num_coordinates(each) <= MOST_CORNERS), None)
    return [inner.simplify(SMOOTHING[-1]) if fitting is None else fitting]


def generate(domain: Geometry, lines: Sequence[Geometry], grading: Grading, elements: int) -> Mesh:
    """About this many elements in the domain, none of them crossed by the lines."""
    left, bottom, right, top = domain.bounds
    x, z = np.meshgrid(np.linspace(left, right, 200), np.linspace(bottom, top, 100))
    density = (shapely.contains_xy(domain, x, z) / (grading.width(x, z) * grading.height(z))).mean()
    size = np.sqrt(2 * density * (right - left) * (top - bottom) / elements)
    outline, chains = _weld(domain, lines), []
    for line in shapely.get_parts(outline):
        for a, b in pairwise(shapely.get_coordinates(line)):
            share = np.linspace(0, 1, 50)
            px, pz = (a + np.outer(share, b - a)).T
            steps = size / np.hypot((b - a)[0] / grading.width(px, pz), (b - a)[1] / grading.height(pz))
            chains.append(a + np.outer(_spaced(share, steps), b - a))
    rows = []
    for i, level in enumerate(_spaced(z[:, 0], size * grading.height(z[:, 0]))):
        stops = _spaced(x[0], size * grading.width(x[0], level))
        stops = (stops[1:] + stops[:-1]) / 2 if i % 2 else stops
        rows.append(np.column_stack([stops, np.full_like(stops, level)]))
    inner = np.vstack(rows)
    clear = shapely.distance(outline, shapely.points(inner)) > 0.6 * size * grading.height(inner[:, 1])
    inner = inner[clear & shapely.contains_xy(domain, *inner.T)]
    points, index = np.unique(np.vstack([*chains, inner]).round(7), axis=0, return_inverse=True)
    ends = np.cumsum([len(chain) for chain in chains])
    starts = np.setdiff1d(np.arange(ends[-1]), ends - 1)
    triangles = triangulate(points, np.unique(np.sort(index.ravel()[np.column_stack([starts, starts + 1])]), axis=0))
    corners = points[triangles]
    longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
    solid = np.abs(signed_areas(corners)) > 1e-6 * longest  # rounding leaves flat triangles along a sloping outline
    return quadratic(
        points, triangles[solid & shapely.contains_xy(shapely.build_area(_weld(domain, ())), *corners.mean(axis=1).T)]
    )


def slit(mesh: Mesh, lines: Sequence[tuple[float, float, float]]) -> Mesh:
    """With nodes of its own on each side of plumb lines (x, top, bottom), above their bottom ends."""
    points, triangles = mesh.nodes[: mesh.corners], mesh.elements[:, :3]
    for line in lines:
        points, triangles, _ = parted(points, triangles, *line)
    return quadratic(points, triangles)


def parted(points: Array, triangles: Indices, x: float, top: float, bottom: float) -> tuple[Array, Indices, Indices]:
    """The triangles right of a plumb line get copies of its points, which go last. Also gives the originals."""
    z = points[:, 1]
    on = np.flatnonzero((np.abs(points[:, 0] - x) < 0.03) & (z > bottom + 0.03) & (z < top + 0.03))
    twin = np.arange(len(points))
    twin[on] = len(points) + np.arange(len(on))
    beyond = points[triangles, 0].mean(axis=1, keepdims=True) > x
    return np.vstack([points, points[on]]), np.where(beyond, twin[triangles], triangles), on
