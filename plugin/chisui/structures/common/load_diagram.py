"""A load diagram for the report: pressures beside and under a structure, with their symbols, values and levels."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from chisui.deliver.documents.drafting import View
from chisui_checks.common.spreads import Band, Spread
from chisui_geometry.marks import Ink, Phrase
from chisui_geometry.sketch import PITCH, Sketch, text_width

Pressure = tuple[str, Spread, Ink]
"""Its symbol comes first."""
_LAYER = "LOAD"
_DEEPEST = 8.0
"""Of a diagram, in text heights."""


def arrow(sketch: Sketch, start: ArrayLike, end: ArrayLike, ink: Ink) -> None:
    tail, tip = np.asarray(start, dtype=float), np.asarray(end, dtype=float)
    if (length := float(np.hypot(*(tail - tip)))) > 0.3:
        back = (tail - tip) / length * min(0.7, 0.6 * length)
        aside = 0.35 * np.array([-back[1], back[0]])
        sketch.line(_LAYER, [tail, tip, tip + back + aside, tip, tip + back - aside], ink)


def _corners(bands: Sequence[Band]) -> list[tuple[float, float]]:
    return [corner for band in bands for corner in ((band.start, band.first), (band.end, band.last))]


class LoadDiagram:
    """Round what `view` already shows. Add what lies above and under it first, and the levels last."""

    def __init__(self, view: View) -> None:
        self.sketch, self.scale = view.sketch, view.scale
        self.left, self.bottom, self.right, self.top = self.sketch.bounds().tolist()

    def _text(self, text: str, x: float, y: float, ink: Ink, align: float) -> None:
        self.sketch.write(_LAYER, Phrase(text, ink), x, y - 0.5, align)

    def beside(self, side: int, pressures: Iterable[Pressure]) -> None:
        """Each pushes towards the structure where it is positive. `side` is −1 on the left."""
        drawn = [(symbol, load, ink, bands) for symbol, load, ink in pressures if (bands := list(load.bands()))]
        size = _DEEPEST / max((float(np.abs(load.pressures).max()) for _, load, _, _ in drawn), default=1.0)
        for symbol, load, ink, bands in drawn:
            corners = np.array(_corners(bands)) * (self.scale, size)
            wall = (self.left if side < 0 else self.right) + side * (1.2 - min(corners[:, 1].min(), 0))
            for (y0, p0), (y1, p1) in zip(corners[::2], corners[1::2], strict=True):
                outline = [(wall, y0), (wall + side * p0, y0), (wall + side * p1, y1), (wall, y1), (wall, y0)]
                self.sketch.line(_LAYER, outline, ink)
            low, high = corners[:, 0].min(), corners[:, 0].max()
            order = np.argsort(load.at)
            for y in np.linspace(low, high, max(int((high - low) / 2.2), 1) + 2)[1:-1]:
                reach = np.interp(y / self.scale, load.at[order], load.pressures[order]) * size
                arrow(self.sketch, (wall + side * reach, y), (wall, y), Ink.FAINT)
            taken: list[float] = []
            for y, p in corners[np.argsort(-np.abs(corners[:, 1]))]:
                if abs(p) > 0.05 * size and all(abs(y - other) > 1.5 for other in taken):
                    beyond = corners[np.abs(corners[:, 0] - y) < 1.2, 1].max(initial=0)
                    self._text(f"{p / size:z.1f}", wall + side * (beyond + 0.4), y, ink, (1 - side) / 2)
                    taken.append(y)
            for row, text in enumerate((f"{abs(load.forces.sum()):.1f}", symbol)):
                self._text(text, wall, high + 2 + row * 1.6, ink, (1 - side) / 2)
            self.left, _, self.right, _ = self.sketch.bounds().tolist()

    def under(self, pressures: Iterable[Pressure]) -> None:
        """Each pushes up."""
        for symbol, load, ink in pressures:
            if not (bands := list(load.bands())):
                continue
            floor, size = self.bottom - 1.2, 4 / float(np.abs(load.pressures).max())
            corners = np.array(_corners(bands)) * (self.scale, size)
            floor += min(corners[:, 1].min(), 0)
            edge = [(x, floor - p) for x, p in corners]
            self.sketch.line(_LAYER, [(edge[0][0], floor), *edge, (edge[-1][0], floor), (edge[0][0], floor)], ink)
            for x in np.linspace(edge[0][0], edge[-1][0], 7)[1:-1]:
                reach = np.interp(x / self.scale, load.at, load.pressures) * size
                arrow(self.sketch, (x, floor - reach), (x, floor), Ink.FAINT)
            for (x, p), align in ((corners[0], 1), (corners[-1], 0)):
                self._text(f"{round(p / size, 1) + 0.0:.1f}", x + 0.4 - 0.8 * align, floor - max(p, 0.8), ink, align)
            text = f"{symbol} = {abs(load.forces.sum()):.1f}"
            self._text(text, (edge[0][0] + edge[-1][0]) / 2, floor - corners[:, 1].max() - 1.2, ink, 0.5)
            self.bottom = float(self.sketch.bounds()[1])

    def above(self, forces: Iterable[tuple[str, float, float]]) -> None:
        """Downward forces, each as its symbol, size and x."""
        starts: list[float] = []
        for symbol, force, x in sorted(forces, key=lambda each: -each[2]):
            text, x = f"{symbol} = {force:.1f}", x * self.scale
            row = next((i for i, start in enumerate(starts) if x + text_width(text) + 1.2 < start), len(starts))
            starts[row : row + 1] = [x]
            y = self.top + 0.6 + 2.4 * row
            arrow(self.sketch, (x, y + 2), (x, y), Ink.PLAIN)
            self._text(text, x + 0.5, y + 1.2, Ink.PLAIN, 0)
            self.right = max(self.right, self.sketch.texts[-1].box[2])

    def level_forces(self, forces: Iterable[tuple[str, float, float]]) -> None:
        """To the right, each as its symbol, its size to the right, and its elevation."""
        last, x = -np.inf, self.right + 1
        for symbol, force, z in sorted(forces, key=lambda each: each[2]):
            ends = [(x, z * self.scale), (x + 3, z * self.scale)]
            arrow(self.sketch, ends[force < 0], ends[force >= 0], Ink.PLAIN)
            last = max(z * self.scale, last + PITCH)
            self._text(f"{symbol} = {abs(force):.1f}", x + 3.5, last, Ink.PLAIN, 0)
            self.right = max(self.right, self.sketch.texts[-1].box[2])

    def levels(self, side: int, levels: Iterable[tuple[str, float]]) -> None:
        """At the edge, each with its name."""
        names: dict[float, list[str]] = {}
        for name, z in levels:
            names.setdefault(round(z, 2) + 0.0, []).extend([name] * bool(name))
        last, x = -np.inf, self.left - 1 if side < 0 else self.right + 1
        for z in sorted(names):
            y, last = z * self.scale, max(z * self.scale, last + PITCH)
            self.sketch.line(_LAYER, [(x, y), (x + side, y), (x + 2 * side, last)], Ink.FAINT)
            self._text(f"▽{z:.2f} {', '.join(names[z])}".strip(), x + 2.3 * side, last, Ink.PLAIN, (1 - side) / 2)
