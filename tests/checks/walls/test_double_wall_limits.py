"""A double sheet-pile wall on both sides of each limit of chapters 3 and 5. Sand has Ka = 1/3 and Kp = 3."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import solve
from scipy.optimize import brentq
from shapely import Polygon

from chisui_checks.common.retaining_walls.inputs import CrestSlab, LoadCase
from chisui_checks.common.retaining_walls.site import Site
from chisui_checks.common.sheet_piles.inputs import SheetPiles, Ties
from chisui_checks.common.sides import Side, Sides
from chisui_checks.common.slips.check import Slips
from chisui_checks.common.slips.inputs import Slip
from chisui_checks.result import Place
from chisui_checks.soils import Soil, Water
from chisui_checks.walls.double.cell import Cell, Pair
from chisui_checks.walls.double.check import Parts, check_double_wall
from chisui_checks.walls.double.inputs import DoubleWall, Walings
from drawings import box
from limits import assert_judged, both_sides, section_of, worst
from walls import CLAY, DOUBLE, SAND, double, plumb

FLOOD = {"name": "flood", "river": 3, "land": 0}
DRY = {"name": "usual", "river": -15, "land": -15}
QUAKE = DRY | {"name": "earthquake", "seismic_coefficient": 0.1}


@pytest.fixture(autouse=True)
def without_slip_circles(monkeypatch):
    monkeypatch.setattr(Site, "check_slip", lambda *_: None)


def site_of(parts=None, ground=SAND, fill=SAND, slab=None, **wall):
    soils, inputs = {"G": Soil(**ground), "F": Soil(**fill), "D": Soil(**CLAY)}, DoubleWall(**DOUBLE["wall"] | wall)
    return Site(section_of(parts or double()), soils, Water(unit_weight=10), inputs, Polygon(), CrestSlab(**slab or {}))


def cell(case=FLOOD, tip=-6, **site):
    pair = Pair(Sides(0, 6), Sides(4, 4), Sides(tip, tip), (3,), 0)
    return Cell(site_of(**site), pair, SheetPiles(**DOUBLE["piles"]), LoadCase(**case), tip)


def check(cases=(), piles=None, ties=None, walings=None, advise=False, **site):
    site = site_of(**site)
    steel = Parts(
        SheetPiles(**DOUBLE["piles"] | (piles or {})),
        Ties(**DOUBLE["ties"] | (ties or {})),
        Walings(**DOUBLE["walings"] | (walings or {})),
    )
    slips = Slips(Slip(), site.soils, site.water)
    return check_double_wall(site, steel, [LoadCase(**case) for case in cases], slips, advise).results


@both_sides
def test_the_width(room):
    """§3.6.1."""
    assert_judged(worst(check(required_width=6 / room), "wall.width"), 6, 6 / room, room)


JUDGES = {
    "sliding": lambda cell: cell.sliding(Place()),
    "bearing": lambda cell: cell.bearing(Place()),
    "shear": lambda cell: worst(cell.shear(Place()), "wall.shear", "least"),
    "free_earth": lambda cell: cell.free_earth(Side.LAND, Place()),
}


@pytest.mark.parametrize(
    ("name", "kh", "limit"),
    [
        *((name, kh, limit) for name in ("sliding", "bearing", "shear") for kh, limit in ((0, 1.2), (0.1, 1.0))),
        ("free_earth", 0, 1.5),
        ("free_earth", 0.1, 1.2),
    ],
)
def test_the_verdict_turns_at_the_required_safety_factor(name, kh, limit):
    """§3.3.1, §3.3.2, §3.5.1 and §3.5.2. The sand is weakened until the factor is just above, then just below."""

    def judged(friction):
        sand = SAND | {"friction_angle": friction}
        return JUDGES[name](cell(FLOOD | {"seismic_coefficient": kh}, ground=sand, fill=sand))

    for room in (1.01, 0.99):
        friction = brentq(lambda phi, room=room: judged(phi).value - limit * room, 3, 50, xtol=0.01)
        assert_judged(judged(friction), limit * room, limit, room, rel=5e-3)


@both_sides
def test_free_earth_support_in_clay_needs_1_2(room):
    """§3.5.1. In dry clay the active pressure is 80 − 2c + 17·d, and the passive 2c + 17·d."""

    def factor(c):
        return (2 * c * 36 + 17 * 126) / (20 / 3 * 13.5 + (80 - 2 * c) * 36 + 17 * 126)

    c = brentq(lambda c: factor(c) - 1.2 * room, 1, 40)
    assert_judged(JUDGES["free_earth"](cell(DRY, ground=CLAY | {"cohesion": c})), 1.2 * room, 1.2, room)


MOMENT = 45 * 4 + 30 * 3.75 + 15 - 135
"""Of the flood, and of the active less the passive pressure, about tips at −3 m. The wall weighs 570 kN/m there."""


def test_bearing_on_the_effective_width():
    """§3.3.2."""
    width = 6 - 2 * MOMENT / 570
    found = cell(tip=-3, bearing_factors=[0, 10, 5]).bearing(Place())
    assert found.value == approx(width * (30 * 10 + 10 * width * 5 / 2) / 570, rel=2e-3)


def test_bearing_under_a_plumb_load_with_the_effects_of_size():
    nq, size = 3 * math.exp(math.pi / math.sqrt(3)), 6 ** (-1 / 3)
    sand = cell(FLOOD | {"surcharge": 10}).bearing(Place())
    assert sand.value == approx(6 * (60 * nq * size + 10 * 6 * 15.3 * size / 2) / (750 + 60), rel=2e-3)
    clay = cell(ground=CLAY).bearing(Place())
    assert clay.value == approx(6 * (60 * (2 + math.pi) * size + 42 * 4.2 ** (-1 / 3)) / (6 * 107), rel=2e-3)


def test_shear_deformation_at_the_tip():
    """§3.5.2. The fill resists over B·cos φ/2, where the effective stress is 95 − 10·y."""
    height = 3 * math.cos(math.radians(30))
    resisting = (3 - 1 / 3) * (95 * height**2 / 2 - 10 * height**3 / 3) * (1 + 3 / 4)
    assert worst(cell(tip=-3).shear(Place()), "wall.shear", "tip").value == approx(resisting / MOMENT, rel=2e-3)


def test_the_piles_add_no_more_to_the_shear_than_the_ground_holds():
    """Below the ground, 2 m of submerged sand hold 30·2³/3."""
    height, case = 3 * math.cos(math.radians(30)), FLOOD | {"fill_water": -10}
    fill = (3 - 1 / 3) * (80 * height**2 / 2 - 20 * height**3 / 3)
    found = worst(cell(case, tip=-2).shear(Place()), "wall.shear", "ground")
    assert found.value == approx((fill + 2 * 80) / 45, rel=2e-3)


CREEP = {"silt": 8.5, "fine-sand": 7, "medium-sand": 6, "coarse-sand": 5, "fine-gravel": 4, "medium-gravel": 3.5}
CREEP |= {"coarse-gravel": 3, "cobbles": 2.5, "soft-clay": 3, "medium-clay": 2, "stiff-clay": 1.8}


@both_sides
@pytest.mark.parametrize(
    ("wall", "ratio"), [*(({"bed": bed}, ratio) for bed, ratio in CREEP.items()), ({"creep_ratio": 5.5}, 5.5)]
)
def test_the_creep_ratios_of_table_3_2(wall, ratio, room):
    (result,) = cell(FLOOD | {"river": (2 + 6 / 3 + 2) / ratio / room}, tip=-2, **wall).creep(Place())
    assert_judged(result, ratio * room, ratio, room)


@pytest.mark.parametrize("depth", [6.5, 6.4])
def test_the_embedment_that_piping_needs(depth):
    """A ratio of 5 under 3 m of head needs 2·d + 2 = 15."""
    parts = double(piles=[plumb(0, 4, -depth), plumb(6, 4, -8)])
    plain = FLOOD | {"seismic_coefficient": 0, "scour": 0, "fill_water": 1.5}
    cases = [plain | {"name": name} for name in ("usual", "flood", "earthquake", "overtopping")]
    results = check(cases, parts=parts, bed="coarse-sand", advise=True)
    assert_judged(worst(results, "wall.embedment"), depth, 6.5, depth / 6.5)


def bend(diameter=0.05, spacing=2, stiffness=2e8 * 24400e-8):
    """The largest moment and the tie's pull for a metre of pile in dry sand, by finite differences (§3.5.3)."""
    z, h = np.linspace(4, -6, 101), 0.1
    depth, widths = np.maximum(-z, 0), np.r_[h / 2, np.full(99, h), h / 2]
    loads, limits = np.maximum(20 * (4 - z) / 3 - 10 * depth, 0) * widths, (60 - 10) * depth * widths
    springs = 2800 * 15 / 0.3 * (10 / 0.3) ** -0.75 * widths * (z < 0)
    tie = np.isclose(z, 3) * 2e8 * math.pi * diameter**2 / 4 / spacing / 3
    curvature, yielded = np.diff(np.eye(101), 2, axis=0) / h**2, np.zeros(101, bool)
    beam = stiffness * h * curvature.T @ curvature
    for _ in range(8):
        y = solve(beam + np.diag(tie + springs * ~yielded), loads - limits * yielded)
        yielded = springs * y > limits
    return float(np.abs(stiffness * curvature @ y).max()), float(tie @ y)


@both_sides
@pytest.mark.parametrize(
    ("piles", "limit", "walings", "divisor", "allowable"),
    [
        ({"grade": "SY295"}, 180e3, {"grade": "SS400"}, 4, 140e3),
        ({"grade": "SY390"}, 235e3, {"grade": "SM490", "continuous": True}, 10, 185e3),
        ({"grade": "SYW295"}, 180e3, {"allowable": 120e3}, 4, 120e3),
        ({"grade": "SYW390"}, 235e3, {"continuous": True}, 10, 140e3),
        ({"allowable": 150e3}, 150e3, {}, 4, 140e3),
    ],
)
def test_piles_and_walings_by_their_grades(piles, limit, walings, divisor, allowable, room):
    """§3.5.3 and §3.5.5."""
    moment, pull = bend()
    piles = piles | {"section_modulus": moment / limit * room}
    walings = walings | {"section_modulus": pull * 2 * 2 / divisor / allowable * room}
    results = check([DRY], piles, None, walings)
    for at in ("river-pile", "land-pile"):
        assert_judged(worst(results, "pile.stress", at, "usual"), limit / room, limit, room, rel=5e-3)
    assert_judged(worst(results, "waling.stress", case="usual"), allowable / room, allowable, room, rel=5e-3)


def test_the_joints_of_u_piles_and_corrosion_weaken_them():
    """Type III has 16,800 cm⁴ and 1,340 cm³, of which its joints leave 0.45 and 0.6."""
    moment, _ = bend(stiffness=2e8 * 16800e-8 * 0.45 * 0.8)
    result = worst(check([DRY], {"section": "III", "remaining": 0.8}), "pile.stress", case="usual")
    assert result.value == approx(moment / (1340e-6 * 0.6 * 0.8), rel=5e-3)


@both_sides
@pytest.mark.parametrize(
    ("grade", "diameter", "limit"),
    [
        ("SS400", 0.038, 94e3),
        ("SS400", 0.042, 86e3),
        ("SS490", 0.038, 110e3),
        ("SS490", 0.042, 102e3),
        ("HT490", 0.042, 125e3),
        ("HT590", 0.032, 155e3),
        ("HT690", 0.032, 176e3),
    ],
)
def test_ties_by_their_grades(grade, diameter, limit, room):
    """§3.5.4."""
    spacing = 2.0
    for _ in range(4):
        spacing = limit / room * math.pi * diameter**2 / 4 / bend(diameter, spacing)[1]
    results = check([DRY], ties={"grade": grade, "diameter": diameter, "spacing": spacing})
    assert_judged(worst(results, "tie.stress", case="usual"), limit / room, limit, room, rel=5e-3)


def test_an_earthquake_allows_the_steel_half_as_much_again():
    ids, first = ("pile.stress", "tie.stress", "waling.stress"), check([QUAKE])
    found = [worst(first, id, case="earthquake") for id in ids]
    assert [result.limit for result in found] == approx([270e3, 264e3, 210e3])
    for room in (1.01, 0.99):
        results = check([QUAKE], *({"allowable": result.value / 1.5 * room} for result in found))
        for id, result in zip(ids, found, strict=True):
            assert_judged(worst(results, id, case="earthquake"), result.value, result.value * room, room)


def test_overtopping_allows_the_steel_no_more():
    """§3.1.2."""
    results = check(overflow_depth=0.3)
    limits = [worst(results, f"{id}.stress", case="overtopping").limit for id in ("pile", "tie", "waling")]
    assert limits == approx([180e3, 176e3, 140e3])


@both_sides
def test_a_loose_crest_slab_and_its_joints(room):
    """§3.5.6 and §3.6.3."""
    results = check(slab={"thickness": 1.2 * room * 8 / 2 / 14.5, "uplift": 8, "joint_spacing": 15 / room})
    assert_judged(worst(results, "crest.uplift"), 1.2 * room, 1.2, room)
    assert_judged(worst(results, "crest.joint_spacing"), 15 / room, 15, room)


@both_sides
def test_a_fixed_crest_slab(room):
    """§3.5.6: a simple beam under a triangle."""
    x = np.linspace(0, 6, 601)
    stress = float((8 * x - 8 * x**3 / 36).max() / (0.3**2 / 6))
    results = check(slab={"thickness": 0.3, "uplift": 8, "fixed": True, "allowable": stress * room})
    assert_judged(worst(results, "crest.stress"), stress, stress * room, room)


@both_sides
def test_an_apron_has_rands_length_and_40_cm(room):
    """§5.1 and §5.2. So short an apron has little uplift."""
    length = 4.3 * 4 * (0.1 / 4) ** 0.81
    results = check(parts=double(apron=[box(6, -0.4 * room, 6 + length * room, 0)]), overflow_depth=0.15)
    assert_judged(worst(results, "apron.length"), length * room, length, room)
    assert_judged(worst(results, "apron.thickness"), 0.4 * room, 0.4, room)


@pytest.mark.parametrize("room", [1.02, 0.98])
@pytest.mark.parametrize(("given", "safety"), [(None, 4 / 3), (1.1, 1.1)])
def test_a_long_apron_resists_the_uplift(given, safety, room):
    """§5.2. The path is 13.5 m to the apron, 4 m under it in full, and up to the scoured ground at −0.5 m."""

    def needed(thickness):
        return safety * 10 * 4.8 * (3.5 + thickness) / (17 + thickness) / 14.5

    thickness = brentq(lambda t: t - needed(t) * room, 0.5, 3)
    results = check(parts=double(apron=[box(6, -thickness, 10, 0)]), overflow_depth=0.3, apron_safety=given)
    result = worst(results, "apron.thickness")
    assert (result.value, result.limit) == approx((thickness, thickness / room), rel=6e-3)
    assert result.verdict == ("ok" if room > 1 else "ng")


@pytest.mark.parametrize("room", [1.03, 0.97])
def test_an_apron_that_steps_down_is_judged_at_the_step(room):
    """Its outer 2 m need about 0.5 m, and the part at the wall 1.0 m."""
    needed = 4 / 3 * 10 * 4.8 * 2 / 17.5 / 14.5
    apron = [(6, 0), (6, -1.08), (8, -1.08), (8, -needed * room), (10, -needed * room), (10, 0)]
    result = worst(check(parts=double(apron=[apron]), overflow_depth=0.3), "apron.thickness")
    assert (result.value, result.limit) == approx((needed * room, needed), rel=0.02)
    assert result.verdict == ("ok" if room > 1 else "ng")


def test_loaded_fill_on_the_land_side_pushes_the_wall_to_the_river():
    """The clay far below the tips plays no part."""
    soils = {"G": box(-30, -12, 36, 0), "F": box(0, 0, 30, 4), "D": box(-30, -20, 36, -12)}
    results = check([DRY | {"surcharge": 10}], parts=double(soils=soils))
    factor = (3 * 20 * 6**2 / 2 + 1200 / math.sqrt(3)) / (20 * 10**2 / 6 + 10 * 10 / 3)
    assert_judged(worst(results, "wall.sliding", case="usual"), factor, 1.2, factor / 1.2, rel=4e-3)


def test_the_ground_between_the_piles_is_shaken_less_with_depth():
    shaken = cell(QUAKE)
    assert shaken.inertia @ shaken.dz == approx(0.1 * 20 * 6 * (4 + 6 - 6**2 / 20), rel=1e-3)


def test_submerged_soil_is_shaken_by_its_own_apparent_coefficient():
    """With γ = 2·γw, k′ is 0.2 under the water however thick the dry fill is. Ka is Mononobe and Okabe's."""
    shaken, (phi, theta) = cell(QUAKE | {"river": 0, "land": 0}), (math.pi / 6, math.atan(0.2))
    root = math.sqrt(math.sin(phi) * math.sin(phi - theta) / math.cos(theta))
    ka = math.cos(phi - theta) ** 2 / (math.cos(theta) * (1 + root)) ** 2
    assert np.interp(2, -shaken.z, shaken.thrust(Side.LAND)) == approx(ka * (20 * 4 + 10 * 2), rel=1e-3)


def test_clay_just_under_the_tips_is_the_bearing_layer():
    """With 0.1 m of sand left, Qu is B·(5.14·c·Sc + q·Sq) and the sand's side shear. The given factors are sand's."""
    parts = double(soils={"G": box(-30, -6.1, 36, 0), "D": box(-30, -20, 36, -6.1)})
    result = cell(DRY, parts=parts, bearing_factors=[30, 18, 15]).bearing(Place())
    sides = 2 * 0.1 * 0.5 * 20 * 6.05 * math.tan(math.pi / 6)
    assert result.value == approx(
        (6 * (5.14 * 60 / 6 ** (1 / 3) + 20 * 6.1 / 10 ** (1 / 3)) + sides) / (6 * 20 * 10.1), rel=5e-3
    )
    assert result.provisional
