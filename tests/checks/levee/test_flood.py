"""A levee through a flood, against what can be worked out by hand."""

import json
import random
from dataclasses import replace
from itertools import pairwise

import ezdxf
import pypdf
import pytest
from pytest import approx
from typer.testing import CliRunner

import chisui
import reaches
from chisui.cli.commands import app
from chisui_checks.common.slips.clauses import SEAM
from chisui_checks.levee.flood.design import of_the_flood
from chisui_checks.levee.flood.inputs import Flood
from chisui_checks.levee.flood.loading import loading_of
from chisui_checks.result import Place
from chisui_checks.soils import Water
from drawings import assert_same, box, ring
from floods import AQUIFER, BANK, CLAY, COARSE, JOB, RAINS, SAND, drawing, found, tan

TABLE = {"flood": RAINS | COARSE}
TOE_DRAIN = [ring([(49, 0), (55, 0), (52, 1), (49, 1)])]


@pytest.fixture
def site(site):
    site.draw(drawing().document())
    return site


def test_the_trapezoid_and_the_rains():
    loading = loading_of(Flood(**JOB["flood"]), Water(**JOB["water"]))
    assert 24 * loading.days == approx([0, 38, 39, 48]) and list(loading.levels) == [-0.5, 4, 4, -0.5]
    assert [24 * day for rain in loading.rains for day in rain[:2]] == approx([9, 39, -191, 9])
    stops = loading.stops(100)
    assert sum((b - a) * loading.rain(b) for a, b in pairwise(stops)) == approx(0.5)
    assert stops[-1] == approx(4) and 60 < len(stops) < 140


def test_an_aquifer_that_is_open_to_the_channel_lifts_its_cover_with_the_whole_head(site):
    job = JOB | {"soils.As": AQUIFER | {"specific_storage": 1e-6}, "flood.alpha1": 1.1, "flood.alpha2": 1.0}
    outcome = site.check(job, write=True)
    results = found(outcome)
    assert results["gw", None].value == approx(17 * 2 / (9.8 * 6), rel=0.01) and outcome.verdict == "ng"
    assert "flood.river_end" in {each.key for each in results["gw", None].assumptions}
    assert (results["slip", "land"].limit, results["slip", "river"].limit) == (approx(1.32), 1.0)
    written = json.loads((site.out / "results.json").read_bytes())
    assert next(r["time"] for r in written["results"] if r["id"] == "flood.gw") == approx(39 / 24, abs=0.05)
    assert not any(
        r.id.startswith("seepage.") or (r.id, r.case) == ("slip.safety_factor", "flood") for r in outcome.results
    )
    assert not any("drawdown" in text for text in written["outside"])
    assert any(
        "Water line at 39.0 h" in t.dxf.text for t in ezdxf.readfile(site.out / "drawing.checked.dxf").query("TEXT")
    )


@pytest.mark.slow
def test_a_head_at_the_land_end_gives_a_straight_line_of_pressure(site):
    """A clay levee is so heavy that its ground governs at the toe, 55 m along the 80 m."""
    job = JOB | {"soils.B": CLAY, "soils.As": AQUIFER | {"specific_storage": 1e-6}, "flood.land_head": -0.5}
    assert found(site.check(job))["gw", None].value == approx(34 / (9.8 * (6 - 4.5 * 55 / 80)), rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("sealing", ["end", "cutoff"])
def test_an_aquifer_that_is_cut_off_keeps_its_head(site, sealing):
    site.draw(drawing((("Ac", 0, -2), ("As", -2, -6), ("Dc", -6, -9)), CUT=[[(20, 0), (20, -7.5)]]).document())
    tight = CLAY | {"permeability": 1e-7}
    job = JOB | {"soils.Ac": tight, "soils.Dc": tight}
    job |= {"flood.river_end": "sealed"} if sealing == "end" else {"layers.cutoffs": "CUT"}
    assert found(site.check(job))["gw", None].value == approx(34 / (9.8 * 1.5), rel=0.05)


def test_a_slope_that_does_not_drain_slips_as_the_river_falls(site):
    """Saturated to its face, it is an infinite slope with the strength of its buoyant weight."""
    site.draw(drawing((("Ac", 0, -6),)).document())
    silty = SAND | {"cohesion": 0, "permeability": 0.02, "saturated_weight": 20}
    river = {"hydrograph": [[0, 4.5], [24, 4.5], [26, -0.5]], "antecedent_total": 0, "rain_total": 0, **COARSE}
    job = JOB | {
        "soils": {"B": silty, "Ac": CLAY},
        "flood": river,
        "slip.least_depth": 0.3,
        "flood.pore_pressure": "water-line",
    }
    slip = found(site.check(job))["slip", "river"]
    assert slip.value == approx((20 - 9.8) / 20 * 3 * tan(32), rel=0.03) and slip.verdict == "ng"
    assert 24 < 24 * slip.day < 27


@pytest.mark.slow
def test_a_facing_keeps_the_river_and_the_rain_out(site):
    """Over the whole levee, so that its slopes stay dry, on its surface or just over it."""
    for lift in (0, 0.2):
        sheet = [[(20 - 3 * lift, 0), (35, 5 + lift), (40, 5 + lift), (55 + 3 * lift, 0)]]
        site.draw(drawing(SHEET=sheet).document())
        job = JOB | {"layers.facings": "SHEET", "soils.B": SAND | {"cohesion": 0}, "slip.least_depth": 0.1}
        results = found(site.check(job | {"flood.river_end": "sealed", "flood.pore_pressure": "seepage"}))
        assert results["slip", "land"].value == approx(3 * tan(32), rel=0.01)
        assert results["water_level", None].value < 0


@pytest.mark.slow
def test_a_drain_takes_the_water_off_the_slope_but_may_not_be_too_wide(site):
    plain = found(site.check(JOB))
    site.draw(drawing(DRAIN=TOE_DRAIN).document())
    drained = found(site.check(JOB | {"layers.drains": "DRAIN", "flood.drain.permeability": 100}))
    assert drained["slip", "land"].value > 1.2 * plain["slip", "land"].value
    assert drained["drain", "D1"].value == approx(4 / (49 - 32), rel=0.005)
    (doubt,) = site.check(JOB | {"layers.drains": "DRAIN", "flood": None}).doubts
    assert "unused-part" in doubt


@pytest.mark.slow
def test_a_drain_through_the_cover_holds_the_aquifer_at_its_outlet(site):
    site.draw(drawing(DRAIN=[ring(box(55, -5.5, 57, 0))]).document())
    job = JOB | {"layers.drains": "DRAIN", "flood.drain": {"permeability": 5000, "outlet": -0.5}}
    assert found(site.check(job | {"soils.B": CLAY}))["gw", None].value == approx(34 / (9.8 * 1.5), rel=0.1)


@pytest.mark.slow
def test_the_gradient_through_a_top_layer_of_sand(site):
    site.draw(drawing((("Ac", 0, -4), ("As", -4, -8))).document())
    job = JOB | {"soils.B": CLAY, "soils.Ac": SAND | {"permeability": 0.01}, "water.ground": 0.0}
    job |= {"soils.As": AQUIFER | {"permeability": 5000}, "flood.duration": 10, "flood.peak_duration": 3}
    results = found(site.check(job | {"flood.antecedent_total": 0, "flood.rain_total": 0}))
    assert 4 / 4 * 0.99 < results["gradient", "vertical"].value < 3 and results["gw", None].verdict != "not-checked"


@pytest.mark.slow
def test_a_toe_that_is_buried_gives_the_gradients_of_one_that_is_not(site):
    """Ground 1.5 m thick laps onto the slope, and all is one sand."""
    job, results = JOB | {"soils": {"B": SAND, "Ac": SAND, "As": SAND}, "water.ground": 1.0}, []
    for bank, ground in (
        (BANK, [(55, 0), (80, 0), (80, 1.5), (50.5, 1.5)]),
        ([(20, 0), (50.5, 0), (50.5, 1.5), (40, 5), (35, 5)], box(50.5, 0, 80, 1.5)),
    ):
        made = drawing((("As", 0, -6),), bank)
        made.lines["SOIL"].append(ring(ground))
        made.texts.append(("SOIL", "Ac", (70, 0.5)))
        site.draw(made.document())
        results.append([found(site.check(job | {"flood.elements": 3000}))["gradient", "horizontal"].value])
    assert results[0] == approx(results[1], rel=0.1) and results[0][0] > 0.2


@pytest.mark.slow
def test_the_loss_of_head_in_a_clay_cover_is_no_gradient_of_the_sand_on_it(site):
    assert found(site.check(JOB))["gradient", "vertical"].value < 0.2


@pytest.mark.slow
def test_a_buried_tight_sand_is_a_cover(site):
    site.draw(drawing((("T", 0, -0.6), ("Ac", -0.6, -2), ("As", -2, -6))).document())
    soils = {"B": CLAY, "T": SAND | {"permeability": 10}, "Ac": SAND | {"permeability": 1e-4}}
    job = JOB | {"soils": soils | {"As": AQUIFER | {"specific_storage": 1e-6}}}
    assert found(site.check(job))["gw", None].value == approx(19 * 2 / (9.8 * 6), rel=0.01)


@pytest.mark.slow
def test_water_under_a_facing_on_the_land_side_lifts_it(site):
    site.draw(drawing((("As", 0, -6),), SHEET=[[(50, 5 / 3), (55, 0), (65, 0)]]).document())
    job = JOB | {"soils": {"B": SAND, "As": AQUIFER}, "layers.facings": "SHEET"}
    assert [found(site.check(job | {"flood.facing_weight": w}))["gw", None].verdict for w in (0, 25)] == ["ng", "ok"]


@pytest.mark.slow
def test_a_ditch_below_the_groundwater_needs_its_water_and_zero_is_a_level(site):
    made = drawing((("As", -2, -6),))
    made.lines["SOIL"].append(ring([(0, 0), (0, -2), (80, -2), (80, 0), (62, 0), (61, -1), (59, -1), (58, 0)]))
    made.texts.append(("SOIL", "Ac", (3, -1)))
    site.draw(made.document())
    assert {result.needs for result in found(site.check(JOB)).values()} == {("water.land",)}
    site.draw(drawing(DRAIN=[ring(box(55, -5.5, 57, 0))]).document())
    job = JOB | {"layers.drains": "DRAIN", "flood.drain": {"permeability": 5000, "outlet": -1.5}, "soils.B": CLAY}
    assert found(site.check(job | {"water.land": 0}))["gw", None].value == approx(34 / (9.8 * 2), rel=0.1)


@pytest.mark.slow
def test_the_drain_s_gradient_with_the_river_at_the_crest(site):
    site.draw(drawing(DRAIN=TOE_DRAIN).document())
    results = found(site.check(JOB | {"layers.drains": "DRAIN", "water.river": 4.95}))
    assert results["drain", "D1"].value == approx(4.95 / (49 - 34.85), rel=0.005)


@pytest.mark.slow
def test_a_table_gives_what_its_trapezoid_gives(site):
    rows = [(0, -0.5), (19, 1.75), (38, 4), (39, 4), (48, -0.5)]
    text = "経過時間(分),水位(cm)\n" + "".join(f"{60 * hour},{100 * level}\n" for hour, level in rows)
    (site.folder / "river.csv").write_text(text, "cp932")
    built = site.check(JOB)
    assert_same(site.check(JOB | TABLE | {"flood.file": "river.csv"}), built)
    assert_same(site.check(JOB | TABLE | {"flood.hydrograph": rows}), built)


@pytest.mark.slow
@pytest.mark.parametrize(
    "rows",
    [
        [(0, 0), (20, 3), (30, 0)],
        [(0, 0), (20, 4), (30, 3)],
        [(0, 0), (1.5, 4), (2, 0)],
        [(0, 0), (10, 4), (20, 2), (30, 3.5), (70, 3.5), (80, 0)],
    ],
)
def test_a_hydrograph_that_is_low_or_short_or_does_not_fall_or_peaks_twice_is_a_doubt(site, rows):
    (doubt,) = site.check(JOB | TABLE | {"flood.hydrograph": rows}).doubts
    assert "hydrograph" in doubt


def test_what_is_lacking_is_asked_for_at_once(site):
    outcome = site.check(JOB | {"flood": {}})
    needs = ("flood.duration", "flood.fall_rate", "flood.antecedent_total", "flood.rain_total")
    assert [result.needs for result in found(outcome).values()] == [needs] * 5 and outcome.verdict == "not-checked"


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"flood.fall_rate": 0.5}, "no time for the rise"),
        ({"flood.hydrograph": [[0, 0], [5, 4], [9, 0]]}, "already given"),
        (TABLE | {"flood.hydrograph": [[0, 0], [5, 5.5], [9, 0]]}, "above the crest"),
        (TABLE | {"flood.hydrograph": [[0, 0], [4, 5], [0, 9]]}, "hour growing"),
        ({"layers.drains": "SOIL"}, "reaches the crest"),
        ({"flood.rain_total": 300}, "impossible"),
        ({"soils.B": SAND | {"vg_n": 2}}, "both"),
        ({"soils.B": SAND | {"retention": [[0, 40, 1], [1, 20, 0.1]]}}, "share of the volume"),
        ({"soils.B": SAND | {"saturated_weight": 9.5}}, "submerged"),
    ],
)
def test_bad_input_is_refused(site, change, said):
    assert said in site.refusal(JOB | change)


def test_mirroring_moving_and_rescaling_change_nothing(site):
    made, job = (
        drawing(DRAIN=TOE_DRAIN, CUT=[[(20, 0), (20, -4)]]),
        JOB | {"layers.drains": "DRAIN", "layers.cutoffs": "CUT"},
    )
    site.draw(made.document())
    plain = site.check(job)
    site.draw(made.document(mirror=True, shift=(1234.5, -77), scale=1, units=6))
    assert_same(site.check(job | {"source.river": "right"}), plain, 5e-3)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_any_site_converges_and_a_worse_flood_improves_nothing(site, seed):
    chance = random.Random(seed)
    soils = {name: chance.choice([SAND, CLAY]) | {"permeability": 10 ** chance.uniform(-4, 2)} for name in ("B", "Ac")}
    soils["B"] |= {"vg_alpha": chance.uniform(1, 15), "vg_n": chance.uniform(1.2, 4)}
    job = JOB | {"soils": soils | {"As": AQUIFER}, "water.ground": chance.uniform(-4, 0), "water.river": 3.0}
    mild, worse = (found(site.check(job | more)) for more in ({}, {"water.river": 4.5, "flood.duration": 4}))
    assert all(result.verdict != "not-checked" for result in (*mild.values(), *worse.values()))
    del mild["slip", "river"]  # the longer fall gives the rain longer to drain
    for key, result in mild.items():
        assert not result.limit or worse[key].utilisation > result.utilisation - 0.02, key


@pytest.mark.slow
@pytest.mark.parametrize("lang", ["en", "ja"])
def test_the_report_gives_the_times_and_the_balance(site, lang):
    site.check(JOB, write=True, documents=True, lang=lang)
    text = "".join("".join(page.extract_text().split()) for page in pypdf.PdfReader(site.out / "report.pdf").pages)
    assert "39.0h" in text and ("Balanceofthewater" if lang == "en" else "水収支") in text


@pytest.mark.slow
def test_the_highest_water_can_liquefy_the_fill(site):
    (site.folder / "B1.csv").write_text("depth,n,fines\n2,3,10\n4.2,3,10\n6,4,90\n9,40,5\n")
    job = JOB | {
        "seismic": {"region": "A2", "water_level": 1, "ground_type": 2, "elements": 200, "propose_piles": False}
    }
    job |= {"borings": [{"name": "B1", "file": "B1.csv", "x": 37, "collar": 5}], "soils.B": SAND | {"permeability": 5}}
    job |= {"soils.Ac": CLAY | {"n_value": 4}}
    dry, wet = (site.check(job | {"flood.feeds_liquefaction": feeds}) for feeds in (False, True))
    at = [[r.value for r in each.results if (r.id, r.at) == ("liquefaction.fl", "B1@4.20")] for each in (dry, wet)]
    assert found(wet)["water_level", None].value > 0.8 and set(at[0]) == {None} and max(at[1]) < 1


@pytest.mark.slow
def test_it_runs_along_a_reach(site):
    site.draw(reaches.sheet({"No.1": 3.0, "No.2": 3.5}).document())
    job = reaches.REACH | {"soils": {"B": SAND, "Ac": CLAY}, "water": {"ground": -0.5}, "flood": JOB["flood"]}
    outcome = site.check(job | {"reach": {"along": {"water.river": {"No.1": 2.0, "No.2": 3.0}}}})
    along = next(r for r in outcome.results if (r.station, r.id, r.at) == ("No.2", "flood.slip", "land"))
    site.draw(reaches.sheet({"": 3.5}).document())
    alone = found(site.check({key: value for key, value in job.items() if key != "reach"} | {"water.river": 3.0}))
    assert (along.value, along.day) == approx((alone["slip", "land"].value, alone["slip", "land"].day), rel=5e-3)


def designed(site, job):
    assert CliRunner().invoke(app, ["design", str(site.job(job))]).exit_code == 0
    assert chisui.check(site.folder / "chisui-design").verdict == "ok"
    return [
        size["value"] for size in json.loads((site.folder / "chisui-design/design.json").read_bytes())["after"]["sizes"]
    ]


@pytest.mark.slow
def test_the_designed_drain_passes_and_a_narrower_one_does_not(site):
    site.draw(drawing((("Ac", 0, -6),)).document())
    job = JOB | {"soils": {"B": SAND, "Ac": CLAY}, "flood.alpha1": 1.1, "flood.alpha2": 1.1, "design.step": 1}
    width, length = designed(site, job)
    less = width - 1
    site.draw(drawing((("Ac", 0, -6),), D=[ring([(55 - less, 0), (55, 0), (52, 1), (55 - less, 1)])]).document())
    assert length is None and width > 3 and site.check(job | {"layers.drains": "D"}).verdict == "ng"


@pytest.mark.slow
def test_the_designed_cutoff_just_closes_the_aquifer(site):
    site.draw(drawing((("Ac", 0, -2), ("As", -2, -5.5), ("Dc", -5.5, -12))).document())
    assert designed(site, JOB | {"soils.B": CLAY, "soils.Dc": CLAY, "design.step": 1}) == [None, 6]


@pytest.mark.slow
def test_a_seam_has_a_worst_time_of_its_own(site):
    """The river holds the levee back from sliding towards it."""
    site.draw(drawing((("As", 0, -1), ("Ac", -1, -1.3), ("As", -1.3, -6))).document())
    outcome = site.check(JOB | {"soils.Ac": CLAY | {"cohesion": 8}, "slip.seams": ["Ac"]})
    seams = {(r.case, r.at): r for r in outcome.results if r.id == "slip.seam"}
    assert seams["flood", "river"].day > 39 / 24 and seams["flood", "land"].limit == approx(1.584)
    assert all(seams["flood", side].value < seams["usual", side].value for side in ("land", "river"))


@pytest.mark.slow
@pytest.mark.parametrize("aquifer", [box(0.2, -6, 80, -2), [(0, -2), (2, -6), (80, -6), (80, -2)]])
def test_a_ragged_or_slanting_end_is_open_to_the_channel_too(site, aquifer):
    made = drawing()
    made.lines["SOIL"][-1] = ring(aquifer)
    site.draw(made.document())
    job = JOB | {"soils.As": AQUIFER | {"specific_storage": 1e-6}}
    assert found(site.check(job))["gw", None].value == approx(17 * 2 / (9.8 * 6), rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("x", [23, 23.4, 23.8])
def test_a_break_in_a_facing_lets_water_in_wherever_it_lies(site, x):
    levels = []
    for gap in (0, 0.3):
        ends = ((20, x), (x + gap, 35))
        site.draw(drawing(SHEET=[[(at, (at - 20) / 3) for at in pair] for pair in ends]).document())
        dry = {
            "layers.facings": "SHEET",
            "flood.rain_total": 0,
            "flood.antecedent_total": 0,
            "soils.B": SAND | {"permeability": 10},
        }
        levels.append(found(site.check(JOB | dry))["water_level", None].value)
    assert levels[0] < 0 and levels[1] > 0.5


@pytest.mark.slow
@pytest.mark.parametrize("key", ["flood.base_level", "flood.land_head"])
def test_water_that_drains_the_ground_beforehand_is_a_doubt(site, key):
    (doubt,) = site.check(JOB | {key: -3}).doubts
    assert key in doubt and "before the flood" in doubt


def test_a_seam_that_is_worst_as_the_flood_starts_counts_in_its_design():
    usual = Place("land", "usual").at_least(SEAM, 1.0, 1.2)
    at_the_start = replace(usual, case="flood", day=0.0)
    assert of_the_flood([usual, at_the_start]) == [at_the_start]
