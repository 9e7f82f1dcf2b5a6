"""The report's chapters on a sluiceway's optional parts."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from chisui.deliver.documents.drafting import View
from chisui.deliver.documents.exhibits import (
    Cell,
    Chapter,
    Checks,
    Figure,
    Grid,
    Item,
    Once,
    Worked,
    chart_figure,
    pick,
)
from chisui.structures.common.load_diagram import LoadDiagram, arrow
from chisui.structures.common.walls.concrete_pages import concrete_exhibits
from chisui.structures.sluiceway.figures import charts
from chisui.structures.sluiceway.figures.monitoring import monitoring_figures
from chisui.text import wording
from chisui.text.language import Say
from chisui_checks.common.spreads import Spread
from chisui_checks.result import Result
from chisui_checks.sluiceway.parts import clauses
from chisui_checks.sluiceway.parts.check import Whole
from chisui_checks.sluiceway.parts.transverse import Framed, design_shear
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


def _frame_view(framed: Framed, width: float) -> Sketch:
    """With the pressures that press inwards."""
    (left, bottom), (right, top) = framed.nodes.min(axis=0), framed.nodes.max(axis=0)
    view, count = View(min(16 / (top - bottom), 0.4 * width / (right - left))), len(framed.nodes) // 2
    for member in framed.members:
        view.line("SECTION", framed.nodes[[member.start, member.end]])
    diagram, shares = LoadDiagram(view), (np.arange(20) + 0.5) / 20

    def spread(start: float, end: float, first: float, last: float) -> Spread:
        return Spread(
            msg("Load"),
            start + shares * (end - start),
            first + shares * (last - first),
            np.full(20, (end - start) / 20),
        )

    roof = -framed.members[count - 1].load[0]
    for x in np.linspace(left, right, 9) * view.scale:
        arrow(view.sketch, (x, diagram.top + 3.5), (x, diagram.top + 1), Ink.FAINT)
    view.text("LOAD", f"{roof:.1f}", ((left + right) / 2, top + 4.8 / view.scale), Ink.BROWN)
    for side in (-1, 1):
        diagram.beside(side, [("P", spread(bottom, top, *framed.members[-1].load), Ink.OLIVE)])
    diagram.under(
        [("V", spread(left, right, framed.members[0].load[0], framed.members[count - 2].load[1]), Ink.PURPLE)]
    )
    return view.sketch


def _frame(framed: Framed, say: Say) -> Iterator[Item]:
    name, count = f"{framed.span}, {wording.case(framed.case, say)}", len(framed.nodes) // 2
    yield Worked(say(msg("Loads: {name}", name=name)), framed.working)
    yield Figure(say(msg("Loads: {name} (kN/m, kN/m²)", name=name)), partial(_frame_view, framed))
    rows: list[tuple[Cell, ...]] = []
    for member, forces in zip(framed.members, framed.forces, strict=True):
        part = (
            msg("Side wall")
            if member.end != member.start + 1
            else msg("Base slab")
            if member.start < count
            else msg("Top slab")
        )
        moments = (
            forces.moment[0],
            forces.moment[len(forces.moment) // 2],
            forces.moment[-1],
            np.abs(forces.moment).max(),
        )
        rows.append(
            (
                say(part),
                forces.along[-1],
                member.thickness,
                *moments,
                forces.shear[0],
                forces.shear[-1],
                design_shear(framed, member, forces),
                forces.compression,
            )
        )
    header = [say(msg("Member")), "l (m)", "t (m)", "M1", "Mc", "M2", "Mmax", "S1", "S2", "S", "N"]
    note = msg(
        "Moments (kN·m/m) and shears (kN/m) are at the left or lower end, the middle and the other end. N is "
        "compression. S is the largest shear half a thickness clear of the faces."
    )
    yield Grid(say(msg("Forces in the members: {name}", name=name)), header, rows, [0, 3, 3, 2], note=say(note))


def _explain(result: Result, say: Say) -> Iterator[Item]:
    if isinstance(result.basis, Framed):
        yield Once(id(result.basis), partial(_frame, result.basis, say))
    else:
        yield from concrete_exhibits(result, say, drawn=True)


def _transverse(study: Whole, say: Say) -> Iterator[Item]:
    if study.frames:
        yield say(msg("The box is a frame on its centre lines, on an even ground reaction. Haunches do not count."))
        yield Figure(say(msg("Bending moments, with the largest (kN·m)")), partial(_moments, study.frames, say))
    found = pick(study.results, clauses.MOMENT, *clauses.FRAME.values(), clauses.REQUIRED)
    yield Checks([r for r in found if r.at not in study.walls], partial(_explain, say=say), by_case=[clauses.MOMENT])


def _wings(study: Whole, say: Say) -> Iterator[Item]:
    if study.channels or study.walls:
        text = msg(
            "A channel is empty, with the groundwater at the top of its walls. Along the axis it is a "
            "beam on the springs of the end span. Wings and breast walls are checked for one metre, "
            "without the help of the channel."
        )
        yield from (say(text), Figure(say(msg("Their sections (mm)")), partial(_walls, study, say)))
    own = [check for check in clauses.CHECKS.declarations if check.id.startswith(("wing.", "transverse."))]
    for kind, title in {
        "channel": msg("Wing channels"),
        "wing": msg("Wing walls"),
        "breast": msg("Breast walls"),
    }.items():
        results = [result for result in pick(study.results, *own) if (result.at or "").endswith(kind)]
        yield Chapter(say(title), [Checks(results, partial(_explain, say=say))])


def _flow(study: Whole, say: Say) -> Iterator[Item]:
    if (profile := study.profile) is not None:
        curves = (
            (msg("Roof"), profile.roof, Ink.PLAIN),
            (msg("Water surface"), profile.water, Ink.BLUE),
            (msg("Invert"), profile.invert, Ink.BROWN),
        )
        datum = np.floor(profile.invert.min())
        series = tuple(Series(say(name), tuple(profile.x), tuple(values - datum), ink) for name, values, ink in curves)
        title = msg("Flow with the camber left in (m above elevation {level:g} m)", level=datum + 0.0)
        yield chart_figure(Chart("FLOW", say(title), series, False, charts.stations(study, say)), 18)
        rows = np.column_stack([profile.x, profile.invert, profile.roof, profile.water, profile.speed])
        header = [
            "x (m)",
            *(f"{say(name)} (m)" for name in (msg("Invert"), msg("Roof"), msg("Water surface"))),
            "v (m/s)",
        ]
        shown = rows[np.linspace(0, len(rows) - 1, 9).round().astype(int)].tolist()
        yield Grid(say(msg("Non-uniform flow, from the outlet to the inlet")), header, shown)
    yield Checks(pick(study.results, *clauses.FLOW))


def part_chapters(study: Whole, say: Say) -> list[Chapter]:
    readings = [check for check in clauses.CHECKS.declarations if check.id.startswith("monitoring.")]
    return [
        Chapter(say(msg("Transverse frame")), [*_transverse(study, say)]),
        Chapter(say(msg("Wing walls and breast walls")), [*_wings(study, say)]),
        Chapter(say(msg("Flow through the barrel")), [*_flow(study, say)]),
        Chapter(
            say(msg("Monitoring")),
            [*monitoring_figures(study, say), Checks(pick(study.results, *readings), by_case=[clauses.FORECAST])],
        ),
    ]
