"""Ground type, regional factors and the level-2 motions (chapter 4, table 6.3.1)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from chisui_checks.mechanics.strata import Layer
from chisui_checks.result import Unchecked
from chisui_checks.soils import Soil
from chisui_checks.working import Legend, Term, Working, number, total
from chisui_geometry.message import msg

var = Legend({
    "N": ("", msg("N value")),
    "Vs": ("m/s", msg("Shear wave velocity, as given or as the guideline sets it")),
    "H": ("m", msg("Thickness of a layer")),
})  # fmt: skip

LEVEL_2 = ("L2-1", "L2-2")
REGIONS = {"A1": (1.2, 1.0), "A2": (1.0, 1.0), "B1": (1.2, 0.85), "B2": (1.0, 0.85), "C": (0.8, 0.7)}
COEFFICIENTS = {"L2-1": (0.5, 0.45, 0.4), "L2-2": (0.8, 0.7, 0.6), "L1": (0.12, 0.15, 0.18)}
_SPECTRA = {
    "L2-1": ((0.16, 0.6, 2579, 1400, 840), (0.22, 0.9, 2153, 1300, 1170), (0.34, 1.4, 1719, 1200, 1680)),
    "L2-2": ((0.3, 0.7, 4463, 2000, 1104), (0.4, 1.2, 3224, 1750, 2371), (0.5, 1.5, 2381, 1500, 2948)),
}
BEDROCK = 290.0
"""The Vs of N = 25 in clay and of N = 50 in sand, which the guideline calls about 300 m/s."""


@dataclass(frozen=True)
class Motion:
    name: str
    coefficient: float
    water: float
    """The elevation of the water table."""


def spectrum(name: str, ground_type: int, region: str, period: float) -> float:
    start, end, rising, level, falling = _SPECTRA[name][ground_type - 1]
    up, down = (1 / 3, 1.0) if name == "L2-1" else (2 / 3, 5 / 3)
    standard = rising * period**up if period < start else level if period <= end else falling / period**down
    return float(round(REGIONS[region][LEVEL_2.index(name)] * standard))


def _velocity(name: str, soil: Soil) -> Term:
    if soil.shear_velocity or soil.kind == "rock":
        return var("Vs", soil.shear_velocity or 300)
    if soil.n_value is None:
        raise Unchecked(f"soils.{name}.n_value")
    factor, most = (100, 25) if soil.cohesive else (80, 50)
    return var("Vs", 50) if soil.n_value < 1 else factor * var("N", min(soil.n_value, most)) ** (number(1) / 3)


def ground_period(layers: Sequence[Layer], soils: Mapping[str, Soil], at_least: bool = False) -> Working:
    """Down to the bedrock: the top of the stiff layers that reach the bottom of the drawing.

    With `at_least`, layers that end above the bedrock give the least that the period can be.
    """
    velocities, w = [_velocity(layer.name, soils[layer.name]) for layer in layers], Working()
    count = max((i + 1 for i, velocity in enumerate(velocities) if velocity.value < BEDROCK), default=0)
    if count == len(layers) and not at_least:
        raise Unchecked("seismic.ground_type", why=msg("The drawn soils do not reach the bedrock of §4.6."))
    times = [
        var(f"H{i}", layer.thickness, msg("Thickness of {soil}", soil=layer.name))
        / w.let(f"Vs{i}", velocity, "m/s", msg("Shear wave velocity of {soil}", soil=layer.name))
        for i, (layer, velocity) in enumerate(zip(layers[:count], velocities, strict=False), 1)
    ]
    w.let("TG", 4 * total(times), "s")
    return w


def ground_type(period: float) -> int:
    return 1 if period < 0.2 else 2 if period < 0.6 else 3
