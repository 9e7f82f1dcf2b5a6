"""DWG, JWW and SXF drawings as DXF documents, through the libraries of the `formats` extra.

JWW and SXF hold paper millimetres, and each layer group or partial drawing has its own scale. The whole sheet is
brought to real millimetres at the commonest scale, so that its layout stays, and entities at any other are tagged.
"""

import io
import re
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

import ezdxf
from ezdxf import transform
from ezdxf.document import Drawing
from ezdxf.enums import MTextEntityAlignment

from chisui_geometry.dxf.load import DxfFile, load_dxf
from chisui_geometry.dxf.sheet import APP_ID, unescape
from chisui_geometry.files import left_out, read_bytes
from chisui_geometry.message import InputError, Message, msg

LIBRARIES = {".dwg": "ezdwg", ".jww": "ezjww", ".sfc": "ezsxf", ".p21": "ezsxf"}
MAX_MEGABYTES = 200
Converted = tuple[Drawing, float | None]
"""With the number of times that its paper was enlarged, if it was drawn on paper."""


def open_drawing(path: Path, encoding: str | None = None) -> DxfFile:
    suffix = path.suffix.lower()
    if suffix not in LIBRARIES:
        return load_dxf(path, encoding)
    read_bytes(path, MAX_MEGABYTES)
    try:
        library = import_module(LIBRARIES[suffix])
    except ImportError:
        problem = msg(
            '{kind} files need the extra "formats": run pip install ".[formats]" in the folder of Chisui, or '
            "export a DXF.",
            kind=suffix[1:].upper(),
        )
        raise InputError(problem, file=path) from None
    warnings = [msg("The drawing was converted to DXF, and the annotated copy is that DXF.")]
    lost: list[str] = []
    try:
        doc, enlargement = {"ezdwg": _from_dwg, "ezjww": _from_jww, "ezsxf": _from_sxf}[LIBRARIES[suffix]](
            library, path, warnings, lost
        )
    except (KeyboardInterrupt, InputError):
        raise
    except BaseException as error:  # a panic in a compiled parser is no Exception
        problem = msg("The file cannot be converted ({why}). Export a DXF from the CAD program.", why=str(error)[:160])
        raise InputError(problem, file=path) from error
    read_bytes(path, MAX_MEGABYTES)  # the library read it by itself, so see that it is still the same
    return DxfFile(
        path, doc, "utf-8", warnings=warnings, doubts=left_out(LIBRARIES[suffix], lost), enlargement=enlargement
    )


def _from_dwg(ezdwg: Any, path: Path, warnings: list[Message], lost: list[str]) -> Converted:
    source = ezdwg.read(str(path))
    with tempfile.TemporaryDirectory() as folder:
        made = Path(folder, "converted.dxf")
        report = ezdwg.to_dxf(source, str(made), modelspace_only=True)
        doc = load_dxf(made).doc
    doc.header["$INSUNITS"] = source.insunits or 0  # the converter writes metres whatever the drawing says
    if report.skipped_entities:
        lost.append(", ".join(report.skipped_by_type))
    return doc, None


def _from_jww(ezjww: Any, path: Path, warnings: list[Message], lost: list[str]) -> Converted:
    groups, converted = ezjww.read_header(str(path))["layer_groups"], ezjww.read_dxf_document(str(path))
    scales: dict[str, set[float]] = {}
    for i, layer in enumerate(converted["layers"][:256]):
        scales.setdefault(layer["name"], set()).add(groups[i // 16]["scale"])
    doc = ezdxf.read(io.StringIO(ezjww.to_dxf_string(str(path))))
    entities = [(entity, scales[unescape(entity.dxf.layer)]) for entity in doc.modelspace()]
    if shared := next((entity for entity, found in entities if len(found) > 1), None):
        problem = msg(
            "Layer groups of different scales share the layer name {name}. Rename one.", name=unescape(shared.dxf.layer)
        )
        raise InputError(problem, file=path)
    if converted.get("unsupported_entities"):
        lost.append(", ".join(sorted(set(map(str, converted["unsupported_entities"])))))
    return doc, to_real_size(doc, [(entity, min(found)) for entity, found in entities], warnings, lost)


def _from_sxf(ezsxf: Any, path: Path, warnings: list[Message], lost: list[str]) -> Converted:
    if path.suffix.lower() == ".sfc":
        parsed = ezsxf.parse_sfc(_whole_sheet_size(read_bytes(path, MAX_MEGABYTES)))
    else:
        parsed = ezsxf.parse_p21(str(path))
    drawing, scales = ezsxf.build_drawing(parsed), dict(_partial_drawings(parsed, warnings))
    lost += (text for text in map(str, [*parsed["warnings"], *drawing.warnings]) if "hatch pattern" not in text)
    doc = ezdxf.new("R2010")
    space = doc.modelspace()
    entities: list[tuple[Any, int]] = []

    def styled(primitive: Any) -> dict[str, Any]:
        style = primitive.style
        layer, linetype = (
            name.translate(dict.fromkeys(b'<>/\\":;?*|=`', "_")) for name in (style.layer or "0", style.line_type)
        )
        if layer not in doc.layers:
            doc.layers.add(layer)
        if linetype not in doc.linetypes:
            doc.linetypes.add(linetype, [300, 200, -100])
        return {
            "layer": layer,
            "linetype": linetype,
            "color": _colour_number(style.color),
            "invisible": not style.visible,
        }

    for line in drawing.paths:
        entities.append((space.add_lwpolyline(line.points, close=line.closed, dxfattribs=styled(line)), line.source_id))
    for fill in drawing.fills:
        entities += [
            (space.add_lwpolyline(r, close=True, dxfattribs=styled(fill)), fill.source_id)
            for r in (fill.outer, *fill.holes)
        ]
    for text in drawing.texts:
        row, column = divmod(text.base_point - 1, 3)
        made = space.add_mtext(
            text.text.translate(dict.fromkeys(b"\\{}", " ")),
            dxfattribs=styled(text) | {"char_height": text.height / 1.4},
        )
        made.set_location(text.anchor, text.angle_deg, MTextEntityAlignment(3 * (2 - row) + column + 1))
        entities.append((made, text.source_id))
    return doc, to_real_size(doc, [(entity, scales.get(source)) for entity, source in entities], warnings, lost)


def _whole_sheet_size(sfc: bytes) -> bytes:
    """The format gives the size of the paper in whole millimetres, and some programs write '420.0'."""

    def rounded(found: re.Match[bytes]) -> bytes:
        return found[1] + b"'%d','%d')" % (round(float(found[2])), round(float(found[3])))

    size = rb"\s*'\s*(\d{1,9}\.?\d*)\s*'\s*"
    return re.sub(
        rb"(drawing_sheet_feature\s*\(.{0,600}?,)" + size + b"," + size + rb"\)", rounded, sfc, count=1, flags=re.S
    )


def _colour_number(rgb: tuple[int, int, int]) -> int:
    basic = {(255, 0, 0): 1, (255, 255, 0): 2, (0, 255, 0): 3, (0, 255, 255): 4, (0, 0, 255): 5, (255, 0, 255): 6}
    return basic.get(rgb, 7 if len(set(rgb)) == 1 else 8)


def _partial_drawings(parsed: dict[str, Any], warnings: list[Message]) -> Iterator[tuple[int, float]]:
    """The scale of each feature that lies in a partial drawing (部分図)."""
    model = parsed["model"]
    features = {feature["id"]: feature for feature in parsed["typed_features"]}
    figures = {figure["entity_id"]: figure for figure in model["sfig_definitions"]}
    placed = {link["placement_id"]: figures[link["definition_id"]] for link in model["sfig_references"]}
    for number, figure in placed.items():
        if figure["kind_flag"] not in (1, 2):
            continue
        across, up = features[number]["ratio_x"], features[number]["ratio_y"]
        if abs(up / across - 1) > 1e-6:
            warnings.append(
                msg(
                    "{name} has a vertical exaggeration of {n:g}. Give that in the job.",
                    name=figure["name"],
                    n=up / across,
                )
            )
        waiting, seen = list(figure["component_ids"]), set()
        while waiting:
            if (part := waiting.pop()) not in seen:
                seen.add(part)
                waiting += placed[part]["component_ids"] if part in placed else []
                yield part, 1 / across


def to_real_size(
    doc: Drawing, entities: Sequence[tuple[Any, float | None]], warnings: list[Message], lost: list[str]
) -> float:
    """Returns the factor. An entity with no scale stands on the sheet itself, as its frame does."""
    counts = Counter(scale for _, scale in entities if scale)
    common = max(counts, key=lambda scale: (scale != 1, counts[scale]), default=1.0)
    if failed := transform.scale_uniform([entity for entity, _ in entities], common):
        lost.append(", ".join(sorted({entry.entity.dxftype() for entry in failed})))
    doc.appids.add(APP_ID)
    for entity, scale in entities:
        if scale:
            entity.set_xdata(APP_ID, [(1040, common / scale)])
    doc.header["$INSUNITS"] = 4
    scales = ", ".join(f"1:{scale:g}" for scale in sorted(counts)) or "1:1"
    warnings.append(
        msg(
            "The sheet was enlarged {n:g} times to real millimetres. Its views are at {scales}.",
            n=common,
            scales=scales,
        )
    )
    return common
