"""The manual says what the product does."""

import re
import shutil
import tomllib
from pathlib import Path

import pytest
from typer.testing import CliRunner

import chisui
from chisui.cli import app
from chisui.job_keys import job_text
from chisui_checks.ground import clauses as ground
from chisui_checks.levee import seepage
from chisui_checks.sabo import clauses as sabo
from chisui_checks.seismic import clauses as seismic
from chisui_checks.sluiceway import clauses as sluiceway
from chisui_checks.sluiceway.parts import clauses as parts
from chisui_checks.walls import clauses as walls

ROOT = Path(__file__).parents[1]
PAGES = [*ROOT.glob("README*.md"), *ROOT.glob("docs/*.md")]


def ids_in(cell):
    names = re.findall(r"`([\w.]+)`", cell)
    return [names[0].split(".")[0] + name if name.startswith(".") else name for name in names]


def test_the_tables_of_checks_give_their_clauses():
    every = [*(check for module in (ground, sabo, seismic, sluiceway, parts, walls) for check in module.ALL)]
    clauses = {check.id: check.section for check in (*every, seepage.GRADIENT, seepage.HEAVE, seepage.SLIP)}
    tables = [
        rows
        for page in PAGES
        for rows in re.findall(r"(?m)^\| Id \| Clause .*\n.*\n((?:\|.*\n)+)", page.read_text("utf-8"))
    ]
    listed = [
        (name, row.split("|")[2]) for rows in tables for row in rows.splitlines() for name in ids_in(row.split("|")[1])
    ]
    assert len(listed) > 100
    for name, cell in listed:
        assert any(part.strip() in clauses[name] for part in cell.split(",")), name


def test_links_lead_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            path = page.parent / target if target else page
            assert path.exists(), (page.name, target)
            if anchor:
                headings = re.findall(r"(?m)^#+ (.*)", path.read_text("utf-8"))
                assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings], (
                    page.name,
                    anchor,
                )


def merged(table, more):
    return table | {k: merged(table.get(k, {}), v) if isinstance(v, dict) else v for k, v in more.items()}


@pytest.mark.slow
def test_the_tutorial(tmp_path, monkeypatch):
    text = (ROOT / "docs/tutorial.md").read_text("utf-8")
    shutil.copy(ROOT / "sample_drawings/office/sluiceway.dxf", tmp_path / "gate.dxf")
    monkeypatch.chdir(tmp_path)
    for kind, block in re.findall(r"(?s)```(\w+)\n(.*?)```", text):
        if kind == "toml":
            job = merged(tomllib.loads(Path("job.toml").read_text("utf-8")), tomllib.loads(block))
            Path("job.toml").write_text(job_text(job), "utf-8")
        else:
            assert (ran := CliRunner().invoke(app, block.split()[1:])).exit_code < 2, ran.output
    outcome = chisui.check("chisui-design")
    assert Path("chisui-design/chisui-results/report.pdf").exists() and outcome.verdict == "not-checked"
    assert all(key.startswith(("sluiceway.concrete", "wings")) for result in outcome.results for key in result.needs)
