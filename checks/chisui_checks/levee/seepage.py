"""Steady seepage in a flood, with and without sheet piles: local gradient, G/W and slip."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from chisui_checks.common.slips.check import Slips
from chisui_checks.common.slips.clauses import SAFETY
from chisui_checks.common.slips.inputs import Slip
from chisui_checks.levee.clauses import DISCHARGE, GRADIENT, HEAVE, SLIP
from chisui_checks.levee.exits import Exits, gradient
from chisui_checks.levee.inputs import Seepage
from chisui_checks.levee.site import Levee, Pile
from chisui_checks.levee.water_table import WaterTable
from chisui_checks.mechanics.fem.seepage import Flow, solve_seepage
from chisui_checks.mechanics.springs import NotConverged
from chisui_checks.result import Place, Result, Unchecked, Verdict
from chisui_geometry.message import InputError, msg
from chisui_geometry.section import Assumption

_LIMITS = Assumption(msg("The local gradient may reach 0.5, and G/W must reach 1."), "seepage.allowable_gradient")


def _flow(levee: Levee, piles: Sequence[Pile], elements: int) -> Flow:
    """No water passes the base or the ends of the section."""
    river, land, (start, end, crest) = levee.water.river, levee.water.land, levee.crest
    if river is None:
        raise Unchecked("water.river")
    if river > crest:
        raise InputError(msg("The river is above the crest."), "water.river")
    levee.permeabilities(())
    mesh, names = levee.meshed(piles, elements, fine_toe=True)
    k = levee.permeabilities(names)
    (x, z), top = mesh.nodes.T, np.zeros(len(mesh.nodes), bool)
    sides, owners = mesh.boundary(np.ones(len(names), bool))
    top[sides[levee.is_ground(mesh.nodes[sides[:, 0]], mesh.nodes[sides[:, 1]])]] = True
    behind, known = top & (x > end - 0.02), np.where(top & (x < start + 0.02) & (z <= river), river, np.nan)
    # Sand that comes up to the surface at one point has no outlet there, but one open node would drain it.
    around, exposed = np.zeros((2, len(x)))
    np.maximum.at(around, mesh.elements, k[:, 1:])
    np.maximum.at(exposed, sides, k[owners, 1:])
    behind &= around <= 10 * exposed
    if np.isnan(known).all():
        raise Unchecked("water.river", why=msg("The river is below all the ground on its side."))
    if land is not None:
        known[behind & (z <= land)] = land
    try:
        return solve_seepage(mesh, k, known, behind, piles)
    except NotConverged:
        raise Unchecked(why=msg("The free surface of the seepage did not settle.")) from None


def _exits(levee: Levee, piles: Sequence[Pile], flow: Flow, inputs: Seepage, place: Place) -> Iterator[Result]:
    exits, place = Exits(levee, piles), place.assuming_if(not inputs.allowable_gradient, _LIMITS)
    gradients, cover = exits.gradients(heads := flow.head_at(exits.points)), exits.cover(heads)
    if gradients or not cover:
        worst = max(gradients or [gradient(0.0, levee.toes.land)], key=lambda w: w.value)
        yield place.at_most(GRADIENT, worst, inputs.allowable_gradient or 0.5)
    if cover:
        yield place.at_least(HEAVE, cover, 1.0)


def check_seepage(
    levee: Levee, piles: Sequence[Pile], inputs: Seepage, slip: Slip, place: Place, compare: bool = True
) -> tuple[list[Result], dict[str, Flow]]:
    """Where there are piles, the levee without them is there for comparison and has no verdict."""
    results, flows = list[Result](), {}
    piles = [levee.at_a_corner(pile) for pile in piles]
    cases: list[tuple[str, Sequence[Pile]]] = [("with-piles", piles)] if piles else [("flood", ())]
    for name, walls in [("without-piles", ()), *cases] if piles and compare else cases:
        here, slips = replace(place, case=name), Slips(slip, levee.soils, levee.water)
        try:
            flow = flows[name] = _flow(levee, walls, inputs.elements)
        except Unchecked as reason:
            results += [
                here.unchecked(check, reason)
                for check in (
                    GRADIENT,
                    *([HEAVE] if any(levee.soils[r.name].cohesive for r in levee.strata.regions) else []),
                    SLIP,
                )
            ]
            continue
        found = [here.info(DISCHARGE, flow.discharge), *_exits(levee, walls, flow, inputs, here)]
        try:
            table = WaterTable(levee, flow.nodes, flow.triangles)
            slope = table.soaked(slips.slope(levee.strata.regions), flow.heads, levee.water.river, "seepage")
            slips.check(slope, here, ["land"])
        except Unchecked as reason:
            slips.results.append(here.unchecked(SAFETY, reason))
        found += [replace(result, check=SLIP) for result in slips.results]
        compared = name == "without-piles"
        results += [
            replace(r, verdict=Verdict.INFO, relation=None, limit=None) if compared and r.value is not None else r
            for r in found
        ]
    return results, flows
