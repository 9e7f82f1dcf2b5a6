"""Reading a sheet of 200,000 entities, against ezdxf's bare load of it, and against a sheet a tenth the size.

Each measurement is the best of three fresh processes, in CPU time after the imports. Memory is the growth of the
peak resident size, so this runs on Linux and macOS.
"""

import json
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import ezdxf

SAMPLE = Path(__file__).parents[1] / "sample_drawings" / "sluiceway"
MEASURE = """
import json, resource, sys, time
from pathlib import Path
import ezdxf
import chisui_geometry.dxf.convert, chisui_geometry.dxf.read
from chisui.job.file import load_job
from chisui.job.sources import read_source
from chisui.structures.table import STRUCTURES
job = load_job(Path(sys.argv[2]), STRUCTURES)
memory, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
kept = ezdxf.readfile(job.source) if sys.argv[1] == "ezdxf" else read_source(job)
print(json.dumps([time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - memory]))
"""


def draw(folder: Path, entities: int) -> None:
    """The sample, among survey linework, texts, arcs and symbols."""
    folder.mkdir()
    shutil.copy(SAMPLE / "job.toml", folder)
    doc, rng = ezdxf.readfile(SAMPLE / "sluiceway.dxf"), random.Random(1)
    space = doc.modelspace()
    doc.blocks.new("SYMBOL").add_circle((0, 0), 100)
    for i in range(entities - len(space)):
        x, y, on = rng.uniform(0, 1.2e5), rng.uniform(0, 8e4), {"layer": f"S-SRV-{i % 40}"}
        if i % 20 < 12:
            space.add_line((x, y), (x + rng.uniform(-900, 900), y + rng.choice([0, 0, 350, -700])), on)
        elif i % 20 < 16:
            space.add_lwpolyline(
                [(x + 200 * k, y + rng.uniform(0, 200)) for k in range(rng.randint(2, 9))], dxfattribs=on
            )
        elif i % 20 < 18:
            space.add_text(
                rng.choice(["水田", "No.12", f"{rng.uniform(0, 9):.2f}"]),
                height=200,
                dxfattribs=on | {"insert": (x, y)},
            )
        elif i % 20 < 19:
            space.add_arc((x, y), 300, 0, 120, dxfattribs=on)
        else:
            space.add_blockref("SYMBOL", (x, y), on)
    doc.saveas(folder / "sluiceway.dxf")


def measure(reader: str, folder: Path) -> tuple[float, float]:
    runs = [json.loads(subprocess.check_output([sys.executable, "-c", MEASURE, reader, folder])) for _ in range(3)]
    return min(seconds for seconds, _ in runs), min(memory for _, memory in runs)


def main() -> None:
    if len(sys.argv) > 1:
        draw(Path(sys.argv[1]), int(sys.argv[2]))
        return
    with tempfile.TemporaryDirectory() as scratch:
        small, large = Path(scratch, "small"), Path(scratch, "large")
        for folder, entities in ((small, 20_000), (large, 200_000)):
            # In a process of its own, because a child starts with the peak memory of its parent.
            subprocess.run([sys.executable, __file__, folder, str(entities)], check=True)
        bare, ours, tenth = measure("ezdxf", large), measure("chisui", large), measure("chisui", small)
    print(f"ezdxf {bare[0]:.2f} s, Chisui {ours[0]:.2f} s: {ours[0] / bare[0]:.2f} times the bare load (at most 1.5)")
    print(f"ten times the entities: time × {ours[0] / tenth[0]:.1f}, memory × {ours[1] / tenth[1]:.1f} (at most 12)")
    print(f"ratio: {bare[0] / ours[0]:.2f}")


if __name__ == "__main__":
    main()
