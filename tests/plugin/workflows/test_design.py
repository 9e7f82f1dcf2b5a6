"""A design against exhaustive search through `chisui.check`, and its files read back."""

import json
import tomllib
from itertools import combinations, product

import ezdxf
import ifcopenshell
import ifcopenshell.util.element
import ifcopenshell.validate
import numpy as np
import pytest
from typer.testing import CliRunner

import chisui
import dams
import walls
from chisui.cli.commands import app
from chisui_checks.result import Check, Place
from chisui_checks.sizing import Candidate, Rules, Search
from chisui_checks.sluiceway.design import search
from chisui_checks.sluiceway.design.screen import Screen
from chisui_checks.sluiceway.design.trial import Trials
from chisui_geometry.message import msg
from drawings import CONCRETE, Sluice, box, ring
from exports import CELL, OUTER, Export, faults

SHORT = {
    "sluiceway.camber": "design",
    "sluiceway.creep_ratio": 2.0,
    "sluiceway.joints": {"type": "flexible", "capacity": 0.1, "gap": 0.06, "faces": "parallel", "water_pressure": 150},
    "sluiceway.cutoffs": {"drag": 20, "tip_spring": 0, "lateral": 3, "firm_level": -20},
    "sluiceway.gate_pier": {"present": False},
    "sluiceway.concrete": CONCRETE | {"allowable_crack": 4e-4},
    "design": {"step": 3, "keep": ["camber", "cutoffs"]},
}
MARGINS = ("joint.", "support.settlement", "support.axial", "concrete.", "steel.")


def design(site, changes, status=0):
    ran = CliRunner().invoke(app, ["design", str(site.job(changes)), "--out", str(site.out)])
    assert ran.exit_code == status, ran.output
    return ran if status == 2 else json.loads((site.out / "design.json").read_bytes())


def sizes(option):
    return {size["id"] + (f"@{size['at']}" if size["at"] else ""): size["value"] for size in option["sizes"]}


def checked(site):
    return chisui.check(site.out / "job.toml")


def lengths(outcome):
    return [round(r.value, 3) for r in outcome.results if r.id == "barrel.span_length"]


def passes(outcome):
    return not any(result.verdict == "ng" for result in outcome.results)


def settle(site, seed):
    middle, width, depth = np.random.default_rng(seed).uniform((10, 8, 0.15), (20, 12, 0.3))
    site.curves(
        lambda x: 0.05 + depth * np.exp(-(((x - middle) / width) ** 2)), lambda x: 0.02 * np.tanh((x - middle) / 8)
    )


def usage(outcome):
    judged = [
        r
        for r in outcome.results
        if r.id.startswith(MARGINS) and r.id not in ("joint.capacity", "joint.water_pressure")
    ]
    return max(
        1 - r.value / 0.06 if r.id == "joint.clearance" else r.value / r.limit for r in judged if r.limit is not None
    )


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 8))])
def test_the_descent_finds_the_layout_that_drawing_and_checking_every_one_finds(site, monkeypatch, seed):
    settle(site, seed)
    for count in range(1, 5):
        passing = {}
        for joints in combinations(range(3, 28, 3), count):
            if np.diff([0, *joints, 30]).max() <= 15:
                site.draw(Sluice(ends=(0, *joints, 30)).document())
                if passes(outcome := site.check(SHORT)):
                    passing[joints] = usage(outcome)
        if passing:
            break
    site.draw(Sluice(ends=(0, 3, 6, 9, 12, 18, 21, 24, 30)).document())
    monkeypatch.setattr(search, "EXHAUSTIVE", 0)
    after = design(site, SHORT)["after"]
    assert passing[tuple(np.cumsum(sizes(after)["spans"])[:-1])] == pytest.approx(min(passing.values()), abs=0.002)
    assert checked(site).verdict == "ok" and usage(checked(site)) == pytest.approx(after["utilisation"], abs=1e-4)


def test_the_cutoffs_are_the_least_even_ones_that_pass(site):
    job = SHORT | {"sluiceway.creep_ratio": 5.7, "design": {"keep": ["joints", "camber"], "cutoff_step": 1}}
    job["design"]["least_lateral"] = 2
    site.curves(lambda x: 0.1 + 0 * x)
    steel = {}
    for first, second in product(range(2, 6), repeat=2):
        site.draw(Sluice(cutoffs=((2.0, first), (14.0, second))).document())
        if passes(site.check(job | {"sluiceway.cutoffs.lateral": [first, second]})):
            steel[first, second] = sum((2.4 + 2 * extent) * extent for extent in (first, second))
    found = sizes(design(site, job)["after"])
    assert found["cutoff_depths"] == found["cutoff_laterals"] == [4, 3]  # (5.7·4 − 30/3)/2 = 6.4, the land side's less
    assert found["steel"] == pytest.approx(min(steel.values()))
    assert [r.value for r in checked(site).results if r.id.startswith(("cutoff.depth", "cutoff.lateral"))] == [
        4,
        3,
        4,
        3,
    ]


@pytest.mark.parametrize(("least", "laterals"), [({}, [5, 3.2]), ({"least_lateral": 4}, [4, 4])])
def test_a_lateral_extent_shrinks_only_to_what_the_job_gives_for_the_excavation(site, least, laterals):
    site.curves(lambda x: 0.1 + 0 * x)
    job = SHORT | {"sluiceway.cutoffs.lateral": [5, 3.2], "design": {"keep": ["joints", "camber"]} | least}
    found = sizes(design(site, job)["after"])  # roofing needs none: 2·4 < 30/3
    assert (found["cutoff_depths"], found["cutoff_laterals"]) == ([2, 2], laterals)


def test_a_cutoff_stops_above_the_firm_layer(site):
    site.curves(lambda x: 0.1 + 0 * x)
    job = SHORT | {
        "sluiceway.creep_ratio": 6.4,
        "sluiceway.cutoffs.firm_level": [-1.9, -20],
        "design": {"keep": ["joints"]},
    }
    found = sizes(design(site, job)["after"])
    assert (found["cutoff_depths"], found["cutoff_laterals"]) == ([2.5, 5.5], [4, 4])


@pytest.mark.parametrize(
    "drawn",
    [
        {"mirror": True, "shift": (5e6, -3e5)},
        {"scale": 1.0, "units": 6, "version": "R12"},
        {"block": "GATE"},
        {"stretch": 2.0},
    ],
)
@pytest.mark.slow
def test_the_proposal_is_the_same_however_the_drawing_lies(site, drawn):
    settle(site, 0)
    job = SHORT | {"design": {"step": 3}}
    plain = design(site, job)["after"]
    doc = Sluice().document(**drawn)
    if "block" in drawn:
        doc.modelspace().add_blockref("GATE", (7000, 0))
    site.draw(doc)
    before = (site.folder / "drawing.dxf").read_bytes()
    source = {
        "source.river": "right" if "mirror" in drawn else "left",
        "source.vertical_exaggeration": drawn.get("stretch", 1),
    }
    assert sizes(design(site, job | source)["after"]) == sizes(plain)
    assert lengths(checked(site)) == sizes(plain)["spans"] != [9, 10, 11]
    revised = ezdxf.readfile(site.out / "drawing.design.dxf")
    assert not revised.audit().has_errors and all(e.dxf.handle in revised.entitydb for e in doc.modelspace())
    assert (site.folder / "drawing.dxf").read_bytes() == before


def test_picks_by_handle_dimensions_and_the_plan_follow(site):
    drawing = Sluice()
    drawing.lines |= {"PLAN": [ring(box(0, 30, 30, 32.4))], "WALL": [[(x, 25), (x, 37.4)] for x in (2, 14)]}
    doc = drawing.document()
    for a, b in ((0, 9), (9, 19), (19, 30)):
        doc.modelspace().add_linear_dim(
            (0, 6000), (a * 1000, 3600), (b * 1000, 3600), dxfattribs={"layer": "DIM"}
        ).render()
    site.draw(doc)
    settle(site, 0)
    picks = {"layers.spans": {"handles": [e.dxf.handle for e in doc.modelspace().query('*[layer=="SPAN"]')]}}
    plan = {"layers.plan": "PLAN", "layers.cutoffs_plan": "WALL", "sluiceway.cutoffs.lateral": None}
    after = sizes(design(site, SHORT | {"design": {"step": 3, "least_lateral": 2}} | picks | plan)["after"])
    job = tomllib.loads((site.out / "job.toml").read_text("utf-8"))
    assert job["layers"]["spans"] == "DESIGN-spans" and "lateral" not in job["sluiceway"]["cutoffs"]
    assert checked(site).governing("cutoff.lateral_extent").value == 2
    shown = ezdxf.readfile(site.out / "drawing.design.dxf").modelspace().query('DIMENSION[layer=="DIM"]')
    assert [each.get_measurement() / 1000 for each in shown] == after["spans"]


@pytest.mark.parametrize(("schema", "ends"), [("IFC4", (0, 30 / 2, 30)), ("IFC2X3", (0, 3, 6, 9, 12, 18, 21, 24, 30))])
@pytest.mark.slow
def test_a_model_is_reshaped(site, schema, ends):
    settle(site, 0)
    model, axis = Sluice(ends=ends).model(schema, millimetres=True, heading=130, origin=(500, -70))
    job = SHORT | {"design": {"step": 3}, "sluiceway.cutoffs.lateral": None} | site.model(model, axis)
    after = sizes(design(site, job)["after"])
    assert lengths(checked(site)) == after["spans"] and len(after["spans"]) != len(ends) - 1
    assert checked(site).governing("cutoff.depth").value == 2
    revised = ifcopenshell.open(site.out / "model.design.ifc")
    ifcopenshell.validate.validate(revised, log := ifcopenshell.validate.json_logger())
    assert log.statements == [] and len(revised.by_type("IfcElement")) == len(after["spans"]) + 2
    assert revised.by_guid(model.by_type("IfcElement")[0].GlobalId).Name == "函体1"


def test_added_spans_are_like_their_neighbours(site):
    settle(site, 0)
    export = Export()
    span = export.add("函体1", export.prism(0, 30, OUTER, CELL), kind="IfcPipeSegment")
    export.describe(span, "属性", 規格=("Label", "24-8-25"))
    export.relate("RelAssociatesMaterial", [span], export.new("Material", "RC"))
    export.run("pset.edit_qto", qto=export.run("pset.add_qto", product=span, name="Qto"), properties={"Length": 30.0})
    export.new("PresentationLayerAssignment", "C-STR", None, span.Representation.Representations)
    design(site, SHORT | {"sluiceway.cutoffs.lateral": None} | export.job(site))
    revised = ifcopenshell.open(site.out / "model.design.ifc")
    spans = revised.by_type("IfcPipeSegment")
    assert faults(revised) == [] and len(spans) > 1
    for each in spans:
        assert list(ifcopenshell.util.element.get_psets(each)) == ["属性"]
        assert ifcopenshell.util.element.get_material(each).Name == "RC"
        assert [layer.Name for layer in ifcopenshell.util.element.get_layers(revised, each)] == ["C-STR"]


def test_a_barrel_of_one_solid_with_joints_is_redesigned(site):
    settle(site, 0)
    export = Export()
    export.add("函体", export.prism(0, 30, OUTER, CELL))
    for x in (3, 6, 9):
        export.add(f"継手{x}", export.prism(x - 0.1, x + 0.1, box(-1.3, 0.9, 1.3, 3.7), OUTER))
    job = SHORT | {"sluiceway.cutoffs.lateral": None} | export.job(site) | {"elements.joints": "継手*"}
    after = sizes(design(site, job)["after"])
    assert lengths(checked(site)) == after["spans"] and not checked(site).doubts


def test_lists_follow_the_spans_and_a_joint_with_its_own_keys_stays(site):
    site.draw(Sluice(ends=(0, 4, 8, 12, 16, 30)).document())
    site.curves(lambda x: 0.1 + 0 * x)
    lists = {"sluiceway.line_load": [150, 150, 150, 162, 150], "sluiceway.joints.at": {"J3": {"capacity": 0.15}}}
    found = design(site, SHORT | lists)
    spans, job = sizes(found["after"])["spans"], tomllib.loads((site.out / "job.toml").read_text("utf-8"))["sluiceway"]
    assert spans[0] == 12 and len(spans) == 3 and job["joints"]["at"] == {"J1": {"capacity": 0.15}}
    assert np.dot(job["line_load"], spans) == pytest.approx(150 * 30 + 12 * 4, abs=0.1)
    assert "sluiceway.kv" in found["warnings"][0]


def test_precast_blocks_are_of_one_length(site):
    site.draw(Sluice(ends=range(0, 31, 2), cutoffs=((1.0, 3.0),)).document())
    springs = {"type": "elastic", "axial": 1e5, "shear": 1e6, "rotation": 2e4}
    site.curves(lambda x: 0.1 + 0 * x)
    found = design(site, SHORT | {"sluiceway.joints": SHORT["sluiceway.joints"] | springs}, status=1)
    assert sizes(found["after"])["spans"] == [30 / 8] * 8 and found["verdict"] == "not-checked"


def test_where_nothing_passes_the_governing_check_and_its_relief_are_named(site):
    site.curves(lambda x: 0.9 + 0 * x)
    found = design(site, SHORT, status=1)
    assert (found["verdict"], found["failures"][0]["id"]) == ("ng", "settlement.residual")
    assert "preloading" in found["failures"][0]["relief"]


def test_a_waiver_at_a_span_does_not_pass_to_another(site):
    settle(site, 0)
    waivers = [{"id": "support.lift_off", "at": "S1", "reason": "As discussed."}]
    site.draw(Sluice(ends=(0, 15, 18, 21, 24, 27, 30)).document())
    assert site.check(SHORT | {"waivers": waivers}).governing("support.lift_off", "S1").verdict == "waived"
    assert "left out" in " ".join(design(site, SHORT | {"waivers": waivers})["warnings"])
    assert {result.verdict for result in checked(site).results} == {"ok", "info"}


def test_a_waiver_does_not_cover_what_it_never_accepted(site):
    site.curves(lambda x: 0.1 + 0.4 * np.exp(-(((x - 15) / 4) ** 2)))
    site.draw(Sluice(ends=range(0, 31, 3)).document())
    job = SHORT | {
        "design": {"step": 5, "shortest_span": 15},
        "waivers": [{"id": "support.settlement", "reason": "Small."}],
    }
    before = site.check(job).governing("support.settlement").value
    failures = {each["id"]: each["value"] for each in design(site, job, status=1)["failures"]}
    assert failures["support.settlement"] > before and checked(site).governing("support.settlement").verdict == "ng"


def test_an_unknown_lateral_extent_gets_the_least_one(site):
    site.curves(lambda x: 0.1 + 0 * x)
    found = design(site, SHORT | {"design": {"keep": ["joints"]}, "sluiceway.cutoffs.lateral": None})
    assert sizes(found["after"])["cutoff_laterals"] == [2, 2]


def test_comments_stay_and_work_is_not_overwritten(site):
    job = site.job(SHORT | {"design": {"keep": ["joints"]}})
    site.curves(lambda x: 0.1 + 0 * x)
    job.write_text("# 協議済み\n" + job.read_text("utf-8"), "utf-8")
    command = ["design", str(job), "--out", str(site.out)]
    assert [CliRunner().invoke(app, command).exit_code for _ in range(2)] == [0, 0]
    text = (site.out / "job.toml").read_text("utf-8")
    assert "# 協議済み" in text
    (site.out / "job.toml").write_text(text + "# mine\n", "utf-8")
    assert "would be lost" in CliRunner().invoke(app, command).stderr
    assert "overwrite this input" in CliRunner().invoke(app, [*command[:3], str(site.folder)]).stderr


@pytest.mark.parametrize("key", ["sluiceway.kv", "sluiceway.joints.capacity", "sluiceway.youngs_modulus"])
def test_nothing_is_designed_without_the_checks_that_size_it(site, key):
    assert key in design(site, SHORT | {key: None}, status=2).stderr and not site.out.exists()


def test_pruning_loses_nothing_where_more_is_safer():
    check, random = Check("x", msg("Width"), "", ""), np.random.default_rng(3)
    for _ in range(30):
        weights, prices, need = random.uniform(0.2, 2, 3), random.uniform(0.2, 2, 3), random.uniform(5, 60)
        candidates = [Candidate(v, (float(prices @ v),), v) for v in product(range(1, 9), repeat=3)]

        def value(v, weights=weights):
            return weights[0] * v[0] * v[1] + weights[1] * v[1] + weights[2] * v[2] ** 1.5

        found = Search(
            candidates,
            lambda c, need=need: [[Place().at_least(check, value(c.values), need)]],
            Rules([check], monotone=[check]),
        )
        passing = [each.cost for each in candidates if value(each.values) >= need]
        ((best, tally),) = found.best(1)
        assert (best.cost == min(passing) and found.trials < 120) if passing else tally.failures


WALL = {"water.river": 3.5, "water.ground": -1.0, "wall.overflow_depth": 0.3, "wall.seismic_coefficient": 0.1}
DOUBLE = WALL | {"wall.required_width": 4, "wall.bed": "cobbles", "walings.section_modulus": 2e-3}
UNSIZED = ("apron.", "crest.", "wall.embedment")


def sound(outcome):
    return all(
        r.verdict != "ng" and (r.verdict != "not-checked" or r.needs)
        for r in outcome.results
        if not r.id.startswith(UNSIZED)
    )


def double(width, tip, slope=0.0):
    ground = [(-30, -20), (36, -20), (36, -30 * slope), (6, 0), (-30, 0)]
    return {
        "soils": {
            "G": ground,
            "F": box(0, 0, width, 4),
            "B": [(width, 0), (width + 6, -(width - 0) * slope), (width, 4)],
        },
        "piles": [walls.plumb(x, 4, tip) for x in (0, width)],
        "ties": [[(0, 3), (width, 3)]],
    }


@pytest.mark.slow
def test_a_double_wall_against_every_size(site):
    areas, passing = {"10H": 122.2, "25H": 160.4, "45H": 207.8}, []
    for width, length, section in product((4, 6, 8), (6, 8, 10, 12, 14), areas):
        job = walls.drawn(site, double(width, 4 - length)) | DOUBLE | {"piles.section": section}
        passing += [(width, areas[section] * length, length, section)] * sound(site.check(job))
    limits = {"design": {"step": 2, "widening": 2, "longest_pile": 14, "sections": list(areas)}}
    found = sizes(design(site, walls.drawn(site, double(6, -6)) | DOUBLE | limits, status=1)["after"])
    assert (found["width"], found["length"], found["section"]) == (min(passing)[0], *min(passing)[2:])
    assert 0 < len(passing) < 45


@pytest.mark.parametrize("make", [walls.drawn, walls.modelled])
@pytest.mark.slow
def test_a_widened_wall_takes_its_fills_along_and_leaves_the_ground(site, make):
    limits = {"design": {"step": 2, "keep": ["length"], "sections": ["45H"]}, "wall.required_width": 8}
    found = design(site, make(site, double(6, -10, slope=0.02)) | DOUBLE | limits, status=1)
    assert sizes(found["after"])["width"] == 8 and all(each["id"].startswith("apron.") for each in found["failures"])
    by_hand = double(8, -10, slope=0.02)
    by_hand["soils"] |= {
        "F": [(0, 0), (6, 0), (8, -0.04), (8, 4), (0, 4)],
        "B": [(8, -0.04), (14, -0.16), (14, -0.12), (8, 4)],
    }
    expected = site.check(walls.drawn(site, by_hand) | DOUBLE | {"piles.section": "45H", "wall.required_width": 8})
    for name in ("wall.sliding", "wall.shear", "slip.safety_factor", "pile.stress", "seepage.creep_ratio"):
        assert checked(site).governing(name).value == pytest.approx(expected.governing(name).value, rel=2e-3)


def test_rows_of_unequal_length_are_shown_and_kept_as_they_are(site):
    parts = double(6, -10) | {"piles": [walls.plumb(0, 4, -12), walls.plumb(6, 4, -3)]}
    limits = {"design": {"keep": ["width", "length"], "sections": ["45H"]}}
    found = design(site, walls.drawn(site, parts) | DOUBLE | limits, status=1)
    assert sizes(found["before"])["length"] == sizes(found["after"])["length"] == [16, 7]
    assert checked(site).governing("wall.embedment").value == pytest.approx(3)


def inverted_t(river, land, depth):
    corners = [(-river, -0.5), (0.5 + land, -0.5), (0.5 + land, 0), (0.5, 0), (0.5, 3), (0, 3), (0, 0), (-river, 0)]
    return {"soils": {"G": walls.GROUND}, "wall": [ring(corners)], "cutoffs": [walls.plumb(-river, -0.5, -0.5 - depth)]}


@pytest.mark.slow
def test_a_concrete_wall_against_every_size(site):
    job, passing = WALL | {"water.river": 2.5, "reinforcement.allowable_shear": 400}, []
    for river, land, depth in product((2, 4, 6), (2, 4), (2, 4, 6, 8)):
        outcome = site.check(walls.drawn(site, inverted_t(river, land, depth)) | job)
        fits = sound(outcome) and passes(outcome)
        passing += [(river + land, depth, river)] * fits
    limits = {"design": {"step": 2, "widening": 2, "longest_pile": 8}}
    found = design(site, walls.drawn(site, inverted_t(4, 2, 4)) | job | limits, status=1)
    after = sizes(found["after"])
    assert (sum(after["slabs"]), after["cutoff_depth"], after["slabs"][0]) == min(passing) and len(passing) < 24


@pytest.mark.slow
def test_a_dam_gets_the_least_slope_that_passes(site):
    passing = [m / 20 for m in range(12) if passes(site.check(dams.job(site, dams.sheet(dams.trapezoid(m=m / 20)))))]
    keyed = [(0, -1), (1.5, -1), (1.5, 0), *dams.trapezoid(m=0.9)[1:], (0, 0)]
    for body, area in ((dams.trapezoid(m=0.9, n=0.4), 0), (keyed, 1.5)):
        found = sizes(design(site, dams.job(site, dams.sheet(body), mirror=True) | {"source.river": "right"})["after"])
        assert (found["upstream_slope@overflow"], found["downstream_slope@overflow"]) == (min(passing), 0.2)
        (drawn,) = ezdxf.readfile(site.out / "drawing.design.dxf").modelspace().query('LWPOLYLINE[layer=="body"]')
        assert ezdxf.math.area(drawn.vertices()) / 1e6 == pytest.approx(30 + 50 * (min(passing) + 0.2) + area, abs=0.01)


@pytest.mark.slow
def test_a_modelled_dam_comes_back_as_a_drawing_of_its_sections(site):
    job = (
        dams.solid(site, heading=40)
        | {
            f"sabo.{key}": None
            for key in ("spillway_width", "spillway_side_slope", "spillway_height", "same_non_overflow")
        }
        | {"design.own_section": True}
    )
    single = site.check(job)
    found = sizes(design(site, job)["after"])
    assert found["upstream_slope@overflow"] == single.governing("design.upstream_slope", "overflow").value
    assert checked(site).governing("design.area_saving", "non-overflow").value == pytest.approx(0, abs=0.01)
    assert checked(site).governing("spillway.width").value == pytest.approx(6, abs=1e-3)


SPRUNG = {"type": "elastic", "axial": 2e4, "shear": 5e4, "rotation": {"stiffness": [3e4, 9e4], "limits": [0.2]}}
SPRUNG |= {"capacity": 0.05, "gap": 0.03, "axial_capacity": 150, "shear_capacity": 200, "moment_capacity": 200}


@pytest.mark.parametrize("joints", [{}, {"sluiceway.joints.faces": "square"}, {"sluiceway.joints": SPRUNG}])
def test_the_screen_scores_layouts_as_the_whole_check_does(site, monkeypatch, joints):
    pairs = []

    def compared(self):
        trials = self.trials
        whole = Trials(trials.drawn, trials.inputs, trials.wings, trials.flow, trials.rules, in_full=True)
        for each in ((9.0, 21.0), (6.0, 12.0, 24.0), (6.0, 15.0, 18.0, 27.0), (3.0, 6.0, 12.0, 18.0, 24.0)):
            pairs.append((trials.score(layout := self.extents.least(each)), whole.score(layout)))
        raise InterruptedError

    monkeypatch.setattr(search.Search, "run", compared)
    settle(site, 3)
    site.draw(Sluice(ends=(0, 6, 12, 18, 24, 30), cutoffs=((2.0, 3.0), (14.0, 3.0))).document())
    CliRunner().invoke(app, ["design", str(site.job(SHORT | joints))])
    assert len(pairs) == 4 and any(0 < whole[0] < 100 for _, whole in pairs)
    for screened, whole in pairs:
        assert screened == pytest.approx(whole, rel=1e-4, abs=1e-4)


def test_a_screen_that_misses_every_failure_changes_no_proposal(site, monkeypatch):
    settle(site, 0)
    site.draw(Sluice(ends=(0, 3, 6, 9, 12, 18, 21, 24, 30)).document())
    expected = sizes(design(site, SHORT)["after"])
    monkeypatch.setattr(Screen, "_judged", lambda *_, **__: ())
    assert sizes(design(site, SHORT)["after"]) == expected
