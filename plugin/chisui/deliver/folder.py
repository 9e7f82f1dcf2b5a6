"""Put files into a folder all together or not at all, and never over an input."""

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from chisui_geometry.message import InputError, msg

DEFAULT_FOLDER, DESIGN_FOLDER = "chisui-results", "chisui-design"


def refuse_overwriting(folder: Path, names: Iterable[str], inputs: Iterable[Path]) -> None:
    if any(path.exists() and not path.is_dir() for path in (folder, *folder.parents)):
        raise InputError(msg("This is a file, not a folder. Choose another output folder."), "--out", folder)
    kept = list(inputs)
    for path in (folder / name for name in names):
        if path.exists() and any(path.samefile(source) for source in kept):
            raise InputError(msg("The output would overwrite this input. Choose another output folder."), "--out", path)
        if path.is_dir():
            raise InputError(msg("A folder has the name of this output. Choose another output folder."), "--out", path)


def write_all(folder: Path, files: Mapping[str, bytes | Iterable[bytes]]) -> list[Path]:
    """Windows cannot rename a file that Excel or a CAD program holds, so moving the old ones aside finds them."""
    targets = [folder / name for name in files]
    fresh, aside = (
        {t: folder / f".{os.getpid()}.{i}.{kind}" for i, t in enumerate(targets)} for kind in ("new", "old")
    )
    moved: list[Path] = []
    placed: list[Path] = []
    target = folder
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for target, data in zip(targets, files.values(), strict=True):
            with fresh[target].open("wb") as stream:
                stream.writelines([data] if isinstance(data, bytes) else data)
        for target in filter(os.path.lexists, targets):
            target.replace(aside[target])
            moved.append(target)
        for target in targets:
            fresh[target].replace(target)
            placed.append(target)
    except BaseException as error:
        for path in placed:
            path.unlink()
        for path in moved:
            aside[path].replace(path)
        _remove(fresh.values())
        if not isinstance(error, OSError):
            raise
        if isinstance(error, PermissionError) and target.is_file():
            problem = msg(
                "Another program holds this file open. Close it in Excel, the PDF viewer or the CAD program "
                "and check again. The earlier outputs are unchanged."
            )
        else:
            problem = msg(
                "This cannot be written ({why}). Choose another output folder. The earlier outputs are unchanged.",
                why=error.strerror,
            )
        raise InputError(problem, file=target) from error
    _remove(aside.values())
    return targets


def _remove(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink(missing_ok=True)
