"""Critical slip circles on the drawing."""

from collections.abc import Iterator

import numpy as np

from chisui.deliver.marks.drawing import judged
from chisui.text import wording
from chisui.text.language import Say
from chisui_checks.common.slips.check import Found, Sliding, Slips
from chisui_checks.common.slips.clauses import SEAM
from chisui_checks.result import urgency
from chisui_geometry.marks import Callout, Mark, Stroke
from chisui_geometry.message import msg
from chisui_geometry.section import Point


def _label(found: Found, say: Say) -> str:
    names = [wording.case(found.result.case, say), wording.place(found.result.at, say)]
    return "  ".join([*names, *([say(msg("along the seam"))] if found.result.check is SEAM else []), "Fs ="])


def slip_line(found: Found | Sliding) -> tuple[Point, ...]:
    """With any tension crack at its head."""
    points = found.circle.arc()
    ends = [(x, float(found.slope.surface(np.array([x]))[0])) for x in points[[0, -1], 0]]
    first, last = (
        [end] if found.slope.crack[0] and end[1] > z + 0.01 else []
        for end, z in zip(ends, points[[0, -1], 1], strict=True)
    )
    return (*first, *((x, z) for x, z in points), *last)


def slip_marks(slips: Slips | None, say: Say) -> Iterator[Mark]:
    """The worst circle to each side."""
    drawn = sorted((found for found in slips.found if found.drawn) if slips else (), key=lambda f: urgency(f.result))
    for found in {(found.result.id, found.result.at): found for found in drawn[::-1]}.values():
        points, line = slip_line(found), judged(_label(found, say), found.result, say)
        yield Stroke("SLIP", points, line.ink)
        yield Callout("SLIP", points[len(points) // 2], (line,), below=True)
