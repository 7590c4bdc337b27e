"""Where each of a project's revisions stands, read from its history."""

from dataclasses import dataclass

from apps.projects.models import Project, Status
from apps.signoff.models import Action, Event, Revision, Signature, Step


@dataclass
class Entry:
    revision: Revision
    based_on: Revision | None  # what the rows were when work on it began
    last_event: Event
    superseded_by: Revision | None = None
    baseline: Revision | None = None  # `History.baseline` when it was signed

    @property
    def is_in_force(self) -> bool:
        return self.last_event.action == Action.APPROVE and not self.superseded_by

    @property
    def is_waiting(self) -> bool:
        return self.last_event.action in (Action.SIGN, Action.CHECK)

    @property
    def is_given_up(self) -> bool:
        return self.last_event.action in (Action.RETURN, Action.WITHDRAW)

    @property
    def word(self) -> str:
        if self.superseded_by:
            return "Superseded"
        return _WORDS[Action(self.last_event.action)]

    @property
    def stage(self) -> str:
        """The style sheet's class for `word`."""
        return Status.APPROVED if self.is_in_force else Status.DESIGNED if self.is_waiting else ""

    @property
    def lines(self) -> list[tuple[str, Signature | None]]:
        return [(step.label, self.revision.signature(step)) for step in Step]


_WORDS = {
    Action.SIGN: "Waiting to be checked",
    Action.CHECK: "Waiting for approval",
    Action.APPROVE: "Approved",
    Action.RETURN: "Returned",
    Action.WITHDRAW: "Withdrawn",
}


class History:
    def __init__(self, project: Project) -> None:
        # Events first: a revision signed between these two queries is then simply not listed yet.
        self.events = list(Event.objects.filter(revision__project=project))
        found = Revision.objects.filter(project=project).light().prefetch_related("signatures")
        revisions = {each.pk: each for each in found}
        self.entries: dict[int, Entry] = {}  # by number
        self.in_force: Entry | None = None
        self.latest: Entry | None = None  # what the rows are now, or what the draft began from
        self._last_reviewed: Revision | None = None
        for event in self.events:
            event.revision = revision = revisions[event.revision_id]
            revision.project = project
            if event.action == Action.SIGN:
                self.entries[revision.number] = Entry(
                    revision, self.latest.revision if self.latest else None, event, baseline=self.baseline
                )
            self.latest = self.entries[revision.number]
            if event.action in _WORDS:
                self.latest.last_event = event
            if event.action in (Action.CHECK, Action.RETURN):
                self._last_reviewed = revision
            if event.action == Action.APPROVE:
                if self.in_force:
                    self.in_force.superseded_by = revision
                self.in_force = self.latest

    @property
    def baseline(self) -> Revision | None:
        """What to compare the next revision with: the approved one, or else the last that a reviewer saw.

        Comparing with a withdrawn revision would hide the changes that were made in it.
        """
        if self.in_force:
            return self.in_force.revision
        return self._last_reviewed or (self.latest.revision if self.latest else None)

    @property
    def next_number(self) -> int:
        return len(self.entries) + 1
