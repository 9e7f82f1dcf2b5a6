"""The triangles of chosen elements, in model metres: one mesh for each solid or surface that an element has."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import ifcopenshell.util.element
import ifcopenshell.util.placement
import numpy as np

from chisui_geometry.files import left_out
from chisui_geometry.ifc.load import IfcFile
from chisui_geometry.message import DrawingError, Message, msg
from chisui_geometry.triangles import MAX_TRIANGLES, Mesh

MAX_DEPTH = 300
"""Of the references beneath an element's shape and placement."""


def place_of(element: Any) -> Message:
    return msg("element {name} ({id})", name=element.Name or element.is_a(), id=element.GlobalId)


class Mesher:
    def __init__(self, file: IfcFile) -> None:
        self.file = file
        self._triangles = 0
        self._weights: dict[int, int] = {}

    def meshes(self, element: Any) -> list[Mesh]:
        """An assembly with no shape of its own is the sum of its parts."""
        parts = [element] if element.Representation else ifcopenshell.util.element.get_decomposition(element)
        shaped = sorted(
            (p for p in parts if p.Representation and not p.is_a("IfcFeatureElement")), key=lambda p: p.id()
        )
        return [mesh for part in shaped for mesh in self._own(part)]

    def _own(self, element: Any) -> list[Mesh]:
        roots = (element.Representation, element.ObjectPlacement)
        self._count(sum(self._weight(root.id(), element, 0) for root in roots if root is not None), element, False)
        try:
            meshes = self._tessellated(element) or self._from_kernel(element)
            sound = all(np.isfinite(m.vertices[m.faces]).all() and m.faces.min() >= 0 for m in meshes)
        except Exception as error:  # the geometry kernel raises many kinds of error
            raise _damaged(element) from error
        if not meshes or not sound:
            raise _damaged(element)
        self._count(sum(len(mesh.faces) for mesh in meshes), element, True)
        return meshes

    def _count(self, triangles: int, element: Any, made: bool) -> None:
        if self._triangles + triangles > MAX_TRIANGLES:
            problem = msg("The chosen elements have over {n:,} triangles. Export a smaller part.", n=MAX_TRIANGLES)
            raise DrawingError(problem, place_of(element))
        self._triangles += triangles * made

    def _weight(self, number: int, element: Any, depth: int) -> int:
        """A floor on the triangles beneath an instance. It also finds the loops and holes that the kernel hides."""
        if number in self._weights:
            return self._weights[number]
        step = self.file.step
        if depth > MAX_DEPTH or number not in step.instances:
            raise _damaged(element)
        name = step.instances[number][0]
        if name.endswith("CONTEXT") or name in ("IFCCARTESIANPOINT", "IFCDIRECTION", "IFCCARTESIANPOINTLIST3D"):
            return 0
        try:
            self.file.model.by_id(number)
        except RuntimeError:
            raise _damaged(element) from None
        weight = step.text(number).count(b"(") - 2 if name.startswith("IFCTRIANGULATED") else 0
        weight += name.endswith(("FACE", "SOLID"))
        for child in step.references(number):
            weight += self._weight(child, element, depth + 1)
        self._weights[number] = weight
        return weight

    def _tessellated(self, element: Any) -> list[Mesh]:
        """Triangles as they stand in the file. The kernel would sew them first, which takes minutes on terrain."""
        shapes = element.Representation.Representations
        bodies = [shape for shape in shapes if shape.RepresentationIdentifier == "Body"] or shapes
        items = [item for body in bodies[:1] for item in body.Items]
        placement = element.ObjectPlacement
        if getattr(element, "HasOpenings", None) or not (placement is None or placement.is_a("IfcLocalPlacement")):
            return []
        if not all(item.is_a("IfcTriangulatedFaceSet") for item in items):
            return []
        with np.errstate(invalid="ignore"):
            matrix = ifcopenshell.util.placement.get_local_placement(placement)
        if not np.allclose(matrix[:3, :3].T @ matrix[:3, :3], np.eye(3), atol=1e-6):
            return []  # a RefDirection need not be square to its Axis, and only the kernel makes it so
        meshes = []
        for item in items:
            points, faces = np.array(item.Coordinates.CoordList, dtype=float), np.array(item.CoordIndex) - 1
            if item.PnIndex:
                faces = np.array(item.PnIndex)[faces] - 1
            if len(flags := getattr(item, "Flags", None) or ()) == len(faces):
                faces = faces[np.array(flags) >= 0]
            meshes.append(Mesh((points @ matrix[:3, :3].T + matrix[:3, 3]) * self.file.metres, faces))
        return meshes

    def _from_kernel(self, element: Any) -> list[Mesh]:
        import ifcopenshell.geom

        settings = ifcopenshell.geom.settings()
        settings.set("use-world-coords", True)
        settings.set("circle-segments", 96)
        settings.set("mesher-angular-deflection", 0.07)
        ifcopenshell.get_log()  # reading it empties it
        with _quiet():
            shape = ifcopenshell.geom.create_shape(settings, element)
        errors = re.findall(
            r"(?im)^\[error\](?: \[[^]]*\])*(?: \{[^}]*\})? (.*(?:\n#\d+=\w+)?)", ifcopenshell.get_log()
        )
        self.file.doubts += left_out("IfcOpenShell", (f"{element.Name or element.GlobalId}: {text}" for text in errors))
        vertices = np.array(shape.geometry.verts, dtype=float).reshape(-1, 3)
        faces = np.array(shape.geometry.faces, dtype=np.int64).reshape(-1, 3)
        items = np.array(shape.geometry.item_ids)
        if len(items) != len(faces):
            return [Mesh(vertices, faces)]
        return [Mesh(vertices, faces[items == item]) for item in np.unique(items)]


def _damaged(element: Any) -> DrawingError:
    problem = msg("The shape of this element is damaged or of a kind that is not read. Export it as a solid or mesh.")
    return DrawingError(problem, place_of(element))


@contextmanager
def _quiet() -> Iterator[None]:
    """The kernel prints debugging text on the standard output of the process."""
    try:
        sys.stdout.flush()
        saved = os.dup(1)
    except (AttributeError, OSError):  # a program with no console
        yield
        return
    try:
        with Path(os.devnull).open("wb") as sink:
            os.dup2(sink.fileno(), 1)
            yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)
