"""The longitudinal plot: the verdicts, and under them the margin of each check, by station. In text heights."""

from collections.abc import Iterable
from itertools import groupby

import numpy as np

from chisui.text import wording
from chisui.text.language import Say
from chisui.workflows.reach.survey import Row, Survey
from chisui_checks.result import Check
from chisui_geometry.marks import Ink, Phrase
from chisui_geometry.message import msg
from chisui_geometry.sketch import PITCH, Sketch, text_width, ticks

LAYER = "REACH"
KINDS = {
    "ng": (msg("NG"), Ink.NG),
    "not-checked": (msg("not checked"), Ink.OPEN),
    "countermeasure": (msg("Countermeasure"), Ink.BLUE),
}
_HEIGHT = 11.0


class Plot:
    def __init__(self, survey: Survey, width: float, say: Say) -> None:
        """Jobs that have no stations stand evenly, in their order."""
        self.survey, self.width, self.say, self.rows = survey, width, say, survey.placed or survey.rows
        self.stations = np.array([row.station if survey.placed else i for i, row in enumerate(self.rows)], dtype=float)
        self.x = self._across(self.stations)
        self.stretches = list(survey.stretches())

    def _across(self, stations: np.ndarray) -> np.ndarray:
        length = np.ptp(self.stations)
        shares = (stations - self.stations[0]) / length if length else np.full(len(stations), 0.5)
        return 1 + shares * (self.width - 2)

    def _axis(self, sketch: Sketch, height: float) -> None:
        """As many names as there is room for, at even steps of the sections."""
        sketch.rectangle(LAYER, (0, 0, self.width, height))
        room, taken = max(text_width(row.name[:24]) for row in self.rows) + 1.5, -np.inf
        every = next(
            n for n in (1, 2, 5, 10, 20, 50, 100, 200, 500, 10**4) if n * (self.width - 2) >= room * (len(self.x) - 1)
        )
        for x, row in list(zip(self.x, self.rows, strict=True))[::every]:
            if x >= taken + room:
                sketch.line(LAYER, [(x, 0), (x, -0.5)])
                sketch.write(LAYER, Phrase(row.name[:24]), taken := x, -PITCH, align=0.5)

    def _verdicts(self) -> Sketch:
        sketch, height = Sketch(), 2.0 * (1 + len(KINDS)) if self.survey.placed else 2.0
        for x, row in zip(self.x, self.rows, strict=True):
            sketch.line(LAYER, [(x, height - 1.7), (x, height - 0.3)], wording.INKS[row.verdict])
        sketch.write(LAYER, Phrase(self.say(msg("Verdict"))), -0.6, height - 1.5, align=1)
        for level, (kind, (label, ink)) in enumerate(KINDS.items() if self.survey.placed else (), 2):
            sketch.write(LAYER, Phrase(self.say(label), ink), -0.6, height - 2 * level + 0.5, align=1)
            for stretch in (each for each in self.stretches if each.kind == kind):
                left, right = self._across(np.array([stretch.start, stretch.end]))
                for half in (0.1, 0.3, 0.5):
                    sketch.rectangle(
                        LAYER, (left, height - 2 * level + 1 - half, right, height - 2 * level + 1 + half), ink
                    )
        self._axis(sketch, height)
        return sketch

    def _margins(self, check: Check) -> Sketch:
        """The line breaks where a section has no margin."""
        sketch, found = Sketch(), [margin_of(row, check) for row in self.rows]
        known = [value for value, _ in filter(None, found)]
        levels = ticks(min([*known, 0]), max([*known, 0]), 4)

        def up(value: float) -> float:
            return float((value - levels[0]) / np.ptp(levels) * _HEIGHT)

        for level in levels:
            sketch.line(
                LAYER, [(0, up(level)), (self.width, up(level))], Ink.FAINT if level else Ink.PLAIN, bool(level)
            )
            sketch.write(LAYER, Phrase(f"{round(level, 9) + 0.0:g}"), -0.6, up(level) - 0.5, align=1)
        for present, run in groupby(zip(self.x, found, strict=True), lambda pair: pair[1] is not None):
            points = [(x, up(each[0]), each[1]) for x, each in run if each]
            if present and len(points) > 1:
                sketch.line(LAYER, [point[:2] for point in points], Ink.BLUE)
            for x, y, ink in points:
                if ink is not Ink.OK or len(self.rows) < self.width or len(points) == 1:
                    sketch.rectangle(LAYER, (x - 0.2, y - 0.2, x + 0.2, y + 0.2), ink)
        self._axis(sketch, _HEIGHT)
        star = wording.star(any(r.provisional for row in self.rows for r in row.summary if r.id == check.id))
        sketch.write(LAYER, Phrase(margin_title(check, self.say) + star), 0, _HEIGHT + 0.9)
        return sketch

    def whole(self, checks: Iterable[Check]) -> Sketch:
        """The panels one under another, with the top left corner of the first at the origin."""
        sketch, top = Sketch(), 0.0
        for panel in (self._verdicts(), *map(self._margins, checks)):
            _, low, _, high = panel.bounds()
            sketch.add(panel, (0, top - high))
            top -= high - low + 1.5
        return sketch


def margin_of(row: Row, check: Check) -> tuple[float, Ink] | None:
    """In the unit that people expect."""
    found = (r for r in row.summary if r.id == check.id)
    return next(
        ((r.margin * wording.factor(check), wording.INKS[r.verdict]) for r in found if r.margin is not None), None
    )


def margin_title(check: Check, say: Say) -> str:
    return say(msg("Margin: {title}", title=check.title)) + (f" ({wording.unit(check)})" if wording.unit(check) else "")
