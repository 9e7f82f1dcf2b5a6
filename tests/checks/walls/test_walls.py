"""Double sheet-pile walls and concrete walls, against closed forms and plain statics. Sand has Ka = 1/3 and Kp = 3."""

import math
import shutil
from importlib.resources import files

import ifcopenshell
import numpy as np
import pytest
from ifctester import ids
from pytest import approx
from scipy.integrate import quad

import chisui
from chisui_checks.common.retaining_walls.site import Site
from chisui_checks.mechanics import earth
from chisui_checks.mechanics.bearing import bearing_factors
from chisui_checks.mechanics.piles import sheet_pile
from chisui_checks.result import Verdict
from drawings import assert_same, box, ring
from project import SAMPLES, run
from walls import CLAY, concrete, double, drawn, modelled, plumb

FLOOD = {"water.river": 3, "water.land": 0}
OVER = {"wall.overflow_depth": 0.3}
QUAKE = {"water.ground": -15, "wall.seismic_coefficient": 0.2}
H, M = 45 + 15 + 10 * 0.5**2 / 6, 45 * 1.5 + 15 * 0.25 + 10 * 0.5**3 / 18
"""Of that flood and the submerged ground, on a concrete wall and about its base."""
APRON = [ring(box(6, -0.6, 10, 0))]
RIVER_FILL = {"B": box(-20, 0, 2.5, 3)}
PILES = {"diameter": 0.6, "spacing": 2, "area": 0.02, "inertia": 1e-3, "youngs_modulus": 2e8, "axial_spring": 3e5}


@pytest.fixture(autouse=True)
def without_slip_circles(monkeypatch):
    """They take most of the time, and have tests of their own."""
    monkeypatch.setattr(Site, "check_slip", lambda *_: None)


def near(value):
    return approx(value, rel=4e-3, abs=1e-3)


def reader(outcome, case):
    return lambda id, **at: outcome.governing(id, case=case, **at).value


def planes(phi, delta, kh, sign, slope=0):
    """The horizontal coefficient, from the equilibrium of wedges at every angle."""
    phi, delta, slope = np.radians([sign * phi, sign * delta, slope])
    a = np.linspace(slope + 0.02, np.pi / 2 + min(phi + delta, 0) - 0.02, 20000)
    k = (np.sin(a - phi) + sign * kh * np.cos(a - phi)) / np.cos(a - phi - delta) / (np.tan(a) - np.tan(slope))
    return sign * (sign * k).max() * np.cos(delta)


@pytest.mark.parametrize("phi", [0, 20, 35])
def test_rankine(phi):
    assert earth.active(phi) == approx(math.tan(math.radians(45 - phi / 2)) ** 2)
    assert earth.passive(phi) == approx(math.tan(math.radians(45 + phi / 2)) ** 2)


@pytest.mark.parametrize(("delta", "kh"), [(10, 0), (0, 0.2), (10, 0.15)])
def test_coulomb_and_mononobe_okabe(delta, kh):
    assert earth.active(33, delta, kh) == near(planes(33, delta, kh, 1))
    assert earth.passive(33, delta, kh) == near(planes(33, delta, kh, -1))


@pytest.mark.parametrize("slope", [-15, 0, 15])
def test_trial_wedges_are_coulomb_on_a_slope(slope):
    phi, beta = math.radians(30), math.radians(slope)
    k = (math.cos(phi) / (1 + math.sqrt(math.sin(phi) * math.sin(phi - beta) / math.cos(beta)))) ** 2
    ((thrust, *_),) = earth.critical_wedges(np.array([0.0]), lambda d: 4 + d * math.tan(beta), 20, 30, -9, 10)
    assert thrust == near(k * 20 * 4**2 / 2)


def test_bearing_factors():
    nq = 3 * math.exp(math.pi / math.sqrt(3))
    assert bearing_factors(30, 0) == near(((nq - 1) * math.sqrt(3), nq, 15.3))
    assert bearing_factors(0, 0)[:2] == near((2 + math.pi, 1))
    mobilised = (nc := bearing_factors(0, 0.1)[0]) * 0.1
    assert nc == near(1 + math.pi - math.asin(mobilised) + math.sqrt(1 - mobilised**2))
    assert bearing_factors(30, 0.6)[1:] == (0, 0)


def test_a_long_pile_bends_as_changs_and_yields_as_a_rigid_plastic_one():
    z, beta = np.linspace(0, -20, 801), (2e4 / (4 * 5e4)) ** 0.25
    loads, widths = np.where(z == 0, 100.0, 0), np.where(z == 0, 0.0125, 0.025)
    bent = sheet_pile(z, 5e4, loads, 2e4 * widths, 1e9 * widths, [])
    assert bent.deflection[0] == near(100 / (2 * 5e4 * beta**3))
    assert bent.moment.max() == near(0.3224 * 100 / beta)
    assert sheet_pile(z, 5e4, loads, 2e4 * widths, 30 * widths, []).moment.max() == near(100**2 / (2 * 30))
    assert sheet_pile(z, 5e4, loads, 2e4 * widths, 1e9 * widths, [(0, 2 * 5e4 * beta**3)]).ties == near([50])
    assert sheet_pile(z, 5e4, -loads, 2e4 * widths, 1e9 * widths, [(0, 1e4)]).ties == near([0])


def test_a_double_wall_in_sand(site):
    value = reader(site.check(drawn(site, double()) | FLOOD), "flood")
    weight = 6 * (20 * 10 - 10 * 7.5)
    assert value("wall.sliding") == near((540 + weight / math.sqrt(3)) / (45 + 22.5 * 6 + 60))
    assert value("seepage.creep_ratio") == near((6 + 2 + 6) / 3)

    def thrust(z):
        wet = max(1.5 - z, 0)
        return (20 * (4 - z) - 10 * wet) / 3 + (10 * wet if z > 0 else 15 * (1 + z / 12))

    driving = quad(lambda z: thrust(z) * (3 - z), -6, 3, points=[0, 1.5])[0]
    assert value("wall.free_earth", at="land-pile") == near(540 * 7 / driving)


def test_a_double_wall_in_clay(site):
    outcome = site.check(drawn(site, double()) | FLOOD | {"soils.G": CLAY})
    assert reader(outcome, "flood")("wall.sliding") == near((7 * 18 + 120 * 6 + 60 * 6) / (45 + 30 * 6))
    assert outcome.governing("wall.free_earth", case="flood").limit == 1.2


def test_the_shear_moment_of_dry_sand(site):
    case = {"name": "dry", "river": 3, "land": 0, "fill_water": -10}
    value = reader(site.check(drawn(site, double()) | {"load_cases": [case]}), "dry")
    fill = 20 * 4**3 * 1.5**2 * (3 - 1.5 * math.cos(math.radians(30))) * 0.5 / 6
    assert value("wall.shear", at="ground") == near((fill + 2 * 180e3 * 1610e-6) / 45)


@pytest.mark.parametrize(("ties", "divisor"), [((3,), 4), ((3.5, 1), 10)])
def test_ties_and_walings(site, ties, divisor):
    outcome = site.check(drawn(site, double(ties)) | FLOOD | {"walings.continuous": divisor == 10})
    value = reader(outcome, "flood")
    tensions = [value("tie.stress", at=f"T{i + 1}") * math.pi * 0.025**2 for i in range(len(ties))]
    assert 20 < sum(tensions) / 2 < 120
    for i, tension in enumerate(tensions, 1):
        assert value("waling.stress", at=f"T{i}") == near(tension * 2 / divisor / 5e-4)
    assert outcome.governing("tie.stress", case="flood").limit == 176e3


def test_a_double_wall_is_also_pushed_to_the_river(site):
    case = {"name": "drawdown", "river": 0, "land": 3}
    value = reader(site.check(drawn(site, double()) | {"load_cases": [case]}), "drawdown")
    assert value("wall.sliding") == near((540 + 750 / math.sqrt(3)) / 240)


LOW_BED = {"G": [(-30, -20), (36, -20), (36, 0), (-1, 0), (-3, -2), (-30, -2)]}


@pytest.mark.parametrize(
    ("parts", "length"),
    [
        (double(), 6 + 2 + 6),
        (double(soils=LOW_BED), 6 + 2 + 4),
        (concrete(2.5, [(0, 4)]), 0.5 + 2 + 8 + 0.5),
        (concrete(2.5, [(0, 4)], RIVER_FILL), 0.5 + 2 + 8 + 0.5),
        (concrete(2.5, [(0, 4)], LOW_BED), 0.5 + 2 + 4 + 2.5),
        (concrete(2.5, [(0.5, 2), (5.5, 4)]), 0.5 + 2 + 8 + 0.5),
    ],
)
def test_water_creeps_towards_the_river_too(site, parts, length):
    job = drawn(site, parts) | {"load_cases": [{"name": "drawdown", "river": 0, "land": 3}]}
    result = site.check(job).governing("seepage.creep_ratio", case="drawdown")
    assert result.value == near(length / 3)
    assert result.verdict is (Verdict.OK if length >= 4 * 3 else Verdict.NG)
    assert "towards the river" in str(result.note)


@pytest.mark.parametrize(("width", "drawn_too"), [(6, False), (7, True)])
def test_an_earthquake_shakes_the_slab_on_a_double_wall(site, width, drawn_too):
    def driving(job):
        outcome = site.check(job | QUAKE)
        results = (
            outcome.governing(f"wall.{id}", at, "earthquake") for id, at in (("sliding", None), ("shear", "ground"))
        )
        sliding, shear = ({step.symbol: step.value for step in result.working} for result in results)
        return np.array([sliding["Fd"], shear["Mr"] / shear["Fs"]])

    bare = driving(drawn(site, double()))
    slab = {"crest_slab": [ring(box(-0.5, 4, 6.5, 4.4))]} if drawn_too else {}
    added = driving(drawn(site, double(**slab)) | {"crest_slab.thickness": 0.4}) - bare
    assert added == near(0.2 * 24.5 * 0.4 * width * np.array([1, 4.2]))


@pytest.mark.parametrize(("slab", "width"), [([], 2.5), ([ring(box(-2, 3, 2.5, 3.4))], 4.5)])
def test_an_earthquake_shakes_the_slab_on_the_backfill(site, slab, width):
    """Its 10 kPa also load the wedge, and are not relied on to hold the wall."""

    def thrust(height):
        a = np.radians(np.arange(10, 89, 0.1))
        return (((10 * height + 10) * np.tan(a - np.pi / 6) + 0.2 * 10 * height) * height / np.tan(a)).max()

    parts = concrete(2.5, soils={"B": box(-29, 0, 2.5, 3)}, crest_slab=slab)
    value = reader(site.check(drawn(site, parts) | QUAKE | {"crest_slab.thickness": 0.4}), "earthquake")
    inertia = 0.2 * 10 * width
    assert value("wall.sliding", at="land") == near(0.6 * 262.5 / (0.2 * 262.5 + inertia + thrust(3.5)))
    moment = 15 * 0.25 + 37.5 * 2 + inertia * 3.7 + quad(thrust, 0, 3.5, epsabs=0.01)[0] - 37.5 * 0.25 - 150 * 1.75
    with_slab = abs(moment - 25 * 1.75) / 287.5  # on the heel, it tips this wall further
    assert value("wall.eccentricity", at="land") == approx(max(abs(moment) / 262.5, with_slab), abs=2e-3)
    assert value("member.shear", at="stem") == near((7.5 + inertia + thrust(3)) / 0.4)


def test_a_slab_on_the_stem_shakes_it(site):
    parts = concrete(2.5, crest_slab=[ring(box(2.5, 3, 3, 3.4))])
    value = reader(site.check(drawn(site, parts) | QUAKE), "earthquake")
    assert value("member.shear", at="stem") == near(0.2 * 25 * 0.5 * 3.4 / 0.4)


def test_a_river_bed_near_the_wall_gives_less_support(site):
    value = reader(site.check(drawn(site, double(soils=LOW_BED)) | {"water.ground": -15}), "usual")
    driving = quad(lambda z: 20 * (4 - z) / 3 * (3 - z), -6, 3)[0]
    assert value("wall.free_earth", at="river-pile") == near(480 * (5 + 8 / 3) / driving)


def test_rand_the_apron_and_a_loose_crest_slab(site):
    outcome = site.check(drawn(site, double(apron=APRON)) | OVER | {"crest_slab.thickness": 0.3})
    length, thickness = outcome.governing("apron.length"), outcome.governing("apron.thickness")
    assert (length.value, length.limit) == near((4, 4.3 * 4 * (0.2 / 4) ** 0.81))
    uplift = 10 * 4.8 * 4.08 / (13.5 + 4.1)
    assert (thickness.value, thickness.limit) == near((0.6, 4 / 3 * uplift / 14.5))
    assert reader(outcome, "overtopping")("seepage.creep_ratio") == near(13.5 / 4.8)
    assert outcome.governing("crest.uplift").value == near(14.5 * 0.3 / 1.5)


def test_a_fixed_slab_on_the_piles_raises_the_crest(site):
    job = drawn(site, double(crest_slab=[ring(box(0, 4, 6, 4.4))])) | OVER | {"crest_slab.fixed": True}
    outcome, x = site.check(job), np.linspace(0, 6, 601)
    assert outcome.governing("crest.stress").value == near((3 * x - x**3 / 12).max() / (0.4**2 / 6))
    assert reader(outcome, "overtopping")("seepage.creep_ratio") == near(13.5 / 5.2)


@pytest.mark.parametrize("stem", [0, 2.5, 5.5])
def test_an_l_an_inverted_t_and_an_inverted_l(site, stem):
    """One cutoff of 4 m at the river's edge. The weighted path from there is 8 + 2 + 0.5."""
    outcome = site.check(drawn(site, concrete(stem, [(0, 4)])) | FLOOD)
    value, heel, toe = reader(outcome, "flood"), 35 - 30 * 8 / 10.5, 35 - 30 * 10 / 10.5
    loads = [(75, 3), (37.5, stem + 0.25), (30 * stem, stem / 2), (-6 * toe, 3), (-3 * (heel - toe), 2)]
    vertical = sum(load for load, _ in loads)
    offset = abs(sum(load * (x - 3) for load, x in loads) + M) / vertical
    assert value("wall.sliding") == near(0.6 * vertical / H)
    assert value("wall.eccentricity") == near(offset)
    assert value("wall.base_pressure") == near(vertical / 6 * (1 + offset))
    assert value("seepage.creep_ratio") == near(11 / 3)
    assert outcome.governing("seepage.cutoff_depth").limit == near(4.5)
    k = max(np.roots([0.5, 15 * 2e-3 / 0.4, -15 * 2e-3 / 0.4]))
    assert value("member.steel", at="stem") == near(45 / (2e-3 * 0.4 * (1 - k / 3)))
    assert value("member.compression", at="stem") == near(90 / (k * (1 - k / 3) * 0.16))
    assert value("member.shear", at="stem") == near(45 / 0.4)


@pytest.mark.parametrize(("depths", "vertical"), [((2, 2.5), 9), ((2, 4), 8), ((4, 2), 8)])
def test_two_rows_of_cutoffs(site, depths, vertical):
    outcome = site.check(drawn(site, concrete(2.5, zip((0.5, 5.5), depths, strict=True))) | FLOOD)
    assert reader(outcome, "flood")("seepage.creep_ratio") == near((vertical + 2 + 1) / 3)


@pytest.mark.parametrize("notched", [False, True])
def test_backfill_with_the_ground_drawn_round_or_through_the_wall(site, notched):
    round_it = [(-30, -20), (36, -20), (36, 0), (6, 0), (6, -0.5), (0, -0.5), (0, 0), (-30, 0)]
    parts = concrete(2.5, soils=RIVER_FILL | ({"G": round_it} if notched else {}))
    value = reader(site.check(drawn(site, parts) | {"water.ground": -15}), "usual")
    assert value("wall.sliding") == near(0.6 * (112.5 + 150) / (20 * 3.5**2 / 6))
    assert value("member.shear", at="stem") == near(30 / 0.4)


def test_an_earthquake_also_shakes_a_bare_l_to_the_river(site):
    value = reader(site.check(drawn(site, concrete(0)) | QUAKE), "earthquake")
    thrust = planes(30, 0, 0.2, 1) * 20 * 0.5**2 / 2
    moment = 37.5 * 2.75 + 0.2 * (37.5 * 2 + 75 * 0.25) + thrust * 0.5 / 3
    assert value("wall.eccentricity") == near(moment / 112.5)


def test_scour_counts_from_a_buried_slab(site):
    parts = concrete(0, [(0, 4)], soils={"G": box(-30, -20, 36, 1)})
    assert reader(site.check(drawn(site, parts) | OVER), "overtopping")("seepage.creep_ratio") == near(11.5 / 3.8)


def test_soil_two_centimetres_over_the_slab(site):
    outcome = site.check(drawn(site, concrete(2.5, soils={"G": box(-30, -20, 36, 0.02)})) | FLOOD)
    assert reader(outcome, "flood")("member.shear", at="stem") == near(45 / 0.4)


def test_one_row_of_piles_bends_most_below_its_head(site):
    job = drawn(site, concrete(2.5, piles=[plumb(3, -0.5, -15)])) | FLOOD | {"piles": PILES, "wall.subgrade": 2e4}
    value, beta = reader(site.check(job), "flood"), (2e4 * 0.6 / 8e5) ** 0.25
    push = 2 * (112.5 + 75 - 6 * 23)
    moment = 2 * (M - 37.5 * 0.25 - 75 * 1.75 + 72)
    lever = 1 + beta * moment / H
    peak = H / beta * math.hypot(lever, 1) * math.exp(-math.atan(1 / lever))
    assert value("pile.push") == near(push)
    assert value("pile.stress") == near(push / 0.02 + peak * 0.3 / 1e-3)


def test_the_slab_carries_the_pushes_and_the_head_moments_of_its_piles(site):
    """Rigid in push, the piles keep the cap level, and each head holds H/2β."""
    piles = [plumb(x, -0.5, -15) for x in (0.5, 5.5)]
    job = drawn(site, concrete(2.5, piles=piles)) | FLOOD | {"wall.subgrade": 2e4}
    value = reader(site.check(job | {"piles": PILES | {"axial_spring": 1e9}}), "flood")
    head = H / 2 / (2 * (2e4 * 0.6 / 8e5) ** 0.25)
    couple = (M - 37.5 * 0.25 - 75 * 1.75 + 72 + 2 * head) / 5
    push, k = 49.5 / 2 + couple, max(np.roots([0.5, 0.075, -0.075]))
    root = push * 2.5 - head + quad(lambda x: (35 - 4 * x - 12.5) * (x - 3), 3, 6)[0]
    assert (value("pile.push"), value("pile.pull")) == near((2 * push, 0))
    assert value("member.steel", at="land-slab") == near(root / (2e-3 * 0.4 * (1 - k / 3)))


def test_fill_on_both_sides_weighs_on_the_base(site):
    parts = concrete(2.5, soils=RIVER_FILL | {"C": box(3, 0, 20, 3)})
    value = reader(site.check(drawn(site, parts) | FLOOD), "flood")
    moment = 71.25 + 10 * 3.5**3 / 18 - 37.5 * 0.25 - 150 * 1.75 + 180 * 1.5 + 72
    assert value("wall.base_pressure") == near((112.5 + 330 - 6 * 23) / 6 + moment / 6)


def test_a_tip_on_a_boundary_slides_in_the_weaker_soil(site):
    parts = double(soils={"G": box(-30, -6, 36, 0), "D": box(-30, -20, 36, -6)})
    value = reader(site.check(drawn(site, parts) | FLOOD | {"soils.G": CLAY}), "flood")
    assert value("wall.sliding") == near((7 * 18 + 120 * 6 + 60 * 6) / (45 + 30 * 6))


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("parts", [double(apron=APRON), concrete(2.5, [(0, 4)], RIVER_FILL)])
def test_mirroring_moving_and_rescaling_change_nothing(site, parts, seed):
    plain, shift = site.check(drawn(site, parts) | FLOOD | OVER), np.random.default_rng(seed).uniform(-1e4, 1e4, 2)
    job = drawn(site, parts, shift=shift, **[{"mirror": True}, {"scale": 1, "units": 6}][seed])
    assert_same(plain, site.check(job | FLOOD | OVER | {"source.river": ("right", "left")[seed]}), 1e-3)


@pytest.mark.parametrize("parts", [double(apron=APRON), concrete(2.5, [(0.5, 4)], RIVER_FILL)])
def test_a_model_checks_as_its_drawing_and_both_meet_the_ids(site, parts):
    first = site.check(drawn(site, parts) | FLOOD | OVER, write=True)
    assert_same(first, site.check(modelled(site, parts) | FLOOD | OVER, write=True), 2e-3)
    for name in ("drawing", "model"):
        written = ifcopenshell.open(site.out / f"{name}.checked.ifc")
        rules = ids.open(str(files("chisui") / "chisui.ids"))
        rules.validate(written)
        assert [spec.name for spec in rules.specifications if not spec.status] == []
        assert "Chisui_Wall" in {pset.Name for pset in written.by_type("IfcPropertySet")}


OVERHANG = [(0, -0.5), (6, -0.5), (6, 0), (3, 0), (3, 3), (1.5, 3), (1.5, 2.6), (2.5, 2.6), (2.5, 0), (0, 0)]


@pytest.mark.parametrize(
    ("parts", "changes", "words"),
    [
        (double(piles=[plumb(0, 4, -6)]), {}, "two rows of piles"),
        (double(piles=[plumb(0, 4, -6), [(6, 4), (10, -6)]]), {}, "not a plumb pile"),
        (double((3, 2, 1)), {}, "one or two levels of ties"),
        (double(), {"water.river": 4.5}, "above the crest"),
        (double(), {"wall.fills": ["f"]}, "No region is named"),
        (concrete(0, [(7, 3)]), {}, "does not hang from the base"),
        (concrete(0, wall=[ring(box(0, -0.5, 6, 3))]), {}, "no stem"),
        (concrete(0, wall=[ring(OVERHANG)]), {}, "overhangs"),
        (concrete(0, piles=[plumb(x, 0, -15) for x in (2, 2.8)]), {"piles": {"diameter": 0.8}}, "centre line"),
    ],
)
def test_refusals(site, parts, changes, words):
    assert words in site.refusal(drawn(site, parts) | changes)


@pytest.mark.parametrize("parts", [double(), concrete(2.5, [(0, 6)])])
def test_missing_inputs_are_never_ok_and_documents_are_written(site, parts):
    bare = dict.fromkeys(("piles", "ties", "walings", "footing", "reinforcement", "wall"))
    outcome = site.check(drawn(site, parts) | bare | {"water.ground": -1}, write=True, documents=True)
    assert outcome.verdict is Verdict.NOT_CHECKED
    assert {"wall.overflow_depth", "water.river"} <= {key for result in outcome.results for key in result.needs}
    assert list(site.out.glob("*.pdf"))


@pytest.mark.parametrize("structure", ["double-wall", "retaining-wall"])
def test_init_finds_the_parts_of_the_sample(tmp_path, structure):
    assert run("init", shutil.copy(SAMPLES / structure / "wall.dxf", tmp_path), "--structure", structure).exit_code == 0
    text = (tmp_path / "job.toml").read_text("utf-8")
    assert all(name in text for name in ("D-BGD-BRG", "矢板", "D-STR-天端保護工"))
    assert chisui.check(SAMPLES / structure / "job.toml", documents=False).verdict is Verdict.OK
