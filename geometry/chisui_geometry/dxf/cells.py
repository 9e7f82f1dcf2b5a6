"""A sheet of many cross-sections (横断図), taken apart into one small sheet for each."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from chisui_geometry.dxf.datum import datum_lines
from chisui_geometry.dxf.read import read_section
from chisui_geometry.dxf.select import select
from chisui_geometry.dxf.sheet import TEXTS, Item, Label, Points, Sheet, rough_lines
from chisui_geometry.frames import SheetFrame
from chisui_geometry.message import DrawingError, InputError, Message, msg
from chisui_geometry.request import Pick, Request, Role, matches
from chisui_geometry.section import Section
from chisui_geometry.stations import station_of

MAX_SECTIONS = 5000
_REACH = 0.6
"""A label or a DL line lies within this share of a section's width from it."""
_SIDES = ((1, 1), (1, -1), (0, -1), (0, 1))
"""Above, below, left and right: the axis, and the direction along it."""


@dataclass
class Cell:
    """One cross-section on the sheet."""

    box: Points
    """x0, y0, x1, y1 of the lines of the main role."""
    items: list[Item] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    """The stations that stand by it, in the largest lettering."""

    def read(self, sheet: Sheet, request: Request) -> tuple[Section, SheetFrame]:
        """A role that this section does not show is left out."""
        own = sheet.part(self.items)
        if request.datum is None and not any(datum_lines(own)):
            problem = msg("No DL text stands under this section. Add one, on a horizontal line.")
            raise DrawingError(problem, place_of(self.box))
        roles = (replace(role, picks=tuple(_present(own, role))) for role in request.roles)
        return read_section(own, replace(request, roles=tuple(role for role in roles if role.picks)))


def place_of(box: Points) -> Message:
    return msg("the section at ({x:.10g}, {y:.10g})", x=round(box[0], 3), y=round(box[1], 3))


def _present(sheet: Sheet, role: Role) -> Iterator[Pick]:
    for pick in role.picks:
        patterns = tuple(p for p in pick.patterns if any(matches(layer, p) for layer in sheet.layers))
        held = {
            str(i.entity.dxf.handle).upper()
            for items in sheet.layers.values()
            for item in items
            for i in item.lineage()
        }
        own = replace(pick, patterns=patterns, handles=tuple(h for h in pick.handles if h.upper() in held))
        try:
            if patterns and (own.handles or not pick.handles) and select(sheet, own, ""):
                yield own
        except DrawingError:
            raise
        except InputError:
            continue


def station_labels(sheet: Sheet, layers: Sequence[str] = ("*",)) -> list[Label]:
    shown = (label for label in sheet.labels if not label.item.hidden and station_of(label.text) is not None)
    return [label for label in shown if any(matches(label.item.layer, pattern) for pattern in layers)]


def _box(points: Points) -> Points:
    return np.concatenate([points.min(axis=0), points.max(axis=0)])


def _groups(boxes: Points) -> Points:
    """Boxes that overlap or all but touch, merged until none does."""
    slack, count = 1e-3 * np.ptp(boxes.reshape(-1, 2, 2), axis=1).max(), 0
    while count != len(boxes):
        count, grown = len(boxes), shapely.box(*(boxes + np.array([-1, -1, 1, 1]) * slack).T)
        boxes = shapely.bounds(shapely.get_parts(shapely.union_all(grown))) + np.array([1, 1, -1, -1]) * slack
    return boxes


def find_cells(sheet: Sheet, request: Request, labels: Sequence[Label]) -> tuple[list[Cell], list[Message]]:
    """Each separate group of the main role's lines is a section."""
    found = [[select(sheet, pick, f"layers.{role.name}") for pick in role.picks] for role in request.roles]
    lines = [[pair for selection in selections for pair in selection.lines] for selections in found]
    boxes = _groups(np.array([_box(line) for _, line in lines[0]]))
    widths = boxes[:, 2] - boxes[:, 0]
    small = widths < 0.15 * np.percentile(widths, 90)
    warnings = [warning for selections in found for selection in selections for warning in selection.warnings]
    if small.any():
        warnings.append(msg("{n} small groups of soil lines, such as a legend, were left out.", n=int(small.sum())))
    if len(boxes := boxes[~small]) > MAX_SECTIONS:
        raise InputError(msg("There are over {n:,} sections. Check a part of the reach.", n=MAX_SECTIONS), "reach")
    if request.datum is not None and boxes[:, 1].max() > boxes[:, 3].min():
        problem = msg("The sections lie one above another, so one datum cannot serve. Remove it, and draw DL lines.")
        raise InputError(problem, "source.datum")
    cells = [Cell(box) for box in boxes]
    if strays := _share_out(sheet, cells, boxes, {id(item) for role in lines for item, _ in role}):
        warnings.append(msg("{n} lines of the roles lie by no section, and were left out.", n=strays))
    _name(cells, boxes, labels)
    return cells, list(dict.fromkeys(warnings))


def count_sections(sheet: Sheet, request: Request) -> int:
    """Those that have a station."""
    if len(labels := station_labels(sheet)) < 2:
        return 0
    cells, _ = find_cells(sheet, replace(request, roles=request.roles[:1], datum=None), labels)
    return sum(bool(cell.labels) for cell in cells)


def _share_out(sheet: Sheet, cells: list[Cell], boxes: Points, in_roles: set[int]) -> int:
    """A line of a role goes to the nearest section. Anything else goes to the one that it lies in or under."""
    places = {id(label.item): np.array(label.at) for label in sheet.labels}
    widths, strays = boxes[:, 2] - boxes[:, 0], 0
    for item in (item for items in sheet.layers.values() for item in items):
        if item.kind in TEXTS:
            at = places.get(id(item))
        elif item.kind == "DIMENSION":
            at = item.place([item.entity.dxf.defpoint])[0]
        else:
            drawn = rough_lines(item)
            at = _box(np.vstack(drawn)).reshape(2, 2).mean(axis=0) if drawn else None
        if at is None:
            continue
        aside, apart = np.maximum(np.maximum(boxes[:, :2] - at, at - boxes[:, 2:]), 0).T
        own = id(item) in in_roles
        distance = np.hypot(aside, apart) if own else np.where(at[1] <= boxes[:, 3], 3 * aside + apart, np.inf)
        if distance[nearest := distance.argmin()] < (0.2 if own else _REACH) * widths[nearest]:
            cells[nearest].items.append(item)
            if not own and item.kind in ("LINE", "LWPOLYLINE", "POLYLINE"):  # one DL line may run under a whole row
                left, _, right, _ = _box(np.vstack(drawn))
                under = (boxes[:, 0] < right) & (boxes[:, 2] > left) & (np.arange(len(boxes)) != nearest)
                for index in np.flatnonzero(under & (at[1] <= boxes[:, 3]) & (apart < _REACH * widths)):
                    cells[index].items.append(item)
        else:
            strays += own
    return strays


def _name(cells: list[Cell], boxes: Points, labels: Sequence[Label]) -> None:
    """Labels stand inside the sections or on one side of all: the side that names most, and then the nearest.

    A label between two sections may well be nearer to the wrong one.
    """
    best: tuple[tuple[int, float], dict[int, list[Label]]] = ((0, 0.0), {})
    widths = boxes[:, 2] - boxes[:, 0]
    for axis, sign in _SIDES:
        owners, least = dict[int, list[Label]](), dict[int, float]()
        for label in labels:
            at = label.corners.mean(axis=0)
            gaps = np.maximum(np.maximum(boxes[:, :2] - at, at - boxes[:, 2:]), 0)
            beyond = at[axis] >= boxes[:, axis] if sign > 0 else at[axis] <= boxes[:, axis + 2]
            distance = np.where(beyond & (gaps[:, 1 - axis] < 0.1 * widths), np.hypot(*gaps.T), np.inf)
            if distance[index := int(distance.argmin())] < _REACH * widths[index]:
                owners.setdefault(index, []).append(label)
                least[index] = min(least.get(index, np.inf), distance[index])
        owners = {index: _largest(own) for index, own in owners.items()}
        clear = sum(len({station_of(label.text) for label in own}) == 1 for own in owners.values())
        best = max(best, ((clear, -sum(least.values())), owners), key=lambda pair: (bool(pair[1]), pair[0]))
    for index, own in best[1].items():
        cells[index].labels = own


def _largest(labels: list[Label]) -> list[Label]:
    """A borehole is often No.1 too, in smaller letters."""
    return [label for label in labels if label.height > 0.95 * max(other.height for other in labels)]


def unclaimed(cells: Sequence[Cell], labels: Sequence[Label]) -> list[Label]:
    """Labels like those of the sections that name none: the soils of such a section may be on another layer."""
    used = [label for cell in cells for label in cell.labels]
    styles, taken = Counter((label.item.layer, f"{label.height:.3g}") for label in used), set(map(id, used))
    return [label for label in labels if id(label) not in taken and styles[label.item.layer, f"{label.height:.3g}"]]
