"""Answers Jw_cad in jwc_temp.txt: cp932 with CRLF, `he` for an error, and without the `hq` that means no answer."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from chisui.deliver.destination import results_folder
from chisui.deliver.run import Run
from chisui.hosts.jwcad.selection import MARKS, Selection, read_selection
from chisui.hosts.page import check_or_settle
from chisui.job.file import JobFile, job_beside, load_job
from chisui.job.key_tree import dotted, entries
from chisui.job.sources import Drawing, Model, read_source
from chisui.structures.table import STRUCTURES
from chisui.text.code_page import approximated
from chisui.text.language import Say
from chisui.workflows.check import check_and_write
from chisui_geometry.characters import deliverable
from chisui_geometry.files import read_bytes, recording
from chisui_geometry.marks import Ink, Phrase
from chisui_geometry.message import InputError, blame, msg
from chisui_geometry.sketch import PITCH, Sketch, wrap

_PENS = {Ink.NG: 8, Ink.OK: 3, Ink.PLAIN: 2, Ink.FAINT: 1, Ink.OPEN: 4, Ink.PURPLE: 5}
_OTHER_PEN = 6
_PLACES = ("window", "handles", "take", "add", "drop", "leave", "names")
_LONGEST_PROMPT = 100
"""Characters in the status bar. The table of verdicts on the drawing has the whole text."""


def _line(text: str) -> str:
    return " ".join(approximated(text, "cp932").split())


def _refuse_coordinates(file: JobFile) -> None:
    """Jw_cad moves a drawing when it imports it, so a job's coordinates are not those of the selection."""
    for entry in entries(file.job):
        is_place = entry.path[0] == "layers" and any(key in entry.path[2:] for key in _PLACES)
        if entry.given and (is_place or entry.path[:2] == ("source", "datum")):
            problem = msg(
                "Jw_cad does not keep the coordinates of a drawing. Remove this key, pick by layer or by view, and "
                "give the view a line with a text such as DL=0.000."
            )
            raise InputError(problem, dotted(entry.path[:3]), file.path)


def _read(file: JobFile, selection: Selection) -> Drawing | Model:
    _refuse_coordinates(file)
    with blame(file.path), recording(file.digests):
        source = read_source(file)
    if not source.section.has_datum:
        raise InputError(msg("The selection gives no elevation. Select a line with a text such as DL=0.000 too."))
    if isinstance(source, Drawing):
        source.file.enlargement = selection.common
    return source


def _with_warnings(sketch: Sketch, warnings: list[str]) -> Sketch:
    """Under the marks, since the status bar has room for one line."""
    (left, bottom, _, _), height = sketch.bounds(), min(text.height for text in sketch.texts)
    for row, line in enumerate((line for warning in warnings for line in wrap(warning, 110)), 2):
        sketch.write("SUMMARY", Phrase(line, Ink.OPEN), left, bottom - row * PITCH * height, height=height)
    return sketch


def _marks(sketch: Sketch, selection: Selection, group: int, layer: int) -> Iterator[str]:
    k = (1 if selection.on_paper else selection.scales[group]) / selection.common
    if selection.on_paper:
        yield "bz"
    yield from (f"lg{group:x}", f"ly{layer:x}")
    for path in sketch.paths:
        yield from (f"lc{_PENS.get(path.ink, _OTHER_PEN)}", f"lt{3 if path.dashed else 1}")
        yield from (
            f"{x0:.4f} {y0:.4f} {x1:.4f} {y1:.4f}"
            for (x0, y0), (x1, y1) in zip(path.points * k, path.points[1:] * k, strict=False)
        )
    for text in sketch.texts:
        words, size = _line(deliverable(text.text)), 1.3 * text.height
        width = size * len(words.encode("cp932")) / 2
        yield f"cn0 {size / selection.common:.3f} {size / selection.common:.3f} 0 {_PENS.get(text.ink, _OTHER_PEN)}"
        x, y = text.at[0] - text.align * width, text.at[1] - 0.1 * size
        yield f'ch {x * k:.4f} {y * k:.4f} {width * k:.4f} 0 "{words}'


def _reply(run: Run, sketch: Sketch, selection: Selection, say: Say) -> Iterator[str]:
    """A layer that was not selected may still hold the user's work, so only one named for the marks is taken."""
    ours = [place for place, name in selection.names.items() if name == MARKS]
    warnings = [*run.doubt_lines(say), *map(say, run.warnings)]
    said = [run.headline(say), say(msg("Warnings: {n}.", n=len(warnings))) if warnings else ""]
    said.append(run.scope(say) if ours else say(msg("For the marks, name an empty layer CHISUI.")))
    yield "h#" + _line(" ".join(said))[:_LONGEST_PROMPT]
    if ours:
        # One layer cannot be partly switched off, so the details are only in the annotated DXF.
        yield from _marks(_with_warnings(sketch.without_details(), warnings), selection, *ours[0])
    yield from (selection.writing[key] for key in ("lg", "ly", "lc", "lt", "cn") if key in selection.writing)


def answer_jwcad(request: Path, say: Say) -> None:
    try:
        with blame(request):
            selection = read_selection(read_bytes(request, 200).decode("cp932", "replace"))
        if selection.file is None:
            raise InputError(msg("Save the drawing first. Its job lies beside it."))
        with tempfile.TemporaryDirectory() as folder:
            selection.doc.saveas(export := Path(folder, f"{selection.file.stem}.dxf"))
            drawing = (request.parent / selection.file).absolute()

            def check() -> tuple[Run, list[Path], Sketch]:
                file = load_job(job_beside(drawing), STRUCTURES, export)
                return check_and_write(file, results_folder(file), say, source=_read(file, selection))

            run, _, sketch = check_or_settle(check, drawing, export, say, keeps_coordinates=False)
        lines = list(_reply(run, sketch, selection, say))
    except Exception as error:
        lines = [f"he {_line(say.failure(error))}"]
    request.write_bytes("".join(f"{line}\r\n" for line in lines).encode("cp932"))
