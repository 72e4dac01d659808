import sys

import pytest

from tests.deploy.machines import Machine, build_wheel, run
from tests.e2e.conftest import browser  # noqa: F401


@pytest.fixture(scope="session")
def wheel(tmp_path_factory):
    return build_wheel(tmp_path_factory.mktemp("dist"))


@pytest.fixture(scope="session")
def machine(wheel, tmp_path_factory):
    """Makes machines that run the wheel. To be quick, it borrows the tests' own libraries."""
    site = tmp_path_factory.mktemp("site")
    options = ["--no-deps", "--no-index", "--no-compile", f"--target={site}"]
    run(sys.executable, "-m", "pip", "install", *options, wheel)

    def make(**environment):
        home = tmp_path_factory.mktemp("machine") / "home"
        return Machine(site / "bin" / "alarmroom", home, PYTHONPATH=str(site), **environment)

    return make
