"""A plane frame of straight members with rigid joints, under loads that are in balance."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from chisui_checks.mechanics.beam import BENDING

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Member:
    start: int
    end: int
    thickness: float
    load: tuple[float, float] = (0.0, 0.0)
    """Pressure towards its left, at its two ends."""


@dataclass(frozen=True)
class Forces:
    along: Array
    moment: Array
    """Positive with tension on its left."""
    shear: Array
    compression: float


def solve_frame(nodes: Array, members: Sequence[Member], downward: Array) -> list[Forces]:
    """For a unit width, with no axial strain to speak of. `downward` is the load on each node."""
    matrix, loads, parts = np.zeros((3 * len(nodes),) * 2), np.zeros(3 * len(nodes)), []
    loads[1::3] = -downward
    for member in members:
        run = nodes[member.end] - nodes[member.start]
        length, (q0, q1), own, held = float(np.hypot(*run)), member.load, np.zeros((6, 6)), np.zeros(6)
        sizes, bent = np.array([1, length, 1, length]), [1, 2, 4, 5]
        own[np.ix_(bent, bent)] = BENDING * np.outer(sizes, sizes) * member.thickness**3 / 12 / length**3
        own[::3, ::3] = 1e4 * member.thickness / length * np.array([[1, -1], [-1, 1]])
        held[bent] = (
            sizes * length * np.array([21 * q0 + 9 * q1, 3 * q0 + 2 * q1, 9 * q0 + 21 * q1, -2 * q0 - 3 * q1]) / 60
        )
        c, s = run / length
        turn, dofs = (
            np.kron(np.eye(2), [[c, s, 0], [-s, c, 0], [0, 0, 1]]),
            (3 * np.array([[member.start], [member.end]]) + np.arange(3)).ravel(),
        )
        matrix[np.ix_(dofs, dofs)] += turn.T @ own @ turn
        loads[dofs] += turn.T @ held
        parts.append((own @ turn, dofs, held, length, q0, q1))
    moved, found = np.append(np.zeros(3), np.linalg.solve(matrix[3:, 3:], loads[3:])), []
    for stiffness, dofs, held, length, q0, q1 in parts:
        (push, shear, moment), x = (stiffness @ moved[dofs] - held)[:3], np.linspace(0, length, 41)
        rise = (q1 - q0) / length
        found.append(
            Forces(
                x, moment - shear * x - q0 * x**2 / 2 - rise * x**3 / 6, shear + q0 * x + rise * x**2 / 2, float(push)
            )
        )
    return found
