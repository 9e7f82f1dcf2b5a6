"""The tables and bounds of the guideline that decide what shakes, and what can liquefy."""

import math

import pytest
from pytest import approx

from chisui_checks.common.sheet_piles.inputs import SheetPiles, Ties
from chisui_checks.levee.seismic.check import drawn_members
from chisui_checks.levee.seismic.liquefaction import Liquefaction
from chisui_checks.levee.seismic.motion import Motion, ground_period, spectrum
from chisui_checks.levee.site import Levee
from chisui_checks.mechanics.strata import Layer
from chisui_checks.soils import Soil, Water
from drawings import box
from limits import section_of

SAND = Soil(kind="sand", unit_weight=18, n_value=8, fines=5, cyclic_strength=0.2)


@pytest.mark.parametrize(
    ("motion", "kind", "start", "end", "rising", "level", "falling"),
    [
        ("L2-1", 1, 0.16, 0.6, 2579, 1400, 840),
        ("L2-1", 2, 0.22, 0.9, 2153, 1300, 1170),
        ("L2-1", 3, 0.34, 1.4, 1719, 1200, 1680),
        ("L2-2", 1, 0.3, 0.7, 4463, 2000, 1104),
        ("L2-2", 2, 0.4, 1.2, 3224, 1750, 2371),
        ("L2-2", 3, 0.5, 1.5, 2381, 1500, 2948),
    ],
)
def test_the_spectra_on_both_sides_of_each_corner(motion, kind, start, end, rising, level, falling):
    """§4.2."""
    up, down = (1 / 3, 1) if motion == "L2-1" else (2 / 3, 5 / 3)
    found = [spectrum(motion, kind, "A2", period) for period in (0.9 * start, 1.1 * start, 0.9 * end, 1.1 * end)]
    assert found == approx([rising * (0.9 * start) ** up, level, level, falling / (1.1 * end) ** down], abs=0.51)


@pytest.mark.parametrize(("kind", "n", "speed"), [("clay", 0, 50), ("clay", 1, 100), ("sand", 1, 80), ("sand", 8, 160)])
def test_the_velocity_of_soft_ground_on_rock(kind, n, speed):
    """§4.4."""
    soils = {"soft": Soil(kind=kind, unit_weight=18, n_value=n), "rock": Soil(kind="rock", unit_weight=22)}
    assert ground_period([Layer("soft", 0, -5), Layer("rock", -5, -9)], soils).value == approx(4 * 5 / speed)


def levee(**parts):
    """On sand whose surface is at 10 m."""
    soils = {"B": [(30, 10), (38, 14), (42, 14), (50, 10)], "As": box(0, -15, 80, 10)}
    return Levee(section_of({"soils": soils} | parts), dict.fromkeys(soils, SAND), Water())


@pytest.mark.parametrize(("depth", "water", "counts"), [(19.9, 1, 1), (20.1, 1, 0), (15, 9.9, 1), (15, 10.1, 0)])
def test_sand_can_liquefy_down_to_20_m_under_water_within_10_m(depth, water, counts):
    """§6.3."""
    ground = Liquefaction(levee(), [], 10 - water)
    point = ground.at(ground.levee.strata.column(70), 10 - depth, Motion("L2-1", 0.45, 10 - water))
    load = (1 - 0.015 * depth) * 0.45 * 18 * depth / (18 * depth - 9.8 * (depth - water))
    assert (point and point.fl) == (approx(0.2 / load) if counts else None)


def test_drawn_piles_and_their_tie():
    tied = levee(piles=[[(x, 14), (x, 0)] for x in (38, 42)], ties=[[(38, 13), (42, 13)]])
    members = drawn_members(tied, SheetPiles(section="25H", grade="SY295"), Ties(diameter=0.04, spacing=2))
    assert members.piles == [(38, 14, 0), (42, 14, 0)]
    assert members.ties == [approx((13, 2e8 * math.pi * 0.02**2 / 2))]
