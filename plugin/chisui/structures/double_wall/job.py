"""The roles and the job keys of a double wall."""

from chisui.job.kind import RoleKind
from chisui.structures.common.walls.job import COVERS, SOILS, WallJob
from chisui_checks.common.sheet_piles.inputs import SheetPiles, Ties
from chisui_checks.inputs import key
from chisui_checks.walls.double.inputs import DoubleWall, Walings
from chisui_geometry.message import msg
from chisui_geometry.request import Form

ROLES = {
    **SOILS,
    "piles": RoleKind(Form.PLATES, msg("The two rows of sheet piles"), required=True),
    "ties": RoleKind(Form.PLATES, msg("The tie rods")),
    **COVERS,
}


class DoubleWallJob(WallJob):
    wall: DoubleWall = key(DoubleWall, msg("Wall"))
    piles: SheetPiles = key(SheetPiles, msg("Sheet piles"))
    ties: Ties = key(Ties, msg("Tie rods"))
    walings: Walings = key(Walings, msg("Walings"))
