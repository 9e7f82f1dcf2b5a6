"""Draw the synthetic sample sabo dam: front view, overflow section and non-overflow section.

python sample_drawings/make_sabo.py
"""

from pathlib import Path

import ezdxf
from ezdxf.enums import TextEntityAlignment as Align

from make_sluiceway import Points, View, box

BASE, CREST, WING = 194.0, 204.0, 206.6
OVERFLOW: Points = [(0, BASE), (9.0, BASE), (7.0, CREST), (4.0, CREST)]
NON_OVERFLOW: Points = [(0, BASE), (9.0, BASE), (7.0, CREST), (7.0, WING), (4.0, WING), (4.0, CREST)]
_HALF: Points = [
    (0, BASE),
    (9, BASE),
    (14, 198),
    (17, 198),
    (22, 203),
    (25, 203),
    (25, 207.6),
    (15.3, 207.6),
    (5.3, WING),
    (4, CREST),
]
FRONT: Points = [*_HALF[1:], *((-x, z) for x, z in _HALF[:0:-1])]
GROUND: Points = [(-28, 211), (-21, 205.5), (-13, 200), (-6, 196.2), (5, 196), (12, 199.5), (21, 205), (28, 211)]
LAYERS = {
    "D-STR-STR1": 7, "D-STR-STR2": 7, "D-STR-STR3": 7, "D-STR-STR4": 5, "D-STR-STR5": 7, "D-BGD-EXST": 34,
    "D-BGD-GRND": 34, "D-BMK": 8, "D-BMK-TXT": 7, "D-STR-HTXT": 7,
}  # fmt: skip


def frame(view: View, title: str, left: float, right: float) -> None:
    view.text("D-STR-HTXT", f"{title} S=1:100", (left + right) / 2, 213, 700, Align.CENTER)
    view.line("D-BMK", [(left, 183), (right, 183)])
    view.text("D-BMK-TXT", "DL=183.000", left, 183.2)


def draw(path: Path) -> None:
    ezdxf.options.write_fixed_meta_data_for_testing = True
    doc = ezdxf.new("R2010", units=4)
    doc.styles.add("JP", font="msgothic.ttc")
    for name, colour in LAYERS.items():
        doc.layers.add(name, color=colour)
    front, overflow, wing = (View(doc.modelspace(), x, y) for x, y in ((40, -140), (12, -180), (56, -180)))
    frame(front, "正面図", -28, 28)
    front.line("D-STR-STR3", FRONT, close=True)
    front.line("D-BGD-GRND", GROUND)
    frame(overflow, "越流部断面図", -8, 23)
    overflow.line("D-STR-STR1", OVERFLOW, close=True)
    overflow.line("D-STR-STR5", [*box(9, BASE, 22, BASE + 1.5)[:3], (8.7, BASE + 1.5)], close=True)
    overflow.line("D-STR-STR4", [(1, BASE), (1, BASE - 7)])
    overflow.line("D-BGD-EXST", [(-8, 197), (0.8, 196)])
    frame(wing, "非越流部断面図", -8, 14)
    wing.line("D-STR-STR2", NON_OVERFLOW, close=True)
    doc.set_modelspace_vport(80_000, (42_000, 38_000))
    doc.saveas(path)


if __name__ == "__main__":
    (folder := Path(__file__).with_name("sabo-dam")).mkdir(exist_ok=True)
    draw(folder / "sabo-dam.dxf")
