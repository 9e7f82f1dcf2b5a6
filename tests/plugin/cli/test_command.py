import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from drawings import GROUND, Sluice
from project import run


def test_the_table_leads_with_what_fails(site):
    ran = run("check", site.job({"sluiceway.joints.capacity": 0.01}), "--out", site.out)
    assert ran.exit_code == 1
    assert ran.stdout.index("Joint opening") < ran.stdout.index("Crack width") < ran.stdout.index("Span length")


def test_waiving_all_that_is_open_gives_status_0(site):
    ids = {r.id for r in site.check().results if r.verdict in ("ng", "not-checked")}
    job = site.job({"waivers": [{"id": name, "reason": "[red]Agreed"} for name in ids]})
    ran = run("check", job.with_name("drawing.dxf"))
    assert ran.exit_code == 0
    assert "[red]Agreed" in ran.stdout
    assert json.loads((site.folder / "chisui-results/results.json").read_bytes())["verdict"] == "ok"


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"layers.spans": "SPAM"}, ["job.toml", "layers.spans", "SPAM", 'nearest choice is "SPAN"']),
        ({"layers.cutofs": "PILE"}, ["layers.cutofs", '"cutoffs"']),
        ({"layers.barrel": None}, ["layers.barrel", "required"]),
        ({"layers.spans": {"layer": "SPAN", "colour": 1}}, ["layers.spans.colour", '"color"']),
        ({"structure": "sluice"}, ['"sluiceway"']),
        ({"source.river": "Left"}, ["source.river", '"left"']),
        ({"source.river": None}, ["source.river"]),
        ({"source.file": "drawng.dxf"}, ["source.file", '"drawing.dxf"']),
        ({"sluiceway.young_modulus": 1}, ["sluiceway.young_modulus (line", '"youngs_modulus"']),
        ({"sluiceway.joints.kv": 1}, ["belongs under [sluiceway]"]),
        ({"sluiceway.kv": "4000"}, ["sluiceway.kv", "a number"]),
        ({"sluiceway.kv": True}, ["sluiceway.kv", "a number"]),
        ({"sluiceway.kv": [1, -1, 1]}, ["sluiceway.kv[2]", "> 0 kN/m³"]),
        ({"sluiceway.youngs_modulus": -2e7}, ["sluiceway.youngs_modulus", "impossible"]),
        ({"sluiceway.youngs_modulus": 25000}, ["sluiceway.youngs_modulus", "kPa"]),
        ({"sluiceway.concrete.allowable_crack": 0.2}, ["allowable_crack", "0.002 m"]),
        ({"layers.cutoffs": None}, ["sluiceway.cutoffs", "none was read"]),
        ({"sluiceway.camber": [0.1, 0.2]}, ["sluiceway.camber", "needs 4"]),
        ({"sluiceway.camber": "desing"}, ['"design"']),
        ({"sluiceway.joints.capacity": 100}, ["capacity", "≤ 2 m"]),
        ({"sluiceway.joints.type": "elastic"}, ["sluiceway.joints.axial", "three springs"]),
        ({"sluiceway.joints.at": {"J7": {}}}, ["sluiceway.joints.at.J7", "J1"]),
        ({"soils": {"Ap": {"kind": "peat"}}}, ["soils.Ap.unit_weight", "required"]),
        (GROUND | {"soils.Ac": None}, ['named "Ac"', "nearest"]),
        ({"ground_movement": [{"name": "a", "file": "base.csv", "origin": 2}]}, ["base.csv", "-2 to 28", "0 to 30"]),
    ],
)
def test_bad_input_gives_status_2_names_the_place_and_writes_nothing(site, changes, said):
    site.draw(Sluice().with_ground().document())
    ran = run("check", site.job(changes), "--out", site.out)
    assert ran.exit_code == 2
    assert [words for words in said if words not in ran.stderr] == [], ran.stderr
    assert not site.out.exists()


def test_an_output_never_replaces_an_input(site):
    curves = (site.folder / "base.csv").rename(site.folder / "results.json")
    before = curves.read_bytes()
    ran = run("check", site.job({"ground_movement": [{"name": "a", "file": "results.json"}]}), "--out", site.folder)
    assert (ran.exit_code, curves.read_bytes()) == (2, before)
    assert "overwrite" in ran.stderr
    assert not (site.folder / "drawing.checked.dxf").exists()


def test_an_output_held_open_leaves_all_the_earlier_ones_whole(site, monkeypatch):
    site.check(write=True)
    before = {path.name: path.read_bytes() for path in site.out.iterdir()}
    replace = Path.replace

    def as_on_windows(path, target):
        if "results.json" in (path.name, target.name):
            raise PermissionError(13, "in use")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    ran = run("check", site.job({"sluiceway.kv": 3000}), "--out", site.out)
    assert ran.exit_code == 2
    assert "results.json: Another program holds" in ran.stderr
    assert {path.name: path.read_bytes() for path in site.out.iterdir()} == before


def test_one_bad_job_does_not_stop_the_others(site):
    bad = site.job({"layers.spans": "X"}).rename(site.folder / "bad.toml")
    good = site.job().rename(site.folder / "good.toml")
    assert run("check", bad, good, "--out", site.out).exit_code == 2
    assert {path.name for path in site.out.iterdir()} == {"good", "jobs.json", "jobs.pdf", "jobs.xlsx"}


def test_an_unusual_value_is_a_warning(site):
    assert any("sluiceway.kv = 40 is unusual" in w for w in site.check({"sluiceway.kv": 40}).warnings)


@pytest.mark.parametrize(("encoding", "lang"), [("cp932", "ja"), ("cp1252", "ja")])
def test_any_console_can_print_the_results(site, encoding, lang):
    command = [sys.executable, "-m", "chisui", "check", site.job(), "--lang", lang]
    ran = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": encoding})
    assert (ran.returncode, ran.stderr) == (1, b"")
    assert "joint.opening" in ran.stdout.decode(encoding)


def test_help_imports_nothing_heavy():
    code = "import sys, chisui.cli; print(*{'numpy', 'ezdxf', 'pydantic', 'ifcopenshell'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.strip() == b""


def test_a_quick_check_leaves_the_heavy_libraries_alone(site):
    heavy = ("scipy.optimize", "scipy.sparse", "matplotlib", "numba", "typst", "openpyxl", "trimesh", "loky")
    script = f"import sys, chisui; chisui.check(*sys.argv[1:], documents=False); print(set({heavy}) & set(sys.modules))"
    job = site.job({"sluiceway.camber": "design"})
    assert subprocess.check_output([sys.executable, "-c", script, job, site.out], text=True).strip() == "set()"
