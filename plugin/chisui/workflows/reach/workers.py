"""Where tasks run: in this process, on all its cores, or on a Dask cluster."""

import hashlib
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from chisui.workflows.solving import cores
from chisui_geometry.message import InputError, msg

PATIENCE = 60.0
"""How long a cluster may be without a worker, s."""
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_ALONE = threading.Lock()


@cache
def code_digest() -> str:
    """Of all the source. Results are kept, and workers trusted, only under the same."""
    digest = hashlib.sha256()
    for package in ("chisui", "chisui_checks", "chisui_geometry"):
        root = Path(str(files(package)))
        for name in sorted(
            p.relative_to(root).as_posix() for p in root.rglob("*") if p.suffix in (".py", ".toml", ".typ")
        ):
            digest.update(name.encode() + (root / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


@dataclass(frozen=True)
class Task:
    tag: Any
    """Comes back with the result, and is not sent."""
    function: Callable[..., Any]
    arguments: tuple[Any, ...]


class OtherVersion(Exception):
    """A worker has other code."""


def _on_cluster(digest: str, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    if digest != code_digest():
        raise OtherVersion
    with _ALONE:  # the libraries of the drawings are not written for threads
        return function(*arguments)


@contextmanager
def _deaf() -> Iterator[None]:
    """A process that starts now ignores Ctrl-C, and leaves it to this one. One that comes meanwhile waits."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class Workers:
    """Only a few tasks are out at a time, so memory does not grow with their number."""

    def __init__(self, count: int | None = None, scheduler: str | None = None) -> None:
        self.count, self.scheduler = count or cores(), scheduler
        self._pool: Any = None
        self._client: Any = None

    def __enter__(self) -> "Workers":
        if self.scheduler is not None:
            self._connect(self.scheduler)
        return self

    def __exit__(self, *_: object) -> None:
        if self._client is not None:
            self._client.close(timeout=5)
        self._stop()

    def _stop(self) -> None:
        """Local processes give their memory back before the documents are made."""
        if self._client is None and self._pool is not None:
            self._pool.shutdown(kill_workers=True)
            self._pool = None

    def _connect(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            problem = msg('A cluster needs the extra "cluster": run pip install ".[cluster]" in the folder of Chisui.')
            raise InputError(problem, "--scheduler") from None
        try:
            if not address.strip():  # Dask would start a cluster of its own, or look for one
                raise ValueError(address)
            self._client = Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError, ImportError, RuntimeError) as error:
            problem = msg(
                'No Dask scheduler answers at "{address}". Start one, or correct the address.', address=address
            )
            raise InputError(problem, "--scheduler") from error
        self._pool = self._client.get_executor(pure=False)

    def run(self, tasks: Iterable[Task]) -> Iterator[tuple[Any, Any]]:
        """Each tag with its result, as they finish. A task that kills its worker gives the exception instead."""
        if self.scheduler is None and self.count == 1:
            yield from ((task.tag, task.function(*task.arguments)) for task in tasks)
            return
        out: dict[Future[Any], Task] = {}
        for task in tasks:
            out[self._submit(task)] = task
            while len(out) >= 2 * self._capacity() + 1:
                yield from self._collect(out)
        while out:
            yield from self._collect(out)
        self._stop()

    def _submit(self, task: Task) -> "Future[Any]":
        if self._client is not None:
            return self._pool.submit(_on_cluster, code_digest(), task.function, task.arguments)
        if self._pool is None:
            import loky

            self._pool = loky.ProcessPoolExecutor(
                self.count,
                timeout=30,
                initializer=signal.signal,
                initargs=(signal.SIGINT, signal.SIG_IGN),
                env=_ONE_THREAD,
            )
        try:
            with _deaf():
                return self._pool.submit(task.function, *task.arguments)
        except BrokenExecutor:
            self._pool = None
            return self._submit(task)

    def _capacity(self) -> int:
        return self.count if self._client is None else max(self._cluster_size(), 1)

    def _cluster_size(self) -> int:
        try:
            if self._client.status != "running":
                raise ConnectionError
            return len(self._client.nthreads())
        except (OSError, AttributeError) as error:
            raise InputError(_LOST, "--scheduler") from error

    def _collect(self, out: "dict[Future[Any], Task]") -> Iterator[tuple[Any, Any]]:
        since = time.monotonic()
        while not (done := wait(out, 1.0, FIRST_COMPLETED).done | {future for future in out if future.cancelled()}):
            if self._client is None or self._cluster_size():
                since = time.monotonic()
            elif time.monotonic() - since > PATIENCE:
                raise InputError(_LOST, "--scheduler")
        if any(not future.cancelled() and isinstance(future.exception(), BrokenExecutor) for future in done):
            done = wait(out).done
        for future in done:
            yield (task := out.pop(future)).tag, self._outcome(future, task, again=self._client is None)

    def _outcome(self, future: "Future[Any]", task: Task, again: bool) -> Any:
        """Dask moves the tasks of a lost worker. A local pool loses all of its own, so each is tried alone"""
        try:
            return future.result()
        except CancelledError as error:
            raise InputError(_LOST, "--scheduler") from error
        except (OtherVersion, ImportError) as error:
            if self._client is None:
                raise
            problem = msg("A worker has another version of Chisui, or none. Install this one on every machine.")
            raise InputError(problem, "--scheduler") from error
        except BrokenExecutor as error:
            return self._outcome(self._submit(task), task, again=False) if again else error
        except Exception as error:
            if type(error).__name__ != "KilledWorker":
                raise
            return error


_LOST = msg("The cluster has no workers, or its scheduler is gone. Run the command again to resume.")
