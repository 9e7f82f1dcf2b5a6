"""Many jobs side by side. Each has its own outputs, and one table holds them all."""

import re
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from chisui.deliver.destination import results_folder
from chisui.deliver.folder import DEFAULT_FOLDER, earlier_outputs, leftovers, refuse_overwriting, write_all
from chisui.job.doubts import record
from chisui.job.file import JobFile, digest_of, load_job, named_files
from chisui.job.key_tree import dotted
from chisui.text.language import Say, speak
from chisui.workflows.check import check_and_write
from chisui.workflows.reach import documents
from chisui.workflows.reach.answers import CACHE, Answer, Cache, key_of
from chisui.workflows.reach.chainage import Chainage
from chisui.workflows.reach.checking import died
from chisui.workflows.reach.running import reach_and_write
from chisui.workflows.reach.survey import Row, Survey
from chisui.workflows.reach.workers import Task, Workers
from chisui.workflows.structure import Structure, structure_of
from chisui_geometry.message import InputError, Message, blame, msg

TABLE = "jobs"
_PAPERS = re.compile(r"jobs\.(pdf|xlsx)")


def folders_of(jobs: Sequence[Path], structures: Mapping[str, Structure], out: Path | None) -> list[Path]:
    """Several jobs never share a folder, since their outputs have the same names."""
    wanted = [out or _usual_folder(job, structures) for job in jobs]
    resolved, folders, taken = [folder.resolve() for folder in wanted], [], set()
    for job, folder, whole in zip(jobs, wanted, resolved, strict=True):
        if resolved.count(whole) > 1:
            names = (_name(job) + (f"-{n}" if n > 1 else "") for n in range(1, len(jobs) + 1))
            folder = next(folder / name for name in names if str(whole / name).casefold() not in taken)
            taken.add(str(whole / folder.name).casefold())
        folders.append(folder)
    return folders


def _usual_folder(job: Path, structures: Mapping[str, Structure]) -> Path:
    try:
        return results_folder(load_job(job, structures))
    except InputError:  # it is reported with its job
        return _home(job) / DEFAULT_FOLDER / _name(job)


def _digests(paths: Iterable[Path]) -> list[tuple[str, str]]:
    return [(path.name, digest_of(path) or "") for path in dict.fromkeys(paths)]


def _home(job: Path) -> Path:
    return job if job.is_dir() else job.parent


def _name(job: Path) -> str:
    return _home(job).resolve().name if job.is_dir() or job.stem == "job" else job.stem


def _answer(file: JobFile, out: Path, say: Say, papers: bool) -> Answer:
    run, files, _ = check_and_write(file, out, say, papers, workers=1)
    answer = Answer.of(run.results, run.warnings, say, structure_of(file).remedy(run.study))
    answer.doubts = [record(doubt, say) for doubt in run.doubts]
    notes = [[say(note.text), note.at is not None] for note in run.section.notes]
    answer.outside = [say(item) for item in run.outside]
    answer.extra = {"source": file.source.name, "notes": notes, "inputs": file.hashes, "files": dict(_digests(files))}
    return answer


def check_here(
    job: Path, structures: Mapping[str, Structure], out: Path, lang: str, papers: bool
) -> tuple[Answer, dict[str, bytes]]:
    try:
        return _answer(load_job(job, structures), out, speak(lang), papers), {}
    except Exception as error:
        return Answer.failure(error, speak(lang)), {}


@dataclass(frozen=True)
class Parcel:
    """A job with all its files, for a machine that shares no disk. Paths are as the sender spells them."""

    files: list[tuple[str, str, bytes]]
    """Path, name and content of the job, of the drawing, and of the others."""
    named: dict[str, int]
    """Which file each name in the job means."""
    out: str
    stale: list[str]
    """Outputs in the sender's folder."""


def check_parcel(
    parcel: Parcel, structures: Mapping[str, Structure], lang: str, papers: bool
) -> tuple[Answer, dict[str, bytes]]:
    with tempfile.TemporaryDirectory() as scratch:
        paths = [write_all(Path(scratch, str(i)), {name: data})[0] for i, (_, name, data) in enumerate(parcel.files)]
        write_all(out := Path(scratch, "out"), dict.fromkeys(parcel.stale, b""))
        try:
            file = load_job(
                paths[0], structures, paths[1], shipped={name: paths[i] for name, i in parcel.named.items()}
            )
            answer = _answer(file, out, speak(lang), papers)
        except Exception as error:
            answer = Answer.failure(error, speak(lang))
            for here, there in (*zip(paths, (each[0] for each in parcel.files), strict=True), (out, parcel.out)):
                answer.error = answer.error.replace(str(here), there)
        return answer, {
            path.name: path.read_bytes() for path in out.iterdir() if path.is_file() and path.stat().st_size
        }


def _gather(file: JobFile) -> dict[str, Path]:
    return {name: file.input(name, dotted(path)) for path, name in named_files(file.data) if path != ("source", "file")}


def _intact(answer: Answer | None, folder: Path, inputs: Sequence[Path]) -> bool:
    """Whether the outputs are those of these inputs, as they were read, and are untouched."""
    if answer is None or sorted(map(tuple, answer.extra["inputs"])) != sorted(_digests(inputs)):
        return False
    files = answer.extra["files"]
    is_alone = all(path.name in files for path in earlier_outputs(folder, inputs))
    return is_alone and dict(_digests(folder / name for name in files)) == files


@dataclass
class Batch:
    jobs: Sequence[Path]
    structures: Mapping[str, Structure]
    out: Path | None
    workers: Workers
    say: Say
    papers: bool
    progress: Callable[[Message], None]

    def __post_init__(self) -> None:
        self.folders = folders_of(self.jobs, self.structures, self.out)
        self.rows = [
            Row(folder.name if self.out else _name(job), None)
            for job, folder in zip(self.jobs, self.folders, strict=True)
        ]
        self.inputs: list[list[Path]] = [[] for _ in self.jobs]
        self._unkept: dict[int, Answer] = {}
        self._reaches: dict[int, JobFile] = {}
        self.survey = Survey(self.say(msg("Jobs")), list(self.rows), lambda row: self.answer(self.rows.index(row)))

    def answer(self, index: int) -> Answer:
        found = self._unkept.get(index) or Cache(self.folders[index] / CACHE).get(self.rows[index].key)
        return found or Answer(error=self.say(msg("The cache was changed during the run. Run the command again.")))

    def _tasks(self) -> Iterator[Task]:
        for index, (job, folder, row) in enumerate(zip(self.jobs, self.folders, self.rows, strict=True)):
            self.progress(msg("Job {n} of {total}: {name}", n=index + 1, total=len(self.jobs), name=row.name))
            try:
                with blame((file := load_job(job, self.structures)).path):
                    named, source = _gather(file), file.job.source
                    if source.station is not None:
                        row.station = Chainage(source.pitch).metres(source.station, "source.station")
                        row.name = source.station if isinstance(source.station, str) else row.name
                self.inputs[index] = paths = list(dict.fromkeys(file.inputs))
                if file.is_reach:
                    self._reaches[index] = file
                    continue
                row.key = key_of(repr((self.say.lang, self.papers)))
                if _intact(Cache(folder / CACHE).get(row.key), folder, paths):
                    continue
                if self.workers.scheduler is None:
                    yield Task(index, check_here, (job, self.structures, folder, self.say.lang, self.papers))
                else:
                    files = [(str(path), path.name, path.read_bytes()) for path in paths]
                    stale = [path.name for path in earlier_outputs(folder, paths)]
                    parcel = Parcel(
                        files, {name: paths.index(path) for name, path in named.items()}, str(folder), stale
                    )
                    yield Task(index, check_parcel, (parcel, self.structures, self.say.lang, self.papers))
            except Exception as error:
                self._unkept[index] = Answer.failure(error, self.say)

    def run(self) -> Survey:
        for index, found in self.workers.run(self._tasks()):
            answer, files = found if isinstance(found, tuple) else (died(self.say), {})
            self.survey.computed += 1
            try:
                self._keep(index, answer, files)
            except InputError as error:
                self._unkept[index] = Answer.failure(error, self.say)
        for index, file in self._reaches.items():
            self._unkept[index] = self._reach(file, self.folders[index])
        seen, shared = dict[str, list[str]](), dict[Any, Any]()
        for index, row in enumerate(self.rows):
            row.take(answer := self.answer(index), self.say, shared)
            self.survey.note(row, answer, seen)
        self.survey.warn(seen)
        self.survey.inputs = [
            (f"{row.name}: {name}", digest)
            for index, row in enumerate(self.rows)
            for name, digest in self.answer(index).extra.get("inputs", ())
        ]
        self.survey.rows.sort(key=lambda row: (row.station is None, row.station or 0.0))
        return self.survey

    def _keep(self, index: int, answer: Answer, files: dict[str, bytes]) -> None:
        folder, key = self.folders[index], self.rows[index].key
        if files:
            refuse_overwriting(folder, files, self.inputs[index])
            write_all(folder, files)
        if answer.error:
            self._unkept[index] = answer
        else:
            Cache(folder / CACHE).put(key, answer)
            Cache(folder / CACHE).keep_only({key})

    def _reach(self, file: JobFile, folder: Path) -> Answer:
        """A reach among the jobs counts as the governing results of its sections."""
        try:
            survey, files = reach_and_write(file, folder, self.workers, self.say, self.papers, self.progress)
        except Exception as error:
            return Answer.failure(error, self.say)
        answer = Answer.of((result for row in survey.rows for result in row.summary), [], self.say)
        answer.warnings, answer.broken = survey.warnings, any(row.broken for row in survey.rows)
        answer.error = "\n".join(f"{row.name}: {row.error}" for row in survey.rows if row.error)
        answer.doubts = [{"station": row.name} | doubt for row in survey.rows for doubt in row.doubts]
        answer.outside = list(survey.outside)
        answer.extra = {"source": file.source.name, "notes": [], "inputs": file.hashes, "files": dict(_digests(files))}
        return answer

    def write(self) -> list[Path]:
        folder, survey, say = self.out or Path(DEFAULT_FOLDER), self.survey, self.say
        papers = (f"{TABLE}.pdf", f"{TABLE}.xlsx")
        survey.warnings += map(say, leftovers(folder, papers if self.papers else (), outputs=_PAPERS))
        contents: dict[str, Any] = {f"{TABLE}.json": documents.survey_json(survey, None, say)}
        if self.papers:
            contents |= {
                papers[0]: documents.survey_report(survey, say),
                papers[1]: documents.survey_workbook(survey, say),
            }
        refuse_overwriting(folder, contents, (path for paths in self.inputs for path in paths))
        return write_all(folder, contents)
