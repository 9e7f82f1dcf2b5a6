"""What the structures share in saying what a check leaves out."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
import shapely

from chisui.job.keys import StagedJob
from chisui.job.levels import Heights
from chisui_checks.mechanics.strata import Strata
from chisui_checks.soils import Soil
from chisui_geometry.message import Message, msg
from chisui_geometry.section import Doubt, Section


def heights_of(section: Section, crest: tuple[float, float] | None = None) -> Heights:
    """`crest` is the x and the level of a wall's top. A levee's is the highest of its soils."""
    strata = Strata(section.regions_of("soils"))
    corners = shapely.get_coordinates([region.shape for region in strata.regions])
    x, top = crest or corners[corners[:, 1].argmax()]
    bed = np.nanmin(strata.surface(np.linspace(strata.left + 0.01, max(x, strata.left + 0.02), 200)), initial=top)
    return Heights(float(corners[:, 1].min()), float(bed), float(top))


def lacking(soils: Mapping[str, Soil], names: Iterable[str], key: str = "") -> list[str]:
    """The dotted keys that these soils lack: `key`, or else their strength."""
    needed = {name: key or ("cohesion" if soils[name].cohesive else "friction_angle") for name in names}
    return [f"soils.{name}.{each}" for name, each in needed.items() if getattr(soils[name], each) is None]


def until_given(what: Message, keys: Iterable[str]) -> Message:
    return msg("{what} (give {keys})", what=what, keys=", ".join(keys))


def idle_zones(job: StagedJob, section: Section) -> Iterator[Doubt]:
    """A treatment that is drawn changes nothing until a stage carries it out."""
    stages = [*job.stages, *(stage for treatment in job.treatments for stage in treatment.stages)]
    used = {name for stage in stages for name in (*stage.add, *stage.remove)}
    used |= {work.zone for stage in stages for work in (*stage.drains, *stage.improve, stage.vacuum) if work}
    zones = {region.name: region.shape.representative_point().coords[0] for region in section.regions_of("zones")}
    for name, at in (dict.fromkeys(job.consolidation.zones) | zones).items():
        if name not in used:
            yield Doubt("unused-part", msg("No stage digs, fills or treats the zone {name}.", name=name), "stages", at)
