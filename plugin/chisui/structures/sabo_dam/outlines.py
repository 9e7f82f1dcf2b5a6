"""The outline of a dam among the faces of a view."""

import re
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import LineString, Polygon

from chisui_checks.sabo.site import find_spillway, width_at
from chisui_geometry.message import DrawingError
from chisui_geometry.sheet.faces import faces_of, filled, levels_of, merged, outlines, segments_of, shared_edge, size_of
from chisui_geometry.sheet.lines import Lines, groups, members
from chisui_geometry.sheet.sight import Sight

_MOST_FACES = 600
MADE_GROUND = "砕石|置換|置き換|改良"


@dataclass(frozen=True, eq=False)
class Front:
    shape: Polygon
    height: float
    """Under the spillway."""
    sight: Sight


def _choices(lines: Lines) -> list[Lines]:
    """Each pen alone, the solid lines, and all: a buried part may be dashed, and the ground may cross in any pen."""
    pens = [lines[lines.pen == pen] for pen in sorted(set(lines.pen.tolist()))]
    layers = {pen.layer for pen in lines.pens}
    by_layer = [lines[lines.drawn_with(lambda pen, layer=layer: pen.layer == layer)] for layer in sorted(layers)]  # type: ignore[misc]
    found = {len(each): each for each in [lines, *by_layer, lines[lines.solid]]}
    return [each for each in [*pens, *reversed(found.values())] if 3 < len(each) < 20_000]


def _without_made_ground(sight: Sight, faces: list[Polygon]) -> list[Polygon]:
    """A label on the line between the dam and what it stands on means the lower of the two."""
    for label in (label for label in sight.ink.labels if re.search(MADE_GROUND, label.text)):
        meant = [face for face in faces if face.dwithin(shapely.Point(label.at), 0.05)]
        meant = meant or [face for face in faces if _is_a_pad(face, faces)]
        if meant and len(faces) > 1:
            lowest = min(meant, key=lambda face: face.centroid.y)
            faces = [face for face in faces if face is not lowest]
    return faces


def _is_a_pad(face: Polygon, faces: list[Polygon], wider: bool = True) -> bool:
    """A flat block that nothing lies under, and that is `wider` than what stands on it."""
    (width, height), (x, _) = size_of(face), face.centroid.coords[0]
    over = [other for other in faces if shapely.intersects_xy(other, x, face.bounds[3] + 0.01)]
    is_lowest = not any(shapely.intersects_xy(other, x, face.bounds[1] - 0.01) for other in faces)
    is_flat = height < 0.4 * width and face.area > 0.8 * width * height
    return (
        is_flat and is_lowest and any(not wider or width_at(each, face.bounds[3] + 0.01) < width - 0.1 for each in over)
    )


def tallest_stack(sight: Sight, gap: float) -> tuple[Polygon | None, list[Polygon]]:
    """The outline of the faces that stand on one another, as lifts and a wing do, and those faces."""
    found = []
    for lines in _choices(sight.lines):
        faces = faces_of(outlines(lines).xy, gap)
        if not 0 < len(faces) < _MOST_FACES:
            continue
        faces = _without_made_ground(sight, faces)
        a, b = shapely.STRtree(faces).query(faces, "intersects")
        pairs = [(i, j) for i, j in zip(a, b, strict=True) if i < j and _is_one_body(faces[i], faces[j])]
        for own in members(groups(len(faces), *np.reshape(pairs, (-1, 2)).T)):
            if _is_dam(stack := filled(merged([faces[i] for i in own]))):
                found.append(
                    (stack, [face for face in faces if stack.contains(face.representative_point())], lines.solid.all())
                )
    if not found:
        return None, []
    solid = [each for each in found if each[2]]
    tallest = max(size_of(each[0])[1] for each in found)
    found = solid if solid and max(size_of(each[0])[1] for each in solid) > 0.7 * tallest else found
    stack, faces, _ = max(found, key=lambda each: round(size_of(each[0])[1], 1))
    return stack, faces


def _is_one_body(first: Polygon, second: Polygon) -> bool:
    """They meet along a gentle line, one over the other; or along a plumb one, as the wedges of a section do."""
    edges = shared_edge(first, second)
    run = np.abs(edges[:, 1] - edges[:, 0])
    upper, lower = sorted((first, second), key=lambda face: -face.centroid.y)
    across = run[run[:, 1] < 0.3 * run[:, 0], 0].sum()
    if across > 0.05:
        (upper_width, upper_height), (lower_width, lower_height) = size_of(upper), size_of(lower)
        spread = 1.2 * lower_height + 1.0  # as far as a face and a step can take it
        is_next_lift = upper.bounds[0] - spread < lower.bounds[0] and lower.bounds[2] < upper.bounds[2] + spread
        is_next_lift &= upper_width < lower_width + 1.2 * upper_height + 1.0
        is_key = lower_width < 0.5 * upper_width and across > 0.9 * lower_width
        return bool(is_next_lift or is_key)
    wedge, block = sorted((first, second), key=lambda face: face.area / face.envelope.area)
    is_wedge = wedge.area < 0.6 * wedge.envelope.area and size_of(wedge)[0] < 1.3 * size_of(wedge)[1]
    plumb = run[run[:, 0] < 0.01, 1].sum()
    return bool(is_wedge and plumb > 0.95 * size_of(wedge)[1] and abs(wedge.bounds[1] - block.bounds[1]) < 0.01)


def _is_dam(stack: Polygon) -> bool:
    (width, height), (_, bottom, _, top) = size_of(stack), stack.bounds
    if stack.is_empty or not 2 <= height <= 110 or width > 2.5 * height or stack.area < 0.35 * width * height:
        return False
    crest = width_at(stack, top - 0.02)
    return (
        0.5 < crest < 12 and max(width_at(stack, bottom + share * height) for share in (0.05, 0.2, 0.35)) > 1.1 * crest
    )


def crest_levels(stack: Polygon, faces: list[Polygon]) -> tuple[list[float], float]:
    """Where the crest could be, the highest first. Also the foot of a wing with a plumb face, or else the top."""
    _, bottom, _, top = stack.bounds
    edges = np.concatenate([segments_of(face.simplify(1e-3)) for face in faces])
    ruled = edges[
        (np.abs(edges[:, 0, 1] - edges[:, 1, 1]) < 2e-3) & (np.abs(edges[:, 0, 0] - edges[:, 1, 0]) > 0.4), 0, 1
    ]
    corners = levels_of(stack.simplify(2e-3))
    levels = sorted({round(float(z), 4) for z in [*ruled, *corners] if z > bottom + 0.4 * (top - bottom)}, reverse=True)
    toe = [shapely.clip_by_rect(stack, -1e6, z - 1e-3, 1e6, z + 1e-3).bounds[2] for z in levels]
    plumb = [z for z, x in zip(levels, toe, strict=True) if abs(x - toe[0]) < 0.005]
    return levels, min(plumb) if top - min(plumb) > 0.5 else top


def _drained(shape: Polygon, faces: list[Polygon]) -> Polygon:
    """Without the faces that a water level closes in the spillway. They alone narrow downwards at both sides."""
    for face in sorted(faces, key=lambda face: -face.bounds[3]):
        left, bottom, right, top = face.bounds
        floor = shapely.clip_by_rect(face, left, bottom, right, bottom + 0.002).bounds
        is_tub = len(face.simplify(0.003).exterior.coords) == 5 and left + 0.02 < floor[0] < floor[2] - 1 < right - 1.02
        is_open = not shapely.intersects_xy(shape, face.centroid.x, top + 0.01) and width_at(
            face, top - 0.002
        ) > 0.98 * (right - left)
        if is_tub and is_open and right - left < 0.6 * size_of(shape)[0] and bottom > shape.bounds[1] + 1:
            shape = filled(
                merged([each for each in faces if shape.contains(each.representative_point()) and each is not face])
            )
    return shape


def find_front(sight: Sight, gap: float, on_a_pad: bool) -> Front | None:
    """The largest outline with a spillway in its top. With `on_a_pad`, without the block that it stands on."""
    found: list[Front] = []
    for lines in _choices(sight.lines):
        faces = faces_of(outlines(lines).xy, gap)
        if not 0 < len(faces) < _MOST_FACES:
            continue
        faces = _without_made_ground(sight, faces)
        if on_a_pad:
            faces = [face for face in faces if not _is_a_pad(face, faces, wider=False)]
        shape = _drained(filled(merged(faces)), faces)
        try:
            notch = find_spillway(shape, sight.key)
        except DrawingError:
            if len(lines) == len(sight.lines) and not found:
                raise
            continue
        if notch is not None:
            middle = (notch.left + notch.right) / 2
            base = shape.intersection(LineString([(middle, -1e6), (middle, 1e6)])).bounds[1]
            found.append(Front(shape, notch.floor - base, sight))
    widest = max((size_of(front.shape)[0] for front in found), default=0.0)
    tallest = max((front.height for front in found), default=0.0)
    whole = [front for front in found if size_of(front.shape)[0] > 0.7 * widest and front.height > 0.8 * tallest]
    return whole[0] if whole else None
