"""The search of each kind of structure, from its job."""

from collections.abc import Sequence
from typing import Any

from chisui.run import Run
from chisui.solving import Solving
from chisui.sources import role_table
from chisui_checks.sizing import Design, Progress, Scope


def _waived(run: Run) -> Sequence[Scope]:
    return [(waiver.id, waiver.at, waiver.case) for waiver in run.file.job.waivers]


def _parts(run: Run) -> tuple[Any, Any]:
    """The study and the job, whose types the table of structures guarantees."""
    return run.study, run.file.job


def sluiceway(run: Run, solving: Solving, progress: Progress) -> Design:
    from chisui_checks.sluiceway.design.search import design_sluiceway

    study, job = _parts(run)
    flow = job.flow if "flow" in job.model_fields_set else None
    design = design_sluiceway(study, job.design, job.wings, flow, _waived(run), progress)
    if design.options[0].sizes != design.drawn.sizes and job.monitoring.file:  # readings are of the barrel as built
        gone = ("monitoring.file", "monitoring.constant_from") if job.monitoring.trial else ("monitoring",)
        design.keys |= dict.fromkeys(gone)
    if "sluiceway.joints.at" in design.keys:
        typed = run.file.data["sluiceway"]["joints"]["at"]
        design.keys["sluiceway.joints.at"] = dict(zip(design.keys["sluiceway.joints.at"], typed.values(), strict=True))
    return design


def sabo_dam(run: Run, solving: Solving, progress: Progress) -> Design:
    from chisui_checks.sabo.resize import design_dam

    study, job = _parts(run)
    return design_dam(study, job.sabo, job.design, role_table(run.file), _waived(run), progress)


def double_wall(run: Run, solving: Solving, progress: Progress) -> Design:
    from chisui_checks.walls.design import design_double_wall
    from chisui_checks.walls.double import Parts

    study, job = _parts(run)
    parts = Parts(job.piles, job.ties, job.walings)
    return design_double_wall(study, parts, job.load_cases, job.design, _waived(run), progress)


def retaining_wall(run: Run, solving: Solving, progress: Progress) -> Design:
    from chisui_checks.walls.design import design_retaining_wall
    from chisui_checks.walls.retaining import Parts

    study, job = _parts(run)
    parts = Parts(job.footing, job.reinforcement, job.piles)
    return design_retaining_wall(study, parts, job.load_cases, job.design, _waived(run), progress)


def levee(run: Run, solving: Solving, progress: Progress) -> Design:
    from chisui_checks.levee.design import design_levee

    study, job = _parts(run)
    return design_levee(
        study, job.piles, job.ties, (job.seepage, job.slip), job.design, Solving(), _waived(run), progress
    )
