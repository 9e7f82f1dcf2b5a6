"""The tables of a wall's job."""

from typing import Annotated, Literal

from pydantic import Field

from chisui_checks.inputs import Inputs, Level, Name, key
from chisui_checks.slips.inputs import Factor, Shaking
from chisui_checks.walls.catalogue import Bed, PileGrade, Shape, TieGrade, WalingGrade
from chisui_geometry.message import msg

Size = Annotated[float, Field(ge=1e-9, le=1e3)]
Length = Annotated[float, Field(ge=0.005, le=200)]
Pressure = Annotated[float, Field(ge=0, le=1e3)]
Stress = Annotated[float, Field(ge=1, le=2e6)]
Force = Annotated[float, Field(ge=0, le=1e6)]
Stiffness = Annotated[float, Field(ge=1, le=1e9)]
Share = Annotated[float, Field(ge=0.05, le=1)]
Bearing = Annotated[float, Field(ge=0, le=1000)]


class LoadCase(Inputs):
    name: Name = key(..., msg("Name of the case"))
    river: Level = key(..., msg("Water level on the river side"), "m")
    land: Level = key(..., msg("Water level on the land side at the same time"), "m")
    fill_water: Level | None = key(None, msg("Water level between the piles; midway if unset"), "m")
    scour: Annotated[float, Field(ge=0, le=20)] = key(0.0, msg("Depth of scour on the land side"), "m", (0, 3))
    land_fill: bool = key(True, msg("The land-side fill is there"))
    surcharge: Pressure = key(0.0, msg("Load on the crest"), "kPa", (0, 30))
    seismic_coefficient: Shaking = key(0.0, msg("Horizontal seismic coefficient kh"), "", (0, 0.3))


class Wall(Inputs):
    overflow_depth: Annotated[float, Field(ge=0.01, le=10)] | None = key(
        None, msg("Depth of the overflow above the crest"), "m", (0.3, 1)
    )
    seismic_coefficient: Shaking | None = key(
        None, msg("Seismic coefficient of the level-1 earthquake"), "", (0.1, 0.3)
    )
    surcharge: Pressure = key(10.0, msg("Load on the crest, as it stands and in a flood"), "kPa", (0, 30))
    fills: list[Name] | None = key(None, msg("The soils that are fill; from their shapes if unset"))
    bed: Bed | None = key(None, msg("Soil of table 3-2 along the seepage path"))
    creep_ratio: Annotated[float, Field(ge=1, le=20)] | None = key(
        None, msg("Required weighted creep ratio, in its place"), "", (1.8, 8.5)
    )
    concrete_weight: Annotated[float, Field(ge=15, le=40)] = key(
        24.5, msg("Unit weight of the concrete"), "kN/m³", (22, 25)
    )
    apron_safety: Factor | None = key(None, msg("Safety factor of the apron against uplift"))
    subgrade: Stiffness | None = key(None, msg("Horizontal subgrade modulus kH; from N or E0 if unset"), "kN/m³")


class DoubleWall(Wall):
    required_width: Length | None = key(
        None, msg("Crest width that article 21 of 河川管理施設等構造令 requires"), "m", (3, 7)
    )
    bearing_factors: Annotated[list[Bearing], Field(min_length=3, max_length=3)] | None = key(
        None, msg("κ·Nc·Sc, κ·Nq·Sq and Nγ·Sγ, from the charts")
    )


class SheetPiles(Inputs):
    section: Shape | None = key(None, msg("Section from the catalogue"))
    grade: PileGrade | None = key(None, msg("Grade of steel"))
    inertia: Size | None = key(
        None, msg("Second moment of area for a metre of wall, in place of the section's"), "m⁴/m", (5e-5, 5e-3)
    )
    section_modulus: Size | None = key(None, msg("Section modulus likewise"), "m³/m", (5e-4, 2e-2))
    efficiency: Annotated[list[Share], Field(min_length=2, max_length=2)] | None = key(
        None, msg("Efficiency of the joints, on I and on Z")
    )
    remaining: Share = key(1.0, msg("Share of I and Z that corrosion leaves"))
    allowable: Stress | None = key(None, msg("Allowable stress, in place of the grade's"), "kPa", (8e4, 3e5))
    wall_friction: Annotated[float, Field(ge=0, le=30)] = key(
        0.0, msg("Angle of friction between pile and soil"), "°", (0, 15)
    )


class Ties(Inputs):
    diameter: Annotated[float, Field(ge=0.005, le=0.3)] | None = key(None, msg("Effective diameter of a tie rod"), "m")
    spacing: Length | None = key(None, msg("Spacing along the wall"), "m", (0.8, 4))
    grade: TieGrade | None = key(None, msg("Grade of steel"))
    allowable: Stress | None = key(None, msg("Allowable stress, in place of the grade's"), "kPa", (8e4, 5e5))


class Walings(Inputs):
    section_modulus: Size | None = key(None, msg("Section modulus of a waling"), "m³", (5e-5, 1e-2))
    grade: WalingGrade | None = key(None, msg("Grade of steel"))
    allowable: Stress | None = key(None, msg("Allowable stress, in place of the grade's"), "kPa", (8e4, 3e5))
    continuous: bool = key(False, msg("One piece spans four ties or more"))


Step = Annotated[float, Field(ge=0.05, le=5)]


class PileDesign(Inputs):
    sections: Annotated[list[Shape], Field(min_length=1)] | None = key(None, msg("Sections of pile to choose from"))
    step: Step = key(0.5, msg("Step of the lengths and widths"), "m")
    longest_pile: Length = key(25.0, msg("Longest pile"), "m")


class WallDesign(PileDesign):
    keep: list[Literal["width", "length"]] = key(list, msg("What stays as it is"))
    widening: Annotated[float, Field(ge=0, le=20)] = key(4.0, msg("Most by which a wall or a slab may grow"), "m")


class CrestSlab(Inputs):
    thickness: Length | None = key(None, msg("Thickness of the crest slab, if it is not drawn"), "m", (0.1, 1))
    fixed: bool = key(False, msg("It is joined to the piles"))
    uplift: Pressure | None = key(None, msg("Peak of the triangle of uplift; the overflow's head if unset"), "kPa")
    allowable: Stress | None = key(None, msg("Allowable bending stress of a joined slab"), "kPa")
    joint_spacing: Length | None = key(None, msg("Spacing of its joints"), "m")


class Footing(Inputs):
    friction: Annotated[float, Field(ge=0, le=1.2)] | None = key(None, msg("Coefficient of friction f"), "", (0.4, 0.7))
    adhesion: Pressure = key(0.0, msg("Adhesion under the base"), "kPa")
    allowable_bearing: Stress | None = key(None, msg("Allowable bearing pressure"), "kPa", (50, 1000))
    safety: Annotated[list[Factor], Field(min_length=2, max_length=2)] | None = key(
        None, msg("Required safety against sliding, without and with an earthquake")
    )


class Reinforcement(Inputs):
    stem: Size | None = key(None, msg("Steel on each face of the stem"), "m²/m", (3e-4, 1e-2))
    slab: Size | None = key(None, msg("Steel on each face of the base slab"), "m²/m", (3e-4, 1e-2))
    cover: Annotated[float, Field(ge=0.02, le=0.4)] | None = key(
        None, msg("From a face to the centre of its bars"), "m"
    )
    modular_ratio: Annotated[float, Field(ge=5, le=20)] = key(15.0, msg("Modular ratio n"))
    allowable_compression: Stress | None = key(
        None, msg("Allowable compressive stress of the body"), "kPa", (6e3, 14e3)
    )
    allowable_shear: Stress | None = key(None, msg("Allowable shear stress of the body"), "kPa", (200, 600))
    allowable_steel: Stress | None = key(None, msg("Allowable stress of the bars"), "kPa", (1e5, 2e5))


class BearingPiles(Inputs):
    diameter: Length | None = key(None, msg("Diameter of a pile"), "m", (0.3, 2))
    spacing: Length | None = key(None, msg("Spacing along the wall"), "m", (0.8, 6))
    area: Size | None = key(None, msg("Area of its section"), "m²")
    inertia: Size | None = key(None, msg("Its second moment of area"), "m⁴")
    youngs_modulus: Stiffness | None = key(None, msg("Young's modulus"), "kPa", (2e7, 2.1e8))
    axial_spring: Stiffness | None = key(None, msg("Axial spring Kv; EA/L if unset"), "kN/m")
    allowable_push: Force | None = key(None, msg("Allowable push on a pile"), "kN")
    allowable_pull: Force = key(0.0, msg("Allowable pull on a pile"), "kN")
    allowable_stress: Stress | None = key(None, msg("Allowable stress of a pile"), "kPa")
    allowable_shift: Length | None = key(None, msg("Allowable horizontal movement"), "m", (0.01, 0.05))
