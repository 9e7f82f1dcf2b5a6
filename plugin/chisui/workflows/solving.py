"""Solve FEM problems side by side, and keep each solution under a hash of its problem and of the solver's source."""

import dataclasses
import hashlib
import io
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from chisui.deliver.folder import write_all
from chisui_checks.mechanics.fem.compiling import source_digest
from chisui_checks.mechanics.fem.problem import Problem, Solution
from chisui_geometry.message import InputError, Message, msg

CACHE = "ground-cache"
KEPT = 48
"""Solutions in a cache; the longest unused go first."""


def cores() -> int:
    """It heeds the affinity of the process, a container's quota, and LOKY_MAX_CPU_COUNT."""
    import loky

    return int(loky.cpu_count())


def _feed(digest: Any, value: Any) -> None:
    if dataclasses.is_dataclass(value):
        value = [getattr(value, field.name) for field in dataclasses.fields(value)]
    if isinstance(value, list | tuple):
        for item in (len(value), *value):
            _feed(digest, item)
    elif isinstance(value, np.ndarray):
        digest.update(f"{value.shape}".encode() + np.ascontiguousarray(value, dtype=np.float64).tobytes())
    else:
        digest.update(f"{value!r};".encode())


def fingerprint(problem: Problem) -> str:
    digest = hashlib.sha256(source_digest().encode())
    _feed(digest, problem)
    return digest.hexdigest()[:32]


@dataclasses.dataclass(frozen=True)
class Solving:
    """Threads suffice: the compiled loops and the factorisation release the interpreter's lock."""

    out: Path | None = None
    progress: Callable[[Message], None] = lambda _: None
    workers: int | None = None
    """At most so many at once. By default, as many as the limits on this process allow."""

    def __call__(self, problems: Sequence[Problem]) -> list[Solution]:
        shares, stop = [0.0] * len(problems), threading.Event()

        def work(index: int) -> Solution:
            def advance(share: float) -> None:
                if stop.is_set():
                    raise InterruptedError
                shares[index] = share

            return self._solve(problems[index], advance)

        with ThreadPoolExecutor(self.workers or cores()) as pool:
            futures = [pool.submit(work, index) for index in range(len(problems))]
            try:
                while wait(futures, 0.5).not_done:
                    done = sum(1 if future.done() else share for future, share in zip(futures, shares, strict=True))
                    self.progress(
                        msg("Ground analysis of {n} cases: {share:.0%}", n=len(shares), share=done / len(shares))
                    )
            finally:
                stop.set()
        return [future.result() for future in futures]

    def _solve(self, problem: Problem, advance: Callable[[float], None]) -> Solution:
        path = None if self.out is None else self.out / CACHE / f"{fingerprint(problem)}.npz"
        if path is not None:
            with suppress(OSError, ValueError, TypeError, EOFError, BadZipFile), np.load(path) as kept:
                solution = Solution(**kept)
                path.touch()
                return solution
        from chisui_checks.mechanics.fem.solver import solve  # numba is loaded only now

        solution = solve(problem, advance)
        if path is not None:
            np.savez(data := io.BytesIO(), **vars(solution))
            with _WRITING, suppress(InputError, OSError):  # a check does not fail for want of a cache
                write_all(path.parent, {path.name: data.getvalue()})
                for old in sorted(path.parent.glob("[0-9a-f]" * 32 + ".npz"), key=lambda p: p.stat().st_mtime)[:-KEPT]:
                    old.unlink()
        return solution


_WRITING = threading.Lock()
