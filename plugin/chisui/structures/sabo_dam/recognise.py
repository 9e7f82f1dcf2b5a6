"""Recognise a sabo dam: the overflow section in its side view, the front view, and the non-overflow section."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import shapely
from shapely import LineString, Polygon

from chisui.structures.common.recognise.piles import give_piles, is_sheet_pile
from chisui.structures.sabo_dam.outlines import MADE_GROUND, Front, crest_levels, find_front, tallest_stack
from chisui_checks.sabo.site import whole
from chisui_geometry.dxf.reading import Recogniser
from chisui_geometry.dxf.scene import Scene
from chisui_geometry.message import msg
from chisui_geometry.sheet.faces import faces_of, filled, merged, outlines, size_of, traces
from chisui_geometry.sheet.ink import Use
from chisui_geometry.sheet.lines import Points
from chisui_geometry.sheet.sight import Sight
from chisui_geometry.sheet.uprights import find_uprights
from chisui_geometry.sheet.words import GONE, side_named

_ANOTHER = r"副|垂直壁|前庭|側壁|床固|帯工|sub"
_NON_OVERFLOW = r"非越流|袖|non.?overflow"


def recognise(scene: Scene) -> None:
    if (sight := scene.sight("body")) is None:
        return
    if scene.probing and re.search(f"{_ANOTHER}|{_NON_OVERFLOW}", sight.title) and "本" not in sight.title:
        return
    sight = sight.afresh()
    taken = scene.taken(sight, "body")
    stack, faces = (filled(merged(taken)), taken) if taken else tallest_stack(sight, scene.request.gap)
    if stack is None:
        return
    fronts = _fronts(scene)
    crest, front = (stack.bounds[3], None) if taken else _crest(scene, sight, stack, faces, fronts)
    body = filled(shapely.clip_by_rect(stack, -1e6, -1e6, 1e6, crest)).simplify(1e-4)
    plain = whole([region.shape for region in scene.plain_regions("body")])
    is_same = len(plain) == 1 and plain[0].symmetric_difference(body).area < 0.002 * body.area
    if scene.by_view("body") or not (is_same or (scene.is_bare and scene.plain("body") is not None)):
        if crest < stack.bounds[3] - 0.01:
            sight.note(
                msg(
                    "The wing above elevation {level:.2f} m is behind the overflow section, and is not part of it.",
                    level=crest,
                )
            )
        if scene.is_bare and scene.has_loose_ends("body"):
            return
        scene.give("body", [body], sight)
    if front := front or next(iter(fronts), None):
        _give_front(scene, front)
    _non_overflow(scene, crest)
    _beside(scene, body)
    if scene.by_view("body") and is_reversed(scene.whole, body):
        text = msg("The bed or the flow arrow runs against the job's upstream side. Check source.river.")
        replace(scene.whole, key="source.river").doubt("river-side", text, body.centroid.coords[0])


def is_reversed(sight: Sight, body: Polygon) -> bool:
    """No text names the sides, and a bare arrow points upstream or else the bed falls that way."""
    if any(side_named(label.text) for label in sight.ink.labels):
        return False
    if (way := _arrow(sight)) is not None:
        return way < 0
    bed = _ground(sight, body)
    if bed is None:
        return False
    (x0, z0), (x1, z1) = bed.coords[0], bed.coords[-1]
    return bool(z1 - z0 > 0.01 * (x1 - x0))


def _arrow(sight: Sight) -> int | None:
    """The way of the one level arrow that touches nothing else."""
    lines, h, ways = sight.ink.geometry, sight.text_height, set()
    for shaft in np.flatnonzero(lines.level & (lines.length > 2 * h) & (lines.length < 25 * h)):
        met = lines.tree.query(lines.shapes[shaft], "dwithin", 0.1 * h)
        met = met[met != shaft]
        aside = np.sign(lines.middle[met, 0] - lines.middle[shaft, 0])
        if lines.oblique[met].any() and (lines.length[met] < 0.5 * lines.length[shaft]).all() and np.ptp(aside) == 0:
            ways.add(int(aside[0]))
    return ways.pop() if len(ways) == 1 else None


def _fronts(scene: Scene) -> list[Front]:
    sights = [
        each for each in scene.sights("front", ("front",)) if not scene.probing or not re.search(_ANOTHER, each.title)
    ]
    has_made_ground = any(re.search(MADE_GROUND, label.text) for label in scene.whole.ink.labels)
    found = []
    for sight in sights:
        for on_a_pad in (False, True) if has_made_ground else (False,):  # the side view's height tells which
            tried = (find_front(each, scene.request.gap, on_a_pad) for each in (sight, *_mirrored(sight)))
            if front := next(filter(None, tried), None):
                found.append(front)
    return found


def _reflected(x: float, points: Points) -> Points:
    return points * (-1, 1) + (2 * x, 0)


def _mirrored(sight: Sight) -> Iterator[Sight]:
    """A view that is marked as symmetrical may show one half, up to a plumb line at either side."""
    if not any("対称" in label.text for label in sight.ink.labels):
        return
    lines = sight.ink.lines
    long = lines.plumb & (lines.length > 2) & (sight.ink.use != Use.DIMENSION)
    axes = lines.middle[long, 0]
    for x in (axes.min(), axes.max()) if len(axes) else ():
        half = sight.lines[(sight.lines.low[:, 0] > x - 0.01) | (sight.lines.high[:, 0] < x + 0.01)]
        both = replace(sight.afresh(), lines=half + half.moved(partial(_reflected, x)))
        both.note(msg("The front view shows one half, which was mirrored."))
        yield both


def _crest(
    scene: Scene, sight: Sight, stack: Polygon, faces: list[Polygon], fronts: list[Front]
) -> tuple[float, Front | None]:
    """The floor of the spillway: as high as in the front view, or else under a wing with a plumb downstream face."""
    levels, shoulder = crest_levels(stack, faces)
    bases = sorted(
        {round(z, 3) for z in shapely.get_coordinates(stack)[:, 1] if z < stack.bounds[1] + 0.3 * size_of(stack)[1]}
    )
    for front in fronts:
        for level in levels:
            if any(abs(level - base - front.height) < 0.03 for base in bases):
                sight.agree(msg("Height under the spillway"), front.sight.title, front.height)
                return level, front
    named = [mark.at[1] for mark in sight.ink.levels if re.search("水通|越流", mark.says.name)]
    crest = next((level for level in levels if any(abs(level - z) < 0.02 for z in named)), shoulder)
    stops = [
        d.stops for d in sight.ink.dimensions if d.axis == 1 and d.stops[0] < stack.bounds[1] + 0.3 * size_of(stack)[1]
    ]
    measured = [level for level in levels if any(abs(high - level) < 0.02 for _, high in stops)]
    if not named and not scene.is_bare and measured != [crest] and (crest not in measured or min(measured) < crest):
        text = msg(
            "No front view or dimension settles the floor of the spillway. It was taken at elevation {level:.2f} m.",
            level=crest,
        )
        sight.doubt("crest", text, (stack.centroid.x, crest))
    return crest, None


def _give_front(scene: Scene, front: Front) -> None:
    plain = whole([region.shape for region in scene.plain_regions("front")])
    if (
        scene.by_view("front")
        or not plain
        or (abs(max(each.area for each in plain) / front.shape.area - 1) > 0.01 and not scene.is_bare)
    ):
        scene.give("front", [front.shape], front.sight)
        scene.reader.plans["front"] = front.sight.frame
    if scene.by_view("front_ground") and (line := _ground(front.sight, front.shape)) is not None:
        scene.give("front_ground", [line], front.sight.afresh())


def _ground(sight: Sight, shape: Polygon) -> LineString | None:
    """The one open line that crosses the outline and runs past it on both sides. Excavation and rock lie lower."""
    left, _, right, _ = shape.bounds
    lines = sight.lines[~sight.lines.on(shape.boundary, 0.004)]
    found = [t for t in traces(lines) if t.box[0] < left and t.box[2] > right and t.rise > 0.05 and len(t.points) > 2]
    found = [
        t
        for t in found
        if t.shape.intersects(shape) and not t.closed and not sight.labels_at(t.shape, "堆砂|水位|掘削|床掘|埋戻")
    ]
    named = [trace for trace in found if sight.labels_at(trace.shape, "現[況地河]|地盤|地山", sight.text_height)]
    chosen = named or [trace for trace in found if not trace.dashed] or found
    return min(chosen, key=lambda trace: trace.height_at(shape.centroid.x)[0]).shape if chosen else None


def _non_overflow(scene: Scene, crest: float) -> None:
    if "non_overflow" not in scene.roles or (scene.plain("non_overflow") is not None and scene.is_bare):
        return
    sights = [
        each
        for each in scene.sights("non_overflow", ("section", "side", "other"))
        if not scene.probing or re.search(_NON_OVERFLOW, each.title)
    ]
    for sight in sights:
        stack, faces = tallest_stack(sight, scene.request.gap)
        plain = whole([region.shape for region in scene.plain_regions("non_overflow")])
        if stack is None or len(plain) > 1 or (plain and abs(plain[0].area / stack.area - 1) < 0.002):
            continue
        if (
            not any(level.sure for level in sight.ink.levels)
            and (shoulder := crest_levels(stack, faces)[1]) < stack.bounds[3]
        ):
            sight.note(
                msg("The non-overflow section has no datum, so the foot of its wing was put level with the crest.")
            )
            lift = crest - shoulder
            x, y = sight.frame.origin
            stack, sight = (
                shapely.transform(stack, lambda p, lift=lift: p + np.array([0, lift])),
                sight.reframed((x, y - lift * sight.frame.units[1])),
            )
        if 0.3 < stack.bounds[3] - crest < 10:
            scene.give("non_overflow", [stack], sight)
            return


def _beside(scene: Scene, body: Polygon) -> None:
    """The apron, the ground line and the cutoffs, where their picks are views."""
    left, base, right, _ = body.bounds
    if scene.by_view("apron") and (sight := scene.sight("apron")) is not None:
        faces = scene.taken(sight, "apron") or _apron(sight, body, scene.request.gap)
        scene.give("apron", [filled(merged(faces))] if faces else [], sight)
    if scene.by_view("ground") and (sight := scene.sight("ground")) is not None and (line := _ground(sight, body)):
        scene.give("ground", [line], sight)
    if (sight := scene.sight("cutoff")) is not None:
        piles = [
            pile for pile in find_uprights(sight, 1.0) if left <= pile.x <= right and pile.tip < base - 0.5 < pile.top
        ]
        give_piles(
            scene,
            "cutoff",
            sight,
            [
                pile
                for pile in piles
                if not scene.by_view("cutoff") or (is_sheet_pile(sight, pile) and not pile.is_called(GONE))
            ],
        )


def _apron(sight: Sight, body: Polygon, gap: float) -> list[Polygon]:
    """The lowest long slab against the downstream face. The side wall stands behind it, higher up."""
    solid = sight.lines[sight.lines.solid]
    faces = faces_of(outlines(solid).xy, gap)
    slabs = [
        face for face in faces if face.dwithin(body, 0.03) and face.centroid.x > body.bounds[2] and size_of(face)[0] > 3
    ]
    slabs = [
        face
        for face in slabs
        if 0.4 < face.area / size_of(face)[0] < 3.2 and face.bounds[1] < body.bounds[1] + 0.3 * size_of(body)[1]
    ]
    named = [face for face in slabs if sight.labels_at(face.buffer(-0.1), "水叩|水たたき|apron")]
    return sorted(named or slabs, key=lambda face: face.centroid.y)[:1]


RECOGNISER = Recogniser(
    recognise,
    ("side", "section"),
    {"body": msg("No dam was recognised: a closed outline that narrows from a level base to a level crest.")},
    MADE_GROUND,
    needs_datum=False,
)
