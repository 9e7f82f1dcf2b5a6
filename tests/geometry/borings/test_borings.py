import ezdxf
import pytest
from pytest import approx

from boreholes import LAYERS, SUMMARY, element, log
from chisui import InputError
from chisui_geometry.borings.xml import read_xml
from drawings import DERIVED, SOILS, Sluice

WITHOUT_N = {name: {k: v for k, v in soil.items() if k != "n_value" or name == "B"} for name, soil in SOILS.items()}
JOB = DERIVED | {"soils": WITHOUT_N, "borings": [{"name": "B1", "x": 40, "file": "b.xml"}]}


def read(tmp_path, text, encoding="cp932"):
    (tmp_path / "b.xml").write_bytes(text.encode(encoding))
    return read_xml(tmp_path / "b.xml")


@pytest.mark.parametrize("encoding", ["cp932", "utf-8"])
@pytest.mark.parametrize("version", LAYERS)
def test_every_version_gives_the_same_log(tmp_path, version, encoding):
    found = read(tmp_path, log(version), encoding)
    assert (found.collar, found.water_depth) == (2, 0.5)
    assert [(layer.bottom, layer.name) for layer in found.layers] == [(4, "泥炭"), (10, "粘土①"), (14, "砂")]
    assert [test.n for test in found.spt] == [0, 0.75, 2, 4, 30, 150, None]


@pytest.mark.parametrize(
    ("logged", "depth"),
    [("99.99", None), ("999.99", None), ("9999.99", None), ("", None), ("-0.15", -0.15), ("9.99", 9.99)],
)
def test_placeholders_are_no_water_level(tmp_path, logged, depth):
    assert read(tmp_path, log(water=[("", logged, "")])).water_depth == depth


def test_an_inclined_hole_is_shorter_in_height(tmp_path):
    assert read(tmp_path, log(extra="<掘進角度>60</掘進角度>")).level(10) == approx(-3)


def test_a_soil_test_summary(tmp_path):
    (sample,) = read(tmp_path, SUMMARY).samples
    assert (sample.fines, sample.d50, sample.d10, sample.plasticity) == (12, 0.31, None, 0)


@pytest.mark.parametrize("entity", ['SYSTEM "secret.txt"', '"ha"'])
def test_entities_are_refused(tmp_path, entity):
    text = log(extra="&e;").replace('SYSTEM "BED0300.DTD"', f"[<!ENTITY e {entity}>]")
    with pytest.raises(InputError, match="entities"):
        read(tmp_path, text)


def test_millimetres_under_a_version_that_means_centimetres_are_refused(tmp_path):
    with pytest.raises(InputError, match="penetration"):
        read(tmp_path, log("4.00").replace('"4.00"', '"3.00"'))


def test_tests_supply_the_strata_that_they_lie_in(site):
    site.draw(Sluice().with_ground().document())
    (site.folder / "b.xml").write_text(log(), "utf-8")
    (site.folder / "s.xml").write_text(SUMMARY, "utf-8")
    reading = site.reading(
        JOB | {"borings": [{"name": "B1", "x": 40, "file": "b.xml", "tests": "s.xml"}], "soils.Ap.n_value": 1}
    )
    assert "soils.Ac.n_value = 3:" in reading and "soils.As.n_value = 43.33:" in reading and "soils.Ap" not in reading
    marks = ezdxf.readfile(site.out / "drawing.checked.dxf").modelspace().query('*[layer=="CHISUI-BORING"]')
    assert {"粘土(1)", "12", "0.31"} <= {text.dxf.text for text in marks.query("TEXT")}
    assert marks.query("LWPOLYLINE")[0].get_points("xy")[2] == approx((40250, -12000))


def test_a_loading_test_supplies_e0(site):
    site.draw(Sluice().with_ground().document())
    (site.folder / "b.xml").write_text(log(extra=element("孔内水平載荷試験", 試験深度=2.5, 変形係数=900)), "utf-8")
    assert site.check(JOB).governing("subgrade.modulus").working[3].value == 4 * 900


def test_a_table_needs_no_collar_and_a_borehole_must_lie_in_the_strata(site):
    site.draw(Sluice().with_ground().document())
    (site.folder / "b.csv").write_text("深度,N値,細粒分含有率(%)\n2,1,\n6,5,80\n12,20,8\n", "cp932")
    assert "soils.Ac.n_value = 5:" in site.reading(JOB | {"borings": [{"name": "B1", "x": 4, "file": "b.csv"}]})
    assert "borings[1].x" in site.refusal(JOB | {"borings": [{"name": "B1", "x": 400, "file": "b.csv"}]})
