"""The soils of a view: the faces between its ground lines, each with the name that the sheet gives it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from shapely import LineString, Polygon

from chisui_geometry.message import DrawingError, msg
from chisui_geometry.sheet.cuts import doubt_buried_beds, find_cuts
from chisui_geometry.sheet.faces import Trace, faces_of, segments_of, size_of, thickness
from chisui_geometry.sheet.ink import Leader, Text
from chisui_geometry.sheet.nameless import FILL, settle_nameless
from chisui_geometry.sheet.names import Names, is_fill
from chisui_geometry.sheet.parcels import SMALL, THIN, Ground, Parcel, Setting, runs_along
from chisui_geometry.sheet.sight import Sight
from chisui_geometry.sheet.terrain import Closing, close_ground, toes

Labels = list[tuple[str, Text | Leader]]
_MARGIN = 3.0
"""An open lowest stratum reaches at least this far under all that is drawn in it, m."""
_UNSURVEYED = 10.0
"""Ground with no strata reaches this far down, or twice the height of the levee, m."""
_GROUND = "地盤"
"""Its name, where no job gives one."""


@dataclass(frozen=True)
class Soils:
    regions: list[tuple[str, Polygon]]
    open_below: str | None
    """The lowest stratum, where no line shows its base."""


class _Place(NamedTuple):
    """Where a soil is named. Of those in one parcel, the least counts."""

    aside: bool
    """Beside the section, or in a borehole's column."""
    rank: int
    """-1 where the job names the place, and else as `Names.rank`."""
    name: str
    at: shapely.Point


def read_strata(sight: Sight, found: Sequence[Trace], names: Names, setting: Setting) -> Soils:
    labels = [(name, label) for name, label in names.placed(sight.ink) if setting.fills or not _is_backfill(name)]
    if not found or max(trace.width for trace in found) < 5:
        raise DrawingError(msg("No ground line was found. Check the view or layer, and its scale."), sight.key)
    closing = close_ground(found, setting.dividers, setting.solid)
    base = _base(sight, closing, labels, setting)
    ground = Ground(sight, closing, names, setting, base, _parcels(closing, setting, base))
    places = _places(ground, labels)
    _name_parcels(ground, places)
    is_bare = all(is_fill(parcel.name) and not ground.is_lowest(parcel) for parcel in ground.named)
    fill = _name_bare_ground(ground) if is_bare else None
    cuts = find_cuts(ground) if setting.fills else []
    settle_nameless(ground, fill)
    ground.parcels = [p for p in ground.parcels if not any(shapely.intersects_xy(cut, *p.at) for cut in cuts)]
    if setting.fills:
        doubt_buried_beds(ground)
    return _result(ground, places)


def _is_backfill(name: str) -> bool:
    return not name.isascii() and is_fill(name)


def _base(sight: Sight, closing: Closing, labels: Labels, setting: Setting) -> float:
    lowest = min(trace.box[1] for trace in closing.drawn if closing.is_wide(trace))
    if setting.base is not None:
        return setting.base
    under = [
        label.at[1] - 1
        for _, label in labels
        if closing.left < label.at[0] < closing.right and label.at[1] > lowest - 20
    ]
    if not setting.named and all(is_fill(name) for name, _ in labels) and not sight.ink.fills:
        under.append(lowest - max(_UNSURVEYED, 2 * (max(trace.box[3] for trace in closing.drawn) - lowest)))
    drawn = [hole.shape.bounds[1] for hole in sight.ink.boreholes]
    drawn += [level.at[1] for level in sight.ink.levels if level.says.is_datum and level.at[1] > lowest - 12]
    return round(float(min(lowest - _MARGIN, setting.deepest - _MARGIN, *under, *drawn)), 2)


def _parcels(closing: Closing, setting: Setting, base: float) -> list[Parcel]:
    left, right = closing.left, closing.right
    top = max(trace.box[3] for trace in closing.drawn) + 1
    shapes = [*(trace.shape for trace in closing.drawn), *closing.added, *setting.dividers]
    shapes.append(LineString([(left, top), (left, base), (right, base), (right, top)]))
    window = shapely.box(left - 0.01, base - 0.01, right + 0.01, top)
    faces = faces_of(np.concatenate([segments_of(shape) for shape in shapes]), 0.02)
    return [Parcel(face) for face in faces if window.contains(face.representative_point())]


def _places(ground: Ground, labels: Labels) -> list[_Place]:
    """A name beside the section counts for the stratum at its level."""
    left, right, sight = ground.closing.left, ground.closing.right, ground.sight
    margin, places = 0.12 * (right - left), []
    for name, label in labels:
        x, z = label.at if isinstance(label, Leader) else label.middle
        logged = any(hole.shape.distance(shapely.Point(x, z)) < 3 * sight.text_height for hole in sight.ink.boreholes)
        if left - margin < x < right + margin:
            at = shapely.Point(np.clip(x, left + 0.05, right - 0.05), z)
            places.append(_Place(logged or not left < label.at[0] < right, ground.names.rank(name), name, at))
    return places + [_Place(False, -1, name, shapely.Point(at)) for name, at in ground.setting.named]


def _name_parcels(ground: Ground, places: Sequence[_Place]) -> None:
    waiting, spare = list(ground.parcels), ground.spare_fill([place.name for place in places])
    while waiting:
        parcel = waiting.pop()
        own = [place for place in places if parcel.shape.contains(place.at)]
        aside, rank = min((place[:2] for place in own), default=(False, 0))
        best = sorted({place.name for place in own if place[:2] == (aside, rank)})
        if len(best) > 1 and not ground.setting.fills:
            best = [name for name in best if len(name) > 1] or best  # a B is the levee, or the mark of a section
        hides_a_fill = len(best) > 1 or (len(best) == 1 and not is_fill(best[0]) and spare)
        if hides_a_fill and (parts := _bank_cut_off(ground, parcel)):
            waiting += parts
        elif len(best) > 1 and not aside:
            problem = msg(
                "One region holds the names {names}. Draw the boundary between them, or move a text.",
                names=", ".join(best),
            )
            raise ground.fault(problem, parcel)
        elif len(best) == 1 and (rank <= 0 or not ground.names.vocabulary):
            parcel.name = best[0]
        elif parcel.shape.area > 0.5:
            not_in_job = best[0] if len(best) == 1 and _is_stratum(ground, parcel) else ""
            parcel.name = ground.names.by_hatch(ground.sight, parcel.shape) or not_in_job


def _is_stratum(ground: Ground, parcel: Parcel) -> bool:
    width = ground.closing.right - ground.closing.left
    return thickness(parcel.shape) > THIN and size_of(parcel.shape)[0] > 0.1 * width


def _bank_cut_off(ground: Ground, parcel: Parcel) -> list[Parcel]:
    """A levee that is part of the ground line often has no line under it."""
    if not (ground.sides_touched(parcel) and ground.is_topmost(parcel)):
        return []
    ring = Trace(np.array(parcel.shape.exterior.coords), 0, False, np.empty(0, dtype=np.int64))
    x = np.unique(ring.points[:, 0].clip(ring.box[0] + 1e-4, ring.box[2] - 1e-4))
    if (ends := toes(np.column_stack([x, ring.height_at(x)]))) is None:
        return []
    step = (ends[1] - ends[0]) * 1e-3 / np.hypot(*(ends[1] - ends[0]))
    chord = LineString([ends[0] - step, ends[1] + step])
    parts = [Parcel(part) for part in faces_of(np.concatenate([segments_of(parcel.shape), segments_of(chord)]), 0.002)]
    parts = [part for part in parts if shapely.intersects_xy(parcel.shape, *part.at)]
    if sum(part.shape.area > SMALL for part in parts) < 2:
        return []
    ground.sight.note(msg("No line is drawn under the levee, so its base was taken straight from toe to toe."))
    ground.parcels = [other for other in ground.parcels if other is not parcel] + parts
    return parts


def _name_bare_ground(ground: Ground) -> str:
    """A surveyor's cross-section has a ground line and a levee, and no strata. The job may have one soil for each.

    Returns the name of the fill.
    """
    soils = ground.names.vocabulary or [FILL, _GROUND]
    fills = [parcel.name for parcel in ground.named] or [name for name in soils if is_fill(name)]
    others = [name for name in soils if not is_fill(name)]
    across = [parcel for parcel in ground.parcels if ground.sides_touched(parcel) == 2]
    if len(across) == len(others) == len(set(fills)) == 1 and ground.setting.fills and not ground.setting.dividers:
        for parcel in _bank_cut_off(ground, across[0]) or across:
            parcel.name = others[0] if ground.is_lowest(parcel) else fills[0]
        if any(parcel.shape.area > SMALL and parcel.name != others[0] for parcel in ground.parcels):
            ground.sight.note(msg("The view shows no strata. All its ground was taken as {name}.", name=others[0]))
            return fills[0]
    problem = msg("No soil is named here. Write each name in its stratum or on a leader, or give `names` in the pick.")
    raise DrawingError(problem, ground.sight.key)


def _result(ground: Ground, places: Sequence[_Place]) -> Soils:
    regions = []
    for name in dict.fromkeys(p.name for p in sorted(ground.parcels, key=lambda parcel: -parcel.shape.centroid.y)):
        whole = shapely.union_all([parcel.shape for parcel in ground.parcels if parcel.name == name])
        regions += [(name, part.simplify(1e-4)) for part in shapely.get_parts(whole) if part.area > 1e-3]
    _doubt_lost_names(ground, places, regions)
    edges = shapely.union_all([shape.boundary for _, shape in regions])
    for line in (line for line in ground.closing.guessed if runs_along(line, edges) > 0.5 * line.length):
        text = msg(
            "A line of the ground stops in the open, and was carried on for {length:.1f} m. Draw it to its end.",
            length=line.length,
        )
        ground.sight.doubt("open-stratum", text, line.coords[0])
    lowest = [name for name, shape in regions if shape.bounds[1] < ground.base + 0.01]
    if not lowest or ground.setting.base is not None:
        return Soils(regions, None)
    text = msg(
        "No line shows the base of {name}. It was closed at {level:.2f} m; source.base replaces that.",
        name=lowest[0],
        level=ground.base,
    )
    ground.sight.note(text)
    return Soils(regions, lowest[0])


def _doubt_lost_names(ground: Ground, places: Sequence[_Place], regions: Sequence[tuple[str, Polygon]]) -> None:
    whole, found = shapely.union_all([shape for _, shape in regions]), {name for name, _ in regions}
    for aside, rank, name, at in places:
        counts = not aside and (rank == 0 or ((rank == 1 or is_fill(name)) and not ground.names.vocabulary))
        is_outside = whole.distance(at) > 0.05 and at.y < whole.bounds[3] + 8
        if counts and is_outside and name not in found and (ground.setting.fills or not is_fill(name)):
            text = msg("The soil {name} is named here, where no lines close a region. It was left out.", name=name)
            ground.sight.doubt("soil-name", text, at.coords[0])
