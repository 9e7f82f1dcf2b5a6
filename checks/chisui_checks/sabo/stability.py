"""Overturning, sliding, bearing and the stresses in the body (§3.5.3), under the combinations of table 2-1-1."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from chisui_checks.result import Check, Place, Result, Unchecked, given, governing, need
from chisui_checks.sabo import clauses
from chisui_checks.sabo.foundation import Bed, bed_of
from chisui_checks.sabo.hydraulics import SUBMERGED, Hydraulics
from chisui_checks.sabo.inputs import Sabo
from chisui_checks.sabo.loads import Case, Load, loads
from chisui_checks.sabo.site import Body, Dam
from chisui_checks.sabo.underside import above
from chisui_checks.working import Legend, Term, Working, largest
from chisui_geometry.message import InputError, msg
from chisui_geometry.section import Assumption

var = Legend({
    "H": ("kN/m", msg("Sum of the horizontal loads")),
    "V": ("kN/m", msg("Sum of the vertical loads")),
    "M": ("kN·m/m", msg("Sum of the moments about the upstream edge")),
    "b": ("m", msg("Width of the cut")),
    "b2": ("m", msg("Width of the base")),
    "f": ("", msg("Coefficient of friction under the base")),
    "l": ("m", msg("Length that resists in shear")),
    "τ0": ("kPa", msg("Shear strength")),
})  # fmt: skip

LEVELS = 40
_SEDIMENT = Assumption(
    msg(
        "Submerged sediment weighs {weight:.2f} kN/m³ (formula 2-1-1 with C* = 0.6, σ = 2600 and ρ = 1200).",
        weight=SUBMERGED,
    ),
    "sabo.sediment_submerged_weight",
)
_FULL = Assumption(
    msg("Sediment stands up to the crest. It steadies a sloping face, so give its depth at completion (§3.1)."),
    "sabo.sediment_depth",
)
_GRAVEL = msg("The given shear strength resists sliding on gravel, where §3.5.3 as a rule leaves it out.")
_RELIEVED = msg("The given μ lessens the uplift on gravel, where table 2-1-3 has the whole head.")


@dataclass(frozen=True)
class Totals:
    vertical: float
    horizontal: float
    moment: float

    @classmethod
    def of(cls, found: Sequence[Load]) -> "Totals":
        vertical, horizontal = (
            sum(load.force.value for load in found if load.vertical is flag) for flag in (True, False)
        )
        return cls(vertical, horizontal, sum(load.moment for load in found))

    def edges(self, width: float) -> tuple[float, float]:
        """The pressures at the heel and at the toe."""
        bending = 6 * (self.moment - self.vertical * width / 2) / width**2
        return self.vertical / width - bending, self.vertical / width + bending

    def eccentricity(self, w: Working, width: float) -> Term:
        if self.vertical <= 0:
            raise Unchecked(why=msg("The uplift exceeds the weight."))
        x = w.let(
            "x", var("M", self.moment) / var("V", self.vertical), "m", msg("From the upstream edge to the resultant")
        )
        return w.let("e", abs(x - var("b2", width) / 2), "m", msg("Eccentricity of the resultant"))


@dataclass(frozen=True)
class Lifted:
    """The part of a section above a level cut, with its loads."""

    part: Body
    whole: Body
    case: Case


class Stability:
    def __init__(self, dam: Dam, inputs: Sabo, flows: Hydraulics) -> None:
        self.dam, self.inputs, self.flows = dam, inputs, flows
        self.overflow_bed, self.wing_bed = bed_of(inputs, overflows=True), bed_of(inputs, overflows=False)
        self.names = ("flood", "debris-flow", "normal", "empty") if dam.high else ("flood", "debris-flow")
        for key in ("tailwater", "sediment_depth"):
            if (getattr(inputs, key) or 0) > dam.height + 0.005:
                raise InputError(msg("It lies above the crest. Give its depth above the base."), f"sabo.{key}")

    def bed(self, body: Body) -> Bed:
        return self.overflow_bed if body.overflows else self.wing_bed

    def case(self, name: str, body: Body) -> tuple[Case, tuple[Assumption, ...]]:
        inputs, dam, crest = self.inputs, self.dam, self.dam.overflow.top
        case = Case(name, inputs.concrete.unit_weight)
        if name == "empty":
            return replace(case, shaking=-inputs.seismic_coefficient), ()
        case = replace(case, water=crest, water_weight=inputs.water_unit_weight or (9.8 if dam.high else 11.77))
        assumed: tuple[Assumption, ...] = ()
        if dam.high or name == "debris-flow":
            level = crest if inputs.sediment_depth is None else dam.overflow.base + inputs.sediment_depth
            case = replace(
                case,
                sediment=level,
                sediment_weight=inputs.sediment_submerged_weight or SUBMERGED,
                earth=inputs.earth_pressure_coefficient,
            )
            assumed += () if inputs.sediment_submerged_weight else (_SEDIMENT,)
            assumed += (_FULL,) if inputs.sediment_depth is None and name != "debris-flow" else ()
        if dam.high:
            bed = self.bed(body)
            uplift = bed.values.uplift or (1 / 3 if bed.is_rock() else 1.0)
            if uplift < 1 and bed.values.kind == "gravel":
                assumed += (Assumption(_RELIEVED, bed.key("uplift")),)
            case = replace(
                case, uplift=uplift, tailwater=dam.overflow.base + inputs.tailwater if inputs.tailwater else -np.inf
            )
        if name == "flood":
            return replace(case, head=self.flows.overflow().value), assumed
        if name == "normal":
            return replace(case, shaking=inputs.seismic_coefficient, dynamic=inputs.dynamic_pressure), assumed
        depth, velocity, weight = self.flows.depth(), self.flows.velocity(), self.flows.unit_weight()
        if depth.value >= dam.height:
            raise Unchecked(why=msg("The debris flow is deeper than the dam is high."))
        level = crest - depth.value * body.overflows
        case = replace(case, water=level, sediment=level, head=depth.value, debris=(weight.value, velocity.value))
        return case, (*assumed, *depth.assumptions, *weight.assumptions)

    def results(self, body: Body, place: Place, inside: bool = True) -> Iterator[Result]:
        for name in self.names:
            here = replace(place, at=body.name, case=name)
            try:
                case, assumed = self.case(name, body)
            except Unchecked as reason:
                yield from (here.unchecked(check, reason) for check in clauses.STABILITY)
                continue
            yield from self._at_the_base(body, case, here.assuming(assumed))
            yield from self._inside(body, case, here.assuming(assumed)) if inside else ()

    def _at_the_base(self, body: Body, case: Case, place: Place) -> Iterator[Result]:
        totals, dry = (Totals.of(loads(body, each)) for each in (case, replace(case, uplift=None)))
        for check in (clauses.ECCENTRICITY, clauses.SLIDING, clauses.BEARING, clauses.DRY_BEARING):
            w = Working()
            try:
                if check is clauses.ECCENTRICITY:
                    limit = w.let("ea", var("b2", body.width) / 6, "m", msg("Middle third"))
                    totals.eccentricity(w, body.width)
                    yield place.at_most(check, w, limit.value)
                elif check is clauses.SLIDING:
                    yield self._sliding(body, totals, place)
                else:
                    yield self._bearing(check, body, totals if check is clauses.BEARING else dry, place)
            except Unchecked as reason:
                yield place.unchecked(check, reason)

    def _sliding(self, body: Body, totals: Totals, place: Place) -> Result:
        bed = self.bed(body)
        required = 4.0 if bed.is_rock() else 1.5 if self.dam.high else 1.2
        friction = var("f", need(bed.values.friction, bed.key("friction")))
        shear = var("τ0", need(bed.values.shear_strength, bed.key("shear_strength")))
        resistance = friction * var("V", totals.vertical) + shear * var("l", body.width)
        (w := Working()).let("N", resistance / var("H", max(abs(totals.horizontal), 1e-6)))
        note = msg("τ0 is sabo.concrete.shear_strength, which is less than the foundation's.") if bed.is_capped else ""
        place = place.assuming_if(shear.value > 0 and not bed.is_rock(), Assumption(_GRAVEL, bed.key("shear_strength")))
        return place.at_least(clauses.SLIDING, w, required, note)

    def _bearing(self, check: Check, body: Body, totals: Totals, place: Place) -> Result:
        e, width = totals.eccentricity(w := Working(), body.width), var("b2", body.width)
        pressure = w.let("σ", var("V", totals.vertical) / width * (1 + 6 * e / width), "kPa").value
        limit = given(self.bed(body).values.allowable_bearing, self.bed(body).key("allowable_bearing"))
        if e.value <= body.width / 6 + 1e-9:
            return place.at_most(check, w, limit)
        outside = msg("Formula 2-1-27 holds only within the middle third. The true pressure is higher.")
        if (reach := body.width / 2 - e.value) > 0:
            peak = 2 * totals.vertical / (3 * reach)
            outside = msg("{text} On a triangle it is {peak:.1f} kN/m².", text=outside, peak=peak)
        if (
            not isinstance(limit, Unchecked)
            and pressure <= limit
            and 2 * totals.vertical > 3 * limit * (body.width / 2 - e.value)
        ):
            limit = Unchecked(why=outside)
        return place.at_most(check, w, limit, outside)

    def _inside(self, body: Body, case: Case, place: Place) -> Iterator[Result]:
        """At even levels and just above each corner. A case with uplift has a third of it in the lifts of the body."""
        corners = shapely.get_coordinates(body.shape)[:, 1]
        levels = np.concatenate([np.linspace(body.highest_step, body.top, LEVELS + 1), corners[:60]]) + 2.5e-3
        found: dict[Check, list[Result]] = {clauses.COMPRESSION: [], clauses.TENSION: [], clauses.SHEAR: []}
        concrete = self.inputs.concrete
        for level in np.unique(levels[(body.highest_step < levels) & (levels < body.top - 0.05)].round(6)):
            part = Body(
                body.name, max(shapely.get_parts(above(body.shape, level)), key=lambda p: p.area), body.overflows
            )
            wet = loads(part, within := replace(case, uplift=case.uplift and 1 / 3), body)
            here = place.on(Lifted(part, body, within))
            totals, dry = Totals.of(wet), Totals.of([load for load in wet if load.symbol[0] != "U"])
            width, worst = var("b", part.width), max(totals, dry, key=lambda each: max(each.edges(part.width)))
            for check, sums, limit in (
                (clauses.COMPRESSION, worst, concrete.allowable_compression),
                (
                    clauses.TENSION,
                    min(totals, dry, key=lambda each: min(each.edges(part.width))),
                    0.0 if body.overflows else concrete.allowable_tension,
                ),
                (clauses.SHEAR, totals, concrete.allowable_shear),
            ):
                (w := Working()).let("z", level, "m", msg("Elevation of the cut"))
                mean = var("V", sums.vertical) / width
                bending = 6 * abs(var("M", sums.moment) - var("V", sums.vertical) * width / 2) / width**2
                if check is clauses.SHEAR:
                    w.let("τ", var("H", abs(sums.horizontal)) / width, "kPa")
                else:
                    w.let("σ", mean + bending if check is clauses.COMPRESSION else largest(bending - mean, 0), "kPa")
                found[check].append(here.at_most(check, w, limit))
        yield from map(governing, found.values())
