"""Drawings, models and jobs of double sheet-pile walls and concrete walls."""

import ifcopenshell
import ifcopenshell.api
import numpy as np

from drawings import Sluice, box, ring

SAND = {"kind": "sand", "unit_weight": 20, "friction_angle": 30, "n_value": 15}
CLAY = {"kind": "clay", "unit_weight": 17, "cohesion": 60, "friction_angle": 0, "n_value": 8}
ROLES = {"piles": "PILE", "ties": "TIE", "wall": "WALL", "cutoffs": "CUT", "apron": "APRON", "crest_slab": "CREST"}
COMMON = dict.fromkeys(("sluiceway", "ground_movement")) | {"water": {"unit_weight": 10}}
DOUBLE = COMMON | {
    "structure": "double-wall",
    "wall": {"bed": "fine-gravel", "surcharge": 0},
    "piles": {"section": "25H", "grade": "SY295"},
    "ties": {"diameter": 0.05, "spacing": 2, "grade": "HT690"},
    "walings": {"section_modulus": 5e-4, "grade": "SS400"},
}
CONCRETE = COMMON | {
    "structure": "retaining-wall",
    "wall": {"bed": "fine-gravel", "surcharge": 0, "concrete_weight": 25},
    "footing": {"friction": 0.6, "allowable_bearing": 200},
    "reinforcement": {"stem": 2e-3, "slab": 2e-3, "cover": 0.1, "allowable_steel": 160e3},
}
GROUND = box(-30, -20, 36, 0)


def plumb(x, top, bottom):
    return [(x, top), (x, bottom)]


def double(ties=(3,), soils=None, **more):
    """6 m wide, 4 m high and 6 m in the ground."""
    return {
        "soils": {"G": GROUND, "F": box(0, 0, 6, 4)} | (soils or {}),
        "piles": [plumb(0, 4, -6), plumb(6, 4, -6)],
        "ties": [[(0, z), (6, z)] for z in ties],
    } | more


def concrete(stem, cutoffs=(), soils=None, **more):
    """A slab of 6 × 0.5 m with its top at the ground, and a stem of 0.5 × 3 m whose river face is at `stem`."""
    corners = [(0, -0.5), (6, -0.5), (6, 0), (stem + 0.5, 0), (stem + 0.5, 3), (stem, 3), (stem, 0), (0, 0)]
    corners = [corner for corner in corners if corners.count(corner) == 1]
    return {
        "soils": {"G": GROUND} | (soils or {}),
        "wall": [ring(corners)],
        "cutoffs": [plumb(x, -0.5, -0.5 - depth) for x, depth in cutoffs],
    } | more


def _job(parts):
    return (CONCRETE if "wall" in parts else DOUBLE) | {"soils": dict.fromkeys(parts["soils"], SAND)}


def drawn(site, parts, **options):
    drawing, layers = Sluice(), {role: layer for role, layer in ROLES.items() if parts.get(role)}
    drawing.lines = {"DL": drawing.lines["DL"], "SOIL": [ring(points) for points in parts["soils"].values()]}
    drawing.lines |= {layer: parts[role] for role, layer in layers.items()}
    drawing.texts += [("SOIL", name, tuple(np.mean(points, axis=0))) for name, points in parts["soils"].items()]
    site.draw(drawing.document(**options))
    return _job(parts) | {"layers": layers | {"soils": "SOIL"}}


def modelled(site, parts):
    """The section swept 5 m to each side of the x axis, with its lines as plates 20 mm thick."""
    model = ifcopenshell.file(schema="IFC4")

    def run(command, **values):
        return ifcopenshell.api.run(command, model, **values)

    project, place = (run("root.create_entity", ifc_class=kind, name=kind) for kind in ("IfcProject", "IfcSite"))
    run("unit.assign_unit", units=[run("unit.add_si_unit", unit_type="LENGTHUNIT")])
    world = run("context.add_context", context_type="Model")
    body = run("context.add_context", context_type="Model", context_identifier="Body", parent=world)
    run("aggregate.assign_object", products=[place], relating_object=project)
    shapes = [(name, ring(points)) for name, points in parts["soils"].items()]
    for role, layer in ROLES.items():
        for line in parts.get(role, ()):
            margin = 0.01 * (np.ptp(line, axis=0) == 0)
            plate = box(*np.min(line, axis=0) - margin, *np.max(line, axis=0) + margin)
            shapes.append((layer, line if len(line) > 2 else ring(plate)))
    for name, points in shapes:
        made = [model.createIfcCartesianPoint((float(x), float(z))) for x, z in points[:-1]]
        profile = model.createIfcArbitraryClosedProfileDef("AREA", None, model.createIfcPolyline([*made, made[0]]))
        element = run("root.create_entity", ifc_class="IfcBuildingElementProxy", name=name)
        shape = run("geometry.add_profile_representation", context=body, profile=profile, depth=10.0)
        run("geometry.assign_representation", product=element, representation=shape)
        run("spatial.assign_container", products=[element], relating_structure=place)
        matrix = np.array([[1.0, 0, 0, 0], [0, 0, -1, 5], [0, 1, 0, 0], [0, 0, 0, 1]])
        run("geometry.edit_object_placement", product=element, matrix=matrix)
    elements = {role: layer for role, layer in ROLES.items() if parts.get(role)} | {"soils": list(parts["soils"])}
    return _job(parts) | site.model(model, [[-30, 0], [36, 0]]) | {"elements": elements}
