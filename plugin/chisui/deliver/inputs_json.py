"""What went into a check, as results.json keeps it for a later comparison: the job's values and the dimensions."""

import zlib
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import shapely

from chisui.job.key_tree import dotted, entries
from chisui.job.keys import Job
from chisui_checks.soils import Soil
from chisui_geometry.section import Line, Region, Section


def job_values(job: Job, soils: Mapping[str, Soil]) -> dict[str, Any]:
    """By dotted key, in the job's units, with defaults, and with what models and logs say of the soils."""
    found = {dotted(entry.path): entry.value for entry in (*entries(job), *entries(dict(soils), ("soils",)))}
    picks = {f"{table}.{role}": pick for table in ("layers", "elements") for role, pick in getattr(job, table).items()}
    return {key: pick for key, pick in picks.items() if _is_plain(pick)} | found


def _is_plain(pick: Any) -> bool:
    return isinstance(pick, str) or (isinstance(pick, list) and all(isinstance(item, str) for item in pick))


def _measures(part: Region | Line) -> Iterator[tuple[str, float]]:
    left, bottom, right, top = part.shape.bounds
    yield from (("left", left), ("right", right), ("bottom", bottom), ("top", top))
    yield ("area", part.shape.area) if isinstance(part, Region) else ("length", part.shape.length)
    yield from zip(("centroid x", "centroid z"), part.shape.centroid.coords[0], strict=True)
    corners = shapely.get_coordinates(shapely.normalize(part.shape.simplify(1e-3))).round(3) + 0.0
    yield "outline", zlib.crc32(corners.tobytes())
    if isinstance(part, Region) and part.across is not None:
        left, bottom, right, top = shapely.bounds(part.across)
        yield from (("width across", right - left), ("height across", top - bottom), ("area across", part.across.area))


def dimensions(section: Section) -> dict[str, dict[str, float]]:
    """Of each part, by its role, any soil's name, and its number from the river."""
    parts: list[Region | Line] = [*section.regions, *section.lines]
    counts, found = Counter[str](), {}
    for part in sorted(parts, key=lambda each: (each.role, round(each.shape.centroid.x, 2), -each.shape.centroid.y)):
        name = f"{part.role} {part.name}" if isinstance(part, Region) and part.role == "soils" else part.role
        counts[name] += 1
        found[f"{name} #{counts[name]}"] = {what: round(float(value), 4) + 0.0 for what, value in _measures(part)}
    return found
