"""The bearing of a spread footing over a weaker layer or beside a drop, which an allowable pressure may miss."""

from collections.abc import Iterator

import numpy as np

from chisui_checks.common.retaining_walls.loads import Loaded
from chisui_checks.common.retaining_walls.site import REACH, Array
from chisui_checks.common.sides import Side
from chisui_checks.mechanics.strata import Layer, between
from chisui_checks.result import Place, Result, Unchecked, governing
from chisui_checks.soils import strength
from chisui_checks.walls.bearing import DEPTH, capacity, shear_at_rest, spread, weaker_layers
from chisui_checks.walls.retaining import clauses
from chisui_checks.working import Legend, Working, largest
from chisui_geometry.message import msg
from chisui_geometry.section import Assumption

var = Legend({
    "B": ("m", msg("Width of the base")),
    "H": ("kN/m", msg("Sum of the horizontal loads")),
    "Hb": ("kN/m", msg("Inertia and active pressure on the block, above the ground in front")),
    "Mb": ("kN·m/m", msg("Their moment about its underside")),
    "d": ("m", msg("Depth down to the weaker layer")),
    "M": ("kN·m/m", msg("Sum of the moments about the middle of the base")),
    "Qs": ("kN/m", msg("Shear on the sides of the block, with the earth at rest")),
    "V": ("kN/m", msg("Sum of the vertical loads")),
    "q": ("kPa", msg("Effective overburden beside it")),
    "σ′": ("kPa", msg("Effective weight of the block on a unit area")),
})  # fmt: skip

_BLOCK = Assumption(
    msg(
        "The soil under the base goes down as a block to the weaker layer or to the design ground level. The bearing "
        "factors follow slip-line theory, and the safety factor is 3, or 2 in an earthquake."
    ),
    "layers.soils",
)
_LEAST_DROP = 0.35
"""Below the base, m. The ground may be drawn round so much blinding and crushed stone."""
_SLICES = 100


def check_bearing(loaded: Loaded, place: Place) -> Iterator[Result]:
    """Nothing where the ground in front is as high as the base, and no weaker layer lies within two widths under it.

    The soils under each edge, and under the middle, are taken in turn to lie under all of it.
    """
    site, shape, side = loaded.site, loaded.shape, loaded.towards
    level, found = site.level(side, shape.ends.on(side), loaded.case), list[Result]()
    places = [] if shape.piles else np.linspace(shape.ends.river + 0.1, shape.ends.land - 0.1, 3).tolist()
    for layers in dict.fromkeys(tuple(column) for x in places if (column := site.under(shape.base, [x]))):
        near = between(layers, shape.base, shape.base - DEPTH * float(np.ptp(shape.ends)))
        bearing = weaker_layers(site.soils, near)
        if level < shape.base - _LEAST_DROP:
            bearing += [*near[:1], *between(layers, level, -np.inf)[:1]]
        found += (_block(loaded, list(layers), layer, level, place.assuming([_BLOCK])) for layer in bearing)
    if found:
        yield governing(found)


def _overburden(loaded: Loaded, level: float, z: float) -> float:
    """In front, at `z`. The ground above the design ground level counts by its mean over the reach of that level."""
    site, side, case = loaded.site, loaded.towards, loaded.case
    toe = loaded.shape.ends.on(side)
    heights = site.profile(side, toe, np.linspace(0.1, REACH, 150))
    mean = level if side is Side.LAND and case.scour else float(np.nanmean(heights))
    layers = between(site.ground.column(toe + 0.1 * side), mean, -np.inf)
    return float(site.column(layers, np.array([z]), loaded.front).effective[0])


def _on_the_block(loaded: Loaded, layers: list[Layer], z: Array) -> Array:
    """Its inertia and the active pressure behind it, at `z`. They count only above the ground in front."""
    site, shaking = loaded.site, loaded.case.seismic_coefficient
    behind = site.strata.column(loaded.heel - 0.1 * loaded.towards)
    weight = max(site.soils[layer.name].unit_weight for layer in between(layers, np.inf, z.min() - 0.01))
    active = site.column(behind, z - 1e-4, loaded.behind).active(shaking=shaking)
    return np.asarray(shaking * weight * np.ptp(loaded.shape.ends) + active)


def _block(loaded: Loaded, layers: list[Layer], layer: Layer, level: float, place: Place) -> Result:
    """The block reaches down to the layer. What it weighs more than the ground in front is not factored."""
    site, shape, case = loaded.site, loaded.shape, loaded.case
    bottom, water, w = layer.top, max(case.water), Working()
    horizontal, vertical, moment = loaded.totals()
    if vertical <= 0:
        raise Unchecked(why=msg("The uplift exceeds the weight."))
    step = (shape.base - bottom) / _SLICES
    z = bottom + step * (np.arange(_SLICES) + 0.5)
    w.let("z", bottom, "m", msg("Underside of the block of soil"))
    width, load = var("B", np.ptp(shape.ends)), var("V", vertical)
    stress = var("σ′", float(site.column(layers, np.array([bottom - 1e-4]), loaded.front).effective[0].round(2)))
    weight = w.let("W′", stress * width, "kN/m", msg("Effective weight of the block"))
    pushes = loaded.towards * _on_the_block(loaded, layers, z) * (z > level) * step
    push = w.let(
        "H′", var("H", horizontal) + var("Hb", pushes.sum()), "kN/m", msg("Horizontal load, with that on the block")
    )
    tilt = w.let("tanθ", abs(push) / (load + weight), "", msg("Inclination of the load"))
    on_block = var("Mb", float(pushes @ (z - bottom)))
    about = var("M", moment) + var("H", horizontal) * var("d", shape.base - bottom) + on_block
    turning = w.let("M′", abs(about), "kN·m/m", msg("Moment about the underside of the block"))
    effective = w.let("BE", largest(width - 2 * turning / (load + weight), 0), "m", msg("Effective width"))
    unit_weight = site.soils[layer.name].unit_weight - site.water.unit_weight
    soil = (*strength(site.soils, layer.name), unit_weight)
    overburden = _overburden(loaded, level, bottom)
    ultimate = spread(
        w, capacity(w, effective, tilt.value, soil, overburden, net=True), shape.base - bottom, width.value
    )
    excess = w.let(
        "ΔW",
        largest(weight - var("q", overburden) * effective, 0),
        "kN/m",
        msg("What the block weighs more than the ground in front"),
    )
    sides = 0.0
    for side in Side:
        if beside := between(layers, site.level(side, shape.ends.on(side), case), -np.inf):
            sides += float(shear_at_rest(site.column(beside, z - 1e-4, water)).sum()) * step
    w.let("Fs", largest(ultimate + var("Qs", sides) - excess, 0) / load)
    return place.at_least(clauses.BEARING, w, 2.0 if case.earthquake else 3.0)
