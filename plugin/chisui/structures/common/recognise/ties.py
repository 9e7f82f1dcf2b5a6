"""The tie rods between two rows of sheet piles."""

import re
from collections.abc import Sequence

import numpy as np
import shapely
from shapely import LineString

from chisui_geometry.dxf.scene import Scene
from chisui_geometry.message import msg
from chisui_geometry.sheet.ink import Leader
from chisui_geometry.sheet.lines import clusters, runs
from chisui_geometry.sheet.uprights import Upright
from chisui_geometry.sheet.words import GONE

_TIE = r"タイ(ロッド|材|ワイヤ|ブル|ロ-プ|ロープ)|(?<![a-z])tie"


def room_of(ties: Sequence[LineString]) -> list[shapely.Polygon]:
    """What the rods take of the view, with their anchors."""
    return [
        shapely.box(tie.bounds[0] - 1.2, tie.bounds[1] - 0.2, tie.bounds[2] + 1.2, tie.bounds[3] + 0.2) for tie in ties
    ]


def find_ties(scene: Scene, piles: Sequence[Upright]) -> list[LineString]:
    """Level lines from pile to pile. Others are the fill's surface or the ground, so a name or anchors must tell.

    Returns the rods that are drawn, with those that are to be removed.
    """
    if not scene.by_view("ties") or (sight := scene.sight("ties")) is None:
        return []
    first, second = piles
    top, tip = min(first.top, second.top), max(first.tip, second.tip)
    slack = 0.05 + max(first.width, second.width) / 2
    between = sight.lines.level & sight.lines.inside((first.x - 1.2, tip, second.x + 1.2, top - 0.1))
    level = [
        run for run in runs(sight.lines, 0, 0.004, 0.8, between) if first.x - run.start > -slack < run.end - second.x
    ]
    rods = []
    for group in clusters([run.at for run in level], 0.13):
        own = [level[i] for i in group]
        z = (own[0].at + own[-1].at) / 2
        onward = (
            sight.lines.level
            & ~between
            & sight.lines.meeting((own[0].start - 0.01, z - 0.01, own[0].end + 0.01, z + 0.01))
        )
        anchored = min(first.x - own[0].start, own[0].end - second.x) > slack and onward.sum() < 2
        rods.append((LineString([(first.x, z), (second.x, z)]), anchored, sight.layer_says(own[0].segments, _TIE)))
    named = [line for line, _, on_layer in rods if on_layer]
    gone = []
    for label in sight.ink.labels if rods else ():
        if re.search(_TIE, label.text.lower()):
            place = shapely.Point(label.at) if isinstance(label, Leader) else shapely.Polygon(label.corners)
            nearest = min((line for line, _, _ in rods), key=place.distance)
            if nearest.distance(place) > max(0.5, 1.5 * sight.text_height):
                continue
            if re.search(GONE, label.text):
                sight.note(msg('"{text}" will not be there, and was left out.', text=label.text))
                gone.append(nearest)
            named.append(nearest)
    ties = [line for line, anchored, _ in rods if (line in named or anchored) and line not in gone]
    if not named and ties and not any(re.search(_TIE, text.text.lower()) for text in scene.pages.texts):
        text = msg("A level line through both piles was taken as a tie rod, though nothing names it as one.")
        sight.doubt("unnamed-tie", text, np.array(ties[0].centroid.coords[0]))
    scene.accounted |= {label.text for label in sight.ink.labels if ties and re.search(_TIE, label.text.lower())}
    scene.give("ties", ties, sight)
    return [*ties, *gone]
