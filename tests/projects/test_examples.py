import json

import pytest

from apps.projects.designfile.calculation import calculate_sealed
from apps.projects.designfile.io import read, write
from apps.projects.designfile.output import results_document
from apps.projects.loading import work_out
from tests.designs import DATA, EXAMPLES, SYSTEMS, example, worked


def assert_gives(found, expected, path="results"):
    if isinstance(expected, dict):
        if "checks" in expected:  # The published results leave out this reminder.
            found = found | {
                "checks": [each for each in found["checks"] if each["code"] != "pump_unselected"]
            }
        for key, value in expected.items():
            assert_gives(found[key], value, f"{path}.{key}")
    elif isinstance(expected, list):
        assert len(found) == len(expected), path
        for index, value in enumerate(expected):
            assert_gives(found[index], value, f"{path}[{index}]")
    elif isinstance(expected, int | float):
        assert found == pytest.approx(expected, abs=0.00051), path
    else:
        assert found == expected, path


def published(name):
    return json.loads((DATA / "examples" / f"{name}.results.json").read_text())


@pytest.mark.parametrize("name", EXAMPLES + SYSTEMS)
def test_example_file_gives_its_results_to_the_last_printed_digit(name):
    assert_gives(results_document(worked(example(name))), published(name))


@pytest.mark.parametrize("name", EXAMPLES + SYSTEMS)
def test_example_gives_its_results_from_the_database(name, make_project):
    assert_gives(results_document(work_out(make_project(name)).calculation), published(name))


@pytest.mark.parametrize("name", EXAMPLES + SYSTEMS)
def test_sealed_file_gives_the_same_results_and_messages_with_no_tables(name):
    calculation = worked(example(name))
    sealed = read(write(calculation.sealed_file()))
    assert results_document(calculate_sealed(sealed)) == results_document(calculation)
