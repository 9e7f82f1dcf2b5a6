"""Doubts that only the job can raise about a reading."""

import json
from collections.abc import Iterator

from chisui.job_file import JobFile
from chisui_geometry.dxf.reading import Reading
from chisui_geometry.message import msg
from chisui_geometry.section import Doubt

_FIRM = 20
"""A clay with this N no longer settles or slips, so its depth does not matter."""


def doubts_of(file: JobFile, reading: Reading) -> Iterator[Doubt]:
    scene, regions = reading.scene, reading.section.regions_of("soils")
    if "soils" not in scene.seen_in:
        return
    lowest = file.job.soils.get(scene.open_below or "")
    if lowest is not None and lowest.cohesive and (lowest.n_value or 0) < _FIRM:
        shape = min((region.shape for region in regions), key=lambda shape: shape.bounds[1])
        text = msg(
            "The lowest stratum, {name}, is soft and no line shows its base. It was closed at {level:.2f} m.",
            name=scene.open_below,
            level=shape.bounds[1],
        )
        yield Doubt("open-base", text, "source.base", (shape.centroid.x, shape.bounds[1]))
    elsewhere = json.dumps({key: value for key, value in file.data.items() if key != "soils"}, default=str)
    for name in () if file.is_reach else file.job.soils:
        if all(region.name != name for region in regions) and json.dumps(name) not in elsewhere:
            text = msg("The job defines the soil {name}, and no region of the view was recognised as it.", name=name)
            yield Doubt("unused-soil", text, f"soils.{name}")
