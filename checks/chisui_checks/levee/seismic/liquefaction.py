"""FL at each test and anywhere in the section (§6.3), and the compression of soil that has liquefied."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from statistics import fmean

from chisui_checks.levee import clauses
from chisui_checks.levee.seismic.motion import Motion
from chisui_checks.levee.site import Levee
from chisui_checks.mechanics.strata import Layer, between
from chisui_checks.result import Place, Result, Unchecked
from chisui_checks.soils import Soil
from chisui_checks.working import Legend, Term, Working, largest, least, log10, sqrt
from chisui_geometry.message import Message, msg
from chisui_geometry.section import Assumption

var = Legend({
    "D50": ("mm", msg("Mean grain size")),
    "FC": ("%", msg("Fines content")),
    "N": ("", msg("N value")),
    "Na": ("", msg("N corrected for the grading")),
    "RL": ("", msg("Cyclic triaxial strength ratio")),
    "khgL": ("", msg("Horizontal seismic coefficient")),
    "x": ("m", msg("Depth below the lower toe or the ground")),
    "σv": ("kPa", msg("Total overburden")),
    "σv′": ("kPa", msg("Effective overburden")),
    "σvb′": ("kPa", msg("Effective overburden on the day of the test")),
})  # fmt: skip


@dataclass(frozen=True)
class Grading:
    fines: float | None = None
    plasticity: float | None = None
    d50: float | None = None
    d10: float | None = None
    is_silt: bool = False
    """As the log names it."""

    def completed(self, soil: Soil) -> "Grading":
        lacking = (key for key in ("fines", "plasticity", "d50", "d10") if getattr(self, key) is None)
        return replace(self, **{key: getattr(soil, key) for key in lacking})


@dataclass(frozen=True)
class Blow:
    depth: float
    level: float
    n: float
    grading: Grading


@dataclass(frozen=True)
class Boring:
    name: str
    x: float
    tests: tuple[Blow, ...]
    water: float | None = None
    """The level of the water that was logged."""


@dataclass(frozen=True)
class Point:
    """Soil that can liquefy. `n` is N1 and `stress` the effective overburden."""

    fl: float
    rl: float
    n: float
    stress: float
    perched: float = 0.0
    """The pore pressure that water in the fill adds to that of the water table, kPa."""

    @property
    def compression(self) -> float:
        """Ishihara and Yoshimine's volumetric strain, in the fit of Idriss and Boulanger (2008)."""
        n = min(max(self.n, 1.0), 46.0)
        knee, most = 0.032 + 0.69 * math.sqrt(max(n, 7)) - 0.13 * max(n, 7), 1.859 * (1.1 - math.sqrt(n / 46)) ** 3
        strain = most if self.fl <= knee else min(most, 0.035 * max(2 - self.fl, 0) * (1 - knee) / (self.fl - knee))
        return 1.5 * math.exp(-0.369 * math.sqrt(n)) * min(0.08, strain)


def exempt(soil: Soil, grading: Grading) -> Message | None:
    """Conditions 2) and 3). A missing value exempts nothing, except in a clay that is neither silt nor half sand."""
    if soil.alluvial is False or soil.kind == "rock":
        return msg("Not alluvial.")
    if grading.plasticity is None:
        if soil.cohesive and not grading.is_silt and (grading.fines is None or grading.fines >= 50):
            return msg("Taken as a plastic clay, since no plasticity index is given.")
    elif grading.plasticity > 15 and (soil.cohesive if grading.fines is None else grading.fines > 35):
        return msg("Fine and plastic.")
    return msg("Too coarse.") if (grading.d50 or 0) > 10 or (grading.d10 or 0) > 1 else None


def corrected(w: Working, n: float, stress: float, grading: Grading, soil: Soil) -> tuple[float, Term]:
    """N1 and Na. Gravel with no D50 is the coarsest that can liquefy."""
    n1, fines = (
        w.let(
            "N1", 170 * var("N", n) / (var("σvb′", stress) + 70), "", msg("N at an effective overburden of 100 kN/m²")
        ),
        var("FC", grading.fines or 0),
    )
    if (d50 := grading.d50 or (10 if soil.kind == "gravel" else 0)) >= 2:
        return n1.value, w.let(
            "Na", (1 - 0.36 * log10(var("D50", d50) / 2)) * n1, "", msg("N corrected for the grading")
        )
    factor = w.let(
        "cFC",
        1.0 if fines.value < 10 else (fines + 20) / 30 if fines.value < 40 else (fines - 16) / 12,
        "",
        msg("Correction for the fines"),
    )
    return n1.value, w.let("Na", factor * (n1 + 2.47) - 2.47, "", msg("N corrected for the grading"))


def strength(na: Term) -> Term:
    if na.value < 14:
        return 0.0882 * sqrt((0.85 * na + 2.1) / 1.7)
    return 0.0882 * sqrt(na / 1.7) + 1.6e-6 * (na - 14) ** 4.5


@dataclass
class _Tested:
    """N1 and Na of one soil's tests, and the levels of those that are exempt."""

    counted: list[tuple[float, float]] = field(default_factory=list)
    dry_or_deep: list[tuple[float, float]] = field(default_factory=list)
    exempt: list[float] = field(default_factory=list)


@dataclass
class Liquefaction:
    levee: Levee
    borings: Sequence[Boring]
    groundwater: float
    flood_water: float | None = None
    """The highest that a flood leaves in the levee."""
    assumptions: list[Assumption] = field(default_factory=list)
    _tests: dict[float, dict[str, _Tested]] = field(default_factory=dict, repr=False)

    @cached_property
    def fill_water(self) -> float | None:
        levels = (self.logged_water, self.flood_water)
        return max((level for level in levels if level is not None and level > self.groundwater), default=None)

    @cached_property
    def logged_water(self) -> float | None:
        """The highest water that a borehole logs in the levee, above the water table."""
        levels = (
            boring.water
            for boring in self.borings
            if boring.water is not None
            and boring.water > self.groundwater
            and self._soil_at(self.levee.strata.column(boring.x), boring.water) in self.levee.fills
        )
        return max(levels, default=None)

    def water_levels(self, motion: Motion) -> list[float]:
        """The water table, and then any water in the fill, which rises as the table does (§6.4)."""
        return [motion.water, *([] if self.fill_water is None else [self.fill_water + motion.water - self.groundwater])]

    def _water(self, layers: Sequence[Layer], z: float, motion: Motion) -> float:
        """Water in the fill soaks the ground under it too, down to the first clay."""
        if self.fill_water is None:
            return motion.water
        table, perched = self.water_levels(motion)
        fills = self.levee.fills
        is_wet = any(layer.name in fills and layer.bottom < perched for layer in layers)
        is_sealed = any(
            layer.name not in fills and self.levee.soils[layer.name].cohesive and layer.bottom > z for layer in layers
        )
        return perched if is_wet and not is_sealed else table

    def _overburden(self, layers: Sequence[Layer], z: float) -> float:
        """Effective, on the day of the tests. Under the fill the lower water counts, which gives the lower N1."""
        if self.logged_water is not None and self._soil_at(layers, z) in self.levee.fills:
            return self._stresses(layers, z, self.logged_water)[1]
        return self._stresses(layers, z, self.groundwater)[1]

    def _stresses(self, layers: Sequence[Layer], z: float, water: float) -> tuple[float, float]:
        above = between(layers, math.inf, z)
        weight = sum(self.levee.soils[layer.name].unit_weight * layer.thickness for layer in above)
        wet = min(water, above[0].top) - z if above else 0.0
        return weight, max(weight - self.levee.water.unit_weight * max(wet, 0), 1e-3)

    def _out_of_reach(self, layers: Sequence[Layer], z: float, motion: Motion) -> Message | None:
        """Condition 1). Depths count from the lower toe or the ground here, whichever is lower."""
        surface, water = min(layers[0].top, self.levee.reference), self._water(layers, z, motion)
        if z > water:
            return msg("Above the water table.")
        return msg("Too deep.") if surface - z > 20 or surface - water > 10 else None

    def _fl(self, w: Working, rl: Term, layers: Sequence[Layer], z: float, motion: Motion) -> float:
        """Under the levee, the stress ratio is that of ground at the lower toe, which is the larger (§4.5)."""
        surface = min(layers[0].top, self.levee.reference)
        both = [
            self._stresses(layers, z, self._water(layers, z, motion)),
            self._stresses(between(layers, surface, -math.inf), z, motion.water),
        ]
        weight, effective = max(both, key=lambda pair: pair[0] / pair[1])
        depth = w.let("rd", 1 - 0.015 * var("x", max(surface - z, 0)), "", msg("Reduction with depth"))
        load = w.let(
            "L",
            depth * var("khgL", motion.coefficient) * var("σv", max(weight, 1e-3)) / var("σv′", effective),
            "",
            msg("Shear stress ratio in the earthquake"),
        )
        factor = w.let(
            "cW",
            least(largest(3.3 * rl + 0.67, 1), 2)
            if motion.name == "L2-2" and rl.value <= 0.4
            else 1.0 + (motion.name == "L2-2"),
            "",
            msg("Correction for the type of motion"),
        )
        return w.let("FL", factor * rl / load).value

    def _soil_at(self, layers: Sequence[Layer], z: float) -> str | None:
        return next((layer.name for layer in layers if layer.bottom - 1e-6 <= z <= layer.top + 1e-6), None)

    def _lacking(self, name: str, grading: Grading) -> list[Assumption]:
        if self.levee.soils[name].kind == "gravel" and not grading.d50:
            return [
                Assumption(msg("{soil} has a D50 of 10 mm, where no test gives it.", soil=name), f"soils.{name}.d50")
            ]
        text = msg("{soil} has no fines, where no test gives them.", soil=name)
        return [Assumption(text, f"soils.{name}.fines")] if grading.fines is None and (grading.d50 or 0) < 2 else []

    def _left_out(self, layers: Sequence[Layer], test: Blow, motion: Motion) -> bool:
        """The test is under the drawn soils, and would liquefy in sand. Nothing alluvial lies under old soil."""
        last = self.levee.soils[layers[-1].name]
        sand = Soil(
            kind="sand", unit_weight=last.unit_weight, alluvial=last.alluvial is not False and last.kind != "rock"
        )
        if (
            test.level > layers[-1].bottom
            or self._out_of_reach(layers, test.level, motion)
            or exempt(sand, test.grading)
        ):
            return False
        deeper = [*layers[:-1], layers[-1]._replace(bottom=test.level)]
        na = corrected(Working(), test.n, self._overburden(deeper, test.level), test.grading, sand)[1]
        return self._fl(Working(), strength(na), deeper, test.level, motion) <= 1

    def _fl_of_test(self, w: Working, layers: Sequence[Layer], test: Blow, soil: Soil, motion: Motion) -> float:
        rl = soil.cyclic_strength or strength(
            corrected(w, test.n, self._overburden(layers, test.level), test.grading.completed(soil), soil)[1]
        )
        return self._fl(w, w.let("RL", rl, "", msg("Cyclic triaxial strength ratio")), layers, test.level, motion)

    def loose_tests(self, motion: Motion) -> Iterator[tuple[str, float]]:
        """The soil and the level of each test that liquefies."""
        for boring in self.borings:
            layers = self.levee.strata.column(boring.x)
            for test in boring.tests:
                name = self._soil_at(layers, test.level)
                if name is None or self._out_of_reach(layers, test.level, motion):
                    continue
                soil = self.levee.soils[name]
                if exempt(soil, test.grading.completed(soil)):
                    continue
                if self._fl_of_test(Working(), layers, test, soil, motion) <= 1:
                    yield name, test.level

    def at_tests(self, motion: Motion, place: Place) -> Iterator[Result]:
        """N is corrected with the overburden of the day that it was measured."""
        for boring in self.borings:
            layers = self.levee.strata.column(boring.x)
            for test in boring.tests:
                here, name = (
                    replace(place, at=f"{boring.name}@{test.depth:.2f}", case=motion.name),
                    self._soil_at(layers, test.level),
                )
                if name is None:
                    outside = msg("Outside the drawn soils.")
                    if self._left_out(layers, test, motion):
                        yield here.unchecked(clauses.FL, Unchecked("layers.soils", why=outside))
                    else:
                        yield here.remark(clauses.FL, outside)
                    continue
                soil = self.levee.soils[name]
                grading, w = test.grading.completed(soil), Working()
                if why := self._out_of_reach(layers, test.level, motion) or exempt(soil, grading):
                    yield here.remark(clauses.FL, why)
                    continue
                fl = self._fl_of_test(w, layers, test, soil, motion)
                yield here.assuming(self._lacking(name, grading)).info(
                    clauses.FL, w, msg("It liquefies.") if fl <= 1 else ""
                )

    def _tested(self, motion: Motion) -> dict[str, _Tested]:
        if motion.water not in self._tests:
            found = self._tests[motion.water] = {name: _Tested() for name in self.levee.soils}
            for boring in self.borings:
                layers = self.levee.strata.column(boring.x)
                for test in boring.tests:
                    if (name := self._soil_at(layers, test.level)) is None:
                        continue
                    if exempt(soil := self.levee.soils[name], grading := test.grading.completed(soil)):
                        found[name].exempt.append(test.level)
                        continue
                    n1, na = corrected(Working(), test.n, self._overburden(layers, test.level), grading, soil)
                    is_far = self._out_of_reach(layers, test.level, motion)
                    (found[name].dry_or_deep if is_far else found[name].counted).append((n1, na.value))
                    self._assume(self._lacking(name, grading))
        return self._tests[motion.water]

    def _assume(self, assumptions: Sequence[Assumption]) -> None:
        self.assumptions += [each for each in assumptions if each not in self.assumptions]

    def _untested(self, name: str, z: float, stress: float, tested: _Tested) -> list[tuple[float, float]]:
        """N1 and Na of a soil with no test that counts. An exempt test speaks only for the metre beside it."""
        soil = self.levee.soils[name]
        grading, others = Grading().completed(soil), tested.dry_or_deep
        if exempt(soil, grading):
            return others
        if not others and any(abs(level - z) <= 1 for level in tested.exempt):
            return []
        if soil.n_value is None and not others:
            raise Unchecked(f"soils.{name}.n_value")
        if soil.n_value is None:
            text = msg("{soil} has the strength of its tests above the water table or too deep to count.", soil=name)
            self._assume([Assumption(text, f"soils.{name}.n_value")])
            return others
        n1, na = corrected(Working(), soil.n_value, stress, grading, soil)
        self._assume(self._lacking(name, grading) if n1 < 30 else [])
        return others if others and fmean(each for _, each in others) < na.value else [(n1, na.value)]

    def at(self, layers: Sequence[Layer], z: float, motion: Motion) -> Point | None:
        """A soil has the mean Na of its tests that are not exempt, less any above 30. With no tests, it has its N."""
        if (name := self._soil_at(layers, z)) is None or self._out_of_reach(layers, z, motion):
            return None
        soil, stress, tested = self.levee.soils[name], self._overburden(layers, z), self._tested(motion)[name]
        if not (tests := tested.counted or self._untested(name, z, stress, tested)):
            return None
        tests = [test for test in tests if test[1] <= 30] or tests
        n1, na = fmean(n for n, _ in tests), var("Na", fmean(n for _, n in tests))
        rl = var("RL", soil.cyclic_strength or strength(na).value)
        fl = self._fl(Working(), rl, layers, z, motion)
        if fl > 1 and motion.name != "L1" and not soil.cyclic_strength:
            text = msg("{soil} has the mean strength of its tests, where the loosest would liquefy.", soil=name)
            mean, weakest = Assumption(text, f"soils.{name}.cyclic_strength"), var("Na", min(n for _, n in tests))
            if mean not in self.assumptions and self._fl(Working(), strength(weakest), layers, z, motion) <= 1:
                self.assumptions.append(mean)
        head = min(self._water(layers, z, motion), layers[0].top) - max(motion.water, z)
        return Point(fl, rl.value, n1, stress, self.levee.water.unit_weight * max(head, 0.0))

    def profile(self, x: float, motion: Motion) -> list[tuple[float, float, Point]]:
        """Top, bottom and state of the slices that can liquefy."""
        layers, slices = self.levee.strata.column(x), []
        levels = [*reversed(self.water_levels(motion)), min(layers[0].top, self.levee.reference) - 20]
        for layer in (layer for top, bottom in pairwise(levels) for layer in between(layers, top, bottom)):
            step = layer.thickness / math.ceil(layer.thickness / 0.25)
            tops = (layer.top - i * step for i in range(round(layer.thickness / step)))
            slices += [(top, top - step, point) for top in tops if (point := self.at(layers, top - step / 2, motion))]
        return slices
