"""Piles as sheets show them: one line, two lines or a zigzag, perhaps cut short by a break symbol."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import LineString

from chisui_geometry.message import msg
from chisui_geometry.sheet.faces import Trace, traces
from chisui_geometry.sheet.holding import doubt_level
from chisui_geometry.sheet.ink import Leader, Text
from chisui_geometry.sheet.lines import Indices, Lines, clusters, runs
from chisui_geometry.sheet.sight import Sight
from chisui_geometry.sheet.words import GONE, Length, bare, member_length

SHEET_PILE = r"矢板|sheet.?pile|(?<![a-z])f?sp-?([ivl]|\d)|(?<!\d)(10|25|45|50)h|ハット|[iv]+w?型"
BEARING_PILE = r"(?<![矢板上中下継])杭|phc|(?<![a-z])(rc|sc|bearing)pile"
_EMBEDDED = 0.3
"""Of a pile's stated length, this much may be hidden in the concrete over its head, m."""


@dataclass(frozen=True, eq=False)
class Upright:
    x: float
    top: float
    tip: float
    """As they are drawn."""
    width: float
    segments: Indices
    zigzag: bool = False
    gapped: bool = False
    broken: bool = False
    """It has a break symbol."""
    labels: tuple[Text | Leader, ...] = ()

    @property
    def length(self) -> float:
        return self.top - self.tip

    @property
    def shape(self) -> shapely.Polygon:
        return shapely.box(self.x - self.width / 2 - 1e-3, self.tip, self.x + self.width / 2 + 1e-3, self.top)

    @property
    def line(self) -> LineString:
        return LineString([(self.x, self.top), (self.x, self.tip)])

    def is_called(self, pattern: str) -> bool:
        return any(re.search(pattern, bare(label.text)) for label in self.labels)

    @property
    def stated(self) -> tuple[Length, Text | Leader] | None:
        return next(((length, label) for label in self.labels if (length := member_length(label.text))), None)


def find_uprights(sight: Sight, shortest: float, widest: float = 0.7) -> list[Upright]:
    """From the left. Two lines up to `widest` apart that end together are the two faces of one."""
    lines = sight.lines
    drawn = traces(lines[lines.length < 1.5])
    short = np.flatnonzero(lines.length < 1.5)
    drawn = [replace(trace, segments=short[trace.segments]) for trace in drawn]
    strands = [_strand(trace) for trace in drawn if _is_zigzag(trace)]
    plumb = lines.size[:, 0] <= 0.012 * lines.size[:, 1]
    for strand in strands:
        plumb[strand.segments] = False
    strands += [Upright(run.at, run.end, run.start, 0.0, run.segments) for run in runs(lines, 1, 0.004, 0.02, plumb)]
    marks = [trace for trace in drawn if trace.width > 0.1 and trace.rise < max(1.5, 4 * sight.text_height)]
    marks = [
        mark for mark in marks if lines.oblique[mark.segments].any() and mark.width < max(2.5, 8 * sight.text_height)
    ]
    joined = [each for each in _joined(strands, marks, max(1.0, 3 * sight.text_height)) if each.length >= shortest]
    found = [_with_marks(each, marks) for each in _paired(joined, widest) if not _has_rungs(each, lines)]
    return _labelled(sight, sorted(found, key=lambda each: each.x))


def _is_zigzag(trace: Trace) -> bool:
    if len(trace.points) < 5:
        return False
    step = np.diff(trace.points, axis=0)
    sideways = step[np.abs(step[:, 0]) > 1e-3, 0]
    turns = int((np.diff(np.sign(sideways)) != 0).sum())
    one_way = abs(step[:, 1].sum()) > 0.95 * np.abs(step[:, 1]).sum()
    regular = np.abs(sideways).sum() > 0.4 * turns * trace.width and trace.rise < (turns + 1) * 0.8
    return turns >= 3 and one_way and regular and 0.02 < trace.width < 0.8 and trace.rise > max(2.5 * trace.width, 0.6)


def _strand(trace: Trace) -> Upright:
    left, bottom, right, top = trace.box
    return Upright((left + right) / 2, top, bottom, trace.width, trace.segments, zigzag=True)


def _joined(strands: list[Upright], marks: list[Trace], widest_gap: float) -> list[Upright]:
    """Strands in line, across the gap of a break symbol."""
    found: list[Upright] = []
    for strand in sorted(strands, key=lambda each: -each.top):
        for i, upper in enumerate(found):
            in_line = abs(upper.x - strand.x) < 0.005 + 0.3 * max(upper.width, strand.width)
            if not in_line or not -0.05 < (gap := upper.tip - strand.top) < widest_gap:
                continue
            opening = shapely.box(upper.x - 0.05, strand.top - 0.1, upper.x + 0.05, upper.tip + 0.1)
            if gap < 0.1 or any(mark.shape.intersects(opening) for mark in marks):
                segments, width = np.concatenate([upper.segments, strand.segments]), max(upper.width, strand.width)
                gapped = upper.gapped or gap > 0.03 or upper.zigzag != strand.zigzag
                found[i] = replace(upper, tip=strand.tip, width=width, segments=segments, gapped=gapped)
                break
        else:
            found.append(strand)
    return found


def _paired(strands: list[Upright], widest: float) -> list[Upright]:
    found = []
    for level in clusters([strand.tip for strand in strands], 0.12):
        for group in clusters([strands[i].x for i in level], widest + 0.004):
            own = [strands[i] for i in level[group]]
            left, right = own[0].x - own[0].width / 2, own[-1].x + own[-1].width / 2
            if right - left > widest + 0.11:
                found += own
                continue
            top, tip = min(each.top for each in own), max(each.tip for each in own)
            segments = np.concatenate([each.segments for each in own])
            flags = any(each.zigzag for each in own), any(each.gapped for each in own)
            found.append(Upright((left + right) / 2, top, tip, right - left, segments, *flags))
    return found


def _has_rungs(upright: Upright, lines: Lines) -> bool:
    """Two lines with several short ones between them are a borehole's column."""
    left, bottom, right, top = upright.shape.bounds
    rungs = lines.level & lines.inside((left - 0.01, bottom + 0.7, right + 0.01, top - 0.7))
    rungs &= lines.size[:, 0] > 0.9 * upright.width
    return not upright.zigzag and upright.width > 0.2 and len(clusters(lines.middle[rungs, 1], 0.7)) >= 2


def _with_marks(upright: Upright, marks: list[Trace]) -> Upright:
    """A break symbol lies across the pile, about its middle."""
    own = set(upright.segments.tolist())
    crossing = [
        mark
        for mark in marks
        if abs((mark.box[0] + mark.box[2]) / 2 - upright.x) < 0.05 + 0.15 * mark.width
        and mark.width >= 0.95 * upright.width
        and upright.tip - 0.3 < mark.box[3]
        and mark.box[1] < upright.top - 0.3
        and not own.issuperset(mark.segments.tolist())
    ]
    segments = np.concatenate([upright.segments, *(mark.segments for mark in crossing)])
    return replace(upright, segments=segments, broken=bool(crossing) or upright.gapped)


def _labelled(sight: Sight, uprights: list[Upright]) -> list[Upright]:
    """A leader belongs to the pile that it points at, and a loose text to the nearest that has none."""
    if not uprights:
        return []
    shapes = np.array([each.shape for each in uprights])
    owned: list[list[Text | Leader]] = [[] for _ in uprights]
    for label in sight.ink.labels:
        words = bare(label.text)
        about_piles = re.search(f"{SHEET_PILE}|{BEARING_PILE}|pile", words)
        other = re.search(r"タイ|腹起|tie|護床|水叩|[函橋]|dep|bor|ブロック|マット", words)
        if not about_piles and (other or not member_length(label.text)):
            continue
        if isinstance(label, Leader):
            apart, reach = shapely.distance(shapes, shapely.Point(label.at)), max(0.4, sight.text_height)
        else:
            apart, reach = shapely.distance(shapes, shapely.Polygon(label.corners)), max(2.0, 6 * sight.text_height)
            apart[[any(isinstance(each, Leader) and member_length(each.text) for each in own) for own in owned]] = (
                np.inf
            )
        if apart.min() < reach:
            owned[int(apart.argmin())].append(label)
    return [replace(each, labels=tuple(own)) for each, own in zip(uprights, owned, strict=True)]


def true_lengths(sight: Sight, piles: Sequence[Upright]) -> list[Upright]:
    """With their tips where the sheet's words put them. Piles that are drawn alike share a label."""
    found = []
    for pile in piles:
        alike = [p for p in piles if p.stated and abs(p.top - pile.top) + abs(p.tip - pile.tip) < 0.02]
        if (
            not pile.stated
            and len({p.stated[0].metres for p in alike if p.stated}) == 1
            and len(piles) == 2 * len(alike)
        ):
            pile = replace(pile, labels=alike[0].labels)
        found.append(replace(pile, tip=_true_tip(sight, pile)))
    return found


def remaining(sight: Sight, piles: Sequence[Upright]) -> list[Upright]:
    """Without those that the sheet says are pulled out."""
    for pile in (pile for pile in piles if pile.is_called(GONE)):
        sight.note(msg('"{text}" will not be there, and was left out.', text=pile.labels[0].text))
    return [pile for pile in piles if not pile.is_called(GONE)]


def _doubt_tip_levels(sight: Sight, pile: Upright) -> None:
    """A level on a leader may point anywhere, but one that points at the tip is that of the tip."""
    for level in (level for level in sight.ink.levels if not level.sure):
        points_at_it = abs(level.at[0] - pile.x) < pile.width + 0.1 and abs(level.at[1] - pile.tip) < 0.03
        if points_at_it and abs(level.says.value - pile.tip) > level.says.rounding + 0.02:
            doubt_level(sight, level)


def _true_tip(sight: Sight, pile: Upright) -> float:
    middle, what = (pile.x, (pile.top + pile.tip) / 2), msg("Length of a pile")
    dimensions = [d for d in sight.ink.dimensions if d.axis == 1 and abs(d.stops[0] - pile.tip) < 0.03]
    dimensions = sorted((d for d in dimensions if d.value.metres > d.drawn + 0.05), key=lambda d: abs(d.at[0] - pile.x))
    levels = [level for level in sight.ink.levels if abs(level.at[1] - pile.tip) < 0.03 < pile.tip - level.says.value]
    tips = [(d.stops[1] - d.value.metres, d) for d in dimensions] + [(level.says.value, level) for level in levels]
    if not pile.broken:
        _doubt_tip_levels(sight, pile)
    if pile.stated:
        length, label = pile.stated
        excess = length.metres - pile.length
        if -length.rounding - 0.02 <= excess <= (0.02 if pile.broken else _EMBEDDED):
            sight.agree(what, label.text, pile.length)
            return pile.tip
        pieces = [
            each.metres
            for one in pile.labels
            for part in one.text.split("L")[1:]
            if (each := member_length("L" + part))
        ]
        if len(pieces) > 1 and abs(sum(pieces) - pile.length) <= _EMBEDDED + 0.01:
            sight.agree(what, " ".join(one.text for one in pile.labels), pile.length)  # it is spliced
            return pile.tip
        heads = sight.lines.high[pile.segments, 1]
        if not pile.broken and excess > -0.6 and np.abs(heads - pile.tip - length.metres).min() < 0.02:
            sight.agree(what, label.text, length.metres)  # the edge of a slab carries on from its head
            return pile.tip
        if not pile.broken or excess < 0:
            text = msg(
                '"{text}" is written at a pile that is drawn {drawn:.2f} m long, with no break symbol to account for '
                "it. The drawn length was used.",
                text=label.text,
                drawn=pile.length,
            )
            sight.doubt("pile-length", text, middle, label.sources)
            return pile.tip
        tip, said = pile.top - length.metres, label.text
    elif pile.broken and tips:
        tip, said = tips[0][0], tips[0][1].text
    else:
        if pile.broken:
            text = msg(
                "A pile has a break symbol, and no L= gives its length. The drawn {drawn:.2f} m was used.",
                drawn=pile.length,
            )
            sight.doubt("pile-length", text, middle)
        return pile.tip
    sight.found.explained.update(each.sources[0] for level, each in tips if abs(level - tip) < 0.03)
    text = msg('A pile is drawn short with a break symbol. By "{text}" its tip is at {tip:.2f} m.', text=said, tip=tip)
    sight.note(text)
    return tip
