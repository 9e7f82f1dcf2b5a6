"""The stretches of a reach, drawn back on the sheet, on a plan and on the model."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import groupby, pairwise
from typing import TYPE_CHECKING

import numpy as np
import shapely

from chisui.job.doubts import still_open
from chisui.text import wording
from chisui.text.language import Say
from chisui.version import __version__
from chisui.workflows.reach.documents import stretches_grid
from chisui.workflows.reach.from_sheet import SheetOrigin
from chisui.workflows.reach.plot import KINDS, LAYER, Plot
from chisui.workflows.reach.river import River
from chisui.workflows.reach.survey import Row, Stretch, Survey
from chisui_geometry.alignment import Alignment, through
from chisui_geometry.dxf.write import annotate_drawing, new_drawing
from chisui_geometry.frames import ModelFrame
from chisui_geometry.marks import Element, Ink, Measure, Phrase, Property
from chisui_geometry.message import msg
from chisui_geometry.sketch import PITCH, Sketch, draw_table, text_width

if TYPE_CHECKING:
    from chisui_geometry.ifc.across import Cutter

Line = Callable[[float, float], np.ndarray]
"""The points of the centre line between two stations."""
_LAYERS = {"ng": "STRETCH", "not-checked": "STRETCH", "countermeasure": "COUNTERMEASURE"}
_MOST_DOUBTS = 20
"""On the drawing. The report has all."""
_PLOT_WIDTH = 150.0
_BANNER = (1.0, 3.0)
"""In a model, a stretch is an upright band between these heights above the crest, m."""
PROPERTIES: dict[str, Measure] = {
    "Kind": "text",
    "StartStation": "length",
    "EndStation": "length",
    "From": "text",
    "To": "text",
    "Remarks": "text",
}


def annotated_drawing(river: River, survey: Survey, say: Say) -> bytes:
    """The user's sheet with marks, or for a model a plan in its coordinates, in millimetres."""
    sketch = Sketch()
    if not isinstance(origin := river.origin, SheetOrigin):
        alignment, rows = origin.alignment, survey.placed

        def line(*ends: float) -> np.ndarray:
            return np.asarray(1000 * alignment.points(*np.clip(ends, alignment.start, alignment.end)))

        sketch.line(LAYER, line(rows[0].station or 0.0, rows[-1].station or 0.0))
        height = max(np.ptp(sketch.bounds().reshape(2, 2), axis=0).max() / 200, 500.0)
        _cuts(sketch, survey, origin, height)
        _stretches(sketch, survey, line, height, say)
        return new_drawing(_with_summary(sketch, sketch.bounds(), survey, height, say))
    height = float(np.median([box[2] - box[0] for box in origin.boxes.values()])) / 90
    for row in (row for row in survey.rows if row.name in origin.boxes):
        _section(sketch, survey, row, origin.boxes[row.name], height, say)
    if origin.plan is not None:
        _stretches(sketch, survey, origin.plan.points, float(np.median([t.height for t in origin.plan.labels])), say)
    return annotate_drawing(origin.drawing, _with_summary(sketch, origin.sheet.bounds(), survey, height, say))


def _section(sketch: Sketch, survey: Survey, row: Row, box: np.ndarray, height: float, say: Say) -> None:
    """What was understood, and inside the lower edge of its soils the station that it was read as and the verdict."""
    for layer, points, ink, dashed in survey.answer(row).strokes:
        sketch.line(layer, row.frame.to_sheet(points), Ink(ink), dashed)
    for x, top, tip in row.remedy["piles"] if row.remedy else ():
        sketch.line("COUNTERMEASURE", row.frame.to_sheet([(x, top), (x, tip)]), Ink.BLUE, dashed=True)
    result, text = row.governing, f"{say(msg('bad input'))} {say(wording.VERDICTS[row.verdict])}"
    if result and not row.error:
        text = wording.sentence(result.check.title, result, say)
    for doubt in still_open(row.doubts):
        text += "  " + say(msg("Doubt: {code}", code=doubt["code"]))
        if "at" in doubt:
            sketch.circle("DOUBT", row.frame.to_sheet(doubt["at"]), height, Ink.OPEN)
    label = "  ".join(filter(None, (row.name, row.boring, text)))
    size = min(height, 0.8 * (box[2] - box[0]) / text_width(label))
    sketch.write("SUMMARY", Phrase(label, wording.INKS[row.verdict]), box[2] - size, box[1] + 0.6 * size, 1, size)


def _cuts(sketch: Sketch, survey: Survey, cutter: "Cutter", height: float) -> None:
    """Each cut in the colour of its verdict, named at its river end where there is room."""
    last = np.array([np.inf, np.inf])
    for row in (
        r for r in survey.placed if cutter.alignment.start - 0.05 < (r.station or 0.0) < cutter.alignment.end + 0.05
    ):
        frame = cutter.frame(row.station or 0.0)
        ends = 1000 * frame.to_model([(x, 0, 0) for x in cutter.window])[:, :2]
        sketch.line("SECTION", ends, wording.INKS[row.verdict])
        if np.hypot(*(ends[0] - last)) > (text_width(row.name) + 2) * height:
            last, (x, y) = ends[0], ends[0] - np.array(frame.heading) * height * (1.5, 1.5)
            sketch.write(LAYER, Phrase(row.name), x, y - height / 2, round(1 + frame.heading[0]) / 2, height)


def _stretches(sketch: Sketch, survey: Survey, line: Line, height: float, say: Say) -> None:
    """Bands round the centre line, each numbered as in the table."""
    for number, stretch in enumerate(survey.stretches(), 1):
        points, (label, ink) = line(stretch.start, stretch.end), KINDS[stretch.kind]
        centre = shapely.LineString(points) if np.ptp(points, axis=0).any() else shapely.Point(points[0])
        half = height * (0.8 if stretch.kind == "countermeasure" else 1.6)
        band = centre.buffer(half, cap_style="flat" if centre.length else "square")
        for part in shapely.get_parts(band):
            sketch.line(_LAYERS[stretch.kind], part.exterior.coords, ink)
        x, y = (centre.interpolate(0.5, normalized=True) if centre.length else centre).coords[0]
        drop = (3.5 + PITCH * list(KINDS).index(stretch.kind)) * height
        sketch.line(_LAYERS[stretch.kind], [(x, y), (x + drop / 2, y - drop)], ink)
        sketch.write(
            _LAYERS[stretch.kind], Phrase(f"{number} {say(label)}", ink), x + drop / 2, y - drop - height, 0, height
        )


def _with_summary(sketch: Sketch, drawn: np.ndarray, survey: Survey, height: float, say: Say) -> Sketch:
    """The table of stretches and the plot, under everything else."""
    grid, panel = stretches_grid(survey, say), Sketch()
    numbered = replace(grid, header=["", *grid.header], rows=[(str(n), *row) for n, row in enumerate(grid.rows, 1)])
    notes = [Phrase(survey.scope(say)), Phrase(survey.counts(say))]
    notes += [Phrase(text, Ink.OPEN) for text in survey.doubt_lines(say)[:_MOST_DOUBTS]]
    if survey.assumptions:
        notes.append(Phrase(say(wording.PROVISIONAL)))
    title = Phrase(survey.headline(say), wording.INKS[survey.verdict])
    panel.add(draw_table(replace(numbered.table("SUMMARY"), title=title, notes=tuple(notes))))
    plot = Plot(survey, _PLOT_WIDTH, say).whole(survey.checks)
    panel.add(plot, (-plot.bounds()[0], panel.bounds()[1] - 3))
    sketch.add(panel, (drawn[0], min(drawn[1], sketch.bounds()[1]) - 8 * height), height)
    return sketch


def annotated_model(river: River, survey: Survey, say: Say) -> bytes:
    """The user's model with a band over each stretch. From a sheet, the bands alone, along the x axis."""
    from chisui_geometry.ifc.write import annotate_model, build_model

    if isinstance(origin := river.origin, SheetOrigin):
        first, last = (survey.placed[end].station or 0.0 for end in (0, -1))
        line = through("", [(first, 0), (max(last, first + 1), 0)], first)
        return build_model(river.file.source.stem, list(_elements(survey, line, 0.0, say)))
    with origin.file.in_use():
        return annotate_model(origin.file, ModelFrame(), list(_elements(survey, origin.alignment, origin.zero, say)))


def _elements(survey: Survey, alignment: Alignment, zero: float, say: Say) -> Iterator[Element]:
    """The whole reach first, so that a model that passes says so too."""
    rows = survey.placed
    whole = Stretch(
        "reach", rows[0].station or 0.0, rows[-1].station or 0.0, (rows[0].name, rows[-1].name), survey.rows
    )
    stations, tops = np.array([(row.station, row.top + zero) for row in rows if row.frame] or [(0.0, zero)]).T
    for stretch in (whole, *survey.stretches()):
        end = min(max(stretch.end, stretch.start + 0.5, alignment.start + 0.5), alignment.end)
        start = max(min(stretch.start, end - 0.5), alignment.start)
        along = np.linspace(start, end, int((end - start) / 10) + 2)
        plan, crest = [alignment.at(station)[0] for station in along], np.interp(along, stations, tops)
        low, high = (0.5, 0.7) if stretch is whole else (3.2, 4.2) if stretch.kind == "countermeasure" else _BANNER
        faces = [*_band(plan, crest + low, crest + high), *_piles(stretch, alignment)]
        verdict = survey.verdict.value if stretch is whole else "not-checked" if stretch.kind == "not-checked" else "ng"
        remarks = survey.counts(say) if stretch is whole else stretch.text(say)
        values: tuple[str | float, ...] = (stretch.kind, stretch.start, stretch.end, *stretch.names, remarks)
        codes = sorted({doubt["code"] for row in stretch.rows for doubt in still_open(row.doubts)})
        provisional = Property("Provisional", "flag", stretch.provisional)
        sets = {
            "Chisui_Check": (
                Property("Verdict", "text", verdict),
                Property("StructureVerdict", "text", survey.verdict.value),
                provisional,
                Property("Version", "text", __version__),
                Property("Outside", "text", survey.scope(say)),
                *([Property("Doubts", "text", ", ".join(codes))] if codes else []),
            ),
            "Chisui_Reach": (*map(Property, PROPERTIES, PROPERTIES.values(), values), provisional),
        }
        name = f"{survey.title if stretch is whole else say(KINDS[stretch.kind][0])} {'～'.join(stretch.names)}"
        yield Element(name, stretch.kind, properties=sets, annotation=True, faces=tuple(faces))


def _band(
    plan: list[np.ndarray], low: np.ndarray, high: np.ndarray
) -> Iterator[tuple[tuple[float, float, float], ...]]:
    for i, j in pairwise(range(len(plan))):
        yield tuple((plan[k][0], plan[k][1], z[k]) for k, z in ((i, low), (j, low), (j, high), (i, high)))


def _piles(stretch: Stretch, alignment: Alignment) -> Iterator[tuple[tuple[float, float, float], ...]]:
    """The proposed rows where they would stand. They leave out the sections for which none was found."""
    for sized, run in groupby(stretch.rows, lambda row: bool(row.remedy) and isinstance(row.frame, ModelFrame)):
        if stretch.kind != "countermeasure" or not sized:
            continue
        rows = list(run)
        stations = [row.station or 0.0 for row in rows]
        start = stretch.start if rows[0] is stretch.rows[0] else stations[0] - 1
        end = stretch.end if rows[-1] is stretch.rows[-1] else stations[-1] + 1
        along = np.linspace(max(start, alignment.start), min(end, alignment.end), int((end - start) / 10) + 2)
        for piles in zip(*(row.remedy["piles"] for row in rows if row.remedy), strict=False):
            known = []
            for row, station, (x, top, tip) in zip(rows, stations, piles, strict=True):
                (point, (c, s)), ends = alignment.at(station), row.frame.to_model([(x, 0, tip), (x, 0, top)])
                known.append(((ends[0, :2] - point) @ (-s, c), *ends[:, 2]))
            left, low, high = (np.interp(along, stations, values) for values in np.transpose(known))
            centres = map(alignment.at, along)
            yield from _band(
                [p + y * np.array([-s, c]) for (p, (c, s)), y in zip(centres, left, strict=True)], low, high
            )
