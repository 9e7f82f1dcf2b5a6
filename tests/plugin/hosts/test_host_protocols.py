"""What the add-ons send and get, on protocol files. AutoCAD-family programs and Jw_cad themselves are never run."""

import json
import re
import shutil
import sys
import tomllib
from itertools import pairwise
from pathlib import Path

import pytest
from pytest import approx

from chisui.hosts import install
from chisui.hosts.form import form_values, job_data
from chisui.job.key_tree import job_text
from chisui.structures.sluiceway.job import SluicewayJob
from drawings import AREA, Sluice
from project import SAMPLES, run

CAMBER = {"sluiceway.camber": [0, 0.1, 0.2, 0]}


def read_lisp(text):
    """Lists, strings and atoms, as `read` takes them."""
    stack = [[]]
    for token in re.findall(r'"(?:[^"\\]|\\.)*"|;[^\n]*|[()]|[^\s()"]+', text):
        if token == "(":
            stack.append([])
        elif token == ")":
            stack[-2].append(stack.pop())
        elif token[0] == '"':
            stack[-1].append(re.sub(r"\\(.)", r"\1", token[1:-1]))
        elif token[0] != ";" and token != ".":
            stack[-1].append(float(token) if re.fullmatch(r"-?[\d.]+", token) else ("symbol", token))
    assert len(stack) == 1
    return stack[0]


def autolisp(site, changes):
    site.job(changes)
    request = site.folder / "request.txt"
    request.write_bytes(f"{site.folder / 'drawing.dwg'}\r\n".encode("cp932"))
    shutil.copy(site.folder / "drawing.dxf", f"{request}.dxf")
    assert run("host", "autolisp", request, "--lang", "ja").exit_code == 0
    lines = Path(f"{request}.reply").read_text("ascii").splitlines()
    records = [record for line in lines for record in read_lisp(line)]
    assert "symbol" not in str(records)
    assert len(records) == len(lines)
    return records


def test_autolisp_gets_only_our_layers_as_data(site):
    name = '")(command \\ 軟'
    records = autolisp(site, CAMBER | {"ground_movement": [{"name": name, "file": "base.csv"}]})
    made = [{group[0]: group[1] for group in record[1]} for record in records if record[0] == "make"]
    assert records[0] == ["erase"]
    assert {entity[8] for entity in made} == {record[2] for record in records if record[:2] == ["table", "LAYER"]}
    assert all(entity[8].startswith("CHISUI-") for entity in made)
    assert name[:-1] + "\\U+8EDF" in {entity.get(1) for entity in made}
    camber = next(record[1] for record in records if record[0] == "make" and [8, "CHISUI-CAMBER"] in record[1])
    assert [group[1:] for group in camber if group[0] == 10] == [[0, 1000], [9000, 1100], [19000, 1200], [30000, 1000]]
    assert (site.folder / "chisui-results" / "report.pdf").exists()


def test_autolisp_gets_only_a_message_for_a_bad_job(site):
    ((kind, message),) = autolisp(site, {"layers.spans": "SPAM"})
    assert kind == "fail" and "SPAM" in message


def jwc_temp(site, paper=False, extra=()):
    """The side view is in group 0 at 1:100, and the cross-section in group 1 at 1:20."""
    lines = ["hq", f"file={site.folder / 'drawing.jww'}", "hk 0", "hs 100 20" + " 1" * 14, "hch 2 2.5 3 4 5 6 7 8 9 10"]
    places = {"SPAN": (0, 0), "PILE": (0, 1), "DL": (0, 2), "BOX": (1, 10)}
    lines += [row for name, (g, i) in places.items() for row in (f"lg{g} 11", "lgn図", f"ly{i:x} 11", f"lyn{name}")]
    lines += ["lg0 11", "lye 11", "lyn", *["bz"] * paper, "lg0", "ly0", "lc2", "lt1", "cn3", 'cn"$<ＭＳ ゴシック>', "#"]
    for name, (group, layer) in places.items():
        k = 1000 / ((100, 20)[group] if paper else 1)
        lines += [f"lg{group}", f"ly{layer:x}"]
        lines += [
            f" {a[0] * k} {a[1] * k} {b[0] * k} {b[1] * k}" for line in Sluice().lines[name] for a, b in pairwise(line)
        ]
        lines += [f'ch 0 {-19.9 * k} {3 * k} 0 "ＤＬ＝－２０．０００'] * (name == "DL")
    request = site.folder / "jwc_temp.txt"
    request.write_bytes("\r\n".join([*lines, "lg0", "ly0", "lt9", " 1 1 5 9", "lt1", *extra, ""]).encode("cp932"))
    assert run("host", "jwcad", request, "--lang", "ja").exit_code == 0
    data = request.read_bytes()
    assert data.count(b"\n") == data.count(b"\r\n")
    return data.decode("cp932").splitlines()


@pytest.mark.parametrize("paper", [False, True])
def test_jwcad_gets_marks_at_the_scale_of_its_layer_group(site, paper):
    site.job(CAMBER)
    reply, k = jwc_temp(site, paper), 0.01 if paper else 1
    assert not {"hq", "hd"} & set(reply)
    assert reply[1 + paper : 4 + paper] == ["lg0", "lyf", "lynCHISUI"]
    assert f"{9000 * k:.4f} {1100 * k:.4f} {19000 * k:.4f} {1200 * k:.4f}" in reply
    assert any(re.fullmatch(r'ch \S+ \S+ \S+ 0 "開口.*', line) for line in reply)
    results = json.loads((site.folder / "chisui-results" / "results.json").read_bytes())["results"]
    read = {result["id"]: result["value"] for result in results}
    assert (read["barrel.area"], read["barrel.length"], read["barrel.base_level"]) == approx((AREA, 30, 1))


def test_jwcad_leaves_earlier_marks_out_and_draws_on_their_layer_again(site):
    site.job()
    first = jwc_temp(site)
    again = jwc_temp(site, extra=["lg0 11", "lyf 11", "lynCHISUI", *first[1:]])
    assert again == first


def test_jwcad_reads_a_round_pipe(site):
    site.job({"layers.barrel": "1-3"})
    jwc_temp(site, extra=["lg1", "ly3", "ci 0 0 1300", "ci 0 0 1000 0 180 1 0", "ci 0 0 1000 0 180 1 180"])
    results = json.loads((site.folder / "chisui-results" / "results.json").read_bytes())["results"]
    assert next(r["value"] for r in results if r["id"] == "barrel.area") == approx(3.14159 * (1.3**2 - 1), rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "extra", "said"),
    [({"sluiceway.kv": -1}, [], "sluiceway.kv"), ({}, ["1 2 3"], "1 2 3"), ({}, ['BL "a'], "ブロック")],
)
def test_jwcad_gets_one_error_line(site, changes, extra, said):
    site.job(changes)
    (line,) = jwc_temp(site, extra=extra)
    assert line.startswith("he ") and said in line


def test_the_scripts_name_this_python_safely(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "executable", r"C:\設計 100%\O'Neil\python.exe")
    for host in ("autolisp", "jwcad"):
        assert run("install", host, "--dir", tmp_path, "--lang", "ja").exit_code == 0
    lisp, batch = ((tmp_path / name).read_bytes().decode("cp932") for name in ("chisui.lsp", "chisui.bat"))
    assert repr(f'"{sys.executable}" -E -P -m chisui host autolisp "') in str(read_lisp(lisp))
    assert '\r\n"C:\\設計 100%%\\O\'Neil\\python.exe" -E -P -m chisui host jwcad' in batch
    assert not re.search("@[A-Z_]+@", lisp + batch)


@pytest.mark.parametrize(
    ("platform", "freecad", "blender"),
    [
        ("win32", "AppData/Roaming/FreeCAD", "AppData/Roaming/Blender Foundation/Blender"),
        ("darwin", "Library/Application Support/FreeCAD", "Library/Application Support/Blender"),
        ("linux", ".local/share/FreeCAD", ".config/blender"),
    ],
)
def test_the_usual_folders(tmp_path, monkeypatch, platform, freecad, blender):
    for variable in ("APPDATA", "XDG_DATA_HOME", "XDG_CONFIG_HOME"):
        monkeypatch.delenv(variable, raising=False)
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setattr(sys, "platform", platform)
    for folder in (f"{freecad}/v1-1", f"{blender}/4.2"):
        (tmp_path / folder).mkdir(parents=True)
    assert install.usual_folders("freecad") == [tmp_path / freecad / "Mod", tmp_path / freecad / "v1-1/Mod"]
    assert install.usual_folders("blender") == [tmp_path / blender / "4.2/scripts/addons"]


def test_an_unknown_host_is_refused_with_the_nearest():
    ran = run("install", "freecat")
    assert ran.exit_code == 2 and '"freecad"' in ran.stderr


def test_a_job_survives_the_form(tmp_path):
    data = tomllib.loads((SAMPLES / "sluiceway" / "job.toml").read_text("utf-8"))
    data["sluiceway"]["joints"] |= {"at": {"J2": {"axial": {"stiffness": [1.0, 2.0], "limits": [0.1]}}}}
    data |= {
        "ground_movement": [{"name": "12", "file": str(tmp_path / "a.csv")}],
        "source": {"datum": {"y": 1, "elevation": 2}},
        "monitoring": {"file": str(tmp_path / "b.csv"), "trial": str(tmp_path / "c.csv")},
    }
    data["soils"]["砂.1"], data["report"]["layers"] = data["soils"]["As"], {"CHISUI-FRAME": "枠"}
    back = tomllib.loads(job_text(job_data(SluicewayJob, dict(form_values(SluicewayJob, data, tmp_path)), tmp_path)))
    assert back == {key: value for key, value in data.items() if key not in ("structure", "layers")}
