"""A reach of 500 different sections from LandXML, with a river and all outputs: two cores against one.

    python benchmarks/reach.py [SECTIONS]

Each run is a new process with an empty cache, held to its cores, and timed by the clock. Memory is the peak of the
resident sizes of all its processes together, sampled five times a second, for a fifth of them and for all.
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

SAMPLES = Path(__file__).parents[1] / "sample_drawings"
sys.path.insert(0, str(SAMPLES))
from make_reach import landxml  # noqa: E402

LENGTH = 1000
PERMEABILITIES = {"B": 0.1, "Ac": 0.001, "Ds": 5}


def run(folder: Path, sections: int, cores: int) -> tuple[float, float]:
    """Seconds and megabytes."""
    job = (SAMPLES / "reach-landxml" / "job.toml").read_text("utf-8")
    job = job.replace("[water]\n", "[water]\nriver = 2.0\nland = 0.0\n")
    for soil, permeability in PERMEABILITIES.items():
        job = job.replace(f"\n{soil} = {{", f"\n{soil} = {{ permeability = {permeability},")
    (folder / "job.toml").write_text(job.replace("interval = 25", f"interval = {LENGTH / (sections - 1)}"), "utf-8")
    out, peak, start = f"out-{sections}-{cores}", 0, time.perf_counter()
    process = psutil.Popen(
        [sys.executable, "-m", "chisui", "check", ".", "--out", out], cwd=folder, stdout=subprocess.DEVNULL
    )
    process.cpu_affinity(process.cpu_affinity()[:cores])
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children(recursive=True))))
        time.sleep(0.2)
    if len(list((folder / out / "reach-cache").iterdir())) != sections:
        raise SystemExit("Not every section was computed.")
    return time.perf_counter() - start, peak / 2**20


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        (Path(name) / "levee.xml").write_text(landxml(LENGTH), "utf-8")
        count = int(sys.argv[1]) if sys.argv[1:] else 500
        runs = ((count // 5, 2), (count, 2), (count, 1))
        (_, few), (two, many), (one, _) = (run(Path(name), *each) for each in runs)
        if len({(Path(name) / f"out-{count}-{cores}" / "results.json").read_bytes() for cores in (1, 2)}) > 1:
            raise SystemExit("The results differ.")
    print(f"memory: {few:.0f} MB for {count // 5} sections, {many:.0f} MB for {count}")
    print(f"one core: {one:.1f} s, two: {two:.1f} s\nratio: {one / two:.2f}")
