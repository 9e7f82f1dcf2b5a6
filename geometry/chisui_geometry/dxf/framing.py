"""The scale and the datum of the main view: from the job where it gives them, and else from the sheet."""

from dataclasses import dataclass, field, replace

from chisui_geometry.dxf.datum import NO_DATUM, datum_lines, find_datum
from chisui_geometry.dxf.sheet import Sheet
from chisui_geometry.dxf.units import METRES, Bounds, metres_per_unit
from chisui_geometry.frames import SheetFrame
from chisui_geometry.message import InputError, Message, msg
from chisui_geometry.request import Request
from chisui_geometry.sheet.scales import find_zero, same
from chisui_geometry.sheet.views import Scale, View

PROVEN = 2
"""So many dimensions or levels settle a scale."""


@dataclass
class Framing:
    frame: SheetFrame
    reasons: list[Message] = field(default_factory=list)
    has_datum: bool = True
    crowded: InputError | None = None
    """Why the picked lines cannot all be the structure."""


def given_scale(request: Request, drawn: Scale | None) -> Scale | None:
    if request.units is None and (request.scale == 1 or (drawn is not None and drawn.proofs)):
        return None
    k = METRES[request.units or "mm"] * request.scale
    return Scale(k, k / _stretch(request, drawn), PROVEN)


def _stretch(request: Request, drawn: Scale | None) -> float:
    if request.vertical_exaggeration == 1 and drawn is not None and drawn.proofs >= PROVEN:
        return round(drawn.across / drawn.up, 6)
    return request.vertical_exaggeration


def frame_of_view(view: View, scale: Scale, request: Request) -> Framing:
    if request.vertical_exaggeration != 1:
        scale = replace(scale, up=scale.across / request.vertical_exaggeration)
    if request.units:
        why = msg("Read at {k:g} m a unit, as the job says.", k=scale.across)
    elif scale.proofs:
        why = _proven(scale)
    else:
        why = msg("Read at {k:g} m a unit, by the titles' scales and the size of the structure.", k=scale.across)
    framing = Framing(_frame(view.box, scale, request, 0.0), [why, *_stretched(scale)])
    if request.datum is not None:
        zero, why = request.datum[0] - request.datum[1] / scale.up, msg("Elevations follow source.datum.")
    elif found := find_zero(view, scale.up):
        zero, why = found[0], _follows(found[1].text, float(found[1].at[1]))
    else:
        zero, why, framing.has_datum = 0.0, NO_DATUM, False
    framing.frame = _frame(view.box, scale, request, zero)
    framing.reasons.append(why)
    return framing


def frame_of_lines(sheet: Sheet, view: View | None, box: Bounds, request: Request) -> Framing:
    """`box` holds the lines of the main role, and `view` is the view in which they lie."""
    drawn = view.scales[0] if view is not None and view.scales[0].proofs >= PROVEN else None
    request = replace(request, vertical_exaggeration=_stretch(request, drawn))
    framing = Framing(SheetFrame())
    try:
        k, why = metres_per_unit(sheet, request, box)
    except InputError as error:
        given = given_scale(request, drawn)
        if drawn is None or (given is not None and not same(given.across, drawn.across)):
            raise
        if (box[2] - box[0]) * drawn.across <= request.lengths[1] and (box[3] - box[1]) * drawn.up <= request.heights[
            1
        ]:
            raise
        k, why = drawn.across, _proven(drawn)
        problem = msg(
            "The picked lines cover {width:.4g} × {height:.4g} m, and hold more than the structure. The units are "
            "right. Pick its view by the title, or narrow the pick with a window or a colour.",
            width=(box[2] - box[0]) * k,
            height=(box[3] - box[1]) * drawn.up,
        )
        framing.crowded = InputError(problem, f"layers.{request.roles[0].name}", error.file)
    if drawn is not None and request.units is None and not same(k, drawn.across):
        k, why = drawn.across, _proven(drawn)
    scale = Scale(k, k / request.vertical_exaggeration)
    zero, why_datum = _zero_of_lines(sheet, view, box, scale, request)
    framing.has_datum = why_datum != NO_DATUM
    framing.frame, framing.reasons = _frame(box, scale, request, zero), [why, why_datum]
    return framing


def _zero_of_lines(
    sheet: Sheet, view: View | None, box: Bounds, scale: Scale, request: Request
) -> tuple[float, Message]:
    """A plain DL line stands. The view's other levels serve where it has none, or none that is plain."""
    if request.datum is not None:
        return request.datum[0] - request.datum[1] / scale.up, msg("Elevations follow source.datum.")
    own = find_zero(view, scale.up) if view is not None else None
    if view is not None and own is not None and own[1].sure:
        heights = {round(level.at[1] * scale.up, 3) for level in view.ink.levels if level.says.is_datum}
        if not any(round(line.y * scale.up, 3) in heights for line in datum_lines(sheet)[0]):
            return own[0], _follows(own[1].text, float(own[1].at[1]))
    (y, elevation), why = find_datum(sheet, box, scale.up)
    return y - elevation / scale.up, why


def _frame(box: Bounds, scale: Scale, request: Request, zero: float) -> SheetFrame:
    if request.river == "left":
        return SheetFrame((box[0], zero), (1 / scale.across, 1 / scale.up))
    return SheetFrame((box[2], zero), (-1 / scale.across, 1 / scale.up))


def _proven(scale: Scale) -> Message:
    return msg(
        "Read at {k:g} m a unit, as {n} dimensions and levels of the view bear out.", k=scale.across, n=scale.proofs
    )


def _stretched(scale: Scale) -> list[Message]:
    times = scale.across / scale.up
    return [] if same(times, 1) else [msg("Heights are drawn {n:g} times as large as lengths.", n=round(times, 3))]


def _follows(text: str, y: float) -> Message:
    return msg('Elevations follow "{text}" at drawing y = {y:.8g}.', text=text, y=y)
