"""The check of a closed concrete gravity sabo dam."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from chisui_checks.result import Place, Result, Unchecked, Verdict, urgency
from chisui_checks.sabo import clauses, least_slopes, piping
from chisui_checks.sabo.hydraulics import G, Hydraulics
from chisui_checks.sabo.inputs import Sabo
from chisui_checks.sabo.site import Body, Dam, read_dam, role_key
from chisui_checks.sabo.stability import Stability
from chisui_checks.sabo.underside import LEVEL, above
from chisui_checks.sabo.wing_flow import check_wing_flow
from chisui_checks.working import Legend, Working, largest, least, sqrt
from chisui_geometry.message import Message, msg
from chisui_geometry.section import Assumption, Doubt, Section

var = Legend({
    "D95": ("m", msg("Largest boulder")),
    "H": ("m", msg("Height of the dam")),
    "U": ("m/s", msg("Velocity of the debris flow")),
    "V": ("m³", msg("Concrete in the dam as drawn")),
    "V′": ("m³", msg("Concrete with the least slopes")),
})  # fmt: skip

_SAME_WING = msg(
    "The non-overflow section is the overflow section under a wing with plumb faces, as thick as the crest and as high "
    "as the spillway. §3.5.5(4) asks for its calculation only on another foundation."
)


@dataclass
class Study:
    dam: Dam
    stability: Stability
    results: list[Result] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    proposals: dict[str, least_slopes.Proposal] = field(default_factory=dict)


def check_sabo(section: Section, inputs: Sabo, role_table: str = "layers", advise: bool = True) -> Study:
    """`advise` adds the search for the least slopes."""
    dam = read_dam(section, inputs, role_table)
    flows, place = Hydraulics(dam, inputs), Place().assuming([*section.assumptions, *dam.assumptions])
    study = Study(dam, stability := Stability(dam, inputs, flows))
    study.warnings += _warnings(study)
    face = _downstream_face(dam, inputs, flows, place)
    study.results += [place.info(clauses.HEIGHT, dam.height), *_embedment(dam, place), *flows.results(place)]
    study.results += [*check_wing_flow(flows, place), _crest(dam, inputs, place), face]
    for body in dam.bodies:
        here = place.assuming_if(not body.is_drawn, Assumption(_SAME_WING, role_key(role_table, "non_overflow")))
        study.results += [*_piping(study, body, here), *stability.results(body, here)]
    if len(dam.bodies) == 1:
        reason = (
            Unchecked("sabo.spillway_height")
            if inputs.same_non_overflow
            else Unchecked(role_key(role_table, "non_overflow"), why=msg("Or set sabo.same_non_overflow."))
        )
        study.results.append(place.named("non-overflow").unchecked(clauses.ECCENTRICITY, reason))
    if dam.is_unclear:
        study.results = _worse_as_cutoffs(study, place, role_table)
    if advise:
        for body in (body for body in dam.bodies if body.is_drawn):
            study.results += _advice(study, body, face, place)
        study.results += _volumes(study, place)
    study.results = clauses.CHECKS.in_order(study.results)
    return study


def _worse_as_cutoffs(study: Study, place: Place, role_table: str) -> list[Result]:
    """Each result, or the one with the unclear steps read as cutoffs if that is worse. The levels stay."""
    dam, inputs = study.dam, study.stability.inputs.model_copy(update={"downstand": "cutoff"})
    raised = dam.height - read_dam(dam.section, inputs, role_table).height
    depths = {
        key: max(depth - raised, 0.0) for key in ("tailwater", "sediment_depth") if (depth := getattr(inputs, key))
    }
    other = check_sabo(dam.section, inputs.model_copy(update=depths), role_table, advise=False)
    judged = {(r.check, r.at, r.case): r for r in other.results if r.limit is not None}
    note = msg("With the step read as a cutoff. The load tables show it as a step.")

    def worse(result: Result) -> Result:
        rival = judged.get((result.check, result.at, result.case))
        if rival is None or urgency(result)[:2] <= urgency(rival)[:2]:
            return result
        return replace(rival, assumptions=place.assuming(rival.assumptions).assumptions, note=note)

    return [worse(result) for result in study.results]


def _advice(study: Study, body: Body, face: Result, place: Place) -> list[Result]:
    names = {body.name, *(wing.name for wing in study.dam.bodies if not wing.is_drawn)}
    found = [result for result in study.results if result.at in names and result.check in clauses.STABILITY]
    here = place.named(body.name).assuming(a for result in found for a in result.assumptions)
    if lacking := [key for result in found for key in result.needs]:
        return [here.unchecked(clauses.LEAST_UPSTREAM, Unchecked(*dict.fromkeys(lacking)))]
    slope = min(max(round(_slope(study.dam) * 20) / 20, 0.0), flattest(face))
    if proposal := least_slopes.propose(study.stability, body, slope):
        study.proposals[body.name] = proposal
    return list(least_slopes.describe(body, proposal, here))


def flattest(face: Result) -> float:
    """The flattest downstream slope that this result allows, in steps of 0.05."""
    return float(np.floor((face.limit or 0.2) * 20 + 1e-6) / 20)


def _warnings(study: Study) -> Iterator[Message]:
    dam, beds = study.dam, [study.stability.bed(body).values for body in study.dam.bodies]
    if dam.high and any(bed.kind == "gravel" for bed in beds):
        yield msg("A dam on gravel is as a rule lower than 15 m (§3.5.3).")
    if any(bed.kind == "gravel" and bed.shear_strength for bed in beds):
        yield msg("The given shear strength counts, though §3.5.3 leaves it out on gravel.")
    for x, _, bottom in dam.piles:
        if not any(
            abs(x - at) < 2 * LEVEL and depth >= dam.overflow.base - bottom - 1e-6 for at, depth in dam.overflow.cutoffs
        ):
            yield msg(
                "The cutoff at x = {x:.2f} m does not count: it is not under the base, or is near a deeper one.",
                x=x,
            )


def _embedment(dam: Dam, place: Place) -> Iterator[Result]:
    """In the front view, across the floor of the spillway."""
    if (front := dam.front) and (lines := dam.section.lines_of("front_ground")):
        ground = shapely.clip_by_rect(shapely.MultiLineString(lines), front.left, -1e7, front.right, 1e7)
        if not ground.is_empty:
            yield place.info(
                clauses.EMBEDMENT, ground.bounds[1] - (front.floor - dam.overflow.top + dam.overflow.highest_step)
            )


def _crest(dam: Dam, inputs: Sabo, place: Place) -> Result:
    drawn, boulder, w = float(np.ptp(dam.overflow.crest)), inputs.debris_flow.boulder, Working()
    if boulder is None:
        return place.at_least(
            clauses.CREST, round(drawn, 3), 3.0 if drawn < 3 - LEVEL else Unchecked("sabo.debris_flow.boulder")
        )
    needed = largest(2 * var("D95", boulder), 3)
    required = w.let("br", least(needed, 4) if inputs.crest_protected else needed, "m", msg("Required"))
    w.let("b1", round(drawn, 3), "m", msg("As drawn"))
    note = (
        msg("Beyond 4 m, a buffer or reinforcement takes the place of width: sabo.crest_protected.")
        if needed.value > 4
        else ""
    )
    return place.at_least(clauses.CREST, w, required.value, note)


def _slope(dam: Dam) -> float:
    """The flattest line from the downstream edge of the crest to any exposed point of the face."""
    body = dam.overflow
    beside = shapely.box(body.foot[1] - 0.02, body.base, body.foot[1] + 1, body.top)
    covers = [shape.intersection(beside) for shape in (dam.apron, *dam.section.lines_of("ground"))]
    level = max(
        (cover.bounds[1 if cover.area == 0 else 3] for cover in covers if not cover.is_empty), default=body.base
    )
    x, z = shapely.get_coordinates(above(body.shape, min(level + 1e-4, (body.base + body.top) / 2))).T
    return round(float(((x - body.crest[1]) / np.maximum(body.top - z, 1e-9))[z < body.top - LEVEL].max()), 3)


def _downstream_face(dam: Dam, inputs: Sabo, flows: Hydraulics, place: Place) -> Result:
    w, limit = Working(), 0.2
    if inputs.gentle_face:
        try:
            velocity = flows.velocity()
        except Unchecked as reason:
            return place.at_most(clauses.FACE, _slope(dam), reason)
        thrown = sqrt(2 / (G * var("H", dam.height))) * 0.5 * var("U", velocity.value)
        limit, place = (
            w.let("L/H", least(largest(thrown, 0.2), 1), "", msg("Flattest slope that the flow clears")).value,
            place.assuming(velocity.assumptions),
        )
    w.let("n", _slope(dam), "", msg("As drawn"))
    return place.at_most(clauses.FACE, w, limit)


def omits_piping(study: Study) -> bool:
    """Under the non-overflow part, when both stand on gravel: only the overflow section shows the cutoffs."""
    return "rock" not in (study.stability.overflow_bed.values.kind, study.stability.wing_bed.values.kind)


def _piping(study: Study, body: Body, place: Place) -> list[Result]:
    stability = study.stability
    if not body.overflows and omits_piping(study):
        return []
    place = place if body.overflows else place.named(body.name)
    try:
        if stability.bed(body).is_rock():
            return []
        return list(piping.check_piping(study.dam, body, stability.inputs, stability.flows.overflow().value, place))
    except Unchecked as reason:
        return [place.unchecked(check, reason) for check in clauses.PIPING]


def _volumes(study: Study, place: Place) -> Iterator[Result]:
    dam, front = study.dam, study.dam.front
    if front is None:
        return
    wings = max((body for body in dam.bodies if body.is_drawn), key=lambda body: body.top - body.base)
    drawn = least_slopes.volume(front, dam.overflow.top, dam.overflow, wings)
    yield place.info(clauses.VOLUME, drawn)
    if {"overflow", wings.name} <= set(study.proposals):
        proposed = least_slopes.volume(
            front, dam.overflow.top, study.proposals["overflow"].body, study.proposals[wings.name].body
        )
        (w := Working()).let("ΔV", var("V", drawn) - var("V′", proposed), "m³")
        assumed = [
            a
            for r in study.results
            if r.check is clauses.AREA_SAVING and r.verdict is Verdict.INFO
            for a in r.assumptions
        ]
        yield place.assuming(assumed).info(clauses.SAVING, w)
