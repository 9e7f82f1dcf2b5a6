"""What Chisui keeps in a FreeCAD document and takes from it. Only built-in types, so it opens without the add-on."""

from __future__ import annotations

import json
from contextlib import contextmanager
from typing import Any, Iterator

import FreeCAD
import Mesh
import Part

from ..bridge import settings, text

JOB, MARKS = "ChisuiJob", "ChisuiMarks"
_TAGS = {
    "role": "String",
    "name": "String",
    "guid": "String",
    "enlarged": "Float",
    "stretch": "Float",
    "height": "Float",
}


@contextmanager
def one_step(doc: Any, name: str) -> Iterator[None]:
    """Undone as one, and not done at all if it fails."""
    doc.UndoMode = 1
    doc.openTransaction(name)
    try:
        yield
    except BaseException:
        doc.abortTransaction()
        raise
    doc.commitTransaction()


def tag(obj: Any, name: str) -> Any:
    return getattr(obj, f"Chisui{name.title()}", None)


def set_tag(obj: Any, name: str, value: Any) -> None:
    was_touched = "Touched" in obj.State
    if tag(obj, name) is None:
        obj.addProperty(f"App::Property{_TAGS.get(name, 'String')}", f"Chisui{name.title()}", "Chisui")
    setattr(obj, f"Chisui{name.title()}", value)
    if not was_touched:
        obj.purgeTouched()


def stored(doc: Any, holder: str) -> dict[str, Any]:
    found = doc.getObject(holder) if doc else None
    return json.loads(tag(found, "data") or "{}")


def store(doc: Any, holder: str, data: dict[str, Any]) -> Any:
    group = doc.getObject(holder) or doc.addObject("App::DocumentObjectGroup", holder)
    set_tag(group, "data", json.dumps(data))
    group.setEditorMode("ChisuiData", 2)
    return group


def job_of(doc: Any) -> dict[str, Any]:
    blank = {"structure": next(iter(settings()["structures"])), "values": {}, "offset": [0, 0, 0], "model": ""}
    return {**blank, **stored(doc, JOB)}


def fill(doc: Any, opened: dict[str, Any]) -> None:
    """A polyline's nodes can be edited, and a mesh can be moved."""
    groups: dict[str, list[Any]] = {}
    for item in opened["objects"]:
        obj = _make(doc, item)
        obj.Label = item.get("label") or item.get("text", "")[:40] or obj.Name
        for name in _TAGS:
            if item.get(name):
                set_tag(obj, name, item[name])
        if "guid" in item:
            set_tag(obj, "name", item["label"])  # labels are made unique, and names must not be
        groups.setdefault(item["layer"], []).append(obj)
    for layer, members in groups.items():
        group = doc.addObject("App::DocumentObjectGroup", "Layer")
        group.Label, group.Group = layer, members
    if opened["lettering"]:
        doc.addObject("App::InventorObject", "Lettering").Buffer = _inventor(opened["lettering"])
    store(doc, JOB, {key: opened[key] for key in ("structure", "values", "offset", "model")})
    doc.recompute()


def _make(doc: Any, item: dict[str, Any]) -> Any:
    if "text" in item:
        obj = doc.addObject("App::AnnotationLabel", "Text")  # a plain annotation cannot show Japanese
        obj.LabelText, obj.BasePosition = item["text"].split("\n"), FreeCAD.Vector(*item["at"])
        obj.ViewObject.Frame, obj.ViewObject.TextColor, obj.ViewObject.FontSize = False, (0.5, 0.25, 0.0), 9
        obj.Visibility = bool(item.get("role"))  # the others are shown at their true size by the lettering
        return obj
    if "meshes" in item:
        obj, mesh = doc.addObject("Mesh::Feature", "Element"), Mesh.Mesh()
        for points, faces in item["meshes"]:
            mesh.addMesh(Mesh.Mesh([points[i] for face in faces for i in face]))
        obj.Mesh, obj.ViewObject.Transparency = mesh, 50 if item["role"] == "spans" else 85
        set_tag(obj, "parts", json.dumps([len(faces) for _, faces in item["meshes"]]))
        return obj
    lines = [[FreeCAD.Vector(*point) for point in line] for line in item["lines"]]
    lines = [line for line in lines if any(point != line[0] for point in line)]
    if len(lines) == 1:
        obj = doc.addObject("Part::Polygon", "Line")
        obj.Nodes = lines[0]
    else:
        obj = doc.addObject("Part::Feature", "Lines")
        obj.Shape = Part.makeCompound([Part.makePolygon(line) for line in lines])
    obj.ViewObject.LineWidth, obj.ViewObject.PointSize = 1.0, 1.0
    return obj


def objects_of(doc: Any) -> Iterator[dict[str, Any]]:
    """All that has a role, and the visible lines and texts that marks must keep clear of."""
    for obj in doc.Objects:
        is_shown = obj.Visibility or tag(obj, "height")
        if not tag(obj, "role") and (not is_shown or obj.hasExtension("App::GroupExtension")):
            continue
        geometry = _geometry(obj, bool(tag(obj, "role")))
        if geometry or tag(obj, "role"):
            yield {"label": obj.Label, **{name: tag(obj, name) for name in _TAGS if tag(obj, name)}, **geometry}


def _geometry(obj: Any, with_solids: bool) -> dict[str, Any]:
    moved = FreeCAD.Placement()
    if hasattr(obj, "getGlobalPlacement"):  # the placement of the part or body that holds it
        moved = obj.getGlobalPlacement().multiply(obj.Placement.inverse())

    def placed(points: Any) -> list[list[float]]:
        return [list(moved.multVec(point)) for point in points]

    if obj.TypeId in ("App::Annotation", "App::AnnotationLabel"):
        return {
            "text": " ".join(obj.LabelText),
            "at": list(obj.BasePosition if hasattr(obj, "BasePosition") else obj.Position),
        }
    if isinstance(getattr(obj, "Text", None), list):
        return {"text": " ".join(obj.Text), "at": placed([obj.Placement.Base])[0]}
    if obj.isDerivedFrom("Mesh::Feature"):
        points, faces = obj.Mesh.Topology
        counts = json.loads(tag(obj, "parts") or "[]")
        counts = counts if sum(counts) == len(faces) else [len(faces)]
        parts = [faces[sum(counts[:i]) : sum(counts[: i + 1])] for i in range(len(counts))]
        return {"meshes": [[placed(points), part] for part in parts]} if with_solids else {}
    shape = Part.getShape(obj)
    if shape.isNull():
        return {}
    if shape.Solids:
        meshes = [solid.tessellate(0.2) for solid in shape.Solids if with_solids]
        return {"meshes": [[placed(points), faces] for points, faces in meshes]} if meshes else {}
    return {"lines": [placed(edge.discretize(Deflection=0.05)) for edge in shape.Edges if edge.Length > 1e-6]}


def replace_marks(doc: Any, reply: dict[str, Any]) -> None:
    with one_step(doc, text("check")):
        group = store(
            doc, MARKS, {key: reply[key] for key in ("headline", "colour", "remarks", "results", "report", "view")}
        )
        group.Label = text("marks")
        for layer in list(group.Group):
            for name in [part.Name for part in getattr(layer, "Group", ())] + [layer.Name]:
                doc.removeObject(name)
        for name in dict.fromkeys(part["layer"] for part in reply["marks"]):
            layer = group.newObject("App::DocumentObjectGroup", "ChisuiLayer")
            drawn = layer.newObject("App::InventorObject", "ChisuiMark")
            parts = [part for part in reply["marks"] if part["layer"] == name]
            drawn.Buffer = _inventor(parts)
            layer.Visibility = drawn.Visibility = parts[0]["shown"]
            layer.Label, drawn.Label = name, name.partition("-")[2].title()
            for obj in (layer, drawn, group):
                obj.purgeTouched()


def _inventor(parts: list[dict[str, Any]]) -> str:
    return "#Inventor V2.1 ascii\n" + "".join(map(_separator, parts))


def _separator(part: dict[str, Any]) -> str:
    def points(rows: list[list[float]]) -> str:
        return "Coordinate3 { point [" + ",".join(" ".join(map(str, row)) for row in rows) + "] }"

    lines = points([point for line in part["lines"] for point in line])
    counts = ",".join(str(len(line)) for line in part["lines"])
    faces = ",".join("{},{},{},-1".format(*face) for face in part["triangles"])
    style = "LightModel {{ model BASE_COLOR }} BaseColor {{ rgb {} {} {} }} PickStyle {{ style UNPICKABLE }}".format(
        *part["colour"]
    )
    drawn = f"{lines} LineSet {{ numVertices [{counts}] }}" if counts else ""
    drawn += f" {points(part['points'])} IndexedFaceSet {{ coordIndex [{faces}] }}" if faces else ""
    return f"Separator {{ {style} {drawn} }}\n"
