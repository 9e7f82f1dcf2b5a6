"""A sheet of many cross-sections (横断図), taken apart into one small sheet for each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, product

import numpy as np
import shapely

from chisui_geometry.dxf.captions import REACH, SIDES, Owners, captions, gaps_to, likeliest, lookalikes, on_side, vote
from chisui_geometry.dxf.datum import datum_lines, mentions_datum
from chisui_geometry.dxf.reading import Reading, Recogniser, read_sheet
from chisui_geometry.dxf.select import select
from chisui_geometry.dxf.sheet import Item, Label, Points, Sheet, rough_lines
from chisui_geometry.message import DrawingError, InputError, Message, msg
from chisui_geometry.request import Pick, Request, Role, matches
from chisui_geometry.section import Doubt
from chisui_geometry.stations import station_of

MAX_SECTIONS = 5000


@dataclass
class Cell:
    """One cross-section on the sheet."""

    box: Points
    """x0, y0, x1, y1 of the lines of the main role."""
    items: list[Item] = field(default_factory=list)
    datums: list[Label] = field(default_factory=list)

    def read(self, sheet: Sheet, request: Request, recogniser: Recogniser) -> Reading:
        """A role that this section does not show is left out."""
        own = sheet.part([*self.items, *(label.item for label in self.datums)])
        datums = datum_lines(own)[0] if request.datum is None else []
        if request.datum is None and not datums:
            problem = msg("No DL text is plainly this section's. Write one under it, on top of a horizontal line.")
            raise DrawingError(problem, place_of(self.box))
        roles = (replace(role, picks=tuple(_present(own, role))) for role in request.roles)
        reading = read_sheet(own, replace(request, roles=tuple(role for role in roles if role.picks)), recogniser)
        for line in datums:
            if abs(reading.frame.to_section((0, line.y))[1] - line.elevation) > 0.02:
                problem = msg(
                    '"{text}" disagrees with another DL text by this section. '
                    "Keep one, or set source.vertical_exaggeration.",
                    text=line.text,
                )
                raise DrawingError(problem, place_of(self.box))
        return reading


def place_of(box: Points) -> Message:
    return msg("the section at ({x:.10g}, {y:.10g})", x=round(box[0], 3), y=round(box[1], 3))


def _present(sheet: Sheet, role: Role) -> Iterator[Pick]:
    items = chain(*sheet.layers.values()) if any(pick.handles for pick in role.picks) else ()
    held = {str(each.entity.dxf.handle).upper() for item in items for each in item.lineage()}
    for pick in role.picks:
        patterns = tuple(p for p in pick.patterns if any(matches(layer, p) for layer in sheet.layers))
        own = replace(pick, patterns=patterns, handles=tuple(h for h in pick.handles if h.upper() in held))
        try:
            if patterns and (own.handles or not pick.handles) and select(sheet, own, ""):
                yield own
        except DrawingError:
            raise
        except InputError:
            continue


def _box(points: Points) -> Points:
    return np.concatenate([points.min(axis=0), points.max(axis=0)])


def _groups(boxes: Points) -> Points:
    """Boxes that overlap or all but touch, merged until none does."""
    slack, count = 1e-3 * np.ptp(boxes.reshape(-1, 2, 2), axis=1).max(), 0
    while count != len(boxes):
        count, grown = len(boxes), shapely.box(*(boxes + np.array([-1, -1, 1, 1]) * slack).T)
        boxes = shapely.bounds(shapely.get_parts(shapely.union_all(grown))) + np.array([1, 1, -1, -1]) * slack
    return boxes


def find_cells(sheet: Sheet, request: Request) -> tuple[list[Cell], list[Message], list[Doubt]]:
    """Each separate group of the main role's lines is a section."""
    found = [[select(sheet, pick, f"layers.{role.name}") for pick in role.picks] for role in request.roles]
    lines = [[pair for selection in selections for pair in selection.lines] for selections in found]
    boxes = _groups(np.array([_box(line) for _, line in lines[0]]))
    widths = boxes[:, 2] - boxes[:, 0]
    small = widths < 0.15 * np.percentile(widths, 90)
    warnings = [warning for selections in found for selection in selections for warning in selection.warnings]
    if small.any():
        warnings.append(msg("{n} small groups of soil lines, such as a legend, were left out.", n=int(small.sum())))
    left_out = {id(item) for item, line in lines[0] if not gaps_to(boxes[small], line[0]).round(6).any(axis=1).all()}
    if len(boxes := boxes[~small]) > MAX_SECTIONS:
        raise InputError(msg("There are over {n:,} sections. Check a part of the reach.", n=MAX_SECTIONS), "reach")
    if request.datum is not None and boxes[:, 1].max() > boxes[:, 3].min():
        problem = msg("The sections lie one above another, so one datum cannot serve. Remove it, and draw DL lines.")
        raise InputError(problem, "source.datum")
    cells, strays = [Cell(box) for box in boxes], 0
    for item in {id(item): item for role in lines for item, _ in role if id(item) not in left_out}.values():
        middle = _box(np.vstack(rough_lines(item))).reshape(2, 2).mean(axis=0)
        strays += not _give(cells, boxes, item, middle)
    for label in (label for label in sheet.labels if not mentions_datum(label)):
        _give(cells, boxes, label.item, np.array(label.at))
    for item in (item for item in sheet.visible() if item.kind == "DIMENSION"):
        _give(cells, boxes, item, item.place([item.entity.dxf.defpoint])[0])
    _give_datums(sheet, cells, boxes)
    doubts = [doubt for selections in found for selection in selections for doubt in selection.doubts]
    if strays:
        text = msg("{n} lines of the roles lie by no section, and were left out.", n=strays)
        doubts.append(Doubt("stray-lines", text, "layers"))
    return cells, list(dict.fromkeys(warnings)), doubts


def _give(cells: list[Cell], boxes: Points, item: Item, at: Points) -> bool:
    """To the nearest section, if that is within a fifth of its width."""
    distance = np.hypot(*gaps_to(boxes, at).T)
    if near := distance[index := distance.argmin()] < 0.2 * (boxes[index, 2] - boxes[index, 0]):
        cells[index].items.append(item)
    return bool(near)


def _give_datums(sheet: Sheet, cells: list[Cell], boxes: Points) -> None:
    """A text in a section or under it is its own. Those between sections are all to the left, or all to the right.

    A section with none takes a line that runs under it, if all the texts on that line agree.
    """
    labels, widths = [t for t in sheet.labels if mentions_datum(t)], boxes[:, 2] - boxes[:, 0]
    choices = [Owners(), Owners()]
    for label, (owners, sign) in product(labels, zip(choices, (1, -1), strict=True)):
        x, y = label.corners.mean(axis=0)
        aside, apart = gaps_to(boxes, np.array([x, y])).T
        beside = x <= boxes[:, 2] if sign > 0 else x >= boxes[:, 0]
        distance = np.where(beside & (y <= boxes[:, 3]) & (aside < 0.3 * widths), aside / 10 + apart, np.inf)
        if distance[index := int(distance.argmin())] < REACH * widths[index]:
            owners.setdefault(index, []).append(label)
    chosen = vote(choices, lambda own: len(own) == 1)
    if chosen is None:
        chosen = {i: own for i, own in choices[0].items() if [*map(id, own)] == [*map(id, choices[1].get(i, []))]}
    known = datum_lines(sheet)[0]
    for index, (cell, width) in enumerate(zip(cells, widths, strict=True)):
        left, bottom, right, _ = cell.box
        under = [line for line in known if line.left < left + 0.1 * width and line.right > right - 0.1 * width]
        under = [line for line in under if 0 <= bottom - line.y < REACH * width]
        under = [line for line in under if line.y == max(other.y for other in under)]
        between = (boxes[:, 0] < right) & (boxes[:, 2] > left) & (boxes[:, 3] < bottom)
        shared = len({line.elevation for line in under}) == 1 and not (between & (boxes[:, 3] > under[0].y)).any()
        cell.datums = chosen.get(index) or [line.label for line in under[:shared]]
    owned = {id(label) for cell in cells for label in cell.datums}
    levels = {id(line.label): line.elevation for line in known}
    spares = on_side(boxes, [line.label for line in known if id(line.label) not in owned], "above", -1)
    for index, spare in spares.items():
        column = [cells[i] for i in np.flatnonzero((boxes[:, 0] < boxes[index, 2]) & (boxes[:, 2] > boxes[index, 0]))]
        if all(cell.datums for cell in column):
            # A second line, which must agree. One that is no higher belongs to a section that was not found.
            own = max(levels.get(id(label), -np.inf) for label in cells[index].datums)
            cells[index].datums += [label for label in spare if levels[id(label)] > own]
        else:  # they stand over their sections, so each has gone to the section above its own
            for cell in column:
                cell.datums = []


def name_cells(sheet: Sheet, cells: Sequence[Cell], labels: Sequence[Label], side: str | None = None) -> Owners | None:
    """The stations stand inside the sections, or on one side of all. None where the side is in doubt."""
    boxes = np.array([cell.box for cell in cells])
    others, choices = lookalikes(sheet, boxes, labels), []
    for way in product([side] if side else SIDES, (-1, 1)):
        named = likeliest(boxes, on_side(boxes, labels, *way))
        choices.append(on_side(boxes, others, *way) | named if named else {})
    return vote(choices, lambda own: len({station_of(label.text) for label in own}) == 1)


def count_sections(sheet: Sheet, request: Request) -> int:
    """Those that have a station."""
    if len(labels := [label for label in captions(sheet) if station_of(label.text) is not None]) < 2:
        return 0
    cells, *_ = find_cells(sheet, replace(request, roles=request.roles[:1], datum=None))
    boxes = np.array([cell.box for cell in cells])
    return max(len(on_side(boxes, labels, side, lean)) for side, lean in product(SIDES, (-1, 1)))
