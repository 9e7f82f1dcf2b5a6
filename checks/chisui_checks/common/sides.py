"""The two sides of a levee or a wall."""

from enum import IntEnum
from typing import NamedTuple


class Side(IntEnum):
    """Its value is the sign of x in that direction."""

    RIVER = -1
    LAND = 1

    @property
    def opposite(self) -> "Side":
        return Side(-self)

    @property
    def label(self) -> str:
        """As results name it."""
        return self.name.lower()


class Sides(NamedTuple):
    """A value for each side."""

    river: float
    land: float

    def on(self, side: Side) -> float:
        return self.river if side is Side.RIVER else self.land
