"""Every result of a double wall, in the order of the report."""

from enum import Enum, auto

from chisui_checks.checklist import Checklist, InDesign
from chisui_checks.common import relief
from chisui_checks.common.retaining_walls import clauses as foundation
from chisui_checks.common.slips.clauses import SAFETY
from chisui_checks.result import Check
from chisui_checks.standards import WALL_REFERENCE as BOOK
from chisui_checks.walls import clauses as walls
from chisui_geometry.message import msg


class Analysis(Enum):
    STABILITY = auto()
    STEEL = auto()


_OWN = Checklist()

WIDTH = _OWN.judged(
    Check("wall.width", msg("Width of the wall"), BOOK, "§3.6.1", "m", digits=2),
    value="Between the piles",
    limit="`wall.required_width`",
    design=InDesign.TIGHT | InDesign.MONOTONE,
    relief=relief.LARGER_WALL,
)
SLIDING = _OWN.judged(
    foundation.SLIDING,
    value="At the shallower tip",
    limit="1.2; 1.0 in an earthquake",
    analysis=Analysis.STABILITY,
    design=InDesign.MONOTONE | InDesign.ESSENTIAL,
    relief=relief.LARGER_WALL,
)
BEARING = _OWN.judged(
    Check("wall.bearing", msg("Safety factor of bearing"), BOOK, "§3.3.2", digits=2),
    value="At the shallower tip",
    limit="1.2; 1.0 in an earthquake",
    analysis=Analysis.STABILITY,
    design=InDesign.MONOTONE,
    relief=relief.LARGER_WALL,
)
SLIP = _OWN.judged(
    SAFETY,
    value="[Circles](slips.md) under both rows",
    limit="1.2; 1.0 in an earthquake",
    design=InDesign.MONOTONE,
    relief=relief.FLATTER_SLOPE,
)
CREEP = _OWN.judged(
    walls.CREEP,
    value="Down one pile, across, and up the other",
    limit="Table 3-2",
    design=InDesign.MONOTONE,
    relief=relief.LONGER_PATH,
)
FREE_EARTH = _OWN.judged(
    Check("wall.free_earth", msg("Safety factor of free-earth support"), BOOK, "§3.5.1", digits=2),
    value="Moments about the lower tie, for each pile",
    limit="1.5; 1.2 in clay alone or in an earthquake",
    analysis=Analysis.STABILITY,
    design=InDesign.MONOTONE,
    relief=relief.LARGER_WALL,
)
SHEAR = _OWN.judged(
    Check("wall.shear", msg("Safety factor against shear deformation"), BOOK, "§3.5.2", digits=2),
    value="The moment of the fill and both piles, at 81 levels; given at `ground`, `tip` and `least`",
    limit="1.2; 1.0 in an earthquake",
    analysis=Analysis.STABILITY,
    design=InDesign.MONOTONE | InDesign.ESSENTIAL,
    relief=relief.LARGER_WALL,
)
EMBEDMENT = _OWN.judged(
    Check("wall.embedment", msg("Embedment of the piles"), BOOK, "§3.3–3.5", "m", digits=2),
    value="As drawn",
    limit="The shortest, in steps of 0.5 m, that passes all the above but slip",
    design=InDesign.FIXED,
    relief=relief.LARGER_WALL,
)
PILE_STRESS = _OWN.judged(
    foundation.PILE_STRESS,
    value="A beam on elasto-plastic springs, with kH on a width of 10 m",
    limit="That of `piles.grade`",
    analysis=Analysis.STEEL,
    design=InDesign.MONOTONE,
    relief=relief.STRONGER_PILES,
)
TIE = _OWN.judged(
    Check("tie.stress", msg("Stress in the ties"), BOOK, "§3.5.4", "kPa", "N/mm²"),
    value="The larger reaction of the two piles",
    limit="That of `ties.grade`",
    analysis=Analysis.STEEL,
    design=InDesign.MONOTONE | InDesign.GUARDED,
    relief=msg("Choose thicker or closer ties: ties.diameter, ties.spacing."),
)
WALING = _OWN.judged(
    Check("waling.stress", msg("Stress in the walings"), BOOK, "§3.5.5", "kPa", "N/mm²"),
    value="A beam between the ties",
    limit="That of `walings.grade`",
    analysis=Analysis.STEEL,
    design=InDesign.MONOTONE | InDesign.GUARDED,
    relief=msg("Choose a stronger waling, or closer ties: walings.section_modulus."),
)

CHECKS = _OWN + walls.COVERS
STABILITY, STEEL = CHECKS.of(Analysis.STABILITY), CHECKS.of(Analysis.STEEL)
