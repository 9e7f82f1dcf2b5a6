"""The language of everything that people read. English is in the source; ja.toml translates it."""

import locale
import os
import sys
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from chisui_geometry.message import InputError, Message, Words, msg, nearest

LANGUAGES = ("en", "ja")


@dataclass(frozen=True)
class Say:
    """Call it with a message to get its text."""

    lang: str
    catalogue: Mapping[str, str]

    def __call__(self, words: Words) -> str:
        return words.render(self.catalogue) if isinstance(words, Message) else words

    def failure(self, error: Exception) -> str:
        """What to tell the user. With CHISUI_DEBUG set, an error that is our own fault is raised again."""
        if isinstance(error, InputError):
            return error.render(self.catalogue)
        if os.environ.get("CHISUI_DEBUG"):
            raise error
        return self(
            msg(
                "Chisui failed, and gives no verdict: {error}. Set CHISUI_DEBUG=1 for the details to report.",
                error=repr(error),
            )
        )


def system_language() -> str:
    names = ("CHISUI_LANG", "LC_ALL", "LC_MESSAGES", "LANG")
    name = next((value for variable in names if (value := os.environ.get(variable))), "")
    if not name and sys.platform == "win32":
        import ctypes

        name = locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")
    return "ja" if name.lower().startswith("ja") else "en"


def speak(lang: str | None = None) -> Say:
    lang = lang or system_language()
    if lang not in LANGUAGES:
        raise InputError(msg('There is no language "{name}". {hint}', name=lang, hint=nearest(lang, LANGUAGES)), "lang")
    return Say(lang, _catalogue(lang))


@cache
def _catalogue(lang: str) -> dict[str, str]:
    return {} if lang == "en" else tomllib.loads((files("chisui.text") / f"{lang}.toml").read_text("utf-8"))
