"""Marks as a host can show them in space: lines, and lettering as triangles, so that it needs no font of its own."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from chisui.deliver.documents.font import font_file
from chisui_geometry.marks import COLOURS, LAYER_PREFIX, Ink, is_detail
from chisui_geometry.sketch import Sketch, Text

Array = NDArray[np.float64]
_EM = 1.3


def rgb(ink: Ink) -> list[float]:
    return [round(channel / 255, 3) for channel in bytes.fromhex(COLOURS[ink][1:])]


@cache
def _glyph(character: str) -> tuple[Array, float]:
    """Its triangles (n, 3, 2) and its advance, in text heights."""
    from matplotlib.font_manager import get_font
    from matplotlib.ft2font import LoadFlags
    from matplotlib.path import Path

    font = get_font(font_file())
    if not font.get_char_index(ord(character)):
        font = get_font(font_file("matplotlib", "DejaVuSans.ttf"))
    font.set_size(20, 72)
    glyph = font.load_glyph(font.get_char_index(ord(character)), LoadFlags.NO_HINTING)
    points, codes = font.get_path()
    shape = shapely.Polygon()
    for ring in Path(points, codes).to_polygons() if len(points) else ():
        shape = shape.symmetric_difference(shapely.Polygon(ring).buffer(0))
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(shape.simplify(0.15)))
    return shapely.get_coordinates(triangles).reshape(-1, 4, 2)[
        :, :3
    ] * _EM / 20, glyph.linearHoriAdvance / 65536 * _EM / 20


def _lettering(text: Text) -> Array:
    glyphs = [_glyph(character) for character in text.text]
    starts = np.cumsum([0, *(advance for _, advance in glyphs)])
    triangles = np.vstack(
        [shape + np.array([x - text.align * starts[-1], 0]) for (shape, _), x in zip(glyphs, starts, strict=False)]
    )
    return triangles * text.height + text.at


def scene_of(sketch: Sketch, lift: Callable[[ArrayLike], Array]) -> Iterator[dict[str, Any]]:
    """One part for each layer and colour. `lift` puts sheet coordinates into the host's space."""
    parts: dict[tuple[str, Ink], tuple[list[Array], list[Array]]] = {}
    for path in sketch.paths:
        parts.setdefault((path.layer, path.ink), ([], []))[0].append(path.points)
    for text in sketch.texts:
        parts.setdefault((text.layer, text.ink), ([], []))[1].append(_lettering(text))
    for (layer, ink), (lines, letters) in parts.items():
        yield {"layer": LAYER_PREFIX + layer, "shown": not is_detail(layer)} | _part(ink, lines, letters, lift)


def lettering_of(texts: Sequence[tuple[str, tuple[float, float], float, float]]) -> list[dict[str, Any]]:
    """A drawing's own texts in the XY plane, each with its corner, height and angle."""
    letters = [
        _lettering(Text("", " ".join(text.split()), (0, 0), height=height)) @ np.array([[c, s], [-s, c]]) + corner
        for text, corner, height, angle in texts
        for c, s in [(np.cos(angle), np.sin(angle))]
    ]
    return [_part(Ink.PLAIN, [], letters, lambda points: np.insert(points, 2, 0, axis=-1))] if letters else []


def _part(ink: Ink, lines: list[Array], letters: list[Array], lift: Callable[[ArrayLike], Array]) -> dict[str, Any]:
    points, faces = np.unique(np.vstack([np.empty((0, 3, 2)), *letters]).reshape(-1, 2), axis=0, return_inverse=True)
    return {
        "colour": rgb(ink),
        "lines": [lift(line).round(1).tolist() for line in lines],
        "points": lift(points).round(1).tolist(),
        "triangles": faces.reshape(-1, 3).tolist(),
    }
