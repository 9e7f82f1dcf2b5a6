"""The tables of a job that any wall has."""

from typing import Annotated, Literal, get_args

from pydantic import Field

from chisui_checks.common.quantities import Force, Length, Pressure, Size, Stiffness, Stress
from chisui_checks.common.sides import Sides
from chisui_checks.common.slips.inputs import Factor, Shaking
from chisui_checks.inputs import ELEVATIONS, Inputs, Level, Name, key
from chisui_geometry.message import msg

Bed = Literal[
    "silt", "fine-sand", "medium-sand", "coarse-sand", "fine-gravel", "medium-gravel", "coarse-gravel", "cobbles",
    "soft-clay", "medium-clay", "stiff-clay",
]  # fmt: skip
CREEP_RATIOS = dict(zip(get_args(Bed), (8.5, 7.0, 6.0, 5.0, 4.0, 3.5, 3.0, 2.5, 3.0, 2.0, 1.8), strict=True))
"""Table 3-2."""


class LoadCase(Inputs):
    name: Name = key(..., msg("Name of the case"))
    river: Level = key(..., msg("Water level on the river side"), "m", ELEVATIONS)
    land: Level = key(..., msg("Water level on the land side at the same time"), "m", ELEVATIONS)
    fill_water: Level | None = key(None, msg("Water level between the piles; midway if unset"), "m", ELEVATIONS)
    scour: Annotated[float, Field(ge=0, le=20)] = key(
        0.0, msg("Depth of scour on the land side"), "m", (0.1, 3), or_zero=True
    )
    land_fill: bool = key(True, msg("The land-side fill is there"))
    surcharge: Pressure = key(0.0, msg("Load on the crest"), "kPa", (2, 30), or_zero=True)
    seismic_coefficient: Shaking = key(0.0, msg("Horizontal seismic coefficient kh"), "", (0.05, 0.3), or_zero=True)

    @property
    def water(self) -> Sides:
        return Sides(self.river, self.land)

    @property
    def earthquake(self) -> bool:
        return self.seismic_coefficient > 0


class Wall(Inputs):
    overflow_depth: Annotated[float, Field(ge=0.01, le=10)] | None = key(
        None, msg("Depth of the overflow above the crest"), "m", (0.3, 1)
    )
    seismic_coefficient: Shaking | None = key(
        None, msg("Seismic coefficient of the level-1 earthquake"), "", (0.1, 0.3)
    )
    surcharge: Pressure = key(10.0, msg("Load on the crest, as it stands and in a flood"), "kPa", (2, 30), or_zero=True)
    fills: list[Name] | None = key(None, msg("The soils that are fill; from their shapes if unset"))
    bed: Bed | None = key(None, msg("Soil of table 3-2 along the seepage path"))
    creep_ratio: Annotated[float, Field(ge=1, le=20)] | None = key(
        None, msg("Required weighted creep ratio, in its place"), "", (1.8, 8.5)
    )
    concrete_weight: Annotated[float, Field(ge=15, le=40)] = key(
        24.5, msg("Unit weight of the concrete"), "kN/m³", (22, 25)
    )
    apron_safety: Factor | None = key(None, msg("Safety factor of the apron against uplift"), "", (1.1, 2))
    subgrade: Stiffness | None = key(
        None, msg("Horizontal subgrade modulus kH; from N or E0 if unset"), "kN/m³", (300, 1e6)
    )


class CrestSlab(Inputs):
    thickness: Length | None = key(None, msg("Thickness of the crest slab, if it is not drawn"), "m", (0.1, 1))
    fixed: bool = key(False, msg("It is joined to the piles"))
    uplift: Pressure | None = key(
        None, msg("Peak of the triangle of uplift; the overflow's head if unset"), "kPa", (1.5, 30)
    )
    allowable: Stress | None = key(
        None, msg("Allowable bending stress of a joined slab"), "kPa", (150, 2e4), shown="N/mm²"
    )
    joint_spacing: Length | None = key(None, msg("Spacing of its joints"), "m", (1, 30))


class Footing(Inputs):
    friction: Annotated[float, Field(ge=0, le=1.2)] | None = key(None, msg("Coefficient of friction f"), "", (0.4, 0.7))
    adhesion: Pressure = key(0.0, msg("Adhesion under the base"), "kPa", (1, 200), or_zero=True)
    allowable_bearing: Stress | None = key(None, msg("Allowable bearing pressure"), "kPa", (30, 1000))
    safety: Annotated[list[Factor], Field(min_length=2, max_length=2)] | None = key(
        None, msg("Required safety against sliding, without and with an earthquake"), "", (1, 3)
    )


class BearingPiles(Inputs):
    diameter: Length | None = key(None, msg("Diameter of a pile"), "m", (0.3, 2))
    spacing: Length | None = key(None, msg("Spacing along the wall"), "m", (0.8, 6))
    area: Size | None = key(None, msg("Area of its section"), "m²", (0.003, 3.5), shown="cm²")
    inertia: Size | None = key(None, msg("Its second moment of area"), "m⁴", (2e-5, 0.8), shown="cm⁴")
    youngs_modulus: Stiffness | None = key(
        None, msg("Young's modulus of the steel or concrete"), "kPa", (2e7, 2.1e8), shown="kN/mm²"
    )
    axial_spring: Stiffness | None = key(None, msg("Axial spring Kv; EA/L if unset"), "kN/m", (1e4, 5e6))
    allowable_push: Force | None = key(None, msg("Allowable push on a pile"), "kN", (80, 1e4))
    allowable_pull: Force = key(0.0, msg("Allowable pull on a pile"), "kN", (15, 5e3), or_zero=True)
    allowable_stress: Stress | None = key(None, msg("Allowable stress of a pile"), "kPa", (5e3, 3e5), shown="N/mm²")
    allowable_shift: Length | None = key(None, msg("Allowable horizontal movement"), "m", (0.01, 0.05), shown="mm")
