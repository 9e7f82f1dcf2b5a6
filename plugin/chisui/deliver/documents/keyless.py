"""The report's sentences name a value by its meaning. Its job key stands in the annex."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from chisui.deliver.documents.conditions import meaning
from chisui.job.key_tree import field_at
from chisui.job.keys import Job
from chisui.job.kind import RoleKind
from chisui.text.language import Say
from chisui_geometry.message import Message, Words, msg

_TABLE = re.compile(r"\[\[?[a-z_.]{4,}\]\]?")
_KEY = re.compile(r"(?<![A-Za-z0-9_.])(?:soils\.[^\s,、。]+?|[a-z_]+(?:\[\d+\])?)(?:\.[a-z][a-z_0-9]*(?:\[\d+\])?)+")


@dataclass(frozen=True)
class Keyless(Say):
    job: type[Job] = Job
    roles: Mapping[str, RoleKind] = field(default_factory=dict)
    met: dict[str, str] = field(default_factory=dict)
    """The keys that it has put into words, with those words."""

    def __call__(self, words: Words) -> str:
        text = super().__call__(words)
        for pattern in (_TABLE, _KEY) if isinstance(words, Message) else ():
            text = pattern.sub(lambda found: self._named(found[0]), text)
        return text

    def _named(self, key: str) -> str:
        names, plain = re.sub(r"\[\d+\]", "", key).strip("[]").split("."), Say(self.lang, self.catalogue)
        if names[0] in ("layers", "elements") and names[-1] in self.roles:
            words = plain(msg("As drawn: {role}", role=self.roles[names[-1]].meaning))
        elif declared := field_at(self.job, names):
            words = meaning(declared, plain)
            words = f"{names[1]}: {words}" if names[0] == "soils" and names[1:] else words
        else:
            return key
        self.met[key] = words
        return plain(msg("“{name}”", name=words))
