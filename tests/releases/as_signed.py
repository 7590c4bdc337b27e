"""Assertions that a kept revision is shown and printed as it was signed. They need `kept_office`."""

import csv
import html
import re

from django.urls import reverse

from apps.hydraulics.text import fixed, plain
from apps.hydraulics.vocabulary import CHECKS
from apps.reports.package import package_html
from apps.signoff import printing
from apps.signoff.freezing import thaw
from apps.signoff.models import Revision

PRINTED_STATUSES = {"fail": "FAILS", "warn": "Warning", "pass": "OK"}


def stored(kept):
    return Revision.objects.get(project=kept.project_pk, number=kept.number)


def text_of(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def table_rows(markup):
    """The text of each cell, in the rows that hold no other table."""
    rows = re.findall(r"<tr\b(?:(?!<tr\b).)*?</tr>", markup, re.DOTALL)
    return [[text_of(cell) for cell in re.findall(r"<t[dh]\b.*?</t[dh]>", row, re.DOTALL)] for row in rows]


def get(client, route, *args):
    response = client.get(reverse(route, args=args))
    assert response.status_code == 200, route
    return response


def page_text(client, route, *args):
    text = text_of(get(client, route, *args).text)
    assert "may not be the ones that were signed" not in text, route
    return text


def assert_as_signed(kept, client):
    """The revision verifies, and its page and its package say what 1.0.0's did."""
    revision = stored(kept)
    assert revision.is_intact and revision.fingerprint == kept.fingerprint
    calculation = thaw(revision)
    assert_review_shown(kept, page_text(client, "signoff:revision", kept.project_pk, kept.number))
    assert_printed(kept, package_html(calculation, printing.stamp(revision), None, []))


def assert_review_shown(kept, text):
    assert kept.verdict in text
    for finding in kept.findings:
        assert finding["message"] in text and finding["justification"] in text


def assert_printed(kept, markup):
    """The package has the signed checks and materials, and no others."""
    text, rows = text_of(markup), table_rows(markup)
    assert kept.verdict in text and kept.fingerprint in text

    first_sheet = table_rows(markup.partition("</section>")[0])
    checks = [row for row in first_sheet if len(row) == 4 and row[1] in CHECKS.values()]
    assert checks == [
        [
            PRINTED_STATUSES[each["status"]],
            CHECKS[each["code"]],
            each["place"],
            each["message"] + (f" Justification: {each['justification']}" if each["justification"] else ""),
        ]
        for each in kept.findings
    ]
    for pipeline in kept.results["pipelines"]:
        summary = next(
            row for row in rows if row[:2] == [PRINTED_STATUSES[pipeline["status"]], pipeline["name"]]
        )
        assert fixed(pipeline["required_head_ft"]) in summary
        for segment in pipeline["segments"]:
            assert fixed(segment["end_psi"]) in text and fixed(segment["max_psi"]) in text

    sheet = re.search(r'<h1 id="materials".*?</section>', markup, re.DOTALL)
    items = [row[:5] for row in table_rows(sheet[0] if sheet else "") if len(row) >= 5][1:]
    assert items == [
        [plain(each["quantity"], 2), each["unit"], each["description"], each["standard"], each["note"]]
        for each in kept.results["materials"]["items"]
    ]


def assert_tabs_as_signed(kept, client):
    """For the revision that a project's rows now are: its tabs and its exported materials."""
    pk, items = kept.project_pk, kept.results["materials"]["items"]
    assert_review_shown(kept, page_text(client, "signoff:page", pk))
    assert kept.verdict in page_text(client, "worksheets:overview", pk)
    shown = page_text(client, "worksheets:materials", pk)
    assert all(each["description"] in shown for each in items)
    exported = csv.DictReader(
        get(client, "exchange:export", pk, "csv").content.decode("utf-8-sig").splitlines()
    )
    assert [(row["description"], round(float(row["quantity"]), 2)) for row in exported] == [
        (each["description"], round(each["quantity"], 2)) for each in items
    ]
