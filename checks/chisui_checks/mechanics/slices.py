"""The safety factors of slip circles by slices, compiled. The soil slides towards +x."""

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

Array = NDArray[np.float64]
Heads = tuple[Array, NDArray[np.int64], NDArray[np.int64], tuple[float, float, float, int, int]]
"""The planes of triangles (three shares and the head, each a·x + b·z + c), those near each square of a grid, where
each square's begin among them, and the grid's corner, pitch, columns and rows."""


@njit(cache=True, nogil=True, error_model="numpy")
def head_at(heads: Heads, x: float, z: float) -> float:
    """In the triangle that holds the point, or most nearly does."""
    planes, near, starts, (left, bottom, pitch, columns, rows) = heads
    square = min(max(int((x - left) / pitch), 0), columns - 1) * rows + min(max(int((z - bottom) / pitch), 0), rows - 1)
    best, head = -np.inf, np.nan
    for k in range(starts[square], starts[square + 1]):
        i, inside = near[k], np.inf
        for j in range(3):
            inside = min(inside, planes[i, j, 0] * x + planes[i, j, 1] * z + planes[i, j, 2])
        if inside > best:
            best, head = inside, planes[i, 3, 0] * x + planes[i, 3, 1] * z + planes[i, 3, 2]
        if inside >= 0:
            break
    return head


@njit(cache=True, nogil=True, error_model="numpy", inline="always")
def column(
    layers: Array, strip: int, share: float, water: float, low: float, high: float, base: float
) -> tuple[float, float, float, float, float, float]:
    """Of the soil over a base that spans `low` to `high`, at a share of the way across its strip.

    The surface, the weight on a unit width, that times the level of its centre, and the mean c, tan φ and ru of the
    base. The surface is NaN where the base is not in the soil.
    """
    weight = height = cohesion = friction = ratio = crossed = 0.0
    surface = bottom = np.nan
    for k in range(layers.shape[1]):
        if np.isnan(layers[strip, k, 0]):
            break
        top = layers[strip, k, 0] + share * (layers[strip, k, 1] - layers[strip, k, 0])
        bottom = layers[strip, k, 2] + share * (layers[strip, k, 3] - layers[strip, k, 2])
        surface, floor, wet = surface if k else top, max(bottom, base), min(top, water)
        part = layers[strip, k, 4] * max(top - floor, 0.0)
        soaked = layers[strip, k, 7] * max(wet - floor, 0.0)
        weight, height = weight + part + soaked, height + part * (top + floor) / 2 + soaked * (wet + floor) / 2
        upper, lower = min(top, high), max(bottom, low)
        within = max(upper - lower, 0.0)
        cohesion += within * (layers[strip, k, 5] + layers[strip, k, 8] * (top - (upper + lower) / 2))
        friction, ratio = friction + within * layers[strip, k, 6], ratio + within * layers[strip, k, 9]
        crossed += within
        if bottom < low:
            break
    if not (crossed > 0 and base >= bottom - 1e-6):
        return np.nan, 0.0, 0.0, 0.0, 0.0, 0.0
    return surface, weight, height, cohesion / crossed, friction / crossed, ratio / crossed


@njit(cache=True, nogil=True, error_model="numpy")
def located(stops: Array, x: float) -> tuple[int, float]:
    """The strip that holds x, and the share of the way across it."""
    strip = min(max(int(np.searchsorted(stops, x)) - 1, 0), len(stops) - 2)
    return strip, (x - stops[strip]) / (stops[strip + 1] - stops[strip])


@njit(cache=True, nogil=True, error_model="numpy")
def ground(stops: Array, layers: Array, x: float) -> float:
    strip, share = located(stops, x)
    return float(layers[strip, 0, 0] + share * (layers[strip, 0, 1] - layers[strip, 0, 0]))


@njit(cache=True, nogil=True, error_model="numpy")
def crack_places(circles: Array, stops: Array, layers: Array, depth: float) -> Array:
    """The x at which each circle first lies this deep under the ground, or NaN."""
    found = np.full(len(circles), np.nan)
    for i in range(len(circles)):
        cx, cz, radius, shallow, last = circles[i]
        step = (last - shallow) / 24
        for _ in range(44):  # forward to a deeper place, and then by halves
            x = shallow + step
            if x >= last:
                break
            if ground(stops, layers, x) - cz + math.sqrt(max(radius**2 - (x - cx) ** 2, 0.0)) >= depth:
                found[i] = x
            else:
                shallow = x
            step /= 1 if np.isnan(found[i]) else 2
    return found


@njit(cache=True, nogil=True, error_model="numpy")
def factors(
    circles: Array,
    cracks: Array,
    stops: Array,
    strips: Array,
    layers: Array,
    heads: Heads | None,
    count: int,
    bishop: bool,
    shaking: float,
    water_weight: float,
    least_depth: float,
    table: Array,
) -> Array:
    """For circles (centre x, centre z, radius, first x, last x): the factor, and the resisting and driving moments.

    `cracks` has the depth of the water in a crack at the first x of each. `strips` has, for each strip between `stops`,
    the water level at both sides, the surcharge, the part of that which is shaken, and that part times its elevation.
    `layers` (strip, layer) has, from the top down: top and bottom at both sides, unit weight, c, tan φ, the gain of
    unit weight under water, the gain of c with depth, and ru. The factor is infinite for a circle that leaves the soil
    or that nothing drives. With `heads`, the water level gives no pore pressure. Unless `table` is empty, it gets the
    slices of the last circle: see `Slices`.
    """
    found, rows = np.full((len(circles), 3), np.inf), np.empty((count, 4))
    loaded = np.append(0.0, np.cumsum(strips[:, 2] * (stops[1:] - stops[:-1])))
    slabs = np.append(0.0, np.cumsum(strips[:, 3] * (stops[1:] - stops[:-1])))
    slab_heights = np.append(0.0, np.cumsum(strips[:, 4] * (stops[1:] - stops[:-1])))
    for i in range(len(circles)):
        cx, cz, radius, first, last = circles[i]
        start = math.asin(max((first - cx) / radius, -1.0))
        turn = (math.asin(min((last - cx) / radius, 1.0)) - start) / count
        sin_half, cos_half, sin, cos = math.sin(turn / 2), math.cos(turn / 2), math.sin(start), math.cos(start)
        strip, driving, resisting, deepest, valid = max(np.searchsorted(stops, first) - 1, 0), 0.0, 0.0, 0.0, True
        behind, edge = loaded[strip] + strips[strip, 2] * (first - stops[strip]), strip
        slab_behind = slabs[strip] + strips[strip, 3] * (first - stops[strip])
        height_behind = slab_heights[strip] + strips[strip, 4] * (first - stops[strip])
        for j in range(count):
            sin_middle, cos_middle = sin * cos_half + cos * sin_half, cos * cos_half - sin * sin_half
            sin_next, cos_next = (
                sin_middle * cos_half + cos_middle * sin_half,
                cos_middle * cos_half - sin_middle * sin_half,
            )
            x, width = cx + radius * (sin + sin_next) / 2, radius * (sin_next - sin)
            low, high = cz - radius * max(cos, cos_next), cz - radius * min(cos, cos_next) + 1e-9
            base, low = (low + high) / 2, cz - radius if sin < 0 < sin_next else low
            sin, cos = sin_next, cos_next
            while edge < len(stops) - 2 and stops[edge + 1] < cx + radius * sin:
                edge += 1
            into = cx + radius * sin - stops[edge]
            load = loaded[edge] + strips[edge, 2] * into - behind
            slab = slabs[edge] + strips[edge, 3] * into - slab_behind
            slab_height = slab_heights[edge] + strips[edge, 4] * into - height_behind
            behind, slab_behind, height_behind = behind + load, slab_behind + slab, height_behind + slab_height
            while strip < len(stops) - 2 and stops[strip + 1] < x:
                strip += 1
            share = (x - stops[strip]) / (stops[strip + 1] - stops[strip])
            water = strips[strip, 0] + share * (strips[strip, 1] - strips[strip, 0])
            surface, weight, height, cohesion, friction, ratio = column(layers, strip, share, water, low, high, base)
            head = water if heads is None else head_at(heads, x, base)
            if np.isnan(surface + head):
                valid = False
                break
            pore, weight, height = max(water_weight * (head - base), ratio * weight), weight * width, height * width
            total = weight + load + water_weight * max(water - surface, 0.0) * width
            effective, deepest = max(total - pore * width, 0.0), max(deepest, surface - base)
            drives = total * (cx - x) + shaking * ((weight + slab) * cz - height - slab_height)
            normal = max(effective * cos_middle + shaking * (weight + slab) * sin_middle, 0.0)
            resists = cohesion * radius * turn + normal * friction
            driving, resisting = driving + drives, resisting + radius * resists
            if len(table):
                arm = (weight + slab) * cz - height - slab_height
                table[j, :6] = x, width, total, total - effective, cohesion, friction
                table[j, 6:] = shaking * (weight + slab), shaking * arm, resists, drives / radius
            rows[j, 0], rows[j, 1], rows[j, 2] = (
                cohesion * width + effective * friction,
                cos_middle,
                -sin_middle * friction,
            )
        for x, z, sign in ((first, cz - radius * math.cos(start), 1.0), (last, cz - radius * cos, -1.0)):
            strip, share = located(stops, x)
            pond = strips[strip, 0] + share * (strips[strip, 1] - strips[strip, 0]) - z
            pond = max(pond, cracks[i] if sign > 0 else 0.0)
            driving += sign * water_weight * pond**2 / 2 * (cz - z - pond / 3)
        if not valid or deepest < least_depth or driving <= 1e-9:
            continue
        factor = resisting / driving
        for _ in range(500 if bishop and factor > 0 else 0):
            resisting, before = 0.0, factor
            for j in range(count):
                resists = rows[j, 0] / max(rows[j, 1] + rows[j, 2] / factor, min(0.2, rows[j, 1]))
                resisting += radius * resists
                if len(table):
                    table[j, 8] = resists
            factor = resisting / driving
            if abs(factor - before) < 1e-5 * factor or factor < 1e-3:
                break
        found[i, 0], found[i, 1], found[i, 2] = factor, resisting, driving
    return found
