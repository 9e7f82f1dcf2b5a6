"""The roles that are piles, for every structure that has one."""

from collections.abc import Sequence

import numpy as np
from shapely import LineString

from chisui_geometry.dxf.scene import Scene
from chisui_geometry.message import msg
from chisui_geometry.sheet.sight import Sight
from chisui_geometry.sheet.uprights import BEARING_PILE, SHEET_PILE, Upright, true_lengths


def is_sheet_pile(sight: Sight, pile: Upright) -> bool:
    """The sheet says so, by a label, a layer or the symbol."""
    named = pile.is_called(SHEET_PILE) or sight.layer_says(pile.segments[:1], f"{SHEET_PILE}|pile")
    return named or (not pile.is_called(BEARING_PILE) and (pile.zigzag or pile.stated is not None))


def drawn_alike(sight: Sight, pile: Upright, other: Upright) -> bool:
    same_pen = sight.lines.pen[pile.segments[0]] == sight.lines.pen[other.segments[0]]
    return bool(same_pen and abs(pile.width - other.width) < 0.02)


def doubt_unnamed(sight: Sight, piles: Sequence[Upright]) -> None:
    named = [pile for pile in piles if is_sheet_pile(sight, pile)]
    for pile in (pile for pile in piles if not any(drawn_alike(sight, pile, other) for other in named)):
        text = msg(
            "A plumb line down to {tip:.2f} m was taken as a sheet pile, though nothing names it as one.", tip=pile.tip
        )
        sight.doubt("unnamed-pile", text, (pile.x, pile.tip))


def give_piles(scene: Scene, name: str, sight: Sight, piles: Sequence[Upright], head: Sequence[float] = ()) -> float:
    """Each as one line to its true tip, from `head` if it is drawn from lower down. Returns the lowest tip.

    Lines that a layer picks stay as they are drawn where they are whole.
    """
    true = true_lengths(sight, piles)
    tops = np.maximum([pile.top for pile in true], head) if len(head) else [pile.top for pile in true]
    lines = [LineString([(pile.x, top), (pile.x, pile.tip)]) for pile, top in zip(true, tops, strict=True)]
    is_whole = all(
        not pile.broken and not pile.zigzag and top < pile.top + 0.02 for pile, top in zip(piles, tops, strict=True)
    )
    accounted = sum(len(pile.segments) for pile in piles) + 2 * len(piles) >= len(sight.lines)
    if scene.by_view(name) or not (is_whole and (accounted or scene.is_bare)):
        scene.give(name, lines, sight)
    scene.accounted |= {label.text for pile in piles for label in pile.labels}
    return min((pile.tip for pile in true), default=np.inf)
