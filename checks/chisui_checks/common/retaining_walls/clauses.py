"""The checks of a wall on its foundation."""

from chisui_checks.checklist import Checklist, InDesign
from chisui_checks.common import relief
from chisui_checks.result import Check
from chisui_checks.standards import WALL_REFERENCE as BOOK
from chisui_geometry.message import msg

ON_FOOTING, ON_PILES = Checklist(), Checklist()
_MORE_PILES = msg("Add a row of piles, or set them closer: piles.spacing.")

SLIDING = ON_FOOTING.judged(
    Check("wall.sliding", msg("Safety factor against sliding"), BOOK, "§3.3.1, §4.3", digits=2),
    value="On a spread footing, with no passive pressure",
    limit="1.5; 1.2 in an earthquake",
    design=InDesign.MONOTONE | InDesign.ESSENTIAL,
    relief=relief.LARGER_WALL,
)
ECCENTRICITY = ON_FOOTING.judged(
    Check("wall.eccentricity", msg("Eccentricity of the resultant"), BOOK, "§4.3", "m", digits=3),
    value="On a spread footing",
    limit="B/6; B/3 in an earthquake",
    relief=relief.LARGER_WALL,
)
PRESSURE = ON_FOOTING.judged(
    Check("wall.base_pressure", msg("Base pressure"), BOOK, "§4.3", "kPa"),
    value="The larger edge pressure",
    limit="`footing.allowable_bearing`",
    design=InDesign.ESSENTIAL,
    relief=relief.LARGER_WALL,
)
PILE_STRESS = ON_PILES.judged(
    Check("pile.stress", msg("Stress in the piles"), BOOK, "§3.5.3, §4.5.2", "kPa", "N/mm²"),
    value="Axial force and bending, with the head fixed or pinned",
    limit="`piles.allowable_stress`",
    relief=relief.STRONGER_PILES,
)
PUSH = ON_PILES.judged(
    Check("pile.push", msg("Push on a pile"), BOOK, "§4.5.2", "kN"),
    value="Long plumb piles, by the displacement method",
    limit="`piles.allowable_push`",
    design=InDesign.ESSENTIAL,
    relief=_MORE_PILES,
)
PULL = ON_PILES.judged(
    Check("pile.pull", msg("Pull on a pile"), BOOK, "§4.5.2", "kN"),
    value="Long plumb piles, by the displacement method",
    limit="`piles.allowable_pull`",
    relief=_MORE_PILES,
)
SHIFT = ON_PILES.judged(
    Check("pile.shift", msg("Horizontal movement of the pile heads"), BOOK, "§4.5.2", "m", "mm"),
    value="Long plumb piles, by the displacement method",
    limit="`piles.allowable_shift`",
    relief=_MORE_PILES,
)

SPREAD, PILED = tuple(ON_FOOTING.declarations), tuple(ON_PILES.declarations)
