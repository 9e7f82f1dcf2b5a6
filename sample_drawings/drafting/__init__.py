"""Synthetic general arrangements (一般図) of river structures, drawn in the manner of three kinds of CAD.

    draw(Sluiceway(river="right", pile_symbol="zigzag"), "jwcad", "sluiceway.dxf")

A spec holds the true dimensions in metres and levels in metres above T.P. The same spec and style give the same bytes.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from .cross_sections import CrossSections, Station, draw_cross_sections
from .double_wall import DoubleWall, draw_double_wall
from .ground import Ground, Stratum
from .levee import Levee, draw_levee
from .parts import Embankment
from .pen import Pen
from .pen_autocad import AutocadPen
from .pen_jwcad import JwcadPen
from .pen_sxf import SxfPen
from .sabo import SaboDam, draw_sabo_dam
from .sluiceway import Cutoff, Sluiceway
from .sluiceway_sheet import draw_sluiceway
from .wall import Wall, draw_wall

__all__ = [
    "SHEETS", "STYLES", "AutocadPen", "CrossSections", "Cutoff", "DoubleWall", "Embankment", "Ground", "JwcadPen",
    "Levee", "Pen", "SaboDam", "Sluiceway", "Spec", "Station", "Stratum", "SxfPen", "Wall", "draw",
]  # fmt: skip

Spec = Sluiceway | SaboDam | Levee | Wall | DoubleWall | CrossSections
STYLES: dict[str, type[Pen]] = {"sxf": SxfPen, "autocad": AutocadPen, "jwcad": JwcadPen}
SHEETS: dict[type, Callable[[Any, Pen], None]] = {
    Sluiceway: draw_sluiceway,
    SaboDam: draw_sabo_dam,
    Levee: draw_levee,
    Wall: draw_wall,
    DoubleWall: draw_double_wall,
    CrossSections: draw_cross_sections,
}


def draw(spec: Spec, style: str | Pen, path: str | Path) -> Path:
    """Write the sheet of `spec` as a DXF file. `style` is a key of `STYLES`, or a pen."""
    if isinstance(style, str) and style not in STYLES:
        raise ValueError(f"unknown style {style!r}; choose from {', '.join(STYLES)}")
    pen = STYLES[style]() if isinstance(style, str) else style
    SHEETS[type(spec)](spec, pen)
    pen.save(Path(path))
    return Path(path)
