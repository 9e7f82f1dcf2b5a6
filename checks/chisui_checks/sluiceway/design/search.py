"""The fewest joints, then the least steel, then the best margin, over all cases of ground movement.

Each number of joints is searched in turn: every layout where there are few, else descents from several starts.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from chisui_checks.sizing import Design, Option, Progress, Scope, Size, Tally, kept
from chisui_checks.sluiceway import clauses
from chisui_checks.sluiceway.check import PREFERRED_SPAN, Study
from chisui_checks.sluiceway.design.cutoffs import Extents
from chisui_checks.sluiceway.design.inputs import SluicewayDesign
from chisui_checks.sluiceway.design.joints import Grid, Joints
from chisui_checks.sluiceway.design.layout import Layout, drawn_layout, job_keys, laid_out, redrawn
from chisui_checks.sluiceway.design.trial import LOST, Score, Trials, rules_of
from chisui_checks.sluiceway.parts.inputs import Flow, Wings
from chisui_checks.sluiceway.site import Site
from chisui_geometry.message import InputError, Message, msg

EXHAUSTIVE = 400
"""Up to this many layouts with one number of joints, all are tried."""
_RANDOM, _DESCENTS, _PATIENCE = 12, 3, 3
_MOST_TRIMMED = 12
_NEAR, _MORE = 0.4, 8
"""An excess below the first is a near miss, and gets this many descents."""
_APART = 1.0
"""A runner-up with as many joints has one of them further than this from the proposal's, m."""


class Search:
    def __init__(self, trials: Trials) -> None:
        self.trials, self.grid = trials, Grid(trials.drawn, trials.inputs)
        self.extents, self.random = Extents(trials.drawn, trials.inputs), np.random.default_rng(0)

    def run(self) -> list[Layout]:
        """The best, the runners-up, and the nearest miss with fewer joints.

        It gives up after three numbers of joints that come no nearer to passing.
        """
        best: list[Layout] = []
        for count in sorted({*self.grid.counts(), len(self.grid.drawn)}):
            passed = [layout for layout in best if not self.trials.score(layout)[0]]
            excesses = [self.trials.score(layout)[0] for layout in best]
            stuck = len(best) > _PATIENCE and min(excesses[-_PATIENCE:]) > 0.9 * min(excesses[:-_PATIENCE])
            if passed and best[-1] is not passed[0]:
                break
            if passed or not stuck or count == len(self.grid.drawn):
                best += self._with(count, best[-1].joints if best else (), thorough=not passed)
        if not best:
            raise InputError(msg("No layout can be checked. Run chisui check, and supply what it lacks."), "design")
        first, *others = sorted(best, key=lambda layout: (self.trials.score(layout)[0], len(layout.joints)))
        if self.trials.score(first)[0]:
            return [first]
        apart = (
            layout
            for layout in sorted(self.trials.done, key=self.trials.score)
            if len(layout.joints) == len(first.joints)
            and np.abs(np.subtract(layout.joints, first.joints)).max(initial=0) > _APART
        )
        passing = [each for each in (next(apart, None), *others) if each and not self.trials.score(each)[0]]
        fewer = [each for each in others if len(each.joints) < len(first.joints)]
        return [first, *passing, *fewer[:1]]

    def _with(self, count: int, fewer: Joints, thorough: bool) -> list[Layout]:
        grid, trials, starts = self.grid, self.trials, []
        if count in grid.counts():
            starts = grid.every(count, EXHAUSTIVE) or list(dict.fromkeys(map(grid.nearest, self._wishes(count, fewer))))
        found = self._leaders(map(self.extents.least, starts), _DESCENTS if thorough else 1)
        found = [self._descend(layout, self._moves) for layout in found]
        if thorough and found and 0 < min(map(trials.score, found))[0] < _NEAR:  # worth looking further
            found += [
                self._descend(each, self._moves) for each in self._leaders(map(self.extents.least, starts), _MORE)
            ]
            found += [self._descend(min(found, key=trials.score), self._jumps, self._moves)]
        if count == len(grid.drawn) and grid.drawn_counts:
            drawn = self._leaders([self.extents.start(), self.extents.least(grid.drawn)], 2)
            found += [self._descend(layout, self.extents.moves) for layout in drawn]
        found.sort(key=trials.score)
        if thorough and found and trials.score(found[0])[0] and "camber" not in trials.inputs.keep:
            found += [self._descend(layout, self._cambers, self._moves) for layout in dict.fromkeys(found[:2])]
        return sorted(found, key=trials.score)[:1]

    def _wishes(self, count: int, fewer: Joints) -> Iterator[Sequence[float]]:
        """Even spans; spans that share the curvature of the settlement; one span of the last best halved; chance."""
        length, shares = self.grid.length, np.arange(1, count + 1) / (count + 1)
        yield list(shares * length)
        x = np.linspace(0, length, 25)
        bend = np.sqrt(np.abs(np.diff(np.mean([c.settlement_at(x) for c in self.trials.drawn.cases], axis=0), 2)))
        for floor in (0.3, 1.0):
            total = np.cumsum([0, *(bend + floor * bend.mean() + 1e-9)])
            yield list(np.interp(shares * total[-1], total, np.linspace(0, length, len(total))))
        if len(self.grid.drawn) == count:
            yield self.grid.drawn
        if len(fewer) == count - 1:
            ends = np.array([0.0, *fewer, length])
            yield from (sorted([*fewer, middle]) for middle in (ends[1:] + ends[:-1]) / 2)
        for _ in range(_RANDOM):
            yield list(np.cumsum(self.random.dirichlet([5] * (count + 1)))[:-1] * length)

    def _leaders(self, layouts: Iterable[Layout], count: int) -> list[Layout]:
        leaders: list[tuple[Score, Layout]] = []
        for layout in layouts:
            beat = leaders[-1][0] if len(leaders) == count else LOST
            if (score := self.trials.score(layout, beat)) < beat:
                leaders = sorted([*leaders, (score, layout)], key=lambda pair: pair[0])[:count]
        return [layout for _, layout in leaders]

    def _descend(self, layout: Layout, *kinds: Callable[[Layout], Iterable[Layout]]) -> Layout:
        """Takes each move that helps, and goes on round the list from there, until none does."""
        score, position, idle = self.trials.score(layout), 0, 0
        moves = [move for kind in kinds for move in kind(layout)]
        while idle < len(moves):
            move = moves[position % len(moves)]
            if (found := self.trials.score(move, _better(score))) < _better(score):
                layout, score, idle = move, found, 0
                moves = [move for kind in kinds for move in kind(layout)]
            else:
                position, idle = position + 1, idle + 1
        return layout

    def _moves(self, layout: Layout) -> Iterator[Layout]:
        count, stride = len(layout.joints), max(round(1.5 / self.grid.step), 2)
        runs = [(i, i, by) for by in (stride, -stride, 1, -1) for i in range(count)]
        runs += [(i, i + 1, by) for by in (1, -1) for i in range(count - 1)]
        runs += [(0, count - 1, by) for by in (1, -1) if count > 2]
        yield from (replace(layout, joints=moved) for run in runs if (moved := self.grid.shifted(layout.joints, *run)))
        yield from self.extents.moves(layout)

    def _jumps(self, layout: Layout) -> Iterator[Layout]:
        """One joint goes to the middle of another span, or any two move at once."""
        joints, grid = layout.joints, self.grid
        if grid.blocks or len(joints) not in grid.counts():
            return
        for i in range(len(joints)):
            others = (*joints[:i], *joints[i + 1 :])
            ends = np.array([0.0, *others, grid.length])
            yield from (replace(layout, joints=grid.nearest(sorted([*others, x]))) for x in (ends[1:] + ends[:-1]) / 2)
            for j, first, second in product(range(i + 1, min(i + 3, len(joints))), (1, -1), (1, -1)):
                if (one := grid.shifted(joints, i, i, first)) and (both := grid.shifted(one, j, j, second)):
                    yield replace(layout, joints=both)

    def _cambers(self, layout: Layout) -> Iterator[Layout]:
        """Tried only where the camber of §6.3 does not pass."""
        yield from (replace(layout, share=share) for share in (1.0, 0.75, 0.5, 0.25, 0.0) if share != layout.share)
        ends = len(layout.joints) + 2
        for by in (0.03, -0.03, 0.01, -0.01) if ends <= _MOST_TRIMMED else ():
            for row in np.eye(ends) * by + (layout.trim or 0.0):
                yield replace(layout, trim=tuple(row.round(3).tolist()))


def _better(score: Score) -> Score:
    """What a move must beat. Gains of a thousandth are not pursued."""
    return (max(0.995 * score[0] - 1e-3, 1e-9), 0.0, False, 0.0) if score[0] else (*score[:3], score[3] - 1e-3)


def _agree(screened: Score, full: Score) -> bool:
    return bool(screened[0]) == bool(full[0]) and np.allclose(screened, full, rtol=1e-3, atol=1e-3)


def _sizes(site: Site, layout: Layout, camber: np.ndarray | None) -> tuple[Size, ...]:
    spans = np.diff([0.0, *layout.joints, site.barrel.length]).round(4)
    heights = None if camber is None else tuple((camber * 1e3).round(6).tolist())
    laterals = tuple(extent for extent in layout.laterals if extent is not None)
    sizes = [
        Size("joints", msg("Number of joints"), len(layout.joints), "", 0),
        Size("spans", msg("Span lengths"), tuple(spans.tolist())),
        Size("camber", msg("Camber at the span ends"), heights, "mm", 0),
    ]
    if site.cutoffs:
        sizes += [
            Size("cutoff_depths", msg("Cutoff depth"), layout.depths),
            Size("cutoff_laterals", msg("Cutoff lateral extent"), laterals or None),
            Size("steel", msg("Area of the sheet piles"), layout.steel(site) if laterals else None, "m²", 1),
        ]
    return tuple(sizes)


def design_sluiceway(
    drawn: Study,
    inputs: SluicewayDesign,
    wings: Wings,
    flow: Flow | None,
    waived: Sequence[Scope] = (),
    progress: Progress = lambda _: None,
) -> Design:
    site, rules = drawn.site, rules_of(drawn.site)
    rules.require(drawn.results)
    if not drawn.responses or (site.inputs.joints.type is None and "joints" not in inputs.keep):
        why = next((r.note for r in drawn.results if r.check is clauses.SINKING and r.note), "")
        problem = msg("A design needs the beam analysis, and a type for new joints. {why}", why=why)
        raise InputError(problem, "sluiceway.joints.type")
    if site.inputs.joints.capacity is None and "joints" not in inputs.keep:
        problem = msg('A design needs the check "{title}". Give {keys}.', title=clauses.OPENING.title, keys=_CAPACITY)
        raise InputError(problem, _CAPACITY)
    rules = rules.after(drawn.results, waived)
    if not drawn.joints:  # the drawn barrel shows none of what the checks of a joint lack
        rules = replace(rules, lacking={*rules.lacking, *((c.id, (k,)) for c, k in _OF_JOINTS)})
    screened = Trials(drawn, inputs, wings, flow, rules, progress)
    layouts, trials = Search(screened).run(), Trials(drawn, inputs, wings, flow, rules, in_full=True)
    if not all(_agree(screened.score(layout), trials.score(layout)) for layout in layouts):
        trials.progress = progress
        layouts = Search(trials).run()
    best, camber, new = layouts[0], trials.camber(layouts[0]), laid_out(site, layouts[0])
    keys: dict[str, Any] = job_keys(site, best) | {"camber": camber.tolist()}
    section, changed = redrawn(site, new), new.cutoffs != site.cutoffs
    shown = site.role_table == "elements" or site.section.lines_of("cutoffs_plan")
    if changed and None not in best.laterals and (site.inputs.cutoffs.lateral is not None or not shown):
        keys["cutoffs.lateral"] = list(best.laterals)
    return Design(
        Option(_sizes(site, drawn_layout(site), drawn.camber), Tally(rules).add(drawn.results)),
        [Option(_sizes(site, each, trials.camber(each)), trials.done[each][1]) for each in layouts],
        section,
        {f"sluiceway.{name}": value for name, value in keys.items()},
        max(screened.count, trials.count),
        list(_warnings(drawn, new, best, bool(inputs.longest_span) or "joints" in inputs.keep)),
    )


_CAPACITY = "sluiceway.joints.capacity"
_OF_JOINTS = (
    (clauses.CLEARANCE, "sluiceway.joints.gap"),
    (clauses.JOINT_TENSION, "sluiceway.joints.axial_capacity"),
    (clauses.JOINT_SHEAR, "sluiceway.joints.shear_capacity"),
    (clauses.JOINT_MOMENT, "sluiceway.joints.moment_capacity"),
)


def _warnings(drawn: Study, new: Site, layout: Layout, settled: bool) -> Iterator[Message]:
    """`settled` says that the job has decided the longest span."""
    site, inputs, stale = drawn.site, drawn.site.inputs, []
    if not np.array_equal(site.barrel.ends, new.barrel.ends):
        stale += [f"sluiceway.{name}" for name in ("kv", "ks", "loading_width") if getattr(inputs, name)]
        if isinstance(inputs.line_load, list):
            stale.append("sluiceway.line_load")
    if new.cutoffs != site.cutoffs:
        names = ("drag", "tip_spring", "tip_resistance")
        stale += [f"sluiceway.cutoffs.{name}" for name in names if getattr(inputs.cutoffs, name)]
        given = not drawn.ground and not drawn.estimate and any(case.at_tips for case in drawn.cases)
        if given:
            stale.append("ground_movement.tip_settlement")
    yield from kept(stale)
    if layout.share != 1 or any(layout.trim):
        yield msg("The camber departs from that of least differential settlement (§6.3), with which this layout fails.")
    if max(span.length for span in new.barrel.spans) > PREFERRED_SPAN + 1e-6 and not settled:
        yield msg("A span exceeds 10 m. Where differential movement is large, set design.longest_span = 10 (§5.1.1).")
