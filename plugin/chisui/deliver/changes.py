"""What has changed between two results.json files: inputs, dimensions, values and verdicts."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from chisui.job.key_tree import field_at
from chisui.job.keys import Job
from chisui.text import wording
from chisui.text.language import Say
from chisui_checks.inputs import extra
from chisui_checks.result import Check, Result, Verdict
from chisui_geometry.message import InputError, msg
from chisui_geometry.section import Assumption

LARGEST = 200_000_000
"""Bytes."""
_SMALLEST_MOVE = 5e-4
"""Of a dimension, in m or m²."""
_ASSUMED = (Assumption(wording.PROVISIONAL, ""),)


class _Part(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, defer_build=True)


class _Input(_Part):
    file: str
    sha256: str


class _Doubt(_Part):
    code: str
    text: str
    key: str = ""
    station: str | None = None


class _Record(_Part):
    id: str
    verdict: Verdict
    station: str | None = None
    at: str | None = None
    case: str | None = None
    value: float | None = None
    unit: str = ""
    relation: str | None = None
    limit: float | None = None
    provisional: bool = False
    title: str = ""


class Stored(_Part):
    """A results.json. Those of the first release have no `job` and no `dimensions`."""

    structure: str | None
    verdict: Verdict
    results: list[_Record]
    version: str = ""
    inputs: list[_Input] = []
    doubts: list[_Doubt] = []
    job: dict[str, Any] | None = None
    dimensions: dict[str, dict[str, float]] | None = None


def read_results(path: Path, structure: str) -> Stored:
    """A results.json, or the folder that holds it."""
    path = path / "results.json" if path.is_dir() else path
    try:
        if path.stat().st_size > LARGEST:
            raise InputError(msg("This is larger than 200 MB, and cannot be compared."), "--compare", path)
        data = json.loads(path.read_bytes())
        if data["schema"] != 1:
            problem = msg("A later Chisui wrote this. Update Chisui to compare with it.")
            raise InputError(problem, "schema", path)
        earlier = Stored.model_validate(data)
    except OSError as error:
        problem = msg("This cannot be read ({why}). Name the results.json of the earlier check.", why=error.strerror)
        raise InputError(problem, "--compare", path) from error
    except (ValueError, TypeError, KeyError, RecursionError) as error:
        place = ".".join(map(str, error.errors()[0]["loc"])) if isinstance(error, ValidationError) else "--compare"
        raise InputError(
            msg("This is no results.json of a check. Name that of the earlier check."), place, path
        ) from None
    if earlier.structure != structure:
        problem = msg(
            "These are results of a {theirs}, and the job is for a {ours}. Name those of the same structure.",
            theirs=earlier.structure,
            ours=structure,
        )
        raise InputError(problem, "--compare", path)
    return earlier


@dataclass(frozen=True)
class Change:
    """`before` or `after` is None for what was added or removed."""

    what: str
    detail: str
    before: Any
    after: Any


@dataclass(frozen=True)
class Changes:
    before: Stored
    after: Stored
    files: list[Change]
    inputs: list[Change]
    dimensions: list[Change]
    doubts: list[Change]
    results: list[tuple[Result | None, Result | None]]

    @property
    def verdicts(self) -> list[tuple[Result | None, Result | None]]:
        return [pair for pair in self.results if len({r and r.verdict for r in pair}) > 1 and not _is_info(pair)]

    @property
    def values(self) -> list[tuple[Result | None, Result | None]]:
        return [pair for pair in self.results if len({r and r.verdict for r in pair}) == 1 or _is_info(pair)]

    def headline(self, say: Say) -> str:
        text = msg(
            "Overall verdict: {before} before, {after} now. Changed verdicts: {verdicts}; other values: {values}; "
            "doubts: {doubts}; files: {files}.",
            before=wording.VERDICTS[self.before.verdict],
            after=wording.VERDICTS[self.after.verdict],
            files=len(self.files),
            doubts=len(self.doubts),
            verdicts=len(self.verdicts),
            values=len(self.values),
        )
        notes = [text]
        if self.before.job is None or self.after.job is None:
            notes.append(
                msg("Inputs and dimensions were not compared: a reach and the first release do not keep them.")
            )
        else:
            notes.append(
                msg(
                    "Changed inputs: {inputs}; dimensions: {dimensions}.",
                    inputs=len(self.inputs),
                    dimensions=len(self.dimensions),
                )
            )
        if self.before.version != self.after.version:
            notes.append(msg("The earlier check was made with Chisui {version}.", version=self.before.version))
        return " ".join(map(say, notes))

    def as_json(self) -> dict[str, Any]:
        def stated(result: Result | None) -> dict[str, Any] | None:
            return {"value": result.value, "limit": result.limit, "verdict": result.verdict.value} if result else None

        lists = {
            name: [vars(each) for each in getattr(self, name)] for name in ("files", "inputs", "dimensions", "doubts")
        }
        results = [
            {"id": r.id, "at": r.at, "case": r.case, "before": stated(old), "after": stated(new)}
            for old, new in self.results
            if (r := new or old)
        ]
        return {"verdict_before": self.before.verdict.value, **lists, "results": results}


def _is_info(pair: Sequence[Result | None]) -> bool:
    return all(result is None or result.verdict is Verdict.INFO for result in pair)


def _differing(before: Mapping[str, Any] | None, after: Mapping[str, Any] | None) -> list[Change]:
    if before is None or after is None:
        return []
    keys = dict.fromkeys([*after, *before])
    return [Change(key, "", before.get(key), after.get(key)) for key in keys if before.get(key) != after.get(key)]


def _moved(before: Stored, after: Stored) -> Iterator[Change]:
    """A centroid, or else the checksum of the corners, is listed only where nothing else shows the change."""
    for part in _differing(before.dimensions, after.dimensions):
        old, new = part.before or {}, part.after or {}
        names = [n for n in {**new, **old} if n not in old or n not in new or abs(old[n] - new[n]) > _SMALLEST_MOVE]
        for name in [n for n in names if not n.startswith(("centroid", "outline"))] or names[:1]:
            yield Change(part.what, name, old.get(name), new.get(name))


def _results(stored: Stored, checks: Mapping[str, Check]) -> dict[tuple[Any, ...], Result]:
    found: dict[tuple[Any, ...], Result] = {}
    for r in stored.results:
        check = checks.get(r.id) or Check(r.id, msg("{name}", name=r.title or r.id), "", "", r.unit, digits=3)
        key: tuple[Any, ...] = (r.station, r.id, r.at, r.case)
        while key in found:
            key += ("again",)
        relation = r.relation if r.relation in wording.SIGNS else None
        assumed = _ASSUMED * r.provisional
        found[key] = Result(check, r.verdict, r.at, r.case, r.value, relation, r.limit, (), assumed, station=r.station)
    return found


def _with_unit(change: Change, job: type[Job]) -> Change:
    names = re.sub(r"\[\d+\]", "", change.what).split(".")
    declared = field_at(job, ["soils", "NAME", names[-1]] if names[0] == "soils" else names)
    return replace(change, detail=extra(declared, "unit") or "") if declared else change


def _as_printed(result: Result | None) -> tuple[Any, ...] | None:
    if result and result.value is None and result.verdict is Verdict.INFO:
        return None
    return (wording.numbers(result), result.relation, result.verdict, result.provisional) if result else None


def compare(before: Stored, after: Stored, checks: Sequence[Check], job: type[Job]) -> Changes:
    """A value has changed if it prints otherwise."""
    known = {check.id: check for check in checks}
    old, new = _results(before, known), _results(after, known)
    pairs = [(old.get(key), new.get(key)) for key in dict.fromkeys([*new, *old])]
    files = _differing(*({each.file: each.sha256[:12] for each in stored.inputs} for stored in (before, after)))
    doubts = _differing(
        *(
            {" ".join(filter(None, (d.station, d.code, d.key))): True for d in stored.doubts}
            for stored in (before, after)
        )
    )
    changed = [(was, now) for was, now in pairs if _as_printed(was) != _as_printed(now)]
    inputs = [_with_unit(change, job) for change in _differing(before.job, after.job)]
    return Changes(before, after, files, inputs, [*_moved(before, after)], doubts, changed)
