"""The quick loop: `chisui check --no-documents` on the sample's barrel with given curves, against a bare script that
imports ezdxf and ifcopenshell and loads and saves the same files.

    python benchmarks/check.py

Each is a new process, and the best of nine by the clock. Both keep their compiled bytecode, as an installed package
does. A ratio of 0.5 means twice as long as the bare script.
"""

import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

DRAWING = Path(__file__).parents[1] / "sample_drawings" / "sluiceway" / "sluiceway.dxf"
JOB = """
structure = "sluiceway"
source = { file = "sluiceway.dxf", river = "left" }
layers = { spans = "D-STR-STR1", barrel = { layer = "D-STR-STR2", enlarged = 2 } }
water = { river = 5.5, land = 2.0 }
ground_movement = [{ name = "base", file = "base.csv" }, { name = "soft", file = "soft.csv" }]

[sluiceway]
youngs_modulus = 2.5e7
kv = 5700
ks = 1425
line_load = 70
creep_ratio = 3.0
camber = "design"
joints = { type = "flexible", capacity = 0.15 }
"""
BARE = """
import ezdxf, ifcopenshell
ezdxf.readfile("sluiceway.dxf").saveas("bare.dxf")
ifcopenshell.open("out/sluiceway.checked.ifc").write("bare.ifc")
"""


def seconds(folder: Path, *arguments: str) -> float:
    keeping = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, *arguments], cwd=folder, env=keeping, capture_output=True, text=True, check=False
    )
    if done.returncode > 1 or done.stderr:
        raise SystemExit(done.stderr)
    return time.perf_counter() - start


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copy(DRAWING, folder)
        (folder / "job.toml").write_text(JOB, "utf-8")
        for case, most in (("base", 0.3), ("soft", 0.4)):
            rows = (f"{x},{most * math.sin(math.pi * x / 44) ** 2:.4f},{(x - 22) / 1000}\n" for x in range(45))
            (folder / f"{case}.csv").write_text("x,settlement,lateral\n" + "".join(rows), "utf-8")
        commands = (("-m", "chisui", "check", "job.toml", "--out", "out", "--no-documents"), ("-c", BARE))
        ours, bare = map(min, zip(*([seconds(folder, *each) for each in commands] for _ in range(9)), strict=True))
    print(f"check: {ours:.2f} s, bare: {bare:.2f} s\nratio: {bare / ours:.2f}")
