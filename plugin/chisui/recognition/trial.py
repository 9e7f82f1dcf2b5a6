"""A trial reading for `chisui init`: what the checks make of a section, in a sentence that the engineer can verify."""

from collections.abc import Iterable, Mapping

import shapely

from chisui_checks.mechanics.strata import Strata
from chisui_checks.sabo.dam import read_dam
from chisui_checks.sabo.inputs import Sabo
from chisui_checks.sluiceway.inputs import Sluiceway
from chisui_checks.sluiceway.parts.channel import read_channels
from chisui_checks.sluiceway.site import read_site
from chisui_checks.soils import Water
from chisui_checks.walls.site import uprights
from chisui_geometry.dxf.reading import Reading
from chisui_geometry.message import DrawingError, Message, msg
from chisui_geometry.section import Section


def describe(kind: str, section: Section) -> list[Message]:
    """Raises InputError where the checks would refuse the shapes."""
    said = {"sluiceway": _sluiceway, "sabo-dam": _dam, "retaining-wall": _wall}.get(kind, lambda _: [])(section)
    for role in ("piles", "cutoffs") if kind != "sluiceway" else ():
        if found := uprights(section, role):
            said.append(
                msg("As read: {role} with tips at {levels} m.", role=role, levels=_listed(tip for _, _, tip in found))
            )
    if regions := section.regions_of("soils"):
        strata = Strata(regions)
        main = section.regions_of("spans") or [max(regions, key=lambda region: region.shape.bounds[3])]
        x = main[len(main) // 2].shape.representative_point().x
        layers = ", ".join(f"{layer.name} {layer.top:.2f}～{layer.bottom:.2f}" for layer in strata.column(x))
        said.append(msg("As read: at x = {x:.1f} m the soils are {layers} m.", x=x, layers=layers))
        areas = ", ".join(f"{region.name} {region.shape.area:.0f}" for region in regions)
        said.append(msg("As read: the soils cover {areas} m².", areas=areas))
    return said


def _listed(values: Iterable[float]) -> str:
    return ", ".join(f"{value:.2f}" for value in values)


def _sluiceway(section: Section) -> list[Message]:
    site = read_site(section, Sluiceway(), {}, Water(), "layers", [])
    read_channels(site)
    text = msg(
        "As read: spans of {spans} m, with the underside at {level:.3f} m at the river end.",
        spans=_listed(span.length for span in site.barrel.spans),
        level=site.barrel.base_at(0),
    )
    depths = _listed(cutoff.depth for cutoff in site.cutoffs)
    widths = _listed(cutoff.lateral for cutoff in site.cutoffs if cutoff.lateral is not None)
    said = [text]
    if depths:
        said.append(msg("As read: cutoffs {depths} m deep under the barrel.", depths=depths))
    if widths:
        said.append(msg("As read: cutoffs that reach {widths} m beside the barrel.", widths=widths))
    return said


def _dam(section: Section) -> list[Message]:
    body = read_dam(section, Sabo(), "layers").overflow
    text = msg(
        "As read: a dam {height:.2f} m high and {width:.2f} m wide at its base, with its crest at {level:.2f} m.",
        height=body.top - body.base,
        width=body.width,
        level=body.top,
    )
    return [text]


def _wall(section: Section) -> list[Message]:
    wall = shapely.union_all([region.shape for region in section.regions_of("wall")])
    if wall.geom_type != "Polygon":
        raise DrawingError(msg("The wall must be one solid outline on a level base. Draw a key as a cutoff."), "wall")
    left, base, right, top = wall.bounds
    text = msg(
        "As read: a wall {height:.2f} m high and {width:.2f} m wide, with its base at {level:.2f} m.",
        height=top - base,
        width=right - left,
        level=base,
    )
    return [text]


def river_by_shape(kind: str, readings: Mapping[str, Reading]) -> tuple[str, Message | None]:
    """Where no text names the sides. `readings` are by the side that each assumes. The reason may be None."""
    for evidence, why in (
        (_pier_first, msg("the side of the gate pier")),
        (_apron_last, msg("the side away from the apron")),
        (_flow_onward, msg("by the flow arrow or the fall of the bed")),
        (_flatter_first, msg("the side of the flatter face")),
        (_flood_first, msg("the side of the H.W.L mark")),
    ):
        sides = [side for side, reading in readings.items() if evidence(reading)]
        if len(sides) == 1:
            return sides[0], why
    return next(iter(readings)), None


def _pier_first(reading: Reading) -> bool:
    piers, spans = (reading.section.regions_of(role) for role in ("gate_pier", "spans"))
    return bool(piers) and piers[0].shape.centroid.x < max(span.shape.bounds[2] for span in spans) / 2


def _apron_last(reading: Reading) -> bool:
    return bool(reading.section.regions_of("apron"))


def _flow_onward(reading: Reading) -> bool:
    return not any(doubt.code == "river-side" for doubt in reading.section.doubts)


def _flatter_first(reading: Reading) -> bool:
    if not (bodies := reading.section.regions_of("body")):
        return False
    left, _, right, top = bodies[0].shape.bounds
    return bool(
        shapely.clip_by_rect(bodies[0].shape, left, top - 0.1, right, top).centroid.x > (left + right) / 2 + 0.05
    )


def _flood_first(reading: Reading) -> bool:
    scene = reading.scene
    marks = [level.at[0] for level in scene.whole.ink.levels if level.says.is_flood]
    main = [part.shape for name, parts in scene.parts.items() if not scene.roles[name].has_own_view for part in parts]
    corners = shapely.get_coordinates(main)
    return bool(marks) and max(marks) < corners[corners[:, 1].argmax(), 0]
