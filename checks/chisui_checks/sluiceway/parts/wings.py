"""Wings as retaining walls (§6.7.4), and breast walls as cantilevers. The side view shows the section of each."""

import math
from collections.abc import Iterator
from dataclasses import replace

import shapely
from shapely.affinity import scale

from chisui_checks.common.retaining_walls import site as walls
from chisui_checks.common.retaining_walls import stability
from chisui_checks.common.retaining_walls.inputs import BearingPiles, CrestSlab, LoadCase, Wall
from chisui_checks.common.retaining_walls.loads import Loaded, read_shape
from chisui_checks.common.sides import Side
from chisui_checks.result import Place, Result
from chisui_checks.sluiceway.parts import clauses
from chisui_checks.sluiceway.parts.inputs import Wings
from chisui_checks.sluiceway.parts.members import at_rest, concrete_weight, renamed
from chisui_checks.sluiceway.site import Backfill, Site
from chisui_checks.soils import strength
from chisui_geometry.message import DrawingError, msg
from chisui_geometry.section import Assumption, Region, Section

_WATER = Assumption(msg("The backfill of the wings and breast walls is saturated to their top."), "wings.water_height")
KINDS = {"wings": "wing", "breast_walls": "breast"}


def backfill_of(inputs: Wings) -> Backfill:
    ratio, assumed = at_rest(inputs.at_rest, "wings")
    if inputs.water_height is None:
        return Backfill(ratio, 1.0, inputs.surcharge, (*assumed, _WATER))
    return Backfill(ratio, inputs.water_height, inputs.surcharge, tuple(assumed))


def read_walls(site: Site) -> dict[str, Region]:
    """By place. A model has one to each side of the axis, which show as one."""
    found = {}
    for role, kind in KINDS.items():
        for side, outwards in (("river", -1), ("land", 1)):
            if own := site.at_end(role, outwards):
                shape = shapely.union_all([region.shape for region in own])
                if shape.geom_type != "Polygon" or any(
                    r.across is not None and r.shape.area < 0.99 * shape.area for r in own
                ):
                    raise DrawingError(
                        msg("Each end has one outline of this wall, the same on both sides of the axis."),
                        site.role(role),
                    )
                found[f"{side}-{kind}"] = replace(
                    own[0], shape=shape, sources=tuple(guid for r in own for guid in r.sources)
                )
    return found


def _loaded(site: Site, name: str, region: Region, inputs: Wings) -> list[Loaded]:
    """Turned so that the levee lies behind it, with fill to its top that goes on up the levee's slope.

    Wet, and drained: uplift relieves the base, so the drained wall can press on it harder.
    """
    turn = -1 if name.startswith("river") else 1
    outline = scale(region.shape, turn, origin=(0, 0))
    left, base, right, top = outline.bounds
    face = shapely.clip_by_rect(outline, left, top - 0.01, right, top).bounds[0]
    xs = [face - 0.25 * i for i in range(81)]
    heights = [max(top, z) if math.isfinite(z) else top for z in site.finished([turn * x for x in xs])]
    heights = [min(z, top + (face - x)) for x, z in zip(xs, heights, strict=True)]
    fill = shapely.Polygon([(face, base), *zip(xs, heights, strict=True), (xs[-1], base)]).difference(outline)
    ground = shapely.box(xs[-1], base - 5, right + 20, base)
    regions = [Region("soils", part, "fill") for part in shapely.get_parts(fill) if part.area > 0.01] + [
        Region("soils", ground, "ground")
    ]
    soil, wall = site.soils[site.fill()], Wall(fills=["fill"], concrete_weight=concrete_weight(site))
    strength(site.soils, site.fill())
    around = walls.Site(Section(tuple(regions)), {"fill": soil, "ground": soil}, site.water, wall, outline, CrestSlab())
    level = base + site.backfill.water_height * (top - base)
    try:
        shape = read_shape(around, [], [])
    except DrawingError as error:
        raise DrawingError(error.message, site.role(region.role)) from error
    states = [
        Loaded(
            around,
            shape,
            LoadCase(name="usual", river=float(z), land=float(base), surcharge=inputs.surcharge),
            Side.LAND,
            least=least,
        )
        for z in dict.fromkeys((level, base))
        for least in {False, soil.cohesive}
    ]
    for state in states:
        state.part = name
        state.variant = msg("with the backfill drained") if state.case.river < level else ""
    for state in states if name.endswith("breast") else ():
        active = math.tan(math.radians(45 - (soil.friction_angle or 0) / 2)) ** 2
        state.unyielding = max(site.backfill.at_rest / active, 1)
    return [*states]


def check_wall(site: Site, name: str, region: Region, inputs: Wings, place: Place) -> Iterator[Result]:
    """A breast wall is a part of the barrel, so only its stem is checked."""
    states, place = _loaded(site, name, region, inputs), place.assuming_if(inputs.water_height is None, _WATER)
    if name.endswith("breast"):
        place = place.assuming(at_rest(inputs.at_rest, "wings")[1])
        yield from renamed(
            lambda: (r for each in states for r in stability.check_stem(each, inputs.reinforcement, place)),
            clauses.FRAME,
            "wings",
            place,
        )
    else:
        parts = stability.Parts(inputs.footing, inputs.reinforcement, BearingPiles())
        yield from renamed(
            lambda: (r for each in states for r in stability.check_structure(each, parts, place)),
            clauses.WING,
            "wings",
            place,
        )
