"""The checks of a double wall, run from its job."""

import shapely

from chisui.job.accounting import tables_without_parts
from chisui.job.file import JobFile
from chisui.job.soils import Ground
from chisui.structures.common.walls.scope import steel_doubts, wall_doubts
from chisui.structures.double_wall.job import DoubleWallJob
from chisui.workflows.structure import Remedy
from chisui_checks.common.retaining_walls.site import Site
from chisui_checks.common.slips.check import Slips
from chisui_checks.result import Verdict
from chisui_checks.walls.double.check import Parts, Study, check_double_wall
from chisui_checks.walls.double.clauses import EMBEDMENT
from chisui_geometry.section import Section


def study(file: JobFile[DoubleWallJob], section: Section, ground: Ground) -> Study:
    job = file.job
    site = Site(section, ground.soils, job.water, job.wall, shapely.Polygon(), job.crest_slab)
    made = check_double_wall(
        site, Parts(job.piles, job.ties, job.walings), job.load_cases, Slips(job.slip, ground.soils, job.water)
    )
    made.doubts += wall_doubts(job, site, made.pair.x.river, max(made.pair.tops))
    made.doubts += steel_doubts(job.piles, job.ties)
    made.doubts += tables_without_parts(job, section, {"ties": ("ties",)})
    return made


def remedy(study: Study) -> Remedy | None:
    if not (short := [r for r in study.results if r.check is EMBEDMENT and r.verdict is Verdict.NG and r.limit]):
        return None
    pair, depth = study.pair, short[0].limit or 0.0
    return Remedy(
        EMBEDMENT.title, depth, [(x, tip, pair.ground - depth) for x, tip in zip(pair.x, pair.tips, strict=True)]
    )
