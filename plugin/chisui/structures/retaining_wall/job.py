"""The roles and the job keys of a concrete wall."""

from chisui.job.kind import RoleKind
from chisui.structures.common.walls.job import COVERS, SOILS, WallJob
from chisui_checks.common.members.inputs import Reinforcement
from chisui_checks.common.retaining_walls.inputs import BearingPiles, Footing, Wall
from chisui_checks.inputs import key
from chisui_geometry.message import msg
from chisui_geometry.request import Form

ROLES = {
    **SOILS,
    "wall": RoleKind(Form.AREAS, msg("The outline of the wall"), required=True, concrete=True),
    "cutoffs": RoleKind(Form.PLATES, msg("The cutoffs under it")),
    "piles": RoleKind(Form.PLATES, msg("Its bearing piles, one for each row")),
    **COVERS,
}


class RetainingWallJob(WallJob):
    wall: Wall = key(Wall, msg("Wall"))
    footing: Footing = key(Footing, msg("Spread footing"))
    reinforcement: Reinforcement = key(Reinforcement, msg("Reinforcement"))
    piles: BearingPiles = key(BearingPiles, msg("Bearing piles"))

    def unused(self) -> tuple[str, ...]:
        return tuple({"piles", "footing", "crest_slab"} - self.model_fields_set)
