"""Signs of which side the river is on, for a sheet on which no text says."""

import shapely

from chisui.workflows.guesser import Evidence
from chisui_geometry.dxf.reading import Reading
from chisui_geometry.message import msg


def _apron_last(reading: Reading) -> bool:
    return bool(reading.section.regions_of("apron"))


def _flow_onward(reading: Reading) -> bool:
    return not any(doubt.code == "river-side" for doubt in reading.section.doubts)


def _flood_first(reading: Reading) -> bool:
    scene = reading.scene
    marks = [level.at[0] for level in scene.whole.ink.levels if level.says.is_flood]
    main = [part.shape for name, parts in scene.parts.items() if not scene.roles[name].has_own_view for part in parts]
    corners = shapely.get_coordinates(main)
    return bool(marks) and max(marks) < corners[corners[:, 1].argmax(), 0]


APRON: Evidence = (_apron_last, msg("the side away from the apron"))
FLOW: Evidence = (_flow_onward, msg("by the flow arrow or the fall of the bed"))
FLOOD_MARK: Evidence = (_flood_first, msg("the side of the H.W.L mark"))
