"""The possible ranges of the quantities that walls, piles and members are given in."""

from typing import Annotated

from pydantic import Field

Size = Annotated[float, Field(ge=1e-9, le=1e3)]
Length = Annotated[float, Field(ge=0.005, le=200)]
Pressure = Annotated[float, Field(ge=0, le=1e3)]
Stress = Annotated[float, Field(ge=1, le=2e6)]
Force = Annotated[float, Field(ge=0, le=1e6)]
Stiffness = Annotated[float, Field(ge=1, le=1e9)]
Share = Annotated[float, Field(ge=0.05, le=1)]
