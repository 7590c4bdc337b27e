"""The steps of sign-off. Each one happens whole or raises Refused, and says why.

    draft --sign--> designed --check--> checked --approve--> approved --start_revision--> draft
      ^------- send_back, or withdraw ------'                    ^-------- go_back --------'

`seen` is the fingerprint on the page that the person signed from.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from hashlib import sha256
from importlib.metadata import version

from apps.accounts.models import User
from apps.common.errors import BadInput
from apps.hydraulics.findings import findings
from apps.hydraulics.text import listed
from apps.projects import attachments, notices
from apps.projects.editing import locked
from apps.projects.loading import work_out
from apps.projects.models import Project, Status, StoredFile
from apps.signoff import printing, restoring, rules
from apps.signoff.freezing import Frozen, freeze, thaw
from apps.signoff.models import Action, Event, Returned, Revision, Signature, Step

MAX_COMMENT_LENGTH = 2_000


class Refused(BadInput):
    """Nothing was changed."""


class AlreadyDone(Refused):
    """The same person has just done the same thing, as a double click does."""


def sign(project: Project, by: User, seen: str, justifications: Mapping[str, str] | None = None) -> Revision:
    """Freeze the draft as the next revision. `justifications` are by `Finding.key`."""
    typed = justifications or {}
    with _locked(project, by):
        current = rules.current_revision(project)
        if current and current.fingerprint == seen:
            again = {key: _text(typed.get(key, ""), "A justification") for key in current.justifications}
            if again == current.justifications:
                _refuse_repeat(Action.SIGN, current, by)
        _allow(Action.SIGN, project, by)
        frozen = freeze(project)
        if problem := not_ready(frozen):
            raise Refused(problem)
        if frozen.fingerprint != seen:
            raise Refused(
                "The design, or a table value that it uses, changed after your page was drawn. "
                "Look it over again, then sign."
            )
        revision = Revision(
            project=project,
            number=rules.next_number(project),
            design_file=frozen.design_file,
            results=frozen.results,
            fingerprint=frozen.fingerprint,
            justifications=_justified(frozen, typed),
            gradeline_version=version("gradeline"),
        )
        thaw(revision)  # It must give the same results without the tables, or nobody could check it.
        revision.save()
        revision.files.set(StoredFile.objects.filter(attachments__project=project).defer("content"))
        _signature(revision, Step.DESIGNED, by).save()
        project.reference_seen = notices.values_in_use(frozen.calculation)
        _record(Action.SIGN, revision, by, Status.DESIGNED)
    return revision


def check(revision: Revision, by: User, seen: str) -> None:
    with _locked(revision.project, by):
        _allow_on(Action.CHECK, revision, by, seen)
        thaw(revision)
        _signature(revision, Step.CHECKED, by).save()
        _record(Action.CHECK, revision, by, Status.CHECKED)


def approve(revision: Revision, by: User, seen: str) -> None:
    """The PDF is made first, with no lock held. Then it and the signature are stored together."""
    project = revision.project
    project.refresh_from_db()
    _allow_member(project, by)
    _allow_on(Action.APPROVE, revision, by, seen)
    approval = _signature(revision, Step.APPROVED, by)
    try:
        # Read again, so that the title block has a check that was made since the caller's copy.
        signed = Revision.objects.get(pk=revision.pk)
        calculation = thaw(signed)
        attachments.check_printable(calculation.file)
        pdf = printing.render(calculation, printing.stamp(signed, approval))
    except BadInput as error:
        raise Refused(f"Nothing was approved. {error}") from error
    with _locked(project, by):
        _allow_on(Action.APPROVE, revision, by, seen)
        approval.authority = by.authority_for(project.practice)
        approval.pdf, _ = StoredFile.objects.get_or_create(
            sha256=sha256(pdf).hexdigest(), defaults={"content": pdf}
        )
        approval.save()
        _record(Action.APPROVE, revision, by, Status.APPROVED)


def send_back(revision: Revision, by: User, comment: str) -> None:
    comment = _text(comment, "The comment")
    with _locked(revision.project, by):
        _allow_on(Action.RETURN, revision, by, comment=comment)
        if not comment:
            raise Refused("Write a comment, so that the designer knows what to change.")
        event = _record(Action.RETURN, revision, by, Status.DRAFT, comment)
        designer = revision.signatures.get(step=Step.DESIGNED).user
        Returned.objects.create(project=revision.project, designer=designer, event=event)


def withdraw(revision: Revision, by: User, comment: str = "") -> None:
    comment = _text(comment, "The comment")
    with _locked(revision.project, by):
        _allow_on(Action.WITHDRAW, revision, by, comment=comment)
        _record(Action.WITHDRAW, revision, by, Status.DRAFT, comment)


def start_revision(revision: Revision, by: User) -> None:
    """Make the approved `revision` a draft again. It stays in force until another is approved."""
    with _locked(revision.project, by):
        _allow_on(Action.REVISE, revision, by)
        _record(Action.REVISE, revision, by, Status.DRAFT)
        try:
            work_out(revision.project)
        except BadInput:
            # A draft must always open, so it keeps the signed values as an uploaded file's would.
            revision.project.pinned_reference = revision.document["reference"]
            revision.project.save(update_fields=["pinned_reference"])


def go_back(revision: Revision, by: User, seen_version: int) -> None:
    """Give up a draft, and every change in it, for `revision`, the one that was last approved."""
    project = revision.project
    with _locked(project, by):
        _refuse_repeat(Action.GO_BACK, revision, by)
        _allow(Action.GO_BACK, project, by)
        if revision != rules.last_approved(project):
            raise Refused(f"{revision} is not the one that was last approved.")
        if seen_version != project.version - 1:
            raise Refused("Someone changed the draft after your page was drawn. Look at it again first.")
        restoring.restore_rows(project, revision)
        _record(Action.GO_BACK, revision, by, Status.APPROVED)


def not_ready(frozen: Frozen) -> str:
    """What the designer must still supply, besides justifications, or ""."""
    file = frozen.calculation.file
    if frozen.calculation.design.is_empty:
        return "There is nothing to sign yet. Add a pipeline, a thrust block or a surge check."
    if empty := [each.name for each in file.pipelines if not each.segments]:
        return f"The pipeline “{empty[0]}” has no segments. Fill it in, or delete it."
    needs = {"the practice": file.project.practice, "the job class": file.project.job_class}
    if missing := [name for name, value in needs.items() if not value]:
        return f"Signing needs {listed(missing)}, in the project's details."
    return ""


@contextmanager
def _locked(project: Project, by: User) -> Iterator[None]:
    try:
        with locked(project, by):
            _allow_member(project, by)
            yield
    except Refused:
        raise
    except BadInput as error:
        raise Refused(str(error)) from error


def _allow_member(project: Project, by: User) -> None:
    if not by.offices.filter(pk=project.office_id).exists():
        raise Refused("This project belongs to an office that you are not in.")


def _allow(action: Action, project: Project, by: User) -> None:
    if objection := rules.objection(action, project, by):
        raise Refused(objection)


def _allow_on(
    action: Action, revision: Revision, by: User, seen: str | None = None, comment: str = ""
) -> None:
    _refuse_repeat(action, revision, by, comment)
    if rules.current_revision(revision.project) != revision:
        raise Refused(f"{revision} is no longer the current one. Look at where the project stands now.")
    _allow(action, revision.project, by)
    if seen is not None and seen != revision.fingerprint:
        raise Refused("That is not the version that your page showed. Look it over again, then sign.")


def _refuse_repeat(action: Action, revision: Revision, by: User, comment: str = "") -> None:
    last = Event.objects.filter(revision__project=revision.project_id).last()
    this = (action, revision.pk, by.pk, comment)
    if last and (last.action, last.revision_id, last.user_id, last.comment) == this:
        raise AlreadyDone(f"That is done: you {action.label.format(revision.number)}.")


def _text(typed: str, what: str) -> str:
    text = typed.replace("\r\n", "\n").strip()
    if len(text) > MAX_COMMENT_LENGTH:
        raise Refused(f"{what} has {len(text):,} characters; the limit is {MAX_COMMENT_LENGTH:,}.")
    # Text pasted from a word processor carries control characters, which no font can print.
    return "".join(each if each == "\n" or each.isprintable() else " " for each in text).strip()


def _justified(frozen: Frozen, typed: Mapping[str, str]) -> dict[str, str]:
    needed = [each for each in findings(frozen.calculation.results) if each.needs_justification]
    texts = {
        each.key: _text(typed.get(each.key, ""), f"The justification for {each.place}") for each in needed
    }
    if missing := [each for each in needed if not texts[each.key]]:
        more = f", and for {len(missing) - 1} more" if len(missing) > 1 else ""
        raise Refused(
            f"Write a justification for the {missing[0].title.lower()} check at {missing[0].place}{more}."
        )
    return texts


def _signature(revision: Revision, step: Step, by: User) -> Signature:
    return Signature(revision=revision, step=step, user=by, name=str(by), title=by.title)


def _record(action: Action, revision: Revision, by: User, status: Status, comment: str = "") -> Event:
    project = revision.project
    project.status = status
    project.signed_reference = None if status == Status.DRAFT else revision.document["reference"]
    project.save()
    Returned.objects.filter(project=project).delete()
    return revision.events.create(action=action, user=by, name=str(by), comment=comment)
