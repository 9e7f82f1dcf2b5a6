"""The marks of a sluiceway on its drawing."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import replace

import shapely
from shapely.affinity import translate

from chisui.deliver.marks.drawing import judged, outline, required_depth, role_outlines
from chisui.structures.common.slips import slip_marks
from chisui.structures.sluiceway.figures.charts import settlement_chart
from chisui.structures.sluiceway.parts import part_marks, regions_of
from chisui.text import wording
from chisui.text.language import Say
from chisui_checks.result import Check, Result, Verdict
from chisui_checks.sluiceway import clauses
from chisui_checks.sluiceway.check import Study
from chisui_geometry.marks import DETAIL, Callout, Ink, Mark, Phrase, Stroke
from chisui_geometry.message import msg

_AT_JOINTS = {
    clauses.OPENING: msg("opening"),
    clauses.OFFSET: msg("offset"),
    clauses.RESULTANT: msg("resultant"),
    clauses.ANGLE: msg("angle"),
}
_MANY = 8
"""With more joints than this a callout gives the opening and what fails, and spans that pass have none."""
_DETAILED = ("SPAN", "WING", "FLOW", "MONITORING", "SLIP")
_CALM = {Ink.OK, Ink.PLAIN, Ink.BLUE, Ink.TEAL}
"""The inks of what passes or only informs."""
Worst = dict[tuple[Check, str | None], Result]


def marks(study: Study, say: Say) -> list[Mark]:
    worst = {(result.check, result.at): result for result in wording.by_place(study.results)}
    made = [*understood(study), *_joints(study, worst, say), *_cutoffs(study, worst, say)]
    made += _passing_aside([*_spans(study, worst, say), *slip_marks(study.slips, say), *part_marks(study, say)])
    if study.camber is not None:
        made += _camber(study)
    return made + ([settlement_chart(study, say)] if study.cases else [])


def _passing_aside(marks: Iterable[Mark]) -> Iterator[Mark]:
    """Onto layers that start switched off. What is NG, not checked or waived stays in view."""
    for mark in marks:
        inks = {mark.ink} if isinstance(mark, Stroke) else set()
        inks |= {line.ink for line in mark.lines} if isinstance(mark, Callout) else set()
        is_calm = bool(inks) and inks <= _CALM
        yield replace(mark, layer=mark.layer + DETAIL) if is_calm and mark.layer in _DETAILED else mark


def understood(study: Study) -> Iterator[Stroke]:
    site = study.site
    for shape in (*(span.outline() for span in site.barrel.spans), *(pier.shape for pier in site.piers)):
        yield from outline("SECTION", shape, Ink.BLUE)
    yield from role_outlines(site.section, "barrel", Ink.BLUE)
    yield from role_outlines(site.section, "soils", Ink.BROWN)
    for role, dashed in (("old_levee", True), ("new_levee", False)):
        for line in site.section.lines_of(role):
            yield from outline("SECTION", line, Ink.OLIVE, dashed)


def _failing(worst: Worst, at: str, shown: Container[Check], say: Say) -> list[Phrase]:
    failing = (r for (check, place), r in worst.items() if place == at and check not in shown)
    return [judged(result.check.title, result, say) for result in failing if result.verdict is Verdict.NG]


def _joints(study: Study, worst: Worst, say: Say) -> Iterator[Mark]:
    barrel = study.site.barrel
    shown = _AT_JOINTS if len(barrel.gaps) <= _MANY else {clauses.OPENING: _AT_JOINTS[clauses.OPENING]}
    for name, span in zip(barrel.joint_names, barrel.spans, strict=False):
        found = {check: worst.get((check, name)) or worst[check, None] for check in shown}
        lines = [judged(shown[check], result, say) for check, result in found.items()]
        lines += _failing(worst, name, shown, say)
        ink = Ink.NG if any(line.ink is Ink.NG for line in lines) else Ink.PLAIN
        top = (span.end, span.base[1] + span.height)
        yield Stroke("JOINT", ((span.end, span.base[1]), top), ink)
        yield Callout("JOINT", top, (Phrase(f"{name}  x={span.end:.2f}", ink), *lines))


def _spans(study: Study, worst: Worst, say: Say) -> Iterator[Mark]:
    for span in study.site.barrel.spans:
        failing = _failing(worst, span.name, (), say)
        if failing or len(study.site.barrel.gaps) <= _MANY:
            read = Phrase(f"{span.name}  L={span.length:.2f}  {span.width:.2f}×{span.height:.2f}", Ink.BLUE)
            yield Callout("SPAN", (span.middle, float(span.base_at(span.middle))), (read, *failing), below=True)
    for number, pier in enumerate(study.site.piers, 1):
        if result := worst.get((clauses.TILT, f"P{number}")):
            top = shapely.shortest_line(pier.shape, shapely.Point(pier.x, pier.shape.bounds[3])).coords[0]
            yield Callout("SPAN", top, (judged(f"P{number}  {say(result.check.title)}", result, say),))


def _camber(study: Study) -> Iterator[Mark]:
    """True to scale over the underside; the chart gives the heights."""
    assert study.camber is not None
    points = [
        (x, base + height)
        for span, heights in zip(
            study.site.barrel.spans, zip(study.camber, study.camber[1:], strict=False), strict=True
        )
        for x, base, height in zip((span.start, span.end), span.base, heights, strict=True)
    ]
    yield Stroke("CAMBER", tuple(dict.fromkeys(points)), Ink.PURPLE)


def _cutoffs(study: Study, worst: Worst, say: Say) -> Iterator[Mark]:
    """The drawn extent on the cutoff, and the required one dashed beside it."""
    for cutoff in study.site.cutoffs:
        x, lines = cutoff.x, [Phrase(f"{cutoff.name}  x={cutoff.x:.2f}")]
        yield Stroke("CUTOFF", ((x, cutoff.base), (x, cutoff.lowest)), Ink.BLUE)
        for check, label in ((clauses.DEPTH, msg("depth")), (clauses.LATERAL, msg("lateral"))):
            result = worst.get((check, cutoff.name)) or worst[check, None]
            if result.limit is None:
                lines.append(judged(label, result, say))
                continue
            drawn, required = wording.numbers(result)
            text = msg(
                "{label} {drawn} m, required {required} m {verdict}",
                label=label,
                drawn=drawn,
                required=required,
                verdict=wording.verdict(result, say),
            )
            lines.append(Phrase(say(text), wording.INKS[result.verdict]))
            if check is clauses.DEPTH:
                yield from required_depth(x, cutoff.base, cutoff.base - result.limit, lines[-1].ink)
            elif cutoff.in_plan is not None:
                yield from _in_plan(study, cutoff.in_plan, cutoff.x, result.limit, lines[-1].ink)
        lines += _failing(worst, cutoff.name, (clauses.DEPTH, clauses.LATERAL), say)
        yield Callout("CUTOFF", (x, cutoff.lowest), tuple(lines), below=True)


def _in_plan(study: Study, centre: tuple[float, float], x: float, required: float, ink: Ink) -> Iterator[Mark]:
    reach = study.site.barrel.span_at(x).width / 2 + required
    lines = [((0.25, -reach), (0.25, reach)), *(((-0.4, y), (0.6, y)) for y in (-reach, reach))]
    for i, line in enumerate(lines):
        points = translate(shapely.LineString(line), *centre).coords
        yield Stroke("CUTOFF", tuple(points), ink, dashed=i == 0, view="cutoffs_plan")


def places(study: Study) -> dict[str, tuple[float, float, float, float]]:
    site = study.site
    boxes = {span.name: span.outline().bounds for span in site.barrel.spans}
    for name, x in zip(site.barrel.end_names, site.barrel.ends, strict=True):
        boxes[name] = (x, site.barrel.base_at(x), x, site.barrel.base_at(x) + site.barrel.span_at(x).height)
    boxes |= {cutoff.name: (cutoff.x, cutoff.lowest, cutoff.x, cutoff.top) for cutoff in site.cutoffs}
    boxes |= {name: region.shape.bounds for name, region in regions_of(study).items()}
    return boxes | {f"P{number}": pier.shape.bounds for number, pier in enumerate(site.piers, 1)}
