"""The terminal. `main` is what the installed command starts."""

from chisui.cli.commands import main

__all__ = ["main"]
