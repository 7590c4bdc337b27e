"""A pipeline's printed profiles: which are drawn, how tall, and the lists that go with them."""

import re

import pytest

from apps.reports.package import Stamp, package_html, render_package
from apps.reports.room import Block, profile_heights_pt
from apps.reports.runs import distinct_runs, telling_runs
from apps.reports.station_lists import survey_grid
from tests.designs import gravity, line, outlet, segment, solved, worked
from tests.hydraulics.strategies import every_design
from tests.pdfs import pages, text_of

PROFILE = Block(160, is_profile=True)


def star(ends, longer_ft=1):
    """A main that feeds many troughs, each line longer than the last."""
    troughs = [
        segment(f"T{n}", 100 + n * longer_ft, 100, outlet=outlet(0.1), **{"from": "Main"})
        for n in range(ends)
    ]
    return line(gravity(), segment(), *troughs)


def alone(design):
    return render_package(worked(design), sheet="pipeline-1")


def stations(design):
    """The survey list's (station, point), as it is read: each segment down the left, then the right."""
    calculation = worked(design)
    surveyed = [row for row in calculation.results.pipelines[0].segments if row.segment.profile]
    found = {}
    for row in survey_grid(surveyed, calculation.file.pipelines[0]).rows:
        if row.title:
            left, right = found[row.title.partition(":")[0]] = [], []
        left.append(tuple(row.cells[:2]))
        right.append(tuple(row.cells[7:9]))
    return {name: [each for each in left + right if each[0]] for name, (left, right) in found.items()}


def test_a_tree_with_a_hundred_ends_draws_the_runs_that_fail_govern_or_are_surveyed():
    design = star(100)
    rows = design["pipelines"][0]["segments"]
    rows[20] |= {"end_elevation_ft": 190}  # 4 psi at best, and it needs 10
    rows[50] |= {"end_elevation_ft": -100, "length_ft": 400}  # 130 psi in pipe allowed 115
    rows[70] |= {"profile": [[10, 100]]}
    result = solved(design)
    assert telling_runs(result, distinct_runs(result)) == [20, 50, 70]


def test_the_package_says_when_it_leaves_out_profiles_and_the_worksheet_alone_has_them_all():
    text = text_of(render_package(worked(star(7))))
    assert re.search(r"Of this pipeline’s 7 runs, (\d) (is|are) drawn", text)[1] == str(
        text.count("Profile from")
    )
    assert text.count("Profile from") < 7
    assert text_of(alone(star(7))).count("Profile from") == 7


def test_identical_laterals_share_one_profile_which_names_them():
    text = text_of(alone(star(4, longer_ft=0)))
    assert text.count("Profile from") == 1 and "The same for T1, T2 and T3." in text
    assert "runs," not in text


def test_equal_laterals_on_mains_that_carry_different_flows_are_not_the_same():
    rows = [segment(name, **{"from": "source"}) for name in "AB"]
    rows += [segment(name, outlet=outlet(1), **{"from": name[0]}) for name in ("A1", "B1", "B2")]
    assert distinct_runs(solved(line(gravity(), *rows))) == {2: [], 3: [4]}


# A page has 480 pt, of which profiles leave 6.
@pytest.mark.parametrize(
    ("blocks", "heights_pt"),
    [
        ([Block(300), PROFILE], [174]),
        ([Block(320), PROFILE], [474]),
        ([Block(400), PROFILE, PROFILE, Block(74)], [200, 200]),
        ([Block(300), PROFILE, PROFILE, PROFILE], [174, 237, 237]),
        ([Block(470), Block(20, repeated_pt=34), PROFILE], [420]),
        ([Block(10), Block(600), PROFILE], [354]),
    ],
)
def test_profiles_fill_the_fewest_pages_that_hold_them(blocks, heights_pt):
    assert profile_heights_pt(blocks) == pytest.approx(heights_pt)


def test_a_surveyed_main_that_two_runs_share_is_listed_once_and_in_order():
    def rolling(length_ft):
        return [[n, 100 + n % 70 / 10] for n in range(10, length_ft, 10)]

    found = stations(
        line(
            gravity(),
            segment(profile=rolling(1000)),
            segment("Near", 300, profile=rolling(300), outlet=outlet(1)),
            segment("Far", 4000, profile=rolling(4000), outlet=outlet(1), **{"from": "Main"}),
        )
    )
    ends = {name: (each[0][0], each[-1][0]) for name, each in found.items()}
    assert ends == {"Main": ("0+00", "10+00"), "Near": ("10+00", "13+00"), "Far": ("10+00", "50+00")}
    for listed in found.values():
        feet = [int(each.replace("+", "")) for each, _ in listed]
        assert feet == sorted(set(feet))


def test_a_long_survey_lists_its_summit_and_its_described_points_on_a_few_pages():
    profile = [[n, 177.7 if n == 3333 else 100] for n in range(1, 5000)]
    main = segment(
        length_ft=5000, profile=profile, profile_descriptions=[[1234, "Culvert"]], outlet=outlet(1)
    )
    found = pages(alone(line(gravity(), main)))
    text = " ".join(found)
    assert "33+33 177.7" in text and "12+34 Culvert 100.0" in text and "4,999 survey points" in text
    assert len(found) <= 4


@every_design
def test_any_valid_design_has_profiles_that_read_well_and_fit_on_a_page(design):
    html = package_html(worked(design), Stamp(), "pipeline-1", [])
    heights_px = re.findall(r'aria-label="Profile of [^"]*" width="1200" height="(\d+)"', html)
    assert heights_px and all(130 < int(each) * 733 / 1200 < 480 - 17.5 for each in heights_px)
