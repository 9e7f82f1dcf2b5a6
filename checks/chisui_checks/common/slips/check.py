"""The least safety factor of a section, towards the land or the river."""

import math
import pickle
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
import shapely

from chisui_checks.common.ground.analysis import Ground
from chisui_checks.common.ground.earthworks import carry_out, regions_of
from chisui_checks.common.ground.site import refuse_backwards
from chisui_checks.common.slips.clauses import SAFETY
from chisui_checks.common.slips.inputs import Slip
from chisui_checks.mechanics.seam import Surface
from chisui_checks.mechanics.slip import Circle, Mass, Slope
from chisui_checks.mechanics.strata import Strata, top_of
from chisui_checks.result import Place, Result, Unchecked
from chisui_checks.soils import Soil, Water, strength
from chisui_checks.working import Legend, Working
from chisui_geometry.message import InputError, msg
from chisui_geometry.section import Assumption, Region

var = Legend({
    "MD": ("kN·m/m", msg("Driving moment")),
    "MR": ("kN·m/m", msg("Resisting moment")),
})  # fmt: skip

_SEISMIC = Assumption(msg("A safety factor of 1.0 against slip suffices in an earthquake."), "slip.required_seismic")
_DRY = Assumption(msg("The slip circles meet no groundwater."), "water.ground")
_EDGE = Assumption(
    msg("The critical circle reaches the edge of the drawn soils. A larger one may be worse."), "layers.soils"
)
_NO_GAIN = Assumption(msg("Each stage has the strengths that the job gives, with no gain from consolidation."), "soils")


@dataclass(frozen=True)
class Sliding:
    slope: Slope
    circle: Circle | Surface


@dataclass(frozen=True)
class Found:
    slope: Slope
    circle: Circle | Surface
    result: Result
    drawn: bool = True
    """It lies in the plane of the drawing."""


@dataclass
class Slips:
    inputs: Slip
    soils: Mapping[str, Soil]
    water: Water
    results: list[Result] = field(default_factory=list)
    found: list[Found] = field(default_factory=list)

    def _mass(self, region: Region) -> Mass:
        soil, (cohesion, angle) = self.soils[region.name], strength(self.soils, region.name)
        if (soaking := (soil.saturated_weight or soil.unit_weight) - soil.unit_weight) < 0:
            problem = msg("This is less than the wet unit weight. Give the saturated weight, not the submerged one.")
            raise InputError(problem, f"soils.{region.name}.saturated_weight")
        more = (soaking, soil.cohesion_gradient or 0.0, soil.pore_pressure_ratio or 0.0)
        return Mass(region.shape, soil.unit_weight, cohesion, math.tan(math.radians(angle)), *more, region.name)

    def slope(self, regions: Sequence[Region], others: Iterable[Mass] = ()) -> Slope:
        """With the job's method, loads and groundwater."""
        masses = [*map(self._mass, regions), *others]
        whole, shapes = Strata([Region("", mass.shape) for mass in masses]), [mass.shape for mass in masses]
        for x in {
            shape.representative_point().x
            for shape in (
                *shapes,
                *map(shapely.Polygon, shapely.get_rings(shapely.get_parts(shapely.union_all(shapes)))),
            )
        }:
            whole.column(x)  # refuses holes and overlaps
        for number, load in enumerate(self.inputs.surcharge, 1):
            refuse_backwards(load, f"slip.surcharge[{number}]")
            if load.to < whole.left or load.start > whole.right:
                problem = msg(
                    "The load lies outside the strata, which cover x = {left:.1f} to {right:.1f} m.",
                    left=whole.left,
                    right=whole.right,
                )
                raise InputError(problem, f"slip.surcharge[{number}]")
        loads, level = [(q.start, q.to, q.pressure) for q in self.inputs.surcharge], self.water.ground
        water, crack = [(0.0, -1e6 if level is None else level)], self.inputs.crack_depth or 0.0
        return Slope(
            masses,
            water,
            self.water.unit_weight,
            loads,
            bishop=self.inputs.method == "bishop",
            least_depth=self.inputs.least_depth,
            crack=(crack, crack * self.inputs.crack_water),
        )

    def required(self, slope: Slope, place: Place) -> tuple[float, Place]:
        """The safety factor, and the place with what this slope assumes."""
        seismic = slope.shaking > 0
        place = place.assuming_if(seismic and not self.inputs.required_seismic, _SEISMIC)
        place = place.assuming_if(slope.water[0][1] < -1e5, _DRY)
        return (self.inputs.required_seismic or 1.0) if seismic else self.inputs.required, place

    def check(
        self,
        slope: Slope,
        place: Place,
        sides: Sequence[str] = ("land", "river"),
        drawn: bool = True,
        unloaded: Slope | None = None,
    ) -> None:
        """`unloaded` is the same slope without its traffic, which is not relied on to hold it."""
        required, place = self.required(slope, place)
        left, bottom, right, _ = shapely.total_bounds([mass.shape for mass in slope.masses])
        for side in sides:
            facing = slope.mirrored() if side == "river" else slope
            circle, shown = critical(facing), slope
            if circle and unloaded and (worse := _worse(unloaded.mirrored() if side == "river" else unloaded, circle)):
                circle, shown = worse, unloaded
            if circle is None and (shallow := replace(facing, least_depth=0.05).critical()) and shallow.factor <= 50:
                why = msg("Every circle that slides within the drawn soils is shallower than this.")
                self.results.append(place.named(side).unchecked(SAFETY, Unchecked("slip.least_depth", why=why)))
                continue
            if circle is None and slope.tips and side != "river":
                self.results.append(
                    place.named(side).unchecked(
                        SAFETY,
                        Unchecked(
                            "layers.soils",
                            why=msg("No circle that slides passes under the structure within the drawn soils."),
                        ),
                    )
                )
                continue
            if circle is None or (circle.factor > 50 and not slope.tips):
                self.results.append(place.named(side).remark(SAFETY, msg("Nothing drives a slip to this side.")))
                continue
            circle = circle.mirrored() if side == "river" else circle
            cramped = min(circle.first - left, right - circle.last, circle.arc()[:, 1].min() - bottom) < 0.1
            result = (
                place.named(side)
                .on(Sliding(shown, circle))
                .assuming_if(cramped and circle.factor < 3 * required, _EDGE)
                .at_least(SAFETY, working_of(circle), required)
            )
            self.results.append(result)
            self.found.append(Found(shown, circle, result, drawn))

    def check_stages(self, ground: Ground, place: Place) -> None:
        """The ground as drawn at the end of each stage that digs, fills or loads. Mixed soil counts as unmixed."""
        for name, regions, loads in _stages(ground):
            slope = self.slope(regions)
            if ground.site.inputs.dry_cuts:
                slope = _pumped(slope, ground.site.ground)
            self.check(
                replace(slope, surcharges=[*slope.surcharges, *loads]), replace(place, case=name).assuming([_NO_GAIN])
            )


def working_of(circle: Circle) -> Working:
    w = Working()
    w.let("x0", circle.x, "m", msg("x of the centre"))
    w.let("z0", circle.z, "m", msg("Elevation of the centre"))
    w.let("R", circle.radius, "m", msg("Radius"))
    if circle.crack is not None:
        w.let("xc", circle.crack, "m", msg("Tension crack"))
    w.let("Fs", var("MR", circle.resisting) / var("MD", circle.driving))
    return w


def with_and_without_crack(slope: Slope) -> list[Slope]:
    """A crack that is too deep cuts off soil that drives, so it counts only where it lowers the factor."""
    return [slope, replace(slope, crack=(0.0, 0.0))] if slope.crack[0] else [slope]


def critical(slope: Slope) -> Circle | None:
    """Most changes to a job leave its slopes as they were, so the latest searches are remembered."""
    found = (_searched(pickle.dumps(replace(each))) for each in with_and_without_crack(slope))
    return min(filter(None, found), key=lambda circle: circle.factor, default=None)


@lru_cache(maxsize=16)
def _searched(packed: bytes) -> Circle | None:
    slope: Slope = pickle.loads(packed)
    return slope.critical()


def _worse(slope: Slope, known: Circle) -> Circle | None:
    """The critical circle of this slope, if it has a lower factor. It is not sought if `known` gains 5% here."""
    if slope.factors([(known.x, known.z, known.radius, known.first, known.last)])[0, 0] > 1.05 * known.factor:
        return None
    circle = critical(slope)
    return circle if circle and circle.factor < known.factor else None


def _pumped(slope: Slope, original: shapely.Geometry) -> Slope:
    """The water table follows the sides and the floor of whatever is dug below it."""
    level, shapes = slope.water[0][1], [mass.shape for mass in slope.masses]
    corners = shapely.get_coordinates([*shapes, original])[:, 0]
    x = np.unique(
        [*np.add.outer(corners, [-4e-3, -1e-3, 1e-3, 4e-3]).ravel(), *np.linspace(corners.min(), corners.max(), 2001)]
    )
    surface = np.fmin(top_of(shapes, x - 2e-3), top_of(shapes, x + 2e-3))  # so that it drops behind a plumb face
    z = np.where(surface < top_of([original], x) - 0.01, np.minimum(surface, level), level)
    return replace(slope, water=[(a, b) for a, b in shapely.LineString(np.column_stack([x, z])).simplify(1e-4).coords])


def _stages(ground: Ground) -> Iterator[tuple[str, list[Region], list[tuple[float, float, float]]]]:
    extended = replace(ground.site.layout, original=ground.site.original)
    for works in carry_out(extended, ground.cases[0].stages):
        stage = works.stage
        if not stage.past and (stage.add or stage.remove or stage.surcharge or stage.unload):
            yield stage.name, regions_of(works.done), [(q.start, q.to, q.pressure) for q in works.loads]
