"""The design search of a double wall, run from its job."""

from chisui.deliver.run import Run
from chisui.structures.double_wall.job import DoubleWallJob
from chisui.workflows.structure import waived
from chisui_checks.sizing import Design, Progress
from chisui_checks.walls.double.check import Parts, Study
from chisui_checks.walls.double.design import design_double_wall


def design(run: Run[DoubleWallJob, Study], progress: Progress) -> Design:
    job = run.file.job
    parts = Parts(job.piles, job.ties, job.walings)
    return design_double_wall(run.study, parts, job.load_cases, job.design, waived(job), progress)
