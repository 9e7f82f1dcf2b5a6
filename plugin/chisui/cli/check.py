"""`chisui check`: one job, a reach, one section of a reach, or many jobs. Each gives the exit status."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from chisui.cli.terminal import (
    BAD_INPUT,
    BROKEN,
    FAILED,
    PASSED,
    show_changes,
    show_results,
    show_tables,
    showing_progress,
    tell,
)
from chisui.deliver.changes import Stored, compare, read_results
from chisui.deliver.destination import results_folder
from chisui.deliver.folder import DEFAULT_FOLDER
from chisui.job.doubts import record
from chisui.job.file import JobFile, load_job
from chisui.structures.table import STRUCTURES
from chisui.text import wording
from chisui.text.language import Say
from chisui.workflows.check import check_and_write
from chisui.workflows.structure import structure_of
from chisui_geometry.files import recording
from chisui_geometry.marks import Ink
from chisui_geometry.message import InputError, Message, msg

if TYPE_CHECKING:
    from chisui.job.sources import Drawing, Model
    from chisui.workflows.reach.survey import Survey

_MOST_ROWS = 40
"""Of a longer table, the terminal shows the rows that are not OK."""


@dataclass(frozen=True)
class Command:
    out: Path | None
    say: Say
    documents: bool
    workers: int | None
    scheduler: str | None
    compare: Path | None = None

    def __call__(self, jobs: Sequence[Path], station: str | None) -> int:
        try:
            return self._check(jobs, station)
        except InputError as error:
            usual = self.out or (jobs[0] if jobs[0].is_dir() else jobs[0].parent) / DEFAULT_FOLDER
            if os.path.lexists(usual / "results.json"):
                error.message = msg(
                    "{problem} The results in {folder} are of an earlier check.", problem=error.message, folder=usual
                )
            raise

    def _check(self, jobs: Sequence[Path], station: str | None) -> int:
        if station is not None and len(jobs) > 1:
            raise InputError(msg("Give one job with this option."), "--station")
        if self.compare is not None and (len(jobs) > 1 or self.scheduler):
            raise InputError(msg("Give one job with this option."), "--compare")
        if len(jobs) == 1:
            file = load_job(jobs[0], STRUCTURES)
            out = self.out or results_folder(file)
            if station is not None:
                return self._station(file, out, station)
            if file.is_reach:
                return self._reach(file, out)
            if self.scheduler is None:
                return self._one(file, out)
        return self._many(jobs)

    def _one(self, file: JobFile, out: Path, source: "Drawing | Model | None" = None) -> int:
        earlier = self._earlier(file)
        with showing_progress(self.say) as progress:
            run, files, _ = check_and_write(
                file, out, self.say, self.documents, progress, source, earlier, self.workers
            )
        notes = [(self.say(note.text), note.at is not None) for note in run.section.notes]
        doubts = [record(doubt, self.say) for doubt in run.doubts]
        show_results(
            file.source.name,
            run.results,
            [*map(self.say, run.warnings)],
            notes,
            files,
            self.say,
            doubts,
            run.scope(self.say),
        )
        if run.changes:
            show_changes(run.changes, self.say)
        return PASSED if run.verdict == "ok" else FAILED

    def _earlier(self, file: JobFile) -> Stored | None:
        """Read before the check, which may replace it."""
        return None if self.compare is None else read_results(self.compare, file.job.structure)

    def _station(self, file: JobFile, out: Path, station: str) -> int:
        """Into a folder of its own, unless one is given, so that the outputs of the reach stay."""
        from chisui.workflows.reach.opening import open_river
        from chisui_geometry.stations import station_name

        with recording(file.digests):
            cut = (river := open_river(file)).find(station)
            own, source = river.section(cut)
        own.warnings[:0] = [msg("This is the section at {station} alone.", station=cut.name), *file.warnings]
        return self._one(own, out if self.out else out / station_name(cut.station or 0.0), source)

    def _reach(self, file: JobFile, out: Path) -> int:
        from chisui.workflows.reach.running import reach_and_write
        from chisui.workflows.reach.workers import Workers

        earlier = self._earlier(file)
        with Workers(self.workers, self.scheduler) as workers, showing_progress(self.say) as progress:
            survey, files = reach_and_write(file, out, workers, self.say, self.documents, progress)
        for text in dict.fromkeys(f"{row.name}: {row.error}" for row in survey.rows if row.error):
            tell(text, "red", errors=True)
        status = self._show(survey, files)
        if earlier is not None:
            now = read_results(out, file.job.structure)
            checks = [*structure_of(file).checklist.declarations]
            show_changes(compare(earlier, now, checks, type(file.job)), self.say)
        return status

    def _many(self, jobs: Sequence[Path]) -> int:
        from chisui.workflows.reach.jobs import Batch
        from chisui.workflows.reach.workers import Workers

        progress: Callable[[Message], None]
        with Workers(self.workers, self.scheduler) as workers, showing_progress(self.say) as progress:
            survey = (batch := Batch(jobs, STRUCTURES, self.out, workers, self.say, self.documents, progress)).run()
        for index, folder in enumerate(batch.folders):
            if (answer := batch.answer(index)).error:
                tell(answer.error, "red", errors=True)
            else:
                source, notes, files = answer.extra["source"], answer.extra["notes"], answer.extra["files"]
                results = list(answer.results())
                show_results(
                    source,
                    results,
                    answer.warnings,
                    notes,
                    [folder / name for name in files],
                    self.say,
                    answer.doubts,
                    wording.scope(answer.outside, self.say),
                )
                tell("")
        return self._show(survey, batch.write(), brief=True) if len(jobs) > 1 else _status(survey)

    def _show(self, survey: "Survey", files: Sequence[Path], brief: bool = False) -> int:
        from chisui.workflows.reach.documents import remarks, rows_grid, stretches_grid

        say, rows = self.say, survey.rows
        if len(rows) > _MOST_ROWS:
            rows = [row for row in rows if row.verdict != "ok"][:_MOST_ROWS]
        work = msg("{n} were computed; the rest were as before, or alike.", n=survey.computed)
        grids = [grid for grid in (rows_grid(survey, rows, say), stretches_grid(survey, say)) if grid.rows]
        headline = f"{survey.headline(say)}  {survey.counts(say)}"
        if survey.computed < len(survey.rows):
            headline += f" {say(work)}"
        last = [(headline, wording.INKS[survey.verdict]), (survey.scope(say), Ink.PLAIN)]
        show_tables(grids, [*(() if brief else remarks(survey, say)), *last], files, say)
        return _status(survey)


def _status(survey: "Survey") -> int:
    errors = (BROKEN if row.broken else BAD_INPUT for row in survey.rows if row.error)
    return max(errors, default=PASSED if survey.verdict == "ok" else FAILED)
