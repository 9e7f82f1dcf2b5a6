"""One job, read and checked: everything that the outputs are made from."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from chisui import wording
from chisui.doubts import confirm, idle, record, sentence, with_doubts
from chisui.ground import Ground, read_ground
from chisui.job_file import JobFile
from chisui.language import Say
from chisui.solving import Solving
from chisui.sources import Drawing, Model, read_source
from chisui.structures import Study
from chisui.waivers import applicable, waive
from chisui_checks.result import Result, Verdict, overall
from chisui_geometry.message import DrawingError, InputError, Message, blame, msg
from chisui_geometry.section import Doubt, Section


@dataclass(frozen=True)
class Run:
    file: JobFile
    source: Drawing | Model
    ground: Ground
    study: Study

    @property
    def section(self) -> Section:
        return replace(self.source.section, notes=(*self.source.section.notes, *self.ground.notes))

    @property
    def results(self) -> list[Result]:
        return self.study.results

    @property
    def verdict(self) -> Verdict:
        return with_doubts(overall(self.results), self.open_doubts)

    @cached_property
    def doubts(self) -> list[Doubt]:
        """With those that the job confirms."""
        return confirm(self.source.section.doubts, self.file.job.confirmed)

    @property
    def open_doubts(self) -> int:
        return sum(not doubt.reason for doubt in self.doubts)

    def doubt_lines(self, say: Say) -> list[str]:
        return [sentence(record(doubt, say), say) for doubt in self.doubts]

    def headline(self, say: Say) -> str:
        return wording.headline(self.results, self.verdict, say, self.open_doubts)

    @property
    def warnings(self) -> list[Message]:
        return list(dict.fromkeys(self.file.warnings + self.study.warnings))

    @cached_property
    def hashes(self) -> list[tuple[str, str]]:
        return digests(self.file.inputs)


def digests(paths: Iterable[Path]) -> list[tuple[str, str]]:
    return [(path.name, _digest(path)) for path in dict.fromkeys(paths)]


def _digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def run_job(file: JobFile, solving: Solving | None = None, source: Drawing | Model | None = None) -> Run:
    """`source` is a section that was read already, as one of a reach is."""
    if source is None and file.is_reach:
        raise InputError(msg("This needs the job of one section. Remove this table, and pick one."), "reach", file.path)
    with blame(file.path), blame(file.source, DrawingError):
        source = source or read_source(file)
        ground = read_ground(file, source)
        study = file.structure.study(file, source.section, ground, solving or Solving())
        waivers = applicable(file.job.waivers, study.results) if file.is_reach else file.job.waivers
        study.results = waive(study.results, waivers, study.warnings)
        study.warnings += [] if file.is_reach else idle(source.section.doubts, file.job.confirmed)
    return Run(file, source, ground, study)
