"""A sketch as the entities, layers and line types of a DXF document."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment

from chisui_geometry.characters import deliverable, kept_characters
from chisui_geometry.dxf.convention import Convention, is_our_layer
from chisui_geometry.dxf.plotted import LETTERING
from chisui_geometry.dxf.sheet import APP_ID, MARKED_ON, is_mark, unescape
from chisui_geometry.marks import LAYER_PREFIX, Ink, is_detail
from chisui_geometry.message import Message, msg
from chisui_geometry.sketch import Sketch

STYLE, FONT_FILE = "CHISUI", "msgothic.ttc"
_OWN_DASHES, _STANDARD_DASHES = "CHISUI-DASHED", "dashed"
_R12 = "AC1009"
_ALIGN = {0.0: TextEntityAlignment.LEFT, 0.5: TextEntityAlignment.CENTER, 1.0: TextEntityAlignment.RIGHT}


class Dashes(NamedTuple):
    name: str
    dash: float
    gap: float
    scale: float
    """Of each entity."""


def literal(text: str) -> str:
    """Text that a CAD program shows as it is: no control codes, fields, escapes or line breaks."""
    text = re.sub(r"[\x00-\x1f\x7f\x85\u2028\u2029]", " ", text)[:240].replace("^", "^ ")
    return re.sub(r"\\(?=[UuMm]\+)", "＼", re.sub(r"%(?=[%<])", "％", text))


def lettered(text: str) -> str:
    """Our own text as a drawing holds it."""
    return literal(deliverable(text))


def erase_marks(doc: Drawing) -> None:
    space = doc.modelspace()
    for entity in [e for e in space if e.dxf.is_supported("layer") and is_mark(e, unescape(e.dxf.layer))]:
        entity.destroy()
    space.purge()


def _layers_in_use(doc: Drawing) -> set[str]:
    return {e.dxf.layer.upper() for e in doc.entitydb.values() if e.is_alive and e.dxf.is_supported("layer")}


def purge_default_layers(doc: Drawing) -> None:
    """Those that an earlier check left empty have names that the standard does not allow."""
    if ours := [layer.dxf.name for layer in doc.layers if layer.dxf.name.upper().startswith(LAYER_PREFIX)]:
        used = _layers_in_use(doc) | {doc.header.get("$CLAYER", "0").upper()}
        for name in (name for name in ours if name.upper() not in used):
            doc.layers.remove(name)


def layer_names(doc: Drawing, sketch: Sketch, convention: Convention) -> dict[str, str]:
    """As the file spells them. A layer of the user's that is hidden would hide what fails, so it is not used."""
    known = {unescape(layer.dxf.name).casefold(): layer for layer in doc.layers}
    names = {}
    for layer in sketch.layers:
        name = convention.name(layer)
        if (found := known.get(name.casefold())) is None:
            names[layer] = name
        elif (found.is_off() or found.is_frozen()) and not is_our_layer(name) and not is_detail(layer):
            names[layer] = convention.own_name(layer)
        else:
            names[layer] = found.dxf.name
    return names


def warnings_of(sketch: Sketch, convention: Convention, doc: Drawing | None = None) -> list[Message]:
    """What cannot be drawn as the convention asks."""
    moved = [
        msg(
            "Layer {theirs} is switched off or frozen, so its marks are on {ours}.",
            theirs=convention.name(layer),
            ours=name,
        )
        for layer, name in (layer_names(doc, sketch, convention) if doc else {}).items()
        if unescape(name).casefold() != convention.name(layer).casefold()
    ]
    return moved + kept_characters(text.text for text in sketch.texts)


def dashes_of(doc: Drawing, sketch: Sketch, convention: Convention) -> Dashes:
    """Our own are about as long as the text is high. The standard's are 6 mm on paper, with gaps of 1.5 mm."""
    height = float(np.median([text.height for text in sketch.texts] or [1]) / (doc.header.get("$LTSCALE", 1) or 1))
    if not convention.standard:
        return Dashes(_OWN_DASHES, 0.8, 0.4, height)
    pitch = 7.5
    if _STANDARD_DASHES in doc.linetypes:  # it may be the user's, and keeps its pattern
        pitch = doc.linetypes.get(_STANDARD_DASHES).pattern_tags.tags.get_first_value(40, 0) or pitch
    return Dashes(_STANDARD_DASHES, 6.0, 1.5, height / LETTERING * 7.5 / pitch)


def _add_dashes(doc: Drawing, dashes: Dashes) -> dict[str, Any]:
    """R12 has no scale for one entity, so there the pattern itself is scaled."""
    if dashes.name == _OWN_DASHES and dashes.name in doc.linetypes:
        doc.linetypes.remove(dashes.name)
    if dashes.name not in doc.linetypes:
        k = dashes.scale if doc.dxfversion == _R12 else 1
        pattern = [k * (dashes.dash + dashes.gap), k * dashes.dash, -k * dashes.gap]
        doc.linetypes.add(dashes.name, pattern, description="- - - -")
    return {"linetype": dashes.name} | ({} if doc.dxfversion == _R12 else {"ltscale": dashes.scale})


def _add_layers(doc: Drawing, names: Mapping[str, str]) -> None:
    """A layer is off only if it holds nothing but details. One that the user has is left as it is."""
    shown = {name.upper() for layer, name in names.items() if not is_detail(layer)}
    if any(name.upper() not in shown and not is_our_layer(name) for name in names.values()):
        shown |= _layers_in_use(doc)  # the user may draw on a layer that the file does not list
    for name in names.values():
        if name not in doc.layers or is_our_layer(name):
            layer = doc.layers.get(name) if name in doc.layers else doc.layers.add(name)
            layer.thaw()
            (layer.on if name.upper() in shown else layer.off)()


def draw(doc: Drawing, sketch: Sketch, names: Mapping[str, str], convention: Convention, are_marks: bool) -> None:
    """Only TEXT and polylines, which every version and every reader has. Marks are for the next check to erase."""
    if STYLE not in doc.styles:
        doc.styles.add(STYLE, font=FONT_FILE)
    _add_layers(doc, names)
    dashed, space = _add_dashes(doc, dashes_of(doc, sketch, convention)), doc.modelspace()
    made: list[Any] = []

    def on(layer: str, ink: Ink) -> dict[str, Any]:
        solid = {} if is_our_layer(names[layer]) else {"linetype": "Continuous"}
        return {"layer": names[layer]} | convention.colour(ink, doc.dxfversion) | solid

    add = space.add_polyline2d if doc.dxfversion == _R12 else space.add_lwpolyline
    for path in sketch.paths:
        made.append(add(path.points.tolist(), dxfattribs=on(path.layer, path.ink) | (dashed if path.dashed else {})))
    for text in sketch.texts:
        style = on(text.layer, text.ink) | {"style": STYLE}
        made.append(space.add_text(lettered(text.text), height=text.height, dxfattribs=style))
        made[-1].set_placement(text.at, align=_ALIGN[text.align])
    for entity in (entity for entity in made if are_marks and not is_our_layer(entity.dxf.layer)):
        if APP_ID not in doc.appids:
            doc.appids.add(APP_ID)
        entity.set_xdata(APP_ID, [(MARKED_ON, entity.dxf.layer)])


def draw_marks(doc: Drawing, marks: Sketch, convention: Convention) -> None:
    draw(doc, marks, layer_names(doc, marks, convention), convention, are_marks=True)
