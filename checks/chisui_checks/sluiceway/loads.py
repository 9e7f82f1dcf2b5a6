"""Loads other than ground movement: self-weight, water, overburden, gate pier and breast walls (§6.5.2(4))."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache
from itertools import chain

import numpy as np
import shapely
from numpy.typing import NDArray

from chisui_checks.inputs import each
from chisui_checks.mechanics.beam import Prop
from chisui_checks.result import Place, Result, Unchecked
from chisui_checks.sluiceway import clauses
from chisui_checks.sluiceway.barrel import Span
from chisui_checks.sluiceway.breast_walls import find_breasts
from chisui_checks.sluiceway.site import Site
from chisui_checks.working import Legend, Term, Working
from chisui_geometry.message import DrawingError, Message, msg
from chisui_geometry.section import Assumption

var = Legend({
    "A": ("m²", msg("Area of the cross-section")),
    "Aw": ("m²", msg("Area of the bore")),
    "B": ("m", msg("Barrel width")),
    "h": ("m", msg("Depth of the cover")),
    "hf": ("m", msg("Head of the flood over the underside")),
    "hw": ("m", msg("Groundwater over the underside")),
    "γc": ("kN/m³", msg("Unit weight of the concrete")),
    "γt": ("kN/m³", msg("Unit weight of the fill")),
    "γw": ("kN/m³", msg("Unit weight of water")),
})  # fmt: skip

Array = NDArray[np.float64]


class Waters(Enum):
    """The states of the water in which each case is solved."""

    FULL = "full"
    EMPTY = "empty"
    FLOOD = "flood"

    @property
    def note(self) -> Message:
        return {
            Waters.FULL: msg("The barrel runs full."),
            Waters.EMPTY: msg("The barrel is empty."),
            Waters.FLOOD: msg("In the flood, with the gate shut."),
        }[self]


@dataclass(frozen=True)
class Loads:
    site: Site
    fixed: Array
    """Of each span, kN/m."""
    table: float | None
    """The groundwater level. None where the job gives the whole line load."""
    points: list[Prop]
    assumptions: list[Assumption]

    @property
    def states(self) -> list[Waters | None]:
        if self.table is None:
            return [None]
        floods = self.site.water.river is not None and self.site.water.land is not None
        return [Waters.FULL, Waters.EMPTY, *([Waters.FLOOD] if floods else [])]

    def along(self, x: Array, span: NDArray[np.int64]) -> dict[Waters | None, Array]:
        """In each state of the water."""
        site, own = self.site, self.fixed[span] + np.zeros_like(x)
        if self.table is None:
            return {None: own}
        spans, water = site.barrel.spans, site.water
        width, bore = np.array([(s.width, s.bore) for s in spans]).T[:, span]
        base, top, surface = _levels(site, x, span)
        least = most = own + width * site.overburden(x.ravel(), top.ravel(), False).reshape(x.shape)
        if site.staged is not None:
            most = own + width * site.overburden(x.ravel(), top.ravel(), True).reshape(x.shape)

        def uplift(head: Array | float, outside: Array | float) -> Array:
            pressure = np.maximum(head - base, 0) - np.maximum(outside - surface, 0)
            return np.asarray(water.unit_weight * width * pressure)

        loads: dict[Waters | None, Array] = {
            Waters.FULL: most + water.unit_weight * bore,
            Waters.EMPTY: least - uplift(self.table, self.table),
        }
        if water.river is not None and water.land is not None:
            head = np.maximum(flood_head(site, x, water.river, water.land), self.table)
            outside = np.minimum(head, np.where(x < _crest(site), water.river, water.land))
            inside = np.array([_filled(s, min(water.land, water.river)) for s in spans])[span]
            loads[Waters.FLOOD] = least + water.unit_weight * inside - uplift(head, outside)
        return loads


def flood_head(site: Site, x: Array, river: float, land: float) -> Array:
    """Under the barrel. It falls evenly, or along Lane's weighted path where the cutoffs hold it up higher."""
    length = site.barrel.length
    path = x / 3 + sum(2 * cutoff.depth * (x > cutoff.x) for cutoff in site.cutoffs)
    whole = length / 3 + sum(2 * cutoff.depth for cutoff in site.cutoffs)
    return np.asarray(np.maximum(*(river + (land - river) * share for share in (x / length, path / whole))))


def _crest(site: Site) -> float:
    corners = shapely.get_coordinates(site.section.lines_of("new_levee"))
    return float(corners[corners[:, 1].argmax(), 0])


@lru_cache(maxsize=4096)
def _filled(span: Span, level: float) -> float:
    """The area of the water in a span that is open to this level."""
    below = shapely.box(-1e3, -1, 1e3, max(level - float(span.base_at(span.middle)), 0))
    return float(sum(shapely.Polygon(cell).intersection(below).area for cell in span.profile.interiors))


def _levels(site: Site, x: Array, span: NDArray[np.int64]) -> tuple[Array, Array, Array]:
    """The underside, the top, and the surface of whatever covers it."""
    start, length, first, rise, height = np.array(
        [(s.start, s.length, s.base[0], s.base[1] - s.base[0], s.height) for s in site.barrel.spans]
    ).T[:, span]
    base = first + rise * (x - start) / length
    return base, base + height, np.fmax(site.finished(x.ravel()).reshape(x.shape), base + height)


def find_loads(site: Site, place: Place) -> tuple[Loads, Iterable[Result]]:
    """The results are worked out only when they are read."""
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
    breasts = list(find_breasts(site, concrete, place.assuming(concrete_rests_on)))
    points = [Prop(pier.x, weight) for pier, weight in zip(site.piers, piers, strict=True)] + [b.prop for b in breasts]
    results = [result for breast in breasts for result in breast.results]
    if inputs.line_load is not None:
        given = each(inputs.line_load, site.barrel.span_names, "sluiceway.line_load")
        results += [place.named(span.name).info(clauses.LINE_LOAD, q) for span, q in zip(spans, given, strict=True)]
        return Loads(site, np.array(given), None, points, assumptions), results
    if not site.section.lines_of("new_levee"):
        raise Unchecked("sluiceway.line_load", why=msg("Or give {key} to derive it.", key=site.role("new_levee")))
    site.fill()
    _, tops, surfaces = _levels(site, np.array([span.middle for span in spans]), np.arange(len(spans)))
    if not (surfaces > tops).any():
        raise DrawingError(msg("The levee does not cover the barrel. Pick it in the side view."), "new_levee")
    table = site.water.land if site.water.ground is None else site.water.ground
    if table is None:
        raise Unchecked("water.ground")
    fixed = concrete.value * np.array([span.profile.area for span in spans])
    line_loads = _line_loads(site, concrete, table, place.assuming(concrete_rests_on))
    return Loads(site, fixed, table, points, assumptions + concrete_rests_on), chain(results, line_loads)


def _line_loads(site: Site, concrete: Term, table: float, place: Place) -> Iterator[Result]:
    """At the middle of each span."""
    fill, water = var("γt", site.soils[site.fill()].unit_weight), var("γw", site.water.unit_weight)
    spans = site.barrel.spans
    bases, tops, surfaces = _levels(site, np.array([span.middle for span in spans]), np.arange(len(spans)))
    for span, base, top, surface in zip(spans, bases, tops, surfaces, strict=True):
        w, width = Working(), var("B", span.width)
        own = w.let("qc", concrete * var("A", span.profile.area), "kN/m", msg("Self-weight"))
        full = w.let("qw", water * var("Aw", span.bore), "kN/m", msg("Water, running full"))
        weight = fill * var("h", surface - top)
        if (most := site.overburden(np.array([span.middle]), np.array([top]), True).item()) > weight.value + 1e-6:
            weight = w.let("σv", most, "kPa", msg("The most that the stages put on the barrel"))
        earth = w.let("qs", weight * width, "kN/m", msg("Overburden"))
        depth = var("hw", np.clip(table, base, surface) - base)
        w.let("qu", water * width * depth, "kN/m", msg("Buoyancy, which acts when the barrel is empty"))
        if site.water.river is not None and site.water.land is not None:
            head = max(flood_head(site, np.array(span.middle), site.water.river, site.water.land).item(), table, base)
            w.let("qf", water * width * var("hf", head - base), "kN/m", msg("Uplift in the flood"))
        w.let("q", own + full + earth, "kN/m")
        yield place.named(span.name).info(clauses.LINE_LOAD, w)
