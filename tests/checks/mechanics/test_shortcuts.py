"""What is done for speed, against the plain way of doing it."""

import numpy as np
import pytest
import shapely
from pytest import approx
from scipy import sparse

from chisui_checks.mechanics.fem.mesh import Grading, boundaries, generate
from chisui_checks.mechanics.fem.supernodes import Factors
from chisui_checks.mechanics.slip import Mass, Slope
from chisui_checks.mechanics.springs import Law, Spring, equilibria
from chisui_checks.mechanics.strata import thickness_above


@pytest.mark.parametrize(("size", "density"), [(1, 1.0), (40, 0.0), (300, 0.01), (130, 0.6)])
def test_supernodes_solve_a_quasi_definite_system_as_a_dense_solver_does(size, density):
    random = np.random.default_rng(size)
    pattern = sparse.csc_matrix(np.triu(random.random((size, size)) < density) | np.eye(size, dtype=bool), dtype=float)
    factors, loads = Factors(pattern), random.normal(size=size)
    for _ in range(2):
        pattern.data[:] = random.uniform(-1, 1, pattern.nnz)
        pattern.setdiag(np.where(random.random(size) < 0.8, size, -size))
        factors.update(pattern.data)
        assert factors.solve(loads) == approx(np.linalg.solve((pattern + sparse.triu(pattern, 1).T).toarray(), loads))
    with pytest.raises(ValueError, match="zero pivot"):
        factors.update(0 * pattern.data)


@pytest.mark.parametrize("seed", range(5))
def test_loadings_that_are_solved_together_are_each_in_balance(seed):
    random, size = np.random.default_rng(seed), 12
    bands = np.asfortranarray([np.full(size, 30.0), np.full(size, -14.0)])
    matrix = 30 * np.eye(size) - 14 * (np.eye(size, k=1) + np.eye(size, k=-1))
    laws = [Law((0.0, 50.0, 1e5, 0.0), (0.0, 0.1, 0.1001)), Law((200.0, 5.0, 80.0), (-0.05, 0.2)), Law(preload=3.0)]
    springs = [Spring(2 * i, random.normal(size=2), laws[i % 3]) for i in range(6)]
    loads, rests = random.normal(0, 20, (8, size)), random.normal(0, 0.1, (8, 6))
    for load, rest, moved in zip(loads, rests, equilibria(bands, loads, springs, rests), strict=True):
        forces = matrix @ moved
        for spring, free in zip(springs, rest, strict=True):
            forces[spring.first : spring.first + 2] += spring.law.force(spring.extension(moved) - free) * spring.weights
        assert forces == approx(load, abs=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_plumb_lines_cut_a_ragged_shape_as_shapely_does(seed):
    random = np.random.default_rng(seed)
    shape = shapely.union_all(shapely.buffer(shapely.points(random.uniform(0, 10, (25, 2))), 1.2, quad_segs=2))
    x = random.uniform(-2, 12, 60)
    expected = [shape.intersection(shapely.LineString([(at, 4), (at, 99)])).length for at in x]
    assert thickness_above(shape, x, 4) == approx(expected)


def test_a_thin_seam_outlasts_the_smoothing_of_strata_with_thousands_of_corners():
    x = np.linspace(0, 60, 2000)
    top = np.column_stack([x, -3 + 0.5 * np.sin(x / 5) + np.random.default_rng(0).uniform(-0.01, 0.01, len(x))])
    upper, lower = top.tolist(), (top - (0, 0.2)).tolist()
    rings = ([(0, 0), *upper, (60, 0)], upper + lower[::-1], [(0, -9), *lower, (60, -9)])
    shapes, domain = [*map(shapely.Polygon, rings)], shapely.box(0, -9, 60, 0)
    mesh = generate(domain, boundaries(shapes, domain), Grading(20, 40, 0, 6), 600)
    seam = shapely.union_all(shapely.polygons(mesh.nodes[mesh.elements[mesh.inside(shapes[1]), :3]]))
    assert len(mesh.elements) < 1500
    assert (seam.geom_type, seam.area, *seam.bounds[::2]) == ("Polygon", approx(12, rel=0.03), 0, 60)


def test_the_search_follows_a_weak_seam_at_the_very_bottom_of_the_drawn_soil():
    """A grid of circles that touch the bottom, in fine slices, bounds the least factor."""
    ground = shapely.Polygon([(-40, 8), (0, 8), (14, 0), (70, 0), (70, -10), (-40, -10)])
    seam = shapely.box(-40, -10, 70, -9.4)
    slope = Slope([Mass(ground - seam, 18, 45, 0), Mass(seam, 15, 6, 0)])
    grid = [slope.through(x, z, z + 9.999) for x in np.arange(4.0, 11) for z in np.arange(9.0, 24, 2)]
    assert slope.critical().factor <= 1.002 * min(circle.factor for circle in grid if circle)


@pytest.mark.parametrize("thickness", [0.03, 0.06, 0.1])
def test_a_thin_layer_keeps_its_thickness_where_it_meets_the_outline(thickness):
    shapes = [shapely.box(20, 0, 100, 1.5), shapely.box(0, -thickness, 100, 0), shapely.box(0, -9, 100, -thickness)]
    domain = shapely.union_all(shapes)
    mesh = generate(domain, boundaries(shapes, domain), Grading(30, 60, 0, 6), 600)
    assert mesh.areas[mesh.inside(shapes[1])].sum() == approx(100 * thickness, rel=0.01)
