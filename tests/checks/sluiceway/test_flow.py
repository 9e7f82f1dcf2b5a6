"""Flow in the barrel against textbook hydraulics."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from chisui_checks.sluiceway.parts.flow import backwater
from chisui_checks.sluiceway.parts.inputs import Flow
from drawings import Sluice, box, ring

FLOW = {"discharge": 4.0, "roughness": 0.015}
X = np.linspace(0, 100, 201)


def water(slope, cells=1, **inputs):
    one = np.ones_like(X)
    return backwater(X, slope * X, 2 * one, 2 * one, cells * one, Flow(**FLOW | inputs)).water - slope * X


def friction(area, perimeter):
    return (0.015 * 4 / area) ** 2 / (area / perimeter) ** (4 / 3)


@pytest.mark.parametrize("cells", [1, 2])
def test_normal_depth_holds(cells):
    assert water(friction(2.4, 2 + 2.4 * cells), cells, outlet_level=1.2) == approx(1.2)


def test_a_steep_barrel_is_held_at_critical_depth():
    assert water(0.05) == approx((2**2 / 9.8) ** (1 / 3))


def test_a_backwater_curve():
    def rise(_, h):
        return (friction(2 * h, 2 + 2 * h) - 0.001) / (1 - 4 / (9.8 * h**3))

    assert water(0.001, outlet_level=1.0) == approx(solve_ivp(rise, (0, 100), [1.0], t_eval=X, rtol=1e-9).y[0], 1e-4)


def test_a_full_barrel_loses_entry_friction_and_exit(site):
    outcome = site.check({"flow": FLOW | {"outlet_level": 4.0, "allowable_level": 4.1}})
    level, loss = outcome.governing("flow.inlet_level"), 30 * friction(2.72, 6.6)
    assert (level.value, level.verdict) == (approx(4 + loss + 1.5 * (4 / 2.72) ** 2 / 19.6), "ng")
    gap = outcome.governing("flow.clearance")
    assert (gap.value, gap.verdict) == (approx(3.2 - 4 - loss), "ng")


def test_haunches_carry_no_water(site):
    sluice = Sluice()
    cell = [(60.4, 10.8), (60.7, 10.5), (61.7, 10.5), (62, 10.8), (62, 12.2), (60.4, 12.2)]
    sluice.lines["BOX"] = [ring(box(60, 10, 62.4, 12.6)), ring(cell)]
    site.draw(sluice.document())
    exact = 30 * friction(2.63, 5.4 + 0.6 * 2**0.5) + 1.5 * (4 / 2.63) ** 2 / 19.6
    level = site.check({"flow": FLOW | {"outlet_level": 4.0}}).governing("flow.inlet_level").value
    assert exact <= level - 4 <= 1.02 * exact


def test_a_high_inlet_is_a_weir_whichever_way_the_water_runs(site):
    camber = [0, 0.2, 0.45, 0.75]
    drain = site.check({"flow": FLOW, "sluiceway.camber": camber}).governing("flow.inlet_level")
    assert drain.value == approx(1.5 + 0.75 + 1.75 * (2.5**2 / 9.8) ** (1 / 3))
    assert "flow.outlet_level" in [a.key for a in drain.assumptions]
    site.draw(Sluice(ends=(0, 11, 21, 30)).document(shift=(5e4, 2e4)))
    intake = site.check({"flow": FLOW | {"intake": True}, "sluiceway.camber": camber[::-1]})
    assert intake.governing("flow.inlet_level").value == approx(drain.value)


@pytest.mark.parametrize("key", ["discharge", "roughness", "allowable_level"])
def test_missing_inputs(site, key):
    result = site.check({"flow": FLOW | {"allowable_level": 9}, f"flow.{key}": None}).governing("flow.inlet_level")
    assert (result.verdict, result.needs) == ("not-checked", (f"flow.{key}",))
