"""The Cam-clay strip load beside OpenGeoSys, and at ten times the mesh.

    pip install -e .[benchmarks]
    python benchmarks/cam_clay.py

Each measurement is a fresh process on one thread, in CPU seconds with its start-up. The machine code is compiled
beforehand, as it is once after an installation. It runs on Linux, and takes about three minutes. Chisui is timed under
large strain, as jobs run. OpenGeoSys runs small strain, so the settlement is compared under that.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any


def strip(across: int, down: int, large: int = 1) -> dict[str, float]:
    """Squares cut in two have the nodes of OpenGeoSys's nine-node elements."""
    import numpy as np

    from chisui_checks.mechanics.fem import materials
    from chisui_checks.mechanics.fem.mesh import quadratic
    from chisui_checks.mechanics.fem.problem import Ending, Phase, Problem
    from chisui_checks.mechanics.fem.solver import solve

    ids = np.arange((across + 1) * (down + 1)).reshape(across + 1, down + 1)
    points = np.column_stack([ids.ravel() // (down + 1) * 100 / across, ids.ravel() % (down + 1) * 20 / down])
    squares = np.column_stack([part.ravel() for part in (ids[:-1, :-1], ids[1:, :-1], ids[1:, 1:], ids[:-1, 1:])])
    mesh = quadratic(points, np.vstack([squares[:, :3], squares[:, [0, 2, 3]]]))
    (x, z), everywhere = mesh.nodes.T, np.zeros(len(mesh.elements), np.int64)
    held = np.column_stack([(x == 0) | (x == 100) | (z == 0), z == 0])
    fixed = np.append(held, z[: mesh.corners] == 20)
    sides = mesh.boundary(everywhere == 0)[0]
    top = sides[(z[sides] == 20).all(axis=1)]

    def phase(days: float, load: float) -> Phase:
        pressures, loads = 100 + load * (np.abs(x[top[:, 2]] - 50) < 10), np.zeros(mesh.unknowns)
        np.add.at(loads, 2 * top + 1, -np.outer(pressures, [1, 1, 4]) * 100 / across / 6)
        return Phase(days, everywhere, loads, fixed, np.zeros(mesh.unknowns))

    clay = materials.Material(
        materials.Law.CAM_CLAY,
        9.81,
        compression=0.25,
        swelling=0.03,
        critical=1.2,
        void_ratio=1.5,
        k0=1,
        permeability=8.64e-5,
        storage=1e-9,
    )
    shape = (len(mesh.elements), 3)
    properties, stress = np.tile(materials.table([clay]), (*shape, 1)), np.tile([100.0, 100, 100, 0], (*shape, 1))
    state = materials.starting_state(properties, stress, np.full(shape, 110.0), np.zeros(shape))
    phases = (phase(0, 0), phase(5 * 365.25, 50), phase(45 * 365.25, 50))
    solution = solve(Problem(mesh, (clay,), state, phases, water_weight=9.81, large_strain=bool(large)))
    assert solution.ending[0] == Ending.COMPLETE
    settlement = -solution.unknowns[-1, 1 : 2 * len(x) : 2].min()
    return {"settlement": float(settlement), "unknowns": mesh.unknowns, "steps": len(solution.days) - 2}


def ogs(down: int, steps: int) -> dict[str, float]:
    from ogs_strip import settlement

    with tempfile.TemporaryDirectory() as folder:
        return {"settlement": settlement(Path(folder), down, steps)}


def measure(*arguments: Any) -> dict[str, float]:
    one = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OGS_ASM_THREADS"), "1")
    command = [sys.executable, __file__, *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=os.environ | one) as process:
        assert process.stdout is not None
        found: dict[str, float] = json.loads(process.stdout.read())
        usage = os.wait4(process.pid, 0)[2]
    found |= {"seconds": usage.ru_utime + usage.ru_stime, "MB": usage.ru_maxrss / 1024}
    print(*arguments, "  ".join(f"{name} {value:.6g}" for name, value in found.items()), flush=True)
    return found


def main() -> None:
    measure("strip", 10, 2)
    theirs, small, ours, fine = (
        measure("ogs", 20, 50),
        measure("strip", 100, 20, 0),
        measure("strip", 100, 20),
        measure("strip", 310, 65),
    )
    growth = {name: fine[name] / ours[name] for name in ("unknowns", "seconds", "MB")}
    print(f"under small strain, settlement differs by {small['settlement'] / theirs['settlement'] - 1:+.2%}")
    print("on the fine mesh:", ", ".join(f"{name} × {times:.1f}" for name, times in growth.items()))
    print(f"ratio: {theirs['seconds'] / ours['seconds']:.1f}")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(json.dumps(globals()[sys.argv[1]](*map(int, sys.argv[2:]))))
    else:
        main()
