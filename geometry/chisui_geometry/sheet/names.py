"""The names of soils: written in a stratum, on a leader, by a key in a table, or by a hatch in a legend."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon

from chisui_geometry.request import known_name
from chisui_geometry.sheet.ink import Ink, Leader, Table, Text, Use
from chisui_geometry.sheet.lines import Lines, Mask
from chisui_geometry.sheet.sight import Sight
from chisui_geometry.sheet.words import bare, soil_named

Look = dict[str, float]
"""What a hatch is made of, with the share of each."""
_PROPERTY = re.compile(r"n値|[γφ]|単位体積|粘着力|内部摩擦")
_FILL = re.compile(
    r"^b[a-z]?\d?$|^fill|盛土|築堤|堤体|(旧|新|既設|既存|現況?|計画)堤|腹付|嵩上|かさ上|中詰|埋[戻土]|裏込"
)


def is_fill(name: str) -> bool:
    return bool(_FILL.search(bare(name)))


@dataclass
class Names:
    vocabulary: Sequence[str]
    """The soils of the job; none while there is no job yet."""
    tables: Sequence[Table]
    inks: Sequence[Ink]
    """Of the whole sheet, in its own coordinates."""

    @cached_property
    def rows(self) -> dict[str, tuple[str, ...]]:
        """The rows of tables that are about one soil each, by its name."""
        found: dict[str, tuple[str, ...]] = {}
        for table in self.tables:
            for rows in (table.rows, tuple(zip(*table.rows, strict=True))):
                named = [(names[0], row) for row in rows if (names := self._names_in(row[:3]))]
                if sum(bool(_PROPERTY.match(bare(cell))) for cell in rows[0]) > 1:
                    others = (row for row in rows[1:] if not self._names_in(row[:3]) and re.match(r"[^\W\d]", row[0]))
                    named += [(row[0], row) for row in others if any(re.fullmatch(r"[\d.]+", cell) for cell in row)]
                if len({name for name, _ in named}) > 1 and all(len(self._names_in(row[3:])) < 2 for _, row in named):
                    found = dict(named) | found
                    break
        return found

    def _names_in(self, cells: Sequence[str]) -> list[str]:
        names = [self._known(cell) for cell in cells] + [soil_named(cell) for cell in cells]
        found = [name for name in names if name]
        return sorted(dict.fromkeys(found), key=lambda name: (name not in self.vocabulary, not name.isascii()))

    def _known(self, text: str) -> str | None:
        if len(text) > 40:
            return None
        if (symbol := soil_named(text)) and (name := known_name(symbol, self.vocabulary)):
            return name
        return None if re.search(r"\d ?m\b|矢板|断面|図", text) else known_name(text, self.vocabulary)

    @cached_property
    def _keys(self) -> dict[str, str]:
        """Other words for a soil: ① or 粘性土 in the row of Ac."""
        pairs = [(cell.strip(), name) for name, row in self.rows.items() for cell in dict.fromkeys(row[:3])]
        pairs = [(cell, name) for cell, name in pairs if _is_circled(cell) or (soil_named(cell) and cell != name)]
        for text in (text for ink in self.inks for text in ink.texts):
            if _is_circled(text.text[:1]) and (name := self._plain(text.text[1:].lstrip(" :："))):
                pairs.append((text.text[0], name))
        counts = Counter(cell for cell, _ in set(pairs))
        return {cell: name for cell, name in pairs if counts[cell] == 1}

    def _plain(self, text: str) -> str | None:
        return self._known(text) or soil_named(text)

    def of(self, text: str) -> str | None:
        listed = text.strip() if text.strip() in self.rows else None
        return self._known(text) or self._keys.get(text.strip()) or soil_named(text) or listed

    def rank(self, name: str) -> int:
        """Of two names in one stratum, that of the job counts first, and then a symbol."""
        return 0 if name in self.vocabulary else 1 if name.isascii() else 2

    @cached_property
    def legend(self) -> list[tuple[str, Look, Text]]:
        """Names that stand beside a small sample of a hatch."""
        found: dict[tuple[float, ...], list[tuple[str, Look, Text]]] = {}
        whole = self.inks[0]
        for ink in self.inks[1:]:
            whole = whole.plus(ink)
        for text in [*whole.texts, *(text for table in self.tables for text in table.texts)]:
            name = self.of(text.text) if text.axis == 0 else None
            if name and (sample := _sample_by(whole, text)) is not None and (look := look_of(whole, sample)):
                found.setdefault(sample.bounds, []).append((name, look, text))
        # A symbol and its description stand by one sample.
        best = [(min((name for name, _, _ in row), key=self.rank), row) for row in found.values()]
        entries = [(name, look, text) for name, row in best for _, look, text in row]
        return entries if len({name for name, _, _ in entries}) > 1 else []

    def by_hatch(self, sight: Sight, face: Polygon) -> str | None:
        ink = sight.ink
        look = look_of(ink, face, sight.frame.units) if self.legend else {}
        scores = {
            name: sum(min(share, sample.get(kind, 0)) for kind, share in look.items())
            for name, sample, _ in self.legend
        }
        ranked = sorted(scores.values(), reverse=True)
        if ranked and ranked[0] > 0.55 and ranked[0] > ranked[1] + 0.15:
            return max(scores, key=scores.__getitem__)
        patterns = [
            area.name.partition("|")[0] for area in ink.fills if area.shape.contains(face.representative_point())
        ]
        return next((name for pattern in patterns if (name := known_name(pattern, self.vocabulary))), None)

    def placed(self, ink: Ink) -> list[tuple[str, Text | Leader]]:
        """The labels of a view that name soils."""
        in_legend = {text.source for _, _, text in self.legend}
        labels = (label for label in ink.labels if in_legend.isdisjoint(label.sources[:1]))
        return [(name, label) for label in labels if (name := self.of(label.text)) and not _marks_a_cut(label, ink)]


def _marks_a_cut(label: Text | Leader, ink: Ink) -> bool:
    """One letter, with its twin straight over or under it: the B of section B-B."""
    if not isinstance(label, Text) or len(label.words) > 1 or not label.words.isascii():
        return False
    twins = (text for text in ink.texts if text is not label and text.words == label.words)
    return any(abs(text.at[0] - label.at[0]) < label.height for text in twins)


def _is_circled(text: str) -> bool:
    return len(text) == 1 and unicodedata.name(text, "").startswith("CIRCLED")


def _sample_by(ink: Ink, text: Text) -> Polygon | None:
    """The box of a legend, to the left of a name or else to its right."""
    (left, bottom, right, top), h = text.box, text.height
    y = (bottom + top) / 2
    lines = ink.lines
    for start, end in ((left - 22 * h, left), (text.at[0], right + 16 * h)):
        row = shapely.LineString([(start, y), (end, y)])
        small = [a.shape for a in ink.fills if a.shape.intersects(row) and a.shape.length < 50 * h]
        if small:
            return min(small, key=shapely.Point(text.at).distance)
        near = lines.in_box((start, y, end, y))
        sides = near[lines.plumb[near] & (lines.length[near] > 0.9 * h)]
        places = sorted(set(lines.middle[sides, 0].tolist()), key=lambda x: abs(x - text.at[0]))
        for a, b in pairwise(places[:5]):
            across = lines.in_box(((a + b) / 2, y - 3.5 * h, (a + b) / 2, y + 3.5 * h))
            rules = across[lines.level[across] & (lines.length[across] > 0.98 * abs(b - a))]
            under, over = (lines.middle[rules, 1][sign * (lines.middle[rules, 1] - y) > 0.4 * h] for sign in (-1, 1))
            if len(under) and len(over) and h < abs(b - a) < 16 * h:
                box = shapely.box(min(a, b), under.max(), max(a, b), over.min())
                if look_of(ink, box):
                    return box
    return None


def look_of(ink: Ink, shape: Polygon, units: tuple[float, float] = (1.0, 1.0)) -> Look:
    """The pattern of the hatch that covers a shape, or else the pens and directions of the loose strokes in it."""
    if covering := [area for area in ink.fills if area.shape.intersection(shape).area > 0.5 * shape.area]:
        return {area.name: 1 / len(covering) for area in covering}
    lines = ink.lines
    inner = shape.buffer(-0.02 * np.sqrt(shape.area))
    own = np.asarray(lines.tree.query(inner, "intersects"))
    own = own[shapely.intersects_xy(inner, lines.middle[own]) & np.isin(ink.use[own], _STROKES)]
    strokes = lines[own[_is_stroke(lines, ink.use == Use.HATCHING, shape)[own]]]
    if len(strokes) < 2:
        return {}
    step = (strokes.xy[:, 1] - strokes.xy[:, 0]) * units  # as on the sheet, where the legend is
    angles = (np.degrees(np.arctan2(step[:, 1], step[:, 0])) / 15).round().astype(int) % 12
    curved = np.bincount(lines.path)[strokes.path] > 6
    kinds = Counter(f"{p}/{'o' if c else a}" for p, a, c in zip(strokes.pen, angles, curved, strict=True))
    return {kind: count / len(strokes) for kind, count in kinds.items()}


_STROKES = (Use.GEOMETRY, Use.HATCHING, Use.TABLE, Use.SYMBOL)


def _is_stroke(lines: Lines, hatching: Mask, shape: Polygon) -> Mask:
    """Not a line that runs on out of the shape."""
    left, bottom, right, top = shape.bounds
    slack = 0.02 * (top - bottom)
    return hatching | lines.inside((left - slack, bottom - slack, right + slack, top + slack))
