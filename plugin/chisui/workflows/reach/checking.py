"""Check every section of a reach. One that fails to be read or checked is reported, and the rest go on."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import shapely

from chisui.deliver.documents.conditions import condition_grids
from chisui.deliver.documents.exhibits import Grid, Item
from chisui.job.accounting import unused_soils
from chisui.job.doubts import record
from chisui.job.file import JobFile
from chisui.job.keys import Job
from chisui.job.soils import Ground, read_ground
from chisui.job.sources import Drawing
from chisui.text.language import Say, speak
from chisui.workflows.check import study_section
from chisui.workflows.reach.answers import Answer, Cache, key_of
from chisui.workflows.reach.river import River
from chisui.workflows.reach.survey import Row, Survey
from chisui.workflows.reach.workers import Task, Workers
from chisui.workflows.solving import Solving
from chisui.workflows.structure import Structure, structure_of
from chisui_geometry.marks import Stroke
from chisui_geometry.message import DrawingError, InputError, Message, blame, msg
from chisui_geometry.section import Section

_NOT_OF_THE_SECTION = {"source", "layers", "elements", "reach", "design", "report", "borings", "confirmed"}
_SPARE = 2000
"""Answers of other sections that stay in the cache, as of a part of the reach that this run left out."""


def check_section(
    structure: Structure, job: Job, names: tuple[str, str], section: Section, ground: Ground, lang: str, drawn: bool
) -> Answer:
    """Needs no file. `names` are those of the job and the drawing, for errors. With `drawn`, its lines come too."""
    say = speak(lang)
    file = JobFile(Path(names[0]), job, structure, Path(names[1]), [], [], {})
    try:
        with blame(file.path), blame(file.source, DrawingError):
            study = study_section(file, section, ground, Solving(workers=1))
        answer = Answer.of(study.results, study.warnings, say, structure.remedy(study))
        answer.doubts = [record(doubt, say) for doubt in study.doubts]
        answer.outside = [say(item) for item in structure.outside(job, study)]
        for mark in structure.marks(study, say) if drawn else ():
            if isinstance(mark, Stroke) and mark.layer in ("SECTION", "SLIP"):
                points = [[round(float(value), 4) for value in point] for point in mark.points]
                answer.strokes.append([mark.layer, points, int(mark.ink), mark.dashed])
    except Exception as error:
        return Answer.failure(error, say)
    return answer


def _fingerprint(job: Job, section: Section, ground: Ground, lang: str, drawn: bool) -> str:
    """Of all that the results depend on, and nothing else: not of where the section lies, or on which layers."""
    shapes = [*(region.shape for region in section.regions), *(line.shape for line in section.lines)]
    return key_of(
        f"{lang} {drawn} {sorted(job.model_fields_set - _NOT_OF_THE_SECTION)}",
        job.model_dump_json(exclude=_NOT_OF_THE_SECTION, exclude_unset=True),
        repr([*((r.role, r.name) for r in section.regions), *(line.role for line in section.lines)]),
        *shapely.to_wkb(shapes),
        repr(
            (section.assumptions, section.has_datum, sorted({*job.layers, *job.elements}), ground.soils, ground.borings)
        ),
    )


def _rounded(section: Section) -> Section:
    """To the micrometre, so that a section that has only moved on the sheet is the same."""

    def snap(shape: Any) -> Any:
        return shapely.transform(shape, lambda points: points.round(6) + 0.0)

    return Section(
        tuple(replace(region, shape=snap(region.shape), sources=()) for region in section.regions),
        tuple(replace(line, shape=snap(line.shape)) for line in section.lines),
        assumptions=section.assumptions,
        has_datum=section.has_datum,
    )


def check_reach(river: River, cache: Cache, workers: Workers, say: Say, progress: Callable[[Message], None]) -> Survey:
    file, failures, shared = river.file, dict[str, Answer](), dict[Any, Any]()
    rows, before = [Row(cut.name, cut.station) for cut in river.cuts], dict[str, list[str]]()

    soils: set[str] = set()

    def answer(row: Row) -> Answer:
        found = failures.get(row.key) or cache.get(row.key)
        if found is None:
            raise InputError(msg("The cache was changed during the run. Run the command again."), file=cache.folder)
        return found

    survey, sent = Survey(say(file.kind.title), rows, answer, file.job.report), set[str]()

    def tasks() -> Iterator[Task]:
        for number, (row, cut) in enumerate(zip(rows, river.cuts, strict=True)):
            progress(msg("Section {n} of {total}: {name}", n=number + 1, total=len(rows), name=row.name))
            try:
                own, source = river.section(cut)
                with blame(file.path), blame(file.source, DrawingError):
                    ground = read_ground(own, source)
            except Exception as error:
                row.key = f"#{number}"
                failures[row.key] = Answer.failure(_short(error), say)
                continue
            section, drawn = _rounded(source.section), isinstance(source, Drawing)
            row.key, row.frame = _fingerprint(own.job, section, ground, say.lang, drawn), source.frame
            row.doubts = [record(doubt, say) for doubt in dict.fromkeys([*source.section.doubts, *own.doubts])]
            row.confirmed = own.job.confirmed
            soils.update(region.name for region in section.regions_of("soils"))
            row.boring = ", ".join(boring.name for boring in own.job.borings)
            row.top = float(shapely.total_bounds([region.shape for region in section.regions])[3])
            texts = (say(note.text) for note in (*source.section.notes, *ground.notes))
            row.notes = [shared.setdefault(text, text) for text in texts]
            for warning in own.warnings:
                before.setdefault(say(warning), []).append(row.name)
            if row.key not in sent and cache.get(row.key) is None:
                sent.add(row.key)
                names = (file.path.name, file.source.name)
                yield Task(
                    row.key,
                    check_section,
                    (structure_of(file), own.job, names, section, replace(ground, notes=[]), say.lang, drawn),
                )

    for key, found in workers.run(tasks()):
        survey.computed += 1
        found = found if isinstance(found, Answer) else died(say)
        if found.error:
            failures[key] = found
        else:
            cache.put(key, found)
    is_whole = river.reach.start is None and river.reach.end is None and all(row.frame for row in rows)
    unused = [record(doubt, say) for doubt in unused_soils(file.job, soils)] if is_whole else []
    for row in rows:
        row.doubts += unused
        row.take(found := answer(row), say, shared)
        survey.note(row, found, before)
    cache.keep_only({row.key for row in rows}, _SPARE)
    waived = (
        {result.id for row in rows for result in answer(row).results() if result.waiver} if file.job.waivers else ()
    )
    file.warnings += [
        msg("The waiver of {id} waives nothing.", id=w.id) for w in file.job.waivers if w.id not in waived
    ]
    file.warnings += file.saved_since()
    survey.warnings, survey.inputs = list(dict.fromkeys(map(say, file.warnings))), file.hashes
    survey.warn(before)
    survey.conditions += _conditions(river, survey, say)
    return survey


def _conditions(river: River, survey: Survey, say: Say) -> Iterator[Item]:
    job, structure = river.file.job, structure_of(river.file)
    standards = dict.fromkeys(result.check.standard for row in survey.rows for result in row.summary)
    yield from (
        say(msg("Standard: {titles}", titles=", ".join(standards))),
        say(structure.axes),
    )
    yield from condition_grids(job, job.soils, say, river.reach.along)
    header = [say(msg("Station")), say(msg("Value"))]
    yield from (Grid(key, header, list(values.items())) for key, values in river.reach.along.items())


def died(say: Say) -> Answer:
    return Answer(
        error=say(msg("The process that checked this ended without an answer. It may lack memory.")), broken=True
    )


def _short(error: Exception) -> Exception:
    """The outputs hold no folder."""
    if isinstance(error, InputError) and error.file:
        error.file = Path(error.file.name)
    return error
