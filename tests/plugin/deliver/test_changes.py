"""`check --compare` lists what a revision has changed."""

import gzip
import json
import shutil

import ezdxf
import pypdf
import pytest
import shapely
from pytest import approx
from typer.testing import CliRunner

from chisui.cli.commands import app
from chisui.deliver.changes import Stored, compare
from chisui.deliver.inputs_json import dimensions
from chisui.job.keys import Job
from chisui_geometry.section import Line, Section
from project import ROOT, SAMPLES


def check(*arguments):
    return CliRunner().invoke(app, ["check", *map(str, arguments)])


@pytest.fixture
def wall(tmp_path):
    folder = shutil.copytree(SAMPLES / "retaining-wall", tmp_path / "wall", ignore=shutil.ignore_patterns("chisui-*"))
    check(folder, "--no-documents")
    return folder


def changes(folder, *options):
    ran = check(folder, "--compare", folder / "chisui-results", *options)
    return json.loads((folder / "chisui-results/results.json").read_text("utf-8"))["changes"], " ".join(
        ran.stdout.split()
    )


def test_nothing_changes_with_the_language(wall):
    found, _ = changes(wall, "--no-documents", "--lang", "ja")
    assert [found[kind] for kind in ("files", "inputs", "dimensions", "doubts", "results")] == [[]] * 5


def test_an_input_is_listed_with_the_values_and_verdicts_that_it_changes(wall):
    job = wall / "job.toml"
    job.write_text(job.read_text("utf-8").replace("friction = 0.6", "friction = 0.4"), "utf-8")
    found, printed = changes(wall)
    assert found["inputs"] == [{"what": "footing.friction", "detail": "", "before": 0.6, "after": 0.4}]
    assert [change["what"] for change in found["files"]] == ["job.toml"] and not found["dimensions"]
    assert {change["id"] for change in found["results"]} == {"wall.sliding"}
    assert all(c["after"]["value"] == approx(c["before"]["value"] * 2 / 3) for c in found["results"])
    assert ("ok", "ng") in {(c["before"]["verdict"], c["after"]["verdict"]) for c in found["results"]}
    report = " ".join(
        " ".join(p.extract_text() for p in pypdf.PdfReader(wall / "chisui-results/report.pdf").pages).split()
    )
    assert all(
        "Overall verdict: OK before, NG now" in text and "footing.friction 0.6 0.4" in text
        for text in (printed, report)
    )


def test_a_moved_line_is_listed_as_a_dimension(wall):
    before = json.loads((wall / "chisui-results/results.json").read_text("utf-8"))["dimensions"]["cutoffs #1"]["bottom"]
    doc = ezdxf.readfile(wall / "wall.dxf")
    layer = json.loads((wall / "chisui-results/results.json").read_text("utf-8"))["job"]["layers.cutoffs"]
    for line in doc.modelspace().query(f'LINE LWPOLYLINE[layer=="{layer}"]'):
        line.translate(0, -10, 0)
    doc.save()
    found, _ = changes(wall, "--no-documents")
    moved = {(change["what"], change["detail"]): change["after"] for change in found["dimensions"]}
    assert moved == {("cutoffs #1", "bottom"): approx(before - 0.01), ("cutoffs #1", "top"): approx(-1.01)}


def test_the_first_releases_results_can_be_compared(tmp_path):
    released = ROOT / "tests/released/sabo-dam"
    shutil.copy(released / "job.toml", tmp_path)
    (tmp_path / "sabo-dam.dxf").write_bytes(gzip.decompress((released / "sabo-dam.dxf.gz").read_bytes()))
    ran = check(tmp_path, "--no-documents", "--compare", released / "results.json")
    assert "Inputs and dimensions were not compared" in " ".join(ran.stdout.split())


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (None, "cannot be read"),
        ("[1]", "no results.json"),
        ("[" * 100_000, "no results.json"),
        ('{"schema": 1, "structure": "retaining-wall", "verdict": "ok", "results": [{"id": 1}]}', "results.0.id"),
        ('{"schema": 2}', "A later Chisui"),
        ('{"schema": 1, "structure": "levee", "verdict": "ok", "results": []}', "results of a levee"),
    ],
    ids=["missing", "list", "deep", "record", "later", "other"],
)
def test_another_file_is_refused_before_anything_is_written(tmp_path, content, words):
    if content:
        (tmp_path / "old.json").write_text(content)
    ran = check(SAMPLES / "retaining-wall", "--out", tmp_path / "out", "--compare", tmp_path / "old.json")
    assert ran.exit_code == 2 and "old.json" in ran.stderr and words in " ".join(ran.stderr.split())
    assert not (tmp_path / "out").exists()


def test_a_line_that_slopes_the_other_way_has_changed():
    def stored(*points):
        section = Section(lines=(Line("ground", shapely.LineString(points)),))
        return Stored(structure="sabo-dam", verdict="ok", results=[], dimensions=dimensions(section))

    rising = stored((0, 0), (10, 1))
    assert [c.detail for c in compare(rising, stored((0, 1), (10, 0)), [], Job).dimensions] == ["outline"]
    assert compare(rising, stored((10, 1), (5, 0.5), (0, 0)), [], Job).dimensions == []
