"""Checks that the engineer sets aside, each with a reason."""

from collections.abc import Sequence
from dataclasses import replace

from chisui.job.keys import Waiver
from chisui_checks.result import Result, Verdict
from chisui_geometry.message import InputError, Message, msg, nearest


def covers(waiver: Waiver, result: Result) -> bool:
    return result.id == waiver.id and waiver.at in (None, result.at) and waiver.case in (None, result.case)


def applicable(waivers: Sequence[Waiver], results: Sequence[Result]) -> list[Waiver]:
    """A section of a reach need not have the results that the job's waivers name."""
    return [waiver for waiver in waivers if any(covers(waiver, result) for result in results)]


def waive(results: Sequence[Result], waivers: Sequence[Waiver], warnings: list[Message]) -> list[Result]:
    waived = list(results)
    for number, waiver in enumerate(waivers, 1):
        chosen = list(range(len(results)))
        for key in ("id", "at", "case"):
            wanted, known = getattr(waiver, key), {getattr(results[i], key) for i in chosen} - {None}
            if wanted is not None and known and wanted not in known:
                problem = msg('No result has "{name}" here. {hint}', name=wanted, hint=nearest(wanted, known))
                raise InputError(problem, f"waivers[{number}].{key}")
            chosen = [i for i in chosen if wanted in (None, getattr(results[i], key))]
        failing = [i for i in chosen if results[i].verdict in (Verdict.NG, Verdict.NOT_CHECKED)]
        if not failing:
            warnings.append(msg("The waiver of {id} waives nothing.", id=waiver.id))
        for i in failing:
            waived[i] = replace(results[i], verdict=Verdict.WAIVED, waiver=waiver.reason)
    return waived
