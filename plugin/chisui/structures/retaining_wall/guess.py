"""What `chisui init` guesses of a concrete wall."""

from pathlib import Path

import shapely

from chisui.job.guesses import Guesses
from chisui.structures.common import river_side
from chisui.structures.common.as_read import piles_as_read, soils_as_read
from chisui.structures.common.walls.guess import STARTER, guess
from chisui.workflows.guesser import Guesser
from chisui_geometry.message import DrawingError, Message, msg
from chisui_geometry.section import Section

_TABLES = {
    "wall": ("overflow_depth", "seismic_coefficient", "bed"),
    "footing": ("friction", "allowable_bearing"),
    "reinforcement": ("stem", "slab", "cover", "allowable_compression", "allowable_shear", "allowable_steel"),
} | STARTER


class RetainingWallGuesser(Guesser):
    words = r"擁壁|特殊堤|防潮壁|パラペット|たて壁|竪壁|retaining|flood ?wall"
    turn = 3
    stands_in_ground = True
    river_evidence = (river_side.APRON, river_side.FLOW, river_side.FLOOD_MARK)
    tables = _TABLES

    def pick_by_names(self, path: Path, guesses: Guesses) -> None:
        guess({"cutoffs": "矢板|[遮止]水|cut.?off", "piles": "杭|pile", "wall": "擁壁|wall"}, path, guesses)

    def as_read(self, section: Section) -> list[Message]:
        wall = shapely.union_all([region.shape for region in section.regions_of("wall")])
        if wall.geom_type != "Polygon":
            raise DrawingError(
                msg("The wall must be one solid outline on a level base. Draw a key as a cutoff."), "wall"
            )
        left, base, right, top = wall.bounds
        text = msg(
            "As read: a wall {height:.2f} m high and {width:.2f} m wide, with its base at {level:.2f} m.",
            height=top - base,
            width=right - left,
            level=base,
        )
        return [text, *piles_as_read(section), *soils_as_read(section)]
