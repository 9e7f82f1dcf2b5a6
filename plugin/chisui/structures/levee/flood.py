"""A levee's flood on its drawing and in its documents."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

import numpy as np
import shapely

from chisui.deliver.documents.exhibits import Chapter, Checks, Figure, Grid, Item, chart_figure, pick
from chisui.deliver.marks.drawing import judged
from chisui.structures.common.slip_pages import slip_exhibits
from chisui.structures.common.slips import slip_line
from chisui.text import wording
from chisui.text.language import Say
from chisui_checks.levee import clauses
from chisui_checks.levee.flood.check import Flooded
from chisui_checks.levee.flood.loading import HOUR
from chisui_checks.result import Result
from chisui_geometry.marks import SERIES_INKS, Callout, Chart, Ink, Mark, Phrase, Series, Stroke
from chisui_geometry.message import msg
from chisui_geometry.sketch import Sketch, ticks

_LAYER = "SEEPAGE"
_MOST_MARGIN = 3.0
_INKS = (Ink.BLUE, Ink.TEAL, Ink.PINK, Ink.PURPLE, Ink.NAVY)
"""Of the water lines: none is that of the soils or of a verdict."""


def _name(result: Result, say: Say) -> str:
    return f"{say(result.check.title)}  {wording.place(result.at, say)}".strip()


def _hour(day: float) -> str:
    return f"{day / HOUR + 0.0:.1f} h"


def _judged_days(flooded: Flooded) -> dict[float, list[Result]]:
    days: dict[float, list[Result]] = {}
    for result in flooded.results:
        if result.day is not None and result.limit is not None:
            days.setdefault(result.day, []).append(result)
    return dict(sorted(days.items()))


def _water(flooded: Flooded, day: float, ink: Ink) -> Iterator[Stroke]:
    """The water line, and the river as far as the slope."""
    assert flooded.loading is not None
    line, level, strata = flooded.lines[day], flooded.loading.river(day), flooded.levee.strata
    yield Stroke(_LAYER, tuple(shapely.LineString(line).simplify(0.01).coords), ink)
    x = np.linspace(strata.left, flooded.levee.crest[0], 1001)
    if len(under := x[strata.surface(x) < level]):
        yield Stroke(_LAYER, ((strata.left, level), (float(under[-1]), level)), ink, dashed=True)


def parts(flooded: Flooded) -> Iterator[Stroke]:
    """What was understood of the works against seepage."""
    section = flooded.levee.section
    yield from (Stroke("SECTION", ((x, top), (x, tip)), Ink.NAVY) for x, top, tip in flooded.piles)
    yield from (Stroke("SECTION", tuple(line.coords), Ink.NAVY) for line in section.lines_of("facings"))
    yield from (Stroke("SECTION", tuple(r.shape.exterior.coords), Ink.OLIVE) for r in section.regions_of("drains"))


def flood_marks(flooded: Flooded | None, say: Say) -> Iterator[Mark]:
    """The water line at each worst time, with the checks that are then at their worst."""
    if flooded is None:
        return
    yield from parts(flooded)
    (start, end, _), days = flooded.levee.crest, _judged_days(flooded)
    for number, (day, results) in enumerate(days.items()):
        yield from _water(flooded, day, ink := _INKS[number % len(_INKS)])
        is_river = all(result.at == "river" for result in results)
        share = (number + 1) / (len(days) + 1)
        x = (
            start + share * (flooded.levee.toes.river - start)
            if is_river
            else end + share * (flooded.levee.toes.land - end)
        )
        lines = (
            Phrase(say(msg("Water line at {hour}", hour=_hour(day))), ink),
            *(judged(_name(r, say), r, say) for r in results),
        )
        yield Callout(_LAYER, (x, float(np.interp(x, *flooded.lines[day].T))), lines)
    for found in flooded.slips.found if flooded.slips else ():
        yield Stroke("SLIP", slip_line(found), wording.INKS[found.result.verdict])


def _hours(flooded: Flooded) -> np.ndarray:
    assert flooded.history is not None
    return np.array([moment.day for moment in flooded.history.moments]) / HOUR


def flood_charts(flooded: Flooded, say: Say) -> list[Chart]:
    """From the start of the design rain, or of the flood if that is earlier."""
    if flooded.history is None or (loading := flooded.loading) is None:
        return []
    hours = _hours(flooded)
    shown = hours >= min([loading.days[0], *(start for start, _, _ in loading.rains[:1])]) / HOUR - 1e-6
    x = tuple(hours[shown])
    stations = tuple((t, f"{t + 0.0:g}") for t in ticks(x[0], x[-1], 8) if x[0] <= t <= x[-1])
    toe, under_crest = flooded.levee.reference, flooded.curves[clauses.FILL_WATER, None][shown]
    title = msg("Water levels (m) over the lower toe, at {level:.2f} m, against time (h)", level=toe + 0.0)
    levels = (
        Series(say(msg("River")), x, tuple(loading.river(hour * HOUR) - toe for hour in x), Ink.BLUE),
        Series(say(msg("Water under the crest")), x, tuple(under_crest - toe), Ink.TEAL),
    )
    margins = [Series(say(msg("Limit")), (x[0], x[-1]), (1.0, 1.0), Ink.NG)]
    for result in (r for r in flooded.results if r.limit and (r.check, r.at) in flooded.curves):
        values, limit = flooded.curves[result.check, result.at][shown], result.limit or 1.0
        used = values / limit if result.relation == "<=" else limit / np.maximum(values, 1e-9)
        margins.append(
            Series(_name(result, say), x, tuple(np.minimum(used, _MOST_MARGIN)), SERIES_INKS[len(margins) - 1])
        )
    return [
        Chart(_LAYER, say(title), levels, False, stations),
        Chart(_LAYER, say(msg("Share of each limit that is used, against time (h)")), tuple(margins), False, stations),
    ]


def history_grid(flooded: Flooded, say: Say) -> Grid:
    assert flooded.loading is not None
    hours, loading = _hours(flooded), flooded.loading
    header = [say(msg("Time (h)")), say(msg("River (m)")), say(msg("Rain (mm/h)"))]
    header += [f"{say(check.title)}  {wording.place(at, say)}".strip() for check, at in flooded.curves]
    loads = np.array([(t, loading.river(t * HOUR), 1e3 * HOUR * loading.rain(t * HOUR)) for t in hours])
    rows = np.column_stack([loads, *flooded.curves.values()])
    cells = [[float(value) if np.isfinite(value) else None for value in row] for row in rows]
    return Grid(say(msg("Flood")), header, cells, (2, 3, 1, 3))


def _conditions(flooded: Flooded, say: Say) -> Iterator[Item]:
    assert flooded.loading is not None and flooded.history is not None
    loading, last, network = flooded.loading, flooded.history.moments[-1], flooded.history.network
    yield say(
        msg(
            "Saturated and unsaturated seepage is followed through {steps} steps on {elements} triangles. Rain that "
            "cannot enter runs off, and water may seep out of any open ground. Each check is made at its worst time.",
            steps=len(flooded.history.moments) - 1,
            elements=len(network.triangles),
        )
    )
    if loading.rains:
        header = [say(text) for text in (msg("From (h)"), msg("To (h)"), msg("Rain (mm/h)"), msg("Total (mm)"))]
        rows = [(a / HOUR, b / HOUR, 1e3 * HOUR * rain, 1e3 * rain * (b - a)) for a, b, rain in loading.rains[::-1]]
        yield Grid(say(msg("Rain")), header, rows, (1, 1, 1, 0))
    header = [
        say(text)
        for text in (
            msg("Water that entered"),
            msg("Water that left"),
            msg("Water that was stored"),
            msg("Rain that ran off"),
        )
    ]
    row = (last.entered, last.left, last.stored, last.run_off, 100 * last.imbalance)
    yield Grid(say(msg("Balance of the water (m³ a metre)")), [*header, say(msg("Error (%)"))], [row], (3,))


def flood_chapter(
    flooded: Flooded | None, results: Sequence[Result], view: Callable[[float, Iterable[Stroke]], Sketch], say: Say
) -> Chapter:
    items: list[Item] = []
    if flooded is not None and flooded.history is not None:
        items += [*_conditions(flooded, say), *(chart_figure(chart, 20) for chart in flood_charts(flooded, say))]
        for day, worst in _judged_days(flooded).items():
            caption = f"{say(msg('Water line at {hour}', hour=_hour(day)))}: {', '.join(_name(r, say) for r in worst)}"
            strokes = [*parts(flooded), *_water(flooded, day, Ink.BLUE)]
            items.append(Figure(caption, partial(lambda kept, width: view(width, kept), strokes)))
    piping = pick(results, clauses.FLOOD_GRADIENT, clauses.FLOOD_HEAVE, clauses.DRAIN_GRADIENT)
    sections = [
        Chapter(say(msg("Seepage through time")), [*items, Checks(pick(results, clauses.FILL_WATER))]),
        Chapter(say(msg("Slip circles")), [Checks(pick(results, clauses.FLOOD_SLIP), partial(slip_exhibits, say=say))]),
        Chapter(say(msg("Piping")), [Checks(piping)]),
    ]
    return Chapter(say(msg("Rain and a flood, through time")), sections)
