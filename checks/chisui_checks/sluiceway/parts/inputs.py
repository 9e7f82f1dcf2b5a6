"""The [wings], [transverse] and [flow] tables of a job."""

from typing import Annotated

from pydantic import Field

from chisui_checks.common.members.inputs import Reinforcement
from chisui_checks.common.quantities import Length, Pressure
from chisui_checks.common.retaining_walls.inputs import Footing
from chisui_checks.common.slips.inputs import Factor
from chisui_checks.inputs import ELEVATIONS, Inputs, Level, key
from chisui_geometry.message import msg

Share = Annotated[float, Field(ge=0, le=1)]
Coefficient = Annotated[float, Field(ge=0.1, le=2)]


class Wings(Inputs):
    surcharge: Pressure = key(10.0, msg("Load on the backfill"), "kPa", (2, 30), or_zero=True)
    at_rest: Coefficient | None = key(None, msg("Coefficient of earth pressure at rest K0"), "", (0.4, 0.7))
    flotation: Factor | None = key(None, msg("Required safety factor against flotation"), "", (1.1, 2))
    water_height: Share | None = key(
        None, msg("Water behind a wing or breast wall, as a share of its height"), "", (0.1, 1), or_zero=True
    )
    capacity: Length | None = key(
        None, msg("Allowable movement of the joint to the barrel"), "m", (0.05, 0.3), shown="mm"
    )
    reverse_step: Annotated[float, Field(ge=0, le=0.3)] = key(
        0.0, msg("Reverse step built into that joint"), "m", (0.005, 0.1), or_zero=True, shown="mm"
    )
    footing: Footing = key(Footing, msg("Spread footing"))
    reinforcement: Reinforcement = key(Reinforcement, msg("Reinforcement"))


class Transverse(Inputs):
    traffic: Pressure = key(10.0, msg("Load on the levee"), "kPa", (2, 50), or_zero=True)
    at_rest: Coefficient | None = key(None, msg("Coefficient of earth pressure at rest K0"), "", (0.4, 0.7))
    overburden_factor: Coefficient | None = key(None, msg("Factor α on the overburden"), "", (1, 1.6))
    reinforcement: Reinforcement = key(Reinforcement, msg("Reinforcement"))


class Flow(Inputs):
    discharge: Annotated[float, Field(ge=1e-3, le=1e4)] | None = key(None, msg("Design discharge"), "m³/s", (0.05, 300))
    roughness: Annotated[float, Field(ge=0.008, le=0.1)] | None = key(None, msg("Manning's n"), "", (0.012, 0.025))
    intake: bool = key(False, msg("The water flows from the river to the land"))
    outlet_level: Level | None = key(None, msg("Water level at the outlet; a free fall if unset"), "m", ELEVATIONS)
    allowable_level: Level | None = key(None, msg("Highest allowable water level at the inlet"), "m", ELEVATIONS)
    clearance: Annotated[float, Field(ge=0, le=5)] = key(
        0.0, msg("Required air gap under the roof"), "m", (0.05, 1.5), or_zero=True
    )
    entry_loss: Annotated[float, Field(ge=0, le=2)] = key(
        0.5, msg("Coefficient of the loss at the inlet"), "", (0.05, 1), or_zero=True
    )
    settled: Share = key(
        0.0, msg("Share of the least settlement that is over when it opens"), "", (0.05, 1), or_zero=True
    )
