"""Draw the synthetic reaches: a sheet of cross-sections with a plan, and a LandXML model on a curve.

python sample_drawings/make_reach.py
"""

import math
from itertools import pairwise
from pathlib import Path

import ezdxf
from ezdxf.enums import TextEntityAlignment as Align

from make_sluiceway import Points, View, box

LOOSE = {"No.10": 0.9, "No.10+50": 0.9, "No.11": 5.0, "No.11+50": 5.5, "No.12": 0.9, "No.12+50": 0.9}
"""The thickness of the loose sand at each station."""
RADIUS, STRAIGHT = 400.0, 200.0


def sheet(path: Path) -> None:
    ezdxf.options.write_fixed_meta_data_for_testing = True
    doc = ezdxf.new("R2010", units=4)
    doc.styles.add("JP", font="msgothic.ttc")
    for layer, colour in {"D-BGD-BRG": 34, "D-BMK": 8, "D-BMK-CL": 7, "D-STR-HTXT": 7, "D-STR-TXT": 7}.items():
        doc.layers.add(layer, color=colour)
    for number, (station, loose) in enumerate(LOOSE.items()):
        view = View(doc.modelspace(), 70 + 125 * (number // 3), 30 + 42 * (number % 3))
        soils = {
            "B": ([(-14, 0), (16, 0), (4, 5), (-2, 5)], (0.6, 2)),
            "As": (box(-50, -loose, 50, 0), (-47, -loose / 2 - 0.25)),
            "Ac": (box(-50, -7, 50, -loose), (-47, -6.4)),
            "Ds": (box(-50, -16, 50, -7), (-47, -12)),
            "Dg": (box(-50, -20, 50, -16), (-47, -18.3)),
        }
        for name, (outline, at) in soils.items():
            view.line("D-BGD-BRG", outline, close=True)
            view.text("D-BGD-BRG", name, *at, 600)
        view.text("D-STR-HTXT", station, 1, 8, 1800, Align.CENTER)
        view.text("D-STR-TXT", "川表", -40, 3, 1000)
        view.line("D-BMK", [(-50, -22), (50, -22)])
        view.text("D-BMK", "DL=-22.000", -50, -21.8, 800)
    plan = View(doc.modelspace(), 20, 160, enlarged=0.8)
    plan.line("D-BMK-CL", [(x, 12 * math.sin(x / 60)) for x in range(-20, 281, 10)])
    plan.text("D-STR-TXT", "平面図", 130, 28, 2500, Align.CENTER)
    for number, station in enumerate(LOOSE):
        x, y = 50 * number, 12 * math.sin(50 * number / 60)
        plan.line("D-BMK", [(x, y - 2), (x, y + 4)])
        plan.text("D-STR-TXT", station, x, y + 5, 1500, Align.CENTER)
    doc.set_modelspace_vport(200_000, (135_000, 95_000))
    doc.saveas(path)


def _point(station: float, landward: float) -> tuple[float, float]:
    """Eastward, then on an arc to the left. The land is on the left."""
    turn = max(station - STRAIGHT, 0) / RADIUS
    x, y = min(station, STRAIGHT) + RADIUS * math.sin(turn), RADIUS * (1 - math.cos(turn))
    return -12_000 + x - landward * math.sin(turn), 48_000 + y + landward * math.cos(turn)


def _surface(name: str, rows: dict[float, Points]) -> str:
    points = [(*_point(station, offset), z) for station, row in rows.items() for offset, z in row]
    across = len(points) // len(rows)
    quads = [
        (a + i, a + i + 1, b + i + 1, b + i)
        for a, b in pairwise(range(1, len(points) + 1, across))
        for i in range(across - 1)
    ]
    return "".join(
        [
            f'<Surface name="{name}"><Definition surfType="TIN"><Pnts>\n',
            *(f'<P id="{i}">{y:.4f} {x:.4f} {z:.4f}</P>\n' for i, (x, y, z) in enumerate(points, 1)),
            "</Pnts><Faces>\n",
            *(f"<F>{a} {b} {c}</F><F>{a} {c} {d}</F>\n" for a, b, c, d in quads),
            "</Faces></Definition></Surface>\n",
        ]
    )


def landxml(length: int = 600) -> str:
    """A levee on clay that thickens, and rises, towards the middle of every 600 m."""
    stations = [float(station) for station in range(0, length + 1, 20)]
    swell = {station: math.sin(math.pi * station / 600) ** 2 + station / 1e5 for station in stations}
    surfaces = {
        "B 堤体": {
            s: [(-3 - 2.5 * h, 0), (-3, h), (3, h), (3 + 2.5 * h, 0)] for s in stations for h in [4 + 1.5 * swell[s]]
        },
        "Ac 粘性土": {s: [(-70.0, 0.0), (70.0, 0.0)] for s in stations},
        "Ds 砂質土": {s: [(-70, -2 - 5 * swell[s]), (70, -2.5 - 5 * swell[s])] for s in stations},
    }
    start, bend, end = ("{1:.6f} {0:.6f}".format(*_point(station, 0)) for station in (0, STRAIGHT, length))
    centre = "{1:.6f} {0:.6f}".format(*_point(STRAIGHT, RADIUS))
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2" version="1.2">\n'
        '<Units><Metric linearUnit="meter" areaUnit="squareMeter" volumeUnit="cubicMeter"/></Units>\n'
        f'<Alignments><Alignment name="左岸堤防法線" length="{length}" staStart="3000"><CoordGeom>\n'
        f'<Line length="{STRAIGHT}"><Start>{start}</Start><End>{bend}</End></Line>\n'
        f'<Curve rot="ccw" radius="{RADIUS}" length="{length - STRAIGHT}">'
        f"<Start>{bend}</Start><Center>{centre}</Center><End>{end}</End></Curve>\n"
        "</CoordGeom></Alignment></Alignments>\n<Surfaces>\n"
        + "".join(_surface(name, rows) for name, rows in surfaces.items())
        + "</Surfaces>\n</LandXML>\n"
    )


if __name__ == "__main__":
    sheet(Path(__file__).with_name("reach") / "sections.dxf")
    (Path(__file__).with_name("reach-landxml") / "levee.xml").write_text(landxml(), "utf-8", newline="\n")
