"""The [design] table of a wall's job."""

from typing import Annotated, Literal

from pydantic import Field

from chisui_checks.common.sheet_piles.inputs import PileDesign
from chisui_checks.inputs import key
from chisui_geometry.message import msg


class WallDesign(PileDesign):
    keep: list[Literal["width", "length"]] = key(list, msg("What stays as it is"))
    widening: Annotated[float, Field(ge=0, le=20)] = key(
        4.0, msg("Most by which a wall or a slab may grow"), "m", (0.5, 15), or_zero=True
    )
