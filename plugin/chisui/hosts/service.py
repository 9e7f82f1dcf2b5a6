"""Answers the add-ons. Each call is a request file in, and a reply file out."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from chisui.hosts.bridge import PROTOCOL
from chisui.text.language import Say
from chisui_geometry.message import InputError, Message, msg


def serve(protocol: str, request: Path, say: Say) -> None:
    if protocol == "autolisp":
        from chisui.hosts.autolisp.protocol import answer_autolisp

        answer_autolisp(request, say)
    elif protocol == "jwcad":
        from chisui.hosts.jwcad.protocol import answer_jwcad

        answer_jwcad(request, say)
    else:

        def progress(step: Message) -> None:
            request.with_name("progress").write_text(say(step), "utf-8", "replace")

        try:
            reply = _answer(json.loads(request.read_text("utf-8")), say, progress)
        except Exception as error:
            reply = {"error": say.failure(error)}
        request.with_name("reply.json").write_text(json.dumps(reply), "ascii")


def _answer(request: dict[str, Any], say: Say, progress: Callable[[Message], None]) -> dict[str, Any]:
    if request["protocol"] != PROTOCOL:
        raise InputError(msg("The add-on is of another version of Chisui. Run `chisui install` again."))
    if request["action"] == "open":
        from chisui.hosts.opening import open_file

        progress(msg("Reading {name}", name=Path(request["path"]).name))
        return open_file(Path(request["path"]), say)
    from chisui.hosts.checking import check_document

    return check_document(request, say, progress)
