"""The report's figures of a sluiceway's optional parts."""

from functools import partial

import numpy as np

from chisui.deliver.documents.drafting import View
from chisui.deliver.documents.exhibits import Figure, Item, chart_figure
from chisui.structures.sluiceway.figures import charts
from chisui.structures.sluiceway.figures.monitoring import monitoring_figures
from chisui.text import wording
from chisui.text.language import Say
from chisui_checks.sluiceway.check import Study
from chisui_checks.sluiceway.parts.check import Whole
from chisui_checks.sluiceway.parts.transverse import Framed
from chisui_geometry.marks import Chart, Ink, Series
from chisui_geometry.message import msg
from chisui_geometry.sketch import Sketch, in_rows


def _walls(study: Whole, say: Say, width: float) -> Sketch:
    sketches = []
    for name, shape in (
        {c.name: c.profile for c in study.channels} | {n: r.shape for n, r in study.walls.items()}
    ).items():
        left, bottom, right, top = shape.bounds
        view = View(10 / max(top - bottom, (right - left) / 2.4))
        view.shape("SECTION", shape)
        view.text("TEXT", wording.place(name, say), ((left + right) / 2, top + 1.5 / view.scale))
        view.heights([bottom, top])
        view.widths([left, right])
        sketches.append(view.sketch)
    return in_rows(sketches, width)


def _moments(frames: list[Framed], say: Say, width: float) -> Sketch:
    """For each case, in the span that it bends most. Moments lie on the side in tension."""
    sketches, largest = [], max(map(Framed.largest, frames))
    for case in dict.fromkeys(framed.case for framed in frames):
        framed = max((each for each in frames if each.case == case), key=Framed.largest)
        view = View(14 / np.ptp(framed.nodes[:, 1]))
        for member, forces in zip(framed.members, framed.forces, strict=True):
            start, end = framed.nodes[[member.start, member.end]]
            along = (end - start) / forces.along[-1]
            curve = (
                start
                + np.outer(forces.along, along)
                + np.outer(forces.moment, (-along[1], along[0])) * 2.5 / view.scale / largest
            )
            view.line("SECTION", [start, end])
            view.line("SECTION", [start, *curve, end], Ink.BLUE)
        middle = framed.nodes[:, 0].mean()
        view.names("TEXT", [(middle, f"{framed.span}  {wording.case(case, say)}  {framed.largest():.1f}")])
        sketches.append(view.sketch)
    return in_rows(sketches, width)


def part_exhibits(study: Study, say: Say) -> dict[str, list[Item]]:
    chapters: dict[str, list[Item]] = {}
    if not isinstance(study, Whole):
        return chapters
    if study.channels or study.walls:
        text = msg(
            "A channel is empty, with the groundwater at the top of its walls. Along the axis it is a "
            "beam on the springs of the end span. Wings and breast walls are checked for one metre, "
            "without the help of the channel."
        )
        chapters[say(msg("Wing walls and breast walls"))] = [
            say(text),
            Figure(say(msg("Their sections (mm)")), partial(_walls, study, say)),
        ]
    if study.frames:
        text = msg("The box is a frame on its centre lines, on an even ground reaction. Haunches do not count.")
        chapters[say(msg("Transverse frame"))] = [
            say(text),
            Figure(say(msg("Bending moments, with the largest (kN·m)")), partial(_moments, study.frames, say)),
        ]
    if (profile := study.profile) is not None:
        curves = (
            (msg("Roof"), profile.roof, Ink.PLAIN),
            (msg("Water surface"), profile.water, Ink.BLUE),
            (msg("Invert"), profile.invert, Ink.BROWN),
        )
        datum = np.floor(profile.invert.min())
        series = tuple(Series(say(name), tuple(profile.x), tuple(values - datum), ink) for name, values, ink in curves)
        title = msg("Flow with the camber left in (m above elevation {level:g} m)", level=datum + 0.0)
        chapters[say(msg("Flow through the barrel"))] = [
            chart_figure(Chart("FLOW", say(title), series, False, charts.stations(study, say)), 18)
        ]
    if figures := monitoring_figures(study, say):
        chapters[say(msg("Monitoring"))] = [*figures]
    return chapters
