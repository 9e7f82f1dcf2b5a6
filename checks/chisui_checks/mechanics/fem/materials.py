"""Soil models as data: what the compiled stress-point routines are given, and the state that each point starts in."""

from dataclasses import astuple, dataclass, fields
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
LINEAR = np.full((3, 3), 1 / 6) + np.eye(3) / 2
"""Where the stress points lie in a triangle: the shape functions of its corners at each."""


class Law(IntEnum):
    ELASTIC = 0
    MOHR_COULOMB = 1
    """With a tension cut-off, and a stiffer modulus below the largest past mean stress."""
    CAM_CLAY = 2
    SEKIGUCHI_OHTA = 3
    SEKIGUCHI_OHTA_VISCOUS = 4


@dataclass(frozen=True)
class Material:
    law: Law
    unit_weight: float = 0.0
    youngs_modulus: float = 0.0
    poisson: float = 0.3
    unloading: float = 1.0
    """The modulus of unloading over that of first loading."""
    cohesion: float = 1e12
    friction: float = 0.0
    """sin φ; `dilatancy` likewise."""
    dilatancy: float = 0.0
    compression: float = 0.0
    """λ; `swelling` is κ and `critical` is M."""
    swelling: float = 0.0
    critical: float = 0.0
    void_ratio: float = 1.0
    k0: float = 0.5
    """When normally consolidated."""
    creep: float = 0.0
    """Void ratio lost per natural log of time, and the time from which that counts."""
    creep_time: float = 1.0
    permeability: float = 0.0
    """Vertical. Zero for a soil that drains at once."""
    anisotropy: float = 1.0
    permeability_index: float = 0.0
    """Void ratio lost for a tenfold fall of permeability; zero if it stays."""
    storage: float = 2e-7
    """Porosity over the bulk modulus of water, 1/kPa."""
    uncoupled: float = 0.0
    """1 where the pore pressure of neighbouring soil does not enter."""
    recovery: float = 0.0
    """If set, elastic soil is liquefied: it has lost its shear stress, and turns stiffer beyond this shear strain."""
    recovered: float = 0.0
    """The shear modulus from there on."""


(LAW, WEIGHT, MODULUS, POISSON, UNLOADING, COHESION, FRICTION, DILATANCY, LAMBDA, KAPPA, CRITICAL, VOIDS, K0, CREEP,
 CREEP_TIME, PERMEABILITY, ANISOTROPY, PERMEABILITY_INDEX, STORAGE, UNCOUPLED,
 RECOVERY, RECOVERED) = range(len(fields(Material)))  # fmt: skip

XX, ZZ, YY, XZ, HARDENING, VOLUME, SHIFT, CONFINING, STEADYING, OVERLAY = range(10)
EXPECTED = OVERLAY + 3
DISTORTION = EXPECTED + 3
STATE = DISTORTION + 2
"""The state of a stress point.

Effective stresses come first, with YY out of the plane. HARDENING is the mean stress at which the soil yields, VOLUME
is 1 + e, and SHIFT is added to the mean stress of clay so that it keeps a stiffness at the ground surface. CONFINING is
the in-plane mean stress that is expected at the end of the step, and EXPECTED the three strains over it.
STEADYING is a modulus that resists a departure from them; its stress lasts for that step only.
DISTORTION is εx − εz and γ of liquefied soil.
OVERLAY is three stresses of a soft elastic material in parallel, which stands for
plates and keeps cracked fill from going slack.
"""


def table(materials: list[Material] | tuple[Material, ...]) -> Array:
    return np.array([astuple(material) for material in materials], dtype=float)


def starting_state(properties: Array, stress: Array, yield_stress: Array, shift: Array | None = None) -> Array:
    """For points with these rows of `table`, stresses, and vertical yield stresses under K0 conditions."""
    state = np.zeros((*stress.shape[:-1], STATE))
    mean = stress[..., :3].mean(axis=-1)
    law, k0, m = properties[..., LAW], properties[..., K0], np.maximum(properties[..., CRITICAL], 1e-9)
    state[..., :4], state[..., VOLUME] = stress, 1 + properties[..., VOIDS]
    state[..., SHIFT] = np.maximum(0.2, 1 - mean) if shift is None else shift
    p, past = mean + state[..., SHIFT], yield_stress * (1 + 2 * k0) / 3 + state[..., SHIFT]
    deviator = (stress - mean[..., None] * [1, 1, 1, 0]) / p[..., None]
    at_rest = ((1 - k0) / (1 + 2 * k0))[..., None] * [-1, 2, -1, 0]

    def ratio(tensor: Array) -> Array:
        return np.sqrt(1.5 * (tensor**2 @ [1, 1, 1, 2]))

    ellipse = np.maximum(
        p * (1 + (ratio(deviator) / m) ** 2), past + (yield_stress * (1 - k0) / m) ** 2 / np.maximum(past, 1e-9)
    )
    rotated = np.maximum(p * np.exp(np.minimum(ratio(deviator - at_rest) / m, 20)), past)
    state[..., HARDENING] = np.select(
        [law == Law.CAM_CLAY, law > Law.CAM_CLAY], [ellipse, rotated], np.maximum(mean, past - state[..., SHIFT])
    )
    return state


def without_ageing(properties: Array, start: Array, hardening: Array, days: float) -> Array:
    """The yield stress less what creep under the starting stresses alone adds to it in this time.

    At constant stress, pc to the power (λ − κ)/αe grows evenly with time, so the two shares add.
    """
    power = (properties[..., LAMBDA] - properties[..., KAPPA]) / properties[..., CREEP]
    loaded = starting_state(properties, start[..., :4], np.zeros_like(hardening), start[..., SHIFT])[..., HARDENING]
    rest = 1 - days / properties[..., CREEP_TIME] * np.minimum(loaded / hardening, 1) ** power
    return np.asarray(np.maximum(hardening * np.maximum(rest, 0) ** (1 / power), start[..., HARDENING]))
