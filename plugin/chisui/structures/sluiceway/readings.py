"""The [monitoring] table of a job, and its tables of readings."""

import numpy as np

from chisui.job.file import JobFile
from chisui.job.keys import FileName
from chisui_checks.inputs import Inputs, NonNegative, key
from chisui_checks.sluiceway.parts.monitoring import Monitored, Readings
from chisui_geometry.message import InputError, msg
from chisui_geometry.tables import Column, read_table, unread_columns

COLUMNS = (
    Column("day", ("days", "日数", "経過日数"), {"day": 1.0, "days": 1.0, "d": 1.0, "日": 1.0}),
    Column("x", ("距離", "位置", "追加距離", "distance")),
    Column("settlement", ("沈下量", "沈下"), required=False),
    Column("lateral", ("側方変位", "側方変位量", "水平変位", "水平変位量"), required=False),
    Column("gap", ("開口量", "開口", "opening"), required=False),
    Column("predicted", ("予測値", "予測沈下量"), required=False),
)
_LARGEST = 5.0


class Monitoring(Inputs):
    file: FileName | None = key(None, msg("Readings of the barrel since it was laid"))
    constant_from: NonNegative | None = key(
        None, msg("Day from which its load is constant"), "day", (5, 3650), or_zero=True
    )
    trial: FileName | None = key(None, msg("Readings of the preload, or of the rebound of the cut"))
    trial_constant_from: NonNegative | None = key(
        None, msg("Day from which the preload is constant"), "day", (3, 3650), or_zero=True
    )


def _read(file: JobFile, name: str, place: str, constant_from: float | None, reach: tuple[float, float]) -> Readings:
    table = read_table(path := file.input(name, place), COLUMNS)
    file.doubts += unread_columns(table, path.name, place)
    rows = np.column_stack([table.values.get(column.name, [np.nan] * len(table.lines)) for column in COLUMNS])
    repeated = np.ones(len(rows), bool)
    repeated[np.unique(rows[:, :2], axis=0, return_index=True)[1]] = False
    if not np.isfinite(rows[:, 2:5]).any():
        raise InputError(msg("The table has no readings. Head them settlement, lateral or gap."), "", path)
    for wrong, problem in (
        (repeated, msg("This day and x stand in the table twice. Keep one row.")),
        ((rows[:, 0] < 0) | (rows[:, 0] > 40000), msg("Days count from the start, and are not dates.")),
        (
            (rows[:, 1] < reach[0]) | (rows[:, 1] > reach[1]),
            msg("x must lie between {left:g} and {right:g} m.", left=reach[0], right=reach[1]),
        ),
        (
            (np.abs(rows[:, 2:]) > _LARGEST).any(axis=1),
            msg('A reading is over 5 m. If they are in mm, head the columns so: "settlement (mm)".'),
        ),
    ):
        if wrong.any():
            raise InputError(problem, msg("line {n}", n=table.lines[wrong.argmax()]), path)
    day, x, settlement, lateral, gap, predicted = rows[np.argsort(rows[:, 0], kind="stable")].T
    return Readings(day, x, settlement, lateral, gap, predicted, constant_from)


def read_monitoring(file: JobFile, inputs: Monitoring, length: float) -> Monitored:
    if inputs.file is None and inputs.trial is None:
        raise InputError(msg("Name a table of readings as `file` or `trial`."), "monitoring")
    length = round(length, 2)
    return Monitored(
        _read(file, inputs.file, "monitoring.file", inputs.constant_from, (0, length)) if inputs.file else None,
        _read(file, inputs.trial, "monitoring.trial", inputs.trial_constant_from, (-length, 2 * length))
        if inputs.trial
        else None,
    )
