"""The sluiceway's entry in the table of structures."""

from chisui.ground import Ground
from chisui.job_file import JobFile
from chisui.sluiceway.job import ROLES, SluicewayJob, read_movements
from chisui.sluiceway.marks import marks
from chisui.sluiceway.model import elements
from chisui.sluiceway.parts import regions_of
from chisui.sluiceway.readings import read_monitoring
from chisui.solving import Solving
from chisui.sources import role_table
from chisui.staged.vtu import vtu_files
from chisui.structures import Structure, later, recogniser_in
from chisui_checks.ground.analysis import Plan
from chisui_checks.sluiceway.check import Study, check_site
from chisui_checks.sluiceway.parts.check import check_parts
from chisui_checks.sluiceway.site import read_site
from chisui_geometry.message import InputError, Message, msg
from chisui_geometry.section import Section


def study(file: JobFile, section: Section, ground: Ground, solving: Solving) -> Study:
    job = file.job
    assert isinstance(job, SluicewayJob)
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


def places(study: Study) -> dict[str, tuple[float, float, float, float]]:
    site = study.site
    boxes = {span.name: span.outline().bounds for span in site.barrel.spans}
    for name, x in zip(site.barrel.end_names, site.barrel.ends, strict=True):
        boxes[name] = (x, site.barrel.base_at(x), x, site.barrel.base_at(x) + site.barrel.span_at(x).height)
    boxes |= {cutoff.name: (cutoff.x, cutoff.lowest, cutoff.x, cutoff.top) for cutoff in site.cutoffs}
    boxes |= {name: region.shape.bounds for name, region in regions_of(study).items()}
    return boxes | {f"P{number}": pier.shape.bounds for number, pier in enumerate(site.piers, 1)}


STRUCTURE = Structure(
    title=msg("Flexible sluiceway"),
    job=SluicewayJob,
    roles=ROLES,
    lengths=(2.0, 400.0),
    heights=(0.8, 15.0),
    river_marker="gate_pier",
    study=study,
    marks=marks,
    elements=elements,
    places=places,
    exhibits=later("chisui.sluiceway.exhibits", "exhibits"),
    design=later("chisui.design.structures", "sluiceway"),
    recogniser=recogniser_in("chisui.sluiceway.recognise"),
    guess=later("chisui.sluiceway.guess", "guess_roles"),
    files=lambda study: vtu_files(study.ground),
    starter={
        "water": ("river", "land", "ground"),
        "sluiceway": ("youngs_modulus", "movement", "fill", "creep_ratio", "camber"),
        "sluiceway.joints": ("type", "capacity", "gap", "faces", "water_pressure"),
        "sluiceway.gate_pier": ("weight",),
        "sluiceway.concrete": (
            "strength",
            "bar_diameter",
            "bar_spacing",
            "cover",
            "allowable_steel",
            "allowable_crack",
        ),
        "report": ("project", "client", "company", "date", "treatment", "risks", "monitoring", "conditions"),
    },
)
