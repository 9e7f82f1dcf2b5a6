"""The checks that both kinds of wall have: piping, the crest slab and the apron."""

from enum import Enum, auto

from chisui_checks.checklist import Checklist, InDesign
from chisui_checks.result import Check
from chisui_checks.standards import WALL_REFERENCE as BOOK
from chisui_geometry.message import msg

CREEP = Check("seepage.creep_ratio", msg("Piping: Lane's weighted creep ratio"), BOOK, "§3.4, §4.4", digits=2)
"""Each kind of wall declares it, with its own seepage path."""


class Analysis(Enum):
    OVERFLOW = auto()


COVERS = Checklist()
_SLAB = msg("Thicken the crest slab, or change its joints or its fixing: [crest_slab].")
_APRON = msg("Lengthen or thicken the apron.")

SLAB_UPLIFT = COVERS.judged(
    Check("crest.uplift", msg("Safety factor of the crest slab against uplift"), BOOK, "§3.5.6", digits=2),
    value="Submerged weight over a triangle of uplift",
    limit="1.2",
    design=InDesign.TIGHT | InDesign.GUARDED,
    relief=_SLAB,
)
SLAB_STRESS = COVERS.judged(
    Check("crest.stress", msg("Bending stress of the crest slab"), BOOK, "§3.5.6", "kPa", "N/mm²", 2),
    value="In place of uplift, where `crest_slab.fixed` is true",
    limit="`crest_slab.allowable`",
    design=InDesign.GUARDED,
    relief=_SLAB,
)
SLAB_JOINTS = COVERS.judged(
    Check("crest.joint_spacing", msg("Spacing of the crest slab's joints"), BOOK, "§3.6.3", "m"),
    value="`crest_slab.joint_spacing`",
    limit="15 m",
    design=InDesign.FIXED,
    relief=_SLAB,
)
APRON_LENGTH = COVERS.judged(
    Check("apron.length", msg("Length of the apron"), BOOK, "§5.1", "m", digits=2),
    value="From the land face of the wall. A land-side slab counts.",
    limit="Rand's length, with a critical depth of two thirds of the overflow",
    analysis=Analysis.OVERFLOW,
    design=InDesign.TIGHT,
    relief=_APRON,
)
APRON_THICKNESS = COVERS.judged(
    Check("apron.thickness", msg("Thickness of the apron"), BOOK, "§5.2", "m", digits=2),
    value="As drawn",
    limit="What resists the uplift, and 0.4 m",
    analysis=Analysis.OVERFLOW,
    design=InDesign.TIGHT | InDesign.GUARDED,
    relief=_APRON,
)
