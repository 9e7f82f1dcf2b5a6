"""What a design says: the tables of before and after, the runners-up, and what still fails."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from chisui.deliver.documents.exhibits import Grid
from chisui.deliver.results_json import record
from chisui.deliver.run import Run
from chisui.job.doubts import as_json
from chisui.job.doubts import record as doubt_record
from chisui.text import wording
from chisui.text.language import Say
from chisui.version import __version__
from chisui.workflows.structure import structure_of
from chisui_checks.result import Result, Verdict, governing
from chisui_checks.sizing import Design, Option, Size
from chisui_geometry.marks import Ink
from chisui_geometry.message import Message, msg

SCHEMA = 1
_BEFORE, _AFTER = msg("Drawn design"), msg("Proposal")


@dataclass(frozen=True)
class Proposal:
    before: Run
    after: Run
    """The revised drawing and job, read back and checked."""
    design: Design

    @property
    def failures(self) -> list[Result]:
        """The governing result of each check that is still NG, the worst first."""
        failing = [result for result in wording.summary(self.after.results) if result.verdict is Verdict.NG]
        return sorted(failing, key=lambda result: -self.design.options[0].tally.rules.use(result))

    def relief(self, failure: Result) -> Message:
        return structure_of(self.after.file).checklist.declarations[failure.check].relief


def _label(size: Size, say: Say) -> str:
    place = f"{wording.place(size.at, say)}: " if size.at else ""
    return place + say(size.label) + (f" ({size.unit})" if size.unit else "")


def _text(size: Size) -> str:
    if size.value is None or isinstance(size.value, str):
        return size.value or "–"
    texts = [f"{value:.{size.digits}f}" for value in (size.value if isinstance(size.value, tuple) else [size.value])]
    runs = (list(run) for _, run in groupby(texts))
    return ", ".join(f"{len(run)} × {run[0]}" if len(run) > 3 else ", ".join(run) for run in runs)


def _closest(option: Option, say: Say) -> str:
    """Or all that fail."""
    tally = option.tally
    shown = wording.summary(result for _, result in tally.failures.values())[:3] or filter(None, [tally.closest])
    texts = (
        f"{say(r.check.title)} {wording.place(r.at, say)}".strip()
        + f": {wording.comparison(r)} {say(wording.VERDICTS[r.verdict])}"
        for r in shown
    )
    return "; ".join(texts) or "–"


def _sizes(title: str, options: dict[str, Option], say: Say) -> Grid:
    columns = list(options.values())
    rows = [
        (_label(sizes[0], say), *map(_text, sizes)) for sizes in zip(*(option.sizes for option in columns), strict=True)
    ]
    rows.append((say(msg("Closest check")), *(_closest(option, say) for option in columns)))
    return Grid(title, [say(msg("Item")), *options], rows)


def grids(proposal: Proposal, say: Say) -> list[Grid]:
    """The sizes before and after, the checks before and after, and the runners-up if there are any."""
    design, runs = proposal.design, (proposal.before, proposal.after)
    sizes = _sizes(say(msg("Before and after")), {say(_BEFORE): design.drawn, say(_AFTER): design.options[0]}, say)
    verdicts = (
        say(msg("Verdict")),
        *(say(wording.VERDICTS[run.verdict]) + wording.star(any(r.provisional for r in run.results)) for run in runs),
    )
    old, new = (wording.by_check(run.results) for run in runs)
    checks = dict.fromkeys(result.check for run in runs[::-1] for result in wording.summary(run.results))
    rows = [
        (
            say(check.title),
            *(wording.sentence("", governing(side[check]), say) if check in side else "–" for side in (old, new)),
        )
        for check in checks
    ]
    states = [governing(new[check]).verdict if check in new else Verdict.OK for check in checks]
    others = {
        say(msg("Nearest miss") if option.tally.failures else msg("Runner-up {n}", n=n)): option
        for n, option in enumerate(design.options[1:], 1)
    }
    return [
        Grid(sizes.title, sizes.header, [*sizes.rows, verdicts]),
        Grid(
            say(msg("Checks")),
            [say(msg("Check")), say(_BEFORE), say(_AFTER)],
            rows,
            inks=[Ink.PLAIN if state is Verdict.OK else wording.INKS[state] for state in states],
        ),
        *([_sizes(say(msg("Runners-up")), others, say)] if others else []),
    ]


def remarks(proposal: Proposal, say: Say) -> Iterator[tuple[str, Ink]]:
    after, failures = proposal.after, proposal.failures
    yield f"{say(_AFTER)}  {after.headline(say)}", wording.INKS[after.verdict]
    yield after.scope(say), Ink.PLAIN
    yield from ((text, Ink.OPEN) for text in after.doubt_lines(say))
    if failures:
        yield say(msg("Nothing that was tried passes. The proposal is the nearest, and must not be built.")), Ink.NG
    for number, result in enumerate(failures):
        where = ", ".join(filter(None, (wording.place(result.at, say), wording.case(result.case, say), result.id)))
        text = f"{say(result.check.title)} ({where}): {wording.comparison(result)}. {say(proposal.relief(result))}"
        yield say(msg("Governs: {text}", text=text)) if number == 0 else text, Ink.NG
    if any(r.verdict is Verdict.NOT_CHECKED or (r.waiver and r.limit is None) for r in after.results):
        yield say(msg("The proposal was not sized for what is not checked.")), Ink.OPEN
    yield from ((text, wording.INKS[verdict]) for text, verdict in wording.exceptions(after.results, say))
    yield from ((say(warning), Ink.OPEN) for warning in proposal.design.warnings)
    if any(result.provisional for result in after.results):
        yield say(wording.PROVISIONAL), Ink.FAINT
    yield from ((say(warning), Ink.FAINT) for warning in after.warnings)


def _option(option: Option, say: Say) -> dict[str, Any]:
    closest = option.tally.closest
    return {
        "sizes": [{"id": size.id, "at": size.at, "value": size.value, "unit": size.unit} for size in option.sizes],
        "passes": not option.tally.failures,
        "utilisation": option.tally.use if closest else None,
        "closest": closest and record(closest, say),
    }


def design_json(proposal: Proposal, files: dict[str, str], say: Say) -> bytes:
    design, before, after = proposal.design, proposal.before, proposal.after
    content = {
        "schema": SCHEMA,
        "structure": after.file.job.structure,
        "verdict": after.verdict.value,
        "provisional": any(result.provisional for result in after.results),
        "version": __version__,
        "lang": say.lang,
        "inputs": [{"file": name, "sha256": digest} for name, digest in before.hashes],
        "trials": design.trials,
        "before": {"verdict": before.verdict.value, **_option(design.drawn, say)},
        "after": {"verdict": after.verdict.value, **_option(design.options[0], say)},
        "runners_up": [_option(option, say) for option in design.options[1:]],
        "failures": [record(result, say) | {"relief": say(proposal.relief(result))} for result in proposal.failures],
        **as_json([doubt_record(doubt, say) for doubt in after.doubts]),
        "outside": [say(item) for item in after.outside],
        "warnings": [say(warning) for warning in design.warnings],
        "files": files,
    }
    return (json.dumps(content, ensure_ascii=False, indent=1, allow_nan=False) + "\n").encode("utf-8", "replace")
