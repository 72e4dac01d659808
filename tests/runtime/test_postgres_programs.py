"""Which build of PostgreSQL runs the embedded server."""

import os

import pytest

from dispatch.runtime import postgres_programs
from dispatch.runtime.postgres_programs import CHOICE, MAJOR, major_version, packaged

# Without the cache, which holds the programs of this run's own server.
find = postgres_programs.programs.__wrapped__


@pytest.fixture(autouse=True)
def bare_machine(monkeypatch, tmp_path):
    monkeypatch.delenv(CHOICE, raising=False)
    monkeypatch.setenv("PATH", str(tmp_path / "on path" / "bin"))
    monkeypatch.setattr(postgres_programs, "DEBIAN", tmp_path / "debian" / "bin")
    monkeypatch.setattr(os, "geteuid", lambda: 1000)  # `nobody` cannot enter tmp_path


def install(prefix, major=MAJOR):
    """Stand-ins that answer as PostgreSQL's programs do."""
    folder, share = prefix / "bin", prefix / "share"
    folder.mkdir(parents=True)
    (share / "extension").mkdir(parents=True)
    (share / "extension/pg_trgm.control").touch()
    scripts = {name: f"echo '{name} (PostgreSQL) {major}.1'" for name in ("postgres", "initdb")}
    scripts["pg_config"] = f"[ $1 = --version ] && echo PostgreSQL {major}.1 || echo '{share}'"
    for name, script in scripts.items():
        (folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / name).chmod(0o755)
    return folder


def test_the_package_is_the_major_version_that_is_looked_for():
    assert find() == packaged().resolve()
    assert major_version(find() / "postgres") == MAJOR


def test_the_operators_choice_comes_before_the_path_and_that_before_debians(tmp_path, monkeypatch):
    debian = install(tmp_path / "debian")
    assert find() == debian
    on_path = install(tmp_path / "on path")
    assert find() == on_path
    chosen = install(tmp_path / "chosen", major=15)
    monkeypatch.setenv(CHOICE, str(chosen))
    assert find() == chosen


@pytest.mark.parametrize("major", [MAJOR - 1, MAJOR + 1])
def test_a_build_that_could_not_open_the_data_folder_is_passed_over(tmp_path, major):
    install(tmp_path / "on path", major)
    assert find() == packaged().resolve()


@pytest.mark.parametrize("part", ["bin/initdb", "bin/pg_config", "share/extension/pg_trgm.control"])
def test_a_build_that_lacks_a_part_is_passed_over(tmp_path, part):
    install(tmp_path / "on path")
    (tmp_path / "on path" / part).unlink()
    assert find() == packaged().resolve()


def test_an_older_build_earlier_on_the_path_hides_nothing(tmp_path, monkeypatch):
    older, wanted = install(tmp_path / "older", MAJOR - 3), install(tmp_path / "wanted")
    monkeypatch.setenv("PATH", f"{older}{os.pathsep}{wanted}")
    assert find() == wanted
