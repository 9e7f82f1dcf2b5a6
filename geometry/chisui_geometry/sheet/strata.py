"""The soils of a view: the faces between its ground lines, each with the name that the sheet gives it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely import LineString, Polygon

from chisui_geometry.message import DrawingError, Message, fault_at, msg
from chisui_geometry.sheet.faces import Trace, faces_of, segments_of, size_of, thickness
from chisui_geometry.sheet.ink import Leader, Text
from chisui_geometry.sheet.names import Names, is_fill
from chisui_geometry.sheet.sight import Sight
from chisui_geometry.sheet.terrain import EXTRA_FILL, Closing, close_ground, toes

_THIN = 0.6
"""A nameless strip up to this thick is a facing, a pavement or a line drawn twice, m."""
_SMALL = 3.0
"""m²."""
_MARGIN = 3.0
"""An open lowest stratum reaches at least this far under all that is drawn in it, m."""


@dataclass
class Setting:
    """What the structure brings to its ground."""

    dividers: Sequence[LineString] = ()
    solid: shapely.Geometry = field(default_factory=Polygon)
    deepest: float = np.inf
    """The lowest tip of its piles."""
    fills: bool = True
    """Whether fills are among the soils."""
    base: float | None = None
    """Of the lowest stratum, as the job gives it."""
    named: Sequence[tuple[str, tuple[float, float]]] = ()
    """Places that the job names."""


@dataclass(frozen=True)
class Soils:
    regions: list[tuple[str, Polygon]]
    open_below: str | None
    """The lowest stratum, where no line shows its base."""


@dataclass(eq=False)
class _Face:
    shape: Polygon
    name: str = ""


def read_strata(sight: Sight, found: Sequence[Trace], names: Names, setting: Setting) -> Soils:
    labels = [(name, label) for name, label in names.placed(sight.ink) if setting.fills or not _is_backfill(name)]
    if not found or max(trace.width for trace in found) < 5:
        raise DrawingError(msg("No ground line was found. Check the view or layer, and its scale."), sight.key)
    closing = close_ground(found, setting.dividers, setting.solid)
    base = _base(sight, closing, labels, setting)
    ground = _Ground(sight, closing, names, setting, base, _faces(closing, setting, base))
    ground.name_faces(labels)
    ground.settle_nameless()
    return ground.result()


def _is_backfill(name: str) -> bool:
    return not name.isascii() and is_fill(name)


def _base(sight: Sight, closing: Closing, labels: list[tuple[str, Text | Leader]], setting: Setting) -> float:
    lowest = min(trace.box[1] for trace in closing.drawn if closing.is_wide(trace))
    if setting.base is not None:
        return setting.base
    under = [
        label.at[1] - 1
        for _, label in labels
        if closing.left < label.at[0] < closing.right and label.at[1] > lowest - 20
    ]
    drawn = [hole.shape.bounds[1] for hole in sight.ink.boreholes]
    drawn += [level.at[1] for level in sight.ink.levels if level.says.is_datum and level.at[1] > lowest - 12]
    return round(float(min(lowest - _MARGIN, setting.deepest - _MARGIN, *under, *drawn)), 2)


def _faces(closing: Closing, setting: Setting, base: float) -> list[_Face]:
    left, right = closing.left, closing.right
    top = max(trace.box[3] for trace in closing.drawn) + 1
    shapes = [*(trace.shape for trace in closing.drawn), *closing.added, *setting.dividers]
    shapes.append(LineString([(left, top), (left, base), (right, base), (right, top)]))
    window = shapely.box(left - 0.01, base - 0.01, right + 0.01, top)
    faces = faces_of(np.concatenate([segments_of(shape) for shape in shapes]), 0.02)
    return [_Face(face) for face in faces if window.contains(face.representative_point())]


@dataclass
class _Ground:
    sight: Sight
    closing: Closing
    names: Names
    setting: Setting
    base: float
    faces: list[_Face]
    places: list[tuple[str, shapely.Point]] = field(default_factory=list)
    """Where the sheet names soils."""

    def fault(self, problem: Message, face: _Face) -> DrawingError:
        return fault_at(problem, self.sight.key, [self.sight.on_sheet(face.shape.representative_point().coords[0])])

    def name_faces(self, labels: list[tuple[str, Text | Leader]]) -> None:
        """A name beside the section counts for the stratum at its level. One in a borehole's column counts last."""
        left, right, holes = self.closing.left, self.closing.right, self.sight.ink.boreholes
        margin, places = 0.12 * (right - left), []
        for name, label in labels:
            (x, z), inside = label.at if isinstance(label, Leader) else label.middle, left < label.at[0] < right
            logged = any(hole.shape.distance(shapely.Point(x, z)) < 3 * self.sight.text_height for hole in holes)
            if left - margin < x < right + margin:
                rank = self.names.rank(name) + (3 if logged or not inside else 0)
                places.append((rank, name, shapely.Point(np.clip(x, left + 0.05, right - 0.05), z)))
        places += [(-1, name, shapely.Point(at)) for name, at in self.setting.named]
        self.places = [
            (name, at) for rank, name, at in places if rank == 0 or (rank == 1 and not self.names.vocabulary)
        ]
        waiting = list(self.faces)
        while waiting:
            face = waiting.pop()
            own = [(rank, name) for rank, name, at in places if face.shape.contains(at)]
            best = sorted({name for rank, name in own if rank == min(own)[0]})
            fill_unseen = len(best) == 1 and not is_fill(best[0]) and self._spare_fill([name for _, name, _ in places])
            if (len(best) > 1 or fill_unseen) and (parts := self._bank_cut_off(face)):
                waiting += parts
            elif len(best) > 1 and min(own)[0] < 3:
                problem = msg(
                    "One region holds the names {names}. Draw the boundary between them, or move a text.",
                    names=", ".join(best),
                )
                raise self.fault(problem, face)
            elif len(best) == 1 and (min(own)[0] % 3 == 0 or min(own)[0] < 0 or not self.names.vocabulary):
                face.name = best[0]
            elif face.shape.area > 0.5:
                foreign = best[0] if len(best) == 1 and self._is_stratum(face) else ""
                face.name = self.names.by_hatch(self.sight, face.shape) or foreign

    def _bank_cut_off(self, face: _Face) -> list[_Face]:
        """A levee that is part of the ground line often has no line under it."""
        ring = Trace(np.array(face.shape.exterior.coords), 0, False, np.empty(0, dtype=np.int64))
        x = np.unique(ring.points[:, 0].clip(ring.box[0] + 1e-4, ring.box[2] - 1e-4))
        ends = (
            toes(np.column_stack([x, ring.height_at(x)]))
            if self._touches_sides(face) and self._is_topmost(face)
            else None
        )
        if ends is None:
            return []
        step = (ends[1] - ends[0]) * 1e-3 / np.hypot(*(ends[1] - ends[0]))
        chord = LineString([ends[0] - step, ends[1] + step])
        parts = [_Face(part) for part in faces_of(np.concatenate([segments_of(face.shape), segments_of(chord)]), 0.002)]
        parts = [part for part in parts if face.shape.contains(part.shape.representative_point())]
        if sum(part.shape.area > _SMALL for part in parts) < 2:
            return []
        self.sight.note(msg("No line is drawn under the levee, so its base was taken straight from toe to toe."))
        self.faces = [other for other in self.faces if other is not face] + parts
        return parts

    def _is_topmost(self, face: _Face) -> bool:
        return not any(
            other.shape.bounds[3] > face.shape.bounds[3] for other in self.faces if self._touches_sides(other)
        )

    def _touches_sides(self, face: _Face) -> bool:
        return bool(face.shape.bounds[0] < self.closing.left + 0.02 or face.shape.bounds[2] > self.closing.right - 0.02)

    def _is_stratum(self, face: _Face) -> bool:
        return thickness(face.shape) > _THIN and size_of(face.shape)[0] > 0.2 * (self.closing.right - self.closing.left)

    def _spare_fill(self, used: Sequence[str]) -> str | None:
        """The one fill of the job, or of the sheet's table, that no label names."""
        known = self.names.vocabulary or list(self.names.rows)
        spare = [
            name
            for name in known
            if name not in used and (is_fill(name) or any(map(is_fill, self.names.rows.get(name, ()))))
        ]
        return spare[0] if len(spare) == 1 and self.setting.fills else None

    def settle_nameless(self) -> None:
        if not any(face.name for face in self.faces):
            problem = msg(
                "No soil is named here. Write each name in its stratum or on a leader, or give `names` in the pick."
            )
            raise DrawingError(problem, self.sight.key)
        fill = self._spare_fill([face.name for face in self.faces])
        if not self.names.vocabulary and self.setting.fills and not any(is_fill(face.name) for face in self.faces):
            fill = fill or "B"
        self._spread(self.setting.dividers)
        self._trim(fill)
        self._spread(self.setting.dividers)
        wide = [trace for trace in self.closing.drawn if self._is_boundary(trace)]
        minor = [trace.shape for trace in self.closing.drawn if trace not in wide]
        self._spread([*minor, *self.setting.dividers], thin=True, pens={trace.pen for trace in wide})
        while nameless := [face for face in self.faces if not face.name]:
            face = max(nameless, key=lambda each: each.shape.area)
            beside = self._neighbours(face, named=True)
            if not beside:
                self.faces.remove(face)
                continue
            face.name = max(beside, key=lambda pair: pair[1].length)[0].name
            if face.shape.area > _SMALL and thickness(face.shape) > 0.15:
                self._doubt_nameless(face)

    def _is_boundary(self, trace: Trace) -> bool:
        return trace.width > 0.7 * (self.closing.right - self.closing.left)

    def _doubt_nameless(self, face: _Face) -> None:
        text = msg(
            "A region of {area:.0f} m² has no name, and was taken as {name}. Name it, or give `names` in the pick.",
            area=face.shape.area,
            name=face.name,
        )
        self.sight.doubt("soil-name", text, face.shape.representative_point().coords[0])

    def _neighbours(self, face: _Face, named: bool) -> list[tuple[_Face, shapely.Geometry]]:
        others = [other for other in self.faces if other is not face and (other.name or not named)]
        touching = (
            [others[i] for i in np.flatnonzero(shapely.intersects([o.shape for o in others], face.shape))]
            if others
            else []
        )
        edges = [(other, face.shape.boundary.intersection(other.shape.boundary)) for other in touching]
        return [(other, edge) for other, edge in edges if edge.length > 1e-4]

    def _spread(self, crossable: Sequence[LineString], thin: bool = False, pens: set[int] | None = None) -> None:
        """Nameless faces take the name from across these lines. With `thin`, small ones take it across any line."""
        band = shapely.union_all([Polygon(), *shapely.buffer(list(crossable), 0.005, quad_segs=1)])
        if band.is_empty and not thin:
            return
        changed = True
        while changed:
            changed = False
            for face in sorted((face for face in self.faces if not face.name), key=lambda face: -face.shape.area):
                beside = self._neighbours(face, named=True)
                if self._touches_sides(face) and not thin:  # a fill behind a wall says nothing of what is in front
                    beside = [(other, edge) for other, edge in beside if not is_fill(other.name)]
                    beside = (
                        []
                        if any(_runs_along(line, face.shape) > 0.5 for line in self.closing.guessed)
                        and self._is_topmost(face)
                        else beside
                    )
                across = [(other, edge.intersection(band).length) for other, edge in beside if not band.is_empty]
                across = [pair for pair in across if pair[1] > 0.05]
                is_small = thin and (face.shape.area < 0.3 or thickness(face.shape) < 0.15)
                if not across and is_small and all(other.name for other, _ in self._neighbours(face, named=False)):
                    across = [(other, edge.length) for other, edge in beside]
                if across:
                    face.name, changed = max(across, key=lambda pair: pair[1])[0].name, True
                    if pens and self._is_lens(face, pens):
                        self._doubt_nameless(face)

    def _is_lens(self, face: _Face, pens: set[int]) -> bool:
        """It is large, and drawn as the strata are, with no square corner."""
        edges = segments_of(face.shape.simplify(0.005))
        run = np.abs(edges[:, 1] - edges[:, 0])
        built = run[
            (run[:, 0] < 0.01) & (np.abs(edges[:, 0, :1] - (self.closing.left, self.closing.right)).min(axis=1) > 0.05)
        ]
        own = [t for t in self.closing.drawn if not self._is_boundary(t) and _runs_along(t.shape, face.shape) > 3]
        return face.shape.area > _SMALL and not len(built) and any(trace.pen in pens for trace in own)

    def _trim(self, fill: str | None) -> None:
        """Nameless faces that lie open to the sky or to the base are fill, part of what is under them, or no soil."""
        settled: set[_Face] = set()
        while True:
            whole = shapely.union_all([face.shape for face in self.faces])
            sides = LineString(
                [
                    (self.closing.left, 1e4),
                    (self.closing.left, self.base),
                    (self.closing.right, self.base),
                    (self.closing.right, 1e4),
                ]
            )
            sky = shapely.union_all([part.exterior for part in shapely.get_parts(whole)]).difference(sides.buffer(0.01))
            nameless = [face for face in self.faces if not face.name and face not in settled]
            lowest = [face for face in nameless if face.shape.bounds[1] < self.base + 0.01 and self._is_under_all(face)]
            exposed = [
                (face, edge) for face in nameless if (edge := face.shape.boundary.intersection(sky)).length > 1e-3
            ]
            if not lowest and not exposed:
                return
            self.faces = [face for face in self.faces if face not in lowest]
            for face, edge in exposed:
                if face not in lowest and self._stays(face, edge, sky, fill):
                    settled.add(face)
                elif face not in lowest:
                    self.faces.remove(face)

    def _is_under_all(self, face: _Face) -> bool:
        return not any(other.shape.bounds[1] < self.base + 0.01 for other, _ in self._neighbours(face, named=True))

    def _stays(self, face: _Face, edge: shapely.Geometry, sky: shapely.Geometry, fill: str | None) -> bool:
        if face.shape.bounds[3] < min(other.shape.bounds[1] for other in self.faces if other.name) + 0.01:
            return False
        top = max(self.closing.drawn, key=lambda trace: _runs_along(trace.shape, edge))
        surface = shapely.union_all([other.shape.boundary for other in self.faces if other.name]).intersection(sky)
        if (
            top.rise < 0.01
            and not self.closing.is_wide(top)
            and any(_runs_along(line, edge) > 0.3 for line in self.closing.added)
        ):
            return False  # the line of a level mark
        if top.pen < 0:
            return True  # the structure's own lid
        if _runs_along(top.shape, edge) > 0.3 * edge.length and _runs_along(top.shape, surface) > 1:
            return True  # the line over it is the surface of a soil elsewhere
        shape, at = face.shape, face.shape.representative_point().coords[0]
        is_extra = self.sight.labels_at(shape, EXTRA_FILL, self.sight.text_height) or top.dashed
        if is_extra and thickness(shape) < 1.2 and size_of(shape)[0] > 3:
            self.sight.note(msg("The extra fill (余盛) over the planned section is not part of the section."))
            return False
        if thickness(shape) < _THIN or shape.area < _SMALL:
            return False
        if fill and (
            not self._touches_sides(face)
            or shape.distance(shapely.union_all([*self.setting.dividers, Polygon()])) < 0.01
        ):
            face.name = fill
            self.sight.note(msg("The fill has no name on the sheet, and was taken as {name}.", name=fill))
            return True
        if self._is_boundary(top) and top.rise > 0.01:
            problem = msg(
                "This stratum has no name. Write it in the stratum or on a leader, or give `names` in the pick."
            )
            raise self.fault(problem, face)
        if self.setting.fills:
            text = msg(
                "A region of {area:.0f} m² on the ground has no name, and was left out. If it is soil, name it.",
                area=shape.area,
            )
            self.sight.doubt("soil-name", text, at)
        return False

    def result(self) -> Soils:
        regions = []
        for name in dict.fromkeys(face.name for face in sorted(self.faces, key=lambda face: -face.shape.centroid.y)):
            whole = shapely.union_all([face.shape for face in self.faces if face.name == name])
            regions += [(name, part.simplify(1e-4)) for part in shapely.get_parts(whole) if part.area > 1e-3]
        edges = shapely.union_all([shape.boundary for _, shape in regions])
        whole = shapely.union_all([shape for _, shape in regions])
        for name, at in (place for place in self.places if self.setting.fills or not is_fill(place[0])):
            if all(name != found for found, _ in regions) and whole.distance(at) > 0.05 and at.y < whole.bounds[3] + 8:
                text = msg("The soil {name} is named here, where no lines close a region. It was left out.", name=name)
                self.sight.doubt("soil-name", text, at.coords[0])
        for line in (line for line in self.closing.guessed if _runs_along(line, edges) > 0.5 * line.length):
            text = msg(
                "A line of the ground stops in the open, and was carried on for {length:.1f} m. Draw it to its end.",
                length=line.length,
            )
            self.sight.doubt("open-stratum", text, line.coords[0])
        lowest = [name for name, shape in regions if shape.bounds[1] < self.base + 0.01]
        if lowest and self.setting.base is None:
            text = msg(
                "No line shows the base of {name}. It was closed at {level:.2f} m; source.base replaces that.",
                name=lowest[0],
                level=self.base,
            )
            self.sight.note(text)
        return Soils(regions, lowest[0] if lowest and self.setting.base is None else None)


def _runs_along(line: shapely.Geometry, shape: shapely.Geometry) -> float:
    """The length of the shape's outline that lies on a line."""
    outline = shape.boundary if shape.area else shape
    return float(outline.intersection(line.buffer(0.005, quad_segs=1)).length) if line.dwithin(outline, 0.005) else 0.0
