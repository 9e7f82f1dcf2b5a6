"""The drawing or model of a job: its section, and the way back into both formats."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import shapely

from chisui.job.file import JobFile
from chisui.job.kept import Kept, NotKept
from chisui.job.keys import Datum, Report, View
from chisui.text.language import Say
from chisui_geometry.dxf.convention import Convention
from chisui_geometry.dxf.draft import annotate_draft, draft_section, lay_out_on_draft
from chisui_geometry.dxf.draw import warnings_of
from chisui_geometry.dxf.write import annotate_drawing, lay_out
from chisui_geometry.files import is_model
from chisui_geometry.frames import ModelFrame, SheetFrame
from chisui_geometry.marks import Element, Mark
from chisui_geometry.message import DrawingError, InputError, Message, blame, msg, nearest
from chisui_geometry.request import Pick, Request, Role
from chisui_geometry.section import Line, Region, Section
from chisui_geometry.sketch import Sketch

if TYPE_CHECKING:
    from chisui_geometry.dxf.load import DxfFile
    from chisui_geometry.dxf.pages import Pages
    from chisui_geometry.dxf.reading import Reading
    from chisui_geometry.dxf.sheet import Item, Sheet
    from chisui_geometry.ifc.build import Setting
    from chisui_geometry.ifc.load import IfcFile
    from chisui_geometry.ifc.write import Written

_ONLY = {"layers": ("river", "units", "scale", "vertical_exaggeration", "encoding", "base"), "elements": ("axis",)}


def role_table(file: JobFile) -> str:
    return "elements" if is_model(file.source) else "layers"


def convention_of(report: Report, summary_sheet: bool = False) -> Convention:
    names = [*report.mark_layers.items(), *(report.layers.items() if summary_sheet else ())]
    return Convention(report.cad_standard, {str(ours): theirs for ours, theirs in names})


@dataclass(frozen=True)
class Drawing:
    section: Section
    main: str
    file: "DxfFile"
    sheet: "Sheet"
    frame: SheetFrame
    recognised: frozenset[str] = frozenset()
    """The roles that are not simply the lines of their picks."""
    items: "Sequence[Item]" = ()
    """The entities, by the numbers that doubts have as their sources."""
    titled: int | None = None
    """The n of the scale 1:n in the title of the main view."""

    def lay_out(self, marks: Sequence[Mark], report: Report) -> Sketch:
        view = _view(self.section, self.main)
        return lay_out(self.file, self.sheet, self.frame, view, marks, report.scale, self.titled)

    def dxf(self, marks: Sketch, report: Report) -> bytes:
        return annotate_drawing(self.file, marks, convention_of(report))

    def dxf_warnings(self, marks: Sketch, report: Report) -> list[Message]:
        return warnings_of(marks, convention_of(report), self.file.doc)

    def ifc(self, elements: Sequence[Element], job: JobFile, say: Say) -> "Written":
        from chisui_geometry.ifc.build import build_model

        return build_model(self.file.path.stem, elements, setting_of(job, say), say)


@dataclass(frozen=True)
class Model:
    section: Section
    main: str
    file: "IfcFile"
    frame: ModelFrame

    @property
    def view(self) -> tuple[float, float, float, float]:
        return _view(self.section, self.main)

    @cached_property
    def draft(self) -> Sketch:
        return draft_section(self.section, self.main, self.view)

    def _draft_at(self, scale: float | None) -> Sketch:
        return draft_section(self.section, self.main, self.view, scale) if scale else self.draft

    def lay_out(self, marks: Sequence[Mark], report: Report) -> Sketch:
        return lay_out_on_draft(self._draft_at(report.scale), self.view, marks, report.scale)

    def dxf(self, marks: Sketch, report: Report) -> bytes:
        return annotate_draft(self._draft_at(report.scale), marks, convention_of(report))

    def dxf_warnings(self, marks: Sketch, report: Report) -> list[Message]:
        return warnings_of(Sketch(marks.paths, self.draft.texts + marks.texts), convention_of(report))

    def ifc(self, elements: Sequence[Element], job: JobFile, say: Say) -> "Written":
        from chisui_geometry.ifc.write import annotate_model

        roles = {role.name for role in _roles(job, "elements") if role.is_ground}
        parts: list[Region | Line] = [*self.section.regions, *self.section.lines]
        ground = dict.fromkeys(guid for part in parts if part.role in roles for guid in part.sources)
        with self.file.in_use():
            return annotate_model(self.file, self.frame, elements, ground)


def setting_of(file: JobFile, say: Say) -> "Setting":
    from chisui_geometry.ifc.build import Setting

    asked, frame = file.job.ifc, ModelFrame()
    if asked.start and asked.towards:
        heading = np.array([asked.towards.east - asked.start.east, asked.towards.north - asked.start.north])
        frame = ModelFrame((asked.start.east, asked.start.north, 0.0), tuple(heading / np.hypot(*heading)))
    return Setting(asked.version, frame, asked.zone, file.job.report.project, say(file.kind.title))


def _view(section: Section, main: str) -> tuple[float, float, float, float]:
    return tuple(shapely.total_bounds([region.shape for region in section.regions_of(main)]))


def read_source(file: JobFile, kept: Kept | None = None) -> Drawing | Model:
    """With `kept`, the source serves for results alone: its file must not be annotated."""
    request, kept = request_of(file), kept or NotKept()
    with blame(file.source, DrawingError):
        if role_table(file) == "elements":
            paths = [file.source, *file.extra_files()]
            return kept.recall("model", (kept.contents(paths), request), lambda: _read_model(paths, request))
        from chisui_geometry.dxf.load import collection_paused

        with collection_paused():
            drawing, sheet = open_sheet(file.source, request.encoding, kept)
            reading = kept.recall("reading", (sheet, request), lambda: _read_drawing(file, sheet, request, kept))
        file.warnings += drawing.warnings
        return drawing_of(file, drawing, sheet, reading)


def _read_model(paths: Sequence[Path], request: Request) -> Model:
    from chisui_geometry.ifc import convert, read

    model = convert.open_model(paths[0], paths[1:], request.datum)
    with model.in_use():
        section, placement = read.read_section(model, request)
    return Model(section, request.roles[0].name, model, placement)


def open_sheet(path: Path, encoding: str | None, kept: Kept) -> "tuple[DxfFile, Sheet]":
    from chisui_geometry.dxf.convert import open_drawing
    from chisui_geometry.dxf.sheet import Sheet

    def opened() -> "tuple[DxfFile, Sheet]":
        drawing = open_drawing(path, encoding)
        return drawing, Sheet(drawing.doc)

    return kept.recall("sheet", (kept.contents([path]), encoding), opened)


def sorted_pages(sheet: "Sheet", layers: set[str] | None, kept: Kept) -> "Pages":
    from chisui_geometry.dxf.pages import read_pages

    return replace(kept.recall("pages", (sheet, layers), lambda: read_pages(sheet, layers)), searched=set())


def _read_drawing(file: JobFile, sheet: "Sheet", request: Request, kept: Kept) -> "Reading":
    from chisui_geometry.dxf.reading import read_sheet

    _refuse_reach(file, sheet, request)
    return read_sheet(sheet, request, file.kind.recogniser(), sort=partial(sorted_pages, kept=kept))


def drawing_of(file: JobFile, drawing: "DxfFile", sheet: "Sheet", reading: "Reading") -> Drawing:
    from chisui.job.against_sheet import differences, doubts_of

    scene, section = reading.scene, reading.section
    section = replace(section, doubts=(*section.doubts, *drawing.doubts, *doubts_of(file, reading)))
    file.warnings += differences(file, reading)
    main = scene.request.roles[0].name
    stated = scene.views[0].stated if scene.views else {}
    titled = stated.get("across") or stated.get("both")
    return Drawing(section, main, drawing, sheet, reading.frame, frozenset(scene.seen_in), scene.pages.items, titled)


def _refuse_reach(file: JobFile, sheet: "Sheet", request: Request) -> None:
    """Sections side by side would read as one ground with gaps in it."""
    if "reach" in type(file.job).model_fields and not request.roles[0].by_view:
        from chisui_geometry.dxf.cells import count_sections

        if (count := count_sections(sheet, request)) > 1:
            problem = msg(
                "The sheet holds {n} sections with stations. Add a [reach] table to check them all, or "
                "pick one with a window.",
                n=count,
            )
            raise InputError(problem, f"layers.{request.roles[0].name}")


def request_of(file: JobFile) -> Request:
    source, structure, table = file.job.source, file.kind, role_table(file)
    other = "layers" if table == "elements" else "elements"
    file.warnings += [
        msg("{key} does not apply to this kind of file and was not used.", key=f"source.{key}")
        for key in _ONLY[other]
        if key in source.model_fields_set
    ]
    if table == "elements" and "ifc" in file.job.model_fields_set:
        file.warnings.append(msg("{key} does not apply to this kind of file and was not used.", key="ifc"))
    if source.extra_files and table == "layers":
        problem = msg("Only models can be joined. Put all the views into one drawing, and remove this key.")
        raise InputError(problem, "source.extra_files")
    axis = None
    if source.axis:
        (x0, y0), (x1, y1) = source.axis
        if abs(x1 - x0) + abs(y1 - y0) < 0.01:
            raise InputError(msg("The two points coincide. Give the river end, then the land end."), "source.axis")
        axis = ((x0, y0), (x1, y1))
    datum = None
    if source.datum is not None:
        datum = (source.datum.y, source.datum.elevation) if isinstance(source.datum, Datum) else (0.0, source.datum)
    return Request(
        tuple(_roles(file, table)),
        structure.lengths,
        structure.heights,
        structure.river_marker,
        source.river,
        axis,
        source.units,
        source.scale,
        source.vertical_exaggeration,
        datum,
        source.gap,
        source.encoding,
        source.base,
        structure.names_cross_sections(file.data),
    )


def _roles(file: JobFile, table: str) -> Iterator[Role]:
    kinds = {name: kind for name, kind in file.kind.roles.items() if table in kind.tables}
    given = getattr(file.job, table)
    typed = file.data.get("soils")  # an unfinished job has their names, and not yet their values
    soils = tuple(typed if isinstance(typed, dict) else file.job.soils)
    for name in given:
        if name not in kinds:
            raise InputError(msg("There is no such role. {hint}", hint=nearest(name, kinds)), f"{table}.{name}")
    for name, kind in kinds.items():
        if name in given:
            picks = given[name] if isinstance(given[name], list) else [given[name]]
            yield Role(
                name, kind.form, tuple(map(pick_of, picks)), soils, name == "zones", kind.concrete, kind.parted_by
            )
        elif kind.required:
            raise InputError(msg("This key is required. Add it: {meaning}", meaning=kind.meaning), f"{table}.{name}")


def pick_of(given: str | View) -> Pick:
    if isinstance(given, str):
        return Pick((given,))
    return Pick(
        (given.layer,) if isinstance(given.layer, str) else tuple(given.layer),
        tuple(given.window) if given.window else None,
        given.color,
        given.linetype,
        tuple(given.handles or ()),
        given.enlarged,
        given.vertical_exaggeration,
        given.view,
        _points(given.take or []),
        _points(given.leave or []),
        tuple((name, point) for name, places in given.names.items() for point in _points(places)),
        _points(given.add or []),
        _points(given.drop or []),
    )


def _points(places: Sequence[float] | Sequence[Sequence[float]]) -> tuple[tuple[float, float], ...]:
    """One point, or a list of them."""
    return tuple((float(x), float(y)) for x, y in np.reshape(places, (-1, 2)))
