"""The sections of a model, cut at an interval along its alignment."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from chisui.job.reach import Reach
from chisui.job.sources import Model, request_of
from chisui.workflows.reach.river import Cut, River
from chisui_geometry.alignment import through
from chisui_geometry.dxf.cells import MAX_SECTIONS
from chisui_geometry.ifc.across import Cutter
from chisui_geometry.ifc.convert import alignment_of, open_model
from chisui_geometry.message import InputError, Message, msg
from chisui_geometry.stations import station_name


def cut_model(river: River, first: float, last: float) -> Iterator[Cut]:

    file, reach, request = river.file, river.reach, request_of(river.file)
    for key in ("interval", "river"):
        if getattr(reach, key) is None:
            meaning = Message(Reach.model_fields[key].description or "")
            raise InputError(msg("This key is required. Add it: {meaning}", meaning=meaning), f"reach.{key}")
    assert reach.interval and reach.river
    with (model := open_model(file.source)).in_use():
        alignment = through("reach.line", reach.line) if reach.line else alignment_of(model, reach.alignment)
        cutter = river.origin = Cutter(model, request, alignment, reach.river, reach.width, reach.lenses)
    file.warnings += model.warnings
    first, last = round(max(first, alignment.start), 3), round(min(last, alignment.end), 3)
    if (last - first) / reach.interval > MAX_SECTIONS:
        problem = msg("There are over {n:,} sections. Check a part of the reach.", n=MAX_SECTIONS)
        raise InputError(problem, "reach.interval")

    def read(station: float) -> Model:
        section, frame = cutter.cut(station)
        return Model(section, request.roles[0].name, model, frame)

    between = np.arange(np.ceil(first / reach.interval), last / reach.interval) * reach.interval
    inner = [station for station in between.round(3).tolist() if first + 0.05 < station < last - 0.05]
    for station in dict.fromkeys([first, *inner, last] if first <= last else ()):
        yield Cut(station_name(station, file.job.source.pitch), station + 0.0, partial(read, station))
