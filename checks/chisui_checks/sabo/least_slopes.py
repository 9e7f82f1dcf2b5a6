"""The least slopes that pass, found from equilibrium in steps of 0.05 (§3.5.5), and the concrete that they save."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from chisui_checks.result import Place, Result, Verdict
from chisui_checks.sabo import clauses
from chisui_checks.sabo.site import Body, Dam, Front, width_at
from chisui_checks.sabo.stability import Stability
from chisui_checks.sabo.underside import above
from chisui_checks.working import Legend, Working
from chisui_geometry.message import msg

var = Legend({
    "A": ("m²", msg("Area of the section as drawn")),
    "A′": ("m²", msg("Its area with the least slopes")),
})  # fmt: skip

SLOPES = tuple(step / 20 for step in range(61))
REVERSED = (0.1, 0.15, 0.2)
"""The upstream slopes of a reversed section."""


@dataclass(frozen=True)
class Proposal:
    upstream: float
    downstream: float
    body: Body


def plain(drawn: Body, dam: Dam, upstream: float, downstream: float) -> Proposal:
    """Straight faces below the crest level, under the drawn crest and wing. Its base is level, and has no cutoffs."""
    crest = dam.overflow.top
    wing = above(drawn.shape, crest + 1e-4)
    left, right = (
        drawn.crest if drawn.overflows else Body("", max(shapely.get_parts(wing), key=lambda p: p.area), False).foot
    )
    rise = crest - drawn.base
    shape = shapely.Polygon(
        [
            (left - upstream * rise, drawn.base),
            (left, crest),
            (left, crest if drawn.overflows else crest + 2e-4),
            (right, crest if drawn.overflows else crest + 2e-4),
            (right, crest),
            (right + downstream * rise, drawn.base),
        ]
    )
    whole = max(shapely.get_parts(shapely.union_all([shape, wing])), key=lambda part: part.area)
    return Proposal(upstream, downstream, Body(drawn.name, whole.simplify(1e-3), drawn.overflows))


def _passes(stability: Stability, body: Body) -> bool:
    """A non-overflow part that is not drawn has the slopes of the overflow section, and must pass with them."""
    wings = [body.with_wing(wing.top - body.top) for wing in stability.dam.bodies if not wing.is_drawn]
    found = (r for inside in (False, True) for each in (body, *wings) for r in stability.results(each, Place(), inside))
    return all(result.verdict is Verdict.OK for result in found)


def propose(stability: Stability, drawn: Body, overflow_face: float) -> Proposal | None:
    """The overflow section keeps its downstream slope. A non-overflow one is reversed, unless that saves nothing."""
    dam = stability.dam
    rows = [[(m, overflow_face) for m in SLOPES]] + [[(m, n) for n in SLOPES] for m in REVERSED if not drawn.overflows]
    tried = ((plain(drawn, dam, *slopes) for slopes in row) for row in rows)
    least = [found for row in tried if (found := next((p for p in row if _passes(stability, p.body)), None))]
    return min(least, key=lambda p: (round(p.upstream + p.downstream, 6), p.downstream), default=None)


def describe(drawn: Body, proposal: Proposal | None, place: Place) -> Iterator[Result]:
    if proposal is None:
        yield place.remark(
            clauses.LEAST_UPSTREAM, msg("No slope up to 1:3 passes. Widen the crest, or improve the foundation.")
        )
        return
    yield place.info(clauses.LEAST_UPSTREAM, proposal.upstream)
    yield place.info(clauses.LEAST_DOWNSTREAM, proposal.downstream)
    (w := Working()).let("ΔA", var("A", drawn.shape.area) - var("A′", proposal.body.shape.area), "m²")
    yield place.info(clauses.AREA_SAVING, w)


def volume(front: Front, crest: float, overflow: Body, wings: Body) -> float:
    """The front view times the thickness at each level: the overflow section's between the tops of the spillway."""
    flare, (_, bottom, _, top) = front.side_slope * front.height, front.shape.bounds
    middle = shapely.box(front.left - flare, bottom, front.right + flare, front.floor)
    total, edges = 0.0, np.concatenate([np.linspace(bottom, front.floor, 151), np.linspace(front.floor, top, 51)[1:]])
    for part, body in ((front.shape.intersection(middle), overflow), (front.shape.difference(middle), wings)):
        for level, height in zip((edges[1:] + edges[:-1]) / 2, np.diff(edges), strict=True):
            if (z := level - front.floor + crest) > overflow.base:
                total += (
                    height * width_at(part, level) * width_at(body.shape, np.clip(z, body.base + 1e-4, body.top - 1e-4))
                )
    return total
