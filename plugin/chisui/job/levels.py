"""The levels of a job, held against each other and against the section."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from chisui.job.key_tree import Entry, dotted, entries
from chisui.job.keys import Job
from chisui_checks.inputs import ELEVATIONS, extra
from chisui_geometry.message import Message, msg
from chisui_geometry.section import Doubt, Section

_BEYOND = 10.0
"""No level of a structure lies this far above or below all that is drawn of it, m."""
_DEEP_WATER = 4.0
"""Groundwater that is deeper than this needs a datum to be believed, m."""


@dataclass(frozen=True)
class Heights:
    """Of a levee or what stands in for one."""

    bottom: float
    """The lowest of all that is drawn."""
    bed: float
    """The lowest level at which the river can reach the structure."""
    crest: float | None


def level_keys(job: Job) -> list[Entry]:
    """Those that the job gives for its checks."""
    return [
        entry
        for entry in entries(job)
        if entry.given
        and entry.path[0] not in ("source", "borings")
        and extra(entry.field, "usual") == list(ELEVATIONS)
    ]


def level_doubts(job: Job, section: Section, heights: Heights) -> Iterator[Doubt]:
    """One for each key at most."""
    found: dict[str, Message] = {}
    for key, text in (*_water(job, section, heights), *_far_off(job, heights)):
        found.setdefault(key, text)
    for key, text in found.items():
        if not section.has_datum:
            text = msg("{text} The file has no datum: see source.datum.", text=text)
        yield Doubt("water-level", text, key)


def _water(job: Job, section: Section, heights: Heights) -> Iterator[tuple[str, Message]]:
    river, land, ground = job.water.river, job.water.land, job.water.ground
    if river is not None and land is not None and land > river:
        text = msg(
            "The water is higher on the land side ({land:g} m) than in the river ({river:g} m). Are they swapped?",
            land=land,
            river=river,
        )
        yield "water.land", text
    if river is not None and river <= heights.bed:
        text = msg(
            "The flood, {level:g} m, is no higher than the foot of the structure, {bed:.2f} m.",
            level=river,
            bed=heights.bed,
        )
        yield "water.river", text
    elif river is not None and ground is not None and ground > river:
        text = msg("The groundwater, {ground:g} m, is higher than the flood, {river:g} m.", ground=ground, river=river)
        yield "water.ground", text
    for key, level in (("water.river", river), ("water.land", land), ("water.ground", ground)):
        if level is not None and heights.crest is not None and level > heights.crest + 0.01:
            yield key, msg("The level {level:g} m is above the crest, {crest:.2f} m.", level=level, crest=heights.crest)
    is_placed = section.has_datum or abs(heights.bed) < 0.01  # who draws the ground at y = 0 counts from there
    if ground is not None and not is_placed and ground < heights.bed - _DEEP_WATER:
        text = msg("The groundwater is {depth:.1f} m under the foot of the structure.", depth=heights.bed - ground)
        yield "water.ground", text


def _far_off(job: Job, heights: Heights) -> Iterator[tuple[str, Message]]:
    """Groundwater and a firm layer may lie at any depth."""
    highest = (heights.bed + _BEYOND if heights.crest is None else heights.crest) + _BEYOND
    for entry in level_keys(job):
        lowest = -math.inf if entry.path[-1] in ("ground", "firm_level") else heights.bottom - _BEYOND
        for level in entry.value if isinstance(entry.value, list) else [entry.value]:
            if not lowest <= level <= highest:
                yield dotted(entry.path), msg("The level {level:g} m lies far above or below the section.", level=level)
