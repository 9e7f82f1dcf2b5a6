"""What becomes of the parcels that the sheet does not name: part of a neighbour, fill, or no soil at all."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import LineString, Polygon

from chisui_geometry.message import msg
from chisui_geometry.sheet.faces import segments_of, size_of, thickness
from chisui_geometry.sheet.names import is_fill
from chisui_geometry.sheet.parcels import SMALL, THIN, Ground, Parcel, runs_along
from chisui_geometry.sheet.terrain import EXTRA_FILL, EXTRA_FILL_LEFT_OUT

FILL = "B"
"""The name of a fill that neither the sheet nor a job names."""
_PLAIN_WORDS = r"床掘|掘削|埋戻|砕石|コン|ブロック|舗装|水位|地盤線|境界|[矢杭]"
"""A text of these in a parcel is no reason to take it for a soil of its own."""


def settle_nameless(ground: Ground, fill: str | None) -> None:
    """`fill` is the name of a fill that is drawn without one, where that is known already."""
    names, dividers = [parcel.name for parcel in ground.parcels], ground.setting.dividers
    fill = fill or ground.spare_fill(names)
    if not ground.names.vocabulary and ground.setting.fills and not any(map(is_fill, names)):
        fill = fill or FILL
    _spread(ground, dividers)
    _trim(ground, fill)
    _spread(ground, dividers)
    minor = [trace.shape for trace in ground.closing.drawn if not ground.is_boundary(trace)]
    _spread(ground, [*minor, *dividers], last=True)
    while ground.nameless:
        parcel = ground.nameless[0]
        if beside := ground.named_neighbours(parcel):
            parcel.name = max(beside, key=lambda pair: pair[1].length)[0].name
            if parcel.shape.area > SMALL and thickness(parcel.shape) > 0.15:
                _doubt_taken(ground, parcel)
        else:
            ground.parcels.remove(parcel)


def _doubt_taken(ground: Ground, parcel: Parcel) -> None:
    if parcel.in_hollow:
        return
    text = msg(
        "A region of {area:.0f} m² has no name, and was taken as {name}. Name it, or give `names` in the pick.",
        area=parcel.shape.area,
        name=parcel.name,
    )
    ground.sight.doubt("soil-name", text, parcel.at)


def _spread(ground: Ground, crossable: Sequence[LineString], last: bool = False) -> None:
    """Nameless parcels take the name from across these lines. At the `last`, small ones take it across any line."""
    band = shapely.union_all([Polygon(), *shapely.buffer(list(crossable), 0.005, quad_segs=1)])
    changed = last or not band.is_empty
    while changed:
        changed = False
        for parcel in ground.nameless:
            beside = ground.named_neighbours(parcel) if last else _across_a_wall(ground, parcel)
            across = [(other, edge.intersection(band).length) for other, edge in beside if not band.is_empty]
            across = [pair for pair in across if pair[1] > 0.05]
            is_small = last and (parcel.shape.area < 0.3 or thickness(parcel.shape) < 0.15)
            if not across and is_small and all(other.name for other, _ in ground.neighbours(parcel)):
                across = [(other, edge.length) for other, edge in beside]
            if across:
                parcel.name, changed = max(across, key=lambda pair: pair[1])[0].name, True
                if last and _may_be_a_soil(ground, parcel):
                    _doubt_taken(ground, parcel)


def _across_a_wall(ground: Ground, parcel: Parcel) -> list[tuple[Parcel, shapely.Geometry]]:
    """A fill behind a wall says nothing of what is in front, and no soil does of the air under a guessed line."""
    beside = ground.named_neighbours(parcel)
    if not ground.sides_touched(parcel):
        return beside
    if ground.is_topmost(parcel) and any(runs_along(line, parcel.shape) > 0.5 for line in ground.closing.guessed):
        return []
    return [(other, edge) for other, edge in beside if not is_fill(other.name)]


def _may_be_a_soil(ground: Ground, parcel: Parcel) -> bool:
    """It is large, and has a word in it, lies under a fill as an old levee does, or is drawn as a lens is."""
    shape = parcel.shape
    if shape.area <= SMALL or (is_fill(parcel.name) and thickness(shape) < THIN):
        return False
    words = ground.sight.labels_at(shape.buffer(-0.1), rf"^(?!.*({_PLAIN_WORDS}))[^\d\x00-\x7f▽▼]{{2,8}}\d?$")
    kinds = {is_fill(other.name) for other, edge in ground.named_neighbours(parcel) if edge.length > 0.2 * shape.length}
    is_bank = len(kinds) == 2 and not is_fill(parcel.name) and not ground.setting.dividers
    return (ground.setting.fills and thickness(shape) > THIN and (bool(words) or is_bank)) or _is_lens(ground, parcel)


def _is_lens(ground: Ground, parcel: Parcel) -> bool:
    """It has the pen of the strata, no square corner, and not the sides of a trench."""
    closing, edges = ground.closing, segments_of(parcel.shape.simplify(0.005))
    inner = np.abs(edges[:, 0, :1] - (closing.left, closing.right)).min(axis=1) > 0.05
    plumb = np.abs(edges[:, 1, 0] - edges[:, 0, 0]) < 0.01
    pens = {trace.pen for trace in closing.drawn if ground.is_boundary(trace)}
    own = [t for t in closing.drawn if not ground.is_boundary(t) and runs_along(t.shape, parcel.shape) > 3]
    return not (inner & plumb).any() and any(trace.pen in pens and not trace.has_steep_ends for trace in own)


def _trim(ground: Ground, fill: str | None) -> None:
    """Nameless parcels that lie open to the sky or to the base are fill, part of what is under them, or no soil."""
    settled: set[Parcel] = set()
    while True:
        sky, waiting = ground.sky(), [parcel for parcel in ground.parcels if not parcel.name and parcel not in settled]
        lowest = [parcel for parcel in waiting if _is_under_all(ground, parcel)]
        edges = [(parcel, parcel.shape.boundary.intersection(sky)) for parcel in waiting if parcel not in lowest]
        exposed = [(parcel, edge) for parcel, edge in edges if edge.length > 1e-3]
        if not lowest and not exposed:
            return
        ground.parcels = [parcel for parcel in ground.parcels if parcel not in lowest]
        for parcel, edge in exposed:
            if _stays(ground, parcel, edge, sky, fill):
                settled.add(parcel)
            else:
                ground.parcels.remove(parcel)


def _is_under_all(ground: Ground, parcel: Parcel) -> bool:
    return ground.is_lowest(parcel) and not any(ground.is_lowest(other) for other, _ in ground.named_neighbours(parcel))


def _holds_a_name(ground: Ground, parcel: Parcel) -> bool:
    """A stratum's name may stand in the outline of something that is built in it."""
    hull = parcel.shape.convex_hull
    return any(hull.contains(other.shape) for other, _ in ground.named_neighbours(parcel))


def _stays(ground: Ground, parcel: Parcel, edge: shapely.Geometry, sky: shapely.Geometry, fill: str | None) -> bool:
    """`edge` is its part of the `sky`."""
    sight, closing, shape = ground.sight, ground.closing, parcel.shape
    if shape.bounds[3] < min(other.shape.bounds[1] for other in ground.named) + 0.01:
        return False
    top = max(closing.drawn, key=lambda trace: runs_along(trace.shape, edge))
    if top.rise < 0.01 and not closing.is_wide(top) and any(runs_along(line, edge) > 0.3 for line in closing.added):
        return False  # the line of a level mark
    if top.pen < 0:
        return True  # the structure's own lid
    surface = shapely.union_all([other.shape.boundary for other in ground.named]).intersection(sky)
    over = [trace.shape for trace in closing.drawn if runs_along(trace.shape, edge) > 0.3 * edge.length]
    if any(runs_along(line, surface) > 1 for line in over):
        return True  # the line over it is the surface of a soil elsewhere
    if shape.area < SMALL and edge.length < 0.42 * shape.length and shape.area > 0.6 * shape.envelope.area:
        return True  # a block or a footing that is set into the ground
    if not ground.setting.fills and (ground.sides_touched(parcel) < 2 or _holds_a_name(ground, parcel)):
        return True  # the levees are read apart, so nothing is left over the ground
    is_extra = sight.labels_at(shape, EXTRA_FILL, sight.text_height) or top.dashed
    if is_extra and ground.setting.fills and thickness(shape) < 1.2 and size_of(shape)[0] > 3:
        sight.note(EXTRA_FILL_LEFT_OUT)
        return False
    if thickness(shape) < THIN or shape.area < SMALL:
        return not ground.setting.fills
    if fill and (not ground.sides_touched(parcel) or any(shape.dwithin(d, 0.01) for d in ground.setting.dividers)):
        parcel.name = fill
        sight.note(msg("The fill has no name on the sheet, and was taken as {name}.", name=fill))
        return True
    if (ground.is_boundary(top) and top.rise > 0.01) or not ground.setting.fills:
        problem = msg("This stratum has no name. Write it in the stratum or on a leader, or give `names` in the pick.")
        raise ground.fault(problem, parcel)
    text = msg(
        "A region of {area:.0f} m² on the ground has no name, and was left out. If it is soil, name it.",
        area=shape.area,
    )
    sight.doubt("soil-name", text, parcel.at)
    return False
