"""Sign-off and accounts in Chromium."""

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from apps.projects.editing import editing
from apps.projects.models import Project, Segment
from apps.signoff.models import Revision
from tests.accessibility import violations
from tests.conftest import PASSWORD
from tests.sheets import ready, retype, row

pytestmark = [pytest.mark.browser, pytest.mark.usefixtures("quick_pdf")]


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=True).press("Enter")


def test_a_design_is_returned_signed_again_approved_and_reopened_by_mistake(open_as, people, make_project):
    project = make_project()
    designer = open_as(people.designer, f"/projects/{project.pk}/sign-off/")
    for box in designer.get_by_label("Justification for").all():
        box.fill("The owner will raise the switch.")
    assert violations(designer) == []
    press(designer, "Sign as designer")

    colleague = open_as(people.approver)
    assert violations(colleague) == []
    colleague.get_by_role("region", name="Waiting for me").get_by_role("link").press("Enter")
    colleague.get_by_text("Return it to the designer").press("Enter")
    colleague.get_by_label("Comment").fill("The main is 450 ft.")
    press(colleague, "Return revision 1")

    with editing(project, people.designer):
        Segment.objects.filter(name="Main").update(length_ft=450)
    designer.reload()
    expect(designer.get_by_text("The main is 450 ft.").first).to_be_visible()
    press(designer, "Sign as designer")

    colleague.reload()
    expect(colleague.get_by_role("row", name="Length (ft) 430 450")).to_be_visible()
    assert violations(colleague) == []
    for button in ("Sign as checker", "Approve", "Start revision 3", "Go back to revision 2"):
        press(colleague, button)
    expect(colleague.get_by_role("link", name="Approved PDF")).to_be_visible()
    assert Project.objects.get().status == "approved"


def test_typing_that_was_never_saved_holds_back_the_signature_until_it_is_discarded(
    open_as, people, make_project
):
    page = open_as(people.designer, make_project().pipelines.get().get_absolute_url())
    page.on("dialog", lambda question: question.accept())
    ready(page)
    retype(page, 1, "length_ft", "1470 m")
    expect(row(page, 1)).to_contain_text("is not in ft")
    page.get_by_role("link", name="Sign-off").click()
    expect(page.get_by_role("link", name="Main. Length (ft): 1470 m")).to_be_visible()
    expect(page.get_by_role("button", name="Sign as designer")).to_be_disabled()
    assert violations(page) == []
    page.get_by_role("button", name="Discard them").click()
    expect(page.get_by_role("button", name="Sign as designer")).to_be_enabled()


def test_justifications_outlive_an_expired_sign_in(open_as, people, make_project):
    page = open_as(people.designer, f"/projects/{make_project().pk}/sign-off/")
    for box in page.get_by_label("Justification for").all():
        box.fill("Typed with care.")
    Session.objects.all().delete()
    press(page, "Sign as designer")
    page.get_by_label("Username").fill("designer")
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Sign in")
    expect(page.get_by_label("Justification for").first).to_have_value("Typed with care.")

    Session.objects.all().delete()
    second = page.context.new_page()
    second.goto("/sign-in/?next=/signed-in/")
    second.get_by_label("Username").fill("designer")
    second.get_by_label("Password").fill(PASSWORD)
    press(second, "Sign in")
    expect(second.get_by_text("Close this tab")).to_be_visible()
    press(page, "Sign as designer")
    assert set(Revision.objects.get().justifications.values()) == {"Typed with care."}


def test_an_admin_adds_a_colleague_who_sets_their_own_password(open_as, people):
    page = open_as(people.admin, "/admin/accounts/user/add/")
    for label, text in {
        "First name": "Sam",
        "Last name": "Sample",
        "Title": "Technician",
        "Username": "sam",
    }.items():
        page.get_by_label(label).fill(text)
    page.get_by_label("Elkins Field Office").check()
    assert violations(page) == []
    press(page, "Save")
    press(page, "Make the link")
    link = page.get_by_label("Copy this link").input_value()
    press(page, "Sign out")
    page.goto(link)
    page.get_by_label("New password").fill(PASSWORD)
    page.get_by_label("The same again").fill(PASSWORD)
    assert violations(page) == []
    press(page, "Set password and sign in")
    expect(page.get_by_role("button", name="Sam Sample")).to_be_visible()
