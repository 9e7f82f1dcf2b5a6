"""A document as the JSON that template.typ sets, and the PDF from it."""

import json
import re
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from chisui.deliver.documents.columns import EM, columns_of
from chisui.deliver.documents.document import (
    LABEL_WIDTH,
    Block,
    Calculation,
    Document,
    Heading,
    Paragraph,
    Picture,
    Table,
)
from chisui.deliver.documents.font import FONT, font_file, has_glyphs
from chisui.deliver.documents.mathematics import Fenced, Fraction, Name, Node, Operator, Plain, Power, Root, Row, Symbol
from chisui_geometry.marks import COLOURS, Ink

_SIGNS = {"·": "⋅", ",": "\\,"}
_DOTS = 200
"""To an inch, in the pictures of the Word copy."""


def _breakable(text: str, longest: int) -> str:
    """A run of letters too long for its line may break anywhere."""
    return text if len(text) < longest else re.sub(rf"[!-~]{{{longest},}}", lambda run: "\u200b".join(run[0]), text)


def _maths(row: Row) -> str:
    """In Typst's notation. Symbols are the program's own, and no text of the user's gets here."""
    return "".join(map(_node, row))


@cache
def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _node(node: Node) -> str:
    match node:
        case Plain(text):
            return f'class("normal", {_quoted(text)})'
        case Operator(text):
            return _SIGNS.get(text, text)
        case Name(text):
            return f"op({_quoted(text)})"
        case Symbol(letters, below, mark):
            base = " ".join(letters) if letters.isalpha() else _quoted(letters)
            base += "'" * mark.count("′") + '^"*"' * ("*" in mark)
            return f"attach({base}, br: {_quoted(below)})" if below else f'class("normal", {base})'
        case Fraction(above, below):
            return f"frac({_maths(above)}, {_maths(below)})"
        case Power(base, exponent):
            return f"attach({_maths(base)}, tr: {_maths(exponent)})"
        case Root(inside):
            return f"sqrt({_maths(inside)})"
        case Fenced(inside, fences):
            return f"abs({_maths(inside)})" if fences == "||" else f"lr(({_maths(inside)}))"


def _picture(picture: Picture) -> dict[str, Any]:
    (left, _, _, top), scale = picture.sketch.bounds(), picture.millimetres

    def at(points: Any) -> Any:
        return ((np.asarray(points) - (left, top)) * (scale, -scale)).round(2).tolist()

    paths = [
        {
            "points": at(p.points),
            "ink": COLOURS[p.ink],
            "dashed": bool(p.dashed),
            "weight": 0.1 if p.ink is Ink.FAINT else 0.22,
        }
        for p in picture.sketch.paths
    ]
    texts = [
        {"text": t.text, "x": x, "y": y, "size": EM * t.height * scale, "align": t.align, "ink": COLOURS[t.ink]}
        for t in picture.sketch.texts
        for x, y in [at(t.at)]
    ]
    kind, (width, height) = "figure" if picture.number else "sheet", picture.size
    named = {"kind": kind, "caption": picture.caption, "number": picture.number, "sticky": picture.sticky}
    return named | {"paths": paths, "texts": texts, "width": width, "height": height}


def _table(table: Table) -> dict[str, Any]:
    columns = columns_of(table.grid)
    cells = [
        _breakable(text, most) if ink is Ink.PLAIN else (_breakable(text, most), COLOURS[ink])
        for row, inks in zip(columns.rows, columns.inks, strict=True)
        for text, ink, most in zip(row, inks, columns.longest, strict=True)
    ]
    return {
        "kind": "table",
        "title": table.grid.title,
        "number": table.number,
        "note": _breakable(table.grid.note, 60),
        "breakable": not columns.is_short,
        "tall": any(len(text) > 600 for row in columns.rows for text in row),
        "size": columns.size,
        "widths": columns.widths,
        "numeric": columns.numeric,
        "header": [_breakable(text, max(most, 12)) for text, most in zip(columns.header, columns.longest, strict=True)],
        "cells": cells,
    }


def _calculation(each: Calculation) -> dict[str, Any]:
    return {
        "kind": "calculation",
        "title": each.title,
        "clause": each.clause,
        "lines": [(line.label, _maths(line.row), line.unit, line.indent) for line in each.equations],
        "legend": [(_maths(known.symbol), known.meaning, known.value) for known in each.legend],
        "symbol": _maths(each.symbol),
        "verdict": each.verdict,
        "ink": COLOURS[each.ink],
        "remark": _breakable(each.remark, 60),
    }


def _item(block: Block) -> dict[str, Any]:
    match block:
        case Heading():
            return {"kind": "heading", **vars(block)}
        case Paragraph():
            return {"kind": "text", "text": _breakable(block.text, 60), "sticky": block.sticky}
        case Table():
            return _table(block)
        case Picture():
            return _picture(block)
        case Calculation():
            return _calculation(block)


def _compiled(template: str, data: dict[str, Any], **options: Any) -> Any:
    import typst

    text = json.dumps(data | {"font": FONT}, ensure_ascii=False).encode("utf-8", "replace").decode()
    folder = files("chisui.deliver.documents")
    source: Any = (folder / "sketch.typ").read_bytes() + (folder / template).read_bytes()
    fonts: Any = [font_file().parent, font_file("matplotlib", "DejaVuSans.ttf").parent]
    # The system's fonts are searched only for users' text that the bundled font lacks, so that reports repeat.
    return typst.compile(
        source, font_paths=fonts, ignore_system_fonts=has_glyphs(text), sys_inputs={"data": text}, **options
    )


def pdf(document: Document) -> bytes:
    data = {
        "lang": document.say.lang,
        "title": document.title,
        "subtitle": document.subject,
        "project": document.report.project,
        "running": document.running,
        "verdict": document.headline,
        "scope": document.scope,
        "ink": COLOURS[document.ink],
        "imprint": document.imprint,
        "words": document.words,
        "contents": document.has_contents,
        "label_width": LABEL_WIDTH,
        "items": [*map(_item, document.blocks)],
    }
    return bytes(_compiled("template.typ", data))


def images(document: Document) -> list[bytes]:
    """Its pictures as PNG files."""
    if not (pictures := [_picture(block) for block in document.blocks if isinstance(block, Picture)]):
        return []
    made = _compiled("pictures.typ", {"lang": document.say.lang, "items": pictures}, format="png", ppi=_DOTS)
    return [made] if isinstance(made, bytes) else list(made)
