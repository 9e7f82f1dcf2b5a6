"""A TIN surface, gathered point by point and face by face."""

from array import array
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from chisui_geometry.alignment import MAX_COORDINATE
from chisui_geometry.landxml.points import Points, lacking, read_numbers, unknown_point
from chisui_geometry.message import InputError, msg
from chisui_geometry.triangles import MAX_TRIANGLES, Mesh


def too_many() -> InputError:
    return InputError(msg("The surfaces have over {n:,} triangles. Export a smaller part.", n=MAX_TRIANGLES), "<Faces>")


class Tin:
    """A surface as it is parsed, in compact arrays."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.ids, self.coordinates = array("q"), array("d")
        self.triangles, self.quads = array("q"), array("q")
        self.referring: dict[int, Element] = {}

    def add_point(self, attributes: dict[str, str], text: str) -> None:
        if "pntRef" in attributes and not text.strip():
            self.referring[len(self.ids)], text = Element("P", attributes), "0 0 0"
        self.coordinates.extend(read_numbers(text, 3))
        try:
            self.ids.append(int(attributes["id"]))
        except (KeyError, ValueError, OverflowError):
            raise InputError(lacking("<P id>")) from None

    def add_face(self, attributes: dict[str, str], text: str) -> int:
        """How many triangles it gives."""
        hidden, corners = attributes.get("i", "0").strip(), text.split(maxsplit=4)
        if hidden in ("1", "true"):
            return 0
        if hidden not in ("0", "false") or len(corners) not in (3, 4):
            raise InputError(lacking("<F>"))
        try:
            (self.triangles if len(corners) == 3 else self.quads).extend(map(int, corners))
        except (ValueError, OverflowError):
            raise InputError(lacking("<F>")) from None
        return len(corners) - 2

    def mesh(self, name: str, points: Points, scale: tuple[float, float, float]) -> Mesh:
        try:
            given = np.asarray(self.coordinates).reshape(-1, 3)
            for row, element in self.referring.items():
                given[row] = read_numbers(points.text(element), 3)
            if not len(given) or np.abs(given).max() * max(scale) >= MAX_COORDINATE:
                raise InputError(lacking("<Pnts>"))
            ids, first, rows = np.unique(self.ids, return_index=True, return_inverse=True)
            if (clash := (given[first[rows]] != given).any(axis=1)).any():
                raise InputError(unknown_point(self.ids[int(clash.argmax())]))
            vertices = given[first][:, [1, 0, 2]] * scale
            quads = _rows(ids, self.quads).reshape(-1, 4)
            faces = np.vstack([_rows(ids, self.triangles).reshape(-1, 3), _split(quads, vertices)])
        except InputError as error:
            raise InputError(error.message, msg("surface {name}", name=name)) from None
        used = np.bincount(faces.ravel(), minlength=len(vertices)) > 0
        return Mesh(vertices[used], (np.cumsum(used) - 1)[faces])


def _rows(ids: NDArray[np.int64], corners: "array[int]") -> NDArray[np.int64]:
    rows = np.searchsorted(ids[:-1], wanted := np.asarray(corners))
    if (absent := ids[rows] != wanted).any():
        raise InputError(unknown_point(wanted[absent][0]))
    return rows


def _split(quads: NDArray[np.int64], vertices: NDArray[np.float64]) -> NDArray[np.int64]:
    """Along the diagonal from the first corner, unless that lies outside the quad."""
    side, diagonal, other = (vertices[quads[:, k]] - vertices[quads[:, 0]] for k in (1, 2, 3))
    folded = (np.cross(side, diagonal)[:, 2] * np.cross(diagonal, other)[:, 2]) < 0
    return np.where(folded[:, None], np.roll(quads, 1, axis=1), quads)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
