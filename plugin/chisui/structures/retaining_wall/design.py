"""The design search of a concrete wall, run from its job."""

from chisui.deliver.run import Run
from chisui.structures.retaining_wall.job import RetainingWallJob
from chisui.workflows.structure import waived
from chisui_checks.common.retaining_walls.stability import Parts
from chisui_checks.sizing import Design, Progress
from chisui_checks.walls.retaining.check import Study
from chisui_checks.walls.retaining.design import design_retaining_wall


def design(run: Run[RetainingWallJob, Study], progress: Progress) -> Design:
    job = run.file.job
    parts = Parts(job.footing, job.reinforcement, job.piles)
    return design_retaining_wall(run.study, parts, job.load_cases, job.design, waived(job), progress)
