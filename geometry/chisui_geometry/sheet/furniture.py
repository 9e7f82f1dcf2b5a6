"""The ink that belongs to no view or shows no edge: frames, tables, hatching, centre lines and borehole columns."""

import re
from itertools import product

import numpy as np
import shapely

from chisui_geometry.sheet.ink import Area, Ink, Table, Text, Use
from chisui_geometry.sheet.lines import Box, Indices, Lines, Mask, Run, clusters, groups, members, runs
from chisui_geometry.sheet.words import view_kind

_BOREHOLE = re.compile(
    r"bor|ボ[ー-]リング|柱状|孔口|dep[.=]|掘進|^([hr]\d+-?)?(b|bv|br)[-.]?(no\.?)?-?\d|^no\.?\d+(\(|g?h=|$)"
)
_CENTRE = re.compile(r"c\.?l\.?|℄|.{0,4}(中心線?|法線|[堤ム]軸)")


def find_tables(ink: Ink) -> None:
    """Ruled cells that hold texts, in at least two rows of the same columns."""
    cells: dict[Box, list[Text]] = {}
    for text, cell in zip(ink.texts, _cells(ink), strict=True):
        if cell is not None:
            cells.setdefault(cell, []).append(text)
    if len(cells) < 4:
        return
    boxes, slack = np.array(list(cells)), 0.3 * ink.text_height
    shapes = shapely.box(*boxes.T)
    for group in members(groups(len(boxes), *shapely.STRtree(shapes).query(shapes, "dwithin", slack))):
        own = boxes[group]
        columns = np.unique((own[:, ::2] / slack).round(), axis=0, return_counts=True)[1]
        if (columns > 1).sum() < 2:
            continue
        box = (*own[:, :2].min(axis=0), *own[:, 2:].max(axis=0))
        texts = [text for text in ink.texts if box[0] < text.at[0] < box[2] and box[1] < text.at[1] < box[3]]
        if all(re.fullmatch(r"[\d.,]+", text.words) for text in texts) or _runs_past(ink.lines, box, slack / 2):
            continue
        ink.tables.append(Table(box, _rows(own, [cells[tuple(cell)] for cell in own], slack), tuple(texts)))
        ink.drop(texts)
        margin = np.array([-1, -1, 1, 1]) * slack
        ruled = ink.lines.inside(box + margin)
        ink.use[ruled & ink.free] = Use.TABLE


def _runs_past(lines: Lines, box: Box, slack: float) -> bool:
    """Rows of dimensions make cells too, but their extension lines do not stop at the last row."""
    left, bottom, right, top = box
    rules = lines[lines.plumb & lines.meeting((left - slack, bottom + slack, right + slack, top - slack))]
    past = (rules.low[:, 1] < bottom - slack) | (rules.high[:, 1] > top + slack)
    columns = clusters(rules.middle[:, 0], slack)
    has_arrows = (lines.oblique & lines.inside((left, bottom - slack, right, top + slack))).sum() >= len(columns)
    return bool(has_arrows and sum(past[column].any() for column in columns) > len(columns) / 2)


def _cells(ink: Ink) -> list[Box | None]:
    """For each text, the nearest rules on its four sides, if they make a cell of about its size."""
    lines, found = ink.lines, list[Box | None]([None] * len(ink.texts))
    if not ink.texts or not len(lines):
        return found
    at, heights = np.array([text.at for text in ink.texts]), np.array([text.height for text in ink.texts])
    sides = np.full((len(at), 4), np.nan)
    asked = np.arange(len(at))
    for axis, reach in ((1, 5), (0, 60)):
        step = np.eye(2)[axis] * reach * heights[asked, None]
        ray, hit = lines.tree.query(shapely.box(*(at[asked] - step).T, *(at[asked] + step).T))
        rule = lines.along(1 - axis)[hit] & (ink.use[hit] == Use.GEOMETRY) & (lines.length[hit] > heights[asked][ray])
        text, place = asked[ray[rule]], lines.middle[hit[rule], axis]
        before = place < at[text, axis]
        np.fmax.at(sides[:, axis], text[before], place[before])
        np.fmin.at(sides[:, axis + 2], text[~before], place[~before])
        asked = np.flatnonzero(sides[:, axis + 2] - sides[:, axis] < (7 if axis else 80) * heights)
    for i in asked:
        found[i] = tuple(sides[i]) if _is_ruled(lines, sides[i], heights[i]) else None
    return found


def _is_ruled(lines: Lines, box: np.ndarray, h: float) -> bool:
    """The rules run on to its corners."""
    left, bottom, right, top = box
    across, up = (left + 0.3 * h, right - 0.3 * h), (bottom + 0.3 * h, top - 0.3 * h)
    points = [*product(across, (bottom, top)), *product((left, right), up)]
    return len(set(lines.tree.query(shapely.points(points), "dwithin", 0.1 * h)[0].tolist())) == len(points)


def _rows(cells: np.ndarray, texts: list[list[Text]], slack: float) -> tuple[tuple[str, ...], ...]:
    """A cell that spans several rows or columns is repeated in each."""
    middles = []
    for axis in (0, 1):
        edges = cells[:, axis::2].ravel()
        edges = np.array([edges[group].mean() for group in clusters(edges, slack)])
        middles.append((edges[1:] + edges[:-1]) / 2)
    grid = np.full((len(middles[1]), len(middles[0])), "", dtype=object)
    for (left, bottom, right, top), own in zip(cells, texts, strict=True):
        place = np.ix_((bottom < middles[1]) & (middles[1] < top), (left < middles[0]) & (middles[0] < right))
        grid[place] = " ".join(text.text for text in sorted(own, key=lambda t: (-round(t.at[1] / t.height), t.at[0])))
    return tuple(tuple(row) for row in grid[::-1])


def find_frames(ink: Ink) -> None:
    """Large rectangles round a title or a table, and the long rules that start on them."""
    lines, h = ink.lines, ink.text_height
    long = ink.free & (lines.length > 25 * h)
    across, up = (runs(lines, axis, 0.1 * h, 0.1 * h, long & lines.along(axis)) for axis in (0, 1))
    across, up = (sorted(found, key=lambda run: -run.length)[:200] for found in (across, up))
    inner = [text.at for text in ink.texts if view_kind(text.text)] + [
        np.array(table.box[:2]) + h for table in ink.tables
    ]
    for left in (run for run in up if run.length > 40 * h):
        for right in (run for run in up if run.at > left.at + 40 * h and _alike(run, left, h)):
            spanning = [run for run in across if abs(run.start - left.at) < h and abs(run.end - right.at) < h]
            rules = [run for run in spanning if min(abs(run.at - left.start), abs(run.at - left.end)) < h]
            holds = any(left.at < x < right.at and left.start < y < left.end for x, y in inner)
            if len(rules) < 2 or not holds:
                continue
            border = shapely.box(left.at, left.start, right.at, left.end).exterior
            touching = lines.tree.query(border, "dwithin", 0.2 * h)
            ink.use[touching[~lines.oblique[touching] & (lines.pen[touching] == lines.pen[left.segments[0]])]] = (
                Use.FRAME
            )
            ink.use[np.concatenate([run.segments for run in rules])] = Use.FRAME


def _alike(first: Run, second: Run, slack: float) -> bool:
    return abs(first.start - second.start) < slack and abs(first.end - second.end) < slack


def find_hatching(ink: Ink) -> None:
    """Five or more slanted lines of one pen, side by side at an even pitch."""
    lines, h = ink.lines, ink.text_height
    alone = np.bincount(lines.path)[lines.path] == 1 if len(lines) else np.zeros(0, dtype=bool)
    chosen = np.flatnonzero(ink.free & alone & (lines.size.min(axis=1) > 0.15 * lines.length))
    step = lines.xy[chosen, 1] - lines.xy[chosen, 0]
    angles = np.degrees(np.arctan2(step[:, 1], step[:, 0])) % 180
    for family in members(lines.pen[chosen] * 1000 + (2 * angles).round().astype(np.int64)):
        if len(family) < 5:
            continue
        own, angle = chosen[family], np.radians(np.median(angles[family]))
        offsets = lines.middle[own] @ np.array([-np.sin(angle), np.cos(angle)])
        shapes = lines.shapes[own]
        a, b = shapely.STRtree(shapes).query(shapes, "dwithin", 4 * h)
        pitch = np.abs(offsets[a] - offsets[b])
        a, b = a[pitch > 0.02 * h], b[pitch > 0.02 * h]
        for patch in members(groups(len(own), a, b)):
            rows = np.array([offsets[patch][row].mean() for row in clusters(offsets[patch], 0.02 * h)])
            if len(rows) >= 5 and _is_even(np.diff(rows)):
                ink.use[own[patch][~_is_chained(lines, own[patch], h)]] = Use.HATCHING


def _is_even(pitches: np.ndarray) -> bool:
    """Concrete is hatched in sets of three, so two pitches may alternate."""
    return sum(sorted(map(len, clusters(pitches, 0.03 * float(np.median(pitches)))))[-2:]) >= 0.6 * len(pitches)


def _is_chained(lines: Lines, own: Indices, h: float) -> Mask:
    """A haunch or the stroke of a zigzag may lie as the hatching does, but other lines end where it does."""
    ends = lines.xy[own].reshape(-1, 2)
    end, other = lines.tree.query(shapely.points(ends), "dwithin", 0.005 * h)
    meets = (np.abs(lines.xy[other] - ends[end, None]).max(axis=2) < 0.005 * h).any(axis=1)
    meets &= ~np.isin(other, own) & (lines.pen[other] == lines.pen[own[0]])
    linked = np.bincount(end[meets], minlength=len(ends)).reshape(-1, 2) > 0
    return np.asarray(linked.any(axis=1) if linked.mean() > 0.75 else linked.all(axis=1))


def find_centre_lines(ink: Ink) -> None:
    """Plumb chain lines, and plumb lines that end at a text such as CL."""
    lines = ink.lines
    ink.use[ink.free & lines.plumb & lines.drawn_with(lambda pen: pen.dashes == "chain")] = Use.CENTRE
    for text in (text for text in ink.texts if _CENTRE.fullmatch(text.words)):
        near = lines.near(text.middle, 2.5 * text.height)
        near = near[lines.plumb[near] & (lines.length[near] > 6 * text.height)]
        if len(near):
            nearest = near[np.abs(lines.middle[near, 0] - text.middle[0]).argmin()]
            if ink.use[nearest] == Use.GEOMETRY:
                ink.use[nearest] = Use.CENTRE


def find_boreholes(ink: Ink) -> None:
    """Plumb lines of one top and one bottom, with a borehole's name over or under them and rungs between them."""
    lines, h = ink.lines, ink.text_height
    names = [text for text in ink.texts if _BOREHOLE.search(text.words)]
    if not names or len(names) > 500:
        return
    tall = [run for run in runs(lines, 1, 0.02 * h, 0.02 * h, ink.free & lines.plumb) if run.length > 6 * h]
    places = np.array([(run.at, run.start, run.end) for run in tall]).reshape(-1, 3)
    for name in names:
        (x, y), width = name.middle, name.box[2] - name.box[0]
        aside, apart = np.abs(places[:, 0] - x), np.minimum(np.abs(places[:, 1] - y), np.abs(places[:, 2] - y))
        near = np.flatnonzero((aside < width / 2 + 8 * h) & (apart < 25 * h))
        for i in near[np.argsort(2 * aside[near] + apart[near])][:8]:
            if _take_column(ink, name, tall, places, int(i)):
                break


def _take_column(ink: Ink, name: Text, tall: list[Run], places: np.ndarray, seed: int) -> bool:
    lines, h = ink.lines, ink.text_height
    x, bottom, top = places[seed]
    if any(hole.shape.intersects(shapely.Point(x, (bottom + top) / 2)) for hole in ink.boreholes):
        return True
    alike = np.flatnonzero((np.abs(places[:, 1:] - (bottom, top)) < 0.5 * h).all(axis=1))
    column = next(alike[group] for group in clusters(places[alike, 0], 16 * h) if seed in alike[group])
    left, right = places[column, 0].min(), places[column, 0].max()
    box = np.array([left, bottom, right, top]) + np.array([-1, -1, 1, 1]) * 0.1 * h
    pens = np.unique(lines.pen[np.concatenate([tall[i].segments for i in column])])
    within = lines.inside(box) & np.isin(lines.pen, pens)
    on_side = (np.abs(lines.xy[within, :, 0, None] - places[column, 0]) < 0.05 * h).any(axis=2).all(axis=1)
    rungs = np.flatnonzero(within)[on_side & lines.level[within]]
    levels = clusters(lines.middle[rungs, 1], 0.1 * h)
    if len(column) < 2 or len(levels) < 3 or right - left > 1.2 * (top - bottom):
        return False
    sides = np.concatenate([tall[i].segments for i in column])
    loose = np.flatnonzero(within & ink.free & lines.oblique & (lines.size[:, 1] > 0.2 * lines.size[:, 0]))
    ink.use[np.concatenate([sides, rungs, loose])] = Use.BOREHOLE
    ink.boreholes.append(Area(name.text, shapely.box(*box)))
    around = shapely.box(*box).buffer(2.5 * h)
    figures = [
        text for text in ink.texts if re.fullmatch(r"[\d./]+", text.words) and len(text.words.partition(".")[0]) < 3
    ]
    ink.drop([name, *(text for text in figures if around.contains(shapely.Point(text.at)))])
    return True
