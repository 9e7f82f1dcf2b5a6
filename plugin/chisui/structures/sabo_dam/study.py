"""The checks of a sabo dam, run from its job."""

from chisui.job.file import JobFile
from chisui.job.soils import Ground
from chisui.job.sources import role_table
from chisui.structures.sabo_dam import scope
from chisui.structures.sabo_dam.job import SaboJob
from chisui_checks.sabo.check import Study, check_sabo
from chisui_geometry.message import InputError, msg
from chisui_geometry.section import Section


def study(file: JobFile[SaboJob], section: Section, ground: Ground) -> Study:
    job = file.job
    if unused := {"water", "soils"} & job.model_fields_set:
        raise InputError(msg("A sabo dam does not use this table. Give its values under [sabo]."), min(unused))
    made = check_sabo(section, job.sabo, role_table(file))
    made.doubts += scope.doubts(job, made)
    return made
