"""The figure of a section with its soils named."""

from collections.abc import Iterable

import shapely

from chisui.deliver.documents.drafting import View
from chisui_geometry.marks import Ink, Stroke
from chisui_geometry.section import Section
from chisui_geometry.sketch import Sketch


def section_view(section: Section, width: float, over: Iterable[Stroke] = ()) -> Sketch:
    regions = section.regions_of("soils")
    left, bottom, right, top = shapely.total_bounds([region.shape for region in regions])
    view = View(min((width - 12) / (right - left), 50 / (top - bottom)))
    for role, ink in (("soils", Ink.BROWN), ("zones", Ink.OLIVE)):
        for region in section.regions_of(role):
            view.shape("SOIL", region.shape, ink, dashed=role == "zones")
            view.text("SOIL", region.name, region.shape.representative_point().coords[0], ink)
    view.strokes(over)
    for level in (bottom, top):
        view.text("DIMENSION", f"▽{level + 0.0:.2f}", (left - 0.5 / view.scale, level), align=1)
    view.names("DIMENSION", [(x, f"x = {x + 0.0:.2f}") for x in (left, right)])
    return view.sketch
