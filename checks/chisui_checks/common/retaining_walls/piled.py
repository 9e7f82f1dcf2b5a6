"""A concrete wall on rows of long plumb piles, by the displacement method (変位法, §4.5.2)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from chisui_checks.common.allowable import allowed
from chisui_checks.common.retaining_walls import clauses
from chisui_checks.common.retaining_walls.inputs import BearingPiles
from chisui_checks.common.retaining_walls.loads import Loaded
from chisui_checks.common.retaining_walls.site import SUBGRADE
from chisui_checks.mechanics.pile_rows import largest_moment
from chisui_checks.mechanics.strata import between
from chisui_checks.result import Place, Result, Unchecked, given, need
from chisui_checks.working import Legend, Term, Working, largest, total
from chisui_geometry.message import DrawingError, msg
from chisui_geometry.section import Assumption

var = Legend({
    "H": ("kN/m", msg("Sum of the horizontal loads")),
    "V": ("kN/m", msg("Sum of the vertical loads")),
    "M": ("kN·m/m", msg("Sum of the moments about the middle of the base")),
    "A": ("m²", msg("Area of a pile")),
    "D": ("m", msg("Diameter of a pile")),
    "E": ("kPa", msg("Young's modulus of the steel or concrete")),
    "I": ("m⁴", msg("Second moment of area of a pile")),
    "L": ("m", msg("Length of the longest pile")),
    "s": ("m", msg("Spacing of the piles along the wall")),
    "h": ("m", msg("From the heads of the piles down to the design ground level")),
    "n": ("", msg("Number of rows")),
    "x": ("m", msg("Place of a row, landward of the middle of the base")),
    "t": ("m", msg("Thickness of a layer")),
    "Mmax": ("kN·m", msg("Largest moment with the head fixed")),
    "Mpin": ("kN·m", msg("Largest moment with the head pinned")),
})  # fmt: skip

Array = NDArray[np.float64]
_AXIAL = Assumption(msg("The axial spring of a pile is EA/L."), "piles.axial_spring")


@dataclass(frozen=True)
class Piled:
    """One pile under a loading, with the shear and the moment at its head."""

    loaded: Loaded
    shear: float
    head: float
    beta: float
    free: float
    stiffness: float


def head_springs(w: Working, stiffness: Term, beta: Term, free: float) -> tuple[Term, Term, Term]:
    """Chang's K1, K2 and K4 of a head that is `free` above the ground."""
    lever = w.let("r", 1 + beta * var("h", free), "", msg("Factor for the free length"))
    k1 = w.let("K1", 12 * stiffness * beta**3 / (lever**3 + 2), "kN/m", msg("Spring of the head: force by shift"))
    k2 = w.let("K2", k1 * lever / (2 * beta), "kN/rad", msg("Spring of the head: force by turn"))
    turning = 4 * stiffness * beta / lever * (lever**3 + 0.5) / (lever**3 + 2)
    return k1, k2, w.let("K4", turning, "kN·m/rad", msg("Spring of the head: moment by turn"))


def pile_rows(
    w: Working, offsets: Array, axial: Term, springs: tuple[Term, Term, Term], loads: tuple[Term, Term, Term]
) -> tuple[Term, list[Term], Term, Term]:
    """The piles are fixed in the cap, at `offsets` from the point that the loads (H, V, M) act on.

    M turns the cap the way that H above it does. Gives the cap's shift, each pile's push, and the shear and the moment
    at a pile's head.
    """
    (k1, k2, k4), (horizontal, vertical, moment), n = springs, loads, var("n", len(offsets))
    rows = [var(f"x{i}", offset) for i, offset in enumerate(offsets, 1)]
    centre = w.let("xg", total(rows) / n, "m", msg("Centre of the rows"))
    spread = w.let("Ix", total((x - centre) ** 2 for x in rows), "m²", msg("Second moment of the rows"))
    turning = (moment - vertical * centre + horizontal * k2 / k1) / (n * (k4 - k2**2 / k1) + axial * spread)
    turn = w.let("θ", turning, "rad", msg("Turn of the slab"))
    shift = w.let("δ", (horizontal / n + k2 * turn) / k1, "m", msg("Shift of the slab"))
    pushes = [
        w.let(f"PN{i}", vertical / n + axial * turn * (x - centre), "kN", msg("Push on a pile of row {n}", n=i))
        for i, x in enumerate(rows, 1)
    ]
    shear = w.let("PH", horizontal / n, "kN", msg("Shear at the head of a pile"))
    return shift, pushes, shear, w.let("Mt", k4 * turn - k2 * shift, "kN·m", msg("Moment at the head of a pile"))


def _held(w: Working, loaded: Loaded, diameter: Term, stiffness: Term) -> tuple[Term, float]:
    """β, and the length that stands free. Only the soil below the design ground level in front holds the piles."""
    shape, site, case, beta = loaded.shape, loaded.site, loaded.case, 0.5
    if (layers := site.under(shape.base, [x for x, _ in shape.piles])) is None:
        problem = msg("The piles stand free above the ground. Only piles in the ground from their heads are checked.")
        raise DrawingError(problem, "piles")
    free = max(shape.base - site.level(loaded.towards, shape.ends.on(loaded.towards), case), 0.0)
    layers = between(layers, shape.base - free, -np.inf) or layers
    for _ in range(30):
        near = between(layers, shape.base, layers[0].top - 1 / beta)
        moduli = [site.subgrade(layer.name, np.sqrt(diameter.value / beta), case) for layer in near]
        mean = np.average([modulus.value for modulus in moduli], weights=[layer.thickness for layer in near])
        beta = float((mean * diameter.value / (4 * stiffness.value)) ** 0.25)
    depths = [var(f"t{i}", layer.thickness) for i, layer in enumerate(near, 1)]
    own = [
        w.let(f"kH{i}", modulus, "kN/m³", msg("Subgrade reaction of {soil}", soil=layer.name))
        for i, (layer, modulus) in enumerate(zip(near, moduli, strict=True), 1)
    ]
    weighted = total(k * t for k, t in zip(own, depths, strict=True)) / total(depths) if len(own) > 1 else own[0]
    subgrade = w.let("kH", weighted, "kN/m³", msg("Its mean down to 1/β, with BH = √(D/β)"))
    return w.let("β", (subgrade * diameter / (4 * stiffness)) ** 0.25, "1/m", msg("Characteristic value")), free


def check_piles(
    loaded: Loaded, piles: BearingPiles, place: Place, traffic: bool = True
) -> tuple[list[Result], Array, float]:
    """Also gives the piles' pushes and their head moment, for a metre of wall."""
    shape, earthquake, w = loaded.shape, loaded.case.earthquake, Working()
    keys = {"D": "diameter", "s": "spacing", "A": "area", "I": "inertia", "E": "youngs_modulus"}
    diameter, spacing, area, inertia, modulus = (
        var(symbol, need(getattr(piles, key), f"piles.{key}")) for symbol, key in keys.items()
    )
    x, lengths = np.array(shape.piles).T
    stiffness = w.let("EI", modulus * inertia, "kN·m²", msg("Bending stiffness of a pile"))
    beta, free = _held(w, loaded, diameter, stiffness)
    if (held := beta.value * max(lengths.min() - free, 0)) < 3:
        raise Unchecked(why=msg("β·L is {value:.1f}. The formulas of a long pile need 3.", value=held))
    springs = head_springs(w, stiffness, beta, free)
    own = piles.axial_spring or modulus * area / var("L", lengths.max())
    axial = w.let("Kv", own, "kN/m", msg("Axial spring of a pile"))
    horizontal, vertical, moment = map(var, "HVM", loaded.totals() if traffic else loaded.totals_without_traffic())
    loads = (
        w.let("H0", spacing * horizontal, "kN", msg("Horizontal load on one pile of each row")),
        w.let("V0", spacing * vertical, "kN", msg("Vertical load on them")),
        w.let("M0", spacing * moment, "kN·m", msg("Moment on them")),
    )
    shift, pushes, shear, head = pile_rows(w, x - sum(shape.ends) / 2, axial, springs, loads)
    pushed, pulled, shifted = w.branch(), w.branch(), w.branch()
    pushed.let("P", largest(*pushes), "kN")
    pulled.let("T", largest(*(0 - push for push in pushes), 0), "kN")
    shifted.let("δa", abs(shift), "m")
    pinned = (
        var("Mpin", largest_moment(shear.value, 0.0, beta.value, free)) if free > 0.01 else 0.3224 * abs(shear) / beta
    )
    fixed = var("Mmax", largest_moment(shear.value, head.value, beta.value, free))
    bending = w.let("Mb", largest(fixed, pinned), "kN·m", msg("With the head fixed or pinned"))
    w.let("σ", largest(*map(abs, pushes)) / area + bending * diameter / (2 * inertia), "kPa")
    place = place.assuming_if(not loaded.site.inputs.subgrade, SUBGRADE).assuming_if(not piles.axial_spring, _AXIAL)
    place = place.on(Piled(loaded, shear.value, head.value, beta.value, free, stiffness.value))
    results = [
        place.at_most(clauses.PUSH, pushed, allowed(piles.allowable_push, "piles.allowable_push", earthquake)),
        place.at_most(clauses.PULL, pulled, piles.allowable_pull),
        place.at_most(clauses.SHIFT, shifted, given(piles.allowable_shift, "piles.allowable_shift")),
        place.at_most(clauses.PILE_STRESS, w, allowed(piles.allowable_stress, "piles.allowable_stress", earthquake)),
    ]
    return results, np.array([push.value for push in pushes]) / spacing.value, head.value / spacing.value
