"""What the breast walls (胸壁) do to the barrel: they hang on its ends, and the fill pushes them outwards (§5.1.1)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from chisui_checks.mechanics.beam import Prop
from chisui_checks.result import Place, Result
from chisui_checks.sluiceway import clauses
from chisui_checks.sluiceway.site import Site
from chisui_checks.working import Legend, Term, Working, sin
from chisui_geometry.message import msg
from chisui_geometry.section import Assumption, Region

var = Legend({
    "Ac": ("m²", msg("Area of its concrete")),
    "As": ("m²", msg("Area of the fill on its heel")),
    "K0": ("", msg("Coefficient of earth pressure at rest")),
    "hw": ("m", msg("Height of the water behind it")),
    "q": ("kPa", msg("Load on the backfill")),
    "γt": ("kN/m³", msg("Unit weight of the fill")),
    "γw": ("kN/m³", msg("Unit weight of water")),
})  # fmt: skip

_LENGTH = Assumption(
    msg("A breast wall reaches as far to each side of the barrel as it is high."), "sluiceway.breast_length"
)


@dataclass(frozen=True)
class Breast:
    prop: Prop
    results: list[Result]


def find_breasts(site: Site, concrete: Term, place: Place) -> Iterator[Breast]:
    for name, outwards in (("river-breast", -1), ("land-breast", 1)):
        if regions := site.at_end("breast_walls", outwards):
            yield _breast(site, regions, outwards, concrete, place.named(name).assuming(site.backfill.assumptions))


def _length(site: Site, regions: list[Region], height: float) -> tuple[float, list[Assumption]]:
    """Of both sides together."""
    if site.inputs.breast_length is not None:
        return 2 * site.inputs.breast_length, []
    if not (modelled := [region.across for region in regions if region.across is not None]):
        return 2 * height, [_LENGTH]
    left, _, right, _ = site.barrel.span_at(regions[0].shape.centroid.x).profile.bounds
    reach = shapely.union_all([shapely.box(shape.bounds[0], 0, shape.bounds[2], 1) for shape in modelled])
    return float(reach.difference(shapely.box(left, 0, right, 1)).area), []


def _breast(site: Site, regions: list[Region], outwards: int, concrete: Term, place: Place) -> Breast:
    """The wall and the fill on its heel are one body, on which the fill behind presses at rest. The ground under it
    may settle away, so it bears nothing."""
    outline, behind = shapely.union_all([region.shape for region in regions]), site.backfill
    left, base, right, top = outline.bounds
    crown = shapely.clip_by_rect(outline, left, top - 0.01, right, top).bounds
    face, heel = (crown[2], right) if outwards < 0 else (crown[0], left)
    surface = float(np.clip(np.nan_to_num(site.finished(heel)[0], nan=top), top, top + abs(heel - face)))
    on_heel = shapely.Polygon([(face, base), (face, top), (heel, surface), (heel, base)]).buffer(0).difference(outline)
    extent, assumed = _length(site, regions, top - base)
    fill, water = var("γt", site.soils[site.fill()].unit_weight), var("γw", site.water.unit_weight)

    weighing = Working()
    length = weighing.let("Lb", extent, "m", msg("Length of the wall on both sides of the barrel"))
    pushing = weighing.branch()
    weight = weighing.let("W", length * (concrete * var("Ac", outline.area) + fill * var("As", on_heel.area)), "kN")
    parts = [(concrete.value, outline), (fill.value, on_heel)]
    x = extent * sum(unit * shape.area * shape.centroid.x for unit, shape in parts if shape.area) / weight.value

    k0, h = var("K0", behind.at_rest), pushing.let("h", surface - base, "m", msg("Height of the fill behind it"))
    wet = var("hw", behind.water_height * (top - base))
    rise = np.nan_to_num(site.finished(heel - outwards * h.value)[0] - surface)
    slope = pushing.let("β", math.degrees(math.atan(np.clip(rise / h.value, 0, 1))), "°", msg("Slope of that fill"))
    earth = pushing.let("Pe", k0 * (1 + sin(slope)) * fill * h**2 / 2, "kN/m", msg("Earth pressure at rest"))
    load = pushing.let("Pq", k0 * var("q", behind.surcharge) * h, "kN/m", msg("From the load on the backfill"))
    pore = pushing.let("Pw", (1 - k0) * water * wet**2 / 2, "kN/m", msg("Water, less its relief of the earth pressure"))
    thrust = pushing.let("H", length * (earth + load + pore), "kN").value
    level = base + extent * (earth * h / 3 + load * h / 2 + pore * wet / 3).value / thrust

    at = float(np.clip(x, 0, site.barrel.length))
    arm = level - site.barrel.base_at(at) - site.barrel.span_at(at).centroid
    prop = Prop(at, weight.value, push=outwards * thrust, moment=outwards * thrust * arm + weight.value * (x - at))
    place = place.assuming(assumed)
    return Breast(prop, [place.info(clauses.BREAST_WEIGHT, weighing), place.info(clauses.BREAST_THRUST, pushing)])
