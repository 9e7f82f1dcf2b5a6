"""The output folder holds what one run made of the inputs that it read."""

import hashlib
import json
import threading
from pathlib import Path

import pytest

import chisui
from chisui.deliver import lock
from chisui.deliver.folder import write_all
from chisui.workflows import check
from project import run


def record(folder):
    return json.loads((folder / "results.json").read_bytes())


@pytest.fixture
def saved_meanwhile(site, monkeypatch):
    """The job is saved again, with a stricter limit, while the first check runs. Gives the hash of the first."""
    first, study = hashlib.sha256(site.job().read_bytes()).hexdigest(), check.study_section

    def save_and_study(*arguments):
        site.job({"sluiceway.creep_ratio": 8.5})
        return study(*arguments)

    monkeypatch.setattr(check, "study_section", save_and_study)
    return first


def test_inputs_are_hashed_as_they_were_read(site, saved_meanwhile):
    outcome = chisui.check(site.folder, site.out, documents=False)
    assert record(site.out)["inputs"][0] == {"file": "job.toml", "sha256": saved_meanwhile}
    assert any(warning.startswith("job.toml changed during the run") for warning in outcome.warnings)


def test_a_job_saved_during_a_batch_does_not_get_the_earlier_answer(site, saved_meanwhile):
    limits = []
    for _ in range(2):
        run("check", site.folder, site.folder / "none.toml", "--out", site.out, "--workers", 1, "--no-documents")
        found = json.loads((site.out / "jobs.json").read_bytes())["results"]
        limits.append(next(each["limit"] for each in found if each["id"] == "roofing.creep_ratio"))
    assert limits == [3.0, 8.5]


def test_jobs_side_by_side_keep_their_own_outputs(site):
    usual = site.folder / "chisui-results"
    first = site.job().rename(site.folder / "first.toml")
    run("check", first, "--no-documents")
    second = site.job().rename(site.folder / "second.toml")
    for job in (second, first, site.job(), second):
        run("check", job, "--no-documents")
    owners = {path.parent: record(path.parent)["inputs"][0]["file"] for path in usual.rglob("results.json")}
    assert owners == {usual: "first.toml", usual / "second": "second.toml", usual / "job": "job.toml"}


def test_two_drawings_of_one_job_keep_their_own_outputs(site):
    site.job()
    (site.folder / "other.dxf").write_bytes((site.folder / "drawing.dxf").read_bytes())
    for name in ("other.dxf", "drawing.dxf"):
        run("check", site.folder / name, "--no-documents")
    usual = site.folder / "chisui-results"
    assert [record(each)["inputs"][1]["file"] for each in (usual, usual / "other")] == ["drawing.dxf", "other.dxf"]


def test_leftovers_are_named_and_scratch_files_cleared(site):
    left = ("old.checked.dxf", "drawing.problem.dxf", "ground-03.vtu", "notes.txt", ".123.0.new")
    site.out.mkdir()
    for name in left:
        (site.out / name).write_text("x")
    warning = "drawing.problem.dxf, ground-03.vtu, old.checked.dxf in the output folder belong to an earlier check."
    assert warning in site.check(write=True).warnings
    assert [(site.out / name).exists() for name in left] == [True, True, True, True, False]


def test_a_refusal_says_that_the_results_are_old(site):
    site.check(write=True)
    ran = run("check", site.job({"sluiceway.kv": -1}), "--out", site.out)
    assert ran.exit_code == 2 and "are of an earlier check" in ran.output


def test_a_second_writer_waits_and_then_gives_up(tmp_path, monkeypatch):
    with lock.locked(tmp_path):
        (writer := threading.Thread(target=write_all, args=(tmp_path, {"a": b"1"}))).start()
        writer.join(0.2)
        assert not (tmp_path / "a").exists()
        monkeypatch.setattr(lock, "PATIENCE", 0.0)
        with pytest.raises(chisui.InputError, match="Another run"):
            write_all(tmp_path, {"b": b"2"})
    writer.join()
    assert [path.name for path in tmp_path.iterdir()] == ["a"]


@pytest.mark.parametrize(("method", "advice"), [("open", "folder is read-only"), ("replace", "holds this file open")])
def test_a_read_only_folder_is_told_from_a_file_that_is_open(tmp_path, monkeypatch, method, advice):
    write_all(tmp_path, {"report.pdf": b"1"})

    def deny(*_):
        raise PermissionError(13, "Permission denied")

    with monkeypatch.context() as patch, pytest.raises(chisui.InputError, match=advice):
        patch.setattr(Path, method, deny)
        write_all(tmp_path, {"report.pdf": b"2"})
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"report.pdf": b"1"}
