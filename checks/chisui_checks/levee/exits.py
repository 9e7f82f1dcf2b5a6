"""Where seepage comes out on the land side: the local gradients, and the uplift under a cover."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from chisui_checks.levee.site import Levee, Pile
from chisui_checks.mechanics.strata import Layer, between, crossings
from chisui_checks.working import Legend, Working
from chisui_geometry.message import msg

var = Legend({
    "G": ("kPa", msg("Weight of the cover")),
    "W": ("kPa", msg("Water pressure under it")),
    "Δh": ("m", msg("Fall of head over 0.5 m")),
})  # fmt: skip

Array = NDArray[np.float64]
_DEPTH = 0.5
"""A local gradient is the mean over this length, m."""


class _Cover(NamedTuple):
    x: float
    base: float
    weight: float


def gradient(fall: float, x: float) -> Working:
    (w := Working()).let("i", var("Δh", fall) / _DEPTH, "", msg("At x = {x:.2f} m", x=x))
    return w


def _is_cover(levee: Levee, upper: Layer, lower: Layer, is_on_top: bool) -> bool:
    """Clay over sand, or ground over soil that is ten times as pervious. Sand on top is left to the gradient."""
    tight, pervious = levee.soils[upper.name], levee.soils[lower.name]
    if tight.cohesive and not pervious.cohesive:
        return True
    is_tighter = 10 * (tight.permeability or np.inf) <= (pervious.permeability or 0)
    return is_tighter and upper.name not in levee.fills and (tight.cohesive or not is_on_top)


def _places(levee: Levee) -> Array:
    toe, near = levee.toes.land, np.append(np.arange(-1.9, 2, 0.25), 0.005)  # the level gradient peaks under a foot
    places = np.r_[toe + np.arange(-1.9, 10, 0.25), np.arange(toe + 10, levee.strata.right, 2), levee.landward[1:]]
    places = np.r_[places, toe + 0.005, np.arange(toe - 2.15, levee.crest[1], -0.25)]  # a berm is a cover too
    places = np.r_[places, np.add.outer(levee.feet[1:], near).ravel()]
    return np.asarray(places[places < levee.strata.right - 0.1])


class Exits:
    """The gradient from 2 m up the land-side slope, and G/W from the crest, to the end of the section.

    A clay levee is no cover, but its toe can be lifted too. It thins out to nothing, so that G/W at a point of it would
    only say how near to the toe the point was. It is weighed as one wedge, on each side of any pile.
    """

    def __init__(self, levee: Levee, piles: Sequence[Pile], facing_weight: float | None = None) -> None:
        """With `facing_weight`, the facings hold water down as covers do."""
        toe, spots, self._covers = levee.toes.land, [], list[_Cover]()
        facings = [] if facing_weight is None else levee.section.lines_of("facings")
        groups: dict[object, list[int]] = {}
        for x in _places(levee):
            layers = levee.strata.column(x)
            if x > min(levee.feet) - 2 and not levee.soils[layers[0].name].cohesive:
                is_at_foot = any(foot - 2 < x < foot + 0.01 for foot in levee.feet)
                is_clear = all(not x - _DEPTH <= at <= x for at, _, _ in piles)
                clay = next((layer.top for layer in layers if levee.soils[layer.name].cohesive), -np.inf)
                spots.append((x, layers[0].top, is_at_foot and is_clear, min(layers[0].top - clay - 0.02, _DEPTH)))
            bases = [
                (lower.top, 0.0, toe - 2 < x < toe and upper.name in levee.fills and upper.name)
                for upper, lower in pairwise(layers)
                if _is_cover(levee, upper, lower, upper is layers[0])
            ]
            sheets = crossings(facings, x)[0] if facings else np.empty(0)
            bases += [(min(z, layers[0].top) - 0.02, facing_weight or 0.0, False) for z in sheets[~np.isnan(sheets)]]
            for base, own, wedge in bases:
                above = between(layers, np.inf, base)
                weight = own + sum(levee.soils[layer.name].unit_weight * layer.thickness for layer in above)
                group = (wedge, sum(at < x for at, _, _ in piles)) if wedge else len(self._covers)
                groups.setdefault(group, []).append(len(self._covers))
                self._covers.append(_Cover(x, base, weight))
        self._x, self._top, self._is_at_toe, depths = np.reshape(spots, (-1, 4)).T
        self._upward = _DEPTH / np.maximum(depths, 0.1) * (depths > 0.1)
        """Sand on clay has the gradient of its own thickness, and the clay under it is left to G/W."""
        self._groups, self._water_weight = list(groups.values()), levee.water.unit_weight
        near = np.column_stack([self._x, self._top - 0.01])
        under = np.reshape([(cover.x, cover.base - 0.01) for cover in self._covers], (-1, 2))
        self.points = np.vstack([near, near - np.outer(depths.clip(0), (0, 1)), near - (_DEPTH, 0), under])
        """The methods take the heads at these."""

    def gradients(self, heads: Array) -> tuple[Working, Working] | None:
        """The largest upward and the largest level one. None where water reaches no open ground."""
        near, below, behind = heads[: 3 * len(self._x)].reshape(3, -1)
        if not (wet := near > self._top - 0.1).any():
            return None
        up, level = (
            np.maximum(fall[wet], 0) for fall in ((below - near) * self._upward, (behind - near) * self._is_at_toe)
        )
        return gradient(up.max(), self._x[wet][up.argmax()]), gradient(level.max(), self._x[wet][level.argmax()])

    def cover(self, heads: Array) -> Working | None:
        """The least G/W. None where no water presses on a cover."""
        x, bases, weights = np.reshape(self._covers, (-1, 3)).T
        lifts = self._water_weight * np.maximum(heads[3 * len(self._x) :] - bases, 0)
        if not (lifted := [group for group in self._groups if lifts[group].any()]):
            return None
        worst = min(lifted, key=lambda group: weights[group].sum() / lifts[group].sum())
        wedge = msg("Mean of the levee's toe, x = {start:.2f} to {end:.2f} m", start=x[worst[0]], end=x[worst[-1]])
        where = wedge if len(worst) > 1 else msg("At x = {x:.2f} m", x=x[worst[0]])
        (w := Working()).let("G/W", var("G", weights[worst].mean()) / var("W", lifts[worst].mean()), "", where)
        return w
