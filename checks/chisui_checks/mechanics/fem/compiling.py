"""Compile once and keep the machine code, for as long as no source of the FEM changes."""

import hashlib
from collections.abc import Callable
from importlib.resources import files
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])


def source_digest(*names: str) -> str:
    """Of these modules of the FEM, or of all."""
    sources = sorted((file for file in files(__package__).iterdir() if file.name.endswith(".py")), key=lambda f: f.name)
    return hashlib.sha256(b"".join(f.read_bytes() for f in sources if not names or f.name[:-3] in names)).hexdigest()


def compiled(function: Function, makes_arrays: bool = True) -> Function:
    """numba watches the function's own file alone, so the name that it caches under carries the others."""
    from numba import njit

    function.__qualname__ += "_" + source_digest("materials", "stress_points")[:8]
    options = {"error_model": "numpy", "forceinline": True, "fastmath": {"contract", "arcp"}, "_nrt": makes_arrays}
    return cast(Function, njit(cache=True, nogil=True, **options)(function))


def compiled_in_place(function: Function) -> Function:
    """For one that makes no array, and so need not count references."""
    return compiled(function, makes_arrays=False)
