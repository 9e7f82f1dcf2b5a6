"""The table of structures."""

from collections.abc import Iterator, Mapping
from importlib import import_module

from chisui.job.kind import kind_named
from chisui.workflows.structure import Structure

_FOLDERS = {
    "sluiceway": "sluiceway",
    "levee": "levee",
    "sabo-dam": "sabo_dam",
    "double-wall": "double_wall",
    "retaining-wall": "retaining_wall",
}
"""By the name in a job. Add to the end, since the add-ons list them in this order."""


class _Table(Mapping[str, Structure]):
    """Imports a structure when it is asked for, so that a check loads only its own."""

    def __getitem__(self, name: str) -> Structure:
        structure: Structure = import_module(f"chisui.structures.{_FOLDERS[name]}.structure").STRUCTURE
        return structure

    def __iter__(self) -> Iterator[str]:
        return iter(_FOLDERS)

    def __len__(self) -> int:
        return len(_FOLDERS)


STRUCTURES = _Table()


def structure_named(name: object) -> Structure:
    return kind_named(STRUCTURES, name)
