"""A recognised section as plain outlines on the sheet, so that each role can stand on a layer of its own."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import shapely

from chisui_geometry.characters import deliverable_name
from chisui_geometry.dxf.convention import DEFAULT, Convention
from chisui_geometry.dxf.draft import rings
from chisui_geometry.dxf.revise import OWN_LAYER, Editor
from chisui_geometry.dxf.sheet import CURVES, Points, Sheet, rough_lines
from chisui_geometry.frames import SheetFrame
from chisui_geometry.section import Region, Section

_ON = 0.03
"""A drawn line this near to an outline belongs to it, m."""
_PILE = 0.45
"""A pile's symbol lies within this of its line, m."""


@dataclass
class Outlines:
    """Of one role, in the coordinates of the sheet."""

    role: str
    base: float
    """Its lowest elevation, which a view of its own need not show."""
    lines: list[Points] = field(default_factory=list)
    names: list[tuple[str, Points, float]] = field(default_factory=list)
    """Each with its place and its height."""
    enlarged: float = 1.0
    stretch: float | None = None
    """The vertical exaggeration of a view of its own."""


def outlines_of(section: Section, frame: SheetFrame) -> Iterator[Outlines]:
    for role in dict.fromkeys([*(region.role for region in section.regions), *(line.role for line in section.lines)]):
        view, regions = frame.views.get(role, frame), section.regions_of(role)
        shapes = [*(region.shape for region in regions), *section.lines_of(role)]
        base = round(float(shapely.total_bounds(shapes)[1]), 4)
        made = Outlines(role, base, [view.to_sheet(ring) for shape in shapes for ring in rings(shape)])
        across, up = np.abs(view.units)
        if regions and regions[0].across is not None:
            across, up = np.abs(frame.units) * _size(regions[0].shape) / _size(regions[0].across)
        if role in frame.views or (regions and regions[0].across is not None):
            made.enlarged, made.stretch = round(float(across / abs(frame.units[0])), 9), round(float(up / across), 9)
        made.names = [_name(region, view) for region in regions if region.name and role != "wall"]
        yield made


def _size(shape: shapely.Geometry) -> Points:
    return np.ptp(np.reshape(shape.bounds, (2, 2)), axis=0)


def _name(region: Region, view: SheetFrame) -> tuple[str, Points, float]:
    circle = shapely.maximum_inscribed_circle(region.shape, 0.01)
    return region.name, view.to_sheet(circle.coords[0]), min(0.25, circle.length / 2) * abs(view.units[0])


def redraft_drawing(
    sheet: Sheet, frame: SheetFrame, old: Section, new: Section, convention: Convention = DEFAULT
) -> dict[str, Outlines]:
    """Changes the sheet's document. Every role is drawn on a new layer, and the lines of what has moved are set aside.

    Returns the outlines by their layers.
    """
    editor, drawn = Editor(sheet), {}
    _set_aside_moved(editor, frame, old, new)
    for outlines in outlines_of(new, frame):
        first = convention.role_prefix(outlines.role) + OWN_LAYER + outlines.role
        names = (first + (f"-{n}" if n > 1 else "") for n in range(1, len(sheet.doc.layers) + 2))
        layer = next(name for name in names if name not in sheet.doc.layers)
        sheet.doc.layers.add(layer, color=5)
        for line in outlines.lines:
            editor.line(line, {"layer": layer}, None)
        for name, at, height in outlines.names:
            sheet.doc.modelspace().add_text(
                deliverable_name(name), height=height, dxfattribs={"layer": layer, "insert": tuple(at)}
            )
        drawn[layer] = outlines
    return drawn


def _set_aside_moved(editor: Editor, frame: SheetFrame, old: Section, new: Section) -> None:
    def edges(section: Section, role: str, reach: float) -> shapely.Geometry:
        view = frame.views.get(role, frame)
        outlines = [region.shape.boundary.buffer(_ON) for region in section.regions_of(role)]
        lines = [line.buffer(reach, cap_style="square") for line in section.lines_of(role)]
        return shapely.transform(shapely.union_all([shapely.Polygon(), *outlines, *lines]), view.to_sheet)

    changed = old.differing(new)
    was = shapely.union_all([shapely.Polygon(), *(edges(old, role, _PILE) for role in changed)])
    kept = {region.role for region in new.regions} | {line.role for line in new.lines}
    stays = shapely.union_all([shapely.Polygon(), *(edges(new, role, _ON / 3) for role in kept)])
    shapely.prepare([was, stays])
    for item in editor.sheet.visible():
        if item.kind in CURVES and item.parent is None and (lines := rough_lines(item)):
            shape = shapely.MultiLineString(lines)
            if was.covers(shape) and not stays.covers(shape):
                editor.set_aside(item.entity)
