"""The role `soils`, for every structure that has it."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import shapely

from chisui_geometry.dxf.scene import Scene
from chisui_geometry.message import DrawingError, msg
from chisui_geometry.section import Doubt, Region
from chisui_geometry.sheet.faces import Trace
from chisui_geometry.sheet.ink import Use
from chisui_geometry.sheet.nameless import SMALL
from chisui_geometry.sheet.names import is_fill
from chisui_geometry.sheet.parcels import Setting
from chisui_geometry.sheet.sight import Sight
from chisui_geometry.sheet.strata import Soils, read_strata

UNREAD = (
    "改良|混合処理|固化|安定処理|置換|置き換|ドレーン|サンドマット|敷網|ジオ|補強材|軽量盛土|ＥＰＳ|EPS|CDM|DJM|SCP"
)
"""Treatments of the ground. One that is drawn as a named soil is read."""
NO_SOILS = msg("No ground lines with the names of soils were recognised.")


def is_plain(scene: Scene) -> bool:
    """The picked lines close, and each region has the name of one of the job's soils."""
    regions = scene.plain_regions("soils")
    return bool(regions) and all(region.name in scene.names.vocabulary for region in regions)


def give_soils(scene: Scene, sight: Sight, lines_of: Callable[[Sight], Sequence[Trace]], setting: Setting) -> None:
    """`lines_of` finds the ground's lines, which the boundaries of hatches supply where nothing else does."""
    sight = sight.afresh()
    picks = scene.roles["soils"].picks
    named = [(name, tuple(sight.frame.to_section(at))) for pick in picks for name, at in pick.names]
    setting = replace(setting, base=scene.request.base, named=named)
    try:
        soils = _read(scene, sight, lines_of, setting)
    except DrawingError as error:
        scene.failed["soils"] = error
        if scene.by_view("soils") and not (scene.probing and scene.request.roles[0].name != "soils"):
            raise
        if scene.plain("soils") is None and not scene.is_bare and not scene.probing:
            raise
        return
    _doubt_absorbed(scene, sight, soils)
    if not scene.by_view("soils") and scene.is_bare and sight.found.doubts:
        return
    scene.open_below = soils.open_below
    found = {name for name, _ in soils.regions}
    if scene.by_view("soils") and scene.views[0].kind != "station":
        _doubt_unseen(scene, sight, found)
    scene.accounted |= {label.text for name, label in scene.names.placed(sight.ink) if name in found}
    scene.give("soils", [Region("soils", shape, name) for name, shape in soils.regions], sight)


def _doubt_absorbed(scene: Scene, sight: Sight, soils: Soils) -> None:
    """A closed outline on the soils' own layer, buried in the ground, may be a lens that lacks its name."""
    regions = [] if scene.probing else scene.plain_regions("soils")
    nameless = [region.shape for region in regions if region.name not in scene.names.vocabulary]
    if not nameless:
        return
    named = shapely.union_all([r.shape for r in regions if r.name in scene.names.vocabulary]).buffer(0.01)
    built = shapely.union_all(
        [each.shape for role in scene.roles if role != "soils" for each in scene.plain(role) or ()]
    )
    for shape in nameless:
        is_buried = named.covers(shape.exterior) and not shape.intersects(built)
        at = shape.representative_point()
        around = [name for name, soil in soils.regions if soil.contains(at) and soil.area > 1.1 * shape.area]
        if is_buried and around and shape.area > SMALL:
            text = msg(
                "A region of {area:.0f} m² has no name, and was taken as {name}. Name it, or give `names` in the pick.",
                area=shape.area,
                name=around[0],
            )
            sight.doubt("soil-name", text, (at.x, at.y))


def _doubt_unseen(scene: Scene, sight: Sight, found: set[str]) -> None:
    """A stratum of the sheet's table or legend that no region has may have been missed."""
    names = scene.names
    legend = list(dict.fromkeys(name for name, _, _ in names.legend))
    if len(legend) <= len(found):  # it may describe in words the strata that the view names by symbols
        legend = [name for name in legend if name.isascii()]
    for name in dict.fromkeys([*names.rows, *legend]):
        if name not in (*found, *names.vocabulary) and not any(map(is_fill, (name, *names.rows.get(name, ())[:3]))):
            text = msg("The sheet lists the soil {name}, and no region of the view was recognised as it.", name=name)
            sight.found.doubts.append(Doubt("unused-soil", text, sight.key))


def _read(scene: Scene, sight: Sight, lines_of: Callable[[Sight], Sequence[Trace]], setting: Setting) -> Soils:
    try:
        return read_strata(sight, lines_of(sight), scene.names, setting)
    except DrawingError:
        hatched = sight.ink.lines[sight.ink.use == Use.FILL]
        if not len(hatched) or not scene.by_view("soils"):
            raise
        return read_strata(sight, lines_of(replace(sight, lines=sight.lines + hatched)), scene.names, setting)
