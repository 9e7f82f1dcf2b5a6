"""Sheets and models of many levee sections, and their jobs."""

import math
from itertools import pairwise

import numpy as np

from drawings import Sluice, box, ring

SOILS = {
    "B": {"kind": "sand", "unit_weight": 18, "friction_angle": 30, "cohesion": 8},
    "Ac": {"kind": "clay", "unit_weight": 16, "friction_angle": 0, "cohesion": 18},
}
LEVEE = dict.fromkeys(("sluiceway", "ground_movement")) | {
    "structure": "levee",
    "layers": {"soils": "SOIL"},
    "water": {"ground": -20},
    "soils": SOILS,
    "slip": {"required": 1.2},
}
REACH = LEVEE | {"reach": {}}
HEIGHTS = {"No.1": 3.0, "No.1+50": 6.0, "No.2": 6.5, "No.2+50": 3.5, "No.3": 3.2}
"""The clay carries about 5.5·18/(18·1.2) = 4.6 m of fill, so the second and third fail."""


def bank(height):
    """Steeper on the land side, so that a mirrored reading shows."""
    return [(-3 - 3 * height, 0), (3 + 2 * height, 0), (3, height), (-3, height)]


def sheet(heights=HEIGHTS, columns=2, label=(0, 9), pitch=(100, 26)):
    """Each section with its DL line. With rows 26 m apart, a label is nearer to the section above than to its own."""
    drawing = Sluice()
    drawing.lines, drawing.texts = {"SOIL": [], "DL": []}, []
    for number, (name, height) in enumerate(heights.items()):
        at = np.array([number % columns * pitch[0], number // columns * pitch[1]])
        drawing.lines["SOIL"] += [(at + ring(points)).tolist() for points in (bank(height), box(-40, -10, 40, 0))]
        drawing.lines["DL"].append((at + np.array([(-40, -11), (40, -11)])).tolist())
        texts = [
            ("SOIL", "B", (0, 1)),
            ("SOIL", "Ac", (-30, -5)),
            ("DL", "DL=-11.000", (-38, -10.9)),
            ("NO", name, label),
        ]
        drawing.texts += [(layer, text, tuple(at + place)) for layer, text, place in texts]
    return drawing


def alone(site, height, **changes):
    """The same section as an ordinary job."""
    site.draw(sheet({"": height}).document())
    return site.check(LEVEE | changes)


def factors(outcome):
    return {(r.station, r.at): r.value for r in outcome.results if r.id == "slip.safety_factor"}


def on_arc(station, left, radius=300.0):
    """Northward from (1000, 2000), turning left."""
    turn = station / radius
    return 1000 - radius + (radius - left) * math.cos(turn), 2000 + (radius - left) * math.sin(turn)


def landxml(heights, step=10.0, gap=(), clay=60, sand=((-60, -10), (60, -10))):
    """The land is on the left. `heights` are at every step; the levee is missing over the steps in `gap`."""

    def surface(name, rows, holes=()):
        width, points = len(rows[0]), [(*on_arc(i * step, y), z) for i, row in enumerate(rows) for y, z in row]
        starts = [pair for n, pair in enumerate(pairwise(range(1, len(points) + 1, width))) if n not in holes]
        quads = [(a + i, a + i + 1, b + i + 1, b + i) for a, b in starts for i in range(width - 1)]
        faces = "".join(f"<F>{a} {b} {c}</F><F>{a} {c} {d}</F>" for a, b, c, d in quads)
        listed = "".join(f'<P id="{i}">{y:.6f} {x:.6f} {z}</P>' for i, (x, y, z) in enumerate(points, 1))
        inside = f"<Pnts>{listed}</Pnts><Faces>{faces}</Faces>"
        return f'<Surface name="{name}"><Definition surfType="TIN">{inside}</Definition></Surface>'

    length = step * (len(heights) - 1)
    start, centre, end = ("{1:.6f} {0:.6f}".format(*on_arc(*at)) for at in ((0, 0), (0, 300), (length, 0)))
    return (
        '<?xml version="1.0" encoding="UTF-8"?><LandXML version="1.2"><Units><Metric linearUnit="meter"/></Units>'
        f'<Alignments><Alignment name="法線" length="{length}" staStart="3200"><CoordGeom>'
        '<Curve rot="ccw" radius="300" '
        f'length="{length}"><Start>{start}</Start><Center>{centre}</Center><End>{end}</End></Curve></CoordGeom>'
        "</Alignment></Alignments><Surfaces>"
        + surface("B", [[bank(h)[i] for i in (0, 3, 2, 1)] for h in heights], gap)
        + surface("Ac", [[(-clay, 0), (clay, 0)]] * len(heights))
        + surface("Ds", [sand] * len(heights))
        + "</Surfaces></LandXML>"
    )


def modelled(site, heights, **options):
    (site.folder / "levee.xml").write_text(landxml(heights, **options), "utf-8")
    return REACH | {
        "source": {"file": "levee.xml"},
        "layers": None,
        "elements": {"soils": ["B", "Ac"]},
        "reach": {"interval": 10, "river": "right", "width": [40, 40]},
    }
