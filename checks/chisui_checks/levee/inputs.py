"""The [seepage] table of a job."""

from typing import Annotated

from pydantic import Field

from chisui_checks.inputs import Inputs, key
from chisui_geometry.message import msg


class Seepage(Inputs):
    allowable_gradient: Annotated[float, Field(gt=0, le=2)] | None = key(
        None, msg("Allowable local gradient"), "", (0.3, 0.5)
    )
    elements: Annotated[int, Field(ge=100, le=20000)] = key(1200, msg("About how many elements"), "", (200, 20000))
