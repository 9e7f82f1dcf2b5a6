"""The box of each span as a frame on its centre lines, for one metre of barrel."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np
import shapely

from chisui_checks.common.members.check import check_section
from chisui_checks.common.members.inputs import Reinforcement
from chisui_checks.mechanics.frame import Array, Forces, Member, solve_frame
from chisui_checks.mechanics.roots import root
from chisui_checks.result import Place, Result, Unchecked
from chisui_checks.sluiceway.barrel import Span
from chisui_checks.sluiceway.parts import clauses
from chisui_checks.sluiceway.parts.inputs import Transverse
from chisui_checks.sluiceway.parts.members import Faces, at_rest, concrete_weight, faces, renamed
from chisui_checks.sluiceway.site import Site
from chisui_checks.working import Legend, Term, Working, largest
from chisui_geometry.message import msg
from chisui_geometry.section import Assumption

var = Legend({
    "M": ("kN·m/m", msg("Moment that the bars carry")),
    "Mmax": ("kN·m/m", msg("Largest bending moment")),
    "N": ("kN/m", msg("Axial force")),
    "T": ("kN/m", msg("Axial tension")),
    "t": ("m", msg("Thickness of the member")),
    "c": ("m", msg("Cover to the centre of the bars")),
    "d": ("m", msg("Effective depth")),
    "j": ("", msg("Lever arm over d")),
    "σsa": ("kPa", msg("Allowable stress of the bars")),
    "γw": ("kN/m³", msg("Unit weight of water")),
    "γt": ("kN/m³", msg("Unit weight of the fill")),
    "γc": ("kN/m³", msg("Unit weight of the concrete")),
    "hw": ("m", msg("Water outside, over the underside")),
    "α": ("", msg("Factor on the weight of the cover")),
    "h": ("m", msg("Depth of the cover")),
    "h′": ("m", msg("Depth of the water over the ground")),
    "tt": ("m", msg("Thickness of the roof")),
    "q": ("kPa", msg("Traffic over the barrel")),
    "q′": ("kPa", msg("Traffic beside the barrel")),
    "K0": ("", msg("Coefficient of earth pressure at rest")),
    "hg": ("m", msg("Ground beside it, over the underside")),
    "z": ("m", msg("Centre of the slab, over the underside")),
    "pi": ("kPa", msg("Water pressure inside")),
    "qt": ("kPa", msg("Load on the roof")),
    "Ww": ("kN/m", msg("Weight of the walls")),
    "B": ("m", msg("Width between the centres of the outer walls")),
})  # fmt: skip

CASES = ("earth", "side", "full")
_ARCHING = Assumption(
    msg("The barrel carries the soil above it and no more, since it settles with the ground."),
    "transverse.overburden_factor",
)


@dataclass(frozen=True)
class Framed:
    span: str
    case: str
    nodes: Array
    members: list[Member]
    forces: list[Forces]
    working: Working
    """Of its loads."""

    def largest(self) -> float:
        """Of its bending moments."""
        return float(max(np.abs(forces.moment).max() for forces in self.forces))


def box_of(span: Span) -> Faces:
    """The faces of its walls and of its slabs."""
    cells = [shapely.Polygon(ring) for ring in span.profile.interiors]
    if any(
        cell.area < 0.85 * cell.envelope.area
        or abs(cell.bounds[1] - cells[0].bounds[1]) + abs(cell.bounds[3] - cells[0].bounds[3]) > 0.02
        for cell in cells
    ):
        raise Unchecked(why=msg("The cells are not rectangles side by side."))
    return faces(span.profile, *cells[0].centroid.coords[0])


def frame_of(site: Site, span: Span, inputs: Transverse, case: str, deep: bool, loaded: bool) -> Framed:
    """`earth` has groundwater outside, `side` the flood outside and traffic beside it, and `full` the flood inside.
    `deep` takes the span's deepest cover for its least. `loaded` puts traffic and arching on the roof."""
    if not site.section.lines_of("new_levee") or site.water.ground is None or site.water.river is None:
        raise Unchecked(
            *([site.role("new_levee")] if not site.section.lines_of("new_levee") else []),
            *(f"water.{key}" for key in ("ground", "river") if getattr(site.water, key) is None),
        )
    across, up = box_of(span)
    y, z = (np.reshape(faces, (-1, 2)).mean(axis=1) for faces in (across, up))
    walls, slabs = (np.diff(np.reshape(faces, (-1, 2)))[:, 0] for faces in (across, up))
    soil, concrete, water = site.soils[site.fill()].unit_weight, concrete_weight(site), site.water.unit_weight
    corners = shapely.get_coordinates([*site.section.lines_of("new_levee"), *site.section.lines_of("old_levee")])[:, 0]
    x = np.union1d(np.linspace(span.start, span.end, 21), corners.clip(span.start, span.end))
    ground = site.finished(x) - span.base_at(x)
    ground = np.nan_to_num(ground, nan=0 if case == "full" else span.height)
    weighs = site.overburden(x, span.base_at(x) + span.height, greatest=deep and loaded)
    i = np.lexsort((ground, weighs))[-1] if deep else ground.argmin()
    base, cover, count = float(span.base_at(x[i])), max(float(ground[i]) - span.height, 0), len(y)
    staged = float(weighs[i]) - soil * cover
    # Soil that is not there must not hold the walls in against the water inside.
    beside = float(ground[i]) if case == "full" else span.height + cover
    flood = max(level for level in (site.water.river, site.water.land, site.water.ground) if level is not None) - base
    level, factor = flood if case == "side" else site.water.ground - base, inputs.overburden_factor or 1
    w, wet, depth = Working(), var("γw", water), var("hw", level)
    w.let("x", x[i], "m", msg("Place of the frame along the barrel"))
    added = w.let("Δσ", staged, "kPa", msg("What the stages add to the weight of the cover"))
    earth = var("α", factor if loaded else min(factor, 1)) * (var("γt", soil) * var("h", cover) + added)
    above = wet * var("h′", max(level - span.height - cover, 0)) + var("γc", concrete) * var("tt", slabs[1])
    top = w.let("qt", earth + var("q", inputs.traffic * loaded) + above, "kPa", msg("Load on the roof")).value
    inner = water * np.maximum(flood - z, 0) if case == "full" else np.zeros_like(z)
    traffic = var("q′", inputs.traffic if case == "side" or (case == "earth" and loaded) else 0.0)
    k0, ground_level, pressures = var("K0", at_rest(inputs.at_rest, "transverse")[0]), var("hg", beside), []
    for index, where in enumerate((msg("at the base slab"), msg("at the roof")), 1):
        at = var(f"z{index}", z[index - 1])
        pore = w.let(f"u{index}", wet * largest(depth - at, 0), "kPa", msg("Water pressure {where}", where=where))
        total = var("γt", soil) * largest(ground_level - at, 0) + wet * largest(depth - largest(ground_level, at), 0)
        total = w.let(f"σv{index}", total + added + traffic, "kPa", msg("Overburden {where}", where=where))
        pressure = k0 * largest(total - pore, 0) + pore - var(f"pi{index}", inner[index - 1])
        pressures.append(w.let(f"p{index}", pressure, "kPa", msg("Net pressure on a wall {where}", where=where)).value)
    low, high = pressures
    weights, arms, width = concrete * walls * (z[1] - z[0]), y - (y[0] + y[-1]) / 2, y[-1] - y[0]
    mean = var("qt", top) - var("pi2", inner[1]) + var("Ww", weights.sum()) / var("B", width)
    # The reaction slopes to balance walls that are not symmetric.
    reaction = w.let("qb", mean, "kPa", msg("Mean ground reaction")).value + 12 * (weights @ arms) * arms / width**3
    nodes = np.array([(at, height) for height in z for at in y])
    members = [Member(i, i + 1, slabs[0], (reaction[i], reaction[i + 1])) for i in range(count - 1)]
    members += [Member(count + i, count + i + 1, slabs[1], (inner[1] - top,) * 2) for i in range(count - 1)]
    sides = [-1, *[0] * (count - 2), 1]
    members += [Member(i, count + i, walls[i], (side * low, side * high)) for i, side in enumerate(sides)]
    # A wall's weight acts at its top, which bends nothing and gives it the thrust that it has at its foot.
    return Framed(span.name, case, nodes, members, solve_frame(nodes, members, np.append(0 * weights, weights)), w)


def _inset(framed: Framed, member: Member, node: int) -> float:
    """From the centre of a joint to half the member's thickness clear of its face."""
    crossing = (
        other.thickness
        for other in framed.members
        if node in (other.start, other.end) and other.end - other.start != member.end - member.start
    )
    return (member.thickness + min(crossing)) / 2


def design_shear(framed: Framed, member: Member, forces: Forces) -> float:
    length = forces.along[-1]
    first, last = (min(_inset(framed, member, node), length / 4) for node in (member.start, member.end))
    return float(np.abs(np.interp(np.linspace(first, length - last, 21), forces.along, forces.shear)).max())


def _pull(member: Member, forces: Forces) -> Term:
    """The moment that the bars carry: tension adds to it, and compression gives no relief."""
    pull = var("T", max(-forces.compression, 0))
    return var("Mmax", np.abs(forces.moment).max()) + pull * var("t", member.thickness) / 2


def _stresses(frames: list[Framed], bars: Reinforcement, place: Place) -> Iterator[Result]:
    """Moments count up to the centre of a joint. Axial force only ever adds to a stress."""
    for framed, member, forces in ((f, *pair) for f in frames for pair in zip(f.members, f.forces, strict=True)):
        key, shear = "slab" if member.end == member.start + 1 else "stem", design_shear(framed, member, forces)
        lever = largest(var("t", member.thickness) / 2 - var("c", bars.cover or 0), 0)
        moment = var("Mmax", np.abs(forces.moment).max()) + var("N", abs(forces.compression)) * lever
        pressed = check_section(bars, key, member.thickness, moment, shear, False, place.on(framed))
        pulled = check_section(bars, key, member.thickness, _pull(member, forces), shear, False, place.on(framed))
        yield from (next(pressed), *list(pulled)[1:])


def _required(framed: list[Framed], bars: Reinforcement, place: Place) -> Iterator[Result]:
    if bars.cover is None or bars.allowable_steel is None:
        lacking = (f"transverse.reinforcement.{k}" for k in ("cover", "allowable_steel") if getattr(bars, k) is None)
        yield place.unchecked(clauses.REQUIRED, Unchecked(*lacking))
        return
    if any(bars.cover > member.thickness / 2 for member in framed[0].members):
        thin = msg("The member is thinner than twice reinforcement.cover.")
        yield place.unchecked(clauses.REQUIRED, Unchecked(why=thin))
        return
    ratio, allowable, found = bars.modular_ratio, bars.allowable_steel, []
    for member, forces in (pair for each in framed for pair in zip(each.members, each.forces, strict=True)):
        depth, moment = member.thickness - bars.cover, _pull(member, forces).value
        if moment > 1e-6:
            # At the allowable stress, k²(1 − k/3)/(1 − k) = 2nM/(σ·d²).
            k = root(
                lambda k, size: k * k * (1 - k / 3) - size * (1 - k),
                0,
                1,
                (2 * ratio * moment / (allowable * depth**2),),
            )
            (w := Working()).let(
                "As", var("M", moment) / (var("σsa", allowable) * var("j", 1 - k / 3) * var("d", depth)), "m²/m"
            )
            found.append(w)
    yield from [place.info(clauses.REQUIRED, max(found, key=lambda w: w.value))] if found else ()


def check_transverse(site: Site, inputs: Transverse, place: Place) -> tuple[list[Result], list[Framed]]:
    place = place.assuming(at_rest(inputs.at_rest, "transverse")[1]).assuming_if(not inputs.overburden_factor, _ARCHING)
    results, frames = list[Result](), []
    for span in site.barrel.spans:
        try:
            own = {
                case: [frame_of(site, span, inputs, case, *how) for how in product((True, False), repeat=2)]
                for case in CASES
            }
        except Unchecked as reason:
            checks = (clauses.MOMENT, clauses.REQUIRED, *clauses.FRAME.values())
            results += [place.named(span.name).unchecked(check, reason) for check in checks]
            continue
        for case, tried in own.items():
            here = replace(place, at=span.name, case=case)
            frames.append(max(tried, key=Framed.largest))
            results.append(here.info(clauses.MOMENT, frames[-1].largest()))
            results += renamed(partial(_stresses, tried, inputs.reinforcement, here), clauses.FRAME, "transverse", here)
        every = [framed for tried in own.values() for framed in tried]
        results += _required(every, inputs.reinforcement, place.named(span.name))
    return results, frames
