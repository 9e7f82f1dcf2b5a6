"""The [piles] and [ties] tables of a job, and the limits of their design."""

from typing import Annotated

from pydantic import Field

from chisui_checks.common.quantities import Length, Share, Size, Stress
from chisui_checks.common.sheet_piles.catalogue import PileGrade, Shape, TieGrade
from chisui_checks.inputs import Inputs, key
from chisui_geometry.message import msg


class SheetPiles(Inputs):
    section: Shape | None = key(None, msg("Section from the catalogue"))
    grade: PileGrade | None = key(None, msg("Grade of steel"))
    inertia: Size | None = key(
        None,
        msg("Second moment of area for a metre of wall, in place of the section's"),
        "m⁴/m",
        (5e-5, 5e-3),
        shown="cm⁴/m",
    )
    section_modulus: Size | None = key(None, msg("Section modulus likewise"), "m³/m", (5e-4, 2e-2), shown="cm³/m")
    efficiency: Annotated[list[Share], Field(min_length=2, max_length=2)] | None = key(
        None, msg("Efficiency of the joints, on I and on Z"), "", (0.3, 1)
    )
    remaining: Share = key(1.0, msg("Share of I and Z that corrosion leaves"), "", (0.5, 1))
    allowable: Stress | None = key(
        None, msg("Allowable stress, in place of the grade's"), "kPa", (8e4, 3e5), shown="N/mm²"
    )
    wall_friction: Annotated[float, Field(ge=0, le=30)] = key(
        0.0, msg("Angle of friction between pile and soil"), "°", (3, 15), or_zero=True
    )


class Ties(Inputs):
    diameter: Annotated[float, Field(ge=0.005, le=0.3)] | None = key(
        None, msg("Effective diameter of a tie rod"), "m", (0.016, 0.12), shown="mm"
    )
    spacing: Length | None = key(None, msg("Spacing along the wall"), "m", (0.8, 4))
    grade: TieGrade | None = key(None, msg("Grade of steel"))
    allowable: Stress | None = key(
        None, msg("Allowable stress, in place of the grade's"), "kPa", (8e4, 5e5), shown="N/mm²"
    )


Step = Annotated[float, Field(ge=0.05, le=5)]


class PileDesign(Inputs):
    sections: Annotated[list[Shape], Field(min_length=1)] | None = key(None, msg("Sections of pile to choose from"))
    step: Step = key(0.5, msg("Step of the lengths and widths"), "m", (0.1, 2))
    longest_pile: Length = key(25.0, msg("Longest pile"), "m", (4, 40))
