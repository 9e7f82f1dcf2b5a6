"""The habits of practice, one at a time, where a job picks its roles by layer."""

from itertools import pairwise

import ezdxf
import pytest
from pytest import approx

from barrels import ENDS, assert_plain, column, level, on, read, refusal, sluice, upright
from chisui_geometry.dxf.load import load_dxf
from chisui_geometry.dxf.sheet import Sheet
from drawings import GROUND, Sluice, box, ring


def dimensioned(made, stops=ENDS):
    doc = made.document()
    for a, b in pairwise(stops):
        doc.modelspace().add_linear_dim(
            (0, 9000), (1000 * a, 8000), (1000 * b, 8000), text=f"{1000 * (b - a):.0f}"
        ).render()
    return doc


def leader(doc, text, tip):
    x, y = 1000 * tip[0], 1000 * tip[1]
    for line in pairwise([(x, y), (x + 900, y + 900), (x + 4000, y + 900)]):
        doc.modelspace().add_line(*line, **on("NOTE"))
    doc.modelspace().add_text(text, height=300, **on("NOTE", insert=(x + 1000, y + 1000)))
    return doc


def codes(found):
    return [doubt.code for doubt in found.section.doubts]


BOXES = [ring(box(x - 0.5, z, x + 0.5, z + 0.3)) for x in (9, 19) for z in (0.7, 3.6)]


@pytest.mark.parametrize(
    "lines",
    [
        Sluice().lines["SPAN"] + BOXES,
        [ring(box(0, 1, 30, 3.6)), *(ring(box(x - 0.5, 0.7, x + 0.5, 3.9)) for x in (9, 19))],
        [*Sluice().lines["SPAN"], ring(box(-0.1, 0.9, 30.1, 1)), ring(box(-0.1, 0.7, 30.1, 0.9))],
        [*Sluice().lines["SPAN"], ring(box(-6, 1, -0.02, 3.2)), ring(box(0, 3.6, 1.2, 12)), [(2, 4), (12, 8), (28, 4)]],
    ],
    ids=["collars in section", "collars that hide the joints", "blinding and stone", "a crowded layer"],
)
def test_what_is_cast_round_the_barrel(site, lines):
    assert_plain(found := read(site, dimensioned(sluice(SPAN=lines))))
    assert codes(found) == []


def test_a_crowded_layer_is_not_blamed_on_the_units(site):
    said = refusal(site, dimensioned(sluice(SPAN=[[(0, 1), (15, 22), (30, 1)], level(1)])))
    assert "hold more than the structure" in said and "source.units" not in said


def test_a_joint_that_has_moved_from_its_dimension_is_in_doubt(site):
    found = read(site, dimensioned(Sluice(), [0, 9, 20, 30]))
    assert found.barrel.ends == approx(ENDS) and codes(found) == ["joint"]


def test_a_pile_in_a_cutoff_wall_counts_from_the_barrel(site):
    cast = [ring(box(x - 0.3, 0.4, x + 0.3, 1)) for x in (2, 14)]
    assert_plain(
        read(
            site,
            dimensioned(sluice(SPAN=Sluice().lines["SPAN"] + cast, PILE=[upright(2, -2, 0.55), upright(14, -3, 0.55)])),
        )
    )


@pytest.mark.parametrize(("label", "depth", "doubts"), [("鋼矢板 L=9.5m", 9.5, []), ("鋼矢板", 4, ["pile-length"])])
def test_a_pile_with_a_break_symbol_has_the_length_of_its_label(site, label, depth, doubts):
    broken = [(14, 1), (14, -1), (14.15, -1.1), (13.85, -1.2), (14, -1.3), (14, -3)]
    found = read(site, leader(sluice(PILE=[upright(2, -2, 1), broken]).document(), label, (14, -2.5)))
    assert ([cutoff.depth for cutoff in found.cutoffs], codes(found)) == (approx([3, depth]), doubts)


def test_a_pier_that_the_roof_closes(site):
    found = read(
        site, sluice(PIER=[[(0.5, 3.6), (0.5, 8), (1.5, 8), (1.5, 3.6)]]).document(), {"layers.gate_pier": "PIER"}
    )
    assert [(pier.x, pier.shape.area) for pier in found.piers] == [approx((1, 4.4))]


def test_open_strata_named_on_leaders_under_a_levee_that_ends_at_breast_walls(site):
    made = Sluice().with_ground(old=False)
    made.texts, made.lines["NEW"] = made.texts[:1], [[(1, 4), (3, 4), (11, 7), (19, 7), (27, 4), (29, 4)]]
    made.lines["SOIL"] = [level(2, -20, 50), [(-19, -2), (15, -2.4), (49, -2)], level(-8, -20, 48)]
    doc = made.document()
    for name, z in (("Ap", -1.5), ("Ac", -2.7), ("As", -11)):
        leader(doc, name, (-15, z))
    found = read(site, doc, GROUND | {"layers.old_levee": None, "source.base": -14})
    assert column(found) == [("Ap", 2, -2.4), ("Ac", -2.4, -8), ("As", -8, -14)]
    assert sum(part.area for part in found.levee("new_levee")) == approx(28 * 2 + 16 * 3, rel=1e-3)


@pytest.mark.parametrize("texts", [[("DL=", 0), ("▲7.00", 1.2)], [("DL=Y.P.-7.00", 0)], [("▽敷高 -7.00", 0)]])
def test_more_ways_of_writing_the_datum(site, texts):
    made = Sluice()
    made.lines["DL"], made.texts = [level(-2, -5, 10)], [("DL", text, (x, -1.9)) for text, x in texts]
    assert read(site, made.document()).barrel.base_at(0) == approx(-4)


def test_a_length_after_the_type_of_a_pile_is_held_against_its_line(site):
    labelled = [leader(Sluice().document(), f"遮水矢板 10H×{length}m", (14, -2.5)) for length in (4.0, 3.0)]
    assert [codes(read(site, doc)) for doc in labelled] == [[], ["pile-length"]]


def test_only_the_curve_of_a_spline_fit_polyline_is_drawn():
    doc = ezdxf.new("R12")
    line = doc.modelspace().add_polyline2d([], dxfattribs={"flags": 4})
    line.append_vertices([(0, 0), (5, 9), (10, 0)], {"flags": 16})
    line.append_vertices([(0, 0), (5, 4), (10, 0)], {"flags": 8})
    assert next(Sheet(doc).visible()).polylines()[0].tolist() == [[0, 0], [5, 4], [10, 0]]


@pytest.mark.parametrize("subclasses", [True, False])
@pytest.mark.parametrize("header", ["", "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n0\nENDSEC\n"])
def test_a_later_entity_in_a_file_with_no_later_version_keeps_its_layer(tmp_path, header, subclasses):
    entity, own = ("100\nAcDbEntity\n", "100\nAcDbPolyline\n") if subclasses else ("", "")
    body = f"0\nLWPOLYLINE\n{entity}8\nAc\n{own}90\n2\n10\n0\n20\n1\n10\n5\n20\n2\n"
    (tmp_path / "a.dxf").write_text(f"{header}0\nSECTION\n2\nENTITIES\n{body}0\nENDSEC\n0\nEOF\n")
    (item,) = Sheet(load_dxf(tmp_path / "a.dxf").doc).visible()
    assert (item.layer, item.polylines()[0].tolist()) == ("Ac", [[0, 1], [5, 2]])
