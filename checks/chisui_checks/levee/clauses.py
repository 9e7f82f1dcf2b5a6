"""Every result of a levee, in the order of the report."""

from chisui_checks.checklist import InDesign
from chisui_checks.common import relief
from chisui_checks.common.ground import clauses as ground
from chisui_checks.common.slips import clauses as slips
from chisui_checks.result import Check
from chisui_checks.standards import DRAIN_MANUAL, LEVEE_GUIDE
from chisui_checks.standards import SEISMIC_GUIDELINE as GUIDE
from chisui_checks.standards import STEEL_ARTICLE as ARTICLE
from chisui_geometry.message import msg

CHECKS = ground.CHECKS + slips.CHECKS + slips.SURFACES
_DRAIN = msg("Drain the land-side toe, or use permeable piles there.")

WATER = CHECKS.info(
    Check("seismic.water_level", msg("Water level of the check"), GUIDE, "§2.3", "m", digits=2),
    value="The highest of `water_level`, `tide` + `wave`, and `tsunami`",
)
PERIOD = CHECKS.info(
    Check(
        "seismic.ground_period",
        msg("Characteristic period of the ground TG"),
        GUIDE,
        "§4.4",
        "s",
        digits=3,
        in_full=True,
    ),
    value="It gives the ground type",
)
COEFFICIENT = CHECKS.info(
    Check("seismic.coefficient", msg("Seismic coefficient for liquefaction khgL"), GUIDE, "§6.3", digits=3)
)
SPECTRUM = CHECKS.info(Check("seismic.spectrum", msg("Response acceleration at TG"), GUIDE, "§4.2", "gal", digits=0))
FL = CHECKS.info(
    Check("liquefaction.fl", msg("Resistance to liquefaction FL"), GUIDE, "§6.3", digits=3, low_is_bad=True),
    value="At every test",
)
SETTLEMENT = CHECKS.info(
    Check("seismic.settlement", msg("Settlement of the crest"), GUIDE, "§6.4", "m", digits=2, in_full=True),
    value="Flow, reconsolidation and `subsidence`",
)
CREST = CHECKS.judged(
    Check("seismic.crest_level", msg("Crest level after the earthquake"), GUIDE, "§6.4", "m", digits=2),
    value="After each level-2 motion",
    limit="`seismic.water_level`",
    design=InDesign.MONOTONE | InDesign.ESSENTIAL,
    scale=1.0,
    relief=msg("Raise the crest, draw a tied core, or improve the loose ground."),
)
EMBEDMENT = CHECKS.judged(
    Check("countermeasure.embedment", msg("Embedment below the liquefied soil"), ARTICLE, "4.(1)", "m", digits=2),
    value="Below the soil that liquefies at level 1, or at level 2 if there is none",
    limit="2/β",
    design=InDesign.TIGHT,
    relief=relief.LARGER_WALL,
)
STRESS = CHECKS.judged(
    Check("countermeasure.stress", msg("Stress in the piles at level 1"), ARTICLE, "4.(1)", "kPa", "N/mm²"),
    value="A cantilever on springs",
    limit="1.5 times that of `piles.grade`",
    relief=relief.STRONGER_PILES,
)
LENGTH = CHECKS.info(
    Check("countermeasure.length", msg("Length of the proposed piles"), ARTICLE, "3.(2)", "m"),
    value="Where a levee with no piles fails",
)
DISCHARGE = CHECKS.info(
    Check("seepage.discharge", msg("Seepage through one metre"), ARTICLE, "3.(2)", "m²/day", digits=3)
)
GRADIENT = CHECKS.judged(
    Check("seepage.gradient", msg("Local hydraulic gradient"), ARTICLE, "3.(2)", digits=2),
    value="Over 0.5 m, from the land-side toe on",
    limit="`seepage.allowable_gradient`, 0.5 if unset",
    relief=_DRAIN,
)
HEAVE = CHECKS.judged(
    Check("seepage.gw", msg("Weight of the cover over the uplift, G/W"), ARTICLE, "3.(2)", digits=2),
    value="Under any clay on the land side",
    limit="1",
    relief=_DRAIN,
)
SLIP = CHECKS.judged(
    Check("seepage.slip", msg("Safety factor against slip under seepage"), ARTICLE, "3.(2)", digits=3),
    value="Towards the land, with the pore pressures of the seepage",
    limit="`slip.required`",
    relief=_DRAIN,
)
_TABLE = "表4.2.1"
FLOOD_SLIP = CHECKS.judged(
    Check("flood.slip", msg("Safety factor against slip in the flood"), LEVEE_GUIDE, _TABLE, digits=3, in_full=True),
    value="The least of all circles and times",
    limit="1.2 × `flood.alpha1` × `flood.alpha2` towards the land, and 1.0 towards the river",
    relief=msg("Flatten the slope, or keep the water out of the levee with a facing."),
)
FLOOD_GRADIENT = CHECKS.judged(
    Check("flood.gradient", msg("Local gradient in the flood"), LEVEE_GUIDE, _TABLE, digits=2, in_full=True),
    value="Over 0.5 m, upward from the land-side toe on, and level at the toe",
    limit="0.5",
    relief=msg("Lengthen the path of the water with a blanket or a cutoff, or drain the toe."),
)
FLOOD_HEAVE = CHECKS.judged(
    Check("flood.gw", msg("Cover over uplift in the flood, G/W"), LEVEE_GUIDE, _TABLE, digits=2),
    value="Under any clay on the land side",
    limit="1",
    relief=msg("Cut the aquifer off, weigh the cover down with a berm, or relieve it with a drain through it."),
)
DRAIN_GRADIENT = CHECKS.judged(
    Check("flood.drain", msg("Mean gradient to the drain"), DRAIN_MANUAL, "", digits=2),
    value="From the river's edge at its peak to the foot of each drain's back",
    limit="`flood.drain.allowable_gradient`, 0.3 if unset",
    relief=msg("Narrow the drain."),
)
FILL_WATER = CHECKS.info(
    Check("flood.water_level", msg("Highest water under the crest"), LEVEE_GUIDE, "", "m", digits=2),
    value="At the middle of the crest",
)
