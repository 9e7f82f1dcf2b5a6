"""The faces that the lines of a view bound, and the traces that they run along. Lengths are in metres."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely import LineString, Polygon

from chisui_geometry.sheet.lines import Box, Indices, Lines, Mask, Points, clusters, groups, members

SAME = 0.002
"""Coordinates as near as this are meant to be the same."""
MOST_CROSSINGS = 20_000
_OVERSHOOT = 0.06
_JOINED = 0.006


def squared(points: Points) -> Points:
    """Corners that are a fraction of a millimetre off level or plumb, put right."""
    flat = points.reshape(-1, 2).copy()
    for axis in (0, 1):
        order = flat[:, axis].argsort()
        values = flat[order, axis]
        starts = np.flatnonzero(np.append(True, np.diff(values) > SAME / 2))
        counts = np.diff(np.append(starts, len(values)))
        tight = values[starts + counts - 1] - values[starts] < SAME
        flat[order, axis] = np.where(np.repeat(tight, counts), np.repeat(values[starts + counts // 2], counts), values)
    return flat.reshape(points.shape)


def outlines(lines: Lines) -> Lines:
    """Without the lines that end in the open, such as a centre line or the ground, nor those that then do."""
    end, other = lines.tree.query(shapely.points(lines.xy.reshape(-1, 2)), "dwithin", _OVERSHOOT)
    shared = np.abs(lines.xy[other] - lines.xy.reshape(-1, 2)[end, None]).max(axis=2).min(axis=1) < _JOINED
    step = (lines.xy[:, 1] - lines.xy[:, 0]) / lines.length[:, None]
    across = np.abs(step[end // 2, 0] * step[other, 1] - step[end // 2, 1] * step[other, 0]) > 0.05
    inward = np.where(end[:, None] % 2, -1, 1) * step[end // 2]
    onward = ((lines.middle[other] - lines.xy.reshape(-1, 2)[end]) * inward).sum(axis=1) < 0
    bears = (other != end // 2) & (onward | across) & (shared | (lines.path[other] != lines.path[end // 2]))
    end, other, kept = end[bears], other[bears], np.ones(len(lines), dtype=bool)
    while True:
        held = np.bincount(end[kept[other]], minlength=2 * len(lines)).reshape(-1, 2).all(axis=1)
        if not (kept & ~held).any():
            return lines[kept]
        kept &= held


def _is_tangled(lines: np.ndarray) -> bool:
    """Estimated from a hundred of them. Each line of an outline meets itself and a few others anyway."""
    if len(lines) < 300:
        return False
    sample = lines[:: len(lines) // 100]
    met = shapely.STRtree(lines).query(sample, "intersects").shape[1] / len(sample)
    return bool((met - 5) * len(lines) / 2 > MOST_CROSSINGS)


def faces_of(segments: Points, gap: float) -> list[Polygon]:
    """Each segment is first made longer by `gap` at both ends. None where they cross over MOST_CROSSINGS times."""
    if not len(segments):
        return []
    xy = squared(segments)
    step = xy[:, 1] - xy[:, 0]
    xy, step = xy[step.any(axis=1)], step[step.any(axis=1)]
    reach = step * gap / np.hypot(*step.T)[:, None]
    longer = shapely.linestrings(np.stack([xy[:, 0] - reach, xy[:, 0], xy[:, 1], xy[:, 1] + reach], axis=1))
    if _is_tangled(longer):
        return []
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(longer, grid_size=1e-5)]))
    return [face for face in faces if face.area > 1e-7]


def merged(faces: ArrayLike) -> shapely.Geometry:
    """As one outline, without the hairline cracks that lines drawn twice leave."""
    whole = shapely.union_all([Polygon(), *shapely.buffer(faces, SAME, join_style="mitre")]).buffer(
        -SAME, join_style="mitre"
    )
    return shapely.set_precision(whole.simplify(SAME / 4), 1e-5, mode="pointwise")


def filled(shape: shapely.Geometry) -> Polygon:
    """Its largest part, without holes."""
    parts = [part for part in shapely.get_parts(shape) if isinstance(part, Polygon)]
    return Polygon(max(parts, key=lambda part: part.area).exterior) if parts else Polygon()


def size_of(shape: shapely.Geometry) -> tuple[float, float]:
    left, bottom, right, top = shape.bounds
    return right - left, top - bottom


def thickness(face: shapely.Geometry) -> float:
    """Of a strip, about its width."""
    return float(2 * face.area / face.length)


def segments_of(shape: shapely.Geometry) -> Points:
    rings = [shapely.get_coordinates(line) for line in shapely.get_parts(shape.boundary if shape.area else shape)]
    return np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings] + [np.empty((0, 2, 2))])


def shared_edge(first: Polygon, second: Polygon) -> Points:
    """The segments between two faces of one arrangement."""
    common = shapely.get_parts(first.boundary.intersection(second.boundary))
    return np.concatenate([segments_of(part) for part in common if part.length] + [np.empty((0, 2, 2))])


@dataclass(frozen=True, eq=False)
class Trace:
    """Segments that carry on from one another as one drawn line, from left to right."""

    points: Points
    pen: int
    dashed: bool
    segments: Indices

    @cached_property
    def shape(self) -> LineString:
        return LineString(self.points)

    @cached_property
    def box(self) -> Box:
        xs, zs = self.points.T.tolist()
        return min(xs), min(zs), max(xs), max(zs)

    @property
    def width(self) -> float:
        return self.box[2] - self.box[0]

    @property
    def rise(self) -> float:
        return self.box[3] - self.box[1]

    @property
    def closed(self) -> bool:
        return len(self.points) > 3 and bool(np.abs(self.points[0] - self.points[-1]).max() < 2 * _JOINED)

    @property
    def has_steep_ends(self) -> bool:
        """It comes up at both ends, as a trench does."""
        rises = self.points[[0, -1]] - self.points[[1, -2]]
        return bool((rises[:, 1] > 0.3 * np.abs(rises[:, 0])).all())

    def height_at(self, x: ArrayLike) -> Points:
        """Of its highest part; NaN beyond its ends."""
        (x0, z0), (x1, z1) = self.points[:-1].T, self.points[1:].T
        at = np.atleast_1d(np.asarray(x, dtype=float))[:, None]
        within = (np.minimum(x0, x1) <= at) & (at <= np.maximum(x0, x1)) & (x0 != x1)
        heights = z0 + (z1 - z0) * (at - x0) / np.where(x0 == x1, 1, x1 - x0)
        return np.asarray(np.fmax.reduce(np.where(within, heights, np.nan), axis=1))

    def along(self, points: ArrayLike) -> "Trace":
        return Trace(np.asarray(points, dtype=float), self.pen, self.dashed, self.segments)


def traces(lines: Lines) -> list[Trace]:
    """Where more than two segments meet, those of one polyline pair off first, and then the straightest of one pen."""
    if not len(lines):
        return []
    ends = lines.xy.reshape(-1, 2)
    points = shapely.points(ends)
    node = groups(len(ends), *shapely.STRtree(points).query(points, "dwithin", _JOINED))
    pairs = np.column_stack([np.sort(node.reshape(-1, 2), axis=1), lines.pen])
    kept = np.zeros(len(lines), dtype=bool)
    kept[np.unique(pairs, axis=0, return_index=True)[1]] = True
    kept &= pairs[:, 0] != pairs[:, 1]
    inward = (lines.xy[:, ::-1] - lines.xy).reshape(-1, 2) / np.repeat(lines.length, 2)[:, None]
    partner = np.full(len(ends), -1)
    used = np.flatnonzero(np.repeat(kept, 2))
    crowd = np.bincount(node[used], minlength=len(ends))[node[used]]
    twos = used[crowd == 2][np.argsort(node[used[crowd == 2]], kind="stable")].reshape(-1, 2)
    alike = lines.pen[twos[:, 0] // 2] == lines.pen[twos[:, 1] // 2]
    partner[twos[alike, 0]], partner[twos[alike, 1]] = twos[alike, 1], twos[alike, 0]
    used = used[(crowd > 1) & (partner[used] < 0)]
    for group in members(node[used]):
        _pair_off(used[group], lines, inward, partner)
    return _walk(lines, kept, partner)


def _pair_off(ends: Indices, lines: Lines, inward: Points, partner: Indices) -> None:
    if not 1 < len(ends) < 20:
        return
    options = []
    for i, first in enumerate(ends):
        for second in ends[i + 1 :]:
            a, b, straightness = first // 2, second // 2, -float(inward[first] @ inward[second])
            alone = (lines.pen[ends // 2] == lines.pen[a]).sum() == 2
            if lines.path[a] == lines.path[b]:
                options.append((3.0, first, second))
            elif lines.pen[a] == lines.pen[b] and (alone or straightness > 0.6):
                longest = lines.length[ends // 2].max()  # a slope goes on to the crest, and not into the stairs on it
                options.append(
                    (1 + straightness - 0.6 * (min(lines.length[[a, b]]) < min(0.7, 0.1 * longest)), first, second)
                )
            elif len(ends) == 2 and straightness > 0.8 and lines.solid[a] == lines.solid[b]:
                options.append((0.0, first, second))
    for _, first, second in sorted(options, reverse=True):
        if partner[first] < 0 and partner[second] < 0:
            partner[first], partner[second] = second, first


def _walk(lines: Lines, waiting: Mask, partner: Indices) -> list[Trace]:
    ends, found = lines.xy.reshape(-1, 2), []
    for start in np.argsort(partner >= 0, kind="stable").tolist():
        entered, end = [], start
        while end >= 0 and waiting[end // 2]:
            waiting[end // 2] = False
            entered.append(end)
            end = int(partner[end ^ 1])
        if entered:
            points, own = ends[[*entered, entered[-1] ^ 1]], np.array(entered) // 2
            main = own[lines.length[own].argmax()]
            ordered = points if points[0, 0] <= points[-1, 0] else points[::-1]
            found.append(Trace(ordered, int(lines.pen[main]), not lines.solid[main], own))
    return found


def levels_of(shape: shapely.Geometry) -> list[float]:
    """The elevations of its corners, the lowest first."""
    z = shapely.get_coordinates(shape)[:, 1]
    return [float(z[group].mean()) for group in clusters(z, SAME)]
