"""Marks into a copy of the user's drawing, in its version and encoding, or into a new drawing."""

import codecs
import io
import re
from collections.abc import Iterator, Sequence

import ezdxf
import numpy as np
from ezdxf.document import Drawing
from ezdxf.math import Matrix44
from ezdxf.tools.codepage import tocodepage

from chisui_geometry.dxf.convention import DEFAULT, Convention
from chisui_geometry.dxf.draw import STYLE, draw, draw_marks, erase_marks, layer_names, purge_default_layers
from chisui_geometry.dxf.load import DxfFile
from chisui_geometry.dxf.plotted import LETTERING, guessed_scale, stated_scale
from chisui_geometry.dxf.sheet import TEXTS, Item, Points, Sheet, make_label, rough_lines
from chisui_geometry.frames import SheetFrame
from chisui_geometry.layout import Layout
from chisui_geometry.marks import Ink, Mark, Phrase
from chisui_geometry.sketch import PITCH, Sketch, wrap

_COMPOUND = {"DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION", "LEADER", "MULTILEADER", "MLINE", "ACAD_TABLE"}
Box = tuple[float, float, float, float]


def _escape(error: UnicodeError) -> tuple[str | bytes, int]:
    """ezdxf's own handler writes "²" as "\\xb2", which no CAD program reads."""
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    if "\udc80" <= character <= "\udcff":  # a byte that could not be decoded goes back as it came
        return bytes([ord(character) - 0xDC00]), error.start + 1
    return re.sub("(....)", r"\\U+\1", character.encode("utf-16-be", "replace").hex().upper()), error.start + 1


codecs.register_error("chisui-dxf", _escape)


def text_height(scale: float, metre: float = 1000.0) -> float:
    """Of marks that are printed at 1:`scale`, in drawing units, of which a metre has `metre`."""
    return LETTERING * scale * metre / 1000


def lay_out(
    file: DxfFile,
    sheet: Sheet,
    frame: SheetFrame,
    view: Box,
    marks: Sequence[Mark],
    scale: float | None = None,
    titled: float | None = None,
) -> Sketch:
    """`scale` is the job's, which stands. `titled` is that in the view's title."""
    (lines, texts), metre = drawn_space(sheet), abs(frame.units[0])
    scale = scale or stated_scale(file, sheet, frame.to_sheet(np.reshape(view, (2, 2))), metre, lines, titled)
    scale = scale or guessed_scale(sheet, view[2] - view[0], view[3] - view[1], metre)
    layout = Layout(frame, view, text_height(scale, metre))
    for corners in map(layout.from_sheet, texts):
        layout.paper.take_box([*corners.min(axis=0), *corners.max(axis=0)])
    lines = [layout.from_sheet(line) for line in lines]
    layout.paper.take_lines(lines)
    layout.prefer_frame(lines)
    return layout.finish(marks)


def annotate_drawing(file: DxfFile, marks: Sketch, convention: Convention = DEFAULT) -> bytes:
    erase_marks(file.doc)
    if convention.standard:
        purge_default_layers(file.doc)
    draw_marks(file.doc, marks, convention)
    return to_bytes(file.doc, marks, file.encoding, file.binary)


def mark_faults(
    file: DxfFile, spots: Sequence[tuple[float, float]], text: str, convention: Convention = DEFAULT
) -> bytes:
    """The drawing with a numbered ring round each place, the worst first, and the message above it all."""
    drawn = np.vstack([*(line for item in Sheet(file.doc).visible() for line in rough_lines(item)), spots])
    low, high = np.percentile(drawn, [0.5, 99.5], axis=0)
    height, sketch = float(np.max(high - low)) / 150, Sketch()
    for number, spot in enumerate(spots, 1):
        for radius in (0.15, 1.5):
            sketch.circle("PROBLEM", spot, radius * height, Ink.NG)
        sketch.write(
            "PROBLEM", Phrase(str(number), Ink.NG), spot[0] + 1.3 * height, spot[1] + 1.3 * height, height=height
        )
    for row, line in enumerate(wrap(text, 110)[::-1], 2):
        sketch.write("PROBLEM", Phrase(line, Ink.NG), low[0], drawn[:, 1].max() + row * PITCH * height, height=height)
    return annotate_drawing(file, sketch, convention)


def new_drawing(sketch: Sketch, convention: Convention = DEFAULT) -> bytes:
    """An R2010 drawing in millimetres. Nothing is tagged, so what the user copies from it is the user's."""
    doc = ezdxf.new("R2010", units=4)
    draw(doc, sketch, layer_names(doc, sketch, convention), convention, are_marks=False)
    return opening_on(doc, sketch)


def opening_on(doc: Drawing, sketch: Sketch) -> bytes:
    """A new drawing, which opens with all of the sketch in view."""
    low, high = sketch.bounds().reshape(2, 2)
    doc.set_modelspace_vport(1.1 * max(high[1] - low[1], (high[0] - low[0]) / 1.5), tuple((low + high) / 2))
    return to_bytes(doc, sketch)


def drawn_items(sheet: Sheet) -> Iterator[Item]:
    """All that is visible, with dimensions and leaders taken apart."""
    for item in sheet.visible():
        if item.kind not in _COMPOUND:
            yield item
            continue
        try:
            parts = list(item.entity.virtual_entities())
        except Exception:  # a damaged dimension takes no space, and is no reason to stop
            continue
        matrix = item.matrix or Matrix44()
        yield from (Item(part, part.dxftype(), item.layer, False, matrix, item) for part in parts)


def drawn_space(sheet: Sheet) -> tuple[list[Points], list[Points]]:
    """The lines of the sheet, and the corners of its texts."""
    lines, texts = [], []
    for item in drawn_items(sheet):
        if item.kind not in TEXTS:
            lines += rough_lines(item)
        elif label := make_label(item):
            texts.append(label.corners)
    return lines, texts


def _set_extents(doc: Drawing, marks: Sketch | None) -> None:
    """Jw_cad takes its paper and its scale from the extents and the limits, and shows nothing where they are unset."""
    drawn = [marks.bounds().reshape(2, 2) if marks and (marks.paths or marks.texts) else np.empty((0, 2))]
    lines, texts = drawn_space(Sheet(doc))
    points = np.vstack(drawn + lines + texts)
    points = points[np.isfinite(points).all(axis=1)]
    low, high = (points.min(axis=0).tolist(), points.max(axis=0).tolist()) if len(points) else ([0, 0], [1, 1])
    space = doc.modelspace()
    space.dxf.extmin, space.dxf.extmax = doc.header["$EXTMIN"], doc.header["$EXTMAX"] = (*low, 0), (*high, 0)
    space.dxf.limmin, space.dxf.limmax = doc.header["$LIMMIN"], doc.header["$LIMMAX"] = tuple(low), tuple(high)


def to_bytes(doc: Drawing, marks: Sketch | None = None, read_as: str = "utf-8", binary: bool = False) -> bytes:
    """From R2007 the format is UTF-8. Before it, the code page is written, and set in the header truthfully.

    `marks` are those that were drawn into it, which a reader of the sheet leaves out.
    """
    _set_extents(doc, marks)
    if doc.dxfversion < "AC1021":
        doc.encoding = read_as if re.fullmatch(r"cp\d+|gbk", read_as) else "cp932"
        doc.header["$DWGCODEPAGE"] = tocodepage(doc.encoding)
    if binary:
        for text in doc.modelspace().query(f'TEXT[style=="{STYLE}"]'):
            encoded = text.dxf.text.encode(doc.output_encoding, "chisui-dxf")
            text.dxf.text = encoded.decode(doc.output_encoding)
        packed = io.BytesIO()
        doc.write(packed, fmt="bin")
        return packed.getvalue()
    stream = io.StringIO(newline="\r\n")
    doc.write(stream)
    return stream.getvalue().encode(doc.output_encoding, "chisui-dxf")
