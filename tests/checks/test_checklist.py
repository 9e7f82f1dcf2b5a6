"""One declaration gives a check its place in the report, its part in a design, and its row in the manual."""

import pytest

import chisui
from chisui.structures.table import STRUCTURES
from chisui_checks.checklist import NO_RELIEF, Checklist, InDesign
from chisui_checks.result import Check, Place
from chisui_checks.sizing import Rules, Tally
from chisui_geometry.message import Message
from project import SAMPLES

FIRST, SECOND = (Check(name, Message(name), "Standard", "§1") for name in ("b.first", "a.second"))


def test_a_design_must_pass_a_check_unless_it_is_declared_fixed():
    checklist = Checklist()
    checklist.judged(FIRST, value="", limit="1")
    checklist.judged(SECOND, value="", limit="1", design=InDesign.FIXED)
    tally = Tally(Rules.of(checklist)).add(Place().at_most(check, 2.0, 1.0) for check in (FIRST, SECOND))
    assert list(tally.failures) == [("b.first", None)]


def test_results_follow_the_declarations_and_an_undeclared_one_is_refused():
    checklist, results = Checklist(), [Place().info(check, 1.0) for check in (SECOND, FIRST)]
    checklist.info(FIRST)
    with pytest.raises(KeyError):
        checklist.in_order(results)
    checklist.info(SECOND)
    assert checklist.in_order(results) == results[::-1]


@pytest.mark.parametrize("name", ["sluiceway", "sabo-dam", "double-wall", "retaining-wall"])
def test_what_is_judged_is_declared_with_a_limit_and_advice(name):
    declarations = STRUCTURES[name].checklist.declarations
    for result in chisui.check(SAMPLES / name).results:
        declared = declarations[result.check]
        assert result.limit is None or (declared.limit and declared.relief != NO_RELIEF), result.id
