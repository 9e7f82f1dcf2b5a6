"""The ground round a wall, and the load cases that act on it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry, Polygon

from chisui_checks.common.retaining_walls.inputs import CREEP_RATIOS, CrestSlab, LoadCase, Wall
from chisui_checks.common.sides import Side
from chisui_checks.common.slips.check import Slips
from chisui_checks.common.slips.clauses import SAFETY
from chisui_checks.mechanics import earth
from chisui_checks.mechanics.slip import Mass
from chisui_checks.mechanics.strata import Layer, Strata, between, fills_among, top_of
from chisui_checks.result import Place, Unchecked, need
from chisui_checks.soils import Soil, Water, strength
from chisui_geometry.message import InputError, msg, nearest
from chisui_geometry.section import Assumption, Region, Section

Array = NDArray[np.float64]
SCOUR = 0.5
SEISMIC = Assumption(
    msg(
        "An earthquake brings Mononobe–Okabe's earth pressure, inertia and Westergaard's water pressure, "
        "with lower safety factors and 1.5 times the allowable values."
    ),
    "wall.seismic_coefficient",
)
SUBGRADE = Assumption(
    msg("kH = (α·E0/0.3)·(BH/0.3)^(−3/4), which has not been compared with its published text."), "wall.subgrade"
)


@dataclass(frozen=True)
class Column:
    """Soil at the middles of thin slices, with zeros where there is none."""

    present: NDArray[np.bool_]
    effective: Array
    heaviness: Array
    """The unit weight over the effective one: 1 above the water."""
    unit_weight: Array
    cohesion: Array
    friction: Array

    def _apparent(self, shaking: float) -> Array:
        """k′ = kh·γ/(γ − γw) in each submerged layer, however much dry soil lies above."""
        return np.asarray(np.minimum(shaking * self.heaviness, 0.8))

    def active(self, wall_friction: float = 0.0, shaking: float = 0.0) -> Array:
        k = earth.active(self.friction, wall_friction, self._apparent(shaking))
        return np.asarray(np.maximum(k * self.effective - 2 * self.cohesion * np.sqrt(k), 0) * self.present)

    def passive(self, wall_friction: float = 0.0, shaking: float = 0.0) -> Array:
        k = earth.passive(self.friction, wall_friction, self._apparent(shaking))
        return np.asarray((k * self.effective + 2 * self.cohesion * np.sqrt(k)) * self.present)


@dataclass
class Site:
    section: Section
    soils: Mapping[str, Soil]
    water: Water
    inputs: Wall
    concrete: Geometry
    """The wall itself, where it displaces soil."""
    slab: CrestSlab

    @cached_property
    def slab_thickness(self) -> float | None:
        if not (drawn := self.section.regions_of("crest_slab")):
            return self.slab.thickness
        shape = shapely.union_all([region.shape for region in drawn])
        return float(shape.area / np.ptp(shape.bounds[::2]))

    @cached_property
    def slab_top(self) -> float:
        return max((float(region.shape.bounds[3]) for region in self.section.regions_of("crest_slab")), default=-np.inf)

    def crest_load(self, case: LoadCase) -> float:
        """With the weight of the crest slab, which loads the wall and is not relied on to hold it."""
        return case.surcharge + self.inputs.concrete_weight * (self.slab_thickness or 0.0)

    @cached_property
    def apron(self) -> Geometry:
        return shapely.union_all([Polygon(), *(region.shape for region in self.section.regions_of("apron"))])

    @cached_property
    def fill_names(self) -> set[str]:
        """Unless the job says: the soils that reach neither end of the section and have no ground above them."""
        regions, given = self.section.regions_of("soils"), self.inputs.fills
        for name in (name for name in given or () if name not in {region.name for region in regions}):
            raise InputError(
                msg('No region is named "{name}". {hint}', name=name, hint=nearest(name, self.soils)), "wall.fills"
            )
        if given is not None:
            return set(given)
        return fills_among(regions)

    @cached_property
    def strata(self) -> Strata:
        return Strata(self.section.regions_of("soils"))

    @cached_property
    def ground(self) -> Strata:
        if not (regions := [r for r in self.strata.regions if r.name not in self.fill_names]):
            raise InputError(msg("Every soil is fill, so there is no ground. Name the fills alone."), "wall.fills")
        return Strata(regions)

    def land_level(self, x: float, case: LoadCase | None = None) -> float:
        """The lowest of the ground for 15 m from the wall. Scour counts from the top of the apron, if that is lower.

        Where no apron is drawn, the wall's own slab is one.
        """
        level = float(np.nanmin(self.ground.surface(np.linspace(x + 0.05, x + 15, 61))[self._beside_concrete(x)]))
        scour = case.scour if case else 0.0
        if not self.apron.is_empty:
            along = np.linspace(self.apron.bounds[0], self.apron.bounds[2], 42)[1:-1]
            level = min(level, float(np.nanmin(top_of([self.apron], along))))
        elif scour and not self.concrete.is_empty:
            level = min(level, float(top_of([self.concrete], x - 0.02)[0]))
        return level - scour

    def river_level(self, x: float) -> float:
        """The lowest of the ground for 15 m from the wall."""
        return float(np.nanmin(self.ground.surface(np.linspace(x - 15, x - 0.1, 61))))

    def beside(self, side: Side, case: LoadCase) -> Strata:
        """The soils that are there on one side."""
        return self.strata if side is Side.RIVER or case.land_fill else self.ground

    def _beside_concrete(self, x: float) -> NDArray[np.bool_]:
        """Under an apron, the drawn soil may end at its underside."""
        beyond = np.linspace(x + 0.05, x + 15, 61) > (-np.inf if self.apron.is_empty else self.apron.bounds[2] + 0.05)
        return beyond if beyond.any() else ~beyond

    def column(self, layers: Sequence[Layer], z: Array, water: float, surcharge: float = 0.0) -> Column:
        if layers[-1].bottom > z.min() + 0.01:
            raise Unchecked(
                "layers.soils", why=msg("The drawn soils end above elevation {level:.2f} m.", level=float(z.min()))
            )
        total, values = np.full_like(z, surcharge), np.zeros((3, len(z)))
        for layer in between(layers, np.inf, float(z.min()) - 1e-3):
            weight = self.soils[layer.name].unit_weight
            total += weight * np.clip(layer.top - z, 0, layer.thickness)
            values[:, z <= layer.top] = np.array([[weight, *strength(self.soils, layer.name)]]).T
        effective = total - self.water.unit_weight * np.maximum(min(water, layers[0].top) - z, 0)
        heaviness = np.where(z < water, values[0] / np.maximum(values[0] - self.water.unit_weight, 1e-6), 1.0)
        return Column(z <= layers[0].top, np.maximum(effective, 0), heaviness, *values)

    def wedge(self, x: float, side: Side, z: Array, foot: float, water: float, case: LoadCase) -> Array:
        """The active pressure at `z`, down to `foot`, of the soil on one side, by trial wedges.

        It has the greatest weight and least friction of the soils there, and no cohesion.
        """
        reach, strata = np.linspace(0.02, 60, 600), self.beside(side, case)
        beyond = np.clip(x + side * reach, strata.left + 1e-3, strata.right - 1e-3)
        profile = np.nan_to_num(strata.surface(beyond), nan=foot)
        if (top := float(profile[0])) < foot + 0.01:
            return np.zeros_like(z)
        zone = shapely.box(min(x, x + side * (top - foot)), foot + 0.01, max(x, x + side * (top - foot)), 1e4)
        if not (names := {r.name for r in strata.regions if r.shape.intersection(zone).area > 1e-3}):
            return np.zeros_like(z)
        weight, friction = max(self.soils[n].unit_weight for n in names), min(strength(self.soils, n)[1] for n in names)
        levels, load = np.linspace(top, foot, 13), case.surcharge if self.concrete.is_empty else self.crest_load(case)
        thrusts = earth.wedge_thrusts(
            levels,
            lambda d: np.interp(d, reach, profile),
            weight,
            friction,
            water,
            self.water.unit_weight,
            load,
            case.seismic_coefficient,
        )
        pressures = np.maximum(-np.gradient(thrusts, levels, edge_order=2), 0)
        return np.asarray(np.interp(z, levels[::-1], pressures[::-1]) * (z < top) * (z > foot))

    def dynamic_water(self, z: Array, level: float, bed: float, case: LoadCase) -> Array:
        depth = np.clip(level - z, 0, None) * (z > bed)
        return np.asarray(
            0.875 * self.water.unit_weight * case.seismic_coefficient * np.sqrt(max(level - bed, 0) * depth)
        )

    def subgrade(self, name: str, width: float, case: LoadCase) -> float:
        """With α = 1 on 2800N or a plate test, and 4 on other tests. An earthquake doubles it."""
        soil, rise = self.soils[name], 2 if case.seismic_coefficient else 1
        if self.inputs.subgrade:
            return self.inputs.subgrade * rise
        tested = soil.deformation_modulus and soil.deformation_modulus * (
            1 if soil.modulus_test in (None, "plate") else 4
        )
        if not (modulus := tested or 2800 * (soil.n_value or 0)):
            raise Unchecked(
                f"soils.{name}.n_value", why=msg("Or give {key} to derive it.", key=f"soils.{name}.deformation_modulus")
            )
        return float(rise * modulus / 0.3 * (width / 0.3) ** -0.75)

    @property
    def creep_ratio(self) -> float | Unchecked:
        return self.inputs.creep_ratio or (CREEP_RATIOS[self.inputs.bed] if self.inputs.bed else Unchecked("wall.bed"))

    def cases(self, own: Sequence[LoadCase], crest: float, toe: float) -> Iterator[tuple[str, LoadCase | Unchecked]]:
        """The four of the document, each unless the job has one of its name, and then the job's."""
        names = [case.name for case in own]
        if len(set(names)) < len(names):
            raise InputError(msg("Two cases have this name. Rename one."), "load_cases")
        if self.water.river is not None and self.water.river > crest + 1e-3:
            raise InputError(
                msg("The design flood is above the crest. Overtopping has wall.overflow_depth."), "water.river"
            )
        for name in (name for name in ("usual", "flood", "earthquake", "overtopping") if name not in names):
            try:
                yield name, self._standard(name, crest, toe)
            except Unchecked as reason:
                yield name, reason
        for case in own:
            try:
                yield case.name, self._completed(case)
            except Unchecked as reason:
                yield case.name, reason

    def _completed(self, case: LoadCase) -> LoadCase:
        """A case that replaces one of the document's keeps what defines it (§3.1.1), unless it says otherwise."""
        kept: dict[str, float | bool] = {}
        if case.name == "overtopping":
            kept = {"fill_water": case.river, "scour": SCOUR, "land_fill": False}
        elif case.name in ("usual", "flood"):
            kept = {"surcharge": self.inputs.surcharge}
        elif case.name == "earthquake" and "seismic_coefficient" not in case.model_fields_set:
            kept = {"seismic_coefficient": need(self.inputs.seismic_coefficient, "wall.seismic_coefficient")}
        return case.model_copy(update={key: kept[key] for key in kept.keys() - case.model_fields_set})

    def _standard(self, name: str, crest: float, toe: float) -> LoadCase:
        inputs, water = self.inputs, self.water
        if name == "overtopping":
            river = crest + need(inputs.overflow_depth, "wall.overflow_depth")
            case = LoadCase(name=name, river=river, land=0.0, fill_water=river, scour=SCOUR, land_fill=False)
            return case.model_copy(update={"land": self.land_level(toe, case)})
        if name == "flood":
            land = self.land_level(toe) if water.land is None else water.land
            return LoadCase(name=name, river=need(water.river, "water.river"), land=land, surcharge=inputs.surcharge)
        level = need(water.ground, "water.ground")
        if name == "usual":
            return LoadCase(name=name, river=level, land=level, surcharge=inputs.surcharge)
        return LoadCase(
            name=name,
            river=level,
            land=level,
            seismic_coefficient=need(inputs.seismic_coefficient, "wall.seismic_coefficient"),
        )

    def check_slip(
        self,
        slips: Slips,
        case: LoadCase,
        water: list[tuple[float, float]],
        tips: list[tuple[float, float]],
        crest: tuple[float, float],
        place: Place,
    ) -> None:
        """Of circles under the whole wall. `crest` is the x of its two edges. The apron counts as the soil under it."""
        toe, gone = max(x for x, _ in tips), Polygon()
        if case.scour:
            gone = shapely.box(
                max(toe, crest[1] if self.apron.is_empty else self.apron.bounds[2]),
                self.land_level(toe, case),
                1e6,
                1e4,
            )
        washed = shapely.box(crest[1], -1e4, 1e6, 1e4) if not case.land_fill else Polygon()
        shapes = (
            (r, r.shape - self.concrete - gone - (washed if r.name in self.fill_names else Polygon()))
            for r in self.strata.regions
        )
        regions = [
            Region("soils", part, r.name)
            for r, shape in shapes
            for part in shapely.get_parts(shape)
            if part.area > 1e-3
        ]
        solid = [
            Mass(part, self.inputs.concrete_weight, 0, 0) for part in shapely.get_parts(self.concrete) if part.area
        ]
        try:
            slope = slips.slope(regions, solid)
        except Unchecked as reason:
            slips.results.append(place.unchecked(SAFETY, reason))
            return
        loads = [*slope.surcharges, (*crest, self.crest_load(case))]
        slope = replace(slope, water=water, surcharges=loads, shaking=case.seismic_coefficient, tips=tips)
        slips.check(slope, place, ("land", "river") if case.river <= case.land + 0.5 else ("land",))
