"""The chapters of a concrete wall's report."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from chisui.deliver.documents.exhibits import Cell, Chapter, Checks, Exhibits, Figure, Grid, Item, Once, pick
from chisui.structures.common.slip_pages import slip_chapter
from chisui.structures.common.walls.concrete_pages import concrete_exhibits, loading, name_of, totals_grid
from chisui.structures.common.walls.exhibits import (
    Picture,
    case_names,
    cases_chapter,
    covers_chapter,
    slab_weight,
    wall_shape,
)
from chisui.structures.retaining_wall.marks import box, structure_lines
from chisui.text import wording
from chisui.text.language import Say
from chisui_checks.common.members.clauses import MEMBERS
from chisui_checks.common.retaining_walls import clauses as foundation
from chisui_checks.common.retaining_walls.loads import KINDS, Loaded
from chisui_checks.common.sides import Sides
from chisui_checks.result import Result, Unchecked
from chisui_checks.walls.retaining import clauses
from chisui_checks.walls.retaining.check import Study
from chisui_geometry.message import msg
from chisui_geometry.sketch import Sketch

_STABILITY = (
    *(foundation.ECCENTRICITY, foundation.SLIDING, foundation.PRESSURE, clauses.BEARING),
    *(foundation.PUSH, foundation.PULL, foundation.SHIFT, foundation.PILE_STRESS),
)


def _path(result: Result, say: Say) -> Iterator[Item]:
    if isinstance(loaded := result.basis, Loaded):
        header = ["x (m)", "z (m)", say(msg("Weighted length so far (m)"))]
        note = msg(
            "Level lengths count a third. Fill on the river side counts, but not for an L-shaped wall or towards the "
            "river. Less what scour or a drop of the ground takes off its ends, L = {length:.3f} m.",
            length=loaded.creep_length,
        )
        grid = Grid(
            say(msg("Seepage path: {name}", name=name_of(loaded, say))), header, loaded.path.tolist(), note=say(note)
        )
        yield Once(("path", id(loaded)), lambda: [grid])


def _case(study: Study, name: str | None, say: Say) -> Chapter:
    results = pick(study.results, *_STABILITY, case=name)
    made = any(result.value is not None for result in results)
    items: list[Item] = [loading(each, say, drawn=True) for each in study.loaded if each.case.name == name and made]
    return Chapter(wording.case(name, say), [*items, Checks(results, partial(concrete_exhibits, say=say))])


def _sheet(study: Study, say: Say) -> Iterator[Grid]:
    rows: list[tuple[Cell, ...]] = []
    for loaded in study.loaded:
        with suppress(Unchecked):
            grid = totals_grid(loaded, say)
            rows += [(name_of(loaded, say), *row) for row in grid.rows]
    if rows:
        yield Grid(say(msg("Loads")), [say(msg("Case")), *grid.header], rows)


def exhibits(study: Study, say: Say) -> Exhibits:
    shape, picture, results = study.shape, Picture(study.site, box(study), list(structure_lines(study))), study.results

    def dimensioned(width: float) -> Sketch:
        view, lowest = picture.close_view(width), min(z for stroke in picture.lines for _, z in stroke.points)
        view.heights(sorted({lowest, shape.base, shape.foot, shape.crest}))
        view.widths(np.unique(np.round([*shape.ends, *shape.stem], 3)).tolist())
        return view.sketch

    cases = {each.case.name: (each.case, Sides(each.river_level, each.land_level)) for each in study.loaded}
    seepage = Checks(pick(results, clauses.CREEP, clauses.CUTOFF), partial(_path, say=say), by_case=[clauses.CREEP])
    members = [
        Chapter(
            wording.place(at, say),
            [Checks(pick(results, *MEMBERS, at=at), partial(concrete_exhibits, say=say), by_case=MEMBERS)],
        )
        for at in dict.fromkeys(result.at for result in pick(results, *MEMBERS))
        if at
    ]
    chapters = [
        cases_chapter([*cases.values()], say),
        Chapter(say(msg("Stability")), [_case(study, name, say) for name in case_names(results, _STABILITY)]),
        Chapter(say(msg("Piping")), [seepage]),
        slip_chapter(results, say),
        Chapter(say(msg("Members")), [Checks(pick(results, *MEMBERS, at=None)), *members]),
        covers_chapter(results, say),
    ]
    caption = msg("The wall, read as an {kind} (mm)", kind=KINDS[shape.kind])
    drawn = wall_shape(picture, Figure(say(caption), dimensioned), say)
    return Exhibits(drawn, chapters, [*_sheet(study, say)], used=[*slab_weight(study.site, say)])
