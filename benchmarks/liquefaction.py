"""Examples 1 and 5 of 鋼材を用いた河川堤防の液状化対策, as nearly as its text allows, and the time of one section.

    python benchmarks/liquefaction.py

The text gives the height, the ground type and the piles, and for example 1 the liquefied thickness. The rest is
assumed.
"""

import math
import time

import shapely

from chisui_checks.common.sheet_piles.inputs import SheetPiles, Ties
from chisui_checks.levee.seismic.check import check_seismic
from chisui_checks.levee.seismic.inputs import Seismic
from chisui_checks.levee.site import Levee
from chisui_checks.mechanics.fem.solver import solve
from chisui_checks.result import Place
from chisui_checks.soils import Soil, Water
from chisui_geometry.section import Line, Region, Section

HEIGHT = 5.0
SOILS = {
    "B": Soil(kind="sand", unit_weight=18, n_value=5, fines=30, friction_angle=30, cohesion=5),
    "As": Soil(kind="sand", unit_weight=18, n_value=8, fines=10, friction_angle=30),
    "Ds": Soil(kind="sand", unit_weight=19, n_value=30, alluvial=False, friction_angle=36),
}


def settlement_ratio(
    loose: float, piles: list[tuple[float, float, float]], section: SheetPiles, tie: float | None
) -> float:
    regions = (
        Region("soils", shapely.Polygon([(-12.5, 0), (12.5, 0), (2.5, HEIGHT), (-2.5, HEIGHT)]), "B"),
        Region("soils", shapely.box(-50, -loose, 50, 0), "As"),
        Region("soils", shapely.box(-50, -20, 50, -loose), "Ds"),
    )
    lines = [Line("piles", shapely.LineString([(x, top), (x, tip)])) for x, top, tip in piles]
    lines += [Line("ties", shapely.LineString([(x, tie) for x, _, _ in piles]))] if tie else []
    levee = Levee(Section(regions, tuple(lines)), SOILS, Water(ground=-1))
    inputs = Seismic(region="A2", ground_type=2, water_level=2.5, propose_piles=False)
    ties = Ties(diameter=0.05, spacing=2)
    quake = check_seismic(levee, inputs, section, ties, [], lambda problems: list(map(solve, problems)), Place())
    settled = [r.value or 0 for r in quake.results if r.id == "seismic.settlement"]
    return max(settled) / HEIGHT if len(settled) == 2 else math.nan


def main() -> None:
    toes, core = [(x, 0.0, -7.5) for x in (-12.5, 12.5)], [(x, HEIGHT, -16.0) for x in (-2.5, 2.5)]
    settlement_ratio(5, [], SheetPiles(), None)  # compiles
    for name, published, arguments in (
        ("1, no piles", 0.61, (5, [], SheetPiles(), None)),
        ("1, SP-10H × 7.5 m", 0.49, (5, toes, SheetPiles(section="10H", grade="SYW295"), None)),
        ("5, no piles", 0.67, (10, [], SheetPiles(), None)),
        ("5, SP-VL × 21 m, tied", 0.01, (10, core, SheetPiles(section="VL", grade="SYW390"), 4.5)),
    ):
        start = time.process_time()
        ratio = settlement_ratio(*arguments)
        seconds = time.process_time() - start
        print(f"example {name}: {ratio:.2f}, published {published:.2f} ({seconds:.1f} s)")


if __name__ == "__main__":
    main()
