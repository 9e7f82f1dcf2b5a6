"""横断図: levee cross-sections at a run of stations."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from .marks import Point
from .paper import TOP, notes, start_sheet
from .parts import Embankment, draw_embankment, name_sides, x_at
from .pen import Pen
from .view import Side, View, fitting_scale


@dataclass(frozen=True)
class Station:
    name: str
    ground: float  # level at and between the planned toes
    old_crest: float  # GH: the existing level on the centre line
    crest: float  # FH
    high_water: float


STATIONS = (
    Station("No.10", 3.00, 6.42, 8.70, 7.50),
    Station("No.11", 3.12, 6.55, 8.75, 7.55),
    Station("No.11+25.0", 2.86, 6.31, 8.78, 7.58),
    Station("No.12", 3.20, 6.68, 8.80, 7.60),
    Station("No.13", 3.34, 6.74, 8.85, 7.65),
    Station("No.14", 3.28, 6.90, 8.90, 7.70),
)


@dataclass(frozen=True)
class CrossSections:
    """x runs landward from the middle of the planned crest. Each station sets the crest level of `planned`."""

    river: Side = "left"
    stations: tuple[Station, ...] = STATIONS
    planned: Embankment = field(default_factory=Embankment)
    old_crest_width: float = 3.0
    old_slope: float = 2.0
    datum: float = 0.0
    scale: int = 200

    def outline(self, station: Station) -> list[Point]:
        toe = -self.planned.crest_width / 2 - (station.crest - station.ground) * self.planned.river_slope
        return replace(self.planned, crest=station.crest).outline((toe, station.ground))

    def existing(self, station: Station) -> list[Point]:
        """The old levee, toe to toe."""
        half = self.old_crest_width / 2
        toe = half + (station.old_crest - station.ground) * self.old_slope
        return [(-toe, station.ground), (-half, station.old_crest), (half, station.old_crest), (toe, station.ground)]


def draw_cross_sections(s: CrossSections, pen: Pen) -> None:
    rows = math.ceil(len(s.stations) / 2)
    if not 1 <= rows <= 5:
        raise ValueError("a sheet takes 1 to 10 stations")
    pitch = min(150, 450 / rows)
    xs = [x for station in s.stations for x, _ in s.outline(station)]
    reach = (min(xs) - 9, max(xs) + 7)
    height = max(station.crest for station in s.stations) + 1 - s.datum
    scale = fitting_scale(s.scale, (reach[1] - reach[0], height), (360, pitch - 55))
    start_sheet(pen, "横断図", scale)
    for i, station in enumerate(s.stations):
        column, row = divmod(i, rows)
        pen.place(_section(s, station, scale, reach), 225 + 390 * column, TOP - pitch * row, sum(reach) / 2)
    notes(pen, ["GHは現況地盤高、FHは計画堤防高を示す。"], 540, 70)


def _section(s: CrossSections, station: Station, scale: int, reach: Point) -> View:
    view = View(station.name, scale, s.river)
    outline = s.outline(station)
    draw_embankment(view, replace(s.planned, crest=station.crest), outline[0])

    def terrain(toe: float, end: float, fall: float) -> list[Point]:
        shots = enumerate(np.linspace(toe, end, 7).tolist())
        return [(x, station.ground - fall * i * (1 + 0.4 * math.sin(x + station.ground * 9))) for i, x in shots]

    river_side, land_side = terrain(outline[0][0], reach[0], 0.12), terrain(outline[-1][0], reach[1], 0.03)
    view.line("ground", [*reversed(river_side), *s.existing(station), *land_side])
    view.line("centre", [(0, s.datum), (0, station.crest + 1)])
    view.text(f"GH={station.old_crest:.2f}", (0, station.crest + 1), (0, 20))
    view.text(f"FH={station.crest:.2f}", (0, station.crest + 1), (0, 14))
    view.widths([x for x, _ in outline], station.crest + 1, 5)
    view.water("H.W.L", (outline[0][0], station.high_water), (reach[0] + 3, x_at(*outline[:2], station.high_water)))
    view.datum(s.datum, *reach)
    name_sides(view, (reach[0] + 2, reach[1] - 2), station.crest + 2)
    return view
