"""A wall's checks, run over its load cases."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from chisui_checks.common.retaining_walls.inputs import LoadCase
from chisui_checks.common.retaining_walls.site import SEISMIC
from chisui_checks.result import Check, Place, Result, Unchecked, attempt
from chisui_checks.walls import clauses
from chisui_geometry.message import msg

_IN_HIGH_WATER = {
    "flood": (clauses.CREEP,),
    "overtopping": (clauses.CREEP, *clauses.COVERS.of(clauses.Analysis.OVERFLOW)),
}


def check_cases(
    cases: Iterable[tuple[str, LoadCase | Unchecked]],
    always: Sequence[Check],
    check_case: Callable[[LoadCase, Place], Iterable[Result]],
    place: Place,
) -> Iterator[Result]:
    """A case that cannot be run leaves `always` not checked, with what its high water would add."""
    for name, case in cases:
        here, checks = replace(place, case=name), [*always, *_IN_HIGH_WATER.get(name, ())]
        if isinstance(case, Unchecked):
            yield from (here.unchecked(check, case) for check in checks)
        else:
            here = here.assuming_if(case.seismic_coefficient, SEISMIC)
            if abs(case.river - case.land) > 0.01 and clauses.CREEP not in checks:
                checks.append(clauses.CREEP)
            yield from attempt(here, checks, partial(check_case, case, here))


RIVERWARD = msg("The water is higher on the land side, and seeps towards the river.")
