"""The floor of an open cut against the water under its cover (盤ぶくれ, §4.3.6(2), §6.4.5(3))."""

from collections.abc import Iterator, Mapping

import numpy as np
import shapely
from numpy.typing import NDArray

from chisui_checks.common.ground import clauses
from chisui_checks.common.ground.inputs import Consolidation
from chisui_checks.mechanics.strata import Layer, Strata
from chisui_checks.result import Place, Result, governing, need
from chisui_checks.soils import Soil, Water
from chisui_checks.working import Legend, Working, total
from chisui_geometry.message import msg
from chisui_geometry.section import Assumption

var = Legend({
    "WL": ("m", msg("Head of the aquifer")),
    "t": ("m", msg("Thickness of a layer")),
    "γ": ("kN/m³", msg("Unit weight of the soil")),
    "hw": ("m", msg("Depth of the water on the floor")),
    "za": ("m", msg("Top of the aquifer")),
    "γw": ("kN/m³", msg("Unit weight of water")),
})  # fmt: skip

USUAL_FACTOR = 1.1
_FACTOR = Assumption(msg("G/W under the floor of a cut must reach 1.1."), "consolidation.uplift_factor")
_LEVEL = 0.2
"""The steepest gradient of a floor."""
_DUG = 0.05


def floor_of(dug: Strata, original: Strata) -> NDArray[np.float64]:
    """Values of x on the level parts of what is dug into the original ground, and at its lowest point."""
    corners = shapely.get_coordinates([region.shape for region in dug.regions])[:, 0]
    x = np.unique(np.add.outer(np.unique(corners.round(2)), [-0.06, 0.06]).clip(original.left, original.right))
    z = dug.surface(x)
    within = z < original.surface(x) - _DUG
    level = np.abs(dug.surface(x + 0.02) - dug.surface(x - 0.02)) < 0.04 * _LEVEL
    return x[within & (level | (z <= z[within].min(initial=np.inf)))]


def _aquifers(column: list[Layer], soils: Mapping[str, Soil], drained_base: bool) -> Iterator[list[Layer]]:
    """The cover of each: all that lies on sand or gravel, or on a base that drains, where clay or peat seals it."""
    for i, layer in enumerate(column):
        pervious = soils[column[i + 1].name].kind in ("sand", "gravel") if i + 1 < len(column) else drained_base
        if soils[layer.name].cohesive and pervious:
            yield column[: i + 1]


def check_uplift(
    place: Place, dug: Strata, original: Strata, soils: Mapping[str, Soil], water: Water, inputs: Consolidation
) -> Iterator[Result]:
    """The weight of the cover alone holds it down: its strength, and loads on the floor, are left out."""
    if not len(floor := floor_of(dug, original)):
        return
    table, found = need(water.ground, "water.ground"), []
    head = table if inputs.aquifer_head is None else inputs.aquifer_head
    judged = place.assuming_if(inputs.uplift_factor is None, _FACTOR)
    for x in floor:
        for cover in _aquifers(dug.column(x), soils, inputs.drained_base):
            if head <= max(cover[0].top if inputs.dry_cuts else table, cover[-1].bottom):
                continue
            w, weight = Working(), var("γw", water.unit_weight)
            weights = [
                var(f"γ{i}", soils[layer.name].unit_weight) * var(f"t{i}", layer.thickness)
                for i, layer in enumerate(cover, 1)
            ]
            if not inputs.dry_cuts and table > cover[0].top:
                weights.append(weight * var("hw", table - cover[0].top))
            g = w.let("G", total(weights), "kPa", msg("Weight of the cover at x = {x:.2f} m", x=x))
            below = var("WL", head) - var("za", cover[-1].bottom)
            w.let("G/W", g / w.let("W", weight * below, "kPa", msg("Water pressure under it")))
            found.append(judged.at_least(clauses.UPLIFT, w, inputs.uplift_factor or USUAL_FACTOR))
    nothing = msg("No sealed sand or gravel is drawn whose head stands above the floor.")
    yield governing(found) if found else place.remark(clauses.UPLIFT, nothing)
