"""The size, spelling, layers and colours of marks in a DXF."""

import re
import shutil
from pathlib import Path

import ezdxf
import pytest
from ezdxf.colors import aci2rgb
from pytest import approx

import chisui
import drafting
import sheets
from chisui.deliver.documents.exhibits import Grid
from chisui.deliver.documents.sheet import new_sheet, text_panel
from chisui.hosts.scene import scene_of
from chisui.job.file import load_job
from chisui.job.keys import Report
from chisui.job.sources import read_source
from chisui.structures.table import STRUCTURES
from chisui.text.language import speak
from chisui_geometry.characters import deliverable, deliverable_name
from chisui_geometry.dxf.sheet import unescape
from chisui_geometry.frames import SheetFrame
from chisui_geometry.layout import Layout
from chisui_geometry.marks import Callout, Phrase
from chisui_geometry.sketch import Sketch, text_width, width_as_typed
from drawings import Sluice, assert_same, values
from project import SAMPLES, run

STANDARD = {"report.cad_standard": True}
FAILING = {"sluiceway.joints.capacity": 0.01}
NAME = r"[SDCM]-(TTL|BGD|BMK|STR|BYP|MTR|DCR|DOC|SUV)(-.+)?"
SIXTEEN = {
    "000000", "ff0000", "00ff00", "0000ff", "ffff00", "ff00ff", "00ffff", "ffffff", "c00080", "c08040", "ff8000",
    "80c080", "0080ff", "8040ff", "c0c0c0", "808080",
}  # fmt: skip
SIZES = {1.8, 2.5, 3.5, 5, 7, 10, 14, 20}


def checked(site, changes=None, name="drawing"):
    site.check(changes, write=True)
    return ezdxf.readfile(site.out / f"{name}.checked.dxf")


def lettering(doc):
    return doc.modelspace().query('TEXT[style=="CHISUI"]')


def heights(doc):
    return sorted({round(text.dxf.height, 6) for text in lettering(doc)})


def check_again(site, changes):
    shutil.copy(site.out / "drawing.checked.dxf", site.folder / "drawing.dxf")
    return checked(site, changes)


def barred(text):
    """By the codecs: ISO-2022-JP has JIS X 0208 and no more, but for six signs that Windows reads otherwise."""
    as_jis = text.translate(str.maketrans("～－∥￠￡￢", "〜−‖¢£¬"))
    lacking = {c for c in as_jis if not c.encode("iso2022_jp", "ignore")}
    return lacking | {c for c in text if c.encode("cp932", "replace").decode("cp932") != c}


def write(doc, text, at=(15e3, 9e3), height=300):
    doc.modelspace().add_text(text, height=height, dxfattribs={"insert": at, "layer": "NOTE"})


def frame(doc, width, height):
    corners = [(-4e4, -4e4), (width - 4e4, -4e4), (width - 4e4, height - 4e4), (-4e4, height - 4e4)]
    doc.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": "FRAME"})


def viewport(doc, scale):
    paper = doc.layout("Layout1")
    paper.add_viewport((400, 300), (700, 400), (15e3, 0), 400 * scale)
    paper.add_text("一般図", height=5, dxfattribs={"insert": (20, 20)})


@pytest.mark.parametrize(
    ("add", "height"),
    [
        (lambda doc: None, 250),
        (lambda doc: write(doc, "側面図 S=1:50"), 125),
        (lambda doc: write(doc, "側面図 Ｓ＝１：２００"), 500),
        (lambda doc: write(doc, "縮尺 1/300", (6e4, -3e4)), 750),
        (lambda doc: write(doc, "位置図 S=1:5000", (9e4, 5e4)), 250),
        (lambda doc: write(doc, "1:10"), 250),
        (lambda doc: frame(doc, 841 * 200, 594 * 200), 500),
        (lambda doc: frame(doc, 801 * 150, 554 * 150), 375),
        (lambda doc: viewport(doc, 250), 625),
        (lambda doc: viewport(doc, 237.3), 250),
        (lambda doc: [write(doc, "注記", (6e4, 1e3 * row), 600) for row in range(9)], 600),
    ],
)
def test_text_prints_at_two_and_a_half_millimetres(site, add, height):
    add(doc := Sluice().document())
    site.draw(doc)
    assert heights(checked(site)) == approx([height, height * 3.5 / 2.5])


@pytest.mark.parametrize("scale", [5, 400, 10_000])
def test_the_job_sets_the_scale_outright(site, scale):
    write(doc := Sluice().document(), "側面図 S=1:50")
    site.draw(doc)
    assert heights(checked(site, {"report.scale": scale}))[0] == approx(2.5 * scale)


@pytest.mark.parametrize("style", ["sxf", "jwcad", "autocad"])
def test_a_dam_on_an_office_sheet_is_lettered_for_the_scale_in_its_title(tmp_path, style):
    job = sheets.start(drafting.draw(drafting.SaboDam(), style, tmp_path / "a.dxf"))
    source = read_source(load_job(job, STRUCTURES))
    [text] = source.lay_out([Callout("LOAD", (0, 0), (Phrase("x"),))], Report()).texts
    assert text.height / abs(source.frame.units[0]) == approx(0.0025 * 100)


def test_a_section_drafted_from_a_model_states_its_scale(site):
    doc = checked(site, site.model(*Sluice().model()) | {"report.scale": 200}, "model")
    assert heights(doc) == [500, 700] and "S=1:200" in {text.dxf.text for text in lettering(doc)}


def test_a_table_that_is_too_wide_for_the_summary_sheet_is_cut_and_not_shrunk():
    drawn, names = Sketch(), [f"J{i}" for i in range(60)]
    text_panel(drawn, (0, 0, 200, 400), "", [Grid("", ["", *names], [["x" * 200, *range(60)]])], speak("en"))
    assert {text.text for text in drawn.texts} >= set(names)
    assert {text.height for text in drawn.texts} == {1.8}
    assert drawn.bounds() == approx([0, 0, 200, 400])


def test_a_long_name_stays_in_the_title_block_at_a_standard_size():
    sheet = new_sheet("", Report(project="川" * 70, company="社" * 120, client="局" * 120), speak("ja"))
    assert {text.height for text in sheet.texts} == {1.8, 2.5}
    assert max(text.box[2] for text in sheet.texts) <= 821
    assert "".join(text.text for text in sheet.texts).count("川") == 70


@pytest.mark.parametrize(
    ("typed", "spelt"),
    [
        ("① ⑩ ㊤", "(1) (10) (上)"),
        ("Ⅱ型 ⅲ", "II型 iii"),
        ("kN/m² m³ cm⁴ 3㎡ ㎜ ㈱ №5", "kN/m2 m3 cm4 3m2 mm (株) No.5"),
        ("10³ 10⁻⁵ h² 1½", "10^3 10^-5 h^2 1(1/2)"),
        ("kN·m −3 1–2 a≤b 1〜2", "kN・m -3 1-2 a≦b 1～2"),
        ("ﾎﾞｰﾘﾝｸﾞ", "ボーリング"),
        ("σ×2° ≦ §3 ～ 髙", "σ×2° ≦ §3 ～ 髙"),
    ],
)
def test_barred_characters_are_spelt_out_and_have_room(typed, spelt):
    assert deliverable(typed) == spelt
    assert text_width(typed) >= width_as_typed(spelt)


def test_a_drafted_soil_keeps_a_name_that_the_job_still_finds():
    assert [deliverable_name(name) for name in ("Ac①", "軟岩Ⅱ")] == ["Ac1", "軟岩II"]


@pytest.mark.parametrize("version", ["R12", "R2010"])
def test_a_name_with_no_other_spelling_is_kept_with_a_warning(site, version):
    write(doc := Sluice().document(version), "① 3㎡")
    site.draw(doc)
    outcome = site.check({"ground_movement": [{"name": "髙𠮷②", "file": "base.csv"}]}, write=True)
    texts = [unescape(e.dxf.text) for e in ezdxf.readfile(site.out / "drawing.checked.dxf").modelspace().query("TEXT")]
    assert {"髙𠮷(2)", "① 3㎡"} <= set(texts)
    assert any("髙 (U+9AD9), 𠮷 (U+20BB7)" in str(warning) for warning in outcome.warnings)


def assert_follows_the_standard(doc, entities):
    for entity in entities:
        assert re.fullmatch(NAME, entity.dxf.layer)
        assert bytes(entity.rgb or aci2rgb(entity.dxf.color)).hex() in SIXTEEN
        assert entity.dxf.linetype in ("BYLAYER", "Continuous", "dashed")
        assert entity.dxftype() != "TEXT" or not barred(unescape(entity.dxf.text))
    assert not doc.audit().has_errors


@pytest.mark.slow
@pytest.mark.parametrize("lang", ["en", "ja"])
@pytest.mark.parametrize("sample", sorted(job.parent.name for job in SAMPLES.glob("*/job.toml")))
def test_every_sample_can_follow_the_standard(tmp_path, sample, lang):
    job = shutil.copytree(SAMPLES / sample, tmp_path / sample) / "job.toml"
    text = job.read_text("utf-8")
    text += "" if "[report]" in text else "\n[report]\n"
    job.write_text(text.replace("[report]", "[report]\ncad_standard = true"), "utf-8")
    papers = [] if sample.startswith("sluiceway") else ["--no-documents"]
    assert run("check", job, "--out", tmp_path / "out", "--lang", lang, *papers).exit_code < 2
    theirs = {e.dxf.handle for path in job.parent.glob("*.dxf") for e in ezdxf.readfile(path).modelspace()}
    for path in (tmp_path / "out").glob("*.dxf"):
        doc, is_summary = ezdxf.readfile(path), "summary" in path.name
        ours = [e for e in doc.modelspace() if is_summary or e.dxf.handle not in theirs]
        assert len(ours) > 20
        assert_follows_the_standard(doc, ours)
        assert not is_summary or set(heights(doc)) <= SIZES
        assert not [e for e in ours if e.dxf.color in (1, 30) and doc.layers.get(e.dxf.layer).is_off()]


def test_under_the_standard_ng_is_red_and_dashes_are_six_millimetres(site):
    doc = checked(site, STANDARD | FAILING)
    assert_follows_the_standard(doc, [e for e in doc.modelspace() if "CHISUI" in e.dxf.layer])
    assert {text.dxf.color for text in lettering(doc) if text.dxf.text.endswith("NG")} == {1}
    pattern = [tag.value for tag in doc.linetypes.get("dashed").pattern_tags.tags if tag.code == 49]
    [scale] = {e.dxf.ltscale for e in doc.modelspace().query('*[linetype=="dashed"]')}
    assert [length * scale for length in pattern] == approx([600, -150])


def test_the_users_own_dashed_line_type_keeps_its_pattern(site):
    (doc := Sluice().document()).linetypes.add("DASHED", [30.0, 20.0, -10.0])
    site.draw(doc)
    doc = checked(site, STANDARD)
    assert [tag.value for tag in doc.linetypes.get("dashed").pattern_tags.tags if tag.code == 49] == [20, -10]
    assert {e.dxf.ltscale for e in doc.modelspace().query('*[linetype=="dashed"]')} == {750 / 30}


ONTO_THEIRS = {"report.mark_layers": {"CHISUI-JOINT": "SPAN", "CHISUI-CUTOFF": "pile", "CHISUI-SPAN-DETAIL": "BOX"}}


@pytest.mark.parametrize(("version", "form"), [("R12", "asc"), ("R2018", "asc"), ("R2004", "bin")])
def test_marks_are_replaced_under_any_names_and_the_users_work_stays(site, version, form):
    source = Sluice().document(version)
    for name in ("SPAN", "PILE", "BOX"):
        (source.layers.get(name) if name in source.layers else source.layers.add(name)).color = 5
    site.draw(source, fmt=form)
    source, first, doc = ezdxf.readfile(site.folder / "drawing.dxf"), values(site.check()), checked(site)
    count = len(doc.modelspace())
    for changes in (ONTO_THEIRS, ONTO_THEIRS, STANDARD, {"report.mark_layers": {"CHISUI-SUMMARY": "照査表"}}, STANDARD):
        doc = check_again(site, changes)
        assert len(doc.modelspace()) == count
        assert values(site.check()) == first
        assert [doc.layers.get(name).dxf.color for name in ("SPAN", "PILE", "BOX")] == [5, 5, 5]
        for entity in source.modelspace():
            assert doc.entitydb[entity.dxf.handle].dxfattribs({"owner"}) == entity.dxfattribs({"owner"})
    assert not [layer for layer in doc.layers if layer.dxf.name.startswith("CHISUI-")]


def test_a_mark_that_the_user_moves_to_another_layer_is_the_users(site):
    doc = checked(site, {"report.mark_layers": {"CHISUI-SUMMARY": "TABLE"}})
    (taken := doc.modelspace().query('TEXT[layer=="TABLE"]')[0]).dxf.layer = "MINE"
    site.draw(doc)
    assert [e.dxf.text for e in checked(site).modelspace().query('*[layer=="MINE"]')] == [taken.dxf.text]


def test_what_fails_is_never_put_on_a_hidden_layer(site):
    doc = Sluice(ends=(0, 7, 23, 30)).document()
    doc.layers.add("OLD").off()
    doc.layers.add("CHISUI-SUMMARY").freeze()
    site.draw(doc)
    layers = {"CHISUI-JOINT": "OLD", "CHISUI-CUTOFF": "BOTH", "CHISUI-SPAN-DETAIL": "BOTH"}
    outcome = site.check(FAILING | {"report.mark_layers": layers}, write=True)
    doc = ezdxf.readfile(site.out / "drawing.checked.dxf")
    assert {e.dxf.layer for e in doc.modelspace() if e.dxf.color == 1} >= {"CHISUI-JOINT", "CHISUI-SUMMARY"}
    hidden = [layer.dxf.name for layer in doc.layers if layer.is_off() or layer.is_frozen()]
    assert hidden == ["OLD"]
    assert any("Layer OLD is switched off" in str(warning) for warning in outcome.warnings)


def test_details_do_not_switch_off_a_layer_that_the_file_uses_without_listing_it(site):
    write(doc := Sluice(ends=(0, 7, 23, 30)).document(), "注記")
    site.draw(doc)
    assert checked(site, {"report.mark_layers": {"CHISUI-SPAN-DETAIL": "NOTE"}}).layers.get("NOTE").is_on()


def test_a_span_is_shown_only_where_it_fails(site):
    site.draw(Sluice(ends=(0, 7, 23, 30)).document())  # 16 m is longer than a span may be
    doc = checked(site)
    spans = {t.dxf.text[:2]: doc.layers.get(t.dxf.layer) for t in lettering(doc) if re.match(r"S\d  L=", t.dxf.text)}
    assert (spans["S2"].dxf.name, spans["S2"].is_on()) == ("CHISUI-SPAN", True)
    assert (spans["S1"].dxf.name, spans["S1"].is_on()) == ("CHISUI-SPAN-DETAIL", False)
    assert all(doc.layers.get(f"CHISUI-{name}").is_on() for name in ("JOINT", "CAMBER", "CUTOFF", "SETTLEMENT"))


def test_details_push_nothing_aside_and_start_hidden_in_a_host():
    joint, span = (Callout(layer, (5, 3), (Phrase("x" * 20),)) for layer in ("JOINT", "SPAN-DETAIL"))
    alone, both = (Layout(SheetFrame(), (0, 0, 30, 3), 250).finish(marks) for marks in ([joint], [span, joint]))
    assert both.without_details().texts == alone.texts != both.texts
    shown = {part["layer"]: part["shown"] for part in scene_of(both, lambda points: points)}
    assert shown == {"CHISUI-JOINT": True, "CHISUI-SPAN-DETAIL": False}


def test_a_section_drafted_under_the_standard_can_be_checked(site):
    expected = site.check(site.model(*Sluice().model()) | STANDARD, write=True)
    shutil.copy(site.out / "model.checked.dxf", site.folder / "drawing.dxf")
    layers = {"spans": "D-STR-spans", "barrel": "D-STR-across", "cutoffs": "D-STR-cutoffs"}
    assert_same(site.check({"sluiceway.cutoffs.lateral": 2, "layers": layers}), expected)


def test_a_design_follows_the_standard(site):
    site.draw(Sluice(ends=(0, 15, 30)).document())
    assert run("design", site.job(STANDARD), "--out", site.out).exit_code < 2
    doc = ezdxf.readfile(site.out / "drawing.design.dxf")
    assert_follows_the_standard(doc, lettering(doc))
    assert {text.dxf.layer for text in lettering(doc)} == {"D-DOC-CHISUI-DESIGN"}


@pytest.mark.parametrize(("second", "layer"), [("standard-layers\r\n", "D-STR-CHISUI-JOINT"), ("", "CHISUI-JOINT")])
def test_autolisp_gets_only_layers_that_its_command_erases(site, second, layer):
    site.draw(Sluice(ends=(0, 7, 23, 30)).document())
    site.job(STANDARD | {"report.mark_layers": {"CHISUI-JOINT": "SPAN"}})
    (request := site.folder / "request.txt").write_bytes(f"{site.folder / 'drawing.dwg'}\r\n{second}".encode())
    shutil.copy(site.folder / "drawing.dxf", f"{request}.dxf")
    assert run("host", "autolisp", request, "--lang", "en").exit_code == 0
    reply, lisp = (
        Path(f"{request}.reply").read_text("ascii"),
        Path(chisui.__file__).parent / "hosts/autolisp/chisui.lsp",
    )
    erased = re.search(r'"(CHISUI-\*.*)"', lisp.read_text("utf-8"))[1].replace("*", "").split(",")
    layers = set(re.findall(r'\(8 \. "(.*?)"\)', reply))
    assert layer in layers and all(name.startswith(tuple(erased)) for name in layers)
    assert re.search(r'SPAN-DETAIL"\) \(70 \. 0\) \(62 \. -7\)', reply)
    assert "only in the annotated drawing" in reply
