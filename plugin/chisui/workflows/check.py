"""The check of one job: read, check, mark and write."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from chisui.deliver.changes import Stored, compare
from chisui.deliver.folder import leftovers, refuse_overwriting, write_all
from chisui.deliver.marks.borings import boring_marks
from chisui.deliver.marks.drawing import doubt_marks, repairs, verdict_table
from chisui.deliver.marks.model import finished
from chisui.deliver.results_json import results_json
from chisui.deliver.run import Run, Study
from chisui.deliver.topics import findings
from chisui.job.accounting import logged_water, unused_soils
from chisui.job.doubts import idle
from chisui.job.file import JobFile
from chisui.job.soils import Ground, read_ground
from chisui.job.sources import Drawing, Model, convention_of, read_source
from chisui.job.unusual import resting_on, unusual_values
from chisui.job.waivers import waive
from chisui.text.language import Say
from chisui.workflows.solving import Solving
from chisui.workflows.structure import structure_of
from chisui_geometry.characters import kept_characters
from chisui_geometry.files import recording
from chisui_geometry.message import DrawingError, InputError, Message, blame, msg
from chisui_geometry.section import Section
from chisui_geometry.sketch import Sketch

REPORT, WORD_COPY, WORKBOOK, SUMMARY = "report.pdf", "report.docx", "results.xlsx", ".summary.dxf"


def check_and_write(
    file: JobFile,
    out: Path,
    say: Say,
    documents: bool = True,
    progress: Callable[[Message], None] = lambda _: None,
    source: Drawing | Model | None = None,
    earlier: Stored | None = None,
    workers: int | None = None,
) -> tuple[Run, list[Path], Sketch]:
    """Also returns the marks as they were laid out on the sheet. `earlier` are results to compare with."""
    progress(msg("Reading and checking"))
    try:
        run = run_job(file, Solving(out, progress, workers), source)
    except DrawingError as error:
        if error.spots:
            _show_fault(file, error, out, say)
        raise
    structure, stem = structure_of(run.file), run.file.source.stem
    if earlier is not None:
        now = Stored.model_validate_json(results_json(run, say))
        run = replace(run, changes=compare(earlier, now, [*structure.checklist.declarations], type(file.job)))
    marks = [
        *structure.marks(run.study, say),
        *repairs(run.section),
        *doubt_marks(run.doubts, say),
        verdict_table(run, say),
    ]
    marks += [mark for log, x in run.ground.borings for mark in boring_marks(log, x, say)]
    sketch = run.source.lay_out(marks, file.job.report)
    file.warnings += run.source.dxf_warnings(sketch, file.job.report)
    elements = finished(structure.model(file.job, run.study, say), run, say)
    model = cache(lambda: run.source.ifc(elements, file, say))
    makers = {
        f"{stem}.checked.dxf": lambda: run.source.dxf(sketch, file.job.report),
        f"{stem}.checked.ifc": lambda: model().data,
        f"{stem}.checked.bcf": lambda: findings(run, elements, structure.places(run.study), model(), say),
        "results.json": lambda: results_json(run, say),
    }
    papers = _documents(run, say) if documents else {}
    makers |= papers | {name: partial(bytes, data) for name, data in structure.files(run.study).items()}
    refuse_overwriting(out, makers, run.file.inputs)
    file.warnings += [*file.saved_since(), *leftovers(out, makers, file.inputs)]
    return run, write_all(out, _made(makers, progress, workers)), sketch


def _made(
    makers: dict[str, Callable[[], bytes]], progress: Callable[[Message], None], workers: int | None
) -> dict[str, bytes]:
    """Typst needs no interpreter, so the report and its copy are set while the other files are made."""
    contents = {}
    with ThreadPoolExecutor(1) as pool:
        aside = {name: pool.submit(makers[name]) for name in (REPORT, WORD_COPY) if name in makers and workers != 1}
        for name in sorted(makers, key=lambda name: name in aside):
            progress(msg("Making {name}", name=name))
            contents[name] = aside[name].result() if name in aside else makers[name]()
    return {name: contents[name] for name in makers}


def _documents(run: Run, say: Say) -> dict[str, Callable[[], bytes]]:
    from chisui.deliver.documents.document import Document
    from chisui.deliver.documents.report import calculation_report
    from chisui.deliver.documents.typesetting import pdf
    from chisui.deliver.documents.word import word_copy
    from chisui.deliver.documents.workbook import workbook
    from chisui_geometry.dxf.write import new_drawing

    exhibits = structure_of(run.file).exhibits(run, say)
    composed, lock = cache(lambda: calculation_report(run, exhibits, say)), threading.Lock()

    def report() -> Document:
        with lock:
            return composed()

    makers = {
        REPORT: lambda: pdf(report()),
        WORD_COPY: lambda: word_copy(report()),
        WORKBOOK: lambda: workbook(run, exhibits, say),
    }
    if (sheet := exhibits.summary) is not None:
        run.file.warnings += kept_characters(text.text for text in sheet.texts)
        makers[run.file.source.stem + SUMMARY] = lambda: new_drawing(
            sheet, convention_of(run.file.job.report, summary_sheet=True)
        )
    return makers


def _show_fault(file: JobFile, error: DrawingError, out: Path, say: Say) -> None:
    """The one thing that bad input writes: a copy of the drawing with the place ringed."""
    from chisui_geometry.dxf.convert import open_drawing
    from chisui_geometry.dxf.write import mark_faults

    name = f"{file.source.stem}.problem.dxf"
    with suppress(InputError):  # the fault in the drawing matters more than one in writing this
        refuse_overwriting(out, [name], file.inputs)
        drawing = open_drawing(file.source, file.job.source.encoding)
        marked = mark_faults(drawing, error.spots, say(error.message), convention_of(file.job.report))
        write_all(out, {name: marked})
        error.message = msg("{problem} The place is marked in {file}.", problem=error.message, file=out / name)


def run_job(file: JobFile, solving: Solving | None = None, source: Drawing | Model | None = None) -> Run:
    """`source` is a section that was read already, as one of a reach is."""
    if source is None and file.is_reach:
        raise InputError(msg("This needs the job of one section. Remove this table, and pick one."), "reach", file.path)
    with blame(file.path), blame(file.source, DrawingError), recording(file.digests):
        source = source or read_source(file)
        ground = read_ground(file, source)
        study = study_section(file, source.section, ground, solving or Solving())
    run = Run(file, source, ground, study, structure_of(file).outside(file.job, study))
    if not file.is_reach:
        study.doubts += unused_soils(file.job, {region.name for region in source.section.regions_of("soils")})
        study.warnings += idle(run.doubts, file.job.confirmed)
    return run


def study_section(file: JobFile, section: Section, ground: Ground, solving: Solving) -> Study:
    """The structure's own checks, and what the job says about any results."""
    job, study = file.job, structure_of(file).study(file, section, ground, solving)
    unusual = list(unusual_values(job))
    study.warnings += (each.text for each in unusual)
    study.doubts += logged_water(job, ground)
    study.results = waive(resting_on(study.results, unusual, job), job.waivers, study.warnings, file.is_reach)
    return study
