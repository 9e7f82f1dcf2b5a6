"""The levee's entry in the table of structures."""

import shapely

from chisui.ground import HIGHEST_N, Ground
from chisui.job import RoleKind, StagedJob
from chisui.job_file import JobFile
from chisui.levee.outputs import OUTSIDE, elements, exhibits, marks
from chisui.reach.inputs import Reach
from chisui.solving import Solving
from chisui.staged.vtu import vtu_files
from chisui.structures import Remedy, Structure, later, recogniser_in
from chisui_checks.ground.analysis import Plan
from chisui_checks.inputs import key
from chisui_checks.levee.check import Study, check_levee
from chisui_checks.levee.seepage import Seepage, check_seepage
from chisui_checks.levee.shape import Levee
from chisui_checks.result import Place
from chisui_checks.seismic.check import check_seismic
from chisui_checks.seismic.inputs import Seismic
from chisui_checks.seismic.liquefaction import Blow, Boring, Grading
from chisui_checks.slips.inputs import LeveeSlip
from chisui_checks.walls.inputs import PileDesign, SheetPiles, Ties
from chisui_geometry.borings.log import Log, Sample
from chisui_geometry.message import msg
from chisui_geometry.request import Form
from chisui_geometry.section import Assumption, Section

ROLES = {
    "soils": RoleKind(Form.AREAS, msg("The strata and the fills, each named by a text inside it"), required=True),
    "zones": RoleKind(Form.AREAS, msg("Named regions that stages dig, fill or treat")),
    "piles": RoleKind(Form.PLATES, msg("Sheet piles against liquefaction")),
    "ties": RoleKind(Form.PLATES, msg("The tie rods")),
}


_UNDRAWN = Assumption(msg("Seepage was checked with the proposed piles, which are not drawn."), "layers.piles")


class LeveeJob(StagedJob):
    slip: LeveeSlip = key(LeveeSlip, msg("Slip circles"))
    seismic: Seismic = key(Seismic, msg("Earthquake"))
    piles: SheetPiles = key(SheetPiles, msg("Sheet piles"))
    ties: Ties = key(Ties, msg("Tie rods"))
    reach: Reach = key(Reach, msg("Many sections along the river"))
    design: PileDesign = key(PileDesign, msg("Limits of chisui design"))
    seepage: Seepage = key(Seepage, msg("Seepage"))

    def unused(self) -> tuple[str, ...]:
        return ("consolidation",) * (not self.stages) + tuple(
            {"slip", "seismic", "piles", "seepage"} - self.model_fields_set
        )


def study(file: JobFile, section: Section, ground: Ground, solving: Solving) -> Study:
    job = file.job
    assert isinstance(job, LeveeJob)
    plan = Plan(job.consolidation, job.stages, job.treatments, solving)
    asked = job.model_fields_set
    others = bool({"seismic", "seepage"} & asked)
    made = check_levee(section, ground.soils, job.water, plan, job.slip if "slip" in asked else None, others)
    if others:
        levee, place = Levee(section, ground.soils, job.water), Place().assuming(section.assumptions)
        piles = levee.piles
        if "seismic" in asked:
            made.quake = check_seismic(
                levee, job.seismic, job.piles, job.ties, [_boring(*pair) for pair in ground.borings], solving, place
            )
            made.results += made.quake.results
            if not piles and (piles := made.quake.proposed):
                place = place.assuming([_UNDRAWN])
        if piles or "seepage" in asked:
            results, made.flows = check_seepage(levee, piles, job.seepage, job.slip, place)
            made.results += results
    return made


def _boring(log: Log, x: float) -> Boring:
    """Each test takes the grading of the nearest sample within 0.6 m of it."""
    tests = []
    for test in (test for test in log.spt if test.refused or test.n is not None):
        depth = log.middle(test)
        near = sorted((max(s.top - depth, depth - s.bottom, 0), i) for i, s in enumerate(log.samples))
        sample = log.samples[near[0][1]] if near and near[0][0] < 0.6 else Sample(depth, depth)
        grading = Grading(sample.fines, sample.plasticity, sample.d50, sample.d10)
        tests.append(Blow(depth, log.level(depth), HIGHEST_N if test.n is None else test.n, grading))
    return Boring(log.name, x, tuple(tests))


def remedy(study: Study) -> Remedy | None:
    if study.quake is None or not (piles := study.quake.proposed):
        return None
    return Remedy(f"SP-{study.quake.section}", max(top - tip for _, top, tip in piles), piles)


def places(study: Study) -> dict[str, tuple[float, float, float, float]]:
    regions = study.section.regions_of("soils")
    return {r.name: shapely.union_all([o.shape for o in regions if o.name == r.name]).bounds for r in regions}


STRUCTURE = Structure(
    title=msg("Levee"),
    job=LeveeJob,
    roles=ROLES,
    lengths=(5.0, 1000.0),
    heights=(2.0, 150.0),
    river_marker="",
    study=study,
    marks=marks,
    elements=elements,
    places=places,
    exhibits=exhibits,
    design=later("chisui.design.structures", "levee"),
    recogniser=recogniser_in("chisui.levee.recognise"),
    guess=later("chisui.levee.guess", "guess_roles"),
    starter={
        "water": ("ground",),
        "seismic": ("region", "water_level", "subsidence"),
        "piles": ("section", "grade"),
        "slip": ("method", "required"),
        "consolidation": ("large_strain", "drained_base"),
        "[stages]": ("name", "days", "add"),
        "report": ("project", "client", "company", "date"),
    },
    remedy=remedy,
    outside=OUTSIDE,
    files=lambda study: vtu_files(study.ground),
)
