"""The chapters of a sabo dam's report."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import shapely

from chisui.deliver.documents.conditions import shown
from chisui.deliver.documents.drafting import View
from chisui.deliver.documents.exhibits import Cell, Chapter, Checks, Exhibits, Figure, Grid, Item, pick
from chisui.structures.sabo_dam.load_pages import load_exhibits, load_grid
from chisui.structures.sabo_dam.marks import spillway_marks
from chisui.text import wording
from chisui.text.language import Say
from chisui_checks.result import Check, Result, Unchecked
from chisui_checks.sabo import clauses
from chisui_checks.sabo.check import Study
from chisui_checks.sabo.loads import Case
from chisui_checks.sabo.site import Body
from chisui_checks.sabo.stability import Lifted
from chisui_geometry.marks import Ink
from chisui_geometry.message import Message, msg
from chisui_geometry.sketch import Sketch

_LOADS = msg(
    "Loads are for one metre of dam. Arms and moments are about the upstream edge of the base: along the base for a "
    "vertical load, and above it for a horizontal one. The body is divided by plumb lines through its corners."
)
_INSIDE = msg(
    "The body is cut at 40 even levels and above each corner. A case with uplift has a third of it in the cut, and is "
    "also tried without. The worst cut of each check is shown."
)
_AT_THE_BASE = (clauses.ECCENTRICITY, clauses.SLIDING, clauses.BEARING, clauses.DRY_BEARING)
_IN_THE_BODY = (clauses.COMPRESSION, clauses.TENSION, clauses.SHEAR)


def _section_view(study: Study, body: Body, say: Say, width: float) -> Sketch:
    dam, view = study.dam, View(min(34 / (body.top - body.base), width / 3 / body.width))
    view.shape("SECTION", body.shape)
    if body.block:
        view.shape("SECTION", body.block, Ink.FAINT, dashed=True)
    left, _, right, _ = body.shape.bounds
    if body.overflows:
        for shape in (dam.apron, *dam.section.lines_of("ground")):
            view.shape(
                "SOIL", shapely.clip_by_rect(shape, left - 0.5 * body.width, -1e4, right + body.width, 1e4), Ink.BROWN
            )
    for x, depth in body.cutoffs:
        view.line("CUTOFF", [(x, body.base), (x, body.base - depth)], Ink.BLUE)
    if proposal := study.proposals.get(body.name):
        view.shape("PROPOSAL", proposal.body.shape, Ink.PINK, dashed=True)
    levels = sorted({body.base, body.highest_step, dam.overflow.top, body.top})
    for level in levels:
        view.text("DIMENSION", f"▽{level:.3f}", (left - 1 / view.scale, level + 1 / view.scale), align=1)
    view.text("TEXT", say(msg("Upstream")), (left, body.top + 3.5 / view.scale), align=1)
    view.heights(sorted({*levels, *(body.base - depth for _, depth in body.cutoffs)}))
    view.widths(np.unique(np.round([*body.foot, *body.crest], 3)).tolist())
    view.widths(body.foot)
    return view.sketch


def _front_view(study: Study, say: Say, width: float) -> Sketch:
    dam, front = study.dam, study.dam.front
    assert front is not None
    left, bottom, right, top = front.shape.bounds
    view = View(min((width - 12) / (right - left), 40 / (top - bottom)))
    for line in dam.section.lines_of("front_ground"):
        view.shape("SOIL", shapely.clip_by_rect(line, left - 1, -1e6, right + 1, 1e6), Ink.BROWN)
    view.strokes(spillway_marks(study, say))
    view.heights([bottom, front.floor, front.floor + front.height])
    view.widths([left, front.left, front.right, right])
    return view.sketch


def _shape(study: Study, say: Say) -> Iterator[Item]:
    for body in study.dam.bodies:
        name = wording.place(body.name, say)
        caption = (
            msg("Section: {name}. The least slopes that pass are dashed (mm)", name=name)
            if body.name in study.proposals
            else msg("Section: {name} (mm)", name=name)
        )
        yield Figure(say(caption), partial(_section_view, study, body, say))
    if study.dam.front:
        caption = msg("Front view, with the design depth and, dashed, the required spillway (mm)")
        yield Figure(say(caption), partial(_front_view, study, say))
    yield Checks(pick(study.results, clauses.HEIGHT, clauses.EMBEDMENT))


def _foundations(study: Study, say: Say) -> Grid:
    """As table 2-1-8 and the job give them together."""
    rows: list[tuple[Cell, ...]] = []
    for body in study.dam.bodies:
        bed = study.stability.bed(body).values
        rows.append(
            (
                wording.place(body.name, say),
                shown(bed.kind, say),
                bed.friction,
                bed.shear_strength,
                bed.allowable_bearing,
            )
        )
    header = [
        say(msg("Place")),
        say(msg("Kind of foundation")),
        "f",
        "τ0 (kN/m²)",
        say(msg("Allowable bearing (kN/m²)")),
    ]
    return Grid(say(msg("Foundation")), header, rows, [0, 0, 2, 0])


def _cases(study: Study, body: Body) -> Iterator[tuple[str, Case | None]]:
    for name in study.stability.names:
        try:
            yield name, study.stability.case(name, body)[0]
        except Unchecked:
            yield name, None


def _stability(study: Study, body: Body, say: Say) -> Iterator[Chapter]:
    for name, case in _cases(study, body):
        title = f"{wording.place(body.name, say)}, {wording.case(name, say)}"
        checks = Checks(pick(study.results, *_AT_THE_BASE, at=body.name, case=name))
        yield Chapter(wording.case(name, say), [*(load_exhibits(title, body, case, say) if case else ()), checks])


def _cut(result: Result, say: Say) -> Iterator[Item]:
    if isinstance(cut := result.basis, Lifted):
        name = f"{wording.place(result.at, say)}, {wording.case(result.case, say)}"
        title = say(msg("Loads above z = {z:.3f} m: {name}", z=cut.part.base, name=name))
        yield load_grid(title, cut.part, cut.case, say, cut.whole)


def _sheet(study: Study, say: Say) -> Iterator[Grid]:
    grids = [
        (wording.place(body.name, say), wording.case(name, say), load_grid("", body, case, say))
        for body in study.dam.bodies
        for name, case in _cases(study, body)
        if case
    ]
    if rows := [(place, name, *row) for place, name, grid in grids for row in grid.rows]:
        header = [say(msg("Place")), say(msg("Case")), *grids[0][2].header]
        yield Grid(say(msg("Loads")), header, rows, [0, 0, 0, 0, 0, 2, 2, 3, 2])


def exhibits(study: Study, say: Say) -> Exhibits:
    def chapter(title: Message, *checks: Check) -> Chapter:
        return Chapter(say(title), [Checks(pick(study.results, *checks))])

    flow = (clauses.DEBRIS_WEIGHT, clauses.DEBRIS_PEAK, clauses.DEBRIS_DEPTH, clauses.DEBRIS_VELOCITY)
    depths = (clauses.SEDIMENT_SLOPE, clauses.OVERFLOW, clauses.DESIGN_DEPTH, clauses.FREEBOARD)
    sizes = (clauses.SPILLWAY_WIDTH, clauses.SPILLWAY_HEIGHT, clauses.DEBRIS_CAPACITY, clauses.BOULDER_DEPTH)
    least = (clauses.LEAST_UPSTREAM, clauses.LEAST_DOWNSTREAM, clauses.AREA_SAVING, clauses.VOLUME, clauses.SAVING)
    bodies = [Chapter(wording.place(body.name, say), [*_stability(study, body, say)]) for body in study.dam.bodies]
    undrawn = Checks(pick(study.results, *_AT_THE_BASE, case=None))
    inside = Checks(pick(study.results, *_IN_THE_BODY), partial(_cut, say=say), by_case=_IN_THE_BODY)
    chapters = [
        chapter(msg("Debris flow"), *flow),
        chapter(msg("Spillway"), *depths, *sizes),
        chapter(msg("Crest and downstream face"), clauses.CREST, clauses.FACE),
        Chapter(say(msg("Stability")), [say(_LOADS), undrawn, *bodies]),
        Chapter(say(msg("Stresses in the body")), [say(_INSIDE), inside]),
        chapter(msg("Piping"), *clauses.PIPING),
        chapter(msg("Least section"), *least),
    ]
    return Exhibits([*_shape(study, say)], chapters, [*_sheet(study, say)], used=[_foundations(study, say)])
