"""The stretches of a reach, drawn back on the sheet or on a plan."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import shapely

from chisui.job.doubts import still_open
from chisui.job.sources import convention_of
from chisui.text import wording
from chisui.text.language import Say
from chisui.workflows.reach.documents import stretches_grid
from chisui.workflows.reach.from_sheet import SheetOrigin
from chisui.workflows.reach.plot import KINDS, LAYER, Plot
from chisui.workflows.reach.river import River
from chisui.workflows.reach.survey import Row, Survey
from chisui_geometry.dxf.draw import warnings_of
from chisui_geometry.dxf.plotted import guessed_scale, stated_scale
from chisui_geometry.dxf.write import annotate_drawing, drawn_space, new_drawing, text_height
from chisui_geometry.marks import Ink, Phrase
from chisui_geometry.message import msg
from chisui_geometry.sketch import PITCH, Sketch, draw_table, text_width, wrap

if TYPE_CHECKING:
    from chisui_geometry.ifc.across import Cutter

Line = Callable[[float, float], np.ndarray]
"""The points of the centre line between two stations."""
_LAYERS = {"ng": "STRETCH", "not-checked": "STRETCH", "countermeasure": "COUNTERMEASURE"}
_MOST_DOUBTS = 20
"""On the drawing. The report has all."""
_PLOT_WIDTH = 150.0
_USUAL_WIDTH = 100.0
"""Of a section, where none could be read, m."""
_ABREAST = 2
"""On a sheet that states no scale, this many sections are taken to share the width of one view."""
_PLAN_SCALES, _PLAN_LENGTH = (200, 250, 500, 1000, 2500, 5000, 10_000, 25_000), 700
"""A plan that we draw takes the first of these scales at which it is no longer than this on paper, mm."""


def annotated_drawing(river: River, survey: Survey, say: Say) -> bytes:
    """The user's sheet with marks, or for a model a plan in its coordinates, in millimetres."""
    sketch, report = Sketch(), river.file.job.report
    convention = convention_of(report)
    if not isinstance(origin := river.origin, SheetOrigin):
        alignment, rows = origin.alignment, survey.placed

        def line(*ends: float) -> np.ndarray:
            return np.asarray(1000 * alignment.points(*np.clip(ends, alignment.start, alignment.end)))

        sketch.line(LAYER, line(rows[0].station or 0.0, rows[-1].station or 0.0))
        length = np.ptp(sketch.bounds().reshape(2, 2), axis=0).max()
        scale = report.scale or next((n for n in _PLAN_SCALES if length / n <= _PLAN_LENGTH), 50_000)
        height = text_height(scale)
        _cuts(sketch, survey, origin, height)
        _stretches(sketch, survey, line, height, say)
        left, bottom, _, _ = sketch.bounds()
        sketch.write(LAYER, Phrase(f"S=1:{scale:g}"), left, bottom - 3 * height, height=height)
        _with_summary(sketch, sketch.bounds(), survey, height, say)
        survey.warnings += map(say, warnings_of(sketch, convention))
        return new_drawing(sketch, convention)
    rows = [row for row in survey.rows if row.name in origin.boxes]
    height = _text_height(origin, rows, report.scale)
    for row in rows:
        _section(sketch, survey, row, origin.boxes[row.name], height, say)
    if origin.plan is not None:
        lettered = float(np.median([label.height for label in origin.plan.labels]))
        _stretches(sketch, survey, origin.plan.points, max(lettered, height), say)
    _with_summary(sketch, origin.sheet.bounds(), survey, height, say)
    survey.warnings += map(say, warnings_of(sketch, convention, origin.drawing.doc))
    return annotate_drawing(origin.drawing, sketch, convention)


def _text_height(origin: SheetOrigin, rows: list[Row], scale: float | None) -> float:
    """For the scale of the cross-sections, judged by one of the middle width."""
    boxes = sorted(origin.boxes.values(), key=lambda box: box[2] - box[0])
    view = np.reshape(boxes[len(boxes) // 2], (2, 2))
    metres = [abs(row.frame.units[0]) for row in rows if row.frame is not None]
    metre = float(np.median(metres) if metres else np.ptp(view[:, 0]) / _USUAL_WIDTH)
    scale = scale or stated_scale(origin.drawing, origin.sheet, view, metre, drawn_space(origin.sheet)[0])
    width, height = np.ptp(view, axis=0) / metre
    return text_height(scale or guessed_scale(origin.sheet, _ABREAST * width, height, metre), metre)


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
    for number, part in enumerate(wrap(label, max(0.8 * (box[2] - box[0]) / height, 12))[::-1]):
        x, y = box[2] - height, box[1] + (0.6 + PITCH * number) * height
        sketch.write("SUMMARY", Phrase(part, wording.INKS[row.verdict]), x, y, 1, height)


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


def _with_summary(sketch: Sketch, drawn: np.ndarray, survey: Survey, height: float, say: Say) -> None:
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
