"""Doubts that only the job can raise about a reading."""

import math
from collections.abc import Iterator
from typing import Any

from chisui.job.file import JobFile
from chisui.job.guesses import Guesses
from chisui.job.key_tree import dotted, entries
from chisui_geometry.dxf.reading import Reading
from chisui_geometry.message import Message, msg
from chisui_geometry.section import Doubt

_FIRM = 20
"""A clay with this N no longer settles or slips, so its depth does not matter."""


def differences(file: JobFile, reading: Reading) -> Iterator[Message]:
    """Values that the sheet states and the job gives otherwise. The job's count, and either may be the mistake."""
    if not reading.scene.request.roles[0].by_view or file.is_reach:
        return
    roles: dict[str, Any] = {f"layers.{name}": None for name in reading.scene.parts}
    typed = {dotted(entry.path): entry.value for entry in entries(file.job) if entry.given}
    sheet = Guesses(values=roles, soils={name: name for name in file.job.soils})
    file.kind.read_stated(sheet, reading.scene)
    for key, (value, why) in ((k, v) for k, v in (sheet.values | sheet.offers).items() if v is not None):
        given = typed.get(key)
        if (
            isinstance(given, int | float)
            and isinstance(value, int | float)
            and not math.isclose(given, value, rel_tol=0.005, abs_tol=1e-6)
        ):
            yield msg("The job has {key} = {given:g}, which was used, but {why}.", key=key, given=given, why=why)
        elif (
            key.startswith("piles.")
            and isinstance(given, str)
            and given.replace("W", "") != str(value).replace("W", "")
        ):
            yield msg('The job has {key} = "{given}", which was used, but {why}.', key=key, given=given, why=why)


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
