"""The chapters of a levee's report."""

from functools import partial

from chisui.deliver.documents.exhibits import Exhibits, Figure, Item, chart_figure
from chisui.structures.common.fem.charts import history_grid
from chisui.structures.common.fem.exhibits import ground_chapter
from chisui.structures.common.slip_pages import slip_chapter
from chisui.structures.common.soil_section import section_view
from chisui.structures.levee import flood
from chisui.structures.levee.marks import settlement_charts
from chisui.structures.levee.seismic import earthquake_chapter, seepage_chapter
from chisui.text.language import Say
from chisui_checks.common.sheet_piles.drawn import uprights
from chisui_checks.levee.check import Study
from chisui_geometry.marks import Ink, Stroke
from chisui_geometry.message import msg


def exhibits(study: Study, say: Say) -> Exhibits:
    works, view = list(flood.parts(study.flooded)) if study.flooded else [], partial(section_view, study.section)
    works += (Stroke("SECTION", ((x, top), (x, tip)), Ink.NAVY) for x, top, tip in uprights(study.section, "piles"))
    shape: list[Item] = [Figure(say(msg("Soil section")), lambda width: view(width, works))]
    curves, sheets = list[Item](), []
    if study.ground is not None:
        curves += map(chart_figure, settlement_charts(study.ground, say))
        sheets.append(history_grid([*study.ground.cases, *study.ground.treatments], say))
    if study.flooded and study.flooded.history:
        sheets.append(flood.history_grid(study.flooded, say))
    chapters = [
        ground_chapter(study.ground, study.results, say, curves),
        slip_chapter(study.results, say),
        seepage_chapter(study, view, say),
        flood.flood_chapter(study.flooded, study.results, view, say),
        earthquake_chapter(study, view, say),
    ]
    return Exhibits(shape, chapters, sheets)
