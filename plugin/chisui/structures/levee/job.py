"""The roles and the job keys of a levee."""

from collections.abc import Mapping
from typing import ClassVar

from chisui.job.keys import StagedJob
from chisui.job.kind import RoleKind
from chisui.job.reach import Reach
from chisui_checks.common.sheet_piles.inputs import PileDesign, SheetPiles, Ties
from chisui_checks.common.slips.inputs import LeveeSlip
from chisui_checks.inputs import key
from chisui_checks.levee.inputs import Seepage
from chisui_checks.levee.seismic.inputs import Seismic
from chisui_geometry.message import msg
from chisui_geometry.request import Form

ROLES = {
    "soils": RoleKind(Form.AREAS, msg("The strata and the fills, each named by a text inside it"), required=True),
    "zones": RoleKind(Form.AREAS, msg("Named regions that stages dig, fill or treat")),
    "piles": RoleKind(Form.PLATES, msg("Sheet piles against liquefaction")),
    "ties": RoleKind(Form.PLATES, msg("The tie rods")),
}


class LeveeJob(StagedJob):
    ONLY_FOR: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "slip": ("slip.", "seepage.slip"),
        "seepage": ("seepage.",),
        "treatments": ("treatment.",),
    }

    slip: LeveeSlip = key(LeveeSlip, msg("Slip circles"))
    seismic: Seismic = key(Seismic, msg("Earthquake"))
    piles: SheetPiles = key(SheetPiles, msg("Sheet piles"))
    ties: Ties = key(Ties, msg("Tie rods"))
    reach: Reach = key(Reach, msg("Many sections along the river"))
    design: PileDesign = key(PileDesign, msg("Limits of chisui design"))
    seepage: Seepage = key(Seepage, msg("Seepage"))

    def unused(self) -> tuple[str, ...]:
        idle = {"slip", "seismic", "piles", "seepage"} - self.model_fields_set
        return tuple(idle) if self.stages else ("consolidation", *idle)
