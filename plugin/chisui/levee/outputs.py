"""What is written of a levee: its marks, its property sets and the figures of its report."""

from collections.abc import Iterable, Iterator
from functools import partial

import shapely

from chisui.annotate.drawing import role_outlines
from chisui.annotate.model import measured, verdicts
from chisui.language import Say
from chisui.levee.seismic import seismic_exhibits, seismic_marks
from chisui.report.drafting import View
from chisui.report.exhibits import Exhibits, Figure, Item, chart_figure
from chisui.run import Run
from chisui.slips import slip_exhibits, slip_marks
from chisui.staged.charts import history_grid, surface_chart
from chisui.staged.exhibits import ground_exhibits
from chisui_checks.ground import clauses
from chisui_checks.ground.analysis import Ground
from chisui_checks.levee.check import Study
from chisui_checks.levee.seepage import GRADIENT, HEAVE
from chisui_checks.seismic import clauses as quake
from chisui_checks.slips.check import SAFETY
from chisui_geometry.marks import Callout, Chart, Element, Ink, Mark, Phrase, Solid, Stroke
from chisui_geometry.message import msg
from chisui_geometry.section import Section
from chisui_geometry.sketch import Sketch

GROUND = {
    "Settlement": clauses.SETTLEMENT,
    "LateralMovement": clauses.LATERAL,
    "Slip": SAFETY,
    "LeastFL": quake.FL,
    "CrestLevel": quake.CREST,
    "SeismicSettlement": quake.SETTLEMENT,
    "PileEmbedment": quake.EMBEDMENT,
    "PileStress": quake.STRESS,
    "ProposedPileLength": quake.LENGTH,
    "Gradient": GRADIENT,
    "CoverOverUplift": HEAVE,
}
OUTSIDE = msg(
    "Outside this check: slips, earthquakes and seepage, unless the job has their tables. No limit is put"
    " on settlement."
)
_WIDTH = 12.0
"""Regions from a drawing are swept this far to each side, m."""


def _chart(ground: Ground, say: Say) -> list[Chart]:
    chart = surface_chart(ground.cases[0], ground.site.strata.left, ground.site.strata.right, say)
    return [chart] if chart.series else []


def marks(study: Study, say: Say) -> list[Mark]:
    made: list[Mark] = []
    for role, ink in (("soils", Ink.BROWN), ("zones", Ink.OLIVE)):
        made += role_outlines(study.section, role, ink)
    made += [*slip_marks(study.slips, say), *seismic_marks(study, say)]
    if study.ground is not None:
        made += [*_settled(study.ground, say), *_chart(study.ground, say)]
    return made


def _settled(ground: Ground, say: Say) -> Iterator[Mark]:
    """The original ground at the end, true to scale, and the place where an analysis failed."""
    case, nodes, strata = ground.cases[0], ground.site.mesh.nodes, ground.site.strata
    if not case.complete:
        x, z = ground.site.mesh.centres[case.solution.ending[2]]
        yield Callout("SETTLEMENT", (x, z), (Phrase(say(msg("The analysis ended here")), Ink.NG),))
    elif case.moved:
        surface, moved = case.surface(-1), case.movements(len(case.solution.days) - 1)
        surface = surface[(nodes[surface, 0] > strata.left - 0.02) & (nodes[surface, 0] < strata.right + 0.02)]
        points = [(x, z) for x, z in nodes[surface] + moved[surface] * (1, -1)]
        yield Stroke("SETTLEMENT", tuple(points), Ink.PURPLE, dashed=True)
        lowest = moved[surface, 1].argmax()
        text = msg("Final settlement {value:.0f} mm", value=moved[surface[lowest], 1] * 1e3)
        star = "*" * any(result.provisional for result in ground.results if result.check is clauses.SETTLEMENT)
        yield Callout("SETTLEMENT", points[lowest], (Phrase(say(text) + star, Ink.PURPLE),))


def elements(study: Study, say: Say) -> list[Element]:
    sets = {
        "Chisui_Check": verdicts(study.results, study.results),
        "Chisui_Ground": (*measured(study.results, GROUND),),
    }
    return [
        Element(region.name, "soils", Solid(region.shape, -_WIDTH, _WIDTH, along=False), region.sources, sets)
        for region in study.section.regions_of("soils")
    ]


def section_view(section: Section, width: float, over: Iterable[Stroke] = ()) -> Sketch:
    regions = section.regions_of("soils")
    left, bottom, right, top = shapely.total_bounds([region.shape for region in regions])
    view = View(min((width - 12) / (right - left), 50 / (top - bottom)))
    for role, ink in (("soils", Ink.BROWN), ("zones", Ink.OLIVE)):
        for region in section.regions_of(role):
            view.shape("SOIL", region.shape, ink, dashed=role == "zones")
            view.text("SOIL", region.name, region.shape.representative_point().coords[0], ink)
    view.strokes(over)
    for level in (bottom, top):
        view.text("DIMENSION", f"▽{level + 0.0:.2f}", (left - 0.5 / view.scale, level), align=1)
    view.names("DIMENSION", [(x, f"x = {x + 0.0:.2f}") for x in (left, right)])
    return view.sketch


def exhibits(run: Run, say: Say) -> Exhibits:
    study = run.study
    assert isinstance(study, Study)
    understood: list[Item] = [Figure(say(msg("Soil section")), lambda width: section_view(study.section, width))]
    analysis, sheets = dict[str, list[Item]](), []
    if study.ground is not None:
        items = [*ground_exhibits(study.ground, say), *map(chart_figure, _chart(study.ground, say))]
        analysis[say(msg("FEM analysis of the ground"))] = items
        sheets.append(history_grid([*study.ground.cases, *study.ground.treatments], say))
    analysis |= slip_exhibits(study.slips, say)
    analysis |= seismic_exhibits(study, partial(section_view, study.section), say)
    return Exhibits(understood, analysis, say(OUTSIDE), sheets)
