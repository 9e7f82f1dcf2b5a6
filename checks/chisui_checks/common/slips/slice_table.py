"""The thin slices of a circle, joined into as many as a reader can sum."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from chisui_checks.mechanics.slip import Circle, Slope
from chisui_checks.working import Legend, Working, cos, largest, sin, tan
from chisui_geometry.message import msg

var = Legend({
    "b": ("m", msg("Width of the slice")),
    "l": ("m", msg("Length of its base")),
    "α": ("°", msg("Slope of its base")),
    "W": ("kN/m", msg("Its weight, with ponded water and loads")),
    "U": ("kN/m", msg("Pore pressure times its width")),
    "c": ("kPa", msg("Cohesion")),
    "φ": ("°", msg("Angle of friction")),
    "Hk": ("kN/m", msg("Inertia")),
    "y": ("m", msg("Depth of its centroid below the centre of the circle")),
    "R": ("m", msg("Radius")),
    "Fs": ("", msg("Safety factor against slip")),
})  # fmt: skip
_ABOUT = 14


@dataclass(frozen=True)
class Joined:
    """`resisting` and `driving` are the sums over its thin slices, as moments over the radius."""

    start: float
    end: float
    length: float
    angle: float
    weight: float
    uplift: float
    cohesion: float
    friction: float
    inertia: float
    depth: float
    resisting: float
    driving: float

    def working(self, circle: Circle, bishop: bool) -> Working:
        """As if it were one slice."""
        w, weight, angle = Working(), var("W", self.weight), var("α", self.angle)
        effective, friction, inertia = (
            weight - var("U", self.uplift),
            tan(var("φ", self.friction)),
            var("Hk", self.inertia),
        )
        if bishop:
            strength = var("c", self.cohesion) * var("b", abs(self.end - self.start)) + effective * friction
            resisting = strength / (cos(angle) + sin(angle) * friction / var("Fs", circle.factor))
        else:
            normal = (
                largest(effective * cos(angle) - inertia * sin(angle), 0) if self.inertia else effective * cos(angle)
            )
            resisting = var("c", self.cohesion) * var("l", self.length) + normal * friction
        driving = weight * sin(angle)
        if self.inertia:
            driving += inertia * var("y", self.depth) / var("R", circle.radius)
        w.let("TR", resisting, "kN/m", msg("Resisting force"))
        w.let("TD", driving, "kN/m", msg("Driving force"))
        return w


def joined_slices(slope: Slope, circle: Circle) -> Iterator[Joined]:
    """From the head of the slip. Each has one soil under it, but for a thin slice at its end."""
    thin, way = slope.slices(circle), -1 if circle.is_mirrored else 1
    edges = np.append(thin.x - way * thin.width / 2, thin.x[-1] + way * thin.width[-1] / 2)
    angles = np.arcsin(np.clip(way * (circle.x - edges) / circle.radius, -1, 1))
    jumps = (np.abs(np.diff(thin.friction)) > 1e-6) | (
        np.abs(np.diff(thin.cohesion)) > 0.05 * thin.cohesion.max() + 1e-6
    )
    stops = [0]
    for stop in np.flatnonzero(jumps) + 1:
        stops += [int(stop)] if stop - stops[-1] > 1 and stop < len(thin.x) - 1 else []
    for first, last in pairwise([*stops, len(thin.x)]):
        count = math.ceil((last - first) * _ABOUT / len(thin.x))
        for start, stop in pairwise(np.linspace(first, last, count + 1).round().astype(int)):
            _, _, weight, uplift, _, _, inertia, moment, resisting, driving = (float(v[start:stop].sum()) for v in thin)
            pressed = np.maximum((thin.weight - thin.uplift)[start:stop], 1e-9)
            # The slope under its centre of weight, so that its weight drives as the thin slices do.
            sine = (
                np.average(way * (circle.x - thin.x[start:stop]), weights=thin.weight[start:stop] + 1e-9)
                / circle.radius
            )
            yield Joined(
                float(edges[start]),
                float(edges[stop]),
                circle.radius * float(angles[start] - angles[stop]),
                math.degrees(math.asin(sine)),
                weight,
                uplift,
                float(thin.cohesion[start:stop].mean()),
                math.degrees(math.atan(np.average(thin.friction[start:stop], weights=pressed))),
                inertia,
                moment / inertia if inertia else 0.0,
                resisting,
                driving,
            )
