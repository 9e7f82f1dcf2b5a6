"""Answers Jw_cad in jwc_temp.txt: cp932 with CRLF, `he` for an error, and without the `hq` that means no answer."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from chisui.deliver.destination import results_folder
from chisui.hosts.jwcad.selection import MARKS, Selection, read_selection
from chisui.job.file import job_beside, load_job
from chisui.structures.table import STRUCTURES
from chisui.text.code_page import approximated
from chisui.text.language import Say
from chisui.workflows.check import check_and_write
from chisui_geometry.files import read_bytes
from chisui_geometry.marks import Ink
from chisui_geometry.message import InputError, blame, msg
from chisui_geometry.sketch import Sketch

_PENS = {Ink.NG: 8, Ink.OK: 3, Ink.PLAIN: 2, Ink.FAINT: 1, Ink.OPEN: 4, Ink.PURPLE: 5}
_OTHER_PEN = 6
_LONGEST_PROMPT = 100
"""Characters in the status bar. The table of verdicts on the drawing has the whole text."""


def _line(text: str) -> str:
    return " ".join(approximated(text, "cp932").split())


def _layer_for_marks(selection: Selection) -> tuple[int, int]:
    """The one named CHISUI, or else the last unnamed layer that the selection does not use."""
    if ours := [place for place, name in selection.names.items() if name == MARKS]:
        return ours[0]
    groups = sorted(
        range(16), key=lambda g: (selection.scales[g] != selection.common, all(g != u for u, _ in selection.used))
    )
    for place in ((group, layer) for group in groups for layer in range(15, -1, -1)):
        if place not in selection.used and not selection.names.get(place):
            return place
    raise InputError(msg("No layer is free for the marks. Name one CHISUI."))


def _marks(sketch: Sketch, selection: Selection) -> Iterator[str]:
    group, layer = _layer_for_marks(selection)
    k = (1 if selection.on_paper else selection.scales[group]) / selection.common
    if selection.on_paper:
        yield "bz"
    yield from (f"lg{group:x}", f"ly{layer:x}", f"lyn{MARKS}")
    for path in sketch.paths:
        yield from (f"lc{_PENS.get(path.ink, _OTHER_PEN)}", f"lt{3 if path.dashed else 1}")
        yield from (
            f"{x0:.4f} {y0:.4f} {x1:.4f} {y1:.4f}"
            for (x0, y0), (x1, y1) in zip(path.points * k, path.points[1:] * k, strict=False)
        )
    for text in sketch.texts:
        words, size = _line(text.text), 1.3 * text.height
        width = size * len(words.encode("cp932")) / 2
        yield f"cn0 {size / selection.common:.3f} {size / selection.common:.3f} 0 {_PENS.get(text.ink, _OTHER_PEN)}"
        x, y = text.at[0] - text.align * width, text.at[1] - 0.1 * size
        yield f'ch {x * k:.4f} {y * k:.4f} {width * k:.4f} 0 "{words}'


def answer_jwcad(request: Path, say: Say) -> None:
    try:
        with blame(request):
            selection = read_selection(read_bytes(request, 200).decode("cp932", "replace"))
        if selection.file is None:
            raise InputError(msg("Save the drawing first. Its job lies beside it."))
        with tempfile.TemporaryDirectory() as folder:
            selection.doc.saveas(export := Path(folder, f"{selection.file.stem}.dxf"))
            file = load_job(job_beside(selection.file), STRUCTURES, export)
            run, _, sketch = check_and_write(file, results_folder(file), say)
        lines = ["h#" + _line(f"{run.headline(say)} {run.scope(say)}")[:_LONGEST_PROMPT], *_marks(sketch, selection)]
    except Exception as error:
        lines = [f"he {_line(say.failure(error))}"]
    request.write_bytes("".join(f"{line}\r\n" for line in lines).encode("cp932"))
