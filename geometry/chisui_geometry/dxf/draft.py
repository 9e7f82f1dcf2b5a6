"""A section that came from a model, drafted as a drawing that can itself be checked."""

import math
from collections.abc import Sequence

import ezdxf
import numpy as np
import shapely

from chisui_geometry.characters import deliverable_name
from chisui_geometry.dxf.convention import DEFAULT, Convention
from chisui_geometry.dxf.draw import draw, draw_marks
from chisui_geometry.dxf.plotted import unstated_scale
from chisui_geometry.dxf.write import Box, opening_on, text_height
from chisui_geometry.frames import SheetFrame
from chisui_geometry.layout import Layout
from chisui_geometry.marks import Mark, Phrase
from chisui_geometry.section import Section
from chisui_geometry.sketch import Sketch


def rings(shape: shapely.Geometry) -> list[np.ndarray]:
    return [shapely.get_coordinates(line) for line in shapely.get_parts(shape.boundary if shape.area else shape)]


def _scale_of(view: Box, given: float | None) -> float:
    return given or unstated_scale(view[2] - view[0], view[3] - view[1])


def draft_section(section: Section, main: str, view: Box, scale: float | None = None) -> Sketch:
    """In millimetres, the river on the left. Each role has a layer of its name; cross-sections are on `across`."""
    frame, sketch = SheetFrame(), Sketch()
    height = text_height(scale := _scale_of(view, scale))
    for line in section.lines:
        sketch.line(line.role, frame.to_sheet(line.shape.coords))
    for region in section.regions:
        for ring in rings(region.shape):
            sketch.line(region.role, frame.to_sheet(ring))
        if region.across is None:
            x, y = frame.to_sheet(shapely.maximum_inscribed_circle(region.shape, 0.05).coords[0])
            sketch.write(region.role, Phrase(deliverable_name(region.name)), x, y - height / 2, 0.5, height)
    left, bottom, right, _ = sketch.bounds()
    level = math.floor(bottom / 1000 - 1)
    sketch.line("datum", [(left, level * 1000), (right, level * 1000)])
    sketch.write("datum", Phrase(f"DL={level:.3f}"), left, level * 1000 + height / 2, height=height)
    sketch.write("datum", Phrase(f"S=1:{scale:g}"), right, level * 1000 + height / 2, 1, height)
    drawn: list[shapely.Geometry] = []
    for region in section.regions_of(main):
        if region.across is None:
            continue
        y0, z0, y1, _ = region.across.bounds
        shape = shapely.affinity.translate(region.across, -y0, -z0)
        if all(shape.symmetric_difference(other).area > 1e-3 for other in drawn):
            drawn.append(shape)
            corner = (right + 3000, z0 * 1000)
            for ring in rings(shape):
                sketch.line("across", ring * 1000 + corner)
            sketch.write(
                "across", Phrase(deliverable_name(region.name)), corner[0], corner[1] - 2 * height, height=height
            )
            right += 3000 + (y1 - y0) * 1000
    return sketch


def lay_out_on_draft(draft: Sketch, view: Box, marks: Sequence[Mark], scale: float | None = None) -> Sketch:
    layout = Layout(SheetFrame(), view, text_height(_scale_of(view, scale)))
    layout.avoid(draft)
    return layout.finish(marks)


def annotate_draft(draft: Sketch, marks: Sketch, convention: Convention = DEFAULT) -> bytes:
    doc, names = ezdxf.new("R2010", units=4), {role: convention.role_prefix(role) + role for role in draft.layers}
    draw(doc, draft, names, convention, are_marks=False)
    draw_marks(doc, marks, convention)
    return opening_on(doc, Sketch(draft.paths + marks.paths, draft.texts + marks.texts))
