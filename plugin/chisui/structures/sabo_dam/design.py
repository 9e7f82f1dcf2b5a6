"""The design search of a sabo dam, run from its job."""

from chisui.deliver.run import Run
from chisui.job.sources import role_table
from chisui.structures.sabo_dam.job import SaboJob
from chisui.workflows.structure import waived
from chisui_checks.sabo.check import Study
from chisui_checks.sabo.design import design_dam
from chisui_checks.sizing import Design, Progress


def design(run: Run[SaboJob, Study], progress: Progress) -> Design:
    job = run.file.job
    return design_dam(run.study, job.sabo, job.design, role_table(run.file), waived(job), progress)
