"""The files in deploy/. test_services.py runs nginx.conf."""

import re
import sys
from pathlib import Path

import pytest
from django.conf import settings
from django.core.management import get_commands, load_command_class
from django.urls import reverse

from dispatch.runtime.folder import CHECKOUT
from dispatch.web.body_limit import IMPORT_PATH
from tests.deploy.machines import run

DEPLOY = CHECKOUT / "deploy"
PROGRAM = "/opt/alarmroom/bin/alarmroom"
UNITS = sorted((DEPLOY / "systemd").iterdir())


@pytest.mark.skipif(not Path("/usr/bin/systemd-analyze").exists(), reason="This needs systemd.")
def test_systemd_finds_nothing_wrong_with_the_units(tmp_path):
    for unit in UNITS:
        (tmp_path / unit.name).write_text(unit.read_text().replace(PROGRAM, sys.executable))
    said = run("systemd-analyze", "verify", *tmp_path.iterdir()).stderr
    assert "alarmroom" not in said


@pytest.mark.parametrize("unit", [u for u in UNITS if u.suffix == ".service"], ids=lambda u: u.name)
def test_each_unit_runs_a_command_that_exists(unit):
    line = re.search(f"{PROGRAM} (.*)", unit.read_text())[1].replace("$$(date +%%a)", "Mon")
    name, *words = line.replace("%i", "8001" if "web" in unit.name else "worker").split()
    command = load_command_class(get_commands()[name], name)
    assert command.create_parser("alarmroom", name).parse_args(words)


def test_the_proxy_lets_the_largest_upload_through():
    megabytes = re.search(r"client_max_body_size (\d+)m;", (DEPLOY / "nginx.conf").read_text())[1]
    assert int(megabytes) * 2**20 >= settings.DATA_UPLOAD_MAX_MEMORY_SIZE


def test_the_proxy_lets_the_largest_import_through():
    assert reverse("admin:import") == IMPORT_PATH
    block = rf"location = {IMPORT_PATH} {{[^}}]*client_max_body_size (\d+)m;"
    megabytes = re.search(block, (DEPLOY / "nginx.conf").read_text())[1]
    assert int(megabytes) * 2**20 >= settings.LARGEST_IMPORT + settings.LARGEST_UPLOAD
