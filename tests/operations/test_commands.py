import subprocess
from importlib.metadata import version

import pytest

from apps.common import commands
from apps.common.errors import BadInput
from apps.common.limits import MAX_UPLOAD_BYTES
from tests.designs import DATA

DESIGN = DATA / "examples/tank-to-drip.json"


def test_a_missing_file_and_a_folder_are_named_with_the_cause(tmp_path):
    with pytest.raises(BadInput, match=r"Cannot read .*gone\.json: no such file"):
        commands.read_input(tmp_path / "gone.json")
    with pytest.raises(BadInput, match="is a directory"):
        commands.read_input(tmp_path)
    with pytest.raises(BadInput, match=r"Cannot write .*out\.pdf: no such file"):
        commands.write_output(tmp_path / "nowhere/out.pdf", b"x")
    with pytest.raises(BadInput, match="is a directory"):
        commands.write_output(tmp_path, b"x")


def test_a_file_is_read_up_to_the_limit_and_no_further(tmp_path):
    path = tmp_path / "large"
    path.write_bytes(bytes(MAX_UPLOAD_BYTES))
    assert len(commands.read_input(path)) == MAX_UPLOAD_BYTES
    path.write_bytes(bytes(MAX_UPLOAD_BYTES + 1))
    with pytest.raises(BadInput, match="limit of 20 MB"):
        commands.read_input(path)


def test_a_write_that_fails_leaves_the_earlier_file_and_no_litter(tmp_path):
    path = tmp_path / "out.pdf"
    commands.write_output(path, b"good")
    with pytest.raises(BadInput, match="no space left"), commands.output_file(path) as file:
        file.write(b"half")
        raise OSError(28, "No space left on device")
    assert [(each.name, each.read_bytes()) for each in tmp_path.iterdir()] == [("out.pdf", b"good")]


@pytest.mark.installation
def test_help_lists_gradelines_own_commands_and_a_misspelt_one_exits_2(install):
    site = install()
    listed = [line.split()[0] for line in site.run().out.decode().splitlines() if line.startswith("  ")]
    assert listed[0] == "serve"
    assert {"backup", "restore"} <= set(listed) and "migrate" not in listed
    assert site.run("--version").out.decode() == f"gradeline {version('gradeline')}\n"
    assert "Did you mean backup?" in site.run("bakup", status=2).error
    assert "not a port number" in site.run("serve", "--port", "80000", status=2).error


@pytest.mark.installation
def test_commands_that_start_together_prepare_a_new_database_once_and_print_only_their_results(
    install, database
):
    site = install(database)
    started = [site.start("gradeline", "calculate", DESIGN, stdout=subprocess.PIPE) for _ in range(3)]
    (output,) = {each.communicate()[0] for each in started}
    assert [each.returncode for each in started] == [0, 0, 0]
    assert output.startswith(b"{")
    keys = [row["key"] for row in site.contents()["reference.pipe"]]
    assert len(keys) == len(set(keys)) > 1000


@pytest.mark.installation
def test_output_is_utf_8_whatever_the_locale_and_a_closed_pipe_is_quiet(install):
    site = install(PYTHONIOENCODING="ascii")
    assert "Señor" in site.run("calculate", "Señor.json", status=2).error
    process = site.start("gradeline", "calculate", DESIGN, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.installation
def test_a_data_folder_or_database_that_cannot_be_used_gets_a_message(install, tmp_path):
    (tmp_path / "file").touch()
    site = install(GRADELINE_DATA=str(tmp_path / "file"))
    assert "it is a file. Set GRADELINE_DATA" in site.run("calculate", DESIGN, status=2).error

    (tmp_path / "gradeline.sqlite3").write_text("not a database " * 100)
    site = install(GRADELINE_DATA=str(tmp_path))
    assert "file is not a database" in site.run("calculate", DESIGN, status=2).error

    site = install(DATABASE_URL=f"postgres://gradeline:hunter2hunter2@/gradeline?host={tmp_path}")
    error = site.run("backup", "out.zip", status=2).error
    assert "Cannot use the database" in error and "hunter2" not in error
