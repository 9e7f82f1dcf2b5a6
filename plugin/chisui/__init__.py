"""Design checks for river and sabo structures. The names in `__all__` are the public API; see docs/manual/python.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from chisui.version import __version__ as __version__

if TYPE_CHECKING:
    from chisui.api import Outcome, check
    from chisui_checks.result import Result, Verdict
    from chisui_geometry.message import InputError

__all__ = ["InputError", "Outcome", "Result", "Verdict", "check"]

_HOMES = {
    "InputError": "chisui_geometry.message",
    "Outcome": "chisui.api",
    "Result": "chisui_checks.result",
    "Verdict": "chisui_checks.result",
    "check": "chisui.api",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that `chisui --help` does not wait for numpy."""
    if name not in _HOMES:
        raise AttributeError(f"module 'chisui' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
