"""The entities of a drawing as ink: segments with their pens, texts, and whole dimensions and leaders."""

import math
import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from chisui_geometry.dxf.sheet import (
    CURVES,
    FILLS,
    NO_EDGES,
    TEXTS,
    Item,
    Label,
    Sheet,
    make_label,
    rough_lines,
    unescape,
)
from chisui_geometry.message import DrawingError
from chisui_geometry.sheet.ink import Area, Dimension, Ink, Leader, Text, Use
from chisui_geometry.sheet.lines import Lines, Pen, Points
from chisui_geometry.sheet.words import dimension_in

_FINENESS = 3e-4

_BESIDE_THE_VIEWS = {"IMAGE", "XLINE", "RAY", "SHAPE"}
"""Photographs, seals and construction lines."""


class Inker:
    """Numbers the entities and pens of one drawing, so that the ink of its model space and layouts can be mixed."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.items: list[Item] = []
        self.pens: list[Pen] = []
        self.unread: list[Item] = []
        self._pens: dict[tuple[Any, ...], int] = {}
        self._paths = 0

    def ink(self, items: Iterable[Item], labels: Iterable[Label]) -> Ink:
        self._rows: list[tuple[float, ...]] = []
        """x0, y0, x1, y1, pen, path, source and use."""
        self._made = Ink(_lines(np.empty((0, 8)), self.pens), np.empty(0, dtype=np.int8))
        for item in items:
            if item.kind in CURVES:
                self._curve(item, self._number(item), Use.GEOMETRY)
            elif item.kind in FILLS:
                self._fill(item)
            elif item.kind == "DIMENSION":
                self._dimension(item)
            elif item.kind in ("MULTILEADER", "MLEADER"):
                self._multileader(item)
            elif item.kind in ("LEADER", "MLINE", "ACAD_TABLE"):
                self._exploded(item)
            elif item.kind not in NO_EDGES | _BESIDE_THE_VIEWS:
                self.unread.append(item)
        self._made.texts += [text for label in labels for text in _texts(label, self._number(label.item))]
        rows = np.array(self._rows, dtype=float).reshape(-1, 8)
        rows = rows[(np.abs(rows[:, :4]) < 1e12).all(axis=1) & (rows[:, :2] != rows[:, 2:4]).any(axis=1)]
        self._made.lines, self._made.use = _lines(rows, self.pens), rows[:, 7].astype(np.int8)
        return self._made

    def _number(self, item: Item) -> int:
        self.items.append(item)
        return len(self.items) - 1

    def _pen(self, item: Item) -> int:
        dxf, enlarged = item.entity.dxf, item.enlarged if item.parent or item.entity.xdata else None
        style = vars(dxf)
        key = (item.layer, style.get("color"), style.get("linetype"), enlarged)
        if item.parent is not None:
            key = (item.layer, self.sheet.color(item), self.sheet.linetype(item), enlarged)
        if key not in self._pens:
            dashes = self._dashes(self.sheet.linetype(item))
            pen = Pen(item.layer, self.sheet.color(item), dashes, 0.001 / enlarged if enlarged else None)
            if pen not in self.pens:
                self.pens.append(pen)
            self._pens[key] = self.pens.index(pen)
        return self._pens[key]

    def _dashes(self, linetype: str) -> Any:
        if re.search(r"(?i)cent|dashdot|phantom|chain|divide|border|dashed.dot|鎖", linetype):
            return "chain"
        if re.search(r"(?i)continuous|^bylayer$|^byblock$|^solid$|実線|^$", linetype):
            return "solid"
        known = next((each for each in self.sheet.doc.linetypes if unescape(each.dxf.name) == linetype), None)
        if known is None or re.search(r"(?i)dash|hidden|dot|[破点]線", linetype):
            return "dashed"
        strokes = sum(tag.code == 49 for tag in known.pattern_tags.tags)
        return "solid" if strokes < 2 else "dashed" if strokes < 4 else "chain"

    def _add(self, points: Any, pen: int, source: int, use: Use) -> None:
        self._paths += 1
        tail = (pen, self._paths, source, use)
        self._rows += [(a[0], a[1], b[0], b[1], *tail) for a, b in pairwise(points)]

    def _curve(self, item: Item, source: int, use: Use) -> None:
        pen = self._pen(item)
        if item.kind == "LINE" and item.matrix is None:
            a, b = item.entity.dxf.start, item.entity.dxf.end
            self._paths += 1
            self._rows.append((a.x, a.y, b.x, b.y, pen, self._paths, source, use))
            return
        for line in _polylines(item):
            self._add(line, pen, source, use)

    def _fill(self, item: Item) -> None:
        source, rings = self._number(item), [ring for ring in rough_lines(item) if len(ring) > 3]
        dxf, shape = item.entity.dxf, shapely.Polygon()
        for ring in rings:
            self._add(ring.tolist(), self._pen(item), source, Use.FILL)
            shape = shape.symmetric_difference(
                shapely.make_valid(shapely.Polygon(ring), method="structure", keep_collapsed=False)
            )
        style = (unescape(dxf.pattern_name), dxf.get("pattern_angle", 0), self.sheet.color(item), dxf.get("true_color"))
        pattern = "|".join(map(str, style))
        self._made.fills += [Area(pattern, part) for part in shapely.get_parts(shape) if part.area]

    def _parts(self, item: Item) -> list[Item]:
        try:
            parts = list(item.entity.virtual_entities())
        except Exception:  # ezdxf raises many kinds of error on annotation that lacks its block or style
            return []
        return [Item(part, part.dxftype(), item.layer, False, item.matrix, item) for part in parts]

    def _exploded(self, item: Item) -> None:
        source = self._number(item)
        if item.kind == "LEADER":
            self._add(item.place(item.entity.vertices).tolist(), self._pen(item), source, Use.GEOMETRY)
            return
        for part in self._parts(item):
            if part.kind in CURVES:
                self._curve(part, source, Use.GEOMETRY)
            elif part.kind in TEXTS and (label := make_label(part)):
                self._made.texts += _texts(label, source)

    def _dimension(self, item: Item) -> None:
        entity, dxf = item.entity, item.entity.dxf
        if entity.dimtype > 1 or not all(dxf.hasattr(name) for name in ("defpoint", "defpoint2", "defpoint3")):
            return
        angle = math.radians(dxf.get("angle", 0))
        step = dxf.defpoint3 - dxf.defpoint2 if entity.dimtype else (math.cos(angle), math.sin(angle), 0)
        first, second, line, onward = item.place([dxf.defpoint2, dxf.defpoint3, dxf.defpoint, dxf.defpoint + step])
        direction = np.abs(onward - line)
        axis = int(direction.argmax())
        text = _shown(item)
        if direction[1 - axis] > 0.01 * direction[axis] or (value := dimension_in(text)) is None:
            return
        ends = np.array([line, line])
        ends[:, axis] = first[axis], second[axis]
        source = self._number(item)
        self._made.dimensions.append(Dimension(text, value, axis, ends, (source,)))
        self._add([first, *ends, second], self._pen(item), source, Use.DIMENSION)

    def _multileader(self, item: Item) -> None:
        context, source = item.entity.context, self._number(item)
        if context.mtext is not None:
            text = _plain(context.mtext.default_content)
        else:
            text = " ".join(unescape(attribute.text) for attribute in item.entity.block_attribs)
        for leader in context.leaders:
            for line in (line for line in leader.lines if line.vertices):
                points = item.place([*line.vertices, leader.last_leader_point])
                self._add(points.tolist(), self._pen(item), source, Use.LEADER)
                self._made.leaders.append(Leader(" ".join(text.split()), points[0], (source,)))


def _lines(rows: Points, pens: list[Pen]) -> Lines:
    pen, path, source = rows[:, 4:7].astype(np.int64).T
    return Lines(rows[:, :4].reshape(-1, 2, 2), pen, path, source, pens)


def _polylines(item: Item) -> list[Any]:
    entity = item.entity
    if item.kind == "LWPOLYLINE" and item.matrix is None and "extrusion" not in vars(entity.dxf):
        points = entity.lwpoints.values.tolist()
        if not any(point[4] for point in points):
            return [points + points[:1] if entity.closed else points]
    try:
        return [line.tolist() for line in item.polylines(_FINENESS)]
    except DrawingError:
        return []


def _plain(mtext: str) -> str:
    from ezdxf.tools.text import fast_plain_mtext

    return str(fast_plain_mtext(unescape(mtext))).strip()


def _shown(item: Item) -> str:
    """The text of a dimension: that of its block, or else what its style would write."""
    entity, dxf = item.entity, item.entity.dxf
    block = entity.doc.blocks.get(dxf.geometry) if dxf.hasattr("geometry") else None
    for part in block or ():
        if part.dxftype() in ("TEXT", "MTEXT"):
            return _plain(part.text) if part.dxftype() == "MTEXT" else unescape(part.plain_text())
    try:
        measured = float(entity.get_measurement()) * float(entity.override().get("dimlfac", 1.0) or 1.0)
    except Exception:  # a dimension without its style
        return ""
    return _plain(dxf.get("text", "") or "<>").replace(
        "<>", f"{measured:.0f}" if measured >= 100 else f"{measured:.3f}"
    )


def _texts(label: Label, source: int) -> Iterator[Text]:
    if label.height > 0 and label.corners[0].tolist() != label.corners[3].tolist():
        yield Text(label.text, label.corners, np.array(label.at), label.height, source)
