"""Tables and jobs as Excel, Notepad and people save them."""

import openpyxl
import pytest
from pytest import approx

import chisui
from chisui.structures.sluiceway import readings
from chisui.structures.sluiceway.movements import COLUMNS
from chisui_geometry.tables import read_table
from drawings import values

EXPECTED = {"x": approx([0, 12.5]), "settlement": approx([0.05, 1.25]), "lateral": approx([-0.02, 0.03])}
JAPANESE = "沈下計算結果,,\r\n,,\r\n距離（ｍ）,沈下量S (cm),側方変位[mm]\r\n０,５,－２０\r\n,,\r\n１２．５,125,30\r\n"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((JAPANESE, encoding) for encoding in ("cp932", "utf-8", "utf-8-sig", "utf-16", "utf-16-le")),
        ("x\tsettlement\tlateral\nm\tmm\tmm\n0\t50.0\t▲20\n12.5\t1,250\t30\n", "utf-16"),
        ("距離m,沈下量Scm,側方変位mm\n0,5,-20\n12.5,125,30\n", "cp932"),
        ("Lateral;X;Settlement\n-0,02;0;0,05\n0,03;12,5;1,25", "cp1252"),
        ('# from a program\nno,x_m,settlement_mm,lateral,note\n1,0,5e1,(0.02),a\n2,12.5,"1,250.0",+.03,b,\n', "ascii"),
        ("   x  settlement  lateral\n   0   0.05  -0.02\n12.5   1.25   0.03\n", "ascii"),
    ],
)
def test_a_table_however_it_was_saved(tmp_path, text, encoding):
    (tmp_path / "t.csv").write_bytes(text.encode(encoding))
    assert read_table(tmp_path / "t.csv", COLUMNS).values == EXPECTED


def test_a_misspelt_optional_heading_is_not_dropped(tmp_path):
    (tmp_path / "t.csv").write_text("day,x,settlement,latteral\n1,0,0.1,0.02\n")
    with pytest.raises(chisui.InputError, match='Head it "lateral"'):
        read_table(tmp_path / "t.csv", readings.COLUMNS)


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for name in ("基本", "軟弱"):
        sheet = book.create_sheet(name)
        for row in (
            ["題"],
            [],
            [None, "距離", "沈下量(mm)", "側方変位"],
            [None, 0, 50, "-0.02"],
            [None, 12.5, 1250, 0.03],
        ):
            sheet.append(row)
    book.save(tmp_path / "t.xlsx")
    assert read_table(tmp_path / "t.xlsx", COLUMNS, "軟弱").values == EXPECTED
    with pytest.raises(chisui.InputError, match=r"Several sheets.*基本, 軟弱"):
        read_table(tmp_path / "t.xlsx", COLUMNS)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("x,settlement\n0,1\n", "lacks lateral"),
        ("x,settlement,lateral\n0,0,1,0,2\n", "line 2: This row has more numbers"),
        ("x;settlement;lateral\n0;1,250;0\n", "line 2, column settlement"),
        ("x,settlement (ft),lateral\n0,1,0\n", '"ft" is no unit'),
        ("単位：cm\nx,settlement,lateral\n0,1,0\n30,1,0\n", "A title says cm"),
        ("x,settlement,沈下量,lateral\n0,1,1,0\n", "Two columns"),
        ("x,settlement,lateral\n0,0.1,0\n20,,0\n30,0.1,0\n", "line 3, column settlement: The cell is empty"),
        ("x,settlement,lateral\n0,0.1,0\n20,0.1,0\n15,0.1,0\n30,0.1,0\n", "line 4: x repeats"),
        ("x,settlement,lateral\n0,100,0\n30,250,0\n", "settlement (mm)"),
        ("x,settlement,lateral\n0,-0.1,0\n30,-0.5,0\n", 'positive = "up"'),
        ("x,settlement,lateral\n" + "0,0,0\n" * 100_001, "100,000 rows"),
    ],
    ids=range(11),
)
def test_a_doubtful_table_is_refused_with_its_place(site, text, said):
    (site.folder / "base.csv").write_text(text, "utf-8")
    message = site.refusal()
    assert said in message and "base.csv" in message


def test_a_table_that_counts_upwards_from_another_origin(site):
    (site.folder / "base.csv").write_text("x,settlement,lateral\n140,-0.5,0\n100,-0.1,0\n")
    outcome = site.check({"ground_movement": [{"name": "a", "file": "base.csv", "origin": 105, "positive": "up"}]})
    assert outcome.governing("settlement.residual").value == approx(0.45)


@pytest.mark.parametrize("encoding", ["cp932", "utf-8-sig", "utf-16"])
def test_a_job_typed_on_a_japanese_keyboard(site, encoding):
    expected, job = values(site.check()), site.job()
    (site.folder / "data").mkdir()
    (site.folder / "base.csv").rename(site.folder / "data" / "base.csv")
    text = (
        job.read_text("utf-8")
        .replace("= 4000", "＝\u3000４０００")
        .replace('"left"', "“left”")
        .replace("base.csv", r"data\base.csv")
    )
    text += '[soils.泥炭]  ＃ 川表\nkind = "peat"\nunit_weight = １１．５\n'
    job.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert values(chisui.check(job)) == expected


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("a = 4 m", "line 7"),
        ("water = 1", "twice"),
        ('a = "C:\\Users"', "single quotes"),
        ("a = " + "[" * 5000, "nested"),
    ],
    ids=range(4),
)
def test_a_job_that_is_not_toml(site, line, said):
    job = site.job()
    job.write_text(job.read_text("utf-8") + line + "\n", "utf-8")
    with pytest.raises(chisui.InputError, match=said):
        chisui.check(job)
