"""The report can be followed by hand from what it prints."""

import math
import random
import re
import shutil
import tomllib
from importlib.resources import files

import numpy as np
import pytest
from pytest import approx

import chisui
from chisui.deliver.documents.document import Calculation, Heading, Paragraph, Picture, Table
from chisui.deliver.documents.mathematics import broken, formula, number_text, symbol, width
from chisui.job.key_tree import declared
from chisui_checks.common.spreads import Spread
from chisui_checks.working import largest, sqrt, var
from chisui_geometry.message import msg
from printed import as_line, read_aloud
from project import SAMPLES
from reports import NAMES, checked, reported, tables


def random_term(rng, depth):
    if not depth or rng.random() < 0.15:
        return var(
            rng.choice("abc"), rng.choice([-1, 1]) * round(rng.uniform(1, 9), 2) * 10.0 ** rng.choice([0, 0, -5, 7])
        )
    a, b = random_term(rng, depth - 1), random_term(rng, depth - 1)
    ways = [
        lambda: a + b,
        lambda: a - b,
        lambda: a * b,
        lambda: a / b,
        lambda: a**2,
        lambda: sqrt(a * a),
        lambda: largest(a, b),
    ]
    return rng.choice(ways)()


@pytest.mark.parametrize("room", [25, 70])
def test_any_term_keeps_its_value_when_it_is_set(room):
    rng = random.Random(23)
    for _ in range(300):
        term = random_term(rng, 4)
        lines = list(broken(formula(term, True, room), room))
        assert read_aloud("".join(map(as_line, lines))) == approx(term.value, rel=1e-9)


def test_symbols_and_numbers_are_written_as_the_trade_does():
    assert [(s.letters, s.below, s.mark) for name in ("σv0′", "f′ck", "Δσz", "WLr") for s in symbol(name)] == [
        ("σ", "v0", "′"),
        ("f", "ck", "′"),
        ("Δσ", "z", ""),
        ("WL", "r", ""),
    ]
    assert [number_text(v) for v in (2.5e7, 0.00012345, -0.5, 0)] == ["2.5×10⁷", "1.2345×10⁻⁴", "−0.5", "0"]


def steps_of(calculation):
    steps = []
    for equation in calculation.equations:
        steps += [""] * (not equation.indent)
        steps[-1] += as_line(equation.row)
    return [step.split("=") for step in steps]


@pytest.mark.parametrize("sample", NAMES)
def test_each_printed_formula_gives_its_printed_value_and_has_its_legend(sample):
    known, count = set(), 0
    for block in (block for block in reported(sample)[1].blocks if isinstance(block, Calculation)):
        assert all(line.meaning for line in block.legend), block.title
        assert all(equation.indent + width(equation.row) <= 76 for equation in block.equations), block.title
        known |= {as_line(line.symbol) for line in block.legend} | {step[0] for step in steps_of(block)}
        for _, symbols, numbers, value in (step for step in steps_of(block) if len(step) == 4):
            sizes = [float(n) for n in re.findall(r"\d+\.?\d*", numbers)]
            assert read_aloud(numbers) == approx(read_aloud(value), rel=2e-3, abs=1e-4 * max(sizes)), block.title
            rest = symbols
            for name in sorted(known | {"max", "min", "abs", "atan", "tan", "sin", "cos", "log10", "ln", "π"}, key=len)[
                ::-1
            ]:
                rest = rest.replace(name, " ")
            assert not re.search(r"[^\W\d]", rest), (block.title, symbols)
            count += 1
    assert count > 25


def body_text(document):
    for block in document.blocks:
        if isinstance(block, Heading) and not block.numbered:
            return
        if isinstance(block, Heading | Paragraph):
            yield block.text
        elif isinstance(block, Table):
            yield from (
                block.grid.title,
                block.grid.note,
                *block.grid.header,
                *(c for row in block.grid.texts() for c in row),
            )
        elif isinstance(block, Picture):
            yield from (block.caption, *(text.text for text in block.sketch.texts))
        else:
            yield from (block.title, block.remark, block.verdict, *(f"{e.label} {e.unit}" for e in block.equations))
            yield from (f"{known.meaning} {known.value}" for known in block.legend)


@pytest.mark.parametrize("sample", NAMES)
def test_the_body_has_the_trades_notation_and_no_job_key(sample):
    text = "\n".join(body_text(reported(sample, "ja")[1]))
    assert not re.findall(r".*(?:\^|kPa|\d{8}|です|ます|ません|ください).*", text)
    keys = [key for key, _ in declared(type(checked(sample).file.job)) if "." in key]
    assert [key for key in keys if key in text] == []
    assert {"sluiceway": "D19@125", "sabo-dam": "1:0.20", "levee": "cm/s"}.get(sample, "N/mm²") in text


def test_all_that_can_reach_a_document_is_in_one_register():
    sections = (files("chisui.text") / "ja.toml").read_text("utf-8").split("\n# ")[1:]
    for name, _, entries in (section.partition("\n") for section in sections):
        if not re.match("plugin/chisui/(web|hosts|cli)/", name):
            assert [
                t for t in tomllib.loads(entries).values() if re.search("です|ます|ません|ました|ください", t)
            ] == []


@pytest.mark.parametrize("sample", NAMES)
def test_every_result_has_its_chapter_and_the_design_record_comes_last(sample):
    document = reported(sample)[1]
    headings = [block.text for block in document.blocks if isinstance(block, Heading) and block.numbered]
    assert "Further results" not in headings
    assert (headings[0], headings[-1]) == ("Design conditions", "Design record")
    (record,) = tables(document, "Required and provided")
    assert len(record) == len({result.id for result in checked(sample).results if result.limit is not None})
    numbers = [block.number for block in document.blocks if isinstance(block, Table)]
    assert numbers == list(range(1, len(numbers) + 1))


def test_the_dam_derives_the_debris_flow_before_it_is_loaded_by_it():
    titles = [b.title for b in reported("sabo-dam")[1].blocks if isinstance(b, Calculation)]
    order = (
        "Unit weight of the debris",
        "Depth of the debris",
        "Overflow depth",
        "Height of the spillway",
        "Eccentricity",
    )
    places = [next(i for i, title in enumerate(titles) if title.startswith(start)) for start in order]
    assert places == sorted(places)


def test_the_double_walls_sliding_follows_from_its_tables():
    """The first case stands dry of any flood, behind a smooth wall."""
    document = reported("double-wall")[1]
    forces = {}
    for title, name, sign in (("Active pressure of the ground", "KA", -1), ("Passive earth pressure", "KP", 1)):
        *rows, total = tables(document, title)[0]
        for row in rows:
            k = math.tan(math.radians(45 + sign * row["φ (°)"] / 2)) ** 2
            assert row[name] == approx(k, abs=6e-4)
            assert [row["p1 (kN/m²)"], row["p2 (kN/m²)"]] == approx(
                [k * row[f"σv{i}′ (kN/m²)"] for i in (1, 2)], abs=0.03
            )
        forces[name] = total["P (kN/m)"]
        assert forces[name] == approx(sum(row["P (kN/m)"] for row in rows), abs=0.02)
    active = forces["KA"] + tables(document, "Active pressure of the fill")[0][-1]["P (kN/m)"]
    weight = 6 * tables(document, "Overburden between the piles")[0][-1]["σv2′ (kN/m²)"]
    sliding = next(r for r in checked("double-wall").results if r.id == "wall.sliding" and r.case == "usual")
    assert (forces["KP"] + weight * math.tan(math.radians(37))) / active == approx(sliding.value, rel=1e-4)


@pytest.mark.parametrize("sample", ["double-wall", "retaining-wall", "sluiceway"])
def test_each_row_of_pressure_is_a_trapezoid(sample):
    rows = [row for table in tables(reported(sample)[1], "") for row in table if row.get("p1 (kN/m²)", "") != ""]
    assert len(rows) > 30
    for row in rows:
        axis, ends = "z" if "z1 (m)" in row else "x", (row["p1 (kN/m²)"], row["p2 (kN/m²)"])
        length = abs(row[f"{axis}1 (m)"] - row[f"{axis}2 (m)"])
        assert sum(ends) / 2 * length == approx(row["P (kN/m)"], abs=0.011 * max(map(abs, ends)) + 0.06)


def test_bands_end_at_jumps_and_bends_and_keep_the_moment():
    z = np.linspace(9.995, 0.005, 1000)
    load = Spread(msg("Load"), z, np.where(z > 6, 10 - z, 20 + np.maximum(3 - z, 0) * 5), np.full(1000, 0.01))
    found = [(band.start, band.end, band.first, band.last) for band in load.bands()]
    assert np.array(found) == approx(np.array([(10, 6, 0, 4), (6, 3, 20, 20), (3, 0, 20, 35)]), abs=0.02)
    assert sum(band.force * band.centre for band in load.bands()) == approx(8 * 22 / 3 + 120 * 3 + 22.5, rel=1e-5)


@pytest.mark.parametrize("sample", ["double-wall", "levee", "sluiceway"])
def test_a_table_of_slices_gives_a_printed_safety_factor(sample):
    factors = [result.value for result in checked(sample).results if "slip" in result.id and result.value]
    for *rows, _ in tables(reported(sample)[1], "Slices") or pytest.fail("no table"):
        resisting = driving = 0.0
        for row in rows:
            if row["b (m)"] == "":
                driving += row["TD (kN/m)"]
                continue
            angle, inertia = math.radians(row["α (°)"]), row.get("Hk (kN/m)", 0)
            normal = (row["W (kN/m)"] - row["U (kN/m)"]) * math.cos(angle) - inertia * math.sin(angle)
            resisting += row["c (kN/m²)"] * row["l (m)"] + max(normal, 0) * math.tan(math.radians(row["φ (°)"]))
            driving += row["TD (kN/m)"] if inertia else row["W (kN/m)"] * math.sin(angle)
        assert min(abs(resisting / driving / factor - 1) for factor in factors) < 0.005


def test_fl_follows_from_its_row():
    (rows,) = tables(reported("levee")[1], "FL by depth")
    liquefied = [row for row in rows if row["N1"] != ""]
    assert (len(rows), len(liquefied)) == (5, 4)
    for row in liquefied:
        assert row["N1"] == approx(170 * row["N"] / (row["σvb′ (kN/m²)"] + 70), rel=2e-3)
        load = (1 - 0.015 * row["Depth (m)"]) * 0.45 * row["σv (kN/m²)"] / row["σv′ (kN/m²)"]
        assert row["FL L2-1"] == approx(row["RL"] / load, rel=6e-3)


def test_the_dams_loads_follow_from_their_printed_formulas():
    rows = [row for table in tables(reported("sabo-dam")[1], "Loads") for row in table if row["Formula"]]
    assert len(rows) > 40
    for row in rows:
        force, _, area = row["Formula"].replace("²", "^2").partition(",  A = ")
        assert read_aloud(force.split("=")[1]) == approx(row["V (kN/m)"] or row["H (kN/m)"], rel=2e-4, abs=0.006)
        assert not area or read_aloud(area) == approx(float(force.split("×")[-1]), rel=3e-4)


def test_no_working_of_a_wall_shows_a_worse_value_than_its_check_has(tmp_path):
    """Soil on the slab in front and the load on the crest can each move the resultant outwards."""
    shutil.copy(SAMPLES / "retaining-wall/wall.dxf", tmp_path)
    job = (SAMPLES / "retaining-wall/job.toml").read_text("utf-8")
    (tmp_path / "job.toml").write_text(job.replace("[wall]", "[wall]\nsurcharge = 30"), "utf-8")
    results = chisui.check(tmp_path).results
    judged = {(r.at, r.case): r.value for r in results if r.id == "wall.eccentricity"}
    pressures = [r for r in results if r.id == "wall.base_pressure"]
    assert len(pressures) >= 4 and all(r.working[0].value <= judged[r.at, r.case] + 1e-9 for r in pressures)
