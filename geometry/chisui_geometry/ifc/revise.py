"""A copy of the user's model with parts of its section reshaped. An element keeps its identity, and gets a new body."""

import re
from collections.abc import Iterator
from typing import Any

import ifcopenshell.util.element
import shapely

from chisui_geometry.frames import ModelFrame
from chisui_geometry.ifc.author import Author
from chisui_geometry.ifc.cut import extent
from chisui_geometry.ifc.load import IfcFile
from chisui_geometry.ifc.mesh import Mesher
from chisui_geometry.ifc.write import body_context, line_of, removals
from chisui_geometry.marks import Solid
from chisui_geometry.section import Region, Section
from chisui_geometry.triangles import Mesh

_PLATE = 0.01


def revise_model(file: IfcFile, frame: ModelFrame, old: Section, new: Section) -> tuple[bytes, dict[str, list[str]]]:
    """With the GlobalIds of each role that changed. The marks of an earlier check are removed."""
    model, by_guid, mesher = file.model, {e.GlobalId: e for e in file.elements()}, Mesher(file)
    author = Author(model, max(file.step.instances) + 1, file.metres, frame, model.by_type("IfcProject")[0].GlobalId)
    first, roles = by_guid[old.regions[0].sources[0]], dict[str, list[str]]()
    reshaped, surplus, added = list[Any](), list[Any](), list[Any]()

    def sides(sources: tuple[str, ...]) -> tuple[float, float]:
        low, high = extent([Mesh(frame.to_local(v), f) for guid in sources for v, f in mesher.meshes(by_guid[guid])])
        return float(low[1]), float(high[1])

    bodies = []
    for role in old.differing(new):
        roles[role], drawn = [], old.regions_of(role)
        for sources, regions in _by_element(new, role):
            if regions == [region for region in drawn if region.sources == sources]:
                roles[role] += sources
            else:
                across = sides(sources or (first.GlobalId,))
                bodies.append((role, sources, [_solid(region, across) for region in regions]))
        staying = {*roles[role], *(sources[0] for name, sources, _ in bodies if name == role and sources)}
        surplus += [by_guid[guid] for region in drawn for guid in region.sources if guid not in staying]
    for role, sources, solids in bodies:
        shape = author.shaped(solids, body_context(model))
        if sources:
            element = by_guid[sources[0]]
            reshaped.append((element, (element.Representation, element.ObjectPlacement)))
            surplus += () if element.Representation else ifcopenshell.util.element.get_decomposition(element)
            element.ObjectPlacement, element.Representation = shape["ObjectPlacement"], shape["Representation"]
        else:
            like = next((e for e, _ in reshaped[::-1] if e.GlobalId in roles[role]), None)
            added.append(element := _sibling(author, like, role, len(roles[role]) + 1, shape))
        roles[role].append(element.GlobalId)
    author.contain(added, ifcopenshell.util.element.get_container(first), "Design")
    unused = [
        part for _, parts in reshaped for part in parts if part is not None and not model.get_total_inverses(part)
    ]
    changed = {element.id(): line_of(element) for element, _ in reshaped} | removals(file, [*surplus, *unused])
    return file.step.spliced(changed, map(line_of, author.made)), roles


def _by_element(section: Section, role: str) -> Iterator[tuple[tuple[str, ...], list[Region]]]:
    groups: dict[tuple[str, ...], list[Region]] = {}
    plates = [Region(role, line.buffer(_PLATE, cap_style="flat")) for line in section.lines_of(role)]
    for region in section.regions_of(role):
        if region.sources:
            groups.setdefault(region.sources, []).append(region)
        else:
            plates.append(region)
    yield from groups.items()
    yield from (((), [region]) for region in plates)


def _solid(region: Region, sides: tuple[float, float]) -> Solid:
    """Swept along the axis where it has a cross-section, and else across it, as far as what it replaces."""
    if region.across is None:
        return Solid(region.shape, *sides, along=False)
    corners = shapely.get_coordinates(region.shape)
    left, right = corners[:, 0].min(), corners[:, 0].max()
    start, end = (corners[corners[:, 0] == x, 1].min() for x in (left, right))
    return Solid(region.across, left, right, rise=end - start)


def _sibling(author: Author, like: Any, role: str, number: int, shape: dict[str, Any]) -> Any:
    """Of the class of the others in its role, and numbered after them."""
    if like is None:
        return author.rooted("IfcBuildingElementProxy", f"{role}/{number}", Name=f"{role} {number}", **shape)
    same = {key: getattr(like, key) for key in ("ObjectType", "PredefinedType") if getattr(like, key, None)}
    name = re.sub(r"\d+(\D*)$", rf"{number}\1", like.Name, count=1) if re.search(r"\d", like.Name or "") else like.Name
    return author.rooted(like.is_a(), f"{role}/{number}", Name=name, **same, **shape)
