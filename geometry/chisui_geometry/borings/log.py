"""A borehole log, whatever it was read from. Depths are along the hole, m."""

import math
from dataclasses import dataclass

from chisui_geometry.message import Message
from chisui_geometry.section import Doubt

STANDARD_PENETRATION = 0.3
NON_PLASTIC = ("np", "n.p", "n.p.", "非塑性")
"""As folded. It stands for a plasticity index of zero."""


@dataclass(frozen=True)
class Stratum:
    bottom: float
    name: str
    symbol: str = ""


@dataclass(frozen=True)
class Spt:
    depth: float
    """Where the test starts."""
    blows: float | None
    penetration: float | None

    @property
    def refused(self) -> bool:
        """The sampler did not move. Logs write that as 50/0, and also as 0/0."""
        return self.penetration == 0

    @property
    def n(self) -> float | None:
        """Blows for 30 cm; zero where the rods sank by their weight."""
        if self.blows is None or not self.penetration:
            return None
        return round(self.blows * STANDARD_PENETRATION / self.penetration, 6)


@dataclass(frozen=True)
class Sample:
    """Laboratory results: contents in %, grain sizes in mm."""

    top: float
    bottom: float
    fines: float | None = None
    plasticity: float | None = None
    d50: float | None = None
    d10: float | None = None
    water_content: float | None = None


@dataclass(frozen=True)
class Log:
    name: str = ""
    collar: float | None = None
    inclination: float = 0.0
    """From the vertical, degrees."""
    water_depth: float | None = None
    layers: tuple[Stratum, ...] = ()
    spt: tuple[Spt, ...] = ()
    moduli: tuple[tuple[float, float], ...] = ()
    """Depth and deformation modulus (kPa) of the loading tests in the hole."""
    samples: tuple[Sample, ...] = ()
    warnings: tuple[Message, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    """What was logged and could not be used. The job gives each its key."""
    centred: bool = False
    """The depths of its tests are those of their middles, as in a table."""

    def middle(self, test: Spt) -> float:
        return test.depth + (0 if self.centred else STANDARD_PENETRATION / 2)

    def stratum_at(self, depth: float) -> Stratum | None:
        return next((layer for layer in self.layers if layer.bottom > depth), None)

    def level(self, depth: float) -> float:
        return (self.collar or 0.0) - depth * math.cos(math.radians(self.inclination))

    @property
    def length(self) -> float:
        return max([0.0, *(layer.bottom for layer in self.layers), *(test.depth + 0.45 for test in self.spt)])
