"""Recognise the wing channels: outlines that carry on from the ends of the barrel, and their U-shaped section."""

import re

import shapely
from shapely import Polygon

from chisui.structures.sluiceway.sheet.side_view import Drawn
from chisui_geometry.dxf.scene import Scene
from chisui_geometry.sheet.faces import faces_of, filled, merged, outlines, size_of
from chisui_geometry.sheet.sight import Sight


def recognise_wings(scene: Scene, barrel: Drawn) -> None:
    sight = scene.sight("channels") if scene.by_view("channels") else None
    if sight is None or not scene.by_view("channel_section"):
        return
    solid = sight.lines[sight.lines.solid]
    own = solid[solid.pen == barrel.pen]
    views = [
        each
        for each in scene.sights("channel_section", ("section", "other"))
        if not scene.probing or re.search("翼壁|水路|wing", each.title)
    ]
    for view in views:
        if (shape := _u_section(view, scene.request.gap)) is None:
            continue
        for lines in (own, solid):
            faces = faces_of(outlines(lines).xy, scene.request.gap) if len(lines) else []
            ends = [
                _channel(faces, barrel, x, outward, size_of(shape)[1])
                for x, outward in zip(barrel.ends, (-1, 1), strict=True)
            ]
            if found := [end for end in ends if end is not None]:
                scene.give("channels", found, sight)
                scene.give("channel_section", [shape], view)
                return


def _u_section(sight: Sight, gap: float) -> Polygon | None:
    """The face that rises highest, with any slab that it stands on. Blinding is thinner than a slab."""
    solid = sight.lines[sight.lines.solid]
    faces = [face for face in faces_of(outlines(solid).xy, gap) if size_of(face)[1] > 0.24] if len(solid) else []
    for face in sorted(faces, key=lambda face: -face.bounds[3])[:3]:
        left, bottom, right, top = face.bounds
        walls = shapely.get_parts(shapely.clip_by_rect(face, left - 1, (bottom + 3 * top) / 4, right + 1, top))
        if len(walls) == 2 and not face.interiors and abs(walls[0].bounds[3] - walls[1].bounds[3]) < 0.02:
            return face.simplify(1e-4)
    return None


def _channel(faces: list[Polygon], barrel: Drawn, end: float, outward: int, height: float) -> Polygon | None:
    """The faces from the end of the barrel outwards, over the underside of the slab that holds the invert."""
    invert = barrel.invert + barrel.slope * end
    slab = next((face for face in faces if shapely.intersects_xy(face, end + outward * 0.4, invert - 0.12)), None)
    if slab is None or abs(slab.bounds[1 - outward] - end) > 0.3 or size_of(slab)[0] < 1:
        return None
    left, _, right, _ = slab.bounds
    underside = shapely.clip_by_rect(slab, (left + right) / 2 - 0.05, -1e6, (left + right) / 2 + 0.05, 1e6).bounds[1]
    box = shapely.box(left - 0.01, underside - 2, right + 0.01, underside + height + 0.1)
    whole = merged([face for face in faces if box.contains(face) and face.bounds[3] > underside + 0.05])
    outline = filled(shapely.clip_by_rect(whole, left, underside, right, 1e6))
    return outline if abs(size_of(outline)[1] - height) < 0.09 else None
