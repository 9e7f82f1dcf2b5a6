"""The conventional estimate of ground movement: its curves along the barrel, and their cases."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from chisui_checks.result import Unchecked
from chisui_checks.sluiceway.loaded_ground import Clay, LoadedGround, Slice
from chisui_checks.sluiceway.movement import Movement
from chisui_checks.sluiceway.site import Site
from chisui_checks.working import Legend, Working, largest, least, log10
from chisui_geometry.message import DrawingError, Message, msg
from chisui_geometry.section import Assumption

var = Legend({
    "h": ("m", msg("Thickness of a layer")),
    "ν": ("", msg("Poisson's ratio")),
    "Δσz": ("kPa", msg("Vertical stress that settles it at once")),
    "Δσx": ("kPa", msg("Horizontal stress that comes with it")),
    "E": ("kPa", msg("Deformation modulus")),
    "σ0": ("kPa", msg("Effective stress at the start")),
    "σc": ("kPa", msg("Yield stress")),
    "σf": ("kPa", msg("Final effective stress")),
    "Cs": ("", msg("Swelling index")),
    "Cc": ("", msg("Compression index")),
    "e0": ("", msg("Initial void ratio")),
    "Cαe": ("", msg("Secondary compression index")),
    "c": ("", msg("Log cycles from 90% consolidation to the end of service, times the share that the load brings on")),
})  # fmt: skip

Array = NDArray[np.float64]
CONVENTIONAL = Assumption(
    msg("Ground movement is the conventional estimate, where the manual asks for a Cam-clay FEM analysis."),
    "ground_movement",
)
_LOW_ON_PEAT = Assumption(
    msg("On peat the estimate can be a quarter below the FEM, which creeps under the yield stress too."),
    "sluiceway.movement",
)
_CREEP_RAMP = Assumption(
    msg("Secondary compression grows evenly from nothing at the yield stress to its full value at twice that."),
    "sluiceway.estimate.full_creep_at",
)
SPACING = 0.5
_PLAIN, _REFILLED = 0, 1
"""The open cut is a trench, and the barrel displaces its backfill, so the truth lies between no cut and one as wide as
the levee. The base case and the stiffer ones take the first, and all others the second."""


@dataclass(frozen=True)
class Estimate:
    cases: list[Movement]
    x: float
    slices: list[Slice]
    """Of the case `shown`, at the x that settles most."""
    shown: str
    clays: dict[str, Clay]
    moduli: dict[str, float]

    def working(self, piece: Slice) -> Working:
        """The slices are computed as arrays, so a test holds this against them."""
        w, h, poisson = Working(), var("h", piece.top - piece.bottom), var("ν", piece.poisson)
        squeeze = (1 - poisson) * var("Δσz", piece.vertical) - poisson * var("Δσx", piece.horizontal)
        w.let("Si", h * (1 + poisson) * squeeze / var("E", self.moduli[piece.soil]), "m", msg("Immediate settlement"))
        if clay := self.clays.get(piece.soil):
            first, yielding, final = var("σ0", piece.initial), var("σc", piece.yielding), var("σf", piece.final)
            fall = var("Cs", clay.swelling) * log10(least(final, yielding) / first)
            fall += var("Cc", clay.compression) * log10(largest(final / yielding, 1))
            volume = 1 + var("e0", clay.void_ratio)
            w.let("Sc", h * fall / volume, "m", msg("Primary consolidation"))
            creep = h * var("Cαe", clay.secondary) * var("c", piece.cycles) / volume
            w.let("Ss", creep, "m", msg("Secondary compression"))
        return w


def estimate_movement(site: Site, warnings: list[Message]) -> Estimate:
    strata = site.ground("ground_movement")
    if not site.section.lines_of("new_levee"):
        raise Unchecked("ground_movement", why=msg("Or give {key} to derive it.", key=site.role("new_levee")))
    ground = LoadedGround(site, strata, warnings)
    x = site.stations(SPACING)
    within = x.clip(0, site.barrel.length)
    columns, at_tips = [ground.slices(at) for at in x], [ground.slices(cutoff.x) for cutoff in site.cutoffs]
    soils = sorted({piece.soil for plain, _ in columns for piece in plain})
    if not soils:
        raise DrawingError(msg("The strata end above the barrel. Draw them deeper, and check the datum."), "soils")
    settles = [
        {s: np.array([sum(p.settlement for p in both[way] if p.soil == s) for both in columns]) for s in soils}
        for way in (_PLAIN, _REFILLED)
    ]
    spreads = ground.lateral(x)
    creeps = site.inputs.estimate.full_creep_at is None and any(clay.secondary for clay in ground.clays.values())
    peat = any(site.soils[name].kind == "peat" for name in soils)
    assumed = (CONVENTIONAL, *([_LOW_ON_PEAT] if peat else []), *([_CREEP_RAMP] if creeps else []))
    shown = "backfill" if ground.pit.loads.any() else "base"
    variations: dict[str, dict[str, Array]] = {"base": {}, shown: {}}
    variations |= _variations(settles[_PLAIN], within, site.inputs.estimate.variation)
    cases = {}
    for name, varied in variations.items():
        factors = {soil: varied.get(soil, np.ones_like(x)) for soil in site.soils}
        way = _PLAIN if name == "base" or any(factor.max() < 1 for factor in varied.values()) else _REFILLED
        tips = tuple(
            sum(
                np.interp(c.x, x, factors[p.soil])
                * p.settlement
                * np.clip((c.lowest - p.bottom) / (p.top - p.bottom), 0, 1)
                for p in both[way]
            )
            for c, both in zip(site.cutoffs, at_tips, strict=True)
        )
        settlement = sum((factors[soil] * curve for soil, curve in settles[way].items()), np.zeros_like(x))
        lateral = sum((factors[soil] * curve for soil, curve in spreads.items()), np.zeros_like(x))
        cases[name] = Movement(name, x, settlement, lateral, tips, assumed)
    worst = int(cases[shown].settlement.argmax())
    slices = columns[worst][_REFILLED]
    if (bottom := slices[-1]).primary > 0.01 * (bottom.top - bottom.bottom):
        warnings.append(
            msg(
                "The lowest drawn stratum, {soil}, still consolidates at its bottom. Ground below the "
                "drawing is taken as rigid.",
                soil=bottom.soil,
            )
        )
    return Estimate(list(cases.values()), float(x[worst]), slices, shown, ground.clays, ground.moduli)


def _variations(settles: dict[str, Array], x: Array, by: float) -> dict[str, dict[str, Array]]:
    """Factors on the compressibility of the one or two soils that settle most (§4.2.5)."""
    first, *others = sorted(settles, key=lambda soil: -settles[soil].max())
    soft, stiff, tilt = np.full_like(x, 1 + by), np.full_like(x, 1 - by), by * (1 - 2 * x / x[-1])
    more, less = f"+{by:.0%}", f"-{by:.0%}"
    cases = {first + more: {first: soft}, first + less: {first: stiff}}
    if others and settles[second := others[0]].max() > 0.1 * settles[first].max():
        cases |= {second + more: {second: soft}, f"{first},{second}{more}": {first: soft, second: soft}}
        cases |= {f"{first},{second}{less}": {first: stiff, second: stiff}}
    else:
        cases |= {f"{first}+{by / 2:.1%}".replace(".0%", "%"): {first: (1 + soft) / 2}}
    return cases | {f"{first}{more}/{less}": {first: 1 + tilt}, f"{first}{less}/{more}": {first: 1 - tilt}}
