"""Draw the synthetic general arrangements in office/, each as one kind of CAD program saves it.

python sample_drawings/make_office.py [FOLDER]
"""

import sys
from pathlib import Path

from drafting import CrossSections, DoubleWall, Levee, SaboDam, Sluiceway, Spec, Wall, draw

SHEETS: dict[str, tuple[Spec, str]] = {
    "sluiceway": (Sluiceway(pile_shown=6.5), "sxf"),
    "sabo-dam": (SaboDam(), "jwcad"),
    "levee": (Levee(river="right", naming="leader"), "autocad"),
    "retaining-wall": (Wall(), "autocad"),
    "double-wall": (DoubleWall(pile_symbol="zigzag"), "jwcad"),
    "sections": (CrossSections(), "sxf"),
}

if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).with_name("office")
    folder.mkdir(parents=True, exist_ok=True)
    for name, (spec, style) in SHEETS.items():
        draw(spec, style, folder / f"{name}.dxf")
