"""Subgrade reaction of each span (地盤反力係数, §3.2)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from chisui_checks.inputs import each
from chisui_checks.mechanics.strata import between
from chisui_checks.result import Place, Result, Unchecked
from chisui_checks.sluiceway import clauses
from chisui_checks.sluiceway.barrel import Span
from chisui_checks.sluiceway.site import Site
from chisui_checks.soils import Soil
from chisui_checks.working import Legend, Term, Working, ln, sqrt, tan, total
from chisui_geometry.message import Message, msg
from chisui_geometry.section import Assumption

var = Legend({
    "B": ("m", msg("Barrel width")),
    "E0": ("kPa", msg("Deformation modulus")),
    "L": ("m", msg("Span length")),
    "N": ("", msg("N value")),
    "h0": ("m", msg("Depth of the top of the first layer")),
    "α": ("", msg("Factor for the test and the case")),
    "αEm": ("kPa", msg("Equivalent modulus α·Em")),
    "λ": ("", msg("Shear over vertical subgrade reaction")),
})  # fmt: skip

_ALPHA = {"laboratory": 4, "borehole": 4, "plate": 1}
"""Table 3.1, for normal loads."""


@dataclass(frozen=True)
class Bed:
    kv: float
    ks: float
    results: list[Result]


def factored_modulus(name: str, soil: Soil) -> Term:
    """α·E0 by table 3.1."""
    if soil.deformation_modulus is not None:
        if soil.modulus_test is None:
            raise Unchecked(f"soils.{name}.modulus_test")
        return var("α", _ALPHA[soil.modulus_test]) * var("E0", soil.deformation_modulus)
    if not soil.n_value:
        raise Unchecked(f"soils.{name}.deformation_modulus")
    return var("α", 1) * 2800 * var("N", soil.n_value)


def equivalent_modulus(
    working: Working, width: float, length: float, layers: Sequence[tuple[float, Term, str]]
) -> Term:
    """Eq. 3.1 for layers of (depth of the bottom, modulus, name). At B = L it is 0/0, and its limit stands in."""
    b, span = working.let("B", width, "m", msg("Barrel width")), working.let("L", length, "m", msg("Span length"))
    spread = working.let("t", 2 * tan(30), "", msg("Spread of the load"))
    weights, compliances = [], []
    above = var("h0", 0)
    for i, (depth, modulus, name) in enumerate(layers, 1):
        e = working.let(f"αE{i}", modulus, "kPa", msg("Modulus of {soil}", soil=name))
        h = working.let(f"h{i}", depth, "m", msg("Depth of its bottom"))
        if abs(width - length) < 0.01 * width:
            weight = 1 / (sqrt(b * span) + above * spread) - 1 / (sqrt(b * span) + h * spread)
        else:
            weight = ln((b + h * spread) * (span + above * spread) / ((span + h * spread) * (b + above * spread)))
        weights.append(working.let(f"g{i}", weight, "", msg("Weight of the layer")))
        compliances.append(weights[-1] / e)
        above = h
    return working.let("αEm", total(weights) / total(compliances), "kPa")


def _modulus_under(site: Site, span: Span, x: float) -> tuple[Working, list[Assumption]]:
    column, reach = site.under(x, "sluiceway.kv"), site.inputs.influence_depth * span.width
    base = site.barrel.base_at(x)
    layers = between(column, base, base - reach)
    depths = [*(base - layer.bottom for layer in layers[:-1]), reach]
    moduli = [factored_modulus(layer.name, site.soils[layer.name]) for layer in layers]
    working = Working()
    equivalent_modulus(working, span.width, span.length, [*zip(depths, moduli, (c.name for c in layers), strict=True)])
    text = msg("The lowest drawn stratum goes on to the depth that Em needs.")
    return working, [Assumption(text, site.role("soils"))] if layers[-1].bottom > base - reach + 0.01 else []


def find_beds(site: Site, place: Place, warnings: list[Message], known: dict[Span, Bed]) -> list[Bed]:
    """`known` gains them. It may hold those of other layouts on the same ground."""
    spans, names = site.barrel.spans, site.barrel.span_names
    given = [each(getattr(site.inputs, key), names, f"sluiceway.{key}") for key in ("kv", "ks", "loading_width")]
    for span, kv, ks, loading_width in zip(spans, *given, strict=True):
        if span not in known:
            known[span] = _bed(site, span, (kv, ks, loading_width), place, warnings)
    return [known[span] for span in spans]


def _bed(site: Site, span: Span, given: tuple[Any, Any, Any], place: Place, warnings: list[Message]) -> Bed:
    inputs, (kv, ks, loading_width) = site.inputs, given
    here, vertical, results = place.named(span.name), Working(), []
    if kv is None:
        modulus, assumed = _modulus_under(site, span, span.middle)
        here = here.assuming(assumed)
        results.append(here.info(clauses.MODULUS, modulus))
        near_ends = [_modulus_under(site, span, span.middle + s * span.length)[0].value for s in (-0.4, 0.4)]
        if max(near_ends) > 1.5 * min(near_ends):
            text = msg(
                "Em changes by a factor of over 1.5 along {span}, and its value at mid-span stands for it.",
                span=span.name,
            )
            here = here.assuming([Assumption(text, "sluiceway.kv")])
            warnings.append(text)
        if loading_width is None:
            text = msg("The loading width is Bv = √(B·L), as for a rigid footing.")
            here = here.assuming([Assumption(text, "sluiceway.loading_width")])
            loading_width = sqrt(var("B", span.width) * var("L", span.length))
        bv = vertical.let("Bv", loading_width, "m", msg("Equivalent loading width"))
        kv = var("αEm", modulus.value) / 0.3 * (bv / 0.3) ** -0.75
    kv = vertical.let("kv", kv, "kN/m³", msg("Vertical subgrade reaction kv"))
    shear = Working()
    shear.let("ks", var("λ", inputs.shear_ratio or 0.25) * kv if ks is None else ks, "kN/m³")
    quarter = Assumption(
        msg("λ is 1/4. The manual allows up to 1/3, which gives more tension."), "sluiceway.shear_ratio"
    )
    derived = here.assuming_if(inputs.shear_ratio is None, quarter)
    results += [
        here.info(clauses.KV, vertical),
        (derived if ks is None else place.named(span.name)).info(clauses.KS, shear),
    ]
    return Bed(kv.value, shear.value, results)
