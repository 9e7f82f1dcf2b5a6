"""The proposal as files: the revised drawing or model, the job, and the tables that the job names."""

from pathlib import Path
from typing import Any

from chisui.deliver.run import Run
from chisui.job.file import named_files
from chisui.job.key_tree import KeyPath
from chisui.job.keys import Report, View
from chisui.job.sources import Drawing, Model, convention_of, request_of
from chisui.workflows.design.leftovers import warnings_of
from chisui.workflows.structure import structure_of
from chisui_checks.common.sheet_piles.catalogue import SECTIONS
from chisui_checks.sizing import Design
from chisui_geometry.dxf.draft import annotate_draft, draft_section
from chisui_geometry.dxf.outdated import Outdated
from chisui_geometry.dxf.redraft import redraft_drawing
from chisui_geometry.dxf.revise import Editor, revise_drawing
from chisui_geometry.dxf.shift import Shift
from chisui_geometry.message import msg
from chisui_geometry.request import Form, matches
from chisui_geometry.sketch import Sketch

Changes = dict[KeyPath, Any]


def revise(run: Run, design: Design) -> tuple[str, dict[str, bytes], Changes]:
    """The name of the drawing, the files by name, and the changes to the job. The run's own drawing is used up."""
    file, source = run.file, run.source
    changes: Changes = {tuple(key.split(".")): value for key, value in design.keys.items()}
    if isinstance(source, Drawing):
        suffix, content = ".dxf", _drawing(run, source, design, changes)
    elif file.kind.roles[source.main].form is Form.WALL:
        suffix, content = ".dxf", _drafted(source, design, changes, file.job.report)
    else:
        suffix, content = ".ifc", _model(run, source, design, changes)
    name = file.source.stem.removesuffix(".design") + ".design" + suffix
    files, changes["source", "file"] = {name: content}, name
    for path, typed in named_files(file.data):
        if path != ("source", "file") and not any(changes.get(path[:n], "") is None for n in (1, 2)):
            changes[path] = _copy(file.input(typed, ""), files)
    return name, files, changes


def _copy(path: Path, files: dict[str, bytes]) -> str:
    """Under its own name, unless another file has that."""
    content = path.read_bytes()
    taken = {name.casefold(): data for name, data in files.items()} | {"design.xlsx": b"", "design.json": b""}
    names = (path.stem + (f"-{n}" if n > 1 else "") + path.suffix for n in range(1, len(taken) + 2))
    files[name := next(name for name in names if taken.get(name.casefold(), content) == content)] = content
    return name


def _drawing(run: Run, source: Drawing, design: Design, changes: Changes) -> bytes:
    shift = Shift(source.frame, source.section, design.section)
    notes = Outdated(
        source.sheet, shift, SECTIONS, design.keys.get("piles.section"), convention_of(run.file.job.report)
    )
    (_redraft if source.recognised else _redraw)(run, source, design, changes)
    design.warnings += warnings_of(notes.set_aside())
    return source.dxf(Sketch(), run.file.job.report)


def _redraw(run: Run, source: Drawing, design: Design, changes: Changes) -> None:
    request, convention = request_of(run.file), convention_of(run.file.job.report)
    moved, remaining = revise_drawing(source.sheet, request, source.frame, source.section, design.section, convention)
    if remaining:
        text = msg(
            "Old lines of {roles} are shared with other parts, and still show. Erase them.", roles=", ".join(remaining)
        )
        design.warnings.append(text)
    for role, layer in moved.items():
        given = run.file.job.layers.get(role)
        view = given[0] if isinstance(given, list) else given
        scale = view.model_dump(include={"enlarged"}, exclude_unset=True) if isinstance(view, View) else {}
        scale |= view.model_dump(include={"vertical_exaggeration"}, exclude_none=True) if isinstance(view, View) else {}
        changes["layers", role] = {"layer": layer, **scale} if scale else layer


def _redraft(run: Run, source: Drawing, design: Design, changes: Changes) -> None:
    """A recognised part has no lines of its own to replace, so the proposal is drawn over the sheet, a layer a role."""
    frame, convention = source.frame, convention_of(run.file.job.report)
    drawn = redraft_drawing(source.sheet, frame, source.section, design.section, convention)
    changes |= {("layers", role): None for role in run.file.job.layers}
    for layer, outlines in drawn.items():
        view = {"layer": layer, "enlarged": outlines.enlarged, "vertical_exaggeration": outlines.stretch}
        for key, value in structure_of(run.file).keys_of_view(run.file, outlines.role, outlines.base).items():
            changes[tuple(key.split("."))] = value
        changes["layers", outlines.role] = layer if outlines.stretch is None else view
    changes |= {
        ("source", "units"): "mm",
        ("source", "scale"): round(1000 / abs(float(frame.units[0])), 9),
        ("source", "vertical_exaggeration"): round(float(frame.units[1] / abs(frame.units[0])), 9),
        ("source", "datum"): {"y": float(frame.origin[1]), "elevation": 0.0},
        ("source", "base"): None,
    }
    design.warnings.append(msg("The proposal is on the DESIGN layers."))


def without_stale_notes(after: Run) -> bytes | None:
    """The proposal's drawing with the dimensions and labels that no longer hold set aside. None where all hold."""
    source = after.source
    if not isinstance(source, Drawing) or not (numbers := {n for doubt in after.doubts for n in doubt.sources}):
        return None
    editor = Editor(source.sheet)
    for number in numbers:
        editor.set_aside(source.items[number].entity)
    return source.dxf(Sketch(), after.file.job.report)


def _model(run: Run, source: Model, design: Design, changes: Changes) -> bytes:
    from chisui_geometry.ifc.revise import revise_model

    with source.file.in_use():
        content, roles = revise_model(source.file, source.frame, source.section, design.section)
    for role, guids in roles.items():
        given = run.file.job.elements.get(role, [])
        drawn = {guid for region in source.section.regions_of(role) for guid in region.sources}
        names = [source.file.model.by_guid(guid).Name or "" for guid in guids]
        fits = [
            [matches(name, pattern) for name in names] for pattern in ([given] if isinstance(given, str) else given)
        ]
        if set(guids) != drawn and not (fits and all(map(any, fits)) and all(map(any, zip(*fits, strict=True)))):
            changes["elements", role] = guids or None
    return content


def _drafted(source: Model, design: Design, changes: Changes, report: Report) -> bytes:
    """A dam's sections do not define its solid, so they are drafted."""
    section, convention = design.section, convention_of(report)
    roles = dict.fromkeys([*(region.role for region in section.regions), *(line.role for line in section.lines)])
    changes |= {("elements",): None, ("layers",): {role: convention.role_prefix(role) + role for role in roles}}
    changes |= {
        ("source", "axis"): None,
        ("source", "datum"): None,
        ("source", "river"): "left",
        ("source", "units"): "mm",
    }
    return annotate_draft(draft_section(section, source.main, source.view, report.scale), Sketch(), convention)
