"""Hold what was read against the sheet's own words: its dimensions, levels and slopes."""

import re
from collections.abc import Sequence

import numpy as np
import shapely

from chisui_geometry.message import Message, msg
from chisui_geometry.sheet.faces import segments_of
from chisui_geometry.sheet.ink import Level
from chisui_geometry.sheet.lines import Points
from chisui_geometry.sheet.sight import Sight
from chisui_geometry.sheet.words import level_in, slope_in

_AT = 0.016
"""A dimension this near to a corner measures it. It may stop at the middle of a joint, or at its face, m."""
_CROWN = 0.16
"""A crest may be crowned or paved this much, m."""


def hold(sight: Sight, shapes: Sequence[shapely.Geometry]) -> int:
    """Returns how many dimensions bear the shapes out."""
    edges = np.concatenate([segments_of(shape.simplify(1e-3)) for shape in shapes] + [np.empty((0, 2, 2))])
    if not len(edges):
        return 0
    _hold_levels(sight, edges)
    _hold_slopes(sight, edges)
    return _hold_dimensions(sight, edges.reshape(-1, 2))


def hold_crest(sight: Sight, top: float) -> None:
    """The planned height of the levee, as a mark gives it, against the top of what was read as the levee."""
    marks = [level for level in sight.ink.levels if re.search("計画(堤防|天端)|堤防(高|天端)", level.says.name)]
    marks = [level for level in marks if not re.search("現況|既設|余盛|施工", level.says.name)]
    if marks and all(abs(level.says.value - top) > _CROWN for level in marks):
        sight.doubt("levee", _not_the_crest(marks[0].text, top), marks[0].at)
    for label in sight.ink.texts:  # FH=8.70 under a station; one far from the crest is that of the bed
        says = level_in(label.text)
        if says and re.fullmatch(r"f\.?h\.?|計画高", says.name) and _CROWN < abs(says.value - top) < 2:
            sight.doubt("levee", _not_the_crest(label.text, top), label.at)


def _not_the_crest(text: str, top: float) -> Message:
    return msg('The sheet says "{text}", and the levee that was read rises to {top:.2f} m.', text=text, top=top)


def _hold_dimensions(sight: Sight, corners: Points) -> int:
    count = 0
    for dimension in sight.ink.dimensions:
        if dimension.sources[0] in sight.found.explained:
            continue
        on_corner = [np.abs(corners[:, dimension.axis] - stop).min() < _AT for stop in dimension.stops]
        value, drawn = dimension.value, dimension.drawn
        readings = (value.metres, value.metres * 10, value.metres * 1000) if value.metres < 0.1 else (value.metres,)
        if any(abs(each - drawn) <= min(value.rounding, 0.05) + 0.0105 for each in readings):
            if all(on_corner):
                sight.agree(msg("Height") if dimension.axis else msg("Length"), dimension.text, drawn)
                count += 1
        elif any(on_corner) and drawn > 0.05:
            text = msg(
                'The dimension "{text}" measures {drawn:.3f} m as it is drawn. The drawn lines were used.',
                text=dimension.text,
                drawn=drawn,
            )
            sight.doubt("dimension", text, dimension.at, dimension.sources)
    return count


def doubt_level(sight: Sight, level: Level) -> None:
    text = msg(
        'The level "{text}" is drawn at elevation {drawn:.3f} m by the datum and the scale of its view.',
        text=level.text,
        drawn=level.at[1],
    )
    sight.doubt("level", text, level.at, level.sources)


def _hold_levels(sight: Sight, edges: Points) -> None:
    for level in sight.ink.levels:
        if level.sources[0] in sight.found.explained:
            continue
        if abs(level.at[1] - level.says.value) <= level.says.rounding + 0.0105:
            if level.says.name or level.says.pointed or "." in level.text:
                sight.agree(msg("Level"), level.text, float(level.at[1]))
        elif level.sure:
            doubt_level(sight, level)
    flat = edges[np.abs(edges[:, 0, 1] - edges[:, 1, 1]) < 0.05 * np.abs(edges[:, 0, 0] - edges[:, 1, 0])]
    for label in sight.ink.texts:
        if (says := level_in(label.text)) and says.name.replace(".", "") in ("fh", "gh") and len(flat):
            nearest = flat[..., 1].flat[np.abs(flat[..., 1] - says.value).argmin()]
            if abs(nearest - says.value) <= says.rounding + 0.0105:
                sight.agree(msg("Level"), label.text, float(nearest))


def _hold_slopes(sight: Sight, edges: Points) -> None:
    """A slope belongs to the slanted line that is nearest to it. That may be none of the lines that were read."""
    drawn, run = sight.ink.geometry, np.abs(edges[:, 1] - edges[:, 0])
    slanted = (run[:, 1] > 0.3) & (run[:, 0] > 0.01)
    if not slanted.any():
        return
    read, slopes = shapely.linestrings(edges[slanted]), run[slanted, 0] / run[slanted, 1]
    for label in sight.ink.labels:
        if (slope := slope_in(label.text)) is None or not slope.metres:
            continue
        at, reach = shapely.Point(label.at), 4 * sight.text_height
        apart = shapely.distance(read, at)
        fits = np.abs(slopes - slope.metres) <= min(slope.rounding, 0.05) + 0.02 * slope.metres
        others = drawn[drawn.near(label.at, reach)]
        others = others[others.oblique & (others.size[:, 1] > 0.3)]
        if (fits & (apart < reach)).any():
            sight.agree(msg("Slope"), label.text, float(slopes[fits][apart[fits].argmin()]))
        elif (
            apart.min() < reach and not np.isclose(others.size[:, 0] / others.size[:, 1], slope.metres, rtol=0.04).any()
        ):
            text = msg(
                'The slope "{text}" is drawn as 1:{drawn:.2f}. The drawn line was used.',
                text=label.text,
                drawn=slopes[apart.argmin()],
            )
            sight.doubt("slope", text, label.at, label.sources)
