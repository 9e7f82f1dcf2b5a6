"""For tests that put a check on both sides of its limit.

`room` is capacity over demand: above 1 the check must pass, and below 1 it must fail.
"""

import math

import pytest
import shapely
from pytest import approx

from chisui_checks.result import governing
from chisui_geometry.section import Line, Region, Section

both_sides = pytest.mark.parametrize("room", [1.01, 0.99], ids=["inside", "outside"])


def assert_judged(result, value, limit, room, rel=2e-3):
    found = (result.value, result.limit, result.verdict)
    expected = (approx(value, rel=rel, abs=1e-6), approx(limit, rel=1e-4), "ok" if room >= 1 else "ng")
    assert found == expected, f"{result.id}: {found} is not {expected}"


def worst(results, id, at=None, case=None):
    return governing(r for r in results if r.id == id and at in (None, r.at) and case in (None, r.case))


def section_of(parts):
    """Soils are outlines by name. Every other role is a list of outlines, or of lines of two points."""
    regions = [Region("soils", shapely.Polygon(points), name) for name, points in parts.get("soils", {}).items()]
    drawn = [(role, points) for role, shapes in parts.items() if role != "soils" for points in shapes]
    regions += [Region(role, shapely.Polygon(points)) for role, points in drawn if len(points) > 2]
    lines = [Line(role, shapely.LineString(points)) for role, points in drawn if len(points) == 2]
    return Section(tuple(regions), tuple(lines))


def rectangle(moment, shear, depth, steel):
    """The stresses of a cracked strip of one metre with n = 15. Its neutral axis has x²/2 = n·As·(d − x)."""
    x = math.sqrt((15 * steel) ** 2 + 30 * steel * depth) - 15 * steel
    force = abs(moment) / (depth - x / 3)
    return {"compression": 2 * force / x, "steel": force / steel, "shear": abs(shear) / depth}


def allowables(stresses, room):
    return {f"allowable_{name}": float(stress * room) for name, stress in stresses.items()}
