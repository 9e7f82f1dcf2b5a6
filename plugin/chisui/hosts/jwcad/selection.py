"""The selection that Jw_cad writes into jwc_temp.txt, as a drawing.

Coordinates are real millimetres at the scale of each layer group, or paper millimetres after a `bz` line. They
count from the corner of the paper, or with an earlier add-on from the base point of the selection.
"""

import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import ezdxf

from chisui_geometry.dxf.convert import to_real_size
from chisui_geometry.dxf.draw import literal
from chisui_geometry.message import InputError, msg

MARKS = "CHISUI"
_COLOURS = {1: 4, 2: 7, 3: 3, 4: 2, 5: 6, 6: 5, 8: 1}
_LINETYPES = {
    1: "CONTINUOUS",
    2: "DOT",
    3: "DASHED2",
    4: "DASHED",
    5: "CENTER2",
    6: "CENTER",
    7: "PHANTOM2",
    8: "PHANTOM",
}
_AUXILIARY = 9


@dataclass
class Selection:
    file: Path | None = None
    scales: list[float] = field(default_factory=lambda: [1.0] * 16)
    on_paper: bool = False
    names: dict[tuple[int, int], str] = field(default_factory=dict)
    writing: dict[str, str] = field(default_factory=dict)
    """The lines that set the user's own group, layer, colour, linetype and lettering."""
    doc: Any = field(default_factory=lambda: ezdxf.new("R2010", setup=["linetypes"]))
    common: float = 1.0
    """The scale that the whole sheet was enlarged by."""


class _Reader:
    def __init__(self) -> None:
        self.found = Selection()
        self.state = {"lg": 0, "ly": 0, "lc": 2, "lt": 1}
        self.listed = dict(self.state)
        """The group and layer that a name belongs to."""
        self.in_header = True
        self.heights, self.height = [2.0] * 10, 2.0
        self.entities: list[tuple[Any, tuple[int, int]]] = []

    def read(self, line: str) -> None:
        found, word = self.found, line.split(maxsplit=1)[0]
        self.in_header &= word != "#"
        if self.in_header and re.fullmatch(r"(lg|ly)[0-9a-fA-F]|(lc|lt|cn)\d+|cn0( +[-\d.]+){4}", line):
            found.writing.setdefault(line[:2], line)
        if line.startswith("file="):
            found.file = Path(line[5:]) if line[5:].strip() else None
        elif word in ("hs", "hch"):
            values = [float(value) for value in line.split()[1:]]
            if len(values) != (16 if word == "hs" else 10) or not all(1e-6 < value < 1e7 for value in values):
                raise ValueError(line)
            (found.scales if word == "hs" else self.heights)[:] = values
        elif word == "bz":
            found.on_paper = True
        elif line.startswith("lyn"):
            found.names[self.listed["lg"], self.listed["ly"]] = line[3:].strip()
        elif setting := re.fullmatch(r"(lg|ly)([0-9a-fA-F])|(lc|lt)(\d+)", word):
            key = setting[1] or setting[3]
            self.listed[key] = int(setting[2], 16) if setting[1] else int(setting[4])
            if word == line or not setting[1]:  # with a number after it, it lists a layer's state
                self.state[key] = self.listed[key]
        elif size := re.fullmatch(r"cn(\d+)", word):
            self.height = self.heights[int(size[1]) - 1] if int(size[1]) else float(line.split()[2])
        elif word == "BL":
            raise InputError(msg("The selection has a block, which is not read. Release it (ブロック解除) first."))
        elif self.state["lt"] != _AUXILIARY or word in ("ch", "cs", "cv"):
            self._entity(word, line)

    def _entity(self, word: str, line: str) -> None:
        space, k = self.found.doc.modelspace(), 1.0 if self.found.on_paper else 1 / self.found.scales[self.state["lg"]]
        is_line = re.match(r"[-+.\d]", word)
        if not is_line and word not in ("ci", "ch", "cs", "cv"):
            return
        numbers = [float(value) for value in line.partition('"')[0].split()[0 if is_line else 1 :]]
        if not all(abs(value) < 1e10 for value in numbers):
            raise ValueError(line)
        if is_line:
            x0, y0, x1, y1 = (value * k for value in numbers)
            entity = space.add_line((x0, y0), (x1, y1))
        elif word == "ci":
            x, y, radius, start, end, flatness, tilt = [*numbers, 0, 0, 1, 0][:7] if len(numbers) == 3 else numbers
            sweep = (end - start) % 360 or 360
            turn = complex(math.cos(math.radians(tilt)), math.sin(math.radians(tilt)))
            angles = [math.radians(start + sweep * i / 180) for i in range(181)]
            points = [complex(x, y) + radius * complex(math.cos(a), flatness * math.sin(a)) * turn for a in angles]
            entity = space.add_lwpolyline([(point.real * k, point.imag * k) for point in points])
        else:
            x, y, dx, dy = numbers
            entity = space.add_text(
                literal(line.partition('"')[2]), height=self.height, rotation=math.degrees(math.atan2(dy, dx))
            )
            entity.dxf.insert = (x * k, y * k)
        entity.dxf.color, entity.dxf.linetype = (
            _COLOURS.get(self.state["lc"], 8),
            _LINETYPES.get(self.state["lt"], "DOT"),
        )
        self.entities.append((entity, (self.state["lg"], self.state["ly"])))


def read_selection(text: str) -> Selection:
    reader = _Reader()
    for number, line in enumerate(text.split("\n"), 1):
        try:
            if line.strip():
                reader.read(line.strip())
        except (ValueError, IndexError):
            raise InputError(
                msg("Jw_cad wrote a line that is not understood: {line}", line=line[:60]), msg("line {n}", n=number)
            ) from None
    found, kept = reader.found, []
    for entity, (group, layer) in reader.entities:
        name = re.sub(r'[<>/\\":;?*|=`]', "_", found.names.get((group, layer)) or f"{group:X}-{layer:X}")
        if name == MARKS:
            entity.destroy()
        else:
            entity.dxf.layer = name
            kept.append((entity, found.scales[group]))
    if not kept:
        raise InputError(msg("Nothing was selected. Select all the views to check, ending with the right button."))
    found.common = to_real_size(found.doc, kept, [], [])
    return found
