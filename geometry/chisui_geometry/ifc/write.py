"""Property sets into a copy of the user's model, or into a new model built from a drawing."""

from collections.abc import Mapping, Sequence
from typing import Any

import ifcopenshell
import ifcopenshell.util.element

from chisui_geometry.frames import ModelFrame
from chisui_geometry.ifc.author import Author
from chisui_geometry.ifc.load import ANNOTATION, IfcFile
from chisui_geometry.marks import PSET_PREFIX, Element
from chisui_geometry.triangles import Mesh


def annotate_model(file: IfcFile, frame: ModelFrame, elements: Sequence[Element]) -> bytes:
    """The user's file, byte for byte, less the marks of an earlier check and with these added."""
    model = file.model
    changed = removals(file)
    for number in [n for n, text in changed.items() if not text and model.by_id(n).is_a("IfcRoot")]:
        model.by_id(number).GlobalId = f"{number:022}"  # frees it for the mark that replaces this one
    by_guid = {product.GlobalId: product for product in file.elements()}
    first = next((by_guid[guid] for element in elements for guid in element.sources), None)
    author = Author(model, max(file.step.instances) + 1, file.metres, frame, model.by_type("IfcProject")[0].GlobalId)
    added = []
    for element in elements:
        if element.sources:
            author.describe(element, [by_guid[guid] for guid in element.sources])
        elif element.annotation:
            added.append(author.element(element, body_context(model)))
            author.describe(element, added[-1:])
    structure = (first and ifcopenshell.util.element.get_container(first)) or next(iter(model.by_type("IfcSite")), None)
    author.contain(added, structure)
    return file.step.spliced(changed, map(line_of, author.made))


def _new_model(name: str, seed: str) -> tuple[Author, Any, Any]:
    """An empty IFC4 model in metres: its author, its body context and its site."""
    model = ifcopenshell.file(schema="IFC4")
    model.header.file_name.name = name
    model.header.file_name.originating_system = "Chisui"
    author = Author(model, 1, 1.0, ModelFrame(), seed)
    context = author.make("IfcGeometricRepresentationContext", None, "Model", 3, 1e-5, author.axes())
    body = author.make(
        "IfcGeometricRepresentationSubContext",
        ContextIdentifier="Body",
        ContextType="Model",
        ParentContext=context,
        TargetView="MODEL_VIEW",
    )
    units = [
        author.make("IfcSIUnit", UnitType=kind, Name=unit)
        for kind, unit in (("LENGTHUNIT", "METRE"), ("PLANEANGLEUNIT", "RADIAN"))
    ]
    project = author.rooted(
        "IfcProject",
        "",
        Name=name,
        RepresentationContexts=[context],
        UnitsInContext=author.make("IfcUnitAssignment", units),
    )
    site = author.rooted("IfcSite", "", Name=name)
    author.rooted("IfcRelAggregates", "", RelatingObject=project, RelatedObjects=[site])
    return author, body, site


def model_of_meshes(parts: Mapping[str, tuple[str, Sequence[Mesh]]]) -> bytes:
    """Named elements by GlobalId."""
    (author, body, site), products = _new_model("document", "".join(parts)), []
    for guid, (name, meshes) in parts.items():
        items = [
            author.make(
                "IfcTriangulatedFaceSet",
                author.make("IfcCartesianPointList3D", v.tolist()),
                CoordIndex=(f + 1).tolist(),
            )
            for v, f in meshes
        ]
        shape = author.make("IfcShapeRepresentation", body, "Body", "Tessellation", items)
        placed = {"ObjectPlacement": author.make("IfcLocalPlacement", None, author.axes())}
        shaped = author.make("IfcProductDefinitionShape", None, None, [shape])
        products.append(author.make("IfcBuildingElementProxy", guid, Name=name[:255], Representation=shaped, **placed))
    author.contain(products, site)
    return str(author.model.to_string()).encode("ascii")


def build_model(name: str, elements: Sequence[Element]) -> bytes:
    """With x along the axis and z the elevation."""
    seed = repr([name, *((e.name, e.solid.profile.bounds) for e in elements if e.solid and not e.annotation)])
    (author, body, site), products = _new_model(name, seed), []
    for element in (element for element in elements if element.solid or element.faces):
        products.append(author.element(element, body))
        author.describe(element, products[-1:])
    author.contain(products, site)
    return str(author.model.to_string()).encode("ascii")


def line_of(instance: Any) -> str:
    return f"{instance.to_string(True)};"


def body_context(model: Any) -> Any:
    contexts = model.by_type("IfcGeometricRepresentationContext")
    return max(contexts, key=lambda c: (c.ContextIdentifier == "Body", c.ContextType == "Model", -c.id()))


def removals(file: IfcFile, also: Sequence[Any] = ()) -> dict[int, str]:
    """New text, or none, for what holds earlier marks or these instances. Another program may have merged relations."""
    model = file.model
    ours = [pset for pset in model.by_type("IfcPropertySet") if (pset.Name or "").startswith(PSET_PREFIX)]
    ours += [element for element in model.by_type("IfcElement") if element.ObjectType == ANNOTATION]
    ours += also
    gone = {instance.id() for instance in ours}
    changed = {}
    for holder in {user for instance in ours for user in model.get_inverse(instance) if user.id() not in gone}:
        values = list(holder)
        for index, value in enumerate(values):
            held = value if isinstance(value, tuple) else (value,)
            kept = [v for v in held if not (isinstance(v, ifcopenshell.entity_instance) and v.id() in gone)]
            if not kept and held:
                gone.add(holder.id())
            elif len(kept) < len(held):
                holder[index] = kept
                changed[holder.id()] = line_of(holder)
    # What only the marks used goes with them.
    waiting = [n for number in gone for n in file.step.references(number)]
    while waiting:
        number = waiting.pop()
        if number in gone or file.step.instances[number][0].endswith(("CONTEXT", "OWNERHISTORY")):
            continue
        instance = model.by_id(number)
        if not instance.is_a("IfcRoot") and all(user.id() in gone for user in model.get_inverse(instance)):
            gone.add(number)
            waiting += file.step.references(number)
    return changed | dict.fromkeys(gone, "")
