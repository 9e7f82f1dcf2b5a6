"""Stations along a river (測点, 距離標) as they are written, in metres."""

import re

from chisui_geometry.request import fold

_NUMBER = r"\d{1,6}(?:\.\d{1,4})?"
_PLUS = rf"(?:(?P<sign>[+-])(?P<plus>{_NUMBER})m?)?"
_FORMS = {
    "number": rf"no\.?(?P<main>-?\d{{1,5}}){_PLUS}",
    "kilometres": rf"(?P<main>-?{_NUMBER})k[mp]?{_PLUS}",
    "kilometres and metres": r"(?P<main>-?\d{1,4})k(?P<sign>)(?P<plus>\d{3}(?:\.\d{1,4})?)m?",
    "post": rf"kp[=.]?(?P<main>-?{_NUMBER}){_PLUS}",
    "hundreds": r"sta\.?(?P<main>\d{1,5})(?P<sign>\+)(?P<plus>\d\d(?:\.\d{1,4})?)",
    "metres": rf"sp[=.]?(?P<main>{_NUMBER})(?P<sign>)(?P<plus>)m?",
}
_METRES = {"hundreds": 100.0, "metres": 1.0}
_AROUND = r"(?:[左右]岸|測点|距離標|横断[面図]*|断面図?|付近|地点|station|section|[():=【】])*"
_REMARK = r"(?:\([^()]*\))?"
_PATTERNS = {name: re.compile(_AROUND + form + _AROUND + _REMARK) for name, form in _FORMS.items()}
USUAL_PITCH = 100.0


def _match(text: str) -> tuple[str, re.Match[str]] | None:
    bare = re.sub(r"\s|(?<=\d),(?=\d{3})", "", fold(text[:60].replace("№", "No")))
    if re.search(r"\([+-]\d", bare):  # no remark, but a part of the station
        bare = bare.replace("(", "").replace(")", "")
    return next(((name, found) for name, pattern in _PATTERNS.items() if (found := pattern.fullmatch(bare))), None)


def station_of(text: str, pitch: float = USUAL_PITCH) -> float | None:
    """No.12+50 is 12 pitches and 50 m. 3.2k, 3k200, KP3.2, SP3200 and STA.32+00 are all 3,200 m."""
    if (found := _match(text)) is None:
        return None
    name, parts = found
    sign = -1 if parts["sign"] == "-" or (parts["sign"] == "" and parts["main"].startswith("-")) else 1
    unit = pitch if name == "number" else _METRES.get(name, 1000.0)
    return round(float(parts["main"]) * unit + sign * float(parts["plus"] or 0), 4) + 0.0


def form_of(text: str) -> str | None:
    """The same for stations that count in the same way."""
    name = (_match(text) or (None,))[0]
    return "kilometres" if name in ("kilometres and metres", "post") else name


def numbered_plus(text: str) -> float | None:
    """The metres after the number of a station such as No.12+50, and None for a station of another form."""
    found = _match(text)
    return float(found[1]["plus"] or 0) if found and found[0] == "number" else None


def station_name(metres: float, pitch: float | None = None) -> str:
    """Such as 3k200, or with a pitch No.32+0."""
    if pitch:
        number, plus = divmod(round(metres * 1000), round(pitch * 1000))
        return f"No.{number}" + (f"+{plus / 1000:g}" if plus else "")
    kilometres, rest = divmod(round(abs(metres) * 1000), 1_000_000)
    return f"{('-' if metres < 0 else '')}{kilometres}k" + f"{rest / 1000:07.3f}".rstrip("0").rstrip(".").ljust(3, "0")
