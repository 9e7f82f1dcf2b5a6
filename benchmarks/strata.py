"""Steady seepage with its slip search, on strata whose two boundaries have 2,000 corners each, against 200.

    python benchmarks/strata.py

The boundaries wave by 0.6 m and scatter by 20 mm. Each is the best of three in CPU time, after one that warms it.
"""

import time

import numpy as np
import shapely

from chisui_checks.common.slips.inputs import Slip
from chisui_checks.levee.inputs import Seepage
from chisui_checks.levee.seepage import check_seepage
from chisui_checks.levee.site import Levee
from chisui_checks.result import Place
from chisui_checks.soils import Soil, Water
from chisui_geometry.section import Region, Section

SOILS = {
    "B": Soil(kind="sand", unit_weight=18, friction_angle=30, cohesion=5, permeability=0.1),
    "Ac": Soil(kind="clay", unit_weight=16, friction_angle=0, cohesion=30, permeability=0.001),
    "As": Soil(kind="sand", unit_weight=19, friction_angle=33, permeability=5),
}


def seconds(corners: int, seed: int) -> float:
    x, random = np.linspace(-60, 60, corners), np.random.default_rng(seed)
    upper, lower = (
        np.column_stack([x, z + 0.6 * np.sin(x / 7 + z) + random.uniform(-0.02, 0.02, corners)]).tolist()
        for z in (-3, -8)
    )
    rings = (
        ("B", [(-14, 0), (14, 0), (2.5, 5), (-2.5, 5)]),
        ("Ac", [(-60, 0), *upper, (60, 0)]),
        ("As", upper + lower[::-1]),
        ("Ac", [(-60, -15), *lower, (60, -15)]),
    )
    start, regions = time.process_time(), tuple(Region("soils", shapely.Polygon(ring), name) for name, ring in rings)
    levee = Levee(Section(regions, ()), SOILS, Water(river=4, land=0, ground=0))
    results = check_seepage(levee, [], Seepage(), Slip(), Place())[0]
    taken = time.process_time() - start
    print(f"{corners} corners: {taken:.2f} s", *(f"{result.id} {result.value:.4f}" for result in results))
    return taken


if __name__ == "__main__":
    seconds(20, 0)
    few, many = (min(seconds(corners, seed) for seed in range(3)) for corners in (200, 2000))
    print(f"ratio: {many / few:.2f}")
