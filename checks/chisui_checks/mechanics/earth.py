"""Earth pressure on a plumb wall: horizontal coefficients for level ground, and trial wedges for any. In degrees."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def _coulomb(friction: ArrayLike, wall_friction: float, shaking: ArrayLike, sign: int) -> Array:
    phi, theta = np.radians(friction), np.arctan(shaking)
    delta = np.minimum(np.radians(wall_friction), phi * (2 / 3 if sign > 0 else 1 / 3))
    root = np.sqrt(np.sin(phi + delta) * np.maximum(np.sin(phi - theta), 0) / np.cos(delta + theta))
    return np.asarray(
        np.cos(phi - theta) ** 2 * np.cos(delta) / (np.cos(theta) * np.cos(delta + theta) * (1 + sign * root) ** 2)
    )


def active(friction: ArrayLike, wall_friction: float = 0.0, shaking: ArrayLike = 0.0) -> Array:
    """Mononobe–Okabe. Where friction is too low for that, the static value and three quarters of the shaking."""
    weak = np.arctan(shaking) > np.radians(friction) - 1e-9
    floor = (_coulomb(friction, wall_friction, 0.0, 1) + 0.75 * np.asarray(shaking)) * weak
    return np.asarray(np.maximum(_coulomb(friction, wall_friction, shaking, 1), floor))


def passive(friction: ArrayLike, wall_friction: float = 0.0, shaking: ArrayLike = 0.0) -> Array:
    """Wall friction counts up to a third of the soil's, beyond which a plane slip overrates the resistance."""
    ceiling = np.maximum(_coulomb(friction, wall_friction, 0.0, -1) - 0.75 * np.asarray(shaking), 0)
    return np.asarray(np.minimum(_coulomb(friction, wall_friction, shaking, -1), ceiling))


def resisting_depth(distances: Array, heights: Array, friction: float) -> float:
    """The depth of level ground that resists a smooth wall as uneven ground does, by trial passive wedges.

    `heights` are those of the ground above the foot of the wall, at evenly spaced `distances` from it.
    """
    phi = np.radians(friction)
    angles = np.radians(np.arange(0, 45.1 - friction / 2, 0.25))
    above = heights - distances * np.tan(angles)[:, None]
    areas = (above * np.cumprod(above > 0, axis=1)).sum(axis=1) * (distances[1] - distances[0])
    thrusts = np.where((above <= 0).any(axis=1), areas * np.tan(angles + phi), np.inf)
    return float(np.sqrt(2 * thrusts.min() / passive(friction)))


class Wedge(NamedTuple):
    """The trial wedge that pushes hardest. `length` is that of its top."""

    thrust: float
    angle: float
    weight: float
    buoyancy: float
    length: float


def critical_wedges(
    levels: Array,
    surface: Callable[[Array], Array],
    unit_weight: float,
    friction: float,
    water: float,
    water_weight: float,
    surcharge: float = 0.0,
    shaking: float = 0.0,
) -> list[Wedge]:
    """With the effective thrust of cohesionless soil on a smooth wall down to each level.

    `surface` gives the ground level at distances behind the wall. Shaking acts on the soil with its water.
    """
    phi, wedges, degrees = np.radians(friction), [], np.arange(10, 89, 1.0)
    angles, highest = np.radians(degrees)[:, None], float(surface(np.linspace(0, 30, 61)).max())
    for level in levels:
        edges = np.linspace(0, 1, 121) * max(highest - level, 1e-6) / np.tan(angles)
        middles = (edges[:, 1:] + edges[:, :-1]) / 2
        plane, top = level + middles * np.tan(angles), surface(middles.ravel()).reshape(middles.shape)
        within = np.cumprod(top > plane, axis=1) * np.diff(edges)
        weight, length = unit_weight * (within * (top - plane)).sum(axis=1), within.sum(axis=1)
        buoyancy = water_weight * (within * np.maximum(np.minimum(top, water) - plane, 0)).sum(axis=1)
        thrusts = (weight - buoyancy + surcharge * length) * np.tan(angles[:, 0] - phi) + shaking * weight
        i = thrusts.argmax()
        wedges.append(Wedge(max(thrusts[i], 0.0), degrees[i], weight[i], buoyancy[i], length[i]))
    return wedges
