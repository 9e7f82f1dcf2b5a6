"""Text for people, kept as a template and its values until the language is known, and the errors that carry it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import SequenceMatcher
from pathlib import Path


@dataclass(frozen=True)
class Message:
    """An English template, which is also its key in the catalogue of translations."""

    template: str
    values: tuple[tuple[str, object], ...] = ()

    def render(self, catalogue: Mapping[str, str]) -> str:
        values = {k: v.render(catalogue) if isinstance(v, Message) else v for k, v in self.values}
        return catalogue.get(self.template, self.template).format(**values).strip()

    def __str__(self) -> str:
        return self.render({})


Words = Message | str
"""Our message, or the user's own text, which is never translated."""


def msg(template: str, /, **values: object) -> Message:
    """Make a message. The template must be a literal, so that the catalogue test finds it."""
    return Message(template, tuple(values.items()))


def nearest(name: str, choices: Iterable[str]) -> Message:
    """The sentence that offers the valid choices most like a mistyped one."""
    ranked = sorted(set(choices), key=lambda c: (-SequenceMatcher(None, name[:200].lower(), c.lower()).ratio(), c))
    if not ranked:
        return msg("There is nothing to choose from.")
    if len(ranked) == 1:
        return msg('The only choice is "{best}".', best=ranked[0])
    others = ", ".join(ranked[1:8]) + (", …" if len(ranked) > 8 else "")
    return msg('The nearest choice is "{best}" (others: {others}).', best=ranked[0], others=others)


class InputError(Exception):
    """Input that cannot be used. The message says what is wrong and what to do about it."""

    def __init__(self, message: Message, place: Words = "", file: Path | None = None) -> None:
        super().__init__(message, place, file)
        self.message, self.place, self.file = message, place, file

    def render(self, catalogue: Mapping[str, str]) -> str:
        parts = (self.file, self.place, self.message)
        return ": ".join(p.render(catalogue) if isinstance(p, Message) else str(p) for p in parts if p)

    def __str__(self) -> str:
        return self.render({})


class DrawingError(InputError):
    """A fault in the drawn geometry. `spots` are the places to mark, in the coordinates of the sheet."""

    spots: tuple[tuple[float, float], ...] = ()


def fault_at(problem: Message, role: str, spots: Sequence[tuple[float, float]]) -> DrawingError:
    """The first of the spots is named as the place."""
    x, y = spots[0]
    error = DrawingError(problem, msg("{role}, at ({x:.10g}, {y:.10g})", role=role, x=round(x, 3), y=round(y, 3)))
    error.spots = tuple(spots)
    return error


@contextmanager
def blame(file: Path, kind: type[InputError] = InputError) -> Iterator[None]:
    """Name `file` in errors of this kind that name none yet."""
    try:
        yield
    except kind as error:
        error.file = error.file or file
        raise
