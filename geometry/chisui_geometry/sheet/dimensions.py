"""Dimensions that were exploded into a text and loose lines, and the chains that dimensions make."""

from collections.abc import Sequence

import numpy as np

from chisui_geometry.sheet.ink import Dimension, Ink, Text, Use
from chisui_geometry.sheet.lines import Indices, Lines, Points, clusters
from chisui_geometry.sheet.words import Length, dimension_in


def find_dimensions(ink: Ink) -> None:
    """A number that sits on a line, midway between two lines across it."""
    on_line: dict[int, list[tuple[Text, Length, tuple[float, float]]]] = {}
    for text in ink.texts:
        value = dimension_in(text.text)
        if value is not None and text.axis is not None and (placed := _placed(ink, text, text.axis)) is not None:
            on_line.setdefault(placed[0], []).append((text, value, placed[1]))
    found, marked = [], []
    for line, own in on_line.items():
        if sum(b - a for _, _, (a, b) in own) < 0.6 * ink.lines.length[line]:
            continue  # numbers that happen to stand on a long line, such as the ground
        axis = int(ink.lines.plumb[line])
        for text, value, stops in own:
            ends = np.full((2, 2), ink.lines.middle[line, 1 - axis])
            ends[:, axis] = stops
            marked.append(strokes := np.concatenate([[line], *(_end_strokes(ink, line, end, text) for end in ends)]))
            sources = (text.source, *ink.lines.source[strokes].tolist())
            ink.dimensions.append(Dimension(text.text, value, axis, ends, sources))
            found.append(text)
    for strokes in marked:
        ink.use[strokes] = Use.DIMENSION
    ink.drop(found)


def _placed(ink: Ink, text: Text, axis: int) -> tuple[int, tuple[float, float]] | None:
    """The dimension line, and the two places along it that the text measures between."""
    lines, h, other = ink.lines, text.height, 1 - axis
    foot, upward = text.corners[0, other], np.sign(text.corners[3, other] - text.corners[0, other])
    centre, width = text.middle[axis], text.box[axis + 2] - text.box[axis]
    window = np.empty((2, 2))
    window[:, axis], window[:, other] = centre, sorted((foot + 0.35 * h * upward, foot - 1.3 * h * upward))
    under = lines.in_box(window.ravel())
    under = under[lines.along(axis)[under] & (ink.use[under] == Use.GEOMETRY)]
    for line in under[np.argsort(np.abs(lines.middle[under, other] - foot + 0.3 * h * upward))][:3]:
        start, end, level = lines.low[line, axis], lines.high[line, axis], lines.middle[line, other]
        window[:, axis], window[:, other] = (start - 1.6 * h, end + 1.6 * h), (level - 0.2 * h, level + 0.2 * h)
        across = lines.in_box(window.ravel())
        across = across[lines.length[across] > 0.6 * h]  # not the base of an arrowhead
        stops = np.unique(lines.middle[across[lines.along(other)[across]], axis])
        own = [_stop(ink, line, axis, stops, place, outward, h) for place, outward in ((start, -1), (end, 1))]
        inner = stops[(stops > start - 0.05 * h) & (stops < end + 0.05 * h)]
        pairs = [(own[0], own[1])] if own[0] is not None and own[1] is not None else []
        if (inner < centre).any() and (inner > centre).any():  # one line may serve a whole chain
            pairs.append((inner[inner < centre].max(), inner[inner > centre].min()))
        for a, b in pairs:
            if abs((a + b) / 2 - centre) < 0.25 * width + 0.5 * h + 0.02 * (b - a) and not _is_edge(ink, line, h):
                return int(line), (float(a), float(b))
    return None


def _stop(ink: Ink, line: int, axis: int, stops: np.ndarray, place: float, outward: int, h: float) -> float | None:
    """An extension line at this end of the dimension line or an arrow's length beyond it, or else an arrow alone."""
    beyond = (stops - place) * outward
    if (np.abs(beyond) < 0.02 * h).any():
        return place
    lines = ink.lines
    end = lines.xy[line, np.abs(lines.xy[line, :, axis] - place).argmin()]
    near = lines.near(end, 0.3 * h)
    arrows = near[lines.oblique[near] & (lines.length[near] < 2 * h)]
    if len(arrows) and (np.abs(lines.xy[arrows] - end).max(axis=2) < 0.02 * h).any():
        return place
    if len(near) > 1 and (beyond > 0).any():
        return float(place + outward * beyond[beyond > 0].min())
    return place if len(arrows) else None


def _is_edge(ink: Ink, line: int, h: float) -> bool:
    """Both of its ends are plain corners, as a rectangle's are. A dimension has arrows, or lines that run past."""
    lines = ink.lines
    for end in lines.xy[line]:
        near = lines.near(end, 0.3 * h)
        near = near[near != line]
        ends_there = (np.abs(lines.xy[near] - end).max(axis=2) < 0.02 * h).any(axis=1)
        if len(near) != 1 or not ends_there.all():
            return False
    return True


def _end_strokes(ink: Ink, line: int, end: np.ndarray, text: Text) -> Indices:
    """The arrow, dot or tick at one end, and the extension line."""
    lines, h = ink.lines, text.height
    assert text.axis is not None
    near = lines.near(end, 1.6 * h)
    near = near[(ink.use[near] == Use.GEOMETRY)]
    taken = list(terminator(lines, end, line, h, ticks=True))
    through = lines.along(1 - text.axis)[near] & (np.abs(lines.middle[near, text.axis] - end[text.axis]) < 0.02 * h)
    for i in near[through & (lines.pen[near] == lines.pen[line])]:
        tip = lines.xy[i, np.hypot(*(lines.xy[i] - end).T).argmin()]
        met = lines.near(tip, 0.02 * h)
        met = met[(met != i) & (lines.length[met] > 1.7 * h) & (ink.use[met] == Use.GEOMETRY)]
        in_chain = np.abs(lines.middle[met, 1 - text.axis] - end[1 - text.axis]) < 0.02 * h
        if np.hypot(*(tip - end)) < 1.6 * h and (in_chain | lines.along(1 - text.axis)[met]).all():
            taken.append(i)
    return np.array(taken, dtype=np.int64)


def terminator(lines: Lines, tip: Points, line: int, h: float, ticks: bool = False) -> Indices:
    """The arrowhead, dot or tick at the end of a line. Other short strokes there, as of a zigzag, are not."""
    near = lines.near(tip, 1.2 * h)
    near = near[(near != line) & (lines.pen[near] == lines.pen[line])]
    offsets = lines.xy[near] - tip
    apart = np.hypot(offsets[..., 0], offsets[..., 1])
    along = (lines.xy[line, 1] - lines.xy[line, 0]) / lines.length[line]
    aside = np.abs(offsets[..., 0] * along[1] - offsets[..., 1] * along[0])
    in_arrow = ((aside <= 0.52 * apart + 1e-6 * h) & (apart < 1.8 * h)).all(axis=1) & (aside.max(axis=1) > 0.01 * h)
    is_barb = in_arrow & (apart.min(axis=1) < 0.02 * h)
    is_dot = (
        (apart < 0.5 * h).all(axis=1) & (np.ptp(apart, axis=1) < 0.02 * h) & (lines.length[near] < 0.5 * apart[:, 0])
    )
    is_tick = (np.hypot(*offsets.mean(axis=1).T) < 0.02 * h) & (apart[:, 0] < h) & lines.oblique[near]
    return near[(in_arrow & (is_barb.sum() > 1)) | is_dot | (is_tick & ticks)]


def chains(dimensions: Sequence[Dimension], axis: int, slack: float) -> list[list[Dimension]]:
    """Dimensions on one line, in order. A link too short for its text may be missing, up to ten times `slack`."""
    own = [dimension for dimension in dimensions if dimension.axis == axis]
    found: list[list[Dimension]] = []
    for row in clusters([dimension.at[1 - axis] for dimension in own], slack):
        last = -np.inf
        for dimension in sorted((own[i] for i in row), key=lambda each: each.stops):
            if dimension.stops[0] > last + 10 * slack:
                found.append([])
            found[-1].append(dimension)
            last = dimension.stops[1]
    return found
