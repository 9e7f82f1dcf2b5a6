"""Piping under a dam on gravel: Bligh, Lane and Justin (§3.5.3(3))."""

from collections.abc import Iterator

from chisui_checks.mechanics.creep import short_cut
from chisui_checks.result import Place, Result, Unchecked, Verdict, need
from chisui_checks.sabo import clauses
from chisui_checks.sabo.inputs import CREEP_RATIOS, Sabo
from chisui_checks.sabo.site import Body, Dam
from chisui_checks.working import Legend, Term, Working, largest, sqrt
from chisui_geometry.message import InputError, msg
from chisui_geometry.section import Assumption

var = Legend({
    "Cc": ("", msg("Bligh's creep ratio")),
    "Cw": ("", msg("Lane's weighted creep ratio")),
    "D": ("m", msg("Size of the grains that could wash out")),
    "H": ("m", msg("Height of the dam")),
    "d": ("m", msg("Total depth of the cutoffs")),
    "h2": ("m", msg("Depth of the tailwater")),
    "h3": ("m", msg("Overflow depth of the flood")),
    "k": ("m/day", msg("Permeability")),
    "l": ("m", msg("Level length of the seepage path")),
    "n": ("", msg("Effective porosity")),
})  # fmt: skip


def _path(dam: Dam, body: Body, inputs: Sabo) -> tuple[float, float]:
    """Its level length, and the depth of the cutoffs along it."""
    apron = dam.apron
    depth = sum(depth for _, depth in body.cutoffs)
    if not (inputs.piping.through_apron and body.overflows):
        return body.width, depth
    if apron.geom_type != "Polygon" or apron.is_empty or apron.distance(body.shape) > 0.02:
        raise InputError(
            msg("Draw the apron as one piece that touches the dam, or remove this key."), "sabo.piping.through_apron"
        )
    return max(apron.bounds[2], body.foot[1]) - body.foot[0], depth


def check_piping(dam: Dam, body: Body, inputs: Sabo, overflow: float, place: Place) -> Iterator[Result]:
    piping, (level, drawn), start = inputs.piping, _path(dam, body, inputs), Working()
    raised = body.base - dam.overflow.base
    height, tailwater = dam.height - raised, max(inputs.tailwater - raised, 0) if inputs.tailwater else 0
    head = start.let(
        "Δh", var("H", height) + var("h3", overflow) - var("h2", tailwater), "m", msg("Difference of the water levels")
    )
    text = msg("The water follows both faces of cutoffs that stand close together, and takes no short cut.")
    place = place.assuming_if(short_cut(body.cutoffs), Assumption(text, "layers.cutoff"))
    length, depth = var("l", level), var("d", drawn)
    tabled = CREEP_RATIOS[piping.material] if piping.material else (None, None)
    needs: list[Term] = []
    lacking: list[str] = []
    for check, key, ratio, along in (
        (clauses.BLIGH, "bligh", piping.bligh or tabled[0], length),
        (clauses.LANE, "lane", piping.lane or tabled[1], length / 3),
    ):
        (w := start.branch()).let("C", (along + 2 * depth) / head)
        yield (
            result := place.at_least(
                check, w, ratio or Unchecked(f"sabo.piping.{key if piping.material else 'material'}")
            )
        )
        lacking += result.needs
        needs += [(var("Cc" if key == "bligh" else "Cw", ratio) * head - along) / 2] if ratio else []
    try:
        k, voids, size = (
            need(getattr(piping, key), f"sabo.piping.{key}") for key in ("permeability", "porosity", "grain_size")
        )
    except Unchecked as reason:
        lacking += reason.needs
        yield place.unchecked(clauses.JUSTIN, reason)
    else:
        w = start.branch()
        critical = w.let("vc", 0.1022 * sqrt(1000 * var("D", size)), "m/s", msg("Critical velocity of table 2-1-9"))
        seep = var("k", k) / 86400 * head / var("n", voids)
        w.let("vs", seep / (length + 2 * depth), "m/s")
        yield place.at_most(clauses.JUSTIN, w, critical.value)
        needs.append((seep / critical - length) / 2)
    required = (w := start.branch()).let("dr", largest(0, *needs), "m", msg("Required"))
    w.let("d", drawn, "m", msg("As drawn"))
    result = place.at_least(clauses.CUTOFF, w, required.value)
    if lacking and result.verdict is Verdict.OK:
        result = place.at_least(clauses.CUTOFF, w, Unchecked(*dict.fromkeys(lacking)))
    yield result
