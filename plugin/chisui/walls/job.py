"""What both kinds of wall share, in their jobs and as structures."""

import re
from functools import partial
from pathlib import Path
from typing import Any

from chisui.job import Job, RoleKind
from chisui.reach.inputs import Reach
from chisui.starter import Guesses
from chisui.structures import Structure
from chisui.walls import outputs
from chisui_checks.inputs import key
from chisui_checks.slips.inputs import Slip
from chisui_checks.walls.inputs import CrestSlab, LoadCase, WallDesign
from chisui_geometry.files import is_model
from chisui_geometry.message import msg
from chisui_geometry.request import Form, fold

SOILS = {"soils": RoleKind(Form.AREAS, msg("The strata and the fills, each named by a text inside it"), required=True)}
COVERS = {
    "apron": RoleKind(Form.OUTLINES, msg("The apron on the land side")),
    "crest_slab": RoleKind(Form.OUTLINES, msg("The slab that protects the crest")),
}
STARTER = {
    "water": ("river", "land", "ground"),
    "crest_slab": ("thickness", "joint_spacing"),
    "report": ("project", "client", "company", "date"),
}


wall_structure = partial(
    Structure,
    lengths=(8.0, 1000.0),
    heights=(3.0, 150.0),
    river_marker="",
    marks=outputs.marks,
    elements=outputs.elements,
    places=outputs.places,
    exhibits=outputs.exhibits,
    outside=outputs.OUTSIDE,
)


class WallJob(Job):
    load_cases: list[LoadCase] = key(list, msg("Load cases of the job's own"), max_length=20)
    crest_slab: CrestSlab = key(CrestSlab, msg("Crest slab"))
    reach: Reach = key(Reach, msg("Many sections along the river"))
    design: WallDesign = key(WallDesign, msg("Limits of chisui design"))
    slip: Slip = key(Slip, msg("Slip circles"))


def guess(names: dict[str, str], path: Path, guesses: Guesses) -> None:
    """The soils by their shapes, and the rest by the names of layers or elements."""
    from chisui.guessing import Drawing, elements_by_name, size  # it loads the readers of both formats
    from chisui.levee.guess import SOILS, guess_soils
    from chisui_geometry.ifc.convert import open_model

    names = {"apron": "水叩|apron", "crest_slab": "天端|crest"} | names
    if is_model(path):
        elements_by_name(open_model(path), names | SOILS, guesses)
        return
    guess_soils(drawing := Drawing(path, guesses), guesses)
    for role, words in names.items():
        drawing.take(role, msg("from names and classes"), partial(_named, words), size)


def _named(words: str, group: Any) -> bool:
    return bool(re.search(words, fold(group.layer)))
