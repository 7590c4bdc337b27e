from tests.designs import line, pump, segment, solved


def relief_checks(high_psi):
    """A lift of 231 ft, with nothing flowing, takes 100 psi."""
    return solved(line(pump(100, high_psi=high_psi), segment(end_elevation_ft=331))).checks


def test_a_relief_valve_set_under_the_required_head_spills():
    (check,) = relief_checks(90)
    assert (check.code, check.status) == ("relief_setting", "warn")
    assert "Set it over 100.0" in check.message


def test_a_relief_valve_set_at_the_required_head_holds():
    assert relief_checks(100) == []
