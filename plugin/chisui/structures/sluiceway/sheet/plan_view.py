"""Recognise the barrel in a plan, and how far each cutoff reaches beside it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from shapely import LineString

from chisui.structures.sluiceway.sheet.side_view import Drawn
from chisui_geometry.message import msg
from chisui_geometry.sheet.lines import clusters, covered, runs, united
from chisui_geometry.sheet.sight import Sight
from chisui_geometry.sheet.uprights import SHEET_PILE, Upright, find_uprights

_USUAL_REACH = 4.0
"""Of a cutoff beside the barrel, m."""


def find_plan(
    sight: Sight, barrel: Drawn, piles: Sequence[tuple[Upright, int]]
) -> tuple[LineString, list[LineString]] | None:
    """The barrel's outline, and a line for each of the piles, which come with their pens. None unless all are found."""
    if (box := _barrel_in(sight, barrel)) is None:
        return None
    start, low, end, high = box
    members, lines, unsure = _members(sight), [], []
    for pile, pen in piles:
        x = start + pile.x - barrel.ends[0]
        reach = [_reach(sight, members, x, pile, pen, side, outward) for side, outward in ((low, -1), (high, 1))]
        if reach[0] is None or reach[1] is None:
            return None
        lines.append(LineString([(x, reach[0][0]), (x, reach[1][0])]))
        if not (reach[0][1] or reach[1][1]):
            unsure.append(lines[-1])
    named = [line.length for line in lines if line not in unsure]
    for line in unsure:
        # With nothing to name it, a line is believed if it is no longer than those that are named, or than is usual.
        if line.length > max(named, default=high - low + 2 * _USUAL_REACH) + 0.05:
            text = msg(
                "A line of the plan was taken as {length:.1f} m of cutoff, though nothing names it as one.",
                length=line.length,
            )
            sight.doubt("cutoff", text, line.coords[0])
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


def _members(sight: Sight) -> list[Upright]:
    """Each pen apart, since a line of the levee or of a revetment may carry on from a pile."""
    found = []
    for pen in sorted(set(sight.lines.pen[sight.lines.plumb | (sight.lines.length < 1.5)].tolist())):
        own = np.flatnonzero(sight.lines.pen == pen)
        alone = sight.only(sight.lines.pen == pen)
        for each in (*find_uprights(alone, 0.25, 0.0), *find_uprights(alone, 0.25)):
            found.append(replace(each, segments=own[each.segments]))
    return found


def _reach(
    sight: Sight, members: list[Upright], x: float, pile: Upright, pen: int, side: float, outward: int
) -> tuple[float, bool] | None:
    """The far end of the sheet piles, and whether more than its place says that the line is theirs."""

    def ends(each: Upright) -> list[float]:
        """How far from the barrel, the nearer first."""
        return sorted((y - side) * outward for y in (each.top, each.tip))

    own = [each for each in members if abs(each.x - x) < 0.2 and ends(each)[1] > 0.2 and ends(each)[0] < 1.6]
    dimensions = [each for each in sight.ink.dimensions if each.axis == 1 and abs(each.at[0] - x) < 3]
    stops = np.array([(stop - side) * outward for each in dimensions for stop in each.stops] or [np.inf])
    for fits in (
        lambda each: each.zigzag,
        lambda each: each.width < pile.width + 0.03,
        lambda each: abs(each.x - x) < 0.03,
        lambda each: sight.lines.pen[each.segments[0]] == pen,
        lambda each: each.is_called(SHEET_PILE),
        lambda each: np.abs(stops - ends(each)[1]).min() < 0.02,
    ):
        own = [each for each in own if fits(each)] or own
    if not own:
        return None
    member = min(own, key=lambda each: ends(each)[1])
    reach = ends(member)[1]
    if not member.zigzag and np.abs(stops - reach).min() > 0.02:
        # In one pen, the pile is the nearest whole piece of the line. Dashes are shorter than that.
        pieces = sight.lines[member.segments]
        pieces = pieces[pieces.plumb & (pieces.length > 0.8)]
        far = ((pieces.xy[..., 1] - side) * outward).max(axis=1)
        reach = float(far[far > 0.2].min(initial=reach))
    is_sure = member.zigzag or member.is_called(SHEET_PILE) or np.abs(stops - reach).min() < 0.02
    return side + outward * reach, bool(is_sure or sight.layer_says(member.segments[:1], f"{SHEET_PILE}|pile"))
