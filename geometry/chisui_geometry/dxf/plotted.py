"""The scale at which a view is printed, and the height that marks need to be legible at it."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from chisui_geometry.dxf.load import DxfFile
from chisui_geometry.dxf.pages import viewports_of
from chisui_geometry.dxf.sheet import Points, Sheet
from chisui_geometry.sheet.words import scales_in

LETTERING = 2.5
"""The height of the marks' text on paper, mm."""
_USUAL = (10, 20, 25, 30, 40, 50, 60, 80, 100, 150, 200, 250, 300, 400, 500, 600, 1000, 1500, 2000, 2500, 5000)
_FRAMES = ((841, 594), (801, 554), (821, 574))
"""An A1 sheet, and its border at a margin of 20 and of 10 mm."""
_PRINTED = (10, 1500)
"""A view measures between these on paper, mm. A scale that says otherwise is that of something else."""
_FEWEST_TEXTS = 5


def _scale_for_size(width: float, height: float) -> float:
    """The usual scale at which a structure of this size in metres takes about 420 × 125 mm."""
    wanted = max(width / 0.42, height / 0.125)
    return min(_USUAL, key=lambda n: abs(n - wanted))


def unstated_scale(width: float, height: float) -> float:
    """Marks that are too large can be read, so a small structure is taken to be at 1:100."""
    return max(_scale_for_size(width, height), 100)


def stated_scale(
    file: DxfFile, sheet: Sheet, view: Points, metre: float, lines: Sequence[Points], titled: float | None = None
) -> float | None:
    """The n of 1:n. `view` has two corners on the sheet, and `metre` is in drawing units.

    `lines` are all that the sheet draws, and `titled` is the scale in the view's title.
    """
    size, scales = 1000 * np.ptp(view, axis=0).max() / metre, _stated(file, sheet, view, metre / 1000, titled, lines)
    return next((scale for scale in scales if scale and _PRINTED[0] <= size / scale <= _PRINTED[1]), None)


def guessed_scale(sheet: Sheet, width: float, height: float, metre: float) -> float:
    """That at which the sheet's smaller lettering prints as ours should, within reason for a size in metres."""
    heights = [label.height for label in sheet.labels if not label.item.hidden]
    if len(heights) < _FEWEST_TEXTS:
        return unstated_scale(width, height)
    lettered = 1000 * float(np.percentile(heights, 25)) / metre / LETTERING
    return float(np.clip(lettered, _scale_for_size(width, height), 4 * unstated_scale(width, height)))


def _stated(
    file: DxfFile, sheet: Sheet, view: Points, millimetre: float, titled: float | None, lines: Sequence[Points]
) -> Iterator[float | None]:
    """The surest first."""
    middle, written = shapely.Point(view.mean(axis=0)), _scales_written(sheet)
    for layout in (layout for layout in sheet.layouts() if layout.labels):
        showing = (port.ratio / millimetre for port in viewports_of(layout) if port.window.contains(middle))
        # The viewport that a CAD program puts on a new layout is zoomed to fit, and has no round scale.
        yield from sorted((n for n in showing if math.isclose(n, float(f"{n:.2g}"), rel_tol=0.002)), reverse=True)
        written |= _scales_written(layout)
    yield titled
    yield file.enlargement / millimetre if file.enlargement else None
    yield next(iter(written)) if len(written) == 1 else None
    if lines:
        size = np.ptp(np.vstack(lines), axis=0) / millimetre
        yield from (n for frame in _FRAMES for n in _USUAL if np.allclose(size, np.multiply(frame, n), rtol=0.004))


def _scales_written(sheet: Sheet) -> set[int]:
    """Below 1:20 a bare ratio is more likely a slope."""
    stated = (scales_in(label.text) for label in sheet.labels if not label.item.hidden and len(label.text) < 60)
    return {n for scales in stated if (n := scales.get("across") or scales.get("both")) and n >= 20}
