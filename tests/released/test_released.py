"""What users stored with the release at commit e5c0b20: its jobs, its annotated drawings and its results."""

import gzip
import json
import shutil
from pathlib import Path

import pytest

import chisui

RELEASED = Path(__file__).parent
CORRECTED = {"transverse.compression": (1.0, 1.12)}
"""Bounds on today's value over the stored one. A box's walls carry their weight."""
CORRECTED |= {"settlement.residual": (1.05, 1.5)}
"""Peat drains ten times faster in the ground, so it creeps for longer, and the backfill adds to the softer cases."""
CORRECTED |= {"wall.eccentricity": (1.0, 40.0), "member.compression": (1.0, 2.0), "member.steel": (1.0, 2.0)}
"""Neither traffic nor soil in front steadies a wall, and both count where they tip it."""
CORRECTED |= {"slip.safety_factor": (0.997, 1.001)}
"""The crest slab is shaken with the slip, and the search ends at a neighbouring circle."""
RELOADED = (
    "settlement.compensated", "settlement.differential", "camber.", "barrel.moment", "barrel.shear", "barrel.tension",
    "concrete.", "steel.", "pier.", "joint.opening", "joint.offset", "joint.resultant", "joint.angle", "joint.travel",
    "joint.clearance", "support.", "roofing.", "cutoff.tip_clearance", "wing.longitudinal_steel", "wing.step",
    "wing.opening", "wing.resultant", "wing.reverse_step", "flow.", "monitoring.camber",
)  # fmt: skip
"""What follows from that settlement, the breast walls and the flood's uplift. Each is still reported, at its place."""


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
        if name == "sluiceway" and each["id"].startswith(RELOADED):
            assert value is not None
            continue
        if each["id"] in CORRECTED:
            low, high = CORRECTED[each["id"]]
            assert low - 1e-6 <= value / each["value"] <= high + 1e-6
            assert verdict in (each["verdict"], "ng")
        else:
            assert (value, verdict) == (pytest.approx(each["value"], rel=1e-6, abs=1e-9), each["verdict"])
    assert (outcome.verdict, outcome.doubts) == ("ng" if name == "sluiceway" else stored["verdict"], ())
