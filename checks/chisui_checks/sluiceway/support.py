"""The barrel against its ground (§6.6(2), Ⅱ §3.2.1), the tilt of the gate pier, and the tips of the cutoffs."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np

from chisui_checks.inputs import each
from chisui_checks.result import Place, Result, Unchecked
from chisui_checks.sluiceway import clauses
from chisui_checks.sluiceway.analysis import Response
from chisui_checks.sluiceway.fixtures import Cutoff
from chisui_checks.sluiceway.site import Site
from chisui_checks.soils import Soil
from chisui_checks.working import Working, atan, largest
from chisui_geometry.message import Words, msg
from chisui_geometry.section import Assumption

YIELD_MOVEMENT = 0.05
_FIRM_LEVEL = "sluiceway.cutoffs.firm_level"


def check_span_ends(place: Place, response: Response, index: int) -> Iterator[Result]:
    """The worse end of a span."""
    bent = response.spans[index]
    x = bent.x[[0, -1]]
    for check, symbol, own, ground in (
        (clauses.SINKING, "w", bent.deflection[[0, -1]], response.ground_at(x)),
        (clauses.SLIDING, "u", bent.shift[[0, -1]], response.case.lateral_at(x)),
    ):
        end, w = int(np.abs(own - ground).argmax()), Working()
        barrel = w.let(symbol, own[end], "m", msg("The barrel at x = {x:.2f} m", x=x[end]))
        label = msg("The ground there, after camber") if symbol == "w" else msg("The ground there")
        w.let(f"Δ{symbol}", abs(barrel - w.let(f"{symbol}g", ground[end], "m", label)), "m")
        yield place.at_most(check, w, YIELD_MOVEMENT)
    yield place.at_most(clauses.LIFT_OFF, response.lift_off(index), 0.0)


def check_tilt(place: Place, response: Response) -> Iterator[Result]:
    """A pier built square to its span leans by the span's slope; one built plumb, by the change of that slope."""
    site, inputs = response.site, response.site.inputs.gate_pier
    if inputs.present and not site.piers:
        why = msg("For a gate without a pier, set sluiceway.gate_pier.present = false.")
        yield place.unchecked(clauses.TILT, Unchecked(site.role("gate_pier"), why=why))
    for number, pier in enumerate(site.piers, 1):
        index, w = site.barrel.index_at(pier.x), Working()
        bent = response.spans[index]
        final = w.let(
            "θ", float(np.interp(pier.x, bent.x, bent.slope)), "rad", msg("Slope of the span after settlement")
        )
        rise = (response.camber[index + 1] - response.camber[index]) / site.barrel.spans[index].length
        laid = w.let("θ0", -rise, "rad", msg("Slope of the span as laid"))
        leans = {"square": [abs(final), abs(laid)], "plumb": [abs(final - laid)]}
        worst = leans[inputs.built] if inputs.built else leans["square"] + leans["plumb"]
        w.let("α", atan(largest(*worst) if len(worst) > 1 else worst[0]), "°")
        yield place.named(f"P{number}").at_most(clauses.TILT, w, inputs.tilt_limit)


def _is_firm(soil: Soil) -> bool:
    """The manual names sand; a stiff clay would bear as well."""
    return not soil.cohesive or (soil.n_value or 0) >= 8 if soil.firm is None else soil.firm


def _firm_level(site: Site, cutoff: Cutoff, settled_tip: float) -> tuple[float, Words, list[Assumption]]:
    """The top of the first firm layer that reaches below the tip."""
    below = [layer for layer in site.under(cutoff.x, _FIRM_LEVEL) if layer.bottom < cutoff.lowest]
    text = msg("Clay with N below 8, and peat, are not firm; all other soils are.")
    assumed: list[Assumption] = []
    for layer in below:
        soil = site.soils[layer.name]
        if _is_firm(soil):
            return layer.top, layer.name, assumed
        if soil.firm is None and soil.kind == "clay" and layer.top > settled_tip:
            assumed.append(Assumption(text, f"soils.{layer.name}.firm"))
    if not below or below[-1].bottom >= settled_tip:
        raise Unchecked(_FIRM_LEVEL, why=msg("The strata end above the tip of {name}.", name=cutoff.name))
    return below[-1].bottom, msg("No firm layer is drawn: the bottom of the strata"), assumed


def firm_levels(site: Site, settled_tips: Iterable[float]) -> list[float | None]:
    """Under each cutoff, where it is known."""
    levels = each(site.inputs.cutoffs.firm_level, [cutoff.name for cutoff in site.cutoffs], _FIRM_LEVEL)[:]
    for i, (cutoff, tip) in enumerate(zip(site.cutoffs, settled_tips, strict=True)):
        with suppress(Unchecked):
            levels[i] = _firm_level(site, cutoff, tip)[0] if levels[i] is None else levels[i]
    return levels


def check_tips(place: Place, response: Response) -> Iterator[Result]:
    site = response.site
    levels = each(site.inputs.cutoffs.firm_level, [cutoff.name for cutoff in site.cutoffs], _FIRM_LEVEL)
    for cutoff, tip, level in zip(site.cutoffs, response.tips, levels, strict=True):
        here, w = place.named(cutoff.name), Working()
        w.let("Ws − Wgs", tip.penetration, "m", msg("Penetration of the tip"))
        w.let("R", tip.reaction, "kN", msg("Ultimate resistance") if tip.yielded else msg("Spring reaction"))
        yield here.info(clauses.TIP_REACTION, w)
        w, sinking = Working(), response.sinking_at(cutoff.x)
        settled = w.let("zt", cutoff.lowest, "m", msg("Elevation of the tip as drawn")) - w.let(
            "Ws", sinking, "m", msg("Settlement of the cutoff since laying")
        )
        try:
            level, label, assumed = _firm_level(site, cutoff, settled.value) if level is None else (level, "", [])
        except Unchecked as reason:
            yield here.unchecked(clauses.TIP_CLEARANCE, reason)
            continue
        w.let(
            "Δz",
            settled
            - w.let("zf", level, "m", msg("Top of the firm layer: {name}", name=label or msg("Given in the job"))),
            "m",
        )
        yield here.assuming(assumed).at_least(clauses.TIP_CLEARANCE, w, 0.0)
