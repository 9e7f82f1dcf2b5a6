"""Small sections that are picked by their titles, each with one habit of drawing the ground or what stands in it."""

from itertools import pairwise

import ezdxf
import pytest
import shapely
from pytest import approx

import sheets
from chisui.structures.table import STRUCTURES
from chisui.text.language import speak
from chisui.workflows.init.starter import starter_job
from chisui_checks.common.sheet_piles.drawn import uprights

BANK = [(20, 2), (30, 7), (36, 7), (46, 2)]
STRATA = [[(0, 2), (70, 2)], [(0, -3), (30, -3.2), (70, -3)], [(0, -9), (70, -9)]]
NAMES = [("Ac", 60, -2.5), ("As", 60, -6)]
SIDES = [("川表", 5, 9), ("川裏", 62, 9)]


def sheet(folder, lines, texts, dashed=(), title="標準断面図"):
    """In millimetres on one layer, with every line in loose pieces."""
    doc = ezdxf.new(setup=["linetypes"], units=4)
    space = doc.modelspace()
    for linetype, group in (("CONTINUOUS", [*lines, [(0, -12), (70, -12)]]), ("DASHED", dashed)):
        for a, b in (pair for line in group for pair in pairwise(line)):
            space.add_line([1000 * v for v in a], [1000 * v for v in b], dxfattribs={"linetype": linetype})
    for text, x, z in [*texts, ("DL=-12.00", 0.5, -11.9), (title, 28, 14)]:
        space.add_text(text, height=700 if text == title else 400, dxfattribs={"insert": (1000 * x, 1000 * z)})
    space.add_linear_dim((0, 11000), (30000, 9000), (36000, 9000), text="6000", override={"dimtxt": 400}).render()
    doc.saveas(folder / "a.dxf")
    return folder / "a.dxf"


def levee(folder, lines=(), texts=(), dashed=()):
    path = sheet(folder, [BANK, *STRATA, *lines], [("盛土", 36, 4.5), *NAMES, *SIDES, *texts], dashed)
    return sheets.section_of(sheets.start(path))


def areas(section):
    regions = section.regions_of("soils")
    return {name: sum(r.shape.area for r in regions if r.name == name) for name in {r.name for r in regions}}


def codes(section):
    return [doubt.code for doubt in section.doubts]


PLAIN = {"盛土": 80, "Ac": 357, "As": 413}
CHANNEL = [(0, 0), (12, 0), (16, 2)]


@pytest.mark.parametrize(
    ("line", "text", "taken", "doubts"),
    [
        (CHANNEL, ("河道掘削", 4, 0.8), 28, []),
        ([(48, 2), (49.5, 0.5), (52, 0.5), (53.5, 2)], ("排水路", 50, 1.1), 6, []),
        ([(4, 2), (6, 0), (12, 0), (14, 2)], ("床掘", 8, 0.8), 0, []),
        (CHANNEL, ("", 4, 0.8), 0, ["cut"]),
    ],
)
def test_a_cut_is_taken_away_and_a_trench_is_not(tmp_path, line, text, taken, doubts):
    section = levee(tmp_path, [line], [text])
    assert (areas(section), codes(section)) == (approx(PLAIN | {"Ac": 357 - taken}, abs=0.1), doubts)


@pytest.mark.parametrize("name", ["既設堤体", "旧堤", "現況堤防"])
def test_an_old_levee_is_a_soil_of_its_own(tmp_path, name):
    section = levee(tmp_path, [[(24, 2), (30, 5), (32, 5), (38, 2)]], [(name, 30, 3)])
    assert areas(section) == approx(PLAIN | {"盛土": 56, name: 24}, abs=0.1)


@pytest.mark.parametrize("word", ["", "なぞの層位"])
def test_a_bank_of_no_known_name_in_the_ground_line_is_in_doubt(tmp_path, word):
    ground = [(0, 2), (24, 2), (30, 5), (32, 5), (38, 2), (70, 2)]
    texts = [("盛土", 36, 4.5), (word, 29, 3), *NAMES, *SIDES]
    path = sheet(tmp_path, [BANK, ground, *STRATA[1:]], texts, dashed=[[(24, 2), (38, 2)]])
    assert codes(sheets.section_of(sheets.start(path))) == ["soil-name"]


def test_a_dashed_line_with_a_bare_mark_is_water(tmp_path):
    section = levee(tmp_path, texts=[("▽", 8, 0.55)], dashed=[[(0, 0.5), (70, 0.6)]])
    assert (areas(section), codes(section)) == (approx(PLAIN, abs=0.1), [])


def test_a_boundary_that_is_broken_for_a_text_and_a_name_with_its_values(tmp_path):
    lines = [BANK, STRATA[0], [(0, -3), (24, -3.16)], [(28, -3.187), (30, -3.2), (70, -3)], STRATA[2]]
    texts = [("盛土", 36, 4.5), ("Ac  N=3  γt=16kN/m3", 50, -1), NAMES[1], ("推定地層境界", 24.2, -3.4), *SIDES]
    section = sheets.section_of(sheets.start(sheet(tmp_path, lines, texts)))
    assert (areas(section), codes(section)) == (approx(PLAIN, abs=0.1), [])


def test_a_planned_height_that_is_not_the_crest_is_in_doubt(tmp_path):
    assert [codes(levee(tmp_path, texts=[(text, 40, 12)])) for text in ("FH=7.00", "FH=7.50")] == [[], ["levee"]]


def test_a_double_wall_with_copings_and_a_thick_tie(tmp_path):
    def box(*corners):
        return list(shapely.box(*corners).exterior.coords)

    lines = [*STRATA, [(30.4, 6), (35.6, 6)], box(29.5, 4.98, 36.5, 5.02), box(32.7, 4.94, 33.3, 5.06)]
    for x in (30, 36):
        lines += [[(x, 5.7), (x, -7)], box(x - 0.4, 5.3, x + 0.4, 6), [(x, -1), (x + 0.7, -0.3), (x + 4, -0.3)]]
    texts = [
        ("中詰土", 32, 3),
        ("タイロッド", 30.8, 5.1),
        ("鋼矢板", 30.9, -0.2),
        ("鋼矢板", 36.9, -0.2),
        *NAMES,
        *SIDES,
    ]
    section = sheets.section_of(sheets.start(sheet(tmp_path, lines, texts, title="二重締切断面図")))
    assert [(top, tip) for _, top, tip in uprights(section, "piles")] == [approx((6, -7))] * 2
    assert (areas(section)["中詰土"], section.regions_of("crest_slab"), codes(section)) == (approx(24, abs=0.1), [], [])


@pytest.mark.parametrize(
    "evidence",
    [[[(15, 3), (33, 1), (55, 0)]], [[(20, 9), (24, 9)], [(23.4, 9.2), (24, 9), (23.4, 8.8)]]],
    ids=["the bed", "an arrow"],
)
def test_a_dam_that_is_flatter_downstream_is_not_turned_round(tmp_path, evidence):
    path = sheet(tmp_path, [[(29, -2), (30, 8), (36, 8), (41, -2), (29, -2)], *evidence], [], title="本堤側面図")
    assert 'river = "left"' in starter_job(path, STRUCTURES, None, speak("en"))
    assert "river-side" in codes(sheets.section_of(sheets.start(path, {"source": {"river": "right"}})))


def double_wall(folder, lines=(), texts=()):
    drawn = [*STRATA, [(30, 6), (36, 6)], [(29.5, 5), (36.5, 5)], *lines]
    for x in (30, 36):
        drawn += [[(x, 6), (x, -7)], [(x, -5), (x + 0.7, -4.3), (x + 4, -4.3)]]
    named = [
        ("中詰土", 32, 2.4),
        ("タイロッド", 30.8, 5.1),
        ("鋼矢板", 30.9, -4.2),
        ("鋼矢板", 36.9, -4.2),
        *NAMES,
        *SIDES,
    ]
    return sheets.section_of(sheets.start(sheet(folder, drawn, [*named, *texts], title="二重締切断面図")))


def test_a_bed_that_is_dredged_up_to_a_wall(tmp_path):
    section = double_wall(tmp_path, [[(0, -1), (30, -1)]], [("▽計画河床高 -1.00", 8, -0.95)])
    assert (areas(section)["Ac"], codes(section)) == (approx(357 - 90, abs=0.1), [])


def test_a_planned_bed_that_no_line_cuts_out_is_in_doubt(tmp_path):
    assert codes(double_wall(tmp_path, [[(8, -1), (14, -1)]], [("▽計画河床高 -1.00", 8, -0.95)])) == ["cut"]


def test_a_tie_that_is_to_be_removed_holds_nothing(tmp_path):
    section = double_wall(tmp_path, [[(29.5, 3.5), (36.5, 3.5)]], [("既設タイロッド(撤去)", 30.8, 3.6)])
    assert [tie.bounds[1] for tie in section.lines_of("ties")] == [approx(5)]
    assert (areas(section)["中詰土"], codes(section)) == (approx(24, abs=0.1), [])


def test_a_facing_and_its_footing_are_part_of_the_ground(tmp_path):
    facing = [(20, 2), (20.2, 1.7), (28.2, 5.7), (28, 6)]
    section = levee(tmp_path, [facing, [(19.5, 2), (19.5, 1.3), (20.2, 1.3), (20.2, 2)]])
    assert (areas(section), codes(section)) == (approx(PLAIN, abs=0.2), [])


def test_the_marks_of_a_section_are_no_soil(tmp_path):
    assert areas(levee(tmp_path, texts=[("B", 10, 10), ("B", 10, -1)])) == approx(PLAIN, abs=0.1)


@pytest.mark.parametrize(
    ("label", "length"), [("水叩きコンクリート", [4.0]), ("管理用通路 As舗装", []), ("かごマット", [])]
)
def test_only_concrete_is_an_apron(tmp_path, label, length):
    section = double_wall(tmp_path, [[(36, 1.4), (40, 1.4), (40, 2)]], [(label, 36.3, 1.5)])
    assert [region.shape.bounds[2] - 36 for region in section.regions_of("apron")] == approx(length)


def test_replaced_ground_is_no_part_of_a_dam(tmp_path):
    lines = [[(26, -2), (30, 8), (36, 8), (38, -2)], [(25, -2), (39, -2), (39, -3.5), (25, -3.5), (25, -2)]]
    section = sheets.section_of(
        sheets.start(sheet(tmp_path, lines, [("砕石置換", 16, -3), *SIDES], title="本堤側面図"))
    )
    assert section.regions_of("body")[0].shape.area == approx(90) and "unread-part" in codes(section)


def test_a_plain_frame_on_the_paper_is_no_stratum(tmp_path):
    doc = ezdxf.readfile(path := sheet(tmp_path, [BANK, *STRATA], [("盛土", 36, 4.5), *NAMES, *SIDES]))
    paper = doc.layouts.new("A1")
    paper.page_setup((841, 594), (0, 0, 0, 0))
    paper.add_viewport((420, 320), (800, 500), (35000, 0), 50000)
    for corners in ((0, 0, 841, 594), (700, 0, 841, 30)):
        paper.add_lwpolyline(shapely.box(*corners).exterior.coords[:4], close=True)
    paper.add_text("工事名 見本川改修工事", height=4).set_placement((705, 10))
    doc.saveas(path)
    section = sheets.section_of(sheets.start(path))
    assert (areas(section), codes(section)) == (approx(PLAIN, abs=0.1), [])


def test_an_exploded_dimension_whose_line_stops_at_its_arrowheads(tmp_path):
    lines = [[(30.3, 7.5), (35.7, 7.5)], [(30, 6), (30, 7.7)], [(36, 6), (36, 7.7)]]
    lines += [[(x, 7.5), (base, 7.55), (base, 7.45), (x, 7.5)] for x, base in ((30, 30.3), (36, 35.7))]
    section = double_wall(tmp_path, lines, [("6000", 32.4, 7.6)])
    assert ([top for _, top, _ in uprights(section, "piles")], codes(section)) == (approx([6, 6]), [])
