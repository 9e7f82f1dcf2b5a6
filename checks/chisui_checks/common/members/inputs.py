"""The [reinforcement] table of a job."""

from typing import Annotated

from pydantic import Field

from chisui_checks.common.quantities import Size, Stress
from chisui_checks.inputs import Inputs, key
from chisui_geometry.message import msg


class Reinforcement(Inputs):
    stem: Size | None = key(None, msg("Steel on each face of the stem"), "m²/m", (3e-4, 1e-2), shown="mm²/m")
    slab: Size | None = key(None, msg("Steel on each face of the base slab"), "m²/m", (3e-4, 1e-2), shown="mm²/m")
    cover: Annotated[float, Field(ge=0.02, le=0.4)] | None = key(
        None, msg("From a face to the centre of its bars"), "m", (0.04, 0.2), shown="mm"
    )
    modular_ratio: Annotated[float, Field(ge=5, le=20)] = key(15.0, msg("Modular ratio n"), "", (6, 15))
    allowable_compression: Stress | None = key(
        None, msg("Allowable compressive stress of the concrete"), "kPa", (6e3, 14e3), shown="N/mm²"
    )
    allowable_shear: Stress | None = key(
        None, msg("Allowable shear stress of the concrete"), "kPa", (200, 600), shown="N/mm²"
    )
    allowable_steel: Stress | None = key(None, msg("Allowable stress of the bars"), "kPa", (1e5, 2e5), shown="N/mm²")
