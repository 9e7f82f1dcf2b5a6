"""Make the machine code of the FEM and of the slip search before a check has to wait for it. numba keeps it."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import shapely


def _ground() -> None:
    from chisui_checks.mechanics.fem import materials
    from chisui_checks.mechanics.fem.mesh import quadratic
    from chisui_checks.mechanics.fem.problem import Phase, Problem
    from chisui_checks.mechanics.fem.solver import solve

    mesh = quadratic(np.array([(0.0, 0), (1, 0), (1, 1), (0, 1)]), np.array([(0, 1, 2), (0, 2, 3)]))
    fixed, none = np.append(np.repeat(mesh.nodes[:, 1] == 0, 2), [True] * mesh.corners), np.zeros(mesh.unknowns)
    state, soil = np.zeros((2, 3, materials.STATE)), materials.Material(materials.Law.ELASTIC, 18.0, 1e4)
    state[..., materials.VOLUME] = 2
    solve(Problem(mesh, (soil,), state, (Phase(0.0, np.zeros(2, np.int64), none, fixed, none),)))


def _slips() -> None:
    from chisui_checks.mechanics.slip import Mass, Slope

    Slope([Mass(shapely.Polygon([(0, 0), (0, 8), (10, 8), (16, 4), (30, 4), (30, 0)]), 18.0, 10.0, 0.5)]).critical()


def compile_all() -> None:
    _slips()
    _ground()


@contextmanager
def compiling_meanwhile() -> Iterator[None]:
    """In a process of its own, which ends with this block at the latest."""
    silent = subprocess.DEVNULL
    flags = getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0) | getattr(subprocess, "CREATE_NO_WINDOW", 0)
    command = [sys.executable, "-P", "-m", "chisui", "prepare"]
    with subprocess.Popen(command, stdin=silent, stdout=silent, stderr=silent, creationflags=flags) as process:
        try:
            yield
        finally:
            process.kill()
