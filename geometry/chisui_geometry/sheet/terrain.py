"""The lines of the ground among the traces of a view: joined where they are hidden, and closed where they are open."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely import LineString

from chisui_geometry.message import msg
from chisui_geometry.sheet.faces import Trace, traces
from chisui_geometry.sheet.ink import Use
from chisui_geometry.sheet.lines import Points
from chisui_geometry.sheet.sight import Sight
from chisui_geometry.sheet.words import bare, names_water

EXTRA_FILL = r"余盛|サーチャージ|surcharge"
EXTRA_FILL_LEFT_OUT = msg("The extra fill (余盛) over the planned section is not part of the section.")
CUT = r"^(?!.*(掘削線|床掘)).*(掘削|切土|浚渫|計画河床|撤去|水路|側溝)"
"""Ground that is dug away for good."""
_NO_BOUNDARY = r"掘削線|床掘|影響線|すべり|用地|将来|excavat"
_TOUCH = 0.35
"""An end as near as this to another line is meant to meet it, m."""
_FLAT = 0.1


def ground_traces(sight: Sight, hidden: tuple[float, float] | None = None, wings: float = 0.0) -> list[Trace]:
    """Without water lines and the like. Between the two x of `hidden` a structure may interrupt them,
    and so may its `wings` for that far beyond.
    """
    found = [
        trace
        for trace in traces(sight.lines)
        if trace.width > 0.3 and (trace.width > 0.25 * trace.rise or trace.width > 5)
    ]
    marks = [(level.at, level.says.is_water) for level in sight.ink.levels]
    marks += [(each.at, _is_no_boundary(each.text)) for each in sight.ink.leaders]
    marks += [(at, True) for at in _bare_triangles(sight) if any(t.dashed and _is_at(t, at, sight) for t in found)]
    found = _bridged(found, hidden, wings, max(3.0, 12 * sight.text_height))
    gone: set[Trace] = set()
    for at in (at for at, unwanted in marks if unwanted):
        near = [trace for trace in found if _is_at(trace, at, sight)]
        gone.update(
            sorted(
                near,
                key=lambda trace: (
                    round(trace.shape.distance(shapely.Point(at)), 2),
                    trace.rise > 0.01,
                    not trace.dashed,
                ),
            )[:1]
        )
    for text in (text for text in sight.ink.texts if _is_no_boundary(text.text)):
        box = shapely.Polygon(text.corners)
        near = [t for t in found if (t.dashed or t.rise < 0.01) and t.shape.distance(box) < 0.8 * sight.text_height]
        gone.update(sorted(near, key=lambda trace: trace.shape.distance(box))[:1])
    named = sight.lines.drawn_with(lambda pen: _is_no_boundary(pen.layer))
    return [trace for trace in found if trace not in gone and not named[trace.segments].all()]


def _is_at(trace: Trace, at: Points, sight: Sight) -> bool:
    return bool(trace.shape.distance(shapely.Point(at)) < 0.15 * sight.text_height + 0.01)


def _bare_triangles(sight: Sight) -> list[Points]:
    """The points of the marks that no level is written at. On a dashed line, such a mark says that it is water."""
    lines = sight.ink.lines
    sides = lines[lines.oblique & (sight.ink.use == Use.LEVEL)]
    feet = np.unique(sides.xy[np.arange(len(sides)), sides.xy[..., 1].argmin(axis=1)].round(4), axis=0)
    return [foot for foot in feet if not any(np.allclose(foot, level.at, atol=0.01) for level in sight.ink.levels)]


def _is_no_boundary(text: str) -> bool:
    return names_water(text) or bare(text) in ("▽", "▼", "∇") or bool(re.search(_NO_BOUNDARY, bare(text)))


def _bridged(found: list[Trace], hidden: tuple[float, float] | None, wings: float, reach: float) -> list[Trace]:
    """Two ends of one pen that face each other across a text, a borehole or a structure."""
    long = [t for t in found if t.width > 1.5 and not t.closed and t.points[-1, 0] - t.points[0, 0] > 0.9 * t.width]
    if not 1 < len(long) < 400:
        return found
    tree = shapely.STRtree([trace.shape for trace in long])
    starts, ends = (np.array([trace.points[i] for trace in long]) for i in (0, -1))
    loose = [
        np.bincount(tree.query(shapely.points(p), "dwithin", 0.02)[0], minlength=len(p)) < 2 for p in (starts, ends)
    ]
    gap, rise = starts[None, :, 0] - ends[:, None, 0], np.abs(starts[None, :, 1] - ends[:, None, 1])
    pens, widths = np.array([trace.pen for trace in long]), np.array([trace.width for trace in long])
    allowed = (gap < reach) & (gap < 0.6 * np.maximum(widths[:, None], widths)) & (rise < 0.05 + 0.12 * gap)
    if hidden:
        behind = (ends[:, None, 0] > hidden[0] - wings) & (starts[None, :, 0] < hidden[1] + wings)
        behind &= rise < 0.3 + 0.06 * gap
        runs_on = np.array([trace.rise < 0.15 * trace.width for trace in long])
        allowed |= behind & (runs_on & (starts[:, 0] < hidden[0]))[:, None] & (runs_on & (ends[:, 0] > hidden[1]))
    allowed &= (gap > -0.005) & (pens[:, None] == pens) & loose[1][:, None] & loose[0][None, :]
    following: dict[int, int] = {}
    for a, b in sorted(np.argwhere(allowed).tolist(), key=lambda ab: gap[ab[0], ab[1]] + 20 * rise[ab[0], ab[1]]):
        if a not in following and b not in following.values():
            following[a] = b
    joined = []
    for first in (i for i in range(len(long)) if i not in following.values()):
        chain = [first]
        while chain[-1] in following:
            chain.append(following[chain[-1]])
        points, segments = (np.concatenate([getattr(long[i], name) for i in chain]) for name in ("points", "segments"))
        joined.append(Trace(points, long[first].pen, long[first].dashed, segments))
    return [trace for trace in found if trace not in long] + joined


def toes(points: Points) -> tuple[Points, Points] | None:
    """Where a bank on a ground line starts and ends. The points run from left to right."""
    z = points[:, 1]
    peak = int(z.argmax())
    if peak in (0, len(z) - 1) or z[peak] - (floor := max(z[:peak].min(), z[peak:].min())) < 0.8:
        return None
    found = []
    for side in (points[peak::-1], points[peak:]):
        step = np.diff(side, axis=0)
        flat = np.append(-step[:, 1] < _FLAT * np.abs(step[:, 0]), True)
        stop = int((flat & (side[:, 1] < floor + 0.2 + 0.15 * (z[peak] - floor))).argmax())
        if side[stop, 1] < floor - 1.0:  # the slope runs on into the channel
            stop = int((side[:, 1] < floor).argmax())
            share = (side[stop - 1, 1] - floor) / -step[stop - 1, 1]
            found.append(side[stop - 1] + share * step[stop - 1])
        else:
            found.append(side[stop])
    is_steep = z[peak] - floor > 0.06 * (found[1][0] - found[0][0])
    return (found[0], found[1]) if is_steep else None


@dataclass
class Closing:
    """The lines that cut the ground into faces."""

    left: float
    right: float
    drawn: list[Trace]
    added: list[LineString] = field(default_factory=list)
    guessed: list[LineString] = field(default_factory=list)
    """Those of the added lines that are too long to be taken for granted."""

    def is_wide(self, trace: Trace) -> bool:
        return trace.width > 0.3 * (self.right - self.left)


def close_ground(found: Sequence[Trace], dividers: Sequence[LineString], solid: shapely.Geometry) -> Closing:
    """Open ends are carried on to the sides of the view, to a divider, or to the line that they were heading for.

    A divider is the plumb line of a wall or pile, and `solid` the concrete round it.
    """
    widest = max(trace.width for trace in found)
    wide = [trace for trace in found if trace.width > 0.6 * widest]
    floor = min((trace.box[1] for trace in wide if trace.rise > 0.01), default=-np.inf)
    wide = [trace for trace in wide if trace.box[3] > floor]  # a rule under all the strata may be longer than they
    left, right = min(trace.box[0] for trace in wide), max(trace.box[2] for trace in wide)
    closing = Closing(left, right, [trace for trace in found if trace.width > 0.8 or trace.closed])
    shapes = [*(trace.shape for trace in closing.drawn), *dividers]
    tree = shapely.STRtree(shapes)
    for number, trace in enumerate(closing.drawn):
        for points in () if trace.closed else (trace.points, trace.points[::-1]):
            near = [shapes[i] for i in tree.query(shapely.Point(points[0]), "dwithin", _TOUCH) if i != number]
            if len(points) > 4 and LineString(points[3:]).dwithin(shapely.Point(points[0]), 0.02):
                continue  # it has turned back round a facing, and ends on itself
            _close_end(closing, trace, points, near, shapes[:number] + shapes[number + 1 :], dividers, solid)
    return closing


def _close_end(
    closing: Closing,
    trace: Trace,
    points: Points,
    near: list[LineString],
    others: list[LineString],
    dividers: Sequence[LineString],
    solid: shapely.Geometry,
) -> None:
    (x, z), end = points[0], shapely.Point(points[0])
    outward = 1 if x > points[-1, 0] else -1
    side, width = closing.right if outward > 0 else closing.left, closing.right - closing.left
    if (side - x) * outward < 0.01:
        return
    on_solid = [not solid.is_empty and solid.distance(shapely.Point(p)) < _TOUCH for p in (points[0], points[-1])]
    ahead = [d.coords[0][0] for d in dividers if (d.coords[0][0] - x) * outward > -_TOUCH]
    level = LineString([(x, z), (side, z)])
    is_ground = closing.is_wide(trace) or (on_solid[1] and trace.width > 0.12 * width)
    is_ground &= not trace.has_steep_ends or trace.width > 0.9 * width
    touches = min((end.distance(line) for line in near if not line.is_closed), default=np.inf)
    over_solid = (
        bool(ahead) and solid.bounds[0] - 1 < x < solid.bounds[2] + 1 and trace.width > 0.12 * width and not near
    )
    if (on_solid[0] or over_solid) and ahead and touches > 0.02:
        closing.added.append(LineString([(x, z), (min(ahead, key=lambda at: abs(at - x)), z)]))
    elif is_ground and abs(side - x) < min(_TOUCH * 3, 0.02 * width):
        closing.added.append(level)
    elif near:
        gap = shapely.shortest_line(end, min(near, key=end.distance))
        if gap.length > 1e-6:
            closing.added.append(gap)
    else:
        _close_in_the_open(closing, points, level, shapely.geometrycollections(others), is_ground, trace.width)


def _close_in_the_open(
    closing: Closing, points: Points, level: LineString, others: shapely.Geometry, is_ground: bool, drawn: float
) -> None:
    (x, z), width = points[0], closing.right - closing.left
    step = points[0] - next(point for point in points[1:] if (point != points[0]).any())
    step /= np.hypot(*step)
    onward = _until(LineString([points[0], points[0] + step * 0.2 * width]), others)
    is_buried = LineString([(x, z + 0.01), (x, z + 1e3)]).intersects(others)
    descends = step[1] < -_FLAT and onward.length < 0.199 * width
    if onward.length < 1.5 and (abs(step[1]) > _FLAT or is_buried):
        closing.added.append(onward)
    elif is_ground and descends and not is_buried and level.length > 0.15 * width:
        closing.added.append(onward)
        closing.guessed.append(onward)
    elif is_ground:
        closing.added.append(line := _until(level, others))
        if line.length > min(0.25 * width, 0.4 * drawn):
            closing.guessed.append(line)


def _until(ray: LineString, others: shapely.Geometry) -> LineString:
    met = shapely.get_coordinates(ray.intersection(others))
    start = np.array(ray.coords[0])
    return LineString([start, met[np.hypot(*(met - start).T).argmin()]]) if len(met) else ray
