"""A model to a section."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import combinations
from typing import Any

import ifcopenshell.util.element
import ifcopenshell.util.unit
import numpy as np
import shapely
from shapely import Geometry, Polygon
from shapely.affinity import translate

from chisui_geometry.frames import ModelFrame
from chisui_geometry.ifc import wall
from chisui_geometry.ifc.axis import Shaped, find_frame, model_datum
from chisui_geometry.ifc.cut import ACROSS, ALONG, cut_lines, cut_material, extent, silhouette
from chisui_geometry.ifc.load import IfcFile
from chisui_geometry.ifc.mesh import Mesher, place_of
from chisui_geometry.ifc.surfaces import common_width, cross, is_terrain, profiles_of
from chisui_geometry.linework import OpenLines
from chisui_geometry.message import DrawingError, InputError, msg, nearest
from chisui_geometry.request import Form, Request, Role, known_name, matches
from chisui_geometry.section import Assumption, Line, Note, Region, Section
from chisui_geometry.triangles import Mesh

_LAST_STRATUM = 10.0
"""How far the lowest of a stack of boundary surfaces is taken to go on, m."""
_STEEPEST_FRICTION = 60.0
_SHORTEST_BAR = 0.8


def shapes_of(file: IfcFile, request: Request) -> dict[str, list[Shaped]]:
    mesher = Mesher(file)
    chosen = {role.name: choose(file, role) for role in request.roles}
    _refuse_double_roles(chosen)
    return {name: [_shape(mesher, element) for element in elements] for name, elements in chosen.items()}


def read_section(file: IfcFile, request: Request) -> tuple[Section, ModelFrame]:
    shaped = shapes_of(file, request)
    main = shaped[request.roles[0].name]
    if request.roles[0].form is Form.WALL and request.axis is None:
        problem = msg("Give two points on the line through the middle of the spillway, in metres, upstream first.")
        raise InputError(problem, "source.axis")
    frame, notes, assumptions = find_frame(file, request, main, shaped.get(request.river_marker, []))
    reader = Reader(file, request, [*map(Note, file.warnings), *notes], assumptions)
    for role in request.roles:
        local = [Shaped(s.element, [Mesh(frame.to_local(v), f) for v, f in s.meshes]) for s in shaped[role.name]]
        if role is request.roles[0]:
            low, high = extent([mesh for part in local for mesh in part.meshes])
            request.refuse_implausible(*(high - low)[::2])
        reader.read(role, local)
    return reader.section(), frame


def choose(file: IfcFile, role: Role) -> list[Any]:
    """A pattern matches a name, a GlobalId, a class or an object type."""
    elements = [e for e in file.elements() if not e.is_a("IfcFeatureElementSubtraction")]
    chosen: dict[int, Any] = {}
    for pattern in (pattern for pick in role.picks for pattern in pick.patterns):
        found = [e for e in elements if e.GlobalId == pattern or matches(e.Name or "", pattern)]
        found = found or [
            e for e in elements if matches(file.class_of(e), pattern) or matches(e.ObjectType or "", pattern)
        ]
        if not found:
            hint = nearest(pattern, (e.Name for e in elements if e.Name))
            problem = msg('The model has no element named "{name}". {hint}', name=pattern, hint=hint)
            raise InputError(problem, f"elements.{role.name}")
        chosen |= {element.id(): element for element in found}
    parents = {n: ifcopenshell.util.element.get_aggregate(element) for n, element in chosen.items()}
    wholes = {parent.id() for parent in parents.values() if parent is not None}
    return [element for n, element in chosen.items() if element.Representation or n not in wholes]


def _refuse_double_roles(chosen: dict[str, list[Any]]) -> None:
    roles: dict[int, str] = {}
    for role, elements in chosen.items():
        for element in elements:
            if (other := roles.setdefault(element.id(), role)) != role:
                problem = msg(
                    "{element} also matches {other}. Narrow one of the patterns.",
                    element=place_of(element),
                    other=f"elements.{other}",
                )
                raise InputError(problem, f"elements.{role}")


def _shape(mesher: Mesher, element: Any) -> Shaped:
    if not (meshes := mesher.meshes(element)):
        raise DrawingError(msg("This element has no shape. Leave it out of the role."), place_of(element))
    return Shaped(element, meshes)


@dataclass
class Reader:
    file: IfcFile
    request: Request
    notes: list[Note]
    assumptions: list[Assumption]
    regions: list[Region] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    window: tuple[float, float] | None = None
    """The stretch of the axis to keep."""

    def section(self) -> Section:
        return Section(
            tuple(self.regions),
            tuple(self.lines),
            tuple(self.notes),
            tuple(self.assumptions),
            tuple(dict.fromkeys(self.file.doubts)),
            has_datum=self.request.datum is not None or bool(model_datum(self.file)),
        )

    def _clipped(self, shape: Geometry) -> Geometry:
        return shape if self.window is None else shape & shapely.box(self.window[0], -1e6, self.window[1], 1e6)

    def trace(self, part: Shaped) -> list[shapely.LineString]:
        segments = np.vstack([cut_lines(mesh, ALONG) for mesh in part.meshes])
        lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(segments))) if len(segments) else []
        return [piece for line in lines for piece in shapely.get_parts(self._clipped(line)) if piece.length]

    def read(self, role: Role, parts: list[Shaped]) -> None:
        if role.form is Form.BARS:
            self.regions += [self._bar(role, group) for group in _side_by_side(parts)]
        elif role.form is Form.AREAS:
            self._areas(role, parts)
        elif role.form is Form.WALL:
            self._wall(role, parts)
        elif role.form is Form.SURFACE:
            self.lines += [Line(role.name, line) for part in self._on_axis(role, parts) for line in self.trace(part)]
        else:
            self.regions += [_outline(role, part) for part in parts]

    def _on_axis(self, role: Role, parts: list[Shaped]) -> list[Shaped]:
        met = [part for part in parts if self.trace(part)]
        if not met:
            problem = msg("The axis passes through none of these elements. Check the pattern and source.axis.")
            raise InputError(problem, f"elements.{role.name}")
        missed = [part.element for part in parts if not any(part is other for other in met)]
        self.notes += [Note(msg("The axis misses {element}.", element=place_of(element))) for element in missed]
        return met

    def material(self, parts: Sequence[Shaped], plane: int, at: float) -> Geometry:
        try:
            return self._clipped(cut_material([m for part in parts for m in part.meshes], plane, at, self.request.gap))
        except OpenLines as fault:
            (first, z), size = fault.ends[0]
            problem = msg(
                "The surface has a hole {size:.0f} mm wide at x = {x:.3f} m, elevation {z:.3f} m. Close it "
                "in the model, or raise source.gap.",
                size=size * 1e3,
                x=first if plane == ALONG else at,
                z=z,
            )
            raise DrawingError(problem, place_of(parts[0].element)) from None

    def _wall(self, role: Role, parts: list[Shaped]) -> None:
        cut, front = (
            cache(partial(self.material, parts, ALONG)),
            silhouette([m for p in parts for m in p.meshes], ACROSS),
        )
        if cut(0.0).is_empty:
            problem = msg("The axis passes through none of these elements. Check the pattern and source.axis.")
            raise InputError(problem, f"elements.{role.name}")
        wall.refuse_curved(cut, 3.0)
        wall.refuse_oblique(cut)
        self.regions += [Region(role.name, part, sources=_ids(parts)) for part in shapely.get_parts(cut(0.0))]
        others = wall.sides(cut, front)
        if others or front.convex_hull.area > 1.001 * front.area:
            *wings, view = wall.in_a_row(cut(0.0), [*others, front])
            self.regions += [Region("non_overflow", shape) for shape in wings]
            self.regions += [Region("front", shape) for shape in shapely.get_parts(view)]

    def _bar(self, role: Role, parts: list[Shaped]) -> Region:
        """Its cross-section is the one that prevails along it; collars and flared ends are left out."""
        low, high = extent([mesh for part in parts for mesh in part.meshes])
        self._refuse_chain(role, parts)
        stations = low[0] + (high[0] - low[0]) * np.linspace(0.06, 0.94, 9)
        cuts = [self.material(parts, ACROSS, x) for x in stations]
        areas = np.array([cut.area for cut in cuts])
        usual = np.flatnonzero(np.abs(areas - np.median(areas)) <= 0.002 * np.median(areas))
        place = place_of(parts[0].element)
        if areas.min() <= 0 or any(cuts[i].geom_type != "Polygon" for i in usual):
            problem = msg(
                "Its cut across the axis is empty or in pieces. Give each span elements of its own, and "
                "check source.axis."
            )
            raise DrawingError(problem, place)
        if areas.min() < 0.99 * np.median(areas) or len(usual) < 5:
            text = msg("The cross-section of {element} varies; the median one stands for it.", element=place)
            self.assumptions.append(Assumption(text, f"elements.{role.name}"))
        bounds = np.array([cuts[i].bounds for i in usual])
        trend = np.polyfit(stations[usual], bounds, 1) if len(usual) > 1 else np.array([np.zeros(4), bounds[0]])
        if abs(trend[0, 0] + trend[0, 2]) / 2 > 0.01:
            problem = msg(
                "The axis is {angle:.1f}° askew to {element}. Give two points on its centre line.",
                angle=np.degrees(np.arctan(abs(trend[0, 0] + trend[0, 2]) / 2)),
                element=place,
            )
            raise InputError(problem, "source.axis")
        (_, b0, _, t0), (_, b1, _, t1) = (trend[0] * x + trend[1] for x in (low[0], high[0]))
        outline = Polygon(np.round([(low[0], b0), (high[0], b1), (high[0], t1), (low[0], t0)], 6))
        middle = usual[len(usual) // 2]
        across = translate(cuts[middle], 0, (b0 + b1) / 2 - cuts[middle].bounds[1])
        return Region(role.name, outline, parts[0].element.Name or "", across, _ids(parts))

    def _refuse_chain(self, role: Role, parts: list[Shaped]) -> None:
        """Several bars within one element would lose the joints between them."""
        solids = [Shaped(part.element, [mesh]) for part in parts for mesh in part.meshes]
        x = np.vstack([mesh.vertices[mesh.faces, 0] for part in parts for mesh in part.meshes])
        starts, ends = np.sort(x.min(axis=1))[1:], np.sort(x.max(axis=1))[:-1]
        place = place_of(parts[0].element)
        if len(breaks := ends[starts - ends > self.request.gap]):
            problem = msg("It is in pieces, parted at x = {x:.2f} m. Give each span elements of its own.", x=breaks[0])
            raise DrawingError(problem, place)
        long = [s for s in solids if np.ptp(s.plan()[:, 0]) > _SHORTEST_BAR]
        if len(list(_side_by_side(long))) > 1:
            text = msg("The solids of {element} follow one another, with no joint between them.", element=place)
            self.assumptions.append(Assumption(text, f"elements.{role.name}"))

    def _areas(self, role: Role, parts: list[Shaped]) -> None:
        surfaces, traces = [], []
        for part in self._on_axis(role, parts):
            if is_terrain(trace := self.trace(part)):
                surfaces.append(part)
                traces.append(trace)
            else:
                self._add_area(role, part, self.material([part], ALONG, 0.0))
        if surfaces:
            self._beneath(role, surfaces, traces)

    def _beneath(self, role: Role, surfaces: list[Shaped], traces: list[list[shapely.LineString]]) -> None:
        """Each open surface is the top of its stratum, which reaches down to the next surface."""
        lines = profiles_of(traces)
        for part, trace in zip(surfaces, traces, strict=True):
            spans = np.sort(shapely.bounds(trace)[:, ::2], axis=0)
            if len(holes := np.flatnonzero(spans[1:, 0] - spans[:-1, 1] > self.request.gap)):
                text = msg(
                    "The surface of {element} has a hole {size:.2f} m wide, which was bridged.",
                    element=place_of(part.element),
                    size=spans[holes[0] + 1, 0] - spans[holes[0], 1],
                )
                self.assumptions.append(Assumption(text, f"elements.{role.name}"))
        for (one, first), (other, second) in combinations(zip(surfaces, lines, strict=True), 2):
            if cross(first, second):
                problem = msg(
                    "Its surface crosses that of {other}, so the order of the strata is in doubt. End one"
                    " on the other.",
                    other=place_of(other.element),
                )
                raise DrawingError(problem, place_of(one.element))
        left, right = common_width(lines)
        if min(line[0, 0] for line in lines) < left - 0.5 or max(line[-1, 0] for line in lines) > right + 0.5:
            text = msg("A surface ends without meeting another. Beyond its end, the stratum above takes its place.")
            self.assumptions.append(Assumption(text, f"elements.{role.name}"))
        floor = min(line[:, 1].min() for line in lines) - _LAST_STRATUM
        below = [shapely.make_valid(Polygon([*line, (line[-1, 0], floor), (line[0, 0], floor)])) for line in lines]
        for i, own in enumerate(below):
            # Surfaces differ in extent, so each pair is compared only where both lie.
            lower = [s for j, s in enumerate(below) if (_area_along(s, own), j) < (_area_along(own, s), i)]
            self._add_area(role, surfaces[i], own.difference(shapely.union_all([Polygon(), *lower])))
        text = msg(
            "Each open surface is the top of its stratum, and the lowest goes on for {depth:g} m.", depth=_LAST_STRATUM
        )
        self.assumptions.append(Assumption(text, f"elements.{role.name}"))

    def _add_area(self, role: Role, part: Shaped, shape: Geometry) -> None:
        element = part.element
        name, facts = area_name(element, role), soil_facts(self.file, element)
        if (angle := dict(facts).get("friction_angle", 0.0)) > _STEEPEST_FRICTION:
            text = msg(
                "The FrictionAngle of {element} is {angle:.0f}° in the model's units, and was not used.",
                element=place_of(element),
                angle=angle,
            )
            self.notes.append(Note(text))
            facts = tuple(fact for fact in facts if fact[0] != "friction_angle")
        polygons = [p for p in shapely.get_parts(shape) if p.geom_type == "Polygon" and p.area > 1e-4]
        self.regions += [Region(role.name, p, name, sources=_ids([part]), facts=facts) for p in polygons]


def area_name(element: Any, role: Role) -> str:
    materials = ifcopenshell.util.element.get_materials(element)
    labels = [text for text in (element.Name, element.ObjectType, *(m.Name for m in materials)) if text]
    return str(next((n for text in labels if (n := known_name(text, role.vocabulary))), labels[0] if labels else ""))


def soil_facts(file: IfcFile, element: Any) -> tuple[tuple[str, float], ...]:
    """From Pset_SolidStratumCapacity, in the units of a job. A property's own unit goes before the project's."""
    given = ifcopenshell.util.element.get_psets(element, verbose=True).get("Pset_SolidStratumCapacity", {})
    facts = []
    for name, key, kind, factor in (
        ("NValue", "n_value", "", 1.0),
        ("FrictionAngle", "friction_angle", "PLANEANGLEUNIT", 180 / np.pi),
        ("CohesionBehaviour", "cohesion", "PRESSUREUNIT", 1e-3),
    ):
        if type(value := given.get(name, {}).get("value")) in (int, float):
            if kind:
                unit = getattr(file.model.by_id(given[name]["id"]), "Unit", None)
                factor *= file.unit(kind) if unit is None else ifcopenshell.util.unit.get_unit_scale(unit)
            facts.append((key, value * factor))
    return tuple(facts)


def _area_along(shape: Geometry, other: Geometry) -> float:
    """The area of a shape within the stretch of the axis that the other covers."""
    return float(shape.intersection(shapely.box(other.bounds[0], -1e6, other.bounds[2], 1e6)).area)


def _ids(parts: Sequence[Shaped]) -> tuple[str, ...]:
    return tuple(part.element.GlobalId for part in parts)


def _outline(role: Role, part: Shaped) -> Region:
    side = silhouette(part.meshes, ALONG)
    if side.geom_type != "Polygon" or side.is_empty:
        low, high = extent(part.meshes)
        side = shapely.box(low[0] - 1e-4, low[2], high[0] + 1e-4, high[2]) if side.is_empty else side.convex_hull
    return Region(role.name, side, part.element.Name or "", silhouette(part.meshes, ACROSS), _ids([part]))


def _side_by_side(parts: list[Shaped]) -> Iterator[list[Shaped]]:
    """Slabs and walls modelled apart share their stretch of the axis, and make one bar."""
    ranges = [(low[0], high[0], part) for part in parts for low, high in [extent(part.meshes)]]
    group: list[Shaped] = []
    reach = -np.inf
    for start, end, part in sorted(ranges, key=lambda r: r[:2]):
        if group and min(reach, end) - start < 0.5 * (end - start):
            yield group
            group = []
        group.append(part)
        reach = max(reach, end)
    yield group
