"""The objects of a host's document as a drawing or model, with the job that reads it. Lengths are millimetres."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from chisui.workflows.structure import Structure
from chisui_geometry.message import InputError, Message, msg
from chisui_geometry.request import Form
from chisui_geometry.sketch import width_as_typed

Object = Mapping[str, Any]
Array = NDArray[np.float64]
_OTHER_VIEWS = (Form.CROSS_SECTIONS, Form.PLAN, Form.VIEW, Form.VIEW_LINES)
_PLANES = {2: (0, 1), 1: (0, 2), 0: (1, 2)}
"""The two coordinates of a flat object, by the one that is constant."""


@dataclass(frozen=True)
class Plane:
    normal: int
    level: float

    def flatten(self, points: ArrayLike) -> Array:
        return np.asarray(points, dtype=float)[..., _PLANES[self.normal]]

    def lift(self, points: ArrayLike) -> Array:
        return np.insert(np.asarray(points, dtype=float), self.normal, self.level, axis=-1)


def _plane_of(objects: Sequence[Object]) -> Plane | None:
    points = np.array([point for o in objects for line in o.get("lines", ()) for point in line]).reshape(-1, 3)
    flat = [normal for normal in _PLANES if len(points) and np.ptp(points[:, normal]) < 0.1]
    return Plane(flat[0], float(points[0, flat[0]])) if flat else None


def as_drawing(objects: Sequence[Object], structure: Structure) -> tuple[bytes, dict[str, Any], Plane]:
    """The DXF, its [layers], and the plane of the main view. A role may lie in another plane, as sketches do."""
    import ezdxf

    from chisui_geometry.dxf.write import to_bytes

    main = _plane_of([o for o in objects if o.get("role") == next(iter(structure.roles))])
    doc = ezdxf.new("R2010", units=4)
    space, picks = doc.modelspace(), dict[str, dict[str, Any]]()
    for role in dict.fromkeys(o.get("role", "") for o in objects):
        own = [o for o in objects if o.get("role", "") == role]
        if role and (solid := next((o for o in own if o.get("meshes")), None)):
            raise InputError(
                msg("This is a solid, but the spans are flat. Give all roles as one or the other."), solid["label"]
            )
        side_view = role in structure.roles and structure.roles[role].form not in _OTHER_VIEWS
        plane = _plane_of(own) if role else main
        if (
            main
            and side_view
            and all(np.ptp(np.array(line)[:, main.normal]) < 0.1 for o in own for line in o.get("lines", ()))
        ):
            plane = main
        if main is None or plane is None or (side_view and plane.normal != main.normal):
            problem = msg("These must lie flat in the XY, XZ or YZ plane, and those of the side view in the same one.")
            raise InputError(problem, role or next(iter(structure.roles)))
        for o in own:
            layer = f"{role} {o.get('enlarged') or 1:g} {o.get('stretch') or 0:g}" if role else "other"
            if role:
                pick = {"layer": layer, "enlarged": o.get("enlarged") or 1, "vertical_exaggeration": o.get("stretch")}
                picks.setdefault(role, {})[layer] = {key: value for key, value in pick.items() if value}
            _draw(space, o, layer, plane)
    assert main is not None
    return (
        to_bytes(doc),
        {role: [*found.values()] for role, found in picks.items()},
        main,
    )


def _draw(space: Any, o: Object, layer: str, plane: Plane) -> None:
    from chisui_geometry.dxf.draw import literal

    lines = [plane.flatten(line).round(4) for line in o.get("lines", ()) if len(line) > 1]
    merged = (
        shapely.get_parts(shapely.line_merge(shapely.MultiLineString(lines)))
        if len(lines) > 1
        else [shapely.LineString(x) for x in lines]
    )
    for line in merged:
        space.add_lwpolyline(line.coords, dxfattribs={"layer": layer})
    if "text" in o:
        words, height = literal(o["text"]), o.get("height") or 300.0
        at = plane.flatten(o["at"]) - 0.05 * height * np.array([width_as_typed(words), 1])  # see Label.at
        space.add_text(words, height=height, dxfattribs={"layer": layer, "insert": tuple(at)})
    elif o.get("name") and lines:
        for face in shapely.get_parts(shapely.polygonize([shapely.union_all(merged)])):
            at = face.representative_point().coords[0]
            space.add_text(literal(o["name"]), height=1.0, dxfattribs={"layer": layer, "insert": at})


def as_model(
    objects: Sequence[Object], offset: Array, original: str, warnings: list[Message]
) -> tuple[bytes | None, dict[str, Any]]:
    """The IFC and its [elements]. There is no IFC where the objects still are those of the `original` file."""
    import ifcopenshell.guid

    from chisui_geometry.ifc.build import model_of_meshes
    from chisui_geometry.triangles import Mesh

    parts: dict[str, tuple[str, str, list[Mesh]]] = {}
    for number, o in enumerate(o for o in objects if o.get("role")):
        if not o.get("meshes"):
            raise InputError(
                msg("This is flat, but the spans are solids. Give all roles as one or the other."), o["label"]
            )
        # A copy has the GlobalId of what it was copied from, and is an element of its own.
        guid = o["guid"] if o.get("guid") and o["guid"] not in parts else ifcopenshell.guid.compress(f"{number:032x}")
        meshes = [Mesh((np.array(v) + offset) / 1e3, np.array(f)) for v, f in o["meshes"]]
        parts[guid] = (o["role"], o.get("name") or o["label"], meshes)
    elements: dict[str, list[str]] = {}
    for guid, (role, _, _) in parts.items():
        elements.setdefault(role, []).append(guid)
    if original and Path(original).is_file() and _unchanged(Path(original), parts):
        return None, elements
    if original:
        warnings.append(
            msg(
                "The document differs from {file}, so its own shapes were checked. Properties, boreholes and "
                "excavations in that file were not read.",
                file=Path(original).name,
            )
        )
    return model_of_meshes({guid: (name, meshes) for guid, (_, name, meshes) in parts.items()}), elements


def _unchanged(path: Path, parts: Mapping[str, tuple[str, str, list[Any]]]) -> bool:
    """Every vertex of each lies within 0.1 mm of one of the other, and the names are the same."""
    from scipy.spatial import KDTree

    from chisui_geometry.ifc.load import load_ifc
    from chisui_geometry.ifc.mesh import Mesher

    file = load_ifc(path)
    mesher, known = Mesher(file), {element.GlobalId: element for element in file.elements()}
    for guid, (_, name, meshes) in parts.items():
        if guid not in known or name != (known[guid].Name or file.class_of(known[guid])):
            return False
        ours, theirs = (
            np.vstack([m.vertices[np.unique(m.faces)] for m in ms]) for ms in (meshes, mesher.meshes(known[guid]))
        )
        if max(KDTree(ours).query(theirs)[0].max(), KDTree(theirs).query(ours)[0].max()) > 1e-4:
            return False
    return True
