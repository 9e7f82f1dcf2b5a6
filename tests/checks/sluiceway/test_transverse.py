"""Box frames against the closed forms of slope deflection."""

import numpy as np
import pytest
from pytest import approx

from chisui_checks.mechanics.frame import Member, solve_frame
from drawings import GROUND, Sluice, assert_same, box, ring

BARS = {"stem": 2e-3, "slab": 2e-3, "cover": 0.1, "allowable_compression": 8e3, "allowable_shear": 390}
JOB = GROUND | {
    "layers.old_levee": None,
    "water": {"river": 0.5, "land": 0.0, "ground": 0.0},
    "sluiceway.concrete": {"unit_weight": 24},
    "transverse": {"reinforcement": BARS | {"allowable_steel": 16e4}},
}
SQUARE = [box(60, 10, 62.6, 12.6), box(60.4, 10.4, 62.2, 12.2)]


def frame(ys, height, slab, wall, vertical, side):
    n, nodes = len(ys), np.array([(y, z) for z in (0, height) for y in ys], float)
    members = [Member(i, i + 1, slab, (vertical, vertical)) for i in range(n - 1)]
    members += [Member(n + i, n + i + 1, slab, (-vertical, -vertical)) for i in range(n - 1)]
    members += [Member(i, n + i, wall, (side * ((i == n - 1) - (i == 0)),) * 2) for i in range(n)]
    return solve_frame(nodes, members, np.zeros(2 * n))


def draw(site, faces=SQUARE, **options):
    sluice = Sluice().with_ground(old=False)
    sluice.lines["BOX"] = [ring(face) for face in faces]
    site.draw(sluice.document(**options))


def test_a_square_box_under_even_pressure():
    _, roof, *_ = frame([0, 3], 3, 0.4, 0.4, 50, 50)
    assert roof.moment[[0, 20, 40]] == approx(50 * 9 / np.array([12, -24, 12]), rel=1e-4)
    assert (roof.compression, abs(roof.shear[0])) == approx((75, 75), rel=1e-4)


def test_unequal_members():
    k = (0.5 / 0.3) ** 3 * 2 / 4
    corner = (80 * 4**2 + k * 30 * 2**2) / (12 * (1 + k))
    assert frame([0, 4], 2, 0.5, 0.3, 80, 30)[1].moment[[0, 20]] == approx([corner, corner - 160], rel=1e-4)


def test_twin_square_cells():
    assert frame([0, 3, 6], 3, 0.4, 0.4, 60, 0)[2].moment[[0, 40]] == approx([540 / 36, 540 / 9], rel=1e-4)


def test_a_triangular_load_on_a_member_held_at_both_ends():
    members = [Member(0, 1, 0.05, (0, 30)), Member(0, 1, 20)]
    thin, _ = solve_frame(np.array([[0.0, 0], [2, 0]]), members, np.zeros(2))
    assert thin.moment[[0, 40]] == approx([-120 / 30, -120 / 20], rel=1e-4)


@pytest.mark.parametrize(("factor", "traffic"), [(1, 0), (1.4, 10)])
def test_a_buried_square_box(site, factor, traffic):
    """2.2 m between centres, under 2.4 m of dry fill."""
    draw(site)
    outcome = site.check(JOB | {"transverse.overburden_factor": factor, "transverse.traffic": traffic})
    top, walls, side, rise = factor * 18 * 2.4 + traffic + 9.6, 2 * 9.6, (18 * 2.6 + traffic) / 2, 9 * 2.2
    corner = 2.2**2 * ((top + side) / 24 + walls * 5 / 96 + rise * 11 / 480)
    moment = max(corner, (top + walls) * 2.2**2 / 8 - corner)
    assert outcome.governing("transverse.moment", "S2", "earth").value == approx(moment, rel=1e-3)
    assert outcome.governing("transverse.shear", "S2", "earth").value == approx((top + walls) * 0.7 / 0.3, rel=1e-3)
    np_ = 15 * 2e-3 / 0.3
    arm = 0.3 * (1 - (np.sqrt(2 * np_ + np_**2) - np_) / 3)
    assert outcome.governing("transverse.steel", "S2", "earth").value == approx(moment / 2e-3 / arm, rel=1e-3)


def test_the_required_steel_just_reaches_the_allowable_stress(site):
    draw(site)
    steel = site.check(JOB).governing("transverse.required_steel", "S2").value
    outcome = site.check(JOB | {f"transverse.reinforcement.{key}": steel for key in ("stem", "slab")})
    assert outcome.governing("transverse.steel", "S2").value == approx(16e4)


def test_every_case_meets_the_deepest_cover(site):
    draw(site)
    outcome = site.check(JOB)
    earth, side, full = (outcome.governing("transverse.shear", "S1", case).value for case in ("earth", "side", "full"))
    assert (side, full) == approx((earth, earth))


def test_the_flood_may_stand_on_either_side(site):
    draw(site)
    dry, river, land = (
        site.check(JOB | levels).governing("transverse.moment", "S2", "side").value
        for levels in ({}, {"water.river": 7.0}, {"water.land": 7.0})
    )
    assert land == approx(river)
    assert river > dry


def test_unequal_cells_mirrored_and_moved(site):
    faces = [box(60, 10, 65.3, 12.6), box(60.7, 10.5, 62, 12.2), box(62.3, 10.5, 65, 12.2)]
    draw(site, faces)
    first = site.check(JOB | {"water.river": 5.5})
    draw(site, [[(125.3 - y, z) for y, z in face] for face in faces], shift=(7e4, -3e4))
    assert first.governing("transverse.steel").value > 0
    assert_same(first, site.check(JOB | {"water.river": 5.5}))


@pytest.mark.parametrize(
    ("key", "checks"),
    [
        ("water.ground", ["moment", "required_steel", "steel", "shear", "compression"]),
        ("transverse.reinforcement.cover", ["required_steel", "steel", "shear", "compression"]),
        ("transverse.reinforcement.allowable_steel", ["required_steel", "steel"]),
    ],
)
def test_missing_inputs(site, key, checks):
    draw(site)
    outcome = site.check(JOB | {key: None})
    for result in (outcome.governing(f"transverse.{name}") for name in checks):
        assert (result.verdict, result.needs) == ("not-checked", (key,))
