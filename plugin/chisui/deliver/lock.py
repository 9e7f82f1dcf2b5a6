"""One writer at a time in a folder. The system holds the lock, so a run that is killed leaves none behind."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from chisui_geometry.message import InputError, msg

PATIENCE = 60.0
"""Seconds to wait for another run."""


def _try_lock(folder: Path) -> int | None:
    """The descriptor that holds the lock, or None while another does."""
    if sys.platform == "win32":
        path = folder / ".chisui.lock"
        try:
            return os.open(path, os.O_CREAT | os.O_EXCL | os.O_TEMPORARY)
        except FileExistsError:
            return None
        except PermissionError:  # also the answer while the last holder's file is being deleted
            time.sleep(0.2)
            with suppress(FileExistsError):
                return os.open(path, os.O_CREAT | os.O_EXCL | os.O_TEMPORARY)
            return None
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY)
    with suppress(OSError):  # some network drives have no locks
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            os.close(descriptor)
            return None
    return descriptor


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    deadline = time.monotonic() + PATIENCE
    while (descriptor := _try_lock(folder)) is None:
        if time.monotonic() > deadline:
            problem = msg("Another run is writing into this folder. Wait for it, or choose another with --out.")
            raise InputError(problem, file=folder)
        time.sleep(0.05)
    try:
        yield
    finally:
        os.close(descriptor)
