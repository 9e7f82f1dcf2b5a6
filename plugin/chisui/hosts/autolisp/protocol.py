"""The other half of chisui.lsp. REQUEST holds the path of the drawing, and REQUEST.dxf is its export.

REQUEST.started says that Chisui runs, and REQUEST.reply appears whole when it is done.
"""

import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from chisui.deliver.destination import results_folder
from chisui.deliver.run import Run
from chisui.hosts.page import check_or_settle
from chisui.job.file import job_beside, load_job
from chisui.job.sources import Drawing, convention_of
from chisui.structures.table import STRUCTURES
from chisui.text.language import Say
from chisui.workflows.check import check_and_write
from chisui_geometry.characters import deliverable
from chisui_geometry.dxf.convention import Convention
from chisui_geometry.dxf.draw import FONT_FILE, STYLE, Dashes, dashes_of, literal
from chisui_geometry.files import read_bytes
from chisui_geometry.marks import Ink, is_detail
from chisui_geometry.message import InputError, msg
from chisui_geometry.sketch import Sketch

_CORNERS, _CHARACTERS = 40, 200
"""The most in one record, so that no line passes the 2,000 characters that `read` takes in every program."""
_STANDARD_LAYERS = b"standard-layers"
"""The second line of the request, from a chisui.lsp that can erase marks on the layers of the drafting standard."""


def _pieces(text: str) -> list[str]:
    return [text[start : start + _CHARACTERS] for start in range(0, len(text), _CHARACTERS)]


def _drawing_named(request: Path) -> Path:
    """The program writes the path in UTF-8 or in the system's code page. A few kanji alone cannot show which."""
    data, paths = read_bytes(request, 1).strip().removesuffix(_STANDARD_LAYERS).strip(), []
    for encoding in ("utf-8-sig", *(["mbcs"] if sys.platform == "win32" else []), "cp932", "cp1252"):
        with suppress(UnicodeDecodeError):
            paths.append(Path(re.sub(r"\\U\+([0-9A-F]{4})", lambda code: chr(int(code[1], 16)), data.decode(encoding))))
    if not paths:
        raise InputError(msg("The path of the drawing cannot be read. Save it under a plainer name."), file=request)
    return max(paths, key=lambda path: (os.path.exists(path), os.path.isdir(path.parent)))  # noqa: PTH110, PTH112


def _lisp(value: Any) -> str:
    """In ASCII: the CAD program shows \\U+ escapes as their characters, whatever its code page."""
    if isinstance(value, str):
        units = memoryview(value.encode("utf-16-le", "replace")).cast("H")
        text = "".join(chr(u) if 32 <= u < 127 else " " if u < 128 else f"\\U+{u:04X}" for u in units)
        return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
    if isinstance(value, tuple):  # a group code with its value
        return (
            f"({value[0]} {_lisp(value[1])[1:]}" if isinstance(value[1], list) else f"({value[0]} . {_lisp(value[1])})"
        )
    if isinstance(value, list):
        return "(" + " ".join(map(_lisp, value)) + ")"
    return f"{value:.6f}" if isinstance(value, float) else str(int(value))


def _convention(request: Path, run: Run) -> Convention:
    """The command erases by layer name, so it never draws on a layer that the office has named."""
    return Convention(run.file.job.report.cad_standard and read_bytes(request, 1).strip().endswith(_STANDARD_LAYERS))


def _records(sketch: Sketch, dashes: Dashes, convention: Convention, version: str) -> Iterator[list[Any]]:
    table = [(100, "AcDbSymbolTableRecord")]
    style = [
        (0, "STYLE"),
        *table,
        (100, "AcDbTextStyleTableRecord"),
        (2, STYLE),
        (70, 0),
        (40, 0.0),
        (41, 1.0),
        (3, FONT_FILE),
    ]
    yield ["erase"]
    yield ["table", "STYLE", STYLE, style]
    pattern = [(3, "- - - -"), (72, 65), (73, 2), (40, dashes.dash + dashes.gap)]
    pattern += [(49, dashes.dash), (74, 0), (49, -dashes.gap), (74, 0)]
    yield [
        "table",
        "LTYPE",
        dashes.name,
        [(0, "LTYPE"), *table, (100, "AcDbLinetypeTableRecord"), (2, dashes.name), (70, 0), *pattern],
    ]
    for layer in sorted(sketch.layers):
        name, colour = convention.name(layer), -7 if is_detail(layer) else 7  # a negative colour switches it off
        entry = [(0, "LAYER"), *table, (100, "AcDbLayerTableRecord"), (2, name), (70, 0), (62, colour)]
        yield ["table", "LAYER", name, entry]
        if not is_detail(layer):
            yield ["show", name]

    def entity(kind: str, layer: str, ink: Ink) -> list[Any]:
        colour = convention.colour(ink, version)
        codes = [(code, colour[name]) for code, name in ((62, "color"), (420, "true_color")) if name in colour]
        return [(0, kind), (100, "AcDbEntity"), (67, 0), (410, "Model"), (8, convention.name(layer)), *codes]

    for path in sketch.paths:
        linetype = [(6, dashes.name), (48, dashes.scale)] if path.dashed else [(6, "Continuous")]
        for start in range(0, len(path.points) - 1, _CORNERS - 1):
            points = path.points[start : start + _CORNERS].tolist()
            corners = [(90, len(points)), (70, 0), *((10, point) for point in points)]
            yield ["make", [*entity("LWPOLYLINE", path.layer, path.ink), *linetype, (100, "AcDbPolyline"), *corners]]
    for text in sketch.texts:
        at = [*map(float, text.at), 0.0]
        lettering = [
            (10, at),
            (40, float(text.height)),
            (1, literal(deliverable(text.text)[:_CHARACTERS])),
            (7, STYLE),
            (72, round(2 * text.align)),
            (11, at),
        ]
        yield ["make", [*entity("TEXT", text.layer, text.ink), (100, "AcDbText"), *lettering]]


def answer_autolisp(request: Path, say: Say) -> None:
    Path(f"{request}.started").touch()
    try:
        drawing = _drawing_named(request)
        with tempfile.TemporaryDirectory() as folder:
            export = Path(
                shutil.copy(f"{request}.dxf", Path(folder, f"{drawing.stem}.dxf"))
            )  # the outputs take its name

            def check() -> tuple[Run, list[Path], Sketch]:
                file = load_job(job_beside(drawing), STRUCTURES, export)
                return check_and_write(file, results_folder(file), say)

            run, files, sketch = check_or_settle(check, drawing, export, say, keeps_coordinates=True)
        out = files[0].parent
        lost = say(msg("Some marks could not be drawn. Open the annotated drawing in {folder}.", folder=out))
        said = [*map(say, run.warnings), *run.doubt_lines(say), run.headline(say), run.scope(say), str(out)]
        assert isinstance(run.source, Drawing)
        doc, convention = run.source.file.doc, _convention(request, run)
        if convention != convention_of(run.file.job.report):
            said.insert(0, say(msg("The layers that the job asks for are only in the annotated drawing.")))
        records = [
            *_records(sketch, dashes_of(doc, sketch, convention), convention, doc.dxfversion),
            ["lost", lost[:_CHARACTERS]],
            *(["say", piece] for line in said for piece in _pieces(line)),
        ]
    except Exception as error:
        first, *rest = _pieces(say.failure(error))
        records = [*(["rest", piece] for piece in rest[:4]), ["fail", first]]
    Path(f"{request}.started").write_text("".join(_lisp(record) + "\n" for record in records), "ascii")
    Path(f"{request}.started").replace(f"{request}.reply")
