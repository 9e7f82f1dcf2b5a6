"""The base of everything that a job says: each key declares its meaning, unit, possible range and usual range."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from chisui_geometry.message import InputError, Message, msg

LARGEST = 1e13
Number = Annotated[float, Field(ge=-LARGEST, le=LARGEST)]
Positive = Annotated[float, Field(gt=0, le=LARGEST)]
NonNegative = Annotated[float, Field(ge=0, le=LARGEST)]
Level = Annotated[float, Field(ge=-1000, le=4000)]
Name = Annotated[str, Field(min_length=1, max_length=200)]


class Inputs(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False, defer_build=True)


Table = TypeVar("Table", bound=Inputs)


def key(default: Any, meaning: Message, unit: str = "", usual: tuple[float, float] | None = None, **rules: Any) -> Any:
    """A job key. Give `...` as the default of a required one, and the class as that of a table."""
    extra: dict[str, Any] = {"unit": unit} if unit else {}
    if usual:
        extra["usual"] = list(usual)
    start = {"default_factory": default} if isinstance(default, type) else {"default": default}
    return Field(**start, description=meaning.template, json_schema_extra=extra, **rules)


def revised(inputs: Table, keys: Mapping[str, Any]) -> Table:
    """With these values, by dotted key. They are not validated."""
    for dotted, value in keys.items():
        name, _, rest = dotted.partition(".")
        inputs = inputs.model_copy(update={name: revised(getattr(inputs, name), {rest: value}) if rest else value})
    return inputs


def each(value: Any, names: Sequence[str], place: str) -> list[Any]:
    """One value for each of the named parts, from one for all or from a list."""
    if not isinstance(value, list):
        return [value] * len(names)
    if len(value) != len(names):
        problem = msg(
            "The list has {given} values, but the drawing needs {n} ({names}), from the river end.",
            given=len(value),
            n=len(names),
            names=", ".join(names),
        )
        raise InputError(problem, place)
    return value
