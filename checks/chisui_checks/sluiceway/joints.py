"""Joints (継手, §6.6): movement against capacity, slab contact, forces and watertightness."""

import math
from collections.abc import Callable, Iterator

from chisui_checks.mechanics.springs import Law
from chisui_checks.result import Check, Place, Result, Unchecked, given
from chisui_checks.sluiceway import clauses
from chisui_checks.sluiceway.analysis import Response, link_of
from chisui_checks.sluiceway.camber import kinks
from chisui_checks.sluiceway.inputs import Joint
from chisui_checks.sluiceway.movement import Movement
from chisui_checks.sluiceway.site import Site
from chisui_checks.working import PI, Legend, Term, Working, atan, largest, least, sqrt
from chisui_geometry.message import msg
from chisui_geometry.section import Assumption

var = Legend({
    "Fs": ("", msg("Safety factor of the joint")),
    "KN": ("kN/m", msg("Axial spring of the joint, as a secant")),
    "KS": ("kN/m", msg("Shear spring of the joint, as a secant")),
    "KM": ("kN·m/rad", msg("Rotational spring of the joint, as a secant")),
    "H": ("m", msg("Outer height of the barrel")),
    "αa": ("°", msg("Angle that the joint can take")),
    "γw": ("kN/m³", msg("Unit weight of water")),
    "δa": ("m", msg("Movement that the joint can take")),
})  # fmt: skip

LARGEST_CAPACITY, USUAL_CAPACITY = 0.2, 0.1
_WIDEST_GAP = 0.1
_KEY = "sluiceway.joints."


def check_capacity(place: Place, joint: Joint) -> Iterator[Result]:
    if joint.type == "elastic":
        return
    if joint.capacity is None:
        yield place.unchecked(clauses.CAPACITY, Unchecked(_KEY + "capacity"))
        return
    care = msg("Above 100 mm the manual asks for a careful look at the levee round the joint.")
    yield place.at_most(
        clauses.CAPACITY, joint.capacity, LARGEST_CAPACITY, care if joint.capacity > USUAL_CAPACITY else ""
    )


def check_pressure(place: Place, site: Site, index: int, joint: Joint, case: Movement | None) -> Result:
    """The manual's design pressure, or the head on the settled underside if that is more."""
    x, w = float(site.barrel.ends[index + 1]), Working()
    pressure = w.let("p0", site.inputs.joints.design_pressure, "kPa", msg("Least design water pressure"))
    levels = [level for level in (site.water.river, site.water.land) if level is not None]
    if site.water.river is None:
        return place.unchecked(clauses.PRESSURE, Unchecked("water.river"))
    water = w.let("WL", max(levels), "m", msg("The higher water level"))
    base = w.let("zb", site.barrel.base_at(x), "m", msg("Elevation of the underside"))
    settlement = w.let("wg", case.settlement_at(x).item() if case else 0.0, "m", msg("Ground settlement"))
    w.let("pw", largest(pressure, var("γw", site.water.unit_weight) * (water - base + settlement)), "kPa")
    return place.at_most(clauses.PRESSURE, w, given(joint.water_pressure, _KEY + "water_pressure"))


class _Movement:
    """The lines of working that the checks of one joint share."""

    def __init__(self, response: Response, index: int) -> None:
        self.left, self.right = response.spans[index : index + 2]
        self.spans = response.site.barrel.spans[index : index + 2]
        self.kink, self.unstrained = kinks(response.camber, response.site.barrel)[index], response.unstrained[index]

    def angle(self, w: Working) -> Term:
        left = w.let("θL", self.left.slope[-1], "rad", msg("Slope of the span on the river side"))
        right = w.let("θR", self.right.slope[0], "rad", msg("Slope of the span on the land side"))
        return w.let("θ", left - right, "rad", msg("Angle, sagging positive"))

    def gap(self, w: Working) -> Term:
        left = w.let("uL", self.left.shift[-1], "m", msg("Axial movement of the end on the river side"))
        right = w.let("uR", self.right.shift[0], "m", msg("Axial movement of the end on the land side"))
        return w.let("Δu", right - left, "m", msg("Opening at the centroid"))

    def arms(self, w: Working) -> tuple[Term, Term]:
        bottom, top = max(s.centroid for s in self.spans), max(s.height - s.centroid for s in self.spans)
        return w.let("yb", bottom, "m", msg("Centroid to underside")), w.let("yt", top, "m", msg("Centroid to top"))

    def offset(self, w: Working) -> Term:
        left = w.let("wL", self.left.deflection[-1], "m", msg("Deflection of the end on the river side"))
        right = w.let("wR", self.right.deflection[0], "m", msg("Deflection of the end on the land side"))
        return w.let("δv", abs(right - left), "m", msg("Joint offset"))

    def laid(self, w: Working) -> Term:
        return w.let("θ0", self.kink, "rad", msg("Angle as laid on the camber"))

    def rotation(self, w: Working) -> Term:
        return w.let("Δθ", abs(self.angle(w) - self.laid(w)), "rad", msg("Rotation since laying"))


def check_joint(place: Place, response: Response, index: int, joint: Joint) -> Iterator[Result]:
    move = _Movement(response, index)
    factor = joint.safety_factor
    capacity = given(joint.capacity and joint.capacity / factor, _KEY + "capacity")
    shared = Working()
    gap, angle, (bottom, top) = move.gap(shared), move.angle(shared), move.arms(shared)

    opening = shared.branch()
    opening.let("δh", largest(gap + angle * bottom, gap - angle * top), "m")
    yield place.at_most(clauses.OPENING, opening, capacity)
    step = move.offset(offset := Working())
    own = joint.offset_capacity and min(joint.offset_capacity, joint.capacity or math.inf) / factor
    yield place.at_most(clauses.OFFSET, offset, own or capacity)
    yield place.at_most(clauses.RESULTANT, _resultant(shared, gap + angle * bottom, gap - angle * top, step), capacity)
    yield _check_angle(place, clauses.ANGLE, move, move.angle, joint)

    # Parallel faces start from an even gap, and square ones from a wedge. Unless the job says which, both must pass.
    laid, closing = move.laid(shared), []
    if joint.faces != "square":
        turn = shared.let("Δθ", angle - laid, "rad", msg("Rotation since laying"))
        closing += [gap + turn * bottom, gap - turn * top]
        yield place.at_most(clauses.TRAVEL, _resultant(shared, closing[0], closing[1], step), capacity)
        yield _check_angle(place, clauses.ROTATION, move, move.rotation, joint)
    else:
        (turned := Working()).let("α", move.rotation(turned) * 180 / PI, "°")
        yield place.info(clauses.ROTATION, turned)
    if joint.faces != "parallel":
        closing += [gap + angle * bottom, gap - angle * top, laid * bottom, 0 - laid * top]
        wedge = Working()
        move.arms(wedge)
        move.laid(wedge)
        wedge.let("δh", largest(*closing[-2:]), "m")
        yield place.at_most(clauses.LAID_OPENING, wedge, capacity)
        yield _check_angle(place, clauses.LAID_ANGLE, move, move.laid, joint)
    yield _check_clearance(place, shared, closing, joint.gap, response.site.barrel.gaps[index])
    if joint.type == "elastic":
        yield from check_forces(place, response, index, joint)


def _resultant(start: Working, bottom: Term, top: Term, step: Term) -> Working:
    """The seal is strained as much by closing as by opening."""
    w = start.branch()
    along = w.let("δm", largest(abs(bottom), abs(top)), "m", msg("Opening or closing of the face that moves most"))
    w.let("δ", sqrt(along**2 + w.let("δv", step.value, "m", msg("Joint offset")) ** 2), "m")
    return w


def slab_gap(given: float | None, drawn: float) -> float | None:
    """Two lines far apart are the symbol of a joint, and not its gap."""
    return drawn if given is None and 0 < drawn <= _WIDEST_GAP else given


def _check_clearance(place: Place, w: Working, closing: list[Term], gap: float | None, drawn: float) -> Result:
    if gap is None:
        if slab_gap(gap, drawn) is None:
            return place.unchecked(clauses.CLEARANCE, Unchecked(_KEY + "gap"))
        text = msg("The drawn space at a joint is the gap between the slabs.")
        gap, place = drawn, place.assuming([Assumption(text, _KEY + "gap")])
    w.let("g", w.let("g0", gap, "m", msg("Gap between the slabs as laid")) + least(*closing, 0), "m")
    return place.at_least(clauses.CLEARANCE, w, 0.0)


def _check_angle(place: Place, check: Check, move: _Movement, angle: Callable[[Working], Term], joint: Joint) -> Result:
    """Table 6.7 limits the angle by the opening: turning about one face opens the other by the capacity."""
    if joint.capacity is None:
        return place.unchecked(check, Unchecked(_KEY + "capacity"))
    w = Working()
    height = var("H", max(span.height for span in move.spans))
    widest = atan(var("δa", joint.capacity) / height)
    widest = least(widest, var("αa", joint.angle_capacity)) if joint.angle_capacity else widest
    limit = w.let("αlim", widest / var("Fs", joint.safety_factor), "°", msg("Allowable angle")).value
    w.let("α", angle(w) * 180 / PI, "°")
    return place.at_most(check, w, limit) if w.value >= 0 else place.at_least(check, w, -limit)


def _carried(law: Law, extension: Term, stiffness: str) -> Term:
    """A curved law is taken by its secant there."""
    secant = law.force(extension.value) / extension.value if extension.value else law.slopes[law.branch(0.0)]
    return var(stiffness, secant) * extension


def check_forces(place: Place, response: Response, index: int, joint: Joint) -> Iterator[Result]:
    move, link = _Movement(response, index), link_of(joint)
    gap = move.gap(w := Working())
    w.let("N", largest(_carried(link.axial, gap, "KN"), 0), "kN")
    yield place.at_most(clauses.JOINT_TENSION, w, given(joint.axial_capacity, _KEY + "axial_capacity"))
    offset = move.offset(w := Working())
    w.let("S", _carried(link.shear, offset, "KS"), "kN")
    yield place.at_most(clauses.JOINT_SHEAR, w, given(joint.shear_capacity, _KEY + "shear_capacity"))
    turns = move.angle(w := Working()), move.laid(w)  # in the end, and as laid
    free = w.let("θu", move.unstrained, "rad", msg("Angle at which the joint carries no moment"))
    w.let("M", largest(*(abs(_carried(link.rotation, turn - free, "KM")) for turn in turns)), "kN·m")
    yield place.at_most(clauses.JOINT_MOMENT, w, given(joint.moment_capacity, _KEY + "moment_capacity"))
