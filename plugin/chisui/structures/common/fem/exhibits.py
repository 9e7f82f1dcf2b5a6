"""The report's chapter on the FEM analysis."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from chisui.deliver.documents.conditions import shown
from chisui.deliver.documents.exhibits import Chapter, Checks, Figure, Grid, Item, chart_figure, pick
from chisui.structures.common.fem import charts, views
from chisui.text import wording
from chisui.text.language import Say
from chisui_checks.common.ground import clauses
from chisui_checks.common.ground.analysis import Ground
from chisui_checks.common.ground.history import History
from chisui_checks.common.ground.inputs import Stage
from chisui_checks.result import Result
from chisui_geometry.message import Message, msg


def _works(stage: Stage) -> Iterator[Message]:
    if stage.past:
        yield msg("before the survey")
    if stage.lay_barrel:
        yield msg("lay the barrel")
    if stage.remove:
        yield msg("dig out {names}", names=", ".join(stage.remove))
    if stage.add:
        yield msg("fill {names}", names=", ".join(stage.add) + (f" ({stage.soil})" if stage.soil else ""))
    if stage.to_level:
        yield msg("top it up to its drawn level")
    if stage.unload:
        yield msg("take away the surface loads")
    for load in stage.surcharge:
        yield msg(
            "{pressure:g} kN/m² from x = {start:g} to {end:g} m", pressure=load.pressure, start=load.start, end=load.to
        )
    yield from (msg("drains in {name}", name=drains.zone) for drains in stage.drains)
    if stage.stop_vacuum:
        yield msg("release the vacuum")
    if stage.vacuum:
        yield msg("vacuum of {pressure:g} kN/m²", pressure=stage.vacuum.pressure)
    yield from (msg("mix {name} with cement", name=zone.zone) for zone in stage.improve)


def stage_grid(case: History, say: Say) -> Grid:
    rows = [(stage.name, stage.days, "; ".join(map(say, _works(stage)))) for stage in case.stages]
    header = [say(text) for text in (msg("Stage"), msg("Days"), msg("Works"))]
    return Grid(say(msg("Stages: {name}", name=wording.case(case.name, say))), header, rows, [1])


def _method(ground: Ground, say: Say) -> Iterator[Item]:
    site, case = ground.site, ground.cases[0]
    method = msg(
        "The ground is analysed in plane strain, with soil and water coupled after Biot, on {elements} six-node "
        "triangles in {steps} time steps. Its base is fixed and its sides slide. Water leaves through the surface, "
        "and through the sides of sand and gravel. Movements count from the end of the stages that are past.",
        elements=len(site.mesh.elements),
        steps=len(case.solution.days) - 1,
    )
    large = msg("The mesh moves with the ground, and soil that sinks below the groundwater is buoyed up.")
    yield f"{say(method)} {say(large if site.inputs.large_strain else msg('Strains are taken as small.'))}"
    models = [(p.name, shown(p.model, say)) for p in site.parameters]
    yield Grid(say(msg("Soil models")), [say(msg("Soil")), say(msg("Model for the FEM"))], models)
    yield stage_grid(case, say)
    points = site.mesh.centres[views.watched(ground)]
    caption = msg("Mesh, with the points whose stress paths are shown (m)") if len(points) else msg("Mesh (m)")
    yield Figure(say(caption), lambda width: views.mesh_view(ground, points, width, say))


def _contours(case: History, say: Say) -> Iterator[Figure]:
    last = len(case.solution.days) - 1
    peak = max(range(case.first, last + 1), key=lambda step: case.pressures(step).max())
    lateral, settlement = case.movements(last).T * 1e3
    for title, step, values in (
        (msg("Settlement (mm)"), last, settlement),
        (msg("Lateral movement, landward positive (mm)"), last, lateral),
        (msg("Excess pore pressure at its peak (kN/m²)"), peak, case.pressures(peak)),
    ):
        day = case.solution.days[step] - case.solution.days[case.first]
        caption = say(msg("{title}, day {day:.0f}", title=title, day=day))
        yield Figure(caption, partial(views.contour_view, case, step, np.asarray(values)))


def _findings(ground: Ground, say: Say) -> Iterator[Item]:
    base = ground.cases[0]
    for case in (case for case in (*ground.cases, *ground.treatments) if not case.complete):
        yield say(msg("{name}: {text}", name=wording.case(case.name, say), text=case.why()))
    if len(ground.cases) > 1:
        yield say(
            msg(
                "The cases scale the compressibility of the soils that they name. k is the permeability of the "
                "one or two soils that compress most."
            )
        )
    if base.moved:
        yield chart_figure(charts.time_chart([case for case in ground.cases if case.moved], say))
        yield from _contours(base, say)
    if views.watched(ground):
        yield Figure(
            say(msg("Stress paths: q against p′ (kN/m²)")), lambda width: views.stress_paths(ground, width, say)
        )
    yield from (stage_grid(case, say) for case in ground.treatments)
    if ground.treatments and (compared := [case for case in (base, *ground.treatments) if case.moved]):
        yield chart_figure(charts.time_chart(compared, say))


def ground_chapter(ground: Ground | None, results: Sequence[Result], say: Say, more: Sequence[Item] = ()) -> Chapter:
    """`more` are the structure's own findings."""
    own = pick(results, *clauses.CHECKS.declarations)
    constants, found = ([r for r in own if r.id.startswith("soil.") is flag] for flag in (True, False))
    soils = [
        Chapter(at or "", [Checks([r for r in constants if r.at == at])], is_ours=False)
        for at in dict.fromkeys(r.at for r in constants)
    ]
    checks = Checks(found, by_case=[check for check in clauses.CHECKS.declarations if check is not clauses.EQUILIBRIUM])
    if ground is None and all(result.check is clauses.UPLIFT for result in own):
        return Chapter(say(msg("Floor of the open cut")), [checks])
    sections = [
        Chapter(say(msg("Constants of the soils")), soils),
        Chapter(say(msg("Model and stages")), [*_method(ground, say)] if ground else []),
        Chapter(say(msg("Results")), [*(_findings(ground, say) if ground else ()), *more, checks]),
    ]
    return Chapter(say(msg("FEM analysis of the ground")), sections)
