"""The design conditions: the values of a job, table by table, with their meanings."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from pydantic.fields import FieldInfo

from chisui.deliver.documents.exhibits import Grid
from chisui.job.key_tree import Entry, dotted, entries
from chisui.job.keys import Job
from chisui.text.language import Say
from chisui_checks.inputs import extra
from chisui_checks.soils import Soil
from chisui_geometry.message import Message, msg

_ELSEWHERE = ("structure", "source", "layers", "elements", "soils", "waivers", "confirmed", "report", "design", "reach")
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


def shown(value: Any, say: Say, choice: bool = True) -> str:
    if isinstance(value, bool):
        return say(msg("yes") if value else msg("no"))
    if isinstance(value, list):
        return ", ".join(shown(item, say, choice) for item in value)
    if isinstance(value, float | int):
        return f"{value:.9f}".rstrip("0").rstrip(".") if float(f"{value:.8g}") == value else f"{value:.4g}"
    return "" if value is None else say(_CHOICES.get(value, value) if choice else value)


def _meaning(entry: Entry, say: Say) -> str:
    return say(Message(entry.field.description or ""))


def _unit(field: FieldInfo, say: Say) -> str:
    return str(extra(field, "unit") or "").replace("day", say(msg("day")))


def _value(entry: Entry, say: Say) -> str:
    text = shown(entry.value, say, "Literal" in str(entry.field.annotation))
    return text if entry.given else say(msg("{value} (default)", value=text))


def _property(soil: Soil, key: str, say: Say) -> str:
    text = shown(getattr(soil, key), say)
    return text if not text or key in soil.model_fields_set else say(msg("{value} (default)", value=text))


def condition_grids(job: Job, known: Mapping[str, Soil], say: Say, varying: Collection[str] = ()) -> Iterator[Grid]:
    """`varying` are the dotted keys whose values change along a reach."""
    varies = say(msg("by station"))
    tables: dict[str, list[Entry]] = {}
    for entry in entries(job):
        idle = dotted(entry.path).startswith(job.unused()) or (
            isinstance(entry.path[-2:][0], int) and entry.value is False
        )
        if entry.path[0] not in _ELSEWHERE and (entry.given or not idle):
            tables.setdefault(str(entry.path[0]), []).append(entry)
    header = [say(text) for text in (msg("Item"), msg("Value"), msg("Unit"), msg("Job key"))]
    for name, found in tables.items():
        rows = [
            (
                _meaning(entry, say),
                varies if dotted(entry.path) in varying else _value(entry, say),
                "" if isinstance(entry.value, str) else _unit(entry.field, say),
                dotted(entry.path if isinstance(entry.path[1], int) else entry.path[1:]),
            )
            for entry in found
        ]
        yield Grid(say(Message(type(job).model_fields[name].description or "")), header, rows)
    names = list(known)
    for start in range(0, len(names), 6):
        soils = {name: known[name] for name in names[start : start + 6]}
        properties = [
            [
                say(Message(field.description or "")),
                _unit(field, say),
                *(
                    varies if f"soils.{name}.{field.alias or key}" in varying else _property(soil, key, say)
                    for name, soil in soils.items()
                ),
            ]
            for key, field in Soil.model_fields.items()
            if any(getattr(soil, key) is not None for soil in soils.values())
        ]
        yield Grid(say(msg("Soils")), [header[0], header[2], *names[start : start + 6]], properties)
