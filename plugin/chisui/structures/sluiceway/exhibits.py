"""The chapters of a sluiceway's report."""

from collections.abc import Iterator, Sequence

import numpy as np

from chisui.deliver.documents.exhibits import (
    Cell,
    Chapter,
    Checks,
    Exhibits,
    Figure,
    Grid,
    Item,
    Worked,
    chart_figure,
    pick,
)
from chisui.deliver.run import Run
from chisui.structures.common.fem.charts import history_grid
from chisui.structures.common.fem.exhibits import ground_chapter
from chisui.structures.common.slip_pages import slip_chapter
from chisui.structures.sluiceway.figures import charts, views
from chisui.structures.sluiceway.figures.parts import part_chapters
from chisui.structures.sluiceway.figures.summary import summary_sheet
from chisui.structures.sluiceway.figures.tables import camber_grid, curves_grid
from chisui.structures.sluiceway.job import SluicewayJob
from chisui.text import wording
from chisui.text.language import Say
from chisui_checks.result import Check
from chisui_checks.sluiceway import clauses
from chisui_checks.sluiceway.check import Study
from chisui_checks.sluiceway.estimate import Estimate
from chisui_checks.sluiceway.loads import Waters
from chisui_checks.sluiceway.parts.check import Whole
from chisui_geometry.message import msg
from chisui_geometry.sketch import in_rows

_BEAM = msg(
    "The barrel is a beam on linear springs, vertical ones on its outer width and axial ones on its outer "
    "perimeter. Their far ends follow the ground, less the camber (§6.5.3)."
)
_WATERS = msg(
    "Each case is solved with the barrel full, with it empty and buoyed up, and under the uplift of the flood. "
    "The worst result counts, and the figures show the full barrel."
)
_DESIGNED = msg(
    "The camber is straight between span ends. It makes the worst range of settlement less camber over "
    "all cases as small as table 6.2 of the manual allows, and then the largest remaining settlement."
)


def exhibits(run: Run[SluicewayJob, Whole], say: Say) -> Exhibits:
    study, sheets = run.study, []
    if study.ground is not None:
        sheets.append(history_grid([*study.ground.cases, *study.ground.treatments], say))
    sheets += [curves_grid(study, say)] if study.cases else []
    sheets += [camber_grid(study, say)] if study.camber is not None else []
    chapters = [
        ground_chapter(study.ground, study.results, say),
        Chapter(say(msg("Ground movement and camber")), [*_ground(study, say)]),
        Chapter(say(msg("Springs and loads")), [*_springs(study, say)]),
        Chapter(say(msg("Longitudinal analysis")), [*_beam(study, say)]),
        Chapter(say(msg("Joints")), [*_joints(study, say)]),
        Chapter(say(msg("Roofing and cutoffs")), [*_roofing(study, say)]),
        slip_chapter(study.results, say),
        *part_chapters(study, say),
    ]
    return Exhibits([*_understood(run, study, say)], chapters, sheets, summary_sheet(run, study, say))


def _checks(study: Study, *checks: Check, by_case: Sequence[Check] = ()) -> Checks:
    return Checks(pick(study.results, *checks), by_case=by_case, routine=[state.note for state in Waters])


def _ground(study: Study, say: Say) -> Iterator[Item]:
    yield Chapter(say(msg("Ground movement")), [*_movement(study, say)] if study.cases else [])
    items: list[Item] = []
    if study.camber is not None:
        text = _DESIGNED if study.site.inputs.camber == "design" else msg("The camber is as the job gives it.")
        items += [say(text), camber_grid(study, say)]
    heights = _checks(study, clauses.CAMBER, clauses.CAMBER_RIGID, clauses.CAMBER_DIFFERENTIAL)
    yield Chapter(say(msg("Camber")), [*items, heights])
    remaining = [chart_figure(charts.remaining_chart(study, say))] if study.cases and study.camber is not None else []
    settlement = (clauses.RESIDUAL, clauses.COMPENSATED, clauses.DIFFERENTIAL)
    yield Chapter(say(msg("Settlement")), [*remaining, _checks(study, *settlement, by_case=settlement[:2])])


def _springs(study: Study, say: Say) -> Iterator[Item]:
    yield Chapter(say(msg("Subgrade reaction")), [_checks(study, clauses.MODULUS, clauses.KV, clauses.KS)])
    loads = [_checks(study, clauses.LINE_LOAD), _checks(study, clauses.BREAST_WEIGHT, clauses.BREAST_THRUST)]
    yield Chapter(say(msg("Loads")), loads)
    cutoffs = _checks(study, clauses.DRAG, clauses.TIP_SPRING, clauses.TIP_RESISTANCE)
    yield Chapter(say(msg("Drag and support of the cutoffs")), [cutoffs])


def _beam(study: Study, say: Say) -> Iterator[Item]:
    items: list[Item] = []
    if study.responses:
        items += [say(_BEAM), *([say(_WATERS)] if study.responses[0].waters else [])]
        items += (chart_figure(chart, 18) for chart in charts.beam_charts(study, say))
    forces = _checks(study, clauses.MOMENT, clauses.SHEAR, clauses.TENSION, by_case=[clauses.MOMENT, clauses.TENSION])
    yield Chapter(say(msg("Section forces")), [*items, forces, _checks(study, clauses.TIP_REACTION)])
    yield Chapter(say(msg("Stresses and cracks")), [_checks(study, *clauses.STRESSES)])
    yield Chapter(
        say(msg("Support by the ground")), [_checks(study, clauses.SINKING, clauses.SLIDING, clauses.LIFT_OFF)]
    )
    yield Chapter(say(msg("Gate pier")), [_checks(study, clauses.TILT)])


def _joints(study: Study, say: Say) -> Iterator[Item]:
    moved = (clauses.OPENING, clauses.OFFSET, clauses.RESULTANT, clauses.ANGLE)
    laid = (clauses.TRAVEL, clauses.ROTATION, clauses.LAID_OPENING, clauses.LAID_ANGLE, clauses.CLEARANCE)
    forces = (clauses.JOINT_TENSION, clauses.JOINT_SHEAR, clauses.JOINT_MOMENT)
    yield Chapter(say(msg("Movement after settlement")), [_checks(study, *moved, by_case=moved[:1])])
    yield Chapter(say(msg("Movement since laying")), [_checks(study, *laid)])
    yield Chapter(
        say(msg("Capacity and watertightness")), [_checks(study, *forces, clauses.CAPACITY, clauses.PRESSURE)]
    )


def _roofing(study: Study, say: Say) -> Iterator[Item]:
    lifts = any(r.lift_off(i) > 0 for r in study.responses for i in range(len(r.spans)))
    boxed = msg("Roofing paths. Orange boxes: negative ground reaction in the worst case")
    caption, length = say(boxed if lifts else msg("Roofing paths")), study.site.barrel.length
    yield Figure(caption, lambda width: views.seepage_view(study, (width - 4) / length, say))
    yield Checks(pick(study.results, clauses.CREEP_RATIO), every=True)
    yield _checks(study, clauses.DEPTH, clauses.LATERAL, clauses.TIP_CLEARANCE)


def _understood(run: Run, study: Study, say: Say) -> Iterator[Item]:
    site, borings = study.site, run.ground.borings
    barrel = site.barrel
    yield Figure(
        say(msg("Side view, with the depth of each cutoff (mm)") if site.cutoffs else msg("Side view (mm)")),
        lambda w: views.side_view(site, (w - 10) / (barrel.length + 2), say),
    )
    yield Figure(
        say(msg("Plan, with the lateral extent of each cutoff (mm)") if site.cutoffs else msg("Plan view")),
        lambda w: views.plan_view(site, (w - 10) / (barrel.length + 2), say),
    )
    scale = 16 / max(max(span.height, span.width / 1.6) for span in barrel.spans)
    yield Figure(say(msg("Cross-section (mm)")), lambda width: in_rows(views.cross_sections(site, scale), width))
    if site.strata:
        stretch = np.ptp(views.window(site, borings))
        yield Figure(
            say(msg("Soil section")), lambda width: views.ground_view(site, borings, (width - 6) / stretch, say)
        )
    header = (
        msg("Span"),
        "x1 (m)",
        "x2 (m)",
        msg("Underside (m)"),
        "B (m)",
        "H (m)",
        msg("Cells"),
        "A (m²)",
        "I (m⁴)",
        msg("Centroid (m)"),
    )
    rows = [
        (
            s.name,
            s.start,
            s.end,
            s.base[0],
            s.width,
            s.height,
            str(len(s.profile.interiors)),
            s.profile.area,
            s.inertia,
            s.centroid,
        )
        for s in barrel.spans
    ]
    yield Grid(say(msg("Spans and their cross-sections")), [say(text) for text in header], rows)
    yield Checks(pick(study.results, clauses.AREA, clauses.INERTIA), tabled=False)
    yield _checks(study, clauses.LENGTH, clauses.BASE_LEVEL, clauses.SPAN_LENGTH)


def _movement(study: Study, say: Say) -> Iterator[Item]:
    if study.ground is not None:
        yield say(
            msg(
                "The curves are those of the FEM under the barrel, counted from when it is laid. A case with @ is an "
                "earlier time that may govern, in days from then. The camber is designed on the final curves."
            )
        )
    elif study.estimate is None:
        yield say(msg("The curves come from the tables that the job names, and are linear between their points."))
    else:
        yield from _estimate(study.estimate, say)
    yield chart_figure(charts.settlement_chart(study, say))
    yield chart_figure(charts.lateral_chart(study, say))


def _estimate(estimate: Estimate, say: Say) -> Iterator[Item]:
    yield say(
        msg(
            "This is the conventional estimate, not the Cam-clay FEM analysis of chapter 4, so all that follows from "
            "it is provisional. The levees load an elastic half-space. Consolidation starts from the ground with the "
            "old levee dug away (σ0), and that levee counts as preload in the yield stress σc. Lateral movement is the "
            "undrained squeeze of the soft layer on a rigid base."
        )
    )
    yield say(
        msg(
            "The cases scale the compressibility of the soils that they name. +20%/-20% runs evenly from +20% at the "
            "river end to -20% at the land end. The base case and the stiffer ones leave out the open cut. In all "
            "others the ground swells under it, and is loaded again by the backfill."
        )
    )
    header = (say(msg("Soil")), "E (kN/m²)", "e0", "Cc", "Cs", "Cαe")
    rows: list[tuple[Cell, ...]] = [
        (
            name,
            modulus,
            *(
                (c.void_ratio, c.compression, c.swelling, c.secondary)
                if (c := estimate.clays.get(name))
                else [None] * 4
            ),
        )
        for name, modulus in estimate.moduli.items()
    ]
    yield Grid(say(msg("Constants of the estimate")), header, rows, [0, 0, 3])
    if estimate.slices:
        most = max(estimate.slices, key=lambda s: s.immediate + s.primary + s.secondary)
        example = msg("The slice of {soil} below z = {z:.2f} m, as an example", soil=most.soil, z=most.top)
        yield Worked(say(example), estimate.working(most))
    slices = [
        (
            s.soil,
            s.top,
            s.top - s.bottom,
            s.initial,
            s.yielding,
            s.final,
            s.vertical,
            s.horizontal,
            s.poisson,
            s.cycles,
            s.immediate * 1e3,
            s.primary * 1e3,
            s.secondary * 1e3,
        )
        for s in estimate.slices
    ]
    sums: tuple[Cell, ...] = (say(msg("Sum")), *[None] * 9, *np.sum([row[-3:] for row in slices], axis=0).tolist())
    title = say(msg("Settlement at x = {x:.2f} m, case {case}", x=estimate.x, case=wording.case(estimate.shown, say)))
    units = msg("Levels and h are in m, stresses in kN/m², and settlements in mm.")
    names = (say(msg("Soil")), say(msg("Top")), "h", "σ0", "σc", "σf", "Δσz", "Δσx", "ν", "c", "Si", "Sc", "Ss")
    yield Grid(title, names, [*slices, sums], [0, 2, 3, 2, 2, 2, 2, 2, 2, 3, 1], note=say(units))
