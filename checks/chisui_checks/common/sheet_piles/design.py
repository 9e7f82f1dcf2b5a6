"""What any search for sheet piles needs: the sections to try, their weight and their strength."""

from collections.abc import Sequence

from chisui_checks.common.sheet_piles import catalogue
from chisui_checks.common.sheet_piles.inputs import SheetPiles
from chisui_checks.common.sheet_piles.steel import steel_of
from chisui_checks.result import Unchecked
from chisui_checks.sizing import kept
from chisui_geometry.message import Message, msg

SECTION, LENGTH = msg("Section of the piles"), msg("Length of the piles")
STEEL = msg("Steel for a metre of levee")


def sections_for(piles: SheetPiles, wanted: Sequence[str] | None, usual: Sequence[str]) -> dict[str | None, SheetPiles]:
    """A section of the job's own stays. A given efficiency holds for the drawn family alone, hat or U."""
    if piles.inertia or piles.section_modulus:
        return {piles.section: piles}
    hat = (piles.section or "H").endswith("H")
    names = wanted or [n for n in (*usual, piles.section) if n and (not piles.efficiency or n.endswith("H") == hat)]
    return {name: piles.model_copy(update={"section": name}) for name in names}


def tonnes(section: str | None, length: float) -> float:
    """Of so many metres of pile, for a metre of wall. A section of the job's own counts as 200 cm²."""
    return round(catalogue.AREAS.get(section or "", 200.0) * 1e-4 * catalogue.STEEL_DENSITY * length, 6)


def strength(piles: SheetPiles) -> tuple[float, float]:
    try:
        steel = steel_of(piles, earthquake=False)
    except Unchecked:
        return 0.0, 0.0
    return steel.stiffness, steel.modulus


def pile_warnings(drawn: SheetPiles, section: str | None) -> list[Message]:
    names = [name for name in ("remaining", "efficiency") if name in drawn.model_fields_set]
    return kept(f"piles.{name}" for name in names if section != drawn.section)
