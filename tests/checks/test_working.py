import math
import re

import pytest

from chisui_checks.result import Place, Unchecked, Verdict, overall
from chisui_checks.sluiceway.clauses import OPENING
from chisui_checks.working import var
from drawings import CONCRETE, DERIVED, Sluice
from printed import calculator


def test_brackets_keep_the_meaning():
    a, b, c = var("a", 7), var("b", -2), var("c", 3)
    term = (a - (b - c)) / (a * c) * (a**2) ** 0.5 - (a + b) ** 2
    assert term.symbols == "(a − (b − c)) / (a × c) × (a^2)^0.5 − (a + b)^2"
    assert calculator(term.numbers) == pytest.approx(-21) == term.value


def test_every_line_of_working_can_be_redone_on_a_calculator(site):
    site.draw(Sluice().with_ground().document())
    outcome = site.check(
        DERIVED | {"sluiceway.concrete": CONCRETE, "sluiceway.joints.gap": 0.03, "sluiceway.cutoffs.lateral": 2}
    )
    steps = {step for result in outcome.results for step in result.working if step.numbers}
    assert len(steps) > 500
    for step in steps:
        largest = max(float(n) for n in re.findall(r"\d+\.?\d*(?:e-?\d+)?", step.numbers))
        assert calculator(step.numbers) == pytest.approx(step.value, rel=2e-3, abs=1e-4 * min(largest, 1)), step
    assert all(result.working[-1].value == result.value for result in outcome.results if result.working)


def test_nothing_passes_without_a_number_and_a_limit():
    assert Place().at_most(OPENING, math.nan, 0.1).verdict is Verdict.NOT_CHECKED
    lacking = Place().at_most(OPENING, 0.01, Unchecked("a.key"))
    assert (lacking.verdict, lacking.needs) == (Verdict.NOT_CHECKED, ("a.key",))
    assert Place().at_most(OPENING, 0.100001, 0.1).verdict is Verdict.NG
    assert overall([Place().at_most(OPENING, 0.1, 0.1), lacking]) is Verdict.NOT_CHECKED
