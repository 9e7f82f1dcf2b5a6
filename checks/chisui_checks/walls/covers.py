"""The apron that takes the overflow (chapter 5), and the slab on the crest (§3.5.6, §3.6.3)."""

from collections.abc import Iterator

import numpy as np
import shapely

from chisui_checks.common.retaining_walls.inputs import LoadCase
from chisui_checks.common.retaining_walls.site import Site
from chisui_checks.mechanics.strata import bottom_of, top_of
from chisui_checks.result import Place, Result, Unchecked, given, need
from chisui_checks.walls import clauses
from chisui_checks.working import Legend, Working, largest, sqrt
from chisui_geometry.message import msg
from chisui_geometry.section import Assumption, Doubt

var = Legend({
    "B": ("m", msg("Width of the slab")),
    "F": ("", msg("Required safety factor")),
    "h": ("m", msg("Depth of the overflow")),
    "lw": ("m", msg("Weighted seepage path as far as the toe of the wall")),
    "La": ("m", msg("Length of the apron beyond that toe")),
    "lx": ("m", msg("From the cut to the end of the apron")),
    "le": ("m", msg("From its underside up to the water")),
    "t": ("m", msg("Thickness of the member")),
    "Δh": ("m", msg("Difference of the water levels")),
    "γc": ("kN/m³", msg("Unit weight of the concrete")),
    "γw": ("kN/m³", msg("Unit weight of water")),
})  # fmt: skip

_COVERED = 0.75
"""The least share of the fill that a crest slab covers."""
_SAFETY = Assumption(msg("The apron's submerged weight is 4/3 of the uplift."), "wall.apron_safety")
_UPLIFT = Assumption(
    msg("Uplift on the crest slab is a triangle, with the head of the overflow at its peak."), "crest_slab.uplift"
)


def check_apron(
    site: Site, case: LoadCase, crest: float, face: float, toe: float, path: float, place: Place
) -> Iterator[Result]:
    """`face` is the land side of the wall and `toe` that of its base. `path` is the weighted seepage path to there."""
    joined = (
        shapely.union_all([site.apron, site.concrete])
        .buffer(0.05, join_style="mitre")
        .buffer(-0.05, join_style="mitre")
    )
    floor = [
        part
        for part in shapely.get_parts(joined.intersection(shapely.box(face + 0.01, -1e4, 1e6, 1e4)))
        if part.bounds[0] < face + 0.1
    ]
    end = max((part.bounds[2] for part in floor), default=face)
    corners = shapely.get_coordinates(floor)[:, 0]  # a step is thinnest for its uplift just beside one
    x = np.concatenate([np.linspace(face + 0.02, end - 0.02, 60), corners - 1e-3, corners + 1e-3])
    x = np.sort(x[(x >= min(face + 0.02, end - 0.02)) & (x <= max(face + 0.02, end - 0.02))])
    top = float(np.nanmin(top_of(floor, x))) if floor else site.land_level(toe)
    drop = (w := Working()).let("D", crest - top, "m", msg("Drop from the crest"))
    critical = w.let("hc", 2 * var("h", case.river - crest) / 3, "m", msg("Critical depth"))
    required = w.let("W", 4.3 * drop * (critical / drop) ** 0.81, "m", msg("Required"))
    w.let("L", end - face, "m", msg("As drawn"))
    yield place.at_least(clauses.APRON_LENGTH, w, required.value)
    if not floor:
        return
    thickness, exit_path = top_of(floor, x) - bottom_of(floor, x), max(case.land - float(bottom_of(floor, x[-1])[0]), 0)
    left = np.where(x > toe, end - x + exit_path, 0)  # under the wall's own slab, uplift is a load on the wall
    total = path + max(end - toe, 0) + exit_path
    ratio = (
        (site.inputs.apron_safety or 4 / 3)
        * site.water.unit_weight
        / (site.inputs.concrete_weight - site.water.unit_weight)
    )
    head = (case.river - case.land) * left / total
    i = int(np.argmax(np.maximum(ratio * head, 0.4) - thickness))
    water = var("γw", site.water.unit_weight)
    w, out = Working(), var("le", exit_path)
    whole = w.let("Σl", var("lw", path) + var("La", max(end - toe, 0)) + out, "m", msg("Whole seepage path"))
    ahead = var("lx", end - x[i]) + out if x[i] > toe else 0.0
    rest = w.let("l", ahead, "m", msg("Seepage path that is left from there"))
    uplift = w.let("u", water * var("Δh", case.river - case.land) * rest / whole, "kPa", msg("Uplift"))
    under = msg("This cut is in the wall's own slab, where the uplift is a load on the wall.") if x[i] <= toe else ""
    needed = var("F", site.inputs.apron_safety or 4 / 3) * uplift / (var("γc", site.inputs.concrete_weight) - water)
    required = w.let("tr", largest(needed, 0.4), "m", msg("Required"))
    w.let("t", round(float(thickness[i]), 4), "m", msg("As drawn"))
    yield place.assuming_if(not site.inputs.apron_safety and left[i] > 0, _SAFETY).at_least(
        clauses.APRON_THICKNESS, w, required.value, under
    )


def bare_fill(site: Site, start: float, end: float) -> Iterator[Doubt]:
    """The fill between these x counts in an overflow only because the slab protects it (§3.5.6, §4.5.3)."""
    if not (drawn := [region.shape.bounds for region in site.section.regions_of("crest_slab")]):
        return
    covered = shapely.union_all([shapely.box(x0, 0, x1, 1) for x0, _, x1, _ in drawn]) & shapely.box(start, 0, end, 1)
    if covered.area < _COVERED * (end - start):
        text = msg(
            "The crest slab covers {covered:.2f} m of the {width:.2f} m of fill whose weight counts in an overflow.",
            covered=covered.area,
            width=end - start,
        )
        yield Doubt("bare-fill", text, "layers.crest_slab", ((start + end) / 2, drawn[0][3]))


def check_crest(site: Site, width: float, place: Place) -> Iterator[Result]:
    slab, drawn = site.slab, site.section.regions_of("crest_slab")
    width = max([width, *(float(np.ptp(region.shape.bounds[::2])) for region in drawn)])
    if slab.joint_spacing is None:
        yield place.unchecked(clauses.SLAB_JOINTS, Unchecked("crest_slab.joint_spacing"))
    else:
        yield place.at_most(clauses.SLAB_JOINTS, slab.joint_spacing, 15.0)
    check = clauses.SLAB_STRESS if slab.fixed else clauses.SLAB_UPLIFT
    try:
        thickness = var("t", need(site.slab_thickness, "crest_slab.thickness"))
        water, w = var("γw", site.water.unit_weight), Working()
        peak = w.let(
            "u",
            slab.uplift or water * var("h", need(site.inputs.overflow_depth, "wall.overflow_depth")),
            "kPa",
            msg("Uplift"),
        )
    except Unchecked as reason:
        yield place.unchecked(check, reason)
        return
    place, span = place.assuming_if(not slab.uplift, _UPLIFT), var("B", width)
    if slab.fixed:
        moment = w.let("M", peak * span**2 / (9 * sqrt(3)), "kN·m/m", msg("Largest bending moment"))
        w.let("σ", 6 * moment / thickness**2, "kPa")
        yield place.at_most(check, w, given(slab.allowable, "crest_slab.allowable"))
    else:
        w.let("Fs", (var("γc", site.inputs.concrete_weight) - water) * thickness * span / (peak * span / 2))
        yield place.at_least(check, w, 1.2)
