"""Whole commands against the first release, both on that release's samples.

    python benchmarks/released.py [check] [peat] [sluiceway] [retaining-wall] [levee]

It needs the git history. Each run is a new process on two cores, timed by the clock, into an empty folder. Bytecode
and machine code are compiled beforehand. The check is the best of three, and the others run once. The releases differ
in their checks, so a design may end elsewhere: the number of its trials is printed too.
"""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import psutil

ROOT, RELEASE = Path(__file__).parents[1], "e5c0b20"
WORK = {
    "check": ("check", "sluiceway"),
    "peat": ("check", "sluiceway-peat", "--no-documents"),
    "sluiceway": ("design", "sluiceway"),
    "retaining-wall": ("design", "retaining-wall"),
    "levee": ("design", "levee"),
}


def run(code: Path, samples: Path, command: str, sample: str, *options: str) -> tuple[float, str]:
    paths = os.pathsep.join(str(code / package) for package in ("plugin", "checks", "geometry"))
    with tempfile.TemporaryDirectory() as out:
        arguments = [sys.executable, "-m", "chisui", command, str(samples / sample), "--out", out, *options]
        start, environment = time.perf_counter(), os.environ | {"PYTHONPATH": paths, "PYTHONDONTWRITEBYTECODE": ""}
        done = subprocess.run(arguments, env=environment, capture_output=True, check=False)
        seconds, record = time.perf_counter() - start, Path(out, "design.json")
        if done.returncode > 1 or b"Traceback" in done.stderr:
            raise SystemExit(done.stderr.decode(errors="replace"))
        return seconds, f" ({json.loads(record.read_bytes())['trials']} trials)" if record.exists() else ""


def main() -> None:
    (process := psutil.Process()).cpu_affinity(process.cpu_affinity()[:2])
    with tempfile.TemporaryDirectory() as name:
        old, samples = Path(name), Path(name, "sample_drawings")
        packed = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
        with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
            archive.extractall(old, filter="data")
        for code in (old, ROOT):
            run(code, samples, "check", "levee", "--no-documents")
        for work in sys.argv[1:] or WORK:
            rounds = [
                [run(code, samples, *WORK[work]) for code in (old, ROOT)] for _ in range(3 if work == "check" else 1)
            ]
            (then, earlier), (now, later) = map(min, zip(*rounds, strict=True))
            print(f"{work}: {then:.1f} s{earlier}, now {now:.1f} s{later}, ratio: {then / now:.2f}", flush=True)


if __name__ == "__main__":
    main()
