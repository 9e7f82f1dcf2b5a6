"""The moment, shear and deflection of a pile, as a figure and as a table."""

from collections.abc import Iterator

import numpy as np

from chisui.deliver.documents.exhibits import Figure, Grid, Item
from chisui.text.language import Say
from chisui_checks.mechanics.piles import Deflected
from chisui_geometry.marks import Ink, Phrase
from chisui_geometry.message import msg
from chisui_geometry.sketch import Sketch, ticks

_HEIGHT, _ROWS = 26.0, 10


def _curves(bent: Deflected) -> dict[str, np.ndarray]:
    """Sheet piles are taken by the metre of wall, and bearing piles one by one."""
    each = "" if bent.loads is None else "/m"
    return {f"M (kN·m{each})": bent.moment, f"S (kN{each})": bent.shear, "δ (mm)": 1e3 * bent.deflection}


def _drawn(bent: Deflected, width: float) -> Sketch:
    sketch, panel, scale = Sketch(), (width - 12) / 3, _HEIGHT / np.ptp(bent.levels)
    y = bent.levels * scale
    for level in ticks(bent.levels.min(), bent.levels.max(), 8):
        if bent.levels.min() <= level <= bent.levels.max():
            sketch.line("PILE", [(0, level * scale), (1, level * scale)], Ink.FAINT)
            sketch.write("PILE", Phrase(f"▽{level + 0.0:g}"), -0.5, level * scale - 0.5, 1)
    sketch.line("PILE", [(1, y[0]), (1, y[-1])], Ink.FAINT)
    for number, (name, values) in enumerate(_curves(bent).items()):
        axis, size = (number + 0.5) * panel, (panel / 2 - 5) / max(float(np.abs(values).max()), 1e-9)
        sketch.line("PILE", [(axis, y[0]), (axis, y[-1])])
        sketch.line("PILE", [(axis, y[0]), *np.column_stack([axis + size * values, y]), (axis, y[-1])], Ink.BLUE)
        sketch.write("PILE", Phrase(name), axis, y[0] + 1.8, 0.5)
        for i, side in ((values.argmax(), 1), (values.argmin(), -1)):
            if side * values[i] * size > 0.3:
                at = axis + size * values[i] + 0.4 * side
                sketch.write("PILE", Phrase(f"{values[i]:.1f}", Ink.BLUE), at, y[i] - 0.5, (1 - side) / 2)
    return sketch


def pile_exhibits(name: str, bent: Deflected, say: Say) -> Iterator[Item]:
    title = say(msg("{name}: moment, shear and deflection", name=name))
    yield Figure(title, lambda width: _drawn(bent, width))
    columns = {say(msg("Elevation (m)")): bent.levels}
    if bent.loads is not None and bent.reactions is not None and bent.lengths is not None:
        columns[say(msg("Load (kN/m²)"))] = bent.loads / bent.lengths
        columns[say(msg("Ground reaction (kN/m²)"))] = bent.reactions / bent.lengths
    columns |= _curves(bent)
    peaks = [int(np.abs(values).argmax()) for values in _curves(bent).values()]
    rows = np.union1d(np.linspace(0, len(bent.levels) - 1, _ROWS).round().astype(int), peaks)
    ties = ", ".join(f"{tension:.2f}" for tension in bent.ties)
    note = say(msg("Reactions of the ties, from the top: {values} kN/m.", values=ties)) if ties else ""
    yield Grid(title, [*columns], np.column_stack([*columns.values()])[rows].tolist(), [2], note=note)
