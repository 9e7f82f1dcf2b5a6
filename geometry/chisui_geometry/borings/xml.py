"""The national exchange XML: borehole logs (ボーリング交換用データ) and soil-test summaries (土質試験結果一覧表)."""

import re
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from chisui_geometry.borings.log import NON_PLASTIC, Log, Sample, Spt, Stratum
from chisui_geometry.files import read_text
from chisui_geometry.message import InputError, Message, blame, msg
from chisui_geometry.request import fold
from chisui_geometry.section import Doubt

MAX_MEGABYTES = 10
_LAYERS = {
    "1": ("地質区分", "深度", "地質名称1", "地質記号1"),
    "2": ("土質岩種区分", "下端深度", "土質岩種区分1", "土質岩種記号1"),
    "3": ("岩石土区分", "下端深度", "岩石土名", "岩石土記号"),
    "4": ("工学的地質区分名現場土質名", "下端深度", "工学的地質区分名現場土質名", "工学的地質区分名現場土質名記号"),
}
"""By major version: the element, and its children for the bottom, the name and the symbol."""
_LOADING_TESTS: dict[str, tuple[str, ...]] = {
    kind: (f"{kind}_試験深度", f"{kind}_変形係数") for kind in ("孔内水平載荷試験", "孔内載荷試験")
}
_PLACEHOLDER = re.compile(r"-?9{2,}\.9{2,}0*|-?9{4,}(\.0*)?|-9{2,}(\.0*)?")


def read_xml(path: Path) -> Log:
    """A summary of soil tests gives a log that has only samples."""
    with blame(path):
        # The text is decoded by its bytes, since the declaration may be wrong.
        text = re.sub(r"^(\s*)<\?xml[^>\n]*\?>", r"\1", read_text(path, MAX_MEGABYTES))
        try:
            root = fromstring(text)
        except ParseError as error:
            problem = msg("The XML is damaged or cut short here. Export it again.")
            raise InputError(problem, msg("line {n}", n=error.position[0])) from None
        except DefusedXmlException:
            raise InputError(msg("The XML declares entities, which are not read. Remove their declarations.")) from None
        for element in root.iter():
            element.tag = element.tag.rpartition("}")[2]
        if root.tag == "SOILTESTLIST":
            return _summary(root)
        if root.tag != "ボーリング情報":
            raise InputError(msg("This XML holds {tag}, not a borehole log or a soil-test summary.", tag=root.tag[:60]))
        return _log(root)


def _text(parent: Element, *tags: str) -> str:
    return next((text for tag in tags for e in parent.iter(tag) if (text := "".join(e.itertext()).strip())), "")


def _plasticity(sample: Element) -> float | None:
    """NP may stand for the index, or for a limit that could not be found."""
    if (index := _number(sample, "塑性指数")) is not None:
        return index
    return 0.0 if any(fold(_text(sample, tag)) in NON_PLASTIC for tag in ("塑性指数", "液性限界", "塑性限界")) else None


def _number(parent: Element, *tags: str, signed: bool = False) -> float | None:
    """None for a blank. Where a value cannot be negative, logs write -1 for a blank."""
    text = fold(_text(parent, *tags))
    if text in ("", "-", *NON_PLASTIC):
        return None
    if not re.fullmatch(r"[-+]?(\d{1,9}\.?\d*|\.\d+)(e[-+]?\d{1,2})?", text):
        raise InputError(msg('"{text}" is not a number. Correct it in the log.', text=text[:40]), f"<{tags[0]}>")
    return float(text) if signed or float(text) >= 0 else None


def _level(parent: Element, tag: str) -> float | None:
    text = fold(_text(parent, tag))
    return None if _PLACEHOLDER.fullmatch(text) or not re.search(r"\d", text) else _number(parent, tag, signed=True)


def _log(root: Element) -> Log:
    version = fold(root.get("DTD_version", ""))
    if not re.fullmatch(r"[1-4](\.\d*)?", version):
        problem = msg(
            'DTD version "{version}" is not read; 1.10 to 4.00 are. It sets the unit of penetration.',
            version=version[:20],
        )
        raise InputError(problem, "DTD_version")
    tag, *children = _LAYERS[version[0]]
    bottom, name, symbol = (f"{tag}_{child}" for child in children)
    warnings: list[Message] = []
    layers = [Stratum(depth, _text(e, name), _text(e, symbol)) for e in root.iter(tag) if (depth := _number(e, bottom))]
    if not layers:
        warnings.append(
            msg("The log has no layers under <{tag}>, where version {version} keeps them.", tag=tag, version=version)
        )
    if [layer.bottom for layer in layers] != sorted(layer.bottom for layer in layers):
        raise InputError(msg("The layers are not in order of depth. Correct the log."), f"<{bottom}>")
    tests = [test for e in root.iter("標準貫入試験") if (test := _spt(e, 1000 if version[0] == "4" else 100))]
    if refused := sum(test.refused for test in tests):
        warnings.append(msg("{n} tests did not penetrate and have no N value; they count as refusal.", n=refused))
    if blank := sum(test.n is None and not test.refused for test in tests):
        warnings.append(msg("{n} tests lack their blows or penetration and have no N value.", n=blank))
    if any((test.penetration or 0) > 2.5 for test in tests):
        problem = msg("A penetration of over 2.5 m was logged. Version 4.00 uses mm, and earlier ones cm; check both.")
        raise InputError(problem, "<標準貫入試験_合計貫入量>")
    inclination = _number(root, "掘進角度", "角度") or 0.0
    if inclination:
        warnings.append(
            msg("The hole is inclined {angle:g}° from the vertical. Depths are along it.", angle=inclination)
        )
    moduli = [
        (depth, modulus)
        for kind in _LOADING_TESTS
        for e in root.iter(kind)
        if (depth := _number(e, f"{kind}_試験深度")) and (modulus := _number(e, f"{kind}_変形係数"))
    ]
    # A collar can truly stand at 99.99 m.
    collar = 99.99 if _text(root, "孔口標高") == "99.99" else _level(root, "孔口標高")
    water = _water_depth(root, warnings)
    return Log(
        _text(root, "ボーリング名"),
        collar,
        inclination,
        water,
        tuple(layers),
        tuple(tests),
        tuple(moduli),
        (),
        tuple(warnings),
        _without_depth(root, {tag: (bottom, name)} | _LOADING_TESTS),
    )


def _without_depth(root: Element, kinds: dict[str, tuple[str, ...]]) -> tuple[Doubt, ...]:
    """`kinds` are elements, each with its child for the depth and then those for its values."""
    return tuple(
        Doubt("unread-record", msg("A record under <{tag}> has values and no depth, and was left out.", tag=tag))
        for tag, (depth, *values) in kinds.items()
        if any(_number(e, depth) is None and _text(e, *values) for e in root.iter(tag))
    )


def _spt(element: Element, per_metre: int) -> Spt | None:
    depth, blows, penetration = (
        _number(element, f"標準貫入試験_{t}") for t in ("開始深度", "合計打撃回数", "合計貫入量")
    )
    if depth is None:
        if blows is not None:
            raise InputError(msg("A test has no depth. Correct the log."), "<標準貫入試験_開始深度>")
        return None
    return Spt(depth, blows, None if penetration is None else penetration / per_metre)


def _water_depth(root: Element, warnings: list[Message]) -> float | None:
    """The latest reading, and one in clear water before one in drilling mud."""
    readings = [
        (
            "泥水" not in _text(e, "孔内水位_水位種別備考", "孔内水位_水位種別・備考"),
            re.findall(r"\d+", fold(_text(e, "孔内水位_測定年月日"))),
            i,
            depth,
        )
        for i, e in enumerate(root.iter("孔内水位"))
        if (depth := _level(e, "孔内水位_孔内水位")) is not None
    ]
    if not readings:
        return None
    depths, chosen = (
        [reading[3] for reading in readings],
        max(readings, key=lambda r: (r[0], [n.zfill(4) for n in r[1]], r[2]))[3],
    )
    if min(depths) != max(depths):
        warnings.append(
            msg(
                "Water was read {n} times, at depths of {low:g} to {high:g} m. The latest clear-water reading, "
                "{depth:g} m, stands.",
                n=len(depths),
                low=min(depths),
                high=max(depths),
                depth=chosen,
            )
        )
    if chosen < 0:
        warnings.append(msg("The water stands above the collar."))
    return chosen


def _summary(root: Element) -> Log:
    samples = []
    for e in root.iter("試験情報"):
        if (top := _number(e, "上端深度")) is None:
            continue
        silt, clay, sand, gravel = (_number(e, f"{part}分") for part in ("シルト", "粘土", "砂", "礫"))
        fines = None
        if sand is not None and gravel is not None:  # without a sedimentation test, silt and clay are left blank
            fines = round(max(100 - sand - gravel, 0), 3)
        elif silt is not None:
            fines = round(silt + (clay or 0), 3)
        sample = Sample(top, _number(e, "下端深度") or top, fines, _plasticity(e), _number(e, "D50"), _number(e, "D10"))
        samples.append(replace(sample, water_content=_number(e, "自然含水比")))
    doubts = _without_depth(root, {"試験情報": ("上端深度", "砂分", "シルト分", "塑性指数", "D50")})
    return Log(_text(root, "地点名"), _level(root, "標高"), samples=tuple(samples), doubts=doubts)
