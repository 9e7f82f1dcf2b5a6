"""The annotation that a design outdates: dimensions, levels, slopes, the labels of piles and the symbols of joints."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
import shapely
from ezdxf.enums import TextEntityAlignment

from chisui_geometry.dxf.convention import DEFAULT, Convention
from chisui_geometry.dxf.dimensions import SUPERSEDED
from chisui_geometry.dxf.pages import read_pages
from chisui_geometry.dxf.revise import OWN_LAYER, Editor
from chisui_geometry.dxf.sheet import CURVES, FILLS, TEXTS, Item, Sheet, rough_lines
from chisui_geometry.dxf.shift import SAME, Face, Shift
from chisui_geometry.request import fold
from chisui_geometry.sheet.ink import Dimension, Leader, Level, Text
from chisui_geometry.sheet.uprights import SHEET_PILE
from chisui_geometry.sheet.views import View
from chisui_geometry.sheet.words import Length, bare, dimension_in, level_in, member_length, slope_in

Note = Dimension | Leader | Level | Text
_JOINT = re.compile(r"継手|継ぎ手|目地|止水板|カラー|スパン|joint|span|^[js]-?\d+$")
_SLOPE = re.compile(r"勾配[^、。\d]{0,4}(1:\d(?:\.\d+)?)(?!\d)")
_SIZE = re.compile("先端|下端|根入|[底敷壁版]幅|tip")
_LAYER = OWN_LAYER + "texts"
_POINTS_AT = 0.45
"""A leader this near to a line means it, m."""
_EMBEDDED = 0.5
"""A pile's stated length may exceed its line by this much, m."""


@dataclass
class Leftovers:
    """What may still show the drawn design, in the sheet's own words."""

    views: list[str] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)
    has_tables: bool = False


class Outdated:
    """Made before the sheet's lines are redrawn. `section` is the piles' new one, of `sections`, if it changes."""

    def __init__(
        self,
        sheet: Sheet,
        shift: Shift,
        sections: Collection[str],
        section: str | None,
        convention: Convention = DEFAULT,
    ) -> None:
        self.layer = convention.role_prefix("notes") + _LAYER
        self.pages, self.editor, self.shift = read_pages(sheet), Editor(sheet), shift
        self.sections, self.section, self.left = sections, section, Leftovers()
        self.faces, self.new_faces = shift.faces(shift.old), shift.faces(shift.new)
        self.text_height = 0.0
        """Of the view in hand."""
        self.uses = Counter(id(item.entity) for items in sheet.layers.values() for item in items)
        self.redrawn = [view for view in self.pages.views if shift.was.intersects(self._extent(view))]

    def _extent(self, view: View) -> shapely.Geometry:
        return shapely.box(*view.box).buffer(SAME * self.shift.metre)

    def set_aside(self) -> Leftovers:
        """Changes the sheet's document."""
        measures = [note for view in self.redrawn for note in self._measures(view)]
        stale: list[Note] = list(measures)
        for view in self.pages.views:
            self.text_height = view.ink.text_height
            own: list[Note] = [label for label in view.ink.labels if self._is_stale(label, view in self.redrawn)]
            if view in self.redrawn:
                own += self._loose_figures(view, measures)
            elif not self.shift.now.intersects(self._extent(view)):  # a view of an unchanged role keeps its sizes
                own += self._repeats(view, measures)
                is_affected = own or (view.kind == "plan" and self._is_wider_or_narrower(measures))
                if view.title and self.shift.changed and is_affected:
                    self.left.views.append(view.title)
            stale += own
        for table in self.pages.tables:
            words = bare("".join(cell for row in table.rows for cell in row))
            cells = [text for text in table.texts if self._is_stale(text, False)]
            self.left.has_tables |= bool(cells or (self.shift.changed and re.search("数量|quantit", words)))
            stale += cells
        self._strike(stale)
        self._strike_joint_symbols()
        return self.left

    def _measures(self, view: View) -> Iterator[Dimension | Level]:
        """Those that end at a corner that is gone."""
        shift, extent = self.shift, self._extent(view)
        for each in view.ink.dimensions:
            divided = not each.axis and any(
                b.is_divided(*each.stops) for b in shift.barrels if b.outline.intersects(extent)
            )
            if divided or any(shift.is_gone(end, each.axis, extent) for end in each.ends):
                yield each
        for level in view.ink.levels:
            is_of_a_part = not (level.says.is_datum or level.says.is_water) and (level.says.name or "." in level.text)
            if is_of_a_part and shift.is_gone(level.at, 1, extent):
                yield level

    def _loose_figures(self, view: View, measures: list[Dimension | Level]) -> Iterator[Text]:
        """The figure of a dimension whose lines were not made out, if it repeats an outdated one of its view."""
        lost = {(each.axis, each.text) for each in view.ink.dimensions if each in measures}
        return (text for text in view.ink.texts if (text.axis, text.text) in lost)

    def _is_wider_or_narrower(self, measures: Iterable[Dimension | Level]) -> bool:
        return any(isinstance(each, Dimension) and not each.axis for each in measures)

    def _repeats(self, view: View, measures: list[Dimension | Level]) -> Iterator[Note]:
        """The outdated sizes, in a view that has no role. A front view shows no widths, and a plan no heights."""
        sideways = [d for other in self.redrawn if other.kind == "plan" for d in other.ink.dimensions if d.axis]
        lost = [each for each in measures if isinstance(each, Dimension) and each not in sideways]
        sizes = [(d.axis, d.value.metres) for d in lost if not self.shift.holds(d.value.metres, d.axis)]
        sizes += [(1, pile.length) for pile in self.shift.piles if pile.resized]
        hidden = {"front": 0, "plan": 1}.get(view.kind)
        for each in view.ink.dimensions:
            if any(axis == each.axis != hidden and abs(size - each.value.metres) < SAME for axis, size in sizes):
                yield each
        levels = {each.says.value for each in measures if isinstance(each, Level)}
        yield from (each for each in view.ink.levels if each.says.value in levels and not each.says.is_datum)

    def _is_stale(self, label: Text | Leader, is_redrawn: bool) -> bool:
        """A text that only may be stale is noted among the leftovers."""
        shift, words = self.shift, bare(label.text)
        at = shapely.Point(label.middle if isinstance(label, Text) else label.at)
        reach = 4 * label.height if isinstance(label, Text) else _POINTS_AT * shift.metre
        if slope := slope_in(found[1] if (found := _SLOPE.search(words)) else words):
            return self._is_stale_slope(label, slope, at, reach if is_redrawn and not found else None)
        if re.search(SHEET_PILE, words) or (member_length(label.text) and re.match("l=", words)):
            return self._is_stale_pile(label, shapely.box(*label.box) if isinstance(label, Text) else at, reach)
        if "spans" in shift.changed and _JOINT.search(words):
            if shift.lost_joints.dwithin(at, reach if isinstance(label, Text) else 0):
                return True
            if re.search(r"\d", words):
                self.left.texts.append(label.text)
        elif shift.changed and _SIZE.search(words) and (level_in(words) or dimension_in(words)):
            self.left.texts.append(label.text)
        points_at_old = isinstance(label, Leader) and shift.was.dwithin(at, 5 * SAME * shift.metre)
        return bool(points_at_old and not shift.now.dwithin(at, reach))

    def _is_stale_pile(self, label: Text | Leader, at: shapely.Geometry, reach: float) -> bool:
        """At its pile, the section and the length are written anew along the new one."""
        length, words = member_length(label.text), fold(label.text)
        named = next((n for n in self.sections if re.search(rf"(?<![a-z\d]){n.casefold()}(?![a-z])", words)), None)
        is_other = bool(named and self.section and named != self.section)
        near = [pile for pile in self.shift.piles if pile.line.dwithin(at, reach)]
        if not near:
            return is_other or bool(length and re.search(SHEET_PILE, words) and self._is_stale_length(label, length))
        pile = min(near, key=lambda pile: pile.line.distance(at))
        if not (is_other or (length and pile.resized) or not (pile.now and pile.now.dwithin(at, reach))):
            return False
        if pile.now is not None:
            stated = f"L={length.metres + pile.growth:.2f}m" if length else None
            height = self.text_height if isinstance(label, Leader) else label.height
            place = (pile.now.centroid.x - 0.25 * self.shift.metre - height, pile.now.centroid.y)
            self._write(" ".join(filter(None, (self.section if is_other else named, stated))), label, height, place, 90)
        return True

    def _is_stale_length(self, label: Text | Leader, length: Length) -> bool:
        """A label away from the piles is told by its length. Where that does not tell, the engineer is asked."""
        meant = {pile.resized for pile in self.shift.piles if _fits(length, pile.length)}
        meant = meant or {pile.resized for pile in self.shift.piles}
        if len(meant) > 1:
            self.left.texts.append(label.text)
        return meant == {True}

    def _is_stale_slope(self, label: Text | Leader, slope: Length, at: shapely.Point, reach: float | None) -> bool:
        """Beside its face, it is written anew beside the new one."""
        old = [face for face in self.faces if _has(face, slope)]
        if reach is None:
            lost = [face for face in old if not _has(self._successor(face), slope)]
            if lost and (len(lost) < len(old) or isinstance(label, Leader)):
                self.left.texts.append(label.text)
                return False
            return bool(lost)
        if not old or not (face := min(old, key=lambda face: face.line.distance(at))).line.dwithin(at, reach):
            return False
        new = self._successor(face)
        if _has(new, slope) and new.line.dwithin(at, face.line.distance(at) + SAME * self.shift.metre):
            return False
        if isinstance(label, Text) and new.slope > 1e-3:
            self._write_slope(label, face, new)
        return True

    def _successor(self, face: Face) -> Face:
        """The nearest of the new faces of its role that have the concrete on the same side."""
        own = [new for new in self.new_faces if new.role == face.role and new.looks == face.looks]
        return min(own, key=lambda new: new.line.hausdorff_distance(face.line), default=face)

    def _write_slope(self, label: Text, old: Face, new: Face) -> None:
        """At the same height as the old text, and as far from its face."""

        def x_at(face: Face) -> float:
            (x0, y0), (x1, y1) = face.line.coords
            return float(x0 + (x1 - x0) * (label.middle[1] - y0) / (y1 - y0))

        (x0, y0), (x1, y1) = sorted(new.line.coords)
        angle = 0.0 if label.axis == 0 else math.degrees(math.atan2(y1 - y0, x1 - x0))
        place = (label.middle[0] + x_at(new) - x_at(old), label.middle[1])
        self._write(f"1:{new.slope:.2f}", label, label.height, place, angle)

    def _write(self, text: str, old: Text | Leader, height: float, place: tuple[float, float], angle: float) -> None:
        doc, like = self.editor.doc, self.pages.items[old.sources[0]]
        if not text:
            return
        if self.layer not in doc.layers:
            doc.layers.add(self.layer, color=5)
        style = {"layer": self.layer, "style": like.entity.dxf.style if like.kind in TEXTS else "Standard"}
        made = doc.modelspace().add_text(text, height=height, rotation=angle, dxfattribs=style)
        made.set_placement(place, align=TextEntityAlignment.MIDDLE_CENTER)

    def _strike(self, stale: list[Note]) -> None:
        """A line or a tick that a sound dimension shares stays."""
        gone = {id(note) for note in stale}
        sound = {n for view in self.pages.views for d in view.ink.dimensions if id(d) not in gone for n in d.sources}
        for note in stale:
            struck = [self._strike_item(self.pages.items[number]) for number in note.sources if number not in sound]
            if not (struck and struck[0]):
                self.left.texts.append(note.text)

    def _strike_item(self, item: Item) -> bool:
        """What a block draws elsewhere too must stay, and so must a line of the proposal that looks like annotation."""
        lines = rough_lines(item) if item.kind in CURVES else []
        is_a_part = bool(lines) and self.shift.whole.covers(shapely.MultiLineString(lines))
        if self.uses[id(item.entity)] <= 1 and not is_a_part:
            self.editor.set_aside(item.entity)
        return bool(item.entity.dxf.layer.startswith(SUPERSEDED))

    def _strike_joint_symbols(self) -> None:
        """All that lies wholly at a joint that is gone, and at no other part. A block goes as a whole."""
        if (zone := self.shift.lost_joints).is_empty:
            return
        others, symbols = self.shift.fixed.buffer(0.1 * self.shift.metre), dict[int, tuple[Item, bool]]()
        shapely.prepare([zone, others])
        for item in self.editor.sheet.visible():
            if item.kind in CURVES | FILLS and (lines := rough_lines(item)):
                shape = shapely.MultiLineString(lines)
                is_symbol = zone.covers(shape) or any(b.ends_at_lost_joint(shape) for b in self.shift.barrels)
                is_symbol = is_symbol and not others.covers(shape)
                for each in item.lineage():
                    symbols[id(each)] = (each, is_symbol and symbols.get(id(each), (each, True))[1])
        for item, is_symbol in symbols.values():
            if is_symbol:
                self._strike_item(item)


def _fits(stated: Length, drawn: float) -> bool:
    return -stated.rounding - SAME < stated.metres - drawn < _EMBEDDED + SAME


def _has(face: Face, slope: Length) -> bool:
    return bool(np.abs(face.slope - slope.metres) <= min(slope.rounding, 0.02) + 0.01 * slope.metres)
