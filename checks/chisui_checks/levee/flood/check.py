"""The checks of a levee through a flood, each at its worst time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely
from numpy.typing import NDArray

from chisui_checks.common.slips.check import Slips
from chisui_checks.common.slips.clauses import SAFETY
from chisui_checks.common.slips.inputs import LeveeSlip
from chisui_checks.common.slips.surfaces import check_seams
from chisui_checks.levee.clauses import DRAIN_GRADIENT, FILL_WATER, FLOOD_GRADIENT, FLOOD_HEAVE, FLOOD_SLIP
from chisui_checks.levee.exits import Exits, gradient
from chisui_checks.levee.flood.flow import History, follow
from chisui_checks.levee.flood.inputs import Flood
from chisui_checks.levee.flood.loading import HOUR, Loading, loading_of
from chisui_checks.levee.flood.slips import through_time
from chisui_checks.levee.flood.soils import assumed, with_drains
from chisui_checks.levee.site import Levee, Pile
from chisui_checks.levee.water_table import WaterTable
from chisui_checks.mechanics.seam import Surface
from chisui_checks.mechanics.slip import Slope
from chisui_checks.result import Check, Place, Result, Unchecked
from chisui_checks.working import Legend, Working
from chisui_geometry.message import InputError, Message, msg
from chisui_geometry.section import Assumption

var = Legend({
    "D": ("m", msg("From the river's edge to the drain")),
    "H": ("m", msg("From the peak of the river down to the foot of the drain")),
})  # fmt: skip

Array = NDArray[np.float64]
CASE = "flood"
LAND_FACTOR, RIVER_FACTOR, MOST_GRADIENT = 1.2, 1.0, 0.5
_EVERY: tuple[tuple[Check, str | None], ...] = (
    (FLOOD_SLIP, "land"),
    (FLOOD_SLIP, "river"),
    (FLOOD_GRADIENT, "vertical"),
    (FLOOD_GRADIENT, "horizontal"),
    (FLOOD_HEAVE, None),
)
_OPEN_END = Assumption(msg("The strata are open to the channel at the river end of the section."), "flood.river_end")
_PORES = Assumption(
    msg("Slips take the larger of the seepage's pore pressure and that of still water under the water line."),
    "flood.pore_pressure",
)
_HISTORY = Assumption(msg("The levee has a complex history: α1 = 1.2."), "flood.alpha1")
_DAMAGE = Assumption(msg("The site has a record of damage or a suspect landform: α2 = 1.1."), "flood.alpha2")
_TO_DRAIN = Assumption(msg("The mean gradient to a drain may reach 0.3."), "flood.drain.allowable_gradient")
_UNFINISHED = Assumption(msg("It is at its worst when the analysis ends, and may go on."), "flood.hydrograph")


@dataclass
class Flooded:
    """What is asked, and then what `check_flood` found."""

    levee: Levee
    piles: Sequence[Pile]
    """All that stop water."""
    inputs: Flood
    slip: LeveeSlip
    table: Sequence[Sequence[float]] = ()
    """The points of `flood.file`."""
    progress: Callable[[Message], None] = lambda _: None
    results: list[Result] = field(default_factory=list, init=False)
    loading: Loading | None = field(default=None, init=False)
    history: History | None = field(default=None, init=False)
    slips: Slips | None = field(default=None, init=False)
    curves: dict[tuple[Check, str | None], Array] = field(default_factory=dict, init=False)
    """The value of each check at each moment."""
    lines: dict[float, Array] = field(default_factory=dict, init=False)
    """The water line on each day on which a check is at its worst."""

    @property
    def fill_water(self) -> Result | None:
        return next((r for r in self.results if r.check is FILL_WATER and r.value is not None), None)


def check_flood(flooded: Flooded, place: Place) -> Flooded:
    for _ in in_batches(flooded, place):
        pass
    return flooded


def in_batches(flooded: Flooded, place: Place) -> Iterator[list[Result]]:
    """The results as they are added, the quick ones first."""
    for batch in _batches(flooded, replace(place, case=CASE)):
        flooded.results += batch
        yield batch


def _batches(flooded: Flooded, place: Place) -> Iterator[list[Result]]:
    inputs = flooded.inputs
    try:
        levee, drains = with_drains(flooded.levee, inputs.drain)
        loading, crest = loading_of(inputs, levee.water, flooded.table), levee.crest[2]
        flooded.loading = loading
        if loading.peak > crest:
            key = "flood.file" if flooded.table else "flood.hydrograph" if inputs.hydrograph else "water.river"
            raise InputError(msg("The river is above the crest."), key)
        ditches = _ditches(levee)
        piles = [levee.at_a_corner(pile) for pile in flooded.piles]
        history = flooded.history = follow(levee, piles, inputs, loading, flooded.progress)
    except Unchecked as reason:
        drained = [(DRAIN_GRADIENT, f"D{n}") for n, _ in enumerate(_drain_boxes(flooded.levee), 1)]
        yield [replace(place, at=at).unchecked(check, reason) for check, at in (*_EVERY, *drained)]
        return
    yield list(drain_gradients(flooded.levee, inputs, loading.peak, place))
    lowest = min(float(loading.levels.min()), levee.water.ground or 0.0)
    place = place.assuming([*loading.assumptions, *drains, *ditches, *assumed(levee, lowest)])
    timed = _Timed(flooded, levee, loading, history, place.assuming_if(inputs.river_end is None, _OPEN_END))
    yield [*timed.exits(piles), timed.fill_water()]
    flooded.slips = Slips(flooded.slip, levee.soils, levee.water)
    for side in ("land", "river"):
        try:
            yield timed.slip(flooded.slips, side)
        except Unchecked as reason:
            yield [place.named(side).unchecked(FLOOD_SLIP, reason)]


def _ditches(levee: Levee) -> list[Assumption]:
    """With no water on the land side, a hollow is kept dry, and drains the ground round it."""
    levels = levee.strata.surface(levee.landward)
    lowest = levels.min()
    if levee.water.land is not None or lowest > levels[0] - 0.3:
        return []
    if lowest < (levee.water.ground or 0.0) - 0.01:
        raise Unchecked("water.land", why=msg("Ground on the land side lies below the groundwater."))
    return [Assumption(msg("No water gathers on the land side."), "water.land")]


def _drain_boxes(levee: Levee) -> list[list[float]]:
    drains = shapely.get_parts(shapely.union_all([region.shape for region in levee.section.regions_of("drains")]))
    return sorted(shapely.bounds(drains).tolist())


def drain_gradients(levee: Levee, inputs: Flood, peak: float, place: Place) -> Iterator[Result]:
    """A wide drain shortens the way of the water through the levee, which no other check holds against it."""
    x = np.linspace(levee.toes.river, levee.crest[1], 2001)
    z = levee.strata.surface(x)
    reached = max(int((z >= min(peak, z.max())).argmax()), 1) + 1
    edge, limit = (
        round(np.interp(peak, z[reached - 2 : reached], x[reached - 2 : reached]), 3),
        inputs.drain.allowable_gradient,
    )
    for number, (back, foot, _, _) in enumerate(_drain_boxes(levee), 1):
        w = Working()
        w.let("i", var("H", max(peak - foot, 0.0)) / var("D", max(back - edge, 0.1)))
        yield place.named(f"D{number}").assuming_if(not limit, _TO_DRAIN).at_most(DRAIN_GRADIENT, w, limit or 0.3)


class _Timed:
    def __init__(self, flooded: Flooded, levee: Levee, loading: Loading, history: History, place: Place) -> None:
        self.flooded, self.levee, self.loading, self.history, self.place = flooded, levee, loading, history, place
        self.table = WaterTable(levee, history.network.nodes, history.network.triangles)
        self.days = np.array([moment.day for moment in history.moments])
        self.lines = np.array([self.table.line(moment.heads) for moment in history.moments])

    def _dated(self, result: Result, moment: int) -> Result:
        if result.value is None:
            return result
        day = float(self.days[moment])
        self.flooded.lines[day] = np.column_stack([self.table.x, self.lines[moment]])
        note = msg("At {hour:.1f} h, with the river at {level:.2f} m.", hour=day / HOUR, level=self.loading.river(day))
        late = (_UNFINISHED,) if moment == len(self.days) - 1 else ()
        return replace(result, day=day, note=note, assumptions=(*result.assumptions, *late))

    def exits(self, piles: Sequence[Pile]) -> Iterator[Result]:
        exits = Exits(self.levee, piles, self.flooded.inputs.facing_weight)
        sampler = self.history.network.sampler(exits.points)
        heads = [sampler @ moment.heads for moment in self.history.moments]
        gradients, dry = [exits.gradients(each) for each in heads], gradient(0.0, self.levee.toes.land)
        for way, at in enumerate(("vertical", "horizontal")):
            workings, here = [pair[way] if pair else dry for pair in gradients], self.place.named(at)
            values = self.flooded.curves[FLOOD_GRADIENT, at] = np.array([w.value for w in workings])
            moment = int((values >= values.max() - 1e-6).argmax())
            result = here.at_most(FLOOD_GRADIENT, workings[moment], MOST_GRADIENT)
            closed = msg("No water comes out of open ground here.")
            yield self._dated(result, moment) if values.any() else replace(result, note=closed)
        covers = [exits.cover(each) for each in heads]
        values = np.array([w.value if w else np.inf for w in covers])
        if worst := covers[moment := int((values <= values.min() + 1e-6).argmax())]:
            self.flooded.curves[FLOOD_HEAVE, None] = values
            yield self._dated(self.place.at_least(FLOOD_HEAVE, worst, 1.0), moment)
        else:
            yield self.place.remark(FLOOD_HEAVE, msg("No water presses on a cover of clay."))

    def fill_water(self) -> Result:
        middle = (self.levee.crest[0] + self.levee.crest[1]) / 2
        levels = np.array([np.interp(middle, self.table.x, line) for line in self.lines])
        self.flooded.curves[FILL_WATER, None], moment = levels, int((levels >= levels.max() - 1e-4).argmax())
        return self._dated(self.place.info(FILL_WATER, levels[moment]), moment)

    def _likely(self, side: str) -> list[int]:
        """On the land side when the peak ends and when it is wettest, and on the other as the river leaves it."""
        x, rivers = self.table.x, np.array([self.loading.river(day) for day in self.days])
        peak_end = int(np.abs(self.days - self.loading.peak_end).argmin())
        if side == "land":
            slope = (x > self.levee.crest[1]) & (x < self.levee.toes.land)
            return [peak_end, int(self.lines[:, slope].sum(axis=1).argmax())]
        toe = max(float(np.interp(self.levee.toes.river, x, self.table.ground)), rivers[peak_end:].min())
        falling = np.where(self.days >= self.loading.peak_end, rivers, np.inf)
        levels = (toe + share * (self.loading.peak - toe) for share in (0.5, 0.35, 0.2, 0.1, 0.0))
        return [int((falling <= level + 1e-6).argmax()) for level in (*levels, falling.min())]

    def slip(self, slips: Slips, side: str) -> list[Result]:
        inputs, dry = self.flooded.inputs, slips.slope(self.levee.strata.regions)
        place, required = self.place.assuming_if(inputs.pore_pressure is None, _PORES), RIVER_FACTOR
        if side == "land":
            required = round(LAND_FACTOR * (inputs.alpha1 or 1.2) * (inputs.alpha2 or 1.1), 9)
            place = place.assuming_if(not inputs.alpha1, _HISTORY).assuming_if(not inputs.alpha2, _DAMAGE)

        def soaked(moment: int) -> Slope:
            heads, river = self.history.moments[moment].heads, self.loading.river(self.days[moment])
            return self.table.soaked(dry, heads, river, inputs.pore_pressure or "larger")

        facing = soaked if side == "land" else lambda moment: soaked(moment).mirrored()
        self.flooded.curves[FLOOD_SLIP, side], moment = through_time(facing, len(self.days), self._likely(side))
        judge = slips.inputs.model_copy(update={"required": required})
        (circles := Slips(judge, slips.soils, slips.water)).check(soaked(moment), place, [side])
        searches = [(circles, moment)]
        if self.flooded.slip.seams:
            searches.append(self._seams(circles, soaked, moment, place, side))
        results: list[Result] = []
        for own, when in searches:
            dated = {
                id(r): self._dated(replace(r, check=FLOOD_SLIP) if r.check is SAFETY else r, when) for r in own.results
            }
            slips.found += [replace(found, result=dated[id(found.result)]) for found in own.found]
            results += dated.values()
        return results

    def _seams(
        self, blank: Slips, soaked: Callable[[int], Slope], first: int, place: Place, side: str
    ) -> tuple[Slips, int]:
        """The surface of the circles' worst time is followed through the flood, and sought again where it is worst."""

        def search(moment: int) -> tuple[Slips, int]:
            check_seams(own := replace(blank, results=[], found=[]), self.flooded.slip, soaked(moment), place, side)
            return own, moment

        if not (found := (earlier := search(first))[0].found) or not isinstance(surface := found[0].circle, Surface):
            return earlier
        slopes = map(soaked, range(len(self.days)))
        factors = [
            surface.factor_on(s) if side == "land" else surface.mirrored().factor_on(s.mirrored()) for s in slopes
        ]
        later = earlier if (worst := int(np.argmin(factors))) == first else search(worst)
        return later if later[0].found and later[0].found[0].circle.factor < surface.factor else earlier
