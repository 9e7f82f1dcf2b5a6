"""The values of the job that a sheet of a sluiceway states."""

from chisui.job.guesses import Guesses
from chisui.structures.common import stated
from chisui.structures.common.stated import as_stated
from chisui_checks.common.sheet_piles.catalogue import AREAS
from chisui_geometry.dxf.scene import Scene

_SHEET_WIDTHS = {"H": 0.9, "w": 0.6, "L": 0.5}
"""By the last letter of the section. The plain U piles are 0.4 m wide."""


def read_stated(guesses: Guesses, scene: Scene) -> None:
    stated.soils_and_title(guesses, scene)
    stated.flood(guesses, scene)
    if "layers.cutoffs" in guesses.values and (found := stated.pile_section(scene)):
        section, text = found
        guesses.values["sluiceway.cutoffs.sheet_width"] = (_SHEET_WIDTHS.get(section[-1], 0.4), as_stated(text))
        guesses.values["sluiceway.cutoffs.sheet_area"] = (round(AREAS[section] * 1e-4, 6), as_stated(text))
