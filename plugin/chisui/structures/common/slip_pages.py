"""A slip in the report: its circle in the section, and its slices."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import shapely

from chisui.deliver.documents.drafting import View
from chisui.deliver.documents.exhibits import Cell, Chapter, Checks, Figure, Grid, Item, Worked, pick
from chisui.structures.common.slips import slip_line
from chisui.text import wording
from chisui.text.language import Say
from chisui_checks.common.slips.check import Sliding
from chisui_checks.common.slips.clauses import GIVEN, SAFETY, SEAM
from chisui_checks.common.slips.slice_table import Joined, joined_slices
from chisui_checks.mechanics.slip import Circle
from chisui_checks.result import Result
from chisui_geometry.marks import Ink, Phrase
from chisui_geometry.message import msg
from chisui_geometry.sketch import Sketch, label_row

_METHOD = msg(
    "Fs is the resisting moment MR over the driving moment MD, about the centre of the circle. The least circle is "
    "found with 50 slices, and computed with 400. Each row of a table of slices is the sum of some of those."
)
_SPENCER = msg("Surfaces that are no circles balance forces and moments by Spencer's method.")


def _view(slid: Sliding, slices: Sequence[Joined], ink: Ink, width: float) -> Sketch:
    slope, line = slid.slope, np.array(slip_line(slid))
    left, bottom, right, top = shapely.total_bounds([mass.shape for mass in slope.masses])
    margin = 0.25 * np.ptp(line[:, 0])
    left, right = max(left, line[:, 0].min() - margin), min(right, line[:, 0].max() + margin)
    bottom = max(bottom, line[:, 1].min() - margin / 8)
    view = View(min((width - 12) / (right - left), 30 / (top - bottom)))
    for mass in slope.masses:
        view.shape(
            "SOIL", shapely.clip_by_rect(mass.shape.boundary, left - 1e-3, bottom - 1e-3, right + 1e-3, 1e4), Ink.BROWN
        )
        shown = shapely.clip_by_rect(mass.shape, left, bottom, right, 1e4)
        edge = shapely.clip_by_rect(shown, left, bottom, shown.bounds[0] + margin, 1e4) if shown.area else shown
        if edge.area * view.scale**2 > 6:
            view.text("SOIL", mass.name, edge.representative_point().coords[0], Ink.BROWN)
    if max(z for _, z in slope.water) > bottom:
        along = [left, *(at for at, _ in slope.water if left < at < right), right]
        view.line("SOIL", np.column_stack([along, np.interp(along, *np.transpose(slope.water))]), Ink.BLUE, True)
    for x, z in slope.tips:
        view.line("SECTION", [(x, float(slope.surface(np.array([x]))[0])), (x, z)])
    view.line("SLIP", line, ink)
    if isinstance(circle := slid.circle, Circle):
        for each in slices[1:]:
            base = circle.z - np.sqrt(max(circle.radius**2 - (each.start - circle.x) ** 2, 0))
            view.line(
                "SLIP", [(each.start, base), (each.start, float(slope.surface(np.array([each.start]))[0]))], Ink.FAINT
            )
        if -0.5 < (circle.z - top) * view.scale < 22:
            view.line("SLIP", [line[0], (circle.x, circle.z), line[-1]], Ink.FAINT, dashed=True)
            text = f"({circle.x:.2f}, {circle.z:.2f})  R = {circle.radius:.2f}"
            view.text("SLIP", text, (circle.x, circle.z + 1.3 / view.scale))
        numbers = [((s.start + s.end) / 2 * view.scale, Phrase(str(n))) for n, s in enumerate(slices, 1)]
        label_row(view.sketch, "SLIP", numbers, bottom * view.scale - 1.8)
    for level in (line[:, 1].min(), top):
        view.text("DIMENSION", f"▽{level + 0.0:.2f}", (left - 0.5 / view.scale, level), align=1)
    view.names("DIMENSION", [(at, f"x = {at + 0.0:.2f}") for at in (left, right)])
    return view.sketch


def _slices(name: str, circle: Circle, slices: Sequence[Joined], say: Say) -> Grid:
    header = [say(msg("No.")), "b (m)", "l (m)", "α (°)", "W (kN/m)", "U (kN/m)", "c (kN/m²)", "φ (°)"]
    header += ["Hk (kN/m)", "y (m)"] * (shaken := any(s.inertia for s in slices)) + ["TR (kN/m)", "TD (kN/m)"]
    rows: list[tuple[Cell, ...]] = [
        (
            *(str(number), abs(s.end - s.start), s.length, s.angle, s.weight, s.uplift, s.cohesion, s.friction),
            *(s.inertia, s.depth) * shaken,
            *(s.resisting, s.driving),
        )
        for number, s in enumerate(slices, 1)
    ]
    blank, driving = [None] * (len(header) - 3), circle.driving / circle.radius
    if abs(thrust := driving - sum(s.driving for s in slices)) > 0.005:
        rows.append((say(msg("Water at the ends")), *blank, None, thrust))
    rows.append((say(msg("Sum")), *blank, sum(s.resisting for s in slices), driving))
    note = say(msg("MR and MD are the two sums times R = {radius:.3f} m.", radius=circle.radius))
    if abs(thrust) > 0.005:
        note += " " + say(
            msg("Water that stands over an end, or in a crack, thrusts with γw·h²/2 at a third of its depth.")
        )
    return Grid(say(msg("Slices: {name}", name=name)), header, rows, [0, 2], note=note)


def slip_exhibits(result: Result, say: Say) -> Iterator[Item]:
    if not isinstance(slid := result.basis, Sliding):
        return
    name = ", ".join(filter(None, (wording.case(result.case, say), wording.place(result.at, say))))
    circle, ink = slid.circle, wording.INKS[result.verdict]
    slices = list(joined_slices(slid.slope, circle)) if isinstance(circle, Circle) else []
    yield Figure(f"{say(result.check.title)}: {name}", partial(_view, slid, slices, ink))
    if isinstance(circle, Circle):
        yield _slices(name, circle, slices, say)
        number = max(range(len(slices)), key=lambda i: slices[i].weight)
        title = say(msg("Slice {n} as an example, taken as one slice", n=number + 1))
        yield Worked(title, slices[number].working(circle, slid.slope.bishop))
    else:
        corners = shapely.get_coordinates(shapely.LineString(circle.arc()).simplify(0.02)).tolist()
        yield Grid(
            say(msg("Corners of the surface: {name}", name=name)), ["x (m)", "z (m)"], corners, [2], note=say(_SPENCER)
        )


def _circles(results: Sequence[Result], say: Say) -> Grid:
    rows: list[tuple[Cell, ...]] = []
    for r in results:
        if isinstance(r.basis, Sliding) and isinstance(circle := r.basis.circle, Circle):
            sizes = (circle.x, circle.z, circle.radius, circle.resisting, circle.driving)
            rows.append((*wording.row(r, say)[1:3], *sizes, *wording.row(r, say)[3:]))
    header = [*map(say, wording.HEADINGS[1:3]), "x0 (m)", "z0 (m)", "R (m)", "MR (kN·m/m)", "MD (kN·m/m)", "Fs"]
    return Grid(say(msg("Critical circles")), [*header, *map(say, wording.HEADINGS[4:])], rows, [0, 0, 2, 2, 2, 1])


def slip_chapter(results: Sequence[Result], say: Say) -> Chapter:
    own, explain = pick(results, SAFETY, SEAM, GIVEN), partial(slip_exhibits, say=say)
    circles = [r for r in own if isinstance(r.basis, Sliding) and isinstance(r.basis.circle, Circle)]
    others = [r for r in own if all(r is not each for each in circles)]
    items: list[Item] = (
        [say(_METHOD), _circles(circles, say), Checks(circles, explain, tabled=False)] if circles else []
    )
    return Chapter(say(msg("Slip circles")), [*items, Checks(others, explain, by_case=(SAFETY, SEAM, GIVEN))])
