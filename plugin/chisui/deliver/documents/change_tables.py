"""The tables of what has changed since an earlier run."""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from chisui.deliver.changes import Change, Changes
from chisui.deliver.documents.exhibits import Grid
from chisui.text import wording
from chisui.text.language import Say
from chisui_checks.result import Result, Verdict
from chisui_geometry.marks import Ink
from chisui_geometry.message import Words, msg

_MEASURES = {
    "left": msg("x of its river end"), "right": msg("x of its land end"), "bottom": msg("Lowest level"),
    "top": msg("Highest level"), "area": msg("Area"), "length": msg("Length"), "centroid x": msg("x of its centroid"),
    "centroid z": msg("Level of its centroid"), "width across": msg("Width of its cross-section"),
    "outline": msg("Checksum of its corners"),
    "height across": msg("Height of its cross-section"), "area across": msg("Area of its cross-section"),
}  # fmt: skip


def _value(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    return "–" if value is None else value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _results_grid(title: Words, pairs: Sequence[tuple[Result | None, Result | None]], say: Say) -> Grid:
    def stated(result: Result | None) -> str:
        if result is None:
            return "–"
        is_info = result.verdict is Verdict.INFO
        return (
            (wording.quantity(result) or "–") + wording.star(result.provisional)
            if is_info
            else wording.sentence("", result, say)
        )

    rows, inks = [], []
    for old, new in pairs:
        result = new or old
        assert result is not None
        named = replace(result, at=" ".join(filter(None, (result.station, wording.place(result.at, say)))))
        rows.append((*wording.row(named, say)[:3], stated(old), stated(new)))
        inks.append(wording.INKS[new.verdict] if new and new.verdict is not Verdict.OK else Ink.PLAIN)
    return Grid(say(title), [*map(say, wording.HEADINGS[:3]), say(msg("Before")), say(msg("Now"))], rows, inks=inks)


def change_grids(changes: Changes, say: Say) -> list[Grid]:
    """Those that have rows."""
    times, is_open = [say(msg("Before")), say(msg("Now"))], {True: say(msg("open")), None: "–"}

    def listed(title: Words, name: Words, found: Sequence[Change]) -> Grid:
        return Grid(say(title), [say(name), *times], [(c.what, _value(c.before), _value(c.after)) for c in found])

    moved = [(c.what, say(_MEASURES.get(c.detail, c.detail)), c.before, c.after) for c in changes.dimensions]
    keyed = [(c.what, _value(c.before), _value(c.after), wording.trade_unit(c.detail)) for c in changes.inputs]
    doubts = [replace(c, before=is_open[c.before], after=is_open[c.after]) for c in changes.doubts]
    grids = [
        listed(msg("Changed files (SHA-256)"), msg("File"), changes.files),
        Grid(say(msg("Changed inputs")), [say(msg("Job key")), *times, say(msg("Unit"))], keyed),
        Grid(say(msg("Changed dimensions (m, m²)")), [say(msg("Part")), say(msg("Item")), *times], moved),
        listed(msg("Changed doubts"), msg("Doubt"), doubts),
        _results_grid(msg("Changed verdicts"), changes.verdicts, say),
        _results_grid(msg("Changed values"), changes.values, say),
    ]
    return [grid for grid in grids if grid.rows]
