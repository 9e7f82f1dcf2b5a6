"""A soil's FEM parameters: given, or derived by figure 4.5, table 4.2 and reference table 3.2, with their working."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from chisui_checks.common.ground import clauses
from chisui_checks.mechanics.fem.materials import Law, Material
from chisui_checks.result import Check, Place, Result, Unchecked
from chisui_checks.soils import PEAT_IN_THE_FIELD, Soil
from chisui_checks.working import Legend, Term, Working, log10, number, sin
from chisui_geometry.message import InputError, Message, msg
from chisui_geometry.section import Assumption

var = Legend({
    "Cc": ("", msg("Compression index")),
    "Cs": ("", msg("Swelling index")),
    "Cαe": ("", msg("Secondary compression index")),
    "Gs": ("", msg("Specific gravity of the grains")),
    "H": ("m", msg("Thickness of a layer")),
    "Li": ("%", msg("Ignition loss")),
    "M": ("", msg("Critical state ratio")),
    "N": ("", msg("N value")),
    "PI": ("", msg("Plasticity index")),
    "Wn": ("%", msg("Natural water content")),
    "cv": ("m²/day", msg("Coefficient of consolidation")),
    "γw": ("kN/m³", msg("Unit weight of water")),
})  # fmt: skip

_LAWS = {
    "elastic": Law.ELASTIC,
    "modified-cam-clay": Law.CAM_CLAY,
    "sekiguchi-ohta": Law.SEKIGUCHI_OHTA,
    "sekiguchi-ohta-viscous": Law.SEKIGUCHI_OHTA_VISCOUS,
}


@dataclass
class Parameters:
    """`thickness` is the soil's and `stress` the vertical effective stress at its middle."""

    name: str
    soil: Soil
    is_fill: bool
    thickness: float
    stress: float
    water_weight: float
    results: list[Result] = field(default_factory=list)
    assumptions: list[Assumption] = field(default_factory=list)
    exponent: float = 0.0
    """Of OCR in K0."""
    from_cv: bool = False
    """Whether its permeability was derived."""

    def yield_stress(self, stress: ArrayLike) -> NDArray[np.float64]:
        return np.maximum(self.soil.ocr * np.asarray(stress), max(self.soil.preconsolidation or 0, 1))

    @property
    def model(self) -> str:
        """§4.2.3: Cam clay for clay, its viscous form for peat, a stiffer unloading for sand, no tension in fill."""
        if self.soil.model:
            return self.soil.model
        if self.is_fill:
            return "no-tension" if self.soil.friction_angle is None else "mohr-coulomb"
        return {"peat": "sekiguchi-ohta-viscous", "clay": "modified-cam-clay", "rock": "elastic"}.get(
            self.soil.kind, "sand"
        )

    def _lacks(self, *keys: str) -> Unchecked:
        others = ", ".join(f"soils.{self.name}.{key}" for key in keys[1:])
        return Unchecked(
            f"soils.{self.name}.{keys[0]}", why=msg("Or give {key} to derive it.", key=others) if others else ""
        )

    def _assume(self, text: Message, key: str) -> None:
        self.assumptions.append(Assumption(text, f"soils.{self.name}.{key}"))

    def _settle(
        self, check: Check, symbol: str, value: Term | float, source: Message | str = "", w: Working | None = None
    ) -> Term:
        w = w or Working()
        term = w.let(symbol, value, check.unit, source if isinstance(value, Term) else msg("Given in the job"))
        self.results.append(Place(self.name).info(check, w))
        return term

    def material(self) -> Material:
        soil, law = self.soil, _LAWS.get(self.model, Law.MOHR_COULOMB)
        made = self._clay(law) if law >= Law.CAM_CLAY else self._frictional(law)
        return replace(made, unit_weight=soil.unit_weight, anisotropy=soil.permeability_ratio or 1.0)

    def _frictional(self, law: Law) -> Material:
        """Reference 3.2 unloads sand at 5600N: eight times a tested modulus of 700N, and twice 2800N."""
        soil = self.soil
        modulus: Term | float | None = soil.youngs_modulus or soil.deformation_modulus
        if modulus is None:
            if not soil.n_value:
                raise self._lacks("youngs_modulus", "n_value")
            modulus = 2800 * var("N", soil.n_value)
        if soil.cohesive and soil.permeability is None and not self.is_fill:
            raise self._lacks("permeability")
        if self.model == "mohr-coulomb" and soil.friction_angle is None:
            raise self._lacks("friction_angle")
        if law is Law.MOHR_COULOMB and (soil.friction_angle is None or self.model == "no-tension"):
            self._assume(msg("{soil} cannot fail in shear in the FEM.", soil=self.name), "friction_angle")
        sine = math.sin(math.radians(soil.friction_angle or 0))
        made = Material(
            law,
            youngs_modulus=self._settle(clauses.MODULUS, "E", modulus, msg("Table 4.2")).value,
            poisson=soil.poisson,
            unloading=soil.unloading_ratio
            or (1.0 if self.model != "sand" else 2.0 if isinstance(modulus, Term) else 8.0),
            k0=soil.k0 or (1 - sine if sine else soil.poisson / (1 - soil.poisson)),
            void_ratio=soil.void_ratio or 1.0,
            permeability=soil.permeability or 0.0,
        )
        if self.model not in ("mohr-coulomb", "sand") or soil.friction_angle is None:
            return made
        dilatancy = min(math.sin(math.radians(soil.dilatancy_angle or 0)), sine)
        return replace(made, cohesion=soil.cohesion or 0.0, friction=sine, dilatancy=dilatancy)

    def _compression(self) -> tuple[Term, Term]:
        soil = self.soil
        value: Term | float
        if soil.lambda_ or soil.compression_index:
            value, source = soil.lambda_ or 0.434 * var("Cc", soil.compression_index or 0), msg("Table 4.2")
        elif soil.kind == "peat" and soil.water_content:
            value, source = 0.01 * var("Wn", soil.water_content) / 2.3, msg("Figure 4.5 {items}", items="⑪⑬")
        elif soil.kind != "peat" and soil.plasticity:
            value, source = 0.015 + 0.007 * var("PI", soil.plasticity), msg("Reference table 3.2 {items}", items="(21)")
        else:
            raise self._lacks("lambda", "compression_index", "water_content" if soil.kind == "peat" else "plasticity")
        compression = self._settle(clauses.LAMBDA, "λ", value, source)
        if soil.kappa or soil.swelling_index:
            value, source = soil.kappa or 0.434 * var("Cs", soil.swelling_index or 0), msg("Table 4.2")
        else:
            value, source = 0.1 * compression, msg("Figure 4.5 {items}", items="⑭")
        swelling = self._settle(clauses.KAPPA, "κ", value, source)
        if swelling.value > 0.9 * compression.value:
            raise InputError(msg("It must not exceed the compression index."), f"soils.{self.name}.kappa")
        return compression, swelling

    def _sine(self, w: Working) -> Term:
        """Of the effective angle of friction. `friction_angle` may be an undrained one, so it is not used."""
        soil = self.soil
        if soil.m:
            return w.let(
                "sinφ′",
                3 * var("M", soil.m) / (6 + var("M", soil.m)),
                "",
                msg("Sine of the effective angle of friction"),
            )
        if soil.kind == "peat" and soil.ignition_loss:
            return w.let(
                "sinφ′", sin(0.19 * var("Li", soil.ignition_loss) + 32), "", msg("Figure 4.5 {items}", items="①")
            )
        if soil.kind != "peat" and soil.plasticity:
            return w.let(
                "sinφ′",
                0.81 - 0.233 * log10(var("PI", soil.plasticity)),
                "",
                msg("Reference table 3.2 {items}", items="(1)"),
            )
        raise self._lacks("m", "ignition_loss" if soil.kind == "peat" else "plasticity")

    def _voids(self, compression: Term) -> Term:
        soil = self.soil
        if soil.void_ratio:
            return self._settle(clauses.VOIDS, "e0", soil.void_ratio)
        if soil.water_content and soil.specific_gravity:
            value = var("Gs", soil.specific_gravity) * var("Wn", soil.water_content) / 100
            return self._settle(clauses.VOIDS, "e0", value, msg("Figure 4.5 {items}", items="⑮"))
        if soil.kind == "peat":
            raise self._lacks("void_ratio", "water_content", "specific_gravity")
        return self._settle(
            clauses.VOIDS, "e0", 3.78 * compression + 0.156, msg("Reference table 3.2 {items}", items="(13)")
        )

    def _clay(self, law: Law) -> Material:
        soil, (compression, swelling) = self.soil, self._compression()
        sine = self._sine(w := Working())
        critical = self._settle(
            clauses.CRITICAL, "M", soil.m or 6 * sine / (3 - sine), msg("Table 4.2"), None if soil.m else w.branch()
        )
        k0 = self._settle(clauses.K0, "K0", soil.k0 or 1 - sine, msg("Table 4.2"), None if soil.k0 else w)
        if 3 * abs(1 - k0.value) / (1 + 2 * k0.value) > 0.95 * critical.value:
            raise InputError(
                msg("With this K0 the ground would fail under its own weight. Raise it or M."), f"soils.{self.name}.k0"
            )
        self.exponent = (
            0.0
            if soil.k0
            else 0.005 * soil.ignition_loss + 0.45
            if soil.kind == "peat" and soil.ignition_loss
            else sine.value
        )
        poisson = self._settle(
            clauses.POISSON,
            "ν",
            soil.poisson if "poisson" in soil.model_fields_set else k0 / (1 + k0),
            msg("Table 4.2"),
        )
        voids = self._voids(compression)
        w = Working()
        past = w.let("σv0′", float(self.yield_stress(self.stress)), "kPa", msg("Yield stress at mid-depth"))
        # Reference table 3.2 (14) divides by the mean stress. That is no oedometer's mv, and would outrun its cv.
        mv = w.let("mv", compression / ((1 + voids) * past), "1/kPa", msg("As in an oedometer"))
        k = self._permeability(w.branch(), mv)
        made = Material(
            law,
            poisson=min(poisson.value, 0.49),
            compression=compression.value,
            swelling=swelling.value,
            critical=critical.value,
            void_ratio=voids.value,
            k0=k0.value,
            permeability=k.value,
            permeability_index=self._permeability_index(compression),
        )
        if law is Law.CAM_CLAY:
            return made
        self._assume(
            msg(
                "The Sekiguchi–Ohta equations in {soil} have not been compared with their published text.",
                soil=self.name,
            ),
            "model",
        )
        if law is Law.SEKIGUCHI_OHTA:
            return made
        ratio = (0.07 if soil.kind == "peat" else 0.05) * compression
        given = soil.secondary_index is not None
        creep = self._settle(
            clauses.CREEP,
            "αe",
            0.434 * var("Cαe", soil.secondary_index or 0) if given else ratio,
            "" if given else msg("Reference table 3.2 {items}", items="(17)"),
        )
        cv = w.let("cv", k / (mv * var("γw", self.water_weight)), "m²/day", msg("Coefficient of consolidation"))
        days = soil.creep_days or 0.848 * (var("H", self.thickness) / 2) ** 2 / cv
        time = self._settle(
            clauses.CREEP_DAYS,
            "tc",
            days,
            msg("Reference table 3.2 {items}", items="(16)"),
            None if soil.creep_days else w,
        )
        return replace(made, creep=creep.value, creep_time=time.value)

    def _permeability(self, w: Working, mv: Term) -> Term:
        soil, peat = self.soil, self.soil.kind == "peat"
        if soil.permeability:
            return self._settle(clauses.PERMEABILITY, "k", soil.permeability)
        if soil.cv:
            cv = var("cv", soil.cv)
        elif soil.plasticity and not peat:
            exponent = -0.025 * var("PI", soil.plasticity) - 0.25
            cv = w.let("cv", 0.144 * number(10) ** exponent, "m²/day", msg("Reference table 3.2 {items}", items="(22)"))
            self._assume(
                msg("cv of {soil} follows its plasticity, which is good to a factor of ten.", soil=self.name), "cv"
            )
        else:
            raise self._lacks("permeability", "cv")
        self.from_cv, laboratory = True, mv * cv * var("γw", self.water_weight)
        source = msg("Figure 4.5 {items}", items="⑯") if peat else msg("Reference table 3.2 {items}", items="(15)")
        return self._settle(
            clauses.PERMEABILITY, "k", PEAT_IN_THE_FIELD * laboratory if peat else laboratory, source, w
        )

    def _permeability_index(self, compression: Term) -> float:
        soil = self.soil
        if soil.permeability_index is not None:
            return self._settle(clauses.INDEX, "Ck", soil.permeability_index).value
        if soil.kind == "peat" and soil.ignition_loss:
            index = 0.024 * var("Li", soil.ignition_loss) + 0.8
            return self._settle(clauses.INDEX, "Ck", index, msg("Figure 4.5 {items}", items="⑰")).value
        if self.from_cv:
            return self._settle(clauses.INDEX, "Ck", 2.303 * compression, msg("Cc, so that cv stays as it is")).value
        if soil.kind == "peat":
            self._assume(
                msg("The permeability of {soil} stays the same as it compresses.", soil=self.name), "permeability_index"
            )
        return 0.0


def scaled(material: Material, compressibility: float = 1.0, permeability: float = 1.0) -> Material:
    return replace(
        material,
        youngs_modulus=material.youngs_modulus / compressibility,
        compression=material.compression * compressibility,
        swelling=material.swelling * compressibility,
        creep=material.creep * compressibility,
        creep_time=material.creep_time * compressibility / permeability,
        permeability=material.permeability * permeability,
    )
