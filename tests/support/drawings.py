"""Small drawings, models and jobs for the tests to check."""

import json
from dataclasses import dataclass, field
from itertools import pairwise

import ezdxf
import ifcopenshell
import ifcopenshell.api
import numpy as np
import pytest

import chisui


def box(x0, y0, x1, y1):
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]


def ring(points):
    return [*points, points[0]]


@dataclass
class Sluice:
    """A barrel of 2.4 × 2.6 m with a cell of 1.6 × 1.7 m: lines and texts by layer, in metres."""

    ends: tuple = (0, 9, 19, 30)
    base: float = 1.0
    cutoffs: tuple = ((2.0, 3.0), (14.0, 4.0))
    lines: dict = field(default_factory=dict)
    texts: list = field(default_factory=list)

    def __post_init__(self):
        self.lines["SPAN"] = [ring(box(a, self.base, b, self.base + 2.6)) for a, b in pairwise(self.ends)]
        self.lines["BOX"] = [ring(box(60, 10, 62.4, 12.6)), ring(box(60.4, 10.5, 62, 12.2))]
        self.lines["PILE"] = [[(x, self.base), (x, self.base - depth)] for x, depth in self.cutoffs]
        self.lines["DL"] = [[(-5, -20), (10, -20)]]
        self.texts.append(("DL", "DL=-20.000", (0, -19.9)))

    def with_ground(self, strata=(("Ap", 2, -2), ("Ac", -2, -8), ("As", -8, -14)), old=True):
        self.lines["SOIL"] = [ring(box(-20, bottom, 50, top)) for _, top, bottom in strata]
        self.texts += [("SOIL", name, (-15, (top + bottom) / 2)) for name, top, bottom in strata]
        self.lines["NEW"] = [[(-1, 2), (11, 6), (19, 6), (31, 2)]]
        if old:
            self.lines["OLD"] = [[(0, 2), (9, 5), (14, 5), (23, 2)]]
        return self

    def document(self, version="R2010", scale=1000.0, shift=(0, 0), mirror=False, stretch=1.0, units=4, block=None):
        doc = ezdxf.new(version, units=units)
        space = doc.blocks.new(block) if block else doc.modelspace()

        def place(point):
            return (point[0] * scale * (-1 if mirror else 1) + shift[0], point[1] * scale * stretch + shift[1])

        for layer, lines in self.lines.items():
            doc.layers.add(layer)
            for line in lines:
                add = space.add_polyline2d if version == "R12" else space.add_lwpolyline
                add([place(point) for point in line], dxfattribs={"layer": layer})
        for layer, text, at in self.texts:
            space.add_text(text, height=0.3 * scale * stretch, dxfattribs={"layer": layer, "insert": place(at)})
        return doc

    def model(self, schema="IFC4", millimetres=False, heading=0.0, origin=(0.0, 0.0), reach=2.0):
        """Through ifcopenshell's own authoring API. Returns the model and its axis."""
        model = ifcopenshell.file(schema=schema)

        def run(command, **values):
            return ifcopenshell.api.run(command, model, **values)

        if schema == "IFC2X3":
            person, company = run("owner.add_person"), run("owner.add_organisation")
            run("owner.add_person_and_organisation", person=person, organisation=company)
            run("owner.add_application")
        project, site = (run("root.create_entity", ifc_class=kind, name=kind) for kind in ("IfcProject", "IfcSite"))
        run(
            "unit.assign_unit",
            units=[run("unit.add_si_unit", unit_type="LENGTHUNIT", prefix="MILLI" if millimetres else None)],
        )
        world = run("context.add_context", context_type="Model")
        body = run(
            "context.add_context",
            context_type="Model",
            context_identifier="Body",
            target_view="MODEL_VIEW",
            parent=world,
        )
        run("aggregate.assign_object", products=[site], relating_object=project)
        k, (c, s) = 1000.0 if millimetres else 1.0, (np.cos(np.radians(heading)), np.sin(np.radians(heading)))

        def curve(points):
            made = [model.createIfcCartesianPoint((y * k, z * k)) for y, z in points]
            return model.createIfcPolyline([*made, made[0]])

        def prism(name, start, end, outer, *inner):
            profile = (
                model.createIfcArbitraryProfileDefWithVoids("AREA", None, curve(outer), [curve(i) for i in inner])
                if inner
                else model.createIfcArbitraryClosedProfileDef("AREA", None, curve(outer))
            )
            element = run("root.create_entity", ifc_class="IfcBuildingElementProxy", name=name)
            shape = run("geometry.add_profile_representation", context=body, profile=profile, depth=float(end - start))
            run("geometry.assign_representation", product=element, representation=shape)
            run("spatial.assign_container", products=[element], relating_structure=site)
            matrix = np.array(
                [[-s, 0, c, origin[0] + c * start], [c, 0, s, origin[1] + s * start], [0, 1, 0, 0], [0, 0, 0, 1]]
            )
            run("geometry.edit_object_placement", product=element, matrix=matrix)

        for i, (a, b) in enumerate(pairwise(self.ends), 1):
            prism(
                f"函体{i}",
                a,
                b,
                box(-1.2, self.base, 1.2, self.base + 2.6),
                box(-0.8, self.base + 0.5, 0.8, self.base + 2.2),
            )
        for i, (x, depth) in enumerate(self.cutoffs, 1):
            prism(f"矢板{i}", x - 0.1, x + 0.1, box(-1.2 - reach, self.base - depth, 1.2 + reach + 1, self.base))
        return model, [[origin[0] - 3 * c, origin[1] - 3 * s], [origin[0] + 40 * c, origin[1] + 40 * s]]


AREA = 2.4 * 2.6 - 1.6 * 1.7
CENTROID = (2.4 * 2.6 * 1.3 - 1.6 * 1.7 * 1.35) / AREA
INERTIA = 2.4 * 2.6**3 / 3 - 1.6 * (2.2**3 - 0.5**3) / 3 - AREA * CENTROID**2

JOB = {
    "structure": "sluiceway",
    "source": {"file": "drawing.dxf", "river": "left"},
    "layers": {"spans": "SPAN", "barrel": "BOX", "cutoffs": "PILE"},
    "water": {"river": 6.0, "land": 2.0},
    "sluiceway": {
        "youngs_modulus": 2.5e7,
        "kv": 4000,
        "ks": 1000,
        "line_load": 150,
        "creep_ratio": 3.0,
        "camber": "none",
        "joints": {"type": "flexible", "capacity": 0.1},
        "cutoffs": {"drag": 100, "tip_spring": 0},
    },
    "ground_movement": [{"name": "base", "file": "base.csv"}],
}
MODEL = {
    "source.file": "model.ifc",
    "source.river": None,
    "layers": None,
    "elements": {"spans": "函体*", "cutoffs": "矢板*"},
}
CLAY = {"void_ratio": 1.5, "compression_index": 0.5, "swelling_index": 0.05, "n_value": 2}
SOILS = {
    "B": {"kind": "sand", "unit_weight": 18, "n_value": 5},
    "Ap": {
        "kind": "peat",
        "unit_weight": 12,
        "n_value": 1,
        "void_ratio": 5.0,
        "compression_index": 2.5,
        "cv": 0.02,
        "preconsolidation": 30,
    },
    "Ac": {"kind": "clay", "unit_weight": 16, **CLAY},
    "As": {"kind": "sand", "unit_weight": 19, "n_value": 30},
}
GROUND = {
    "layers.soils": "SOIL",
    "layers.new_levee": "NEW",
    "layers.old_levee": "OLD",
    "soils": SOILS,
    "sluiceway.fill": "B",
}
DERIVED = GROUND | dict.fromkeys(
    ["ground_movement", *(f"sluiceway.{k}" for k in ("kv", "ks", "line_load", "cutoffs", "camber"))]
)
CONCRETE = {"strength": 24000, "bar_diameter": 0.019, "bar_spacing": 0.125, "cover": 0.07}


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(k, ensure_ascii=False)} = {_toml(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def bowl(x):
    return 0.05 + 0.25 * np.exp(-(((x - 15) / 8) ** 2))


class Site:
    """A folder with a job in it. Changes to the job are by dotted key, and None removes a key."""

    def __init__(self, folder):
        self.folder, self.out = folder, folder / "out"
        self.draw(Sluice().document())
        self.curves(bowl, lambda x: 0.04 * np.tanh((x - 15) / 8))

    def draw(self, doc, **options):
        doc.saveas(self.folder / "drawing.dxf", **options)

    def model(self, model, axis):
        (self.folder / "model.ifc").write_text(model.to_string(), "ascii")
        return MODEL | {"source.axis": axis}

    def curves(self, settlement, lateral=lambda x: 0 * x, name="base.csv", length=30):
        x = np.arange(0, length + 0.25, 0.5)
        rows = [",".join(map(repr, row)) for row in np.column_stack([x, settlement(x) + 0 * x, lateral(x)]).tolist()]
        (self.folder / name).write_text("\n".join(["x,settlement,lateral", *rows]) + "\n")

    def job(self, changes=None):
        job = json.loads(json.dumps(JOB))
        for key, value in json.loads(json.dumps(changes or {})).items():
            *tables, last = key.split(".")
            table = job
            for name in tables:
                table = table.setdefault(name, {})
            table.pop(last, None) if value is None else table.update({last: value})
        path = self.folder / "job.toml"
        path.write_text("".join(f"{key} = {_toml(value)}\n" for key, value in job.items()), "utf-8")
        return path

    def check(self, changes=None, write=False, **options):
        return chisui.check(
            self.job(changes), self.out if write else None, **{"lang": "en", "documents": False} | options
        )

    def refusal(self, changes=None):
        with pytest.raises(chisui.InputError) as caught:
            self.check(changes)
        return str(caught.value)

    def reading(self, changes=None):
        self.check(changes, write=True)
        return " ".join(note["text"] for note in json.loads((self.out / "results.json").read_bytes())["reading"])


def values(outcome):
    return {(r.id, r.at, r.case): r.value for r in outcome.results if r.value is not None}


def assert_same(first, second, rel=1e-4):
    assert values(first) == pytest.approx(values(second), rel=rel, abs=rel / 10)
    assert [r.verdict for r in first.results] == [r.verdict for r in second.results]
