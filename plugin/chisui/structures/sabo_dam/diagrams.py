"""The load diagram of one case, as lines round its section."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from chisui_checks.sabo.loads import Case, loads, pressures, uplift_shares
from chisui_checks.sabo.site import Body
from chisui_checks.sabo.stability import Totals
from chisui_geometry.marks import Ink, Stroke

SCALE = 0.035
"""Metres of diagram a kPa on the face. Pressures under the base are drawn a quarter as large."""
_INKS = {"PH": Ink.BLUE, "Pe": Ink.BROWN, "Pd": Ink.TEAL}


def _line(layer: str, points: ArrayLike, ink: Ink, dashed: bool = False) -> Stroke:
    return Stroke(layer, tuple((x, z) for x, z in np.asarray(points, dtype=float).tolist()), ink, dashed)


def _arrow(layer: str, start: ArrayLike, end: ArrayLike, ink: Ink) -> Iterator[Stroke]:
    tail, tip = np.asarray(start, dtype=float), np.asarray(end, dtype=float)
    back = 0.15 * (tail - tip)
    aside = 0.35 * np.array([-back[1], back[0]])
    yield from (_line(layer, [tail, tip], ink), _line(layer, [tip + back + aside, tip, tip + back - aside], ink))


def load_diagram(body: Body, case: Case) -> Iterator[Stroke]:
    """Water, sediment and dynamic pressure are stacked upstream of the heel."""
    height = body.top - body.base
    acting = [(p, p.horizontal[0][:2], p.horizontal[1].value) for p in pressures(body, case) if p.horizontal]
    wall = body.shape.bounds[0] - 0.08 * height
    if acting:
        top = min(max(p.top for p, _, _ in acting), body.top)
        tops = [p.top + step for p, _, _ in acting for step in (0, 1e-6) if body.base < p.top < top]
        z = np.sort([*np.linspace(body.base, top, 30), *tops])
        width = np.zeros_like(z)
        yield _line("LOAD", [(wall, body.base), (wall, top)], Ink.FAINT)
        for kind, ink in _INKS.items():
            own = [
                k * p.shape(np.maximum(p.top - z, 0)) * (z <= p.top) * (z > p.bottom)
                for p, name, k in acting
                if name == kind
            ]
            if own:
                inner, width = width, width + SCALE * np.sum(own, axis=0)
                yield _line(
                    "LOAD",
                    [(wall - inner[0], z[0]), *np.column_stack([wall - width, z]), (wall - inner[-1], z[-1])],
                    ink,
                )
    if case.water is not None:
        level = case.water + case.head
        yield _line(
            "LOAD", [(wall - 0.3 * height, level), (body.crest[0], level)], Ink.OLIVE if case.debris else Ink.BLUE, True
        )
        if case.debris:
            middle = level - case.head / 2
            yield from _arrow("LOAD", (wall - 0.25 * height, middle), (wall, middle), Ink.OLIVE)
    yield from _under(body, case, SCALE / 4)


def _under(body: Body, case: Case, scale: float) -> Iterator[Stroke]:
    """The middle third, the resultant, the base pressure, and below that the uplift."""
    (heel, toe), base, size = body.foot, body.base, 0.04 * (body.top - body.base)
    totals = Totals.of(loads(body, case))
    for x in (heel + body.width / 3, toe - body.width / 3):
        yield _line("RESULTANT", [(x, base - size), (x, base + 2 * size)], Ink.FAINT)
    if totals.vertical <= 0:
        return
    at, force = (
        np.array([heel + totals.moment / totals.vertical, base]),
        np.array([totals.horizontal, -totals.vertical]),
    )
    inside = abs(at[0] - (heel + toe) / 2) <= body.width / 6 + 1e-9
    yield from _arrow("RESULTANT", at - 8 * size * force / np.hypot(*force), at, Ink.OK if inside else Ink.NG)
    level = base - 1.5 * size - max((depth for _, depth in body.cutoffs), default=0.0)
    depths = scale * np.array(totals.edges(body.width))
    corners = [(heel, level), (heel, level - depths[0]), (toe, level - depths[1]), (toe, level), (heel, level)]
    yield _line("RESULTANT", corners, Ink.PURPLE)
    if case.uplift is not None and case.water is not None:
        level, below = level - depths.max() - size, max(case.tailwater - base, 0)
        x, shares = uplift_shares(body).T
        heads = below + case.uplift * (case.water + case.head - base - below) * shares
        edge = np.column_stack([x, level - scale * case.water_weight * heads])
        yield _line("LOAD", [(heel, level), *edge, (toe, level), (heel, level)], Ink.BLUE)
