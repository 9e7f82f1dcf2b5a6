"""The bundled fonts."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

FONT = "IPAexGothic"
_FALLBACK = set("⁰⁴⁵⁶⁷⁸⁹⁻₀₁\u200b")
"""What the reports use beyond it. DejaVu Sans and the font of the formulas supply these."""


@cache
def font_file(package: str = "matplotlib_fontja", name: str = "ipaexg.ttf") -> Path:
    """Found without importing its package, which is slow and would change matplotlib's defaults."""
    spec = find_spec(package)
    assert spec is not None and spec.origin is not None
    return next(Path(spec.origin).parent.rglob(name))


def has_glyphs(text: str) -> bool:
    from fontTools.ttLib import TTFont

    with TTFont(font_file(), lazy=True) as font:
        known = font.getBestCmap()
    return all(ord(character) in known for character in set(text) - _FALLBACK)
