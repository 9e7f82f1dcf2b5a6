"""A reach from its job to its files."""

import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

from chisui.doubts import sentence, still_open
from chisui.job_file import JobFile
from chisui.language import Say
from chisui.outputs import refuse_overwriting, write_all
from chisui.pipeline import REPORT, WORKBOOK, Outcome, stale_documents
from chisui.reach import documents, marks
from chisui.reach.answers import CACHE, Cache
from chisui.reach.checking import check_reach
from chisui.reach.opening import open_river
from chisui.reach.survey import Survey
from chisui.reach.workers import Workers
from chisui_geometry.message import Message, msg


def reach_and_write(
    file: JobFile,
    out: Path,
    workers: Workers,
    say: Say,
    papers: bool = True,
    progress: Callable[[Message], None] = lambda _: None,
) -> tuple[Survey, list[Path]]:
    progress(msg("Reading and checking"))
    river, stem = open_river(file), file.source.stem
    makers: dict[str, Callable[[], bytes | Iterable[bytes]]] = {
        f"{stem}.checked.dxf": lambda: marks.annotated_drawing(river, survey, say),
        f"{stem}.checked.ifc": lambda: marks.annotated_model(river, survey, say),
        "results.json": lambda: documents.survey_json(survey, file.job.structure, say),
    }
    if papers:
        makers[REPORT] = lambda: documents.survey_report(survey, say)
        makers[WORKBOOK] = lambda: documents.survey_workbook(survey, say)
    refuse_overwriting(out, makers, file.inputs)
    file.warnings += stale_documents(out, (REPORT, WORKBOOK), makers)
    survey = check_reach(river, Cache(out / CACHE), workers, say, progress)
    contents = {}
    for name, make in makers.items():
        progress(msg("Making {name}", name=name))
        contents[name] = make()
    return survey, write_all(out, contents)


def reach_outcome(file: JobFile, out: Path | None, say: Say, papers: bool) -> Outcome:
    """For `chisui.check`. A section that could not be checked is among the warnings."""
    with tempfile.TemporaryDirectory() as scratch, Workers() as workers:
        if out is None:
            survey, files = (
                check_reach(open_river(file), Cache(Path(scratch)), workers, say, lambda _: None),
                list[Path](),
            )
        else:
            survey, files = reach_and_write(file, out, workers, say, papers)
        results = tuple(result for row in survey.rows for result in survey.answer(row).results(row.name))
    errors = (f"{row.name}: {row.error}" for row in survey.rows if row.error)
    doubts = tuple(f"{row.name}: {sentence(doubt, say)}" for row in survey.rows for doubt in still_open(row.doubts))
    return Outcome(survey.verdict, results, (*errors, *survey.warnings), tuple(files), doubts)
