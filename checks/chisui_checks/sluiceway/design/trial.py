"""The score of one layout, given up as soon as it has lost."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from chisui_checks.mechanics.beam import Bent
from chisui_checks.mechanics.springs import NotConverged
from chisui_checks.result import Place, Result, Unchecked
from chisui_checks.sizing import UNUSABLE, Progress, Rules, Tally
from chisui_checks.sluiceway import check, clauses
from chisui_checks.sluiceway.analysis import Model, find_joints
from chisui_checks.sluiceway.barrel import Span
from chisui_checks.sluiceway.camber import design_camber, given_camber, highest_camber
from chisui_checks.sluiceway.design.inputs import SluicewayDesign
from chisui_checks.sluiceway.design.layout import Layout, laid_out
from chisui_checks.sluiceway.design.screen import Screen
from chisui_checks.sluiceway.estimate import estimate_movement
from chisui_checks.sluiceway.fem import fem_movements
from chisui_checks.sluiceway.movement import Movement
from chisui_checks.sluiceway.parts import clauses as parts
from chisui_checks.sluiceway.parts.check import check_parts
from chisui_checks.sluiceway.parts.inputs import Flow, Wings
from chisui_checks.sluiceway.site import Site
from chisui_checks.sluiceway.stresses import Reinforced
from chisui_checks.sluiceway.subgrade import Bed
from chisui_geometry.message import InputError

Score = tuple[float, float, bool, float]
"""Excess, steel, whether the camber departs from the manual's, and the use of the closest check."""
LOST: Score = (UNUSABLE, 0.0, True, 0.0)


def rules_of(site: Site) -> Rules:
    gap = site.inputs.joints.gap or max(site.barrel.gaps, default=0.0) or 0.05
    rules = Rules.of(clauses.CHECKS + parts.CHECKS)
    return replace(rules, scales={**rules.scales, clauses.CLEARANCE: gap})


@dataclass
class Trials:
    drawn: check.Study
    inputs: SluicewayDesign
    wings: Wings
    flow: Flow | None
    rules: Rules
    progress: Progress = lambda _: None
    in_full: bool = False
    """By the same code as the check of a drawing, and not by the screen."""
    done: dict[Layout, tuple[Score, Tally]] = field(default_factory=dict)
    """Those that were checked to the end."""
    _floors: dict[Layout, Score] = field(default_factory=dict)
    _cases: dict[tuple[float, ...], list[Movement]] = field(default_factory=dict)
    _cambers: dict[tuple[float, ...], np.ndarray] = field(default_factory=dict)
    _beds: dict[Span, Bed] = field(default_factory=dict)
    _channels: dict[Hashable, tuple[Bent, Result]] = field(default_factory=dict)
    _spans: dict[Hashable, tuple[float, float]] = field(default_factory=dict)
    _steels: dict[Hashable, float] = field(default_factory=dict)
    _sections: dict[Span, Reinforced] = field(default_factory=dict)

    @cached_property
    def _highest(self) -> float:
        return highest_camber(self.drawn.cases, self.drawn.site.barrel)

    @property
    def count(self) -> int:
        return len(self._floors)

    def score(self, layout: Layout, beat: Score = LOST) -> Score:
        """Exact where it is below `beat`."""
        if layout in self.done or self._floors.get(layout, (-1.0,)) >= beat:
            return self._floors[layout]
        tally, steel = Tally(self._rules(layout)), self._steel(layout)
        known = [self._spans.get(span, (0.0, 0.0)) for span in self._lone_spans(layout)] or [(0.0, 0.0)]
        excess, use = sum(each[0] for each in known) - 1e-5, max(each[1] for each in known) - 1e-5
        score: Score = (max(excess, 0.0), steel, layout.share != 1 or any(layout.trim), use)
        if score < beat:
            self.progress(self.count + 1)
            score = self._tried(layout, tally, score, beat)
        if score < beat:
            self.done[layout] = (score, tally)
        self._floors[layout] = score
        return score

    def _tried(self, layout: Layout, tally: Tally, score: Score, beat: Score) -> Score:
        try:
            for results in self._results(layout):
                if (score := (tally.add(results).excess, *score[1:3], tally.use)) >= beat:
                    break
        except (InputError, Unchecked, NotConverged):  # a layout that cannot be checked is no proposal
            return LOST
        return score

    def _steel(self, layout: Layout) -> float:
        """Of equal areas, the one with less on the land side comes first."""
        if (key := (layout.depths, layout.laterals)) not in self._steels:
            self._steels[key] = layout.steel(self.drawn.site) + 1e-6 * sum(layout.depths[-1:])
        return self._steels[key]

    def _lone_spans(self, layout: Layout) -> list[Hashable]:
        """Between flexible joints a span is on its own, and fails as it did in any other layout that had it."""
        joints, drawn = self.drawn.site.inputs.joints, self.drawn.site.barrel
        is_jointed = joints.type != "flexible" or any(own.type == "elastic" for own in joints.at.values())
        if self.in_full or is_jointed or layout.joints == self._drawn_joints:
            return []
        return [(*ends, layout.depths, layout.laterals) for ends in pairwise([0.0, *layout.joints, drawn.length])]

    def _remember(self, layout: Layout, names: list[str], results: list[Result]) -> None:
        for span, name in zip(self._lone_spans(layout), names, strict=False):
            tally = Tally(self._rules(layout)).add(result for result in results if result.at == name)
            self._spans[span] = (tally.excess, tally.use)

    def _rules(self, layout: Layout) -> Rules:
        """What was accepted at a span or a joint holds for the drawn ones alone."""
        return self.rules if layout.joints == self._drawn_joints else self._rules_elsewhere

    @cached_property
    def _drawn_joints(self) -> tuple[float, ...]:
        return tuple(self.drawn.site.barrel.ends[1:-1].tolist())

    @cached_property
    def _rules_elsewhere(self) -> Rules:
        drawn = {*self.drawn.site.barrel.span_names, *self.drawn.site.barrel.joint_names}
        return replace(self.rules, allowed={s: use for s, use in self.rules.allowed.items() if s[1] not in drawn})

    def _results(self, layout: Layout) -> Iterator[Iterable[Result]]:
        site, place = laid_out(self.drawn.site, layout), Place()
        # Spans that are on their own follow the camber without strain, so it is found only if they have not lost.
        cases, is_late = self._movements(site, layout), bool(self._lone_spans(layout))
        camber = np.zeros(len(layout.joints) + 2) if is_late else self.camber(layout, site)
        study = check.Study(site, find_joints(site), [], cases=cases, camber=camber, channel_beams=self._channels)
        model = Model(site, study.joints, place, [], self._beds)
        if self.in_full:
            yield from check.analyse(study, model, place)
        else:
            screen = Screen(study, model, {scope[0] for scope in self.rules.allowed if scope[2]}, self._sections)
            self._remember(layout, site.barrel.span_names, of_spans := list(screen.of_spans()))
            yield of_spans
            if is_late:
                study.camber = self.camber(layout, site)
                screen.lift(study.camber)
            yield screen.of_the_rest()
        check.move_ground(study, place, None)
        yield [*check.describe(study, place), *study.results]
        if self.flow is not None or site.section.regions_of("channels"):
            bare = replace(site, section=site.section.without("wings", "breast_walls"))
            beds = [result for bed in model.beds for result in bed.results]
            whole = replace(
                study, site=bare, results=beds, responses=study.responses if self.in_full else screen.responses()
            )
            yield check_parts(whole, self.wings, None, self.flow, None).results

    def _movements(self, site: Site, layout: Layout) -> list[Movement]:
        """The ground settles differently at other tips."""
        if layout.depths not in self._cases:
            if self.drawn.ground is not None:
                self._cases[layout.depths] = fem_movements(
                    replace(site, barrel=self.drawn.site.barrel), self.drawn.ground
                )
            else:
                self._cases[layout.depths] = (
                    estimate_movement(site, []).cases if self.drawn.estimate else self.drawn.cases
                )
        return self._cases[layout.depths]

    def camber(self, layout: Layout, site: Site | None = None) -> np.ndarray:
        """`site` is the layout, if it has been laid out already."""
        drawn = self.drawn.site
        if "camber" in self.inputs.keep and (given := given_camber(drawn.inputs, drawn.barrel)) is not None:
            return np.interp([0.0, *layout.joints, drawn.barrel.length], drawn.barrel.ends, given).round(3)
        lowest, cases = drawn.inputs.camber_minimum, self.drawn.cases
        if layout.joints not in self._cambers:
            ends = [case for case in cases if case.day is None]
            self._cambers[layout.joints] = design_camber(ends, (site or laid_out(drawn, layout)).barrel, lowest)
        heights = self._cambers[layout.joints] * layout.share + (layout.trim or 0.0)
        return np.asarray(np.clip(heights, lowest, self._highest).round(3) + 0.0)
