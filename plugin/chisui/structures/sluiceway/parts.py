"""The marks and property sets of a sluiceway's optional parts."""

from collections.abc import Iterator, Sequence

import shapely
from shapely.affinity import translate

from chisui.deliver.marks.drawing import judged, outline
from chisui.deliver.marks.model import measured, verdicts
from chisui.structures.common.solids import sleeved
from chisui.text import wording
from chisui.text.language import Say
from chisui_checks.common.members import clauses as members
from chisui_checks.common.retaining_walls import clauses as foundation
from chisui_checks.result import Result, Verdict, governing
from chisui_checks.sluiceway.check import Study
from chisui_checks.sluiceway.parts import clauses
from chisui_checks.sluiceway.parts.channel import camber_of
from chisui_checks.sluiceway.parts.check import Whole
from chisui_geometry.marks import Callout, Element, Ink, Mark, Part, Phrase, Property, Solid, Stroke
from chisui_geometry.section import Region

SETS = {
    "Chisui_Wing": {
        "Flotation": clauses.FLOTATION,
        "Step": clauses.STEP,
        "Opening": clauses.OPENING,
        "ReverseStep": clauses.REVERSE,
        "Camber": clauses.CAMBER,
        "Sliding": clauses.WING[foundation.SLIDING],
        "SteelStress": clauses.WING[members.STEEL],
    },
    "Chisui_Transverse": {
        "ConcreteStress": clauses.FRAME[members.COMPRESSION],
        "SteelStress": clauses.FRAME[members.STEEL],
        "ShearStress": clauses.FRAME[members.SHEAR],
    },
    "Chisui_Flow": {"Clearance": clauses.AIR, "InletLevel": clauses.INLET},
    "Chisui_Monitoring": {
        "Settlement": clauses.MEASURED,
        "FinalSettlement": clauses.FORECAST,
        "RevisedCamber": clauses.REVISED,
    },
}
_WING_LENGTH = 3.0
"""From a drawing, a wing is swept this far from the channel, m."""


def regions_of(study: Study) -> dict[str, Region]:
    return {each.name: each.region for each in study.channels} | study.walls if isinstance(study, Whole) else {}


def part_marks(study: Study, say: Say) -> Iterator[Mark]:
    if not isinstance(study, Whole):
        return
    worst, barrel = wording.by_place(study.results), study.site.barrel
    for name, region in regions_of(study).items():
        yield from outline("SECTION", region.shape, Ink.BLUE)
        own = [result for result in worst if result.at == name]
        shown = [
            r
            for r in own
            if r.verdict is Verdict.NG or r is governing(own) or r.check in (clauses.STEP, clauses.REVERSE)
        ]
        lines = (
            judged(r.check.title, r, say)
            if r.verdict is not Verdict.INFO
            else Phrase(f"{say(r.check.title)} {wording.quantity(r)}")
            for r in shown
        )
        at = region.shape.representative_point()
        yield Callout("WING", (at.x, at.y), (Phrase(wording.place(name, say), Ink.BLUE), *lines), below=True)
    for each in study.channels if study.responses else ():
        heights = each.region.shape.bounds[1] + camber_of(study, each)
        yield Stroke("CAMBER", ((each.near, heights[0]), (each.far, heights[1])), Ink.PURPLE)
    groups = wording.by_check(study.results)
    if framed := [r for check in clauses.FRAME.values() for r in groups.get(check, ()) if r.at in barrel.span_names]:
        result = governing(framed)
        span = barrel.spans[barrel.span_names.index(result.at or "")]
        yield Callout(
            "SPAN",
            (span.middle, span.base[0] + span.height),
            (judged(f"{span.name}  {say(result.check.title)}", result, say),),
        )
    if (profile := study.profile) is not None:
        flow = [governing(groups[check]) for check in (clauses.AIR, clauses.INLET)]
        water = tuple(zip(profile.x[::4], profile.water[::4], strict=True))
        yield Stroke("FLOW", water, _ink_of(flow), dashed=True)
        yield Callout("FLOW", (profile.x[-1], profile.water[-1]), tuple(judged(r.check.title, r, say) for r in flow))
    readings = study.monitored.barrel if study.monitored else None
    ink = _ink_of([result for result in worst if result.id.startswith("monitoring.")])
    for x, days, values in [*readings.stations(readings.settlement)][:12] if readings else ():
        text = f"{say(clauses.MEASURED.title)} {values[-1] * 1e3:.0f} mm ({days[-1]:g}d)"
        yield Callout("MONITORING", (x, barrel.base_at(x)), (Phrase(text, ink),), below=True)


def _ink_of(results: Sequence[Result]) -> Ink:
    """Of water and of readings, unless one of their results does not pass."""
    failing = [result for result in results if result.verdict not in (Verdict.OK, Verdict.INFO)]
    return wording.INKS[governing(failing).verdict] if failing else Ink.TEAL


def _sets(study: Study, at: str | None, *names: str) -> dict[str, tuple[Property, ...]]:
    results = [result for result in study.results if at in (None, result.at)]
    return {
        name: (*measured(results, SETS[name]),)
        for name in names
        if any(r.check in SETS[name].values() for r in results)
    }


def span_sets(study: Study, name: str) -> dict[str, tuple[Property, ...]]:
    """Flow and monitoring are of the whole barrel."""
    return _sets(study, name, "Chisui_Transverse") | _sets(study, None, "Chisui_Flow", "Chisui_Monitoring")


def part_elements(study: Study, say: Say) -> Iterator[Element]:
    channels = {each.name: each for each in study.channels} if isinstance(study, Whole) else {}
    half = max(
        [span.width / 2 for span in study.site.barrel.spans]
        + [(c.profile.bounds[2] - c.profile.bounds[0]) / 2 for c in channels.values()]
    )
    for name, region in regions_of(study).items():
        sets = {"Chisui_Check": verdicts([r for r in study.results if r.at == name], study.results)} | _sets(
            study, name, "Chisui_Wing", "Chisui_Transverse"
        )
        left, base, right, _ = region.shape.bounds
        if channel := channels.get(name):
            solids = [Solid(translate(channel.profile, -channel.profile.envelope.centroid.x, base), left, right)]
        elif region.across is not None and region.across.area:
            sides = (part.bounds for part in shapely.get_parts(region.across))
            solids = [Solid(region.shape, start, end, along=False) for start, _, end, _ in sides]
        else:
            solids = [
                Solid(region.shape, start, start + _WING_LENGTH, along=False) for start in (half, -half - _WING_LENGTH)
            ]
        for number, solid in enumerate(solids):
            suffix, part = "-2" if number else "", Part.CHANNEL if channel else Part.WALL
            title = wording.place(name, say) + suffix
            yield sleeved(Element(name + suffix, region.role, solid, region.sources, sets, part, title))
