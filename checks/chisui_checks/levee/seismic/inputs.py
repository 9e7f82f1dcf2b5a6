"""The [seismic] table of a job."""

from typing import Annotated, Literal

from pydantic import Field

from chisui_checks.inputs import ELEVATIONS, Inputs, Level, NonNegative, Positive, key
from chisui_geometry.message import msg

Height = Annotated[float, Field(ge=0, le=20)]
Factor = Annotated[float, Field(ge=0, le=5)]
Profile = list[Annotated[list[NonNegative], Field(min_length=2, max_length=2)]]


class Chart(Inputs):
    fl: list[Positive] = key(..., msg("Values of FL, rising"), "", (0.05, 2), min_length=2, max_length=50)
    rl: list[Positive] = key(..., msg("Values of RL, rising"), "", (0.05, 1), min_length=2, max_length=50)
    ratio: list[list[Positive]] = key(
        ..., msg("G1/σc′: a row for each FL, with a value for each RL"), "", (1e-5, 100), max_length=50
    )


class PileLoads(Inputs):
    gradual: Profile = key(
        list,
        msg("Points (depth, kPa) of the gradual load's distribution F(z)"),
        "",
        (0.1, 500),
        or_zero=True,
        max_length=100,
    )
    vibrating: Profile = key(
        list, msg("Points (depth, kPa) of the vibrating load"), "", (0.1, 500), or_zero=True, max_length=100
    )
    alpha1: Factor = key(1.0, msg("α1, for the degree of liquefaction under the levee"), "", (0.1, 2), or_zero=True)
    alpha2: Factor = key(1.0, msg("α2, for the relative stiffness of the piles"), "", (0.1, 2), or_zero=True)
    alpha3: Factor = key(1.0, msg("α3, for the shape of the levee"), "", (0.1, 2), or_zero=True)
    alpha_d: Factor = key(1.0, msg("αd, on the vibrating load"), "", (0.1, 2), or_zero=True)


class Seismic(Inputs):
    region: Literal["A1", "A2", "B1", "B2", "C"] | None = key(None, msg("Region of table 4.3.1"))
    ground_type: Annotated[int, Field(ge=1, le=3)] | None = key(None, msg("Ground type 1 to 3; from TG if unset"))
    water_rise: Height = key(0.5, msg("Rise of the water table for level 2"), "m", (0.1, 1), or_zero=True)
    water_level: Level | None = key(None, msg("Highest ordinary water level of the river"), "m", ELEVATIONS)
    tide: Level | None = key(None, msg("Mean high water of spring tides"), "m", ELEVATIONS)
    wave: Height = key(0.0, msg("Allowance for waves on that tide"), "m", (0.1, 3), or_zero=True)
    tsunami: Level | None = key(None, msg("Level of the design tsunami"), "m", ELEVATIONS)
    subsidence: Height = key(0.0, msg("Regional subsidence"), "m", (0.02, 2), or_zero=True)
    level1_coefficient: Annotated[float, Field(ge=0.01, le=0.6)] | None = key(
        None, msg("Seismic coefficient for sizing the piles"), "", (0.08, 0.2)
    )
    subgrade: Annotated[float, Field(ge=1, le=1e9)] | None = key(
        None, msg("Horizontal subgrade modulus kH; from N if unset"), "kN/m³", (300, 1e6)
    )
    drained_reach: Annotated[float, Field(ge=0, le=3)] = key(
        0.0, msg("Soil this near to drained piles does not liquefy"), "m", (0.2, 2), or_zero=True
    )
    propose_piles: bool = key(True, msg("Size piles at the toes where the levee fails without any"))
    elements: Annotated[int, Field(ge=100, le=20000)] = key(700, msg("About how many elements"), "", (200, 10000))
    chart: Chart | None = key(None, msg("Stiffness of liquefied soil, from figure 解6.4.1"))
    loads: PileLoads = key(PileLoads, msg("Level-1 loads on the piles"))
