"""The loads of §3.1 and tables 2-1-15 to 2-1-17, integrated over a drawn outline, for a metre of dam."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from chisui_checks.sabo.site import Body
from chisui_checks.sabo.underside import LEVEL, Array
from chisui_checks.working import Legend, Term, number, total
from chisui_geometry.message import msg

var = Legend({
    "A": ("m²", msg("Area of a part, or of a diagram of depth")),
    "Ce": ("", msg("Earth pressure coefficient")),
    "Cm": ("", msg("Zangar's largest coefficient")),
    "K": ("", msg("Horizontal seismic coefficient")),
    "L": ("m", msg("Length that an even pressure acts on")),
    "Lu": ("m", msg("Area under the share of the head that is left along the base; b2/2 with no cutoff")),
    "U": ("m/s", msg("Velocity of the debris flow")),
    "Wc": ("kN/m³", msg("Unit weight of the concrete")),
    "Wo": ("kN/m³", msg("Unit weight of the flow")),
    "Ws1": ("kN/m³", msg("Submerged unit weight of the sediment")),
    "b1": ("m", msg("Width of the crest")),
    "b2": ("m", msg("Width of the base")),
    "g": ("m/s²", msg("Acceleration of gravity")),
    "h": ("m", msg("Depth of the debris flow")),
    "h2": ("m", msg("Depth of the tailwater")),
    "h3": ("m", msg("Overflow depth of the flood")),
    "Δh": ("m", msg("Difference of the water levels")),
    "γd": ("kN/m³", msg("Unit weight of the debris flow")),
    "μ": ("", msg("Uplift coefficient")),
})  # fmt: skip

_ROOTS, _WEIGHTS = np.polynomial.legendre.leggauss(16)
STEEP = 0.2
"""An upstream face up to this slope is near vertical, as a reversed section's is, and takes Westergaard's formula."""


@dataclass(frozen=True)
class Load:
    """Downwards or downstream. Its arm is from the heel: along the base for a vertical load, else above it."""

    symbol: str
    force: Term
    vertical: bool
    arm: float

    @property
    def moment(self) -> float:
        return self.force.value * self.arm


@dataclass(frozen=True)
class Pressure:
    """A factor times a shape of the depth below `top`, on the upstream face down from there to `bottom`."""

    top: float
    shape: Callable[[Array], Array]
    horizontal: tuple[str, Term] | None
    vertical: tuple[str, Term] | None
    bottom: float = -math.inf


@dataclass(frozen=True)
class Case:
    """Levels are elevations, and what a case does not have is None."""

    name: str
    concrete: float
    water_weight: float = 0.0
    water: float | None = None
    """The top of the triangle of water pressure."""
    head: float = 0.0
    """Of the flood or the debris flow above that."""
    sediment: float | None = None
    sediment_weight: float = 0.0
    earth: float = 0.0
    debris: tuple[float, float] | None = None
    """Unit weight and velocity."""
    uplift: float | None = None
    tailwater: float = -math.inf
    shaking: float = 0.0
    dynamic: str | None = None


def _even(depth: Array) -> Array:
    return np.ones_like(depth)


def _growing(depth: Array) -> Array:
    return depth


def zangar(share: Array) -> Array:
    """C/Cm of formula 2-1-13 at this share of the depth."""
    return np.asarray((share * (2 - share) + np.sqrt(share * (2 - share))) / 2)


def pressures(body: Body, case: Case) -> Iterator[Pressure]:
    """`body` is the whole section."""
    if case.water is None:
        return
    wo, ws, ce = var("Wo", case.water_weight), var("Ws1", case.sediment_weight), var("Ce", case.earth)
    yield Pressure(case.water, _growing, ("PH1", wo), ("PV1", wo))
    if case.debris:
        wd, h = var("γd", case.debris[0]), var("h", case.head)
        yield Pressure(case.water, _even, ("PH2", wo * h), ("Pd1", wd * h))
        yield Pressure(case.water + case.head, _growing, None, ("Pd2", wd), case.water)
        yield Pressure(case.water, _even, ("PeH2", ce * (wd - wo) * h), None)
    elif case.head:
        flood = wo * var("h3", case.head)
        yield Pressure(case.water, _even, ("PH2", flood), ("PV2", flood))
        yield Pressure(case.water + case.head, _growing, ("PH3", wo), ("PV4", wo), case.water)
    if case.sediment is not None:
        yield Pressure(case.sediment, _growing, ("PeH1", ce * ws), ("PeV1", ws))
    if case.shaking > 0:
        depth, shaken = case.water - body.base, wo * var("K", case.shaking)
        x, z = body.face.T
        middle, edge = np.interp([case.water - depth / 2, case.water], np.maximum.accumulate(z), x)
        slope = max(min(edge - x[0], 2 * (edge - middle)), 0) / depth  # a footing does not flatten the face
        if (case.dynamic or ("westergaard" if slope < STEEP + 1e-3 else "zangar")) == "westergaard":
            yield Pressure(case.water, lambda d: np.sqrt(depth * d), ("PdH", 0.875 * shaken), None)
        else:
            angle = math.degrees(math.atan(slope))
            factor = var("Cm", 0.733 - 0.005752 * angle - 0.000026 * angle**2) * shaken
            yield Pressure(case.water, lambda d: depth * zangar(d / depth), ("PdH", factor), ("PdV", factor))


def _press(body: Body, pressure: Pressure) -> Iterator[Load]:
    """By quadrature in the root of the depth, which the dynamic pressures are smooth in."""
    sums = np.zeros(4)
    for (x0, z0), (x1, z1) in pairwise(body.face):
        if abs(z1 - z0) < 1e-9:
            x, z, weights = (
                x0 + (x1 - x0) * (_ROOTS + 1) / 2,
                np.full_like(_ROOTS, z0),
                _WEIGHTS / 2 * (pressure.bottom < z0 <= pressure.top),
            )
        else:
            r0, r1 = np.sqrt(pressure.top - np.clip([z0, z1], pressure.bottom, pressure.top))
            roots = r0 + (r1 - r0) * (_ROOTS + 1) / 2
            z, weights = pressure.top - roots**2, _WEIGHTS * roots * (r0 - r1) / (z1 - z0)
            x = x0 + (x1 - x0) * (z - z0) / (z1 - z0)
        parts = weights * pressure.shape(np.clip(pressure.top - z, 0, max(pressure.top - body.base, 0)))
        sums += (
            (x1 - x0) * parts.sum(),
            (x1 - x0) * parts @ (x - body.foot[0]),
            (z1 - z0) * parts.sum(),
            (z1 - z0) * parts @ (z - body.base),
        )
    for load, vertical, (size, moment) in ((pressure.vertical, True, sums[:2]), (pressure.horizontal, False, sums[2:])):
        if load and abs(size) > 1e-6:
            yield Load(load[0], load[1] * var("L" if pressure.shape is _even else "A", size), vertical, moment / size)


def _strips(body: Body) -> list[shapely.Geometry]:
    """Between the plumb lines through its corners: the guideline's triangle, rectangle and triangle."""
    xs = np.unique(shapely.get_coordinates(body.shape)[:, 0].round(7))
    xs = xs if len(xs) <= 10 else np.unique([xs[0], *body.crest, xs[-1]])
    parts = (body.shape.intersection(shapely.box(a, body.base, b, body.top)) for a, b in pairwise(xs))
    return [part for part in parts if part.area > 1e-5]


def uplift_shares(body: Body) -> Array:
    """Corners (x, 1 − x/l) of formula 2-1-10. The path goes down and up each cutoff."""
    heel, toe = body.foot
    path, detour, corners = body.width + 2 * sum(depth for _, depth in body.cutoffs), 0.0, [(heel, 1.0)]
    for x, depth in body.cutoffs:
        corners += [(x, 1 - (x - heel + extra) / path) for extra in (detour, detour + 2 * depth)]
        detour += 2 * depth
    return np.array([*corners, (toe, 0.0)])


def _uplift(body: Body, case: Case) -> Iterator[Load]:
    assert case.water is not None
    assert case.uplift is not None
    wo, below = var("Wo", case.water_weight), max(case.tailwater - body.base, 0)
    if (head := case.water + case.head - body.base - below) > 0:
        diagram = shapely.Polygon([*uplift_shares(body), (body.foot[0], 0)])
        force = -1 * wo * var("μ", case.uplift) * var("Δh", head) * var("Lu", diagram.area)
        yield Load("U1", force, True, diagram.centroid.x - body.foot[0])
    if below:
        yield Load("U2", -1 * wo * var("h2", below) * var("b2", body.width), True, body.width / 2)


def loads(body: Body, case: Case, whole: Body | None = None) -> list[Load]:
    """On a section, or on the part of the `whole` that lies above some level."""
    heel, found = body.foot[0], []
    for index, strip in enumerate(_strips(body), 1):
        weight = var("Wc", case.concrete) * var("A", strip.area)
        found.append(Load(f"W{index}", weight, True, strip.centroid.x - heel))
        if case.shaking:
            found.append(Load(f"I{index}", var("K", case.shaking) * weight, False, strip.centroid.y - body.base))
    found += [load for pressure in pressures(whole or body, case) for load in _press(body, pressure)]
    if case.water is not None and case.debris:
        top = case.water + case.head
        if (depth := top - max(case.water, body.base)) > LEVEL:
            force = var("γd", case.debris[0]) / var("g", 9.8) * var("h", depth) * var("U", case.debris[1]) ** 2
            found.append(Load("F", force, False, top - depth / 2 - body.base))
    elif case.head and body.overflows:
        force = var("Wo", case.water_weight) * var("h3", case.head) * var("b1", body.crest[1] - body.crest[0])
        found.append(Load("PV3", force, True, sum(body.crest) / 2 - heel))
    if case.uplift is not None:
        found += _uplift(body, case)
    order = ("W", "PV", "PH", "Pe", "U", "I", "Pd", "F")
    return sorted(
        found, key=lambda load: (next(i for i, start in enumerate(order) if load.symbol.startswith(start)), load.symbol)
    )


def measures(body: Body, case: Case, whole: Body | None = None) -> dict[str, Term]:
    """The A or L of each load that has straight sides, from its widths and depths, for a reader to redo."""
    found = {}
    for index, strip in enumerate(_strips(body), 1):
        left, _, right, _ = strip.bounds
        sides = (strip & shapely.LineString([(x, body.base), (x, body.top)]) for x in (left + 1e-7, right - 1e-7))
        heights = [side.length for side in sides]
        if abs((area := _trapezoid(heights[0], heights[1], right - left)).value - strip.area) < 1e-4:
            found[f"W{index}"] = found[f"I{index}"] = area
    for pressure in pressures(whole or body, case):
        level, plumb = list[Term](), list[Term]()
        for (x0, z0), (x1, z1) in pairwise(body.face):
            low, high = np.clip([z0, z1], pressure.bottom, pressure.top)
            share = (high - low) / (z1 - z0) if abs(z1 - z0) > 1e-9 else pressure.bottom < z0 <= pressure.top
            for parts, length in ((level, (x1 - x0) * share), (plumb, high - low)):
                if abs(length) > 1e-6 and pressure.shape is _growing:
                    parts.append(_trapezoid(pressure.top - low, pressure.top - high, length))
        if pressure.shape not in (_even, _growing):  # dynamic: its area is a share of the square of the depth
            depth = number(pressure.top - (whole or body).base)
            for dynamic in _press(body, pressure):
                found[dynamic.symbol] = number(dynamic.force.parts[1].value / depth.value**2) * depth**2
        for load, parts in ((pressure.vertical, level), (pressure.horizontal, plumb)):
            if load and 0 < len(parts) <= 4:
                found[load[0]] = total(parts)
    return found


def _trapezoid(first: float, second: float, length: float) -> Term:
    if abs(first - second) < 1e-5:
        return number(first) * length
    return (
        number(max(first, second)) * length / 2 if min(first, second) < 1e-5 else (number(first) + second) * length / 2
    )
