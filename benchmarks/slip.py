"""A whole search for the critical circle, against pyslope: Bishop's method at 50 slices, on a slope of two soils.

    pip install -e .[benchmarks]
    python benchmarks/slip.py

Each is the best of five searches, in CPU time, after one that compiles or warms it.
"""

import math
import time
from collections.abc import Callable

import pyslope
import shapely

from chisui_checks.mechanics.slip import Mass, Slope

HEIGHT, RUN = 10, 20
SOILS = ((20, 19.6, 3, 6), (19, 24, 8, 30))
"""Unit weight, friction, cohesion, and the depth of its bottom below the crest."""


def theirs() -> tuple[float, int]:
    slope = pyslope.Slope(height=HEIGHT, angle=None, length=RUN)
    slope.set_materials(*(pyslope.Material(*soil) for soil in SOILS))
    slope.update_analysis_options(slices=50, iterations=2500, tolerance=1e-4)
    slope.analyse_slope()
    return slope.get_min_FOS(), len(slope._search)


def ours() -> tuple[float, int]:
    ground = shapely.Polygon([(-40, 0), (0, 0), (RUN, -HEIGHT), (60, -HEIGHT), (60, -30), (-40, -30)])
    tops = (0, *(soil[3] for soil in SOILS))
    masses = [
        Mass(
            ground.intersection(shapely.box(-40, -bottom, 60, -top)), weight, cohesion, math.tan(math.radians(friction))
        )
        for top, (weight, friction, cohesion, bottom) in zip(tops, SOILS, strict=False)
    ]
    circle = Slope(masses, bishop=True).critical()
    assert circle is not None
    return circle.factor, circle.tried


def timed(search: Callable[[], tuple[float, int]]) -> float:
    seconds = []
    for _ in range(6):
        start = time.process_time()
        factor, count = search()
        seconds.append(time.process_time() - start)
    print(f"{search.__name__}: least factor {factor:.4f}, {count} circles in {min(seconds[1:]):.3f} s")
    return min(seconds[1:])


if __name__ == "__main__":
    print(f"ratio: {timed(theirs) / timed(ours):.1f}")
