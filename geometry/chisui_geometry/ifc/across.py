"""Cross-sections of a long model, square to its alignment."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from chisui_geometry.alignment import Alignment
from chisui_geometry.frames import ModelFrame
from chisui_geometry.ifc.axis import Shaped, elevation_zero
from chisui_geometry.ifc.cut import ALONG, silhouette
from chisui_geometry.ifc.load import IfcFile
from chisui_geometry.ifc.mesh import Mesh
from chisui_geometry.ifc.read import Reader, shapes_of
from chisui_geometry.message import DrawingError, msg
from chisui_geometry.request import Form, Request, Role
from chisui_geometry.section import Assumption, Line, Note, Region, Section

_INSIDE = 0.02
"""The first and last cuts are this far inside, since a model ends where its alignment does, m."""
_ROW = 3.0
"""Ties and piles that the plane misses are seen if they lie wholly within this of it, m."""


class Cutter:
    def __init__(
        self, file: IfcFile, request: Request, alignment: Alignment, river: str, widths: Sequence[float]
    ) -> None:
        """The river is on the `river` side, looking towards higher stations. `widths` are to the river and the land."""
        self.file, self.request, self.alignment, self.window = file, request, alignment, (-widths[0], widths[1])
        self.landward = 1 if river == "right" else -1
        """The sign of an offset to the left."""
        self.shaped = shapes_of(file, request)
        self.circles = {
            role: np.array([(*plan.mean(axis=0), np.hypot(*(plan - plan.mean(axis=0)).T).max()) for plan in plans])
            for role, parts in self.shaped.items()
            for plans in [[part.plan() for part in parts]]
        }
        self.notes: list[Note] = []
        self.assumptions: list[Assumption] = []
        self.zero = elevation_zero(file, request, self.shaped[request.roles[0].name], self.notes, self.assumptions)

    def frame(self, station: float) -> ModelFrame:
        """With x = 0 on the alignment."""
        inside = min(max(station, self.alignment.start + _INSIDE), self.alignment.end - _INSIDE)
        (x, y), (c, s) = self.alignment.at(inside)
        return ModelFrame((float(x), float(y), self.zero), (float(-s * self.landward), float(c * self.landward)))

    def cut(self, station: float) -> tuple[Section, ModelFrame]:
        """With x = 0 at the river end of the section."""
        frame, main = self.frame(station), self.request.roles[0]
        reader = Reader(self.file, self.request, list(self.notes), list(self.assumptions), window=self.window)
        for role in self.request.roles:
            met = [part for part in self._crossing(role, frame) if reader.trace(part)]
            if role is main and not met:
                problem = msg("The cut meets none of the soils. Check the alignment, and reach.start and reach.end.")
                raise DrawingError(problem, f"elements.{main.name}")
            if role.form is Form.AREAS and met:
                reader.read(role, met)
            elif role.form is Form.PLATES:
                reader.lines += [Line(role.name, line) for part in met for line in reader.trace(part)]
                reader.regions += self._in_row(role, frame, {part.element.id() for part in met})
            else:
                shapes = (reader.material([part], ALONG, 0.0) for part in met)
                reader.regions += [Region(role.name, p) for shape in shapes for p in shapely.get_parts(shape) if p.area]
        section = reader.section()
        left, bottom, right, top = shapely.total_bounds([region.shape for region in section.regions_of(main.name)])
        self.request.refuse_implausible(right - left, top - bottom)
        x, y, _ = frame.to_model([left, 0, 0])
        return section.shifted(-left), replace(frame, origin=(float(x), float(y), self.zero))

    def _near(self, role: Role, frame: ModelFrame, reach: float) -> Iterator[Shaped]:
        circles = self.circles[role.name]
        x, y = ((circles[:, :2] - frame.origin[:2]) @ frame.axes[:2, :2].T).T
        radius = circles[:, 2] + reach
        near = (np.abs(y) <= radius) & (x + radius >= self.window[0]) & (x - radius <= self.window[1])
        return (self.shaped[role.name][index] for index in np.flatnonzero(near))

    def _crossing(self, role: Role, frame: ModelFrame) -> Iterator[Shaped]:
        """Each element with only the faces that the plane passes through."""
        for part in self._near(role, frame, 0.01):
            meshes = []
            for vertices, faces in part.meshes:
                y = (vertices[:, :2] - frame.origin[:2]) @ frame.axes[1, :2]
                corners = faces[(y < 1e-3)[faces].any(axis=1) & (y > -1e-3)[faces].any(axis=1)]
                if len(corners):
                    used, renumbered = np.unique(corners, return_inverse=True)
                    meshes.append(Mesh(frame.to_local(vertices[used]), renumbered.reshape(-1, 3)))
            if meshes:
                yield Shaped(part.element, meshes)

    def _in_row(self, role: Role, frame: ModelFrame, met: set[int]) -> Iterator[Region]:
        for part in (part for part in self._near(role, frame, _ROW) if part.element.id() not in met):
            for vertices, faces in part.meshes:
                local = frame.to_local(vertices)
                x, y, _ = local[np.unique(faces)].T
                slender = np.ptp(y) < 2.1 and np.abs(y).max() < _ROW
                if slender and self.window[0] < x.mean() < self.window[1]:
                    seen = shapely.get_parts(silhouette([Mesh(local, faces)], ALONG))
                    yield from (Region(role.name, shape) for shape in seen if shape.area)
