"""Justifications, the header's button, and verifying a printout."""

import re

import pytest
from django.template.loader import render_to_string
from django.urls import reverse

from apps.projects.editing import editing
from apps.projects.models import Project, Segment
from apps.reference.models.pipes import Pipe
from apps.signoff import workflow
from apps.signoff.models import Revision
from tests.designs import gravity, line, outlet, segment
from tests.signing import JUSTIFICATION, advance, sign

pytestmark = pytest.mark.usefixtures("quick_pdf")


def tab(client, project):
    return client.get(reverse("signoff:page", args=[project.pk]))


def post_signature(client, project, page, **typed):
    boxes = {box.name: box.text for group in page.context["groups"] for box in group.boxes}
    form = boxes | {"fingerprint": page.context["fingerprint"]} | typed
    return client.post(reverse("signoff:sign", args=[project.pk]), form)


def fast_line(rows):
    """60 gpm in 2 in SDR 26 is 5.2 ft/s, so every row fails on velocity."""
    segments = [segment(f"Run {number}", 10) for number in range(1, rows + 1)]
    segments[-1]["outlet"] = outlet(60, 0)
    return line(gravity(150), *segments)


def test_a_missing_justification_is_named_and_the_others_are_kept(make_project, designer_client):
    project = make_project()
    typed = {"why-delivery": "A <b>booster</b> follows."}
    answer = post_signature(designer_client, project, tab(designer_client, project), **typed)
    assert "justification for the negative pressure check at Tank to field, Drip header" in answer.text
    assert "A &lt;b&gt;booster&lt;/b&gt; follows.</textarea>" in answer.text
    assert not Revision.objects.exists()


def test_a_surge_warning_needs_a_justification(make_project, designer_client):
    # 100 psi static and 4.3 ft/s stopped at once (62 psi) pass the 160 psi rating.
    project = make_project(line(gravity(331), segment(outlet=outlet(50))))
    page = tab(designer_client, project)
    assert page.context["status"] == "warn"
    assert "justification for the surge check" in post_signature(designer_client, project, page).text


def test_one_justification_covers_a_kind_unless_a_place_has_its_own(make_project, designer_client):
    project = make_project(fast_line(3))
    page = tab(designer_client, project)
    (group,) = page.context["groups"]
    post_signature(designer_client, project, page, **{"why-velocity": "All.", group.boxes[2].name: "Own."})
    assert Revision.objects.get().justifications == {
        "Line\tRun 1\tvelocity": "All.",
        "Line\tRun 2\tvelocity": "Own.",
        "Line\tRun 3\tvelocity": "All.",
    }


@pytest.mark.slow
def test_a_design_with_a_thousand_failures_can_still_be_signed(make_project, designer_client):
    project = make_project(fast_line(1000))
    page = tab(designer_client, project)
    typed = {group.shared.name: "All." for group in page.context["groups"]}
    assert post_signature(designer_client, project, page, **typed).status_code == 302


def test_justifications_carry_over_to_the_next_signature(make_project, people, designer_client):
    project = make_project()
    workflow.send_back(sign(project, people.designer), people.checker, "Say more.")
    page = tab(designer_client, project)
    assert "Say more." in page.text
    post_signature(designer_client, project, page)
    assert set(Revision.objects.get(number=2).justifications.values()) == {JUSTIFICATION}


def test_text_survives_a_refusal_that_takes_its_box_away(make_project, people, designer_client):
    project = make_project()
    page = tab(designer_client, project)
    revision = sign(project, people.checker)
    assert (
        "My long reason"
        in post_signature(designer_client, project, page, **{"why-delivery": "My long reason"}).text
    )
    workflow.withdraw(revision, people.checker)
    answer = designer_client.post(
        reverse("signoff:return", args=[project.pk, 1]), {"comment": "My long comment"}
    )
    assert answer.status_code == 409
    assert "My long comment" in answer.text


def test_an_overlong_comment_is_refused_with_its_limit_and_kept(make_project, people, designer_client):
    project = make_project()
    sign(project, people.checker)
    page = designer_client.post(reverse("signoff:return", args=[project.pk, 1]), {"comment": "x" * 2001}).text
    assert "the limit is 2,000" in page
    assert "x" * 2001 + "</textarea>" in page


def test_the_checker_sees_what_changed_since_either_earlier_revision(make_project, people, designer_client):
    def lengthen(length_ft):
        with editing(project, people.designer):
            Segment.objects.filter(name="Main").update(length_ft=length_ft)

    project = make_project()
    workflow.start_revision(advance(project, people), people.designer)
    lengthen(500)
    workflow.send_back(sign(project, people.designer), people.checker, "Measure again.")
    lengthen(520)
    url = sign(project, people.designer).get_absolute_url()
    assert "<td>Length (ft)</td><td>430</td><td>520</td>" in tab(designer_client, project).text
    assert "<td>Length (ft)</td><td>500</td><td>520</td>" in designer_client.get(url, {"since": 2}).text


@pytest.mark.parametrize(
    ("state", "who", "label"),
    [
        ("draft", "designer", "Sign as designer"),
        ("designed", "designer", "Waiting to be checked"),
        ("designed", "checker", "Check and sign"),
        ("checked", "checker", "Waiting for approval"),
        ("checked", "approver", "Review and approve"),
        ("approved", "designer", "Start revision 2"),
    ],
)
def test_the_header_offers_the_next_action_in_two_queries(
    make_project, people, django_assert_max_num_queries, state, who, label
):
    project = make_project()
    if state != "draft":
        advance(project, people, state)
    context = {"project": Project.objects.get(), "user": getattr(people, who)}
    with django_assert_max_num_queries(2):
        assert label in render_to_string("signoff/_next_action.html", context)
    assert render_to_string("signoff/_next_action.html", context | {"user": people.reader}).strip() == ""


@pytest.mark.parametrize("then", ["https://elsewhere.invalid/", "//elsewhere.invalid/", "home"])
def test_starting_a_revision_leads_only_to_this_sites_paths(make_project, people, designer_client, then):
    project = make_project()
    advance(project, people)
    answer = designer_client.post(reverse("signoff:revise", args=[project.pk, 1]), {"next": then})
    assert answer.url == reverse("signoff:page", args=[project.pk])


def test_a_printouts_fingerprint_says_whether_it_is_current(make_project, people, client):
    def verify(typed):
        return client.get(reverse("signoff:verify"), {"fingerprint": typed}).text

    project = make_project()
    client.force_login(people.reader)
    first = advance(project, people)
    as_read = f" {first.fingerprint[:6]} {first.fingerprint[6:12]}".upper().replace("0", "O")
    assert "This is the current approved revision" in verify(as_read)
    assert "Avery Approver" in verify(first.fingerprint)

    workflow.start_revision(first, people.designer)
    with editing(project, people.designer):
        Segment.objects.update(c_factor=120)
    second = advance(project, people, "checked")
    assert "A change to it is in progress" in verify(first.short_fingerprint)
    assert "it is not approved" in verify(second.short_fingerprint)
    workflow.approve(second, people.approver, second.fingerprint)
    assert "This revision is superseded" in verify(first.short_fingerprint)

    assert "at least 12 characters" in verify(first.fingerprint[:4])
    client.force_login(people.outsider)
    assert "No revision in your offices" in verify(second.fingerprint)


def test_the_designer_is_told_of_a_table_edit_before_signing(make_project, designer_client):
    project = make_project()
    assert "have changed" not in tab(designer_client, project).text
    Pipe.objects.filter(series="PVC Sch 40", nominal_in=1).update(rating_psi=300)
    assert "Reference values that this draft uses have changed" in tab(designer_client, project).text


def test_a_second_submission_with_other_words_is_not_taken_for_a_double_click(
    make_project, people, designer_client
):
    project = make_project()
    page = tab(designer_client, project)
    for words, status in (("First", 302), ("First", 302), ("Second thoughts", 409)):
        typed = {"why-delivery": words, "why-negative_pressure": words}
        assert post_signature(designer_client, project, page, **typed).status_code == status
    designer_client.force_login(people.checker)
    for words, status in (("First", 302), ("First", 302), ("Second thoughts", 409)):
        answer = designer_client.post(reverse("signoff:return", args=[project.pk, 1]), {"comment": words})
        assert answer.status_code == status
    assert "Second thoughts" in answer.text


def test_like_findings_are_listed_once_with_a_link_to_each_row(make_project, people, designer_client):
    project = make_project(fast_line(3))
    advance(project, people, "designed")
    page = tab(designer_client, project)
    assert [len(alike) for alike, _ in page.context["findings"] if alike[0].code == "velocity"] == [3]
    assert all(f'#row-{each.pk}">Line, {each.name}</a>' in page.text for each in Segment.objects.all())


def test_the_overview_gives_justifications_and_then_the_revision_still_in_force(
    make_project, people, designer_client
):
    project = make_project()
    revision = advance(project, people)
    page = designer_client.get(project.get_absolute_url()).text
    assert JUSTIFICATION in page and "Approved PDF" in page
    workflow.start_revision(revision, people.designer)
    page = designer_client.get(project.get_absolute_url()).text
    assert JUSTIFICATION not in page and "Revision 1 stays approved" in page


@pytest.mark.parametrize(
    ("job_class", "words"),
    [(3, "It can be approved by Avery Approver."), (4, "Nobody in Elkins Field Office")],
)
def test_a_signed_design_says_who_can_approve_it(make_project, people, designer_client, job_class, words):
    project = make_project()
    Project.objects.update(job_class=job_class)
    advance(project, people, "designed")
    assert words in tab(designer_client, project).text


def test_setting_the_job_class_from_the_tab_leads_back_to_it(make_project, designer_client):
    project = make_project()
    Project.objects.update(job_class=None)
    url = re.search(r'href="([^"]+)">Edit the details', tab(designer_client, project).text)[1]
    form = {"version": designer_client.get(url).context["version"], "name": "A", "job_class": 1}
    assert designer_client.post(url, form).url == reverse("signoff:page", args=[project.pk])


@pytest.mark.parametrize(
    ("source_ft", "fittings", "places"),
    [(200, [{"type": "elbow_90", "count": 2}], "3 bends"), (160, [], "1 bend")],
)
def test_designer_and_checker_are_told_of_a_pressed_line_with_no_thrust_blocks(
    make_project, people, designer_client, source_ft, fittings, places
):
    """100 ft of fall is 43 psi and 60 ft is 26, at each elbow and the end."""
    main = segment(end_elevation_ft=100, fittings=fittings, outlet=outlet())
    project = make_project(line(gravity(source_ft), main))
    words = f"No thrust block is designed, though static pressure is 25 psi or more at {places}"
    assert words in designer_client.get(project.get_absolute_url()).text
    assert words in tab(designer_client, project).text
    advance(project, people, "designed")
    assert words in tab(designer_client, project).text
    assert "No thrust block" not in tab(designer_client, make_project(line(gravity(110), main))).text
    designer_client.force_login(people.checker)
    assert words in tab(designer_client, project).text
