"""Recognise a double sheet-pile wall in a cross-section."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import shapely
from shapely import LineString

from chisui.structures.common.recognise import soils
from chisui.structures.common.recognise.piles import doubt_unnamed, give_piles, is_sheet_pile
from chisui.structures.common.recognise.ties import find_ties, room_of
from chisui.structures.common.walls import covers
from chisui.structures.common.walls.covers import find_apron, find_crest_slab
from chisui_geometry.dxf.reading import Recogniser
from chisui_geometry.dxf.scene import Scene
from chisui_geometry.message import msg
from chisui_geometry.sheet.faces import Trace, traces
from chisui_geometry.sheet.parcels import Setting
from chisui_geometry.sheet.sight import Sight
from chisui_geometry.sheet.terrain import ground_traces
from chisui_geometry.sheet.uprights import BEARING_PILE, Upright, find_uprights


def recognise(scene: Scene) -> None:
    if (sight := scene.sight("piles")) is None or (pair := _pair(sight)) is None:
        if scene.by_view("piles"):
            scene.require("piles")
        return
    river, land = pair
    top = min(river.top, land.top)
    if scene.by_view("piles"):
        doubt_unnamed(sight, pair)
    ties = find_ties(scene, pair)
    slab = find_crest_slab(scene, river.x, land.x, top, False, [river.line, land.line], ties)
    apron = find_apron(scene, land.x, land.tip, top - 0.8, [land.line])
    deepest = give_piles(
        scene, "piles", sight, pair, _heads(sight, pair) if scene.by_view("piles") and slab is None else ()
    )
    if (ground := scene.sight("soils")) is None or soils.is_plain(scene):
        return
    concrete = shapely.union_all([river.shape, land.shape, *(each for each in (slab, apron) if each is not None)])
    copings = [shapely.box(pile.x - 0.8, pile.top - 1.2, pile.x + 0.8, pile.top + 0.6) for pile in pair]
    ground = ground.only(~ground.lines.on(shapely.union_all([concrete, *copings, *room_of(ties)]), 0.02))
    fill_top = slab.bounds[1] if slab is not None else None
    dividers = [LineString([(pile.x, top + 0.6), (pile.x, deepest)]) for pile in pair]

    def lines_of(own: Sight) -> Sequence[Trace]:
        reach = (river.x - 0.6, apron.bounds[2] + 0.1 if apron is not None else land.x + 0.6)
        found = [trace for trace in ground_traces(own, reach) if trace.width > 1.2 or not trace.closed]
        return [*found, *_lid(found, pair, fill_top)]

    soils.give_soils(scene, ground, lines_of, Setting(dividers, concrete, deepest))


def _pair(sight: Sight) -> tuple[Upright, Upright] | None:
    """Two long members with their heads at about one level."""
    piles = [
        pile for pile in find_uprights(sight, 3.0) if is_sheet_pile(sight, pile) or not pile.is_called(BEARING_PILE)
    ]
    pairs = [(a, b) for a, b in combinations(piles, 2) if 1.5 < b.x - a.x < 30 and abs(a.top - b.top) < 2.5]

    def likelihood(pair: tuple[Upright, Upright]) -> tuple[float, ...]:
        return (
            -sum(pile.is_called("撤去") for pile in pair),
            sum(is_sheet_pile(sight, pile) for pile in pair),
            round(min(pile.top for pile in pair), 1),
            min(pile.length for pile in pair),
        )

    return max(pairs, key=likelihood, default=None)


def _heads(sight: Sight, pair: Sequence[Upright]) -> list[float]:
    """A coping holds the fill above a pile's head, so the wall reaches the fill's surface."""
    middle, top = (pair[0].x + pair[1].x) / 2, min(pile.top for pile in pair)
    between = [t for t in traces(sight.lines) if t.box[0] < pair[0].x + 0.8 and t.box[2] > pair[1].x - 0.8]
    surface = max((z for trace in between if top + 0.02 < (z := trace.height_at(middle)[0]) < top + 0.6), default=top)
    if surface > top:
        sight.note(msg("The piles were carried up through their copings, to {level:.2f} m.", level=surface))
    return [max(pile.top, float(surface)) for pile in pair]


def _lid(found: Sequence[Trace], pair: Sequence[Upright], under_slab: float | None) -> list[Trace]:
    """The fill reaches the slab that covers it. With no slab and no line of its own, it reaches the heads."""
    top, middle = min(pile.top for pile in pair), (pair[0].x + pair[1].x) / 2
    z = min(top, under_slab) if under_slab is not None else top
    if under_slab is None and (drawn := [trace for trace in found if trace.height_at(middle)[0] > top - 1.0]):
        line = max(drawn, key=lambda trace: trace.height_at(middle)[0])
        if line.box[0] < pair[0].x + 0.02 and line.box[2] > pair[1].x - 0.02:
            return []
        points = line.points  # they stop at the copings
        return [line.along([(pair[0].x, points[0, 1]), *points, (pair[1].x, points[-1, 1])])]
    return [Trace(np.array([(pair[0].x, z), (pair[1].x, z)]), -1, False, np.empty(0, dtype=np.int64))]


RECOGNISER = Recogniser(
    recognise,
    ("section", "station", "side"),
    {"soils": soils.NO_SOILS, "piles": msg("No two rows of sheet piles were recognised.")},
    f"{soils.UNREAD}|{covers.UNREAD}|タイ(ロッド|材)",
)
