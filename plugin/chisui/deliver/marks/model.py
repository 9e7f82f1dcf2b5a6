"""The property sets that every structure has."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from chisui.text import wording
from chisui.version import __version__
from chisui_checks.result import Check, Result, Verdict, governing, overall
from chisui_geometry.marks import Element, Measure, Property

MEASURES: dict[str, Measure] = {"m": "length", "deg": "angle", "": "ratio", "kN": "force", "kPa": "pressure"}


def verdicts(results: Sequence[Result], whole: Sequence[Result]) -> tuple[Property, ...]:
    """Chisui_Check, of the results at one element among those of the whole structure."""
    judged = [result for result in results if result.verdict is not Verdict.INFO]
    properties = [
        Property("Verdict", "text", governing(judged).verdict.value if judged else Verdict.INFO.value),
        Property("StructureVerdict", "text", overall(whole).value),
        Property("Provisional", "flag", any(result.provisional for result in results)),
        Property("Version", "text", __version__),
    ]
    if judged:
        worst = governing(judged)
        properties += [Property("GoverningCheck", "text", worst.id), Property("Clause", "text", worst.clause)]
        properties += [Property("GoverningCase", "text", worst.case)] if worst.case else []
    for name, verdict in (("Failed", Verdict.NG), ("NotChecked", Verdict.NOT_CHECKED), ("Waived", Verdict.WAIVED)):
        if ids := [check.id for check in wording.by_check(r for r in judged if r.verdict is verdict)]:
            properties.append(Property(name, "text", ", ".join(ids)))
    return tuple(properties)


def measured(results: Sequence[Result], names: dict[str, Check]) -> Iterator[Property]:
    """Value, limit, verdict and case of the governing result of each named check."""
    groups = wording.by_check(results)
    for name, check in names.items():
        if check not in groups:
            continue
        result = governing(groups[check])
        for suffix, value in (("", result.value), ("Limit", result.limit)):
            if value is not None:
                yield Property(name + suffix, MEASURES[check.unit], value)
        if result.verdict is not Verdict.INFO:
            yield Property(name + "Verdict", "text", result.verdict.value)
        if result.case:
            yield Property(name + "Case", "text", result.case)
    yield Property("Provisional", "flag", any(r.provisional for check in names.values() for r in groups.get(check, ())))


def with_scope(elements: Sequence[Element], verdict: Verdict, doubts: Sequence[str], scope: str) -> list[Element]:
    """With the verdict that the open doubts leave the structure, their codes, and what that verdict leaves out."""
    added = [Property("Outside", "text", scope)]
    if doubts:
        added.append(Property("Doubts", "text", ", ".join(dict.fromkeys(doubts))))

    def amended(each: Property) -> Property:
        if each.name == "StructureVerdict":
            return replace(each, value=verdict.value)
        if each.name == "Verdict" and doubts and each.value == Verdict.OK:
            return replace(each, value=Verdict.NOT_CHECKED.value)
        return each

    return [
        replace(element, properties=element.properties | {"Chisui_Check": (*map(amended, own), *added)})
        if (own := element.properties.get("Chisui_Check"))
        else element
        for element in elements
    ]
