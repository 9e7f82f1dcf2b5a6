"""The concrete wall's entry in the table of structures."""

from functools import partial

from chisui.ground import Ground
from chisui.job import RoleKind
from chisui.job_file import JobFile
from chisui.solving import Solving
from chisui.structures import Remedy, later, recogniser_in
from chisui.walls.job import COVERS, SOILS, STARTER, WallJob, guess, wall_structure
from chisui_checks.inputs import key
from chisui_checks.result import Verdict
from chisui_checks.slips.check import Slips
from chisui_checks.walls.clauses import CUTOFF
from chisui_checks.walls.inputs import BearingPiles, Footing, Reinforcement, Wall
from chisui_checks.walls.retaining import Parts, Study, check_retaining_wall, concrete_of
from chisui_checks.walls.site import Site
from chisui_geometry.message import msg
from chisui_geometry.request import Form
from chisui_geometry.section import Section

ROLES = {
    "wall": RoleKind(Form.AREAS, msg("The outline of the wall"), required=True),
    "cutoffs": RoleKind(Form.PLATES, msg("The cutoffs under it")),
    "piles": RoleKind(Form.PLATES, msg("Its bearing piles, one for each row")),
}


class RetainingWallJob(WallJob):
    wall: Wall = key(Wall, msg("Wall"))
    footing: Footing = key(Footing, msg("Spread footing"))
    reinforcement: Reinforcement = key(Reinforcement, msg("Reinforcement"))
    piles: BearingPiles = key(BearingPiles, msg("Bearing piles"))


def study(file: JobFile, section: Section, ground: Ground, solving: Solving) -> Study:
    job = file.job
    assert isinstance(job, RetainingWallJob)
    site = Site(section, ground.soils, job.water, job.wall, concrete_of(section), job.crest_slab)
    return check_retaining_wall(
        site, Parts(job.footing, job.reinforcement, job.piles), job.load_cases, Slips(job.slip, ground.soils, job.water)
    )


def remedy(study: Study) -> Remedy | None:
    needed = [r.limit or 0.0 for r in study.results if r.check is CUTOFF and r.verdict is Verdict.NG]
    return Remedy(CUTOFF.title, max(needed), ()) if needed else None


STRUCTURE = wall_structure(
    title=msg("Concrete wall"),
    job=RetainingWallJob,
    roles=SOILS | ROLES | COVERS,
    study=study,
    remedy=remedy,
    design=later("chisui.design.structures", "retaining_wall"),
    recogniser=recogniser_in("chisui.walls.recognise_concrete"),
    guess=partial(guess, {"cutoffs": "矢板|[遮止]水|cut.?off", "piles": "杭|pile", "wall": "擁壁|wall"}),
    starter={
        "wall": ("overflow_depth", "seismic_coefficient", "bed"),
        "footing": ("friction", "allowable_bearing"),
        "reinforcement": ("stem", "slab", "cover", "allowable_compression", "allowable_shear", "allowable_steel"),
    }
    | STARTER,
)
