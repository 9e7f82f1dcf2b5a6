"""The views of a sheet: which ink belongs together, and under which title."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely

from chisui_geometry.sheet.ink import Ink, Text, Use
from chisui_geometry.sheet.lines import Box, Indices, Points, groups, members
from chisui_geometry.sheet.words import scales_in, side_named, view_kind, without_scale
from chisui_geometry.stations import station_of

_MOST_PIECES = 600
_CELLS = 700
_ACROSS = 2.0
"""A gap between two pieces side by side parts them as this many times the gap between two above one another."""


@dataclass(frozen=True)
class Scale:
    across: float
    up: float
    """Metres a drawing unit."""
    proofs: int = 0
    """How many dimensions and levels bear it out."""


@dataclass(eq=False)
class View:
    ink: Ink
    title: str = ""
    kind: str = ""
    """As `view_kind` gives it, or "station"."""
    stated: dict[str, int] = field(default_factory=dict)
    """The scale that is written by its title."""
    true_size: bool = False
    """It is seen through a viewport, so its stated scale is the viewport's."""
    scales: list[Scale] = field(default_factory=list)
    """Those that the evidence allows, the likeliest first."""
    caption: Text | None = None

    @cached_property
    def box(self) -> Box:
        return self.ink.lines.bounds

    def river_side(self, middle: float) -> set[str]:
        """The sides on which its texts put the river, seen from an x: none, one, or both where they disagree."""
        texts = [(text.middle[0], text.text) for text in self.ink.labels if isinstance(text, Text)]
        return river_sides(texts, middle) or self._upstream()

    def _upstream(self) -> set[str]:
        """Against the arrow beside a text such as 流向."""
        lines, sides = self.ink.lines, set()
        for text in (
            t for t in self.ink.texts if re.fullmatch(r"[←→]?(流向|流れ?(方向)?|流下方向|水流|flow)[←→]?", t.words)
        ):
            if "→" in text.words or "←" in text.words:
                sides.add("left" if "→" in text.words else "right")
                continue
            near = lines.near(text.middle, 8 * text.height)
            shafts = near[lines.level[near] & (lines.length[near] < 25 * text.height)]
            barbs = near[lines.oblique[near] & (lines.length[near] < 4 * text.height)]
            if len(shafts) and len(barbs):
                shaft = shafts[shapely.distance(lines.shapes[shafts], shapely.Point(text.middle)).argmin()]
                barbs = barbs[shapely.distance(lines.shapes[barbs], lines.shapes[shaft]) < text.height]
                if len(barbs):
                    sides.add("left" if lines.middle[barbs, 0].mean() > lines.middle[shaft, 0] else "right")
        return sides


def find_views(ink: Ink) -> list[View]:
    """Each title takes the piece of ink under it. The pieces then join their nearest, but never across a title."""
    titles = _titles(ink)
    _mark_underlines(ink, titles)
    drawn = np.flatnonzero(~np.isin(ink.use, (Use.FRAME, Use.TABLE)))
    if not len(drawn):
        return []
    h, lines = ink.text_height, ink.lines[drawn]
    pieces = members(_touching(lines.low - h / 2, lines.high + h / 2, h))
    sizes = np.array([np.ptp(lines.xy[piece].reshape(-1, 2), axis=0).max() for piece in pieces])
    large = [pieces[i] for i in np.argsort(-sizes)[:_MOST_PIECES] if sizes[i] > 4 * h or sizes[i] == sizes.max()]
    hulls = np.array([_hull(lines.xy[piece].reshape(-1, 2)) for piece in large])
    owner, captions = _gather(hulls, titles, h)
    found = [(captions.get(int(owner[own[0]])), own) for own in members(owner)]
    outlines = _outlines([hulls[own] for _, own in found], h)
    regions = [
        shapely.envelope(shapely.geometrycollections([outline, *([_hull(title.corners)] if title else [])]))
        for outline, (title, _) in zip(outlines, found, strict=True)
    ]

    def nearest(points: Points) -> Indices:
        at = shapely.points(points * (_ACROSS, 1))[:, None]
        if len(found) == 1 or not len(at):
            return np.zeros(len(at), dtype=np.int64)
        apart = shapely.distance(at, np.array(regions)) + 0.05 * shapely.distance(at, np.array(outlines))
        return np.asarray(apart.argmin(axis=1))

    view_of = np.full(len(ink.lines), -1)
    for number, (_, own) in enumerate(found):
        view_of[drawn[np.concatenate([large[i] for i in own])]] = number
    rest = drawn[view_of[drawn] < 0]
    view_of[rest] = nearest(ink.lines.middle[rest])
    ink.drop([title for title, _ in found if title])
    views = []
    for (title, _), part in zip(found, ink.divided(view_of, nearest, len(found)), strict=True):
        part.text_height = h
        views.append(_titled(part, title, ink.texts) if title else View(part))
    return sorted(views, key=lambda view: (-round(view.box[3] / (20 * h)), view.box[0]))


def _outlines(views: list[np.ndarray], h: float) -> list[shapely.Geometry]:
    """Of each view's pieces. A DL line may run on under the view beside it, and takes none of that view with it."""
    cores = []
    for hulls in views:
        tall = [hull for hull in hulls if hull.bounds[3] - hull.bounds[1] > 2 * h]
        cores.append(shapely.total_bounds(tall or hulls))
    boxes, found = np.array(cores), []
    for hulls, (left, bottom, right, top) in zip(views, cores, strict=True):
        beside = boxes[(boxes[:, 1] < top) & (boxes[:, 3] > bottom)]
        start = min(left, beside[beside[:, 2] < (left + right) / 2, 2].max(initial=-np.inf))
        end = max(right, beside[beside[:, 0] > (left + right) / 2, 0].min(initial=np.inf))
        whole = shapely.convex_hull(shapely.geometrycollections(hulls))
        x0, y0, x1, y1 = whole.bounds
        found.append(shapely.clip_by_rect(whole, max(start, x0) - h, y0 - h, min(end, x1) + h, y1 + h))
    return found


def share_datums(views: Sequence[View]) -> None:
    """Views that stand side by side on one DL line all have its level."""
    datums = [(view, level) for view in views for level in view.ink.levels if level.says.is_datum]
    for view in (view for view in views if not view.ink.levels and view.kind != "plan"):
        left, bottom, right, top = view.box
        for other, level in datums:
            lines, y = other.ink.lines, level.at[1]
            under = lines.in_box(((left + right) / 2, y - 1e-3, (left + right) / 2, y + 1e-3))
            if lines.level[under].any() and bottom - (top - bottom) / 2 < y < top:
                view.ink.levels.append(replace(level, at=np.array([left, y])))
                break


def _hull(points: Points) -> shapely.Geometry:
    return shapely.convex_hull(shapely.linestrings(points * (_ACROSS, 1)))


def _titles(ink: Ink) -> list[Text]:
    """Stations head the sections of a 横断図. The sheet's own title heads a view only where nothing else does."""
    level = [text for text in ink.texts if text.axis == 0 and text.height > 0.9 * ink.text_height]
    named = [text for text in level if view_kind(text.text)]
    stations = [text for text in level if station_in(text.text) is not None]
    stations = stations if len(stations) > 1 else _tabled_stations(ink) or stations
    tallest = max((text.height for text in stations), default=0.0)
    stations = [text for text in stations if text.height > 0.9 * tallest]
    views = [text for text in named if view_kind(text.text) != "sheet"]
    if 1 < len(stations) < _MOST_PIECES and all(view_kind(t.text) in ("section", "plan", "detail") for t in views):
        return stations + [text for text in views if view_kind(text.text) != "section"]
    return views or named[:1] or stations[:1]


def _tabled_stations(ink: Ink) -> list[Text]:
    """Each section may have a small table of its own, with its 測点 in it."""
    own = [[text for text in table.texts if station_in(text.text) is not None] for table in ink.tables]
    return [texts[0] for texts in own if len(texts) == 1]


def station_in(text: str) -> str | None:
    first = re.split(r"\n|\s+(?=[GF]\.?H|S ?=|[(（])", text.strip())[0].strip()
    return first if station_of(first) is not None and not re.fullmatch(r"[-+\d.,\sm]+", first) else None


def _mark_underlines(ink: Ink, titles: Sequence[Text]) -> None:
    for text in [*titles, *(text for text in ink.texts if view_kind(text.text) == "sheet")]:
        (left, bottom, right, top), h = text.box, text.height
        ink.use[ink.lines.level & ink.lines.inside((left - 8 * h, bottom - h, right + 10 * h, top))] = Use.FRAME


def _touching(low: Points, high: Points, h: float) -> Indices:
    """A number for each box, the same for those that touch on a grid of about a text's height."""
    cells = []
    for axis in (0, 1):
        usual = np.ptp(np.percentile([low[:, axis], high[:, axis]], [1, 99]))
        step = max(h / 2, usual / _CELLS)
        first, last = np.floor(low[:, axis] / step), np.floor(high[:, axis] / step) + 1
        edges = np.unique([first, last])  # empty stretches take one cell, so a stray line far away costs nothing
        cells.append((np.searchsorted(edges, first), np.searchsorted(edges, last), len(edges)))
    (i0, i1, width), (j0, j1, height) = cells
    count = np.zeros((width + 1, height + 1), dtype=np.int32)
    for i, j, sign in ((i0, j0, 1), (i1, j0, -1), (i0, j1, -1), (i1, j1, 1)):
        np.add.at(count, (i, j), sign)
    taken = count.cumsum(axis=0).cumsum(axis=1) > 0
    strip = np.cumsum(taken & ~np.roll(taken, 1, axis=1)).reshape(taken.shape)
    beside = taken[:-1] & taken[1:]
    beside &= ~np.roll(beside, 1, axis=1)
    return groups(strip.max() + 1, strip[:-1][beside], strip[1:][beside])[strip[i0, j0]]


def _gather(hulls: np.ndarray, titles: list[Text], h: float) -> tuple[Indices, dict[int, Text]]:
    """The view of each piece, and the titles of the views."""
    boxes, owner = shapely.bounds(hulls), np.arange(len(hulls))
    captions = _claims(hulls, boxes, titles, h)
    places = np.array([title.middle * (_ACROSS, 1) for title in captions.values()]).reshape(-1, 2)
    apart = shapely.distance(hulls[:, None], hulls[None, :])
    a, b = np.triu_indices(len(hulls), 1)
    left, right = np.maximum(boxes[a, 0], boxes[b, 0]), np.minimum(boxes[a, 2], boxes[b, 2])
    widths = (boxes[:, 2] - boxes[:, 0]) / _ACROSS
    stacked = (right - left) / _ACROSS > 0.5 * np.minimum(widths[a], widths[b])
    reach = np.maximum(12 * h, np.where(stacked, 0.3 * np.maximum(widths[a], widths[b]), 0))
    near = np.flatnonzero(apart[a, b] < (np.maximum(reach, 25 * h) if captions else reach))
    for k in near[np.argsort(apart[a[near], b[near]], kind="stable")]:
        first, second = int(owner[a[k]]), int(owner[b[k]])
        if first == second or (first in captions and second in captions):
            continue
        low, high = min(boxes[a[k], 3], boxes[b[k], 3]), max(boxes[a[k], 1], boxes[b[k], 1])
        start, end = min(boxes[a[k], 0], boxes[b[k], 0]), max(boxes[a[k], 2], boxes[b[k], 2])
        if ((low < places[:, 1]) & (places[:, 1] < high) & (start < places[:, 0]) & (places[:, 0] < end)).any():
            continue
        kept, gone = (second, first) if second in captions else (first, second)
        owner[owner == gone] = kept
    return owner, captions


def _claims(hulls: np.ndarray, boxes: Points, titles: list[Text], h: float) -> dict[int, Text]:
    """The titles of one sheet stand all over their views, or all under them."""
    if not titles:
        return {}
    at = np.array([title.middle * (_ACROSS, 1) for title in titles])
    apart = shapely.distance(shapely.points(at)[:, None], hulls[None, :])
    aside = np.maximum(np.maximum(boxes[:, 0] - at[:, :1], at[:, :1] - boxes[:, 2]), 0)
    flat = boxes[:, 3] - boxes[:, 1] < 0.2 * h
    apart = apart + aside + 10 * h * flat
    middles = (boxes[:, 1] + boxes[:, 3]) / 2
    over, under = (np.where((at[:, 1:] - middles) * sign > 0, apart, apart + 100 * h) for sign in (1, -1))
    chosen = over if over.min(axis=1).sum() <= 1.5 * under.min(axis=1).sum() else under
    claims: dict[int, Text] = {}
    for i in np.argsort(chosen.min(axis=1), kind="stable"):
        if chosen[i].min() < 150 * h:
            claims.setdefault(int(chosen[i].argmin()), titles[i])
    return claims


def _titled(ink: Ink, title: Text, texts: Sequence[Text]) -> View:
    (left, bottom, right, top), h = title.box, title.height
    stated = scales_in(title.text)
    for text in texts:
        x, y = text.at
        if left - 6 * h < x < right + 10 * h and bottom - 3.5 * h < y < top + h and not without_scale(text.text):
            stated = scales_in(text.text) | stated
    if kind := view_kind(title.text):
        name = re.sub(r"(?i)[(（]?(縮尺|S|Ｓ|[VH])?\s*[=＝]?\s*[1１]\s*[:/：／].*", "", title.text, flags=re.S)
        return View(ink, re.sub(r"(?<=[^\x00-\x7f])\s+|\s+$", "", name), kind, stated, caption=title)
    return View(ink, station_in(title.text) or "", "station", stated, caption=title)


def river_sides(texts: Iterable[tuple[float, str]], middle: float) -> set[str]:
    """Where texts such as 川表, each at its x, put the river."""
    named = [(x, side) for x, text in texts if (side := side_named(text))]
    rivers, lands = ([x for x, side in named if side == which] for which in ("river", "land"))
    if rivers and lands:
        return {"left" if river < land else "right" for river in rivers for land in lands}
    return {"left" if (x < middle) == (side == "river") else "right" for x, side in named}
