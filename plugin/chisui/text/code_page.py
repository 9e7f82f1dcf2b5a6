"""Text for a console or a CAD program whose code page lacks some of its characters."""

import codecs
import sys
import unicodedata

_NEAREST = {"≤": "<=", "≥": ">=", "≦": "<=", "≧": ">=", "·": "*", "′": "'", "×": "x", "−": "-", "–": "-", "…": "..."}


def _approximate(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    plain = _NEAREST.get(character) or unicodedata.normalize("NFKC", character)
    return plain if plain.isascii() else "?", error.start + 1


codecs.register_error("chisui-console", _approximate)


def approximated(text: str, encoding: str) -> str:
    return text.encode(encoding, "chisui-console").decode(encoding)


def tolerate_code_page() -> None:
    """A cp932 console has no m², and a Western one no Japanese."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="chisui-console")
