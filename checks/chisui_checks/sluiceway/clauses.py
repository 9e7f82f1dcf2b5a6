"""Every result of a sluiceway's barrel, in the order of the report."""

from enum import Enum, auto

from chisui_checks.checklist import Checklist, InDesign
from chisui_checks.common import relief
from chisui_checks.result import Check
from chisui_checks.standards import PEAT_MANUAL as MANUAL
from chisui_geometry.message import msg


class Analysis(Enum):
    """All but the first need the beam, and apply only where the sluiceway has that part."""

    GROUND_MOVEMENT = auto()
    BEAM = auto()
    STRESSES = auto()
    PIER = auto()
    JOINTS = auto()
    PARALLEL_FACES = auto()
    SQUARE_FACES = auto()
    ELASTIC_JOINTS = auto()
    CUTOFFS = auto()


CHECKS = Checklist()
_PRELOAD = msg("No layout changes this. Reduce the settlement first, by preloading or treating the ground.")
_MORE_MOVEMENT = msg(
    "Choose a joint that takes more movement (sluiceway.joints.capacity), allow shorter spans "
    "(design.shortest_span), or preload the ground."
)
_OTHER_JOINT = msg("Choose a stronger or a softer elastic joint.")
_SHORTER_SPANS = msg(
    "Allow shorter spans (design.shortest_span), lighten the drag of the cutoffs with flexible sheet piles, or "
    "preload the ground."
)
_LESS_LIFT = msg(
    "Allow shorter spans (design.shortest_span), or lighten the drag of the cutoffs with flexible sheet piles. "
    "A short length may be waived under Ⅱ §3.2.1(1)."
)

LENGTH = CHECKS.info(Check("barrel.length", msg("Barrel length"), MANUAL, "§5.1.1", "m", digits=3))
BASE_LEVEL = CHECKS.info(Check("barrel.base_level", msg("Underside at the river end"), MANUAL, "§5.1.1", "m", digits=3))
AREA = CHECKS.info(Check("barrel.area", msg("Area of the cross-section"), MANUAL, "§6.5.3", "m²", digits=3))
INERTIA = CHECKS.info(Check("barrel.inertia", msg("Second moment of area"), MANUAL, "§6.5.3", "m⁴", digits=3))
SPAN_LENGTH = CHECKS.judged(
    Check("barrel.span_length", msg("Span length"), MANUAL, "§5.1.1(1)", "m", digits=2),
    value="Between joint centres",
    limit="15 m",
    design=InDesign.TIGHT,
    relief=msg("Let the design move the joints: design.keep."),
)
RESIDUAL = CHECKS.judged(
    Check("settlement.residual", msg("Residual settlement"), MANUAL, "§6.2(1)", "m", "mm", 0),
    value="The largest ground settlement",
    limit="0.45 m; 0.75 m with camber",
    analysis=Analysis.GROUND_MOVEMENT,
    design=InDesign.FIXED,
    relief=_PRELOAD,
)
COMPENSATED = CHECKS.judged(
    Check("settlement.compensated", msg("Settlement after camber"), MANUAL, "§2.1.3(3)", "m", "mm", 0),
    value="The largest settlement less camber",
    limit="0.45 m",
    analysis=Analysis.GROUND_MOVEMENT,
    design=InDesign.TIGHT,
    relief=_PRELOAD,
)
DIFFERENTIAL = CHECKS.info(
    Check("settlement.differential", msg("Differential settlement"), MANUAL, "§6.3(3)", "m", "mm", 0),
    value="The range of settlement less camber",
)
CAMBER = CHECKS.judged(
    Check("camber.height", msg("Camber height"), MANUAL, "§6.3(1)", "m", "mm", 0),
    value="At each span end",
    limit="0.3 m; 0.5 m if any case settles 0.75 m",
    analysis=Analysis.GROUND_MOVEMENT,
    design=InDesign.TIGHT,
    relief=msg("Lower the camber, or let the design choose it."),
)
CAMBER_RIGID = CHECKS.info(Check("camber.rigid", msg("Camber, rigid-body part"), MANUAL, "§6.3(4)", "m", "mm", 0))
CAMBER_DIFFERENTIAL = CHECKS.info(
    Check("camber.differential", msg("Camber, differential part"), MANUAL, "§6.3(4)", "m", "mm", 0)
)
MODULUS = CHECKS.info(Check("subgrade.modulus", msg("Equivalent modulus α·Em"), MANUAL, "§3.2(1)", "kPa", digits=0))
KV = CHECKS.info(Check("subgrade.kv", msg("Vertical subgrade reaction kv"), MANUAL, "§3.2(2)", "kN/m³", digits=0))
KS = CHECKS.info(Check("subgrade.ks", msg("Shear subgrade reaction ks"), MANUAL, "§3.2(2)", "kN/m³", digits=0))
LINE_LOAD = CHECKS.info(Check("barrel.line_load", msg("Line load at mid-span"), MANUAL, "§6.5.2(4)", "kN/m"))
BREAST_WEIGHT = CHECKS.info(
    Check("breast.weight", msg("Weight of a breast wall on the barrel"), MANUAL, "§6.5.2(4)", "kN"),
    value="With the fill on its heel",
)
BREAST_THRUST = CHECKS.info(
    Check("breast.thrust", msg("Thrust of a breast wall along the barrel"), MANUAL, "§6.5.2(4)", "kN"),
    value="Earth pressure at rest and water, outwards",
)
DRAG = CHECKS.info(Check("cutoff.drag", msg("Negative skin friction on a cutoff"), MANUAL, "§6.5.3(4)", "kN"))
TIP_SPRING = CHECKS.info(
    Check("cutoff.tip_spring", msg("Spring under the tip Kvs"), MANUAL, "§6.5.3(3)", "kN/m", digits=0)
)
TIP_RESISTANCE = CHECKS.info(
    Check("cutoff.tip_resistance", msg("Ultimate tip resistance Rus"), MANUAL, "§6.5.3(3)", "kN")
)
TIP_REACTION = CHECKS.info(Check("cutoff.tip_reaction", msg("Reaction at the tip"), MANUAL, "§6.5.3(3)", "kN"))
MOMENT = CHECKS.info(Check("barrel.moment", msg("Bending moment"), MANUAL, "§6.5.4(1)", "kN·m", digits=0))
SHEAR = CHECKS.info(Check("barrel.shear", msg("Shear force"), MANUAL, "§6.5.4(1)", "kN", digits=0))
TENSION = CHECKS.info(Check("barrel.tension", msg("Axial tension"), MANUAL, "§6.5.4(1)", "kN", digits=0))
COMPRESSION = CHECKS.judged(
    Check("concrete.compression", msg("Concrete stress"), MANUAL, "§6.5.4(1)", "kPa", "N/mm²", 2),
    value="A cracked section under bending and tension",
    limit="`concrete.allowable_compression`",
    analysis=Analysis.STRESSES,
    relief=relief.MORE_BARS,
)
STEEL = CHECKS.judged(
    Check("steel.tension", msg("Steel stress"), MANUAL, "§6.5.4(1)", "kPa", "N/mm²"),
    value="A cracked section under bending and tension",
    limit="`concrete.allowable_steel`",
    analysis=Analysis.STRESSES,
    relief=relief.MORE_BARS,
)
SHEAR_STRESS = CHECKS.judged(
    Check("concrete.shear", msg("Mean shear stress"), MANUAL, "§6.5.4(1)", "kPa", "N/mm²", 3),
    value="In the walls",
    limit="`concrete.allowable_shear`",
    analysis=Analysis.STRESSES,
    relief=relief.THICKER,
)
CRACK = CHECKS.judged(
    Check("concrete.crack_width", msg("Crack width"), MANUAL, "§6.5.4(2)", "m", "mm", 3),
    value="From the stress in the bars",
    limit="`concrete.allowable_crack`",
    analysis=Analysis.STRESSES,
    relief=relief.MORE_BARS,
)
TILT = CHECKS.judged(
    Check("pier.tilt", msg("Tilt of the gate pier"), MANUAL, "§6.5.4(1)", "deg", "°", 2),
    value="From the turn of its span",
    limit="`gate_pier.tilt_limit`, 2° if unset",
    analysis=Analysis.PIER,
    relief=msg("Lighten the gate pier, or preload the ground under it."),
)
CAPACITY = CHECKS.judged(
    Check("joint.capacity", msg("Capacity of a flexible joint"), MANUAL, "§6.6.1(2)", "m", "mm", 0),
    value="`joints.capacity`",
    limit="0.2 m",
    design=InDesign.FIXED,
    relief=msg("Choose a joint of 200 mm or less: sluiceway.joints.capacity."),
)
OPENING = CHECKS.judged(
    Check("joint.opening", msg("Joint opening"), MANUAL, "§6.6(1)", "m", "mm"),
    value="Axial gap plus angle × arm, at the wider face",
    limit="`joints.capacity`",
    analysis=Analysis.JOINTS,
    design=InDesign.ESSENTIAL,
    relief=_MORE_MOVEMENT,
)
OFFSET = CHECKS.judged(
    Check("joint.offset", msg("Joint offset"), MANUAL, "§6.6(1)", "m", "mm"),
    value="The vertical step",
    limit="`joints.offset_capacity`, else `capacity`",
    analysis=Analysis.JOINTS,
    relief=_MORE_MOVEMENT,
)
RESULTANT = CHECKS.judged(
    Check("joint.resultant", msg("Joint resultant"), MANUAL, "§6.6.1(1)", "m", "mm"),
    value="√(opening² + offset²), at the face that opens or closes most",
    limit="`joints.capacity`",
    analysis=Analysis.JOINTS,
    relief=_MORE_MOVEMENT,
)
ANGLE = CHECKS.judged(
    Check("joint.angle", msg("Joint angle"), MANUAL, "§6.6(1)", "deg", "°", 2),
    value="Positive when sagging",
    limit="atan(`capacity` / height), and `angle_capacity`",
    analysis=Analysis.JOINTS,
    relief=_MORE_MOVEMENT,
)
TRAVEL = CHECKS.judged(
    Check("joint.travel", msg("Joint travel since laying"), MANUAL, "§6.3(4)③", "m", "mm"),
    value="The resultant counted from laying, for parallel faces",
    limit="`joints.capacity`",
    analysis=Analysis.PARALLEL_FACES,
    relief=_MORE_MOVEMENT,
)
ROTATION = CHECKS.judged(
    Check("joint.rotation", msg("Joint rotation since laying"), MANUAL, "§6.3(4)③", "deg", "°", 2),
    value="From the angle as laid on the camber to the final one",
    limit="As for the angle. None for square faces, which are unstrained when straight.",
    analysis=Analysis.PARALLEL_FACES,
    relief=_MORE_MOVEMENT,
)
LAID_OPENING = CHECKS.judged(
    Check("joint.laid_opening", msg("Joint opening as laid"), MANUAL, "§6.3(4)③", "m", "mm"),
    value="The wedge that the camber leaves between square faces",
    limit="As for the opening",
    analysis=Analysis.SQUARE_FACES,
    relief=_MORE_MOVEMENT,
)
LAID_ANGLE = CHECKS.judged(
    Check("joint.laid_angle", msg("Joint angle as laid"), MANUAL, "§6.3(4)③", "deg", "°", 2),
    value="The angle of that wedge",
    limit="As for the angle",
    analysis=Analysis.SQUARE_FACES,
    relief=_MORE_MOVEMENT,
)
CLEARANCE = CHECKS.judged(
    Check("joint.clearance", msg("Gap left between the slabs"), MANUAL, "§6.3(4)③", "m", "mm"),
    value="At the narrower face",
    limit="At least 0",
    analysis=Analysis.JOINTS,
    relief=msg("Lay the spans with a wider gap: sluiceway.joints.gap."),
)
PRESSURE = CHECKS.judged(
    Check("joint.water_pressure", msg("Water pressure on the joint"), MANUAL, "§6.6(1)③", "kPa", digits=0),
    value="100 kPa, or the head on the settled underside",
    limit="`joints.water_pressure`",
    design=InDesign.FIXED,
    relief=msg("Choose a joint that holds more pressure: sluiceway.joints.water_pressure."),
)
JOINT_TENSION = CHECKS.judged(
    Check("joint.tension", msg("Tension in the joint"), MANUAL, "§6.6(1)②", "kN", digits=0),
    value="In an elastic joint",
    limit="`joints.axial_capacity`",
    analysis=Analysis.ELASTIC_JOINTS,
    relief=_OTHER_JOINT,
)
JOINT_SHEAR = CHECKS.judged(
    Check("joint.shear", msg("Shear in the joint"), MANUAL, "§6.6(1)②", "kN", digits=0),
    value="In an elastic joint",
    limit="`joints.shear_capacity`",
    analysis=Analysis.ELASTIC_JOINTS,
    relief=_OTHER_JOINT,
)
JOINT_MOMENT = CHECKS.judged(
    Check("joint.moment", msg("Moment in the joint"), MANUAL, "§6.6(1)②", "kN·m", digits=0),
    value="In an elastic joint",
    limit="`joints.moment_capacity`",
    analysis=Analysis.ELASTIC_JOINTS,
    relief=_OTHER_JOINT,
)
SINKING = CHECKS.judged(
    Check("support.settlement", msg("Relative settlement at a span end"), MANUAL, "§6.6(2)①", "m", "mm"),
    value="Barrel against ground, at the worse end of a span",
    limit="0.05 m",
    analysis=Analysis.BEAM,
    design=InDesign.ESSENTIAL,
    relief=_SHORTER_SPANS,
)
SLIDING = CHECKS.judged(
    Check("support.axial", msg("Relative axial movement at a span end"), MANUAL, "§6.6(2)②", "m", "mm"),
    value="Barrel against ground, at the worse end of a span",
    limit="0.05 m",
    analysis=Analysis.BEAM,
    relief=_SHORTER_SPANS,
)
LIFT_OFF = CHECKS.judged(
    Check("support.lift_off", msg("Length with negative ground reaction"), MANUAL, "Ⅱ §3.2.1(1)", "m", digits=2),
    value="Of each span",
    limit="0. The manual leaves small amounts to the engineer.",
    analysis=Analysis.BEAM,
    design=InDesign.TIGHT,
    scale=4.0,
    relief=_LESS_LIFT,
)
CREEP_RATIO = CHECKS.judged(
    Check("roofing.creep_ratio", msg("Roofing: weighted creep ratio"), MANUAL, "§6.9(1)", digits=2),
    value="((L − lift-off)/3 + 2Σl) / head, at `base` and `side`",
    limit="`creep_ratio`",
    analysis=Analysis.BEAM,
    design=InDesign.TIGHT,
    relief=relief.LONGER_PATH,
)
DEPTH = CHECKS.judged(
    Check("cutoff.depth", msg("Cutoff depth"), MANUAL, "§6.9(1)", "m", digits=2),
    value="As drawn",
    limit="Its share of what roofing needs",
    analysis=Analysis.CUTOFFS,
    design=InDesign.TIGHT,
    relief=relief.LONGER_PATH,
)
LATERAL = CHECKS.judged(
    Check("cutoff.lateral_extent", msg("Cutoff lateral extent"), MANUAL, "§6.9(1)", "m", digits=2),
    value="As drawn",
    limit="Its share of what roofing needs",
    analysis=Analysis.CUTOFFS,
    design=InDesign.TIGHT,
    relief=relief.LONGER_PATH,
)
TIP_CLEARANCE = CHECKS.judged(
    Check("cutoff.tip_clearance", msg("Cutoff tip above the firm layer"), MANUAL, "§6.3(4)⑦", "m", digits=2),
    value="After settlement",
    limit="At least 0",
    analysis=Analysis.CUTOFFS,
    design=InDesign.TIGHT,
    scale=1.0,
    relief=msg("Add another cutoff, so that each can be shorter."),
)

STRESSES = CHECKS.of(Analysis.STRESSES)
