"""Open a DXF file, whatever its header says about its encoding."""

import gc
import io
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

import ezdxf
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.lldxf.types import DXFTag
from ezdxf.tools.codepage import toencoding

from chisui_geometry.files import judge_encoding, left_out, read_bytes
from chisui_geometry.message import InputError, Message, msg
from chisui_geometry.section import Doubt

MAX_MEGABYTES = 500
_BINARY = b"AutoCAD Binary DXF"
_AFTER_R12 = re.compile(rb"\n *0\r?\n(LWPOLYLINE|MTEXT|SPLINE|ELLIPSE|HATCH|LEADER)\r?\n")
_REMOVED = re.compile(r"(?i)(delet|remov)\w* .*(LINE|ARC|CIRCLE|ELLIPSE|HATCH|INSERT|TEXT|SOLID)\(")
_BARE_POLYLINE = re.compile(rb"(\n *0\r?\nLWPOLYLINE\r?\n)((?: *[1-9]\d*\r?\n[^\n]*\n)+)")


@dataclass
class DxfFile:
    path: Path
    doc: Drawing
    encoding: str
    binary: bool = False
    warnings: list[Message] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    """What a library left out of it."""
    enlargement: float | None = None
    """Drawing units to a millimetre of paper, where it was converted from a format that is drawn on paper."""


@contextmanager
def collection_paused() -> Iterator[None]:
    """Reading makes millions of objects that all live on; searching them for garbage takes a third of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextmanager
def _logged() -> Iterator[list[str]]:
    """What ezdxf says of a file, which would otherwise reach only its log."""
    logger, said = logging.getLogger("ezdxf"), list[str]()

    def keep(record: logging.LogRecord) -> bool:
        said.append(record.getMessage())
        return False

    logger.setLevel(logging.WARNING)
    logger.addFilter(keep)
    try:
        yield said
    finally:
        logger.removeFilter(keep)
        logger.setLevel(logging.ERROR)


def load_dxf(path: Path, encoding: str | None = None) -> DxfFile:
    data = read_bytes(path, MAX_MEGABYTES)
    if data.startswith(b"AC10"):
        raise InputError(msg("This is a DWG file with the name of a DXF file. Rename it to end in .dwg."), file=path)
    if b"EOF" not in data[-4096:].upper().replace(b"\0", b""):
        problem = msg("This is not a whole DXF file: its end (EOF) is missing. Export it again from the CAD program.")
        raise InputError(problem, file=path)
    try:
        with collection_paused(), _logged() as logged:
            file = _load_binary(path, data, encoding) if data.startswith(_BINARY) else _load_text(path, data, encoding)
            file.doc.modelspace()
    except Exception as error:  # ezdxf raises many kinds of error on damaged files
        why = f"{type(error).__name__}: {str(error).strip()[:160]}"
        problem = msg("The DXF file is damaged ({why}). Audit it in the CAD program and export it again.", why=why)
        raise InputError(problem, file=path) from error
    file.doubts += left_out("ezdxf", (text for text in logged if re.search("(?i)ignor|outside a section", text)))
    if (version := file.doc._loaded_dxfversion) and version != file.doc.dxfversion:
        file.warnings.append(
            msg(
                "DXF version {theirs} cannot be written. The annotated copy is {ours}.",
                theirs=version,
                ours=file.doc.acad_release,
            )
        )
    return file


def _header(data: bytes, name: bytes) -> str:
    found = re.search(rb"\$" + name + rb"\s+[13]\s+(\S+)", data[:8192])
    return found[1].decode("ascii", "replace") if found else ""


def _western(declared: str) -> str:
    """The code page for bytes that are neither UTF-8 nor Japanese."""
    return "cp1252" if declared in ("cp932", "utf8") else declared


def _truly_versioned(data: bytes) -> bytes:
    """As R12, which a file without a header counts as, later entities would lose their layers without a word."""
    version = _header(data, b"ACADVER")
    if version > "AC1009" or not _AFTER_R12.search(data):
        return data
    data = _BARE_POLYLINE.sub(_with_subclasses, data)
    if version:
        return data.replace(version.encode(), b"AC1015", 1)
    declared = b"9\n$ACADVER\n1\nAC1015\n"
    if header := re.search(rb"\n *2\s+HEADER\s*?\n", data[:8192]):
        return data[: header.end()] + declared + data[header.end() :]
    return b"0\nSECTION\n2\nHEADER\n" + declared + b"0\nENDSEC\n" + data.removeprefix(b"\xef\xbb\xbf")


def _with_subclasses(entity: re.Match[bytes]) -> bytes:
    lines = entity[2].splitlines(keepends=True)
    tags = [(int(code), code + value) for code, value in zip(lines[::2], lines[1::2], strict=True)]
    if any(code == 100 for code, _ in tags):
        return entity[0]
    handles, style, shape = (
        b"".join(tag for code, tag in tags if wanted(code))
        for wanted in (lambda c: c == 5, lambda c: c in (6, 8, 62), lambda c: c not in (5, 6, 8, 62))
    )
    return entity[1] + handles + b"100\nAcDbEntity\n" + style + b"100\nAcDbPolyline\n" + shape


def _load_text(path: Path, data: bytes, encoding: str | None) -> DxfFile:
    encoding = encoding or judge_encoding(data, _western(toencoding(_header(data, b"DWGCODEPAGE"))))
    data = _truly_versioned(data)
    stream = io.TextIOWrapper(io.BytesIO(data), encoding=encoding, errors="surrogateescape")
    try:
        return DxfFile(path, ezdxf.read(stream), encoding)
    except ezdxf.DXFStructureError:
        from ezdxf import recover

        # The tolerant loader decodes by the header, so hand it the text in what the header says.
        text = data.decode(encoding, "replace")
        modern = _header(data, b"ACADVER") >= "AC1021"
        doc, auditor = recover.read(io.BytesIO(text.encode("utf-8" if modern else "ascii", "dxfreplace")))
        if auditor.has_errors or not len(doc.modelspace()):
            raise
        warning = msg("The structure of the DXF file was faulty and was mended. Compare the result with the original.")
        removed = (fix.message for fix in auditor.fixes if _REMOVED.search(fix.message))
        return DxfFile(path, doc, encoding, warnings=[warning], doubts=left_out("ezdxf", removed))


def _load_binary(path: Path, data: bytes, encoding: str | None) -> DxfFile:
    tags = list(binary_tags_loader(data))
    said = {a.value: b.value for a, b in pairwise(tags[:40]) if a.code == 9}
    used = "utf8" if said.get("$ACADVER", "") >= "AC1021" else toencoding(said.get("$DWGCODEPAGE", ""))
    raw = {
        i: tag.value.encode(used, "surrogateescape")
        for i, tag in enumerate(tags)
        if isinstance(tag.value, str) and not tag.value.isascii()
    }
    encoding = encoding or judge_encoding(b"\n".join(raw.values()), _western(used))
    for i, value in raw.items():
        tags[i] = DXFTag(tags[i].code, value.decode(encoding, "surrogateescape"))
    return DxfFile(path, Drawing.load(iter(tags)), encoding, binary=True)
