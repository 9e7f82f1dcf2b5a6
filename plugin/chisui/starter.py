"""`chisui init`: a commented job with what a drawing or model suggests, each guess marked."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from chisui.job_keys import choices_of, declared, extra, toml_key, toml_value
from chisui.language import Say
from chisui.structures import STRUCTURES, structure_named
from chisui_geometry.files import is_model
from chisui_geometry.message import InputError, Message, blame, msg
from chisui_geometry.request import fold

_KINDS = (
    ("peat", r"泥炭|腐植|有機|peat|^(a?pt?|ap\d)\b"),
    ("clay", r"粘土|粘性|シルト|ローム|clay|silt|^[ad]?[cm]\d?\b"),
    ("gravel", r"礫|gravel|^[ad]?g\d?\b"),
    ("sand", r"砂|sand|^[ad]?s\d?\b"),
    ("rock", r"岩|rock"),
)
_WRITTEN_ABOVE = ("source.", "reach.", "layers.", "elements.", "soils.")
_SOIL_KEYS = {
    "peat": (
        "deformation_modulus",
        "modulus_test",
        "void_ratio",
        "compression_index",
        "swelling_index",
        "preconsolidation",
        "cv",
    ),
    "clay": (
        "deformation_modulus",
        "modulus_test",
        "void_ratio",
        "compression_index",
        "swelling_index",
        "preconsolidation",
    ),
}


@dataclass
class Guesses:
    """Values by dotted key, each with its reason."""

    values: dict[str, tuple[Any, Message]] = field(default_factory=dict)
    soils: dict[str, str] = field(default_factory=dict)
    """The label that each name came from."""
    remarks: list[Message] = field(default_factory=list)
    offers: dict[str, tuple[Any, Message]] = field(default_factory=dict)
    """Values from the sheet that change what is checked, and so are written behind a #."""
    along: tuple[str, ...] = ()
    """For a reach: its keys to offer."""

    def add_soil(self, label: str) -> None:
        """ "Ap 泥炭" and "泥炭(Ap)" both name Ap."""
        symbol = re.search(r"(?<![A-Za-z])[A-Z][A-Za-z]{0,2}\d{0,2}(?![A-Za-z=\d])", label)
        self.soils.setdefault(symbol[0] if symbol else label.strip(), label)


def _comment(text: str) -> str:
    return "# " + re.sub(r"[\x00-\x1f\x7f]", " ", text)


def starter_job(path: Path, kind: str | None, say: Say) -> str:
    from chisui.job_file import DRAWINGS
    from chisui.probing import guess_job

    modelled = is_model(path)
    if kind is not None:
        structure_named(kind)
    with blame(path):
        if path.suffix.lower() not in DRAWINGS:
            raise InputError(msg("This kind of file is not read. Give one of: {kinds}.", kinds=", ".join(DRAWINGS)))
        kind, guesses = guess_job(path, kind)
    structure, along = structure_named(kind), guesses.along
    fields = dict(declared(structure.job))
    roles = "elements" if modelled else "layers"
    if f"{roles}.{next(iter(structure.roles))}" not in guesses.values:
        guesses.remarks.append(
            msg("For another kind of structure, use --structure: {kinds}.", kinds=", ".join(STRUCTURES))
        )

    def line(key: str, meaning: Message | None = None) -> str:
        name = key.rpartition(".")[2]
        if key in guesses.values:
            value, why = guesses.values[key]
            return f"{name} = {toml_value(value)}  " + _comment(say(msg("GUESS: {why}", why=why)))
        if key in guesses.offers:
            value, why = guesses.offers[key]
            return f"# {name} = {toml_value(value)}  " + _comment(say(why))
        known = fields.get(re.sub(r"(?s)^soils\..*\.", "soils.NAME.", key))
        text = say(meaning or Message(known.description or "" if known else ""))
        choices = choices_of(known.annotation) if known else []
        hint = " | ".join(map(toml_value, choices)) or (known and extra(known, "unit"))
        return f"# {name} =  " + _comment(f"{text} ({hint})" if hint else text)

    def keys_of(table: str, offered: Iterable[str]) -> Iterator[str]:
        """Those that a starter job offers, and any others that the sheet gives."""
        stated = (key for key in (*guesses.values, *guesses.offers) if key.rpartition(".")[0] == table)
        return map(line, dict.fromkeys([*(f"{table}.{name}" for name in offered), *stated]))

    def lines() -> Iterator[str]:
        yield _comment(say(msg("Confirm each line marked GUESS, and fill in the lines that start with #.")))
        yield _comment(say(msg("Units are m, kN, kPa, degrees and days. A check that lacks a value says which.")))
        yield from (_comment(say(remark)) for remark in guesses.remarks)
        yield f"structure = {toml_value(kind)}\n\n[source]\nfile = {toml_value(path.name)}"
        sources = ("axis", "datum") if modelled else ("river", "units", "scale", "datum")
        yield from (line(f"source.{key}") for key in sources if not along or key != "axis")
        yield from (line(key) for key in along if key.startswith("source."))
        yield from ["\n[reach]"] * bool(along) + [line(key) for key in along if key.startswith("reach.")]
        yield f"\n[{roles}]"
        yield from (
            line(f"{roles}.{name}", role.meaning) for name, role in structure.roles.items() if roles in role.tables
        )
        for name, label in guesses.soils.items():
            kind_of = soil_kind(label)
            if kind_of:
                guesses.values[f"soils.{name}.kind"] = (kind_of, msg('from the name "{label}"', label=label))
            yield f"\n[soils.{toml_key(name)}]"
            keys = ("kind", "unit_weight", "n_value", "cohesion", "friction_angle", *_SOIL_KEYS.get(kind_of or "", ()))
            yield from keys_of(f"soils.{name}", keys)
        stated = (key.rpartition(".")[0] for key in guesses.values if not key.startswith(_WRITTEN_ABOVE))
        for table, names in ({**structure.starter, **{t: () for t in stated if t not in structure.starter}}).items():
            yield f"\n{'# ' * table.startswith('[')}[{table}]"
            yield from keys_of(table.strip("[]"), names)

    return "\n".join(lines()) + "\n"


def soil_kind(label: str) -> str | None:
    """The last word decides: 砂質シルト is a silt, and シルト質砂 a sand. Any organic matter makes a peat."""
    found = [(m.start(), kind) for kind, pattern in _KINDS for m in re.finditer(pattern, fold(label))]
    return "peat" if any(kind == "peat" for _, kind in found) else max(found)[1] if found else None
