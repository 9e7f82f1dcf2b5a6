"""The design summary sheet (設計結果総括図) with the ten items of §2.5."""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from chisui.deliver.documents import sheet as a1
from chisui.deliver.documents.exhibits import Grid, Shown, chart_figure
from chisui.deliver.run import Run
from chisui.structures.common.fem.charts import time_chart
from chisui.structures.sluiceway.figures import charts, views
from chisui.structures.sluiceway.figures.monitoring import monitoring_figures
from chisui.structures.sluiceway.figures.tables import band_grid, camber_grid
from chisui.text import wording
from chisui.text.language import Say
from chisui_checks.result import Verdict
from chisui_checks.sluiceway.check import Study
from chisui_geometry.marks import Ink, Phrase
from chisui_geometry.message import msg
from chisui_geometry.sketch import HEADING, Sketch, in_rows

_SCALES = (20, 30, 40, 50, 60, 80, 100, 120, 150, 200, 250, 300, 400, 500, 600, 800, 1000, 1500, 2000, 3000, 5000)
_LEFT, _MIDDLE, _DIVIDE, _RIGHT = a1.MARGIN, 255.0, 490.0, a1.WIDTH - a1.MARGIN
_TOP, _BESIDE = a1.HEIGHT - a1.MARGIN, 712.0
_CHART = 28.0
"""The height of a chart, in text heights."""
_SPARE = 8.0
"""Under the last text of a panel that is cut to its contents, mm."""


def _to_scale(draw: Callable[[float], Sketch], metres: float, room: tuple[float, float]) -> tuple[Sketch, int]:
    """At the largest usual scale that fits. `metres` is a length that it must show."""
    for scale in [n for n in _SCALES if metres * 1e3 / n / a1.TEXT < room[0]] or _SCALES[-1:]:
        sketch = draw(1e3 / scale / a1.TEXT)
        if (np.ptp(sketch.bounds().reshape(2, 2), axis=0) <= room).all():
            break
    return sketch, scale


def _titled(sketch: Sketch, title: str) -> Sketch:
    left, _, right, top = sketch.bounds()
    sketch.write("TEXT", Phrase(title), (left + right) / 2, top + 1, align=0.5, height=HEADING)
    return sketch


def _three_views(study: Study, room: tuple[float, float], say: Say) -> Sketch:
    site = study.site
    sections, n = _to_scale(lambda s: in_rows(views.cross_sections(site, s), 1), 0, (36, room[1] - 4))
    _titled(sections, say(msg("Cross-section S=1:{n}", n=n)))

    def along(scale: float) -> Sketch:
        n = round(1e3 / scale / a1.TEXT)
        side = _titled(views.side_view(site, scale, say), say(msg("Side view S=1:{n}", n=n)))
        plan = _titled(views.plan_view(site, scale, say), say(msg("Plan S=1:{n}", n=n)))
        side.add(plan, (0, side.bounds()[1] - plan.bounds()[3] - 2))
        return side

    width = float(np.ptp(sections.bounds()[::2]))
    return in_rows([_to_scale(along, site.barrel.length, (room[0] - width - 4, room[1]))[0], sections], np.inf)


def summary_sheet(run: Run, study: Study, say: Say) -> Sketch:
    site, report, borings = study.site, run.file.job.report, run.ground.borings
    sheet = a1.new_sheet(say(msg("Design summary sheet")), report, say)

    box, title = (_LEFT, 404.0, _DIVIDE, _TOP), say(msg("① Soil section"))
    if site.strata:
        stretch = float(np.ptp(views.window(site, borings)))
        ground, n = _to_scale(lambda s: views.ground_view(site, borings, s, say), stretch, a1.room(box))
        a1.drawing_panel(sheet, box, f"{title}  S=1:{n}", ground)
    else:
        a1.text_panel(sheet, box, title, [say(msg("The drawing gives no strata."))], say)
    box = (_LEFT, 184.0, _DIVIDE, 404.0)
    a1.drawing_panel(sheet, box, say(msg("② Three views (mm)")), _three_views(study, a1.room(box), say))

    timed = [case for case in study.ground.cases if case.moved] if study.ground else []
    boxes = [(_LEFT, 48.0, _MIDDLE, 184.0), (_MIDDLE, 48.0, _DIVIDE, 184.0), (_LEFT, a1.MARGIN, _DIVIDE, 48.0)]
    if timed:
        boxes = [(left, a1.MARGIN, right, 184.0) for left, right in pairwise(np.linspace(_LEFT, _DIVIDE, 4))]
    for box, name, make in (
        (boxes[0], msg("③ Ground settlement"), charts.settlement_chart),
        (boxes[1], msg("④ Lateral movement"), charts.lateral_chart),
    ):
        items: list[Shown] = [say(msg("Ground movement could not be computed."))]
        if study.cases:
            items = [(figure := chart_figure(make(study, say), _CHART)).caption, figure]
        a1.text_panel(sheet, box, say(name), items, say)
    items = [say(msg("There is none: the design uses final values of ground movement only."))]
    if timed:
        items = [(figure := chart_figure(time_chart(timed, say), _CHART)).caption, figure]
    a1.text_panel(sheet, boxes[2], say(msg("⑤ Time history")), items, say)

    def stated(key: str) -> list[Shown]:
        return [getattr(report, key) or say(msg("(Not filled in by the designer.)"))]

    camber = [camber_grid(study, say)] if study.camber is not None and study.camber.any() else []
    readings = [item for figure in monitoring_figures(study, say)[:1] for item in (figure.caption, figure)]
    top = _TOP
    for number, key, most, parts in (
        ("⑥", "treatment", 104, [*stated("treatment"), *camber]),
        ("⑦", "risks", 60, [*stated("risks")]),
        (
            "⑧",
            "monitoring",
            110 if readings else 60,
            [*stated("monitoring"), *([band_grid(study, say)] if study.cases else []), *readings],
        ),
        ("⑨", "conditions", 60, [*stated("conditions"), *_conditions(study, say)]),
    ):
        title = f"{number} {say(wording.STATEMENTS[key])}"
        drawn = _panel((_DIVIDE, top - most, _RIGHT, top), title, parts, say)
        bottom = max(top - most, min(text.box[1] for text in drawn.texts) - _SPARE)
        a1.text_panel(sheet, (_DIVIDE, bottom, _RIGHT, top), title, parts, say)
        top = bottom
    sheet.add(_notes(top, [*stated("notes"), *_verdicts(run, say)], [*_remarks(run, say)], say))
    return sheet


def _panel(box: a1.Box, title: str, items: list[Shown], say: Say) -> Sketch:
    a1.text_panel(sketch := Sketch(), box, title, items, say)
    return sketch


def _notes(top: float, verdicts: list[Shown], remarks: list[Shown], say: Say) -> Sketch:
    """The remarks go under the verdicts, or beside them where that gives larger lettering."""
    title, bottom = f"⑩ {say(wording.STATEMENTS['notes'])}", a1.TITLE_BLOCK[3]
    layouts = [_panel((_DIVIDE, bottom, _RIGHT, top), title, verdicts + remarks, say)]
    if remarks:
        layouts.append(_panel((_DIVIDE, bottom, _BESIDE, top), title, verdicts, say))
        more = f"⑩ {say(msg('(continued)'))}"
        a1.text_panel(layouts[1], (_BESIDE, bottom, _RIGHT, top), more, remarks, say)
    return max(layouts, key=lambda sketch: _legibility(sketch, say))


def _legibility(sketch: Sketch, say: Say) -> tuple[bool, float]:
    """Whether nothing is left to the report, and then the mean size of its lettering."""
    is_whole = all(text.text != say(a1.THE_REST) for text in sketch.texts)
    return is_whole, float(np.mean([text.height for text in sketch.texts]))


def _conditions(study: Study, say: Say) -> Iterator[str]:
    site = study.site
    if (lines := site.section.lines_of("new_levee")) and site.inputs.fill:
        crest, weight = max(line.bounds[3] for line in lines), site.soils[site.inputs.fill].unit_weight
        yield say(
            msg(
                "The design takes the levee to elevation {crest:.2f} m in fill of {weight:g} kN/m³.",
                crest=crest,
                weight=weight,
            )
        )
    laid: dict[float, list[str]] = {}
    for name, joint, drawn in zip(site.barrel.joint_names, study.joints, site.barrel.gaps, strict=True):
        if gap := joint.gap or drawn:
            laid.setdefault(gap, []).append(name)
    for gap, names in laid.items():
        yield say(
            msg("Lay {names} with a gap of {gap:.0f} mm between the slabs.", names=wording.listed(names), gap=gap * 1e3)
        )


def _verdicts(run: Run, say: Say) -> Iterator[Shown]:
    results = wording.summary(run.results)
    yield run.headline(say)
    yield run.scope(say)
    inks = [Ink.PLAIN if result.verdict is Verdict.OK else wording.INKS[result.verdict] for result in results]
    yield Grid(
        "", [say(text) for text in wording.HEADINGS], [wording.row(result, say) for result in results], inks=inks
    )


def _remarks(run: Run, say: Say) -> Iterator[str]:
    yield from run.doubt_lines(say)
    yield from (text for text, _ in wording.exceptions(run.results, say))
    yield from map(say, run.warnings)
    if assumptions := wording.assumptions(run.results):
        yield say(wording.PROVISIONAL)
        yield from dict.fromkeys(say(assumption.text) for assumption in assumptions)
