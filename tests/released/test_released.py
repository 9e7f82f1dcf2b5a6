"""What users stored with the release at commit e5c0b20: its jobs, its annotated drawings and its results."""

import gzip
import json
import shutil
from pathlib import Path

import pytest

import chisui

RELEASED = Path(__file__).parent
CORRECTED = {"wing.longitudinal_steel": (0.994, 0.997), "transverse.compression": (1.0, 1.12)}
"""Bounds on today's value over the stored one. A D19 bar is 19.05 mm thick, and a box's walls carry their weight."""


@pytest.mark.parametrize("name", ["sluiceway", "sabo-dam", "retaining-wall"])
def test_a_released_job_on_its_annotated_drawing_gives_its_results(tmp_path, name):
    shutil.copytree(RELEASED / name, tmp_path, dirs_exist_ok=True)
    packed = next(tmp_path.glob("*.gz"))
    packed.with_suffix("").write_bytes(gzip.decompress(packed.read_bytes()))
    stored = json.loads((tmp_path / "results.json").read_bytes())
    outcome = chisui.check(tmp_path)
    found = {(r.id, r.at, r.case): (r.value, r.verdict) for r in outcome.results}
    for each in stored["results"]:
        value, verdict = found[each["id"], each["at"], each["case"]]
        assert verdict == each["verdict"]
        if each["id"] in CORRECTED:
            low, high = CORRECTED[each["id"]]
            assert low - 1e-6 <= value / each["value"] <= high
        else:
            assert value == pytest.approx(each["value"], rel=1e-6, abs=1e-9)
    assert (outcome.verdict, outcome.doubts) == (stored["verdict"], ())
