"""What the texts of a sheet say: lengths, levels, scales, slopes, titles and the names of soils."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from chisui_geometry.request import fold

GONE = r"撤去|引き?抜"
"""What is drawn, and will not be there."""
_NUMBER = r"\d{1,3}(?:,\d{3})+|\d+(?:\.\d+)?"
_SYSTEM = r"(?:[tyaokne]\.?p|e\.?l|標高)\.?"
_LEVEL = re.compile(
    rf"(?P<name>.*?)[=:]?\(?(?P<system>{_SYSTEM})?[=:]?(?P<sign>[-+±▲△]?)(?P<value>\d{{1,4}}\.\d+|\d{{1,3}})"
    rf"\(?m?\)?(?:\([^()]*\)|{_SYSTEM})?"
)
_DATUM = re.compile(r"(?<![a-z])d\.?l(?![a-z])|基準[線高面]")
_WATER = re.compile(r"(?<![iv])w\.?l(?![a-z])|水位|水面|浸潤")
_LEVEL_NAME = re.compile(
    r"(?<![a-z])([a-z]\.?){0,2}(w\.?l|[egfd]\.?l|[gf]\.?h|[tyaokn]\.?p)(?![a-z])|高|水位|天端|基準"
)
_KINDS = (
    ("detail", r"詳細|配筋|位置図|案内図|柱状図|展開図|detail"),
    ("plan", r"平面|plan"),
    ("front", r"正面|背面|front|elevation"),
    ("side", r"縦断|側面|側断面|profile|side|longitudinal"),
    ("section", r"断面|横断|定規|section|^([a-z0-9])'?[-~]\1'?$"),
    ("sheet", r"一般図|構造図|arrangement"),
)
_TITLE = re.compile(
    r"[^、。]*(図|断面|縦断面?|側面|正面|平面|越流部)(\(.*\)|[a-z0-9]'?[-~][a-z0-9]'?|no\.?[\d+.]+)*"
    r"|([a-z])'?[-~]\3'?|[a-z'-]{0,24}(section|plan|profile|view|elevation)[a-z'-]{0,12}"
)
_SCALE = re.compile(r"\(?(縮尺|scale)?(s?[vh]|[vh]s|縦|横|鉛直|水平|s)?[=:]?1[:/](\d{1,4})(?![\d.])\)?,?")
_SYMBOL = re.compile(r"(?<![A-Za-z0-9.])([ABDFNT][a-z]{0,3}|[A-Z][cgmpsr][a-z]?)(-?\d{1,2}(?:-\d)?)?(?![A-Za-z=\d.])")
_SOIL = re.compile(
    r"(粘性?土|質土|有機質?土|腐植土|泥炭|シルト|ローム|砂|礫|れき|玉石|[軟硬泥砂頁]岩|岩盤?|火山灰|盛土|築堤土?|[表埋]土"
    r"|(旧|新|既設|既存|現況?|計画)堤[防体]?|堤体土?|(腹付|嵩上|かさ上)げ?け?土?"
    r"|埋戻し?土?|中詰め?[土砂材]?|裏込め?土|peat|clay|silt|sand|gravel|fill)層?\d?"
)
_NO_SOIL = re.compile(r"砕石|コンクリート|余盛|将来|高|勾配|m3|[、。]|図|矢板|bor|no\.")


@lru_cache(maxsize=8192)
def bare(text: str) -> str:
    """Folded, and without the spaces that spread a title or group digits."""
    return re.sub(r"\s", "", re.sub(r"(?<![ァ-ン])ー", "-", fold(text)))


@dataclass(frozen=True)
class Length:
    metres: float
    rounding: float
    """Half of its last digit."""


def _length(digits: str, unit: str) -> Length:
    decimals = len(digits.partition(".")[2])
    value = float(digits.replace(",", ""))
    usual = 1.0 if decimals and value < 400 else 0.001
    factor = {"mm": 0.001, "cm": 0.01, "m": 1.0}.get(unit, usual)
    return Length(value * factor, 0.5 * factor / 10**decimals)


@lru_cache(maxsize=8192)
def dimension_in(text: str) -> Length | None:
    """Civil drawings give whole millimetres, or metres with decimals: 27,500, 27.50, 函体長 L=27500, 3@2000=6000."""
    found = re.fullmatch(rf"(?:.*=|[^\d\x00-\x7f]+[a-z]?)?\(?({_NUMBER})(mm|cm|m)?\)?(?:\(\D*\))?", bare(text))
    if not found or float(found[1].replace(",", "")) == 0 or re.match(r".*[▽▼▲△φ]|.*(?<![a-z])[tin]=", bare(text)):
        return None
    named_level = _LEVEL_NAME.search(bare(text)) and not re.search(r"(?<![a-z.])h\d?=|[堤壁全]高", bare(text))
    return None if named_level else _length(found[1], found[2] or "")


def member_length(text: str) -> Length | None:
    """The L of "鋼矢板 SP-10H L=5.55m", or the length of "10H×5.55m"."""
    found = re.search(rf"(?:(?<![a-z.])l ?=|長さ? ?=?) ?({_NUMBER}) ?(mm|cm|m)?", re.sub(r"延長.*", "", fold(text)))
    found = found or re.search(rf"(?:\d\dh|[iv]w?|型) ?[×x] ?({_NUMBER}) ?(mm|m)(?![a-z])", fold(text))
    if not found:
        return None
    whole_metres = not found[2] and found[1].isdigit() and int(found[1]) < 100
    return _length(found[1], "m" if whole_metres else found[2] or "")


@dataclass(frozen=True)
class LevelText:
    name: str
    """Folded: "h.w.l", "敷高", or nothing for a number alone."""
    value: float
    rounding: float
    pointed: bool
    """It has a ▽."""

    @property
    def is_datum(self) -> bool:
        return bool(_DATUM.search(self.name))

    @property
    def is_flood(self) -> bool:
        return bool(re.search(r"(?<![a-z])(?<![a-z]\.)h\.?w\.?l|計画高水位", self.name)) and not re.search(
            "内水|支川|水路", self.name
        )

    @property
    def is_water(self) -> bool:
        return names_water(self.name)


@lru_cache(maxsize=8192)
def level_in(text: str) -> LevelText | None:
    """▲ and △ before a number are a minus."""
    words = bare(text)
    found = _LEVEL.fullmatch(re.sub("[▽▼∇]", "", words)) if len(words) < 40 else None
    if not found:
        return None
    name = "=".join(filter(None, (found["name"], found["system"])))
    if re.search(r"\d\.?$|1[:/]|[、。@×]|(矢板|杭)(?!.*[先下天]端)|(?<![a-z.])[tlbwin]$", found["name"]) or (
        name and not names_level(name)
    ):
        return None
    value = float(found["value"]) * (-1 if found["sign"] in ("-", "▲", "△") else 1)
    rounding = 0.5 / 10 ** len(found["value"].partition(".")[2])
    return LevelText(name, value, min(rounding, 0.05), bool(re.search("[▽▼∇]", words)))


def names_level(text: str) -> bool:
    return bool(_LEVEL_NAME.search(bare(text)))


def names_water(text: str) -> bool:
    return bool(_WATER.search(bare(text)))


def scales_in(text: str) -> dict[str, int]:
    """The denominators by direction: "across", "up" or "both"."""
    words, found = bare(text), {}
    for scale in _SCALE.finditer(words):
        if int(scale[3]) >= 5 and not words[: scale.start()].endswith(("i", "勾配")):
            way = scale[2] or ""
            found["up" if re.search("v|縦|鉛", way) else "across" if re.search("h|横|水", way) else "both"] = int(
                scale[3]
            )
    return found


def without_scale(text: str) -> str:
    return _SCALE.sub("", bare(text)).removesuffix("()")


def slope_in(text: str) -> Length | None:
    """The n of 1:n."""
    found = re.fullmatch(r"(?:[nm]=)?1:(\d(?:\.\d+)?)", bare(text))
    return _length(found[1], "m") if found else None


def view_kind(text: str) -> str | None:
    """Of a title: side, plan, section, front, detail, sheet, or other. None for any other text."""
    words = without_scale(text)
    if len(words) > 30 or not _TITLE.fullmatch(words) or re.search(r"^(注|※)|参照|図示|[本別下上右左]図$", words):
        return None
    return next((kind for kind, pattern in _KINDS if re.search(pattern, words)), "other")


def side_named(text: str) -> str | None:
    """The side that the text stands on: "river" or "land". Upstream of a dam is its river side."""
    words = re.sub(r"[()<>\[\]【】←→]", "", bare(text))
    if re.fullmatch(r"(川表|堤外地?|河川|本川|上流|[川海湖]側|river|upstream)(側|side)?(堤外.?)?", words):
        return "river"
    return "land" if re.fullmatch(r"(川裏|堤内地?|下流|陸側|land|downstream)(側|side)?(堤内.?)?", words) else None


@lru_cache(maxsize=8192)
def soil_named(text: str) -> str | None:
    """The symbol of "Ap 泥炭" or "粘性土層(Ac1)", else a text that is all the name of a soil."""
    plain = unicodedata.normalize("NFKC", text).strip()
    plain = re.sub(r"(?i)[(,、 ]*(?<![a-z])((平均)?n値?|[γφc]t?|qu) ?[=≒≧>].*", "", plain, flags=re.S).strip()
    if len(plain) > 40 or _NO_SOIL.search(fold(plain)):
        return None
    if symbol := _SYMBOL.search(plain):
        rest = bare(plain.replace(symbol[0], "", 1)).strip("():層")
        is_alone = (
            not rest and symbol[0] not in ("A", "D", "N", "T") and not re.fullmatch(r"[ADNT]-?\d+|B-\d+", symbol[0])
        )
        if is_alone or _SOIL.search(rest) or re.search("堤|沖積|洪積|層", rest):
            return symbol[0]
    found = [*_SOIL.finditer(bare(plain))]
    return plain if found and found[-1].end() == len(bare(plain)) < 12 else None
