"""Flat drawings of paths and texts, and tables and charts drawn that way. Sizes are in text heights."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from chisui_geometry.characters import deliverable
from chisui_geometry.marks import Chart, Ink, Phrase, Table, is_detail

PITCH = 1.8
"""From one line of text to the next."""
HEADING = 1.4
"""The height of a title: the next of the standard sizes, as 3.5 mm is to 2.5 mm."""
_WIDTHS = dict.fromkeys(" .,:;()|ijlI'ftr-*°²³", 0.55) | dict.fromkeys("0123456789+=<>×", 0.9)
_WIDTHS |= dict.fromkeys("mwMW%@", 1.25)


_CLOSING = "、。，）」"


@lru_cache(maxsize=4096)
def width_as_typed(text: str) -> float:
    """A generous width. A TrueType em is about 1.4 times the text height that CAD programs quote."""
    return sum(1.4 if ord(c) > 0x36F else _WIDTHS.get(c, 1.0 if c.isupper() else 0.83) for c in text)


@lru_cache(maxsize=4096)
def text_width(text: str) -> float:
    """Room for the text both as it is and as a DXF spells it."""
    return max(width_as_typed(text), width_as_typed(deliverable(text)))


@dataclass(frozen=True)
class Path:
    layer: str
    points: NDArray[np.float64]
    ink: Ink = Ink.PLAIN
    dashed: bool = False


@dataclass(frozen=True)
class Text:
    layer: str
    text: str
    at: tuple[float, float]
    """On the baseline."""
    ink: Ink = Ink.PLAIN
    align: float = 0.0
    """0 for text that starts there, 0.5 for centred text and 1 for text that ends there."""
    height: float = 1.0

    @property
    def box(self) -> tuple[float, float, float, float]:
        (x, y), width = self.at, text_width(self.text) * self.height
        return x - self.align * width, y - 0.3 * self.height, x + (1 - self.align) * width, y + 1.25 * self.height


@dataclass
class Sketch:
    paths: list[Path] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)

    def line(self, layer: str, points: ArrayLike, ink: Ink = Ink.PLAIN, dashed: bool = False) -> None:
        self.paths.append(Path(layer, np.asarray(points, dtype=float), ink, dashed))

    def rectangle(self, layer: str, box: Sequence[float], ink: Ink = Ink.PLAIN) -> None:
        x0, y0, x1, y1 = box
        self.line(layer, [(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)], ink)

    def circle(self, layer: str, at: ArrayLike, radius: float, ink: Ink) -> None:
        angles = np.arange(17) % 16 * np.pi / 8
        self.line(layer, np.asarray(at) + radius * np.column_stack([np.cos(angles), np.sin(angles)]), ink)

    def write(self, layer: str, phrase: Phrase, x: float, y: float, align: float = 0.0, height: float = 1.0) -> None:
        if phrase.text:
            self.texts.append(Text(layer, phrase.text, (x, y), phrase.ink, align, height))

    def add(self, other: "Sketch", at: ArrayLike = (0, 0), scale: float = 1.0) -> None:
        x, y = np.asarray(at, dtype=float)
        self.paths += [replace(path, points=path.points * scale + (x, y)) for path in other.paths]
        self.texts += [
            replace(t, at=(t.at[0] * scale + x, t.at[1] * scale + y), height=t.height * scale) for t in other.texts
        ]

    @property
    def layers(self) -> list[str]:
        return list(dict.fromkeys([path.layer for path in self.paths] + [text.layer for text in self.texts]))

    def without_details(self) -> "Sketch":
        paths = [path for path in self.paths if not is_detail(path.layer)]
        return Sketch(paths, [text for text in self.texts if not is_detail(text.layer)])

    def bounds(self) -> NDArray[np.float64]:
        points = np.vstack([path.points for path in self.paths] + [np.reshape(t.box, (2, 2)) for t in self.texts])
        return np.concatenate([points.min(axis=0), points.max(axis=0)])


def wrap(text: str, width: float) -> list[str]:
    """Break at spaces, or anywhere in Japanese but before closing punctuation."""
    lines, line = [], ""
    for character in text:
        if character == "\n":
            lines.append(line)
            line = ""
            continue
        if line and text_width(line + character) > width and character in _CLOSING and line.rstrip(_CLOSING)[:-1]:
            head = line.rstrip(_CLOSING)[:-1]  # the last letter goes down with it
            lines.append(head)
            line = line[len(head) :]
        elif line and text_width(line + character) > width and character not in _CLOSING + " ":
            head, space, tail = line.rpartition(" ")
            at_word = space and tail.isascii() and character.isascii()
            lines.append(head if at_word else line)
            line = tail if at_word else ""
        line += character
    return [*lines, line]


def draw_lines(layer: str, lines: Sequence[Phrase]) -> Sketch:
    """Text in a box of the colour of its most urgent line."""
    sketch = Sketch()
    for i, line in enumerate(lines):
        sketch.write(layer, line, 0.5, -PITCH * (i + 0.85))
    ink = Ink.NG if any(line.ink is Ink.NG for line in lines) else lines[0].ink
    sketch.rectangle(layer, (0, -PITCH * len(lines) - 0.4, max(text_width(line.text) for line in lines) + 1, 0), ink)
    return sketch


def draw_table(table: Table, heading: float = HEADING) -> Sketch:
    sketch, layer, pitch = Sketch(), table.layer, PITCH + 0.3
    widths = [max(text_width(cell.text) for cell in column) + 1.2 for column in zip(*table.rows, strict=True)]
    edges, depth = np.concatenate([[0], np.cumsum(widths)]), pitch * len(table.rows)
    sketch.write(layer, table.title, 0, 0.8, height=heading)
    for i, row in enumerate(table.rows):
        for cell, x in zip(row, edges, strict=False):
            sketch.write(layer, cell, x + 0.6, -pitch * (i + 1) + 0.55)
        sketch.line(layer, [(0, -pitch * i), (edges[-1], -pitch * i)], Ink.FAINT if i > 1 else Ink.PLAIN)
    for x in edges[1:-1]:
        sketch.line(layer, [(x, 0), (x, -depth)], Ink.FAINT)
    sketch.rectangle(layer, (0, -depth, edges[-1], 0))
    notes = [Phrase(line, note.ink) for note in table.notes for line in wrap(note.text, max(edges[-1], 40))]
    for i, note in enumerate(notes, 1):
        sketch.write(layer, note, 0, -depth - PITCH * i)
    return sketch


def in_rows(sketches: Sequence[Sketch], width: float) -> Sketch:
    """Side by side with their tops in line, in as many rows as the width needs."""
    whole, x, top, bottom = Sketch(), 0.0, 0.0, 0.0
    for sketch in sketches:
        x0, y0, x1, y1 = sketch.bounds()
        if x and x + x1 - x0 > width:
            x, top = 0.0, bottom - 2
        whole.add(sketch, (x - x0, top - y1))
        x, bottom = x + x1 - x0 + 4, min(bottom, top - (y1 - y0))
    return whole


def ticks(low: float, high: float, most: int) -> NDArray[np.float64]:
    """Round values that cover the range."""
    rough = max(high - low, 1e-3 * max(abs(low), abs(high)), 1e-6) / most
    step = next(s for m in (1, 2, 5, 10) if (s := m * 10.0 ** math.floor(math.log10(rough))) >= rough)
    first = math.floor(low / step + 1e-9)
    return np.arange(first, max(math.ceil(high / step - 1e-9), first + 1) + 1, dtype=np.float64) * step


def draw_chart(chart: Chart, across: Callable[[ArrayLike], NDArray[np.float64]], height: float = 22.0) -> Sketch:
    """`across` places x on the paper, so that the chart can line up with a view."""
    sketch, layer = Sketch(), chart.layer
    values = np.concatenate([series.y for series in chart.series])
    levels = ticks(min(values.min(), 0), max(values.max(), 0), max(3, int(height / 3)))

    def up(y: ArrayLike) -> NDArray[np.float64]:
        share = (np.asarray(y) - levels[0]) / np.ptp(levels)
        return height * (1 - share if chart.downward else share)

    xs = across(np.concatenate([series.x for series in chart.series]))
    left, right = xs.min(), xs.max()
    for level in levels:
        y = float(up(level))
        sketch.line(layer, [(left, y), (right, y)], Ink.FAINT, dashed=level != 0)
        sketch.write(layer, Phrase(f"{level + 0.0:g}"), left - 0.8, y - 0.5, align=1)
    sketch.rectangle(layer, (left, 0, right, height))
    for x, _ in chart.stations:
        sketch.line(layer, [(float(across(x)), 0), (float(across(x)), height)], Ink.FAINT, dashed=True)
    y = label_row(sketch, layer, [(float(across(x)), Phrase(name)) for x, name in chart.stations], -PITCH - 0.5)
    for series in chart.series:
        points = np.column_stack([across(series.x), up(series.y)])
        sketch.line(series.layer or layer, points, series.ink)
        labels = [(x, Phrase(text, series.ink)) for x, text in zip(points[:, 0], series.labels, strict=False)]
        for point in points[: len(labels)]:
            sketch.circle(series.layer or layer, point, 0.25, series.ink)
        y = label_row(sketch, series.layer or layer, [label for label in labels if label[1].text], y)
    x, y = left, y - 0.5
    for series in chart.series:
        if x > left and x + 3.5 + text_width(series.name) > right:
            x, y = left, y - PITCH
        sketch.line(series.layer or layer, [(x, y + 0.5), (x + 3, y + 0.5)], series.ink)
        sketch.write(series.layer or layer, Phrase(series.name, series.ink), x + 3.5, y)
        x += 5.5 + text_width(series.name)
    sketch.write(layer, Phrase(chart.title), left, height + 1.4, height=HEADING)
    return sketch


def label_row(sketch: Sketch, layer: str, labels: list[tuple[float, Phrase]], y: float) -> float:
    """Centred labels, on as many rows as keep them apart. Returns the next free baseline."""
    ends: list[float] = []
    for x, label in sorted(labels, key=lambda pair: pair[0]):
        half = text_width(label.text) / 2 + 0.3
        row = next((i for i, end in enumerate(ends) if end <= x - half), len(ends))
        ends[row : row + 1] = [x + half]
        sketch.write(layer, label, x, y - PITCH * row, align=0.5)
    return y - PITCH * len(ends)
