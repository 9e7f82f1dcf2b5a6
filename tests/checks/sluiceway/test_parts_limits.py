"""Wing channels, wings, the box frame, the flow and the open cut, on both sides of each limit."""

import math
from itertools import pairwise

import numpy as np
import pytest

from drawings import CONCRETE, GROUND, SOILS, Sluice, box, ring
from limits import allowables, assert_judged, both_sides, rectangle
from wings import WING, U

BARS = {"stem": 1e-3, "slab": 1e-3, "cover": 0.1}
BASE = {
    "layers.cutoffs": None,
    "sluiceway.cutoffs": None,
    "sluiceway.youngs_modulus": 2.5e9,
    "water.unit_weight": 10,
    "soils": {"B": {"kind": "sand", "unit_weight": 18, "friction_angle": 30}},
    "sluiceway.fill": "B",
    "sluiceway.concrete": {"unit_weight": 25},
}
U_AREA = 3 * 0.5 + 2 * 0.4 * 1.5
STEP = 150 / (4000 * 2.4) - (25 * U_AREA - 60) / (4000 * 3)
"""The barrel under its load, less the empty channel afloat."""


def channel(site, changes, profile=U, settlement=lambda x: 0.1, lateral=lambda x: 0 * x):
    """One of 4 m at the land end of a span of 12 m."""
    sluice = Sluice(ends=(0, 12), cutoffs=())
    sluice.lines["CHANNEL"] = [ring(box(12, 1, 16, 3))]
    sluice.lines["U"] = [ring([(70 + y, 10 + z) for y, z in profile])]
    site.draw(sluice.document())
    site.curves(settlement, lateral, length=16)
    return site.check(BASE | {"layers.channels": "CHANNEL", "layers.channel_section": "U"} | changes)


@both_sides
@pytest.mark.parametrize(("given", "limit"), [(None, 4 / 3), (1.2, 1.2)])
def test_flotation_of_a_channel(site, given, limit, room):
    """It displaces 60 kN/m, and has 1.6 + 2.2·t m² of concrete with a slab of t."""
    slab = (limit * room * 60 / 25 - 1.6) / 2.2
    outcome = channel(site, {"wings.flotation": given}, [(y, slab if z == 0.5 else z) for y, z in U])
    assert_judged(outcome.governing("wing.flotation"), limit * room, limit, room)


@both_sides
def test_the_walls_of_a_channel(site, room):
    """Earth at rest and water press with 5 + 14·z kPa. The slab has the steel not to govern."""
    stresses = rectangle(5 * 1.5**2 / 2 + 14 * 1.5**3 / 6, 5 * 1.5 + 14 * 1.5**2 / 2, 0.3, 1e-3)
    outcome = channel(site, {"wings.reinforcement": BARS | {"slab": 3e-3} | allowables(stresses, room)})
    for name, stress in stresses.items():
        assert_judged(outcome.governing(f"wing.{name}"), stress, stress * room, room)


@both_sides
@pytest.mark.parametrize(
    ("id", "value"), [("step", STEP - 0.004), ("opening", 0.036), ("resultant", math.hypot(STEP - 0.004, 0.036))]
)
def test_the_joint_to_a_channel(site, id, value, room):
    """§6.7.3. Their middles are 8 m apart in ground that stretches by 0.002, and the channel turns by 0.01."""
    changes = {"wings.capacity": value * room, "wings.reverse_step": 0.004}
    outcome = channel(site, changes, U, lambda x: np.interp(x, [12, 16], [0.1, 0.06]), lambda x: 0.002 * x)
    assert_judged(outcome.governing(f"wing.{id}", case="base"), value, value * room, room)


@both_sides
def test_a_reverse_step_needs_a_joint_of_twice_its_size(site, room):
    """§6.7.3(4)."""
    outcome = channel(site, {"wings.capacity": 0.2 * room, "wings.reverse_step": 0.1})
    assert_judged(outcome.governing("wing.step", case="as-laid"), 0.2, 0.2 * room, room)


@both_sides
def test_the_longitudinal_steel_of_a_channel(site, room):
    """Stretching ground pulls with ks·B·ε·L²/8 at the centroid of the concrete. The bars alone carry it."""
    c, tension, centroid = 0.0795, 10000 * 3 * 0.04 * 4**2 / 8, (1.5 * 0.25 + 1.2 * 1.25) / U_AREA
    half = [(1.5, c), (c, c), (c, 2 - c), (0.4 - c, 2 - c), (0.4 - c, 0.5 - c), (1.5, 0.5 - c)]
    sums = sum(math.dist(p, q) * np.linspace(p[1], q[1], 2001)[:, None] ** np.arange(3) for p, q in pairwise(half))
    area, first, second = 2 * sums.mean(axis=0) * math.pi / 4 * 0.019**2 / 0.125
    middle = first / area
    steel = tension / area + tension * (middle - centroid) * (middle - c) / (second - area * middle**2)
    concrete = CONCRETE | {"unit_weight": 25, "modular_ratio": 15, "allowable_steel": float(steel * room)}
    outcome = channel(
        site, {"sluiceway.concrete": concrete, "sluiceway.ks": 10000}, lateral=lambda x: 0.04 * np.maximum(x - 12, 0)
    )
    assert_judged(outcome.governing("wing.longitudinal_steel"), steel, steel * room, room, rel=6e-3)


WEIGHT, TIPPING = 25 * 1.84 + 18 * 2.2 * 1.6, 12 * 2 / 3 + 25 * 0.64 * 0.9 - 18 * 2.2 * 1.6 * 0.4
"""Of the drained wing, 3 m wide and 2 m high, which Rankine's 12 kN/m push."""


def wing(site, **wings):
    sluice = Sluice(ends=(0, 12), cutoffs=())
    sluice.lines["WING"] = [ring(WING)]
    site.draw(sluice.document())
    return site.check(BASE | {"layers.wings": "WING", "wings": {"water_height": 0, "surcharge": 0} | wings})


@both_sides
def test_sliding_and_bearing_of_a_wing(site, room):
    pressure = WEIGHT / 3 + abs(TIPPING) * 6 / 9
    outcome = wing(site, footing={"friction": 1.5 * room * 12 / WEIGHT, "allowable_bearing": pressure * room})
    assert_judged(outcome.governing("wing.sliding"), 1.5 * room, 1.5, room, rel=5e-3)
    assert_judged(outcome.governing("wing.base_pressure"), pressure, pressure * room, room, rel=5e-3)


@both_sides
def test_the_resultant_of_a_wing_lies_in_the_middle_third(site, room):
    """A load q on the backfill adds 2q/3 to the moment, and does not hold the wall down."""
    outcome = wing(site, surcharge=1.5 * (0.5 / room * WEIGHT - TIPPING))
    assert_judged(outcome.governing("wing.eccentricity"), 0.5 / room, 3 / 6, room, rel=5e-3)


@both_sides
def test_the_floor_of_a_square_box(site, room):
    """By slope deflection: 2.2 m between centres, under 2.4 m of dry fill. The walls have the steel not to govern."""
    sluice = Sluice().with_ground(old=False)
    sluice.lines["BOX"] = [ring(box(60, 10, 62.6, 12.6)), ring(box(60.4, 10.4, 62.2, 12.2))]
    site.draw(sluice.document())
    top, walls, side, rise = 18 * 2.4 + 9.6, 2 * 9.6, 18 * 2.6 / 2, 9 * 2.2
    lower = 2.2**2 * ((top + side) / 24 + walls * 5 / 96 + rise * 11 / 480)
    upper = 2.2**2 * ((top + side) / 24 - walls / 96 + rise * 9 / 480)
    thrust = side * 1.1 + rise * 2.2 / 3 + (lower - upper) / 2.2
    stresses = rectangle(lower, (top + walls) * 0.7, 0.3, 2e-3)
    stresses["compression"] = rectangle(lower + thrust * 0.1, 0, 0.3, 2e-3)["compression"]
    job = {
        "layers.old_levee": None,
        "water": {"river": 0.5, "land": 0.0, "ground": 0.0},
        "sluiceway.concrete": {"unit_weight": 24},
        "transverse.traffic": 0,
        "transverse.reinforcement": {"stem": 4e-3, "slab": 2e-3, "cover": 0.1} | allowables(stresses, room),
    }
    outcome = site.check(GROUND | job)
    for name, stress in stresses.items():
        assert_judged(outcome.governing(f"transverse.{name}", "S2", "earth"), stress, stress * room, room)


@pytest.mark.parametrize("spare", [0.005, -0.005])
@pytest.mark.parametrize("required", [None, 0.3])
def test_the_air_gap_over_a_trickle(site, required, spare):
    """§6.3(3). The roof is at 3.2 m."""
    gap = (required or 0) + spare
    flow = {"discharge": 0.01, "roughness": 0.015, "outlet_level": 3.2 - gap}
    outcome = site.check({"flow": flow, "flow.clearance": required})
    assert_judged(outcome.governing("flow.clearance"), gap, required or 0, 1 + spare)


@pytest.mark.parametrize("spare", [0.005, -0.005])
def test_the_level_at_the_inlet_of_a_full_barrel(site, spare):
    speed = 4 / 2.72
    level = 4 + 30 * (0.015 * speed) ** 2 / (2.72 / 6.6) ** (4 / 3) + 1.2 * speed**2 / 19.6
    flow = {"discharge": 4, "roughness": 0.015, "outlet_level": 4, "entry_loss": 0.2, "allowable_level": level + spare}
    assert_judged(site.check({"flow": flow}).governing("flow.inlet_level"), level, level + spare, 1 + spare, rel=1e-5)


@pytest.mark.slow
@both_sides
def test_the_open_cut_needs_1_2_against_slip(site, room):
    """The sand of the levees stands on firm clay, so each slope is an infinite one."""
    site.draw(Sluice().with_ground().document())
    strengths = {"B": {"friction_angle": 30}, "As": {"friction_angle": 40}}
    soils = {name: soil | strengths.get(name, {"cohesion": 200}) for name, soil in SOILS.items()}
    slip = {"cut_slope": 1.2 * room * math.sqrt(3), "least_depth": 0.05}
    outcome = site.check(GROUND | {"soils": soils, "water.ground": 0, "slip": slip})
    assert_judged(outcome.governing("slip.safety_factor", "cut"), 1.2 * room, 1.2, room, rel=5e-3)


def test_the_joint_to_a_channel_opens_by_the_turn_since_laying(site):
    """The barrel is laid on a slope and settles evenly. The channel turns by 0.01 with its ground."""
    changes = {"wings.capacity": 0.1, "sluiceway.camber": [0.03, 0.15]}
    outcome = channel(site, changes, U, lambda x: np.interp(x, [12, 16], [0.1, 0.06]))
    assert_judged(outcome.governing("wing.opening"), 0.02, 0.1, 5)


def test_a_box_with_the_flood_outside_and_inside(site):
    """Fill and flood stand 0.4 m over the roof, with 10 kPa of traffic. None of it holds in the walls of a full box."""
    sluice = Sluice().with_ground(old=False)
    sluice.lines["BOX"] = [ring(box(60, 10, 62.6, 12.6)), ring(box(60.4, 10.4, 62.2, 12.2))]
    sluice.lines["NEW"] = [[(-15, 2), (-5, 4), (35, 4), (45, 2)]]
    site.draw(sluice.document())
    job = {"layers.old_levee": None, "water": {"river": 4, "land": 0, "ground": 0, "unit_weight": 10}}
    outcome = site.check(GROUND | job | {"sluiceway.concrete": {"unit_weight": 24}, "transverse.traffic": 10})

    def corner(top, side, rise):
        return 2.2**2 * ((top + side) / 24 + 19.2 * 5 / 96 + rise * 11 / 480)

    top = 18 * 0.4 + 9.6 + 10
    outside = corner(top, 5 + 14 * 0.6, 14 * 2.2)
    inside = (top - 6 + 19.2) * 2.2**2 / 8 - corner(top - 6, -0.6, -2.2)
    found = [outcome.governing("transverse.moment", "S2", case).value for case in ("side", "full")]
    assert found == pytest.approx([outside, inside], rel=2e-3)
