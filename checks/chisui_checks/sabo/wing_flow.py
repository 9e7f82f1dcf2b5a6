"""The debris flow through the spillway and over the wings, where the flood alone sizes the spillway (§3.5.2(4))."""

from collections.abc import Iterator
from dataclasses import dataclass

import shapely

from chisui_checks.result import Place, Result, attempt, given, need
from chisui_checks.sabo import clauses
from chisui_checks.sabo.hydraulics import Hydraulics, mean_velocity, national
from chisui_checks.sabo.site import Front, width_at
from chisui_checks.sabo.underside import LEVEL, ring_of
from chisui_checks.working import Legend, Working
from chisui_geometry.message import msg

var = Legend({
    "B": ("m", msg("Width of the surface of the flow")),
})  # fmt: skip


@dataclass(frozen=True)
class Opening:
    """The section of a flow that stands this deep over the floor of the spillway."""

    depth: float
    area: float
    surface: float


def _over_the_wings(front: Front) -> Iterator[Opening]:
    """At each corner, up to the highest point of the lower wing. Above that the flow would go round the dam."""
    ring = ring_of(front.shape)
    sides = (ring[ring[:, 0] <= front.left], ring[ring[:, 0] >= front.right])
    (left, left_top), (right, right_top) = (side[side[:, 1].argmax()] for side in sides)
    on_the_floor = shapely.Point((front.left + front.right) / 2, front.floor + 2 * LEVEL)
    for level in sorted({z for z in ring[:, 1] if front.floor + 0.1 < z <= min(left_top, right_top)}):
        spaces = shapely.get_parts(shapely.box(left, front.floor, right, level - 1e-6).difference(front.shape))
        flow = min(spaces, key=on_the_floor.distance)
        yield Opening(level - front.floor, flow.area, width_at(flow, level - 2e-6))


def _openings(flows: Hydraulics) -> list[Opening]:
    """With no front view, only the spillway is known."""
    if flows.dam.front:
        return list(_over_the_wings(flows.dam.front))
    height, width = need(flows.height, "sabo.spillway_height"), need(flows.width, "sabo.spillway_width")
    flare = need(flows.side, "sabo.spillway_side_slope") * height
    return [Opening(height, (width + flare) * height, width + 2 * flare)]


def _capacity(flows: Hydraulics, place: Place) -> Result:
    """The most that any depth carries: a flow that just wets level wings has a smaller mean depth than a full notch."""
    peak, slope = flows.peak(), flows.sediment_slope().value

    def carried(opening: Opening) -> Working:
        (w := Working()).let("z", opening.depth, "m", msg("Depth over the floor of the spillway"))
        area = w.let("A", opening.area, "m²", msg("Area of the flow"))
        mean = w.let("Dr", area / var("B", opening.surface), "m", msg("Mean depth of the flow"))
        w.let(
            "Q",
            area
            * w.let("U", mean_velocity(mean, slope, flows.debris.roughness), "m/s", msg("Velocity of the debris flow")),
            "m³/s",
        )
        return w

    most = max(map(carried, _openings(flows)), key=lambda w: w.value)
    note = "" if flows.dam.front else msg("With no front view, only the spillway counts.")
    place = place.assuming([*peak.assumptions, *national("roughness")])
    return place.at_least(clauses.DEBRIS_CAPACITY, most, peak.value, note)


def _depth(flows: Hydraulics, place: Place) -> Result:
    deepest = max(opening.depth for opening in _openings(flows))
    return place.at_least(clauses.BOULDER_DEPTH, deepest, given(flows.debris.boulder, "sabo.debris_flow.boulder"))


def check_wing_flow(flows: Hydraulics, place: Place) -> list[Result]:
    """Otherwise the spillway alone holds the peak and the boulder, as its height is checked."""
    if not flows.inputs.flood_depth_only:
        return []
    return [
        *attempt(place, [clauses.DEBRIS_CAPACITY], lambda: _capacity(flows, place)),
        *attempt(place, [clauses.BOULDER_DEPTH], lambda: _depth(flows, place)),
    ]
