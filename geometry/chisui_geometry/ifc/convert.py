"""Any model as an IFC file: the surfaces of a LandXML file become named elements."""

import hashlib
from pathlib import Path

import ifcopenshell.guid

from chisui_geometry.alignment import Alignment
from chisui_geometry.ifc.load import IfcFile, load_ifc
from chisui_geometry.message import InputError, blame, msg, nearest
from chisui_geometry.request import matches


def open_model(path: Path) -> IfcFile:
    if path.suffix.lower() != ".xml":
        return load_ifc(path)
    from chisui_geometry.ifc.write import model_of_meshes
    from chisui_geometry.landxml.read import read_landxml

    if not (land := read_landxml(path)).surfaces:
        raise InputError(
            msg("This LandXML file has no TIN surface. Export the levee and the strata as such."), file=path
        )
    parts = {
        ifcopenshell.guid.compress(hashlib.sha256(name.encode()).hexdigest()[:32]): (name, [mesh])
        for name, mesh in land.surfaces.items()
    }
    file = load_ifc(path, model_of_meshes(parts))
    file.warnings += land.warnings
    file.alignments = {**{each.name: each for each in land.alignments}, **land.refused}
    return file


def alignments_in(file: IfcFile) -> list[str]:
    from chisui_geometry.ifc.alignments import alignment_names

    return alignment_names(file) if file.alignments is None else list(file.alignments)


def alignment_of(file: IfcFile, name: str | None) -> Alignment:
    """With no name, the only one."""
    if file.alignments is None:
        from chisui_geometry.ifc.alignments import read_alignment

        return read_alignment(file, name)
    names = [each for each in file.alignments if name is None or matches(each, name)]
    if len(names := [name] if name in file.alignments else names) != 1:
        problem = msg("Name one alignment, or give reach.line. {hint}", hint=nearest(name or "", file.alignments))
        raise InputError(problem, "reach.alignment")
    with blame(file.path):
        if not isinstance(found := file.alignments[names[0]], Alignment):
            raise InputError(found)
    return found
