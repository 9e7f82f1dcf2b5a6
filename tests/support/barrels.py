"""A plain sluiceway drawn line by line, and what must be read from it."""

import numpy as np
from pytest import approx

from chisui.job.file import load_job
from chisui.structures.table import STRUCTURES
from chisui.workflows.check import run_job
from drawings import AREA, Sluice

ENDS = [0, 9, 19, 30]


def read(site, doc=None, changes=None):
    if doc is not None:
        site.draw(doc)
    return run_job(load_job(site.job(changes), STRUCTURES)).study.site


def refusal(site, doc, changes=None):
    site.draw(doc)
    return site.refusal(changes)


def assert_plain(found, area=AREA, tolerance=1e-4):
    assert found.barrel.ends == approx(ENDS, abs=tolerance)
    assert [span.profile.area for span in found.barrel.spans] == approx([area] * 3, rel=max(tolerance, 3e-4))
    assert [level for span in found.barrel.spans for level in span.base] == approx([1] * 6, abs=tolerance)
    assert np.array([(c.x, c.depth) for c in found.cutoffs]) == approx(np.array([(2, 3), (14, 4)]), abs=tolerance)


def sluice(**lines):
    made = Sluice()
    made.lines |= lines
    return made


def on(layer, **more):
    return {"dxfattribs": {"layer": layer, **more}}


def level(z, start=0, end=30):
    return [(start, z), (end, z)]


def upright(x, low=1, high=3.6):
    return [(x, low), (x, high)]


def column(found, x=15):
    return [(layer.name, round(layer.top, 3), round(layer.bottom, 3)) for layer in found.strata.column(x)]
