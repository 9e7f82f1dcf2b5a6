"""The calculation report (設計計算書): conditions, shape, the structure's own chapters, summary, and annexes."""

from collections.abc import Iterator, Sequence

from chisui.deliver.documents.change_tables import change_grids
from chisui.deliver.documents.chapters import Composer
from chisui.deliver.documents.conditions import condition_grids, key_grid
from chisui.deliver.documents.document import Document, Picture
from chisui.deliver.documents.exhibits import Chapter, Checks, Exhibits, Grid, Item
from chisui.deliver.documents.keyless import Keyless
from chisui.deliver.documents.result_tables import design_record, listing, remark
from chisui.deliver.marks.borings import log_rows
from chisui.deliver.run import Run
from chisui.job.doubts import ADVICE
from chisui.job.sources import convention_of
from chisui.text import wording
from chisui.text.language import Say
from chisui.version import __version__
from chisui_checks.result import Result, Verdict
from chisui_geometry.message import Message, Words, msg

_MOST_ROWS = 60
_READING = msg(
    "Formulas take kN, m and degrees. Each is printed where it governs or fails, in the worst case of that place, "
    "with the symbols that are new to it. The tables that follow have the other places, and the workbook has "
    "every case."
)


def calculation_report(run: Run, exhibits: Exhibits, plain: Say) -> Document:
    say = Keyless(plain.lang, plain.catalogue, type(run.file.job), run.file.kind.roles)
    title, subject = say(msg("Calculation report")), say(run.file.kind.title)
    document = Document(
        say, run.file.job.report, title, subject, run.headline(say), run.scope(say), wording.INKS[run.verdict]
    )
    composer = Composer(document, wording.assumptions(run.results))
    composer.add([Chapter(say(msg("Design conditions")), [*_conditions(run, exhibits, say)])])
    composer.add([Chapter(say(msg("Shape and dimensions")), exhibits.shape), *exhibits.chapters])
    left = [result for result in run.results if id(result) not in composer.placed]
    composer.add([Chapter(say(msg("Further results")), [Checks(left)])])
    if run.changes is not None:
        changes: list[Item] = [run.changes.headline(say), *change_grids(run.changes, say)]
        composer.add([Chapter(say(msg("Changes since the earlier check")), changes)])
    document.heading(1, say(msg("Summary of verdicts")), new_page=True)
    composer.add(_summary(run, say, plain), 2)
    annexes: dict[Message, Sequence[Item]] = {
        msg("Annex A  How the file was read"): [*_reading(run, say)],
        msg("Annex B  Job keys"): [*_keys(run, say, plain)],
        msg("Annex C  Program and input files"): [f"Chisui {__version__}", files_grid(run.hashes, say)],
    }
    for number, (name, items) in enumerate(annexes.items()):
        document.heading(1, say(name), numbered=False, new_page=not number)
        composer.add(items, 2)
    if exhibits.summary is not None:
        document.blocks.append(Picture(say(msg("Design summary sheet")), exhibits.summary, 1.0))
    return document


def files_grid(hashes: Sequence[tuple[str, str]], say: Say) -> Grid:
    return Grid(say(msg("Input files")), [say(msg("File")), "SHA-256"], hashes)


def _standards(results: Sequence[Result], say: Say) -> Grid:
    """Clauses are cited without their titles, so each title lists the checks that follow it."""
    following: dict[str, dict[str, None]] = {}
    for result in results:
        following.setdefault(result.check.standard, {})[say(result.check.title)] = None
    most = max(following, key=lambda standard: len(following[standard]), default="")
    rest = say(msg("All others") if len(following) > 1 else msg("All"))
    rows = [(name, rest if name == most else ", ".join(titles)) for name, titles in following.items()]
    rows.sort(key=lambda row: row[0] == most)
    return Grid(say(msg("Standards")), [say(msg("Title")), say(msg("Checks that follow it"))], rows)


def _conditions(run: Run, exhibits: Exhibits, say: Say) -> Iterator[Item]:
    job = run.file.job
    yield Chapter(say(msg("Basis")), [_standards(run.results, say), say(run.file.kind.axes), say(_READING)])
    values: list[Item] = [*condition_grids(job, run.ground.soils, say)]
    bored = [(log.name, x, log.level(0), log.water_depth) for log, x in run.ground.borings]
    names: tuple[Words, ...] = (msg("Borehole"), "x (m)", msg("Collar (m)"), msg("Depth of the water (m)"))
    values.append(Grid(say(msg("Boreholes")), [*map(say, names)], bored, [2]))
    for log, x in run.ground.borings:
        header, *rows = log_rows(log, say)
        values.append(Grid(say(msg("Borehole {name} at x = {x:.2f} m", name=log.name, x=x)), header, rows))
    yield Chapter(say(msg("Given values and defaults")), values)
    yield Chapter(say(msg("Values that follow from them")), exhibits.used)
    statements = ((title, getattr(job.report, key)) for key, title in wording.STATEMENTS.items())
    yield from (Chapter(say(title), [text]) for title, text in statements if text)


def _grouped(title: Message, results: Sequence[Result], verdict: Verdict, say: Say) -> Chapter:
    """One row for each check and reason, with its places and cases."""
    groups: dict[tuple[str, str], list[Result]] = {}
    for r in (result for result in results if result.verdict is verdict):
        reason = wording.waived(r, say) if verdict is Verdict.WAIVED else remark(r, say)
        groups.setdefault((say(r.check.title), reason), []).append(r)
    rows = [
        (name, *(wording.listed(dict.fromkeys(wording.row(r, say)[i] for r in found)) for i in (1, 2)), reason)
        for (name, reason), found in groups.items()
    ]
    return Chapter(say(title), [Grid(say(title), [*map(say, wording.HEADINGS[:3]), say(msg("Reason"))], rows)])


def _summary(run: Run, say: Say, plain: Say) -> Iterator[Item]:
    results = run.results
    yield from (run.headline(say), run.scope(say))
    failing, note = [result for result in results if result.verdict is Verdict.NG], ""
    if len(failing) > _MOST_ROWS:
        note = say(msg("Of {n} results that fail, this is the worst case at each place.", n=len(failing)))
        failing = wording.by_place(failing)
    yield Chapter(say(msg("Places that fail")), [listing(say(msg("Places that fail")), failing, say, note)])
    doubts = [f"{number}. {text}" for number, text in enumerate(run.doubt_lines(plain), 1)]
    yield Chapter(say(msg("Doubts")), [*doubts, *([plain(ADVICE)] if run.open_doubts else [])])
    yield _grouped(msg("Not checked"), results, Verdict.NOT_CHECKED, say)
    yield _grouped(msg("Waived"), results, Verdict.WAIVED, say)
    title = say(msg("Assumptions behind provisional results"))
    assumed = [(f"*{i}", say(a.text)) for i, a in enumerate(wording.assumptions(results), 1)]
    yield Chapter(title, [Grid(title, [say(msg("No.")), say(msg("Assumption"))], assumed)])
    yield Chapter(say(msg("Warnings")), [*map(say, run.warnings)])
    yield Chapter(say(msg("Design record")), [design_record(results, say), run.headline(say)])


def _reading(run: Run, say: Say) -> Iterator[Item]:
    yield from (say(note.text) for note in run.section.notes if note.at is None)
    if mended := [(say(note.text), *note.at) for note in run.section.notes if note.at]:
        header = [say(msg("Repair")), "x (m)", say(msg("Elevation (m)"))]
        layer = convention_of(run.file.job.report).name("REPAIR")
        note = say(msg("{n} repairs to the linework are circled on layer {layer}.", n=len(mended), layer=layer))
        yield Grid(say(msg("Repairs")), header, mended[:_MOST_ROWS], note=note)
    rows = [(each.view, say(each.what), each.said, f"{each.read + 0.0:.3f}") for each in run.section.agreements]
    header = [say(text) for text in (msg("View"), msg("Item"), msg("Written on the sheet"), msg("As read"))]
    yield Grid(say(msg("What the sheet confirms")), header, rows)


def _keys(run: Run, say: Keyless, plain: Say) -> Iterator[Item]:
    item, key = say(msg("Item")), say(msg("Job key"))
    named = {need: "" for result in run.results for need in result.needs} | say.met
    yield Grid(say(msg("Keys that the text names")), [item, key], [(words, name) for name, words in named.items()])
    assumed = [(f"*{i}", a.key) for i, a in enumerate(wording.assumptions(run.results), 1)]
    yield Grid(say(msg("Keys that replace the assumptions")), [say(msg("No.")), key], assumed)
    yield key_grid(run.file.job, run.ground.soils, plain)
