"""Planned cuts: a channel or a ditch that is drawn into the ground, under the line of today's surface."""

import re

import numpy as np
import shapely
from shapely import LineString, Polygon

from chisui_geometry.message import msg
from chisui_geometry.sheet.faces import Trace, thickness
from chisui_geometry.sheet.ink import Leader, Level, Text
from chisui_geometry.sheet.parcels import SMALL, THIN, Ground, Parcel
from chisui_geometry.sheet.terrain import CUT
from chisui_geometry.sheet.words import bare

_TRENCH = r"床掘|埋戻|掘削線"
"""It is filled again."""
_OF_THE_RIVER = r"計画河床|河道掘削|浚渫"


def find_cuts(ground: Ground) -> list[Polygon]:
    """Those that the sheet calls cuts. A nameless hollow of that shape stays as soil, and is a doubt."""
    sight, cuts = ground.sight, []
    for trace in ground.closing.drawn:
        if not (over := _hollow_over(ground, trace)):
            continue
        hollow = shapely.union_all([parcel.shape for parcel in over])
        words = [label.text for label in sight.labels_at(hollow, CUT, 0.5 * sight.text_height)]
        words += [mark.text for mark in _bed_marks(ground) if trace.shape.dwithin(shapely.Point(mark.at), 0.05)]
        is_trench = sight.labels_at(hollow, _TRENCH) or (
            hollow.dwithin(ground.setting.solid, 0.05) and trace.rise > 0.3
        )
        is_unexplained = not (is_trench or trace.dashed or any(parcel.name for parcel in over))
        if words and (not is_trench or re.search(_OF_THE_RIVER, bare("".join(words)))):
            sight.note(
                msg('{area:.1f} m² of the ground was taken away, for "{text}".', area=hollow.area, text=words[0])
            )
            cuts.append(hollow)
        elif is_unexplained and hollow.area > SMALL and thickness(hollow) > THIN:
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


def doubt_buried_beds(ground: Ground) -> None:
    """Once the cuts are gone, no soil lies over the planned bed."""
    whole = shapely.union_all([parcel.shape for parcel in ground.parcels])
    for mark in _bed_marks(ground):
        x, z = mark.at
        if shapely.intersects_xy(whole, x, z + 0.2):
            text = msg('"{text}" lies in the soil that was read. Draw the cut from end to end.', text=mark.text)
            ground.sight.doubt("cut", text, mark.at)


def _bed_marks(ground: Ground) -> list[Text | Leader | Level]:
    ink = ground.sight.ink
    marks: list[Text | Leader | Level] = [*ink.labels, *ink.levels]
    return [mark for mark in marks if re.search(_OF_THE_RIVER, bare(mark.text))]


def _hollow_over(ground: Ground, trace: Trace) -> list[Parcel]:
    """The parcels between a line and the surface. Each end is at the surface, at a wall or at a side of the view."""
    wide = [other for other in ground.closing.drawn if other is not trace and ground.is_boundary(other)]
    if trace.closed or trace.width < 1 or ground.is_boundary(trace) or not wide:
        return []
    ends, middle = trace.points[[0, -1]].copy(), (trace.box[0] + trace.box[2]) / 2
    if trace.box[3] > ends[:, 1].max() + 0.05:
        return []
    surface = max(wide, key=lambda other: np.nan_to_num(other.height_at(middle)[0], nan=-np.inf))
    above = shapely.union_all([surface.shape, *(t.shape for t in ground.closing.drawn if t.box[3] > surface.box[3])])
    walls = [divider.coords[0][0] for divider in ground.setting.dividers]
    stops = np.array([ground.closing.left, ground.closing.right, *walls])
    is_closed = False
    for end in ends:
        stop = stops[np.abs(stops - end[0]).argmin()]
        if above.dwithin(shapely.Point(end), 0.35):
            is_closed = True
        elif abs(stop - end[0]) < 0.1 * trace.width + 1:
            is_closed |= stop in walls
            end[0] = stop
        else:
            return []
    if not is_closed:
        return []
    outline = Polygon([(ends[0, 0], 1e4), ends[0], *trace.points, ends[1], (ends[1, 0], 1e4)]).buffer(0)
    inside = [p for p in ground.parcels if p.shape.intersection(outline).area > 0.9 * p.shape.area]
    return [p for p in inside if LineString([p.at, (p.at[0], 1e4)]).intersects(surface.shape)]
