"""The ground round a wall, and the load cases that act on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry, Polygon

from chisui_checks.common.retaining_walls.backfill import TrialWedges
from chisui_checks.common.retaining_walls.inputs import CREEP_RATIOS, CrestSlab, LoadCase, Wall
from chisui_checks.common.sides import Side
from chisui_checks.common.slips.check import Slips
from chisui_checks.common.slips.clauses import SAFETY
from chisui_checks.mechanics import earth
from chisui_checks.mechanics.slip import Mass, Slope
from chisui_checks.mechanics.strata import Layer, Strata, between, fills_among, top_of
from chisui_checks.result import Place, Unchecked
from chisui_checks.soils import Soil, Water, strength
from chisui_checks.working import Legend, Term
from chisui_geometry.message import InputError, msg, nearest
from chisui_geometry.section import Assumption, Region, Section

var = Legend({
    "kH0": ("kN/m³", msg("Subgrade reaction that the job gives")),
    "E0": ("kPa", msg("Deformation modulus")),
    "N": ("", msg("N value")),
    "α": ("", msg("Factor for the test and the case")),
    "BH": ("m", msg("Equivalent loading width")),
})  # fmt: skip

Array = NDArray[np.float64]
REACH = 15.0
"""Within this distance of a wall, the lowest of the ground is the design ground level (設計地盤面), m."""
_BEDDING = 0.35
"""Blinding and crushed stone may lie between a base and the drawn soil, m."""
SEISMIC = Assumption(
    msg(
        "An earthquake brings earth pressure by Mononobe–Okabe or by trial wedges, inertia and Westergaard's water "
        "pressure, with lower safety factors and 1.5 times the allowable values."
    ),
    "wall.seismic_coefficient",
)
SUBGRADE = Assumption(
    msg("The formula of kH from α·E0 and the loading width BH has not been compared with its published text."),
    "wall.subgrade",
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
    layers: Sequence[Layer] = ()
    water: float = -np.inf
    surcharge: float = 0.0

    def apparent(self, shaking: float) -> Array:
        """k′ = kh·γ/(γ − γw) in each submerged layer, however much dry soil lies above."""
        return np.asarray(np.minimum(shaking * self.heaviness, 0.8))

    def active_coefficient(self, wall_friction: float = 0.0, shaking: float = 0.0) -> Array:
        return earth.active(self.friction, wall_friction, self.apparent(shaking))

    def passive_coefficient(self, wall_friction: float = 0.0, shaking: float = 0.0) -> Array:
        return earth.passive(self.friction, wall_friction, self.apparent(shaking))

    def active(self, wall_friction: float = 0.0, shaking: float = 0.0) -> Array:
        k = self.active_coefficient(wall_friction, shaking)
        return np.asarray(np.maximum(k * self.effective - 2 * self.cohesion * np.sqrt(k), 0) * self.present)

    def passive(self, wall_friction: float = 0.0, shaking: float = 0.0) -> Array:
        k = self.passive_coefficient(wall_friction, shaking)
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
        """The design ground level. Scour counts from the top of the apron, if that is lower.

        Where no apron is drawn, the wall's own slab is one.
        """
        level = self._lowest(x + 0.05, x + REACH)
        scour = case.scour if case else 0.0
        if not self.apron.is_empty:
            along = np.linspace(self.apron.bounds[0], self.apron.bounds[2], 42)[1:-1]
            level = min(level, float(np.nanmin(top_of([self.apron], along))))
        elif scour and not self.concrete.is_empty:
            level = min(level, float(top_of([self.concrete], x - 0.02)[0]))
        return level - scour

    def river_level(self, x: float) -> float:
        """The design ground level."""
        return self._lowest(x - REACH, x - 0.1)

    def level(self, side: Side, x: float, case: LoadCase) -> float:
        """The design ground level beside the face at `x`."""
        return self.river_level(x) if side is Side.RIVER else self.land_level(x, case)

    def _lowest(self, start: float, end: float) -> float:
        """Of the ground, however narrow a ditch is."""
        corners = shapely.get_coordinates([region.shape for region in self.ground.regions])[:, 0]
        x = np.concatenate([np.linspace(start, end, 61), corners - 1e-3, corners + 1e-3])
        x = x[(x >= start) & (x <= end)]
        clear = ~self._under_apron(x)
        return float(np.nanmin(self.ground.surface(x[clear] if clear.any() else x)))

    def _under_apron(self, x: Array) -> NDArray[np.bool_]:
        """There the drawn soil may end at its underside."""
        spans = shapely.bounds(shapely.get_parts(self.apron.buffer(0.05, join_style="mitre")))
        return np.asarray(((x[:, None] >= spans[:, 0] - 0.1) & (x[:, None] <= spans[:, 2])).any(axis=1))

    def profile(self, side: Side, x: float, distances: Array) -> Array:
        """The ground at these distances from the face at `x`, with the top of the apron where that lies on it."""
        along = x + side * distances
        ground = self.ground.surface(along)
        return ground if self.apron.is_empty else np.fmax(ground, top_of([self.apron], along))

    def under(self, base: float, xs: Sequence[float]) -> list[Layer] | None:
        """The soils under a base, if they reach up to it at these x. Those above may be drawn round the concrete."""
        if (strata := _below(tuple(self.strata.regions), base)) is None:
            return None
        return strata.column(float(np.mean(xs))) if (strata.surface(xs) > base - _BEDDING).all() else None

    def beside(self, side: Side, case: LoadCase) -> Strata:
        """The soils that are there on one side."""
        return self.strata if side is Side.RIVER or case.land_fill else self.ground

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
        present, (weights, cohesion, friction) = z <= layers[0].top, values
        return Column(
            present, np.maximum(effective, 0), heaviness, weights, cohesion, friction, layers, water, surcharge
        )

    def backfill(
        self, x: float, side: Side, foot: float, water: float, case: LoadCase, least: bool = False
    ) -> TrialWedges | None:
        """The soil on one side, down to `foot`, if any pushes.

        It has the greatest weight and least friction of the soils there, and no cohesion. For the `least` pressure,
        clay stands by itself, and only the sand above it pushes.
        """
        reach, strata = np.linspace(0.02, 60, 600), self.beside(side, case)
        beyond = np.clip(x + side * reach, strata.left + 1e-3, strata.right - 1e-3)
        profile = np.nan_to_num(strata.surface(beyond), nan=foot)
        if (top := float(profile[0])) < foot + 0.01:
            return None
        zone = shapely.box(min(x, x + side * (top - foot)), foot + 0.01, max(x, x + side * (top - foot)), 1e4)
        if not (names := {r.name for r in strata.regions if r.shape.intersection(zone).area > 1e-3}):
            return None
        if least and (clays := {name for name in names if self.soils[name].cohesive}):
            foot = max((r.shape & zone).bounds[3] for r in strata.regions if r.name in clays and (r.shape & zone).area)
            if not (names := names - clays) or top < foot + 0.01:
                return None
        weight, friction = max(self.soils[n].unit_weight for n in names), min(strength(self.soils, n)[1] for n in names)
        levels, load = np.linspace(top, foot, 13), case.surcharge if self.concrete.is_empty else self.crest_load(case)
        soil = (weight, friction, water, self.water.unit_weight, load, case.seismic_coefficient)
        wedges = _wedges(np.array([reach, profile]).tobytes(), levels.tobytes(), soil)
        return TrialWedges(levels, wedges, weight, friction, load, case.seismic_coefficient)

    def dynamic_water(self, z: Array, level: float, bed: float, case: LoadCase) -> Array:
        depth = np.clip(level - z, 0, None) * (z > bed)
        return np.asarray(
            0.875 * self.water.unit_weight * case.seismic_coefficient * np.sqrt(max(level - bed, 0) * depth)
        )

    def subgrade(self, name: str, width: float, case: LoadCase) -> Term:
        """With α = 1 on 2800N or a plate test, and 4 on other tests. An earthquake doubles it."""
        soil, rise = self.soils[name], 2 if case.seismic_coefficient else 1
        if self.inputs.subgrade:
            return rise * var("kH0", self.inputs.subgrade)
        if soil.deformation_modulus:
            alpha, modulus = 1 if soil.modulus_test in (None, "plate") else 4, var("E0", soil.deformation_modulus)
        elif soil.n_value:
            alpha, modulus = 1, 2800 * var("N", soil.n_value)
        else:
            raise Unchecked(
                f"soils.{name}.n_value", why=msg("Or give {key} to derive it.", key=f"soils.{name}.deformation_modulus")
            )
        return var("α", rise * alpha) * modulus / 0.3 * (var("BH", width) / 0.3) ** -0.75

    @property
    def creep_ratio(self) -> float | Unchecked:
        return self.inputs.creep_ratio or (CREEP_RATIOS[self.inputs.bed] if self.inputs.bed else Unchecked("wall.bed"))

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
        slabs, weight = self._crest_slabs(slope, crest), self.crest_load(case) - case.surcharge
        overhangs = [(a, min(b, crest[0]), q) for a, b, q, _ in slabs if a < crest[0]]
        overhangs += [(max(a, crest[1]), b, q) for a, b, q, _ in slabs if b > crest[1]]
        loads = [*slope.surcharges, (*crest, weight), *overhangs]
        bare = replace(slope, water=water, surcharges=loads, shaking=case.seismic_coefficient, tips=tips, slabs=slabs)
        slips.check(
            replace(bare, surcharges=[*slope.surcharges, (*crest, self.crest_load(case)), *overhangs]),
            place,
            ("land", "river") if case.river <= case.land + 0.5 else ("land",),
            unloaded=bare if case.surcharge else None,
        )

    def _crest_slabs(self, slope: Slope, crest: tuple[float, float]) -> list[tuple[float, float, float, float]]:
        """As `Slope.slabs`. One that is not drawn lies on the highest of the crest."""
        weight, thickness = self.inputs.concrete_weight, self.slab_thickness
        if drawn := [region.shape for region in self.section.regions_of("crest_slab")]:
            spans = ((shape.bounds[0], shape.bounds[2], shape) for shape in drawn)
            return [
                (left, right, weight * shape.area / (right - left), shape.centroid.y) for left, right, shape in spans
            ]
        if not thickness:
            return []
        top = float(np.nanmax(slope.surface(np.linspace(*crest, 42)[1:-1])))
        return [(*crest, weight * thickness, top + thickness / 2)]


@lru_cache(maxsize=512)
def _wedges(ground: bytes, levels: bytes, soil: tuple[float, ...]) -> list[earth.Wedge]:
    """The variants of a case, and the trials of a design, push with the same few."""
    distances, heights = np.frombuffer(ground).reshape(2, -1)
    return earth.critical_wedges(np.frombuffer(levels), lambda d: np.interp(d, distances, heights), *soil)


@lru_cache(maxsize=16)
def _below(regions: tuple[Region, ...], level: float) -> Strata | None:
    below = shapely.box(-1e6, -1e6, 1e6, level)
    parts = ((r.name, part) for r in regions for part in shapely.get_parts(r.shape & below))
    kept = [Region("soils", part, name) for name, part in parts if part.area > 1e-6]
    return Strata(kept) if kept else None
