"""The joint between two rigid spans of 10 m, on both sides of each limit of §6.6 and §6.3(4)③."""

import math

import pytest

from drawings import CENTROID, Sluice
from limits import assert_judged, both_sides

BARE = {"sluiceway.youngs_modulus": 2.5e9, "layers.cutoffs": None, "sluiceway.cutoffs": None}
BED, TOP = 4000 * 2.4, 2.6 - CENTROID
GAP, STEP = 0.02, 0.015


def check(site, joints, kink=0.0, gap=GAP, step=STEP, **changes):
    """Free ends would turn by `kink`, sagging positive, part by `gap`, and slip by `step`."""
    site.draw(Sluice(ends=(0, 10, 20), cutoffs=()).document())
    site.curves(lambda x: 0.3 - kink / 2 * abs(x - 10), lambda x: gap / 10 * x, length=20)
    job = {"sluiceway.joints": {"type": "flexible"} | joints, "sluiceway.line_load": [150, 150 + step * BED]}
    return site.check(BARE | job | changes)


def test_a_flexible_joint_may_take_200_mm(site):
    outcome = site.check({"sluiceway.joints.capacity": 0.2, "sluiceway.joints.at": {"J2": {"capacity": 0.202}}})
    assert_judged(outcome.governing("joint.capacity", "J1"), 0.2, 0.2, 1)
    assert_judged(outcome.governing("joint.capacity", "J2"), 0.202, 0.2, 0.99)


@both_sides
@pytest.mark.parametrize(
    ("id", "kink", "factor", "value"),
    [
        ("opening", 0.02, 1, GAP + 0.02 * CENTROID),
        ("opening", -0.02, 1.5, GAP + 0.02 * TOP),
        ("offset", 0.02, 1.5, STEP),
        ("resultant", 0.02, 1.5, math.hypot(GAP + 0.02 * CENTROID, STEP)),
    ],
)
def test_movement_against_the_capacity(site, id, kink, factor, value, room):
    outcome = check(site, {"capacity": value * room * factor, "safety_factor": factor}, kink)
    assert_judged(outcome.governing(f"joint.{id}"), value, value * room, room)


@both_sides
@pytest.mark.parametrize(("least", "other"), [("offset_capacity", "capacity"), ("capacity", "offset_capacity")])
def test_the_offset_against_the_lesser_capacity(site, least, other, room):
    outcome = check(site, {least: 2 * STEP * room, other: 0.1, "safety_factor": 2})
    assert_judged(outcome.governing("joint.offset"), STEP, STEP * room, room)


@both_sides
@pytest.mark.parametrize(
    ("joints", "limit"),
    [
        ({}, math.degrees(math.atan(0.1 / 2.6))),
        ({"angle_capacity": 5, "safety_factor": 2}, -math.degrees(math.atan(0.1 / 2.6)) / 2),
        ({"angle_capacity": 1.5, "safety_factor": 2}, 0.75),
    ],
)
def test_the_angle_either_way(site, joints, limit, room):
    outcome = check(site, {"capacity": 0.1} | joints, math.radians(limit / room))
    assert_judged(outcome.governing("joint.angle"), limit / room, limit, room)


@both_sides
@pytest.mark.parametrize(
    ("id", "camber", "kink", "value"),
    [
        ("travel", [0, 0.15, 0], 0.02, math.hypot(GAP + 0.02 * CENTROID, STEP)),
        ("travel", [0.15, 0, 0.15], -0.02, math.hypot(GAP + 0.02 * TOP, STEP)),
        ("laid_opening", [0, 0.15, 0], 0.02, 0.03 * TOP),
        ("laid_opening", [0.15, 0, 0.15], -0.02, 0.03 * CENTROID),
    ],
)
def test_movement_on_a_camber(site, id, camber, kink, value, room):
    outcome = check(site, {"capacity": value * room}, kink, **{"sluiceway.camber": camber})
    assert_judged(outcome.governing(f"joint.{id}"), value, value * room, room)


@both_sides
def test_the_angle_as_laid(site, room):
    outcome = check(site, {"capacity": 2.6 * math.tan(0.03 * room)}, 0.02, **{"sluiceway.camber": [0, 0.15, 0]})
    assert_judged(outcome.governing("joint.laid_angle"), -math.degrees(0.03), -math.degrees(0.03 * room), room)


@both_sides
@pytest.mark.parametrize(
    ("faces", "kink", "closing"), [("parallel", 0.03, 0.03 * TOP - GAP), ("square", -0.03, 0.03 * CENTROID - GAP)]
)
def test_the_slabs_must_not_touch(site, faces, kink, closing, room):
    outcome = check(site, {"capacity": 0.1, "gap": closing * room, "faces": faces}, kink)
    assert_judged(outcome.governing("joint.clearance"), closing * (room - 1), 0, room, rel=0.05)


@both_sides
@pytest.mark.parametrize(
    ("changes", "pressure"),
    [({}, 100), ({"sluiceway.joints.design_pressure": 150}, 150), ({"water.land": 12}, 9.8 * (12 - 1 + 0.3))],
)
def test_water_pressure(site, changes, pressure, room):
    outcome = check(site, {"water_pressure": pressure * room}, 0.02, **changes)
    assert_judged(outcome.governing("joint.water_pressure"), pressure, pressure * room, room)


@both_sides
@pytest.mark.parametrize("sign", [1, -1])
def test_the_forces_in_an_elastic_joint(site, sign, room):
    """Each spring is in series with the two spans, whose ends yield 1/(ks·U·L), 4/kL and 12/kL³."""
    tension = GAP / (1 / 4e4 + 2 / (1000 * 10 * 10))
    shear = STEP / (1 / 2e4 + 2 * 4 / (BED * 10))
    moment = 0.02 / (1 / 1e5 + 2 * 12 / (BED * 10**3))
    joints = {"type": "elastic", "axial": 4e4, "shear": 2e4, "rotation": 1e5}
    joints |= {"axial_capacity": tension * room, "shear_capacity": shear * room, "moment_capacity": moment * room}
    outcome = check(site, joints, sign * 0.02, step=sign * STEP)
    for id, force in (("tension", tension), ("shear", shear), ("moment", moment)):
        assert_judged(outcome.governing(f"joint.{id}"), force, force * room, room)


def test_a_joint_that_opens_leaves_the_gap_as_laid(site):
    outcome = check(site, {"capacity": 0.1, "gap": 0.01, "faces": "parallel"})
    assert_judged(outcome.governing("joint.clearance"), 0.01, 0, 1.01)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_bending_spring_of_three_branches_turns_alike_either_way(site, sign):
    """It ends at 1°, on its third branch."""
    moment = math.radians(0.2 * 2e5 + 0.3 * 1e5 + 0.5 * 2e4)
    rotation = {"stiffness": [2e5, 1e5, 2e4], "limits": [0.2, 0.5]}
    joints = {"type": "elastic", "axial": 4e4, "shear": 2e4, "rotation": rotation, "moment_capacity": 0.99 * moment}
    outcome = check(site, joints, sign * (math.radians(1) + moment * 24 / (BED * 10**3)))
    assert_judged(outcome.governing("joint.moment"), moment, 0.99 * moment, 0.99)
