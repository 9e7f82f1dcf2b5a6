"""Checks that the engineer sets aside, each with a reason and with the value that was accepted."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from chisui.job.keys import Waiver
from chisui.text import wording
from chisui_checks.result import Result, Verdict, governing
from chisui_checks.units import in_unit
from chisui_geometry.message import InputError, Message, msg, nearest

_GENEROUS = 10.0
"""A waiver that accepts so many times the present excess was likely typed in another unit."""


def covers(waiver: Waiver, result: Result) -> bool:
    return result.id == waiver.id and waiver.at in (None, result.at) and waiver.case in (None, result.case)


def waive(
    results: Sequence[Result], waivers: Sequence[Waiver], warnings: list[Message], is_part: bool = False
) -> list[Result]:
    """`is_part` is for a section of a reach, which need not have the results that the job's waivers name."""
    waived, remarks = list(results), list[tuple[Message, list[int]]]()
    for number, waiver in enumerate(waivers, 1):
        place = f"waivers[{number}]"
        if waiver.not_checked and waiver.value is not None:
            raise InputError(msg("A check that is not made has no value. Write one waiver for each."), f"{place}.value")
        if not is_part:
            _refuse_unknown(waiver, results, place)
        failing = _failing(waiver, results)
        if not failing and not is_part:
            warnings.append(msg("The waiver of {id} waives nothing.", id=f"{waiver.id} {waiver.at or ''}".strip()))
        accepted = [i for i in failing if not _is_worse(results[i], waiver, place)]
        for i in accepted:
            value = _number(waiver.value, results[i], f"{place}.value")
            waived[i] = replace(results[i], verdict=Verdict.WAIVED, waiver=waiver.reason, accepted=value)
        if lapsed := [i for i in failing if i not in accepted]:
            worst = governing(results[i] for i in lapsed)
            text = msg(
                "The waiver of {id} has lapsed: {now} is worse than what it accepts.",
                id=_name(worst),
                now=wording.comparison(worst),
            )
            remarks.append((text, lapsed))
        elif accepted:
            warnings += _advice(waiver, governing(results[i] for i in accepted), place)
    warnings += (text for text, lapsed in remarks if any(waived[i].verdict is Verdict.NG for i in lapsed))
    return waived


def _refuse_unknown(waiver: Waiver, results: Sequence[Result], place: str) -> None:
    for key in ("id", "at", "case"):
        wanted, known = getattr(waiver, key), {getattr(result, key) for result in results} - {None}
        if wanted is not None and known and wanted not in known:
            problem = msg('No result has "{name}" here. {hint}', name=wanted, hint=nearest(wanted, known))
            raise InputError(problem, f"{place}.{key}")
        results = [result for result in results if wanted in (None, getattr(result, key))]


def _failing(waiver: Waiver, results: Sequence[Result]) -> list[int]:
    """A waiver is for NG or for checks not made, never both. One that does not say is for NG, if there is any."""
    ng, unchecked = (
        [i for i, result in enumerate(results) if result.verdict is verdict and covers(waiver, result)]
        for verdict in (Verdict.NG, Verdict.NOT_CHECKED)
    )
    if waiver.not_checked:
        return unchecked
    return ng if ng or waiver.value is not None else unchecked


def _number(given: float | str | None, result: Result, place: str) -> float | None:
    if not isinstance(given, str):
        return given
    try:
        if not result.unit:
            raise InputError(msg("This result has no unit. Write a number, without quotes."))
        return in_unit(given, result.unit)
    except InputError as error:
        raise InputError(error.message, place) from None


def _accepted_margin(result: Result, waiver: Waiver, place: str) -> float | None:
    value, limit = _number(waiver.value, result, f"{place}.value"), _number(waiver.limit, result, f"{place}.limit")
    return replace(result, value=value, limit=result.limit if limit is None else limit).margin


def _is_worse(result: Result, waiver: Waiver, place: str) -> bool:
    """Value and limit are copied from the report, so each may be out by half of its last digit."""
    accepted, rounding = (
        _accepted_margin(result, waiver, place),
        10.0**-result.check.digits / wording.factor(result.check),
    )
    if accepted is None or result.margin is None:
        return False
    against_this_limit = _accepted_margin(result, waiver.model_copy(update={"limit": None}), place)
    if against_this_limit is not None and against_this_limit < accepted - rounding:
        return True  # a factor accepted against 1.0 in an earthquake is not accepted against 1.2 in a flood
    return accepted > 0 or result.margin < accepted - (rounding / 2 if waiver.limit is None else rounding)


def _name(result: Result) -> str:
    return f"{result.id} {result.at or ''}".strip()


def _advice(waiver: Waiver, worst: Result, place: str) -> Iterator[Message]:
    unit = wording.unit(worst.check)
    value, limit = (f'"{number} {unit}"' if unit else number for number in wording.numbers(worst))
    keys = f"value = {value}, limit = {limit}" if worst.limit else f"value = {value}"
    if worst.verdict is Verdict.NOT_CHECKED:
        if not waiver.not_checked:
            yield msg("The waiver of {id} would also cover an NG. Add not_checked = true to it.", id=_name(worst))
    elif waiver.value is None or (waiver.limit is None and worst.limit):
        yield msg("The waiver of {id} would also cover a worse result. Give it {keys}.", id=_name(worst), keys=keys)
    elif (_accepted_margin(worst, waiver, place) or 0) < _GENEROUS * (worst.margin or 0):
        yield msg("The waiver of {id} accepts far more than is needed. Give it {keys}.", id=_name(worst), keys=keys)
