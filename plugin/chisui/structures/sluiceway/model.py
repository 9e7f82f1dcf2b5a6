"""The elements of a sluiceway, with their property sets."""

from collections.abc import Iterator

import shapely
from shapely.affinity import translate

from chisui.deliver.marks.model import measured, verdicts
from chisui.structures.sluiceway.parts import part_elements, span_sets
from chisui.text.language import Say
from chisui_checks.result import Result
from chisui_checks.sluiceway import clauses
from chisui_checks.sluiceway.camber import rigid_part
from chisui_checks.sluiceway.check import Study
from chisui_geometry.marks import Element, Property, Solid

JOINT = {
    "Opening": clauses.OPENING,
    "Offset": clauses.OFFSET,
    "Resultant": clauses.RESULTANT,
    "Angle": clauses.ANGLE,
    "Travel": clauses.TRAVEL,
    "Clearance": clauses.CLEARANCE,
    "WaterPressure": clauses.PRESSURE,
}
CUTOFF = {
    "Depth": clauses.DEPTH,
    "LateralExtent": clauses.LATERAL,
    "TipClearance": clauses.TIP_CLEARANCE,
    "Drag": clauses.DRAG,
}
SPAN = {
    "Length": clauses.SPAN_LENGTH,
    "Tension": clauses.TENSION,
    "ConcreteStress": clauses.COMPRESSION,
    "SteelStress": clauses.STEEL,
    "CrackWidth": clauses.CRACK,
    "RelativeSettlement": clauses.SINKING,
    "LiftOff": clauses.LIFT_OFF,
}
CAMBER = {"Highest": clauses.CAMBER, "Settlement": clauses.RESIDUAL}
PIER = {"Tilt": clauses.TILT}
RENAMED = {"DepthLimit": "RequiredDepth", "LateralExtentLimit": "RequiredLateralExtent"}
_GROUND_WIDTH = 12.0
"""Strata and levees from a drawing are swept this far to each side, m."""


def elements(study: Study, say: Say) -> list[Element]:
    return [*_spans(study), *_joints(study), *_cutoffs(study), *_surroundings(study), *part_elements(study)]


def _at(study: Study, *names: str) -> list[Result]:
    """With the checks of this kind of place that could be made nowhere."""
    kind = {"J": ("joint.",), "C": ("cutoff.", "roofing."), "P": ("pier.",)}.get(
        names[0][0], ("barrel.", "concrete.", "steel.", "support.", "settlement.", "roofing.")
    )
    return [r for r in study.results if r.at in names or (r.at in (None, "base", "side") and r.id.startswith(kind))]


def _spans(study: Study) -> Iterator[Element]:
    barrel = study.site.barrel
    gaps = [0.0, *barrel.gaps, 0.0]
    for i, span in enumerate(barrel.spans):
        cambers = [
            r for r in study.results if r.check is clauses.CAMBER and r.at in (None, *barrel.end_names[i : i + 2])
        ]
        results = _at(study, span.name) + cambers
        sets = {"Chisui_Check": verdicts(results, study.results)}
        sets["Chisui_Span"] = (Property("Name", "text", span.name), *measured(results, SPAN))
        sets |= span_sets(study, span.name)
        if study.camber is not None:
            rigid = rigid_part(study.camber, barrel)
            sets["Chisui_Camber"] = (
                *(
                    Property(f"{name}{end}", "length", float(values[i + j]))
                    for name, values in (
                        ("Station", barrel.ends),
                        ("Height", study.camber),
                        ("Rigid", rigid),
                        ("Differential", study.camber - rigid),
                    )
                    for j, end in enumerate(("RiverEnd", "LandEnd"))
                ),
                *measured(results, CAMBER),
            )
        start, end = span.start + gaps[i] / 2, span.end - gaps[i + 1] / 2
        low, high = span.base_at([start, end])
        solid = Solid(translate(span.profile, 0, low), start, end, rise=high - low)
        yield Element(span.name, "spans", solid, span.sources, sets)


def _joints(study: Study) -> Iterator[Element]:
    barrel, own = study.site.barrel, study.site.section.regions_of("joints")
    for name, span, gap, joint in zip(barrel.joint_names, barrel.spans, barrel.gaps, study.joints, strict=False):
        results, half = _at(study, name), max(gap, 0.02) / 2
        about = [Property("Name", "text", name), Property("Station", "length", span.end)]
        about += [Property("Type", "text", joint.type)] if joint.type else []
        sets = {"Chisui_Check": verdicts(results, study.results), "Chisui_Joint": (*about, *measured(results, JOINT))}
        sources = tuple(
            guid for region in own if abs(region.shape.centroid.x - span.end) < 0.5 for guid in region.sources
        )
        band = translate(span.profile, 0, span.base[1]).buffer(0.02, join_style="mitre")
        yield Element(name, "joints", Solid(band, span.end - half, span.end + half), sources, sets, annotation=True)


def _cutoffs(study: Study) -> Iterator[Element]:
    for cutoff in study.site.cutoffs:
        results, span = _at(study, cutoff.name), study.site.barrel.span_at(cutoff.x)
        values = [Property(RENAMED.get(p.name, p.name), p.measure, p.value) for p in measured(results, CUTOFF)]
        about = (Property("Name", "text", cutoff.name), Property("Station", "length", cutoff.x))
        sets = {"Chisui_Check": verdicts(results, study.results), "Chisui_Cutoff": (*about, *values)}
        half = span.width / 2 + (cutoff.lateral or 0.0)
        body = translate(shapely.Polygon(span.profile.exterior), 0, cutoff.base)
        wall = max(
            shapely.get_parts(shapely.box(-half, cutoff.lowest, half, cutoff.top).difference(body)),
            key=lambda part: -part.bounds[1],
        )
        solid, needs = Solid(wall, cutoff.x - 0.05, cutoff.x + 0.05), {p.name: p.value for p in values}
        required = []
        if "RequiredDepth" in needs:
            side = span.width / 2 + float(needs.get("RequiredLateralExtent", 0.0))
            ring = shapely.box(-side, cutoff.base - float(needs["RequiredDepth"]), side, cutoff.base + span.height)
            required.append(tuple((cutoff.x, y, z) for y, z in ring.exterior.coords))
        yield Element(cutoff.name, "cutoffs", solid, cutoff.sources, sets, required=tuple(required))


def _surroundings(study: Study) -> Iterator[Element]:
    site = study.site
    for number, pier in enumerate(site.piers, 1):
        results, half = _at(study, f"P{number}"), site.barrel.span_at(pier.x).width / 2
        sets = {
            "Chisui_Check": verdicts(results, study.results),
            "Chisui_GatePier": (*measured(results, PIER),),
        }
        for part in shapely.get_parts(pier.shape)[: 1 if pier.sources else None]:
            yield Element(f"P{number}", "gate_pier", Solid(part, -half, half, along=False), pier.sources, sets)
    for region in site.section.regions_of("soils"):
        yield Element(region.name, "soils", Solid(region.shape, -_GROUND_WIDTH, _GROUND_WIDTH, along=False))
    for role in ("old_levee", "new_levee"):
        for body in site.levee(role):
            yield Element(role, role, Solid(body, -_GROUND_WIDTH, _GROUND_WIDTH, along=False))
