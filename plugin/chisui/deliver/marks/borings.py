"""Boreholes on the section: the column with its layers, the N values beside it, and the log as a table."""

from collections.abc import Iterator

from chisui.job.soils import HIGHEST_N
from chisui.text.language import Say
from chisui_geometry.borings.log import Log
from chisui_geometry.marks import Callout, Ink, Mark, Phrase, Stroke, Table
from chisui_geometry.message import msg

_HALF_WIDTH, _N_WIDTH = 0.25, 5.0


def boring_marks(log: Log, x: float, say: Say) -> Iterator[Mark]:
    left, right, top, bottom = x - _HALF_WIDTH, x + _HALF_WIDTH, log.level(0), log.level(log.length)
    yield Stroke("BORING", ((left, top), (right, top), (right, bottom), (left, bottom), (left, top)), Ink.NAVY)
    for level in (log.level(layer.bottom) for layer in log.layers):
        yield Stroke("BORING", ((left, level), (right, level)), Ink.NAVY)
    points = tuple(
        (
            right + _N_WIDTH * min(HIGHEST_N if test.n is None else test.n, HIGHEST_N) / HIGHEST_N,
            log.level(log.middle(test)),
        )
        for test in log.spt
        if test.refused or test.n is not None
    )
    lines = [f"{log.name}  ▽{top:.2f}"]
    if points:
        yield Stroke("BORING", ((right, points[0][1]), *points), Ink.TEAL)
        yield Stroke(
            "BORING", ((right, top), (right + _N_WIDTH, top), (right + _N_WIDTH, bottom)), Ink.FAINT, dashed=True
        )
        lines.append(say(msg("N from 0 to 50 at the dashed line")))
    if log.water_depth is not None:
        water = log.level(log.water_depth)
        yield Stroke(
            "BORING",
            (
                (left - 0.4, water),
                (left - 0.7, water + 0.4),
                (left - 0.1, water + 0.4),
                (left - 0.4, water),
                (left, water),
            ),
            Ink.BLUE,
        )
        lines.append(say(msg("Water at elevation {level:.2f} m", level=water)))
    yield Callout("BORING", (x, top), tuple(Phrase(line, Ink.NAVY) for line in lines))
    if log.layers:
        yield Table("BORING", Phrase(log.name), tuple(tuple(map(Phrase, row)) for row in log_rows(log, say)))


def log_rows(log: Log, say: Say) -> list[tuple[str, ...]]:
    """A header, then one row a layer."""
    rows: list[tuple[str, ...]] = [
        (say(msg("Bottom depth (m)")), say(msg("Bottom level (m)")), say(msg("Soil")), "N", "FC (%)", "D50 (mm)")
    ]
    for top, layer in zip([0.0, *(layer.bottom for layer in log.layers)], log.layers, strict=False):
        tests = [t for t in log.spt if top <= log.middle(t) < layer.bottom]
        samples = [s for s in log.samples if top <= (s.top + s.bottom) / 2 < layer.bottom]
        blows = _range([t.n for t in tests]) or (say(msg("refusal")) if any(t.refused for t in tests) else "")
        rows.append(
            (
                f"{layer.bottom:.2f}",
                f"{log.level(layer.bottom):.2f}",
                layer.name,
                blows,
                _range([s.fines for s in samples]),
                _range([s.d50 for s in samples]),
            )
        )
    return rows


def _range(values: list[float | None]) -> str:
    known = [value for value in values if value is not None]
    return "～".join(dict.fromkeys(f"{float(f'{v:.3g}'):g}" for v in (min(known), max(known)))) if known else ""
