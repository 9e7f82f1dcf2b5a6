"""Taylor–Hood triangles (quadratic displacement, linear pore pressure) with three stress points, compiled.

An element's unknowns are x and z of its six nodes, then the excess pore pressures of its corners.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chisui_checks.mechanics.fem.compiling import compiled, compiled_in_place
from chisui_checks.mechanics.fem.materials import (
    CONFINING,
    EXPECTED,
    LAW,
    LINEAR,
    STATE,
    STEADYING,
    STORAGE,
    UNCOUPLED,
    XX,
    XZ,
    ZZ,
)
from chisui_checks.mechanics.fem.stress_points import moduli, near_yield, tangent, update

Array = NDArray[np.float64]
Indices = NDArray[np.int64]
QUADRATIC = np.hstack([LINEAR * (2 * LINEAR - 1), 4 * LINEAR * np.roll(LINEAR, -1, axis=1)])
"""The shape functions of all six nodes at the stress points."""
_CORNER_SLOPES = np.array([(-1.0, -1), (1, 0), (0, 1)])
_NEXT = np.roll(np.arange(3), -1)
_SLOPES = np.concatenate(
    [
        (4 * LINEAR - 1)[:, :, None] * _CORNER_SLOPES,
        4 * (LINEAR[:, _NEXT, None] * _CORNER_SLOPES + LINEAR[:, :, None] * _CORNER_SLOPES[_NEXT]),
    ],
    axis=1,
)
GHOST = 1e-4
"""The modulus of elements that are not there, so that their nodes follow the ground, kPa."""


class Frame(NamedTuple):
    """All that stays the same during one step."""

    dofs: Indices
    material: Indices
    """Negative where there is none."""
    properties: Array
    slopes: Array
    """(element, point, node, direction): of the six displacement functions, then of the three for pressure."""
    weights: Array
    conductance: Array
    """(element, 3): horizontal and vertical k/γw, and the sink of vertical drains."""
    suction: Array
    """In the drains."""
    plate: Array
    state: Array
    large: bool


@compiled
def shape(nodes: Array, elements: Indices) -> tuple[Array, Array]:
    slopes, weights = np.empty((len(elements), 3, 9, 2)), np.empty((len(elements), 3))
    for e in range(len(elements)):
        for g in range(3):
            a = b = c = d = 0.0
            for i in range(6):
                x, z = nodes[elements[e, i], 0], nodes[elements[e, i], 1]
                a, b = a + _SLOPES[g, i, 0] * x, b + _SLOPES[g, i, 0] * z
                c, d = c + _SLOPES[g, i, 1] * x, d + _SLOPES[g, i, 1] * z
            jacobian = a * d - b * c
            weights[e, g] = jacobian / 6
            for i in range(9):
                r, s = (
                    (_SLOPES[g, i, 0], _SLOPES[g, i, 1])
                    if i < 6
                    else (_CORNER_SLOPES[i - 6, 0], _CORNER_SLOPES[i - 6, 1])
                )
                slopes[e, g, i, 0], slopes[e, g, i, 1] = (d * r - b * s) / jacobian, (a * s - c * r) / jacobian
    return slopes, weights


@compiled_in_place
def _strain(f: Frame, e: int, g: int, change: Array) -> tuple[float, float, float, float]:
    """xx, zz, γ, and the anticlockwise rotation."""
    ex = ez = across = up = 0.0
    for i in range(6):
        u, w = change[f.dofs[e, 2 * i]], change[f.dofs[e, 2 * i + 1]]
        ex, ez = ex - f.slopes[e, g, i, 0] * u, ez - f.slopes[e, g, i, 1] * w
        across, up = across + f.slopes[e, g, i, 1] * u, up + f.slopes[e, g, i, 0] * w
    return ex, ez, -across - up, (up - across) / 2


@compiled
def expect(f: Frame, guess: Array, first: bool, steadying: float) -> None:
    """Tell plastic soil what the step should bring. Fill without stress cannot shear in the first of a stage."""
    ahead = np.zeros(STATE)
    for e in range(len(f.dofs)):
        m = f.properties[max(f.material[e], 0)]
        for g in range(3 if f.material[e] >= 0 and m[LAW] > 0 else 0):
            s, (ex, ez, gamma, _) = f.state[e, g], _strain(f, e, g, guess)
            s[EXPECTED], s[EXPECTED + 1], s[EXPECTED + 2], s[CONFINING] = ex, ez, gamma, max(s[XX] + s[ZZ], 0.0) / 2
            shear = moduli(m, s, f.large)[1]
            s[STEADYING] = steadying * (0.02 * shear + 5 if m[LAW] > 1 else 0.12 * shear * near_yield(m, s))
            if m[LAW] == 1:
                update(m, s, ahead, ex, ez, gamma, 0.0, f.large, 0.0)
                s[CONFINING] = 1e6 if first and s[CONFINING] == 0 else max(ahead[XX] + ahead[ZZ], 0.0) / 2


def balance(f: Frame, total: Array, change: Array, days: float, flow_days: float, new: Array) -> tuple[Array, Array]:
    """The forces of the stresses and the outflow of water, by unknown, and the water stored. Fills `new`."""
    forces, stored = np.zeros((2, len(total)))
    _add_forces(f, total, change, days, flow_days, new, forces, stored)
    return forces - stored, stored


@compiled_in_place
def _add_forces(
    f: Frame, total: Array, change: Array, days: float, flow_days: float, new: Array, forces: Array, stored: Array
) -> None:
    for e in range(len(f.dofs)):
        if f.material[e] < 0:
            continue
        m = f.properties[f.material[e]]
        for g in range(3):
            ex, ez, gamma, _ = _strain(f, e, g, change)
            sx, sz, txz = update(m, f.state[e, g], new[e, g], ex, ez, gamma, days, f.large, f.plate[e])
            w, p, rise, px, pz = f.weights[e, g], 0.0, 0.0, 0.0, 0.0
            corners = 0 if m[UNCOUPLED] else 3
            for i in range(corners):
                dof = f.dofs[e, 12 + i]
                pressure = total[dof] + change[dof]
                p, rise = p + LINEAR[g, i] * pressure, rise + LINEAR[g, i] * change[dof]
                px, pz = px + f.slopes[e, g, 6 + i, 0] * pressure, pz + f.slopes[e, g, 6 + i, 1] * pressure
            for i in range(6):
                dx, dz = f.slopes[e, g, i, 0], f.slopes[e, g, i, 1]
                forces[f.dofs[e, 2 * i]] -= w * (dx * (sx + p) + dz * txz)
                forces[f.dofs[e, 2 * i + 1]] -= w * (dz * (sz + p) + dx * txz)
            for i in range(corners):
                flow = (
                    f.conductance[e, 0] * f.slopes[e, g, 6 + i, 0] * px
                    + f.conductance[e, 1] * f.slopes[e, g, 6 + i, 1] * pz
                )
                flow += f.conductance[e, 2] * LINEAR[g, i] * (p + f.suction[e])
                forces[f.dofs[e, 12 + i]] -= w * flow_days * flow
                stored[f.dofs[e, 12 + i]] += w * LINEAR[g, i] * (m[STORAGE] * rise - ex - ez)


@compiled
def stiffness(
    f: Frame, change: Array, days: float, flow_days: float, slots: Indices, fixed: NDArray[np.bool_], data: Array
) -> None:
    """Adds the upper triangle of d(balance)/d(change) into `data`. `slots` (element, 15, 15) says where."""
    d, k, b, scratch = np.zeros((3, 3)), np.zeros((15, 15)), np.zeros((3, 12)), np.zeros(STATE)
    for e in range(len(f.dofs)):
        k[:] = 0
        active, m = f.material[e] >= 0, f.properties[max(f.material[e], 0)]
        for g in range(3):
            w, slopes = f.weights[e, g], f.slopes[e, g]
            if active:
                ex, ez, gamma, _ = _strain(f, e, g, change)
                tangent(m, f.state[e, g], scratch, ex, ez, gamma, days, f.large, f.plate[e], d)
            else:
                d[:], w = 0, abs(w)
                d[0, 0], d[1, 1], d[2, 2] = GHOST, GHOST, GHOST / 2
            for i in range(6):
                for r in range(3):
                    b[r, 2 * i] = w * (d[r, 0] * slopes[i, 0] + d[r, 2] * slopes[i, 1])
                    b[r, 2 * i + 1] = w * (d[r, 1] * slopes[i, 1] + d[r, 2] * slopes[i, 0])
            for i in range(6):
                for j in range(2 * i, 12):
                    k[2 * i, j] += slopes[i, 0] * b[0, j] + slopes[i, 1] * b[2, j]
                    k[2 * i + 1, j] += slopes[i, 1] * b[1, j] + slopes[i, 0] * b[2, j]
            for j in range(3 if active and not m[UNCOUPLED] else 0):
                for i in range(12):
                    k[i, 12 + j] -= w * slopes[i // 2, i % 2] * LINEAR[g, j]
                for i in range(j + 1):
                    flow = f.conductance[e, 0] * slopes[6 + i, 0] * slopes[6 + j, 0]
                    flow += f.conductance[e, 1] * slopes[6 + i, 1] * slopes[6 + j, 1]
                    held = (m[STORAGE] + flow_days * f.conductance[e, 2]) * LINEAR[g, i] * LINEAR[g, j]
                    k[12 + i, 12 + j] -= w * (flow_days * flow + held)
        for i in range(15):
            for j in range(i, 15):
                if not (fixed[f.dofs[e, i]] or fixed[f.dofs[e, j]]):
                    data[slots[e, i, j]] += k[i, j]


@compiled
def finish_step(f: Frame, change: Array, state: Array) -> Array:
    """The shear strain of each element over the step. Under large strain, also turns the stresses with the soil."""
    sheared = np.zeros(len(f.dofs))
    for e in range(len(f.dofs)):
        for g in range(3 if f.material[e] >= 0 else 0):
            ex, ez, gamma, turn = _strain(f, e, g, change)
            sheared[e] += math.hypot(ex - ez, gamma) / 3
            if f.large:
                s, cos, sin = state[e, g], math.cos(2 * turn), math.sin(2 * turn)
                centre, half = (s[XX] + s[ZZ]) / 2, (s[XX] - s[ZZ]) / 2
                half, s[XZ] = half * cos - s[XZ] * sin, half * sin + s[XZ] * cos
                s[XX], s[ZZ] = centre + half, centre - half
    return sheared
