"""Views to scale, with dimensions, for reports and sheets."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from chisui_geometry.frames import SheetFrame
from chisui_geometry.layout import Layout
from chisui_geometry.marks import Ink, Mark, Phrase, Stroke
from chisui_geometry.sketch import PITCH, Sketch, label_row


class View:
    """Draws metres at `scale` text heights a metre."""

    def __init__(self, scale: float) -> None:
        self.scale, self.sketch = scale, Sketch()

    def at(self, points: ArrayLike) -> NDArray[np.float64]:
        return np.asarray(points, dtype=float) * self.scale

    def line(self, layer: str, points: ArrayLike, ink: Ink = Ink.PLAIN, dashed: bool = False) -> None:
        self.sketch.line(layer, self.at(points), ink, dashed)

    def strokes(self, marks: Iterable[Mark]) -> None:
        """The lines among these marks."""
        for mark in marks:
            if isinstance(mark, Stroke):
                self.line(mark.layer, mark.points, mark.ink, mark.dashed)

    def shape(self, layer: str, shape: shapely.Geometry, ink: Ink = Ink.PLAIN, dashed: bool = False) -> None:
        for line in shapely.get_parts(shape.boundary if shape.area else shape):
            if line.geom_type == "LineString" and not line.is_empty:
                self.line(layer, line.coords, ink, dashed)

    def text(self, layer: str, text: str, at: ArrayLike, ink: Ink = Ink.PLAIN, align: float = 0.5) -> None:
        """Centred in height on the point."""
        x, y = self.at(at)
        self.sketch.write(layer, Phrase(text, ink), x, y - 0.5, align)

    def widths(self, stops: Sequence[float], names: Sequence[str] = ()) -> None:
        """A chain of dimensions in millimetres, below all that is drawn so far."""
        y, xs = self.sketch.bounds()[1] - 1.2, self.at(stops)
        self.sketch.line("DIMENSION", [(xs[0], y), (xs[-1], y)], Ink.FAINT)
        for x in xs:
            self.sketch.line("DIMENSION", [(x, y - 0.5), (x, y + 0.9)], Ink.FAINT)
        middles, y = (xs[1:] + xs[:-1]) / 2, y - PITCH
        for texts in ([f"{(b - a) * 1e3:.0f}" for a, b in pairwise(stops)], names):
            y = label_row(self.sketch, "DIMENSION", [(x, Phrase(t)) for x, t in zip(middles, texts, strict=False)], y)

    def names(self, layer: str, labels: Sequence[tuple[float, str]], ink: Ink = Ink.PLAIN) -> None:
        """Labels at their x, below all that is drawn so far."""
        row = [(x * self.scale, Phrase(text, ink)) for x, text in labels]
        label_row(self.sketch, layer, row, self.sketch.bounds()[1] - PITCH)

    def heights(self, stops: Sequence[float]) -> None:
        """A chain of dimensions in millimetres, to the right of all that is drawn so far."""
        x, ys = self.sketch.bounds()[2] + 1.2, self.at(stops)
        self.sketch.line("DIMENSION", [(x, ys[0]), (x, ys[-1])], Ink.FAINT)
        for y in ys:
            self.sketch.line("DIMENSION", [(x - 0.9, y), (x + 0.5, y)], Ink.FAINT)
        for (a, b), y in zip(pairwise(stops), (ys[1:] + ys[:-1]) / 2, strict=True):
            self.sketch.write("DIMENSION", Phrase(f"{(b - a) * 1e3:.0f}"), x + 0.7, y - 0.5)

    def marked(self, marks: Sequence[Mark]) -> None:
        """Add marks, whose callouts keep clear of what is drawn."""
        layout = Layout(SheetFrame(units=(self.scale, self.scale)), self.sketch.bounds() / self.scale, 1.0)
        layout.avoid(self.sketch)
        self.sketch.add(layout.finish(marks))
