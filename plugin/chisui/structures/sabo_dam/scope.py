"""What a check of a sabo dam leaves out: input that is in doubt, and what its standard asks for beyond the results."""

from collections.abc import Iterator

from chisui.structures.sabo_dam.job import SaboJob
from chisui_checks.sabo.check import Study
from chisui_geometry.message import Message, msg
from chisui_geometry.section import Doubt

_ALWAYS = (
    msg("the wings against boulders"),
    msg("the apron and the counter dam"),
    msg("drain holes"),
    msg("sliding within the foundation"),
    msg("the volumes of sediment and driftwood that the dam holds"),
)


def doubts(job: SaboJob, study: Study) -> Iterator[Doubt]:
    if job.sabo.piping.model_fields_set and study.stability.foundation.kind == "rock":
        text = msg("The job describes the ground for piping, and the foundation is rock, where piping is not checked.")
        yield Doubt("unused-table", text, "sabo.piping")


def outside(job: SaboJob, study: Study) -> list[Message]:
    return list(_ALWAYS)
