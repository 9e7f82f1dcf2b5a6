"""The model space of a drawing as one flat list: blocks expanded, every entity with its place and its layer."""

import math
import re
from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from ezdxf import path as paths
from ezdxf.document import Drawing
from ezdxf.lldxf.const import BOUNDARY_PATH_TEXTBOX
from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode
from ezdxf.math import Matrix44, Vec3
from numpy.typing import NDArray

from chisui_geometry.dxf.convention import is_our_layer
from chisui_geometry.dxf.load import collection_paused
from chisui_geometry.message import DrawingError, Message, msg
from chisui_geometry.sketch import width_as_typed

MAX_BLOCK_DEPTH = 32
MAX_ENTITIES = 2_000_000
FARTHEST = 1e12
APP_ID = "CHISUI"
MARKED_ON = 1003
"""The group code of the tag of a mark, which names the layer that it was put on."""
_ON_SPLINE = 8
TEXTS = {"TEXT", "MTEXT", "ATTRIB"}
CURVES = {"LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "SOLID", "TRACE", "3DFACE"}
FILLS = {"HATCH", "MPOLYGON"}
NO_EDGES = TEXTS | {
    "ATTDEF", "INSERT", "POINT", "DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION", "LEADER", "MULTILEADER",
    "MLEADER", "TOLERANCE", "ACAD_TABLE", "VIEWPORT", "WIPEOUT", "OLE2FRAME", "LIGHT", "RTEXT", "ARCALIGNEDTEXT",
}  # fmt: skip
"""What is known to draw no edge of a part. Any other kind that is not read may."""
Points = NDArray[np.float64]


@lru_cache(maxsize=4096)
def unescape(text: str) -> str:
    """Text with its \\U+ and \\M+ escapes decoded, and with undecodable bytes made printable."""
    if "\\" in text:
        text = re.sub(r"\\U\+[0-9A-Fa-f]{4}", lambda m: decode_dxf_unicode(m[0].upper()), text)
        text = re.sub(r"\\M\+[1-5][0-9A-F]{4}", lambda m: _decode_mif(m[0]), text)
    return text if text.isascii() else text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _decode_mif(escape: str) -> str:
    return decode_mif_to_unicode(escape) if escape[3] != "1" else bytes.fromhex(escape[4:]).decode("cp932", "replace")


def is_mark(entity: Any, layer: str) -> bool:
    """Whether a check drew it. A mark that the user has moved or copied to another layer is the user's."""
    if is_our_layer(layer):
        return True
    tags = entity.get_xdata(APP_ID) if entity.xdata is not None and entity.has_xdata(APP_ID) else ()
    return any(tag.code == MARKED_ON and unescape(tag.value).casefold() == layer.casefold() for tag in tags)


class Item(NamedTuple):
    entity: Any
    kind: str
    layer: str
    hidden: bool
    matrix: Matrix44 | None
    parent: "Item | None"
    """The block reference that placed it."""

    def lineage(self) -> Iterator["Item"]:
        item: Item | None = self
        while item is not None:
            yield item
            item = item.parent

    @property
    def enlarged(self) -> float | None:
        """How many times larger than the sheet's own scale it is drawn, where a converted drawing says so."""
        *_, top = self.lineage()
        tags = top.entity.get_xdata(APP_ID) if top.entity.has_xdata(APP_ID) else []
        return next((float(tag.value) for tag in tags if tag.code == 1040 and tag.value > 0), None)

    @property
    def is_clipped(self) -> bool:
        """It is a block reference that shows only a part of its block."""
        return (
            self.kind == "INSERT"
            and self.entity.has_extension_dict
            and "ACAD_FILTER" in self.entity.get_extension_dict()
        )

    def place(self, points: Iterable[Any]) -> Points:
        if self.matrix is not None:
            points = self.matrix.transform_vertices(points)
        return np.array([(p[0], p[1]) for p in points], dtype=float).reshape(-1, 2)

    def polylines(self, fineness: float = 2e-5) -> list[Points]:
        """Its lines on the sheet. Curves depart from them by at most `fineness` times their size."""
        try:
            lines = [self.place(line) for line in self._local_lines(fineness)]
        except Exception as error:  # degenerate splines, arcs and hatches raise many kinds of error
            raise self.damaged() from error
        if not all((np.abs(line) < FARTHEST).all() for line in lines):
            raise self.damaged()
        return [line for line in lines if len(line) > 1]

    def damaged(self) -> DrawingError:
        return DrawingError(
            msg("This {kind} has no valid geometry. Erase it or draw it again.", kind=self.kind),
            msg("layer {layer}, handle {handle}", layer=self.layer, handle=self.entity.dxf.handle),
        )

    def _local_lines(self, fineness: float) -> Iterator[Iterable[Vec3]]:
        entity = self.entity
        if self.kind == "LINE":
            yield entity.dxf.start, entity.dxf.end
            return
        if self.kind == "LWPOLYLINE" and not entity.has_arc:
            points = list(entity.vertices_in_wcs())
            yield points + points[:1] if entity.closed else points
            return
        if self.kind == "HATCH":  # the boxes that keep a pattern clear of texts bound nothing
            edges = (edge for edge in entity.paths if not edge.path_type_flags & BOUNDARY_PATH_TEXTBOX)
            outlines = [paths.from_hatch_boundary_path(edge, entity.ocs(), entity.dxf.elevation.z) for edge in edges]
        elif self.kind in FILLS:
            outlines = list(paths.from_hatch(entity))
        elif self.kind == "POLYLINE" and (fitted := [v for v in entity.vertices if v.dxf.flags & _ON_SPLINE]):
            # The other vertices of a spline-fit polyline are its frame, which is not drawn.
            points = [vertex.dxf.location for vertex in fitted]
            points = list(entity.ocs().points_to_wcs(points)) if entity.is_2d_polyline else points
            yield points + points[:1] if entity.is_closed else points
            return
        elif self.kind in CURVES and (self.kind != "POLYLINE" or entity.is_2d_polyline or entity.is_3d_polyline):
            outlines = [paths.make_path(entity, segments=8)]
        else:
            return
        for outline in (part for whole in outlines for part in whole.sub_paths() if len(part)):
            size = float(np.ptp(np.array([v.xyz for v in outline.control_vertices()]), axis=0).max())
            if not size < FARTHEST:
                raise ValueError(size)
            if size > 0:
                yield list(outline.flattening(max(size * fineness, 1e-9 * outline.start.magnitude), segments=2))


@dataclass(frozen=True)
class Label:
    """A text on the sheet."""

    text: str
    at: tuple[float, float]
    corners: Points
    height: float
    item: Item


class Sheet:
    def __init__(self, doc: Drawing, space: Iterable[Any] | None = None) -> None:
        """Of the model space, unless a layout is given."""
        self.doc, space = doc, doc.modelspace() if space is None else space
        self.warnings: list[Message] = []
        self.is_part = False
        self._layers = {unescape(layer.dxf.name).casefold(): layer for layer in doc.layers}
        self._off = {name for name, layer in self._layers.items() if layer.is_off()}
        self._frozen = {name for name, layer in self._layers.items() if layer.is_frozen()}
        self._sizes: dict[str, tuple[int, int]] = {}
        self.layers: dict[str, list[Item]] = {}
        """The items by layer, without the marks of an earlier check."""
        if self._count(space, ())[0] > MAX_ENTITIES:
            raise DrawingError(
                msg(
                    "With its blocks expanded the drawing has over {n:,} entities. Export only the views to check.",
                    n=MAX_ENTITIES,
                )
            )
        with collection_paused():
            self._expand(space, None, None, False)

    def _count(self, entities: Iterable[Any], within: tuple[str, ...]) -> tuple[int, int]:
        """The number of entities after expansion and the depth of the blocks, found without expanding."""
        total = depth = 0
        for entity in entities:
            total += 1
            if entity.DXFTYPE != "INSERT" or (block := self._block(entity)) is None:
                continue
            name = block.name
            if name not in self._sizes and name not in within and len(within) < MAX_BLOCK_DEPTH:
                self._sizes[name] = self._count(block, (*within, name))
            size, below = self._sizes.get(name, (0, MAX_BLOCK_DEPTH))
            if len(within) + below >= MAX_BLOCK_DEPTH:
                raise DrawingError(
                    msg("Blocks contain themselves or are nested over {n} deep. Explode them.", n=MAX_BLOCK_DEPTH),
                    msg("block {name}", name=unescape(name)),
                )
            total += (size + 1) * abs(entity.dxf.row_count * entity.dxf.column_count or 1) - 1
            depth = max(depth, below + 1)
        return total, depth

    def _block(self, insert: Any) -> Any:
        return self.doc.blocks.get(insert.dxf.name) if insert.dxf.name else None

    def is_unbound(self, item: Item) -> bool:
        """Whether it refers to a block that is in another file, or missing."""
        return item.kind == "INSERT" and ((block := self._block(item.entity)) is None or block.block.is_xref)

    def _expand(self, entities: Iterable[Any], matrix: Matrix44 | None, parent: Item | None, frozen: bool) -> None:
        for entity in entities:
            try:
                layer, invisible = unescape(entity.dxf.layer), entity.dxf.invisible
            except AttributeError:  # a kind of entity that ezdxf keeps without understanding it
                layer, invisible = unescape(str(entity.graphic_properties().get("layer", "0"))), False
            if parent is not None and layer == "0":
                layer = parent.layer
            if invisible or is_mark(entity, layer):
                continue
            folded = layer.casefold()
            is_frozen = frozen or folded in self._frozen
            item = Item(entity, entity.dxftype(), layer, is_frozen or folded in self._off, matrix, parent)
            self.layers.setdefault(layer, []).append(item)
            if item.kind == "INSERT":
                self._insert(item, is_frozen)

    def _insert(self, item: Item, frozen: bool) -> None:
        insert, block = item.entity, self._block(item.entity)
        if self.is_unbound(item):
            name = unescape(insert.dxf.name or "")
            self.warnings.append(msg("Block {name} is external or missing, so it was not read. Bind it.", name=name))
            return
        if item.is_clipped:
            name = unescape(block.name)
            self.warnings.append(msg("Block {name} is clipped; its clipped parts were read as well.", name=name))
        self._expand((a for a in insert.attribs if not a.is_invisible), item.matrix, item, frozen)
        try:
            copies = [each.matrix44() for each in (insert.multi_insert() if insert.mcount > 1 else [insert])]
        except (ArithmeticError, ValueError) as error:
            raise item.damaged() from error
        for matrix in copies:
            self._expand(block, matrix if item.matrix is None else matrix @ item.matrix, item, frozen)

    def layouts(self) -> Iterator["Sheet"]:
        """The paper spaces that hold anything, in the order of their tabs."""
        spaces = sorted(
            (each for each in self.doc.layouts if each.is_any_paperspace), key=lambda each: each.dxf.taborder
        )
        return (Sheet(self.doc, space) for space in spaces if len(space) > 1 and not self.is_part)

    def part(self, items: Iterable[Item]) -> "Sheet":
        """A sheet that holds only these of its items, and all of its level lines."""
        part = copy(self)
        part.layers, part.level_lines, part.is_part = {}, self.level_lines, True
        vars(part).pop("labels", None)
        for item in items:
            part.layers.setdefault(item.layer, []).append(item)
        return part

    def visible(self) -> Iterator[Item]:
        return (item for items in self.layers.values() for item in items if not item.hidden)

    def bounds(self) -> Points:
        """x0, y0, x1, y1 of all that is visible."""
        points = np.vstack(
            [*(line for i in self.visible() for line in rough_lines(i)), *(t.corners for t in self.labels)]
        )
        return np.concatenate([points.min(axis=0), points.max(axis=0)])

    def color(self, item: Item) -> int:
        color = item.entity.dxf.color
        if color == 0 and item.parent is not None:
            return self.color(item.parent)
        layer = self._layers.get(item.layer.casefold())
        return int(color) if 0 < color < 256 else abs(int(layer.color)) if layer else 7

    def linetype(self, item: Item) -> str:
        linetype = unescape(item.entity.dxf.linetype)
        if linetype.upper() == "BYBLOCK":
            return self.linetype(item.parent) if item.parent is not None else "Continuous"
        if linetype.upper() == "BYLAYER":
            layer = self._layers.get(item.layer.casefold())
            return unescape(layer.dxf.linetype) if layer else "Continuous"
        return linetype

    @cached_property
    def labels(self) -> list[Label]:
        texts = (item for items in self.layers.values() for item in items if item.kind in TEXTS)
        return [label for item in texts if (label := make_label(item))]

    @cached_property
    def level_lines(self) -> Points:
        """The visible horizontal lines, as rows of x0, y0, x1, y1."""
        rows: list[tuple[float, ...]] = []
        for item in self.visible():
            if item.kind == "LINE" and item.matrix is None:
                start, end = item.entity.dxf.start, item.entity.dxf.end
                rows.append((start.x, start.y, end.x, end.y))
            elif item.kind == "LINE" or (item.kind in ("LWPOLYLINE", "POLYLINE") and len(item.entity) <= 3):
                for line in rough_lines(item):
                    rows += map(tuple, np.hstack([line[:-1], line[1:]]))
        lines = np.array(rows, dtype=float).reshape(-1, 4)
        return lines[np.abs(lines[:, 3] - lines[:, 1]) < 1e-4 * np.abs(lines[:, 2] - lines[:, 0])]


def rough_lines(item: Item) -> list[Points]:
    """The lines of an item that no role needs, where damage is no reason to stop."""
    try:
        return item.polylines(fineness=5e-3)
    except DrawingError:
        return []


def make_label(item: Item) -> Label | None:
    entity, dxf = item.entity, item.entity.dxf
    try:
        if item.kind == "MTEXT":
            from ezdxf.tools.text import fast_plain_mtext

            text = str(fast_plain_mtext(unescape(entity.text))).strip()
            height, anchor, along = dxf.char_height, dxf.insert, entity.get_text_direction().normalize()
            row, column = divmod(dxf.attachment_point - 1, 3)
            shift, width_factor = (column / 2, 1 - row / 2), 1.0
        else:
            text, ocs = unescape(entity.plain_text()).strip(), entity.ocs()
            aligned = (dxf.halign or dxf.valign) and dxf.halign not in (3, 5) and dxf.hasattr("align_point")
            height, anchor = dxf.height, ocs.to_wcs(dxf.align_point if aligned else dxf.insert)
            along, width_factor = ocs.to_wcs(Vec3.from_deg_angle(dxf.rotation)), dxf.width
            raised = 0.5 if dxf.halign == 4 else {2: 0.5, 3: 1.0}.get(dxf.valign, 0.0)
            shift = ({1: 0.5, 2: 1.0, 4: 0.5}.get(dxf.halign, 0.0), raised)
        lines = text.split("\n")
        right = along * height * width_factor * max(map(width_as_typed, lines))
        up = Vec3(dxf.extrusion).cross(along).normalize(height * (1.67 * len(lines) - 0.67))
        origin = anchor - right * shift[0] - up * shift[1]
        placed = item.place([origin, origin + right, origin + right + up, origin + up, anchor])
    except (ArithmeticError, ValueError, TypeError, AttributeError):
        return None
    if not text or not (np.abs(placed) < FARTHEST).all():
        return None
    corners = placed[:4]
    x, y = 0.9 * placed[4] + 0.1 * corners.mean(axis=0)
    return Label(text, (x, y), corners, math.dist(corners[0], corners[3]) / (1.67 * len(lines) - 0.67), item)
