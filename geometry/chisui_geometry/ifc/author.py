"""Make IFC instances for elements, shapes and property sets, in any of the three schemas."""

import hashlib
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

import ifcopenshell.guid
import numpy as np

from chisui_geometry.frames import ModelFrame
from chisui_geometry.ifc.load import ANNOTATION
from chisui_geometry.marks import PSET_PREFIX, Element, Property, Solid

IFC_TYPES = {
    "length": "IfcLengthMeasure",
    "angle": "IfcPlaneAngleMeasure",
    "ratio": "IfcRatioMeasure",
    "force": "IfcForceMeasure",
    "pressure": "IfcPressureMeasure",
    "text": "IfcText",
    "flag": "IfcBoolean",
}


class Author:
    """Numbers its instances from `first`, and derives GlobalIds from `seed`, so that a second run repeats them."""

    def __init__(self, model: Any, first: int, metres: float, frame: ModelFrame, seed: str) -> None:
        self.model, self.metres, self.frame, self.seed = model, metres, frame, seed
        self.made: list[Any] = []
        self._first = first
        self._ids = {root.GlobalId for root in model.by_type("IfcRoot")}
        self._units: dict[str, Any] = {}

    def make(self, kind: str, *values: Any, **named: Any) -> Any:
        self.made.append(self.model.create_entity(kind, *values, id=self._first + len(self.made), **named))
        return self.made[-1]

    def rooted(self, kind: str, key: str, **named: Any) -> Any:
        while (guid := ifcopenshell.guid.compress(_digest(f"{self.seed}/{kind}/{key}"))) in self._ids:
            key += "+"
        self._ids.add(guid)
        return self.make(kind, GlobalId=guid, OwnerHistory=self._history, **named)

    @cached_property
    def _history(self) -> Any:
        """Only IFC2X3 requires one."""
        if self.model.schema != "IFC2X3":
            return None
        if existing := self.model.by_type("IfcOwnerHistory"):
            return min(existing, key=lambda history: history.id())
        company = self.make("IfcOrganization", Name="Chisui")
        user = self.make("IfcPersonAndOrganization", self.make("IfcPerson", FamilyName="Chisui"), company)
        program = self.make("IfcApplication", company, "1", "Chisui", "Chisui")
        return self.make("IfcOwnerHistory", user, program, ChangeAction="ADDED", CreationDate=0)

    def axes(self, origin: Iterable[float] = (0, 0, 0), z: Sequence[float] = (), x: Sequence[float] = ()) -> Any:
        point = self.make("IfcCartesianPoint", self._lengths(origin))
        return self.make("IfcAxis2Placement3D", point, *(self._direction(d) for d in (z, x) if len(d)))

    def _direction(self, ratios: Iterable[float]) -> Any:
        return self.make("IfcDirection", [float(r) + 0.0 for r in ratios])

    def _lengths(self, metres: Iterable[float]) -> list[float]:
        return [round(float(m), 6) / self.metres + 0.0 for m in metres]

    def element(self, element: Element, context: Any) -> Any:
        return self.rooted(
            "IfcBuildingElementProxy",
            f"{element.role}/{element.name}",
            Name=element.name[:255],
            Description=element.role,
            ObjectType=ANNOTATION if element.annotation else element.role,
            **(self.shaped([element.solid], context) if element.solid else self.sheets(element.faces, context)),
        )

    def shaped(self, solids: Sequence[Solid], context: Any) -> dict[str, Any]:
        """The attributes that give an element these solids."""
        body = self.make("IfcShapeRepresentation", context, "Body", "SweptSolid", [*map(self._solid, solids)])
        place = self.axes(self.frame.origin, self.frame.axes[2], self.frame.axes[0])
        return {
            "ObjectPlacement": self.make("IfcLocalPlacement", None, place),
            "Representation": self.make("IfcProductDefinitionShape", None, None, [body]),
        }

    def sheets(self, quads: Iterable[Iterable[Iterable[float]]], context: Any) -> dict[str, Any]:
        """The attributes that give an element these open faces, whose corners are in the model's own coordinates."""
        faces = []
        for a, b, c, d in ([self.make("IfcCartesianPoint", self._lengths(p)) for p in quad] for quad in quads):
            for corners in ((a, b, c), (a, c, d)):
                faces.append(
                    self.make("IfcFace", [self.make("IfcFaceOuterBound", self.make("IfcPolyLoop", corners), True)])
                )
        surface = self.make("IfcShellBasedSurfaceModel", [self.make("IfcOpenShell", faces)])
        body = self.make("IfcShapeRepresentation", context, "Body", "SurfaceModel", [surface])
        return {
            "ObjectPlacement": self.make("IfcLocalPlacement", None, self.axes()),
            "Representation": self.make("IfcProductDefinitionShape", None, None, [body]),
        }

    def _solid(self, solid: Solid) -> Any:
        outer, *inner = (self._ring(ring.coords) for ring in (solid.profile.exterior, *solid.profile.interiors))
        kind = "IfcArbitraryProfileDefWithVoids" if inner else "IfcArbitraryClosedProfileDef"
        profile = self.make(kind, "AREA", None, outer, *([inner] if inner else []))
        if solid.along:
            position = self.axes((solid.start, 0, 0), (1, 0, 0), (0, 1, 0))
        else:
            position = self.axes((0, solid.end, 0), (0, -1, 0), (1, 0, 0))
        sweep = np.array([0.0, solid.rise, solid.end - solid.start])
        depth = float(np.linalg.norm(sweep))
        return self.make("IfcExtrudedAreaSolid", profile, position, self._direction(sweep / depth), depth / self.metres)

    def _ring(self, coordinates: Any) -> Any:
        points = [self.make("IfcCartesianPoint", self._lengths(point)) for point in coordinates[:-1]]
        return self.make("IfcPolyline", [*points, points[0]])

    def contain(self, elements: list[Any], structure: Any, name: str = PSET_PREFIX + "Contents") -> None:
        if elements and structure is not None:
            self.rooted(
                "IfcRelContainedInSpatialStructure",
                "",
                Name=name,
                RelatedElements=elements,
                RelatingStructure=structure,
            )

    def describe(self, element: Element, targets: list[Any]) -> None:
        for name, properties in element.properties.items():
            key = f"{targets[0].GlobalId}/{name}"
            pset = self.rooted("IfcPropertySet", key, Name=name, HasProperties=[*map(self._property, properties)])
            self.rooted("IfcRelDefinesByProperties", key, RelatedObjects=targets, RelatingPropertyDefinition=pset)

    def _property(self, item: Property) -> Any:
        """Lengths are in the project's unit, since many viewers ignore a property's own."""
        value, unit = item.value, None
        if not isinstance(value, str | bool):
            value = float(f"{value / (self.metres if item.measure == 'length' else 1):.7g}")
            unit = self._unit(item.measure)
        wrapped = self.model.create_entity(IFC_TYPES[item.measure], value)
        return self.make("IfcPropertySingleValue", item.name, None, wrapped, unit)

    def _unit(self, measure: str) -> Any:
        if measure not in self._units:
            self._units[measure] = self._new_unit(measure)
        return self._units[measure]

    def _new_unit(self, measure: str) -> Any:
        if measure == "length":
            declared = self.model.by_type("IfcProject")[0].UnitsInContext
            return next(
                (u for u in (declared.Units if declared else ()) if getattr(u, "UnitType", "") == "LENGTHUNIT"), None
            )
        if measure == "angle":
            radian = self.make("IfcSIUnit", UnitType="PLANEANGLEUNIT", Name="RADIAN")
            size = self.make(
                "IfcMeasureWithUnit", self.model.create_entity("IfcPlaneAngleMeasure", np.pi / 180), radian
            )
            exponents = self.make("IfcDimensionalExponents", *[0] * 7)
            return self.make("IfcConversionBasedUnit", exponents, "PLANEANGLEUNIT", "degree", size)
        if measure in ("force", "pressure"):
            name = "NEWTON" if measure == "force" else "PASCAL"
            return self.make("IfcSIUnit", UnitType=f"{measure.upper()}UNIT", Prefix="KILO", Name=name)
        return None


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]
