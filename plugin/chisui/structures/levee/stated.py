"""The values of the job that a sheet of a levee states."""

from chisui.job.guesses import Guesses
from chisui.structures.common import stated
from chisui_geometry.dxf.scene import Scene
from chisui_geometry.message import msg


def read_stated(guesses: Guesses, scene: Scene) -> None:
    stated.soils_and_title(guesses, scene)
    if found := stated.flood_level(guesses, scene):
        level, text = found
        why = msg('The sheet says "{text}". With this key the slips are checked in the flood.', text=text)
        guesses.offers["water.river"] = (level, why)
    stated.piles_and_ties(guesses, scene)
