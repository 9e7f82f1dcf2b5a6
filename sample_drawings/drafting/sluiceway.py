"""The true dimensions of a flexible sluiceway (柔構造樋門), in metres."""

from dataclasses import dataclass, field
from itertools import accumulate

from .ground import Ground
from .marks import Point
from .parts import Embankment, PileSymbol
from .view import Side


@dataclass(frozen=True)
class Cutoff:
    """A cutoff wall round the barrel and the sheet piles under it."""

    x: float  # centre of wall and piles
    pile_length: float  # from the head, which is inside the wall
    thickness: float = 1.0  # along the barrel
    below: float = 0.6  # from the underside of the barrel
    above: float = 0.0  # from the top of the barrel
    beside: float = 1.0  # from each outer face of the barrel
    pile_beside: float = 3.6  # the same for the pile row


@dataclass(frozen=True)
class Sluiceway:
    """x runs landward from the river end of the barrel. The barrel is level, and its joints have no width."""

    river: Side = "left"
    spans: tuple[float, ...] = (8.0, 10.0, 10.0, 8.0)
    invert: float = 0.8
    cells: int = 1
    inner_width: float = 2.0  # of one cell
    inner_height: float = 2.0
    top_slab: float = 0.4
    bottom_slab: float = 0.5
    wall: float = 0.4
    haunch: float = 0.15  # in all four corners
    blinding: float = 0.1
    stone: float = 0.2
    collar_length: float = 1.0
    collar_thickness: float = 0.3
    cutoffs: tuple[Cutoff, ...] = (Cutoff(0.5, 6.0), Cutoff(15.5, 7.5, above=1.0), Cutoff(35.5, 4.0))
    pile_embedment: float = 0.2  # of the head in the cutoff wall
    pile_symbol: PileSymbol = "rectangle"
    pile_shown: float | None = None  # longer piles are drawn this long, with a break
    breast_height: float = 0.5  # above the barrel
    breast_thickness: float = 0.5
    breast_beside: float = 2.0  # from each outer face of the barrel
    river_wing: float = 6.0  # length
    land_wing: float = 4.5
    wing_slab: float = 0.4
    wing_wall: float = 0.4
    pier_length: float = 1.2  # from x = 0
    levee: Embankment = field(default_factory=Embankment)
    old_crest: float = 6.8
    high_water: float = 7.5
    ground: Ground = field(default_factory=Ground)
    scale: int = 100

    def __post_init__(self) -> None:
        needed = self.levee.outline(self.levee_toe)[-1][0] + self.breast_thickness
        if needed > self.length + 1e-9:
            raise ValueError(f"the levee needs a barrel of {needed:g} m, and the spans make {self.length:g} m")
        if any(not 0 <= cutoff.x <= self.length for cutoff in self.cutoffs):
            raise ValueError("a cutoff lies beyond the barrel")

    @property
    def stations(self) -> list[float]:
        """Both ends of the barrel and the joints between."""
        return list(accumulate(self.spans, initial=0.0))

    @property
    def length(self) -> float:
        return sum(self.spans)

    @property
    def outer_width(self) -> float:
        return self.cells * (self.inner_width + self.wall) + self.wall

    @property
    def underside(self) -> float:
        return self.invert - self.bottom_slab

    @property
    def soffit(self) -> float:
        return self.invert + self.inner_height

    @property
    def top(self) -> float:
        return self.soffit + self.top_slab

    @property
    def levee_toe(self) -> Point:
        """The top of the back of the river breast wall, which stands behind the pier."""
        return self.pier_length + self.breast_thickness, self.top + self.breast_height

    @property
    def breasts(self) -> list[Point]:
        """The x of both faces of each breast wall."""
        return [(self.pier_length, self.levee_toe[0]), (self.length - self.breast_thickness, self.length)]

    @property
    def wings(self) -> list[Point]:
        """The x of the root and of the free end of each wing."""
        return [(0.0, -self.river_wing), (self.length, self.length + self.land_wing)]

    def pile_head(self, cutoff: Cutoff) -> float:
        return self.underside - cutoff.below + self.pile_embedment
