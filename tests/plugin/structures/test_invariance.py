"""Mirroring, moving or rescaling a drawing, or giving it as a model, changes no result."""

import numpy as np
import pytest

from drawings import CONCRETE, DERIVED, Sluice, assert_same


def random_sluice(rng):
    joints = np.sort(rng.choice(np.arange(4, 27, 3), rng.integers(1, 4), replace=False)) + rng.uniform(0, 1).__round__(
        2
    )
    return Sluice(ends=(0, *joints, 30), cutoffs=((1.5, 2.5), (round(rng.uniform(27.5, 29), 2), 3.5)))


@pytest.mark.parametrize("seed", range(6))
def test_a_drawing_anywhere_at_any_scale(site, seed):
    rng = np.random.default_rng(seed)
    sluice, job = random_sluice(rng).with_ground(), DERIVED | {"sluiceway.concrete": CONCRETE}
    site.draw(sluice.document())
    expected = site.check(job)
    scale, units = [(1000, 4), (1, 6), (100, 5)][seed % 3]
    mirror, stretch = bool(seed % 2), float(rng.choice([1, 2, 5]))
    site.draw(
        sluice.document(
            scale=scale, units=units, shift=rng.uniform(-1e5, 1e5, 2) * scale, mirror=mirror, stretch=stretch
        )
    )
    assert_same(
        site.check(job | {"source.river": "right" if mirror else "left", "source.vertical_exaggeration": stretch}),
        expected,
    )


@pytest.mark.parametrize(("seed", "schema"), list(enumerate(["IFC2X3", "IFC4", "IFC4X3_ADD2"] * 2)))
def test_a_model_in_any_units_placement_and_heading(site, seed, schema):
    rng = np.random.default_rng(seed)
    sluice = random_sluice(rng)
    site.draw(sluice.document())
    expected = site.check({"sluiceway.cutoffs.lateral": 2})
    job = site.model(*sluice.model(schema, bool(seed % 2), rng.uniform(0, 360), rng.uniform(-1e5, 1e5, 2)))
    assert_same(site.check(job), expected)
    implied = site.check(job | {"source.axis": None})
    assert_same(implied, expected)
    assert implied.governing("joint.opening").provisional
