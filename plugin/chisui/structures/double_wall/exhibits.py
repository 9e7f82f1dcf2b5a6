"""The chapters of a double wall's report."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from chisui.deliver.documents.exhibits import Cell, Chapter, Checks, Exhibits, Figure, Grid, Item, Worked, pick
from chisui.structures.common.slip_pages import slip_chapter
from chisui.structures.common.walls.exhibits import (
    Picture,
    case_names,
    cases_chapter,
    covers_chapter,
    slab_weight,
    wall_shape,
)
from chisui.structures.double_wall.marks import box, structure_lines
from chisui.structures.double_wall.pressures import cell_exhibits, totals_grid
from chisui.text import wording
from chisui.text.language import Say
from chisui_checks.common.sheet_piles.steel import steel_of
from chisui_checks.common.sides import Side, Sides
from chisui_checks.result import Unchecked
from chisui_checks.walls.double import clauses
from chisui_checks.walls.double.check import Study
from chisui_geometry.message import msg
from chisui_geometry.sketch import Sketch

_STABILITY = (clauses.SLIDING, clauses.BEARING, clauses.SHEAR, clauses.FREE_EARTH)
_BEAM = msg(
    "Each pile is a beam on its ties and on the ground in front. Its load is the pressure from within, less the earth "
    "pressure at rest in front, with K0 = 1 − sin φ, or 0.5 where φ is 0. "
    "The springs yield at the passive pressure. A tie is a spring of 2·E·A/(B·L)."
)
_SHORTEST = msg(
    "The required embedment is the shortest, in steps of 0.5 m, that passes the checks of stability and piping."
)


def _sheet(study: Study, say: Say) -> Iterator[Grid]:
    rows: list[tuple[Cell, ...]] = []
    for name, cell in study.cells.items():
        with suppress(Unchecked):
            grid = totals_grid(cell, say)
            rows += [(wording.case(name, say), *row) for row in grid.rows]
    if rows:
        yield Grid(say(msg("Loads")), [say(msg("Case")), *grid.header], rows)


def _used(study: Study, say: Say) -> Iterator[Item]:
    yield from slab_weight(study.site, say)
    for cell in list(study.cells.values())[:1]:
        with suppress(Unchecked):
            yield Worked(say(msg("Sheet piles")), steel_of(cell.piles, earthquake=False).section())


def exhibits(study: Study, say: Say) -> Exhibits:
    pair, picture, results = study.pair, Picture(study.site, box(study), list(structure_lines(study))), study.results

    def dimensioned(width: float) -> Sketch:
        view = picture.close_view(width)
        view.heights(sorted({*pair.tips, pair.ground, *pair.ties, max(pair.tops)}))
        view.widths(list(pair.x))
        return view.sketch

    explain = partial(cell_exhibits, say=say)
    cases = [(cell.case, Sides(*(cell.resisting[side][0].top for side in Side))) for cell in study.cells.values()]
    stability = [
        Chapter(wording.case(name, say), [Checks(pick(results, *_STABILITY, case=name), explain)])
        for name in case_names(results, _STABILITY)
    ]
    unequal = [say(msg("Stability, piping and embedment take both piles as ending at the shallower tip."))]
    unequal *= pair.tips.river != pair.tips.land
    steel = [Checks(pick(results, check), explain, every=True, by_case=[check]) for check in clauses.STEEL]
    seepage = Checks(pick(results, clauses.CREEP), by_case=[clauses.CREEP])
    chapters = [
        cases_chapter(cases, say),
        Chapter(say(msg("Stability")), [*unequal, *stability]),
        Chapter(say(msg("Piping and embedment")), [seepage, say(_SHORTEST), Checks(pick(results, clauses.EMBEDMENT))]),
        slip_chapter(results, say),
        Chapter(say(msg("Members")), [say(_BEAM), *steel]),
        covers_chapter(results, say),
    ]
    shape = wall_shape(picture, Figure(say(msg("The wall (mm)")), dimensioned), say)
    return Exhibits(
        [*shape, Checks(pick(results, clauses.WIDTH))], chapters, [*_sheet(study, say)], used=[*_used(study, say)]
    )
