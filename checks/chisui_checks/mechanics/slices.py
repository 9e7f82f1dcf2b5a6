"""The safety factors of slip circles by slices, compiled. The soil slides towards +x.

Functions that make no array are compiled with `_nrt=False`, which spares them the counting of references.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

Array = NDArray[np.float64]
Heads = tuple[Array, NDArray[np.int64], NDArray[np.int64], tuple[float, float, float, int, int]]
"""The planes of triangles (three shares and the head, each a·x + b·z + c), those near each square of a grid, where
each square's begin among them, and the grid's corner, pitch, columns and rows."""
NO_HEADS: Heads = (np.empty((0, 4, 3)), np.empty(0, np.int64), np.empty(0, np.int64), (0.0, 0.0, 1.0, 0, 0))
FACTOR, CIRCLE = 4, 5
"""Columns of a trial."""


class Soil(NamedTuple):
    stops: Array
    strips: Array
    """For each strip between the stops: the water level at both sides, the surcharge, the part of that which is
    shaken, and that part times its elevation."""
    layers: Array
    """(strip, layer), from the top down: top and bottom at both sides, unit weight, c, tan φ, the gain of unit weight
    under water, the gain of c with depth, and ru."""
    sums: Array
    """Of the three loads of `strips`, up to each stop."""
    heads: Heads
    """Where there are any, the water level gives no pore pressure."""
    bishop: bool
    shaking: float
    water_weight: float
    least_depth: float
    crack_depth: float
    crack_water: float


class Way(NamedTuple):
    """The corners of the ground with their distances along it, and the points that every circle encloses."""

    along: Array
    x: Array
    z: Array
    tips: Array


@njit(cache=True, nogil=True, error_model="numpy", _nrt=False)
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


@njit(cache=True, nogil=True, error_model="numpy", _nrt=False)
def located(stops: Array, x: float) -> tuple[int, float]:
    """The strip that holds x, and the share of the way across it."""
    strip, beyond = 0, len(stops) - 1
    while beyond - strip > 1:
        middle = (strip + beyond) // 2
        strip, beyond = (middle, beyond) if stops[middle] < x else (strip, middle)
    return strip, (x - stops[strip]) / (stops[strip + 1] - stops[strip])


@njit(cache=True, nogil=True, error_model="numpy", _nrt=False)
def ground(stops: Array, layers: Array, x: float) -> float:
    strip, share = located(stops, x)
    return float(layers[strip, 0, 0] + share * (layers[strip, 0, 1] - layers[strip, 0, 0]))


@njit(cache=True, nogil=True, error_model="numpy", _nrt=False)
def crack_place(soil: Soil, cx: float, cz: float, radius: float, shallow: float, last: float) -> float:
    """The x at which the circle first lies as deep as the crack, or NaN."""
    found, step = np.nan, (last - shallow) / 24
    for _ in range(44 if soil.crack_depth else 0):  # forward to a deeper place, and then by halves
        x = shallow + step
        if x >= last:
            break
        if ground(soil.stops, soil.layers, x) - cz + math.sqrt(max(radius**2 - (x - cx) ** 2, 0.0)) >= soil.crack_depth:
            found = x
        else:
            shallow = x
        step /= 1 if np.isnan(found) else 2
    return found


@njit(cache=True, nogil=True, error_model="numpy", fastmath={"arcp", "contract", "reassoc", "nnan", "nsz"}, _nrt=False)
def _bishop(rows: Array, count: int, factor: float) -> float:
    """The resistance of the slices at this factor, with mα kept from falling below 0.2."""
    total = 0.0
    for j in range(count):
        rows[3, j] = rows[0, j] / max(rows[1, j] + rows[2, j] / factor, min(0.2, rows[1, j]))
        total += rows[3, j]
    return total


@njit(cache=True, nogil=True, error_model="numpy", fastmath={"arcp", "contract"}, _nrt=False)
def moments(
    soil: Soil, circle: tuple[float, float, float, float, float], count: int, rows: Array, table: Array
) -> tuple[float, float]:
    """Resisting and driving, of a circle (centre x, centre z, radius, first x, last x) from any crack on.

    Both are infinite for a circle that leaves the soil or that nothing drives. `rows` (4, count) is room to work in.
    Unless `table` is empty, it gets the slices: see `Slices`.
    """
    stops, strips, layers, sums = soil.stops, soil.strips, soil.layers, soil.sums
    shaking, water_weight, has_heads = soil.shaking, soil.water_weight, len(soil.heads[0]) > 0
    cx, cz, radius, first, last = circle
    crack, crack_water = crack_place(soil, cx, cz, radius, first, last), 0.0
    if not np.isnan(crack):
        first, crack_water = max(first, crack), soil.crack_water
    sin = max((first - cx) / radius, -1.0)
    turn = (math.asin(min((last - cx) / radius, 1.0)) - math.asin(sin)) / count
    sin_half, cos_half, cos = math.sin(turn / 2), math.cos(turn / 2), math.sqrt(1 - sin * sin)
    strip, driving, resisting, deepest = located(stops, first)[0], 0.0, 0.0, 0.0
    edge, into, entry = strip, first - stops[strip], cz - radius * cos
    behind = sums[strip, 0] + strips[strip, 2] * into
    slab_behind, height_behind = sums[strip, 1] + strips[strip, 3] * into, sums[strip, 2] + strips[strip, 4] * into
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
        load = sums[edge, 0] + strips[edge, 2] * into - behind
        slab = sums[edge, 1] + strips[edge, 3] * into - slab_behind
        slab_height = sums[edge, 2] + strips[edge, 4] * into - height_behind
        behind, slab_behind, height_behind = behind + load, slab_behind + slab, height_behind + slab_height
        while strip < len(stops) - 2 and stops[strip + 1] < x:
            strip += 1
        share = (x - stops[strip]) / (stops[strip + 1] - stops[strip])
        water = strips[strip, 0] + share * (strips[strip, 1] - strips[strip, 0])
        surface, weight, height, cohesion, friction, ratio = column(layers, strip, share, water, low, high, base)
        head = head_at(soil.heads, x, base) if has_heads else water
        if np.isnan(surface + head):
            return np.inf, np.inf
        pore, weight, height = max(water_weight * (head - base), ratio * weight), weight * width, height * width
        total = weight + load + water_weight * max(water - surface, 0.0) * width
        effective, deepest = max(total - pore * width, 0.0), max(deepest, surface - base)
        arm = (weight + slab) * cz - height - slab_height
        drives = total * (cx - x) + shaking * arm
        normal = max(effective * cos_middle + shaking * (weight + slab) * sin_middle, 0.0)
        rows[3, j] = resists = cohesion * radius * turn + normal * friction
        rows[0, j], rows[1, j], rows[2, j] = cohesion * width + effective * friction, cos_middle, -sin_middle * friction
        driving, resisting = driving + drives, resisting + radius * resists
        if len(table):
            values = (x, width, total, total - effective, cohesion, friction, shaking * (weight + slab), shaking * arm)
            for k in range(len(values)):
                table[j, k] = values[k]
            table[j, 9] = drives / radius
    for x, z, sign in ((first, entry, 1.0), (last, cz - radius * cos, -1.0)):
        strip, share = located(stops, x)
        pond = strips[strip, 0] + share * (strips[strip, 1] - strips[strip, 0]) - z
        pond = max(pond, crack_water if sign > 0 else 0.0)
        driving += sign * water_weight * pond**2 / 2 * (cz - z - pond / 3)
    if deepest < soil.least_depth or driving <= 1e-9:
        return np.inf, np.inf
    for _ in range(500 if soil.bishop and resisting > 0 else 0):
        resisting, before = radius * _bishop(rows, count, resisting / driving), resisting
        if abs(resisting - before) < 1e-5 * resisting or resisting < 1e-3 * driving:
            break
    for j in range(len(table)):
        table[j, 8] = rows[3, j]
    return resisting, driving


@njit(cache=True, nogil=True, error_model="numpy")
def factors(soil: Soil, circles: Array, count: int, table: Array) -> Array:
    """For each circle: the factor, and the resisting and driving moments."""
    found, rows = np.empty((len(circles), 3)), np.empty((4, count))
    for i in range(len(circles)):
        circle = (circles[i, 0], circles[i, 1], circles[i, 2], circles[i, 3], circles[i, 4])
        resisting, driving = moments(soil, circle, count, rows, table)
        found[i, 0], found[i, 1], found[i, 2] = resisting / driving if driving < np.inf else np.inf, resisting, driving
    return found


@njit(cache=True, nogil=True, error_model="numpy", _nrt=False)
def _circle(way: Way, a: float, b: float, place: float, lowest: float) -> tuple[tuple[float, ...], float]:
    """Through the ground at `a` and `b` along it, at a place from the flattest circle to one that starts plumb.

    Where `lowest` is a number, the place is that at which it reaches down to this level. The circle comes with its
    place, which is NaN where there is no such circle.
    """
    (i, s), (j, t) = located(way.along, a), located(way.along, b)
    first, start = way.x[i] + s * (way.x[i + 1] - way.x[i]), way.z[i] + s * (way.z[i + 1] - way.z[i])
    last, end = way.x[j] + t * (way.x[j + 1] - way.x[j]), way.z[j] + t * (way.z[j + 1] - way.z[j])
    run, rise, possible = max(last - first, 1e-6), end - start, last - first > 1e-3
    chord, flattest, steepest = math.sqrt(run**2 + rise**2), 0.02, math.pi / 2 - abs(math.atan(rise / run))
    for k in range(len(way.tips)):
        x, z = way.tips[k, 0], way.tips[k, 1] - 1e-3
        possible &= first < x < last
        if possible:
            cross, dot = (
                (start - z) * (last - x) - (first - x) * (end - z),
                (first - x) * (last - x) + (start - z) * (end - z),
            )
            flattest = max(flattest, math.pi - math.atan2(cross, dot) % (2 * math.pi))
    if not (possible and steepest > flattest):
        return (0.0, 0.0, 0.0, 0.0, 0.0), np.nan
    if not np.isnan(lowest):
        depth = start + rise / 2 - lowest
        grazing = math.atan2(depth, run / 2) + math.acos(min(chord / math.sqrt(run**2 + 4 * depth**2), 1.0))
        place = min(max((grazing - flattest) / (steepest - flattest), 0.0), 1.0)
    half = flattest + place * (steepest - flattest)
    away = 0.5 / math.tan(half)
    radius = chord * math.sqrt(0.25 + away**2)
    return (first + run / 2 - rise * away, start + rise / 2 + run * away, radius, first, last), place


@njit(cache=True, nogil=True, error_model="numpy")
def sweep(soil: Soil, way: Way, trials: Array, count: int) -> None:
    """Trials are a, b, place and lowest, as for `_circle`. Each gets its place, its factor, and its circle."""
    rows, no_table = np.empty((4, count)), np.empty((0, 10))
    for i in range(len(trials)):
        circle, place = _circle(way, trials[i, 0], trials[i, 1], trials[i, 2], trials[i, 3])
        trials[i, FACTOR] = np.inf
        is_repeated = not np.isnan(trials[i, 3]) and place in (0.0, 1.0)
        if not (np.isnan(place) or is_repeated):
            resisting, driving = moments(soil, circle, count, rows, no_table)
            trials[i, 2], trials[i, FACTOR] = place, resisting / driving if driving < np.inf else np.inf
            for k in range(5):
                trials[i, CIRCLE + k] = circle[k]


@njit(cache=True, nogil=True, error_model="numpy")
def descend(soil: Soil, way: Way, trials: Array, moves: Array, step: float, smallest: float, count: int) -> int:
    """Moves each trial downhill, and returns the number of circles tried.

    `moves` (round, move) has the changes of a, b and place, and whether the lowest level is kept instead. A move that
    helps is made again. A round in which none does shortens the step.
    """
    rows, no_table, tried = np.empty((4, count)), np.empty((0, 10)), 0
    for trial in trials:
        own, span = step, (trial[1] - trial[0]) / 7
        for turn in moves:
            before, k = trial[FACTOR], 0
            while k < len(turn):
                a = min(max(trial[0] + own * span * turn[k, 0], 0.0), way.along[-1])
                b = min(max(trial[1] + own * span * turn[k, 1], 0.0), way.along[-1])
                lowest = trial[CIRCLE + 1] - trial[CIRCLE + 2] if turn[k, 3] else np.nan
                circle, place = _circle(way, a, b, min(max(trial[2] + own * 0.15 * turn[k, 2], 0.0), 1.0), lowest)
                resisting, driving = (np.inf, 1.0) if np.isnan(place) else moments(soil, circle, count, rows, no_table)
                tried += 1
                if resisting / driving < trial[FACTOR] * (1 - 1e-6):
                    trial[0], trial[1], trial[2], trial[FACTOR] = a, b, place, resisting / driving
                    for i in range(5):
                        trial[CIRCLE + i] = circle[i]
                else:
                    k += 1
            own *= 1.0 if trial[FACTOR] < before * (1 - 1e-3) else 0.5
            if own < smallest:
                break
    return tried
