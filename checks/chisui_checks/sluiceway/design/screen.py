"""The values of one layout in all its cases at once, with no working. They steer the search, and nothing else.

Each repeats a check of the barrel. What is proposed is then checked in full, and if the two differ, the search is made
again by the full check alone.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain, pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from shapely import Polygon

from chisui_checks.mechanics.concrete import bars_on_faces, crack, strips
from chisui_checks.result import Check, Place, Result, Unchecked, Verdict
from chisui_checks.sluiceway import clauses
from chisui_checks.sluiceway.analysis import Loading, Model, Response, link_of
from chisui_checks.sluiceway.barrel import Span
from chisui_checks.sluiceway.camber import kinks
from chisui_checks.sluiceway.check import Study, runs_of
from chisui_checks.sluiceway.joints import slab_gap
from chisui_checks.sluiceway.roofing import check_creep, required_ratio
from chisui_checks.sluiceway.stresses import Reinforced
from chisui_checks.sluiceway.support import YIELD_MOVEMENT, firm_levels

Array = NDArray[np.float64]
_DIRECTIONS = np.linspace(-np.pi, np.pi, 8193)


@lru_cache(maxsize=16)
def _unit_stresses(profile: Polygon, inset: float, bars: float, ratio: float) -> tuple[Array, Array]:
    """Of the concrete and the bars, under N = cos θ and M = height·sin θ. They grow in proportion to both."""
    tension, moment, steel = (
        np.cos(_DIRECTIONS),
        profile.bounds[3] * np.sin(_DIRECTIONS),
        bars_on_faces(profile, inset, bars),
    )
    section, faces = (
        crack(strips(profile), steel, ratio, tension, moment),
        profile.centroid.y - np.array([0, profile.bounds[3]]),
    )
    return -section.stress(tension, moment, faces).min(axis=1), ratio * section.stress(
        tension, moment, steel[0][[0, -1]]
    ).max(axis=1)


def _known(values: Sequence[float | None]) -> Array:
    """NaN for what the job does not give."""
    return np.array(values, dtype=float)


class Screen:
    def __init__(self, study: Study, model: Model, waived: set[str], sections: dict[Span, Reinforced]) -> None:
        """`waived` has the ids whose failures count by their case. `sections` is shared among layouts."""
        assert study.camber is not None
        self.study, self.site, self.camber, self.waived = study, study.site, study.camber, waived
        self.sections, states = sections, model.loads.states
        self.runs = [run for run in runs_of(study, model) for _ in states]
        self.loadings = [Loading(r.case, states[i % len(states)], r.unstrained) for i, r in enumerate(self.runs)]
        self.bent, self.penetration, _ = model.solve_all(self.loadings, self.camber)
        self.settled = sum(not run.is_as_laid for run in self.runs)
        """So many loadings, from the first, have ground movement."""
        self.lifted = np.zeros(self.settled)
        self.first, self.last = model.beam.starts[:-1], model.beam.starts[1:] - 1

    def responses(self) -> list[Response]:
        """Without the tips of the cutoffs."""
        return [
            Response(self.site, case, self.camber, waters, unstrained, self.bent.of(i), [])
            for i, (case, waters, unstrained) in enumerate(self.loadings[: self.settled])
        ]

    def _judged(
        self, check: Check, places: Sequence[str], values: Array, limits: ArrayLike, at_least: bool = False
    ) -> Iterator[Result]:
        """Of values (loading, place): the worst of each place that fails, and the closest of those that pass."""
        limits = np.asarray(limits, dtype=float) + np.zeros_like(values)
        excess = limits - values if at_least else values - limits
        fails = excess > 1e-9 * np.maximum(np.abs(limits), 1)
        use = excess if at_least else np.divide(excess, limits, out=excess.copy(), where=limits > 0)
        use = np.where(np.isnan(use), -np.inf, use)
        chosen: list[tuple[Any, Any]] = []
        if fails.any():
            failing, places_failing = np.where(fails, use, -np.inf), np.flatnonzero(fails.any(axis=0))
            chosen = [*zip(failing.argmax(axis=0)[places_failing], places_failing, strict=True)]
            chosen = [*zip(*np.nonzero(fails), strict=True)] if check.id in self.waived else chosen
            use[fails] = -np.inf
        if use.size and use.flat[closest := int(use.argmax())] > -np.inf:
            chosen.append(divmod(closest, len(places)))
        relation = ">=" if at_least else "<="
        for i, j in chosen:
            verdict = Verdict.NG if fails[i, j] else Verdict.OK
            yield Result(check, verdict, places[j], self.runs[i].name, values.item(i, j), relation, limits.item(i, j))

    def _ground(self, x: Array) -> tuple[Array, Array]:
        """Its settlement less the camber, and its lateral movement, in each loading."""
        cases = [run.case for run in self.runs[: self.settled]]
        moved = {key: (c.settlement_at(x), c.lateral_at(x)) for key, c in {id(c): c for c in cases}.items()}
        settlement, lateral = (np.array([moved[id(case)][i] for case in cases]) for i in (0, 1))
        return settlement - np.interp(x, self.site.barrel.ends, self.camber), lateral

    def of_spans(self) -> Iterator[Result]:
        return chain(self._span_ends(), self._stresses(), self._lift_off(), self._tips())

    def of_the_rest(self) -> Iterator[Result]:
        return chain(self._joints(), self._tilt(), self._roofing())

    def lift(self, camber: Array) -> None:
        """From none to this one, where no joint resists that."""
        ends, self.camber = self.site.barrel.ends, camber
        self.bent.deflection[:] -= np.interp(self.bent.beam.x, ends, camber)
        self.bent.slope[:] -= np.repeat(np.diff(camber) / np.diff(ends), self.last - self.first + 1)

    def _joints(self) -> Iterator[Result]:
        joints, barrel, bent, n = self.study.joints, self.site.barrel, self.bent, self.settled
        left, right, names, pairs = self.last[:-1], self.first[1:], barrel.joint_names, list(pairwise(barrel.spans))
        gap, angle = bent.shift[:, right] - bent.shift[:, left], bent.slope[:, left] - bent.slope[:, right]
        step, laid = np.abs(bent.deflection[:, right] - bent.deflection[:, left]), np.array(kinks(self.camber, barrel))
        yield from self._forces(gap, step, angle, laid)
        gap, angle, step = gap[:n], angle[:n], step[:n]
        bottom = np.array([max(a.centroid, b.centroid) for a, b in pairs])
        top = np.array([max(a.height - a.centroid, b.height - b.centroid) for a, b in pairs])
        whole, factor = _known([j.capacity for j in joints]), np.array([j.safety_factor for j in joints])
        widest = np.degrees(np.arctan(whole / [max(a.height, b.height) for a, b in pairs]))
        widest = np.minimum(widest, [j.angle_capacity or np.inf for j in joints]) / factor
        capacity, offset = whole / factor, np.fmin(whole, _known([j.offset_capacity for j in joints])) / factor
        parallel = np.array([np.nan if j.faces == "square" else 1.0 for j in joints])
        square = np.array([np.nan if j.faces == "parallel" else 1.0 for j in joints])
        faces = np.array([gap + angle * bottom, gap - angle * top])
        wedge = np.array([laid * bottom, -laid * top])[:, None]
        for check, values, limits in (
            (clauses.OPENING, faces.max(axis=0), capacity),
            (clauses.OFFSET, step, offset),
            (clauses.RESULTANT, np.hypot(np.abs(faces).max(axis=0), step), capacity),
            (clauses.ANGLE, np.degrees(np.abs(angle)), widest),
            (clauses.TRAVEL, np.hypot(np.abs(faces - wedge).max(axis=0), step), capacity * parallel),
            (clauses.ROTATION, np.degrees(np.abs(angle - laid)), widest * parallel),
            (clauses.LAID_OPENING, wedge.max(axis=0) + 0 * gap, capacity * square),
            (clauses.LAID_ANGLE, np.degrees(np.abs(laid)) + 0 * gap, widest * square),
        ):
            yield from self._judged(check, names, values, limits)
        closing = np.fmin((faces - wedge).min(axis=0) * parallel, np.minimum(faces, wedge).min(axis=0) * square)
        slabs = _known([slab_gap(joint.gap, drawn) for joint, drawn in zip(joints, barrel.gaps, strict=True)])
        yield from self._judged(clauses.CLEARANCE, names, slabs + np.minimum(closing, 0), 0.0, at_least=True)

    def _forces(self, gap: Array, step: Array, angle: Array, laid: Array) -> Iterator[Result]:
        if not (elastic := [(i, joint) for i, joint in enumerate(self.study.joints) if joint.type == "elastic"]):
            return
        free, names = np.array([run.unstrained for run in self.runs]), self.site.barrel.joint_names
        forces, capacities = np.full((3, *gap.shape), np.nan), np.full((3, len(names)), np.nan)
        for i, joint in elastic:
            link, turns = link_of(joint), np.array([angle[:, i], laid[i] + 0 * angle[:, i]]) - free[:, i]
            forces[0, :, i] = np.maximum(link.axial.forces(gap[:, i]), 0)
            forces[1:, :, i] = link.shear.forces(step[:, i]), np.abs(link.rotation.forces(turns)).max(axis=0)
            capacities[:, i] = _known([joint.axial_capacity, joint.shear_capacity, joint.moment_capacity])
        checks = (clauses.JOINT_TENSION, clauses.JOINT_SHEAR, clauses.JOINT_MOMENT)
        for check, values, limits in zip(checks, forces, capacities, strict=True):
            yield from self._judged(check, names, values, limits)

    def _span_ends(self) -> Iterator[Result]:
        nodes, names, n = np.concatenate([self.first, self.last]), self.site.barrel.span_names, self.settled
        grounds = self._ground(self.bent.beam.x[nodes])
        for check, own, ground in zip(
            (clauses.SINKING, clauses.SLIDING), (self.bent.deflection, self.bent.shift), grounds, strict=True
        ):
            apart = np.abs(own[:n, nodes] - ground).reshape(n, 2, -1).max(axis=1)
            yield from self._judged(check, names, apart, YIELD_MOVEMENT)

    def _tilt(self) -> Iterator[Result]:
        barrel, inputs = self.site.barrel, self.site.inputs.gate_pier
        for number, pier in enumerate(self.site.piers, 1):
            index = barrel.index_at(pier.x)
            nodes = slice(self.first[index], self.last[index] + 1)
            final = np.array([np.interp(pier.x, self.bent.beam.x[nodes], row[nodes]) for row in self.bent.slope])
            laid = (self.camber[index] - self.camber[index + 1]) / barrel.spans[index].length
            leans = {"square": np.maximum(np.abs(final), abs(laid)), "plumb": np.abs(final - laid)}
            worst = leans[inputs.built] if inputs.built else np.maximum(leans["square"], leans["plumb"])
            tilt = np.degrees(np.arctan(worst[: self.settled, None]))
            yield from self._judged(clauses.TILT, [f"P{number}"], tilt, inputs.tilt_limit)

    def _tips(self) -> Iterator[Result]:
        cutoffs, runs = self.site.cutoffs, self.runs[: self.settled]
        ground = np.array([run.case.at_tips or [0.0] * len(cutoffs) for run in runs])
        settled = np.array([cutoff.lowest for cutoff in cutoffs]) - self.penetration[: self.settled] - ground
        clear = settled - _known(firm_levels(self.site, settled.min(axis=0)))
        yield from self._judged(clauses.TIP_CLEARANCE, [cutoff.name for cutoff in cutoffs], clear, 0.0, at_least=True)

    def _stresses(self) -> Iterator[Result]:
        spans, bent = self.site.barrel.spans, self.bent
        try:
            self.sections |= {s: Reinforced(self.site, i) for i, s in enumerate(spans) if s not in self.sections}
        except Unchecked:
            return
        sections, counts = [self.sections[span] for span in spans], self.last - self.first + 1
        tension = bent.tension - self.site.inputs.concrete.prestress
        moment = bent.moment / np.repeat([span.height for span in spans], counts)
        place = (np.arctan2(moment, tension) + np.pi) / (_DIRECTIONS[1] - _DIRECTIONS[0])
        below = np.minimum(place.astype(int), len(_DIRECTIONS) - 2)
        size, part, most = np.sqrt(moment**2 + tension**2), place - below, np.zeros((2, len(moment), len(spans)))
        for i, each in enumerate(sections):
            nodes = slice(self.first[i], self.last[i] + 1)
            tables = _unit_stresses(each.span.profile, each.inset, each.bar_area / each.spacing, each.ratio[0])
            for worst, table in zip(most, tables, strict=True):
                low, high = table[below[:, nodes]], table[below[:, nodes] + 1]
                worst[:, i] = (size[:, nodes] * (low + part[:, nodes] * (high - low))).max(axis=1, initial=0)
        shears = np.maximum.reduceat(bent.shear, self.first, axis=1) / [each.shear_area for each in sections]
        widths = np.array([each.crack_widths(row) for each, row in zip(sections, most[1].T, strict=True)]).T
        checks = (clauses.COMPRESSION, clauses.STEEL, clauses.CRACK, clauses.SHEAR_STRESS)
        for check, values in zip(checks, (*most, widths, shears), strict=True):
            yield from self._judged(check, self.site.barrel.span_names, values, sections[0].limits[check][0])

    def _lift_off(self) -> Iterator[Result]:
        spans, counts = self.site.barrel.spans, 8 * (self.last - self.first + 1)
        x = np.concatenate([np.linspace(s.start, s.end, count) for s, count in zip(spans, counts, strict=True)])
        cases = {id(run.case): run.case for run in self.runs[: self.settled]}
        laid = np.interp(x, self.site.barrel.ends, self.camber)
        ground = {key: case.settlement_at(x) - laid - 1e-9 for key, case in cases.items()}
        press = self.bent.deflection_at(x, np.repeat(np.arange(len(spans)), counts))[: self.settled]
        press -= np.array([ground[id(run.case)] for run in self.runs[: self.settled]])
        lifts = press < 0
        share = (lifts[:, 1:] & lifts[:, :-1]).astype(float)
        i, j = np.nonzero(lifts[:, 1:] != lifts[:, :-1])
        share[i, j] = -np.minimum(press[i, j], press[i, j + 1]) / np.abs(press[i, j] - press[i, j + 1])
        lengths = np.add.reduceat(share * np.diff(x), np.cumsum(counts) - counts, axis=1)
        self.lifted = lengths.sum(axis=1)
        yield from self._judged(clauses.LIFT_OFF, self.site.barrel.span_names, lengths, 0.0)

    def _roofing(self) -> Iterator[Result]:
        """It is worst where most lifts off, so the check itself is made there."""
        ratio, lifted = required_ratio(self.site), self.lifted
        for i in range(len(lifted)) if self.waived & {c.id for c in _ROOFING} else [int(lifted.argmax())]:
            yield from check_creep(Place(case=self.runs[i].name), self.site, ratio, lifted.item(i))


_ROOFING = (clauses.CREEP_RATIO, clauses.DEPTH, clauses.LATERAL)
