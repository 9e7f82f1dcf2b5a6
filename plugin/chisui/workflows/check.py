"""The check of one job: read, check, mark and write."""

from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path

from chisui.deliver.folder import refuse_overwriting, write_all
from chisui.deliver.marks.borings import boring_marks
from chisui.deliver.marks.drawing import doubt_marks, repairs, verdict_table
from chisui.deliver.marks.model import in_doubt
from chisui.deliver.results_json import results_json
from chisui.deliver.run import Run
from chisui.job.doubts import idle
from chisui.job.file import JobFile
from chisui.job.soils import read_ground
from chisui.job.sources import Drawing, Model, read_source
from chisui.job.waivers import applicable, waive
from chisui.text.language import Say
from chisui.workflows.solving import Solving
from chisui.workflows.structure import structure_of
from chisui_geometry.message import DrawingError, InputError, Message, blame, msg
from chisui_geometry.sketch import Sketch

REPORT, WORKBOOK, SUMMARY = "report.pdf", "results.xlsx", ".summary.dxf"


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
    structure, stem = structure_of(run.file), run.file.source.stem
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
        f"{stem}.checked.ifc": lambda: run.source.ifc(in_doubt(structure.model(run.study, say), run.verdict, codes)),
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
    return [msg("{names} in the output folder belong to an earlier check.", names=stale)] if stale else []


def _documents(run: Run, say: Say) -> dict[str, Callable[[], bytes]]:
    from chisui.deliver.documents.pdf import calculation_report
    from chisui.deliver.documents.workbook import workbook
    from chisui_geometry.dxf.write import new_drawing

    exhibits = structure_of(run.file).exhibits(run, say)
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


def run_job(file: JobFile, solving: Solving | None = None, source: Drawing | Model | None = None) -> Run:
    """`source` is a section that was read already, as one of a reach is."""
    if source is None and file.is_reach:
        raise InputError(msg("This needs the job of one section. Remove this table, and pick one."), "reach", file.path)
    with blame(file.path), blame(file.source, DrawingError):
        source = source or read_source(file)
        ground = read_ground(file, source)
        study = structure_of(file).study(file, source.section, ground, solving or Solving())
        waivers = applicable(file.job.waivers, study.results) if file.is_reach else file.job.waivers
        study.results = waive(study.results, waivers, study.warnings)
        study.warnings += [] if file.is_reach else idle(source.section.doubts, file.job.confirmed)
    return Run(file, source, ground, study)
