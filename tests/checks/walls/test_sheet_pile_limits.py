"""The sections that the limits of sheet piles rest on."""

import pytest
from pytest import approx

from chisui_checks.common.sheet_piles.inputs import SheetPiles
from chisui_checks.common.sheet_piles.steel import steel_of

U_PILES = {"II": (8740, 874), "III": (16800, 1340), "IV": (38600, 2270), "VL": (63000, 3150)}
U_PILES |= {"IIw": (13000, 1000), "IIIw": (32400, 1800), "IVw": (56700, 2700)}
HATS = {"10H": (10500, 902), "25H": (24400, 1610)}
"""I in cm⁴ and Z in cm³, for a metre of wall."""


@pytest.mark.parametrize("section", U_PILES | HATS)
def test_the_joints_of_u_piles_leave_0_45_of_i_and_0_6_of_z(section):
    (inertia, modulus), (on_i, on_z) = (U_PILES | HATS)[section], (1, 1) if section in HATS else (0.45, 0.6)
    steel = steel_of(SheetPiles(section=section, grade="SY295"), earthquake=False)
    assert (steel.stiffness, steel.modulus) == approx((2e8 * inertia * 1e-8 * on_i, modulus * 1e-6 * on_z))
