"""The [[ground_movement]] tables of a job, and the curves that they name."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from chisui.job.file import JobFile
from chisui.job.keys import FileName
from chisui_checks.inputs import POSITIONS, Inputs, Name, Number, key
from chisui_checks.sluiceway.movement import Movement
from chisui_geometry.message import InputError, blame, msg
from chisui_geometry.section import Doubt
from chisui_geometry.tables import Column, Table, read_table, unread_columns

COLUMNS = (
    Column("x", ("距離", "位置", "追加距離", "函軸距離", "水平距離", "x座標", "distance")),
    Column("settlement", ("沈下量", "沈下", "残留沈下量", "地盤沈下量", "鉛直変位", "鉛直変位量")),
    Column("lateral", ("側方変位", "側方変位量", "水平変位", "水平変位量", "lateral movement", "lateral displacement")),
)
_LARGEST_MOVEMENT = 10.0
_SHORTFALL = 0.011
_AS_METRES = 2.0
"""A largest settlement that is typed as less than this is more likely in metres than in mm or cm."""
_WINGS = 10.0
"""How far a table may run past the barrel for the sake of its wings, m."""


class GroundMovement(Inputs):
    name: Name = key(..., msg("Name of the case"))
    file: FileName = key(..., msg("CSV or xlsx table with the columns x, settlement and lateral"))
    sheet: Name | None = key(None, msg("Sheet of the workbook"))
    origin: Number = key(0.0, msg("The table's x at the river end of the barrel"), "m", POSITIONS)
    positive: Literal["down", "up"] | None = key(None, msg("Direction of positive settlement; down if unset"))
    tip_settlement: list[Number] | None = key(
        None, msg("Ground settlement at the tip of each cutoff"), "m", (1e-4, 1), or_zero=True
    )


def read_movements(file: JobFile, tables: list[GroundMovement], length: float) -> list[Movement]:
    cases: list[Movement] = []
    for number, table in enumerate(tables, 1):
        if any(case.name == table.name for case in cases):
            raise InputError(msg("Two cases have this name. Rename one."), f"ground_movement[{number}].name")
        path = file.input(table.file, f"ground_movement[{number}].file")
        read = read_table(path, COLUMNS, table.sheet)
        x, settlement, lateral = (np.array(read.values[column.name]) for column in COLUMNS)
        x, lines = x - table.origin, np.array(read.lines)
        settlement = -settlement if table.positive == "up" else settlement
        if len(x) > 1 and x[-1] < x[0]:
            x, settlement, lateral, lines = x[::-1], settlement[::-1], lateral[::-1], lines[::-1]
        with blame(path):
            _refuse_unusable(x, settlement, lateral, lines, length, table)
        file.doubts += unread_columns(read, path.name, f"ground_movement[{number}].file")
        file.doubts += _doubts(table, read, x, settlement, length, f"ground_movement[{number}]")
        tips = None if table.tip_settlement is None else tuple(table.tip_settlement)
        cases.append(Movement(table.name, x, settlement, lateral, tips))
    return cases


def _doubts(
    table: GroundMovement, read: Table, x: np.ndarray, settlement: np.ndarray, length: float, place: str
) -> Iterator[Doubt]:
    largest = {name: float(np.abs(read.values[name]).max()) for name in ("settlement", "lateral")}
    if read.factors["settlement"] < 1 and 0 < largest["settlement"] < _AS_METRES * read.factors["settlement"]:
        text = msg(
            "By its heading, the largest settlement in {file} is {value:.3g} mm. If the "
            "numbers are metres, head them so.",
            file=table.file,
            value=largest["settlement"] * 1e3,
        )
        yield Doubt("table-unit", text, f"{place}.file")
    elif read.factors["lateral"] < 1 and 0 < largest["lateral"] < largest["settlement"] / 500:
        text = msg(
            "By its heading, the largest lateral movement in {file} is {value:.3g} mm. If the "
            "numbers are metres, head them so.",
            file=table.file,
            value=largest["lateral"] * 1e3,
        )
        yield Doubt("table-unit", text, f"{place}.file")
    if "origin" in table.model_fields_set:
        return
    under = np.interp(np.clip(x, 0, length), x, settlement).max()
    if settlement.max() > 1.02 * under + 0.002:
        text = msg(
            "The ground in {file} settles most at x = {x:g} m, beside the barrel. Give the "
            "table's x of the barrel's river end.",
            file=table.file,
            x=x[settlement.argmax()],
        )
        yield Doubt("origin", text, f"{place}.origin")
    elif abs(x[0]) < _SHORTFALL and x[-1] > length + max(_WINGS, length / 2):
        text = msg(
            "{file} starts at x = 0 and runs on to {x:g} m, far past the barrel. Give the "
            "table's x of the barrel's river end.",
            file=table.file,
            x=x[-1],
        )
        yield Doubt("origin", text, f"{place}.origin")


def _refuse_unusable(
    x: np.ndarray, settlement: np.ndarray, lateral: np.ndarray, lines: np.ndarray, length: float, table: GroundMovement
) -> None:
    if len(x) < 2:
        raise InputError(msg("The table needs two rows or more."))
    if len(back := np.flatnonzero(np.diff(x) <= 0)):
        raise InputError(
            msg("x repeats or turns back here. Sort the rows by x."), msg("line {n}", n=lines[back[0] + 1])
        )
    if x[0] > _SHORTFALL or x[-1] < length - _SHORTFALL:
        problem = msg(
            "The curves cover x = {start:g} to {end:g} m, and the barrel 0 to {length:g} m. Extend them, or "
            "set `origin`.",
            start=x[0],
            end=x[-1],
            length=round(length, 3),
        )
        raise InputError(problem, "x")
    if np.ptp(x) > 50 * length:
        raise InputError(msg('x runs to {end:g} m. If it is in mm, head the column "x (mm)".', end=x[-1]), "x")
    for name, values in (("settlement", settlement), ("lateral", lateral)):
        if np.abs(values).max() > _LARGEST_MOVEMENT:
            i = np.abs(values).argmax()
            problem = msg(
                '{value:g} m is impossible. If it is in mm, head the column "{name} (mm)".', value=values[i], name=name
            )
            raise InputError(problem, msg("line {n}, column {name}", n=lines[i], name=name))
    if table.positive is None and -settlement.min() > max(settlement.max(), 0):
        problem = msg(
            'The ground rises more than it settles. Set positive = "up" if the table counts upwards, or '
            'positive = "down" if it truly rises.'
        )
        raise InputError(problem, msg("line {n}, column {name}", n=lines[settlement.argmin()], name="settlement"))
