"""Roofing below and beside the barrel by Lane's weighted creep ratio (ルーフィング, §6.9), and the cutoffs it needs."""

from collections.abc import Iterator

from chisui_checks.mechanics.creep import short_cut
from chisui_checks.result import Place, Result, Unchecked
from chisui_checks.sluiceway import clauses
from chisui_checks.sluiceway.analysis import Response
from chisui_checks.sluiceway.site import Site
from chisui_checks.working import Legend, Working, largest, total
from chisui_geometry.message import msg
from chisui_geometry.section import Assumption

var = Legend({
    "Ca": ("", msg("Required creep ratio")),
    "WLl": ("m", msg("Water level on the land side")),
    "WLr": ("m", msg("Water level of the river")),
    "l": ("m", msg("Depth or lateral extent of a cutoff")),
    "n": ("", msg("Number of cutoffs")),
})  # fmt: skip

_RATIO = "sluiceway.creep_ratio"


def required_ratio(site: Site) -> float | Unchecked:
    """The job's, or the largest of the soils that the barrel and its cutoffs touch."""
    if site.inputs.creep_ratio is not None:
        return site.inputs.creep_ratio
    try:
        touched = {
            site.under(span.start + t * span.length, _RATIO)[0].name for span in site.barrel.spans for t in (0, 0.5, 1)
        }
        touched |= {layer.name for c in site.cutoffs for layer in site.under(c.x, _RATIO) if layer.top > c.tip}
        ratios = {name: site.soils[name].creep_ratio for name in sorted(touched | {site.fill()})}
    except Unchecked:
        return Unchecked(_RATIO)
    if lacking := [f"soils.{name}.creep_ratio" for name, ratio in ratios.items() if ratio is None]:
        return Unchecked(_RATIO, why=msg("Or give {key} to derive it.", key=", ".join(lacking)))
    return max(ratio or 0.0 for ratio in ratios.values())


def _short_cuts(site: Site, extents: list[float]) -> list[Assumption]:
    """Lane counts no more than twice the straight distance between two tips. The manual is silent on that."""
    text = msg("The water follows both faces of cutoffs that stand close together, and takes no short cut.")
    return (
        [Assumption(text, site.role("cutoffs"))]
        if short_cut(zip((c.x for c in site.cutoffs), extents, strict=True))
        else []
    )


def check_roofing(place: Place, response: Response) -> Iterator[Result]:
    lifted = sum(map(response.lift_off, range(len(response.spans))))
    return check_creep(place, response.site, required_ratio(response.site), lifted)


def check_creep(place: Place, site: Site, ratio: float | Unchecked, lifted: float) -> Iterator[Result]:
    """`lifted` is the length of the barrel that does not bear on the ground."""
    water = site.water
    for path, check, drawn in (
        ("base", clauses.DEPTH, [cutoff.depth for cutoff in site.cutoffs]),
        ("side", clauses.LATERAL, [cutoff.lateral for cutoff in site.cutoffs]),
    ):
        extents = [extent for extent in drawn if extent is not None]
        lacking = Unchecked(
            "sluiceway.cutoffs.lateral", why=msg("Or give {key} to derive it.", key="layers.cutoffs_plan")
        )
        if water.river is None or water.land is None:
            lacking = Unchecked(*(f"water.{key}" for key in ("river", "land") if getattr(water, key) is None))
        if water.river is None or water.land is None or len(extents) < len(drawn):
            yield place.named(path).unchecked(clauses.CREEP_RATIO, lacking)
            yield from (place.named(cutoff.name).unchecked(check, lacking) for cutoff in site.cutoffs)
            continue
        here = place.assuming(_short_cuts(site, extents))
        here = here.assuming(a for cutoff in site.cutoffs for a in cutoff.lateral_rests_on if path == "side")
        shared = Working()
        head = shared.let("ΔH", abs(var("WLr", water.river) - var("WLl", water.land)), "m", msg("Head"))
        length = shared.let("L", site.barrel.length, "m", msg("Barrel length"))
        level = (length - shared.let("Ln", lifted, "m", msg("Length with negative ground reaction"))) / 3
        upright = shared.let(
            "Σl", total(var(f"l{i}", e) for i, e in enumerate(extents, 1)), "m", msg("Sum over the cutoffs")
        )
        creep = shared.branch()
        creep.let("C", (level + 2 * upright) / head)
        yield here.named(path).at_least(clauses.CREEP_RATIO, creep, ratio)
        for cutoff, extent in zip(site.cutoffs, extents, strict=True):
            if isinstance(ratio, Unchecked):
                yield here.named(cutoff.name).at_least(check, extent, ratio)
                continue
            # In proportion to what is drawn, so that all the required extents together pass, and none smaller do.
            w = shared.branch()
            needed = w.let(
                "Σlreq", largest((var("Ca", ratio) * head - level) / 2, 0), "m", msg("Sum that roofing needs")
            )
            share = needed * var("l", extent) / upright if upright.value else needed / var("n", len(extents))
            required = w.let("lreq", share, "m", msg("This cutoff's share of it"))
            w.let("l", extent, "m", msg("As drawn"))
            yield here.named(cutoff.name).at_least(check, w, required.value)
