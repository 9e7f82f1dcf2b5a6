"""The kinds of structure: all that the pipeline, the writers and the documents know about each."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from chisui.job import Job, RoleKind
from chisui.language import Say
from chisui_checks.result import Result
from chisui_geometry.marks import Element, Mark
from chisui_geometry.message import InputError, Message, Words, msg, nearest
from chisui_geometry.section import Section

if TYPE_CHECKING:
    from chisui.ground import Ground
    from chisui.job_file import JobFile
    from chisui.report.exhibits import Exhibits
    from chisui.run import Run
    from chisui.solving import Solving
    from chisui.starter import Guesses
    from chisui_checks.sizing import Design, Progress
    from chisui_geometry.dxf.reading import Recogniser

STRUCTURES = {
    "sluiceway": "chisui.sluiceway.structure",
    "levee": "chisui.levee.structure",
    "sabo-dam": "chisui.sabo.structure",
    "double-wall": "chisui.walls.double",
    "retaining-wall": "chisui.walls.retaining",
}
"""The module that holds each one's STRUCTURE."""


_LANDWARD = msg(
    "x runs from the river towards the land. Levels are elevations. Settlement is positive downward, and lateral "
    "movement landward."
)


class Study(Protocol):
    results: list[Result]
    warnings: list[Message]


@dataclass(frozen=True)
class Remedy:
    what: Words
    length: float
    piles: Sequence[tuple[float, float, float]]
    """x, top and tip of each."""


@dataclass(frozen=True)
class Structure:
    title: Message
    job: type[Job]
    roles: Mapping[str, RoleKind]
    """The first is the main role."""
    lengths: tuple[float, float]
    heights: tuple[float, float]
    """The plausible extent of the main role, m."""
    river_marker: str
    study: Callable[["JobFile", Section, "Ground", "Solving"], Study]
    marks: Callable[[Any, Say], list[Mark]]
    elements: Callable[[Any, Say], list[Element]]
    places: Callable[[Any], dict[str, tuple[float, float, float, float]]]
    """The box in the section of each place that results name, to zoom to."""
    exhibits: Callable[["Run", Say], "Exhibits"]
    design: Callable[["Run", "Solving", "Progress"], "Design"]
    recogniser: Callable[[], "Recogniser"]
    guess: Callable[[Path, "Guesses"], None]
    starter: Mapping[str, tuple[str, ...]]
    """The keys that a starter job offers, by table. The name of a list of tables is in brackets."""
    files: Callable[[Any], Mapping[str, bytes]] = lambda _: {}
    """Outputs of its own, by name."""
    remedy: Callable[[Any], Remedy | None] = lambda _: None
    """The countermeasure that the check of a section has sized."""
    outside: Words = ""
    """For the report of a reach: what the standard asks for and Chisui does not check."""
    axes: Message = _LANDWARD


def later(module: str, name: str) -> Callable[..., Any]:
    """A function whose module is imported when it is called. A quick check needs no figures and no guessing."""
    return lambda *arguments: getattr(import_module(module), name)(*arguments)


def recogniser_in(module: str) -> Callable[[], "Recogniser"]:
    """Imported when it is asked for, since a model needs none."""
    return lambda: import_module(module).RECOGNISER


def structure_named(name: object) -> Structure:
    if not isinstance(name, str) or name not in STRUCTURES:
        hint = nearest(str(name), STRUCTURES)
        raise InputError(msg("Name a kind of structure, above the first [table]. {hint}", hint=hint), "structure")
    structure: Structure = import_module(STRUCTURES[name]).STRUCTURE
    return structure
