"""Every result of a sabo dam, in the order of the report."""

from enum import Enum, auto

from chisui_checks.checklist import Checklist, InDesign
from chisui_checks.common import relief
from chisui_checks.result import SLOPE, Check
from chisui_checks.standards import SABO_GUIDELINE as GUIDE
from chisui_geometry.message import msg


class Analysis(Enum):
    STABILITY = auto()
    PIPING = auto()


CHECKS = Checklist()
_SPILLWAY = msg("Widen or deepen the spillway.")
_BODY = msg("Widen the crest, or improve the foundation.")

HEIGHT = CHECKS.info(Check("dam.height", msg("Height of the dam"), GUIDE, "§2.3", "m", digits=2))
EMBEDMENT = CHECKS.info(
    Check("dam.embedment", msg("Least depth of the base below the ground"), GUIDE, "§2.1", "m", digits=2)
)
SEDIMENT_SLOPE = CHECKS.info(Check("sediment.slope", msg("Planned sediment slope"), GUIDE, "§2.4", digits=4))
DEBRIS_WEIGHT = CHECKS.info(
    Check("debris.unit_weight", msg("Unit weight of the debris flow"), GUIDE, "§3.1", "kN/m³", digits=2)
)
DEBRIS_PEAK = CHECKS.info(
    Check("debris.peak_discharge", msg("Peak discharge of the debris flow"), GUIDE, "§3.3", "m³/s")
)
DEBRIS_DEPTH = CHECKS.info(Check("debris.depth", msg("Depth of the debris flow"), GUIDE, "§3.1", "m", digits=2))
DEBRIS_VELOCITY = CHECKS.info(
    Check("debris.velocity", msg("Velocity of the debris flow"), GUIDE, "§3.1", "m/s", digits=2)
)
OVERFLOW = CHECKS.info(
    Check("spillway.overflow_depth", msg("Overflow depth of the flood"), GUIDE, "§3.4", "m", digits=3),
    value="Formula 2-1-23. It sets the flood level.",
)
DESIGN_DEPTH = CHECKS.info(
    Check("spillway.design_depth", msg("Design depth"), GUIDE, "§3.4", "m", digits=3),
    value="The largest of flood, debris flow and boulder",
)
FREEBOARD = CHECKS.info(
    Check("spillway.freeboard", msg("Required freeboard"), GUIDE, "§3.5.2", "m", digits=3),
    value="Tables 2-1-6 and 2-1-7",
)
SPILLWAY_WIDTH = CHECKS.judged(
    Check("spillway.width", msg("Width of the spillway"), GUIDE, "§3.5.2", "m", digits=2),
    value="At its floor",
    limit="3 m",
    design=InDesign.FIXED,
    relief=_SPILLWAY,
)
SPILLWAY_HEIGHT = CHECKS.judged(
    Check("spillway.height", msg("Height of the spillway"), GUIDE, "§3.5.2", "m", digits=2),
    value="From its floor to the lower wing",
    limit="Design depth plus freeboard",
    design=InDesign.FIXED,
    relief=_SPILLWAY,
)
DEBRIS_CAPACITY = CHECKS.judged(
    Check("spillway.debris_capacity", msg("Debris flow that passes between the wings"), GUIDE, "§3.5.2(4)", "m³/s"),
    value="With `flood_depth_only`: up to the top of the lower wing",
    limit="The peak discharge",
    design=InDesign.FIXED,
    relief=_SPILLWAY,
)
BOULDER_DEPTH = CHECKS.judged(
    Check("spillway.depth_with_wings", msg("Depth of the section with its wings"), GUIDE, "§3.5.2(4)", "m", digits=2),
    value="With `flood_depth_only`: up to the top of the lower wing",
    limit="The largest boulder",
    design=InDesign.FIXED,
    relief=_SPILLWAY,
)
CREST = CHECKS.judged(
    Check("dam.crest_width", msg("Width of the crest"), GUIDE, "§3.5.5(1)", "m", digits=2),
    value="As drawn",
    limit="3 m, and twice the boulder",
    design=InDesign.FIXED,
    relief=msg("Widen the crest, or protect it: sabo.crest_protected."),
)
FACE = CHECKS.judged(
    Check("dam.downstream_slope", msg("Slope of the downstream face"), GUIDE, "§3.5.5(2)", shown=SLOPE, digits=2),
    value="The flattest line from the crest to the exposed face",
    limit="1:0.2, or formula 2-1-37 with `gentle_face`",
    design=InDesign.TIGHT,
    relief=_BODY,
)
ECCENTRICITY = CHECKS.judged(
    Check("dam.eccentricity", msg("Eccentricity of the resultant"), GUIDE, "§3.5.3(1)", "m", digits=3, in_full=True),
    value="At the base",
    limit="The middle third",
    analysis=Analysis.STABILITY,
    design=InDesign.ESSENTIAL,
    relief=_BODY,
)
SLIDING = CHECKS.judged(
    Check("dam.sliding", msg("Safety factor against sliding"), GUIDE, "§3.5.3(2)", digits=2, in_full=True),
    value="Friction and shear strength of the base",
    limit="4 on rock. On gravel 1.2, and 1.5 from 15 m.",
    analysis=Analysis.STABILITY,
    design=InDesign.ESSENTIAL,
    relief=_BODY,
)
BEARING = CHECKS.judged(
    Check("dam.base_pressure", msg("Base pressure"), GUIDE, "§3.5.3(3)", "kPa", in_full=True),
    value="The larger edge pressure, with uplift",
    limit="The allowable bearing",
    analysis=Analysis.STABILITY,
    design=InDesign.ESSENTIAL,
    relief=_BODY,
)
DRY_BEARING = CHECKS.judged(
    Check("dam.base_pressure_no_uplift", msg("Base pressure without uplift"), GUIDE, "§3.5.3(3)", "kPa", in_full=True),
    value="The larger edge pressure",
    limit="The allowable bearing",
    analysis=Analysis.STABILITY,
    relief=_BODY,
)
COMPRESSION = CHECKS.judged(
    Check("dam.compression", msg("Compression in the body"), GUIDE, "§3.5.3(3)", "kPa", "N/mm²", 3),
    value="At 40 levels and above every corner",
    limit="`concrete.allowable_compression`",
    analysis=Analysis.STABILITY,
    relief=_BODY,
)
TENSION = CHECKS.judged(
    Check("dam.tension", msg("Tension in the body"), GUIDE, "§3.5.3(3)", "kPa", "N/mm²", 3),
    value="At the same levels",
    limit="0; `concrete.allowable_tension` in a non-overflow section",
    analysis=Analysis.STABILITY,
    design=InDesign.TIGHT,
    relief=_BODY,
)
SHEAR = CHECKS.judged(
    Check("dam.shear", msg("Shear in the body"), GUIDE, "§3.2", "kPa", "N/mm²", 3),
    value="At the same levels",
    limit="`concrete.allowable_shear`",
    analysis=Analysis.STABILITY,
    relief=_BODY,
)
BLIGH = CHECKS.judged(
    Check("piping.bligh", msg("Piping: Bligh's creep ratio"), GUIDE, "§3.5.3(3)", digits=2),
    value="On gravel, in the flood",
    limit="Table 2-1-13",
    analysis=Analysis.PIPING,
    relief=relief.LONGER_PATH,
)
LANE = CHECKS.judged(
    Check("piping.lane", msg("Piping: Lane's weighted creep ratio"), GUIDE, "§3.5.3(3)", digits=2),
    value="On gravel, in the flood",
    limit="Table 2-1-13",
    analysis=Analysis.PIPING,
    relief=relief.LONGER_PATH,
)
JUSTIN = CHECKS.judged(
    Check("piping.velocity", msg("Piping: velocity in the pores"), GUIDE, "§3.5.3(3)", "m/s", digits=4),
    value="On gravel, in the flood",
    limit="Justin's critical velocity",
    analysis=Analysis.PIPING,
    relief=relief.LONGER_PATH,
)
CUTOFF = CHECKS.judged(
    Check("piping.cutoff_depth", msg("Total depth of the cutoffs"), GUIDE, "§3.5.3(3)", "m", digits=2),
    value="As drawn",
    limit="The least that meets all three",
    analysis=Analysis.PIPING,
    design=InDesign.TIGHT,
    relief=relief.LONGER_PATH,
)
LEAST_UPSTREAM = CHECKS.info(
    Check("design.upstream_slope", msg("Proposed upstream slope"), GUIDE, "§3.5.5(3)", shown=SLOPE, digits=2),
    value="The least that passes, in steps of 0.05",
)
LEAST_DOWNSTREAM = CHECKS.info(
    Check("design.downstream_slope", msg("Proposed downstream slope"), GUIDE, "§3.5.5(4)", shown=SLOPE, digits=2),
    value="The least that passes, in steps of 0.05",
)
AREA_SAVING = CHECKS.info(
    Check("design.area_saving", msg("Concrete saved in the section"), GUIDE, "§3.5.5", "m²", digits=2, in_full=True)
)
VOLUME = CHECKS.info(Check("design.volume", msg("Concrete in the dam as drawn"), GUIDE, "§3.5.5(4)", "m³", digits=0))
SAVING = CHECKS.info(Check("design.saving", msg("Concrete saved in the dam"), GUIDE, "§3.5.5(4)", "m³", digits=0))

STABILITY, PIPING = CHECKS.of(Analysis.STABILITY), CHECKS.of(Analysis.PIPING)
