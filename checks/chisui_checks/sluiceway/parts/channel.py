"""The U-shaped wing channel at each end of the barrel (§6.7.2, §6.7.3)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import shapely
from shapely import Polygon
from shapely.affinity import translate

from chisui_checks.common.members.check import check_section
from chisui_checks.mechanics.beam import Array, Beam, Bent, Segment
from chisui_checks.mechanics.concrete import bars_on_faces, crack, second_moment, strips
from chisui_checks.mechanics.springs import NotConverged
from chisui_checks.result import Place, Result, Unchecked, attempt, given, governing
from chisui_checks.sluiceway import clauses as barrel_clauses
from chisui_checks.sluiceway.check import Study
from chisui_checks.sluiceway.loads import Waters
from chisui_checks.sluiceway.movement import Movement
from chisui_checks.sluiceway.parts import clauses
from chisui_checks.sluiceway.parts.inputs import Wings
from chisui_checks.sluiceway.parts.members import Faces, at_rest, concrete_weight, faces, renamed
from chisui_checks.sluiceway.site import Site
from chisui_checks.sluiceway.stresses import extreme, nominal_diameter
from chisui_checks.working import Legend, Term, Working, largest, sqrt
from chisui_geometry.message import DrawingError, msg
from chisui_geometry.section import Assumption, Region

var = Legend({
    "A": ("m²", msg("Area of its concrete")),
    "As′": ("m²", msg("Area of the backfill on its ledges")),
    "Aw": ("m²", msg("Area of the water that it displaces")),
    "h": ("m", msg("Height of the channel")),
    "hs": ("m", msg("Depth of the cut below the top of the wall")),
    "Δu": ("m", msg("Axial movement apart")),
    "γc": ("kN/m³", msg("Unit weight of the concrete")),
    "γw": ("kN/m³", msg("Unit weight of water")),
    "γt": ("kN/m³", msg("Unit weight of the fill")),
    "γ′": ("kN/m³", msg("Submerged unit weight of the soil")),
    "δw": ("m", msg("Deflection of the barrel less that of the channel")),
    "δr": ("m", msg("Reverse step that is built in")),
    "θ": ("rad", msg("Rotation since laying")),
    "K0": ("", msg("Coefficient of earth pressure at rest")),
    "q": ("kPa", msg("Load on the backfill")),
    "l": ("m", msg("Span between the centres of the walls")),
    "tb": ("m", msg("Thickness of the slab")),
    "b": ("m", msg("Reach of a ledge")),
    "Σb": ("m", msg("Reach of both ledges")),
    "B": ("m", msg("Width of the base")),
    "n": ("", msg("Modular ratio")),
})  # fmt: skip

_LEVEL = 0.02
_FLOTATION = Assumption(
    msg("The empty channel weighs 4/3 of its buoyancy. Friction on its walls does not count."), "wings.flotation"
)
_BORROWED = Assumption(msg("A wing channel has the springs and the longitudinal bars of the end span."), "wings")
_FADING = Assumption(
    msg("Beyond the curves, settlement falls evenly to nothing at the far end of the wing channel."), "ground_movement"
)


@dataclass(frozen=True)
class Channel:
    name: str
    region: Region
    profile: Polygon
    """With its underside at zero."""
    near: float
    far: float

    @property
    def faces(self) -> Faces:
        """Of the walls just above the slab, and of the slab."""
        up = faces(self.profile, self.profile.centroid.x, 0.01)[1]
        return faces(self.profile, 0.0, up[-1] + 0.3 * (self.profile.bounds[3] - up[-1]))[0], up

    @cached_property
    def hollow(self) -> float:
        """The area between the walls."""
        y, z = self.faces
        inside = shapely.Point((y[1] + y[2]) / 2, (z[1] + self.profile.bounds[3]) / 2)
        below_top = self.profile.envelope & shapely.box(-1e9, -1, 1e9, self.profile.bounds[3] - _LEVEL)
        part = min(shapely.get_parts(below_top - self.profile), key=inside.distance)
        top = self.walls_at(self.profile.bounds[3] - _LEVEL)
        return float(part.area + (top[2] - top[1]) * _LEVEL)

    @cached_property
    def ledges(self) -> float:
        """The area of the backfill that stands on the concrete."""
        return max(float(self.profile.envelope.area - self.profile.area - self.hollow), 0.0)

    def walls_at(self, level: float) -> tuple[float, ...]:
        return faces(self.profile, 0.0, level)[0]

    @property
    def is_open_u(self) -> bool:
        """Two walls of one height on a level slab, with nothing but concrete under any concrete."""
        left, _, right, top = self.profile.bounds
        plumb = (faces(self.profile, y, 0.0)[1] for y in np.linspace(left, right, 102)[1:-1])
        return (
            list(map(len, self.faces)) == [4, 2]
            and len(self.walls_at(top - _LEVEL)) == 4
            and not self.profile.interiors
            and all(len(z) == 2 and z[0] < _LEVEL for z in plumb)
        )


def read_channels(site: Site) -> list[Channel]:
    channels, length, place = [], site.barrel.length, site.role("channels")
    drawn = shapely.get_parts(
        shapely.union_all([region.shape for region in site.section.regions_of("channel_section")])
    )
    for name, near, outwards in (("river-channel", 0.0, -1), ("land-channel", length, 1)):
        if not (own := site.at_end("channels", outwards)):
            continue
        side = shapely.union_all([region.shape for region in own])
        if side.geom_type != "Polygon" or abs(side.bounds[2 * (outwards < 0)] - near) > 0.3:
            raise DrawingError(msg("A wing channel is one outline that starts at an end of the barrel."), place)
        shapes = [region.across for region in own if region.across is not None] or list(drawn)
        profile = shapely.union_all(shapes)
        if profile.geom_type != "Polygon" or abs(np.ptp(profile.bounds[1::2]) - np.ptp(side.bounds[1::2])) > 0.1:
            raise DrawingError(
                msg("Draw one U-shaped cross-section on channel_section, as high as the channel's side view."), place
            )
        region = replace(own[0], shape=side, sources=tuple(guid for each in own for guid in each.sources))
        channel = Channel(
            name, region, translate(profile, 0, -profile.bounds[1]), near, side.bounds[2 * (outwards > 0)]
        )
        if not channel.is_open_u:
            raise DrawingError(
                msg("Draw one U-shaped cross-section on channel_section, as high as the channel's side view."), place
            )
        channels.append(channel)
    return channels


def across(site: Site, channel: Channel, inputs: Wings, place: Place) -> Iterator[Result]:
    """Empty, with the groundwater at the top of its walls."""
    profile = channel.profile
    water, concrete, soil = site.water.unit_weight, concrete_weight(site), site.soils[site.fill()].unit_weight
    displaced, ledges, w = profile.area + channel.hollow, channel.ledges, Working()
    weight = w.let(
        "W",
        var("γc", concrete) * var("A", profile.area) + var("γ′", soil - water) * var("As′", ledges),
        "kN/m",
        msg("Weight that holds it down"),
    )
    w.let("Fs", weight / (var("γw", water) * var("Aw", displaced)))
    yield place.assuming_if(not inputs.flotation, _FLOTATION).at_least(clauses.FLOTATION, w, inputs.flotation or 4 / 3)
    ratio, assumed = at_rest(inputs.at_rest, "wings")
    here = place.assuming(assumed)

    def stresses() -> Iterator[Result]:
        for key, thickness, moment, shear, start in _members(site, channel, inputs, ratio, weight):
            check = partial(check_section, inputs.reinforcement, key, thickness, moment, shear, False, here, start)
            yield from attempt(here, clauses.MEMBERS, check)

    yield from renamed(stresses, clauses.WING, "wings", here)


def _members(
    site: Site, channel: Channel, inputs: Wings, ratio: float, weight: Term
) -> Iterator[tuple[str, float, Term, Term, Working]]:
    """The bars' key, the thickness, the moment and the shear of each cut, with the working that leads to them."""
    (y, z), profile, height, w = channel.faces, channel.profile, channel.profile.bounds[3], Working()
    water, soil = var("γw", site.water.unit_weight), var("γt", site.soils[site.fill()].unit_weight)
    concrete, k0, load = var("γc", concrete_weight(site)), var("K0", ratio), var("q", inputs.surcharge)
    slope = w.let("p1", k0 * (soil - water) + water, "kN/m³", msg("Growth of earth and water pressure with depth"))
    even, rise = w.let("p0", k0 * load, "kPa", msg("From the load on the backfill")), var("hs", height - z[1])

    def wall(depth: Term) -> tuple[Term, Term]:
        return even * depth**2 / 2 + slope * depth**3 / 6, even * depth + slope * depth**2 / 2

    yield "stem", min(y[1] - y[0], y[3] - y[2]), *wall(rise), w
    for level in np.unique(shapely.get_coordinates(profile)[:, 1].round(4)) + 2e-4:
        if z[1] < level < height - _LEVEL and len(at := channel.walls_at(level)) == 4:
            yield "stem", min(at[1] - at[0], at[3] - at[2]), *wall(var("hs", height - level)), w
    # The slab is checked for the walls' moment and for the pressure from below, neither relieving the other.
    (left, _, right, _), w = profile.bounds, w.branch()
    reaches, span, slab = (y[0] - left, right - y[3]), var("l", (y[2] + y[3] - y[0] - y[1]) / 2), var("tb", z[1])
    carried = concrete * var("A", profile.area) + soil * var("As′", channel.ledges) + load * var("Σb", sum(reaches))
    base = w.let("qb", carried / var("B", right - left), "kPa", msg("Even ground reaction"))
    on_ledge = w.let("ql", soil * rise + load + concrete * slab - base, "kPa", msg("Net load on a ledge"))
    ledges = w.branch()
    lift = w.let("qu", largest(weight / span, base) - concrete * slab, "kPa", msg("Net pressure under the slab"))
    ledge = w.let("Ml", on_ledge * var("b", max(reaches)) ** 2 / 2, "kN·m/m", msg("Moment of a ledge"))
    moment, shear = wall(rise)
    foot = w.let("Mw", moment + shear * slab / 2, "kN·m/m", msg("Moment of a wall about the middle of the slab"))
    bending = largest(foot + largest(0 - ledge, 0), lift * span**2 / 8 + largest(ledge, 0))
    yield "slab", z[1], bending, lift * span / 2, w
    for reach, middle in zip(reaches, (left + reaches[0] / 2, right - reaches[1] / 2), strict=True):
        if reach > 0.1 and (thickness := faces(profile, middle, 0.0)[1][-1]) < z[1] + 0.3 * rise.value:
            yield "slab", thickness, on_ledge * var("b", reach) ** 2 / 2, on_ledge * var("b", reach), ledges


def _settlement(case: Movement, channel: Channel, x: Array) -> Array:
    if case.x[0] - 0.02 <= channel.far <= case.x[-1] + 0.02:
        return case.settlement_at(x)
    return np.asarray(case.settlement_at(channel.near) * (channel.far - x) / (channel.far - channel.near))


def camber_of(study: Study, channel: Channel) -> Array:
    """At its near and far ends: the barrel's, falling as the mean settlement does."""
    assert study.camber is not None
    near, ends = study.camber[-1 if channel.near else 0], np.array([channel.near, channel.far])
    if not study.camber.any():
        return np.zeros(2)
    final = [case for case in study.cases if case.day is None] or study.cases
    fall = np.mean([-np.diff(_settlement(case, channel, ends))[0] for case in final])
    return np.array([near, round(max(near - fall, 0), 3)])


def _bed(study: Study, channel: Channel) -> tuple[float, ...]:
    """kv and ks, as under the span that it joins."""
    name = study.site.barrel.span_at(channel.near).name
    return tuple(
        next(r.value or 0 for r in study.results if r.check is check and r.at == name)
        for check in (barrel_clauses.KV, barrel_clauses.KS)
    )


def _bend(site: Site, channel: Channel, bed: tuple[float, ...], camber: Array, case: Movement, full: bool) -> Bent:
    """Full with no buoyancy, or empty with the groundwater at the top of its walls."""
    profile, (kv, ks) = channel.profile, bed
    modulus, width = site.inputs.youngs_modulus or 0, np.ptp(profile.bounds[::2])
    start, end = sorted((channel.near, channel.far))
    water, soil = site.water.unit_weight, site.soils[site.fill()].unit_weight
    load = concrete_weight(site) * profile.area + soil * channel.ledges
    load += water * (channel.hollow if full else -profile.envelope.area)

    def ground(x: Array) -> Array:
        return np.asarray(
            _settlement(case, channel, x)
            - camber[0]
            - np.diff(camber) * (x - channel.near) / (channel.far - channel.near)
        )

    beam = Beam(
        [Segment(start, end, modulus * second_moment(profile), modulus * profile.area, kv * width, ks * width)], []
    )
    try:
        return beam.solve(ground, case.lateral_at, lambda x, _: np.full_like(x, load), [])[0]
    except NotConverged:
        raise Unchecked(why=msg("The beam analysis did not converge. Check the springs and the moduli.")) from None


def _steel(site: Site, channel: Channel, bent: Bent, place: Place) -> Result:
    """With the longitudinal bars of the end span on every face."""
    concrete, index = site.inputs.concrete, -1 if channel.near else 0
    if lacking := [
        f"sluiceway.concrete.{key}"
        for key in ("bar_diameter", "bar_spacing", "cover", "modular_ratio")
        if not getattr(concrete, key)
    ]:
        return place.unchecked(clauses.LENGTHWISE, Unchecked(*lacking))
    diameter, spacing = (
        np.atleast_1d(np.array(value))[index] for value in (concrete.bar_diameter, concrete.bar_spacing)
    )
    ratio, inset = concrete.modular_ratio or 0, (concrete.cover or 0) + diameter / 2
    if channel.profile.buffer(-inset).geom_type != "Polygon" or channel.profile.buffer(-inset).is_empty:
        return place.unchecked(
            clauses.LENGTHWISE, Unchecked(why=msg("The member is thinner than twice reinforcement.cover."))
        )
    bars = bars_on_faces(channel.profile, inset, np.pi / 4 * nominal_diameter(float(diameter)) ** 2 / spacing)
    try:
        section = crack(strips(channel.profile, 100), bars, ratio, bent.tension, bent.moment)
    except NotConverged:
        return place.unchecked(
            clauses.LENGTHWISE,
            Unchecked(why=msg("The beam analysis did not converge. Check the springs and the moduli.")),
        )
    stress = extreme(w := Working(), bent, section, bars[0], 1, bars[1].sum())
    w.let("σs", largest(var("n", ratio) * stress, 0), "kPa")
    return place.assuming([_BORROWED]).at_most(
        clauses.LENGTHWISE, w, given(concrete.allowable_steel, "sluiceway.concrete.allowable_steel")
    )


def along(study: Study, channel: Channel, inputs: Wings, place: Place) -> Iterator[Result]:
    if not study.responses:
        raise Unchecked(why=msg("The barrel could not be analysed."))
    theirs, ours, outwards = (-1, 0, 1) if channel.near else (0, -1, -1)
    capacity, steps, found = given(inputs.capacity, "wings.capacity"), [], dict[tuple[object, str], list[Result]]()
    rests = {r.case: r.assumptions for r in study.results if r.check is barrel_clauses.SINKING}
    fillings = {None: (True, False), Waters.FULL: (True,), Waters.EMPTY: (False,), Waters.FLOOD: (True,)}
    states = [(response, full) for response in study.responses for full in fillings[response.waters]]
    camber, bed = camber_of(study, channel), _bed(study, channel)
    rise = np.diff(study.responses[0].camber)[theirs] / study.site.barrel.spans[theirs].length
    laid = rise - np.diff(camber)[0] / (channel.far - channel.near)
    arm = var("h", channel.profile.bounds[3])
    for response, full in states:
        case, barrel = response.case, response.spans[theirs]
        fading = [_FADING] if not case.x[0] - 0.02 <= channel.far <= case.x[-1] + 0.02 else []
        here, w = replace(place, case=case.name).assuming([*rests.get(case.name, ()), *fading]), Working()
        if (key := (channel.name, *bed, *camber, id(case), full)) not in study.channel_beams:
            bent = _bend(study.site, channel, bed, camber, case, full)
            study.channel_beams[key] = bent, _steel(study.site, channel, bent, here)
        bent, steel = study.channel_beams[key]
        steps.append(barrel.deflection[theirs] - bent.deflection[ours])
        turn = abs(barrel.slope[theirs] - bent.slope[ours] + laid)
        step = w.let(
            "δv",
            abs(var("δw", steps[-1]) - var("δr", inputs.reverse_step)),
            "m",
            msg("Step at the joint to the barrel"),
        )
        stepped = w.branch()
        opening = w.let(
            "δh",
            abs(var("Δu", outwards * (bent.shift[ours] - barrel.shift[theirs]))) + var("θ", turn) * arm,
            "m",
            msg("Opening at the joint to the barrel"),
        )
        opened = Working(w.steps[-1:])
        w.let("δ", sqrt(step**2 + opening**2), "m")
        for result in (
            steel,
            *(
                here.at_most(check, each, capacity)
                for check, each in zip(
                    (clauses.STEP, clauses.OPENING, clauses.RESULTANT), (stepped, opened, w), strict=True
                )
            ),
        ):
            found.setdefault((result.check, case.name), []).append(result)
    yield from map(governing, found.values())
    for case in study.cases:
        if not any(response.case is case for response in study.responses):
            reason = Unchecked(why=msg("The barrel could not be analysed."))
            yield from (replace(place, case=case.name).unchecked(check, reason) for check in clauses.ALONG)
    place = place.assuming(a for results in found.values() for a in results[0].assumptions)
    yield place.info(clauses.CAMBER, camber[1])
    advised = float(np.clip(round((max(steps) + min(steps)) / 2, 2), 0, 0.1))
    yield place.info(
        clauses.REVERSE,
        advised,
        msg("The middle of the steps of all cases, up to 100 mm. It needs a joint of twice that capacity."),
    )
    if inputs.reverse_step and not isinstance(capacity, Unchecked):
        (w := Working()).let("δ", 2 * var("δr", inputs.reverse_step), "m")
        yield replace(place, case="as-laid").at_most(clauses.STEP, w, capacity)
