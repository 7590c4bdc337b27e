"""The boxes that justify failing checks: one for each kind of check, and one for each place."""

from collections.abc import Mapping
from dataclasses import dataclass
from hashlib import sha256

from apps.hydraulics.findings import Finding

# Past this a kind has only its shared box, which keeps a form within Django's limit on fields.
MOST_SEPARATE_BOXES = 50
PREFIX = "why-"


@dataclass(frozen=True)
class Box:
    name: str
    text: str


@dataclass(frozen=True)
class Group:
    """A finding's own box, if it has one and that is filled in, takes the place of the `shared` one."""

    title: str
    shared: Box
    findings: list[tuple[Finding, Box | None]]

    @property
    def boxes(self) -> list[Box]:
        return [self.shared, *(box for _, box in self.findings if box)]


def _shared_name(code: str) -> str:
    return PREFIX + code


def _own_name(key: str) -> str:
    return PREFIX + sha256(key.encode()).hexdigest()[:16]


def groups(
    found: list[Finding], earlier: Mapping[str, str], posted: Mapping[str, str] | None = None
) -> list[Group]:
    """The boxes start from the `earlier` revision's justifications, or hold what was just `posted`."""
    by_code: dict[str, list[Finding]] = {}
    for finding in found:
        if finding.needs_justification:
            by_code.setdefault(finding.code, []).append(finding)
    made = []
    for code, members in by_code.items():
        separate = 1 < len(members) <= MOST_SEPARATE_BOXES
        texts = {_own_name(each.key): earlier.get(each.key, "") for each in members}
        # A shared text carries over only if it was written for all of these, and not for fewer.
        if len(set(texts.values())) == 1:
            texts = {_shared_name(code): texts.popitem()[1]}
        if posted is not None:
            texts = dict(posted.items())
        own = [
            Box(name := _own_name(each.key), texts.get(name, "")) if separate else None for each in members
        ]
        shared = Box(_shared_name(code), texts.get(_shared_name(code), ""))
        made.append(Group(members[0].title, shared, list(zip(members, own, strict=True))))
    return made


def justifications(found: list[Finding], posted: Mapping[str, str]) -> dict[str, str]:
    return {
        each.key: posted.get(_own_name(each.key), "").strip() or posted.get(_shared_name(each.code), "")
        for each in found
    }
