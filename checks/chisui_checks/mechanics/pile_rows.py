"""A long plumb pile under a rigid cap, whose head may stand above the ground that holds it, after Chang."""

import numpy as np

from chisui_checks.mechanics.piles import Deflected


def largest_moment(shear: float, head: float, beta: float, free: float) -> float:
    """Anywhere along a pile with this shear and moment at its head."""
    depths, ground = np.linspace(0, np.pi, 400), head + shear * free
    along = np.exp(-depths) * (ground * np.cos(depths) + (ground + shear / beta) * np.sin(depths))
    return max(abs(head), float(np.abs(along).max()))


def long_pile(
    shear: float, head: float, beta: float, free: float, stiffness: float, top: float, length: float
) -> Deflected:
    """Its curves from the head, at elevation `top`, down to its tip."""
    depths = np.linspace(0, length, 601)
    x, ground = beta * np.maximum(depths - free, 0), head + shear * free
    moment = np.exp(-x) * (ground * np.cos(x) + (ground + shear / beta) * np.sin(x))
    moment = np.where(depths < free, head + shear * depths, moment)
    shears = np.exp(-x) * (shear * np.cos(x) - (shear + 2 * beta * ground) * np.sin(x))
    scale = 2 * stiffness * beta**3
    deflection = np.exp(-x) * ((shear + beta * ground) * np.cos(x) - beta * ground * np.sin(x)) / scale
    above = np.maximum(free - depths, 0)
    deflection += (shear + 2 * beta * ground) * beta / scale * above
    deflection += (ground * above**2 / 2 - shear * above**3 / 6) / stiffness
    return Deflected(top - depths, deflection, moment, shears, np.empty(0), stiffness)
