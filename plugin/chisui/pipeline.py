"""`chisui.check`: read, check, mark and write."""

import os
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from chisui.annotate.borings import boring_marks
from chisui.annotate.drawing import doubt_marks, repairs, verdict_table
from chisui.annotate.model import in_doubt
from chisui.doubts import record, sentence
from chisui.job_file import JobFile, load_job
from chisui.language import Say, speak
from chisui.outputs import refuse_overwriting, write_all
from chisui.results_json import results_json
from chisui.run import Run, run_job
from chisui.solving import Solving
from chisui.sources import Drawing, Model
from chisui_checks.result import Result, Verdict, governing
from chisui_geometry.message import DrawingError, InputError, Message, msg
from chisui_geometry.sketch import Sketch

REPORT, WORKBOOK, SUMMARY = "report.pdf", "results.xlsx", ".summary.dxf"


@dataclass(frozen=True)
class Outcome:
    """What a check found, and the files that it wrote."""

    verdict: Verdict
    results: tuple[Result, ...]
    warnings: tuple[str, ...]
    files: tuple[Path, ...]
    doubts: tuple[str, ...] = ()
    """The open ones. While there is one, the verdict is not OK."""

    def governing(self, id: str, at: str | None = None, case: str | None = None) -> Result:
        """The result with this id that is nearest to its limit, or the largest where there is no limit."""
        found = [r for r in self.results if r.id == id and at in (None, r.at) and case in (None, r.case)]
        if not found:
            raise KeyError((id, at, case))
        return governing(found)


def check(
    job: str | os.PathLike[str],
    out: str | os.PathLike[str] | None = None,
    *,
    lang: str | None = None,
    documents: bool = True,
) -> Outcome:
    """Check a job file, or a drawing with its job file beside it. With `out`, write the outputs into that folder.

    `documents=False` leaves out the report, the workbook and the summary sheet.
    Raises InputError for input that cannot be used.
    """
    say = speak(lang)
    file, files = load_job(Path(job)), list[Path]()
    if file.is_reach:
        from chisui.reach.running import reach_outcome

        return reach_outcome(file, None if out is None else Path(out), say, documents)
    if out is None:
        run = run_job(file)
    else:
        run, files, _ = check_and_write(file, Path(out), say, documents)
    doubts = tuple(sentence(record(doubt, say), say) for doubt in run.doubts if not doubt.reason)
    return Outcome(run.verdict, tuple(run.results), tuple(map(say, run.warnings)), tuple(files), doubts)


def check_and_write(
    file: JobFile,
    out: Path,
    say: Say,
    documents: bool = True,
    progress: Callable[[Message], None] = lambda _: None,
    source: Drawing | Model | None = None,
) -> tuple[Run, list[Path], Sketch]:
    """Also returns the marks as they were laid out on the sheet."""
    progress(msg("Reading and checking"))
    try:
        run = run_job(file, Solving(out, progress), source)
    except DrawingError as error:
        if error.spots:
            _show_fault(file, error, out, say)
        raise
    structure, stem = run.file.structure, run.file.source.stem
    marks = [
        *structure.marks(run.study, say),
        *repairs(run.section),
        *doubt_marks(run.doubts, say),
        verdict_table(run, say),
    ]
    marks += [mark for log, x in run.ground.borings for mark in boring_marks(log, x, say)]
    sketch = run.source.lay_out(marks)
    codes = [doubt.code for doubt in run.doubts if not doubt.reason]
    makers = {
        f"{stem}.checked.dxf": lambda: run.source.dxf(sketch),
        f"{stem}.checked.ifc": lambda: run.source.ifc(in_doubt(structure.elements(run.study, say), run.verdict, codes)),
        "results.json": lambda: results_json(run, say),
    }
    papers = _documents(run, say) if documents else {}
    file.warnings += stale_documents(out, (REPORT, WORKBOOK, stem + SUMMARY), papers)
    makers |= papers | {name: partial(bytes, data) for name, data in structure.files(run.study).items()}
    refuse_overwriting(out, makers, run.file.inputs)
    contents = {}
    for name, make in makers.items():
        progress(msg("Making {name}", name=name))
        contents[name] = make()
    return run, write_all(out, contents), sketch


def stale_documents(out: Path, names: Iterable[str], written: Collection[str]) -> list[Message]:
    stale = ", ".join(name for name in names if name not in written and (out / name).exists())
    return [msg("{names} in the output folder belong to an earlier check.", names=stale)] * bool(stale)


def _documents(run: Run, say: Say) -> dict[str, Callable[[], bytes]]:
    from chisui.report.pdf import calculation_report
    from chisui.report.workbook import workbook
    from chisui_geometry.dxf.write import new_drawing

    exhibits = run.file.structure.exhibits(run, say)
    makers = {REPORT: lambda: calculation_report(run, exhibits, say), WORKBOOK: lambda: workbook(run, exhibits, say)}
    if (sheet := exhibits.summary) is not None:
        layers = {str(ours): theirs for ours, theirs in run.file.job.report.layers.items()}
        makers[run.file.source.stem + SUMMARY] = lambda: new_drawing(sheet, layers)
    return makers


def _show_fault(file: JobFile, error: DrawingError, out: Path, say: Say) -> None:
    """The one thing that bad input writes: a copy of the drawing with the place ringed."""
    from chisui_geometry.dxf.convert import open_drawing
    from chisui_geometry.dxf.write import mark_faults

    name = f"{file.source.stem}.problem.dxf"
    with suppress(InputError):  # the fault in the drawing matters more than one in writing this
        refuse_overwriting(out, [name], file.inputs)
        marked = mark_faults(open_drawing(file.source, file.job.source.encoding), error.spots, say(error.message))
        write_all(out, {name: marked})
        error.message = msg("{problem} The place is marked in {file}.", problem=error.message, file=out / name)
