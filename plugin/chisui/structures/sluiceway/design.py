"""The design search of a sluiceway, run from its job."""

from chisui.deliver.run import Run
from chisui.structures.sluiceway.job import SluicewayJob
from chisui.workflows.structure import waived
from chisui_checks.sizing import Design, Progress
from chisui_checks.sluiceway.design.search import design_sluiceway
from chisui_checks.sluiceway.parts.check import Whole
from chisui_geometry.message import msg


def design(run: Run[SluicewayJob, Whole], progress: Progress) -> Design:
    job = run.file.job
    flow = job.flow if "flow" in job.model_fields_set else None
    found = design_sluiceway(run.study, job.design, job.wings, flow, waived(job), progress)
    if found.options[0].sizes != found.drawn.sizes and job.monitoring.file:
        gone = ("monitoring.file", "monitoring.constant_from") if job.monitoring.trial else ("monitoring",)
        found.keys |= dict.fromkeys(gone)
        found.warnings.append(msg("The readings of the barrel as built were left out."))
    if "sluiceway.joints.at" in found.keys:
        typed = run.file.data["sluiceway"]["joints"]["at"]
        found.keys["sluiceway.joints.at"] = dict(zip(found.keys["sluiceway.joints.at"], typed.values(), strict=True))
    return found
