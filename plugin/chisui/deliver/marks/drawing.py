"""The marks that every structure has: what was understood, what was repaired, and the verdicts."""

from collections.abc import Iterator, Sequence

import shapely

from chisui.deliver.run import Run
from chisui.job.sources import convention_of
from chisui.text import wording
from chisui.text.language import Say
from chisui_checks.result import Result, Verdict
from chisui_geometry.marks import Callout, Ink, Mark, Phrase, Spot, Stroke, Table
from chisui_geometry.message import Words, msg
from chisui_geometry.section import Doubt, Section
from chisui_geometry.sketch import wrap


def outline(layer: str, shape: shapely.Geometry, ink: Ink, dashed: bool = False) -> Iterator[Stroke]:
    for line in shapely.get_parts(shape.boundary if shape.area else shape):
        yield Stroke(layer, tuple(line.coords), ink, dashed)


def role_outlines(section: Section, role: str, ink: Ink) -> Iterator[Stroke]:
    for region in section.regions_of(role):
        yield from outline("SECTION", region.shape, ink)


def required_depth(x: float, top: float, tip: float, ink: Ink) -> Iterator[Stroke]:
    """Dashed beside the cutoff at x, with a bar at the tip."""
    yield Stroke("CUTOFF", ((x + 0.25, top), (x + 0.25, tip)), ink, dashed=True)
    yield Stroke("CUTOFF", ((x - 0.4, tip), (x + 0.6, tip)), ink)


def judged(label: Words, result: Result, say: Say) -> Phrase:
    return Phrase(wording.sentence(label, result, say), wording.INKS[result.verdict])


def repairs(section: Section) -> Iterator[Mark]:
    return (Spot("REPAIR", note.at) for note in section.notes if note.at)


def doubt_marks(doubts: Sequence[Doubt], say: Say) -> Iterator[Mark]:
    """The open ones, numbered as under the table of verdicts."""
    for number, doubt in enumerate(doubts, 1):
        if doubt.at is not None and not doubt.reason:
            lines = wrap(say(msg("Doubt {n}: {text}", n=number, text=doubt.text)), 42)
            yield Spot("DOUBT", doubt.at)
            yield Callout("DOUBT", doubt.at, tuple(Phrase(line, Ink.OPEN) for line in lines))


def verdict_table(run: Run, say: Say) -> Table:
    section, results = run.section, run.results
    summary = wording.summary(results)
    rows = [tuple(Phrase(say(heading)) for heading in wording.HEADINGS)]
    for result in summary:
        *cells, last = wording.row(result, say)
        ink = wording.INKS[result.verdict]
        rows.append(
            (*(Phrase(c, Ink.PLAIN if result.verdict is Verdict.OK else ink) for c in cells), Phrase(last, ink))
        )
    notes = [Phrase(run.scope(say)), Phrase(say(msg("Each row is the governing place and case.")))]
    notes += [Phrase(f"{n}. {text}", Ink.OPEN) for n, text in enumerate(run.doubt_lines(say), 1)]
    if any(result.provisional for result in results):
        notes.append(Phrase(say(wording.PROVISIONAL)))
    notes += [Phrase(text, wording.INKS[verdict]) for text, verdict in wording.exceptions(results, say)]
    if mended := sum(note.at is not None for note in section.notes):
        layer = convention_of(run.file.job.report).name("REPAIR")
        text = msg("{n} repairs to the linework are circled on layer {layer}.", n=mended, layer=layer)
        notes.append(Phrase(say(text), Ink.OPEN))
    title = Phrase(run.headline(say), wording.INKS[run.verdict])
    return Table("SUMMARY", title, tuple(rows), tuple(notes))
