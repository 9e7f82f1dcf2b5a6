"""The tables that a double wall's job has of its own."""

from typing import Annotated

from pydantic import Field

from chisui_checks.common.quantities import Length, Size, Stress
from chisui_checks.common.retaining_walls.inputs import Wall
from chisui_checks.common.sheet_piles.catalogue import WalingGrade
from chisui_checks.inputs import Inputs, key
from chisui_geometry.message import msg

Bearing = Annotated[float, Field(ge=0, le=1000)]


class DoubleWall(Wall):
    required_width: Length | None = key(
        None, msg("Crest width that article 21 of 河川管理施設等構造令 requires"), "m", (3, 7)
    )
    bearing_factors: Annotated[list[Bearing], Field(min_length=3, max_length=3)] | None = key(
        None, msg("κ·Nc·Sc, κ·Nq·Sq and Nγ·Sγ, from the charts"), "", (0.1, 300), or_zero=True
    )


class Walings(Inputs):
    section_modulus: Size | None = key(None, msg("Section modulus of a waling"), "m³", (5e-5, 1e-2), shown="cm³")
    grade: WalingGrade | None = key(None, msg("Grade of steel"))
    allowable: Stress | None = key(
        None, msg("Allowable stress, in place of the grade's"), "kPa", (8e4, 3e5), shown="N/mm²"
    )
    continuous: bool = key(False, msg("One piece spans four ties or more"))
