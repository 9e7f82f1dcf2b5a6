"""A copy of the user's drawing with parts of its section redrawn. Nothing is erased: what is replaced is set aside."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from chisui_geometry.characters import deliverable_name
from chisui_geometry.dxf.convention import DEFAULT, Convention
from chisui_geometry.dxf.dimensions import SUPERSEDED, remeasure
from chisui_geometry.dxf.draft import rings
from chisui_geometry.dxf.read import locate
from chisui_geometry.dxf.select import Selection, select
from chisui_geometry.dxf.sheet import APP_ID, Item, Points, Sheet, unescape
from chisui_geometry.frames import SheetFrame
from chisui_geometry.message import InputError
from chisui_geometry.request import Form, Request, Role, known_name
from chisui_geometry.section import Section

OWN_LAYER = "DESIGN-"
_SAME = 5e-4
"""Lines nearer than this are the same, m."""


def revise_drawing(
    sheet: Sheet, request: Request, frame: SheetFrame, old: Section, new: Section, convention: Convention = DEFAULT
) -> tuple[dict[str, str], list[str]]:
    """Changes the sheet's document.

    Returns the roles that the job's picks no longer find, each with its new layer, and those whose old lines remain.
    """
    picked, changed = (
        {role.name: (role, found) for role, found in locate(sheet, request)[0].items()},
        old.differing(new),
    )
    others = {id(i.entity) for name, (_, found) in picked.items() if name not in changed for i, _ in _lines(found)}
    editor, moved, uses = Editor(sheet), {}, Counter(id(i.entity) for items in sheet.layers.values() for i in items)
    drafts, remaining = [], dict[str, None]()
    for name in changed:
        role, found = picked.get(name, (Role(name, Form.PLATES, ()), []))
        view = frame.views.get(name, frame)
        shapes = [*(region.shape for region in new.regions_of(name)), *new.lines_of(name)]
        draft = _Draft(role, [view.to_sheet(ring) for shape in shapes for ring in rings(shape)], abs(view.units[0]))
        items = {id(item): item for item, _ in _lines(found)}
        times = Counter(id(item.entity) for item in items.values())
        for item in items.values():
            alone = uses[id(item.entity)] == 1
            if alone and draft.has(item):
                continue
            everywhere = times[id(item.entity)] == uses[id(item.entity)]
            if id(item.entity) in others or not editor.retire(item, everywhere, items):
                remaining[name] = None
        draft.draw(editor, next(iter(items.values()), None))
        if role.form is Form.AREAS:
            _relabel(editor, draft, found, view, old, new)
        drafts.append(draft)
        remeasure(sheet, [line for _, line in _lines(found)], draft.lines, draft.metre, editor.set_aside)
    after = Sheet(sheet.doc)
    for draft in (draft for draft in drafts if not draft.is_picked(after)):
        moved[draft.role.name] = draft.move_to_own_layer(editor, convention.role_prefix(draft.role.name) + OWN_LAYER)
    return moved, list(remaining)


def _lines(found: Sequence[Selection]) -> Iterator[tuple[Item, Points]]:
    return (pair for selection in found for pair in selection.lines)


class Editor:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.doc = sheet, sheet.doc

    def set_aside(self, entity: Any) -> None:
        """Onto a frozen layer that keeps the name of its own."""
        if not entity.dxf.layer.startswith(SUPERSEDED):
            entity.dxf.layer = name = f"{SUPERSEDED}-{entity.dxf.layer}"[:250]
            layer = self.doc.layers.get(name) if name in self.doc.layers else self.doc.layers.add(name, color=8)
            layer.freeze()

    def spelling(self, layer: str) -> str:
        """The name as the file has it, which may be with escapes."""
        return next((each.dxf.name for each in self.doc.layers if unescape(each.dxf.name) == layer), layer)

    def retire(self, item: Item, everywhere: bool, role: dict[int, Item]) -> bool:
        """A line in a block that is also used elsewhere goes with its reference, if that holds nothing else."""
        if everywhere:
            self.set_aside(item.entity)
        elif (parent := item.parent) is not None and parent.parent is None:
            held = (i for items in self.sheet.layers.values() for i in items if i.parent is parent)
            if all(id(each) in role for each in held):
                self.set_aside(parent.entity)
        return any(each.entity.dxf.layer.startswith(SUPERSEDED) for each in item.lineage())

    def line(self, points: Points, style: dict[str, Any], enlarged: float | None) -> Any:
        space, closed = self.doc.modelspace(), len(points) > 3 and bool((points[0] == points[-1]).all())
        add = space.add_polyline2d if self.doc.dxfversion == "AC1009" else space.add_lwpolyline
        made = add(points[: -1 if closed else None].round(9).tolist(), close=closed, dxfattribs=style)
        if enlarged:
            made.set_xdata(APP_ID, [(1040, enlarged)])
        return made


@dataclass
class _Draft:
    """The new lines of one role, on the sheet."""

    role: Role
    lines: list[Points]
    metre: float

    def __post_init__(self) -> None:
        self.missing = dict(enumerate(map(shapely.LineString, self.lines)))
        self.kept: list[Item] = []
        self.made: list[Any] = []
        self.texts: list[Any] = []
        self.scale: float | None = None

    def has(self, item: Item) -> bool:
        """Whether a drawn entity is one of the new lines, and so can stay."""
        if len(drawn := item.polylines()) == 1:
            for index, line in self.missing.items():
                if line.hausdorff_distance(shapely.LineString(drawn[0])) < _SAME * self.metre:
                    self.kept.append(item)
                    return bool(self.missing.pop(index))
        return False

    def draw(self, editor: Editor, like: Item | None) -> None:
        style: dict[str, Any] = {}
        if like is not None:
            style["layer"] = editor.spelling(like.layer)
            style |= {key: like.entity.dxf.get(key) for key in ("color", "linetype") if like.entity.dxf.get(key)}
        self.scale = like.enlarged if like else None
        self.made = [editor.line(self.lines[index], style, self.scale) for index in self.missing]

    def is_picked(self, sheet: Sheet) -> bool:
        try:
            found = {id(item.entity) for pick in self.role.picks for item, _ in select(sheet, pick, "").lines}
        except InputError:
            return False
        return found == {*map(id, self.made), *(id(item.entity) for item in self.kept)}

    def move_to_own_layer(self, editor: Editor, prefix: str) -> str:
        names = (prefix + self.role.name + (f"-{n}" if n > 1 else "") for n in range(1, len(editor.doc.layers) + 2))
        editor.doc.layers.add(name := next(name for name in names if name not in editor.doc.layers))
        for item in self.kept:
            self.made.append(editor.line(item.polylines()[0], {}, self.scale))
            editor.set_aside(item.entity)
        for entity in (*self.made, *self.texts):
            entity.dxf.layer = name
        return name


def _relabel(
    editor: Editor, draft: _Draft, found: Sequence[Selection], view: SheetFrame, old: Section, new: Section
) -> None:
    """Names that their regions have left are set aside, and a region with no name gets one."""
    role, named, like = draft.role, set(), next((label for s in found for label in s.labels), None)
    regions = new.regions_of(role.name)
    for label in (label for label in editor.sheet.labels if not label.item.hidden):
        if name := known_name(label.text, role.vocabulary):
            at = shapely.Point(view.to_section(label.at))
            now = [index for index, region in enumerate(regions) if region.shape.contains(at)]
            if now and regions[now[0]].name == name:
                named.add(now[0])
            elif now or any(region.shape.contains(at) for region in old.regions_of(role.name)):
                editor.set_aside(label.item.entity)
    style = {"layer": draft.made[0].dxf.layer} if draft.made else {}
    style |= {"style": like.item.entity.dxf.style} if like else {}
    for region in (
        region for index, region in enumerate(regions) if index not in named and region.name in role.vocabulary
    ):
        circle = shapely.maximum_inscribed_circle(region.shape, 0.01)
        height = min(like.height if like else np.inf, circle.length * draft.metre)
        place = {"insert": tuple(view.to_sheet(circle.coords[0]))}
        name = deliverable_name(region.name)
        draft.texts.append(editor.doc.modelspace().add_text(name, height=height, dxfattribs=style | place))
