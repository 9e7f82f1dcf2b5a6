"""Wing channels, wings and breast walls, against independent statics."""

import math

import pytest
from pytest import approx

from drawings import CONCRETE, Sluice, assert_same, box, ring
from wings import BREAST, WING, U

AREA = 3 * 0.5 + 2 * 0.4 * 1.5
LIMITS = {"allowable_compression": 8000, "allowable_shear": 390, "allowable_steel": 160000}
BASE = {
    "layers.cutoffs": None,
    "sluiceway.cutoffs": None,
    "water.unit_weight": 10,
    "soils": {"B": {"kind": "sand", "unit_weight": 18, "friction_angle": 30}},
    "sluiceway.fill": "B",
    "sluiceway.concrete": CONCRETE | {"unit_weight": 25, "modular_ratio": 15, "allowable_steel": 160000},
    "wings": {
        "capacity": 0.2,
        "footing": {"friction": 0.6, "allowable_bearing": 100},
        "reinforcement": {"stem": 1e-3, "slab": 1e-3, "cover": 0.1} | LIMITS,
    },
}
CHANNELS = BASE | {"layers.channels": "CHANNEL", "layers.channel_section": "U"}
WALLS = BASE | {"layers.wings": "WING", "layers.breast_walls": "BREAST"}


def draw(site, profile=U, channels=((-4, 0), (30, 34)), wing=WING, **options):
    sluice = Sluice()
    sluice.lines["CHANNEL"] = [ring(box(a, 1, b, 3)) for a, b in channels]
    sluice.lines["U"] = [ring([(70 + y, 10 + z) for y, z in profile])]
    for layer, outline in (("WING", wing), ("BREAST", BREAST)):
        sluice.lines[layer] = [ring(outline), ring([(30 - x, z) for x, z in outline])]
    site.draw(sluice.document(**options))


def both(outcome, check, kind="channel"):
    """The one value of the two ends."""
    river, land = (outcome.governing(check, f"{side}-{kind}").value for side in ("river", "land"))
    assert river == approx(land, rel=1e-3, abs=1e-6)
    return river


def steel_stress(moment, thickness):
    """The neutral axis from x²/2 = n·As·(d − x)."""
    depth, steel = thickness - 0.1, 15e-3
    return moment / 1e-3 / (depth - (math.sqrt(steel**2 + 2 * steel * depth) - steel) / 3)


def at_rest(depth):
    return 0.5 * 10 * depth**2 / 2 + (0.5 * 8 + 10) * depth**3 / 6


def test_a_plain_channel_on_even_ground(site):
    draw(site)
    site.curves(lambda x: 0.1)
    outcome = site.check(CHANNELS)
    floating = outcome.governing("wing.flotation")
    assert (floating.value, floating.verdict, floating.provisional) == (approx(25 * AREA / 60), "ng", True)
    shear = 5 * 1.5 + 14 * 1.5**2 / 2
    assert both(outcome, "wing.steel") == approx(steel_stress(at_rest(1.5) + shear * 0.25, 0.5), rel=1e-3)
    assert both(outcome, "wing.shear") == approx(shear / 0.3, rel=1e-3)
    step = 150 / (4000 * 2.4) - (25 * AREA - 60) / (4000 * 3)
    assert both(outcome, "wing.step") == approx(step, rel=1e-3)
    assert both(outcome, "wing.opening") == approx(0.1 / 4 * 2, rel=1e-3)
    assert both(outcome, "wing.resultant") == approx(math.hypot(step, 0.05), rel=1e-3)
    assert outcome.governing("wing.longitudinal_steel").value == approx(0, abs=10)
    assert both(outcome, "wing.camber") == 0


def test_camber_falls_with_the_settlement_and_a_reverse_step_needs_twice_its_size(site):
    draw(site)
    site.curves(lambda x: 0.1)
    outcome = site.check(CHANNELS | {"sluiceway.camber": [0.15] * 4, "wings.reverse_step": 0.11})
    assert both(outcome, "wing.camber") == approx(0.05)
    laid = outcome.governing("wing.step")
    assert (laid.case, laid.value, laid.verdict) == ("as-laid", approx(0.22), "ng")


def test_ledges_carry_submerged_fill_and_bend_the_slab(site):
    draw(site, [(-2, 0), (5, 0), (5, 0.5), (3, 0.5), *U[2:], (0, 0.5), (-2, 0.5)])
    outcome = site.check(CHANNELS)
    assert both(outcome, "wing.flotation") == approx((25 * (AREA + 2) + 8 * 6) / (10 * 8))
    pressure = (25 * (AREA + 2) + 18 * 6 + 10 * 4) / 7
    ledge = (18 * 1.5 + 10 + 12.5 - pressure) * 2**2 / 2
    lift = (25 * (AREA + 2) + 8 * 6) / 2.6 - 12.5
    assert both(outcome, "wing.steel") == approx(steel_stress(lift * 2.6**2 / 8 + ledge, 0.5), rel=1e-3)


def test_a_wall_that_steps_in_is_checked_at_the_step_and_holds_more_air(site):
    inner = [(2.79, 2), (2.79, 1), (2.4, 1), (2.4, 0.5), (0.6, 0.5), (0.6, 1), (0.21, 1), (0.21, 2)]
    draw(site, [*U[:3], *inner, (0, 2)])
    outcome = site.check(CHANNELS | {"wings.reinforcement.slab": 3e-3})
    assert both(outcome, "wing.flotation") == approx(25 * (1.5 + 0.6 + 0.42) / 60)
    assert both(outcome, "wing.steel") == approx(steel_stress(at_rest(1), 0.21), rel=2e-3)


def test_drained_walls_follow_rankine(site):
    draw(site)
    outcome = site.check(WALLS | {"wings.water_height": 0, "wings.surcharge": 0})
    thrust, weights = 18 * 2**2 / 6, [(25 * 1.2, 0), (25 * 0.64, 0.9), (18 * 2.2 * 1.6, -0.4)]
    vertical, moment = sum(w for w, _ in weights), thrust * 2 / 3 + sum(w * arm for w, arm in weights)
    assert both(outcome, "wing.sliding", "wing") == approx(0.6 * vertical / thrust, rel=0.01)
    assert both(outcome, "wing.eccentricity", "wing") == approx(abs(moment) / vertical, abs=2e-3)
    assert both(outcome, "wing.base_pressure", "wing") == approx(vertical / 3 + abs(moment) * 6 / 9, rel=0.01)
    assert both(outcome, "transverse.steel", "breast") == approx(steel_stress(0.5 * 18 * 2**3 / 6, 0.5), rel=0.01)
    wet = site.check(WALLS | {"wings.water_height": 1, "wings.surcharge": 0})
    assert both(wet, "transverse.steel", "breast") == approx(steel_stress((0.5 * 8 + 10) * 2**3 / 6, 0.5), rel=0.01)
    assert both(wet, "wing.base_pressure", "wing") >= both(outcome, "wing.base_pressure", "wing")


def test_mirroring_and_moving_the_drawing_changes_nothing(site):
    draw(site)
    first = site.check(CHANNELS | WALLS)
    draw(site, mirror=True, shift=(123456, -7890))
    assert_same(first, site.check(CHANNELS | WALLS | {"source.river": "right"}), rel=1e-3)


@pytest.mark.parametrize(
    ("key", "check"),
    [
        ("wings.capacity", "wing.step"),
        ("wings.reinforcement.slab", "wing.steel"),
        ("wings.footing.friction", "wing.sliding"),
        ("sluiceway.fill", "wing.flotation"),
        ("sluiceway.concrete.unit_weight", "wing.flotation"),
    ],
)
def test_a_missing_input_is_named_and_never_passes(site, key, check):
    draw(site)
    found = [r for r in site.check(CHANNELS | WALLS | {key: None}).results if r.id == check]
    assert found
    assert all(r.verdict == "not-checked" and key in r.needs for r in found)


def test_missing_slab_steel_does_not_hide_a_failed_wall(site):
    draw(site)
    outcome = site.check(CHANNELS | {"wings.reinforcement.slab": None, "wings.reinforcement.allowable_shear": 50})
    assert outcome.governing("wing.shear").verdict == "ng"


@pytest.mark.parametrize(
    ("drawing", "words"),
    [
        ({"profile": box(0, 0, 3, 2)}, "U-shaped"),
        ({"profile": [(y, 2 - z) for y, z in U]}, "U-shaped"),
        ({"profile": [(y, 1.5 * z) for y, z in U]}, "U-shaped"),
        ({"profile": [*U[:6], (0.4, 1.4), (0, 1.4)]}, "U-shaped"),
        ({"profile": [(y + (y - 1.5) * (z == 2), z) for y, z in U]}, "U-shaped"),
        ({"channels": [(-6, -2)]}, "starts at an end"),
        ({"wing": box(-4, 1, -3, 3)}, "no stem"),
    ],
)
def test_bad_geometry_is_refused(site, drawing, words):
    draw(site, **drawing)
    assert words in site.refusal(CHANNELS | WALLS)
