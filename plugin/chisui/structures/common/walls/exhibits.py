"""What the documents show of either kind of wall."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import shapely

from chisui.deliver.documents.drafting import View
from chisui.deliver.documents.exhibits import Cell, Chapter, Checks, Figure, Grid, Item, pick
from chisui.structures.common.soil_section import section_view
from chisui.text import wording
from chisui.text.language import Say
from chisui.workflows.structure import Box
from chisui_checks.common.retaining_walls.inputs import LoadCase
from chisui_checks.common.retaining_walls.site import Site
from chisui_checks.common.sides import Sides
from chisui_checks.result import Check, Result
from chisui_checks.walls.clauses import COVERS
from chisui_geometry.marks import Ink, Stroke
from chisui_geometry.message import Words, msg

_GROUND = msg(
    "The design ground level is the lowest ground within 15 m, less any scour. Fill on the land side gives no "
    "resistance. An earthquake raises allowable stresses and pressures by half."
)
_UNPROVEN = msg("The document's methods for overtopping have not been confirmed by experiment (§1.1).")


@dataclass(frozen=True)
class Picture:
    """A wall in its ground."""

    site: Site
    box: Box
    lines: Sequence[Stroke]

    def close_view(self, width: float) -> View:
        (left, _, right, top), strokes = self.box, self.lines
        bottom = min(z for stroke in strokes for _, z in stroke.points)
        view = View(min((width - 16) / (right - left + 18), 32 / (top - bottom)))
        for region in self.site.section.regions_of("soils"):
            view.shape(
                "SOIL", shapely.clip_by_rect(region.shape.boundary, left - 9, bottom - 1, right + 9, 1e4), Ink.FAINT
            )
        view.strokes(strokes)
        return view


def wall_shape(picture: Picture, dimensioned: Figure, say: Say) -> list[Item]:
    site = picture.site
    return [
        Figure(say(msg("Soil section")), lambda width: section_view(site.section, width, picture.lines)),
        say(msg("Soils taken as fill: {names}", names=", ".join(sorted(site.fill_names)) or msg("none"))),
        dimensioned,
    ]


def slab_weight(site: Site, say: Say) -> Iterator[Item]:
    if site.slab_thickness:
        text = msg(
            "The crest slab is {thickness:.3f} m thick, and weighs {weight:.2f} kN/m². The load on the crest is that "
            "and the traffic of the case.",
            thickness=site.slab_thickness,
            weight=site.slab_thickness * site.inputs.concrete_weight,
        )
        yield say(text)


def cases_chapter(cases: Sequence[tuple[LoadCase, Sides]], say: Say) -> Chapter:
    """Each case comes with its design ground levels."""
    rows: list[tuple[Cell, ...]] = [
        (
            wording.case(case.name, say),
            case.river,
            case.land,
            *ground,
            case.scour,
            case.surcharge,
            case.seismic_coefficient,
        )
        for case, ground in cases
    ]
    header: tuple[Words, ...] = (
        *(msg("Case"), msg("River (m)"), msg("Land-side water (m)")),
        *(msg("Ground, river side (m)"), msg("Ground, land side (m)"), msg("Scour (m)"), msg("Traffic (kN/m²)"), "kh"),
    )
    grid = Grid(say(msg("Load cases")), [*map(say, header)], rows, [0, 2], note=say(_GROUND))
    return Chapter(say(msg("Load cases")), [grid, say(_UNPROVEN)] if rows else [])


def covers_chapter(results: Sequence[Result], say: Say) -> Chapter:
    return Chapter(say(msg("Crest slab and apron")), [Checks(pick(results, *COVERS.declarations))])


def case_names(results: Sequence[Result], checks: Sequence[Check]) -> list[str | None]:
    return list(dict.fromkeys(result.case for result in pick(results, *checks)))
