"""For `chisui init`: the piles and soils of a trial reading, in sentences that the engineer can verify."""

from collections.abc import Iterable, Iterator

from chisui_checks.common.sheet_piles.drawn import uprights
from chisui_checks.mechanics.strata import Strata
from chisui_geometry.message import Message, msg
from chisui_geometry.section import Region, Section


def listed(values: Iterable[float]) -> str:
    return ", ".join(f"{value:.2f}" for value in values)


def piles_as_read(section: Section) -> Iterator[Message]:
    for role in ("piles", "cutoffs"):
        if found := uprights(section, role):
            yield msg("As read: {role} with tips at {levels} m.", role=role, levels=listed(tip for _, _, tip in found))


def soils_as_read(section: Section, under: Region | None = None) -> Iterator[Message]:
    """The column under a part, or else under the highest soil."""
    if not (regions := section.regions_of("soils")):
        return
    x = (under or max(regions, key=lambda region: region.shape.bounds[3])).shape.representative_point().x
    layers = ", ".join(f"{layer.name} {layer.top:.2f}～{layer.bottom:.2f}" for layer in Strata(regions).column(x))
    yield msg("As read: at x = {x:.1f} m the soils are {layers} m.", x=x, layers=layers)
    areas = ", ".join(f"{region.name} {region.shape.area:.0f}" for region in regions)
    yield msg("As read: the soils cover {areas} m².", areas=areas)
