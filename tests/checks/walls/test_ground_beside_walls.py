"""Drops of the ground, weaker layers, open water and traffic, on both kinds of wall and against hand calculations."""

import math

import numpy as np
import pytest
import shapely
from pytest import approx

from chisui_checks.common.retaining_walls.piled import head_springs, pile_rows
from chisui_checks.common.sheet_piles.catalogue import tie_stress
from chisui_checks.common.sides import Side
from chisui_checks.mechanics import earth
from chisui_checks.mechanics.pile_rows import largest_moment, long_pile
from chisui_checks.working import Working, var
from drawings import box
from limits import worst
from walls import CLAY, concrete, double, ground_with, plumb, studied

FLOOD = {"name": "flood", "river": 3, "land": 0}
DRY = {"name": "usual", "river": -15, "land": -15}
BANK = {"G": ground_with((-3, -2), (-1, 0))}
PILES = {"diameter": 0.6, "spacing": 2, "area": 0.02, "inertia": 1e-3, "youngs_modulus": 2e8, "axial_spring": 3e5}


def found(parts, case, id, at=None, soils=None, **more):
    return worst(studied(parts, soils or {}, [case], **more)[0].results, id, at, case["name"])


def steps(result):
    return {step.symbol: step.value for step in result.working}


@pytest.mark.parametrize(
    ("parts", "length"),
    [
        (double(soils=BANK), 4 + 2 + 6),
        (double(soils={"G": ground_with((9.01, 0), (9.11, -1), (9.21, 0))}), 6 + 2 + 5),
        (double(soils={"G": ground_with((7, 0), (8, -1), (9, 0))}, apron=[box(10, -0.5, 13, 0)]), 6 + 2 + 5),
        (concrete(0, [(0, 4)], BANK), 2.5 + 4 + 2 + 0.5),
        (concrete(2.5, [(0, 4)], BANK), 2.5 + 4 + 2 + 0.5),
        (concrete(2.5, [(0, 4)], {"G": ground_with((0, -2), (0, 0))}), 2.5 + 4 + 2 + 0.5),
    ],
    ids=["bank", "narrow ditch", "ditch before an apron", "L", "inverted T", "bare cutoff"],
)
def test_a_drop_shortens_the_creep_of_a_flood(parts, length):
    assert found(parts, FLOOD, "seepage.creep_ratio").value == approx(length / 3, rel=0.01)


def test_a_bare_cutoff_loses_no_head():
    """Of its 8 m, 6.5 m are in the ground. The base adds 2 m, and the way up 0.5 m."""
    study, _ = studied(concrete(2.5, [(0, 4)], BANK), {}, [FLOOD])
    assert study.loaded[0].uplift[0] == approx(35 - 30 * 6.5 / 9, rel=2e-3)


def test_passive_wedges_on_level_ground_and_on_a_slope_are_coulombs():
    distances, phi, slope = np.arange(0.025, 120, 0.05), math.radians(30), math.radians(-10)
    k = (math.cos(phi) / (1 - math.sqrt(math.sin(phi) * math.sin(phi + slope) / math.cos(slope)))) ** 2
    assert earth.resisting_depth(distances, np.full_like(distances, 6), 30) == approx(6, rel=1e-3)
    assert earth.resisting_depth(distances, 6 + distances * math.tan(slope), 30) == approx(6 * (k / 3) ** 0.5, rel=2e-3)


@pytest.mark.parametrize("distance", [16, 50])
def test_a_drop_beyond_15_m_counts_if_it_cuts_the_passive_wedge(distance):
    """The piles are 16 m in the ground, which drops by 12 m. Wedges are cut from the outline of that ground."""
    soil = shapely.box(0, 0, distance, 16) | shapely.box(0, 0, 300, 4)
    thrust = min(
        20 * (soil & shapely.Polygon([(0, 0), (99 / math.tan(a), 99), (0, 99)])).area * math.tan(a + math.pi / 6)
        for a in np.radians(np.arange(3, 40, 0.5))
    )
    ground = {"G": ground_with((6 + distance, 0), (6 + distance, -12), bottom=-30)}
    parts = double(soils=ground, piles=[plumb(x, 4, -16) for x in (0, 6)])
    cell = studied(parts, {}, [DRY | {"river": -25, "land": -25}])[0].cells["usual"]
    assert cell.passive @ cell.dz == approx(thrust, rel=0.02)


def test_tips_above_the_ground_beside_them_have_no_bearing():
    parts = double(soils={"G": ground_with((8, 0), (12, -7))})
    assert found(parts, FLOOD, "wall.bearing").verdict == "not-checked"


def test_open_water_acts_on_both_faces_of_a_double_wall():
    """Westergaard's thrust is 7/12·kh·γw·H². The water inside stands as high as that outside."""

    def cell(level):
        case = {"name": "earthquake", "river": level, "land": level, "seismic_coefficient": 0.2}
        return studied(double(), {}, [case])[0].cells["earthquake"]

    wet, thrust = cell(3), 7 / 12 * 0.2 * 10 * 3**2
    assert wet.water @ wet.dz == approx(2 * thrust, rel=2e-3)
    earth_alone = wet.inner.active(shaking=0.2)
    assert (wet.thrust(Side.RIVER) - earth_alone) @ wet.dz == approx(thrust, rel=2e-3)


def test_a_free_length_softens_a_pile_as_a_cantilever_on_changs_ground():
    ei, beta, free = 2e5, 0.4, 2.0
    springs = head_springs(Working(), var("EI", ei), var("β", beta), free)
    k1, k2, k4 = (spring.value for spring in springs)
    flexibility = np.linalg.inv([[k1, -k2], [-k2, k4]])
    at_ground, arm = np.array([[1 / beta**2, 1 / beta], [1 / beta, 2]]) / (2 * ei * beta), np.array([[1, 0], [free, 1]])
    cantilever = np.array([[free**3 / 3, free**2 / 2], [free**2 / 2, free]]) / ei
    assert flexibility == approx(arm.T @ at_ground @ arm + cantilever)
    lever = 1 + 2 * beta * free
    peak = 100 / (2 * beta) * math.hypot(lever, 1) * math.exp(-math.atan(1 / lever))
    assert largest_moment(100, 0, beta, free) == approx(peak, rel=1e-4)
    x = np.array([-2.0, 0.5, 2.5])
    loads = tuple(map(var, "HVM", (120, 900, 300)))
    shift, pushes, shear, head = pile_rows(Working(), x, var("Kv", 3e5), springs, loads)
    pushes, shear, head = np.array([push.value for push in pushes]), shear.value, head.value
    curves = long_pile(shear, head, beta, free, ei, 0.0, 15.0)
    assert curves.deflection[0] == approx(shift.value)
    assert np.gradient(curves.moment, -curves.levels)[1:-1] == approx(curves.shear[1:-1], abs=0.3)
    bend = np.gradient(np.gradient(curves.deflection, curves.levels), curves.levels)
    assert ei * bend[2:-2] == approx(curves.moment[2:-2], abs=0.3)
    assert (3 * shear, pushes.sum(), pushes @ x + 3 * head) == approx((120, 900, 300))


@pytest.mark.parametrize(
    ("side", "soils"), [("river", BANK), ("land", {"G": ground_with((10, 0), (12, -2))})], ids=["bank", "slope"]
)
def test_bearing_piles_stand_free_down_to_the_design_ground(side, soils):
    """Rigid in push, they keep the cap level. An apron does not hide the slope."""

    def shift(soils):
        parts = concrete(2.5, soils=soils, piles=[plumb(x, -0.5, -15) for x in (0.5, 5.5)], apron=[box(6, -0.5, 8, 0)])
        tables = {"piles": PILES | {"axial_spring": 1e9, "allowable_shift": 0.015}, "wall": {"subgrade": 1e4}}
        return found(
            parts, DRY | {"name": "earthquake", "seismic_coefficient": 0.2}, "pile.shift", side, **tables
        ).value

    beta = (2e4 * 0.6 / 8e5) ** 0.25
    assert shift(soils) / shift(None) == approx(((1 + 1.5 * beta) ** 3 + 2) / 3, rel=5e-3)


def test_a_footing_on_even_ground_has_its_allowable_pressure_alone():
    assert "wall.bearing" not in {result.id for result in studied(concrete(2.5), {}, [DRY])[0].results}


@pytest.mark.parametrize(("depth", "cohesion", "verdict"), [(1, 8, "ng"), (1, 20, "ok"), (9, 8, "ok")])
def test_clay_under_a_footing(depth, cohesion, verdict):
    """The wall weighs 112.5 kN/m and stands centred. The sand under the base shears at rest on both sides."""
    top = -0.5 - depth
    parts = concrete(2.75, soils={"G": box(-30, top, 36, 0), "D": box(-30, -20, 36, top)})
    result = found(parts, DRY, "wall.bearing", soils={"D": CLAY | {"cohesion": cohesion}})
    clay = 6 * 5.14 * cohesion / max(cohesion / 10, 1) ** (1 / 3) * max(depth / 6, 1)
    sides = 2 * 0.5 * math.tan(math.pi / 6) * 10 * depth**2
    assert result.value == approx((clay + sides) / 112.5, rel=0.01)
    assert (result.verdict, result.limit, result.provisional) == (verdict, 3, True)


def test_a_footing_at_the_edge_of_a_clay_bank():
    """The 3.5 m of clay under the base have nothing beside them on the river side, and shear on the land side."""
    parts = concrete(2.5, soils={"G": ground_with((-0.05, -4), (-0.05, 0))})
    result = found(parts, DRY, "wall.bearing", "river", {"G": CLAY | {"cohesion": 10}})
    assert steps(result)["ΔW"] == approx(17 * 3.5 * 6, rel=2e-3)
    assert result.verdict == "ng"
    assert found(parts, DRY, "wall.base_pressure", soils={"G": CLAY}).provisional


def test_a_weaker_layer_fades_from_the_bearing_of_a_double_wall():
    def bearing(depth):
        parts = double(soils={"G": box(-30, -6 - depth, 36, 0), "D": box(-30, -20, 36, -6 - depth)})
        return found(parts, DRY, "wall.bearing", soils={"D": CLAY}).value

    assert bearing(5.95) < bearing(6.05) < 1.04 * bearing(5.95)


def test_traffic_does_not_steady_a_double_wall():
    """On short piles its weight would straighten the resultant."""
    parts = double(piles=[plumb(x, 4, -0.5) for x in (0, 6)])
    bare, loaded = (found(parts, FLOOD | {"river": 4, "surcharge": q}, "wall.bearing").value for q in (0, 20))
    assert loaded == approx(bare)


def test_traffic_does_not_push_a_wall_upright():
    """The backfill makes it lean to the river."""
    parts = concrete(2.5, soils={"B": box(-20, 0, 2.5, 3)})
    moment = 37.5 * 0.25 + 150 * 1.75 - 20 * 3.5**3 / 18
    bare, on_heel = moment / 262.5, (moment + 25 * 1.75 - 10 * 3.5**2 / 6) / 287.5
    assert on_heel > bare
    assert found(parts, DRY | {"surcharge": 10}, "wall.eccentricity").value == approx(on_heel, rel=2e-3)
    assert found(parts, DRY | {"surcharge": 0}, "wall.eccentricity").value == approx(bare, rel=5e-3)


def test_a_ditch_does_not_drain_the_uplift_of_an_overflow():
    def sliding(soils):
        parts = concrete(2.5, [(0, 4)], soils, wall=[[(x, -1 if z < 0 else z) for x, z in concrete(2.5)["wall"][0]]])
        return worst(
            studied(parts, {}, [], wall={"overflow_depth": 0.3})[0].results, "wall.sliding", case="overtopping"
        )

    assert sliding({"G": ground_with((16, 0), (17, -1))}).value <= 1.001 * sliding(None).value


def test_a_tie_of_40_mm_has_the_lower_allowable_stress():
    assert [tie_stress(grade, size) for grade in ("SS400", "SS490") for size in (0.0399, 0.04)] == [
        94e3,
        86e3,
        110e3,
        102e3,
    ]
    assert found(double(), DRY, "tie.stress", ties={"grade": "SS400", "diameter": 0.04}).limit == 86e3


def test_an_apron_is_judged_in_a_notch_narrower_than_its_even_stations():
    apron = [(6, 0), (6, -3), (18, -3), (18, 0), (9.02, 0), (9.02, -2.7), (8.9, -2.7), (8.9, 0)]
    results = studied(double(apron=[apron]), {}, [], wall={"overflow_depth": 0.3})[0].results
    result = worst(results, "apron.thickness")
    assert (result.value, result.verdict) == (approx(0.3), "ng")
