"""The user's job with some keys changed, and its comments kept."""

import tomllib
from collections.abc import Mapping
from contextlib import suppress
from copy import deepcopy
from typing import Any

import tomlkit

from chisui.job.key_tree import KeyPath, job_text


def _change(table: Any, changes: Mapping[KeyPath, Any]) -> Any:
    """In order. None removes a key, or an entry of a list."""
    for (*path, last), value in changes.items():
        inner = table
        for name in path:
            if isinstance(name, str) and name not in inner:
                inner[name] = {}
            inner = inner[name]
        if value is not None:
            inner[last] = value
        elif isinstance(last, int) or last in inner:
            del inner[last]
    return table


def revised_job(text: str, data: dict[str, Any], changes: Mapping[KeyPath, Any]) -> str:
    """Where the text cannot be edited to say exactly the new values, the job is written out plainly."""
    wanted = _change(deepcopy(data), changes)
    with suppress(tomlkit.exceptions.TOMLKitError, ValueError, TypeError, KeyError):
        if tomllib.loads(edited := tomlkit.dumps(_change(tomlkit.parse(text), changes))) == wanted:
            return edited
    return job_text(wanted)
