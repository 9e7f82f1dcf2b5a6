"""The check of a concrete wall on a spread footing or on piles (chapter 4)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Flag, auto
from functools import partial
from itertools import pairwise

import numpy as np
import shapely

from chisui_checks.common.members.clauses import MEMBERS
from chisui_checks.common.retaining_walls import clauses as foundation
from chisui_checks.common.retaining_walls.inputs import LoadCase
from chisui_checks.common.retaining_walls.loads import Loaded, Shape, read_shape
from chisui_checks.common.retaining_walls.site import Site
from chisui_checks.common.retaining_walls.stability import (
    Parts,
    check_structure,
)
from chisui_checks.common.sheet_piles.drawn import uprights
from chisui_checks.common.sides import Side
from chisui_checks.common.slips.check import Slips
from chisui_checks.result import Place, Result, Unchecked, attempt, governing_each
from chisui_checks.walls.cases import RIVERWARD, check_cases, load_cases
from chisui_checks.walls.covers import bare_fill, check_apron, check_crest
from chisui_checks.walls.retaining import clauses
from chisui_checks.walls.retaining.bearing import check_bearing
from chisui_checks.working import Legend, Working, largest
from chisui_geometry.message import DrawingError, Message, msg
from chisui_geometry.section import Assumption, Doubt, Section

var = Legend({
    "C": ("", msg("Required creep ratio")),
    "L0": ("m", msg("Weighted seepage path, less twice the depth of the cutoffs")),
    "d": ("m", msg("Total depth of the cutoffs")),
    "h": ("m", msg("Difference of the water levels")),
})  # fmt: skip

_UNPUSHED = msg("With no push from the clay, which leaves more load on the heel.")
_HIGH_GROUND = Assumption(
    msg("The soil on the land side is ground that overtopping leaves in place, though it stands above the slab."),
    "wall.fills",
)


class Share(Flag):
    """The trials of a design take the check in parts, and stop at the first that fails."""

    STABILITY = auto()
    VARIANTS = auto()
    SLIPS = auto()
    ALL = STABILITY | VARIANTS | SLIPS


@dataclass
class Study:
    site: Site
    shape: Shape
    slips: Slips
    results: list[Result] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    loaded: list[Loaded] = field(default_factory=list)
    share: Share = Share.ALL


def _seepage(loaded: Loaded, place: Place) -> Iterator[Result]:
    head, required = var("h", abs(loaded.case.river - loaded.case.land)), loaded.site.creep_ratio
    place = place.on(loaded)
    drawn, start = sum(depth for _, depth in loaded.shape.cutoffs), Working()
    rest = var("L0", loaded.creep_length - 2 * drawn)
    length = start.let("L", rest + 2 * var("d", drawn), "m", msg("Weighted seepage path"))
    (w := start.branch()).let("C", length / head)
    close = any(max(a[1], b[1]) > (b[0] - a[0]) / 2 for a, b in pairwise(loaded.shape.cutoffs))
    note = (
        msg("A cutoff is deeper than half the distance between the rows, so their inner faces do not count.")
        if close
        else ""
    )
    if loaded.case.land > loaded.case.river:
        note = msg("{first} {second}", first=RIVERWARD, second=note) if note else RIVERWARD
    yield place.at_least(clauses.CREEP, w, required, note)
    if not isinstance(required, Unchecked):
        needed = (w := start.branch()).let(
            "dr", largest(var("d", drawn) + (var("C", required) * head - length) / 2, 0), "m", msg("Required")
        )
        w.let("d", drawn, "m", msg("As drawn"))
        yield place.at_least(clauses.CUTOFF, w, needed.value)


def _stability(loaded: Loaded, parts: Parts, place: Place) -> list[Result]:
    here = place.named(loaded.towards.label).on(loaded)
    bearing = attempt(here, [clauses.BEARING], partial(check_bearing, loaded, here))
    return [*check_structure(loaded, parts, place), *bearing]


def _variants(loaded: Loaded) -> Iterator[tuple[LoadCase, Message]]:
    """The case without what may be absent and would steady the wall: traffic, and the drainage of a ditch."""
    case = loaded.case
    if case.surcharge:
        yield case.model_copy(update={"surcharge": 0.0}), msg("Without the load on the crest.")
    if abs(case.land - loaded.land_level) < 1e-6 and case.land + 0.01 < loaded.toe_level < case.river:
        yield (
            case.model_copy(update={"land": loaded.toe_level}),
            msg("With the land-side water at the ground by the toe."),
        )


def _check_stability(study: Study, parts: Parts, loaded: Loaded, place: Place) -> Iterator[Result]:
    site, shape, case, right = study.site, study.shape, loaded.case, study.shape.ends.land
    backfill = (
        case.land_fill
        and np.nanmax(site.strata.surface(np.linspace(shape.stem.land + 0.05, right + 0.05, 9))) > shape.foot + 0.3
    )
    found: list[Result] = []
    has_clay = any(site.soils[r.name].cohesive and r.shape.bounds[3] > shape.base + 0.01 for r in site.strata.regions)
    bank = loaded.river_level < shape.base - 0.01
    riverward = case.earthquake or case.land > case.river or ((backfill or bank) and case.river <= case.land + 0.5)
    for each in [loaded, *([Loaded(site, shape, case, Side.RIVER)] if riverward else [])]:
        found += _stability(each, parts, place)
        study.loaded.append(each)
        if Share.VARIANTS not in study.share:
            continue
        for variant, note in _variants(loaded):
            varied = Loaded(site, shape, variant, each.towards)
            varied.variant = msg("with no traffic") if variant.land == case.land else msg("with the ditch full")
            results = _stability(varied, parts, place)
            found += (replace(result, note=result.note or note) for result in results)
        for least in (False, True) if has_clay else (False,):
            if (covered := Loaded(site, shape, case, each.towards, True, least)).totals()[1] > each.totals()[1] + 0.1:
                found += _stability(covered, parts, place)
        if has_clay and (eased := Loaded(site, shape, case, each.towards, least=True)).totals() != each.totals():
            found += (replace(r, note=r.note or _UNPUSHED) for r in _stability(eased, parts, place))
    yield from governing_each(found, lambda r: (r.check, r.at))


def _check_case(study: Study, parts: Parts, case: LoadCase, place: Place) -> Iterator[Result]:
    site, shape = study.site, study.shape
    (left, right), loaded = shape.ends, Loaded(site, shape, case, Side.LAND)
    if Share.STABILITY in study.share:
        yield from _check_stability(study, parts, loaded, place)
    yield from _seepage(loaded, place) if abs(case.river - case.land) > 0.01 else ()
    face = float(shape.faces(np.array([shape.crest - 1e-3]))[1][0])
    water = [(face - 2e-3, case.river), (face, case.land)]
    tips = [(left, shape.base), (right, shape.base), *((x, shape.base - depth) for x, depth in shape.cutoffs)]
    if Share.SLIPS in study.share:
        site.check_slip(study.slips, case, water, tips, (left, face), place)
    if case.river > loaded.crest:
        path = max(loaded.path[-2, 2] - loaded.entry_loss, 0.0)
        yield from check_apron(site, case, loaded.crest, shape.stem.land, right, path, place)


def concrete_of(section: Section) -> shapely.Geometry:
    return shapely.union_all([region.shape for region in section.regions_of("wall")])


def check_retaining_wall(
    site: Site, parts: Parts, own: Sequence[LoadCase], slips: Slips, share: Share = Share.ALL
) -> Study:
    shape = read_shape(site, uprights(site.section, "cutoffs"), uprights(site.section, "piles"))
    if any(b - a < 1.25 * (parts.piles.diameter or 0) for (a, _), (b, _) in pairwise(shape.piles)):
        raise DrawingError(msg("Two rows of piles all but touch. Draw each pile as its centre line."), "piles")
    high = site.land_level(shape.ends.land) > max(shape.foot, site.river_level(shape.ends.river)) + 0.3
    study, place = Study(site, shape, slips, share=share), Place().assuming(site.section.assumptions)
    place = place.assuming_if(high and site.inputs.fills is None, _HIGH_GROUND)
    cases = load_cases(site, own, max(shape.crest, site.slab_top), shape.ends.land)
    checks = [*(foundation.PILED if shape.piles else foundation.SPREAD), clauses.SLIP, *MEMBERS]
    study.results += check_cases(cases, checks, partial(_check_case, study, parts), place)
    study.results += slips.results
    if shape.kind != "L" and any(force.name == msg("Weight of soil") for each in study.loaded for force in each.forces):
        study.results += check_crest(site, shape.stem.river - shape.ends.river, place)
        study.doubts += bare_fill(site, shape.ends.river, shape.stem.river)
    study.results = clauses.CHECKS.in_order(study.results)
    return study
