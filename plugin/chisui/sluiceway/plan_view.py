"""Recognise the barrel in a plan, and how far each cutoff reaches beside it."""

from collections.abc import Sequence

import numpy as np
from shapely import LineString

from chisui.sluiceway.side_view import Drawn
from chisui_geometry.sheet.lines import clusters, covered, runs, united
from chisui_geometry.sheet.sight import Sight
from chisui_geometry.sheet.uprights import SHEET_PILE, Upright, find_uprights


def find_plan(
    sight: Sight, barrel: Drawn, piles: Sequence[tuple[Upright, int]]
) -> tuple[LineString, list[LineString]] | None:
    """The barrel's outline, and a line for each of the piles, which come with their pens. None unless all are found."""
    if (box := _barrel_in(sight, barrel)) is None:
        return None
    start, low, end, high = box
    members = [*find_uprights(sight, 0.25, 0.0), *find_uprights(sight, 0.25)]
    lines = []
    for pile, pen in piles:
        x = start + pile.x - barrel.ends[0]
        reach = [_reach(sight, members, x, pile, pen, side, outward) for side, outward in ((low, -1), (high, 1))]
        if reach[0] is None or reach[1] is None:
            return None
        lines.append(LineString([(x, reach[0]), (x, reach[1])]))
    return LineString([(start, low), (end, low), (end, high), (start, high), (start, low)]), lines


def _barrel_in(sight: Sight, barrel: Drawn) -> tuple[float, float, float, float] | None:
    """Two lines as far apart as the barrel is wide, with lines across them at its ends and joints."""
    lines, length = sight.lines, barrel.ends[1] - barrel.ends[0]
    usual = max(barrel.profiles, key=barrel.profiles.count).shape
    width = usual.bounds[2] - usual.bounds[0]
    level = lines[lines.level]
    rails = [(float(level.middle[own, 1].mean()), own) for own in clusters(level.middle[:, 1], 0.004)]
    rails = [(y, own) for y, own in rails if level.length[own].sum() > 0.3 * length]
    stops = np.array([span.bounds[0] for span in barrel.spans] + [barrel.ends[1]]) - barrel.ends[0]
    uprights, fits = runs(lines, 1, 0.004, 0.02), []
    for low, own in rails:
        if not any(abs(y - low - width) < 0.015 for y, _ in rails):
            continue
        sides = united(np.column_stack([level.low[own, 0], level.high[own, 0]]), 0.05)
        across = np.array([run.at for run in uprights if run.start < low + 0.3 * width and run.end > low + 0.7 * width])
        for start in across:
            met = np.abs(across[:, None] - start - stops).min(axis=0)
            if max(met[0], met[-1]) < 0.03:
                fits.append(((met < 0.04).sum() + covered(sides, start, start + length) - met[-1], start, low))
    if not fits:
        return None
    _, start, low = max(fits)
    return float(start), low, float(start + length), low + width


def _reach(
    sight: Sight, members: list[Upright], x: float, pile: Upright, pen: int, side: float, outward: int
) -> float | None:
    """The far end of the sheet piles. A wall or a line of the levee may lie in line with them."""

    def near(each: Upright) -> float:
        return (min if outward > 0 else max)(each.top, each.tip)

    def far(each: Upright) -> float:
        return (max if outward > 0 else min)(each.top, each.tip)

    own = [each for each in members if abs(each.x - x) < 0.2 and (far(each) - side) * outward > 0.2]
    own = [each for each in own if (near(each) - side) * outward < 1.6]
    stops = np.array([stop for each in sight.ink.dimensions if each.axis == 1 for stop in each.stops] or [np.inf])
    for fits in (
        lambda each: each.zigzag,
        lambda each: each.is_called(SHEET_PILE),
        lambda each: each.width < pile.width + 0.03,
        lambda each: abs(each.x - x) < 0.03,
        lambda each: sight.lines.pen[each.segments[0]] == pen,
        lambda each: np.abs(stops - far(each)).min() < 0.02,
    ):
        own = [each for each in own if fits(each)] or own
    return min(map(far, own), key=lambda end: abs(end - side)) if own else None
