"""What projects make of the tables. They sit above this app, so they register themselves here."""

from dataclasses import dataclass, field
from typing import Protocol

from apps.accounts.models import User
from apps.hydraulics.tables import Tables


@dataclass(frozen=True)
class Draft:
    name: str
    url: str
    office: str


@dataclass(frozen=True)
class Drafts:
    """Only drafts that the user may open are named. The rest are counted by office."""

    named: list[Draft] = field(default_factory=list)
    others: list[tuple[str, int]] = field(default_factory=list)

    @property
    def count(self) -> int:
        return len(self.named) + sum(count for _, count in self.others)


class Projects(Protocol):
    def drafts(self, tags: list[str], user: User) -> Drafts:
        """The drafts that use any of these rows."""

    def would_not_open(self, tags: list[str], tables: Tables, user: User) -> str:
        """Why a project that uses one of these rows could not be worked out from `tables`; or ""."""


_registered: list[Projects] = []


def register(projects: Projects) -> None:
    _registered[:] = [projects]


def projects() -> Projects:
    return _registered[0]
