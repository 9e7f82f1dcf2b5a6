"""The double sheet-pile wall's entry in the table of structures."""

from functools import partial

import shapely

from chisui.ground import Ground
from chisui.job import RoleKind
from chisui.job_file import JobFile
from chisui.solving import Solving
from chisui.structures import Remedy, later, recogniser_in
from chisui.walls.job import COVERS, SOILS, STARTER, WallJob, guess, wall_structure
from chisui_checks.inputs import key
from chisui_checks.result import Verdict
from chisui_checks.slips.check import Slips
from chisui_checks.walls.clauses import EMBEDMENT
from chisui_checks.walls.double import Parts, Study, check_double_wall
from chisui_checks.walls.inputs import DoubleWall, SheetPiles, Ties, Walings
from chisui_checks.walls.site import Site
from chisui_geometry.message import msg
from chisui_geometry.request import Form
from chisui_geometry.section import Section

ROLES = {
    "piles": RoleKind(Form.PLATES, msg("The two rows of sheet piles"), required=True),
    "ties": RoleKind(Form.PLATES, msg("The tie rods")),
}


class DoubleWallJob(WallJob):
    wall: DoubleWall = key(DoubleWall, msg("Wall"))
    piles: SheetPiles = key(SheetPiles, msg("Sheet piles"))
    ties: Ties = key(Ties, msg("Tie rods"))
    walings: Walings = key(Walings, msg("Walings"))


def study(file: JobFile, section: Section, ground: Ground, solving: Solving) -> Study:
    job = file.job
    assert isinstance(job, DoubleWallJob)
    site = Site(section, ground.soils, job.water, job.wall, shapely.Polygon(), job.crest_slab)
    return check_double_wall(
        site, Parts(job.piles, job.ties, job.walings), job.load_cases, Slips(job.slip, ground.soils, job.water)
    )


def remedy(study: Study) -> Remedy | None:
    if not (short := [r for r in study.results if r.check is EMBEDMENT and r.verdict is Verdict.NG and r.limit]):
        return None
    pair, depth = study.pair, short[0].limit or 0.0
    return Remedy(
        EMBEDMENT.title, depth, [(x, tip, pair.ground - depth) for x, tip in zip(pair.x, pair.tips, strict=True)]
    )


STRUCTURE = wall_structure(
    title=msg("Double sheet-pile wall"),
    job=DoubleWallJob,
    roles=SOILS | ROLES | COVERS,
    study=study,
    remedy=remedy,
    design=later("chisui.design.structures", "double_wall"),
    recogniser=recogniser_in("chisui.walls.recognise_double"),
    guess=partial(guess, {"ties": "タイ|tie", "piles": "矢板|pile"}),
    starter={
        "wall": ("overflow_depth", "seismic_coefficient", "bed", "required_width"),
        "piles": ("section", "grade"),
        "ties": ("diameter", "spacing", "grade"),
        "walings": ("section_modulus", "grade"),
    }
    | STARTER,
)
