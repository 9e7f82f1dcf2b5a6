"""The checks of a sluiceway, run from its job."""

from chisui.job.file import JobFile
from chisui.job.soils import Ground
from chisui.job.sources import role_table
from chisui.structures.sluiceway.job import SluicewayJob
from chisui.structures.sluiceway.movements import read_movements
from chisui.structures.sluiceway.readings import read_monitoring
from chisui.workflows.solving import Solving
from chisui_checks.common.ground.analysis import Plan
from chisui_checks.sluiceway.check import check_site
from chisui_checks.sluiceway.parts.check import Whole, check_parts
from chisui_checks.sluiceway.site import read_site
from chisui_geometry.message import InputError, Message, msg
from chisui_geometry.section import Section


def study(file: JobFile[SluicewayJob], section: Section, ground: Ground, solving: Solving) -> Whole:
    job = file.job
    plan = Plan(job.consolidation, job.stages, job.treatments, solving) if job.sluiceway.movement == "fem" else None
    if job.sluiceway.movement and job.ground_movement:
        raise InputError(msg("The job also has [[ground_movement]] tables. Keep one source."), "sluiceway.movement")
    if plan is None and (unused := {"consolidation", "stages", "treatments"} & job.model_fields_set):
        raise InputError(msg('This is for the FEM. Set sluiceway.movement = "fem", or remove it.'), min(unused))
    warnings: list[Message] = []
    site = read_site(section, job.sluiceway, ground.soils, job.water, role_table(file), warnings)
    length = site.barrel.length
    cases = read_movements(file, job.ground_movement, length)
    made = check_site(site, warnings, cases, plan, job.slip if "slip" in job.model_fields_set else None)
    asked = job.model_fields_set
    monitored = read_monitoring(file, job.monitoring, length) if "monitoring" in asked else None
    return check_parts(
        made,
        job.wings,
        job.transverse if "transverse" in asked else None,
        job.flow if "flow" in asked else None,
        monitored,
    )
