"""Matplotlib with the bundled font, without any lasting change to the caller's settings."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from matplotlib import font_manager, rc_context

from chisui.deliver.documents.font import FONT, font_file


@contextmanager
def plotting() -> Iterator[None]:
    if FONT not in font_manager.get_font_names():
        font_manager.fontManager.addfont(font_file())
    settings: Any = {
        "font.family": [FONT, "DejaVu Sans"],
        "font.size": 8,
        "text.parse_math": False,
        "text.usetex": False,
    }
    with rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield
