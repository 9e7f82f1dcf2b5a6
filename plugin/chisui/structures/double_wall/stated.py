"""The values of the job that a sheet of a double wall states."""

from chisui.job.guesses import Guesses
from chisui.structures.common import stated
from chisui_geometry.dxf.scene import Scene


def read_stated(guesses: Guesses, scene: Scene) -> None:
    stated.soils_and_title(guesses, scene)
    stated.flood(guesses, scene)
    stated.piles_and_ties(guesses, scene)
