"""The sabo dam's entry in the table of structures."""

from chisui.ground import Ground
from chisui.job import Job, RoleKind
from chisui.job_file import JobFile
from chisui.sabo.marks import marks
from chisui.sabo.model import elements
from chisui.solving import Solving
from chisui.sources import role_table
from chisui.structures import Structure, later, recogniser_in
from chisui_checks.inputs import key
from chisui_checks.sabo.check import Study, check_sabo
from chisui_checks.sabo.inputs import DamDesign, Sabo
from chisui_geometry.message import InputError, msg
from chisui_geometry.request import Form
from chisui_geometry.section import Section

ROLES = {
    "body": RoleKind(
        Form.WALL, msg("The overflow section, without the wing behind it; in a model, the whole dam"), True
    ),
    "cutoff": RoleKind(Form.PLATES, msg("Cutoffs in the overflow section")),
    "apron": RoleKind(Form.OUTLINES, msg("The apron in the overflow section")),
    "ground": RoleKind(Form.SURFACE, msg("The ground line in the overflow section")),
    "non_overflow": RoleKind(Form.VIEW, msg("The non-overflow sections, each with its wing"), tables=("layers",)),
    "front": RoleKind(Form.VIEW, msg("The outline of the dam in the front view"), tables=("layers",)),
    "front_ground": RoleKind(Form.VIEW_LINES, msg("The ground line in the front view"), tables=("layers",)),
}


class SaboJob(Job):
    sabo: Sabo = key(Sabo, msg("Sabo dam"))
    design: DamDesign = key(DamDesign, msg("Limits of chisui design"))

    def unused(self) -> tuple[str, ...]:
        return ("water",)


def study(file: JobFile, section: Section, ground: Ground, solving: Solving) -> Study:
    job = file.job
    assert isinstance(job, SaboJob)
    if unused := {"water", "soils"} & job.model_fields_set:
        raise InputError(msg("A sabo dam does not use this table. Give its values under [sabo]."), min(unused))
    return check_sabo(section, job.sabo, role_table(file))


STRUCTURE = Structure(
    title=msg("Sabo dam"),
    job=SaboJob,
    roles=ROLES,
    lengths=(2.0, 150.0),
    heights=(2.0, 100.0),
    river_marker="",
    study=study,
    marks=marks,
    elements=elements,
    places=lambda study: {"overflow": study.dam.overflow.shape.bounds},
    exhibits=later("chisui.sabo.exhibits", "exhibits"),
    design=later("chisui.design.structures", "sabo_dam"),
    recogniser=recogniser_in("chisui.sabo.recognise"),
    guess=later("chisui.sabo.guess", "guess_roles"),
    starter={
        "sabo": (
            "discharge",
            "bed_slope",
            "spillway_width",
            "spillway_side_slope",
            "spillway_height",
            "sediment_submerged_weight",
            "same_non_overflow",
        ),
        "sabo.foundation": ("grade",),
        "sabo.debris_flow": ("depth", "velocity", "unit_weight", "peak_discharge", "boulder"),
        "sabo.piping": ("material", "permeability", "porosity", "grain_size"),
        "report": ("project", "client", "company", "date"),
    },
    axes=msg("x runs downstream. Levels are elevations. Loads are for one metre of the dam's length."),
)
