"""The centre line of a plan on the sheet, with the stations that are written along it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.ops import substring

from chisui_geometry.dxf.select import select
from chisui_geometry.dxf.sheet import Label, Points, Sheet
from chisui_geometry.message import InputError, msg
from chisui_geometry.request import Pick
from chisui_geometry.stations import station_of

_PLACE = "reach.plan"
_NEAR = 12
"""A label of the plan is within this many of its heights from the line."""


@dataclass(frozen=True)
class Plan:
    line: shapely.LineString
    stations: Points
    distances: Points
    """Along the line, to each station that is written by it."""
    labels: Sequence[Label]

    def points(self, first: float, last: float) -> Points:
        """Linear between the labels, and as between the first and the last beyond them."""
        scale, asked = (self.distances[-1] - self.distances[0]) / np.ptp(self.stations), np.array([first, last])
        within = asked.clip(self.stations[0], self.stations[-1])
        along = np.interp(within, self.stations, self.distances) + (asked - within) * scale
        return shapely.get_coordinates(substring(self.line, *along.clip(0, self.line.length)))


def read_plan(sheet: Sheet, picks: Sequence[Pick], labels: Sequence[Label], pitch: float) -> Plan:
    pieces = [line.round(6) for pick in picks for _, line in select(sheet, pick, _PLACE).lines]
    line = shapely.line_merge(shapely.MultiLineString(pieces))
    if line.geom_type != "LineString":
        raise InputError(msg("The centre line is in pieces. Join them, or pick one line."), _PLACE)
    feet: dict[float, tuple[float, float]] = {}
    near = []
    for label in (label for label in labels if station_of(label.text) is not None):
        corner = min(shapely.points([*label.corners, label.at]), key=line.distance)
        if (apart := line.distance(corner)) < _NEAR * label.height:
            station, middle = station_of(label.text, pitch) or 0.0, shapely.Point(label.corners.mean(axis=0))
            feet[station] = min(feet.get(station, (np.inf, 0.0)), (apart, line.project(middle)))
            near.append(label)
    stations = np.array(sorted(feet))
    distances = np.array([feet[station][1] for station in stations])
    if len(feet) < 2 or abs(np.sign(np.diff(distances)).sum()) != len(feet) - 1:
        problem = msg(
            "{n} stations are written by the centre line. It needs two or more, in their order along it.", n=len(feet)
        )
        raise InputError(problem, _PLACE)
    return Plan(line, stations, distances, near)
