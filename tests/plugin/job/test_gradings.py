"""Which laboratory result speaks for a penetration test, and the trade's ways of writing one."""

import pytest
import shapely

from chisui.structures.levee.borings import graded, too_coarse
from chisui_checks.levee.seismic.liquefaction import exempt
from chisui_checks.soils import Soil
from chisui_geometry.borings.log import Log, Sample, Spt, Stratum
from chisui_geometry.borings.table import read_log_table
from chisui_geometry.borings.xml import read_xml
from chisui_geometry.section import Region

CLAY = Soil(kind="clay", unit_weight=17)
TEST = (Spt(2.15, 5, 0.3),)
ABOVE = (Sample(1.7, 1.9, fines=90, plasticity=30),)


def drawn(boundary):
    boxes = {"Ac": (0, -boundary, 9, 0), "As": (0, -9, 9, -boundary)}
    return [Region("soils", shapely.box(*box), name) for name, box in boxes.items()]


@pytest.mark.parametrize(("logged", "boundary", "fines"), [(1, 1, 90), (2, 1, None), (1, 2, None)])
def test_a_sample_counts_only_in_its_own_stratum(logged, boundary, fines):
    log = Log(collar=0, layers=(Stratum(logged, "粘土"), Stratum(9, "砂")), spt=TEST, samples=ABOVE)
    assert graded(log, 5, drawn(boundary)).tests[0].grading.fines == fines


@pytest.mark.parametrize(
    ("name", "index", "is_exempt"),
    [("砂質シルト", None, False), ("シルト", 15, False), ("シルト", 16, True), ("シルト質粘土", None, True)],
)
def test_silt_is_exempt_only_by_its_plasticity(name, index, is_exempt):
    log = Log(collar=0, layers=(Stratum(9, name),), spt=TEST, samples=(Sample(2.2, 2.4, 60, index),))
    assert bool(exempt(CLAY, graded(log, 5, drawn(8)).tests[0].grading.completed(CLAY))) == is_exempt


def test_the_usual_headings_and_notations(tmp_path):
    path = tmp_path / "B1.csv"
    rows = [
        "開始深度(m),N値,PI,平均粒径D50(mm),10%粒径D10(mm)",
        "2.15,50/12,NP,4.0,0.02",
        "3.15,1/45,,,",
        "4.15,50/0,,,",
    ]
    path.write_text("\n".join(rows), encoding="cp932")
    log = read_log_table(path)
    assert [test.n for test in log.spt] == [125, pytest.approx(2 / 3), None] and log.spt[2].refused
    assert log.middle(log.spt[0]) == pytest.approx(2.3) and not log.doubts
    assert [(s.plasticity, s.d50, s.d10) for s in log.samples] == [(0, 4.0, 0.02)]


@pytest.mark.parametrize("tag", ["塑性指数", "塑性限界"])
def test_np_in_a_summary_of_soil_tests(tmp_path, tag):
    path = tmp_path / "tests.xml"
    sample = f"<試験情報><上端深度>2.0</上端深度><{tag}>NP</{tag}></試験情報>"
    path.write_text(f'<?xml version="1.0" encoding="UTF-8"?><SOILTESTLIST>{sample}</SOILTESTLIST>', encoding="utf-8")
    assert read_xml(path).samples[0].plasticity == 0


@pytest.mark.parametrize(("d50", "codes"), [(0.25, []), (250, ["soil-kind"])])
def test_grains_in_micrometres_are_doubted(d50, codes):
    boring = graded(Log(collar=0, spt=TEST, samples=(Sample(2.2, 2.4, d50=d50),)), 5, drawn(1))
    soils = {"Ac": CLAY, "As": Soil(kind="sand", unit_weight=18)}
    assert [doubt.code for doubt in too_coarse([boring], drawn(1), soils)] == codes
