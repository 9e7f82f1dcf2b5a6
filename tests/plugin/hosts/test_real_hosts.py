"""The add-ons in the real FreeCAD and Blender, in their windows under Xvfb. Run with `-m hosts`."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from pytest import approx

import chisui
from drawings import AREA
from project import SAMPLES, run

pytestmark = pytest.mark.hosts
SCRIPTS = Path(__file__).parent / "in_host"
PREFERENCES = """<?xml version="1.0" encoding="UTF-8"?><FCParameters><FCParamGroup Name="Root">
<FCParamGroup Name="BaseApp"><FCParamGroup Name="Preferences">
<FCParamGroup Name="General"><FCText Name="AutoloadModule">PartWorkbench</FCText></FCParamGroup>
<FCParamGroup Name="View"><FCBool Name="Gradient" Value="0"/><FCUInt Name="BackgroundColor" Value="4294967295"/>
</FCParamGroup></FCParamGroup></FCParamGroup></FCParamGroup></FCParameters>"""
OPENING, LENGTH = "joint.opening J4", "barrel.span_length S4"


def drive(factory, host, arguments, program=None):
    if not (shutil.which(program := program or host) and shutil.which("xvfb-run")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} or Xvfb is not installed")
    home = factory.mktemp(host) / '日本語 の "home" \'s'
    shutil.copytree(SAMPLES, home, ignore=shutil.ignore_patterns("chisui-results"))
    (home / "user.cfg").write_text(PREFERENCES)
    folder = {"freecad": "data/FreeCAD/Mod", "blender": "scripts/addons"}[host]
    assert run("install", host, "--dir", home / folder, "--lang", "ja").exit_code == 0
    places = {"HOME": home, "XDG_DATA_HOME": home / "data", "BLENDER_USER_SCRIPTS": home / "scripts"}
    environment = os.environ | places | {"CHISUI_TEST_FOLDER": home, "LANG": "C.UTF-8", "PATH": "/usr/bin:/bin"}
    command = ["xvfb-run", "-a", "-s", "-screen 0 1900x1150x24", "timeout", "600", program, *arguments]
    ran = subprocess.run(command, env=environment, cwd=home, capture_output=True, text=True, errors="replace")
    assert (home / "seen.json").exists(), ran.stdout[-2000:] + ran.stderr[-2000:]
    seen = json.loads((home / "seen.json").read_bytes())
    assert "crash" not in seen, seen["crash"]
    assert "Traceback" not in ran.stdout + ran.stderr, ran.stdout[-2000:] + ran.stderr[-2000:]
    return seen | {"home": home}


@pytest.fixture(scope="module")
def expected():
    return approx(chisui.check(SAMPLES / "sluiceway").governing("joint.opening", "J4").value, rel=1e-3)


@pytest.fixture(scope="module")
def freecad(tmp_path_factory):
    return drive(tmp_path_factory, "freecad", ["-u", "user.cfg", SCRIPTS / "in_freecad.py"])


@pytest.fixture(scope="module")
def blender(tmp_path_factory):
    return drive(tmp_path_factory, "blender", ["--factory-startup", "--python", SCRIPTS / "in_blender.py"])


@pytest.mark.parametrize("host", ["freecad", "blender"])
def test_moving_a_joint_changes_the_result(request, expected, host):
    seen = request.getfixturevalue(host)
    assert (seen["first"][OPENING], seen["first"][LENGTH]) == (expected, approx(7.5))
    assert seen["moved"][LENGTH] == approx(6, abs=1e-3)
    assert seen["moved"][OPENING] != expected


def test_freecad_keeps_its_window_alive_and_can_cancel(freecad):
    assert freecad["turns"] > 5
    assert freecad["cancelled"] == [True, True]


def test_freecad_replaces_its_marks_and_undoes_them_in_one_step(freecad, expected):
    assert {"CHISUI-JOINT", "CHISUI-CAMBER", "CHISUI-CUTOFF", "CHISUI-SUMMARY"} <= set(freecad["groups"])
    assert freecad["hidden"] == [name for name in freecad["groups"] if name.endswith("-DETAIL")] != []
    assert set(freecad["added"]) == {"CHISUI-DOUBT", "CHISUI-SPAN"}  # a span now fails, and comes into view
    assert freecad["growth"] - sum(freecad["added"].values()) == freecad["undone growth"] == 0
    assert [doubt["code"] for doubt in freecad["doubts"]] == ["joint"]  # it has left its dimension
    assert freecad["undone"][OPENING] == expected
    assert Path(freecad["report"]).read_bytes().startswith(b"%PDF")


def test_freecad_zooms_to_the_clicked_result(freecad):
    x, y = map(float, re.search(r"position (\S+) (\S+)", freecad["camera"]).groups())
    assert (x, y) == approx((46000, 62050), abs=1)


def test_freecad_shows_a_bad_value_and_leaves_the_document(freecad):
    message, unchanged = freecad["bad"]
    assert "ヤング係数" in message and "youngs_modulus" not in message and "document" not in message and unchanged


def test_freecad_adds_a_surcharge_under_its_stage(freecad):
    assert freecad["nested"] == {"stages\t1\tname": "", "stages\t1\tsurcharge\t1\tfrom": "5"}


def test_freecad_guesses_the_roles_of_a_drawing_with_no_job(freecad):
    structure, roles, status = freecad["guessed"]
    assert structure == "sabo-dam" and "body" in roles and "推定" in status


def test_freecad_saves_roles_and_values_with_the_document(freecad):
    typed, found = freecad["reopened"]
    assert (typed, found["joint.capacity J1"]) == ("0.05", 0.05)
    assert "NG" in found["status"]


def test_freecad_checks_an_unchanged_model_as_the_users_own_file(freecad, expected):
    assert freecad["model"][OPENING] == expected
    assert (freecad["home"] / "model-chisui" / "sluiceway.checked.ifc").exists()


@pytest.mark.parametrize("kind", ["sketches", "solids"])
def test_freecad_checks_its_own_geometry(freecad, kind):
    assert freecad[kind].get("barrel.span_length S2") == approx(12), freecad[kind]
    results = json.loads((freecad["home"] / f"{kind}-chisui" / "results.json").read_bytes())["results"]
    read = {result["id"]: result["value"] for result in results}
    assert (read["barrel.area"], read["barrel.base_level"]) == approx((AREA, 1))


def test_blender_colours_elements_and_shows_their_properties(blender):
    first, moved = blender["first"], blender["moved"]
    assert first["turns"] > 5
    assert first["colours"]["函体4"] == approx([0, 0.478, 0.122])
    assert approx([0.816, 0, 0]) in list(moved["colours"].values())
    assert blender["properties"]["Chisui_Joint"]["Opening"] == f"{first[OPENING] * 1e3:.1f} mm"
    assert {"CHISUI-CAMBER", "CHISUI-CUTOFF C2", "J4"} <= set(moved["objects"])
    assert "J4.001" not in moved["objects"]


def test_blender_uses_objects_that_carry_globalids(blender):
    assert blender["imported"][OPENING] == approx(blender["moved"][OPENING], rel=1e-3)
    assert blender["imported"]["objects"] == blender["moved"]["objects"]


def test_blender_shows_a_bad_job_and_leaves_the_scene(blender):
    assert "sluiceway.youngs_modulus" in blender["bad"]["status"]
    assert all(blender["bad"][key] == blender["imported"][key] for key in ("objects", "colours", OPENING))


def test_the_current_blender_checks_frames_the_model_and_shows_whole_numbers(tmp_path_factory, expected):
    """CHISUI_BPY is a Python that has the `bpy` package."""
    seen = drive(tmp_path_factory, "blender", [SCRIPTS / "in_bpy.py"], os.environ.get("CHISUI_BPY", "CHISUI_BPY"))
    assert seen["version"] >= [5] and {"CHISUI-CAMBER", "J4", "函体4"} <= set(seen["objects"])
    assert next(r["value"] for r in seen["results"] if (r["id"], r["at"]) == ("joint.opening", "J4")) == expected
    assert 0.2 < seen["reach"] < 0.5  # a lens of 50 mm sees 0.72 of the distance to each side
    shown = [result["cells"][3] for result in seen["results"] if result["verdict"] != "ok"]
    assert shown and all(any(value in label for label in seen["labels"]) for value in shown)
