"""Guess the roles of a sabo dam: in a drawing from the titles of its views, in a model from names."""

import re
from collections.abc import Callable
from pathlib import Path

import shapely

from chisui.guessing import Drawing, area, elements_by_name, size
from chisui.starter import Guesses
from chisui_geometry.dxf.survey import Group
from chisui_geometry.files import is_model
from chisui_geometry.ifc.convert import open_model
from chisui_geometry.message import msg
from chisui_geometry.request import fold

_NAMES = {"cutoff": r"止水|遮水|矢板|cut.?off", "apron": r"水叩|apron", "body": r"本堤|堰堤|えん堤|主堤|dam"}
_TITLES = {"non_overflow": r"非越流|non.?overflow", "front": r"正面|front"}


def guess_roles(path: Path, guesses: Guesses) -> None:
    if is_model(path):
        found = "body" in elements_by_name(open_model(path), _NAMES, guesses)
    else:
        found = _from_drawing(Drawing(path, guesses), guesses)
    if not found:
        guesses.remarks.append(msg("No dam was recognised. `chisui inspect` lists what the file holds."))


def _from_drawing(drawing: Drawing, guesses: Guesses) -> bool:
    def titled(group: Group) -> str | None:
        return next((role for role, words in _TITLES.items() if re.search(words, fold(group.view.title))), None)

    def fits(role: str | None) -> Callable[[Group], bool]:
        return lambda group: (
            bool(group.faces) and titled(group) == role and (role == "front" or size(group)[0] < 2.5 * size(group)[1])
        )

    for role in _TITLES:
        drawing.take(role, msg("the largest region under that title"), fits(role), area)
    body = drawing.take("body", msg("the largest upright region"), fits(None), area)
    if body is None:
        return False
    shape = shapely.union_all(body.faces)
    left, _, right, top = shape.bounds
    crest = shapely.clip_by_rect(shape, left, top - 0.1, right, top).centroid.x
    guesses.values["source.river"] = (
        "left" if crest > (left + right) / 2 else "right",
        msg("the side of the flatter face"),
    )
    drawing.units_and_datum(body)
    return True
