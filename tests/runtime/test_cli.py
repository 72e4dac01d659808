import pytest

from tests.e2e.stack import Stack


@pytest.mark.parametrize("command", ["check", "help", "adduser --help"])
def test_a_command_that_needs_no_database_starts_none(tmp_path, command):
    stack = Stack(tmp_path / "data")
    stack.manage(*command.split())
    assert not (stack.folder / "postgres").exists()


@pytest.mark.parametrize(
    ("variable", "value", "reason"),
    [
        ("DATABASE_URL", "postgres://me:hush@/db?host={tmp}", "The database is not available"),
        ("DATABASE_URL", "mysql://me:hush@localhost/db", "DATABASE_URL must look like"),
        ("REDIS_URL", "localhost:6379", "REDIS_URL must look like"),
        ("ALARMROOM_DATA_DIR", "{tmp}/file", "Cannot use"),
    ],
)
def test_a_bad_setting_gets_one_line(tmp_path, variable, value, reason):
    (tmp_path / "file").touch()
    stack = Stack(tmp_path / "data", **{variable: value.format(tmp=tmp_path)})
    result = stack.manage("adduser", "ann", "--role=viewer", check=False)
    (line,) = result.stderr.splitlines()
    assert result.returncode == 1
    assert line.startswith(reason)
    assert "hush" not in line
