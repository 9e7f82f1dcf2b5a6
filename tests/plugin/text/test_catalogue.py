"""Every message has its Japanese, with the same placeholders, and the catalogue holds nothing else."""

import ast
from string import Formatter

from chisui.text.language import speak
from project import ROOT


def templates():
    found = {}
    for path in sorted(path for top in ("plugin", "checks", "geometry") for path in (ROOT / top).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "msg":
                assert isinstance(node.args[0], ast.Constant), f"{path}:{node.lineno}"
                assert {name for name, _ in fields(node.args[0].value)} == {k.arg for k in node.keywords}, (
                    f"{path}:{node.lineno}"
                )
                found.setdefault(node.args[0].value, path.relative_to(ROOT).as_posix())
    return found


def fields(template):
    return {(name, form) for _, name, form, _ in Formatter().parse(template) if name is not None}


def test_the_catalogue_matches_the_source():
    english, japanese = templates(), speak("ja").catalogue
    assert [text for text in english if text not in japanese] == []
    assert [text for text in japanese if text not in english] == []
    assert [text for text in english if fields(text) != fields(japanese[text])] == []
