"""Recognise what lies round a sluiceway in its side view: the old and the new levee, and the strata."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import LineString

from chisui.structures.common.recognise.soils import give_soils, is_plain
from chisui.structures.sluiceway.sheet.side_view import Drawn
from chisui_geometry.dxf.scene import Scene
from chisui_geometry.message import msg
from chisui_geometry.sheet.faces import Trace, traces
from chisui_geometry.sheet.holding import hold_crest
from chisui_geometry.sheet.lines import Lines, Mask, Points, Run, runs
from chisui_geometry.sheet.parcels import Setting
from chisui_geometry.sheet.sight import Sight
from chisui_geometry.sheet.terrain import EXTRA_FILL, EXTRA_FILL_LEFT_OUT, ground_traces, toes

PRELOAD = "プレロ.ド|載荷盛土|preload"
_STAIR = 0.25
"""Steps up to this high are stairs on a slope, m."""
_WINGS = 15.0
"""How far from the barrel its wings may hide the ground, m."""


def recognise_ground(scene: Scene, barrel: Drawn, deepest: float) -> None:
    old, new = _levees(scene, barrel)
    if (sight := scene.sight("soils")) is not None and not is_plain(scene):
        give_soils(
            scene, sight, lambda own: _strata_lines(own, barrel, old, new), Setting(deepest=deepest, fills=False)
        )
    strata = scene.parts.get("soils") or scene.plain("soils") or []
    ground = shapely.union_all([part.shape for part in strata])
    for name, trace in (("old_levee", old), ("new_levee", new)):
        if trace is not None and (sight := scene.sight(name)) is not None:
            points = _off_the_concrete(trace, barrel) if scene.by_view(name) else trace.points
            landed = _landed(sight, points, barrel, ground, strict=scene.is_bare)
            if scene.by_view(name) or len(landed) > len(points):
                scene.give(name, [LineString(landed)], sight)
    if scene.by_view("soils"):
        levees = [
            part.shape
            for name in ("old_levee", "new_levee")
            for part in scene.parts.get(name) or scene.plain(name) or ()
        ]
        if levees:
            hold_crest(scene.whole, shapely.total_bounds(levees)[3])
        else:
            text = msg("No levee was recognised over the barrel, so nothing but the ground loads it.")
            replace(scene.whole, key="layers.new_levee").doubt("levee", text, barrel.spans[0].centroid.coords[0])


def _of_concrete(sight: Sight, barrel: Drawn) -> Mask:
    """The faces of the slabs and of what is laid under them, which run on under the wings."""
    lines, (start, end) = sight.lines, barrel.ends
    x = lines.xy[..., 0]
    heights = lines.xy[..., 1] - barrel.slope * x.clip(start, end) - (barrel.underside(start) - barrel.slope * start)
    profile = barrel.profile_at(start)
    parallel = np.abs(heights[:, 0] - heights[:, 1]) < 0.004
    faces = np.array([0, *profile.faces, profile.height])
    at_face = (np.abs(heights[:, :1] - faces) < 0.012).any(axis=1) | ((heights[:, 0] > -0.65) & (heights[:, 0] < 0))
    within = (x.min(axis=1) > start - 0.5) & (x.max(axis=1) < end + 0.5)
    near = (x.min(axis=1) > start - _WINGS) & (x.max(axis=1) < end + _WINGS)
    left, _, right, _ = lines.bounds
    if left < start - 3 and right > end + 3:  # the ground, unlike a wing, runs to both sides of the view
        for run in runs(lines, 0, 0.004, 0.02):
            if run.start < left + 0.3 and run.end > right - 0.3 and _has_strata_as_wide(lines, run):
                near[run.segments[~within[run.segments]]] = False
    inner = within & (heights[:, 0] > 0) & (heights[:, 0] < profile.height)
    for trace in traces(lines):  # a piece of the ground line may happen to be level
        if trace.box[0] < start - 2 or trace.box[2] > end + 2:
            inner[trace.segments] = False
    return np.asarray(parallel & ((lines.pen == barrel.pen) & (near & at_face | inner) | (inner & at_face)))


def _has_strata_as_wide(lines: Lines, run: Run) -> bool:
    deep = lines[lines.high[:, 1] < run.at - 1.5]
    return bool(len(deep)) and deep.bounds[0] < run.start + 0.3 and deep.bounds[2] > run.end - 0.3


def _traces(sight: Sight, barrel: Drawn) -> list[Trace]:
    start, end = barrel.ends
    return ground_traces(sight.only(~_of_concrete(sight, barrel)), (start - 1, end + 1), _WINGS)


def _outer(trace: Trace) -> Points:
    """Its upper side, from left to right."""
    if (np.diff(trace.points[:, 0]) > 0).all():
        return trace.points
    x = np.unique(np.add.outer(trace.points[:, 0], [-1e-4, 1e-4]).clip(trace.box[0] + 1e-4, trace.box[2] - 1e-4))
    return np.array(LineString(np.column_stack([x, trace.height_at(x)])).simplify(1e-3).coords)


def _off_the_concrete(trace: Trace, barrel: Drawn) -> Points:
    """Drawn with the barrel's pen, a levee's line seems to go on along the roof and down a wing."""
    points = _outer(trace)
    on_roof = np.array([abs(z - barrel.top(x)) < 0.02 for x, z in points])
    along, peak = np.flatnonzero(on_roof[:-1] & on_roof[1:]), points[:, 1].argmax()
    if trace.pen != barrel.pen or _is_ground(trace, barrel):
        return points
    return points[along[along < peak].max(initial=-1) + 1 : along[along >= peak].min(initial=len(points)) + 1]


def _is_bank(trace: Trace, barrel: Drawn) -> bool:
    """It rises over the barrel, with an earth slope on each side."""
    (start, end), points = barrel.ends, np.array(LineString(_outer(trace)).simplify(_STAIR).coords)
    step, peak = np.diff(points, axis=0), points[points[:, 1].argmax()]
    slopes = np.abs(step[:, 1]) / np.maximum(step[:, 0], 1e-9)
    earth = step[(slopes > 0.12) & (slopes < 1.3), 1]
    both = min(earth[earth > 0].sum(), -earth[earth < 0].sum()) > 0.5
    is_concrete = trace.pen == barrel.pen and abs(peak[1] - barrel.top(peak[0])) < 0.05
    return bool(
        both
        and not is_concrete
        and start < peak[0] < end
        and peak[1] > barrel.underside(peak[0]) + 1
        and trace.width > max(7, 0.2 * (end - start))
    )


def _levees(scene: Scene, barrel: Drawn) -> tuple[Trace | None, Trace | None]:
    """The old one and the new one. Of a pick by layer, the line that it picks."""
    found: dict[str, Trace | None] = {}
    for name in ("old_levee", "new_levee"):
        sight = scene.sight(name)
        drawn = [] if sight is None else _traces(sight, barrel)
        banks = [trace for trace in drawn if _is_bank(trace, barrel)]
        if sight is None or not banks:
            found[name] = None
        elif not scene.by_view(name):
            found[name] = max(banks, key=lambda trace: trace.box[3]) if len(drawn) <= 2 else None
        else:
            found[name] = _told_apart(sight, banks, barrel)[name == "new_levee"]
    return found["old_levee"], found["new_levee"]


def _told_apart(sight: Sight, banks: list[Trace], barrel: Drawn) -> tuple[Trace | None, Trace | None]:
    """The old levee is part of the ground line, or else the lower. The extra fill is a thin cap on the new one."""
    banks = [trace for trace in banks if not _is_preload(sight, trace, banks)] or banks
    banks = sorted(banks, key=lambda trace: (-round(trace.box[3], 2), trace.width))
    if len(banks) > 1 and banks[0].box[3] - banks[1].box[3] < 1.2 and not _is_ground(banks[1], barrel):
        named = sight.labels_at(banks[0].shape.buffer(0.3), EXTRA_FILL, sight.text_height)
        named_by_level = any(
            re.search(EXTRA_FILL, m.text) and abs(m.at[1] - banks[0].box[3]) < 0.02 for m in sight.ink.levels
        )
        if named or named_by_level or (banks[0].dashed and not banks[1].dashed):
            sight.note(EXTRA_FILL_LEFT_OUT)
            banks = banks[1:]
    grounds = [trace for trace in banks if _is_ground(trace, barrel)]
    if len(banks) == 1:
        return (banks[0], None) if grounds else (None, banks[0])
    old = max(grounds, key=lambda trace: trace.width) if grounds else banks[-1]
    others = [trace for trace in banks if trace is not old]
    for other in (trace for trace in others[1:] if others[0].box[3] - trace.box[3] > 0.7):
        if sight.labels_at(other.shape, "定規", sight.text_height):
            continue
        text = msg("A third outline of a levee rises to {top:.2f} m here, and was left out.", top=other.box[3])
        sight.doubt("levee", text, other.points[other.points[:, 1].argmax()])
    return old, others[0]


def _is_preload(sight: Sight, trace: Trace, banks: list[Trace]) -> bool:
    """By its layer, or by a label that is nearer to it than to any other outline."""
    labels = sight.labels_at(trace.shape, PRELOAD, 3 * sight.text_height)
    own = [
        label for label in labels if min(banks, key=lambda bank: bank.shape.distance(shapely.Point(label.at))) is trace
    ]
    return bool(own) or sight.lines.pens[trace.pen].layer.lower().endswith(("prel", "preload", "プレロード"))


def _is_ground(trace: Trace, barrel: Drawn) -> bool:
    """It runs on along the ground at both sides of its bank, past the barrel."""
    ends, (start, end) = toes(_outer(trace)), barrel.ends
    runs_on = ends is not None and ends[0][0] > trace.box[0] + 1 and ends[1][0] < trace.box[2] - 1
    return runs_on and trace.box[0] < start - 1 and trace.box[2] > end + 1


def _without_bank(trace: Trace) -> Trace:
    points = _outer(trace)
    if (ends := toes(points)) is None:
        return trace
    return trace.along([*points[points[:, 0] < ends[0][0]], *ends, *points[points[:, 0] > ends[1][0]]])


def _strata_lines(sight: Sight, barrel: Drawn, old: Trace | None, new: Trace | None) -> Sequence[Trace]:
    """The ground line with its levee cut off, and all that lies under it."""
    found = _traces(sight, barrel)
    length = barrel.ends[1] - barrel.ends[0]
    banks = [trace for trace in found if _is_bank(trace, barrel)]
    grounds = [_without_bank(trace) for trace in banks if _is_ground(trace, barrel)]
    found = [trace for trace in found if trace not in banks]
    if sum(trace.pen != barrel.pen and trace.width > length for trace in found + grounds) > 1:
        widest = max(trace.width for trace in found + grounds if trace.pen != barrel.pen)
        has_surface = bool(grounds) or any(
            t.pen != barrel.pen and t.width > length and t.box[3] > barrel.underside(barrel.ends[0]) for t in found
        )
        found = [t for t in found if t.pen != barrel.pen or (not has_surface and abs(t.width - widest) < 0.6)]
    wide = [trace for trace in found if trace.width > 0.9 * length]
    x = np.linspace(*barrel.ends, 21)
    wide = [trace for trace in wide if np.nanmin(np.append(trace.height_at(x), np.inf)) < barrel.top(x[10]) + 1]
    if not wide and not grounds:
        return []
    wide = [trace for trace in wide if trace.box[0] < barrel.ends[0] - 1 or trace.box[2] > barrel.ends[1] + 1] or wide
    surface = max(grounds, key=lambda trace: trace.width) if grounds else max(wide, key=lambda trace: trace.box[3])
    bank = old or new
    if not grounds and bank is not None:
        foot = _without_bank(bank).points
        under_foot = foot[[0, -1], 1] - np.interp(foot[[0, -1], 0], *_outer(surface).T)
        if under_foot.min() > 0.8 and foot[[0, -1], 1].max() < barrel.top(x[10]) - 0.05:
            sight.note(msg("No ground line is drawn, so the ground was taken level with the toes of the levee."))
            sides = [(min(surface.box[0], foot[0, 0]), foot[0, 1]), (max(surface.box[2], foot[-1, 0]), foot[-1, 1])]
            surface = replace(surface.along([sides[0], foot[0], foot[-1], sides[1]]), pen=-1)
    under = [t for t in found if t is not surface and _is_under(t, surface)]
    return [surface, *under]


def _is_under(trace: Trace, surface: Trace) -> bool:
    heights = np.interp(trace.points[:, 0], *_outer(surface).T)
    return bool((trace.points[:, 1] < heights + 0.35).all())


def _landed(sight: Sight, points: Points, barrel: Drawn, ground: shapely.Geometry, strict: bool) -> Points:
    """A levee that ends at a breast wall drops to the ground there. One that stops on the roof runs on through it."""
    for _ in range(2):
        (x, z), step = points[-1], points[-1] - points[-2]
        below = LineString([(x, z + 0.3), (x, z - 50)]).intersection(ground)
        level = below.bounds[3] if not below.is_empty else barrel.underside(x) if ground.is_empty else z
        near_barrel = barrel.ends[0] - 3 < x < barrel.ends[1] + 3 and z < barrel.top(x) + 2.5
        descends = step[1] < -0.12 * abs(step[0])
        at_wall = min(abs(x - end) for end in barrel.ends) < 4.5 and z > barrel.top(x) + 0.05
        if z > level + 0.3 and near_barrel and (not descends or (at_wall and not strict)):
            points = np.vstack([points, (x + np.sign(step[0]) * 1e-3, level)])
            sight.note(
                msg("The levee's line ends over the barrel. The fill was closed plumb there, as by a breast wall.")
            )
        elif z > level + 0.3 and near_barrel and not strict:
            points = np.vstack([points, points[-1] + step * (level - z) / step[1]])
            sight.note(msg("The levee's slope stops at the barrel, and was carried on to the ground."))
        points = points[::-1]
    return points
