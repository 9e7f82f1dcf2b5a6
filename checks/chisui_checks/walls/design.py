"""What the searches for both kinds of wall share."""

from collections.abc import Callable, Iterator, Sequence

from chisui_checks.common.retaining_walls.site import Site
from chisui_checks.common.slips.check import Slips
from chisui_checks.result import Result

LEAST_DEPTH = 1.0
"""Of a pile or a cutoff in the ground, m."""


class _NoSlips(Slips):
    """Circles take nine tenths of the time, so a trial has them last."""

    def check(self, *_: object, **__: object) -> None:
        return


def batches(site: Site, drawn: Slips, check: Callable[[Site, Slips], list[Result]]) -> Iterator[list[Result]]:
    for kind in (_NoSlips, Slips):
        yield check(site, kind(drawn.inputs, drawn.soils, drawn.water))


def lowest_tip(site: Site, xs: Sequence[float]) -> float:
    """A metre above the bottom of the drawn soils, so that circles can pass under the tips."""
    return max(site.ground.column(x)[-1].bottom for x in xs) + 1.0
