"""What the cutoffs do to the barrel (§6.5.3(3), (4)): skin friction drags it down, and their tips hold it up."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from chisui_checks.inputs import each
from chisui_checks.mechanics.springs import Law
from chisui_checks.mechanics.strata import Layer, between
from chisui_checks.result import Place, Result, Unchecked, need
from chisui_checks.sluiceway import clauses
from chisui_checks.sluiceway.fixtures import Cutoff
from chisui_checks.sluiceway.site import Site
from chisui_checks.sluiceway.subgrade import factored_modulus
from chisui_checks.working import Legend, Term, Working, least, sqrt, total
from chisui_geometry.message import msg
from chisui_geometry.section import Assumption

var = Legend({
    "B": ("m", msg("Barrel width")),
    "H": ("m", msg("Outer height of the barrel")),
    "N": ("", msg("N value")),
    "a": ("m", msg("Cutoff lateral extent")),
    "af": ("m", msg("Distance to the flexible sheet pile")),
    "ap": ("m²/m", msg("Area of steel in a metre of sheet piles")),
    "b": ("m", msg("Width of a sheet pile")),
    "c": ("kPa", msg("Cohesion")),
    "l": ("m", msg("Thickness of a layer")),
    "α": ("", msg("Factor for the test and the case")),
})  # fmt: skip

_KEY = "sluiceway.cutoffs."


@dataclass(frozen=True)
class Pile:
    drag: float
    spring: float
    ultimate: float
    yields_at: float
    results: list[Result]

    def law(self, yielded: bool) -> Law:
        """Reaction against penetration. The tip does not pull.

        Past its yield the manual gives it the ultimate resistance, whatever the spring had reached. A rise is a steep
        branch of the law; a drop is a change of state, which the analysis makes by iteration.
        """
        if yielded:
            return Law(preload=self.ultimate)
        rise = self.ultimate - self.spring * self.yields_at
        if rise <= 0:
            return Law((0.0, self.spring), (0.0,))
        return Law((0.0, self.spring, rise / 1e-4, 0.0), (0.0, self.yields_at, self.yields_at + 1e-4))

    def drops(self, penetrations: NDArray[np.float64]) -> NDArray[np.bool_]:
        return (penetrations >= self.yields_at) & (self.ultimate < self.spring * self.yields_at)


def _friction(site: Site, name: str, assumed: list[Assumption]) -> Term | float:
    soil = site.soils[name]
    if soil.skin_friction is not None:
        return soil.skin_friction
    text = msg(
        "Skin friction in {soil} is c or 10·N (at most 150 kN/m²) in clay, and 2·N (at most 100 kN/m²) in sand.",
        soil=name,
    )
    assumed.append(Assumption(text, f"soils.{name}.skin_friction"))
    if soil.cohesive and soil.cohesion:
        return least(var("c", soil.cohesion), 150)
    if not soil.n_value:
        raise Unchecked(f"soils.{name}.skin_friction")
    return least(10 * var("N", soil.n_value), 150) if soil.cohesive else least(2 * var("N", soil.n_value), 100)


def _column(site: Site, cutoff: Cutoff, instead: str) -> list[Layer]:
    column = site.under(cutoff.x, instead)
    if column[-1].bottom >= cutoff.lowest:
        raise Unchecked(instead, why=msg("The strata end above the tip of {name}.", name=cutoff.name))
    return column


def _drag(site: Site, cutoff: Cutoff, assumed: list[Assumption]) -> Working:
    """Both faces, from top to tip, out to the flexible pile or else to the fourth sheet."""
    inputs, span, w = site.inputs.cutoffs, site.barrel.span_at(cutoff.x), Working()
    column = between(_column(site, cutoff, _KEY + "drag"), cutoff.base, cutoff.lowest)
    if inputs.flexible_at is None and inputs.sheet_width is None:
        assumed.append(Assumption(msg("A sheet pile is 0.6 m wide."), _KEY + "sheet_width"))
    reach = 4 * var("b", inputs.sheet_width or 0.6) if inputs.flexible_at is None else var("af", inputs.flexible_at)
    if cutoff.lateral is not None:
        reach = least(reach, var("a", cutoff.lateral))
    side = w.let("as", reach, "m", msg("Width that hangs on each side of the barrel"))
    b, h = var("B", span.width), var("H", span.height)
    top = w.let("ht", max(cutoff.top - cutoff.base, span.height), "m", msg("Height above the underside"))
    area = w.let("Af", 2 * ((b + 2 * side) * top - b * h), "m²", msg("Faces in the fill"))
    forces = [
        w.let("ff", _friction(site, site.fill(), assumed), "kPa", msg("Skin friction in {soil}", soil=site.fill()))
        * area
    ]
    perimeter = w.let("U", 2 * (b + 2 * side), "m", msg("Perimeter in the ground"))
    layers = [
        w.let(f"f{i}", _friction(site, layer.name, assumed), "kPa", msg("Skin friction in {soil}", soil=layer.name))
        * var(f"l{i}", layer.thickness, msg("Length in {soil}", soil=layer.name))
        for i, layer in enumerate(column, 1)
    ]
    w.let("P", total([*forces, perimeter * total(layers)]), "kN")
    return w


def _tip(site: Site, cutoff: Cutoff, key: str, assumed: list[Assumption]) -> Working:
    name = next(layer.name for layer in _column(site, cutoff, _KEY + key) if layer.bottom < cutoff.lowest)
    soil, inputs, w = site.soils[name], site.inputs.cutoffs, Working()
    if inputs.sheet_area is None:
        assumed.append(Assumption(msg("The sheet piles have 153 cm² of steel a metre (type II)."), _KEY + "sheet_area"))
    width = var("B", site.barrel.span_at(cutoff.x).width)
    area = w.let("Aps", var("ap", inputs.sheet_area or 0.0153) * (width + 2), "m²", msg("Steel area of the tip"))
    if key == "tip_resistance":
        blows = var("N", need(soil.n_value, f"soils.{name}.n_value"))
        w.let("Rus", 300 * blows * area, "kN", msg("The tip is in {soil}", soil=name))
        return w
    # The formula has its own α, 2, for a modulus from N, and gives none for other tests.
    if soil.n_value:
        modulus = var("α", 2) * 2800 * var("N", soil.n_value)
    else:
        modulus = 2 * factored_modulus(name, soil)
        assumed.append(Assumption(msg("Under a tip, α is twice that of table 3.1, as for N."), _KEY + "tip_spring"))
    tip = w.let("Bv", sqrt(area), "m", msg("Equivalent loading width"))
    kv = w.let(
        "kv",
        3.2 * w.let("αE0", modulus, "kPa", msg("Modulus of {soil}", soil=name)) * tip**-0.75,
        "kN/m³",
        msg("Subgrade reaction under the tip"),
    )
    w.let("Kvs", kv * area, "kN/m")
    return w


def find_piles(site: Site, place: Place) -> list[Pile]:
    inputs, names = site.inputs.cutoffs, [cutoff.name for cutoff in site.cutoffs]
    checks = {"drag": clauses.DRAG, "tip_spring": clauses.TIP_SPRING, "tip_resistance": clauses.TIP_RESISTANCE}
    given = {key: each(getattr(inputs, key), names, _KEY + key) for key in checks}
    piles = []
    for i, cutoff in enumerate(site.cutoffs):
        if given["tip_spring"][i] == 0 and given["tip_resistance"][i] is None:
            given["tip_resistance"][i] = 0.0
        results = []
        for key, check in checks.items():
            assumed: list[Assumption] = []
            value = given[key][i]
            if value is None:
                value = _drag(site, cutoff, assumed) if key == "drag" else _tip(site, cutoff, key, assumed)
            results.append(place.named(cutoff.name).assuming(assumed).info(check, value))
        drag, spring, ultimate = (result.value or 0.0 for result in results)
        piles.append(Pile(drag, spring, ultimate, inputs.tip_yield, results))
    return piles
