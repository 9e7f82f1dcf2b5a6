"""Values of a job that a drawing or model suggests."""

import re
from dataclasses import dataclass, field
from typing import Any

from chisui_geometry.message import Message
from chisui_geometry.request import fold

_KINDS = (
    ("peat", r"泥炭|腐植|有機|peat|^(a?pt?|ap\d)\b"),
    ("clay", r"粘土|粘性|シルト|ローム|clay|silt|^[ad]?[cm]\d?\b"),
    ("gravel", r"礫|gravel|^[ad]?g\d?\b"),
    ("sand", r"砂|sand|^[ad]?s\d?\b"),
    ("rock", r"岩|rock"),
)


@dataclass
class Guesses:
    """Values by dotted key, each with its reason."""

    values: dict[str, tuple[Any, Message]] = field(default_factory=dict)
    soils: dict[str, str] = field(default_factory=dict)
    """The label that each name came from."""
    remarks: list[Message] = field(default_factory=list)
    offers: dict[str, tuple[Any, Message]] = field(default_factory=dict)
    """Values from the sheet that change what is checked, and so are written behind a #."""
    along: tuple[str, ...] = ()
    """For a reach: its keys to offer."""

    def add_soil(self, label: str) -> None:
        """ "Ap 泥炭" and "泥炭(Ap)" both name Ap."""
        symbol = re.search(r"(?<![A-Za-z])[A-Z][A-Za-z]{0,2}\d{0,2}(?![A-Za-z=\d])", label)
        self.soils.setdefault(symbol[0] if symbol else label.strip(), label)


def soil_kind(label: str) -> str | None:
    """The last word decides: 砂質シルト is a silt, and シルト質砂 a sand. Any organic matter makes a peat."""
    found = [(m.start(), kind) for kind, pattern in _KINDS for m in re.finditer(pattern, fold(label))]
    return "peat" if any(kind == "peat" for _, kind in found) else max(found)[1] if found else None
