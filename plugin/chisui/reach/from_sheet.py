"""The sections of a sheet, each with the station that is written by it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from chisui.reach.river import Cut, River
from chisui.sources import Drawing, pick_of, request_of
from chisui_geometry.dxf import cells
from chisui_geometry.dxf.convert import open_drawing
from chisui_geometry.dxf.load import DxfFile
from chisui_geometry.dxf.plan import Plan, read_plan
from chisui_geometry.dxf.sheet import Sheet
from chisui_geometry.message import DrawingError, InputError, Message, msg
from chisui_geometry.stations import USUAL_PITCH, numbered_plus


@dataclass(frozen=True)
class SheetOrigin:
    drawing: DxfFile
    sheet: Sheet
    plan: Plan | None
    boxes: dict[str, np.ndarray]
    """Of the sections, by name."""


def _refuse(problem: Message, place: Message | str) -> Drawing:
    raise DrawingError(problem, place)


def split_sheet(river: River) -> Iterator[Cut]:

    file, reach, request = river.file, river.reach, request_of(river.file)
    pitch, drawing = file.job.source.pitch or USUAL_PITCH, open_drawing(file.source, request.encoding)
    request.need_river()
    sheet = Sheet(drawing.doc)
    labels = cells.station_labels(sheet, [reach.labels] if isinstance(reach.labels, str) else reach.labels)
    plan = read_plan(sheet, [pick_of(reach.plan)], cells.station_labels(sheet), pitch) if reach.plan else None
    labels = [label for label in labels if plan is None or all(label is not other for other in plan.labels)]
    found, warnings = cells.find_cells(sheet, request, labels)
    file.warnings += [*drawing.warnings, *sheet.warnings, *warnings]
    named = [{river.metres(label.text, ""): label.text for label in cell.labels} for cell in found]
    counts = Counter(station for own in named if len(own) == 1 for station in own)
    if too_far := next((text for own in named for text in own.values() if (numbered_plus(text) or 0) >= pitch), None):
        raise InputError(
            msg('"{text}" lies beyond the next numbered station. Correct the pitch.', text=too_far), "source.pitch"
        )
    river.origin = SheetOrigin(drawing, sheet, plan, {})

    def read(cell: cells.Cell) -> Drawing:
        section, frame = cell.read(sheet, request)
        return Drawing(section, request.roles[0].name, drawing, sheet, frame)

    for number, (cell, own) in enumerate(zip(found, named, strict=True), 1):
        (station, name), place = next(iter(own.items()), (0.0, "")), cells.place_of(cell.box)
        if len(own) != 1:
            problem = (
                msg("Several stations stand by it ({names}). Set reach.labels.", names=", ".join(own.values()))
                if own
                else msg("No station stands by it. Write one, such as No.12+50 or 3.2k, as for the others.")
            )
            cut = Cut(f"#{number}", None, partial(_refuse, problem, place))
        elif counts[station] > 1:
            problem = msg("Another section has this station too. Correct its label, or pick one with a window.")
            cut = Cut(f"{name} #{number}", station, partial(_refuse, problem, place))
        else:
            cut = Cut(name, station, partial(read, cell))
        river.origin.boxes[cut.name] = cell.box
        yield cut
    for label in cells.unclaimed(found, labels):
        if (station := river.metres(label.text, "")) not in counts and all(station not in own for own in named):
            counts[station] = 1
            problem = msg("This station has no lines of the soils by it. Draw them, or leave it out of reach.labels.")
            yield Cut(label.text, station, partial(_refuse, problem, label.text))
