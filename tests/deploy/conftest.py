import pytest

from tests.deploy.libraries import install
from tests.deploy.machines import Machine, build_wheel
from tests.e2e.conftest import browser  # noqa: F401


@pytest.fixture(scope="session")
def wheel(tmp_path_factory):
    return build_wheel(tmp_path_factory.mktemp("dist"))


@pytest.fixture(scope="session")
def machine(wheel, tmp_path_factory):
    """Makes machines that run the wheel."""
    program = install(wheel, tmp_path_factory.mktemp("venv"))

    def make(**environment):
        home = tmp_path_factory.mktemp("machine") / "home"
        return Machine(program, home, **environment)

    return make
