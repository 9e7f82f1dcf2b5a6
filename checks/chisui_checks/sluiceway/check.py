"""The whole check of a sluiceway. What lacks its input is reported as not checked, and the rest goes on."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chisui_checks.common.ground import clauses as ground_clauses
from chisui_checks.common.ground.analysis import Ground, Plan
from chisui_checks.common.slips.check import Slips
from chisui_checks.common.slips.inputs import CutSlip
from chisui_checks.mechanics.beam import Bent
from chisui_checks.result import Check, Place, Result, Unchecked, governing
from chisui_checks.sluiceway import clauses
from chisui_checks.sluiceway.analysis import Model, Response, find_joints
from chisui_checks.sluiceway.camber import check_camber, design_camber, given_camber, highest_camber, kinks
from chisui_checks.sluiceway.clauses import Analysis
from chisui_checks.sluiceway.estimate import Estimate, estimate_movement
from chisui_checks.sluiceway.fem import fem_movements, run_fem
from chisui_checks.sluiceway.inputs import Joint
from chisui_checks.sluiceway.joints import check_capacity, check_forces, check_joint, check_pressure
from chisui_checks.sluiceway.movement import Movement, check_settlement
from chisui_checks.sluiceway.roofing import check_roofing
from chisui_checks.sluiceway.site import Site
from chisui_checks.sluiceway.slips import check_slips
from chisui_checks.sluiceway.stresses import Reinforced, report_forces
from chisui_checks.sluiceway.support import check_span_ends, check_tilt, check_tips
from chisui_checks.sluiceway.treated import as_treated
from chisui_checks.working import Legend, Working
from chisui_geometry.message import InputError, Message, msg
from chisui_geometry.section import Assumption, Doubt

var = Legend({
    "x1": ("m", msg("x of its river end")),
    "x2": ("m", msg("x of its land end")),
})  # fmt: skip

LONGEST_SPAN, PREFERRED_SPAN = 15.0, 10.0
FEWEST_CASES = 6
_SLIVER = 0.5
"""Less of the old levee than this, outside the new one, is only how the two were drawn, m²."""


@dataclass
class Study:
    """The results, and what drawings and reports need beside them."""

    site: Site
    joints: list[Joint]
    warnings: list[Message]
    results: list[Result] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    cases: list[Movement] = field(default_factory=list)
    estimate: Estimate | None = None
    ground: Ground | None = None
    slips: Slips | None = None
    camber: NDArray[np.float64] | None = None
    responses: list[Response] = field(default_factory=list)
    channel_beams: dict[Hashable, tuple[Bent, Result]] = field(default_factory=dict)
    """Each with the check of its steel, under all that it depends on. The layouts of a design share them."""

    @property
    def shown(self) -> list[Response]:
        """The first of each case, in which the barrel runs full."""
        return [*{response.case.name: response for response in self.responses[::-1]}.values()][::-1]


def check_site(
    site: Site,
    warnings: list[Message],
    cases: Sequence[Movement] = (),
    plan: Plan | None = None,
    slip: CutSlip | None = None,
) -> Study:
    """With no `cases`, ground movement comes from the FEM if there is a `plan`, and is estimated if not."""
    study = Study(site, find_joints(site), warnings, cases=list(cases), camber=given_camber(site.inputs, site.barrel))
    place = Place().assuming(site.section.assumptions)
    study.results += describe(study, place)
    place = place.assuming(_not_put_back(site, warnings))
    lacking = move_ground(study, place, plan)
    place = place.assuming(study.site.staged.assumptions if study.site.staged else ())
    try:
        model = Model(study.site, study.joints, place, warnings)
    except Unchecked as reason:
        lacking = Unchecked(*(lacking.needs if lacking else ()), *reason.needs, why=(lacking or reason).why)
    else:
        study.results += model.results
    if lacking:
        study.results += [place.unchecked(check, lacking) for check in _of_the_beam(study)]
    else:
        study.results += (result for results in analyse(study, model, place) for result in results)
    study.results = (ground_clauses.CHECKS + clauses.CHECKS).in_order(study.results)
    if slip is not None:
        study.slips = check_slips(study.site, study.ground, slip, place)
        study.results += study.slips.results
    study.warnings = list(dict.fromkeys(warnings))
    return study


def _not_put_back(site: Site, warnings: list[Message]) -> list[Assumption]:
    area = sum(body.area for body in site.levee("old_levee")) - sum(body.area for body in site.put_back())
    if area < _SLIVER or site.inputs.old_levee_stays is not None:
        return []
    text = msg("{area:.1f} m² of the existing levee lies outside the planned section, and is not put back.", area=area)
    warnings.append(text)
    return [Assumption(text, "sluiceway.old_levee_stays")]


def describe(study: Study, place: Place) -> Iterator[Result]:
    barrel = study.site.barrel
    yield place.info(clauses.LENGTH, barrel.length)
    yield place.info(clauses.BASE_LEVEL, barrel.spans[0].base[0])
    shorter = msg("Where differential movement is large, the manual prefers 10 m or less.")
    for span in barrel.spans:
        here, w = place.named(span.name), Working()
        yield here.info(clauses.AREA, span.profile.area)
        yield here.info(clauses.INERTIA, span.inertia)
        w.let("L", var("x2", span.end) - var("x1", span.start), "m")
        yield here.at_most(clauses.SPAN_LENGTH, w, LONGEST_SPAN, shorter if span.length > PREFERRED_SPAN + 1e-6 else "")
    for name, joint in zip(barrel.joint_names, study.joints, strict=True):
        yield from check_capacity(place.named(name), joint)


def move_ground(study: Study, place: Place, plan: Plan | None) -> Unchecked | None:
    """Find the cases and the camber, check what needs no more than these, and return what was lacking."""
    site, barrel, lacking = study.site, study.site.barrel, None
    designed = study.camber is None
    try:
        if plan is not None:
            study.ground = run_fem(site, plan, place)
            study.site = as_treated(site, study.ground)
            study.results += study.ground.results
            study.warnings += study.ground.warnings
            study.cases = fem_movements(site, study.ground)
        if not study.cases:
            study.estimate = estimate_movement(site, study.warnings)
            study.cases = study.estimate.cases
        if study.camber is None:
            study.camber = design_camber(
                [case for case in study.cases if case.day is None], barrel, site.inputs.camber_minimum
            )
    except Unchecked as reason:
        lacking = reason
        study.results += [place.unchecked(c, reason) for c in clauses.CHECKS.of(Analysis.GROUND_MOVEMENT)]
    else:
        assert study.camber is not None
        highest = highest_camber(study.cases, barrel)
        rests = designed or study.camber.max() > 0.3
        on_cases = place.assuming(a for case in study.cases for a in case.assumptions if rests)
        study.results += check_camber(on_cases, study.camber, barrel, highest)
        for case in study.cases:
            here = replace(place, case=case.name).assuming(case.assumptions)
            study.results += check_settlement(here, case, barrel, study.camber, site.inputs.settlement_limit)
    for case in study.cases:
        if case.at_tips is not None and len(case.at_tips) != len(site.cutoffs):
            problem = msg("Give one value for each of the {n} cutoffs.", n=len(site.cutoffs))
            raise InputError(problem, f"ground_movement.tip_settlement ({case.name})")
    if 0 < len(study.cases) < FEWEST_CASES:
        study.warnings.append(
            msg("The manual asks for 6 to 8 cases of ground movement (§6.5.2); the job has {n}.", n=len(study.cases))
        )
    for i, (name, joint) in enumerate(zip(barrel.joint_names, study.joints, strict=True)):
        deepest = max(study.cases, key=lambda case: case.settlement_at(barrel.ends[i + 1]).item(), default=None)
        study.results.append(check_pressure(place.named(name), site, i, joint, deepest))
    return lacking


def _of_the_beam(study: Study) -> tuple[Check, ...]:
    """The checks that need the beam analysis."""
    site, joints = study.site, study.joints
    applies = {
        Analysis.BEAM: True,
        Analysis.STRESSES: True,
        Analysis.PIER: site.inputs.gate_pier.present,
        Analysis.JOINTS: bool(joints),
        Analysis.PARALLEL_FACES: any(joint.faces != "square" for joint in joints),
        Analysis.SQUARE_FACES: any(joint.faces != "parallel" for joint in joints),
        Analysis.ELASTIC_JOINTS: any(joint.type == "elastic" for joint in joints),
        Analysis.CUTOFFS: bool(site.cutoffs),
    }
    return clauses.CHECKS.of(*(analysis for analysis, is_there in applies.items() if is_there))


class BeamRun(NamedTuple):
    name: str
    case: Movement
    unstrained: tuple[float, ...]
    is_as_laid: bool = False


def runs_of(study: Study, model: Model) -> list[BeamRun]:
    """Each is solved in every state of the water."""
    assert study.camber is not None
    camber, barrel = study.camber, study.site.barrel
    square, parallel = (model.unstrained(camber, faces) for faces in ("square", "parallel"))
    runs = [BeamRun(case.name, case, square) for case in study.cases]
    if parallel != square:  # the job does not say how its elastic joints are laid
        runs += [BeamRun(f"{case.name},parallel", case, parallel) for case in study.cases]
    laid = zip(study.joints, kinks(camber, barrel), square, strict=True)
    if any(joint.type == "elastic" and kink != rest for joint, kink, rest in laid):  # the camber alone bends them
        runs.append(BeamRun("as-laid", Movement("as-laid", barrel.ends, 0 * camber, 0 * camber), square, True))
    return runs


def analyse(study: Study, model: Model, place: Place) -> Iterator[list[Result]]:
    """The results of the beam, a case at a time."""
    assert study.camber is not None
    try:
        sections = [Reinforced(study.site, i) for i in range(len(study.site.barrel.spans))]
    except Unchecked as reason:
        sections = []
        yield [place.unchecked(check, reason) for check in clauses.STRESSES]
    camber = study.camber
    for name, case, unstrained, is_as_laid in runs_of(study, model):
        check = _check_as_laid if is_as_laid else _check
        here = replace(place, case=name).assuming([*case.assumptions, *model.rests_on(case)])
        try:
            responses = model.respond(case, camber, unstrained)
        except Unchecked as reason:
            yield [here.unchecked(each, reason) for each in _of_the_beam(study)]
            continue
        study.responses += responses if check is _check else ()
        states = [
            [_noting_water(r, response) for r in check(study, sections, here, response)] for response in responses
        ]
        yield list(map(governing, zip(*states, strict=True)))


def _noting_water(result: Result, response: Response) -> Result:
    if response.waters is None or result.note or result.value is None:
        return result
    return replace(result, note=response.waters.note)


def _check_spans(study: Study, sections: list[Reinforced], place: Place, response: Response) -> Iterator[Result]:
    for i, (span, bent) in enumerate(zip(study.site.barrel.spans, response.spans, strict=True)):
        yield from report_forces(place.named(span.name), bent)
        if sections:
            yield from sections[i].check(place.named(span.name), bent)


def _check_as_laid(study: Study, sections: list[Reinforced], place: Place, response: Response) -> Iterator[Result]:
    yield from _check_spans(study, sections, place, response)
    for i, (name, joint) in enumerate(zip(study.site.barrel.joint_names, study.joints, strict=True)):
        if joint.type == "elastic":
            yield from check_forces(place.named(name), response, i, joint)


def _check(study: Study, sections: list[Reinforced], place: Place, response: Response) -> Iterator[Result]:
    yield from _check_spans(study, sections, place, response)
    for i, name in enumerate(study.site.barrel.span_names):
        yield from check_span_ends(place.named(name), response, i)
    for i, (name, joint) in enumerate(zip(study.site.barrel.joint_names, study.joints, strict=True)):
        yield from check_joint(place.named(name), response, i, joint)
    yield from check_tilt(place, response)
    yield from check_roofing(place, response)
    yield from check_tips(place, response)
