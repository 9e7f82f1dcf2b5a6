"""A waiver covers what was accepted, and no more. The longest span here is 16 m, against the 15 m of §5.1.1(1)."""

import pytest

from drawings import Sluice

SPAN = {"id": "barrel.span_length", "reason": "Agreed."}


def check(site, length, waiver):
    site.draw(Sluice(ends=(0, length, 30)).document())
    outcome = site.check({"waivers": [waiver]})
    return outcome.governing(waiver["id"]).verdict, " ".join(w for w in outcome.warnings if "waiver" in w)


@pytest.mark.parametrize("value", [16, "16 m", "16000 mm"])
def test_it_lapses_when_the_value_gets_worse(site, value):
    waiver = SPAN | {"value": value, "limit": 15}
    assert check(site, 16, waiver) == check(site, 15.5, waiver) == ("waived", "")
    assert check(site, 16.05, waiver) == (
        "ng",
        "The waiver of barrel.span_length S1 has lapsed: 16.05 m > 15.00 is worse than what it accepts.",
    )


def test_it_lapses_when_the_limit_gets_stricter(site):
    assert check(site, 16, SPAN | {"value": 16, "limit": 15.5})[0] == "ng"


def test_it_covers_no_stricter_limit_even_by_a_smaller_excess(site):
    assert check(site, 16, SPAN | {"value": 19, "limit": 17})[0] == "ng"


def test_a_lower_value_is_worse_where_the_limit_is_a_least_one(site):
    def verdict(value):
        waiver = {"id": "roofing.creep_ratio", "at": "base", "value": value, "limit": 8, "reason": "Agreed."}
        outcome = site.check({"sluiceway.creep_ratio": 8, "waivers": [waiver]})
        return outcome.governing("roofing.creep_ratio", "base").verdict

    assert (verdict(5.5), verdict(6.5)) == ("waived", "ng")  # (30/3 + 2·7)/4 = 6, less a little for lift-off


def test_one_with_no_value_works_and_says_what_to_add(site):
    verdict, warning = check(site, 16, SPAN)
    assert verdict == "waived" and 'Give it value = "16.00 m", limit = "15.00 m".' in warning


def test_a_value_in_another_unit_is_noticed(site):
    assert "far more than is needed" in check(site, 16, SPAN | {"value": 16000, "limit": 15})[1]


def test_one_for_an_ng_covers_no_check_that_was_not_made(site):
    crack = {"id": "concrete.crack_width", "reason": "Designed apart."}
    assert check(site, 14, crack | {"value": "0.4 mm"})[0] == "not-checked"
    assert check(site, 14, crack | {"not_checked": True}) == ("waived", "")
    assert "Add not_checked = true" in check(site, 14, crack)[1]
    assert check(site, 16, SPAN | {"not_checked": True})[0] == "ng"


def test_one_that_does_not_say_is_for_the_ng_where_there_is_one(site):
    """Beside the barrel the extents of the cutoffs are unknown."""
    outcome = site.check({"sluiceway.creep_ratio": 8, "waivers": [{"id": "roofing.creep_ratio", "reason": "Agreed."}]})
    found = [outcome.governing("roofing.creep_ratio", at).verdict for at in ("base", "side")]
    assert found == ["waived", "not-checked"]
