import numpy as np
import pytest
import shapely
from pytest import approx
from scipy.integrate import quad

from chisui_checks.mechanics.concrete import bars_on_faces, crack, second_moment, strips
from chisui_checks.mechanics.elastic import squeeze, strip_stresses


def test_second_moment_of_a_tube():
    tube = shapely.Point(3, 7).buffer(2, 256).difference(shapely.Point(3, 7).buffer(1.5, 256))
    assert second_moment(tube) == approx(np.pi / 4 * (2**4 - 1.5**4), rel=1e-4)


def test_singly_reinforced_rectangle_in_bending():
    """The textbook's k = √(2np + (np)²) − np and j = 1 − k/3."""
    b, d, steel, moment = 1.0, 0.9, 0.004, np.array([300.0])
    section = crack(strips(shapely.box(0, 0, b, 1)), (np.array([0.4]), np.array([steel])), 15, 0 * moment, moment)
    ratio = 15 * steel / (b * d)
    k = np.sqrt(2 * ratio + ratio**2) - ratio
    top, bar = section.stress(0 * moment, moment, np.array([-0.5, 0.4]))[0]
    assert -top == approx(2 * 300 / (k * (1 - k / 3) * b * d**2), rel=1e-3)
    assert 15 * bar == approx(300 / (steel * (1 - k / 3) * d), rel=1e-3)


def test_tension_goes_to_the_bars_and_compression_to_the_whole():
    bars, force, moment = (
        (np.array([-0.4, 0.4]), np.array([0.002, 0.002])),
        np.array([500.0, -500]),
        np.array([40.0, 0]),
    )
    stress = crack(strips(shapely.box(0, 0, 1, 1)), bars, 15, force, moment).stress(force, moment, bars[0])
    assert 15 * stress[0] == approx([(250 - 50) / 0.002, (250 + 50) / 0.002])
    assert stress[1] == approx(-500 / (1 + 15 * 0.004))


def test_bars_run_round_every_face():
    box = shapely.box(0, 0, 3, 3).difference(shapely.box(0.5, 0.5, 2.5, 2.5))
    depth, area = bars_on_faces(box, 0.1, 0.002)
    assert area.sum() == approx(0.002 * 4 * (2.8 + 2.2))
    assert (depth[0], depth[-1], depth @ area) == approx((-1.4, 1.4, 0), abs=1e-6)


@pytest.mark.parametrize(("x", "z"), [(0, 1), (3, 2), (9, 5)])
def test_strip_stresses_are_the_sum_of_line_loads(x, z):
    vertical, horizontal = strip_stresses(np.array([-4.0, 4]), np.array([50.0]), x, np.array([z]))
    assert vertical[0] == approx(quad(lambda s: 100 * z**3 / np.pi / ((x - s) ** 2 + z**2) ** 2, -4, 4)[0])
    assert horizontal[0] == approx(
        quad(lambda s: 100 * z * (x - s) ** 2 / np.pi / ((x - s) ** 2 + z**2) ** 2, -4, 4)[0]
    )


@pytest.mark.parametrize("depth", [0.0, 1.0, 2.0])
def test_a_thin_layer_is_squeezed_as_lubrication_theory_says(depth):
    """Under a gentle load, G·u = −q′·(H² − depth²)/2."""
    edges, x = np.linspace(-200, 200, 1601), np.array([-40.0, 0, 40])
    load = 80 * np.exp(-(((edges[1:] + edges[:-1]) / 2 / 60) ** 2))
    slope = -2 * x / 60**2 * 80 * np.exp(-((x / 60) ** 2))
    assert squeeze(edges, load, x, 2.0, depth) == approx(-slope * (4 - depth**2) / 2, rel=0.02, abs=1e-3)
