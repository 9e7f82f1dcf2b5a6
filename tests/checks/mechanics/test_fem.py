import pytest

import fem_cases as cases
from chisui_checks.mechanics.fem.problem import Ending
from fem_cases import CAM, OHTA, PRANDTL

CLAYS = pytest.mark.parametrize("soil", [CAM, OHTA], ids=["cam-clay", "sekiguchi-ohta"])


def beyond(limit, compared):
    return {name: each.error for name, each in compared.items() if not each.error < limit}


def test_terzaghi():
    assert not beyond(0.004, cases.terzaghi())


def test_mandel_with_the_rise_of_pore_pressure():
    compared = cases.mandel()
    assert compared["pore pressure"].error < 0.005
    assert compared["rise above the undrained pressure"].error < 0.04


@pytest.mark.slow
def test_mcnamee_gibson():
    assert not beyond(0.01, cases.mcnamee_gibson())


@pytest.mark.parametrize("case", [cases.undrained, cases.drained, cases.oedometer])
@CLAYS
def test_clay_in_the_laboratory(case, soil):
    """The rounded corner of Sekiguchi–Ohta is worth 0.01·(1 − κ/λ)/M = 0.73% of its strength."""
    assert not beyond(0.002 if soil is CAM else 0.008, case(soil))


def test_sekiguchi_ohta_in_extension():
    assert not beyond(0.008, cases.undrained(OHTA, -1))


def test_creep():
    compared = cases.creep()
    assert compared["slope"].error < 0.001
    assert compared["void ratio"].error < 0.01


def test_elastic_ground_heaves_in_a_cut_and_returns_under_the_refill():
    assert not beyond(0.002, cases.excavation())


@pytest.mark.parametrize(("site", "within"), [((8, 4, 10), 0.05), ((8, 2, 20), 0.08)])
def test_sand_heaves_on_its_unloading_modulus(site, within):
    assert not beyond(within, cases.excavation(*site))


def test_mohr_coulomb_and_no_tension():
    compared = cases.mohr_coulomb()
    assert compared["strength"].error < 1e-6
    assert compared["no tension"].error < 1e-6
    assert not beyond(0.01, compared)


@pytest.mark.parametrize("vacuum", [False, True])
def test_vertical_drains(vacuum):
    assert not beyond(0.003, cases.drains(vacuum))


def test_fill_that_sinks_is_buoyed_up():
    assert not beyond(0.015, cases.sinking_fill())


@pytest.mark.parametrize("soil", [{}, {"stiffness": 2500}, {"clay": CAM}, {"clay": OHTA}])
def test_ground_bears_less_than_prandtls_load(soil):
    assert cases.prandtl(0.95 * PRANDTL, **soil)[0] == Ending.COMPLETE


@pytest.mark.parametrize("large_strain", [False, True])
@CLAYS
def test_undrained_clay_gives_way_near_prandtls_load(soil, large_strain):
    ending, reached, _ = cases.prandtl(1.2 * PRANDTL, large_strain=large_strain, clay=soil)
    assert ending == Ending.COLLAPSE
    assert (0.9 if large_strain else 1) < reached / PRANDTL < 1.03


@pytest.mark.parametrize("stiffness", [100, 250, 1000, 2500])
def test_mohr_coulomb_soil_does_not_bear_a_fifth_more_than_prandtls_load(stiffness):
    assert cases.prandtl(1.2 * PRANDTL, stiffness)[0] != Ending.COMPLETE


def test_halving_the_elements_quarters_the_error():
    coarse, middle, fine = (cases.terzaghi(cells, 1e-4)["settlement"].error for cells in (2, 4, 8))
    assert coarse > 3.5 * middle > 3.5**2 * fine


def test_a_tighter_tolerance_lessens_the_error():
    loose, usual, tight = (cases.terzaghi(20, tolerance)["settlement"].error for tolerance in (0.05, 0.01, 0.001))
    assert loose > usual > 2 * tight


def test_the_elastic_strip_load_against_opengeosys():
    assert not beyond(0.001, cases.strip())


def test_the_cam_clay_strip_load_against_opengeosys():
    """That run took steps of a year, and is itself 1.8% below the explicit program of the next test."""
    assert not beyond(0.025, cases.strip(clay=True))


@pytest.mark.slow
def test_the_cam_clay_strip_load_against_an_explicit_program():
    assert not beyond(0.005, cases.strip_against_explicit())
