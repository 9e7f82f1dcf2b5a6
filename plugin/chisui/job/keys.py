"""The keys that every job has. A structure adds its own in a subclass."""

import datetime
import math
from collections.abc import Mapping
from typing import Annotated, ClassVar, Literal

from pydantic import Field, field_validator, model_validator

from chisui_checks.common.ground.inputs import Consolidation, Stage, Treatment
from chisui_checks.inputs import ELEVATIONS, POSITIONS, Inputs, Level, Name, Number, key
from chisui_checks.soils import Soil, Water
from chisui_geometry.message import InputError, msg

Pair = Annotated[list[Number], Field(min_length=2, max_length=2)]
Patterns = Name | Annotated[list[Name], Field(min_length=1, max_length=2000)]
FileName = Annotated[str, Field(min_length=1, max_length=1000)]
Factor = Annotated[float, Field(ge=1e-4, le=1e5)]
Station = Number | Name
Prose = Annotated[str, Field(max_length=4000)]


class Datum(Inputs):
    y: Number = key(..., msg("A drawing y, or a model z in metres"))
    elevation: Level = key(..., msg("Its elevation"), "m", ELEVATIONS)


class Source(Inputs):
    file: FileName | None = key(None, msg("The drawing or model, from the job's folder"))
    extra_files: list[FileName] = key(
        list, msg("Further IFC or LandXML files of a model, such as its ground and its alignment"), max_length=20
    )
    river: Literal["left", "right"] | None = key(None, msg("Side of the sheet on which the river lies"))
    axis: Annotated[list[Pair], Field(min_length=2, max_length=2)] | None = key(
        None, msg("Two points of the section line in a model, river end first"), "m"
    )
    units: Literal["mm", "cm", "m", "in", "ft"] | None = key(None, msg("Unit of the drawing; from evidence if unset"))
    scale: Factor = key(1.0, msg("100 for a drawing made at 1:100 in paper units"), "", (0.001, 2000))
    vertical_exaggeration: Factor = key(1.0, msg("Vertical scale over horizontal scale"), "", (1, 20))
    datum: Number | Datum | None = key(
        None, msg("Elevation of drawing y = 0 or model z = 0, or of another height"), "m"
    )
    base: Level | None = key(
        None, msg("Elevation of the base of the lowest stratum, where no line shows it"), "m", ELEVATIONS
    )
    gap: Annotated[float, Field(ge=1e-4, le=0.2)] = key(
        0.01, msg("Largest gap between lines to close"), "m", (0.001, 0.05), shown="mm"
    )
    encoding: Literal["cp932", "utf-8", "cp1250", "cp1251", "cp1252"] | None = key(
        None, msg("Encoding of the drawing; judged from its bytes if unset")
    )
    station: Station | None = key(None, msg("Station of this job, for the plot of many jobs"), "m")
    pitch: Annotated[float, Field(ge=1, le=1000)] | None = key(
        None, msg("From one numbered station, such as No.12, to the next; if unset, the model's or 100"), "m", (20, 200)
    )

    @field_validator("file", mode="before")
    @classmethod
    def _one_file(cls, value: object) -> object:
        if isinstance(value, list):
            problem = msg("Name the file that holds the structure here, and list the others in source.extra_files.")
            raise InputError(problem, "source.file")
        return value


Places = Annotated[list[Pair], Field(min_length=1, max_length=200)]


class View(Inputs):
    view: Name | None = key(None, msg("Title of a view, with * as a wildcard, in which the role is to be recognised"))
    layer: Patterns = key("*", msg("Layer names, with * and ? as wildcards"))
    window: Annotated[list[Number], Field(min_length=4, max_length=4)] | None = key(
        None, msg("Only lines wholly within x0, y0, x1, y1 of the drawing")
    )
    color: Annotated[int, Field(ge=1, le=255)] | None = key(None, msg("Only lines of this colour number"))
    linetype: Name | None = key(None, msg("Only lines of this linetype"))
    handles: Annotated[list[Name], Field(min_length=1)] | None = key(None, msg("Only entities with these handles"))
    enlarged: Factor = key(1.0, msg("How many times larger than the main view this view is drawn"), "", (0.01, 100))
    vertical_exaggeration: Factor | None = key(
        None, msg("Vertical exaggeration of this view, if it differs"), "", (0.05, 20)
    )
    take: Places | None = key(None, msg("Points of the drawing in the faces, or on the lines, that make the part"))
    add: Places | None = key(None, msg("Points of the drawing in faces, or on lines, that were missed"))
    drop: Places | None = key(None, msg("Points of the drawing at parts that were recognised wrongly"))
    leave: Places | None = key(None, msg("Points of the drawing on lines that are no part of it"))
    names: dict[Name, Pair | Places] = key(
        dict, msg("For soils: points of the drawing in each that the sheet does not name")
    )


class Boring(Inputs):
    name: Name = key(..., msg("Name of the borehole; in a model, that of its IfcBorehole"))
    file: FileName | None = key(None, msg("Its log: the national XML, or a table of depth and n"))
    tests: FileName | None = key(None, msg("Its soil-test summary XML"))
    x: Number | None = key(None, msg("Its position along the section"), "m", POSITIONS)
    station: Station | None = key(None, msg("In a reach: its station"), "m")
    offset: Number | None = key(
        None, msg("In a reach from a model: landward of the alignment, in place of x"), "m", POSITIONS
    )
    collar: Level | None = key(None, msg("Elevation of its collar, in place of the log's"), "m", ELEVATIONS)


class Waiver(Inputs):
    id: Name = key(..., msg("Result id to waive"))
    at: Name | None = key(None, msg("Only at this place"))
    case: Name | None = key(None, msg("Only in this case"))
    station: Station | None = key(None, msg("Only at this station of a reach"), "m")
    value: Number | Name | None = key(None, msg("The worst value that is accepted, in the unit of the result"))
    limit: Number | Name | None = key(None, msg("The limit that it was accepted against"))
    not_checked: bool = key(False, msg("It is for a check that is not made, and covers no NG"))
    reason: Annotated[str, Field(pattern=r"\S", max_length=2000)] = key(..., msg("The reason, which is printed"))


class Confirmed(Inputs):
    code: Name = key(..., msg("Code of the doubt to close"))
    key_: Name | None = key(None, msg("Only that of this job key"), alias="key")
    at: Pair | None = key(None, msg("Only that at this x and elevation"), "m")
    station: Station | None = key(None, msg("Only at this station of a reach"), "m")
    numbers: Annotated[list[Number], Field(max_length=50)] | None = key(
        None, msg("Only while the doubt states these numbers, as results.json lists them")
    )
    reason: Annotated[str, Field(pattern=r"\S", max_length=2000)] = key(..., msg("The reason, which is printed"))


MarkLayer = Literal[
    "CHISUI-SUMMARY", "CHISUI-SECTION", "CHISUI-REPAIR", "CHISUI-DOUBT", "CHISUI-PROBLEM", "CHISUI-JOINT",
    "CHISUI-SPAN", "CHISUI-CAMBER", "CHISUI-SETTLEMENT", "CHISUI-CUTOFF", "CHISUI-WING", "CHISUI-FLOW",
    "CHISUI-MONITORING", "CHISUI-LOAD", "CHISUI-RESULTANT", "CHISUI-SPILLWAY", "CHISUI-PROPOSAL", "CHISUI-SEEPAGE",
    "CHISUI-SLIP", "CHISUI-APRON", "CHISUI-LIQUEFACTION", "CHISUI-STRETCH", "CHISUI-COUNTERMEASURE", "CHISUI-REACH",
    "CHISUI-DESIGN", "CHISUI-BORING", "CHISUI-FRAME", "CHISUI-TEXT", "CHISUI-DIMENSION", "CHISUI-SOIL",
    "CHISUI-SPAN-DETAIL", "CHISUI-WING-DETAIL", "CHISUI-FLOW-DETAIL", "CHISUI-MONITORING-DETAIL",
    "CHISUI-SLIP-DETAIL",
]  # fmt: skip
SheetLayer = Literal[
    "CHISUI-FRAME", "CHISUI-TEXT", "CHISUI-DIMENSION", "CHISUI-SECTION", "CHISUI-SOIL", "CHISUI-BORING",
    "CHISUI-CUTOFF", "CHISUI-SETTLEMENT", "CHISUI-CAMBER", "CHISUI-SUMMARY",
]  # fmt: skip
LayerName = Annotated[str, Field(pattern=r'^[^<>/\\":;?*|=`,\x00-\x1f]{1,200}$')]
Line = Annotated[str, Field(max_length=120)]


class Report(Inputs):
    project: Line = key("", msg("Project"))
    client: Line = key("", msg("Client"))
    company: Line = key("", msg("Company"))
    date: Line | datetime.date = key("", msg("Date"))
    number: Line = key("", msg("Drawing number"))
    treatment: Prose = key("", msg("Ground treatment"))
    risks: Prose = key("", msg("Risks of ground failure during construction"))
    monitoring: Prose = key("", msg("Monitoring plan"))
    conditions: Prose = key("", msg("Construction conditions"))
    notes: Prose = key("", msg("Notes"))
    scale: Annotated[float, Field(ge=5, le=10_000)] | None = key(
        None, msg("The n of the scale 1:n at which the view is printed, which sizes the text of marks"), "", (5, 10_000)
    )
    cad_standard: bool = key(False, msg("Give marks the layer names, colours and line types of CAD製図基準"))
    mark_layers: dict[MarkLayer, LayerName] = key(dict, msg("The office's names for the layers of marks"))
    layers: dict[SheetLayer, LayerName] = key(dict, msg("The office's names for the layers of the summary sheet"))


MapMetres = Annotated[float, Field(ge=-1e6, le=1e6)]


class MapPoint(Inputs):
    north: MapMetres = key(..., msg("X of the plane rectangular coordinates"), "m", (-4e5, 4e5))
    east: MapMetres = key(..., msg("Y of the plane rectangular coordinates"), "m", (-2e5, 2e5))


class BuiltModel(Inputs):
    version: Literal["IFC2X3", "IFC4", "IFC4X3"] = key("IFC4", msg("Schema of the model"))
    zone: Annotated[int, Field(ge=1, le=19)] | None = key(None, msg("Zone of the plane rectangular system, JGD2011"))
    start: MapPoint | None = key(None, msg("Where x = 0 of the section lies on the map"))
    towards: MapPoint | None = key(None, msg("A second point on the axis, landward or downstream of the first"))

    @model_validator(mode="after")
    def _placed_wholly(self) -> "BuiltModel":
        lacking = [name for name in ("zone", "start", "towards") if getattr(self, name) is None]
        if 0 < len(lacking) < 3:
            raise InputError(
                msg("A place on the map needs zone, start and towards. Add this key."), f"ifc.{lacking[0]}"
            )
        if self.start and self.towards:
            apart = math.hypot(self.start.north - self.towards.north, self.start.east - self.towards.east)
            if not 1 <= apart <= 2000:
                problem = msg(
                    "The two points are {apart:.6g} m apart, and must be 1 to 2000 m. Give X and Y in metres, with "
                    "their signs.",
                    apart=apart,
                )
                raise InputError(problem, "ifc.towards")
        return self


class Job(Inputs):
    AS_DRAWN: ClassVar[tuple[str, ...]] = ()
    """The ids of results that only repeat the drawing."""
    ONLY_FOR: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    """The tables that serve only some results, each with how the ids of those begin."""

    structure: str = key(..., msg("Kind of structure"))
    source: Source = key(Source, msg("Drawing or model"))
    layers: dict[str, Name | View | Annotated[list[Name | View], Field(min_length=1)]] = key(
        dict, msg("For a drawing: the layers or views of each role")
    )
    elements: dict[str, Patterns] = key(dict, msg("For a model: the names, classes or GlobalIds of each role"))
    water: Water = key(Water, msg("Water"))
    soils: dict[Name, Soil] = key(dict, msg("Soils, by their drawn names"))
    borings: list[Boring] = key(list, msg("Boreholes"), max_length=200)
    report: Report = key(Report, msg("Documents"))
    ifc: BuiltModel = key(BuiltModel, msg("For a drawing: the model that is built from it"))
    waivers: list[Waiver] = key(list, msg("Checks that the engineer sets aside"))
    confirmed: list[Confirmed] = key(list, msg("Doubts that the engineer has looked into and closes"))

    def unused(self) -> tuple[str, ...]:
        """The tables whose defaults play no part in this job."""
        return ()

    def bears_on(self, key: str, result_id: str) -> bool:
        """False only where a dotted key certainly plays no part in a result."""
        table = key.replace("[", ".").partition(".")[0]
        if table in ("source", "layers"):
            return True
        if table in ("design", "ifc") or result_id in self.AS_DRAWN:
            return False
        return result_id.startswith(self.ONLY_FOR.get(table, ""))

    def soils_named(self) -> set[str]:
        """The soils that keys name, which need no region."""
        return set()


class StagedJob(Job):
    """The job of a structure whose ground the FEM can analyse."""

    consolidation: Consolidation = key(Consolidation, msg("FEM analysis of the ground"))
    stages: list[Stage] = key(list, msg("Stages of construction"), max_length=60)
    treatments: list[Treatment] = key(list, msg("Alternative treatments to compare"), max_length=8)

    def soils_named(self) -> set[str]:
        stages = [*self.stages, *(stage for treatment in self.treatments for stage in treatment.stages)]
        return {stage.soil for stage in stages if stage.soil}
