"""The level-1 design of a sheet pile at the toe: its embedment, and its stress as a beam on springs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from chisui_checks.common.sheet_piles.inputs import SheetPiles
from chisui_checks.common.sheet_piles.steel import Steel, steel_of
from chisui_checks.levee import clauses
from chisui_checks.levee.seismic.inputs import Seismic
from chisui_checks.levee.seismic.liquefaction import Liquefaction
from chisui_checks.levee.seismic.motion import Motion
from chisui_checks.levee.site import Levee, Pile
from chisui_checks.mechanics.piles import sheet_pile
from chisui_checks.mechanics.springs import NotConverged
from chisui_checks.mechanics.strata import between
from chisui_checks.result import Place, Result, Unchecked
from chisui_checks.working import Legend, Term, Working
from chisui_geometry.message import InputError, msg
from chisui_geometry.section import Assumption

var = Legend({
    "kH0": ("kN/m³", msg("Subgrade reaction that the job gives")),
    "α": ("", msg("Factor for the test and the case")),
    "N": ("", msg("N value")),
    "BH": ("m", msg("Equivalent loading width")),
    "D": ("m", msg("Width of wall")),
    "EI": ("kN·m²/m", msg("Bending stiffness, with no loss to joints or corrosion")),
    "kH": ("kN/m³", msg("Mean subgrade reaction over the embedment")),
})  # fmt: skip

Array = NDArray[np.float64]
_TESTED = 1.0
"""The thickness that one penetration test stands for, m."""
_SUBGRADE = Assumption(
    msg(
        "Under the liquefied soil, kH follows from twice 2800N and a loading width of 10 m. The formula has not been "
        "compared with a published text."
    ),
    "seismic.subgrade",
)
_GRADUAL = Assumption(
    msg("The gradual load is twice the levee's elastic lateral stress at the pile, as on a rigid wall."),
    "seismic.loads.gradual",
)
_VIBRATING = Assumption(
    msg("The vibrating load is Westergaard's, of liquefied soil on one side."), "seismic.loads.vibrating"
)


def seismic_steel(piles: SheetPiles) -> Steel:
    return steel_of(piles, earthquake=True)


def lateral_stress(levee: Levee, x: float, depths: Array) -> Array:
    """Of the fill as line loads on a half-space."""
    edges = np.linspace(*levee.toes, 201)
    middles = (edges[1:] + edges[:-1]) / 2
    weights = [
        sum(
            levee.soils[layer.name].unit_weight * layer.thickness
            for layer in levee.strata.column(at)
            if layer.name in levee.fills
        )
        for at in middles
    ]
    angles = np.arctan2(edges - x, np.maximum(depths, 1e-6)[:, None])
    return np.asarray(np.diff(angles - np.sin(2 * angles) / 2) @ weights / np.pi)


@dataclass
class ToePile:
    """`motions` are tried in turn: where level 1 liquefies nothing, the layers are those of level 2 (example 4)."""

    ground: Liquefaction
    inputs: Seismic
    x: float
    motions: list[Motion]

    def __post_init__(self) -> None:
        levee = self.ground.levee
        profiles = (
            [(top, bottom) for top, bottom, point in self.ground.profile(self.x, motion) if point.fl <= 1]
            for motion in self.motions
        )
        self.loose = next((profile for profile in profiles if profile), [])
        self.surface, self.layers = float(levee.strata.surface(self.x)[0]), levee.strata.column(self.x)
        self.loose += self._at_loose_tests()
        self.floor = min((bottom for _, bottom in self.loose), default=self.surface)
        self.assumptions = [_SUBGRADE] if not self.inputs.subgrade else []

    def _at_loose_tests(self) -> Iterator[tuple[float, float]]:
        """A soil's mean can hide a test that liquefies at level 1. It counts at the nearest level of its soil here."""
        tests = (test for motion in self.motions if motion.name == "L1" for test in self.ground.loose_tests(motion))
        for name, level in tests:
            own = [layer for layer in self.layers if layer.name == name]
            if layer := min(own, key=lambda each: max(each.bottom - level, level - each.top), default=None):
                middle = min(max(level, layer.bottom), layer.top)
                yield min(middle + _TESTED / 2, layer.top), max(middle - _TESTED / 2, layer.bottom)

    def _subgrade(self, name: str) -> Term:
        if self.inputs.subgrade:
            return var("kH0", self.inputs.subgrade)
        if not (n := self.ground.levee.soils[name].n_value):
            raise Unchecked(f"soils.{name}.n_value")
        return var("α", 2) * 2800 * var("N", n) / 0.3 * (var("BH", 10) / 0.3) ** -0.75

    def required(self, piles: SheetPiles, w: Working) -> float:
        """2/β, with neither corrosion nor joints, and the mean kH over that length."""
        bare = seismic_steel(piles.model_copy(update={"efficiency": [1.0, 1.0], "remaining": 1.0})).stiffness
        if not (below := between(self.layers, self.floor, -np.inf)):
            raise Unchecked(
                "layers.soils", why=msg("The drawn soils end above elevation {level:.2f} m.", level=self.floor - 1)
            )
        length = 2.0
        for _ in range(20):
            near = between(below, self.floor, self.floor - length)
            subgrade = float(
                np.average(
                    [self._subgrade(layer.name).value for layer in near], weights=[layer.thickness for layer in near]
                )
            )
            length = (length + 2 / (subgrade / (4 * bare)) ** 0.25) / 2
        for name in dict.fromkeys(layer.name for layer in near):
            label = msg("Subgrade reaction of {soil}", soil=name)
            w.let(f"kH{len(w.steps) + 1}", self._subgrade(name), "kN/m³", label)
        beta = w.let(
            "β", (var("kH", subgrade) * var("D", 1) / (4 * var("EI", bare))) ** 0.25, "1/m", msg("Characteristic value")
        )
        return w.let("Lr", 2 / beta, "m", msg("Required")).value

    def _pressures(self, z: Array) -> tuple[Array, list[Assumption]]:
        loads, depth, levee = self.inputs.loads, self.surface - z, self.ground.levee
        if any((np.diff([row[0] for row in table]) <= 0).any() for table in (loads.gradual, loads.vibrating)):
            raise InputError(msg("The depths must grow from each point to the next."), "seismic.loads")
        weight = max(levee.soils[layer.name].unit_weight for layer in between(self.layers, self.surface, self.floor))
        westergaard = 0.875 * self.motions[0].coefficient * weight * np.sqrt((self.surface - self.floor) * depth)
        gradual, vibrating = (
            np.interp(depth, *np.array(table).T) if table else own
            for table, own in (
                (loads.gradual, 2 * lateral_stress(levee, self.x, depth)),
                (loads.vibrating, westergaard),
            )
        )
        total = loads.alpha1 * loads.alpha2 * loads.alpha3 * gradual + loads.alpha_d * vibrating
        assumed = [] if loads.gradual else [_GRADUAL]
        if not loads.vibrating:
            assumed.append(_VIBRATING)
        return total * (z > self.floor), assumed

    def check(self, pile: Pile, piles: SheetPiles, place: Place) -> Iterator[Result]:
        """Neither the liquefied soil nor the crust holds the pile."""
        if not self.loose:
            yield place.remark(clauses.EMBEDMENT, msg("Nothing liquefies here."))
            return
        steel, tip = seismic_steel(piles), pile[2]
        place, required = place.assuming([*self.assumptions, *steel.assumptions]), self.required(piles, w := Working())
        w.let("L", self.floor - tip, "m", msg("As drawn"))
        yield place.at_least(clauses.EMBEDMENT, w, required)
        z = np.linspace(min(pile[1], self.surface), tip, 201)
        lengths, springs = np.gradient(-z) * np.where((z == z[0]) | (z == z[-1]), 0.5, 1), np.zeros_like(z)
        for layer in between(self.layers, self.floor, tip):
            springs[z <= layer.top] = self._subgrade(layer.name).value
        pressures, assumed = self._pressures(z)
        try:
            if (springs > 0).sum() < 4:
                raise NotConverged
            bent = sheet_pile(z, steel.stiffness, pressures * lengths, springs * lengths, np.full_like(z, 1e12), [])
        except NotConverged:
            yield place.unchecked(clauses.STRESS, Unchecked(why=msg("The pile ends in the liquefied soil.")))
            return
        yield (
            place.assuming(assumed)
            .on(replace(bent, lengths=lengths))
            .at_most(clauses.STRESS, steel.stress(bent.moment), steel.allowable)
        )
