"""results.json: the results for other programs. It holds no time and no folder, so a rerun repeats it exactly."""

import json
from typing import Any

from pydantic import BaseModel

from chisui.deliver.inputs_json import dimensions, job_values
from chisui.deliver.run import Run
from chisui.job import doubts
from chisui.text.language import Say
from chisui.text.wording import assumptions
from chisui.version import __version__
from chisui_checks.result import Result

SCHEMA = 1


def _number(value: float | None) -> float | None:
    return None if value is None else float(f"{value:.10g}") + 0.0


def _plain(value: Any) -> Any:
    return value.model_dump(exclude_defaults=True) if isinstance(value, BaseModel) else str(value)


def record(result: Result, say: Say) -> dict[str, Any]:
    record = {
        "id": result.id,
        "at": result.at,
        "case": result.case,
        "value": _number(result.value),
        "unit": result.unit,
        "relation": result.relation,
        "limit": _number(result.limit),
        "verdict": result.verdict.value,
        "clause": result.clause,
        "provisional": result.provisional,
        "title": say(result.check.title),
    }
    optional = {
        "rests_on": list(dict.fromkeys(assumption.key for assumption in result.assumptions)),
        "needs": list(result.needs),
        "note": say(result.note),
        "waiver": result.waiver,
    }
    if result.accepted is not None:
        record["accepted"] = result.accepted
    if result.day is not None:
        record["time"] = round(result.day, 6)
    return record | {name: value for name, value in optional.items() if value}


def results_json(run: Run, say: Say) -> bytes:
    head = {
        "schema": SCHEMA,
        "structure": run.file.job.structure,
        "verdict": run.verdict.value,
        "provisional": any(result.provisional for result in run.results),
        "version": __version__,
        "lang": say.lang,
        "inputs": [{"file": name, "sha256": digest} for name, digest in run.hashes],
        **doubts.as_json([doubts.record(doubt, say) for doubt in run.doubts]),
        "outside": [say(item) for item in run.outside],
        "warnings": [say(warning) for warning in run.warnings],
        "reading": [
            {"text": say(note.text), "at": note.at and [round(v, 4) + 0.0 for v in note.at]}
            for note in run.section.notes
        ],
        "agreements": [
            {"view": each.view, "what": say(each.what), "sheet": each.said, "read": round(each.read, 4) + 0.0}
            for each in run.section.agreements
        ],
        "assumptions": [{"text": say(a.text), "key": a.key} for a in assumptions(run.results)],
        "job": job_values(run.file.job, run.ground.soils),
        "dimensions": dimensions(run.section),
        **({"changes": run.changes.as_json()} if run.changes else {}),
    }
    # One result a line: it stays readable, and two runs can be compared line by line.
    lines = ",\n".join("  " + json.dumps(record(r, say), ensure_ascii=False, allow_nan=False) for r in run.results)
    text = f'{json.dumps(head, ensure_ascii=False, indent=1, default=_plain)[:-2]},\n "results": [\n{lines}\n ]\n}}\n'
    return text.encode("utf-8", "replace")
