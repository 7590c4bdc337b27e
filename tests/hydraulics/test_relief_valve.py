from apps.presentation import charts
from tests.designs import line, pump, segment, solved


def relief_checks(high_psi):
    """A lift of 231 ft, with nothing flowing, takes 100 psi."""
    checks = solved(line(pump(100, high_psi=high_psi), segment(end_elevation_ft=331))).checks
    return [check for check in checks if check.code.startswith("relief")]


def test_a_relief_valve_set_under_the_required_head_spills():
    (check,) = relief_checks(90)
    assert (check.code, check.status) == ("relief_setting", "warn")
    assert "Set it over 100.0" in check.message


def test_a_relief_valve_set_at_the_required_head_holds():
    assert relief_checks(100) == []


def test_a_spilling_relief_valve_is_shown_at_the_source_of_every_run():
    other = segment("Other", end_elevation_ft=331, **{"from": "source"})
    result = solved(line(pump(100, high_psi=90), segment(), other))
    for end in (0, 1):
        assert [each.status for each in charts.profile_table(result, end)] == ["warn", "pass"]
        assert "Relief valve spills" in charts.profile_svg(result, end)
