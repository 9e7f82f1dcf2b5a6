"""The checks of a concrete wall, run from its job."""

from chisui.job.accounting import tables_without_parts
from chisui.job.file import JobFile
from chisui.job.soils import Ground
from chisui.structures.common.walls.scope import wall_doubts
from chisui.structures.retaining_wall.job import RetainingWallJob
from chisui.workflows.structure import Remedy
from chisui_checks.common.retaining_walls.site import Site
from chisui_checks.common.retaining_walls.stability import Parts
from chisui_checks.common.slips.check import Slips
from chisui_checks.result import Verdict
from chisui_checks.walls.retaining.check import Study, check_retaining_wall, concrete_of
from chisui_checks.walls.retaining.clauses import CUTOFF
from chisui_geometry.section import Section


def study(file: JobFile[RetainingWallJob], section: Section, ground: Ground) -> Study:
    job = file.job
    site = Site(section, ground.soils, job.water, job.wall, concrete_of(section), job.crest_slab)
    made = check_retaining_wall(
        site, Parts(job.footing, job.reinforcement, job.piles), job.load_cases, Slips(job.slip, ground.soils, job.water)
    )
    made.doubts += wall_doubts(job, site, made.shape.stem.river, made.shape.crest)
    made.doubts += tables_without_parts(job, section, {"piles": ("piles",)})
    return made


def remedy(study: Study) -> Remedy | None:
    needed = [r.limit or 0.0 for r in study.results if r.check is CUTOFF and r.verdict is Verdict.NG]
    return Remedy(CUTOFF.title, max(needed), ()) if needed else None
