"""FL at a borehole: the log with its plots, and one table by depth."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from chisui.deliver.documents.exhibits import Cell, Figure, Grid, Item
from chisui.structures.common.load_tables import overburden_grid
from chisui.text import wording
from chisui.text.language import Say
from chisui_checks.levee.seismic.check import Quake
from chisui_checks.levee.seismic.liquefaction import Boring
from chisui_checks.levee.seismic.motion import LEVEL_2
from chisui_checks.mechanics.strata import between
from chisui_checks.result import Result
from chisui_geometry.marks import Ink, Phrase
from chisui_geometry.message import msg
from chisui_geometry.sketch import Sketch, text_width, ticks

INKS = dict(zip(LEVEL_2, (Ink.OPEN, Ink.TEAL), strict=True))
_LAYER, _HEIGHT = "BORING", 32.0
_SHARED = {"FC": "FC (%)", "σvb′": "σvb′ (kN/m²)", "N1": "N1", "Na": "Na", "RL": "RL", "rd": "rd"}
_SHARED |= {"σv": "σv (kN/m²)", "σv′": "σv′ (kN/m²)"}
_STRESSES = msg(
    "Under the levee, σv and σv′ are those of the ground at the lower toe where that gives the larger L. "
    "Orange rows liquefy."
)


def _values(result: Result) -> dict[str | None, float]:
    """Every symbol of its working."""
    leaves = (leaf for step in result.working if step.term for leaf in step.term.leaves())
    return {leaf.sign: leaf.value for leaf in leaves} | {step.symbol: step.value for step in result.working}


def _log(quake: Quake, boring: Boring, found: Sequence[Sequence[Result]], say: Say, width: float) -> Sketch:
    sketch, levels = Sketch(), np.array([test.level for test in boring.tests])
    collar, bottom = levels[0] + boring.tests[0].depth, levels.min() - 0.7
    scale, layers = _HEIGHT / (collar - bottom), between(quake.levee.strata.column(boring.x), collar, bottom)
    top, low, names = collar * scale, bottom * scale, min(max([8, *(text_width(each.name) + 2 for each in layers)]), 24)
    panel = (width - names - 16) / 2
    for depth in ticks(0, collar - bottom, 10)[:-1]:
        sketch.write(_LAYER, Phrase(f"{depth:g}"), -0.6, top - depth * scale - 0.5, 1)
    sketch.write(_LAYER, Phrase(say(msg("Depth (m)"))), -0.6, top + 2.6, 1)
    for layer in layers:
        sketch.rectangle(_LAYER, (0, layer.bottom * scale, names, layer.top * scale), Ink.BROWN)
        sketch.write(
            _LAYER, Phrase(layer.name, Ink.BROWN), names / 2, (layer.top + layer.bottom) / 2 * scale - 0.5, 0.5
        )
    curves: dict[str, tuple[float, dict[str, list[float | None]]]] = {
        "N": (50, {"": [test.n for test in boring.tests]}),
        "FL": (2, {name: [row[i].value for row in found] for i, name in enumerate(LEVEL_2)}),
    }
    for number, (title, (most, series)) in enumerate(curves.items()):
        left = names + 3 + number * (panel + 3)
        sketch.rectangle(_LAYER, (left, low, left + panel, top))
        sketch.write(_LAYER, Phrase(title), left + panel / 2, top + 2.6, 0.5)
        for value in np.linspace(0, most, 6 if title == "N" else 5):
            x, is_limit = left + panel * value / most, title == "FL" and value == 1
            sketch.line(_LAYER, [(x, low), (x, top)], Ink.PLAIN if is_limit else Ink.FAINT, not is_limit)
            sketch.write(_LAYER, Phrase(f"{value:g}"), x, top + 0.6, 0.5)
        for row, (name, values) in enumerate(series.items()):
            ink, last = INKS.get(name, Ink.NAVY), None
            for z, each in zip(levels, values, strict=True):
                point = None if each is None else (left + panel * min(each, most) / most, z * scale)
                if point:
                    sketch.circle(_LAYER, point, 0.3 + 0.15 * row, ink)
                    sketch.line(_LAYER, [last or point, point], ink, dashed=bool(row))
                last = point
            sketch.write(_LAYER, Phrase(name, ink), left + panel * (1 + row) / 3, low - 1.8, 0.5)
    if low < (water := quake.motions[LEVEL_2[0]].water * scale) <= top:
        sketch.line(_LAYER, [(0, water), (names + 2 * panel + 6, water)], Ink.BLUE, dashed=True)
        sketch.write(_LAYER, Phrase(f"▽{water / scale:.2f}", Ink.BLUE), names + 2 * panel + 6.3, water - 0.5)
    return sketch


def _table(boring: Boring, found: Sequence[Sequence[Result]], say: Say) -> Grid:
    rows: list[tuple[Cell, ...]] = []
    reasons: dict[str, list[str]] = {}
    for test, results in zip(boring.tests, found, strict=True):
        values = [_values(result) for result in results]
        own: list[Cell] = []
        for each, result in zip(values, results, strict=True):
            own += [
                each.get("L"),
                each.get("cW"),
                (wording.numbers(result)[0] or "–") + wording.star(result.provisional),
            ]
        rows.append((test.depth, test.n, *(values[0].get(symbol) for symbol in _SHARED), *own))
        for result in (result for result in results if result.value is None):
            reasons.setdefault(wording.remark(result, say), []).append(f"{test.depth:.2f}")
    header = [
        say(msg("Depth (m)")),
        "N",
        *_SHARED.values(),
        *(f"{s} {name}" for name in LEVEL_2 for s in ("L", "cW", "FL")),
    ]
    notes = [say(_STRESSES), *(f"{', '.join(dict.fromkeys(depths))} m: {why}" for why, depths in reasons.items())]
    inks = [Ink.OPEN if any((r.value or 2) <= 1 for r in results) else Ink.PLAIN for results in found]
    digits = [2, 1, 0, 1, 2, 2, 3, 3, 1, 1, 3, 2, 3, 3, 2, 3]
    return Grid(say(msg("FL by depth: {name}", name=boring.name)), header, rows, digits, inks, note="\n".join(notes))


def boring_exhibits(quake: Quake, boring: Boring, results: Sequence[Result], say: Say) -> Iterator[Item]:
    """`results` are those of FL."""
    if not boring.tests or quake.ground is None:
        return
    levee, by_place = quake.levee, {(result.at, result.case): result for result in results}
    found = [[by_place[f"{boring.name}@{test.depth:.2f}", name] for name in LEVEL_2] for test in boring.tests]
    layers = between(levee.strata.column(boring.x), np.inf, min(test.level for test in boring.tests))
    weights, water = (
        [levee.soils[each.name].unit_weight for each in layers],
        (quake.ground.groundwater, levee.water.unit_weight),
    )
    note = msg(
        "This gives σvb′. For σv′ the water rises to {levels} m.",
        levels=", ".join(f"{level:.2f}" for level in quake.ground.water_levels(quake.motions[LEVEL_2[0]])),
    )
    grid = overburden_grid(say(msg("Overburden at {name}", name=boring.name)), layers, weights, water, 0.0, say)
    yield replace(grid, note=say(note))
    yield Figure(
        say(msg("Log, N and FL: {name}", name=boring.name)), partial(_log, quake, boring, found, say), sticky=True
    )
    yield _table(boring, found, say)
