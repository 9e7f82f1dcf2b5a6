"""Recognise a levee in a cross-section: its soils, and any sheet piles with their ties."""

import numpy as np
import shapely

from chisui.structures.common.recognise import soils
from chisui.structures.common.recognise.piles import drawn_alike, give_piles, is_sheet_pile
from chisui.structures.common.recognise.ties import find_ties, room_of
from chisui_geometry.dxf.reading import Recogniser
from chisui_geometry.dxf.scene import Scene
from chisui_geometry.sheet.holding import hold_crest
from chisui_geometry.sheet.parcels import Setting
from chisui_geometry.sheet.terrain import ground_traces
from chisui_geometry.sheet.uprights import Upright, find_uprights
from chisui_geometry.sheet.words import GONE

_NOT_AGAINST_LIQUEFACTION = f"{GONE}|仮設|仮締切|temporary"


def recognise(scene: Scene) -> None:
    piles, deepest = _piles(scene)
    ties = find_ties(scene, piles) if len(piles) == 2 else []
    if (sight := scene.sight("soils")) is not None and not soils.is_plain(scene):
        steel = shapely.union_all([*(pile.shape for pile in piles), *room_of(ties)])
        sight = sight.only(~sight.lines.on(steel, 0.02))
        soils.give_soils(scene, sight, ground_traces, Setting(deepest=deepest))
    if scene.by_view("soils") and "soils" in scene.parts:
        hold_crest(scene.whole, max(part.shape.bounds[3] for part in scene.parts["soils"]))


def _piles(scene: Scene) -> tuple[list[Upright], float]:
    """In a whole view a plumb line may be anything, so there a pile needs a name."""
    if (sight := scene.sight("piles")) is None:
        return [], np.inf
    piles = find_uprights(sight, 1.5)
    if scene.by_view("piles"):
        named = [pile for pile in piles if is_sheet_pile(sight, pile) and not pile.is_called(_NOT_AGAINST_LIQUEFACTION)]
        piles = [
            p for p in piles if p in named or any(drawn_alike(sight, p, o) and p.length > 0.6 * o.length for o in named)
        ]
        piles = [pile for pile in piles if not pile.is_called(_NOT_AGAINST_LIQUEFACTION)]
    return piles, give_piles(scene, "piles", sight, piles)


RECOGNISER = Recogniser(
    recognise, ("section", "station"), {"soils": soils.NO_SOILS}, soils.UNREAD + "|矢板|擁壁|パラペット"
)
