"""The active pressure of the soil behind a wall, by trial wedges (試行くさび法)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from chisui_checks.mechanics.earth import Wedge
from chisui_checks.working import Legend, Working, tan
from chisui_geometry.message import msg

var = Legend({
    "A": ("m²", msg("Area of the wedge")),
    "γ": ("kN/m³", msg("Greatest unit weight of the soils there")),
    "U": ("kN/m", msg("Buoyancy of the wedge")),
    "q": ("kPa", msg("Load on the backfill")),
    "l": ("m", msg("Length of the top of the wedge")),
    "ω": ("°", msg("Slope of the plane that gives the most thrust")),
    "φ": ("°", msg("Least angle of friction of the soils there")),
    "kh": ("", msg("Horizontal seismic coefficient")),
    "r": ("", msg("K0 over Rankine's active coefficient")),
})  # fmt: skip

Array = NDArray[np.float64]


@dataclass(frozen=True)
class TrialWedges:
    """Its critical wedges down to evenly spaced `levels`, from its top to its foot."""

    levels: Array
    wedges: list[Wedge]
    unit_weight: float
    friction: float
    surcharge: float
    shaking: float

    def pressures(self, z: Array) -> Array:
        """The growth of the thrust with depth."""
        growth = np.maximum(-np.gradient([wedge.thrust for wedge in self.wedges], self.levels, edge_order=2), 0)
        return np.asarray(np.interp(z, self.levels[::-1], growth[::-1]) * (z < self.levels[0]) * (z > self.levels[-1]))

    def working(self, factor: float = 1.0) -> Working:
        """Of the wedge down to its foot. `factor` raises it to the pressure at rest."""
        wedge, w = self.wedges[-1], Working()
        w.let("H", self.levels[0] - self.levels[-1], "m", msg("Height of the soil against the wall"))
        area = var("A", wedge.weight / self.unit_weight)
        weight = w.let("W", var("γ", self.unit_weight) * area, "kN/m", msg("Weight of the wedge"))
        load = weight - var("U", wedge.buoyancy) + var("q", self.surcharge) * var("l", wedge.length)
        thrust = load * tan(var("ω", wedge.angle) - var("φ", self.friction))
        thrust = thrust + var("kh", self.shaking) * weight if self.shaking else thrust
        active = w.let("PA", thrust, "kN/m", msg("Active thrust"))
        if factor != 1:
            w.let("P0", var("r", factor) * active, "kN/m", msg("Earth pressure at rest"))
        return w
