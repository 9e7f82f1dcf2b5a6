"""A levee in an earthquake, against the guideline's tables, closed forms and independent calculations."""

import ifcopenshell.util.element
import ifcopenshell.util.unit
import numpy as np
import pytest
import shapely

from chisui_checks.common.sheet_piles.inputs import SheetPiles
from chisui_checks.levee.seismic import check
from chisui_checks.levee.seismic.inputs import Seismic
from chisui_checks.levee.seismic.liquefaction import Blow, Boring, Grading, Liquefaction, Point, corrected, strength
from chisui_checks.levee.seismic.motion import Motion, ground_period, ground_type, spectrum
from chisui_checks.levee.seismic.piles import ToePile
from chisui_checks.levee.site import Levee
from chisui_checks.mechanics.strata import Layer
from chisui_checks.result import Place, Unchecked, Verdict
from chisui_checks.soils import Soil, Water
from chisui_checks.working import Working
from chisui_geometry.message import DrawingError
from chisui_geometry.section import Region, Section
from drawings import Sluice, assert_same, box, ring

SOILS = {
    "B": {"kind": "sand", "unit_weight": 18, "n_value": 5, "fines": 20, "friction_angle": 30, "cohesion": 8},
    "As": {"kind": "sand", "unit_weight": 18, "n_value": 8, "fines": 5, "friction_angle": 30},
    "Dg": {"kind": "gravel", "unit_weight": 20, "n_value": 50, "alluvial": False, "friction_angle": 40},
}
BANK = [(30, 0), (38, 4), (42, 4), (50, 0)]
SHAPES = {"B": BANK, "As": box(0, -5, 80, 0), "Dg": box(0, -25, 80, -5)}
JOB = dict.fromkeys(("sluiceway", "ground_movement")) | {
    "structure": "levee",
    "layers": {"soils": "SOIL"},
    "water": {"ground": -1},
    "soils": SOILS,
    "seismic": {"region": "A2", "water_level": 2.0, "elements": 100, "propose_piles": False},
}
FIRM = JOB | {"soils.As.alluvial": False}
L21, L22 = Motion("L2-1", 0.45, -0.5), Motion("L2-2", 0.7, -0.5)


def ground(tests=(), shapes=SHAPES, x=70, **sand):
    """Tests are (level, N, grading)."""
    soils = {name: Soil(**soil | (sand if name == "As" else {})) for name, soil in SOILS.items()}
    regions = tuple(Region("soils", shapely.Polygon(points), name) for name, points in shapes.items())
    boring = Boring("B1", x, tuple(Blow(-z, z, n, Grading(**grading)) for z, n, grading in tests))
    return Liquefaction(Levee(Section(regions), soils, Water()), [boring], -1.0)


def draw(site, shapes=SHAPES, **options):
    drawing = Sluice()
    drawing.lines = {"SOIL": [ring(points) for points in shapes.values()], "DL": drawing.lines["DL"]}
    drawing.texts += [("SOIL", name, (39, z)) for name, z in (("B", 1), ("As", -3), ("Dg", -10))]
    site.draw(drawing.document(**options))


def ground_set(site):
    """Chisui_Ground as written, and the metres in its unit of length."""
    model = ifcopenshell.open(site.out / "drawing.checked.ifc")
    sets = (ifcopenshell.util.element.get_pset(element, "Chisui_Ground") for element in model.by_type("IfcElement"))
    return next(filter(None, sets)), ifcopenshell.util.unit.calculate_unit_scale(model)


def sand_rl(na):
    return (
        0.0882 * ((0.85 * na + 2.1) / 1.7) ** 0.5 if na < 14 else 0.0882 * (na / 1.7) ** 0.5 + 1.6e-6 * (na - 14) ** 4.5
    )


@pytest.mark.parametrize(
    ("n", "fines", "stress", "n1", "na", "rl"),
    [
        (20, 14, 44.908, 29.589, 33.863, 1.5038),
        (23, 12, 58.370, 30.459, 32.654, 1.2233),
        (16, 15, 71.945, 19.162, 22.768, 0.3508),
        (15, 13, 85.745, 16.373, 18.257, 0.2901),
        (7, 52, 98.953, 7.043, 26.070, 0.4634),
        (8, 45, 138.860, 6.512, 19.235, 0.2994),
    ],
)
def test_strength_agrees_with_the_w_geo_library(n, fines, stress, n1, na, rl):
    first, second = corrected(Working(), n, stress, Grading(fines), Soil(**SOILS["As"]))
    assert (first, second.value, strength(second).value) == pytest.approx((n1, na, rl), rel=5e-4)


N1 = 170 / (54 - 19.6 + 70)
"""Of one blow at 3 m, with the water at 1 m."""


@pytest.mark.parametrize("motion", [L21, L22])
@pytest.mark.parametrize(
    ("n", "grading", "sand", "na"),
    [
        (0, {}, {}, 0),
        (5, {}, {}, 5 * N1),
        (18, {}, {}, 18 * N1),
        (5, {"fines": 25}, {}, 1.5 * (5 * N1 + 2.47) - 2.47),
        (3, {"fines": 52, "plasticity": 15}, {}, 3 * (3 * N1 + 2.47) - 2.47),
        (10, {"fines": 25, "d50": 4}, {}, (1 - 0.36 * 0.30103) * 10 * N1),
        (10, {"fines": 25}, {"kind": "gravel"}, (1 - 0.36 * 0.69897) * 10 * N1),
    ],
)
def test_fl_by_hand(motion, n, grading, sand, na):
    rl = sand_rl(na)
    cw = 1 if motion is L21 or rl <= 0.1 else 2 if rl > 0.4 else 3.3 * rl + 0.67
    (result,) = ground([(-3, n, grading)], **sand).at_tests(motion, Place())
    assert result.value == pytest.approx(cw * rl / (0.955 * motion.coefficient * 54 / (54 - 24.5)), rel=1e-4)
    assert result.provisional == bool(sand)


@pytest.mark.parametrize(
    "test",
    [(-0.3, 5, {}), (-3, 5, {"fines": 36, "plasticity": 16}), (-3, 5, {"d50": 11}), (-3, 5, {"d10": 1.1}), (-8, 5, {})],
)
def test_exempt_tests_have_no_fl(test):
    (result,) = ground([test]).at_tests(L21, Place())
    assert (result.value, result.verdict) == (None, Verdict.INFO)


def test_a_loose_test_under_the_drawing_is_not_passed_over():
    shallow = ground([(-8, 5, {}), (-9, 50, {}), (-21, 5, {})], {"B": BANK, "As": SHAPES["As"]})
    assert [r.verdict for r in shallow.at_tests(L21, Place())] == [Verdict.NOT_CHECKED, Verdict.INFO, Verdict.INFO]


def test_the_dry_body_of_a_sunken_levee_lends_its_wet_base_no_strength():
    sunken = {"B": [*BANK, (40, -3)], "As": [(0, 0), (0, -5), (80, -5), (80, 0), (50, 0), (40, -3), (30, 0)]}
    soil = ground([(2, 12, {}), (-2, 2, {})], sunken, x=40)
    point = soil.at(soil.levee.strata.column(40), -2, L21)
    rl = sand_rl(4 / 3 * (170 * 2 / (108 - 9.8 + 70) + 2.47) - 2.47)
    assert point.fl == pytest.approx(rl / (0.97 * 0.45 * 36 / (36 - 14.7)), rel=1e-3)


def test_another_fill_does_not_move_the_toes():
    assert ground(shapes=SHAPES | {"Dg": box(60, 0, 70, 0.5)}).levee.toes == (30, 50)
    with pytest.raises(DrawingError):
        _ = ground(shapes=SHAPES | {"Dg": box(60, 0, 70, 5)}).levee.toes


def test_reconsolidation():
    assert Point(0.5, 0.2, 10, 50).compression == pytest.approx(0.0374, abs=1e-4)
    assert Point(2.0, 0.2, 10, 50).compression == 0


@pytest.mark.parametrize(
    ("name", "kind", "region", "period", "gal"),
    [
        ("L2-1", 1, "A2", 0.125, 1289.5),
        ("L2-1", 2, "A1", 0.5, 1560),
        ("L2-1", 3, "C", 2, 672),
        ("L2-2", 1, "A1", 1, 1104),
        ("L2-2", 2, "B2", 0.125, 685),
        ("L2-2", 3, "C", 1, 1050),
        ("L2-2", 3, "A2", 8, 92),
    ],
)
def test_spectra(name, kind, region, period, gal):
    assert spectrum(name, kind, region, period) == pytest.approx(gal, abs=0.51)


def test_the_period_of_the_ground():
    kinds = {"mud": ("clay", 0), "clay": ("clay", 8), "sand": ("sand", 27), "base": ("sand", 50)}
    soils = {name: Soil(kind=kind, unit_weight=18, n_value=n) for name, (kind, n) in kinds.items()}
    layers = [Layer("mud", 0, -2), Layer("clay", -2, -8), Layer("sand", -8, -20), Layer("base", -20, -30)]
    assert ground_period(layers, soils).value == pytest.approx(4 * (2 / 50 + 6 / 200 + 12 / 240))
    assert ground_period(layers[3:], soils).value == 0
    assert [ground_type(period) for period in (0.199, 0.2, 0.599, 0.6)] == [1, 2, 2, 3]
    with pytest.raises(Unchecked):
        ground_period(layers[:3], soils)


@pytest.mark.parametrize("level_1", [0.3, 0.01])
def test_a_pile_under_a_uniform_load_is_changs(level_1):
    """Where level 1 liquefies nothing, the layer is that of level 2."""
    inputs = Seismic(subgrade=20000, loads={"gradual": [[0, 10], [5, 10]], "alpha1": 2, "alpha_d": 0})
    toe = ToePile(ground(), inputs, 50, [Motion("L1", level_1, -1), L22])
    embedment, stress = toe.check((50, 0, -15), SheetPiles(section="25H", grade="SY295"), Place())
    beta = (20000 / (4 * 2e8 * 24400e-8)) ** 0.25
    arm = 1 + 2 * beta * 2.5
    moment = 100 / (2 * beta) * np.hypot(arm, 1) * np.exp(-np.arctan(1 / arm))
    assert (embedment.value, embedment.limit) == pytest.approx((10, 2 / beta))
    assert (stress.value, stress.limit) == pytest.approx((moment / 1610e-6, 270e3), rel=0.02)


@pytest.mark.parametrize(
    ("levels", "limit", "verdict"),
    [
        ({}, 2, Verdict.OK),
        ({"tide": 2.5, "wave": 0.5, "tsunami": 2.8}, 3, Verdict.OK),
        ({"tsunami": 3.6}, 3.6, Verdict.NG),
    ],
)
def test_the_crest_against_the_highest_water(site, levels, limit, verdict):
    draw(site)
    changes = {f"seismic.{key}": value for key, value in (levels | {"subsidence": 0.5}).items()}
    crest = site.check(FIRM | changes).governing("seismic.crest_level")
    assert (crest.value, crest.limit, crest.verdict) == (pytest.approx(3.5, abs=0.01), limit, verdict)


def test_high_land_passes_outright_unless_it_has_a_ditch_or_subsides(site):
    def outright(changes):
        return site.check(FIRM | {"seismic.water_level": -0.4} | changes).governing("seismic.crest_level").case is None

    draw(site)
    assert outright({})
    assert not outright({"seismic.subsidence": 0.5})
    draw(site, SHAPES | {"As": [(0, 0), (0, -5), (80, -5), (80, 0), (61, 0), (60.5, -0.45), (60, 0)]})
    assert not outright({})


@pytest.mark.parametrize(("depth", "length"), [(5, 8), (12, 15)])
def test_piles_are_proposed_for_a_levee_that_fails(site, monkeypatch, depth, length):
    """The flow stops once piles pass the sand. SP-10H needs 2/β = 2.86 m, and level 1 liquefies the upper 5 m."""

    def deform(ground, motion, members, inputs, solver):
        mesh, held = ground.levee.meshed([], 100)[0], any(tip < -depth for _, _, tip in members.piles)
        return check.Deformed(mesh, np.zeros(len(mesh.elements)), 0 * mesh.nodes, 0.0 if held else 3.0, False, ())

    monkeypatch.setattr(check, "deform", deform)
    drawing = Sluice()
    strata = {"As": (0, -5), "Dg": (-depth, -25)} | ({"As2": (-5, -depth)} if depth > 5 else {})
    drawing.lines = {
        "SOIL": [ring(BANK), *(ring(box(0, a, 80, b)) for a, b in strata.values())],
        "DL": drawing.lines["DL"],
    }
    drawing.texts += [("SOIL", "B", (39, 1)), *(("SOIL", name, (39, top - 2)) for name, (top, _) in strata.items())]
    site.draw(drawing.document())
    soils = (
        SOILS
        | {"As": SOILS["As"] | {"cyclic_strength": 0.05}}
        | ({"As2": SOILS["As"] | {"cyclic_strength": 0.25}} if depth > 5 else {})
    )
    light = {"seismic.subgrade": 20000, "seismic.loads": {"alpha1": 0.1, "alpha_d": 0.1}}
    outcome = site.check(
        JOB | light | {"soils": soils, "seismic.level1_coefficient": 0.1, "seismic.propose_piles": True}, write=True
    )
    assert outcome.verdict is Verdict.NG
    assert [r.value for r in outcome.results if r.id == "countermeasure.length"] == [length] * 2
    written, metres = ground_set(site)
    assert written["ProposedPileLength"] * metres == pytest.approx(length)


def test_the_model_has_the_least_fl(site):
    """The test at 0.3 m is above the water, and has none. On ground of type I, L2-2 has a coefficient of 0.8."""
    draw(site)
    (site.folder / "B1.csv").write_text("depth,n\n0.3,1\n2,18\n3,5\n4,18\n")
    site.check(JOB | {"borings": [{"name": "B1", "file": "B1.csv", "x": 70}], "seismic.water_level": -0.4}, write=True)
    rl, written = sand_rl(5 * N1), ground_set(site)[0]
    assert written["LeastFL"] == pytest.approx((3.3 * rl + 0.67) * rl / (0.955 * 0.8 * 54 / (54 - 24.5)), rel=1e-3)
    assert written["LeastFLCase"] == "L2-2"


def test_the_model_has_the_weight_of_the_cover_over_the_uplift(site):
    """The sand is open to the river and sealed elsewhere, so 2 m of clay lie on 5 m of head."""
    sand = [(0, 0), (0, -5), (80, -5), (80, -2), (10, -2), (10, 0)]
    drawing, clay = Sluice(), {"kind": "clay", "unit_weight": 16, "cohesion": 30, "permeability": 1e-6}
    drawing.lines = {"SOIL": [ring(BANK), ring(box(10, -2, 80, 0)), ring(sand)], "DL": drawing.lines["DL"]}
    drawing.texts += [("SOIL", name, (39, z)) for name, z in (("B", 1), ("Ac", -1), ("As", -4))]
    site.draw(drawing.document())
    soils = {"B": clay, "Ac": clay, "As": SOILS["As"] | {"permeability": 10}}
    site.check(JOB | {"seismic": None, "soils": soils, "water": {"river": 3}, "seepage": {"elements": 200}}, write=True)
    written = ground_set(site)[0]
    assert written["CoverOverUplift"] == pytest.approx(16 * 2 / (9.8 * 5), rel=0.01)
    assert (written["CoverOverUpliftLimit"], written["CoverOverUpliftVerdict"]) == (1, "ng")


def test_a_mean_that_hides_a_loose_test_says_so():
    soil = ground([(-2, 5, {}), (-3, 18, {}), (-4, 18, {})])
    assert soil.at(soil.levee.strata.column(70), -2, Motion("L2-1", 0.16, -0.5)).fl > 1
    assert len(soil.assumptions) == 1


@pytest.mark.parametrize("seed", range(2))
def test_mirroring_moving_and_rescaling_change_nothing(site, seed):
    draw(site)
    plain, rng = site.check(JOB), np.random.default_rng(seed)
    draw(site, mirror=not seed, shift=rng.uniform(-1e5, 1e5, 2), **[{}, {"scale": 1, "units": 6}][seed])
    assert_same(plain, site.check(JOB | {"source.river": ["right", "left"][seed]}), rel=0.02)


@pytest.mark.parametrize(
    ("changes", "key", "documents"),
    [
        ({"seismic.region": None}, "seismic.region", True),
        ({"seismic.water_level": None}, "seismic.water_level", True),
        ({"water.ground": None}, "water.ground", False),
        ({"soils.As.n_value": None}, "soils.As.n_value", False),
        ({"seismic.wave": 1.0}, "seismic.tide", False),
    ],
)
def test_a_missing_input_is_named_and_the_outputs_are_written(site, changes, key, documents):
    draw(site)
    outcome = site.check(JOB | changes, write=True, documents=documents)
    assert outcome.verdict is Verdict.NOT_CHECKED
    assert key in outcome.governing("seismic.crest_level").needs
    assert (site.out / "drawing.checked.dxf").exists()
