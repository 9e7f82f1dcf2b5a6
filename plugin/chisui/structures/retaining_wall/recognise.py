"""Recognise a concrete wall in a cross-section, without the blinding and the crushed stone under it."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import LineString, Polygon

from chisui.structures.common.recognise import soils
from chisui.structures.common.recognise.piles import doubt_unnamed, give_piles, is_sheet_pile
from chisui.structures.common.walls import covers
from chisui.structures.common.walls.covers import find_apron, find_crest_slab
from chisui_geometry.dxf.reading import Recogniser
from chisui_geometry.dxf.scene import Scene
from chisui_geometry.message import msg
from chisui_geometry.section import Region
from chisui_geometry.sheet.faces import Trace, faces_of, filled, merged, outlines, segments_of, size_of
from chisui_geometry.sheet.parcels import Setting
from chisui_geometry.sheet.sight import Sight
from chisui_geometry.sheet.terrain import ground_traces
from chisui_geometry.sheet.uprights import BEARING_PILE, SHEET_PILE, Upright, find_uprights, remaining

_OLD_PILE = "既設|既存"
_THINNEST_SLAB = 0.24
_BEDDING = 0.6
"""Blinding and crushed stone are together at most this deep, m."""


def recognise(scene: Scene) -> None:
    sight = scene.sight("wall")
    if sight is None or (wall := _wall(scene, sight)) is None:
        if scene.by_view("wall"):
            scene.require("wall")
        return
    plain = shapely.union_all([region.shape for region in scene.plain_regions("wall")])
    is_same = plain.symmetric_difference(wall).area < 0.002 * wall.area
    if scene.by_view("wall") or not (is_same or (scene.is_bare and not _is_on_bedding(plain, wall))):
        if not scene.by_view("wall") and plain.bounds[1] < wall.bounds[1] - 0.01:
            sight.note(
                msg("What lies under the wall's slab is blinding or crushed stone, and is not part of the wall.")
            )
        scene.give("wall", [Region("wall", wall, "wall")], sight)
    left, base, right, top = wall.bounds
    deepest = min(_piles(scene, name, wall) for name in ("cutoffs", "piles"))
    apron = find_apron(scene, right, base - 0.5, top - 0.8, [wall])
    slab = find_crest_slab(scene, left - 8, right + 8, top, True, [wall])
    if (ground := scene.sight("soils")) is None or soils.is_plain(scene):
        return
    concrete = shapely.union_all([wall, *(each for each in (apron, slab) if each is not None)])
    bedding = shapely.box(left - 0.35, base - _BEDDING, (apron or wall).bounds[2] + 0.35, base)
    ground = ground.only(
        ~ground.lines.on(concrete.boundary, 0.004) & ~(ground.lines.on(bedding, 0.004) & ~ground.lines.oblique)
    )
    stem = shapely.clip_by_rect(wall, left, top - 0.05, right, top).centroid.x
    divider = LineString([(stem, top), (stem, base - 0.01)])
    under_slab = [] if slab is None else [(slab.bounds[0], slab.bounds[1]), (slab.bounds[2], slab.bounds[1])]

    def lines_of(own: Sight) -> Sequence[Trace]:
        found = ground_traces(own)
        return [*found, *([found[0].along(under_slab)] if found and under_slab else [])]

    soils.give_soils(scene, ground, lines_of, Setting([divider], concrete, min(deepest, base - (right - left))))


def _is_on_bedding(plain: shapely.Geometry, wall: Polygon) -> bool:
    """All that the picked lines hold besides the wall lies under it."""
    return not plain.is_empty and plain.difference(wall.buffer(0.002)).bounds[3] < wall.bounds[1] + 0.003


def _wall(scene: Scene, sight: Sight) -> Polygon | None:
    """Each pen is tried alone first, since the lines of the ground cross the wall."""
    if taken := scene.taken(sight, "wall"):
        return filled(merged(taken))
    piles = [pile for pile in find_uprights(sight, 1.0, 1.3) if pile.zigzag or pile.labels]
    kept = sight.lines.solid.copy()
    for pile in piles:
        kept[pile.segments] = False
    solid, found = sight.lines[kept], []
    pens = sorted(set(solid.pen.tolist()))
    for lines in [*(solid[solid.pen == pen] for pen in pens), *([solid] if len(pens) > 1 else [])]:
        faces = faces_of(outlines(lines).xy, scene.request.gap) if len(lines) > 5 else []
        stems = sorted((face for face in faces if _is_stem(face)), key=lambda face: -face.bounds[3])
        found += [wall for stem in stems[:8] if (wall := _down_to_slab(stem, faces)) is not None][:1]
    if not found:
        return None
    wall = max(found, key=lambda each: round(each.area, 1))
    return _without_key(sight, wall)


def _is_stem(face: Polygon) -> bool:
    left, bottom, right, top = face.bounds
    if top - bottom < 0.3:
        return False
    head = shapely.clip_by_rect(face, left - 1, top - 0.25, right + 1, top - 0.05)
    return head.geom_type == "Polygon" and 0.18 < size_of(head)[0] < 1.6 and head.area > 0.15 * size_of(head)[0]


def _down_to_slab(stem: Polygon, faces: list[Polygon]) -> Polygon | None:
    """From the head of the stem down through the faces under it, until they make a slab."""
    left, _, right, top = stem.bounds
    head = shapely.clip_by_rect(stem, left - 1, top - 0.25, right + 1, top - 0.05)
    x, wall = head.centroid.x, filled(stem)
    for _ in range(12):
        foot = LineString([(x, 1e5), (x, -1e5)]).intersection(wall).bounds[1]
        has_slab = size_of(wall)[0] > 2.2 * size_of(head)[0] and _depth_at_ends(wall) > _THINNEST_SLAB
        under = next((face for face in faces if shapely.intersects_xy(face, x, foot - 0.01)), None)
        if has_slab or under is None or size_of(under)[0] > 15:
            break
        wall = filled(merged([wall, under]))
    haunches = [
        f
        for f in faces
        if f.area < 0.3 and f.area < 0.6 * f.envelope.area and wall.convex_hull.buffer(0.003).contains(f)
    ]
    heads = [
        f
        for f in faces
        if f.area < 0.6
        and f.bounds[1] > wall.bounds[1] - 0.003
        and wall.envelope.buffer(0.003).contains(f)
        and f.bounds[1] < wall.bounds[1] + 0.003
    ]
    wall = filled(merged([wall, *haunches, *heads]))
    width, height = size_of(wall)
    return wall if has_slab and 0.8 < height < 15 and width < 20 and wall.area < 0.75 * width * height else None


def _depth_at_ends(wall: Polygon) -> float:
    left, _, right, _ = wall.bounds
    return min(LineString([(x, 1e5), (x, -1e5)]).intersection(wall).length for x in (left + 0.05, right - 0.05))


def _without_key(sight: Sight, wall: Polygon) -> Polygon:
    """The base is the longest level underside."""
    edges = segments_of(wall)
    level = edges[(np.abs(edges[:, 0, 1] - edges[:, 1, 1]) < 1e-3) & (edges[:, 0, 1] < wall.centroid.y)]
    under = [edge for edge in level if not shapely.intersects_xy(wall, edge[:, 0].mean(), edge[0, 1] - 0.005)]
    lengths = {
        z: sum(np.ptp(edge[:, 0]) for edge in under if abs(edge[0, 1] - z) < 1e-3) for z in {e[0, 1] for e in under}
    }
    if not lengths or (base := max(lengths, key=lengths.__getitem__)) < wall.bounds[1] + 0.003:
        return wall
    sight.note(msg("A key under the wall's base was left out. Its weight and its resistance do not count."))
    return filled(shapely.clip_by_rect(wall, -1e6, base, 1e6, 1e6)).simplify(1e-4)


def _piles(scene: Scene, name: str, wall: Polygon) -> float:
    """Returns the lowest tip."""
    if (sight := scene.sight(name)) is None:
        return np.inf
    left, base, right, _ = wall.bounds
    found = [pile for pile in find_uprights(sight, 0.9, 1.25) if pile.tip < base - _BEDDING - 0.1]
    hung = [pile for pile in found if left - 0.01 <= pile.x <= right + 0.01 and pile.top > base - _BEDDING - 0.5]
    if scene.by_view(name) or len(sight.lines) > 3 * sum(len(pile.segments) + 2 for pile in found):
        hung = remaining(sight, hung)
        bearing = _bearing(sight, hung)
        hung = bearing if name == "piles" else [pile for pile in hung if pile not in bearing]
        if name == "piles" and any(pile.is_called(_OLD_PILE) for pile in hung):
            hung = []  # their label is then a doubt
        if name == "cutoffs":
            doubt_unnamed(sight, hung)
    elif len(hung) < len(found) or (scene.is_bare and not any(pile.broken for pile in hung)):
        return min((pile.tip for pile in found), default=np.inf)
    return give_piles(scene, name, sight, hung, [base] * len(hung))


def _bearing(sight: Sight, piles: list[Upright]) -> list[Upright]:
    named = [
        p
        for p in piles
        if not p.is_called(SHEET_PILE) and (p.is_called(BEARING_PILE) or sight.layer_says(p.segments[:1], BEARING_PILE))
    ]
    alike = [p for p in piles if any(abs(p.width - o.width) + abs(p.tip - o.tip) < 0.02 for o in named)]
    return [pile for pile in alike if pile in named or not is_sheet_pile(sight, pile)]


RECOGNISER = Recogniser(
    recognise,
    ("section", "station", "side"),
    {"soils": soils.NO_SOILS, "wall": msg("No wall was recognised: a closed outline with a stem on a wider slab.")},
    f"{soils.UNREAD}|{covers.UNREAD}|矢板|杭",
)
