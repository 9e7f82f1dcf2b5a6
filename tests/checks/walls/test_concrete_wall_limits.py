"""A concrete wall on both sides of each limit of chapter 4, and the slip circles of both kinds of wall."""

import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from chisui_checks.common.retaining_walls.site import Site
from drawings import assert_same, box, ring
from limits import allowables, assert_judged, both_sides, rectangle
from walls import CLAY, concrete, double, drawn, plumb

FLOOD = {"water.river": 3, "water.land": 0}
DRY = {"water.ground": -15}
QUAKE = {"load_cases": [{"name": "earthquake", "river": -15, "land": -15, "seismic_coefficient": 0.2}]}
H, M = 45 + 15 + 10 * 0.5**2 / 6, 45 * 1.5 + 15 * 0.25 + 10 * 0.5**3 / 18
"""Of that flood and the submerged ground, about the base."""
THETA = math.atan(0.2)
SHAKEN = (
    2.5
    * (math.cos(math.pi / 6 - THETA) / (math.cos(THETA) + (math.cos(THETA) * math.sin(math.pi / 6 - THETA) / 2) ** 0.5))
    ** 2
)
"""Mononobe–Okabe's thrust on the edge of the slab."""
BARS = {"stem": 2e-3, "slab": 1.5e-3, "cover": 0.1}


@pytest.fixture
def wall(site, monkeypatch):
    """Checks a wall without its slip circles, which take most of the time."""
    monkeypatch.setattr(Site, "check_slip", lambda *_: None)
    return lambda parts, changes: site.check(drawn(site, parts) | changes)


def uplift(x):
    """Behind a cutoff of 4 m at the river's edge. The weighted path from there is 8 + 2 + 0.5."""
    return 35 - 30 * (8 + x / 3) / 10.5


T = concrete(2.5, [(0, 4)])
V = 75 + 37.5 + 75 - quad(uplift, 0, 6)[0]
E = (M - 37.5 * 0.25 - 75 * 1.75 - quad(lambda x: uplift(x) * (x - 3), 0, 6)[0]) / V
"""The weight of that wall in the flood, and its eccentricity towards the land."""


@both_sides
@pytest.mark.parametrize(("footing", "limit"), [({}, 1.5), ({"adhesion": 5, "safety": [1.8, 1.3]}, 1.8)])
def test_sliding_and_bearing_in_a_flood(wall, footing, limit, room):
    friction = (limit * room * H - footing.get("adhesion", 0) * (6 - 2 * abs(E))) / V
    pressure = V / 6 * (1 + abs(E))
    outcome = wall(T, FLOOD | {"footing": footing | {"friction": friction, "allowable_bearing": pressure * room}})
    assert_judged(outcome.governing("wall.sliding", case="flood"), limit * room, limit, room)
    assert_judged(outcome.governing("wall.base_pressure", case="flood"), pressure, pressure * room, room)


@both_sides
@pytest.mark.parametrize(("safety", "limit"), [(None, 1.2), ([1.8, 1.3], 1.3)])
def test_sliding_in_an_earthquake(wall, safety, limit, room):
    friction = limit * room * (0.2 * 112.5 + SHAKEN) / 112.5
    outcome = wall(concrete(2.5), QUAKE | {"footing.friction": friction, "footing.safety": safety})
    assert_judged(outcome.governing("wall.sliding", case="earthquake"), limit * room, limit, room)


@both_sides
@pytest.mark.parametrize(
    ("changes", "case", "kh", "thrust", "divisor", "rise"),
    [(DRY, "usual", 0, -2.5 / 3, 6, 1), (QUAKE, "earthquake", 0.2, SHAKEN, 3, 1.5)],
)
def test_the_resultant_and_the_pressure_under_a_narrow_l(wall, changes, case, kh, thrust, divisor, rise, room):
    """It leans to the river. Beyond B/6 the pressure is a triangle."""

    def offset(width):
        return (37.5 * (width / 2 - 0.25) + kh * (75 + 3.125 * width) + thrust / 6) / (37.5 + 12.5 * width)

    width = brentq(lambda width: offset(width) - width / divisor / room, 1.5, 8)
    e, weight = offset(width), 37.5 + 12.5 * width
    pressure = weight / width * (1 + 6 * e / width) if e < width / 6 else 2 * weight / (3 * (width / 2 - e))
    outline = [(0, -0.5), (width, -0.5), (width, 0), (0.5, 0), (0.5, 3), (0, 3)]
    outcome = wall(concrete(0, wall=[ring(outline)]), changes | {"footing.allowable_bearing": pressure * room / rise})
    assert_judged(outcome.governing("wall.eccentricity", case=case), e, width / divisor, room)
    assert_judged(outcome.governing("wall.base_pressure", case=case), pressure, pressure * room, room)


def test_a_wall_that_floats_fails(wall):
    outcome = wall(concrete(0), FLOOD)
    assert outcome.governing("wall.sliding", case="flood").verdict == "ng"
    assert outcome.governing("wall.base_pressure", case="flood").verdict != "ok"


def cantilever(side):
    """The stresses at the root of a slab of that wall. The river stands on one of them."""
    root, end, water = (3, 6, 0) if side == "land" else (2.5, 0, 30)

    def net(x):
        return V / 6 * (1 + E * (x - 3) / 3) + uplift(x) - 12.5 - water

    return rectangle(quad(lambda x: net(x) * (x - root), root, end)[0], quad(net, root, end)[0], 0.4, 1.5e-3)


@both_sides
@pytest.mark.parametrize(
    ("changes", "case", "at", "stresses", "rise"),
    [
        (FLOOD, "flood", "stem", rectangle(45, 45, 0.4, 2e-3), 1),
        (FLOOD, "flood", "land-slab", cantilever("land"), 1),
        (FLOOD, "flood", "river-slab", cantilever("river"), 1),
        (QUAKE, "earthquake", "stem", rectangle(7.5 * 1.5, 7.5, 0.4, 2e-3), 1.5),
    ],
)
def test_the_members(wall, changes, case, at, stresses, rise, room):
    """§4.5.1."""
    outcome = wall(T, changes | {"reinforcement": BARS | allowables(stresses, room / rise)})
    for name, stress in stresses.items():
        assert_judged(outcome.governing(f"member.{name}", at, case), stress, stress * room, room)


@both_sides
def test_piping_and_the_cutoff_that_it_needs(wall, room):
    """§4.4. Fine gravel needs 4, so that 0.5 + 2·d + 2 + 0.5 must be 12 m."""
    outcome = wall(concrete(2.5, [(0, 4.5 * room)]), FLOOD)
    assert_judged(outcome.governing("seepage.creep_ratio", case="flood"), 1 + 3 * room, 4, room)
    assert_judged(outcome.governing("seepage.cutoff_depth", case="flood"), 4.5 * room, 4.5, room)


@pytest.mark.parametrize(("depth", "faces"), [(2.5, 4), (2.52, 2)])
def test_the_inner_faces_count_up_to_half_the_distance_of_the_cutoffs(wall, depth, faces):
    """§4.4."""
    result = wall(concrete(2.5, [(0.5, depth), (5.5, depth)]), FLOOD).governing("seepage.creep_ratio", case="flood")
    assert_judged(result, (3 + faces * depth) / 3, 4, (3 + faces * depth) / 12)


def on_two_rows(horizontal, vertical, moment, beta, axial):
    """By Chang's springs, for piles 1 m to each side of the middle and 2 m apart along the wall."""
    k1, k2, k4 = 2e5 * 4 * beta**3, 2e5 * 2 * beta**2, 2e5 * 2 * beta
    turn = (moment + horizontal * k2 / k1) / (axial + k4 - k2**2 / k1)
    shift = (horizontal + k2 * turn) / k1
    x = np.linspace(0, 3, 3001)
    y = np.exp(-x) * (shift * np.cos(x) + (shift - turn / beta) * np.sin(x))
    fixed = 2e5 * np.abs(np.diff(y, 2)).max() / (1e-3 / beta) ** 2
    push, bending = vertical + axial * turn, max(fixed, 0.3224 * horizontal / beta)
    return {"push": push, "pull": axial * turn - vertical, "shift": shift, "stress": push / 0.02 + bending * 300}


def beta_from_n(rise):
    """kH = (α·2800N/0.3)·(BH/0.3)^(−3/4) with N = 1 and BH = √(D/β), solved for β."""
    return (rise * 2800 * 1 / 0.3 * (0.6**0.5 / 0.3) ** -0.75 * 0.6 / 8e5) ** (8 / 29)


PILED = concrete(2.5, piles=[plumb(x, -0.5, -19.5) for x in (2, 4)])
PILES = {"diameter": 0.6, "spacing": 2, "area": 0.02, "inertia": 1e-3, "youngs_modulus": 2e8}


@both_sides
@pytest.mark.parametrize(
    ("changes", "beta", "axial"),
    [
        ({"wall.subgrade": 3e3, "piles.axial_spring": 6e5}, (3e3 * 0.6 / 8e5) ** 0.25, 6e5),
        ({"soils.G.n_value": 1}, beta_from_n(1), 2e8 * 0.02 / 19),
        ({"wall.subgrade": 3e3, "piles.axial_spring": 3e4}, (3e3 * 0.6 / 8e5) ** 0.25, 3e4),  # a pinned head governs
    ],
)
def test_piles_in_a_flood(wall, changes, beta, axial, room):
    """§4.5.2. The uplift falls from 35 to 11 kPa."""
    expected = on_two_rows(H, 187.5 - 6 * 23, M - 37.5 * 0.25 - 75 * 1.75 + 72, beta, axial)
    outcome = wall(PILED, FLOOD | {"piles": PILES | allowables(expected, room)} | changes)
    for name, value in expected.items():
        assert_judged(outcome.governing(f"pile.{name}", case="flood"), value, value * room, room, rel=4e-3)


def test_a_pile_may_not_pull_unless_the_job_allows_it(wall):
    result = wall(PILED, FLOOD | {"piles": PILES}).governing("pile.pull", case="flood")
    assert (result.limit, result.verdict) == (0, "ng")


@both_sides
def test_piles_in_an_earthquake(wall, room):
    """Either way, with twice the subgrade modulus. The shift is allowed no more than usual."""
    moments = [0.2 * 93.75 + SHAKEN / 6 + way * 37.5 * 0.25 for way in (1, -1)]
    ways = [on_two_rows(0.2 * 112.5 + SHAKEN, 112.5, moment, beta_from_n(2), 2e8 * 0.02 / 19) for moment in moments]
    expected = {name: max(way[name] for way in ways) for name in ways[0]}
    given = allowables({"push": expected["push"] / 1.5, "stress": expected["stress"] / 1.5}, room)
    outcome = wall(PILED, QUAKE | {"soils.G.n_value": 1, "piles": PILES | given | {"allowable_shift": 0.015}})
    assert_judged(outcome.governing("pile.shift", case="earthquake"), expected["shift"], 0.015, 1, rel=4e-3)
    for name in ("push", "stress"):
        value = expected[name]
        assert_judged(outcome.governing(f"pile.{name}", case="earthquake"), value, value * room, room, rel=4e-3)


@both_sides
def test_the_slab_on_the_backfill(wall, room):
    """§4.5.3 and §4.6.2."""
    slab = {"thickness": 1.2 * room * 8 / 2 / 15, "uplift": 8, "joint_spacing": 15 / room}
    outcome = wall(concrete(2.5, soils={"B": box(-20, 0, 2.5, 3)}), DRY | {"crest_slab": slab})
    assert_judged(outcome.governing("crest.uplift"), 1.2 * room, 1.2, room)
    assert_judged(outcome.governing("crest.joint_spacing"), 15 / room, 15, room)


@both_sides
def test_the_land_side_slab_is_an_apron(wall, room):
    """§5.1 and §5.2. It is 3 m long, 3 m below the crest."""
    overflow = 1.5 * 3 * (1 / room / 4.3) ** (1 / 0.81)
    outline = [(x, -0.4 * room if z < 0 else z) for x, z in T["wall"][0]]
    outcome = wall(concrete(2.5, wall=[outline]), {"wall.overflow_depth": overflow})
    assert_judged(outcome.governing("apron.length"), 3, 3 / room, room)
    assert_judged(outcome.governing("apron.thickness"), 0.4 * room, 0.4, room)


STOUT = T | {"wall": [[({2.5: 1.5, 3: 4}.get(x, x), z) for x, z in T["wall"][0]]]}
"""With a stem 2.5 m thick."""


@pytest.mark.slow
@pytest.mark.parametrize("room", [1.03, 0.97])
@pytest.mark.parametrize(
    ("parts", "tip", "weight", "at"), [(double(), 6, 480, 3), (STOUT, 4.5, 150, 2.75)], ids=["double", "concrete"]
)
def test_circles_under_the_wall_need_1_2(site, parts, tip, weight, at, room):
    """§3.3.3. In level clay only the weight above the ground drives, and the worst circle grazes the river tip."""
    x, z = np.meshgrid(np.linspace(3.5, 16, 251), np.linspace(0, 16, 321))
    radius = np.hypot(x, z + tip)
    per_kpa = float((2 * radius**2 * np.arccos(z / radius) / (weight * (x - at))).min())
    clay = CLAY | {"unit_weight": 20, "cohesion": 1.2 * room / per_kpa}
    outcome = site.check(drawn(site, parts) | DRY | {"soils.G": clay, "wall.concrete_weight": 20})
    assert_judged(result := outcome.governing("slip.safety_factor", "land", "usual"), 1.2 * room, 1.2, room, rel=0.02)
    assert result.value <= 1.002 * 1.2 * room  # the search favours circles whose slices overrate the stem


@pytest.mark.slow
@pytest.mark.parametrize("parts", [double(), T], ids=["double", "concrete"])
def test_circles_in_an_earthquake_need_1_0(site, parts):
    """In clay the factor is in proportion to the cohesion."""

    def judged(cohesion):
        outcome = site.check(drawn(site, parts) | QUAKE | {"soils.G": CLAY | {"cohesion": cohesion}})
        return outcome.governing("slip.safety_factor", case="earthquake")

    per_kpa = judged(40).value / 40
    for room in (1.01, 0.99):
        assert_judged(judged(room / per_kpa), room, 1, room, rel=5e-3)


@pytest.mark.parametrize(("stem", "entry"), [(0, 0.5), (2.5, 3.5)])
def test_an_l_takes_no_credit_for_the_path_through_its_fill(wall, stem, entry):
    """§4.4."""
    outcome = wall(concrete(stem, [(0, 4)], {"B": box(-20, 0, stem, 3)}), FLOOD)
    creep = (entry + 8 + 2 + 0.5) / 3
    assert_judged(outcome.governing("seepage.creep_ratio", case="flood"), creep, 4, creep / 4)


def test_the_backfill_stays_when_the_land_side_fill_is_washed_away(wall):
    """§4.2.1. Only the backfill and the load on it bear on the base."""
    parts = concrete(2.5, soils={"B": box(-20, 0, 2.5, 3), "C": box(3, 0, 20, 3)})
    case = {"name": "washed", "river": -15, "land": -15, "land_fill": False, "surcharge": 10}
    outcome, thrust = wall(parts, {"load_cases": [case]}), 20 * 3.5**2 / 6
    factor = 0.6 * 262.5 / (thrust + 35 / 3)
    assert_judged(outcome.governing("wall.sliding", case="washed"), factor, 1.5, factor / 1.5, rel=5e-3)
    moment = thrust * 3.5 / 3 + 35 / 3 * 1.75 - 37.5 * 0.25 - 175 * 1.75
    pressure = (287.5 + abs(moment)) / 6
    assert_judged(outcome.governing("wall.base_pressure", case="washed"), pressure, 200, 2, rel=5e-3)


@pytest.mark.slow
@pytest.mark.parametrize("parts", [double(), T], ids=["double", "concrete"])
def test_the_datum_changes_nothing(wall, parts):
    def raised(points):
        return [(x, z + 7) for x, z in points]

    higher = {role: list(map(raised, lines)) for role, lines in parts.items() if role != "soils"}
    higher["soils"] = {name: raised(points) for name, points in parts["soils"].items()}
    assert_same(wall(parts, FLOOD), wall(higher, {"water.river": 10, "water.land": 7}), rel=0.01)
