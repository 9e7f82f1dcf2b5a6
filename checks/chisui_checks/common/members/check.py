"""The stresses in a member under a moment and a shear."""

from collections.abc import Iterator

from chisui_checks.common.allowable import allowed
from chisui_checks.common.members import clauses
from chisui_checks.common.members.inputs import Reinforcement
from chisui_checks.result import Place, Result, Unchecked, need
from chisui_checks.working import Legend, Term, Working, sqrt
from chisui_geometry.message import Message, msg

var = Legend({
    "As": ("m²/m", msg("Area of the tension bars")),
    "c": ("m", msg("Cover to the centre of the bars")),
    "n": ("", msg("Modular ratio")),
    "t": ("m", msg("Thickness of the member")),
})  # fmt: skip


def _force(w: Working, symbol: str, force: Term | float, unit: str, label: Message) -> Term:
    if isinstance(force, Term):
        return w.let(symbol, force if force.value >= 0 else abs(force), unit, label)
    return w.let(symbol, abs(force), unit, label)


def check_section(
    bars: Reinforcement,
    key: str,
    thickness: float,
    moment: Term | float,
    shear: Term | float,
    earthquake: bool,
    place: Place,
    start: Working | None = None,
) -> Iterator[Result]:
    """A cracked rectangle with its tension bars alone. `start` is the working that leads to its forces."""
    steel, cover = need(getattr(bars, key), f"reinforcement.{key}"), need(bars.cover, "reinforcement.cover")
    if cover > thickness / 2:
        raise Unchecked(why=msg("The member is thinner than twice reinforcement.cover."))
    w = start.branch() if start else Working()
    depth = w.let("d", var("t", thickness) - var("c", cover), "m", msg("Effective depth"))
    sheared = w.branch()
    sheared.let("τ", _force(sheared, "S", shear, "kN/m", msg("Shear force")) / depth, "kPa")
    bending = _force(w, "M", moment, "kN·m/m", msg("Bending moment"))
    ratio = w.let(
        "np", var("n", bars.modular_ratio) * var("As", steel) / depth, "", msg("Modular ratio times the ratio of steel")
    )
    k = w.let("k", sqrt(2 * ratio + ratio**2) - ratio, "", msg("Depth of the neutral axis over d"))
    (pressed := w.branch()).let("σc", 2 * bending / (k * (1 - k / 3) * depth**2), "kPa")
    w.let("σs", bending / (var("As", steel) * (1 - k / 3) * depth), "kPa")
    for check, working, name in zip(
        clauses.MEMBERS, (pressed, w, sheared), ("compression", "steel", "shear"), strict=True
    ):
        yield place.at_most(
            check, working, allowed(getattr(bars, f"allowable_{name}"), f"reinforcement.allowable_{name}", earthquake)
        )
