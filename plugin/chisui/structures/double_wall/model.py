"""The elements of a double wall, with their property sets."""

import shapely

from chisui.structures.common.walls.model import wall_elements
from chisui.text.language import Say
from chisui_checks.walls.double.check import Study
from chisui_geometry.marks import Element


def elements(study: Study, say: Say) -> list[Element]:
    rows = zip(study.pair.x, study.pair.tops, study.pair.tips, strict=True)
    shapes = [shapely.box(x - 0.05, tip, x + 0.05, top) for x, top, tip in rows]
    return wall_elements(study.site.section, study.results, "piles", shapes)
