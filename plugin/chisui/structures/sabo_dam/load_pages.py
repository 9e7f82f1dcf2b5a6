"""The loads on a section of a dam in one case, as a diagram and as a table."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from chisui.deliver.documents.calculation import with_unit
from chisui.deliver.documents.drafting import View
from chisui.deliver.documents.exhibits import Cell, Figure, Grid, Item
from chisui.deliver.documents.mathematics import one_line
from chisui.structures.common.load_diagram import LoadDiagram, Pressure
from chisui.text.language import Say
from chisui_checks.common.spreads import Spread
from chisui_checks.sabo.loads import Case, Load, loads, measures, pressures, uplift_shares
from chisui_checks.sabo.site import Body
from chisui_checks.sabo.stability import Totals
from chisui_checks.working import figure
from chisui_geometry.marks import Ink
from chisui_geometry.message import Message, msg
from chisui_geometry.sketch import Sketch

_KINDS = {
    "W": msg("Self-weight"), "PV": msg("Weight of water"), "PH": msg("Water pressure"),
    "PeV": msg("Weight of the sediment"), "PeH": msg("Sediment pressure"), "U": msg("Uplift"), "I": msg("Inertia"),
    "PdH": msg("Dynamic water pressure"), "PdV": msg("Dynamic water pressure"),
    "Pd": msg("Weight of the debris flow"), "F": msg("Force of the debris flow"),
}  # fmt: skip
_INKS = {"PH": Ink.BLUE, "Pe": Ink.BROWN, "Pd": Ink.TEAL}
_SLICES = 200


def _kind(load: Load) -> Message:
    return _KINDS[load.symbol.rstrip("0123456789")]


def _middles(start: float, end: float) -> tuple[np.ndarray, np.ndarray]:
    edges = np.linspace(start, end, _SLICES + 1)
    return (edges[1:] + edges[:-1]) / 2, np.diff(edges)


def _on_the_face(body: Body, case: Case) -> Iterator[Pressure]:
    for pressure in pressures(body, case):
        low, high = max(pressure.bottom, body.base), min(pressure.top, body.top)
        if pressure.horizontal and high > low + 1e-6:
            (symbol, factor), (z, dz) = pressure.horizontal, _middles(low, high)
            values = factor.value * pressure.shape(pressure.top - z)
            yield symbol, Spread(_KINDS[symbol.rstrip("123")], z, values, dz), _INKS[symbol[:2]]


def _on_the_base(body: Body, case: Case, totals: Totals) -> Iterator[Pressure]:
    x, dx = _middles(*body.foot)
    if case.uplift is not None and case.water is not None:
        below = max(case.tailwater - body.base, 0)
        heads = below + case.uplift * max(case.water + case.head - body.base - below, 0) * np.interp(
            x, *uplift_shares(body).T
        )
        yield "U", Spread(msg("Uplift"), x, case.water_weight * heads, dx), Ink.BLUE
    yield "V", Spread(msg("Ground reaction"), x, np.interp(x, body.foot, totals.edges(body.width)), dx), Ink.PURPLE


def _view(body: Body, case: Case, say: Say, width: float) -> Sketch:
    view, found = View(min(22 / (body.top - body.base), 0.26 * width / body.width)), loads(body, case)
    view.shape("SECTION", body.shape)
    if body.block:
        view.shape("SECTION", body.block, Ink.FAINT, dashed=True)
    diagram, face = LoadDiagram(view), list(_on_the_face(body, case))
    weights = [load for load in found if load.vertical and load.symbol[0] != "U"]
    diagram.above((load.symbol, load.force.value, body.foot[0] + load.arm) for load in weights)
    others = [load for load in found if not load.vertical and load.symbol not in (symbol for symbol, _, _ in face)]
    diagram.level_forces((load.symbol, load.force.value, body.base + load.arm) for load in others)
    diagram.beside(-1, face)
    diagram.under(_on_the_base(body, case, Totals.of(found)))
    levels = [("", body.base), ("", body.top)]
    levels += [] if case.water is None else [(say(msg("surface")), case.water + case.head)]
    levels += [] if case.sediment is None else [(say(msg("sediment")), case.sediment)]
    diagram.levels(-1, levels)
    return view.sketch


def _sum(name: Message, found: list[Load], say: Say) -> tuple[Cell, ...]:
    totals = Totals.of(found)
    return "", say(name), None, totals.vertical, totals.horizontal, None, totals.moment


def load_grid(title: str, body: Body, case: Case, say: Say, whole: Body | None = None) -> Grid:
    found, areas = loads(body, case, whole), measures(body, case, whole)
    rows: list[tuple[Cell, ...]] = []
    legend: dict[str, str] = {}
    for load in found:
        formula = f"{one_line(load.force, False)} = {one_line(load.force, True)}".replace("(−1) × ", "−")
        for leaf in load.force.leaves():
            if leaf.sign == "A" and load.symbol in areas:
                formula += f",  A = {one_line(areas[load.symbol], True)}" * (
                    areas[load.symbol].numbers != figure(leaf.value)
                )
            unit, meaning = leaf.meaning
            value = "" if leaf.sign in ("A", "L") else f" = {with_unit(leaf.value, unit, say)}"
            legend[f"{leaf.sign}{value}"] = say(meaning)
        force = (load.force.value, None) if load.vertical else (None, load.force.value)
        rows.append((load.symbol, say(_kind(load)), formula, *force, load.arm, load.moment))
    rows.append(_sum(msg("Sum"), found, say))
    if len(dry := [load for load in found if load.symbol[0] != "U"]) < len(found):
        rows.append(_sum(msg("Sum without uplift"), dry, say))
    header = [say(msg("Symbol")), say(msg("Load")), say(msg("Formula")), "V (kN/m)", "H (kN/m)", say(msg("Arm (m)"))]
    note = f"{say(msg('where'))} " + "; ".join(f"{symbol}: {meaning}" for symbol, meaning in legend.items())
    return Grid(title, [*header, "M (kN·m/m)"], rows, [0, 0, 0, 2, 2, 3, 2], note=note)


def load_exhibits(name: str, body: Body, case: Case, say: Say) -> Iterator[Item]:
    yield Figure(say(msg("Loads: {name} (kN/m, kN/m²)", name=name)), partial(_view, body, case, say))
    yield load_grid(say(msg("Loads: {name}", name=name)), body, case, say)
