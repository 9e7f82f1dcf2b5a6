"""The layer names and colours that marks get in a DXF, and the names that tell marks from the user's work."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from ezdxf.colors import rgb2int

from chisui_geometry.marks import LAYER_PREFIX, Ink, subject_of

_OBJECTS = (
    dict.fromkeys(("SECTION", "DIMENSION", "JOINT", "SPAN", "CAMBER", "CUTOFF", "WING", "SPILLWAY", "APRON"), "STR")
    | dict.fromkeys(("SOIL", "BORING"), "BGD")
    | dict.fromkeys(("SUMMARY", "TEXT", "DESIGN"), "DOC")
    | {"FRAME": "TTL"}
)
"""The drawing object (図面オブジェクト) of each layer. All others explain the drawing, and are DCR."""
_DRAFTED = {"datum": "BMK", "soils": "BGD", "zones": "BGD", "old_levee": "BGD"}
_OUR_NAME = re.compile(rf"(D-(STR|BGD|DOC|TTL|DCR)-)?{LAYER_PREFIX}", re.IGNORECASE)
_INDEXED = {
    Ink.NG: 1, Ink.OK: 3, Ink.TEAL: 4, Ink.NAVY: 5, Ink.PURPLE: 6, Ink.PLAIN: 7, Ink.FAINT: 8, Ink.OPEN: 30,
    Ink.BLUE: 150, Ink.BROWN: 33, Ink.OLIVE: 73, Ink.PINK: 190,
}  # fmt: skip
"""The colour index at or nearest to one of the standard's sixteen colours."""
_EXACT = {
    Ink.OPEN: (255, 128, 0), Ink.BLUE: (0, 128, 255), Ink.BROWN: (192, 128, 64), Ink.OLIVE: (128, 192, 128),
    Ink.PINK: (128, 64, 255),
}  # fmt: skip
"""橙, 明青, 茶, 薄緑 and 青紫, which no index gives exactly."""


@lru_cache(maxsize=4096)
def is_our_layer(name: str) -> bool:
    """All that lies on such a layer is a mark. On any other layer a mark carries a tag."""
    return bool(_OUR_NAME.match(name))


@dataclass(frozen=True)
class Convention:
    standard: bool = False
    """Follow the national CAD drafting standard (CAD製図基準)."""
    renamed: Mapping[str, str] = field(default_factory=dict)
    """The office's names, by the default ones such as CHISUI-JOINT."""

    def own_name(self, layer: str) -> str:
        return (f"D-{_OBJECTS.get(subject_of(layer), 'DCR')}-" if self.standard else "") + LAYER_PREFIX + layer

    def name(self, layer: str) -> str:
        return self.renamed.get(LAYER_PREFIX + layer) or self.own_name(layer)

    def role_prefix(self, role: str) -> str:
        """Of a layer on which a part is drafted. Such lines are no marks: a check reads them."""
        return f"D-{_DRAFTED.get(role, 'STR')}-" if self.standard else ""

    def colour(self, ink: Ink, version: str) -> dict[str, int]:
        """As attributes of an entity. True colours came with R2004."""
        if not self.standard:
            return {"color": int(ink)}
        exact = {"true_color": rgb2int(_EXACT[ink])} if ink in _EXACT and version >= "AC1018" else {}
        return {"color": _INDEXED[ink]} | exact


DEFAULT = Convention()
