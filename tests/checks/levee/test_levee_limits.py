"""A levee on both sides of each limit: slips, seepage, earthquakes and the ground that bears it."""

import math

import numpy as np
import pytest
from pytest import approx

from chisui_checks.common.sheet_piles.inputs import SheetPiles
from chisui_checks.common.slips.check import Slips
from chisui_checks.common.slips.inputs import LeveeSlip
from chisui_checks.levee.inputs import Seepage
from chisui_checks.levee.seepage import check_seepage
from chisui_checks.levee.seismic.inputs import Seismic
from chisui_checks.levee.seismic.liquefaction import Liquefaction
from chisui_checks.levee.seismic.motion import Motion
from chisui_checks.levee.seismic.piles import ToePile
from chisui_checks.levee.site import Levee
from chisui_checks.result import Place
from chisui_checks.soils import Soil, Water
from drawings import Sluice, box, ring
from limits import assert_judged, both_sides, section_of, worst

BANK = [(30, 0), (38, 4), (42, 4), (50, 0)]
SAND = {"kind": "sand", "unit_weight": 18, "n_value": 8, "fines": 5, "friction_angle": 30, "permeability": 10}
CLAY = {"kind": "clay", "unit_weight": 16, "cohesion": 30, "permeability": 1e-6}
BASE = {"kind": "gravel", "unit_weight": 20, "n_value": 50, "alluvial": False, "friction_angle": 40}
STRATA = {"B": BANK, "As": box(0, -5, 80, 0), "Dg": box(0, -25, 80, -5)}


def check(site, shapes, soils, **job):
    drawing = Sluice()
    drawing.lines = {"SOIL": [ring(points) for points in shapes.values()], "DL": drawing.lines["DL"]}
    drawing.texts += [("SOIL", name, tuple(np.mean(points, axis=0))) for name, points in shapes.items()]
    site.draw(drawing.document())
    levee = {"structure": "levee", "layers": {"soils": "SOIL"}, "water": {"ground": -1}, "soils": soils}
    return site.check(dict.fromkeys(("sluiceway", "ground_movement")) | levee | job)


def levee_of(shapes, soils, **water):
    return Levee(section_of({"soils": shapes}), {name: Soil(**soil) for name, soil in soils.items()}, Water(**water))


@pytest.mark.slow
@both_sides
@pytest.mark.parametrize(
    ("slip", "case", "limit"),
    [
        ({}, "usual", 1.2),
        ({"required": 1.5}, "usual", 1.5),
        ({"seismic_coefficient": 0.15}, "earthquake", 1.0),
        ({"seismic_coefficient": 0.15, "required_seismic": 1.1}, "earthquake", 1.1),
    ],
)
def test_slip_of_a_sand_slope_on_firm_clay(site, slip, case, limit, room):
    """It is an infinite slope of 1:2."""
    kh = slip.get("seismic_coefficient", 0)
    friction = math.degrees(math.atan(limit * room * (0.5 + kh) / (1 - 0.5 * kh)))
    soils = {"B": SAND | {"friction_angle": friction}, "Ac": CLAY | {"cohesion": 200}}
    outcome = check(site, {"B": BANK, "Ac": box(0, -8, 80, 0)}, soils, slip=slip | {"least_depth": 0.05})
    for side in ("river", "land"):
        assert_judged(outcome.governing("slip.safety_factor", side, case), limit * room, limit, room, rel=5e-3)


@pytest.fixture
def without_slip_circles(monkeypatch):
    monkeypatch.setattr(Slips, "check", lambda *_: None)


def seep(levee, slip=None, **inputs):
    return check_seepage(levee, (), Seepage(elements=200, **inputs), LeveeSlip(**slip or {}), Place())[0]


def covered(river, clay=CLAY):
    """The sand is open to the river and sealed elsewhere, so that all of it has the river's head."""
    sand = [(0, 0), (0, -6), (80, -6), (80, -2), (10, -2), (10, 0)]
    shapes = {"B": BANK, "Ac": box(10, -2, 80, 0), "As": sand}
    return levee_of(shapes, {"B": clay, "Ac": clay, "As": SAND}, river=river)


@both_sides
def test_a_cover_must_outweigh_the_uplift(without_slip_circles, room):
    assert_judged(worst(seep(covered(16 * 2 / 9.8 / room - 2)), "seepage.gw"), room, 1, room, rel=5e-3)


@pytest.mark.parametrize(("given", "limit"), [(None, 0.5), (0.3, 0.3)])
def test_the_verdict_turns_at_the_allowable_gradient(without_slip_circles, given, limit):
    """Under a narrow bank of clay the flow is confined, and the gradient in proportion to the head."""

    def judged(river):
        shapes = {"B": [(38, 0), (39, 6), (41, 6), (42, 0)], "As": box(0, -6, 80, 0)}
        levee = levee_of(shapes, {"B": CLAY, "As": SAND}, river=river, land=0)
        return worst(seep(levee, allowable_gradient=given), "seepage.gradient")

    per_metre = judged(2).value / 2
    for room in (1.01, 0.99):
        assert_judged(judged(limit / room / per_metre), limit / room, limit, room, rel=5e-3)


@pytest.mark.slow
def test_the_verdict_of_slip_under_seepage_turns_at_the_required_factor():
    usual = worst(seep(covered(1)), "seepage.slip")
    assert usual.limit == 1.2
    for room in (1.01, 0.99):
        result = worst(seep(covered(1), {"required": usual.value / room}), "seepage.slip")
        assert_judged(result, usual.value, usual.value / room, room)


def shake(site, **seismic):
    """On ground that cannot liquefy."""
    soils = {"B": SAND, "As": SAND | {"alluvial": False}, "Dg": BASE}
    return check(site, STRATA, soils, seismic={"region": "A2", "elements": 100, "propose_piles": False} | seismic)


@pytest.mark.slow
@pytest.mark.parametrize("spare", [0.02, -0.02])
@pytest.mark.parametrize("key", ["water_level", "tide", "tsunami"])
def test_the_crest_stays_above_the_highest_water(site, key, spare):
    """§2.3 and §6.4. The crest at 4 m subsides by 0.5 m, and waves add 0.4 m to the tide."""
    levels = {"water_level": 1, "tide": 1, "wave": 0.4, "tsunami": 1, key: 3.5 - spare - 0.4 * (key == "tide")}
    outcome = shake(site, subsidence=0.5, **levels)
    for case in ("L2-1", "L2-2"):
        assert_judged(outcome.governing("seismic.crest_level", case=case), 3.5, 3.5 - spare, 1 + spare)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("region", "kind", "first", "second"),
    [
        ("A1", 1, 1.2 * 0.5, 1.0 * 0.8),
        ("A2", 2, 1.0 * 0.45, 1.0 * 0.7),
        ("B1", 3, 1.2 * 0.4, 0.85 * 0.6),
        ("B2", 1, 1.0 * 0.5, 0.85 * 0.8),
        ("C", 2, 0.8 * 0.45, 0.7 * 0.7),
    ],
)
def test_the_coefficients_of_tables_4_3_1_and_6_3_1(site, region, kind, first, second):
    outcome = shake(site, region=region, ground_type=kind, water_level=-1)
    found = [outcome.governing("seismic.coefficient", case=case).value for case in ("L2-1", "L2-2")]
    assert found == approx([first, second])


def toe_pile(tip, piles, **seismic):
    """Through 5 m of sand that liquefies."""
    ground = Liquefaction(levee_of(STRATA, {"B": SAND, "As": SAND, "Dg": BASE}), [], -1.0)
    toe = ToePile(ground, Seismic(**seismic), 50, [Motion("L1", 0.3, -1)])
    return list(toe.check((50, 0, tip), SheetPiles(**{"grade": "SY295"} | piles), Place()))


@both_sides
@pytest.mark.parametrize(
    ("piles", "inertia", "given", "subgrade"),
    [
        ({"section": "25H"}, 24400e-8, 2e4, 2e4),
        ({"section": "III", "remaining": 0.8}, 16800e-8, None, 2 * 2800 * 50 / 0.3 * (10 / 0.3) ** -0.75),
    ],
)
def test_a_pile_reaches_2_over_beta_below_the_liquefied_soil(piles, inertia, given, subgrade, room):
    """4.(1), with neither joints nor corrosion."""
    length = 2 / (subgrade / (4 * 2e8 * inertia)) ** 0.25
    results = toe_pile(-5 - length * room, piles, subgrade=given)
    assert_judged(worst(results, "countermeasure.embedment"), length * room, length, room)


@pytest.mark.parametrize("room", [1.03, 0.97])
@pytest.mark.parametrize(("grade", "limit"), [("SY295", 1.5 * 180e3), ("SY390", 1.5 * 235e3)])
def test_the_stress_of_a_pile_is_changs(grade, limit, room):
    """Under 0.8 × 0.9 × 1.5 × 10 kPa and 2 × 4.6 kPa, which make 100 kN/m."""
    lever = 1 + 2 * 2.5 * (beta := (2e4 / (4 * 2e8 * 24400e-8)) ** 0.25)
    moment = 100 / (2 * beta) * math.hypot(lever, 1) * math.exp(-math.atan(1 / lever))
    loads = {"gradual": [[0, 10], [5, 10]], "vibrating": [[0, 4.6], [5, 4.6]]}
    loads |= {"alpha1": 0.8, "alpha2": 0.9, "alpha3": 1.5, "alpha_d": 2}
    piles = {"section": "25H", "grade": grade, "section_modulus": moment / limit * room}
    results = toe_pile(-15, piles, subgrade=2e4, loads=loads)
    assert_judged(worst(results, "countermeasure.stress"), limit / room, limit, room, rel=0.02)


def test_the_vibrating_load_is_westergaards():
    """7/12·k·γ·H², at 0.4·H above the firm ground."""
    force, beta = 7 / 12 * 0.3 * 18 * 25, (2e4 / (4 * 2e8 * 24400e-8)) ** 0.25
    lever = 1 + 2 * beta * 2
    moment = force / (2 * beta) * math.hypot(lever, 1) * math.exp(-math.atan(1 / lever))
    results = toe_pile(-15, {"section": "25H"}, subgrade=2e4, loads={"alpha1": 0})
    assert worst(results, "countermeasure.stress").value == approx(moment / 1610e-6, rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(("share", "verdict"), [(0.8, "ok"), (1.5, "ng")])
def test_the_ground_bears_prandtls_load_and_no_more(site, share, verdict):
    """§4.3.6(2). Elements of a finite size bear somewhat more than (2 + π)·c."""
    clay = CLAY | {"model": "mohr-coulomb", "cohesion": 10, "friction_angle": 0, "youngs_modulus": 5000}
    load = {"from": 16, "to": 24, "pressure": share * (2 + math.pi) * 10}
    stages, mesh = [{"name": "load", "days": 1, "surcharge": [load]}], {"elements": 300, "large_strain": False}
    outcome = check(site, {"Ac": box(0, -10, 40, 0)}, {"Ac": clay}, stages=stages, consolidation=mesh)
    result = outcome.governing("ground.equilibrium")
    assert (result.limit, result.verdict) == (1, verdict)
    assert result.value == approx(min(1 / share, 1), rel=0.2)
