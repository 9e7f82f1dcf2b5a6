import json
import shutil
import subprocess
import sys
from itertools import groupby
from pathlib import Path

import ezdxf
import ifcopenshell
import pytest
from ifctester import ids
from typer.testing import CliRunner

import chisui
from chisui.cli.commands import app
from drawings import assert_same
from project import SAMPLES


@pytest.fixture(scope="module")
def drawn():
    return chisui.check(SAMPLES / "sluiceway")


def test_both_samples_pass_with_the_same_results(drawn):
    assert (drawn.verdict, drawn.warnings) == ("ok", ())
    assert_same(chisui.check(SAMPLES / "sluiceway-ifc"), drawn)


@pytest.mark.parametrize("sample", ["sluiceway", "sluiceway-ifc"])
def test_the_script_makes_the_samples(tmp_path, drawn, sample):
    subprocess.run([sys.executable, SAMPLES / "make_sluiceway.py", tmp_path], check=True)
    for name in ("job.toml", "readings.csv", "rebound.csv"):
        shutil.copy(SAMPLES / sample / name, tmp_path / sample)
    assert_same(chisui.check(tmp_path / sample), drawn)


@pytest.mark.slow
def test_the_piles_of_the_levee_are_the_lightest_of_all_that_pass(tmp_path):
    """With none drawn, against drawing and checking each."""
    shutil.copytree(SAMPLES / "levee", tmp_path, dirs_exist_ok=True)
    job, steel = (tmp_path / "job.toml").read_text("utf-8").replace("[seismic]", "[seismic]\nelements = 250"), {}
    for section, area, length in ((*pair, n) for pair in (("25H", 160.4), ("45H", 207.8)) for n in (6, 8, 10, 12)):
        doc = ezdxf.readfile(SAMPLES / "levee/levee.dxf")
        for pile in doc.modelspace().query('*[layer=="D-STR-矢板"]'):
            pile.set_points([head := next(pile.vertices()), (head[0], head[1] - 1000 * length)])
        doc.saveas(tmp_path / "levee.dxf")
        (tmp_path / "job.toml").write_text(job.replace("45H", section), "utf-8")
        steel |= {area * length: [section, length]} if chisui.check(tmp_path).verdict == "ok" else {}
    limits = '[design]\nstep = 2\nlongest_pile = 12\nsections = ["25H", "45H"]\n'
    (tmp_path / "job.toml").write_text(job.replace('piles = "D-STR-矢板"', "") + limits, "utf-8")
    assert CliRunner().invoke(app, ["design", str(tmp_path)]).exit_code == 0
    after = json.loads((tmp_path / "chisui-design/design.json").read_bytes())["after"]
    assert [size["value"] for size in after["sizes"][:2]] == steel[min(steel)] and len(steel) < 8
    assert chisui.check(tmp_path / "chisui-design").verdict == "ok"


@pytest.mark.slow
def test_a_tied_core_is_not_lightened_without_its_stress_check(tmp_path):
    shutil.copytree(SAMPLES / "levee", tmp_path, dirs_exist_ok=True)
    doc = ezdxf.readfile(tmp_path / "levee.dxf")
    for pile, x in zip(doc.modelspace().query('*[layer=="D-STR-矢板"]'), (38e3, 44e3), strict=True):
        pile.set_points([(x, 40e3), (x, 21e3)])
    doc.modelspace().add_line((38e3, 39e3), (44e3, 39e3), dxfattribs={"layer": "TIE"})
    doc.save()
    job = (tmp_path / "job.toml").read_text("utf-8").replace("[seismic]", "[seismic]\nelements = 250")
    ties = "[ties]\ndiameter = 0.05\nspacing = 2\n"
    (tmp_path / "job.toml").write_text(job.replace("[layers]", '[layers]\nties = "TIE"') + ties, "utf-8")
    assert CliRunner().invoke(app, ["design", str(tmp_path)]).exit_code == 1
    found = json.loads((tmp_path / "chisui-design/design.json").read_bytes())
    assert [size["value"] for size in found["after"]["sizes"][:2]] == ["45H", 19]
    assert found["verdict"] == "not-checked"


@pytest.mark.slow
@pytest.mark.parametrize("sample", ["reach", "reach-landxml"])
def test_the_reaches_fail_in_their_middles_and_meet_the_ids(tmp_path, sample):
    chisui.check(SAMPLES / sample, tmp_path, lang="ja")
    verdicts = [each["verdict"] for each in json.loads((tmp_path / "results.json").read_bytes())["sections"]]
    assert [verdict for verdict, _ in groupby(verdicts)] == ["ok", "ng", "ok"]
    rules = ids.open(Path(chisui.__file__).with_name("chisui.ids"))
    rules.validate(ifcopenshell.open(next(tmp_path.glob("*.ifc"))))
    assert all(rule.status for rule in rules.specifications)
    assert next(rule for rule in rules.specifications if rule.name == "Chisui_Reach").applicable_entities
