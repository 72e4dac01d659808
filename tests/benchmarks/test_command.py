"""The benchmarks still run. Their figures are not judged here."""

import subprocess
import sys

import pytest
from django.urls import resolve

from benchmarks import floor
from dispatch.api.views.base import no_such_route
from dispatch.runtime.folder import CHECKOUT

TINY = "--stored 50 --units 200 --open 2 --samples 2 --minutes 0.03 --rate 2"


def benchmarks(arguments):
    command = [sys.executable, "-m", "benchmarks", *arguments.split()]
    return subprocess.run(command, cwd=CHECKOUT, capture_output=True, text=True, timeout=300)


def test_a_tiny_center_is_filled_started_and_measured():
    done = benchmarks(f"{TINY} --only changes recommendations load")

    assert done.returncode == 0, done.stdout + done.stderr
    rows = [line[2:-2].split(" | ") for line in done.stdout.splitlines() if line.startswith("| ")]
    results = {name: result for name, _figure, _target, result in rows}
    assert results["The floor, median"] == ""
    assert results["Load for 0.03 min, errors"] == "met"
    for name in ("Status change", "Milestone", "Call to recommendation, a first alarm"):
        assert results[f"{name}, median"] in ("met", "**MISSED**")
    assert "200 units" in done.stdout
    assert "on 2 open incidents" in done.stdout


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [("--minutes nan", "not a number above 0"), ("--units 500", "5 for each open incident")],
)
def test_a_size_that_cannot_be_measured_is_refused(arguments, reason):
    done = benchmarks(arguments)

    assert done.returncode == 2
    assert reason in done.stderr


def test_the_product_does_not_serve_the_floor():
    assert resolve(f"/api/v1/{floor.ROUTE}").func is no_such_route
