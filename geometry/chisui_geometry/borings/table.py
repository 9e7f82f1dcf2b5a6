"""A borehole typed as a table: one row a test."""

import math
from pathlib import Path

from chisui_geometry.borings.log import STANDARD_PENETRATION, Log, Sample, Spt
from chisui_geometry.message import InputError, msg
from chisui_geometry.tables import Column, read_table, unread_columns

_GRAIN = {"mm": 1.0}
COLUMNS = (
    Column("depth", ("深度", "深さ", "試験深度", "開始深度")),
    Column("n", ("N値", "n value", "換算N値"), {"回": 1.0}),
    Column("fines", ("細粒分含有率", "細粒分", "fc"), {"%": 1.0}, required=False),
    Column("plasticity", ("塑性指数", "ip"), {"%": 1.0}, required=False),
    Column("d50", ("平均粒径", "50%粒径"), _GRAIN, required=False),
    Column("d10", ("10%粒径",), _GRAIN, required=False),
)


def read_log_table(path: Path) -> Log:
    table = read_table(path, COLUMNS)
    tests, samples = [], []
    for i, line in enumerate(table.lines):
        row = {name: column[i] for name, column in table.values.items() if not math.isnan(column[i])}
        if min(row.values()) < 0 or row.get("fines", 0) > 100:
            problem = msg("Depths count down from the collar, no value is negative, and fines are at most 100%.")
            raise InputError(problem, msg("line {n}", n=line), path)
        depth = row.pop("depth")
        tests.append(Spt(depth, row.pop("n"), STANDARD_PENETRATION))
        samples += [Sample(depth, depth, **row)] if row else []
    doubts = tuple(unread_columns(table, path.name, ""))
    return Log(path.stem, spt=tuple(tests), samples=tuple(samples), doubts=doubts, centred=True)
