"""What the bearing of both kinds of wall shares: the capacity of a strip (§3.3.2), and weaker layers under it."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from chisui_checks.common.retaining_walls.site import Array, Column
from chisui_checks.mechanics.bearing import bearing_factors
from chisui_checks.mechanics.strata import Layer
from chisui_checks.soils import Soil, strength
from chisui_checks.working import Legend, Term, Working, largest, least, number
from chisui_geometry.message import msg
from chisui_geometry.section import Assumption

var = Legend({
    "B": ("m", msg("Width of the base")),
    "c": ("kPa", msg("Cohesion")),
    "d": ("m", msg("Depth down to the weaker layer")),
    "q": ("kPa", msg("Effective overburden beside it")),
    "γ′": ("kN/m³", msg("Submerged unit weight of the soil")),
    "Nc": ("", msg("Bearing factor for cohesion")),
    "Nq": ("", msg("Bearing factor for overburden")),
    "Nγ": ("", msg("Bearing factor for the weight of the soil")),
})  # fmt: skip

FACTORS = Assumption(
    msg(
        "The bearing factors and their size effects follow slip-line theory and a fit, with κ = 1, not "
        "the charts of 道路橋示方書."
    ),
    "wall.bearing_factors",
)
PUNCHING = Assumption(
    msg("The wall punches plumb down to a weaker layer, and its load spreads only beyond one width down."),
    "layers.soils",
)
_SIZE = msg("Size effect")
DEPTH = 2
"""Weaker layers count down to so many widths."""


def weaker_layers(soils: Mapping[str, Soil], layers: Sequence[Layer]) -> list[Layer]:
    """Those with less cohesion or less friction than the one above. Slivers count for neither."""
    return [
        layer
        for upper, layer in pairwise(layer for layer in layers if layer is layers[0] or layer.thickness > 0.05)
        if any(a < b for a, b in zip(strength(soils, layer.name), strength(soils, upper.name), strict=True))
    ]


def spread(w: Working, ultimate: Term, depth: float, width: float) -> Term:
    """The capacity of a layer more than one width down grows with its depth, so that the layer fades from the check."""
    if depth <= width:
        return ultimate
    return ultimate * w.let("λ", var("d", depth) / var("B", width), "", msg("Spread of the load"))


def shear_at_rest(column: Column) -> Array:
    """The strength on a plumb plane."""
    friction = np.radians(column.friction)
    return np.asarray(column.cohesion + (1 - np.sin(friction)) * column.effective * np.tan(friction))


def capacity(
    w: Working,
    width: Term,
    tilt: float,
    soil: tuple[float, float, float],
    overburden: float,
    factors: Sequence[float] | None = None,
    net: bool = False,
) -> Term:
    """Qu on an effective width, or if `net` what it has over the overburden.

    `soil` is c, φ and γ′. Given `factors` include their size effects.
    """
    cohesion, friction, unit_weight = soil
    c, q = var("c", cohesion), var("q", overburden)
    nc, nq, ng = map(var, ("Nc", "Nq", "Nγ"), factors or bearing_factors(friction, tilt))
    if not factors:
        w.let("φ", friction, "°", msg("Angle of friction under it, which with tan θ gives the bearing factors"))
        third = number(1) / 3
        nc, nq = (
            n * w.let(f"S{t.symbols}", 1 / least(largest(t / 10, 1), 10) ** third, "", _SIZE)
            for n, t in ((nc, c), (nq, q))
        )
        ng = ng * w.let("Sγ", 1 / largest(width, 1) ** third, "", _SIZE)
    nq = largest(nq - 1, 0) if net else nq
    return w.let(
        "Qu",
        width * (c * nc + q * nq + var("γ′", max(unit_weight, 0)) * width * ng / 2),
        "kN/m",
        msg("Ultimate bearing capacity"),
    )
