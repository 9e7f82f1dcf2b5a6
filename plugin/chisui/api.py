"""`chisui.check`, for programs."""

import os
import tempfile
from dataclasses import dataclass
from pathlib import Path

from chisui.job.doubts import record, sentence, still_open
from chisui.job.file import JobFile, load_job
from chisui.structures.table import STRUCTURES
from chisui.text.language import Say, speak
from chisui.workflows.check import check_and_write, run_job
from chisui.workflows.reach.answers import Cache
from chisui.workflows.reach.checking import check_reach
from chisui.workflows.reach.opening import open_river
from chisui.workflows.reach.running import reach_and_write
from chisui.workflows.reach.workers import Workers
from chisui_checks.result import Result, Verdict, governing
from chisui_geometry.files import recording


@dataclass(frozen=True)
class Outcome:
    """What a check found, and the files that it wrote."""

    verdict: Verdict
    results: tuple[Result, ...]
    warnings: tuple[str, ...]
    files: tuple[Path, ...]
    doubts: tuple[str, ...] = ()
    """The open ones. While there is one, the verdict is not OK."""
    outside: tuple[str, ...] = ()
    """What the standard asks for and this run did not check."""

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
    file, files = load_job(Path(job), STRUCTURES), list[Path]()
    if file.is_reach:
        from chisui.api import reach_outcome

        return reach_outcome(file, None if out is None else Path(out), say, documents)
    if out is None:
        run = run_job(file)
    else:
        run, files, _ = check_and_write(file, Path(out), say, documents)
    doubts = tuple(sentence(record(doubt, say), say) for doubt in run.doubts if not doubt.reason)
    return Outcome(
        run.verdict,
        tuple(run.results),
        tuple(map(say, run.warnings)),
        tuple(files),
        doubts,
        tuple(map(say, run.outside)),
    )


def reach_outcome(file: JobFile, out: Path | None, say: Say, papers: bool) -> Outcome:
    """For `chisui.check`. A section that could not be checked is among the warnings."""
    with tempfile.TemporaryDirectory() as scratch, Workers() as workers, recording(file.digests):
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
    return Outcome(survey.verdict, results, (*errors, *survey.warnings), tuple(files), doubts, tuple(survey.outside))
