"""The barrel (函体) as the section shows it: spans, their cross-sections and the joints between them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from shapely import Polygon
from shapely.affinity import translate

from chisui_checks.inputs import each
from chisui_checks.mechanics.concrete import second_moment
from chisui_checks.mechanics.strata import bottom_of, top_of
from chisui_geometry.message import DrawingError, InputError, Message, msg, nearest
from chisui_geometry.section import Region, Section

WIDEST_JOINT = 0.3
SHORTEST_SPAN = 0.8
MAX_SPANS = 200
_TOLERANCE = 0.02
_CORNER = 0.06
"""How much a chamfer, or the lean of a sloping span's end, takes from a corner, m."""


@dataclass(frozen=True)
class Span:
    name: str
    start: float
    end: float
    """Start and end are at the middle of the joints."""
    base: tuple[float, float]
    """The elevation of the underside at each."""
    profile: Polygon
    """The cross-section, with its underside at zero."""
    sources: tuple[str, ...] = ()

    def __hash__(self) -> int:
        return hash((self.name, self.start, self.end))

    @property
    def length(self) -> float:
        return self.end - self.start

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2

    @cached_property
    def width(self) -> float:
        return float(self.profile.bounds[2] - self.profile.bounds[0])

    @cached_property
    def height(self) -> float:
        return float(self.profile.bounds[3])

    @cached_property
    def perimeter(self) -> float:
        return float(self.profile.exterior.length)

    @cached_property
    def centroid(self) -> float:
        """Above the underside."""
        return float(self.profile.centroid.y)

    @cached_property
    def bore(self) -> float:
        return float(Polygon(self.profile.exterior).area - self.profile.area)

    @cached_property
    def inertia(self) -> float:
        return second_moment(self.profile)

    def base_at(self, x: ArrayLike) -> NDArray[np.float64]:
        return np.interp(np.asarray(x), (self.start, self.end), self.base)

    def outline(self) -> Polygon:
        (b0, b1), h = self.base, self.height
        return Polygon([(self.start, b0), (self.end, b1), (self.end, b1 + h), (self.start, b0 + h)])


@dataclass(frozen=True)
class Barrel:
    spans: tuple[Span, ...]
    gaps: tuple[float, ...]
    """Of the joints, as drawn; zero where one line stands for the joint."""

    @property
    def length(self) -> float:
        return self.spans[-1].end

    @cached_property
    def ends(self) -> NDArray[np.float64]:
        return np.array([0.0, *(span.end for span in self.spans)])

    @cached_property
    def span_names(self) -> list[str]:
        return [span.name for span in self.spans]

    @cached_property
    def joint_names(self) -> list[str]:
        return [f"J{i}" for i in range(1, len(self.spans))]

    @property
    def end_names(self) -> list[str]:
        return ["river", *self.joint_names, "land"]

    def index_at(self, x: float) -> int:
        return int(self.ends[1:-1].searchsorted(x, side="right"))

    def span_at(self, x: float) -> Span:
        return self.spans[self.index_at(x)]

    def base_at(self, x: float) -> float:
        return float(self.span_at(x).base_at(x))


@dataclass(frozen=True)
class _Piece:
    start: float
    end: float
    regions: list[Region]

    def fit(self) -> tuple[NDArray[np.float64], float]:
        """The line of the underside and the height, by medians, so that collars and keys do not count."""
        x = self.start + (self.end - self.start) * np.linspace(0.05, 0.95, 31)
        shapes = [region.shape for region in self.regions]
        bottom, top = bottom_of(shapes, x), top_of(shapes, x)
        slope = np.median(np.diff(bottom) / np.diff(x))
        line, height = np.array([slope, np.median(bottom - slope * x)]), float(np.median(top - bottom))
        straight = (np.abs(np.polyval(line, x) - bottom) < _TOLERANCE) & (np.abs(top - bottom - height) < _TOLERANCE)
        if straight.mean() < 0.6 or abs(slope) > 0.1:
            problem = msg("This span is not a straight box of one height. Leave other lines out of the role.")
            raise DrawingError(problem, _stretch(self.start, self.end))
        return line, height


def _stretch(start: float, end: float) -> Message:
    return msg("spans, x = {start:.2f} to {end:.2f} m", start=start, end=end)


def read_barrel(section: Section, names: list[str] | None) -> Barrel:
    """`names` says which drawn cross-section each span has."""
    pieces = _pieces(section.regions_of("spans"))
    gaps = [right.start - left.end for left, right in pairwise(pieces)]
    for gap, left in zip(gaps, pieces, strict=False):
        if not -_TOLERANCE <= round(gap, 3) <= WIDEST_JOINT:
            problem = msg(
                "The spans overlap here, or leave more than a joint between them. Pick one side view of "
                "one barrel, with all its spans."
            )
            raise DrawingError(problem, _stretch(*sorted((left.end, left.end + gap))))
    ends = np.round([0.0, *(piece.end + gap / 2 for piece, gap in zip(pieces, [*gaps, 0], strict=True))], 4)
    labels = [f"S{i}" for i in range(1, len(pieces) + 1)]
    spans: list[Span] = []
    for i, (piece, name) in enumerate(zip(pieces, each(names, labels, "sluiceway.sections"), strict=True)):
        line, height = piece.fit()
        base = np.polyval(line, ends[i : i + 2]).round(4)
        profile = _profile(piece, labels[i], height, name, section.regions_of("barrel"))
        sources = tuple(guid for region in piece.regions for guid in region.sources)
        spans.append(Span(labels[i], float(ends[i]), float(ends[i + 1]), (base[0], base[1]), profile, sources))
        if i and abs(spans[-2].base[1] - base[0]) > 0.5 * height:
            problem = msg("The spans are not in line here. Pick one side view of one barrel.")
            raise DrawingError(problem, _stretch(spans[-2].start, ends[i + 1]))
    return Barrel(tuple(spans), tuple(max(round(gap, 4), 0.0) for gap in gaps))


def _pieces(regions: Sequence[Region]) -> list[_Piece]:
    if regions[0].across is not None:
        pieces = [_Piece(r.shape.bounds[0], r.shape.bounds[2], [r]) for r in regions]
    else:
        pieces = [piece for run in _runs(regions) for piece in _divide(run)]
    end = max(piece.end for piece in pieces)
    pieces = sorted((p for p in pieces if round(p.end - p.start, 3) > WIDEST_JOINT), key=lambda p: p.start)
    if not 0 < len(pieces) <= MAX_SPANS or max(pieces[0].start, end - pieces[-1].end) > _CORNER:
        problem = msg(
            "{n} spans were found; 1 to {most} are possible, with nothing else before the first or after the "
            "last. Check the role.",
            n=len(pieces),
            most=MAX_SPANS,
        )
        raise DrawingError(problem, "spans")
    for piece in pieces:
        if round(piece.end - piece.start, 3) < SHORTEST_SPAN:  # taken for a span, it would add a joint
            problem = msg(
                "This is too short for a span and too wide for a joint. Show a joint as one line, or as two "
                "up to {widest:g} m apart, and leave collars and walls out of the role.",
                widest=WIDEST_JOINT,
            )
            raise DrawingError(problem, _stretch(piece.start, piece.end))
    return pieces


def _runs(regions: Sequence[Region]) -> list[_Piece]:
    """Faces that follow one another with no space between."""
    runs: list[_Piece] = []
    for region in sorted(regions, key=lambda region: region.shape.bounds):
        left, _, right, _ = region.shape.bounds
        if runs and left < runs[-1].end + 1e-4:
            runs[-1] = replace(runs[-1], end=max(runs[-1].end, right), regions=[*runs[-1].regions, region])
        else:
            runs.append(_Piece(left, right, [region]))
    return runs


def _divide(run: _Piece) -> list[_Piece]:
    """A joint is an upright line that meets both the underside and the top, whether or not it crosses the bore."""
    shapes = [region.shape for region in run.regions]
    whole = shapely.union_all(shapes)
    parts = shapely.get_parts(whole.buffer(1e-4))
    if len(parts) > 1 and min(part.bounds[3] - part.bounds[1] for part in parts) > 1.2:
        problem = msg("Two views lie one above the other. Pick the side view with a window.")
        raise DrawingError(problem, _stretch(run.start, run.end))
    edges = np.array([pair for shape in shapes for pair in pairwise(shape.simplify(1e-3).exterior.coords)])
    rise = np.abs(edges[:, 1] - edges[:, 0])
    upright = edges[rise[:, 0] < 0.1 * rise[:, 1]]
    x, low, high = upright[:, :, 0].mean(axis=1), upright[:, :, 1].min(axis=1), upright[:, :, 1].max(axis=1)
    floor = np.fmax(bottom_of(shapes, x - 0.1), bottom_of(shapes, x + 0.1))
    roof = np.fmin(top_of(shapes, x - 0.1), top_of(shapes, x + 0.1))
    from_floor = x[(low < floor + _CORNER) & (high > floor + _CORNER + _TOLERANCE)]
    from_roof = x[(high > roof - _CORNER) & (low < roof - _CORNER - _TOLERANCE)]
    stops = [run.start]
    for at in np.sort(np.concatenate([from_floor, from_roof])):
        if not stops[-1] + 0.004 < at < run.end - 0.004:
            continue
        if max(np.abs(side - at).min(initial=1.0) for side in (from_floor, from_roof)) > 0.1:
            problem = msg("A line crosses only one slab. Draw a joint through both, or leave the line out.")
            raise DrawingError(problem, _stretch(at, at))
        stops.append(float(at))
    return [_Piece(start, end, run.regions) for start, end in pairwise([*stops, run.end])]


def _profile(piece: _Piece, label: str, height: float, name: str | None, drawn: list[Region]) -> Polygon:
    shape = piece.regions[0].across
    if shape is None:
        shape = _choose(label, height, name, drawn).across
        assert shape is not None
        shape = translate(shape, -(shape.bounds[0] + shape.bounds[2]) / 2)
    if shape.geom_type != "Polygon" or not 0 < len(shape.interiors) <= 6 or shape.area > 0.9 * shape.envelope.area:
        problem = msg(
            "The cross-section of {span} is not a hollow box. It needs an outer face and its cells.", span=label
        )
        raise DrawingError(problem, _stretch(piece.start, piece.end))
    return shapely.set_precision(translate(shape, 0, -shape.bounds[1]), 1e-5, mode="pointwise")


def _choose(label: str, height: float, name: str | None, drawn: list[Region]) -> Region:
    """By name, or else the one cross-section of the span's height."""
    named = drawn if name is None else [region for region in drawn if region.name == name]
    if name is not None and not named:
        hint = nearest(name, (region.name for region in drawn))
        raise InputError(msg('No cross-section is named "{name}". {hint}', name=name, hint=hint), "sluiceway.sections")
    shapes = [(r, translate(r.across, -r.across.bounds[0], -r.across.bounds[1])) for r in named if r.across]
    fitting = [(region, shape) for region, shape in shapes if abs(shape.bounds[3] - height) <= _TOLERANCE]
    listed = ", ".join(f"{region.name}: {shape.bounds[2]:.3f} × {shape.bounds[3]:.3f} m" for region, shape in shapes)
    if not fitting:
        problem = msg(
            "{span} is {height:.3f} m high in the side view, and no cross-section is ({drawn}). If that "
            "view has another scale, give its pick `enlarged`; if only its heights have, `vertical_exaggeration`.",
            span=label,
            height=height,
            drawn=listed,
        )
        raise InputError(problem, "layers.barrel")
    if any(shape.symmetric_difference(fitting[0][1]).area > 0.002 * shape.area for _, shape in fitting):
        problem = msg(
            "Several cross-sections fit {span} ({drawn}). List the name of each span's, from the river end.",
            span=label,
            drawn=listed,
        )
        raise InputError(problem, "sluiceway.sections")
    return fitting[0][0]
