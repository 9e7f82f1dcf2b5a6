"""Text in the characters that electronic delivery takes: ASCII and JIS X 0208, as code page 932 reads them."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from chisui_geometry.message import Message, msg
from chisui_geometry.request import fold

_SIGNS = dict.fromkeys("−–‑‒", "-") | dict.fromkeys("·⋅∙•", "・") | dict.fromkeys("ϕøØ⌀", "φ") | {
    "—": "―", "〜": "～", "‖": "∥", "≤": "≦", "≥": "≧", "≈": "≒", "∑": "Σ", "∆": "Δ", "⊿": "△", "⁄": "/", "∕": "/",
    "〝": "“", "〟": "”", "№": "No.", "℄": "CL", "¥": "￥", "\u200b": "",
}  # fmt: skip
_RAISED = re.compile("[⁰¹²³⁴-⁹⁺⁻ᵀ]+")
_HALF_WIDTH_KANA = re.compile("[\uff61-\uff9f]+")
_MOST_NAMED = 10


@lru_cache(maxsize=8192)
def is_allowed(character: str) -> bool:
    """The rows that NEC and IBM added to the code page are the machine-dependent characters (機種依存文字)."""
    code = character.encode("cp932", "ignore")
    is_standard = b"\x81\x40" <= code <= b"\x84\xbe" or b"\x88\x9f" <= code <= b"\xea\xa4"
    return character.isascii() or (len(code) == 2 and is_standard and code.decode("cp932") == character)


def _power(found: re.Match[str]) -> str:
    """Units are written m2 and m3 on drawings. After anything else the digits need a sign, or 10³ would be 103."""
    digits = unicodedata.normalize("NFKC", found[0])
    is_unit = digits.isdigit() and found.string[: found.start()].endswith(("m", "ｍ"))
    return digits if is_unit else f"^{digits}"


def _replaced(character: str) -> str:
    if is_allowed(character):
        return character
    form = unicodedata.decomposition(character)
    spelt = _SIGNS.get(character, unicodedata.normalize("NFKC", character))
    spelt = "".join(_SIGNS.get(each, each) for each in spelt)
    if not all(map(is_allowed, spelt)):
        return character
    return f"({spelt})" if form.startswith(("<circle>", "<fraction>")) else spelt


@lru_cache(maxsize=4096)
def deliverable(text: str) -> str:
    """With ① as (1), Ⅱ as II and m² as m2. What has no other spelling stays, as 髙 in a name does."""
    if text.isascii():
        return text
    text = _HALF_WIDTH_KANA.sub(lambda kana: unicodedata.normalize("NFKC", kana[0]), unicodedata.normalize("NFC", text))
    return "".join(map(_replaced, _RAISED.sub(_power, text)))


def deliverable_name(name: str) -> str:
    """A spelling that still reads as the same soil or part when the drawing is checked."""
    spellings = (deliverable(name), deliverable(unicodedata.normalize("NFKC", name)))
    return next((spelling for spelling in spellings if fold(spelling) == fold(name)), name)


def kept_characters(texts: Iterable[str]) -> list[Message]:
    """A warning, if these texts hold characters that are barred and have no other spelling."""
    kept = sorted({c for text in texts for c in deliverable(text) if not is_allowed(c)})
    if not kept:
        return []
    text = msg(
        "The drawing repeats characters of the input that are outside JIS X 0208: {characters}. Spell them otherwise "
        "for electronic delivery.",
        characters=", ".join(f"{c} (U+{ord(c):04X})" for c in kept[:_MOST_NAMED]) + "…" * (len(kept) > _MOST_NAMED),
    )
    return [text]
