"""Every result of the optional parts, in the order of the report."""

from dataclasses import replace

from chisui_checks.result import Check
from chisui_checks.standards import PEAT_MANUAL as MANUAL
from chisui_checks.walls import clauses as walls
from chisui_geometry.message import Message, msg

FLOTATION = Check(
    "wing.flotation", msg("Wing channel: safety against flotation"), MANUAL, "§6.7.2(2)", digits=2, in_full=True
)
CAMBER = Check("wing.camber", msg("Wing channel: camber at its far end"), MANUAL, "§6.7.2(3)", "m", "mm", 0)
LENGTHWISE = Check(
    "wing.longitudinal_steel", msg("Wing channel: longitudinal steel stress"), MANUAL, "§6.7.2(1)", "kPa", "N/mm²"
)
STEP = Check("wing.step", msg("Step at the joint to the barrel"), MANUAL, "§6.7.3", "m", "mm")
OPENING = Check("wing.opening", msg("Opening at the joint to the barrel"), MANUAL, "§6.7.3", "m", "mm")
RESULTANT = Check("wing.resultant", msg("Resultant at the joint to the barrel"), MANUAL, "§6.7.3", "m", "mm")
REVERSE = Check("wing.reverse_step", msg("Reverse step to build in"), MANUAL, "§6.7.3(4)", "m", "mm", 0)


def _part(check: Check, prefix: str, title: Message, section: str) -> Check:
    name = check.id.partition(".")[2]
    return replace(
        check,
        id=f"{prefix}.{name}",
        title=msg("{name}: {text}", name=title, text=check.title),
        standard=MANUAL,
        section=section,
        in_full=False,
    )


MEMBERS = walls.MEMBERS
WING = {
    check: _part(check, "wing", msg("Wing wall"), "§6.7.4")
    for check in (walls.SLIDING, walls.ECCENTRICITY, walls.PRESSURE, *MEMBERS)
}
FRAME = {check: _part(check, "transverse", msg("Transverse"), "§1.2") for check in MEMBERS}
"""By the check of a wall that each is."""
MOMENT = Check("transverse.moment", msg("Transverse bending moment"), MANUAL, "§1.2", "kN·m")
REQUIRED = Check("transverse.required_steel", msg("Transverse steel required"), MANUAL, "§1.2", "m²", "mm²", 0)

AIR = Check("flow.clearance", msg("Air gap over the flow"), MANUAL, "§6.3(3)", "m", digits=3)
INLET = Check("flow.inlet_level", msg("Water level at the inlet"), MANUAL, "§6.3(3)", "m", digits=3)

MEASURED = Check("monitoring.settlement", msg("Measured settlement"), MANUAL, "§7.2", "m", "mm", 0)
MOVED = Check("monitoring.lateral", msg("Measured lateral movement"), MANUAL, "§7.2", "m", "mm", 0)
GAP = Check("monitoring.gap", msg("Measured opening of a joint"), MANUAL, "§7.2", "m", "mm", 0)
FORECAST = Check("monitoring.final_settlement", msg("Forecast of the final settlement"), MANUAL, "§7.2", "m", "mm", 0)
STABILITY = Check(
    "monitoring.stability", msg("Load over failure load, after Matsuo and Kawamura"), MANUAL, "§7.2(2)", digits=1
)
REVISED = Check("monitoring.camber", msg("Revised camber"), MANUAL, "§7.2(3)", "m", "mm", 0)

ALL = (
    FLOTATION, CAMBER, LENGTHWISE, STEP, OPENING, RESULTANT, REVERSE, *WING.values(), MOMENT, REQUIRED, *FRAME.values(),
    AIR, INLET, MEASURED, MOVED, GAP, FORECAST, STABILITY, REVISED,
)  # fmt: skip
