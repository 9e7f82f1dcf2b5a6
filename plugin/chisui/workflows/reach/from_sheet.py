"""The sections of a sheet, each with the station that is written by it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from chisui.job.sources import Drawing, drawing_of, pick_of, request_of
from chisui.workflows.reach.river import Cut, River, refuse
from chisui_geometry.dxf import cells
from chisui_geometry.dxf.captions import captions, rival_layer, unclaimed
from chisui_geometry.dxf.convert import open_drawing
from chisui_geometry.dxf.load import DxfFile
from chisui_geometry.dxf.pages import Pages, read_pages
from chisui_geometry.dxf.plan import Plan, read_plan
from chisui_geometry.dxf.reading import read_sheet
from chisui_geometry.dxf.scene import views_titled
from chisui_geometry.dxf.sheet import Label, Sheet
from chisui_geometry.message import InputError, Message, msg
from chisui_geometry.request import Request
from chisui_geometry.sheet.views import View, station_in
from chisui_geometry.stations import USUAL_PITCH, form_of, numbered_plus, station_of


@dataclass(frozen=True)
class SheetOrigin:
    drawing: DxfFile
    sheet: Sheet
    plan: Plan | None
    boxes: dict[str, np.ndarray]
    """Of the sections, by name."""


def split_sheet(river: River) -> Iterator[Cut]:
    file, reach, request = river.file, river.reach, request_of(river.file)
    pitch, drawing = file.job.source.pitch or USUAL_PITCH, open_drawing(file.source, request.encoding)
    request.need_river()
    sheet = Sheet(drawing.doc)
    plan = read_plan(sheet, [pick_of(reach.plan)], captions(sheet), pitch) if reach.plan else None
    if request.roles[0].by_view:
        river.origin = SheetOrigin(drawing, sheet, plan, {})
        yield from _split_by_views(river, request, river.origin)
        return
    labels = captions(sheet, [reach.labels] if isinstance(reach.labels, str) else reach.labels)
    labels = [label for label in labels if plan is None or all(label.item is not other.item for other in plan.labels)]
    found, warnings, doubts = cells.find_cells(sheet, request)
    file.doubts += doubts
    file.warnings += [*drawing.warnings, *sheet.warnings, *warnings]
    if (owners := cells.name_cells(sheet, found, labels, reach.label_side)) is None:
        raise InputError(
            msg(
                "The stations could be matched to the sections in two ways. Give this key, reach.labels or reach.plan."
            ),
            "reach.label_side",
        )
    boxes = np.array([cell.box for cell in found])
    if layer := rival_layer(boxes, owners, labels):
        problem = msg(
            'The layer "{layer}" has other stations for the same sections. Name the right layer.', layer=layer
        )
        raise InputError(problem, "reach.labels")
    used = [label for own in owners.values() for label in own]
    if too_far := next((label.text for label in used if (numbered_plus(label.text) or 0) >= pitch), None):
        problem = msg('"{text}" lies beyond the next numbered station. Correct the pitch.', text=too_far)
        raise InputError(problem, "source.pitch")
    river.origin = SheetOrigin(drawing, sheet, plan, {})
    forms = Counter(filter(None, (form_of(label.text) for label in used))).most_common(1)
    form, height = forms[0][0] if forms else "", float(np.median([label.height for label in used] or [0.0]))
    faults = [_fault(owners.get(index, []), form, height) for index in range(len(found))]
    counts = Counter(river.metres(owners[index][0].text, "") for index, fault in enumerate(faults) if not fault)

    def read(cell: cells.Cell) -> Drawing:
        return drawing_of(file, drawing, sheet, cell.read(sheet, request, file.kind.recogniser()))

    for index, (cell, fault) in enumerate(zip(found, faults, strict=True)):
        if fault:
            cut = Cut(f"#{index + 1}", None, partial(refuse, fault, cells.place_of(cell.box)))
        elif counts[station := river.metres(name := owners[index][0].text, "")] > 1:
            problem = msg("Another section has this station too. Correct its label, or pick one with a window.")
            cut = Cut(f"{name} #{index + 1}", station, partial(refuse, problem, cells.place_of(cell.box)))
        else:
            cut = Cut(name, station, partial(read, cell))
        river.origin.boxes[cut.name] = cell.box
        yield cut
    seen = {station_of(label.text, pitch) for label in used}
    spare = unclaimed(boxes, owners, labels)
    for label, alike in sorted(spare, key=lambda pair: not pair[1]):
        if (station := station_of(label.text, pitch) or 0.0) not in seen:
            seen.add(station)
            problem = msg("This station has no lines of the soils by it. Draw them, or leave it out of reach.labels.")
            if alike:
                yield Cut(label.text, station, partial(refuse, problem, ""))
            else:
                file.warnings.append(msg("{name}: {text}", name=label.text, text=problem))


def _split_by_views(river: River, request: Request, origin: SheetOrigin) -> Iterator[Cut]:
    """Each view under a station is a section. One that lacks an optional role is read without it."""
    file, pages = river.file, read_pages(origin.sheet)
    file.warnings += origin.drawing.warnings
    views = [view for view in views_titled(pages, request.roles[0]) if view.kind == "station"]
    counts = Counter(river.metres(view.title, "") for view in views)

    def read(view: View) -> Drawing:
        reading = read_sheet(origin.sheet, request, file.kind.recogniser(), pages, [view], lenient=True)
        return drawing_of(file, origin.drawing, origin.sheet, reading)

    for number, view in enumerate(views, 1):
        if (numbered_plus(view.title) or 0) >= (file.job.source.pitch or USUAL_PITCH):
            problem = msg('"{text}" lies beyond the next numbered station. Correct the pitch.', text=view.title)
            raise InputError(problem, "source.pitch")
        station, box = river.metres(view.title, ""), np.array(view.box)
        cut = Cut(view.title, station, partial(read, view))
        if counts[station] > 1:
            problem = msg("Another section has this station too. Correct its label, or pick one with a window.")
            cut = Cut(f"{view.title} #{number}", station, partial(refuse, problem, cells.place_of(box)))
        origin.boxes[cut.name] = box
        yield cut
    yield from _left_over(river, pages, views)


def _left_over(river: River, pages: Pages, views: list[View]) -> Iterator[Cut]:
    """A section without a station, and a station without a section, do not pass in silence."""
    width = float(np.median([view.box[2] - view.box[0] for view in views] or [np.inf]))
    for number, view in enumerate((view for view in pages.views if not view.title), 1):
        if view.box[2] - view.box[0] > 0.5 * width and view.ink.levels:
            problem = msg("No station stands by it. Write one, such as No.12+50 or 3.2k, as for the others.")
            yield Cut(f"#{number}", None, partial(refuse, problem, cells.place_of(np.array(view.box))))
    height = max((view.caption.height for view in views if view.caption), default=np.inf)
    known = {river.metres(view.title, "") for view in pages.views if view.kind == "station"}
    for text in (text for view in pages.views if view.kind != "plan" for text in view.ink.texts):
        if text.height > 0.9 * height and (name := station_in(text.text)) and river.metres(name, "") not in known:
            problem = msg("This station heads no section of its own. Move the sections further apart.")
            yield Cut(name, river.metres(name, ""), partial(refuse, problem, ""))


def _fault(own: list[Label], form: str, height: float) -> Message | None:
    """Why these texts do not name their section. `form` and `height` are those of most stations."""
    if not own:
        return msg("No station stands by it. Write one, such as No.12+50 or 3.2k, as for the others.")
    if len({station_of(label.text) for label in own}) > 1:
        return msg("Several stations stand by it ({names}). Set reach.labels.", names=", ".join(t.text for t in own))
    if station_of(text := own[0].text) is None:
        return msg('"{text}" is no station. Write No.12+50, 3.2k, 3k200 or metres.', text=text)
    if form_of(text) != form or own[0].height < 0.7 * height:
        return msg('"{text}" is of another form or size than the other stations. Write it as they are.', text=text)
    return None
