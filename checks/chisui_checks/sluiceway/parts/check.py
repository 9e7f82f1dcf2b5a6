"""The optional parts of a sluiceway, once its barrel is checked."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from chisui_checks.result import Check, Place, Result, Unchecked, Verdict
from chisui_checks.sluiceway import check as barrel
from chisui_checks.sluiceway.parts import channel, clauses
from chisui_checks.sluiceway.parts.flow import Profile, check_flow, profile_of
from chisui_checks.sluiceway.parts.inputs import Flow, Transverse, Wings
from chisui_checks.sluiceway.parts.monitoring import Monitored, check_monitoring
from chisui_checks.sluiceway.parts.transverse import Framed, check_transverse
from chisui_checks.sluiceway.parts.wings import check_wall, read_walls
from chisui_geometry.message import msg
from chisui_geometry.section import Assumption, Region

_OWN_CASES = Assumption(
    msg("The load cases of the box have not been compared with 柔構造樋門設計の手引き."), "transverse"
)


@dataclass
class Whole(barrel.Study):
    """A sluiceway's study, with what drawings and reports need of its other parts."""

    channels: list[channel.Channel] = field(default_factory=list)
    walls: dict[str, Region] = field(default_factory=dict)
    frames: list[Framed] = field(default_factory=list)
    profile: Profile | None = None
    monitored: Monitored | None = None


def _gather(results: Iterable[Result], checks: Sequence[Check], place: Place) -> list[Result]:
    """What was found before an input was missed stands."""
    found: list[Result] = []
    try:
        found.extend(results)
    except Unchecked as reason:
        found += [place.unchecked(check, reason) for check in checks]
    return found


def check_parts(
    study: barrel.Study, wings: Wings, transverse: Transverse | None, flow: Flow | None, monitored: Monitored | None
) -> Whole:
    site, place, results = study.site, Place().assuming(study.site.section.assumptions), list[Result]()
    whole, members = (
        Whole(**vars(study), channels=channel.read_channels(site), walls=read_walls(site), monitored=monitored),
        [clauses.WING[check] for check in clauses.MEMBERS],
    )
    for each in whole.channels:
        here = place.named(each.name)
        results += _gather(channel.across(site, each, wings, here), [clauses.FLOTATION, *members], here)
        results += _gather(channel.along(study, each, wings, here), clauses.ALONG, here)
    for name, region in whole.walls.items():
        checks = [*(clauses.FRAME if name.endswith("breast") else clauses.WING).values()]
        results += _gather(check_wall(site, name, region, wings, place.named(name)), checks, place.named(name))
    if transverse is not None:
        found, whole.frames = check_transverse(site, transverse, place.assuming([_OWN_CASES]))
        results += found
    if flow is not None:
        try:
            whole.profile = profile_of(study, flow)
            rests = [a for result in study.results if result.id == "camber.height" for a in result.assumptions]
            rests += [a for case in study.cases if flow.settled for a in case.assumptions]
            results += check_flow(whole.profile, flow, place.assuming(rests))
        except Unchecked as reason:
            results += [place.unchecked(check, reason) for check in clauses.FLOW]
    if monitored is not None:
        checks = ([clauses.MEASURED] if monitored.barrel else []) + ([clauses.REVISED] if monitored.trial else [])
        found = _gather(check_monitoring(study, monitored, place), checks, place)
        done = {result.check for result in found if result.value is not None}
        results += [r for r in found if r.verdict is not Verdict.NOT_CHECKED or r.check not in done]
    whole.results += clauses.CHECKS.in_order(results)
    return whole
