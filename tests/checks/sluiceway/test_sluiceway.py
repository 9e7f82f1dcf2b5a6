"""Whole checks in situations simple enough for closed forms."""

import itertools
import math

import numpy as np
import pytest
from pytest import approx

from drawings import AREA, CENTROID, CONCRETE, GROUND, INERTIA, Sluice, bowl, box, ring

BARE = {"layers.cutoffs": None, "sluiceway.cutoffs": None}
RIGID = {"sluiceway.youngs_modulus": 2.5e9}
BED = 4000 * 2.4


def value(outcome, *key):
    return outcome.governing(*key).value


def vee(x):
    """Straight in each span, with a sag at J1 and a hog at J2."""
    return np.interp(x, [0, 9, 19, 30], [0.1, 0.28, 0.18, 0.18])


def test_the_section_is_read(site):
    outcome = site.check()
    read = [value(outcome, f"barrel.{name}") for name in ("area", "inertia", "length", "base_level")]
    assert read == approx([AREA, INERTIA, 30, 1])
    assert [r.value for r in outcome.results if r.id == "barrel.span_length"] == approx([9, 10, 11])


def test_free_spans_follow_ground_that_is_straight_under_each(site):
    site.curves(vee, lambda x: 0.002 * x)
    outcome = site.check(BARE | RIGID | {"sluiceway.joints.gap": 0.015})
    assert value(outcome, "joint.angle", "J1") == approx(math.degrees(0.03), rel=1e-4)
    assert value(outcome, "joint.angle", "J2") == approx(math.degrees(-0.01), rel=1e-4)
    assert value(outcome, "joint.opening", "J1") == approx(0.002 * 9.5 + 0.03 * CENTROID, rel=1e-3)
    assert value(outcome, "joint.opening", "J2") == approx(0.002 * 10.5 + 0.01 * (2.6 - CENTROID), rel=1e-3)
    assert value(outcome, "joint.offset") == approx(0, abs=1e-6)
    touching = outcome.governing("joint.clearance", "J1")
    assert (touching.value, touching.verdict) == (approx(0.015 + 0.019 - 0.03 * (2.6 - CENTROID), abs=2e-5), "ng")
    assert value(outcome, "support.settlement") == approx(150 / BED, rel=1e-4)
    assert value(outcome, "support.axial", "S3") == approx(0.002 * 5.5, rel=1e-3)
    assert value(outcome, "barrel.tension", "S3") == approx(1000 * 10 * 0.002 * 11**2 / 8, rel=1e-3)


def test_a_camber_that_cancels_the_settlement_still_turns_the_joints(site):
    site.curves(vee)
    job = BARE | RIGID | {"sluiceway.camber": [0.1, 0.28, 0.18, 0.18], "sluiceway.joints.gap": 0.02}
    outcome = site.check(job | {"sluiceway.joints.faces": "parallel"})
    assert value(outcome, "joint.opening") == approx(0, abs=1e-6)
    assert value(outcome, "joint.travel", "J1") == approx(0.03 * (2.6 - CENTROID), rel=1e-3)
    assert value(outcome, "joint.clearance", "J1") == approx(0.02 - 0.03 * (2.6 - CENTROID), rel=1e-3)
    square = site.check(job | {"sluiceway.joints.faces": "square"})
    assert value(square, "joint.clearance", "J1") == approx(0.02 - 0.03 * CENTROID, rel=1e-3)
    assert value(square, "joint.laid_opening", "J1") == approx(0.03 * (2.6 - CENTROID), rel=1e-4)
    assert value(square, "joint.laid_angle", "J1") == approx(math.degrees(-0.03))
    either = site.check(job)
    assert value(either, "joint.clearance") == min(value(outcome, "joint.clearance"), value(square, "joint.clearance"))


def test_a_rigid_span_over_a_hollow_lifts_off_and_shortens_the_creep_path(site):
    """It settles by the mean of the ground plus q/k; the peak of the triangle stands proud of that."""
    site.draw(Sluice(ends=(0, 12), cutoffs=((6, 2),)).document())
    site.curves(lambda x: 0.2 * (1 - abs(x - 6) / 6), length=12)
    outcome = site.check(RIGID | {"sluiceway.cutoffs.lateral": 0.5})
    lifted = 12 * (0.2 - (0.1 + (150 + 100 / 12) / BED)) / 0.2
    assert value(outcome, "support.lift_off") == approx(lifted, rel=1e-3)
    assert value(outcome, "roofing.creep_ratio", "base") == approx(((12 - lifted) / 3 + 4) / 4, rel=1e-3)
    assert value(outcome, "roofing.creep_ratio", "side") == approx(((12 - lifted) / 3 + 1) / 4, rel=1e-3)
    assert outcome.governing("cutoff.depth").limit == approx((3 * 4 - (12 - lifted) / 3) / 2, rel=1e-3)


@pytest.mark.parametrize(("margin", "verdict"), [(1.001, "ok"), (0.999, "ng")])
def test_the_required_depths_together_are_the_least_that_pass(site, margin, verdict):
    site.curves(lambda x: 0.1)
    job = {"sluiceway.creep_ratio": 8.5}
    required = [site.check(job).governing("cutoff.depth", name).limit for name in ("C1", "C2")]
    site.draw(Sluice(cutoffs=((2, required[0] * margin), (14, required[1] * margin))).document())
    assert site.check(job).governing("roofing.creep_ratio", "base").verdict == verdict


@pytest.mark.parametrize(
    ("spring", "ultimate", "tip", "reaction"),
    [
        (5000, 900, 0.09, 5000 * (0.01 + 1900 / 115200) / (1 + 5000 / 115200)),  # on its spring
        (5000, 60, 0.02, 60),  # yields and drops
        (1000, 300, 0.02, 300),  # yields and rises
        (5000, 60, 0.2, 0),  # the ground leaves it
    ],
)
def test_the_tip_changes_from_spring_to_ultimate_resistance(site, spring, ultimate, tip, reaction):
    site.draw(Sluice(ends=(0, 12), cutoffs=((6, 2),)).document())
    site.curves(lambda x: 0.1)
    cutoffs = {"drag": 100, "tip_spring": spring, "tip_resistance": ultimate, "firm_level": -1.11}
    tables = [{"name": "base", "file": "base.csv", "tip_settlement": [tip]}]
    outcome = site.check(
        RIGID | {"sluiceway.cutoffs": cutoffs, "ground_movement": tables, "sluiceway.camber": [0.05, 0.05]}
    )
    assert value(outcome, "cutoff.tip_reaction") == approx(reaction, rel=1e-3)
    clearance = outcome.governing("cutoff.tip_clearance")
    assert (clearance.value, clearance.verdict) == (approx(0.01 - (1900 - reaction) / 115200, abs=1e-5), "ng")


def test_cutoff_loads_from_the_strata(site):
    site.draw(Sluice().with_ground().document())
    outcome = site.check(GROUND | {"sluiceway.cutoffs": {"sheet_width": 0.4, "sheet_area": 0.02, "lateral": 3}})
    width, area = 2.4 + 8 * 0.4, 0.02 * 4.4
    assert value(outcome, "cutoff.drag", "C2") == approx(10 * 2 * 3.2 * 2.6 + 2 * width * (10 * 3 + 20 * 1))
    assert value(outcome, "cutoff.tip_resistance", "C2") == approx(300 * 2 * area)
    assert value(outcome, "cutoff.tip_spring", "C2") == approx(3.2 * 2 * 5600 * area**-0.375 * area)
    assert outcome.governing("cutoff.tip_clearance", "C2").working[-2].value == approx(-8)
    assert outcome.governing("cutoff.drag").provisional


@pytest.mark.parametrize("length", [2.4, 10.0])
def test_subgrade_reaction_integrates_the_spread_load(site, length):
    """Em is the mean of 1/E weighted by the stress, 1/((B + 2z·tan30°)(L + 2z·tan30°))."""
    site.draw(Sluice(ends=(0, length), cutoffs=()).with_ground().document())
    outcome = site.check(GROUND | BARE | {"sluiceway.kv": None, "sluiceway.ks": None})
    z = (np.arange(72000) + 0.5) * 1e-4
    weight = 1 / ((2.4 + 2 * z / 3**0.5) * (length + 2 * z / 3**0.5))
    modulus = weight.sum() / (weight / np.where(z < 3, 2800, 5600)).sum()
    kv = modulus / 0.3 * ((2.4 * length) ** 0.5 / 0.3) ** -0.75
    assert [value(outcome, f"subgrade.{name}") for name in ("modulus", "kv", "ks")] == approx([modulus, kv, kv / 4])


def test_line_load_from_the_drawing(site):
    site.draw(Sluice().with_ground().document())
    outcome = site.check(GROUND | {"sluiceway.line_load": None})
    assert value(outcome, "barrel.line_load", "S2") == approx(24.5 * AREA + 9.8 * 1.6 * 1.7 + 18 * 2.4 * (6 - 3.6))


@pytest.mark.parametrize(("built", "slope"), [("square", 0.015), ("plumb", 0.02), (None, 0.02)])
def test_tilt_of_the_gate_pier(site, built, slope):
    sluice = Sluice()
    sluice.lines["PIER"] = [ring(box(4, 3.6, 5, 8))]
    site.draw(sluice.document())
    site.curves(vee)
    job = {"layers.gate_pier": "PIER", "sluiceway.gate_pier.built": built, "sluiceway.camber": [0, 0.045, 0, 0]}
    outcome = site.check(BARE | RIGID | job)
    assert value(outcome, "pier.tilt") == approx(math.degrees(math.atan(slope)), rel=1e-3)
    assert value(outcome, "support.settlement", "S1") == approx((150 + 24.5 * 4.4 * 2.4 / 9) / BED, rel=1e-3)


def test_steel_stress_and_crack_width_under_tension(site):
    site.draw(Sluice(ends=(0, 12), cutoffs=()).document())
    site.curves(lambda x: 0.1, lambda x: 0.004 * x)
    outcome = site.check(BARE | RIGID | {"sluiceway.concrete": CONCRETE})
    # Bars of 285 mm² at 125 mm on the two rings; they are off the concrete's centroid, which adds a moment.
    inset, tension = 0.0795, 1000 * 10 * 0.004 * 144 / 8
    rings = [(2.4 - 2 * inset, inset, 2.6 - inset), (1.6 + 2 * inset, 0.5 - inset, 2.2 + inset)]
    moments = [
        sum(b * (lo**n + hi**n) + 2 * (hi ** (n + 1) - lo ** (n + 1)) / (n + 1) for b, lo, hi in rings)
        for n in range(3)
    ]
    area, first, second = np.array(moments) * 285.02e-6 / 0.125
    middle = first / area
    steel = tension / area + tension * (middle - CENTROID) * (middle - inset) / (second - area * middle**2)
    assert value(outcome, "steel.tension") == approx(steel, rel=2e-3)
    width = 1.1 * (15 / 44 + 0.7) * (4 * 0.07 + 0.7 * (0.125 - 0.019)) * (steel / 2e8 + 150e-6)
    assert value(outcome, "concrete.crack_width") == approx(width, rel=2e-3)
    prestressed = site.check(BARE | RIGID | {"sluiceway.concrete": CONCRETE | {"prestress": 1000}})
    assert value(prestressed, "steel.tension") == value(prestressed, "concrete.crack_width") == 0


def test_elastic_joints_carry_force_and_one_joint_can_differ(site):
    site.curves(lambda x: 0.1, lambda x: 0.002 * x)
    joints = {"type": "elastic", "axial": {"stiffness": [1e5, 2e4], "limits": [0.002]}, "shear": 1e5, "rotation": 1e5}
    outcome = site.check(
        BARE | RIGID | {"sluiceway.joints": joints | {"axial_capacity": 300, "at": {"J2": {"type": "flexible"}}}}
    )
    slip = 1 / 9e4 + 1 / 1e5
    gap = (0.019 - 160 * slip) / (1 + 2e4 * slip)
    pull = outcome.governing("joint.tension")
    assert (pull.at, pull.value, pull.verdict) == ("J1", approx(160 + 2e4 * gap, rel=1e-3), "ng")


def test_designed_camber_is_as_good_as_the_best_of_a_search(site):
    site.curves(lambda x: 1.6 * bowl(x - 3), name="soft.csv")
    tables = [{"name": name, "file": f"{name}.csv"} for name in ("base", "soft")]
    outcome = site.check({"ground_movement": tables, "sluiceway.camber": None})
    x = np.arange(0, 30.1, 0.5)
    hats = np.array([np.interp(x, [0, 9, 19, 30], hat) for hat in np.eye(4)])
    cambers = np.array(list(itertools.product(np.linspace(0, 0.3, 21), repeat=4))) @ hats
    best = np.maximum(np.ptp(bowl(x) - cambers, axis=1), np.ptp(1.6 * bowl(x - 3) - cambers, axis=1)).min()
    assert best - 0.015 < value(outcome, "settlement.differential") < best + 0.001
    assert value(outcome, "camber.height") == 0.3


def test_camber_splits_into_rigid_and_differential_parts(site):
    outcome = site.check({"sluiceway.camber": [0.05, 0.2, 0.31, 0.11]})
    assert [r.value for r in outcome.results if r.id == "camber.rigid"] == approx([0.05, 0.068, 0.088, 0.11])
    assert value(outcome, "camber.differential", "J2") == approx(0.222)
    assert outcome.governing("camber.height").verdict == "ng"


@pytest.mark.parametrize(
    ("settlement", "camber", "verdicts"),
    [
        (0.45, 0, "ok ok ok"),
        (0.46, 0, "ng ng ok"),
        (0.7, 0.2, "ok ng ok"),
        (0.74, 0.4, "ok ok ng"),
        (0.8, 0.5, "ng ok ok"),
    ],
)
def test_tables_6_1_and_6_2(site, settlement, camber, verdicts):
    site.curves(lambda x: settlement)
    outcome = site.check({"sluiceway.camber": [camber] * 4})
    ids = ("settlement.residual", "settlement.compensated", "camber.height")
    assert [outcome.governing(name).verdict for name in ids] == verdicts.split()


def test_limits_on_spans_joints_and_pressure(site):
    site.draw(Sluice(ends=(0, 15, 30.5)).document())
    site.curves(lambda x: 0.2, length=31)
    outcome = site.check({"sluiceway.joints.capacity": 0.25, "sluiceway.joints.water_pressure": 100, "water.river": 12})
    assert [r.verdict for r in outcome.results if r.id == "barrel.span_length"] == ["ok", "ng"]
    assert outcome.governing("joint.capacity").verdict == outcome.governing("joint.water_pressure").verdict == "ng"
    assert value(outcome, "joint.water_pressure") == approx(9.8 * 11.2)


@pytest.mark.parametrize(
    ("key", "waiting"),
    [
        ("sluiceway.kv", "joint.opening"),
        ("sluiceway.line_load", "support.lift_off"),
        ("sluiceway.youngs_modulus", "steel.tension"),
        ("sluiceway.cutoffs.drag", "roofing.creep_ratio"),
        ("sluiceway.creep_ratio", "cutoff.depth"),
        ("sluiceway.joints.capacity", "joint.resultant"),
        ("sluiceway.joints.type", "joint.offset"),
        ("water.river", "joint.water_pressure"),
        ("water.land", "roofing.creep_ratio"),
        ("ground_movement", "settlement.residual"),
    ],
)
def test_a_check_without_its_input_is_reported_with_the_key(site, key, waiting):
    job = {"sluiceway.cutoffs.lateral": 2, "sluiceway.concrete": CONCRETE, "sluiceway.joints.water_pressure": 100}
    whole, outcome = site.check(job), site.check(job | {key: None})
    results = [r for r in outcome.results if r.id == waiting]
    assert {r.verdict for r in results} == {"not-checked"}
    assert all(key in r.needs for r in results)
    assert {r.id for r in whole.results if r.verdict != "info"} <= {r.id for r in outcome.results}


def test_a_waiver_covers_only_what_it_names(site):
    outcome = site.check({"waivers": [{"id": "support.lift_off", "at": "S2", "reason": "Grouted"}]})
    assert [(r.at, r.waiver) for r in outcome.results if r.verdict == "waived"] == [("S2", "Grouted")]
    assert "support.lift_off" in site.refusal({"waivers": [{"id": "support.liftoff", "reason": "x"}]})
