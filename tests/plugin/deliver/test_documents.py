import re
import runpy
from importlib.resources import files

import ezdxf
import ifcopenshell
import ifcopenshell.validate
import openpyxl
import pypdf
import pytest
import shapely
from ifctester import ids
from pytest import approx

import chisui
from boreholes import log
from chisui.deliver.documents.exhibits import Grid
from chisui.deliver.documents.font import has_glyphs
from chisui.deliver.documents.sheet import text_panel
from chisui.job.file import load_job
from chisui.structures.table import STRUCTURES
from chisui.text import wording
from chisui.text.language import speak
from chisui.workflows.check import run_job
from chisui_checks.result import Place, Unchecked
from chisui_checks.sluiceway.clauses import OFFSET, OPENING
from chisui_geometry.dxf.sheet import Item, make_label
from chisui_geometry.sketch import Sketch
from drawings import CONCRETE, DERIVED, Site, Sluice
from printed import calculator
from project import ROOT, SAMPLES, run

HOSTILE = '=HYPERLINK("x") #panic("a") $ *b* ] \\ <c>'


def pdf_text(path):
    return "\n".join(page.extract_text() for page in pypdf.PdfReader(path).pages)


def squeezed(text):
    return re.sub(r"[\s\u200b]", "", text)


@pytest.fixture(scope="module", params=["en", "ja"])
def written(request, tmp_path_factory):
    """A job with something of everything: NG, not checked, waived, provisional, a borehole, awkward text."""
    site = Site(tmp_path_factory.mktemp("documents"))
    site.draw(Sluice().with_ground().document())
    (site.folder / "b.xml").write_text(log(), "utf-8")
    job = DERIVED | {
        "sluiceway.concrete": CONCRETE,
        "borings": [{"name": "B1", "x": 24, "file": "b.xml"}],
        "waivers": [{"id": "pier.tilt", "reason": HOSTILE}],
        "report": {"project": HOSTILE, "risks": "長い文。" * 900, "layers": {"CHISUI-FRAME": "D-TTL-FRAM"}},
    }
    return site, site.check(job, write=True, lang=request.param, documents=True), speak(request.param)


def test_the_report_has_every_check_with_its_clause_numbers_and_verdict(written):
    site, outcome, say = written
    text = squeezed(pdf_text(site.out / "report.pdf"))
    for result in {result.id: result for result in outcome.results}.values():
        is_tabled_apart = result.id in ("barrel.area", "barrel.inertia")
        assert is_tabled_apart or all(squeezed(s) in text for s in (say(result.check.title), result.check.standard))
    assert squeezed(wording.comparison(outcome.governing("joint.opening"))) in text
    assert all(
        key in text for result in outcome.results for key in (*result.needs, *(a.key for a in result.assumptions))
    )
    assert squeezed(HOSTILE) in text
    assert re.search("job.toml[0-9a-f]{64}", text) and f"Chisui{chisui.__version__}" in text


def test_the_bundled_fonts_have_every_character(written):
    site, _, say = written
    words = re.sub("[\U0001d400-\U0001d7ffℎ⋅∗]", "", pdf_text(site.out / "report.pdf"))  # formulas have their own font
    assert has_glyphs(squeezed(words + "".join(say.catalogue.values())))


def test_the_japanese_report_has_no_english_sentence(written):
    site, _, say = written
    sentences = re.findall(r"\b[a-z]{2,} [a-z]{2,} [a-z]{2,}\b", pdf_text(site.out / "report.pdf"))
    assert bool(sentences) == (say.lang == "en"), sentences


def test_the_summary_sheet_is_a1_with_ten_items_and_the_offices_layers(written):
    site, _, _ = written
    doc = ezdxf.readfile(site.out / "drawing.summary.dxf")
    texts = doc.modelspace().query("TEXT")
    assert {text.dxf.text.split()[0] for text in texts} >= {f"({n})" for n in range(1, 11)}
    assert doc.modelspace().query('LWPOLYLINE[layer=="D-TTL-FRAM"]')[0].get_points("xy")[2] == (841, 594)
    assert "CHISUI-FRAME" not in doc.layers
    boxes = [shapely.Polygon(make_label(Item(text, "TEXT", "", False, None, None)).corners) for text in texts]
    frame = [
        shapely.LineString(line.get_points("xy")) for line in doc.modelspace().query('LWPOLYLINE[layer=="D-TTL-FRAM"]')
    ]
    assert shapely.STRtree(boxes + frame).query(boxes, "intersects").shape[1] == len(boxes)
    last = pypdf.PdfReader(site.out / "report.pdf").pages[-1].mediabox
    assert (last.width / 72 * 25.4, last.height / 72 * 25.4) == approx((841, 594), abs=0.1)


def test_the_workbook_has_numbers_as_numbers_and_formulas_only_in_its_working(written):
    site, outcome, _ = written
    book = openpyxl.load_workbook(site.out / "results.xlsx")
    _, every, curves, camber, _ = (list(sheet.values)[1:] for sheet in book)
    assert [row[0] for row in every] == [result.id for result in outcome.results]
    assert max(row[4] for row in every if row[0] == "joint.opening") == approx(
        1e3 * outcome.governing("joint.opening").value
    )
    assert max(row[3] for row in curves) == approx(1e3 * outcome.governing("settlement.residual").value, rel=1e-3)
    assert [row[6] for row in camber] == approx([1 + r.value for r in outcome.results if r.id == "camber.height"])
    assert all(cell.data_type != "f" for sheet in book.worksheets[:-1] for row in sheet.rows for cell in row)


def test_a_case_named_like_a_formula_stays_text(site):
    site.check({"ground_movement": [{"name": HOSTILE, "file": "base.csv"}]}, write=True, documents=True)
    cells = [
        c
        for sheet in openpyxl.load_workbook(site.out / "results.xlsx")
        for row in sheet.rows
        for c in row
        if c.value == HOSTILE
    ]
    assert {(cell.data_type, cell.quotePrefix) for cell in cells} == {("s", True)}


def test_the_printed_formulas_of_the_estimate_give_its_slices():
    estimate = run_job(load_job(SAMPLES / "sluiceway", STRUCTURES)).study.estimate
    for piece in estimate.slices:
        lines = [calculator(step.numbers) for step in estimate.working(piece).steps]
        assert [*lines, 0, 0][:3] == approx([piece.immediate, piece.primary, piece.secondary], rel=2e-3, abs=1e-7)


def test_documents_come_out_when_nothing_could_be_analysed(site):
    outcome = site.check({"sluiceway": None, "water": None, "ground_movement": None}, write=True, documents=True)
    assert (outcome.verdict, len(outcome.files)) == ("not-checked", 8)
    assert "sluiceway.youngs_modulus" in squeezed(pdf_text(site.out / "report.pdf"))


def test_documents_come_out_without_cutoffs(site):
    site.draw(Sluice(cutoffs=()).document())
    assert len(site.check({"layers.cutoffs": None, "sluiceway.cutoffs": None}, write=True, documents=True).files) == 8


def test_a_broken_limit_is_not_written_as_if_it_held():
    place, say = Place("J1"), speak("en")
    results = [place.at_most(OPENING, 0.09, 0.1), place.at_most(OPENING, 0.11, 0.1), place.at_least(OPENING, 0, 0.1)]
    assert [wording.sentence("", result, say) for result in results] == [
        "90.0 mm ≦ 100.0 OK",
        "110.0 mm > 100.0 NG",
        "0.0 mm < 100.0 NG",
    ]


def test_checks_that_share_a_reason_are_all_named():
    results = [Place(f"J{i}").unchecked(c, Unchecked("key")) for c in (OPENING, OFFSET) for i in (1, 2, 3, 4, 6)]
    [(text, _)] = wording.exceptions(results, speak("en"))
    assert text == "Joint opening (J1～J4, J6), Joint offset (J1～J4, J6): Needs key."


def test_a_long_table_stays_on_the_sheet():
    drawn, rows = Sketch(), [(f"J{i}", i) for i in range(40)]
    text_panel(drawn, (0, 0, 330, 100), "", [Grid("", ["Place", "x"], rows)], speak("en"))
    assert {text.text for text in drawn.texts} >= {name for name, _ in rows}
    assert drawn.bounds() == approx([0, 0, 330, 100])


def test_a_quick_run_skips_the_documents_and_says_that_old_ones_are_stale(site):
    site.out.mkdir()
    (site.out / "report.pdf").write_bytes(b"old")
    ran = run("check", site.job(), "--out", site.out, "--no-documents")
    assert "report.pdf in the output folder belong to an earlier check" in ran.stdout
    assert len(list(site.out.iterdir())) == 5


def test_errors_and_marks_follow_the_language(site, monkeypatch):
    monkeypatch.delenv("CHISUI_LANG")
    monkeypatch.setenv("LC_ALL", "ja_JP.UTF-8")
    assert "レイヤ" in run("check", site.job({"layers.spans": "X"})).stderr
    assert "layer" in run("check", site.job({"layers.spans": "X"}), "--lang", "en").stderr
    site.check(write=True, lang=None)
    assert "開口" in (site.out / "drawing.checked.dxf").read_text("utf-8")


def test_an_unknown_sheet_layer_is_refused_with_the_nearest(site):
    assert '"CHISUI-FRAME"' in site.refusal({"report.layers": {"CHISUI-FRAM": "A"}})


@pytest.mark.parametrize("sample", ["sluiceway", "sluiceway-ifc"])
def test_the_annotated_model_meets_the_ids_which_describes_all_of_it(tmp_path, sample):
    chisui.check(SAMPLES / sample, tmp_path, documents=False)
    model, rules = (
        ifcopenshell.open(tmp_path / "sluiceway.checked.ifc"),
        ids.open(str(files("chisui") / "chisui.ids"), validate=True),
    )
    rules.validate(model)
    assert all(spec.status for spec in rules.specifications)
    assert sum(bool(spec.applicable_entities) for spec in rules.specifications) == 11
    described = {
        (facet.propertySet, facet.baseName)
        for spec in rules.specifications
        for facet in spec.requirements + spec.applicability
    }
    assert {(pset.Name, p.Name) for pset in model.by_type("IfcPropertySet") for p in pset.HasProperties} <= described
    next(p for p in model.by_type("IfcPropertySingleValue") if p.Name == "Opening").NominalValue = model.createIfcText(
        "68"
    )
    rules.validate(model)
    assert [spec.name for spec in rules.specifications if not spec.status] == ["Chisui_Joint"]


def test_the_generated_files_are_current():
    generated = runpy.run_path(str(ROOT / "docs" / "generate.py"))["generated"]()
    assert [path.name for path, text in generated.items() if path.read_text("utf-8") != text] == []
