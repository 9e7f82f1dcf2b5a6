"""Readings over their predictions, along the barrel and against time. Movements are in mm."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from chisui.deliver.documents.exhibits import Figure, chart_figure
from chisui.structures.sluiceway.figures import charts
from chisui.text import wording
from chisui.text.language import Say
from chisui_checks.mechanics.beam import Array
from chisui_checks.sluiceway.check import Study
from chisui_checks.sluiceway.parts.check import Whole
from chisui_checks.sluiceway.parts.monitoring import (
    AT_A_JOINT,
    CONTOURS,
    Readings,
    band,
    beyond,
    contour,
    gap_band,
)
from chisui_geometry.marks import SERIES_INKS, Chart, Ink, Series
from chisui_geometry.message import Message, msg
from chisui_geometry.sketch import ticks

Station = tuple[float, Array, Array]
_INKS = tuple(ink for ink in SERIES_INKS if ink is not Ink.FAINT)
"""A chart against time has no more stations than these."""


def _axis(end: float) -> tuple[tuple[float, str], ...]:
    return tuple((x, f"{x:g}") for x in ticks(0, end, 6) if x <= end)


def _edges(x: Array, limits: Array, say: Say, prefix: str = "") -> list[Series]:
    return [
        Series(prefix + say(name), tuple(x), tuple(edge * 1e3), Ink.FAINT)
        for name, edge in zip((msg("least"), msg("greatest")), limits, strict=True)
    ]


def _band(study: Study, x: float, days: Array, axis: int | None) -> Array | None:
    return gap_band(study, x, days) if axis is None else band(study, x, days, axis)


def _at_the_joints(study: Study) -> tuple[Array, Array]:
    """A step at each joint, as wide as a gauge may stand from it."""
    ends = study.site.barrel.ends
    reach, rows = min(AT_A_JOINT, np.diff(ends).min() / 2), [(0.0, 0.0, 0.0)]
    for x in ends[1:-1]:
        if (limits := gap_band(study, x, np.zeros(1))) is not None:
            rows += [(x + side * reach, *limits[:, 0] * up) for side, up in ((-1, 0), (-1, 1), (1, 1), (1, 0))]
    table = np.array([*rows, (ends[-1], 0, 0)]).T
    return table[0], table[1:]


def _final(study: Study, axis: int) -> tuple[Array, Array]:
    x = np.linspace(0, study.site.barrel.length, 89)
    curves = [(case.lateral_at, case.settlement_at)[axis](x) for case in study.cases if case.day is None]
    return x, np.array([np.min(curves, axis=0), np.max(curves, axis=0)])


def _along(study: Study, readings: Readings, say: Say) -> Iterator[Chart]:
    for title, column, axis in (
        (msg("Last readings of settlement, over the final band (mm)"), readings.settlement, 1),
        (msg("Last readings of lateral movement, over the final band (mm)"), readings.lateral, 0),
        (msg("Last readings of opening, over the final band of each joint (mm)"), readings.gap, None),
    ):
        if last := [(at, values[-1] * 1e3) for at, _, values in readings.stations(column)]:
            at, values = zip(*last, strict=True)
            series = (
                *_edges(*(_at_the_joints(study) if axis is None else _final(study, axis)), say),
                Series(say(msg("measured")), at, values, Ink.BLUE, tuple(f"{value:.0f}" for value in values)),
            )
            yield Chart("MONITORING", say(title), series, bool(axis), charts.stations(study, say))


def _histories(readings: Readings) -> Iterator[tuple[Message, int | None, list[Station]]]:
    """Each quantity that was read, from the station that has moved most."""
    for title, axis, column in (
        (msg("Settlement (mm) against days"), 1, readings.settlement),
        (msg("Lateral movement (mm) against days"), 0, readings.lateral),
        (msg("Opening of joints (mm) against days"), None, readings.gap),
    ):
        if stations := sorted(readings.stations(column), key=lambda station: -np.abs(station[2]).max()):
            yield title, axis, stations


def _history(title: str, stations: list[Station], predicted: list[Series], end: float, downward: bool) -> Chart:
    series = [
        Series(f"x={x:g}", tuple(days), tuple(values * 1e3), ink, ("",) * len(days))
        for (x, days, values), ink in zip(stations, _INKS, strict=False)
    ]
    series += predicted or [Series("0", (0, end), (0, 0), Ink.FAINT)]
    return Chart("MONITORING", title, tuple(series), downward, _axis(end))


def _in_time(study: Study, readings: Readings, say: Say) -> Iterator[Chart]:
    """The band is that of the station furthest outside its own, or else of the one that has moved most."""
    days = np.linspace(0, max(readings.day.max(), 1), 60)
    for title, axis, stations in _histories(readings):
        outside = {
            x: -1.0 if (limits := _band(study, x, read, axis)) is None else beyond(values, limits).max()
            for x, read, values in stations
        }
        ranked = sorted(stations, key=lambda station: -outside[station[0]])
        limits = _band(study, x := ranked[0][0], days, axis)
        edges = [] if limits is None else _edges(days, limits, say, f"x={x:g} ")
        yield _history(say(title), ranked, edges, days[-1], axis == 1)


def _trial_in_time(trial: Readings, say: Say) -> Iterator[Chart]:
    """The barrel's band does not hold for a trial: each station has a level line at its own prediction."""
    end = 1.05 * max(trial.day.max(), 1)
    predicted = {x: values[-1] * 1e3 for x, _, values in trial.stations(trial.predicted)}
    for title, axis, stations in _histories(trial):
        levels = [
            Series(f"x={x:g} {say(msg('predicted'))}", (0, end), (predicted[x],) * 2, ink)
            for (x, _, _), ink in zip(stations, _INKS, strict=False)
            if axis == 1 and x in predicted
        ]
        yield _history(say(title), stations, levels, end, axis == 1)


def _stability(readings: Readings, say: Say) -> Iterator[Chart]:
    if len(points := readings.stability()):
        ratios = np.linspace(0, max(1.4, points[:, 0].max()), 60)
        series = [
            Series(f"{share:.1f}*", tuple(ratios), tuple(contour(share, ratios)), ink)
            for share, ink in zip(CONTOURS, SERIES_INKS[1:], strict=False)
        ]
        series.append(
            Series(say(msg("measured")), tuple(points[:, 0]), tuple(points[:, 1]), Ink.BLUE, ("",) * len(points))
        )
        yield Chart(
            "MONITORING",
            say(msg("Matsuo and Kawamura's chart: settlement d (m) against δ/d")),
            tuple(series),
            False,
            _axis(ratios[-1]),
        )


def monitoring_charts(study: Study, say: Say) -> Iterator[Chart]:
    if not isinstance(study, Whole) or study.monitored is None:
        return
    if (barrel := study.monitored.barrel) and study.cases:
        yield from (*_along(study, barrel, say), *_in_time(study, barrel, say), *_stability(barrel, say))
    if trial := study.monitored.trial:
        for chart in (*_trial_in_time(trial, say), *_stability(trial, say)):
            yield replace(chart, title=f"{wording.case('trial', say)}: {chart.title}")


def monitoring_figures(study: Study, say: Say) -> list[Figure]:
    return [chart_figure(chart, 14) for chart in monitoring_charts(study, say)]
