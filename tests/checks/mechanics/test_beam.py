"""The beam against Hetényi, Beams on Elastic Foundation (1946), and against statics."""

from itertools import pairwise

import numpy as np
import pytest
from numpy import cos, cosh, sin, sinh
from pytest import approx

from chisui_checks.mechanics.beam import Beam, Link, Prop, Segment
from chisui_checks.mechanics.springs import Law

EI, EA, K, KA = 2e6, 5e7, 12000.0, 9000.0
LAMBDA = (K / (4 * EI)) ** 0.25


def nothing(x, *_):
    return 0 * x


def solve(ends, links=(), props=(), settlement=nothing, lateral=nothing, load=nothing, ei=EI, ea=EA):
    segments = [Segment(a, b, ei, ea, K, KA) for a, b in pairwise(ends)]
    return Beam(segments, links, [prop.x for prop in props]).solve(settlement, lateral, load, props)


@pytest.mark.parametrize("length", [3.0, 12.0, 40.0])
def test_point_load_at_the_middle_of_a_free_beam(length):
    (bent,) = solve([0, length], props=[Prop(length / 2, 500)])
    a = LAMBDA * length
    scale = 500 * LAMBDA / K / (sinh(a) + sin(a))
    assert bent.deflection_at(length / 2)[0] == approx(scale / 2 * (cosh(a) + cos(a) + 2), rel=1e-6)
    assert bent.deflection[0] == approx(2 * scale * cosh(a / 2) * cos(a / 2), rel=1e-5)
    assert bent.moment.max() == approx(500 / (4 * LAMBDA) * (cosh(a) - cos(a)) / (sinh(a) + sin(a)), rel=1e-6)
    assert bent.shear.max() == approx(250, rel=1e-6)


@pytest.mark.parametrize("x", [0.0, 0.03, 0.5, 5.5, 6.0])
def test_shear_peaks_beside_a_point_load(x):
    """Under a rigid beam the reaction is linear, so statics gives the shear."""
    (bent,) = solve([0, 6], props=[Prop(x, 1000)], ei=1e9)
    a = min(x, 6 - x)
    near_end = 1000 / 6 * a + 1000 * (3 - a) / 18 * (3 * a - a**2 / 2)
    assert bent.shear.max() == approx(1000 - near_end, rel=5e-3)


def test_load_on_the_end_of_a_long_beam():
    (bent,) = solve([0, 120], props=[Prop(0, 300)])
    decay, angle = np.exp(-LAMBDA * bent.x), LAMBDA * bent.x
    assert bent.deflection == approx(2 * 300 * LAMBDA / K * decay * cos(angle), abs=1e-8)
    assert bent.moment == approx(-300 / LAMBDA * decay * sin(angle), abs=1e-3)


def test_a_wave_of_settlement_is_filtered_by_the_beam():
    k = 2 * np.pi / 30
    (bent,) = solve([0, 300], settlement=lambda x: 0.1 * cos(k * x))
    follows = 0.1 * K / (K + EI * k**4)
    assert bent.deflection_at(150)[0] == approx(follows, rel=1e-6)
    assert np.interp(150, bent.x, bent.moment) == approx(EI * k**2 * follows, rel=1e-5)


def test_straight_settlement_and_even_load_bend_nothing():
    (bent,) = solve([0, 20], settlement=lambda x: 0.1 + 0.01 * x, load=lambda x, _: 0 * x + 60)
    assert bent.deflection == approx(0.1 + 0.01 * bent.x + 60 / K)
    assert bent.moment == approx(0, abs=1e-3)


def test_stretching_ground_pulls_a_bar():
    (bent,) = solve([0, 20], lateral=lambda x: 0.004 * (x - 10))
    assert bent.tension.max() == approx(EA * 0.004 * (1 - 1 / cosh(10 * np.sqrt(KA / EA))), rel=1e-4)


def test_stiff_links_make_one_beam():
    stiff = Law((1e13,))
    (whole,) = solve([0, 24], props=[Prop(9, 400)])
    left, right = solve([0, 12, 24], [Link(stiff, stiff, stiff)], [Prop(9, 400)])
    assert left.moment[-1] == approx(np.interp(12, whole.x, whole.moment), rel=1e-4)
    assert right.deflection[-1] == approx(whole.deflection[-1], rel=1e-4)


@pytest.mark.parametrize(("strain", "slope", "offset"), [(2e-4, 1e5, 0), (2e-3, 2e4, 400), (8e-3, 3e5, -5200)])
def test_trilinear_axial_spring_between_rigid_bars(strain, slope, offset):
    """On its branch F = offset + slope·gap; each bar slips by F/(ka·L), so gap = strain·L − 2F/(ka·L)."""
    law = Law((1e5, 2e4, 3e5), (0.005, 0.02))
    left, right = solve([0, 10, 20], [Link(axial=law)], lateral=lambda x: strain * x, ea=1e12)
    gap = (strain * 10 - 2 * offset / (KA * 10)) / (1 + 2 * slope / (KA * 10))
    assert right.shift[0] - left.shift[-1] == approx(gap, rel=1e-4)
    assert left.tension[-1] == approx(offset + slope * gap, rel=1e-4)


@pytest.mark.parametrize("seed", range(12))
def test_joint_forces_follow_any_monotone_law(seed):
    rng = np.random.default_rng(seed)

    def law(size, stiffness):
        knees, slopes = np.sort(rng.uniform(0.05, 1, 2)) * size, stiffness * 10 ** rng.uniform(-2, 2, 3)
        return Law((*slopes[:0:-1], *slopes), (*-knees[::-1], *knees))

    links = [Link(law(0.01, 1e5), law(0.002, 1e5), law(0.004, 3e5)) for _ in range(14)]
    spans = solve(
        np.arange(16) * 2.0,
        links,
        settlement=lambda x: 0.4 * sin(x / 10) ** 2,
        lateral=lambda x: 0.05 * sin(x / 9),
        ei=1e8,
    )
    for link, left, right in zip(links, spans, spans[1:], strict=False):
        assert left.moment[-1] == approx(link.rotation.force(left.slope[-1] - right.slope[0]), abs=0.05)
        assert left.tension[-1] == approx(link.axial.force(right.shift[0] - left.shift[-1]), abs=0.05)
        assert left.shear[-1] == approx(abs(link.shear.force(right.deflection[0] - left.deflection[-1])), abs=0.05)
