"""The sections of a reach, from a sheet or from a model, and the job of each."""

from collections import Counter
from collections.abc import Callable, Iterator
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from pydantic import ValidationError

from chisui.job import Boring, Job
from chisui.job_file import JobFile
from chisui.job_keys import explain
from chisui.reach.inputs import Reach
from chisui.sources import Drawing, Model, pick_of, request_of, role_table
from chisui_geometry.message import DrawingError, InputError, Message, blame, msg, nearest
from chisui_geometry.request import fold
from chisui_geometry.section import Assumption, Note
from chisui_geometry.stations import USUAL_PITCH, numbered_plus, station_name, station_of

_ONLY = {"layers": ("labels", "plan"), "elements": ("interval", "river", "alignment", "line", "width")}
_FIXED = ("structure", "source", "layers", "elements", "borings", "reach", "design", "report", "waivers")


@dataclass(frozen=True)
class Cut:
    name: str
    station: float | None
    """None for a section that the sheet does not name."""
    read: Callable[[], Drawing | Model]


@dataclass
class River:
    file: JobFile
    reach: Reach
    cuts: list[Cut] = field(default_factory=list)
    borings: list[tuple[Boring, float]] = field(default_factory=list)
    """Each with its station."""
    origin: Any = None
    """What the marks go back to: a SheetOrigin or a Cutter."""
    numbered: bool = False
    """A station such as No.12 was read with the usual pitch."""

    def metres(self, station: float | str, place: str) -> float:
        self.numbered |= isinstance(station, str) and numbered_plus(station) is not None
        return metres_of(station, self.file.job.source.pitch, place)

    def find(self, station: str) -> Cut:
        wanted = [cut for cut in self.cuts if fold(cut.name) == fold(station)]
        if not wanted and (metres := station_of(station, self.file.job.source.pitch or USUAL_PITCH)) is not None:
            wanted = [cut for cut in self.cuts if cut.station is not None and abs(cut.station - metres) < 0.005]
        if not wanted:
            hint = nearest(station, (cut.name for cut in self.cuts))
            raise InputError(msg("The reach has no such section. {hint}", hint=hint), "--station", self.file.path)
        return wanted[0]

    def section(self, cut: Cut) -> tuple[JobFile, Drawing | Model]:
        """The job as it stands at this station, with its nearest borehole alone, and the section."""
        file = self.file
        with blame(file.path), blame(file.source, DrawingError):
            source = cut.read()
            station = cut.station or 0.0
            job, notes = self.job_at(station)
            waivers = [w for w in job.waivers if w.station is None or self.metres(w.station, "waivers") == station]
            borings, assumptions = [], []
            if self.borings:
                boring, at = min(self.borings, key=lambda pair: (abs(pair[1] - station), pair[1]))
                borings, apart = [self._placed(boring, station, source)], abs(at - station)
                notes.append(Note(msg("Borehole {name} is {apart:.0f} m away.", name=boring.name, apart=apart)))
                text = msg("A borehole over {most:g} m away stands for the section.", most=self.reach.farthest_boring)
                assumptions += [Assumption(text, "reach.farthest_boring")] * (apart > self.reach.farthest_boring)
        drawn = source.section
        section = replace(drawn, notes=(*drawn.notes, *notes), assumptions=(*drawn.assumptions, *assumptions))
        job = job.model_copy(update={"borings": borings, "waivers": waivers})
        return replace(file, job=job, warnings=[], inputs=list(file.inputs)), replace(source, section=section)

    def _placed(self, boring: Boring, station: float, source: Drawing | Model) -> Boring:
        """An offset from the alignment becomes an x. A borehole beside the cut stands at its end."""
        if boring.x is not None or boring.offset is None or not isinstance(source, Model):
            return boring
        axis = source.frame.to_local(self.origin.frame(station).origin)[0]
        return boring.model_copy(
            update={"x": round(float(np.clip(axis + boring.offset, 0.1, source.view[2] - 0.1)), 3)}
        )

    def job_at(self, station: float) -> tuple[Job, list[Note]]:
        if not self.reach.along:
            return self.file.job, []
        data, notes = deepcopy(self.file.data), []
        for name, given in self.reach.along.items():
            place, (*tables, last) = f'reach.along."{name}"', name.split(".")
            stations, values = zip(*sorted((self.metres(at, place), value) for at, value in given.items()), strict=True)
            if not stations[0] - 1e-3 <= station <= stations[-1] + 1e-3:
                raise InputError(msg("These values do not reach this station. Extend them."), place)
            table = data
            for part in tables:
                table = table.setdefault(part, {}) if isinstance(table, dict) else None
            if not tables or tables[0] in _FIXED or not isinstance(table, dict) or len(set(stations)) < len(stations):
                problem = msg("Name a number of the job by its table and key, and give each station once.")
                raise InputError(problem, place)
            table[last] = round(float(np.interp(station, stations, values)), 6)
            notes.append(Note(msg("{key} = {value:.4g}: {origin}", key=name, value=table[last], origin="reach.along")))
        try:
            return self.file.structure.job.model_validate(data), notes
        except ValidationError as error:
            path, problem = explain(error, self.file.structure.job, data)
            raise InputError(problem, f'reach.along."{".".join(map(str, path))}"') from None


@dataclass(frozen=True)
class SheetOrigin:
    drawing: Any
    sheet: Any
    plan: Any
    boxes: dict[str, np.ndarray]
    """Of the sections, by name."""


def metres_of(station: float | str, pitch: float | None, place: str) -> float:
    if not isinstance(station, str):
        return float(station)
    try:
        metres = station_of(station, pitch or USUAL_PITCH)
        metres = float(fold(station)) if metres is None else metres
    except ValueError:
        metres = np.nan
    if not np.isfinite(metres):
        raise InputError(msg('"{text}" is no station. Write No.12+50, 3.2k, 3k200 or metres.', text=station), place)
    return metres


def open_river(file: JobFile) -> River:
    reach, table = getattr(file.job, "reach", None), role_table(file)
    if reach is None or "reach" not in file.job.model_fields_set:
        raise InputError(msg("This job has no [reach] table, so it has no stations."), "--station", file.path)
    river = River(file, reach)
    file.warnings += [
        msg("{key} does not apply to this kind of file and was not used.", key=f"reach.{key}")
        for key in _ONLY["layers" if table == "elements" else "elements"]
        if key in reach.model_fields_set
    ]
    with blame(file.path), blame(file.source, DrawingError):
        first, last = (
            limit if given is None else river.metres(given, f"reach.{key}")
            for key, given, limit in (("start", reach.start, -np.inf), ("end", reach.end, np.inf))
        )
        cuts = _cut_model(river, first, last) if table == "elements" else _split_sheet(river)
        river.cuts = [cut for cut in cuts if cut.station is None or first - 1e-3 <= cut.station <= last + 1e-3]
        river.cuts.sort(key=lambda cut: (cut.station is None, cut.station))
        if not (stations := [cut.station for cut in river.cuts if cut.station is not None]):
            raise InputError(
                msg("No section has a station within the reach. Check the labels, start and end."), "reach"
            )
        river.borings = list(_borings(river))
        _try_along(river, stations)
    if river.numbered and file.job.source.pitch is None:
        file.warnings.append(msg("Numbered stations were taken as 100 m apart. Set source.pitch."))
    return river


def _try_along(river: River, stations: list[float]) -> None:
    """A fault in the job is reported once, and not for every section."""
    for number, waiver in enumerate(river.file.job.waivers, 1):
        if (
            waiver.station is not None
            and river.metres(waiver.station, place := f"waivers[{number}].station") not in stations
        ):
            raise InputError(msg("The reach has no such section. {hint}", hint=""), place)
    faults = []
    for station in stations:
        try:
            river.job_at(station)
        except InputError as error:
            faults.append(error)
        else:
            return
    raise faults[0]


def _borings(river: River) -> Iterator[tuple[Boring, float]]:
    """The job's, or else all of the model's. One that is modelled brings its own position."""
    modelled, file = {}, river.file
    if role_table(file) == "elements":
        from chisui_geometry.ifc.boreholes import boreholes, position

        for element in boreholes(river.origin.file):
            if not file.job.borings or any(boring.name == element.Name for boring in file.job.borings):
                station, left = river.origin.alignment.project(position(river.origin.file, element))
                modelled[element.Name or ""] = (station, left * river.origin.landward)
    nearby = [
        Boring(name=name) for name, (_, offset) in modelled.items() if name and abs(offset) < 2 * max(river.reach.width)
    ]
    for number, boring in enumerate(file.job.borings or nearby, 1):
        place, (station, offset) = f"borings[{number}]", modelled.get(boring.name, (None, None))
        if boring.station is None and station is None:
            raise InputError(msg("Give the borehole's station."), f"{place}.station")
        offset = offset if boring.offset is None else boring.offset
        if boring.x is None and (offset is None or role_table(file) == "layers"):
            raise InputError(msg("Give the borehole's distance landward of x = 0."), f"{place}.x")
        for key, name in (("file", boring.file), ("tests", boring.tests)):
            if name:
                file.input(name, f"{place}.{key}")
        at = station if boring.station is None else river.metres(boring.station, f"{place}.station")
        yield boring.model_copy(update={"offset": offset}), at or 0.0


def _refuse(problem: Message, place: Any) -> Drawing:
    raise DrawingError(problem, place)


def _split_sheet(river: River) -> Iterator[Cut]:
    from chisui_geometry.dxf import cells
    from chisui_geometry.dxf.convert import open_drawing
    from chisui_geometry.dxf.plan import read_plan
    from chisui_geometry.dxf.sheet import Sheet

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


def _cut_model(river: River, first: float, last: float) -> Iterator[Cut]:
    from chisui_geometry.alignment import through
    from chisui_geometry.dxf.cells import MAX_SECTIONS
    from chisui_geometry.ifc.across import Cutter
    from chisui_geometry.ifc.convert import alignment_of, open_model

    file, reach, request = river.file, river.reach, request_of(river.file)
    for key in ("interval", "river"):
        if getattr(reach, key) is None:
            meaning = Message(Reach.model_fields[key].description or "")
            raise InputError(msg("This key is required. Add it: {meaning}", meaning=meaning), f"reach.{key}")
    assert reach.interval and reach.river
    with (model := open_model(file.source)).in_use():
        alignment = through("reach.line", reach.line) if reach.line else alignment_of(model, reach.alignment)
        cutter = river.origin = Cutter(model, request, alignment, reach.river, reach.width)
    file.warnings += model.warnings
    first, last = round(max(first, alignment.start), 3), round(min(last, alignment.end), 3)
    if (last - first) / reach.interval > MAX_SECTIONS:
        problem = msg("There are over {n:,} sections. Check a part of the reach.", n=MAX_SECTIONS)
        raise InputError(problem, "reach.interval")

    def read(station: float) -> Model:
        section, frame = cutter.cut(station)
        return Model(section, request.roles[0].name, model, frame)

    between = np.arange(np.ceil(first / reach.interval), last / reach.interval) * reach.interval
    inner = [station for station in between.round(3).tolist() if first + 0.05 < station < last - 0.05]
    for station in dict.fromkeys([first, *inner, last] if first <= last else ()):
        yield Cut(station_name(station, file.job.source.pitch), station + 0.0, partial(read, station))
