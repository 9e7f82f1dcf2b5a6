"""Bearing capacity factors of a strip under an inclined load."""

import math

import numpy as np

from chisui_checks.mechanics.roots import root

_VERTICAL = (0.003, 0.17, 0.56, 1.40, 3.16, 6.92, 15.30, 35.15, 86.35, 235.07)
"""Nγ at every 5°, as a commercial cofferdam program has it."""


def bearing_factors(friction: float, inclination: float) -> tuple[float, float, float]:
    """Nc and Nq of the weightless slip-line field, and Nγ. `friction` is in degrees and `inclination` is H/V.

    The fall of Nγ with (1 − H/V)⁴ lies on the safe side of that program's values.
    """
    phi = math.radians(max(friction, 0.01))
    slope = math.tan(phi)

    def surcharge(tangent: float) -> float:
        tilt = math.atan(tangent)
        turn = math.asin(min(math.sin(tilt) / math.sin(phi), 1.0)) + tilt
        return (1 + math.sin(phi) * math.cos(turn)) / (1 - math.sin(phi)) * math.exp((math.pi - turn) * slope)

    def misfit(nc: float) -> float:
        return (surcharge(nc * inclination / (nc + 1 / slope)) - 1) / slope - nc

    sliding = 1 / (inclination - slope) if inclination > slope else 1e6
    nc = sliding if misfit(sliding) > 0 else root(misfit, 0, sliding)
    if inclination >= slope:
        return nc, float(inclination == 0 or friction == 0), 0.0
    vertical = math.exp(np.interp(friction, np.arange(0, 46, 5), np.log(_VERTICAL)))
    return nc, surcharge(inclination), vertical * max(1 - inclination, 0) ** 4
