"""Guess the roles of a sabo dam: in a drawing from the titles of its views, in a model from names."""

import re
from collections.abc import Callable
from pathlib import Path

import shapely

from chisui.job.guesses import Guesses
from chisui.structures.common import river_side
from chisui.structures.common.guess import Drawing, area, elements_by_name, size
from chisui.workflows.guesser import Guesser
from chisui_checks.sabo.inputs import Sabo
from chisui_checks.sabo.site import read_dam
from chisui_geometry.dxf.reading import Reading
from chisui_geometry.dxf.survey import Group
from chisui_geometry.files import is_model
from chisui_geometry.ifc.convert import open_model
from chisui_geometry.message import Message, msg
from chisui_geometry.request import fold
from chisui_geometry.section import Section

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


def _flatter_first(reading: Reading) -> bool:
    if not (bodies := reading.section.regions_of("body")):
        return False
    left, _, right, top = bodies[0].shape.bounds
    return bool(
        shapely.clip_by_rect(bodies[0].shape, left, top - 0.1, right, top).centroid.x > (left + right) / 2 + 0.05
    )


_TABLES = {
    "sabo": (
        "discharge",
        "bed_slope",
        "spillway_width",
        "spillway_side_slope",
        "spillway_height",
        "sediment_submerged_weight",
        "same_non_overflow",
    ),
    "sabo.foundation": ("grade",),
    "sabo.debris_flow": ("depth", "velocity", "unit_weight", "peak_discharge", "boulder"),
    "sabo.piping": ("material", "permeability", "porosity", "grain_size"),
    "report": ("project", "client", "company", "date"),
}


class DamGuesser(Guesser):
    words = r"堰堤|えん堤|砂防|水通し|本堤|越流部|sabo|\bdam\b"
    turn = 2
    optional_roles = (("non_overflow",),)
    river_evidence = (
        river_side.APRON,
        river_side.FLOW,
        (_flatter_first, msg("the side of the flatter face")),
        river_side.FLOOD_MARK,
    )
    tables = _TABLES

    def pick_by_names(self, path: Path, guesses: Guesses) -> None:
        guess_roles(path, guesses)

    def as_read(self, section: Section) -> list[Message]:
        body = read_dam(section, Sabo(), "layers").overflow
        text = msg(
            "As read: a dam {height:.2f} m high and {width:.2f} m wide at its base, with its crest at {level:.2f} m.",
            height=body.top - body.base,
            width=body.width,
            level=body.top,
        )
        return [text]
