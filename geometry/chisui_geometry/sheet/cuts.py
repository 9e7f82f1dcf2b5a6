"""Planned cuts: a channel or a ditch that is drawn into the ground, under the line of today's surface."""

import numpy as np
import shapely
from shapely import Polygon

from chisui_geometry.message import msg
from chisui_geometry.sheet.faces import Trace, thickness
from chisui_geometry.sheet.parcels import SMALL, THIN, Ground, Parcel
from chisui_geometry.sheet.terrain import CUT

_TRENCH = r"床掘|埋戻|掘削線"
"""It is filled again."""


def find_cuts(ground: Ground) -> list[Polygon]:
    """Those that the sheet calls cuts. A nameless hollow of that shape stays as soil, and is a doubt."""
    sight, sky, cuts = ground.sight, ground.sky(), []
    for trace in ground.closing.drawn if ground.setting.fills else ():
        if not (over := _hollow_over(ground, trace, sky)):
            continue
        hollow = shapely.union_all([parcel.shape for parcel in over])
        reach = hollow.union(trace.shape)
        words = [label.text for label in sight.labels_at(reach, CUT, 0.5 * sight.text_height)]
        words += [
            m.text for m in sight.ink.levels if "計画河床" in m.text and trace.shape.dwithin(shapely.Point(m.at), 0.05)
        ]
        is_trench = sight.labels_at(reach, _TRENCH) or hollow.dwithin(ground.setting.solid, 0.05)
        if words and not (is_trench and "河" not in "".join(words)):
            sight.note(
                msg('{area:.1f} m² of the ground was taken away, for "{text}".', area=hollow.area, text=words[0])
            )
            cuts.append(hollow)
        elif not (is_trench or trace.dashed or any(parcel.name for parcel in over)) and _is_large(hollow):
            text = msg(
                "A line cuts {area:.0f} m² out of the ground, which was kept. If it is dug away, write 掘削 in it.",
                area=hollow.area,
            )
            sight.doubt("cut", text, over[0].at)
        else:
            continue
        for parcel in over:
            parcel.in_hollow = True
    return cuts


def _is_large(hollow: shapely.Geometry) -> bool:
    return bool(hollow.area > SMALL and thickness(hollow) > THIN)


def _hollow_over(ground: Ground, trace: Trace, sky: shapely.Geometry) -> list[Parcel]:
    """The parcels over a line that leaves the surface and comes back to it, or runs out at a side of the view."""
    if trace.closed or trace.rise < 0.3 or trace.width < 1 or ground.is_boundary(trace):
        return []
    ends = trace.points[[0, -1]]
    at_surface = shapely.dwithin(shapely.points(ends), sky, 0.35)
    at_side = np.abs(ends[:, 0] - (ground.closing.left, ground.closing.right)) < 0.1 * trace.width + 1
    sags = trace.box[1] < ends[:, 1].max() - 0.3 and trace.box[3] < ends[:, 1].max() + 0.05
    if not (sags and at_surface.any() and (at_surface | at_side | (ends[:, 1] < trace.box[1] + 0.05)).all()):
        return []
    left, right = (
        side if beyond and not surfaced else x
        for side, beyond, surfaced, x in zip(
            (ground.closing.left, ground.closing.right), at_side, at_surface, ends[:, 0], strict=True
        )
    )
    above = Polygon([(left, 1e4), (left, ends[0, 1]), *trace.points, (right, ends[1, 1]), (right, 1e4)]).buffer(0)
    return [p for p in ground.parcels if p.shape.intersection(above).area > 0.9 * p.shape.area]
