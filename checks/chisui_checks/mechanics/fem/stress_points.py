"""Implicit stress updates, compiled. Each takes the state at the start of a step and the strain (xx, zz, γ) over it."""

import math

import numpy as np
from numpy.typing import NDArray

from chisui_checks.mechanics.fem.compiling import compiled_in_place
from chisui_checks.mechanics.fem.materials import (
    COHESION,
    CONFINING,
    CREEP,
    CREEP_TIME,
    CRITICAL,
    DILATANCY,
    DISTORTION,
    EXPECTED,
    FRICTION,
    HARDENING,
    K0,
    KAPPA,
    LAMBDA,
    LAW,
    MODULUS,
    OVERLAY,
    POISSON,
    RECOVERED,
    RECOVERY,
    SHIFT,
    STATE,
    STEADYING,
    UNLOADING,
    VOIDS,
    VOLUME,
    XX,
    XZ,
    YY,
    ZZ,
)

Array = NDArray[np.float64]
SLACK = 2.0
"""The modulus that yielded or cracked fill keeps, kPa."""
FIBRES = 200.0
"""The modulus that clay keeps as its mean stress, with the shift, falls from 0.9 kPa to none, kPa."""
ROUNDING = 0.01
"""The stress ratio over which the corner of the Sekiguchi–Ohta surface is rounded."""


@compiled_in_place
def _knee(old: Array) -> float:
    """Sand turns stiff a little below its largest mean stress, so that sand at rest does not sit on the kink."""
    return float(0.999 * old[HARDENING] - 0.02)


@compiled_in_place
def moduli(m: Array, old: Array, large: bool) -> tuple[float, float]:
    """Elastic bulk and shear moduli at the start of a step."""
    mean, nu = (old[XX] + old[ZZ] + old[YY]) / 3, m[POISSON]
    if m[LAW] >= 2:
        bulk = (mean + old[SHIFT]) * (old[VOLUME] if large else 1 + m[VOIDS]) / m[KAPPA]
    else:
        bulk = m[MODULUS] / (3 - 6 * nu) * (m[UNLOADING] if mean < _knee(old) else 1.0)
    return bulk, bulk * (1.5 - 3 * nu) / (1 + nu)


@compiled_in_place
def near_yield(m: Array, old: Array) -> bool:
    """Of frictional soil."""
    centre, radius = (old[XX] + old[ZZ]) / 2, math.hypot((old[XX] - old[ZZ]) / 2, old[XZ])
    return bool(radius + 5 > 0.85 * min(centre, m[COHESION] + m[FRICTION] * centre))


@compiled_in_place
def _frictional(m: Array, old: Array, new: Array, ex: float, ez: float, gamma: float, shear: float) -> None:
    """Mohr–Coulomb and no tension on the in-plane principal stresses; the third is taken to lie between them.

    Friction beyond the dilatancy acts on the expected stress, as a cohesion. That keeps the step's problem convex.
    """
    first, volume, mean = m[MODULUS] / (3 - 6 * m[POISSON]), ex + ez, (old[XX] + old[ZZ] + old[YY]) / 3
    above = mean - _knee(old)
    above = first * volume + (above if above > 0 else above / m[UNLOADING])
    rise = _knee(old) - mean + (above if above > 0 else above * m[UNLOADING])
    centre = trial = (old[XX] + old[ZZ]) / 2 + rise + shear * volume / 3
    a, b = (old[XX] - old[ZZ]) / 2 + shear * (ex - ez), old[XZ] + shear * gamma
    radius = size = math.sqrt(a * a + b * b)
    if m[LAW] == 1:
        sine, plane = m[DILATANCY], shear / (1 - 2 * m[POISSON])
        strength = m[COHESION] * math.sqrt(1 - m[FRICTION] ** 2) + (m[FRICTION] - sine) * old[CONFINING]
        flow = max(size - trial * sine - strength, 0.0) / (shear + plane * sine * m[DILATANCY])
        centre, radius = trial + flow * plane * m[DILATANCY], size - flow * shear
        if radius > centre or radius < 0:
            opening = (size - trial) / (shear + plane)
            centre = radius = min(max(size - opening * shear, 0.0), strength / (1 - sine))
    scale = radius / size if size > 0 else 0.0
    new[XX], new[ZZ], new[XZ] = centre + a * scale, centre - a * scale, b * scale
    new[YY] = old[YY] + rise - 2 * shear * volume / 3 + 2 * m[POISSON] * (centre - trial)
    new[HARDENING] = max(old[HARDENING], (new[XX] + new[ZZ] + new[YY]) / 3)


@compiled_in_place
def _liquefied(m: Array, old: Array, new: Array, ex: float, ez: float, gamma: float, shear: float) -> None:
    """Bilinear in the largest shear strain. Its pore water takes over its effective stress, and keeps its volume."""
    a, b = old[DISTORTION] + ex - ez, old[DISTORTION + 1] + gamma
    size, centre = math.sqrt(a * a + b * b), shear * (1 - old[VOLUME] / (1 + m[VOIDS]) + ex + ez)
    secant = shear if size <= m[RECOVERY] else m[RECOVERED] + (shear - m[RECOVERED]) * m[RECOVERY] / size
    new[DISTORTION], new[DISTORTION + 1] = a, b
    new[XX], new[ZZ], new[YY], new[XZ] = centre + secant * a, centre - secant * a, centre, secant * b


@compiled_in_place
def _ellipse(share: float, c: tuple[float, ...]) -> tuple[float, float, float, float]:
    """Modified Cam clay, `share` of the way from the trial to the critical state: the yield function, p, pc, q."""
    p_trial, pc_old, q_trial, kappa, hardening, shear, m, log_ratio = c[:8]
    stiffness = 1 / kappa + 1 / hardening
    plastic, rest = share * log_ratio / stiffness, (1 - share) * log_ratio
    p, pc = p_trial * math.exp(-plastic / kappa), pc_old * math.exp(plastic / hardening)
    back = pc * (1 - share) * (math.expm1(rest) / rest if abs(rest) > 1e-9 else 1.0) * stiffness
    q = q_trial * back / (back + 6 * shear * share / (m * m))
    return (m * m * p * (pc - p) - q * q) / (m * p) ** 2, p, pc, q


@compiled_in_place
def _rotated(eta: float, plastic: float, c: tuple[float, ...]) -> tuple[float, float, float, float]:
    """Sekiguchi–Ohta at the stress ratio η* from the K0 line, from a guess of the plastic volume strain.

    Gives the misfit of the flow rule, that strain, p, and |s − p·η0|.
    """
    p_trial, log_ratio, squared, kappa, hardening, shear, m, projected, at_rest, alpha, log_time = c[:11]
    smooth, stiffening = math.sqrt(eta * eta + ROUNDING**2), hardening / kappa
    excess = hardening * (log_ratio + (smooth - ROUNDING) / m)
    if alpha == 0:
        plastic = excess / (1 + stiffening)
    for _ in range(40 if alpha > 0 else 0):  # x = α·ln(1 + (Δt/tc)·exp(f/α)), by Newton's method on a convex function
        z = (excess - plastic * stiffening) / alpha + log_time
        small = math.exp(-abs(z))
        step = (plastic - alpha * (max(z, 0.0) + math.log1p(small))) / (
            1 + stiffening * (1.0 if z > 0 else small) / (1 + small)
        )
        plastic -= step
        if abs(step) * stiffening < 1e-4 * alpha:
            break
    p = p_trial * math.exp(-plastic / kappa)
    distance = math.sqrt(max(squared - 2 * p * projected + p * p * at_rest, 1e-30))
    slope, flow = eta / smooth, distance - p * eta
    dilation = m - slope * (eta + (projected - p * at_rest) / distance)
    work = -flow * dilation if flow < 0 and dilation < 0 else flow * dilation
    return (3 * shear * slope * plastic - work) / p_trial, plastic, p, distance


@compiled_in_place
def _secant(x: float, value: float, before: float, at_before: float, low: float, high: float, count: int) -> float:
    """The next try for a root between `low`, where the function is negative, and `high`."""
    ahead = x - value * (x - before) / (value - at_before)
    return ahead if low < ahead < high and (count < 8 or count % 2) else min((low + high) / 2, 2 * low + 0.5)


@compiled_in_place
def _return_to_ellipse(c: tuple[float, ...], outside: float) -> tuple[float, float, float]:
    share, before, at_before, low, high = -outside / (1 - outside), 0.0, outside, 0.0, 1.0
    for count in range(100):
        value, p, pc, q = _ellipse(share, c)
        low, high = (share, high) if value < 0 else (low, share)
        if abs(value) < 1e-11 or high - low < 1e-14:
            break
        share, before, at_before = _secant(share, value, before, at_before, low, high, count), share, value
    return p, pc, q


@compiled_in_place
def _return_to_rotated(c: tuple[float, ...], eta: float) -> tuple[float, float, float]:
    """From a guess of η*: the plastic volume strain, p, and the factor on s − p·η0."""
    plastic, before, at_before, low, high = 0.0, 0.0, 0.0, 0.0, 1e6
    for count in range(100):
        value, plastic, p, distance = _rotated(eta, plastic, c)
        low, high = (eta, high) if value < 0 else (low, eta)
        if abs(value) < 1e-9 or high - low < 1e-14:
            break
        ahead = (
            _secant(eta, value, before, at_before, low, high, count)
            if count
            else eta * (1 - math.copysign(0.01, value))
        )
        eta, before, at_before = ahead, eta, value
    return plastic, p, p * eta / distance


@compiled_in_place
def _clay(
    m: Array, old: Array, new: Array, ex: float, ez: float, gamma: float, shear: float, days: float, large: bool
) -> None:
    volume, mean = ex + ez, (old[XX] + old[ZZ] + old[YY]) / 3
    v, critical = old[VOLUME] if large else 1 + m[VOIDS], m[CRITICAL]
    kappa, hardening = m[KAPPA] / v, (m[LAMBDA] - m[KAPPA]) / v
    p, pc = (mean + old[SHIFT]) * math.exp(min(max(volume / kappa, -30.0), 30.0)), old[HARDENING]
    sx, sz = old[XX] - mean + 2 * shear * (ex - volume / 3), old[ZZ] - mean + 2 * shear * (ez - volume / 3)
    txz = old[XZ] + shear * gamma
    squared = 3 * (sx * sx + sz * sz + sx * sz + txz * txz)
    if m[LAW] == 2:
        q = math.sqrt(squared)
        c = (p, pc, q, kappa, hardening, shear, critical, math.log(2 * p / pc), 0.0, 0.0, 0.0)
        outside = (critical**2 * p * (pc - p) - squared) / (critical * p) ** 2
        if outside < 0:
            p, pc, returned = _return_to_ellipse(c, outside)
            scale = returned / q if q > 0 else 0.0
            sx, sz, txz = sx * scale, sz * scale, txz * scale
    else:
        unit = (1 - m[K0]) / (1 + 2 * m[K0])  # η0 is (−1, 2, −1) times this
        alpha = m[CREEP] / v if m[LAW] == 4 else 0.0
        projected, at_rest = 4.5 * unit * sz, 9 * unit * unit
        c = (
            p,
            math.log(p / pc),
            squared,
            kappa,
            hardening,
            shear,
            critical,
            projected,
            at_rest,
            alpha,
            math.log(max(days, 1e-12) / m[CREEP_TIME]),
        )
        eta = math.sqrt(max(squared - 2 * p * projected + p * p * at_rest, 0.0)) / p
        if alpha > 0 or c[1] + (math.sqrt(eta * eta + ROUNDING**2) - ROUNDING) / critical > 0:
            before = mean + old[SHIFT]
            ax, az = (old[XX] - mean) / before + unit, (old[ZZ] - mean) / before - 2 * unit
            guess = math.sqrt(3 * (ax * ax + az * az + ax * az + (old[XZ] / before) ** 2)) + 1e-3
            plastic, p, scale = _return_to_rotated(c, guess)
            pc *= math.exp(plastic / hardening)
            sx, sz, txz = (sx + p * unit) * scale - p * unit, (sz - 2 * p * unit) * scale + 2 * p * unit, txz * scale
    mean = p - old[SHIFT]
    new[XX], new[ZZ], new[YY], new[XZ], new[HARDENING] = mean + sx, mean + sz, mean - sx - sz, txz, pc


@compiled_in_place
def update(
    m: Array, old: Array, new: Array, ex: float, ez: float, gamma: float, days: float, large: bool, plate: float
) -> tuple[float, float, float]:
    """Fills `new`, and returns the in-plane effective stresses. `plate` is a modulus in the x direction alone."""
    for i in range(STATE):
        new[i] = old[i]
    shear = moduli(m, old, large)[1]
    if m[LAW] >= 2:
        _clay(m, old, new, ex, ez, gamma, shear, days, large)
    elif m[RECOVERY] > 0:
        _liquefied(m, old, new, ex, ez, gamma, shear)
    else:
        _frictional(m, old, new, ex, ez, gamma, shear)
    new[VOLUME] = old[VOLUME] - (ex + ez) * (old[VOLUME] if large else 1 + m[VOIDS])
    slack, steady = SLACK * (m[LAW] == 1), old[STEADYING]
    if m[LAW] >= 2:
        slack = FIBRES * max(1 - ((old[XX] + old[ZZ] + old[YY]) / 3 + old[SHIFT]) / 0.9, 0.0) ** 2
    new[OVERLAY] += (slack + plate) * ex
    new[OVERLAY + 1] += slack * ez
    new[OVERLAY + 2] += slack * gamma / 2
    return (
        new[XX] + new[OVERLAY] + steady * (ex - old[EXPECTED]),
        new[ZZ] + new[OVERLAY + 1] + steady * (ez - old[EXPECTED + 1]),
        new[XZ] + new[OVERLAY + 2] + steady * (gamma - old[EXPECTED + 2]) / 2,
    )


@compiled_in_place
def tangent(
    m: Array,
    old: Array,
    scratch: Array,
    ex: float,
    ez: float,
    gamma: float,
    days: float,
    large: bool,
    plate: float,
    d: Array,
) -> None:
    """The symmetric part of the differenced tangent, with just enough of the elastic one to be positive definite."""
    step = 1e-7
    base = update(m, old, scratch, ex, ez, gamma, days, large, plate)
    for j in range(3):
        moved = update(
            m, old, scratch, ex + step * (j == 0), ez + step * (j == 1), gamma + step * (j == 2), days, large, plate
        )
        for i in range(3):
            d[i, j] = (moved[i] - base[i]) / step
    for i in range(3):
        for j in range(i):
            d[i, j] = d[j, i] = (d[i, j] + d[j, i]) / 2
    bulk, shear = moduli(m, old, large)
    share = 1e-3 if days > 0 else 1e-8  # a static analysis needs the true stiffness of cracked soil
    for _ in range(12):
        for i in range(2):
            d[i, i] += share * (bulk + 4 * shear / 3)
            d[i, 1 - i] += share * (bulk - 2 * shear / 3)
        d[2, 2] += share * shear
        minor = d[0, 0] * d[1, 1] - d[0, 1] ** 2
        rest = 2 * d[0, 1] * d[1, 2] * d[0, 2] - d[0, 0] * d[1, 2] ** 2 - d[1, 1] * d[0, 2] ** 2
        if d[0, 0] > 0 and minor > 0 and minor * d[2, 2] + rest > 0:
            return
        share *= 2
