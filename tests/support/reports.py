"""The samples' reports as documents, before they are typeset."""

from functools import cache

from chisui.deliver.documents.document import Table
from chisui.deliver.documents.report import calculation_report
from chisui.job.file import load_job
from chisui.structures.table import STRUCTURES
from chisui.text.language import speak
from chisui.workflows.check import run_job
from chisui.workflows.structure import structure_of
from project import SAMPLES

NAMES = ["sluiceway", "sabo-dam", "double-wall", "retaining-wall", "levee"]


@cache
def checked(sample):
    return run_job(load_job(SAMPLES / sample, STRUCTURES))


@cache
def reported(sample, lang="en"):
    run, say = checked(sample), speak(lang)
    exhibits = structure_of(run.file).exhibits(run, say)
    return exhibits, calculation_report(run, exhibits, say)


def tables(document, title):
    """As they are printed: a dict for each row, with numbers read back from their digits."""

    def number(text):
        try:
            return float(text.rstrip("*"))
        except ValueError:
            return text

    grids = (block.grid for block in document.blocks if isinstance(block, Table) and block.grid.title.startswith(title))
    return [[dict(zip(grid.header, map(number, row), strict=True)) for row in grid.texts()] for grid in grids]
