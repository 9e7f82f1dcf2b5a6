"""Recognise the barrel in a side view: its slabs by the cross-section's heights, and its joints by the dimensions."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from shapely import Polygon

from chisui.structures.sluiceway.sheet.cross_section import Profile
from chisui_checks.sluiceway.barrel import SHORTEST_SPAN, WIDEST_JOINT
from chisui_geometry.message import msg
from chisui_geometry.sheet.dimensions import chains
from chisui_geometry.sheet.lines import Lines, Mask, Points, clusters, covered, united
from chisui_geometry.sheet.sight import Sight

_STEP = 0.05
_ON = 0.012
"""A line this near to where the cross-section puts a face is that face, m."""
_AT = 0.025
"""A dimension this near to a line measures it, m."""


@dataclass(frozen=True)
class Drawn:
    """The barrel as it was recognised."""

    spans: list[Polygon]
    profiles: list[Profile]
    slope: float
    invert: float
    """At x = 0."""
    pen: int
    confirmed: bool
    """A chain of dimensions gives these spans."""

    @property
    def ends(self) -> tuple[float, float]:
        return self.spans[0].bounds[0], self.spans[-1].bounds[2]

    def profile_at(self, x: float) -> Profile:
        return next(
            (p for span, p in zip(self.spans, self.profiles, strict=True) if x <= span.bounds[2]), self.profiles[-1]
        )

    def underside(self, x: float) -> float:
        return self.invert + self.slope * x - self.profile_at(x).faces[0]

    def top(self, x: float) -> float:
        return self.underside(x) + self.profile_at(x).height


class _Rails:
    """The lines of one slope, with heights counted from that slope, and where along x each height has a line."""

    def __init__(self, lines: Lines, slope: float) -> None:
        self.slope, self.lines = slope, lines.moved(lambda xy: xy - slope * xy[..., :1] * np.array([0, 1]))
        self.parallel = self.lines[(self.lines.size[:, 1] < 0.004) & (self.lines.size[:, 0] > 0.1)]
        self.x = np.arange(lines.bounds[0], lines.bounds[2], _STEP) + _STEP / 2

    def between(self, low: float, high: float) -> Mask:
        own = self.parallel[(self.parallel.middle[:, 1] > low) & (self.parallel.middle[:, 1] < high)]
        count = np.zeros(len(self.x) + 1, dtype=int)
        np.add.at(count, np.searchsorted(self.x, own.low[:, 0]), 1)
        np.add.at(count, np.searchsorted(self.x, own.high[:, 0]), -1)
        return np.asarray(count.cumsum()[:-1] > 0)

    def at(self, height: float) -> Mask:
        return self.between(height - _ON, height + _ON)

    def faces(self, profile: Profile, invert: float) -> list[Mask]:
        """Underside, invert, soffit and top."""
        floor, soffit = profile.faces
        return [self.at(invert - floor + height) for height in (0, floor, soffit, profile.height)]

    def score(self, profile: Profile, invert: float) -> float:
        under, floor, soffit, top = self.faces(profile, invert)
        return float(((under & top).sum() + (floor & soffit & (under | top)).sum()) * _STEP)

    def heights(self) -> list[float]:
        z, lengths = self.parallel.middle[:, 1], self.parallel.length
        found = sorted(clusters(z, 0.003), key=lambda own: -lengths[own].sum())[:60]
        return [float(z[own[lengths[own].argmax()]]) for own in found if lengths[own].sum() > 1]


def _slopes(lines: Lines) -> list[float]:
    long = lines[(lines.size[:, 0] > 0.9) & (lines.size[:, 1] < 0.08 * lines.size[:, 0])]
    step = long.xy[:, 1] - long.xy[:, 0]
    slopes = step[:, 1] / step[:, 0]
    found = sorted(clusters((slopes / 2e-4).round(), 0.5), key=lambda own: -long.length[own].sum())[:5]
    return [float(np.average(slopes[own], weights=long.length[own] ** 2)) for own in found]


@dataclass
class _Cut:
    """Upright lines across the slabs, close enough together to be one joint."""

    low: float
    high: float
    rank: int
    """3 for lines that end at the barrel's faces, 2 for a collar, 1 for lines that run past, 0 for one slab only."""
    solid: bool = True
    faces: list[float] = field(default_factory=list)

    @property
    def x(self) -> float:
        return (self.low + self.high) / 2

    def has(self, x: float) -> bool:
        return self.low - _AT <= x <= self.high + _AT


def find_barrel(sight: Sight, profiles: Sequence[Profile], piles: Sequence[float]) -> Drawn | None:
    """`piles` are the x of plumb members, whose walls and outlines cross the slabs too."""
    if not profiles or not 2 < sight.lines.bounds[2] - sight.lines.bounds[0] < 2000:
        return None
    fits = [
        (rails.score(profile, z + profile.faces[0]), rails, profile, z + profile.faces[0])
        for rails in (_Rails(sight.lines, slope) for slope in _slopes(sight.lines))
        for profile in profiles
        for z in rails.heights()
    ]
    if not fits or (best := max(fits, key=lambda fit: fit[0]))[0] < 2:
        return None
    _, rails, profile, invert = best
    stretch = _stretch(sight, rails, profile, invert)
    singles, wrapping = _crossing(rails, profile, invert)
    if stretch is None or (ends := _ends(sight, stretch, singles)) is None:
        return None
    singles = [cut for cut in singles if ends[0] + 0.07 < cut.x < ends[1] - 0.07]
    inner = _with_collars(_grouped(singles), [x for x in wrapping if ends[0] + 0.07 < x < ends[1] - 0.07], piles)
    middle = invert + rails.slope * float(np.mean(ends))
    joints, confirmed = _joints(sight, inner, ends, piles, middle)
    edges = [ends[0], *(x for joint in joints for x in _faces_of(joint)), ends[1]]
    pieces = _roofed(rails, profile, invert, list(zip(edges[::2], edges[1::2], strict=True)))
    if not pieces:
        return None
    own = [_profile_of(sight, rails, profiles, profile, invert, piece) for piece in pieces]
    spans = [_outline(piece, each, invert, rails.slope) for piece, each in zip(pieces, own, strict=True)]
    on_top = rails.parallel[np.abs(rails.parallel.middle[:, 1] - (invert - profile.faces[0] + profile.height)) < _ON]
    pen = int(np.bincount(on_top.pen, on_top.length).argmax()) if len(on_top) else -1
    return Drawn(spans, own, rails.slope, invert, pen, confirmed)


def _stretch(sight: Sight, rails: _Rails, profile: Profile, invert: float) -> tuple[float, float] | None:
    """Where the bore runs; without its faces, where the underside and the top do."""
    under, floor, soffit, top = rails.faces(profile, invert)
    outer, bore = under & top, floor & soffit
    x = rails.x[bore if bore.sum() > 0.5 * outer.sum() else outer]
    found = united(np.column_stack([x - _STEP / 2, x + _STEP / 2]), 1.7)
    if not len(found):
        return None
    start, end = max(found, key=lambda run: run[1] - run[0])
    for a, b in found:
        if b - a > 2 and a != start and outer[(rails.x > a) & (rails.x < b)].mean() > 0.5:
            text = msg(
                "Another {length:.1f} m of box lies in line with the barrel, apart from it. It was left out.",
                length=b - a,
            )
            sight.doubt("barrel", text, ((a + b) / 2, invert + rails.slope * a))
    return float(start), float(end)


def _crossing(rails: _Rails, profile: Profile, invert: float) -> tuple[list[_Cut], list[float]]:
    """The upright lines through a slab, and the x of those that stand out a little both over and under the barrel."""
    lines = rails.lines
    under, (floor, soffit) = invert - profile.faces[0], profile.faces
    top = under + profile.height
    upright = lines[(lines.size[:, 0] < 0.06 * lines.size[:, 1]) & lines.meeting((-np.inf, under - 1, np.inf, top + 1))]
    singles, wrapping = [], []
    for own in clusters(upright.middle[:, 0], 0.003 + 3 * abs(rails.slope)):
        x = upright.middle[own, 0]
        heights = united(np.column_stack([upright.low[own, 1], upright.high[own, 1]]), 0.02)
        slabs = [covered(heights, a, b) > 0.55 for a, b in ((under, under + floor), (under + soffit, top))]
        met = heights[(heights[:, 1] > under - 0.02) & (heights[:, 0] < top + 0.02)]
        past = sorted((under - met.min(), met.max() - top)) if len(met) else [0.0, 0.0]
        if past[0] > 0.1 and past[1] < 0.8 and np.ptp(x) < 0.1:
            wrapping.append(float(x.mean()))
        if any(slabs):
            crossing = x[(upright.high[own, 1] > under + 0.03) & (upright.low[own, 1] < top - 0.03)]
            rank = 0 if not all(slabs) else 3 if past[0] < 0.05 and past[1] < 0.45 else 1
            singles.append(
                _Cut(
                    crossing.min(),
                    crossing.max(),
                    rank,
                    bool(upright.solid[own].any()),
                    [*np.unique(crossing.round(4))],
                )
            )
    return singles, wrapping


def _grouped(singles: list[_Cut]) -> list[_Cut]:
    """A joint may be two faces, with a flexible fitting between or beside them."""
    cuts = []
    for group in clusters([cut.x for cut in singles], WIDEST_JOINT + 0.002):
        own = [singles[i] for i in group]
        through = [cut for cut in own if cut.rank and cut.solid]
        faces = [face for cut in through for face in cut.faces]
        close = [pair for pair in pairwise(faces) if 0.004 < pair[1] - pair[0] < 0.061]
        best = [cut for cut in own if cut.rank == 3 and cut.solid]
        if best and best[-1].high - best[0].low <= WIDEST_JOINT + 0.002:
            cuts.append(_Cut(best[0].low, best[-1].high, 3, True, [face for cut in best for face in cut.faces]))
        elif close:
            cuts += [_Cut(a, b, 3, True, [a, b]) for a, b in close]
        else:
            cuts += [replace(cut, rank=min(cut.rank, 1)) if not cut.solid else cut for cut in own]
    return cuts


def _with_collars(cuts: list[_Cut], wrapping: list[float], piles: Sequence[float]) -> list[_Cut]:
    """A collar wraps the barrel round a joint, which it may hide. With a pile under it, it is a cutoff wall."""
    faces = [x for x in wrapping if not _is_midway(x, wrapping)]
    for a, b in pairwise(faces):
        if not 0.35 < b - a < 2.1 or any(a < x < b for x in piles):
            continue
        cuts = [cut for cut in cuts if cut.rank == 3 or not (cut.has(a) or cut.has(b))]
        within = [cut for cut in cuts if abs(cut.x - (a + b) / 2) < 0.06]
        if within:
            cuts = [cut for cut in cuts if not (cut.has(a) or cut.has(b))]
        for cut in within:
            cut.rank = 3
        cuts += [] if within else [_Cut((a + b) / 2, (a + b) / 2, 2)]
    return sorted(cuts, key=lambda cut: cut.x)


def _is_midway(x: float, wrapping: list[float]) -> bool:
    """Where the ends of the spans are thickened, the joint's own faces stand out as a collar's do."""
    before, after = ([abs(other - x) for other in wrapping if 0.17 < (other - x) * way < 1.1] for way in (-1, 1))
    return any(abs(a - b) < 0.07 for a in before for b in after)


def _ends(sight: Sight, stretch: tuple[float, float], cuts: list[_Cut]) -> tuple[float, float] | None:
    """The lines across the slabs at which the bore ends. Under a pier it may stop short, for the gate's slot."""
    stops = np.array([stop for each in sight.ink.dimensions if each.axis == 0 for stop in each.stops] or [np.inf])
    found = []
    for end, outward in zip(stretch, (-1, 1), strict=True):
        faces = np.array([face for cut in cuts for face in cut.faces] or [np.inf])
        beyond = (faces - end) * outward
        at_end = faces[np.abs(beyond) < 0.07]
        further = sorted(faces[(beyond >= 0.07) & (beyond < 3)], key=lambda face: abs(face - end))
        measured = [face for face in [*at_end, *further] if np.abs(stops - face).min() < 0.005]
        at_end = at_end[np.argsort(at_end * outward)]
        if len(at_end) and (not measured or measured[0] in at_end or _is_through(cuts, at_end[0])):
            found.append(float(next((face for face in at_end if face in measured), at_end[0])))
        elif measured or further:
            found.append(float((measured or further)[0]))
            if not measured:
                text = msg("The bore stops short of this end of the barrel, and no dimension marks the end.")
                sight.doubt("barrel", text, (found[-1], sight.lines.middle[:, 1].mean()))
        else:
            return None
    return found[0], found[1]


def _is_through(cuts: list[_Cut], x: float) -> bool:
    return any(cut.rank and cut.has(x) for cut in cuts)


def _span_chain(
    sight: Sight, cuts: list[_Cut], ends: tuple[float, float], piles: Sequence[float]
) -> tuple[list[float], bool]:
    """The inner stops of the chain that gives the spans, and whether there is one."""
    best: tuple[float, list[float]] = (-np.inf, [])
    for chain in chains(sight.ink.dimensions, 0, 0.035):
        stops = np.array([stop for dimension in chain for stop in dimension.stops])
        if any(np.abs(stops - end).min() > _AT for end in ends):
            continue
        stops = stops[(stops > ends[0] + 0.05) & (stops < ends[1] - 0.05)]
        inner = [float(stops[own].mean()) for own in clusters(stops, WIDEST_JOINT + 0.002)]
        hits = [max((cut.rank for cut in cuts if cut.has(x)), default=-1) for x in inner]
        at_piles = [any(abs(x - pile) < 0.7 for pile in piles) for x in inner]
        score = sum(
            2 if hit > 1 else -0.5 if at_pile or hit < 0 else 1 for hit, at_pile in zip(hits, at_piles, strict=True)
        )
        if (inner or not any(cut.rank > 1 for cut in cuts)) and (score > 0 or not inner or not any(at_piles)):
            best = max(best, (score if score > 0 or not inner else -1.0, inner))
    return best[1], best[0] > -np.inf


def _joints(
    sight: Sight, cuts: list[_Cut], ends: tuple[float, float], piles: Sequence[float], z: float
) -> tuple[list[_Cut], bool]:
    """Also says whether a chain of dimensions gives just these."""
    stops, has_chain = _span_chain(sight, cuts, ends, piles)

    def at_pile(cut: _Cut) -> bool:
        return any(abs(cut.x - x) < 0.7 for x in piles)

    def is_clear(x: float) -> bool:
        return min(x - ends[0], ends[1] - x) > SHORTEST_SPAN - 0.005

    measured = [max(own, key=lambda cut: cut.rank) for x in stops if (own := [cut for cut in cuts if cut.has(x)])]
    measured = [
        cut for cut in measured if is_clear(cut.x) and (cut.rank > 1 or (not at_pile(cut) and _is_mid(cut, ends)))
    ]
    corners = sight.ink.geometry.xy[..., 0].ravel()
    stray = [x for x in stops if np.abs(corners - x).min() > _AT and not any(cut.has(x) for cut in cuts)]
    settled = has_chain and bool(measured) and not stray
    joints = list(measured)
    for cut in (cut for cut in cuts if cut not in measured):
        near_end = min(cut.x - ends[0], ends[1] - cut.x) < 2.5
        if cut.rank > 1 and settled and not near_end and not at_pile(cut):
            sight.doubt(
                "joint",
                msg("A line crosses both slabs here, and the span dimensions give no joint. It was left out."),
                (cut.x, z),
            )
        elif cut.rank > 1 and not settled and is_clear(cut.x):
            joints.append(cut)
            if cut.rank == 2 and not sight.labels_at(
                Polygon.from_bounds(cut.x - 1, z - 9, cut.x + 1, z + 9), "カラ|継手|collar|joint"
            ):
                sight.doubt(
                    "joint", msg("A collar was taken to hide a joint here, which no dimension bears out."), (cut.x, z)
                )
        elif cut.solid and not at_pile(cut) and not settled and not (has_chain and (near_end or not stops)):
            sight.doubt(
                "joint", msg("A line crosses the slabs here, and is not drawn as a joint. It was left out."), (cut.x, z)
            )
    for x in stray:
        sight.doubt(
            "joint",
            msg("The span dimensions stop here, where no joint is drawn. The drawn joints were used."),
            (x, z),
            _ending_at(sight, x),
        )
    joints.sort(key=lambda cut: cut.x)
    for first, second in pairwise(joints):
        if second.x - first.x < SHORTEST_SPAN:
            sight.doubt(
                "joint", msg("These two lines are too close for a span and too far apart for one joint."), (first.x, z)
            )
    return joints, has_chain and not stray and len(joints) == len(measured)


def _ending_at(sight: Sight, x: float) -> tuple[int, ...]:
    """The sources of the dimensions that stop at an x."""
    own = (each for each in sight.ink.dimensions if each.axis == 0 and min(abs(stop - x) for stop in each.stops) < 0.16)
    return tuple(source for each in own for source in each.sources)


def _is_mid(cut: _Cut, ends: tuple[float, float]) -> bool:
    """Near an end, dimensions also mark the pier and the breast wall."""
    return min(cut.x - ends[0], ends[1] - cut.x) > 3.0


def _faces_of(joint: _Cut) -> tuple[float, float]:
    """The innermost pair about its middle."""
    gap = min((abs(face - joint.x) for face in joint.faces), default=0.0)
    return joint.x - gap, joint.x + gap


def _roofed(
    rails: _Rails, profile: Profile, invert: float, pieces: list[tuple[float, float]]
) -> list[tuple[float, float]]:
    """An open channel whose walls are as high as the bore is no span."""
    soffit = invert - profile.faces[0] + profile.faces[1]
    roof = rails.between(soffit + 0.1, invert - profile.faces[0] + profile.height + 0.6)
    kept = [i for i, (a, b) in enumerate(pieces) if roof[(rails.x > a) & (rails.x < b)].mean() > 0.15]
    return pieces[kept[0] : kept[-1] + 1] if kept else []


def _profile_of(
    sight: Sight, rails: _Rails, profiles: Sequence[Profile], usual: Profile, invert: float, piece: tuple[float, float]
) -> Profile:
    """That which fits most of a span. Its ends may be thicker."""
    within = (rails.x > piece[0]) & (rails.x < piece[1])

    def share(profile: Profile) -> float:
        under, _, _, top = rails.faces(profile, invert)
        return float(min(under[within].mean(), top[within].mean()))

    alike = [each for each in profiles if abs(np.ptp(each.faces) - np.ptp(usual.faces)) < _ON or each is usual]
    best = max(alike, key=lambda each: share(each) + 0.01 * (each is usual))
    if share(best) < 0.2:
        text = msg('No cross-section has the outer faces of this span. "{name}" was used.', name=usual.name)
        sight.doubt("cross-section", text, (sum(piece) / 2, invert + rails.slope * piece[0]))
        return usual
    return best


def _outline(piece: tuple[float, float], profile: Profile, invert: float, slope: float) -> Polygon:
    x = np.array(piece)
    under: Points = invert - profile.faces[0] + slope * x
    return Polygon([*zip(x, under, strict=True), *zip(x[::-1], under[::-1] + profile.height, strict=True)])
