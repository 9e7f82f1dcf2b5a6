"""Every result of the optional parts, in the order of the report."""

from dataclasses import replace
from enum import Enum, auto

from chisui_checks.checklist import Checklist, InDesign
from chisui_checks.common import relief
from chisui_checks.common.members import clauses as members
from chisui_checks.common.retaining_walls import clauses as foundation
from chisui_checks.result import Check
from chisui_checks.standards import PEAT_MANUAL as MANUAL
from chisui_geometry.message import Message, msg


class Analysis(Enum):
    CHANNEL_ALONG = auto()
    FLOW = auto()


CHECKS = Checklist()
_WIDER_BASE = msg("Widen or thicken the base of the wing.")
_MORE_MOVEMENT = msg("Choose a joint that takes more movement: wings.capacity.")
_LARGER_BORE = msg("Enlarge the bore, or lower the camber.")


def _of_part(
    shared: Checklist, prefix: str, title: Message, section: str, advice: Message | None = None
) -> dict[Check, Check]:
    """Declare the checks of any wall under the name of one part. Returns that part's check for each."""
    own = {}
    for check, declared in shared.declarations.items():
        renamed = replace(
            check,
            id=f"{prefix}.{check.id.partition('.')[2]}",
            title=msg("{name}: {text}", name=title, text=check.title),
            standard=MANUAL,
            section=section,
            in_full=False,
        )
        own[check] = CHECKS.judged(
            renamed,
            value=declared.value,
            limit=declared.limit or "",
            design=InDesign.FIXED,
            relief=advice or declared.relief,
        )
    return own


FLOTATION = CHECKS.judged(
    Check("wing.flotation", msg("Wing channel: safety against flotation"), MANUAL, "§6.7.2(2)", digits=2, in_full=True),
    value="Empty, with groundwater at the top. Submerged fill on the ledges counts; friction does not.",
    limit="`wings.flotation`",
    design=InDesign.FIXED,
    relief=_WIDER_BASE,
)
CAMBER = CHECKS.info(
    Check("wing.camber", msg("Wing channel: camber at its far end"), MANUAL, "§6.7.2(3)", "m", "mm", 0),
    value="The barrel's, less the mean fall of the settlement. None if the barrel has none.",
)
LENGTHWISE = CHECKS.judged(
    Check(
        "wing.longitudinal_steel", msg("Wing channel: longitudinal steel stress"), MANUAL, "§6.7.2(1)", "kPa", "N/mm²"
    ),
    value="A free beam on the springs of the end span, with that span's bars on every face",
    limit="`sluiceway.concrete.allowable_steel`",
    analysis=Analysis.CHANNEL_ALONG,
    design=InDesign.GUARDED,
    relief=relief.MORE_BARS,
)
STEP = CHECKS.judged(
    Check("wing.step", msg("Step at the joint to the barrel"), MANUAL, "§6.7.3", "m", "mm"),
    value="Barrel less channel less `wings.reverse_step`. Case `as-laid` is twice the reverse step.",
    limit="`wings.capacity`",
    analysis=Analysis.CHANNEL_ALONG,
    relief=_MORE_MOVEMENT,
)
OPENING = CHECKS.judged(
    Check("wing.opening", msg("Opening at the joint to the barrel"), MANUAL, "§6.7.3", "m", "mm"),
    value="Axial movement, plus the turn since laying times the channel's height",
    limit="`wings.capacity`",
    analysis=Analysis.CHANNEL_ALONG,
    relief=_MORE_MOVEMENT,
)
RESULTANT = CHECKS.judged(
    Check("wing.resultant", msg("Resultant at the joint to the barrel"), MANUAL, "§6.7.3", "m", "mm"),
    value="√(opening² + step²)",
    limit="`wings.capacity`",
    analysis=Analysis.CHANNEL_ALONG,
    relief=_MORE_MOVEMENT,
)
REVERSE = CHECKS.info(
    Check("wing.reverse_step", msg("Reverse step to build in"), MANUAL, "§6.7.3(4)", "m", "mm", 0),
    value="The middle of the steps of all cases, from 0 to 100 mm",
)
WING = _of_part(foundation.ON_FOOTING, "wing", msg("Wing wall"), "§6.7.4", _WIDER_BASE)
WING |= _of_part(members.CHECKS, "wing", msg("Wing wall"), "§6.7.4")
MOMENT = CHECKS.info(
    Check("transverse.moment", msg("Transverse bending moment"), MANUAL, "§1.2", "kN·m", "kN·m/m"),
    value="The largest, up to the centres of the joints",
)
REQUIRED = CHECKS.info(
    Check("transverse.required_steel", msg("Transverse steel required"), MANUAL, "§1.2", "m²", "mm²/m", 0),
    value="Per metre on each face, for the worst member and case, with no minimum",
)
FRAME = _of_part(members.CHECKS, "transverse", msg("Transverse"), "§1.2")
AIR = CHECKS.judged(
    Check("flow.clearance", msg("Air gap over the flow"), MANUAL, "§6.3(3)", "m", digits=3),
    value="The least gap under the roof; negative under pressure",
    limit="`flow.clearance`, 0 if unset",
    analysis=Analysis.FLOW,
    design=InDesign.TIGHT | InDesign.GUARDED,
    scale=0.5,
    relief=_LARGER_BORE,
)
INLET = CHECKS.judged(
    Check("flow.inlet_level", msg("Water level at the inlet"), MANUAL, "§6.3(3)", "m", digits=3),
    value="The level inside the inlet, plus (1 + `entry_loss`)·v²/2g",
    limit="`flow.allowable_level`",
    analysis=Analysis.FLOW,
    design=InDesign.TIGHT | InDesign.GUARDED,
    scale=0.5,
    relief=_LARGER_BORE,
)
MEASURED = CHECKS.info(Check("monitoring.settlement", msg("Measured settlement"), MANUAL, "§7.2", "m", "mm", 0))
MOVED = CHECKS.info(Check("monitoring.lateral", msg("Measured lateral movement"), MANUAL, "§7.2", "m", "mm", 0))
GAP = CHECKS.info(Check("monitoring.gap", msg("Measured opening of a joint"), MANUAL, "§7.2", "m", "mm", 0))
FORECAST = CHECKS.info(
    Check("monitoring.final_settlement", msg("Forecast of the final settlement"), MANUAL, "§7.2", "m", "mm", 0)
)
STABILITY = CHECKS.info(
    Check("monitoring.stability", msg("Load over failure load, after Matsuo and Kawamura"), MANUAL, "§7.2(2)", digits=1)
)
REVISED = CHECKS.info(Check("monitoring.camber", msg("Revised camber"), MANUAL, "§7.2(3)", "m", "mm", 0))

MEMBERS = members.MEMBERS
ALONG, FLOW = CHECKS.of(Analysis.CHANNEL_ALONG), CHECKS.of(Analysis.FLOW)
