"""One layout of a sluiceway, as a site to check, as keys of the job and as a section to draw."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from shapely import LineString, Polygon
from shapely.affinity import translate

from chisui_checks.inputs import revised
from chisui_checks.sluiceway.barrel import Barrel, Span
from chisui_checks.sluiceway.fixtures import Cutoff
from chisui_checks.sluiceway.site import Site
from chisui_geometry.section import Line, Region, Section

_NEAR = 0.7
_PLATE = 0.1
"""Half the thickness of a cutoff in a model."""


@dataclass(frozen=True)
class Layout:
    joints: tuple[float, ...]
    depths: tuple[float, ...]
    laterals: tuple[float | None, ...]
    share: float = 1.0
    """Of the camber that minimises the differential settlement."""
    trim: tuple[float, ...] = ()
    """Added to the camber at each span end."""

    def steel(self, site: Site) -> float:
        """The area of the sheet piles, less the hole for the barrel, m²."""
        total = 0.0
        for cutoff, depth, lateral in zip(site.cutoffs, self.depths, self.laterals, strict=True):
            span, above = site.barrel.span_at(cutoff.x), max(cutoff.top - cutoff.base, 0.0)
            total += (span.width + 2 * (lateral or 0)) * (depth + above) - span.width * min(above, span.height)
        return round(float(total), 3)


def drawn_layout(site: Site) -> Layout:
    return Layout(
        tuple(site.barrel.ends[1:-1].tolist()),
        tuple(round(cutoff.depth, 4) for cutoff in site.cutoffs),
        tuple(cutoff.lateral for cutoff in site.cutoffs),
    )


@lru_cache(maxsize=4096)
def _span(like: Span, name: str, start: float, end: float, base: tuple[float, float]) -> Span:
    """Layouts share most of their spans, and so what has been measured on them."""
    return replace(like, name=name, start=start, end=end, base=base)


def _barrel(drawn: Barrel, joints: tuple[float, ...]) -> Barrel:
    spans = []
    for number, (start, end) in enumerate(pairwise([0.0, *joints, drawn.length]), 1):
        first, last = (
            round(float(drawn.span_at(x + inwards).base_at(x)), 4) for x, inwards in ((start, 1e-6), (end, -1e-6))
        )
        spans.append(_span(drawn.span_at((start + end) / 2), f"S{number}", start, end, (first, last)))
    gaps = dict(zip(drawn.ends[1:-1].tolist(), drawn.gaps, strict=True))
    return Barrel(tuple(spans), tuple(gaps.get(x, min(drawn.gaps, default=0.0)) for x in joints))


def job_keys(site: Site, layout: Layout) -> dict[str, Any]:
    """The keys under [sluiceway] that list spans or name joints, for the new ones.

    Springs and loads are means over the old spans that a new one covers, and its bars are the heaviest of theirs.
    """
    inputs, old, ends = site.inputs, site.barrel, np.array([0.0, *layout.joints, site.barrel.length])
    if np.array_equal(ends, old.ends):
        return {}
    overlaps = np.maximum(np.minimum(ends[1:, None], old.ends[1:]) - np.maximum(ends[:-1, None], old.ends[:-1]), 0)
    keys: dict[str, Any] = {}
    for name in ("kv", "ks", "loading_width", "line_load"):
        if isinstance(values := getattr(inputs, name), list):
            keys[name] = [float(f"{mean:.5g}") for mean in overlaps @ values / np.diff(ends)]
    for name, heaviest in (("bar_diameter", max), ("bar_spacing", min)):
        if isinstance(values := getattr(inputs.concrete, name), list):
            keys[f"concrete.{name}"] = [heaviest(values[i] for i in np.flatnonzero(row > 1e-3)) for row in overlaps]
    if inputs.sections:
        keys["sections"] = [inputs.sections[i] for i in overlaps.argmax(axis=1)]
    if inputs.joints.at:
        keys["joints.at"] = {
            f"J{layout.joints.index(old.ends[int(name[1:])]) + 1}": joint for name, joint in inputs.joints.at.items()
        }
    return keys


def laid_out(site: Site, layout: Layout) -> Site:
    cutoffs = [
        replace(c, lateral=lateral)
        if abs(depth - c.depth) < 1e-4
        else replace(c, tip=round(c.base - depth, 4), lowest=round(c.base - depth, 4), lateral=lateral)
        for c, depth, lateral in zip(site.cutoffs, layout.depths, layout.laterals, strict=True)
    ]
    inputs = revised(site.inputs, job_keys(site, layout))
    return replace(site, inputs=inputs, barrel=_barrel(site.barrel, layout.joints), cutoffs=cutoffs)


def redrawn(old: Site, new: Site) -> Section:
    section, modelled = old.section, old.role_table == "elements"
    if not np.array_equal(old.barrel.ends, new.barrel.ends):
        section = section.without("spans", "joints", "plan").plus(_spans(old, new, modelled))
    for before, after in zip(old.cutoffs, new.cutoffs, strict=True):
        if before != after:
            section = _cutoff(section, new, before, after, modelled)
    return section


def _spans(old: Site, new: Site, modelled: bool) -> Iterator[Region | Line]:
    """In a model, the first spans keep the identity of those they replace."""
    halves, plan = np.array([0.0, *new.barrel.gaps, 0.0]) / 2, old.section.lines_of("plan")
    for i, span in enumerate(new.barrel.spans):
        x = np.array([span.start + halves[i], span.end - halves[i + 1]])
        base = span.base_at(x)
        outline = Polygon([*zip(x, base, strict=True), *zip(x[::-1], base[::-1] + span.height, strict=True)])
        if modelled:
            sources = old.barrel.spans[i].sources if i < len(old.barrel.spans) else ()
            yield Region("spans", outline, across=translate(span.profile, 0, base[0]), sources=sources)
            continue
        yield Region("spans", outline)
        for level in shapely.total_bounds(span.profile.interiors)[1::2]:
            yield Line("spans", LineString(np.column_stack([x, base + level])))
        if plan:
            start, middle = shapely.total_bounds(plan)[0], _centre_line(plan, span.middle)
            box = shapely.box(start + x[0], middle - span.width / 2, start + x[1], middle + span.width / 2)
            yield Line("plan", LineString(box.exterior))


def _centre_line(plan: list[LineString], x: float) -> float:
    x += shapely.total_bounds(plan)[0]
    _, low, _, high = shapely.clip_by_rect(shapely.MultiLineString(plan), x - 1, -1e9, x + 1, 1e9).bounds
    return float(low + high) / 2


def _cutoff(section: Section, site: Site, old: Cutoff, new: Cutoff, modelled: bool) -> Section:
    span, x = site.barrel.span_at(new.x), new.x
    if modelled:
        left, _, right, _ = span.profile.bounds
        wall = shapely.box(left - (new.lateral or 0), new.tip, right + (new.lateral or 0), new.top)
        wall = max(shapely.get_parts(wall - translate(Polygon(span.profile.exterior), 0, new.base)), key=shapely.area)
        others = tuple(r for r in section.regions if r.role != "cutoffs" or not set(r.sources) & set(old.sources))
        side = shapely.box(x - _PLATE, new.tip, x + _PLATE, new.top)
        return replace(section, regions=(*others, Region("cutoffs", side, across=wall, sources=old.sources)))

    def swap(section: Section, role: str, at: float, line: list[tuple[float, float]]) -> Section:
        others = [each for each in section.lines if each.role != role or abs(each.shape.centroid.x - at) > _NEAR]
        return replace(section, lines=(*others, Line(role, LineString(line))))

    if new.lowest != old.lowest:
        section = swap(section, "cutoffs", x, [(x, new.top), (x, new.tip)])
    plan = section.lines_of("plan")
    at = x + (shapely.total_bounds(plan)[0] if plan else 0.0)
    near = [line for line in section.lines_of("cutoffs_plan") if abs(line.centroid.x - at) <= _NEAR]
    if near and new.lateral is not None and new.lateral != old.lateral:
        middle = _centre_line(plan, x) if plan else float(shapely.total_bounds(near)[1::2].mean())
        half = span.width / 2 + new.lateral
        section = swap(section, "cutoffs_plan", at, [(at, middle - half), (at, middle + half)])
    return section
