"""The stresses in a member under a moment and a shear."""

from collections.abc import Iterator

from chisui_checks.common.allowable import allowed
from chisui_checks.common.members import clauses
from chisui_checks.common.members.inputs import Reinforcement
from chisui_checks.result import Place, Result, Unchecked, need
from chisui_checks.working import Working, sqrt, var
from chisui_geometry.message import msg


def check_section(
    bars: Reinforcement, key: str, thickness: float, moment: float, shear: float, earthquake: bool, place: Place
) -> Iterator[Result]:
    """A cracked rectangle with its tension bars alone."""
    steel, cover = need(getattr(bars, key), f"reinforcement.{key}"), need(bars.cover, "reinforcement.cover")
    if cover > thickness / 2:
        raise Unchecked(why=msg("The member is thinner than twice reinforcement.cover."))
    depth = (w := Working()).let("d", var("t", thickness) - var("c", cover), "m")
    (sheared := w.branch()).let("τ", var("S", abs(shear)) / depth, "kPa")
    ratio = w.let("np", var("n", bars.modular_ratio) * var("As", steel) / depth)
    k = w.let("k", sqrt(2 * ratio + ratio**2) - ratio)
    (pressed := w.branch()).let("σc", 2 * var("M", abs(moment)) / (k * (1 - k / 3) * depth**2), "kPa")
    w.let("σs", var("M", abs(moment)) / (var("As", steel) * (1 - k / 3) * depth), "kPa")
    for check, working, name in zip(
        clauses.MEMBERS, (pressed, w, sheared), ("compression", "steel", "shear"), strict=True
    ):
        yield place.at_most(
            check, working, allowed(getattr(bars, f"allowable_{name}"), f"reinforcement.allowable_{name}", earthquake)
        )
