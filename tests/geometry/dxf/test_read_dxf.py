"""Drawings as drafters really save them give the right section, or an error that says where and what to do."""

import math
import re
from itertools import pairwise

import ezdxf
import numpy as np
import pytest
from ezdxf.enums import TextEntityAlignment
from ezdxf.math import Matrix44
from pytest import approx

import chisui
from barrels import ENDS, assert_plain, column, level, on, read, refusal, sluice, upright
from chisui_geometry.dxf.load import load_dxf
from chisui_geometry.dxf.sheet import Sheet
from drawings import AREA, GROUND, INERTIA, SOILS, Sluice, assert_same, bowl, box, ring

OUTER, CELL = ring(box(60, 10, 62.4, 12.6)), ring(box(60.4, 10.5, 62, 12.2))
STRATA = [("Ap", 2, -2), ("Ac", -2, -8), ("As", -8, -14)]


def notes(found):
    return " ".join(str(note.text) for note in found.section.notes)


def drawn(**lines):
    return sluice(**lines).document()


def mm(points):
    return [(1000 * x, 1000 * y, *rest) for x, y, *rest in points]


def moved(lines, dx=0, dy=0, k=1):
    return [[(k * x + dx, k * y + dy) for x, y in line] for line in lines]


# Versions and encodings


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize("version", ["R12", "R2000", "R2004", "R2007", "R2010", "R2013", "R2018"])
def test_every_version_as_text_and_binary(site, version, form):
    site.draw(Sluice().document(version), fmt=form)
    found = read(site)
    assert_plain(found)
    assert found.barrel.spans[0].inertia == approx(INERTIA)


@pytest.mark.parametrize(
    ("version", "form", "encoding", "header", "name"),
    [
        ("R12", "asc", "cp932", None, "川表函体"),
        ("R2000", "asc", "cp932", "ANSI_1252", "川表函体"),
        ("R2000", "asc", "cp932", "ANSI_932", "ｽﾊﾟﾝ①"),
        ("R2004", "asc", "utf-8", "ANSI_932", "川表函体"),
        ("R2010", "asc", "cp932", "ANSI_932", "川表函体"),
        ("R2018", "asc", "utf-8-sig", "ANSI_1252", "川表函体"),
        ("R2000", "asc", "cp1252", "ANSI_932", "Durchlaß-Überbau"),
        ("R2000", "asc", "cp1252", "ANSI_1252", "Béton armé"),
        ("R2000", "asc", "escapes", "ANSI_1252", "川表函体"),
        ("R12", "bin", "cp932", "ANSI_1252", "川表函体"),
        ("R2000", "bin", "cp932", "ANSI_1252", "川表函体"),
        ("R2004", "bin", "utf-8", "ANSI_932", "川表函体"),
        ("R2010", "bin", "cp932", "ANSI_932", "川表函体"),
    ],
)
def test_names_are_read_whatever_the_header_says_and_kept_in_the_copy(site, version, form, encoding, header, name):
    made, path = Sluice(), site.folder / "drawing.dxf"
    made.texts.append(("DL", "SPAN", (0, 8)))
    site.draw(made.document(version), fmt=form)
    raw = name.encode("ascii", "dxfreplace") if encoding == "escapes" else name.encode(encoding.removesuffix("-sig"))
    data = path.read_bytes().replace(b"SPAN", raw).replace(b"ANSI_1252", (header or "ANSI_1252").encode())
    if header is None:
        data = re.sub(rb" +9\s+\$DWGCODEPAGE\s+3\s+\w+\r?\n", b"", data)
    path.write_bytes(b"\xef\xbb\xbf" * encoding.endswith("-sig") + data)
    assert site.check({"layers.spans": name}, write=True).governing("barrel.length").value == 30
    copy = site.out / "drawing.checked.dxf"
    for doc in (load_dxf(copy).doc, ezdxf.readfile(copy)):
        sheet = Sheet(doc)
        assert name in sheet.layers and name in [label.text for label in sheet.labels]


@pytest.mark.parametrize("form", ["asc", "bin"])
def test_a_file_cut_short_is_refused(site, form):
    site.draw(Sluice().document(), fmt=form)
    path = site.folder / "drawing.dxf"
    path.write_bytes(path.read_bytes()[:-2000])
    assert "not a whole DXF" in site.refusal()


# Loose lines


def loosened(lines, rng, error=0.004):
    """Each segment alone, either way round, a little short or long, and some of them twice."""
    loose = []
    for a, b in (np.array(pair, dtype=float) for line in lines for pair in pairwise(line)):
        along = (b - a) / np.hypot(*(b - a))
        segment = [a + along * rng.uniform(-error, error), b + along * rng.uniform(-error, error)]
        loose += [segment[:: rng.choice([1, -1])]] * rng.choice([1, 1, 2])
    return [loose[i] for i in rng.permutation(len(loose))]


def haunched(x0, y0, x1, y1, h=0.2):
    corners = [(x0 + h, y0), (x1 - h, y0), (x1, y0 + h), (x1, y1 - h), (x1 - h, y1), (x0 + h, y1), (x0, y1 - h)]
    return ring([*corners, (x0, y0 + h)])


@pytest.mark.parametrize("seed", range(20))
def test_gaps_overshoots_and_duplicates(site, seed):
    rng, made = np.random.default_rng(seed), Sluice().with_ground()
    made.lines["BOX"] = [OUTER, haunched(60.4, 10.5, 62, 12.2)]
    made.lines["SPAN"] += [level(1.5), level(3.2)] * (seed % 2)
    for layer in ("SPAN", "BOX", "SOIL"):
        made.lines[layer] = loosened(made.lines[layer], rng, 1e-7 if seed == 0 else 0.004)
    found = read(site, made.document(), GROUND)
    assert_plain(found, AREA + 0.08, 1e-3)
    assert [(s.name, round(s.top, 2), round(s.bottom, 2)) for s in found.strata.column(15)] == STRATA


def test_each_repair_is_reported_and_drawn(site):
    lines = [level(1), level(3.6), upright(0), upright(30), upright(30), upright(9, 1.006), upright(19, 1, 3.7)]
    site.draw(drawn(SPAN=lines))
    said = site.reading()
    assert all(text in said for text in ("gap of 6.0 mm", "loose end of 100.0 mm", "duplicate"))
    marks = ezdxf.readfile(site.out / "drawing.checked.dxf").modelspace().query('LWPOLYLINE[layer?"CHISUI-.*"]')
    rings = [np.array(mark.get_points("xy")) for mark in marks if len(mark) > 8]
    for place in [(9000, 1006), (19000, 3700), (30000, 2300)]:
        assert any(math.dist((r.min(axis=0) + r.max(axis=0)) / 2, place) < 20 for r in rings)


def test_a_gap_too_large_is_refused_with_its_place_and_ringed(site):
    lines = [ring(box(0, 1, 30, 3.6)), upright(9, 1.04), upright(19)]
    site.draw(sluice(SPAN=lines).document(shift=(5e5, 2e5)))
    with pytest.raises(chisui.InputError, match=r"at \(509000, 201040\).* 40 mm .*source.gap.*drawing.problem.dxf"):
        site.check(write=True)
    assert [path.name for path in site.out.iterdir()] == ["drawing.problem.dxf"]
    mark = ezdxf.readfile(site.out / "drawing.problem.dxf").modelspace().query('LWPOLYLINE[layer=="CHISUI-PROBLEM"]')
    assert np.mean(mark[0].get_points("xy"), axis=0) == approx((509000, 201040), abs=10)
    assert_plain(read(site, None, {"source.gap": 0.05}))


# The side view

SLABS = [level(1.5), level(3.2)]
WHOLE = ring(box(0, 1, 30, 3.6))
APART = [(0, 8.99), (9.01, 18.99), (19.01, 30)]
SIDE_VIEWS = {
    "slab faces": [WHOLE, *SLABS, upright(9), upright(19)],
    "joints in the slabs only": [WHOLE, *SLABS, *(upright(x, *z) for x in (9, 19) for z in ((1, 1.5), (3.2, 3.6)))],
    "slabs alone": [ring(box(a, z0, b, z1)) for a, b in pairwise(ENDS) for z0, z1 in ((1, 1.5), (3.2, 3.6))],
    "spans apart": [ring(box(a, 1, b, 3.6)) for a, b in APART],
    "spans apart, faces through": [*(ring(box(a, 1, b, 3.6)) for a, b in APART), *SLABS],
    "joints as two lines": [WHOLE, *SLABS, *(upright(x + d) for x in (9, 19) for d in (-0.01, 0.01))],
    "wide joints": [WHOLE, *(upright(x + d) for x in (9, 19) for d in (-0.15, 0.15))],
    "chamfered spans": [haunched(a, 1, b, 3.6, 0.03) for a, b in pairwise(ENDS)],
    "a key under a span": [WHOLE, upright(9), upright(19), ring(box(1.5, 0.5, 2.5, 1))],
}


@pytest.mark.parametrize("style", SIDE_VIEWS)
def test_ways_of_drawing_the_side_view(site, style):
    assert_plain(read(site, drawn(SPAN=SIDE_VIEWS[style])))


@pytest.mark.parametrize(
    ("extra", "words"),
    [
        ([upright(19.5)], "x = 19.00 to 19.50"),
        ([upright(0.5)], "x = 0.00 to 0.50"),
        ([upright(29.8)], "after the last"),
        ([level(1.5), upright(5, 1, 1.5)], "only one slab"),
        ([ring(box(0, 10, 30, 12.4))], "window"),
        ([ring(box(33, 1, 40, 3.6))], "x = 30.00 to 33.00"),
    ],
)
def test_other_lines_in_the_side_view_make_no_joints_or_spans(site, extra, words):
    site.curves(bowl, length=40)
    assert words in refusal(site, drawn(SPAN=Sluice().lines["SPAN"] + extra))


@pytest.mark.parametrize("square", [False, True])
def test_a_sloping_barrel(site, square):
    made, lean = Sluice(), 0.01 * square
    site.curves(bowl, length=31)
    for layer in ("SPAN", "PILE"):
        made.lines[layer] = [[(x - lean * max(y - 1, 0), y + 0.01 * x) for x, y in line] for line in made.lines[layer]]
    found = read(site, made.document())
    assert found.barrel.ends == approx(ENDS, abs=0.03)
    assert [found.barrel.base_at(x) for x in (0, 15, 30)] == approx([1, 1.15, 1.3], abs=1e-3)
    assert [cutoff.depth for cutoff in found.cutoffs] == approx([3, 4], abs=1e-3)


# Cross-sections

CORNERS = [[(x + dx, y), (x, y + dy)] for x, dx in ((60.4, 0.2), (62, -0.2)) for y, dy in ((10.5, 0.2), (12.2, -0.2))]
TWIN, TWIN_AREA = ring(box(60, 10, 64.3, 12.6)), 4.3 * 2.6 - 2 * 1.6 * 1.7
CROSS_SECTIONS = {
    "haunches": ([OUTER, haunched(60.4, 10.5, 62, 12.2)], AREA + 0.08),
    "haunches across the corners": ([OUTER, CELL, *CORNERS], AREA + 0.08),
    "slabs and walls": ([OUTER, CELL, level(10.5, 60, 62.4), level(12.2, 60, 62.4)], AREA),
    "twin": ([TWIN, CELL, *moved([CELL], 1.9)], TWIN_AREA),
    "twin, by a wall": ([TWIN, ring(box(60.4, 10.5, 63.9, 12.2)), ring(box(62, 10.5, 62.3, 12.2))], TWIN_AREA),
    "twin with haunches": ([TWIN, CELL, *CORNERS, *moved([CELL, *CORNERS], 1.9)], TWIN_AREA + 0.16),
}


@pytest.mark.parametrize("style", CROSS_SECTIONS)
def test_ways_of_drawing_the_cross_section(site, style):
    lines, area = CROSS_SECTIONS[style]
    assert_plain(read(site, drawn(BOX=lines)), area)


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ([OUTER], "not a hollow box"),
        ([OUTER, CELL, upright(61.2, 10, 12.6)], "centre lines"),
        ([OUTER, CELL, level(11.5, 60.4, 62)], "water levels"),
        ([OUTER, CELL, level(11.2, 60.4, 62), level(11.5, 60.4, 62)], "water levels"),
        (moved([OUTER, CELL], k=2), "enlarged"),
    ],
)
def test_a_doubtful_cross_section_is_refused(site, lines, words):
    assert words in refusal(site, drawn(BOX=lines))


def test_blinding_concrete_is_not_counted_as_the_slab(site):
    spans = Sluice().lines["SPAN"] + [ring(box(a, 0.9, b, 1)) for a, b in pairwise(ENDS)]
    assert_plain(read(site, drawn(SPAN=spans, BOX=[OUTER, CELL, ring(box(59.9, 9.9, 62.5, 10))])))


def test_spans_that_differ_in_height_find_their_cross_sections(site):
    made = sluice(BOX=[OUTER, CELL, ring(box(70, 10, 72.4, 12.8)), *moved([CELL], 10)])
    made.lines["SPAN"][1] = ring(box(9, 1, 19, 3.8))
    assert [s.profile.area for s in read(site, made.document()).barrel.spans] == approx([AREA, AREA + 0.48, AREA])


def test_cross_sections_of_one_height_are_chosen_by_name(site):
    made = sluice(BOX=[OUTER, CELL, ring(box(69.9, 10, 72.5, 12.6)), *moved([CELL], 10)])
    made.texts += [("BOX", "A-A", (61, 13)), ("BOX", "B-B", (71, 13))]
    assert "sluiceway.sections" in refusal(site, made.document())
    found = read(site, None, {"sluiceway.sections": ["B-B", "A-A", "A-A"]})
    assert [span.profile.area for span in found.barrel.spans] == approx([AREA + 0.52, AREA, AREA])


@pytest.mark.parametrize("kind", ["circle", "arcs", "flipped arcs", "bulges", "ellipse", "spline", "hatch"])
def test_a_round_bore(site, kind):
    doc, centre = drawn(BOX=[OUTER]), (61200, 11300)
    space = doc.modelspace()
    if kind == "circle":
        space.add_circle(centre, 800, **on("BOX"))
    elif kind.endswith("arcs"):
        side = -1 if "flipped" in kind else 1
        for angles in ((30, 200), (200, 30)):
            space.add_arc((side * 61200, 11300), 800, *angles, **on("BOX", extrusion=(0, 0, side)))
    elif kind == "bulges":
        space.add_lwpolyline([(60400, 11300, 1), (62000, 11300, 1)], "xyb", close=True, **on("BOX"))
    elif kind == "ellipse":
        space.add_ellipse(centre, (1000, 0), 0.64, **on("BOX"))
    elif kind == "spline":
        space.add_circle(centre, 800, **on("BOX")).to_spline()
    else:
        hatch = space.add_hatch(**on("BOX"))
        hatch.paths.add_polyline_path(mm(OUTER))
        hatch.paths.add_edge_path(flags=16).add_arc(centre, 800)
    assert_plain(read(site, doc), 2.4 * 2.6 - math.pi * 0.64)


def test_a_hatch_over_the_outline_of_a_round_bore(site):
    doc = drawn(BOX=[OUTER])
    doc.modelspace().add_circle((61200, 11300), 800, **on("BOX"))
    hatch = doc.modelspace().add_hatch(**on("BOX"))
    hatch.paths.add_polyline_path(mm(OUTER))
    hatch.paths.add_polyline_path([(60720, 10660, 1), (61680, 11940, 1)], flags=16)
    assert_plain(read(site, doc), 2.4 * 2.6 - math.pi * 0.64, 1e-3)


# Blocks, layers and picks


@pytest.mark.parametrize("mirror", ["none", "scale", "extrusion"])
def test_nested_scaled_turned_and_mirrored_blocks(site, mirror):
    doc = Sluice().document(scale=10, shift=(70, 30), block="VIEW")
    doc.blocks["VIEW"].block.dxf.base_point = (70, 30)
    doc.blocks.new("SHEET").add_blockref("VIEW", (5, 7), {"rotation": 90}).set_scale(4)
    placed = doc.modelspace().add_blockref("SHEET", (1e5, -3e4), {"rotation": -90}).set_scale(25)
    if mirror == "scale":
        placed.dxf.yscale = -25
    elif mirror == "extrusion":
        placed.dxf.extrusion = (0, 0, -1)
    assert_plain(read(site, doc, {"source.river": "left" if mirror == "none" else "right"}))


def test_an_array_of_blocks_takes_the_layer_of_its_reference(site):
    doc = drawn(SPAN=[])
    doc.blocks.new("UNIT").add_lwpolyline(mm(box(0, 0, 2, 2.6)), close=True)
    doc.modelspace().add_blockref("UNIT", (0, 1000), **on("SPAN")).grid((1, 15), (0, 2000))
    assert read(site, doc).barrel.ends == approx(range(0, 31, 2))


@pytest.mark.parametrize("version", ["R12", "R2010"])
def test_entities_with_a_flipped_ocs(site, version):
    doc = Sluice().document(version, mirror=True)
    for entity in doc.modelspace():
        entity.dxf.extrusion = (0, 0, -1)
    assert_plain(read(site, doc))


@pytest.mark.parametrize("hide", ["off", "freeze"])
def test_hidden_layers_are_read_only_when_named(site, hide):
    doc = drawn(**{"SPAN-OLD": [upright(5)]})
    for name in ("SPAN-OLD", "PILE"):
        getattr(doc.layers.get(name), hide)()
    doc.blocks.new("OLD").add_line((25000, 1000), (25000, 3600), **on("SPAN"))
    doc.layers.add("GONE").freeze()
    doc.modelspace().add_blockref("OLD", (0, 0), **on("GONE"))
    doc.modelspace().add_line((12000, 1000), (12000, 3600), **on("SPAN", invisible=1))
    doc.paperspace().add_line((15000, 1000), (15000, 3600), **on("SPAN"))
    found = read(site, doc, {"layers.spans": "SPAN*"})
    assert_plain(found)
    assert "SPAN-OLD were left out" in notes(found) and "PILE is hidden" in notes(found)


@pytest.mark.parametrize("by", ["window", "color", "linetype", "handles"])
def test_views_on_one_layer_are_picked(site, by):
    doc, layers = Sluice().document(), {}
    roles = {
        "spans": ("SPAN", 1, "CONTINUOUS", [-100, 900, 30100, 3700]),
        "barrel": ("BOX", 2, "THICK", [63000, 13000, 59000, 9000]),
        "cutoffs": ("PILE", 3, "HIDDEN", [1000, -4000, 15000, 1100]),
    }
    for role, (layer, color, linetype, window) in roles.items():
        entities = doc.modelspace().query(f'*[layer=="{layer}"]')
        for entity in entities:
            entity.update_dxf_attribs({"layer": "D-STR", "color": color, "linetype": linetype})
        handles = [entity.dxf.handle.lower() for entity in entities]
        ways = {"window": window, "color": color, "linetype": linetype.lower(), "handles": handles}
        layers[role] = {"layer": "D-STR", by: ways[by]}
    assert_plain(read(site, doc, {"layers": layers}))


def test_colour_and_linetype_by_layer_and_by_block(site):
    doc = drawn(PILE=[upright(14, -3, 1)])
    doc.layers.get("PILE").dxf.update({"color": 3, "linetype": "HIDDEN"})
    doc.blocks.new("P").add_line((0, 0), (0, -3000), dxfattribs={"color": 0, "linetype": "BYBLOCK"})
    doc.modelspace().add_blockref("P", (2000, 1000), **on("PILE"))
    doc.modelspace().add_line((25000, 1000), (25000, -900), **on("PILE", color=1))
    assert_plain(read(site, doc, {"layers.cutoffs": {"layer": "PILE", "color": 3, "linetype": "HIDDEN"}}))


@pytest.mark.parametrize(
    ("pick", "words"), [("SPANS", '"SPAN"'), ({"color": 5}, "No visible line"), ({"handles": ["FFFF"]}, "FFFF")]
)
def test_a_pick_that_finds_nothing(site, pick, words):
    assert re.search(f"layers.spans: .*{words}", site.refusal({"layers.spans": pick}))


def test_an_enlarged_cross_section(site):
    doc = drawn(BOX=moved([OUTER, CELL], k=2.5))
    assert_plain(read(site, doc, {"layers.barrel": {"layer": "BOX", "enlarged": 2.5}}))


def test_an_exaggerated_side_view_beside_a_true_cross_section(site):
    doc = Sluice().document(stretch=2)
    for entity in doc.modelspace().query('*[layer=="BOX"]'):
        entity.transform(Matrix44.scale(1, 0.5, 1))
    job = {"source.vertical_exaggeration": 2}
    assert "vertical_exaggeration" in refusal(site, doc, job)
    assert_plain(read(site, None, job | {"layers.barrel": {"layer": "BOX", "vertical_exaggeration": 1}}))


# Datum


def with_datum(*marks):
    """Each is a text, and the left end of the line under it."""
    made = sluice(DL=[level(y, x, x + 15) for _, x, y in marks])
    made.texts = [("DL", text, (x + 1, y + 0.1)) for text, x, y in marks]
    return made


@pytest.mark.parametrize(
    ("text", "elevation"),
    [
        ("ＤＬ＝－５．００", -5),
        ("DL=−5.0m", -5),
        ("▽D.L. = T.P.+12.50", 12.5),
        ("DL=%%p0.00", 0),
        ("DL5.000", 5),
        ("(DL=5.00)", 5),
        ("基準線 DL=5.00", 5),
        ("基準高DL=5.00m（T.P.）", 5),
    ],
)
def test_ways_of_writing_the_datum(site, text, elevation):
    assert read(site, with_datum((text, -5, -7)).document()).barrel.base_at(0) == approx(elevation + 8)


def test_a_datum_in_formatted_text(site):
    doc = with_datum(("", -5, -7)).document()
    doc.modelspace().add_mtext(r"{\fMS Gothic|b0;DL=\C1;5.00}", {"char_height": 300}).set_location((0, -6900), 0, 7)
    assert read(site, doc).barrel.base_at(0) == approx(13)


def test_each_view_has_its_own_datum(site):
    made = with_datum(("DL=0.00", 55, 8), ("DL=-5.00", -5, -5), ("DL=10.00", 0, -40), ("DL=-10.00", 0, 20))
    assert_plain(read(site, made.document()))


def test_datums_that_disagree_are_refused_until_the_job_decides(site):
    doc = with_datum(("DL=-5.00", 0, -5), ("DL=0.00", 16, -5.5)).document()
    assert "different elevations" in refusal(site, doc)
    assert_plain(read(site, None, {"source.datum": {"y": -5000, "elevation": -5}}))


@pytest.mark.parametrize("others", [[], [("DL=0.00", 55, 8)]])
def test_an_unreadable_datum_is_not_replaced_by_another_views(site, others):
    made = with_datum(*others)
    made.texts.append(("DL", "DL=-5.00", (0, -5)))
    assert re.search("source.datum: .*DL=-5.00", refusal(site, made.document()))


def test_notes_and_spot_levels_are_not_datums(site):
    made = Sluice()
    made.texts.append(("DL", "DL+5.00", (5, 5.1)))
    made.texts.append(("DL", "注) 標高はDL=-20.000を基準とする", (0, -3)))
    assert_plain(read(site, made.document()))


# Units


@pytest.mark.parametrize(("scale", "header"), [(1000, 0), (1000, 1), (1000, 6), (1, 0), (1, 4), (100, 5)])
def test_units_follow_the_size_where_the_header_is_wrong(site, scale, header):
    found = read(site, Sluice().document(scale=scale, units=header))
    assert_plain(found)
    assert ("conflicts with the header" in notes(found)) == (header not in (0, 5))


def dimensioned(scale, real=True):
    doc = Sluice().document(scale=scale)
    space = doc.modelspace()
    for a, b in pairwise(ENDS):
        left, right, text = (a * scale, 5 * scale), (b * scale, 5 * scale), f"{(b - a) * 1000:,}"
        if real:
            space.add_linear_dim(left, left, right, text=text).render()
        else:
            space.add_line(left, right)
            middle = ((a + b) / 2 * scale, 5.05 * scale)
            space.add_text(text, height=0.3 * scale).set_placement(middle, align=TextEntityAlignment.CENTER)
    return doc


@pytest.mark.parametrize("real", [True, False])
def test_dimensions_give_the_scale_of_a_drawing_in_paper_units(site, real):
    assert_plain(read(site, dimensioned(10, real)))


def test_units_in_doubt_are_refused_with_the_evidence(site):
    assert re.search("source.units: .*in doubt.*dimension texts: 0.002", refusal(site, dimensioned(500)))
    assert_plain(read(site, None, {"source.units": "mm", "source.scale": 2}))
    assert "measures 1.5e+04" in site.refusal({"source.units": "m"})


# Soils


@pytest.mark.parametrize("by", ["text", "text elsewhere", "hatch", "hatch round a text", "layer"])
def test_soils_take_their_names(site, by):
    made = Sluice().with_ground()
    made.texts = made.texts[:1]
    made.lines["SOIL"] = [ring(box(-20, -14, 50, 2)), level(-2, -20, 50), level(-8, -20, 50)] * by.startswith("text")
    doc = made.document()
    space = doc.modelspace()
    for (name, top, bottom), label in zip(STRATA, ["泥炭（Ａｐ）", "Ac層", "As"], strict=True):
        outline = mm(box(-20, bottom, 50, top))
        if "text" in by:
            layer = "NOTES" if by == "text elsewhere" else "SOIL"
            space.add_text(label, height=300, **on(layer, insert=(0, 1000 * bottom + 1000)))
        if by.startswith("hatch"):
            hatch = space.add_hatch(**on("SOIL"))
            hatch.set_pattern_fill(name if by == "hatch" else "ANSI31", definition=[[45, (0, 0), (0, 500), []]])
            hatch.paths.add_polyline_path(outline)
            if "text" in by:
                hatch.paths.add_polyline_path(mm(box(-0.2, bottom + 0.8, 3, bottom + 1.5)), flags=24)
        elif by == "layer":
            space.add_lwpolyline(outline, close=True, **on(name))
    found = read(site, doc, GROUND | ({"layers.soils": ["Ap", "Ac", "As"]} if by == "layer" else {}))
    assert column(found) == column(found, 1) == STRATA


def test_a_spline_between_soils_and_a_lens(site):
    made = Sluice().with_ground((("Ap", 2, -2), ("As", -2, -14)))
    made.lines["SOIL"] = [ring(box(-20, -14, 50, 2)), ring([(5, -9), (15, -10), (25, -9), (15, -8)])]
    made.texts.append(("SOIL", "Ac", (14, -9)))
    doc = made.document()
    doc.modelspace().add_spline(mm([(-20, -2), (0, -3), (15, -4), (30, -3), (50, -2)]), **on("SOIL"))
    assert column(read(site, doc, GROUND)) == [("Ap", 2, -4), ("As", -4, -8), ("Ac", -8, -10), ("As", -10, -14)]


def test_a_missing_boundary_or_soil_is_refused(site):
    made = Sluice().with_ground()
    assert '"Ac"' in refusal(site, made.document(), GROUND | {"soils": {k: SOILS[k] for k in ("B", "Ap", "As")}})
    made.lines["SOIL"] = [ring(box(-20, -14, 50, 2)), level(-8, -20, 50)]
    assert "holds the names Ac, Ap" in refusal(site, made.document(), GROUND)


# The plan


@pytest.mark.parametrize(("dx", "k", "mirror"), [(0, 1, False), (100, 0.5, False), (-7, 1, True)])
def test_lateral_extents_come_from_the_plan(site, dx, k, mirror):
    expected = site.check({"sluiceway.cutoffs.lateral": [2, 1.5]})
    piles = [upright(2, -3.2, 4.2), upright(14, -3.7, -1.2), upright(14, 1.2, 2.7)]
    made = sluice(PLAN=moved([ring(box(0, -1.2, 30, 1.2))], dx, 30, k), WINGS=moved(piles, dx, 30, k))
    site.draw(made.document(mirror=mirror))
    job = {
        "layers.plan": {"layer": "PLAN", "enlarged": k},
        "layers.cutoffs_plan": {"layer": "WINGS", "enlarged": k},
        "source.river": "right" if mirror else "left",
    }
    assert_same(site.check(job), expected)


def test_a_cutoff_missing_from_the_plan_is_refused(site):
    assert "no cutoff at x = 14.00" in refusal(site, drawn(W=[upright(2, 27, 33)]), {"layers.cutoffs_plan": "W"})


# Limits


@pytest.mark.parametrize(
    ("depth", "copies", "loop", "words"), [(40, 1, False, "32 deep"), (2, 1, True, "themselves"), (9, 10, False, "2,0")]
)
def test_blocks_past_the_limits_are_refused_without_expanding(site, depth, copies, loop, words):
    doc = Sluice().document()
    for i in range(depth):
        block = doc.blocks.new(f"B{i}")
        for _ in range(copies):
            block.add_blockref(f"B{(i + 1) % depth if loop else i + 1}", (0, 0))
    doc.modelspace().add_blockref("B0", (0, 0))
    assert words in refusal(site, doc)


def test_a_file_past_the_limit_is_refused(site, monkeypatch):
    monkeypatch.setattr("chisui_geometry.dxf.load.MAX_MEGABYTES", 0)
    assert "larger than the limit" in site.refusal()
