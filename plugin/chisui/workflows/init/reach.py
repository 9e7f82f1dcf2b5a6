"""Whether the file of a starter job holds a reach."""

from pathlib import Path
from typing import Any

from chisui.job.guesses import Guesses
from chisui_geometry.dxf.captions import captions
from chisui_geometry.dxf.cells import count_sections
from chisui_geometry.dxf.convert import open_drawing
from chisui_geometry.dxf.sheet import Sheet
from chisui_geometry.files import is_model
from chisui_geometry.ifc.convert import alignments_in, open_model
from chisui_geometry.message import msg
from chisui_geometry.request import Form, Pick, Request, Role
from chisui_geometry.stations import numbered_plus


def guess_reach(path: Path, guesses: Guesses) -> tuple[str, ...]:
    """The dotted keys to offer, or none. The roles of a sheet lose the windows that picked one section."""
    if is_model(path):
        if not (names := alignments_in(open_model(path))):
            return ()
        guesses.values["reach.alignment"] = (names[0], msg("the model's alignment; remove [reach] for one section"))
        return ("reach.alignment", "reach.interval", "reach.river", "reach.width")
    if "layers.soils" not in guesses.values:
        return ()
    sheet, soils = Sheet(open_drawing(path).doc), tuple(_layers(guesses.values["layers.soils"][0]))
    count = count_sections(sheet, Request((Role("soils", Form.AREAS, (Pick(soils),)),), (0, 0), (0, 0)))
    if count < 2:
        return ()
    for key, (picks, why) in list(guesses.values.items()):
        if key.startswith("layers."):
            guesses.values[key] = (layers if len(layers := _layers(picks)) > 1 else layers[0], why)
    guesses.remarks.append(msg("The sheet holds {n} sections with stations, so this is the job of a reach.", n=count))
    numbered = any(numbered_plus(label.text) is not None for label in captions(sheet))
    return (*(["source.pitch"] if numbered else []), "reach.labels", "reach.plan", "reach.start", "reach.end")


def _layers(picks: Any) -> list[str]:
    listed = picks if isinstance(picks, list) else [picks]
    return list(dict.fromkeys(pick["layer"] if isinstance(pick, dict) else pick for pick in listed))
