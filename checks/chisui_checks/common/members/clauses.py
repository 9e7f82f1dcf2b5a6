"""The stresses of a reinforced member."""

from chisui_checks.checklist import Checklist, InDesign
from chisui_checks.common import relief
from chisui_checks.result import Check
from chisui_checks.standards import WALL_REFERENCE as BOOK
from chisui_geometry.message import msg

CHECKS = Checklist()

COMPRESSION = CHECKS.judged(
    Check("member.compression", msg("Concrete stress"), BOOK, "§4.5.1", "kPa", "N/mm²", 2, True),
    value="A cracked rectangle",
    limit="`reinforcement.allowable_compression`",
    design=InDesign.GUARDED,
    relief=relief.MORE_BARS,
)
STEEL = CHECKS.judged(
    Check("member.steel", msg("Steel stress"), BOOK, "§4.5.1", "kPa", "N/mm²", 1, True),
    value="A cracked rectangle with its tension bars alone",
    limit="`reinforcement.allowable_steel`",
    design=InDesign.GUARDED,
    relief=relief.MORE_BARS,
)
SHEAR = CHECKS.judged(
    Check("member.shear", msg("Mean shear stress"), BOOK, "§4.5.1", "kPa", "N/mm²", 3, True),
    value="S/d",
    limit="`reinforcement.allowable_shear`",
    design=InDesign.GUARDED,
    relief=relief.THICKER,
)

MEMBERS = tuple(CHECKS.declarations)
