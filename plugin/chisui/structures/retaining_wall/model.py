"""The elements of a concrete wall, with their property sets."""

from chisui.structures.common.walls.model import wall_elements
from chisui.text.language import Say
from chisui_checks.walls.retaining.check import Study
from chisui_geometry.marks import Element


def elements(study: Study, say: Say) -> list[Element]:
    return wall_elements(study.site.section, study.results, "wall", [study.shape.outline])
