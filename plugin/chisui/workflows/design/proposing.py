"""Search, write the proposal, read it back, and check it as `chisui check` will."""

import hashlib
import json
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from chisui.deliver.documents.workbook import workbook_of
from chisui.deliver.folder import DEFAULT_FOLDER, refuse_overwriting, write_all
from chisui.deliver.run import Run
from chisui.job.doubts import ADVICE
from chisui.job.editing import revised_job
from chisui.job.file import JobFile, load_job
from chisui.job.keys import Waiver
from chisui.job.sources import Drawing
from chisui.job.waivers import covers, waive
from chisui.text.language import Say
from chisui.workflows.check import run_job
from chisui.workflows.design.revision import Changes, revise, without_stale_notes
from chisui.workflows.design.tables import Proposal, design_json, grids, remarks
from chisui.workflows.design.unchecked import lost_checks, shrunk_unchecked
from chisui.workflows.solving import Solving
from chisui.workflows.structure import structure_of
from chisui_checks.result import Verdict
from chisui_checks.sizing import Design
from chisui_geometry.marks import Ink, Mark, Phrase, Stroke
from chisui_geometry.message import InputError, Message, blame, msg

JOB, RECORD, WORKBOOK = "job.toml", "design.json", "design.xlsx"


def design_and_write(
    file: JobFile, out: Path, say: Say, progress: Callable[[Message], None] = lambda _: None
) -> tuple[Proposal, list[Path]]:
    refuse_overwriting(out, [JOB, RECORD, WORKBOOK], file.inputs)
    _refuse_losing_work(out, [JOB])
    progress(msg("Reading and checking"))
    before = run_job(file, solving := Solving(out / DEFAULT_FOLDER, progress))
    if doubt := next((doubt for doubt in before.doubts if not doubt.reason), None):
        problem = msg("A design needs input that is in no doubt. {text} {advice}", text=doubt.text, advice=ADVICE)
        raise InputError(problem, doubt.code, file.path)
    with blame(file.path):
        design = structure_of(file).design(before, lambda n: progress(msg("Trial {n}", n=n)))
    progress(msg("Drawing and checking the proposal"))
    name, files, changes = revise(before, design)
    refuse_overwriting(out, files, file.inputs)
    with tempfile.TemporaryDirectory() as folder:
        unwaived = revised_job(file.text, file.data, changes | {("waivers",): None})
        write_all(Path(folder), files | {JOB: unwaived.encode()})
        after = _read_back(Path(folder, JOB), solving, file)
        if (tidied := without_stale_notes(after)) is not None:
            write_all(Path(folder), {name: tidied})
            after = _read_back(Path(folder, JOB), solving, file)
    design.warnings += dict.fromkeys(_settle_waivers(before, after, design, changes))
    design.warnings += lost_checks(before.results, after.results)
    design.warnings += shrunk_unchecked(design.drawn.sizes, design.options[0].sizes, after.results)
    design.warnings += _left_behind(before, design)
    proposal = Proposal(before, after, design)
    if isinstance(after.source, Drawing):
        sketch = after.source.lay_out(list(_marks(proposal, say)), file.job.report)
        design.warnings += after.source.dxf_warnings(sketch, file.job.report)
        files[name] = after.source.dxf(sketch, file.job.report)
    notes = [msg("Written by chisui design from {job}.", job=file.path.name), *design.warnings]
    head = "".join("# " + re.sub(r"[\x00-\x1f\x7f]", " ", say(note)) + "\n" for note in notes)
    files[JOB] = (head + "\n" + revised_job(file.text, file.data, changes)).encode("utf-8", "replace")
    _refuse_losing_work(out, files, files)
    digests = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    files[WORKBOOK] = workbook_of(grids(proposal, say), [text for text, _ in remarks(proposal, say)])
    files[RECORD] = design_json(proposal, digests, say)
    return proposal, write_all(out, files)


def _read_back(job: Path, solving: Solving, original: JobFile) -> Run:
    revised = load_job(job, {original.job.structure: original.kind})
    try:
        return run_job(revised, solving)
    except InputError as error:
        problem = msg(
            "The proposal cannot be drawn into this file, since it then reads so: {place}: {problem} Put each role on "
            "a layer or in elements of its own, outside blocks.",
            place=error.place,
            problem=error.message,
        )
        raise InputError(problem, file=original.source) from error


def _refuse_losing_work(out: Path, names: Iterable[str], contents: dict[str, bytes] | None = None) -> None:
    """A drawing or job is replaced only if it is still as an earlier design wrote it."""
    written = {}
    with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
        written = dict(json.loads((out / RECORD).read_bytes())["files"])
    for path in (out / name for name in names if (out / name).is_file()):
        content = path.read_bytes()
        if hashlib.sha256(content).hexdigest() != written.get(path.name) and content != (contents or {}).get(path.name):
            problem = msg("This file is not as chisui design left it, and would be lost. Choose another output folder.")
            raise InputError(problem, "--out", path)


def _settle_waivers(before: Run, after: Run, design: Design, changes: Changes) -> Iterator[Message]:
    """A waiver goes if it waives nothing, covers worse than it did, or names a span or joint that is now another."""
    rules, kept = design.options[0].tally.rules, list[Waiver]()
    structure = structure_of(before.file)
    for index, waiver in reversed(list(enumerate(before.file.job.waivers))):
        found = [r for r in after.results if covers(waiver, r) and r.verdict in (Verdict.NG, Verdict.NOT_CHECKED)]
        worse = any(r.verdict is Verdict.NG and r.check in rules.sized and rules.excess(r) for r in found)
        if not found or worse or structure.is_renumbered(waiver.at or "", before.source.section, design.section):
            changes["waivers", index] = None
            yield msg("The waiver of {id} was left out.", id=f"{waiver.id} {waiver.at or ''}".strip())
            continue
        kept.insert(0, waiver)
        if design.options[0].sizes != design.drawn.sizes and any(result.check in rules.sized for result in found):
            yield msg("The waiver of {id} was given for the drawn design. Confirm it for the proposal.", id=waiver.id)
    if before.file.job.waivers and not kept:
        changes["waivers",] = None
    after.study.results = waive(after.results, kept, after.study.warnings, is_part=True)


def _left_behind(before: Run, design: Design) -> Iterator[Message]:
    if not before.source.section.differing(design.section):
        return
    if isinstance(before.source, Drawing):
        yield msg(
            "What was replaced or outdated is on the frozen SUPERSEDED layers. Parts with no role, such as bedding, "
            "collars or a counter dam, were neither moved nor added."
        )
    else:
        yield msg("Reshaped elements are plain prisms, and their quantities were removed.")


def _marks(proposal: Proposal, say: Say) -> Iterator[Mark]:
    after = proposal.after
    yield from (
        m for m in structure_of(after.file).marks(after.study, say) if isinstance(m, Stroke) and m.layer == "CAMBER"
    )
    notes = tuple(Phrase(text, ink) for text, ink in remarks(proposal, say) if ink is not Ink.FAINT)
    yield replace(grids(proposal, say)[0].table("DESIGN"), notes=notes)
