"""The stiffness and strength of a row of sheet piles."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from chisui_checks.common.allowable import SEISMIC_INCREASE
from chisui_checks.common.sheet_piles import catalogue
from chisui_checks.common.sheet_piles.inputs import SheetPiles
from chisui_checks.result import need
from chisui_checks.working import Legend, Term, Working
from chisui_geometry.message import msg
from chisui_geometry.section import Assumption

var = Legend({
    "Mmax": ("kN·m/m", msg("Largest bending moment")),
    "E": ("kPa", msg("Young's modulus of the steel or concrete")),
    "I": ("m⁴/m", msg("Second moment of area")),
    "Ze": ("m³/m", msg("Effective section modulus")),
    "Z": ("m³/m", msg("Section modulus")),
    "ηI": ("", msg("Efficiency of the joints on I")),
    "ηZ": ("", msg("Efficiency of the joints on Z")),
    "r": ("", msg("Share that is left after corrosion")),
})  # fmt: skip

_CATALOGUE = Assumption(msg("The catalogue's values for this section or grade have not been confirmed."), "piles")


@dataclass(frozen=True)
class Steel:
    """For a metre of wall, after joints and corrosion."""

    stiffness: float
    modulus: float
    allowable: float
    assumptions: tuple[Assumption, ...]
    inertia_term: Term
    modulus_term: Term

    def section(self) -> Working:
        w = Working()
        w.let("EI", self.inertia_term, "kN·m²/m", msg("Bending stiffness in the analysis"))
        w.let("Ze", self.modulus_term, "m³/m", msg("Effective section modulus"))
        return w

    def stress(self, moments: NDArray[np.float64]) -> Working:
        w, modulus = self.section(), var("Ze", self.modulus)
        w.let("σ", var("Mmax", float(np.abs(moments).max())) / modulus, "kPa")
        return w


def steel_of(piles: SheetPiles, earthquake: bool) -> Steel:
    listed = catalogue.SECTIONS.get(piles.section or "")
    inertia = need(piles.inertia or (listed and listed[0] * 1e-8), "piles.section")
    modulus = need(piles.section_modulus or (listed and listed[1] * 1e-6), "piles.section")
    allowable = need(piles.allowable or catalogue.PILE_STRESS.get(piles.grade or ""), "piles.grade")
    on_i, on_z = piles.efficiency or ((1.0, 1.0) if (piles.section or "").endswith("H") else catalogue.U_EFFICIENCY)
    doubted = (piles.section in catalogue.UNCONFIRMED and not piles.inertia) or (
        piles.grade in catalogue.UNCONFIRMED and not piles.allowable
    )
    allowable *= SEISMIC_INCREASE if earthquake else 1
    remaining = var("r", piles.remaining)
    stiffness = var("E", catalogue.STEEL_MODULUS) * var("I", inertia) * var("ηI", on_i) * remaining
    strength = var("Z", modulus) * var("ηZ", on_z) * remaining
    return Steel(stiffness.value, strength.value, allowable, (_CATALOGUE,) if doubted else (), stiffness, strength)
