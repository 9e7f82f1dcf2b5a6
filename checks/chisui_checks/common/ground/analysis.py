"""Run the stages, their variations and their alternatives, and read the results from the solutions."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from chisui_checks.common.ground import clauses
from chisui_checks.common.ground.inputs import Consolidation, Stage, Treatment
from chisui_checks.common.ground.parameters import scaled
from chisui_checks.common.ground.site import Drawn, Site
from chisui_checks.common.ground.staging import build_problem
from chisui_checks.mechanics.fem.materials import Law
from chisui_checks.mechanics.fem.problem import Ending, Problem, Solution
from chisui_checks.result import Place, Result, Unchecked
from chisui_checks.soils import Soil, Water
from chisui_checks.working import Working
from chisui_geometry.message import InputError, Message, msg
from chisui_geometry.section import Assumption

Array = NDArray[np.float64]
Solver = Callable[[Sequence[Problem]], list[Solution]]
"""The caller's: it may run them side by side, and keep what it has solved."""
_SLOWER = 3.0
_SHALLOW = 5.0
"""Below this mean stress (kPa), nearness to failure says nothing about the stability of the ground."""
_MIXED = Assumption(msg("Cement-mixed zones stay elastic. Their stresses are not checked."), "stages.improve")


@dataclass(frozen=True)
class Plan:
    """What a job asks of the FEM."""

    inputs: Consolidation
    stages: Sequence[Stage]
    treatments: Sequence[Treatment]
    solver: Solver


@dataclass(frozen=True)
class History:
    """One analysis. Phase 0 is the initial ground, so stage i is phase i + 1."""

    name: str
    stages: Sequence[Stage]
    problem: Problem
    solution: Solution

    @property
    def complete(self) -> bool:
        return bool(self.solution.ending[0] == Ending.COMPLETE)

    @cached_property
    def finished(self) -> list[tuple[Stage, int]]:
        """The stages that came to their end, each with its last step."""
        count = len(self.stages) if self.complete else max(int(self.solution.ending[1]) - 1, 0)
        return [(stage, self.solution.last_step(i)) for i, stage in enumerate(self.stages[:count], 1)]

    @cached_property
    def first(self) -> int:
        """The step from which movements count: the end of the past."""
        return self.solution.last_step(sum(stage.past for stage in self.stages))

    @property
    def moved(self) -> bool:
        """Whether any step follows the past."""
        return self.first < len(self.solution.days) - 1

    def active(self, step: int) -> NDArray[np.bool_]:
        return self.problem.phases[self.solution.phase[step]].material >= 0

    def undisturbed(self, step: int) -> NDArray[np.bool_]:
        """The original ground that has not been dug out by then."""
        phases = self.problem.phases[: self.solution.phase[step] + 1]
        return np.all([(p.material >= 0) & (True if p.placed is None else ~p.placed) for p in phases], axis=0)

    def movements(self, step: int) -> Array:
        """Of the nodes: lateral movement and settlement."""
        moved = self.solution.unknowns[step, : 2 * len(self.problem.mesh.nodes)].reshape(-1, 2) * np.array([1.0, -1.0])
        return moved * (step != self.first)

    def pressures(self, step: int) -> Array:
        return self.solution.unknowns[step, 2 * len(self.problem.mesh.nodes) :].astype(float)

    def at(self, points: ArrayLike, since: int) -> Array:
        """(step, point, 2) from the step `since` on, counted from then."""
        nodes, weights = self.problem.mesh.sampler(points, self.active(since))
        moved = np.array(
            [np.einsum("pn,pnd->pd", weights, self.movements(i)[nodes]) for i in range(since, len(self.solution.days))]
        )
        return moved - moved[0]

    def surface(self, step: int) -> NDArray[np.int64]:
        """The nodes of the original ground surface, or of the floor of a cut into it."""
        return self.problem.mesh.surface(self.undisturbed(step))

    def surface_movements(self) -> Array:
        """(step, node, 2) of the last surface, from the end of the past."""
        steps = range(self.first, len(self.solution.days))
        surface = self.surface(steps[-1])
        return np.array([self.movements(step)[surface] for step in steps])

    def clay(self, step: int) -> NDArray[np.bool_]:
        laws = np.array([material.law for material in self.problem.materials])
        deep = self.solution.stresses[step, :, 0] > _SHALLOW
        return (
            self.active(step) & (laws[self.problem.phases[self.solution.phase[step]].material] >= Law.CAM_CLAY) & deep
        )

    def why(self) -> Message:
        """How and where an analysis that is not complete ended."""
        kind, phase, element = self.solution.ending
        x, z = self.problem.mesh.centres[element]
        stage = self.stages[phase - 1].name if phase else msg("initial ground")
        day = self.solution.days[-1] - sum(earlier.days for earlier in self.stages[: max(phase - 1, 0)])
        where = msg(
            "in stage {stage} on day {day:.3g}, near x = {x:.1f} m, elevation {z:.1f} m",
            stage=stage,
            day=max(day, 0),
            x=x,
            z=z,
        )
        if kind == Ending.COLLAPSE:
            return msg("The ground gives way {where}. Fill more slowly, or treat the ground.", where=where)
        return msg("The FEM did not converge {where}. The ground may be near failure there.", where=where)


@dataclass
class Ground:
    site: Site
    assumptions: list[Assumption]
    cases: list[History]
    """The base first."""
    treatments: list[History] = field(default_factory=list)
    results: list[Result] = field(default_factory=list)


def analyse(drawn: Drawn, soils: Mapping[str, Soil], water: Water, plan: Plan, place: Place, vary: bool) -> Ground:
    programmes = {"stages": plan.stages} | {
        f"treatments[{i}].stages": t.stages for i, t in enumerate(plan.treatments, 1)
    }
    names = ["base", *(treatment.name for treatment in plan.treatments)]
    if len(set(names)) < len(names):
        raise InputError(msg('Each treatment needs a name of its own, other than "base".'), "treatments")
    site = Site(drawn, soils, water, plan.inputs, programmes)
    made = [parameters.material() for parameters in site.parameters]
    problems = [build_problem(site, made, stages, key) for key, stages in programmes.items()]
    base, *treatments = map(History, names, programmes.values(), problems, plan.solver(problems))
    ground = Ground(site, [a for parameters in site.parameters for a in parameters.assumptions], [base], treatments)
    if any(stage.improve for stages in programmes.values() for stage in stages):
        ground.assumptions.append(_MIXED)
    if vary and base.complete:
        varied = {
            name: build_problem(
                site, [scaled(m, *factors.get(i, ())) for i, m in enumerate(made)], plan.stages, "stages"
            )
            for name, factors in _variations(site, base)
        }
        solved = plan.solver(list(varied.values()))
        ground.cases += [History(name, plan.stages, varied[name], s) for name, s in zip(varied, solved, strict=True)]
    place = place.assuming(ground.assumptions)
    ground.results += [result for parameters in site.parameters for result in parameters.results]
    ground.results += [_check_equilibrium(replace(place, case=case.name), case) for case in ground.cases]
    ground.results += [
        r
        for stage, step in base.finished
        if not stage.past
        for r in _describe(replace(place, case=stage.name), base, step)
    ]
    return ground


def _variations(site: Site, base: History) -> Iterator[tuple[str, Mapping[int, Sequence[float]]]]:
    """Factors on the compressibility and permeability of the one or two soils that compress most (§4.2.5)."""
    by, squeezed = site.inputs.variation, base.solution.compression * site.mesh.areas * site.at_start
    shares = [squeezed[site.soil == parameters.name].sum() for parameters in site.parameters]
    first, *others = (int(i) for i in np.argsort(shares)[::-1])
    name, more, less = site.parameters[first].name, f"+{by:.0%}", f"-{by:.0%}"
    yield from ((name + more, {first: (1 + by,)}), (name + less, {first: (1 - by,)}))
    both = [first]
    if others and shares[others[0]] > 0.1 * shares[first]:
        both, other = [first, others[0]], site.parameters[others[0]].name
        yield other + more, {others[0]: (1 + by,)}
        yield from (
            (f"{name},{other}{sign}", dict.fromkeys(both, (k,))) for sign, k in ((more, 1 + by), (less, 1 - by))
        )
    else:
        yield f"{name}{more},k/{_SLOWER:g}", {first: (1 + by, 1 / _SLOWER)}
        yield f"{name}{more},k×{_SLOWER:g}", {first: (1 + by, _SLOWER)}
        yield f"{name}{less},k/{_SLOWER:g}", {first: (1 - by, 1 / _SLOWER)}
    yield f"k/{_SLOWER:g}", dict.fromkeys(both, (1.0, 1 / _SLOWER))
    yield f"k×{_SLOWER:g}", dict.fromkeys(both, (1.0, _SLOWER))


def _check_equilibrium(place: Place, case: History) -> Result:
    kind, phase, _ = case.solution.ending
    if kind == Ending.NOT_CONVERGED:
        return place.unchecked(clauses.EQUILIBRIUM, Unchecked(why=case.why()))
    if case.complete:
        return place.at_least(
            clauses.EQUILIBRIUM, 1.0, 1.0, msg("The analysis came to its end. That is no safety factor.")
        )
    begun = sum(stage.days for stage in case.stages[: max(phase - 1, 0)])
    share = (
        (phase - 1 + (case.solution.days[-1] - begun) / case.stages[phase - 1].days) / len(case.stages) if phase else 0
    )
    return place.at_least(clauses.EQUILIBRIUM, min(share, 0.999), 1.0, case.why())


def _describe(place: Place, case: History, step: int) -> Iterator[Result]:
    """Movements at the end of a stage, and the largest pore pressure and stress ratio during it."""
    mesh, moved, surface = case.problem.mesh, case.movements(step), case.surface(step)
    inside = np.unique(mesh.elements[case.undisturbed(step)])
    steps = np.flatnonzero(case.solution.phase == case.solution.phase[step]).tolist()
    ratios = np.max([case.solution.stresses[i, :, 2] * case.clay(i) for i in steps], axis=0)
    corners = inside[inside < mesh.corners]
    for check, symbol, values, points in (
        (clauses.SETTLEMENT, "w", moved[surface, 1], mesh.nodes[surface]),
        (clauses.LATERAL, "|u|", np.abs(moved[inside, 0]), mesh.nodes[inside]),
        (clauses.PORE_PRESSURE, "Δu", np.max([case.pressures(i)[corners] for i in steps], axis=0), mesh.nodes[corners]),
        (clauses.STRESS_RATIO, "q/(M·p′)", ratios, mesh.centres),
    ):
        if check is not clauses.STRESS_RATIO or ratios.any():
            x, z = points[values.argmax()]
            (w := Working()).let(
                symbol, float(values.max()), check.unit, msg("At x = {x:.2f} m, elevation {z:.2f} m", x=x, z=z)
            )
            yield place.info(check, w)


def compare(place: Place, ground: Ground, curves: Callable[[History], Array]) -> Iterator[Result]:
    """`curves` gives lateral movement and settlement as (step, point, 2)."""
    for case in [ground.cases[0], *ground.treatments] if ground.treatments else ():
        here = replace(place, case=case.name).assuming(ground.assumptions)
        if not case.complete:  # an alternative that fails is no fault of the design
            yield here.remark(clauses.TREATED_SETTLEMENT, case.why())
            continue
        moved = curves(case)
        yield here.info(clauses.TREATED_SETTLEMENT, moved[-1, :, 1].max())
        yield here.info(clauses.TREATED_LATERAL, np.abs(moved[:, :, 0]).max())
