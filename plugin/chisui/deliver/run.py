"""One job, read and checked: everything that the outputs are made from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Generic, Protocol

from typing_extensions import TypeVar

from chisui.deliver.changes import Changes
from chisui.job.doubts import confirm, record, sentence, with_doubts
from chisui.job.file import JobFile, JobT
from chisui.job.soils import Ground
from chisui.job.sources import Drawing, Model
from chisui.text import wording
from chisui.text.language import Say
from chisui_checks.result import Result, Verdict, overall
from chisui_geometry.message import Message
from chisui_geometry.section import Doubt, Section


class Study(Protocol):
    results: list[Result]
    warnings: list[Message]
    doubts: list[Doubt]


StudyT = TypeVar("StudyT", bound=Study, default=Study, covariant=True)


@dataclass(frozen=True)
class Run(Generic[JobT, StudyT]):
    file: JobFile[JobT]
    source: Drawing | Model
    ground: Ground
    study: StudyT
    outside: Sequence[Message]
    """What the standard asks for and this run did not check."""
    changes: Changes | None = None
    """Since an earlier check, if it was asked to compare."""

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
        return confirm([*self.source.section.doubts, *self.file.doubts, *self.study.doubts], self.file.job.confirmed)

    @property
    def open_doubts(self) -> int:
        return sum(not doubt.reason for doubt in self.doubts)

    def doubt_lines(self, say: Say) -> list[str]:
        return [sentence(record(doubt, say), say) for doubt in self.doubts]

    def headline(self, say: Say) -> str:
        return wording.headline(self.results, self.verdict, say, self.open_doubts)

    def scope(self, say: Say) -> str:
        return wording.scope(self.outside, say)

    @property
    def warnings(self) -> list[Message]:
        return list(dict.fromkeys(self.file.warnings + self.study.warnings))

    @property
    def hashes(self) -> list[tuple[str, str]]:
        return self.file.hashes
