"""Texts that point at something: leaders and level marks, also when they are loose lines and pieces of text."""

import re

import numpy as np
import shapely

from chisui_geometry.sheet.dimensions import terminator
from chisui_geometry.sheet.ink import Ink, Leader, Level, Text, Use
from chisui_geometry.sheet.lines import Indices, Lines, Points, clusters, members
from chisui_geometry.sheet.words import LevelText, level_in, names_level, slope_in, soil_named, view_kind

_FIGURE = re.compile(r"[=:]?([a-z]\.?[pl]\.?=?)?[-+±▲△]?\d+(\.\d+)?m?")


def join_texts(ink: Ink) -> None:
    """ "DL=" and its value, a ▽ and its level, and a title that is spaced out letter by letter."""
    heads = [t for t in ink.texts if t.axis == 0 and (_awaits_value(t) or _is_letter(t))]
    if not heads:
        return
    places = np.array([text.box[:2] for text in ink.texts])
    used: set[Text] = set()
    joined = []
    for head in sorted(heads, key=lambda text: text.box[0]):
        whole, last, parts = head, head, [head]
        while head not in used and (_awaits_value(whole) or _is_letter(last)):
            (left, bottom, right, _), h = last.box, last.height
            beside = (np.abs(places[:, 1] - bottom) < 0.8 * h) & (places[:, 0] > left + 0.2 * h)
            found = np.flatnonzero(beside & (places[:, 0] < right + 4 * h))
            after = ink.texts[found[places[found, 0].argmin()]] if len(found) else None
            if after is None or after in used or not _carries_on(whole, last, after):
                break
            corners = np.array([whole.corners[0], after.corners[1], after.corners[2], whole.corners[3]])
            corners[1:3, 1] = corners[[0, 3], 1]
            text = whole.text + ("" if _is_letter(after) else " ") + after.text
            whole, last = Text(text, corners, whole.at, whole.height, after.source), after
            parts.append(after)
        if len(parts) > 1:
            used.update(parts)
            joined.append(whole)
    ink.texts = [text for text in ink.texts if text not in used] + joined


def _awaits_value(text: Text) -> bool:
    if len(text.words) > 14 or re.search(r"\d", text.words):
        return False
    return text.words in "▽▼∇" or names_level(text.text) or text.words.endswith("=")


def _is_letter(text: Text) -> bool:
    return bool(re.fullmatch("[一-鿿]", text.words))


def _carries_on(whole: Text, last: Text, after: Text) -> bool:
    if _is_letter(last):
        return _is_letter(after) and abs(after.height / last.height - 1) < 0.02
    if whole.words in "▽▼∇":
        return names_level(after.text) or level_in(after.text) is not None
    return bool(_FIGURE.fullmatch(after.words)) or (_awaits_value(after) and after.words not in "▽▼∇")


def find_levels(ink: Ink) -> None:
    """A level stands on the line under its text, or at the point of its triangle."""
    texts = [(text, says) for text in ink.texts if text.axis == 0 and (says := level_in(text.text))]
    if not texts:
        return
    apexes, found = _triangles(ink), []
    for text, says in texts:
        (left, bottom, right, top), h = text.box, text.height
        aside = np.maximum(np.maximum(left - apexes[:, 0], apexes[:, 0] - right), 0)
        near = np.flatnonzero((aside < 3 * h) & (apexes[:, 1] > bottom - 2.6 * h) & (apexes[:, 1] < top - 0.4 * h))
        if len(near):
            at, sure = apexes[near[(aside[near] + np.abs(apexes[near, 1] - bottom)).argmin()]], True
        elif (says.name or says.pointed) and (line := _line_under(ink, text, says)) is not None:
            x = float(np.clip(left + h / 2, ink.lines.low[line, 0], ink.lines.high[line, 0]))
            at, sure = np.array([x, ink.lines.middle[line, 1]]), says.pointed or says.is_datum
            if not says.is_datum and _leads_on(ink, line, text):
                continue
        else:
            continue
        ink.levels.append(Level(text.text, says, at, sure, (text.source,)))
        found.append(text)
        if says.is_datum:
            own = ink.lines.near(at, 0.02 * h)
            own = own[ink.lines.level[own]]
            if len(own):  # at ground level the DL line may run along the ground's own line
                ink.use[own[ink.lines.length[own].argmax()]] = Use.LEVEL
    ink.drop(found)


def _line_under(ink: Ink, text: Text, says: LevelText) -> int | None:
    lines, (left, bottom, right, top), h = ink.lines, text.box, text.height
    reach = 2 * h if says.is_datum else 0.5 * h
    highest = top + h if says.is_datum else bottom + 0.6 * h
    near = lines.in_box((left - reach, bottom - (2 if says.is_datum else 1.2) * h, right + reach, highest))
    near = near[
        lines.level[near]
        & (lines.length[near] > (0.5 if says.pointed else 1.5) * h)
        & np.isin(ink.use[near], (Use.GEOMETRY, Use.LEVEL))
    ]
    under = near[lines.middle[near, 1] < bottom + 0.05 * h]
    if len(under) and not says.is_datum:  # of a pavement's two lines, the text stands on the upper
        return int(under[lines.middle[under, 1].argmax()])
    return int(near[np.abs(lines.middle[near, 1] - bottom + 0.2 * h).argmin()]) if len(near) else None


def _leads_on(ink: Ink, line: int, text: Text) -> bool:
    return bool(_tips(ink, line, text))


def _triangles(ink: Ink) -> Points:
    """The points of small triangles that stand on them. An arrowhead is sharper, and a zigzag has no lid."""
    lines, h = ink.lines, ink.text_height
    steep = (lines.size[:, 1] > 0.6 * lines.size[:, 0]) & (lines.size[:, 1] < 3 * lines.size[:, 0])
    sides = np.flatnonzero(steep & (lines.length < 3 * h) & (lines.length > 0.2 * h))
    feet = lines.xy[sides, lines.xy[sides, :, 1].argmin(axis=1)]
    a, b = shapely.STRtree(shapely.points(feet)).query(shapely.points(feet), "dwithin", 0.02 * h)
    first, second = sides[a], sides[b]
    mirrored = np.abs(lines.middle[first, 0] + lines.middle[second, 0] - 2 * feet[a, 0]) < 0.05 * h
    pairs = np.flatnonzero((a < b) & mirrored & (np.abs(lines.high[first, 1] - lines.high[second, 1]) < 0.05 * h))
    found = []
    for i in pairs:
        lid = lines.near((feet[a[i], 0], lines.high[first[i], 1]), 0.05 * h)
        if len(lid := lid[lines.level[lid]]):
            ink.use[[first[i], second[i], *lid[lines.length[lid] < 4 * h]]] = Use.LEVEL
            found.append(feet[a[i]])
    return np.array(found).reshape(-1, 2)


def find_level_scales(ink: Ink) -> None:
    """A column of three or more numbers that rise evenly, each beside its tick (標高目盛)."""
    lines = ink.lines
    numbers = [(t, says) for t in ink.texts if t.axis == 0 and (says := level_in(t.text)) and says.value % 0.5 == 0]
    numbers = [(text, says) for text, says in numbers if not says.name]
    for column in clusters([text.middle[0] for text, _ in numbers], 1.5 * ink.text_height):
        ticks = []
        for text, says in (numbers[i] for i in column):
            (left, bottom, right, top), h = text.box, text.height
            near = lines.in_box((left - 2.5 * h, bottom - 0.6 * h, right + 2.5 * h, top))
            if len(near := near[lines.level[near]]):
                tick = near[np.abs(lines.middle[near, 1] - bottom - 0.3 * h).argmin()]
                ticks.append((float(lines.middle[tick, 1]), text, says))
        ticks.sort(key=lambda tick: tick[0])
        start = 0
        while start + 2 < len(ticks):
            steps = np.diff([(y, says.value) for y, _, says in ticks[start:]], axis=0)
            even = np.isclose(steps, steps[0], rtol=0.002).all(axis=1) & (steps > 0).all(axis=1)
            count = int(np.append(even, False).argmin()) + 1
            if count >= 3:
                scale = ticks[start : start + count]
                ink.levels += [Level(t.text, says, np.array([t.at[0], y]), True, (t.source,)) for y, t, says in scale]
                ink.drop([text for _, text, _ in scale])
            start += count if count >= 3 else 1


def find_leaders(ink: Ink) -> None:
    """A line that leaves the shoulder under a text, or the text itself, and ends."""
    texts = [t for t in ink.texts if t.axis == 0 and slope_in(t.text) is None and not view_kind(t.text)]
    texts = [text for text in texts if not (text.text.isascii() and text.words.isdigit())]
    lines = ink.lines
    if not texts or not len(lines):
        return
    _ring_symbols(ink, texts)
    shoulders: dict[int, list[Text]] = {}
    loose = []
    for text in texts:
        (left, bottom, right, top), h = text.box, text.height
        near = lines.in_box((left - 1.2 * h, bottom - 1.1 * h, right + 1.2 * h, top + 0.9 * h))
        near = near[ink.use[near] == Use.GEOMETRY]
        level = near[lines.level[near] & (lines.length[near] < 1.5 * (right - left) + 12 * h)]
        ordered = level[np.argsort(np.abs(lines.middle[level, 1] - bottom + 0.2 * h))]
        if (shoulder := next((int(i) for i in ordered if _tips(ink, int(i), text)), None)) is not None:
            shoulders.setdefault(shoulder, []).append(text)
        else:
            loose.append((text, near[lines.oblique[near] & (lines.length[near] > 2 * h)]))
    found = [(own, [line], _tips(ink, line, own[0])) for line, own in shoulders.items()]
    shouldered = {i for _, _, tips in found for _, strokes in tips for i in strokes}
    for text, near in loose:
        if owner := next((own for own, _, _ in found[:500] if any(_is_next_row(text, other) for other in own)), None):
            owner.append(text)
        elif tips := _bare_leader(ink, text, [int(i) for i in near if i not in shouldered]):
            found.append(([text], [], tips))
    for own, shoulder_lines, tips in found:
        own[:] = [text for text in own if not _is_stray_symbol(text, own)]
        whole = " ".join(text.text for text in sorted(own, key=lambda text: (-text.box[1], text.box[0])))
        for tip, strokes in tips:
            drawn = np.array([*shoulder_lines, *strokes, *terminator(lines, tip, strokes[-1], own[0].height)])
            ink.use[drawn] = Use.LEADER
            ink.leaders.append(Leader(whole, tip, (*(text.source for text in own), *lines.source[drawn].tolist())))
    ink.drop([text for own, _, _ in found for text in own])


def _is_stray_symbol(text: Text, rows: list[Text]) -> bool:
    """The symbol of a stratum may happen to stand by a leader that names something else."""
    is_symbol = text.words.isascii() and soil_named(text.text) is not None
    return is_symbol and soil_named(" ".join([text.text, *(row.text for row in rows if row is not text)])) is None


def _is_next_row(text: Text, other: Text) -> bool:
    apart = abs(text.box[1] - other.box[1])
    return abs(text.box[0] - other.box[0]) < text.height and 0.9 * text.height < apart < 2.1 * text.height


def _ring_symbols(ink: Ink, texts: list[Text]) -> None:
    """The circle or box round a short text."""
    lines = ink.lines
    for text in (
        text for text in texts if (len(text.words) <= 6 and not text.words[-1].isdigit()) or len(text.words) <= 4
    ):
        reach = (text.box[2] - text.box[0]) / 2 + 1.6 * text.height
        near = lines.near(text.middle, reach)
        near = near[
            (ink.use[near] == Use.GEOMETRY)
            & lines[near].inside([*(text.middle - 1.3 * reach), *(text.middle + 1.3 * reach)])
        ]
        for path in members(lines.path[near]):
            ring = near[path]
            closed = len(ring) > 3 and np.allclose(
                lines.xy[ring.min(), 0], lines.xy[ring.max(), 1], rtol=0, atol=0.01 * reach
            )
            if closed and shapely.convex_hull(shapely.multilinestrings(lines.shapes[ring])).contains(
                shapely.Point(text.middle)
            ):
                ink.use[ring] = Use.SYMBOL


def _ending_at(ink: Ink, point: Points, line: int, h: float) -> Indices:
    """The other segments of its pen that end at a point, arrowheads aside."""
    lines = ink.lines
    near = lines.near(point, 0.03 * h)
    near = near[(near != line) & (lines.pen[near] == lines.pen[line]) & (ink.use[near] == Use.GEOMETRY)]
    near = near[(np.abs(lines.xy[near] - point).max(axis=2) < 0.03 * h).any(axis=1)]
    return near[lines.length[near] > 1.5 * h]


def _far_end(lines: Lines, line: int, point: Points) -> Points:
    return np.asarray(lines.xy[line, np.hypot(*(lines.xy[line] - point).T).argmax()])


def _follow(ink: Ink, line: int, start: Points, h: float) -> tuple[Points, list[int]] | None:
    """To the tip, round one bend at most. A line that goes on further is an outline."""
    strokes, tip = [line], _far_end(ink.lines, line, start)
    for _ in range(2):
        onward = _ending_at(ink, tip, strokes[-1], h)
        if len(onward) != 1 or len(terminator(ink.lines, tip, strokes[-1], h)) > 1:
            return tip, strokes
        strokes.append(int(onward[0]))
        tip = _far_end(ink.lines, strokes[-1], tip)
    return None


def _tips(ink: Ink, shoulder: int, text: Text) -> list[tuple[Points, list[int]]]:
    """A shoulder has one free end, and leaders from the other. A berm that runs from a wall to a slope has not."""
    lines, h = ink.lines, text.height
    leaving = [_ending_at(ink, end, shoulder, h) for end in lines.xy[shoulder]]
    if bool(len(leaving[0])) == bool(len(leaving[1])):
        return []
    elbow = 0 if len(leaving[0]) else 1
    followed = [_follow(ink, int(line), lines.xy[shoulder, elbow], h) for line in leaving[elbow]]
    met = lines.near(lines.xy[shoulder, 1 - elbow], 0.03 * h)
    is_free = not (ink.use[met[met != shoulder]] == Use.GEOMETRY).any()
    found = []
    for tip, strokes in filter(None, followed):
        run, rise = lines.size[strokes[0]]
        has_arrow = len(terminator(lines, tip, strokes[-1], h)) > 0
        if has_arrow or (is_free and rise > 0.08 * run):
            found.append((tip, strokes))
    return found


def _bare_leader(ink: Ink, text: Text, near: list[int]) -> list[tuple[Points, list[int]]]:
    """With no shoulder, it must start in the open beside the text or on its circle, and lead away."""
    lines, h, box = ink.lines, text.height, shapely.box(*text.box)
    for line in near:
        apart = shapely.distance(box, shapely.points(lines.xy[line]))
        start = lines.xy[line, apart.argmin()]
        met = lines.near(start, 0.05 * h)
        is_free = (ink.use[met[met != line]] == Use.SYMBOL).all()
        leads_away = apart.min() < 1.2 * h and apart.max() > apart.min() + 0.6 * lines.length[line]
        leads_away &= lines.size[line, 1] > 0.08 * lines.size[line, 0]  # a stratum's line may be broken for a text
        if is_free and leads_away and lines.solid[line] and (tip := _follow(ink, line, start, h)):
            return [tip] if len(tip[1]) == 1 else []
    return []


def find_levels_on_leaders(ink: Ink) -> None:
    for leader in ink.leaders:
        if (says := level_in(leader.text)) and (says.name or says.pointed):
            ink.levels.append(Level(leader.text, says, leader.at, False, leader.sources))
