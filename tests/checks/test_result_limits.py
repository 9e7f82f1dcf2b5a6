"""The one comparison of a value with its limit, and the choice of the result that governs."""

import pytest
from pytest import approx

from chisui_checks.result import Check, Place, Unchecked, governing
from chisui_geometry.message import msg

CHECK, HERE = Check("any", msg("Span length"), "", ""), Place()


@pytest.mark.parametrize(
    ("judge", "value", "limit", "verdict", "margin", "utilisation"),
    [
        (HERE.at_most, 3, 4, "ok", 1, 0.75),
        (HERE.at_most, 0.1 + 0.2, 0.3, "ok", 0, 1),
        (HERE.at_most, 4.000001, 4, "ng", -1e-6, 1),
        (HERE.at_most, 1e-12, 0, "ok", 0, 1),
        (HERE.at_most, 0.25, 0, "ng", -0.25, 1.25),
        (HERE.at_least, 4, 3, "ok", 1, 0.75),
        (HERE.at_least, 3, 3, "ok", 0, 1),
        (HERE.at_least, 2.999999, 3, "ng", -1e-6, 1),
        (HERE.at_least, -0.25, 0, "ng", -0.25, 1.25),
        (HERE.at_least, -1, -2, "ok", 1, 0.5),
        (HERE.at_least, -3, -2, "ng", -1, 1.5),
    ],
)
def test_a_value_against_its_limit(judge, value, limit, verdict, margin, utilisation):
    result = judge(CHECK, value, limit)
    assert (result.verdict, result.margin, result.utilisation) == (verdict, approx(margin), approx(utilisation))


@pytest.mark.parametrize(("value", "limit"), [(float("nan"), 1), (float("inf"), 1), (2, Unchecked("key"))])
def test_no_value_or_no_limit_is_no_pass(value, limit):
    result = HERE.at_least(CHECK, value, limit)
    assert (result.verdict, result.margin) == ("not-checked", None)


def test_a_failure_governs_then_a_gap_then_the_nearest_pass():
    ranked = [HERE.at_most(CHECK, *pair) for pair in ((3, 2), (5, 4), (0, Unchecked("key")), (0.9, 1), (7, 10))]
    for first in range(len(ranked)):
        assert governing(ranked[first:][::-1]) is ranked[first]
