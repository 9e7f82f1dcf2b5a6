"""Put files into a folder all together or not at all, and never over an input."""

import errno
import os
import re
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from chisui.deliver.lock import locked
from chisui_geometry.message import InputError, Message, msg

DEFAULT_FOLDER, DESIGN_FOLDER = "chisui-results", "chisui-design"
_SCRATCH = re.compile(r"\.\d+\.\d+\.(new|old)")
_OF_A_CHECK = re.compile(
    r"results\.(json|xlsx)|report\.(pdf|docx)|.*\.(checked|summary|problem)\.(dxf|ifc|bcf)|ground-\d+\.vtu"
)


def earlier_outputs(folder: Path, inputs: Collection[Path], outputs: re.Pattern[str] = _OF_A_CHECK) -> list[Path]:
    kept = {path.resolve() for path in inputs}
    return sorted(path for path in folder.glob("*") if outputs.fullmatch(path.name) and path.resolve() not in kept)


def leftovers(
    folder: Path, written: Collection[str], inputs: Collection[Path] = (), outputs: re.Pattern[str] = _OF_A_CHECK
) -> list[Message]:
    """The warning for outputs of earlier runs that this one does not replace. They may hold the user's own work."""
    stale = ", ".join(path.name for path in earlier_outputs(folder, inputs, outputs) if path.name not in written)
    return [msg("{names} in the output folder belong to an earlier check.", names=stale)] if stale else []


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
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with locked(folder):
            return _replace(folder, files)
    except OSError as error:
        raise _unwritable(error, folder) from error


def _unwritable(error: OSError, folder: Path) -> InputError:
    if isinstance(error, PermissionError) or error.errno == errno.EROFS:
        problem = msg("This folder is read-only. Choose another with --out. The earlier outputs are unchanged.")
    else:
        problem = msg(
            "This cannot be written ({why}). Choose another output folder. The earlier outputs are unchanged.",
            why=error.strerror,
        )
    return InputError(problem, file=folder)


def _replace(folder: Path, files: Mapping[str, bytes | Iterable[bytes]]) -> list[Path]:
    """Windows cannot rename a file that Excel or a CAD program holds, so moving the old ones aside finds them."""
    targets = [folder / name for name in files]
    fresh, aside = (
        {t: folder / f".{os.getpid()}.{i}.{kind}" for i, t in enumerate(targets)} for kind in ("new", "old")
    )
    moved: list[Path] = []
    placed: list[Path] = []
    target, is_writable = folder, False
    try:
        for target, data in zip(targets, files.values(), strict=True):
            with fresh[target].open("wb") as stream:
                stream.writelines([data] if isinstance(data, bytes) else data)
        is_writable = True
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
        if isinstance(error, PermissionError) and is_writable:
            problem = msg(
                "Another program holds this file open. Close it in Word, Excel, the PDF viewer or the CAD program "
                "and check again. The earlier outputs are unchanged."
            )
            raise InputError(problem, file=target) from error
        raise
    _remove(path for path in folder.glob(".*") if _SCRATCH.fullmatch(path.name))  # also those of a run that was killed
    return targets


def _remove(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink(missing_ok=True)
