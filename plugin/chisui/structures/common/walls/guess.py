"""Guess the roles of either kind of wall."""

import re
from functools import partial
from pathlib import Path

from chisui.job.guesses import Guesses
from chisui.structures.common.guess import SOILS, Drawing, elements_by_name, guess_soils, size
from chisui_geometry.dxf.survey import Group
from chisui_geometry.files import is_model
from chisui_geometry.ifc.convert import open_model
from chisui_geometry.message import msg
from chisui_geometry.request import fold

STARTER = {
    "water": ("river", "land", "ground"),
    "crest_slab": ("thickness", "joint_spacing"),
    "report": ("project", "client", "company", "date"),
}


def guess(names: dict[str, str], path: Path, guesses: Guesses) -> None:
    """The soils by their shapes, and the rest by the names of layers or elements."""

    names = {"apron": "水叩|apron", "crest_slab": "天端|crest"} | names
    if is_model(path):
        elements_by_name(open_model(path), names | SOILS, guesses)
        return
    guess_soils(drawing := Drawing(path, guesses), guesses)
    for role, words in names.items():
        drawing.take(role, msg("from names and classes"), partial(_named, words), size)


def _named(words: str, group: Group) -> bool:
    return bool(re.search(words, fold(group.layer)))
