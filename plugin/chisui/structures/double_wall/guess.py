"""What `chisui init` guesses of a double wall."""

from pathlib import Path

from chisui.job.guesses import Guesses
from chisui.structures.common import river_side
from chisui.structures.common.as_read import piles_as_read, soils_as_read
from chisui.structures.common.walls.guess import STARTER, guess
from chisui.workflows.guesser import Guesser
from chisui_geometry.message import Message
from chisui_geometry.section import Section

_TABLES = {
    "wall": ("overflow_depth", "seismic_coefficient", "bed", "required_width"),
    "piles": ("section", "grade"),
    "ties": ("diameter", "spacing", "grade"),
    "walings": ("section_modulus", "grade"),
} | STARTER


class DoubleWallGuesser(Guesser):
    words = r"二重|タイ(ロッド|材)|腹起|double"
    turn = 4
    telling_role = "ties"
    river_evidence = (river_side.APRON, river_side.FLOW, river_side.FLOOD_MARK)
    tables = _TABLES

    def pick_by_names(self, path: Path, guesses: Guesses) -> None:
        guess({"ties": "タイ|tie", "piles": "矢板|pile"}, path, guesses)

    def as_read(self, section: Section) -> list[Message]:
        return [*piles_as_read(section), *soils_as_read(section)]
