"""The conventional estimate of ground movement: elastic stresses, then immediate, primary and secondary settlement."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from chisui_checks.mechanics.elastic import squeeze, strip_stresses
from chisui_checks.mechanics.strata import Layer, Strata, between
from chisui_checks.result import Unchecked
from chisui_checks.sluiceway.movement import Movement
from chisui_checks.sluiceway.site import Site
from chisui_checks.soils import Soil
from chisui_geometry.message import DrawingError, InputError, Message, msg
from chisui_geometry.section import Assumption

Array = NDArray[np.float64]
CONVENTIONAL = Assumption(
    msg("Ground movement is the conventional estimate, where the manual asks for a Cam-clay FEM analysis."),
    "ground_movement",
)
_CREEP_RAMP = Assumption(
    msg("Secondary compression grows evenly from nothing at the yield stress to its full value at twice that."),
    "sluiceway.estimate.full_creep_at",
)
SLICE, STRIP, SPACING = 0.5, 0.25, 0.5
RELOADING = 8.0
"""Sand is this much stiffer on reloading (reference 3.2)."""
_LEAST_STRESS = 1.0
_MOST_OF_VOIDS = 0.9


@dataclass(frozen=True)
class Slice:
    """At mid-height: first the effective vertical stresses. The last three are settlements."""

    soil: str
    top: float
    bottom: float
    initial: float
    yielding: float
    final: float
    vertical: float
    horizontal: float
    """The changes of total stress that settle at once."""
    poisson: float
    cycles: float
    immediate: float
    primary: float
    secondary: float

    @property
    def settlement(self) -> float:
        return self.immediate + self.primary + self.secondary


@dataclass(frozen=True)
class Clay:
    void_ratio: float
    compression: float
    swelling: float
    secondary: float


@dataclass(frozen=True)
class Estimate:
    FORMULAS = (
        (msg("Immediate settlement"), "Si = h × (1 + ν) × ((1 − ν) × Δσz − ν × Δσx) / E"),
        (
            msg("Primary consolidation"),
            "Sc = h × (Cs × log10(min(σf, σc) / σ0) + Cc × log10(max(σf / σc, 1))) / (1 + e0)",
        ),
        (msg("Secondary compression"), "Ss = h × Cαe × c / (1 + e0)"),
    )
    """Of one slice. The slices are computed as arrays, so a test holds these against them."""

    cases: list[Movement]
    x: float
    slices: list[Slice]
    """Of the base case, at the x that settles most."""
    clays: dict[str, Clay]
    moduli: dict[str, float]


def _clay(name: str, soil: Soil) -> Clay:
    """Defaults: figure 4.5 ⑬ and ⑭; reference table 3.2 (17)."""
    water = soil.water_content if soil.kind == "peat" else None
    compression = soil.compression_index or (water and 0.01 * water)
    if not compression:
        raise Unchecked(f"soils.{name}.compression_index")
    if soil.void_ratio is None:
        raise Unchecked(f"soils.{name}.void_ratio")
    swelling = 0.1 * compression if soil.swelling_index is None else soil.swelling_index
    if swelling > compression:
        raise InputError(msg("It must not exceed the compression index."), f"soils.{name}.swelling_index")
    usual_secondary = 0.07 * compression if soil.kind == "peat" else 0.0
    secondary = usual_secondary if soil.secondary_index is None else soil.secondary_index
    return Clay(soil.void_ratio, compression, swelling, secondary)


def _modulus(name: str, soil: Soil) -> float:
    """700·N is the modulus at the strains of a settlement (reference 3.3)."""
    if not (modulus := soil.youngs_modulus or soil.deformation_modulus or 700 * (soil.n_value or 0)):
        raise Unchecked(f"soils.{name}.deformation_modulus")
    return modulus


class _Ground:
    def __init__(self, site: Site, strata: Strata, warnings: list[Message]) -> None:
        self.site, self.strata, self.warnings = site, strata, warnings
        self.clays: dict[str, Clay] = {}
        self.moduli: dict[str, float] = {}
        lines = site.section.lines_of("old_levee") + site.section.lines_of("new_levee")
        left, _, right, _ = shapely.total_bounds(lines)
        self.edges = np.linspace(left, right, min(math.ceil((right - left) / STRIP - 1e-3), 4000) + 1)
        middles = (self.edges[1:] + self.edges[:-1]) / 2
        weight, ground = site.soils[site.fill()].unit_weight, strata.surface(middles)
        self.old = weight * np.nan_to_num(site.surface(middles, "old_levee") - ground)
        self.new = weight * np.nan_to_num(site.surface(middles, "old_levee", "new_levee") - ground)
        if self.new.max() < 0.1 * weight:
            problem = msg("The levee adds no load, as it lies within the strata. Leave the levee out of the soils.")
            raise DrawingError(problem, "new_levee")

    def slices(self, x: float) -> list[Slice]:
        column = self.strata.column(x)
        layers = between(column, self.site.barrel.base_at(x), -np.inf)
        return [piece for layer in layers for piece in self._slice_layer(x, layer, column)]

    def _geostatic(self, column: list[Layer], z: Array) -> Array:
        water = self.site.water
        table = column[0].top if water.ground is None else min(water.ground, column[0].top)
        total = sum(self.site.soils[c.name].unit_weight * np.clip(c.top - z, 0, c.thickness) for c in column)
        return np.maximum(total - water.unit_weight * np.maximum(table - z, 0), _LEAST_STRESS)

    def _slice_layer(self, x: float, layer: Layer, column: list[Layer]) -> list[Slice]:
        soil = self.site.soils[layer.name]
        levels = np.linspace(layer.top, layer.bottom, min(math.ceil(layer.thickness / SLICE - 1e-3), 100) + 1)
        z, h = (levels[1:] + levels[:-1]) / 2, levels[0] - levels[1]
        old, new = (strip_stresses(self.edges, load, x, column[0].top - z) for load in (self.old, self.new))
        initial = self._geostatic(column, z)
        yielding = np.maximum(np.maximum(soil.ocr * initial, soil.preconsolidation or 0), initial + old[0])
        final = initial + new[0]
        # The old levee is dug out and put back: in sand that reloading is elastic, and in clay it follows Cs.
        nu, kept = (0.5, 1.0) if soil.cohesive else (soil.poisson, 1 - 1 / RELOADING)
        vertical, horizontal = (n - kept * o for n, o in zip(new, old, strict=True))
        modulus = self.moduli.setdefault(layer.name, _modulus(layer.name, soil))
        immediate = h * (1 + nu) * ((1 - nu) * vertical - nu * horizontal) / modulus
        primary = secondary = cycles = np.zeros_like(z)
        if soil.cohesive:
            clay = self.clays.setdefault(layer.name, _clay(layer.name, soil))
            lost = clay.swelling * np.log10(np.minimum(final, yielding) / initial)
            lost += clay.compression * np.log10(np.maximum(final / yielding, 1))
            started = np.clip((final / yielding - 1) / ((self.site.inputs.estimate.full_creep_at or 2) - 1), 0, 1)
            cycles = started * (self._creep_cycles(layer, soil) if clay.secondary else 0)
            creep = clay.secondary * cycles
            voids = _MOST_OF_VOIDS * clay.void_ratio
            if (lost + creep > voids).any():
                self.warnings.append(
                    msg(
                        "In {soil} the e–log p line is outside its range: it would close over 90% of "
                        "the voids, and was cut off there.",
                        soil=layer.name,
                    )
                )
            primary = h * np.minimum(lost, voids) / (1 + clay.void_ratio)
            secondary = h * np.minimum(lost + creep, voids) / (1 + clay.void_ratio) - primary
        stresses = (initial, yielding, final, vertical, horizontal)
        rows = zip(
            levels[:-1], levels[1:], *stresses, np.full_like(z, nu), cycles, immediate, primary, secondary, strict=True
        )
        return [Slice(layer.name, *map(float, row)) for row in rows]

    def _creep_cycles(self, layer: Layer, soil: Soil) -> float:
        """Log cycles from 90% consolidation under double drainage (reference table 3.2 (16)) to the end of service."""
        if soil.cv is None:
            raise Unchecked(f"soils.{layer.name}.cv")
        return max(
            math.log10(self.site.inputs.estimate.days / (0.848 * max(layer.thickness / 2, 0.5) ** 2 / soil.cv)), 0
        )

    def lateral(self, x: Array) -> dict[str, Array]:
        """Each soil's share of the undrained squeeze of the soft layer under the middle of the added load."""
        added = self.new - self.old
        if not added.any():
            return {}
        middle = float(
            np.clip(np.average(self.edges[1:] + self.edges[:-1], weights=added) / 2, 0, self.site.barrel.length)
        )
        column = self.strata.column(middle)
        soft = [layer for layer in column if self.site.soils[layer.name].cohesive] or column
        layers = between(column, np.inf, soft[-1].bottom)
        thickness = column[0].top - soft[-1].bottom
        depth = float(np.clip(column[0].top - self.site.barrel.base_at(middle), 0, thickness))
        shape = squeeze(self.edges, added, x, thickness, depth)
        shares: dict[str, Array] = {}
        for layer in layers:
            shear_modulus = _modulus(layer.name, self.site.soils[layer.name]) / 3
            shares[layer.name] = shares.get(layer.name, 0) + shape * layer.thickness / thickness / shear_modulus
        return shares


def estimate_movement(site: Site, warnings: list[Message]) -> Estimate:
    strata = site.ground("ground_movement")
    if not site.section.lines_of("new_levee"):
        raise Unchecked("ground_movement", why=msg("Or give {key} to derive it.", key=site.role("new_levee")))
    ground = _Ground(site, strata, warnings)
    x = site.stations(SPACING)
    within = x.clip(0, site.barrel.length)
    columns = [ground.slices(at) for at in x]
    at_tips = [(cutoff, ground.slices(cutoff.x)) for cutoff in site.cutoffs]
    soils = sorted({piece.soil for column in columns for piece in column})
    if not soils:
        raise DrawingError(msg("The strata end above the barrel. Draw them deeper, and check the datum."), "soils")
    settles = {s: np.array([sum(p.settlement for p in column if p.soil == s) for column in columns]) for s in soils}
    spreads = ground.lateral(x)
    creeps = site.inputs.estimate.full_creep_at is None and any(clay.secondary for clay in ground.clays.values())
    assumed = (CONVENTIONAL, _CREEP_RAMP) if creeps else (CONVENTIONAL,)
    cases = []
    for name, varied in _variations(settles, within, site.inputs.estimate.variation).items():
        factors = {soil: varied.get(soil, np.ones_like(x)) for soil in site.soils}
        tips = tuple(
            sum(
                np.interp(c.x, x, factors[p.soil])
                * p.settlement
                * np.clip((c.lowest - p.bottom) / (p.top - p.bottom), 0, 1)
                for p in column
            )
            for c, column in at_tips
        )
        settlement = sum((factors[soil] * curve for soil, curve in settles.items()), np.zeros_like(x))
        lateral = sum((factors[soil] * curve for soil, curve in spreads.items()), np.zeros_like(x))
        cases.append(Movement(name, x, settlement, lateral, tips, assumed))
    worst = int(cases[0].settlement.argmax())
    if (bottom := columns[worst][-1]).primary > 0.01 * (bottom.top - bottom.bottom):
        warnings.append(
            msg(
                "The lowest drawn stratum, {soil}, still consolidates at its bottom. Ground below the "
                "drawing is taken as rigid.",
                soil=bottom.soil,
            )
        )
    return Estimate(cases, float(x[worst]), columns[worst], ground.clays, ground.moduli)


def _variations(settles: dict[str, Array], x: Array, by: float) -> dict[str, dict[str, Array]]:
    """Factors on the compressibility of the one or two soils that settle most (§4.2.5)."""
    first, *others = sorted(settles, key=lambda soil: -settles[soil].max())
    soft, stiff, tilt = np.full_like(x, 1 + by), np.full_like(x, 1 - by), by * (1 - 2 * x / x[-1])
    more, less = f"+{by:.0%}", f"-{by:.0%}"
    cases = {"base": {}, first + more: {first: soft}, first + less: {first: stiff}}
    if others and settles[second := others[0]].max() > 0.1 * settles[first].max():
        cases |= {second + more: {second: soft}, f"{first},{second}{more}": {first: soft, second: soft}}
        cases |= {f"{first},{second}{less}": {first: stiff, second: stiff}}
    else:
        cases |= {f"{first}+{by / 2:.1%}".replace(".0%", "%"): {first: (1 + soft) / 2}}
    return cases | {f"{first}{more}/{less}": {first: 1 + tilt}, f"{first}{less}/{more}": {first: 1 - tilt}}
