"""Recognise the slabs that protect a wall's ground: the apron on the land side, and the slab on the crest."""

import re
from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Polygon

from chisui_geometry.dxf.scene import Scene
from chisui_geometry.sheet.faces import faces_of, filled, merged, segments_of, size_of
from chisui_geometry.sheet.sight import Sight
from chisui_geometry.sheet.words import bare

_APRON, _CREST = "水叩|水たたき|護床|法尻保護|洗掘|apron", "天端(保護|コン|舗装|被覆|工)|被覆|舗装|crest"
UNREAD = "水叩|水たたき|天端(保護|コン)"
_NO_CONCRETE = "マット|かご|カゴ|[籠篭]|舗装|通路|道路|捨石"
_BEDDING = "砕石|均し|路盤|栗石|捨"


def _slabs(scene: Scene, sight: Sight, thinnest: float, closers: Sequence[shapely.Geometry]) -> list[Polygon]:
    """Flat faces with square ends, and hatches of that shape. The wall may close one end.

    Each pen is tried alone too, since the line of a stratum may run through a slab.
    """
    solid = sight.lines[
        sight.lines.solid & ~(sight.lines.oblique & (sight.lines.size[:, 1] > 0.1 * sight.lines.size[:, 0]))
    ]
    solid = (
        solid
        + sight.lines[
            sight.lines.solid & sight.lines.oblique & (sight.lines.length < 1.5) & (sight.lines.length > 0.25)
        ]
    )
    square = solid[~solid.oblique]
    walls = np.concatenate([segments_of(each) for each in closers])
    choices = [*(solid[solid.pen == pen] for pen in sorted(set(solid.pen.tolist()))), square, solid]
    faces = [face for lines in choices for face in faces_of(np.concatenate([lines.xy, walls]), scene.request.gap)]
    found: list[Polygon] = []
    for face in [*(area.shape for area in sight.ink.fills), *map(filled, faces)]:
        width, height = size_of(face)
        is_slab = thinnest <= face.area / width <= 1.5 and face.area > 0.8 * face.oriented_envelope.area and width > 0.4
        is_new = not any(face.intersection(other).area > 0.3 * face.area for other in (*found, *closers))
        if is_slab and is_new and height < 2.5:
            found.append(face)
    return [
        face
        for face in found
        if not sight.labels_at(
            face.buffer(-0.4 * sight.text_height).union(face.centroid), f"^(?!.*({_APRON}|{_CREST})).*({_BEDDING})"
        )
    ]


def _is_named(sight: Sight, slab: Polygon, pattern: str) -> bool:
    """By a label, or by the layer of its top."""
    lines = sight.lines
    top = lines.on(slab.boundary, 0.004) & (lines.middle[:, 1] > slab.centroid.y)
    on_layer = lines.drawn_with(lambda pen: bool(re.search(pattern, bare(pen.layer))))
    return bool(sight.labels_at(slab, pattern)) or bool(lines.length[top & on_layer].sum() > 0.5 * size_of(slab)[0])


def _row(slabs: list[Polygon], first: Polygon) -> Polygon:
    """With the blocks that carry on from it."""
    level = [
        each
        for each in slabs
        if abs(each.bounds[3] - first.bounds[3]) < 0.03 and abs(each.bounds[1] - first.bounds[1]) < 0.03
    ]
    row = shapely.union_all(shapely.buffer(level, 0.06, join_style="mitre")).buffer(-0.06, join_style="mitre")
    return filled(merged([min(shapely.get_parts(row), key=first.centroid.distance)]))


def find_apron(
    scene: Scene, toe: float, low: float, high: float, closers: Sequence[shapely.Geometry]
) -> Polygon | None:
    """It starts at the x of the toe, with its top between the two levels."""
    if not scene.by_view("apron") or (sight := scene.sight("apron")) is None:
        return None
    if taken := scene.taken(sight, "apron"):
        apron = filled(merged(taken))
    else:
        slabs = [
            each
            for each in _slabs(scene, sight, 0.14, closers)
            if low < each.bounds[3] < high and each.bounds[2] > toe + 0.4
        ]
        named = [each for each in slabs if _is_named(sight, each, _APRON)]
        slabs = [each for each in slabs if each in named or not sight.labels_at(each, _NO_CONCRETE)]
        touching = [each for each in slabs if -0.45 < each.bounds[0] - toe < 0.45]
        if not (chosen := named or touching):
            return None
        apron = _row(slabs, max(chosen, key=lambda each: each.bounds[3]))
        if size_of(apron)[0] < 1 and not named:
            return None
        if -0.01 < apron.bounds[0] - toe < 0.45:  # it is drawn from the face of a pile, and checked from its middle
            _, bottom, end, top = shapely.clip_by_rect(apron, toe + 0.45, -1e6, toe + 0.46, 1e6).bounds
            apron = filled(merged([apron, shapely.box(toe, bottom, end, top)]))
    scene.accounted |= {label.text for label in sight.labels_at(apron, _APRON, 3 * sight.text_height)}
    scene.give("apron", [apron], sight)
    return apron


def find_crest_slab(
    scene: Scene,
    left: float,
    right: float,
    top: float,
    needs_name: bool,
    closers: Sequence[shapely.Geometry],
    ties: Sequence[shapely.Geometry] = (),
) -> Polygon | None:
    """Between two x, at about the level of the top. A tie that is drawn at its thickness has the same shape."""
    if not scene.by_view("crest_slab") or (sight := scene.sight("crest_slab")) is None:
        return None
    if taken := scene.taken(sight, "crest_slab"):
        slab = filled(merged(taken))
    else:
        slabs = [
            each
            for each in _slabs(scene, sight, 0.04, closers)
            if abs(each.bounds[3] - top) < 1 and left < each.centroid.x < right
        ]
        slabs = [each for each in slabs if size_of(each)[1] < 0.7 and size_of(each)[0] > max(1.0, 4 * size_of(each)[1])]
        slabs = [each for each in slabs if not any(each.intersects(tie) for tie in ties)]
        named = [each for each in slabs if _is_named(sight, each, _CREST)]
        if not (chosen := named or ([] if needs_name else slabs)):
            return None
        slab = _row(slabs, max(chosen, key=lambda each: each.bounds[3]))
    scene.accounted |= {label.text for label in sight.labels_at(slab, _CREST, 3 * sight.text_height)}
    scene.give("crest_slab", [slab], sight)
    return slab
