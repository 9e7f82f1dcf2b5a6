"""What would relieve a check that no size passes."""

from chisui_checks.result import Result
from chisui_geometry.message import Message, msg

_RELIEF = {
    ("settlement.",): msg("No layout changes this. Reduce the settlement first, by preloading or treating the ground."),
    ("camber.",): msg("Lower the camber, or let the design choose it."),
    ("joint.capacity",): msg("Choose a joint of 200 mm or less: sluiceway.joints.capacity."),
    ("joint.water_pressure",): msg("Choose a joint that holds more pressure: sluiceway.joints.water_pressure."),
    ("joint.clearance",): msg("Lay the spans with a wider gap: sluiceway.joints.gap."),
    ("joint.tension", "joint.shear", "joint.moment"): msg("Choose a stronger or a softer elastic joint."),
    ("joint.",): msg(
        "Choose a joint that takes more movement (sluiceway.joints.capacity), allow shorter spans "
        "(design.shortest_span), or preload the ground."
    ),
    ("barrel.span_length",): msg("Let the design move the joints: design.keep."),
    ("support.lift_off",): msg(
        "Allow shorter spans (design.shortest_span), or lighten the drag of the cutoffs with flexible sheet piles. "
        "A short length may be waived under Ⅱ §3.2.1(1)."
    ),
    ("support.",): msg(
        "Allow shorter spans (design.shortest_span), lighten the drag of the cutoffs with flexible sheet piles, or "
        "preload the ground."
    ),
    ("pier.",): msg("Lighten the gate pier, or preload the ground under it."),
    ("concrete.shear", "transverse.shear", "wing.shear", "member.shear"): msg("Thicken the member."),
    ("concrete.", "steel.", "transverse.", "member.", "wing.steel", "wing.compression", "wing.longitudinal"): msg(
        "Add bars, or thicken the member."
    ),
    ("cutoff.tip_clearance",): msg("Add another cutoff, so that each can be shorter."),
    ("roofing.", "cutoff.", "seepage.creep", "seepage.cutoff", "piping."): msg(
        "Lengthen the seepage path: draw another or a deeper cutoff."
    ),
    ("wing.step", "wing.opening", "wing.resultant"): msg("Choose a joint that takes more movement: wings.capacity."),
    ("wing.",): msg("Widen or thicken the base of the wing."),
    ("flow.",): msg("Enlarge the bore, or lower the camber."),
    ("spillway.",): msg("Widen or deepen the spillway."),
    ("dam.crest_width",): msg("Widen the crest, or protect it: sabo.crest_protected."),
    ("dam.",): msg("Widen the crest, or improve the foundation."),
    ("tie.",): msg("Choose thicker or closer ties: ties.diameter, ties.spacing."),
    ("waling.",): msg("Choose a stronger waling, or closer ties: walings.section_modulus."),
    ("pile.stress", "countermeasure.stress"): msg("Choose a higher grade of steel, or tie the piles."),
    ("pile.",): msg("Add a row of piles, or set them closer: piles.spacing."),
    ("apron.",): msg("Lengthen or thicken the apron."),
    ("crest.",): msg("Thicken the crest slab, or change its joints or its fixing: [crest_slab]."),
    ("wall.", "countermeasure."): msg(
        "Allow a wider wall or longer piles (design.widening, design.longest_pile) and draw the soils deeper, or "
        "improve the ground."
    ),
    ("seismic.",): msg("Raise the crest, draw a tied core, or improve the loose ground."),
    ("seepage.",): msg("Drain the land-side toe, or use permeable piles there."),
    ("slip.",): msg("Flatten the slope, add a berm, or improve the ground."),
}


def relief(result: Result) -> Message:
    found = (text for prefixes, text in _RELIEF.items() if result.id.startswith(prefixes))
    return next(found, msg("The design does not size this. See its working in the report of chisui check."))
