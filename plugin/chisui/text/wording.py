"""Results as people read them, the same in every output."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from chisui.text.language import Say
from chisui_checks.result import SLOPE, Check, Result, Verdict, governing_each, urgency
from chisui_geometry.marks import Ink
from chisui_geometry.message import Words, msg
from chisui_geometry.section import Assumption

_FACTORS = {("m", "mm"): 1e3, ("kPa", "N/mm²"): 1e-3, ("m²", "mm²/m"): 1e6}
VERDICTS = {
    Verdict.OK: msg("OK"),
    Verdict.NG: msg("NG"),
    Verdict.NOT_CHECKED: msg("not checked"),
    Verdict.WAIVED: msg("waived"),
    Verdict.INFO: msg("info"),
}
INKS = {
    Verdict.OK: Ink.OK,
    Verdict.NG: Ink.NG,
    Verdict.NOT_CHECKED: Ink.OPEN,
    Verdict.WAIVED: Ink.PURPLE,
    Verdict.INFO: Ink.PLAIN,
}
_NAMES = {"river": msg("river side"), "land": msg("land side"), "base": msg("below"), "side": msg("beside")}
_NAMES |= {"overflow": msg("overflow"), "non-overflow": msg("non-overflow")}
_NAMES |= {
    "river-channel": msg("river-side channel"), "land-channel": msg("land-side channel"),
    "river-wing": msg("river-side wing"), "land-wing": msg("land-side wing"),
    "river-breast": msg("river-side breast wall"), "land-breast": msg("land-side breast wall"),
    "river-pile": msg("river-side pile"), "land-pile": msg("land-side pile"), "ground": msg("original ground"),
    "tip": msg("tip"), "least": msg("worst level"), "stem": msg("stem"), "river-slab": msg("river-side slab"),
    "land-slab": msg("land-side slab"), "cut": msg("side of the cut"),
    "vertical": msg("vertical"), "horizontal": msg("horizontal"),
}  # fmt: skip
_CASES = {
    "with-piles": msg("with piles"),
    "without-piles": msg("without piles"),
    "usual": msg("usual"),
    "earth": msg("groundwater outside"),
    "side": msg("flood outside"),
    "full": msg("flood inside"),
    "as-laid": msg("as laid"),
    "hyperbolic": msg("hyperbolic"),
    "Asaoka": msg("Asaoka"),
    "barrel": msg("barrel"),
    "trial": msg("preload or rebound"),
    "earthquake": msg("earthquake"),
    "overtopping": msg("overtopping"),
    "open-cut": msg("open cut"),
    "base": msg("base"),
    "backfill": msg("with backfill"),
    "flood": msg("flood"),
    "debris-flow": msg("debris flow"),
    "normal": msg("normal, with earthquake"),
    "empty": msg("empty, with earthquake"),
}
SIGNS = {"<=": "≦", ">=": "≧", None: ""}
"""The Japanese forms, which cp932 has."""
_BROKEN = {"<=": ">", ">=": "<", None: ""}
HEADINGS = (msg("Check"), msg("Place"), msg("Case"), msg("Value"), msg("Limit"), msg("Verdict"))
STATEMENTS = {
    "treatment": msg("Ground treatment"),
    "risks": msg("Risks of ground failure during construction"),
    "monitoring": msg("Monitoring plan"),
    "conditions": msg("Construction conditions"),
    "notes": msg("Notes"),
}
"""What the designer writes under [report], by key."""
PROVISIONAL = msg("* Provisional: rests on an assumption that the job can replace.")


def factor(check: Check) -> float:
    return _FACTORS.get((check.unit, check.shown), 1.0)


def trade_unit(unit: str) -> str:
    """As Japanese calculations write it."""
    return {"kPa": "kN/m²", "1/kPa": "m²/kN", "deg": "°", SLOPE: ""}.get(unit, unit)


def unit(check: Check) -> str:
    return trade_unit(check.shown or check.unit)


def numbers(result: Result) -> tuple[str, str]:
    """Value and limit, with more digits where rounding would hide why the value fails."""
    for digits in range(result.check.digits, result.check.digits + 7):
        value, limit = (
            "" if v is None else f"{round(v * factor(result.check), digits) + 0.0:.{digits}f}"
            for v in (result.value, result.limit)
        )
        if value != limit or result.verdict not in (Verdict.NG, Verdict.WAIVED) or not value:
            break
    prefix = "1:" * (result.check.shown == SLOPE)
    return value and prefix + value, limit and prefix + limit


def quantity(result: Result) -> str:
    return f"{numbers(result)[0]} {unit(result.check)}".strip().replace(" °", "°") if result.value is not None else ""


def bound(result: Result) -> str:
    return f"{SIGNS[result.relation]} {numbers(result)[1]}".strip()


def comparison(result: Result) -> str:
    """Value, sign and limit as a true statement: the sign turns where the limit is broken."""
    signs = _BROKEN if result.verdict in (Verdict.NG, Verdict.WAIVED) else SIGNS
    return " ".join(filter(None, (quantity(result), signs[result.relation], numbers(result)[1])))


def star(provisional: bool) -> str:
    return "*" if provisional else ""


def verdict(result: Result, say: Say) -> str:
    return say(VERDICTS[result.verdict]) + star(result.provisional)


def place(at: str | None, say: Say) -> str:
    return say(_NAMES.get(at, at)) if at else ""


def case(name: str | None, say: Say) -> str:
    return say(_CASES.get(name, name)) if name else ""


def row(result: Result, say: Say) -> tuple[str, ...]:
    """Under HEADINGS."""
    return (
        say(result.check.title),
        place(result.at, say),
        case(result.case, say),
        quantity(result),
        bound(result),
        verdict(result, say),
    )


def sentence(label: Words, result: Result, say: Say) -> str:
    return " ".join(filter(None, (say(label), comparison(result), verdict(result, say))))


def waived(result: Result, say: Say) -> str:
    if result.accepted is None:
        return say(msg("Waived: {reason}", reason=result.waiver))
    value = quantity(replace(result, value=result.accepted))
    return say(msg("Waived as far as {value}: {reason}", value=value, reason=result.waiver))


def remark(result: Result, say: Say) -> str:
    """What a reader must know beside the verdict."""
    parts = [say(msg("Needs {keys}.", keys=", ".join(result.needs)))] if result.needs else []
    parts += [waived(result, say)] if result.waiver else []
    return " ".join([*parts, say(result.note)]).strip()


def exceptions(results: Sequence[Result], say: Say) -> list[tuple[str, Verdict]]:
    """One line for each reason why checks were not made or were waived, with those checks and their places."""
    groups: dict[tuple[str, Verdict], dict[str, dict[str, None]]] = {}
    for r in results:
        if r.verdict in (Verdict.NOT_CHECKED, Verdict.WAIVED):
            reason = waived(r, say) if r.waiver else remark(r, say)
            groups.setdefault((reason, r.verdict), {}).setdefault(say(r.check.title), {})[place(r.at, say)] = None
    return [
        (", ".join(f"{title} {_bracketed(at)}".strip() for title, at in checks.items()) + f": {reason}", state)
        for (reason, state), checks in groups.items()
    ]


def _bracketed(names: Iterable[str]) -> str:
    return f"({text})" if (text := listed(names)) else ""


def listed(names: Iterable[str]) -> str:
    """With each run of four or more, such as J1 to J20, given by its ends."""
    runs: list[list[str]] = []
    for name in filter(None, names):
        last = re.fullmatch(r"([A-Z]+)([0-9]{1,6})", runs[-1][-1]) if runs else None
        if last and name == f"{last[1]}{int(last[2]) + 1}":
            runs[-1].append(name)
        else:
            runs.append([name])
    return ", ".join(f"{run[0]}～{run[-1]}" if len(run) > 3 else ", ".join(run) for run in runs)


def abridged(names: Sequence[str]) -> str:
    return ", ".join(names) if len(names) < 6 else f"{names[0]} … {names[-1]} ({len(names)})"


def by_check(results: Iterable[Result]) -> dict[Check, list[Result]]:
    groups: dict[Check, list[Result]] = {}
    for result in results:
        groups.setdefault(result.check, []).append(result)
    return groups


def by_place(results: Iterable[Result]) -> list[Result]:
    """The governing case of each check at each place."""
    return governing_each(results, lambda r: (r.check, r.at))


def summary(results: Iterable[Result]) -> list[Result]:
    """The governing result of each check that has a verdict, what fails first."""
    judged = governing_each(results, lambda r: r.check)
    return sorted((r for r in judged if r.verdict is not Verdict.INFO), key=lambda r: urgency(r)[0])


def assumptions(results: Sequence[Result]) -> list[Assumption]:
    return list(dict.fromkeys(assumption for result in results for assumption in result.assumptions))


def headline(results: Sequence[Result], overall: Verdict, say: Say, doubts: int = 0) -> str:
    text = say(msg("Overall: {verdict}", verdict=VERDICTS[overall]))
    if doubts:
        text += say(msg(", with {n} in doubt", n=doubts))
    if waived := len({(result.id, result.at) for result in results if result.verdict is Verdict.WAIVED}):
        text += say(msg(", with {n} waived", n=waived))
    return text + (say(msg(", provisional")) if any(result.provisional for result in results) else "")


def scope(outside: Iterable[Words], say: Say) -> str:
    """It stands beside every overall verdict."""
    return say(msg("Outside this check: {items}.", items=("、" if say.lang == "ja" else "; ").join(map(say, outside))))
