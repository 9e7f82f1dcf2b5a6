"""What is written of a wall: its marks, its property sets and the figures of its report."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np
import shapely

from chisui import wording
from chisui.annotate.drawing import judged, role_outlines
from chisui.annotate.model import measured, verdicts
from chisui.language import Say
from chisui.levee.outputs import section_view
from chisui.report.drafting import View
from chisui.report.exhibits import Cell as Entry
from chisui.report.exhibits import Exhibits, Figure, Grid, Item
from chisui.run import Run
from chisui.slips import slip_exhibits, slip_marks
from chisui.walls.diagrams import Study, line, load_lines, states, structure_lines
from chisui_checks.result import Unchecked, governing
from chisui_checks.walls import clauses, double, retaining
from chisui_checks.walls.cell import Cell
from chisui_checks.walls.stem import KINDS, Loaded
from chisui_geometry.marks import Callout, Element, Ink, Mark, Solid
from chisui_geometry.message import msg
from chisui_geometry.sketch import Sketch

WALL = {
    "Sliding": clauses.SLIDING,
    "Bearing": clauses.BEARING,
    "Eccentricity": clauses.ECCENTRICITY,
    "BasePressure": clauses.PRESSURE,
    "Slip": clauses.SLIP,
    "CreepRatio": clauses.CREEP,
    "CutoffDepth": clauses.CUTOFF,
    "ShearDeformation": clauses.SHEAR,
    "FreeEarth": clauses.FREE_EARTH,
    "Embedment": clauses.EMBEDMENT,
    "PileStress": clauses.PILE_STRESS,
}
APRON = {"Length": clauses.APRON_LENGTH, "Thickness": clauses.APRON_THICKNESS}
OUTSIDE = msg(
    "Outside this check: level-2 earthquakes and liquefaction, settlement, waves, bed protection beyond the apron, and "
    "the joints between members. The document's methods for overtopping have not been confirmed by experiment (§1.1)."
)
_KEY = msg(
    "Water pressure and uplift are blue, active pressure olive, and the seepage path purple. Passive "
    "pressure is green, "
    "at a quarter of their scale. Fill on the land side gives no resistance."
)
_LENGTH = 5.0
"""A drawn section is swept this far to each side, m."""


def _box(study: Study) -> tuple[float, float, float, float]:
    if isinstance(study, double.Study):
        return study.pair.x[0], min(study.pair.tips), study.pair.x[1], max(study.pair.tops)
    left, base, right, crest = study.shape.outline.bounds
    return left, base - max((depth for _, depth in study.shape.cutoffs), default=0), right, crest


def places(study: Study) -> dict[str, tuple[float, float, float, float]]:
    return dict.fromkeys((result.at for result in study.results if result.at), _box(study))


def marks(study: Study, say: Say) -> list[Mark]:
    """With the loads of the case in which the river stands highest."""
    highest = max(states(study), key=lambda state: state.case.river - state.case.land, default=None)
    return [
        *role_outlines(study.site.section, "soils", Ink.BROWN),
        *structure_lines(study),
        *(load_lines(highest) if highest else ()),
        *_extents(study, say),
        *slip_marks(study.slips, say),
    ]


def _extents(study: Study, say: Say) -> Iterator[Mark]:
    """Required embedment, cutoff and apron, dashed beside the drawn ones."""
    groups, (left, bottom, right, _) = wording.by_check(study.results), _box(study)
    for check in (check for check in (clauses.EMBEDMENT, clauses.CUTOFF, clauses.APRON_LENGTH) if check in groups):
        result = governing(groups[check])
        phrase, lack = judged(check.title, result, say), (result.limit or 0) - (result.value or 0)
        if check is clauses.APRON_LENGTH:
            face = right if isinstance(study, double.Study) else study.shape.stem[1]
            z = study.site.land_level(right) + 0.4
            at, points = (
                (face + (result.limit or 0), z),
                [(face, z), (face + (result.limit or 0), z), (face + (result.limit or 0), z - 0.8)],
            )
        else:
            x, top = (
                (right, study.pair.ground)
                if isinstance(study, double.Study)
                else (max(study.shape.cutoffs, key=lambda c: c[1], default=(left, 0))[0], study.shape.base)
            )
            tip = min((max(study.pair.tips) if isinstance(study, double.Study) else bottom) - lack, top)
            at, points = (x + 0.4, tip), [(x + 0.4, top), (x + 0.4, tip), (x - 0.4, tip)]
        layer = "APRON" if check is clauses.APRON_LENGTH else "CUTOFF"
        yield from [line(layer, points, phrase.ink, dashed=True)] if result.limit else ()
        yield Callout(layer, at, (phrase,), below=layer == "CUTOFF")


def elements(study: Study, say: Say) -> list[Element]:
    section, results = study.site.section, study.results
    sets = {"Chisui_Check": verdicts(results, results), "Chisui_Wall": (*measured(results, WALL),)}
    if isinstance(study, double.Study):
        pair, role = study.pair, "piles"
        shapes = [
            shapely.box(x - 0.05, tip, x + 0.05, top) for x, top, tip in zip(pair.x, pair.tops, pair.tips, strict=True)
        ]
    else:
        shapes, role = [study.shape.outline], "wall"
    sources = tuple(guid for region in section.regions_of(role) for guid in region.sources)
    swept = partial(Solid, start=-_LENGTH, end=_LENGTH, along=False)
    made = [
        Element(f"W{i}", role, swept(shape), sources, sets)
        for i, shape in enumerate(shapes[: 1 if sources else None], 1)
    ]
    own = [result for result in results if result.check in APRON.values()]
    sets = {"Chisui_Check": verdicts(own, results), "Chisui_Apron": (*measured(own, APRON),)}
    made += [
        Element(f"A{i}", "apron", swept(r.shape), r.sources, sets) for i, r in enumerate(section.regions_of("apron"), 1)
    ]
    return made + [Element(region.name, "soils", swept(region.shape)) for region in section.regions_of("soils")]


def _close_view(study: Study, state: Cell | Loaded | None, width: float) -> Sketch:
    left, bottom, right, top = _box(study)
    strokes = [*structure_lines(study), *(load_lines(state) if state else ())]
    bottom = min(z for stroke in strokes for _, z in stroke.points)
    view = View(min((width - 16) / (right - left + 18), 32 / (top - bottom)))
    for region in study.site.section.regions_of("soils"):
        view.shape("SOIL", shapely.clip_by_rect(region.shape.boundary, left - 9, bottom - 1, right + 9, 1e4), Ink.FAINT)
    view.strokes(strokes)
    if state is None and isinstance(study, double.Study):
        view.heights(sorted({*study.pair.tips, study.pair.ground, *study.pair.ties, top}))
        view.widths([left, right])
    elif state is None and isinstance(study, retaining.Study):
        view.heights(sorted({bottom, study.shape.base, study.shape.foot, top}))
        view.widths(np.unique(np.round([left, *study.shape.stem, right], 3)).tolist())
    return view.sketch


def _grid(study: Study, state: Cell | Loaded, say: Say) -> Grid:
    if isinstance(state, Loaded):
        rows: list[tuple[Entry, ...]] = [
            (say(f.name), *((f.value, None) if f.vertical else (None, f.value)), f.at, state.moment(f))
            for f in state.forces
        ]
        horizontal, vertical, moment = state.totals()
        header = [say(msg("Load")), "V (kN)", "H (kN)", "x, z (m)", "M (kN·m)"]
        title = say(msg("Loads on one metre, with moments about the middle of the base"))
        return Grid(title, header, [*rows, (say(msg("Sum")), vertical, horizontal, None, moment)], [0, 2, 2, 3, 2])
    assert isinstance(study, double.Study)
    columns = [state.z, state.water, state.active, state.passive, state.thrust(1)]
    header = [
        say(text)
        for text in (msg("Elevation (m)"), msg("Water"), msg("Active"), msg("Passive"), msg("On the land-side pile"))
    ]
    if bent := study.bent.get(state.case.name):
        columns += [np.interp(-state.z, -bent.levels, values) for values in (bent.moment, bent.deflection * 1e3)]
        header += ["M (kN·m/m)", "δ (mm)"]
    picked = np.linspace(0, len(state.z) - 1, 13).astype(int)
    return Grid(say(msg("Pressures (kPa)")), header, np.column_stack(columns)[picked].tolist(), [2, 1])


def exhibits(run: Run, say: Say) -> Exhibits:
    study = run.study
    assert isinstance(study, double.Study | retaining.Study)
    caption = (
        msg("The wall (mm)")
        if isinstance(study, double.Study)
        else msg("The wall, read as an {kind} (mm)", kind=KINDS[study.shape.kind])
    )
    understood: list[Item] = [
        Figure(say(msg("Soil section")), lambda width: section_view(study.site.section, width, structure_lines(study))),
        say(msg("Soils taken as fill: {names}", names=", ".join(sorted(study.site.fill_names)) or msg("none"))),
        Figure(say(caption), partial(_close_view, study, None)),
    ]
    analysis: dict[str, list[Item]] = {say(msg("Loads")): [say(_KEY)]}
    sheets = []
    for state in states(study):
        case = state.case
        title = wording.case(case.name, say) + (
            f" ({say(msg('towards the river'))})" if isinstance(state, Loaded) and state.towards < 0 else ""
        )
        levels = msg(
            "River {river:.2f} m, land {land:.2f} m, scour {scour:.2f} m, kh = {kh:g}",
            river=case.river,
            land=case.land,
            scour=case.scour,
            kh=case.seismic_coefficient,
        )
        with suppress(Unchecked):
            analysis[title] = [
                Figure(say(levels), partial(_close_view, study, state)),
                grid := _grid(study, state, say),
            ]
            sheets.append((title, grid))
    analysis |= slip_exhibits(study.slips, say)
    header = max((grid.header for _, grid in sheets), key=len, default=[])
    rows = [(title, *row, *[None] * (len(header) - len(row))) for title, grid in sheets for row in grid.rows]
    return Exhibits(
        understood, analysis, say(OUTSIDE), [Grid(say(msg("Loads")), [say(msg("Case")), *header], rows)] * bool(rows)
    )
