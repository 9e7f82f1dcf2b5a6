"""Loads other than ground movement: self-weight, water, overburden and the gate pier (§6.5.2(4))."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from chisui_checks.inputs import each
from chisui_checks.result import Place, Result, Unchecked
from chisui_checks.sluiceway import clauses
from chisui_checks.sluiceway.site import Site
from chisui_checks.working import Working, var
from chisui_geometry.message import DrawingError, msg
from chisui_geometry.section import Assumption

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Loads:
    site: Site
    fixed: Array
    water: Array
    uplift: Array
    """Of each span, kN/m. The barrel either runs full, or is empty and buoyed up by the groundwater."""
    fill_weight: float
    piers: list[float]
    assumptions: list[Assumption]
    results: list[Result]

    def along(self, x: Array, span: NDArray[np.int64], full: bool) -> Array:
        load = self.fixed[span] + (self.water if full else -self.uplift)[span] + np.zeros_like(x)
        if self.fill_weight:
            widths = np.array([s.width for s in self.site.barrel.spans])
            load += self.fill_weight * widths[span] * _cover(self.site, x, span)
        return load


def _cover(site: Site, x: Array, span: NDArray[np.int64]) -> Array:
    start, length, base, rise, height = np.array(
        [(s.start, s.length, s.base[0], s.base[1] - s.base[0], s.height) for s in site.barrel.spans]
    ).T[:, span]
    surface = site.surface(x.ravel(), "old_levee", "new_levee").reshape(x.shape)
    return np.fmax(surface - (base + rise * (x - start) / length + height), 0)


def find_loads(site: Site, place: Place) -> Loads:
    inputs, spans = site.inputs, site.barrel.spans
    concrete = var("γc", inputs.concrete.unit_weight or 24.5)
    usual = Assumption(msg("Reinforced concrete weighs 24.5 kN/m³."), "sluiceway.concrete.unit_weight")
    concrete_rests_on = [usual] if inputs.concrete.unit_weight is None else []
    assumptions: list[Assumption] = []
    piers = [inputs.gate_pier.weight or 0.0] * len(site.piers)
    if site.piers and inputs.gate_pier.weight is None:
        piers = [concrete.value * pier.shape.area * site.barrel.span_at(pier.x).width for pier in site.piers]
        text = msg("The gate pier weighs as much as its outline in solid concrete over the barrel's width.")
        assumptions += [Assumption(text, "sluiceway.gate_pier.weight")]
    elif not site.piers and inputs.gate_pier.weight:
        raise Unchecked(site.role("gate_pier"), why=msg("The gate pier has a weight but no position."))
    if inputs.line_load is not None:
        given = each(inputs.line_load, site.barrel.span_names, "sluiceway.line_load")
        results = [place.named(span.name).info(clauses.LINE_LOAD, q) for span, q in zip(spans, given, strict=True)]
        return Loads(
            site, np.array(given), np.zeros(len(spans)), np.zeros(len(spans)), 0.0, piers, assumptions, results
        )
    if not site.section.lines_of("new_levee"):
        raise Unchecked("sluiceway.line_load", why=msg("Or give {key} to derive it.", key=site.role("new_levee")))
    fill = var("γt", site.soils[site.fill()].unit_weight)
    covers = _cover(site, np.array([span.middle for span in spans]), np.arange(len(spans)))
    if not covers.any():
        raise DrawingError(msg("The levee does not cover the barrel. Pick it in the side view."), "new_levee")
    table = site.water.land if site.water.ground is None else site.water.ground
    if table is None:
        raise Unchecked("water.ground")
    fixed, water, uplift, results = [], [], [], []
    for span, cover in zip(spans, covers, strict=True):
        w = Working()
        own = w.let("qc", concrete * var("A", span.profile.area), "kN/m", msg("Self-weight"))
        full = w.let("qw", var("γw", site.water.unit_weight) * var("Aw", span.bore), "kN/m", msg("Water, running full"))
        earth = w.let("qs", fill * var("B", span.width) * var("h", cover), "kN/m", msg("Overburden"))
        depth = var("hw", np.clip(table - span.base_at(span.middle), 0, span.height).item())
        lift = var("γw", site.water.unit_weight) * var("B", span.width) * depth
        uplift.append(w.let("qu", lift, "kN/m", msg("Buoyancy, which acts when the barrel is empty")).value)
        w.let("q", own + full + earth, "kN/m")
        fixed.append(own.value)
        water.append(full.value)
        results.append(place.named(span.name).assuming(concrete_rests_on).info(clauses.LINE_LOAD, w))
    return Loads(
        site,
        np.array(fixed),
        np.array(water),
        np.array(uplift),
        fill.value,
        piers,
        assumptions + concrete_rests_on,
        results,
    )
