"""Liquefaction, the deformed levee and its seepage, on the drawing and in the report."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import pairwise

import numpy as np
import shapely

from chisui.deliver.documents.exhibits import Chapter, Checks, Figure, Item, Once, chart_figure, pick
from chisui.deliver.marks.drawing import judged, outline
from chisui.structures.common.pile_curves import pile_exhibits
from chisui.structures.common.slip_pages import slip_exhibits
from chisui.structures.levee.fl_pages import INKS, boring_exhibits
from chisui.text import wording
from chisui.text.language import Say
from chisui_checks.levee import clauses
from chisui_checks.levee.check import Study
from chisui_checks.levee.seismic.check import Quake
from chisui_checks.levee.seismic.motion import LEVEL_2, spectrum
from chisui_checks.mechanics.fem.seepage import Flow
from chisui_checks.mechanics.piles import Deflected
from chisui_checks.result import Result, Unchecked, governing
from chisui_geometry.marks import Callout, Chart, Ink, Mark, Phrase, Series, Stroke, Table
from chisui_geometry.message import msg
from chisui_geometry.sketch import Sketch

Viewer = Callable[[float, Iterable[Stroke]], Sketch]
_FLOW = msg(
    "Each soil has the mean strength of its looser tests. Where FL is 1 or less it sheds its shear stress, keeps its "
    "volume, and is bilinear in shear. Other soil takes no tension. Piles are elastic beams joined to the soil."
)
_PILE_LOAD = msg(
    "The pile is a cantilever on the soil under the liquefied layer. Its load is α1·α2·α3 times the gradual pressure, "
    "plus αd times the vibrating one."
)
_FL_WIDTH = 2.5
"""Metres of log for an FL of 1."""


def _zones(quake: Quake, name: str) -> Iterator[Stroke]:
    """Where FL is 1 or less."""
    if quake.ground is None:
        return
    edges, strata = np.linspace(quake.levee.strata.left, quake.levee.strata.right, 61), quake.levee.strata
    with suppress(Unchecked):
        boxes = [
            shapely.box(a, bottom, b, top)
            for a, b in pairwise(edges)
            for top, bottom, point in quake.ground.profile((a + b) / 2, quake.motions[name])
            if point.fl <= 1
        ]
        zone = shapely.union_all(shapely.buffer(boxes, 0.01, join_style="mitre")).intersection(
            shapely.union_all([r.shape for r in strata.regions])
        )
        for part in shapely.get_parts(zone.buffer(-0.06 * (1 + LEVEL_2.index(name)), join_style="mitre").simplify(0.1)):
            yield from outline("LIQUEFACTION", part, INKS[name], dashed=True) if part.area else ()


def _logs(quake: Quake, say: Say) -> Iterator[Mark]:
    """FL to the left of each borehole, from 0 to 2, and as a table."""
    values = {(r.at, r.case): r for r in quake.results if r.check is clauses.FL}
    for boring in (boring for boring in quake.borings if boring.tests and quake.ground):
        x, found = (
            boring.x - 0.5,
            [[values[f"{boring.name}@{test.depth:.2f}", name] for name in LEVEL_2] for test in boring.tests],
        )
        levels = [test.level for test in boring.tests]
        yield Stroke(
            "LIQUEFACTION", ((x - _FL_WIDTH, max(levels) + 0.5), (x - _FL_WIDTH, min(levels) - 0.5)), Ink.FAINT, True
        )
        for i, name in enumerate(LEVEL_2):
            points = tuple(
                (x - _FL_WIDTH * min(fl, 2), z)
                for row, z in zip(found, levels, strict=True)
                if (fl := row[i].value) is not None
            )
            if len(points) > 1:
                yield Stroke("LIQUEFACTION", points, INKS[name])
        header = (Phrase(say(msg("Depth (m)"))), *(Phrase(f"FL {name}", INKS[name]) for name in LEVEL_2))
        rows = [
            (
                Phrase(f"{test.depth:.2f}"),
                *(
                    Phrase(
                        wording.numbers(r)[0] + wording.star(r.provisional) or say(r.note),
                        Ink.OPEN if (r.value or 2) <= 1 else Ink.PLAIN,
                    )
                    for r in row
                ),
            )
            for test, row in zip(boring.tests, found, strict=True)
        ]
        yield Table(
            "LIQUEFACTION",
            Phrase(boring.name),
            (header, *rows),
            (Phrase(say(msg("The dashed line beside the borehole is FL = 1."))),),
        )


def _shape(quake: Quake, name: str) -> Iterator[Stroke]:
    """The surface after the flow, true to scale, with the piles and the water level."""
    deformed = quake.deformed[name]
    mesh, nodes = deformed.mesh, deformed.mesh.nodes + deformed.moved
    rows = [mesh.surface(np.ones(len(mesh.elements), bool))]
    for x, head, tip in quake.levee.piles:
        on = np.flatnonzero(
            (np.abs(mesh.nodes[:, 0] - x) < 0.03) & (mesh.nodes[:, 1] > tip - 0.03) & (mesh.nodes[:, 1] < head + 0.03)
        )
        rows.append(on[np.argsort(mesh.nodes[on, 1])])
    yield from (Stroke("SETTLEMENT", tuple((x, z) for x, z in nodes[row]), Ink.PURPLE) for row in rows)
    level = next(result.value for result in quake.results if result.check is clauses.WATER) or 0.0
    yield Stroke("SETTLEMENT", ((quake.levee.strata.left, level), (quake.levee.crest[1], level)), Ink.BLUE, True)


def _piles(quake: Quake) -> Iterator[Stroke]:
    for piles, layer, dashed in ((quake.levee.piles, "SECTION", False), (quake.proposed, "PROPOSAL", True)):
        yield from (Stroke(layer, ((x, top), (x, tip)), Ink.NAVY, dashed) for x, top, tip in piles)


def _flow_lines(flow: Flow) -> Iterator[Stroke]:
    """The free surface, and ten steps of head below it."""
    from matplotlib.figure import Figure as Canvas
    from matplotlib.tri import Triangulation

    (x, z), axes = flow.nodes.T, Canvas().add_subplot()
    wet = (flow.heads - z)[flow.triangles].max(axis=1) > 0
    heads = flow.heads[flow.triangles[wet]]
    if np.ptp(heads) < 0.01:
        return
    for values, levels, ink in (
        (flow.heads, np.linspace(heads.min(), heads.max(), 11)[1:-1], Ink.TEAL),
        (flow.heads - z, [1e-3], Ink.BLUE),
    ):
        for lines in axes.tricontour(Triangulation(x, z, flow.triangles[wet]), values, levels=levels).allsegs:
            yield from (Stroke("SEEPAGE", tuple((a, b) for a, b in line), ink) for line in lines if len(line) > 1)


def seismic_marks(study: Study, say: Say) -> Iterator[Mark]:
    yield from (line for flow in list(study.flows.values())[-1:] for line in _flow_lines(flow) if line.ink is Ink.BLUE)
    if (quake := study.quake) is None:
        return
    yield from (*(line for name in LEVEL_2 for line in _zones(quake, name)), *_logs(quake, say), *_piles(quake))
    groups = wording.by_check(quake.results)
    if (worst := governing(groups[clauses.CREST])).case in quake.deformed:
        yield from _shape(quake, worst.case or "")
        start, end, crest = quake.levee.crest
        yield Callout(
            "SETTLEMENT", ((start + end) / 2, crest), (judged(f"{worst.case}  {say(worst.check.title)}", worst, say),)
        )
    for number, (x, _, tip) in enumerate(quake.levee.piles, 1):
        if lines := tuple(judged(r.check.title, r, say) for r in quake.results if r.at == f"W{number}"):
            yield Callout("CUTOFF", (x, tip), (Phrase(f"W{number}"), *lines), below=True)
    for (x, _, tip), result in zip(quake.proposed, groups.get(clauses.LENGTH, ()), strict=False):
        text = f"SP-{quake.section}  L={wording.quantity(result)}*"
        yield Callout("PROPOSAL", (x, tip), (Phrase(text, Ink.NAVY),), below=True)


def _spectra(quake: Quake, say: Say) -> Chart:
    periods = np.linspace(0.02, 3, 150)
    series = tuple(
        Series(
            name,
            tuple(periods),
            tuple(spectrum(name, quake.ground_type or 1, quake.inputs.region or "", t) for t in periods),
            ink,
        )
        for name, ink in INKS.items()
    )
    return Chart(
        "LIQUEFACTION",
        say(msg("Response spectra (gal) against period (s)")),
        series,
        False,
        tuple((t, f"{t:g}") for t in (0.5, 1, 1.5, 2, 2.5)),
    )


def _figure(view: Viewer, caption: str, lines: Iterable[Stroke]) -> Figure:
    return Figure(caption, partial(lambda kept, width: view(width, kept), list(lines)))


def _pile(result: Result, say: Say) -> Iterator[Item]:
    if isinstance(result.basis, Deflected):
        yield Once("load on a pile", lambda: [say(_PILE_LOAD)])
        yield from pile_exhibits(result.at or "", result.basis, say)


def earthquake_chapter(study: Study, view: Viewer, say: Say) -> Chapter:
    results, quake = study.results, study.quake
    motion: list[Item] = [
        Checks(
            pick(results, clauses.WATER, clauses.PERIOD, clauses.COEFFICIENT, clauses.SPECTRUM),
            by_case=[clauses.COEFFICIENT, clauses.SPECTRUM],
        )
    ]
    tests, logs, flow = pick(results, clauses.FL), list[Item](), list[Item]()
    if quake and quake.ground:
        motion.append(chart_figure(_spectra(quake, say), 18))
        logs += (item for boring in quake.borings for item in boring_exhibits(quake, boring, tests, say))
        flow.append(say(_FLOW))
        for name in LEVEL_2:
            lines = [*_zones(quake, name), *_piles(quake), *(_shape(quake, name) if name in quake.deformed else ())]
            caption = msg("{name}: liquefied soil (dashed), and the surface after the flow", name=name)
            flow.append(_figure(view, say(caption), lines))
    flow += (Checks(pick(results, clauses.SETTLEMENT, clauses.CREST, case=name)) for name in (*LEVEL_2, None))
    piles = Checks(
        pick(results, clauses.EMBEDMENT, clauses.STRESS, clauses.LENGTH), partial(_pile, say=say), every=True
    )
    sections = [
        Chapter(say(msg("Water level and ground motion")), motion),
        Chapter(say(msg("Liquefaction")), [*logs, Checks(tests, tabled=not logs)]),
        Chapter(say(msg("Settlement of the crest")), flow),
        Chapter(say(msg("Sheet piles")), [piles]),
    ]
    return Chapter(say(msg("Earthquake")), sections)


def seepage_chapter(study: Study, view: Viewer, say: Say) -> Chapter:
    items: list[Item] = []
    for name, flow in study.flows.items():
        caption = msg("{name}: free surface and lines of equal head", name=wording.case(name, say))
        items.append(_figure(view, say(caption), _flow_lines(flow)))
    checks = (clauses.DISCHARGE, clauses.GRADIENT, clauses.HEAVE, clauses.SLIP)
    found = Checks(
        pick(study.results, *checks), partial(slip_exhibits, say=say), by_case=checks * (len(study.flows) > 1)
    )
    return Chapter(say(msg("Seepage")), [*items, found])
