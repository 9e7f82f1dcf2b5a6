"""The design conditions: the values of a job, table by table, with their meanings."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from pydantic.fields import FieldInfo

from chisui.deliver.documents.calculation import unit_text
from chisui.deliver.documents.exhibits import Grid
from chisui.deliver.documents.mathematics import number_text
from chisui.job.key_tree import Entry, dotted, entries, field_at
from chisui.job.keys import Job, StagedJob
from chisui.text.language import Say
from chisui_checks.inputs import extra
from chisui_checks.soils import Soil
from chisui_checks.units import factor
from chisui_geometry.message import Message, msg

_ELSEWHERE = (
    "structure",
    "source",
    "layers",
    "elements",
    "soils",
    "waivers",
    "confirmed",
    "report",
    "design",
    "reach",
    "ifc",
    "borings",
)
_BARS = ("bar_diameter", "bar_spacing")
_CHOICES = {
    "peat": msg("peat"), "clay": msg("clay"), "sand": msg("sand"), "gravel": msg("gravel"), "rock": msg("rock"),
    "laboratory": msg("compression test"), "borehole": msg("borehole loading test"), "plate": msg("plate loading test"),
    "flexible": msg("flexible"), "elastic": msg("elastic"), "parallel": msg("parallel"), "square": msg("square"),
    "plumb": msg("plumb"), "design": msg("designed"), "none": msg("none"), "up": msg("upward"), "down": msg("downward"),
    "closed": msg("closed"), "zangar": msg("Zangar"), "westergaard": msg("Westergaard"),
    "hard-rock": msg("hard rock (A)"), "medium-rock": msg("medium-hard rock (B)"), "soft-rock-2": msg("soft rock (II)"),
    "soft-rock-1": msg("soft rock (I)"), "boulders": msg("rock blocks and boulders"),
    "silt": msg("very fine sand or silt"),
    "fine-sand": msg("fine sand"), "medium-sand": msg("medium sand"), "coarse-sand": msg("coarse sand"),
    "fine-gravel": msg("fine gravel"), "medium-gravel": msg("medium gravel"), "sand-and-gravel": msg("sand and gravel"),
    "coarse-gravel": msg("coarse gravel with cobbles"), "cobbles": msg("cobbles and gravel"),
    "soft-clay": msg("soft clay"), "medium-clay": msg("medium clay"), "stiff-clay": msg("stiff clay"),
    "modified-fellenius": msg("modified Fellenius"), "bishop": msg("simplified Bishop"),
    "estimate": msg("conventional estimate"), "fem": msg("FEM"), "no-tension": msg("elastic with no tension"),
    "mohr-coulomb": msg("Mohr–Coulomb"), "modified-cam-clay": msg("modified Cam clay"),
    "sekiguchi-ohta": msg("Sekiguchi–Ohta, elasto-plastic"),
    "sekiguchi-ohta-viscous": msg("Sekiguchi–Ohta, elasto-viscoplastic"),
}  # fmt: skip


_UNSET = re.compile(r"(; |。|（)[^;。（]*(unset|未指定|省略|続く)[^;。]*$|, which gives the next .*")
_SIDE_BY_SIDE = 5


def shown(value: Any, say: Say, choice: bool = True) -> str:
    if isinstance(value, bool):
        return say(msg("yes") if value else msg("no"))
    if isinstance(value, list):
        items = [shown(item, say, choice) for item in value]
        return ", ".join(f"({item})" for item in items) if isinstance(value[0], list) else ", ".join(items)
    if isinstance(value, float | int):
        is_typed = float(f"{value:.8g}") == float(f"{value:.12g}") and (value == 0 or 1e-3 <= abs(value) < 1e6)
        return f"{value:.9f}".rstrip("0").rstrip(".") if is_typed else number_text(float(f"{value:.4g}"))
    return "" if value is None else say(_CHOICES.get(value, value) if choice else value)


def meaning(field: FieldInfo, say: Say) -> str:
    """Without what the key falls back on."""
    return _UNSET.sub("", say(Message(field.description or "")))


def _units(field: FieldInfo) -> tuple[str, float]:
    """The one that engineers use, and the factor to it."""
    own = str(extra(field, "unit") or "")
    usual = {"MPa": "N/mm²", "kN/mm²": "N/mm²"}.get(extra(field, "shown")) or extra(field, "shown")
    return (usual, factor(own, usual) or 1.0) if usual else (own, 1.0)


def _scaled(value: Any, by: float) -> Any:
    if isinstance(value, list):
        return [_scaled(item, by) for item in value]
    return value * by if isinstance(value, float | int) and not isinstance(value, bool) else value


def _value(entry: Entry, say: Say) -> str:
    if str(entry.path[-1]).endswith(("side_slope", "cut_slope")):
        text = f"1:{entry.value:.2f}"
    else:
        text = shown(_scaled(entry.value, _units(entry.field)[1]), say, "Literal" in str(entry.field.annotation))
    return text if entry.given else say(msg("{value} (default)", value=text))


def listed_entries(job: Job, known: Mapping[str, Soil]) -> list[Entry]:
    """What the job gives, and the defaults of the tables that play a part."""
    found = [
        entry
        for entry in entries(job)
        if entry.path[0] not in _ELSEWHERE
        and (entry.given or not dotted(entry.path).startswith(job.unused()))
        and (entry.given or entry.value is not False or not any(isinstance(part, int) for part in entry.path))
    ]
    # The defaults of a soil are constants of deformation, which only a structure with stages can use.
    soils = [e for e in entries(dict(known), ("soils",)) if e.given or isinstance(job, StagedJob)]
    return [*(e for e in found if e.path[0] == "water"), *soils, *(e for e in found if e.path[0] != "water")]


def _table_of(entry: Entry, job: Job) -> tuple[str, str]:
    """The dotted name of its table, and which of several it is in: a soil's name, or a number."""
    names, which = list[str](), list[str]()
    for part in entry.path[:-1]:
        is_own = isinstance(part, int) or field_at(type(job), [*names, part]) is None
        which += [str(part + 1) if isinstance(part, int) else part] if is_own else []
        names += [] if isinstance(part, int) else ["NAME" if is_own else part]
    return ".".join(names), "-".join(which)


def _bars(found: Sequence[Entry], say: Say) -> Iterator[list[str]]:
    """As a drawing names them."""
    sizes = {entry.path[-1]: np.atleast_1d(entry.value) * 1e3 for entry in found if entry.path[-1] in _BARS}
    if len(sizes) == 2 and len({len(each) for each in sizes.values()} - {1}) < 2:
        pairs = np.broadcast(*(sizes[name] for name in _BARS))
        yield [say(msg("Longitudinal bars")), ", ".join(f"D{d:.4g}@{s:.4g}" for d, s in pairs), ""]


def condition_grids(job: Job, known: Mapping[str, Soil], say: Say, varying: Collection[str] = ()) -> Iterator[Grid]:
    """A table for each of the job's. `varying` are the dotted keys whose values change along a reach."""
    tables: dict[str, dict[str, list[Entry]]] = {}
    for entry in listed_entries(job, known):
        table, which = _table_of(entry, job)
        tables.setdefault(table, {}).setdefault(which, []).append(entry)
    for table, repeats in tables.items():
        names = table.split(".")
        fields = (field_at(type(job), names[: i + 1]) for i in range(len(names)))
        title = say(msg("Soils")) if table == "soils.NAME" else ": ".join(meaning(f, say) for f in fields if f)
        for start in range(0, len(repeats), _SIDE_BY_SIDE):
            part = dict(list(repeats.items())[start : start + _SIDE_BY_SIDE])
            rows: dict[str | int, list[str]] = {}
            for column, found in enumerate(part.values(), 1):
                for entry in found:
                    unit = "" if isinstance(entry.value, str) else unit_text(_units(entry.field)[0], say)
                    row = rows.setdefault(entry.path[-1], [meaning(entry.field, say), *[""] * len(part), unit])
                    row[column] = say(msg("by station")) if dotted(entry.path) in varying else _value(entry, say)
            header = [say(msg("Item")), *(which or say(msg("Value")) for which in part), say(msg("Unit"))]
            yield Grid(title, header, [*rows.values(), *_bars(repeats.get("", []), say)])


def key_grid(job: Job, known: Mapping[str, Soil], say: Say) -> Grid:
    """For the annex."""
    rows = {
        re.sub(r"\[\d+\]", "[ ]", dotted(("soils", "NAME", *e.path[2:]) if e.path[0] == "soils" else e.path)): e.field
        for e in listed_entries(job, known)
    }
    header = [say(msg("Item")), say(msg("Job key"))]
    return Grid(say(msg("Keys of the design conditions")), header, [(meaning(f, say), key) for key, f in rows.items()])
