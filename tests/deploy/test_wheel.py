"""What the wheel holds and asks for. test_services.py runs a center from it."""

import ast
import sys
import zipfile
from importlib import metadata
from pathlib import Path

import pytest
from packaging.utils import canonicalize_name

from dispatch.rules.errors import Refused
from dispatch.runtime import folder
from dispatch.runtime.folder import CHECKOUT, DataFolder
from tests.deploy.libraries import brought_in, requirements_of

PLACES = {
    "config": "config",
    "dispatch": "dispatch",
    "static": "dispatch/static",
    "templates": "dispatch/templates",
}
TOOLS = {"aiosmtpd", "pytest", "pytest-django"}


def sources(top, pattern="*"):
    paths = (CHECKOUT / top).rglob(pattern)
    return [path for path in paths if path.is_file() and "__pycache__" not in path.parts]


def modules():
    return {
        path: ast.parse(path.read_text())
        for path in sources("config", "*.py") + sources("dispatch", "*.py")
    }


@pytest.fixture(scope="module")
def requirements(wheel):
    return requirements_of(wheel)


def test_it_holds_every_module_template_static_and_region_file_and_nothing_else(wheel):
    with zipfile.ZipFile(wheel) as archive:
        held = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert "dispatch/exchange/regions/phoenix/schematic/zones.geojson" in held
    assert held == {
        f"{place}/{path.relative_to(CHECKOUT / top)}"
        for top, place in PLACES.items()
        for path in sources(top)
    }


def test_it_pins_what_it_needs_and_brings_no_test_tools(requirements):
    assert {pin.operator for each in requirements for pin in each.specifier} == {"=="}
    assert all(each.specifier for each in requirements)
    assert not TOOLS & {*brought_in(requirements)}


def test_it_brings_in_everything_that_the_code_imports(requirements):
    imported = set()
    for node in (node for tree in modules().values() for node in ast.walk(tree)):
        if isinstance(node, ast.Import):
            imported |= {alias.name.partition(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and not node.level:
            imported.add(node.module.partition(".")[0])
    present, owners = {*brought_in(requirements)}, metadata.packages_distributions()
    # What is not installed here, such as the embedded Redis on some systems, cannot be judged.
    foreign = (imported & owners.keys()) - {*PLACES, *sys.stdlib_module_names}
    assert "django" in foreign
    assert {
        name for name in foreign if not present & {*map(canonicalize_name, owners[name])}
    } == set()


def test_installed_it_keeps_its_data_in_the_home_and_goes_by_its_own_name(machine):
    laptop = machine()
    assert "Type 'alarmroom help <subcommand>'" in laptop.manage("help").stdout
    assert list(laptop.home.rglob("alarmroom/history-key"))


@pytest.mark.parametrize(
    ("platform", "xdg", "expected"),
    [
        ("linux", "", "/people/ann/.local/share/alarmroom"),
        ("linux", "relative", "/people/ann/.local/share/alarmroom"),
        ("linux", "/data/ann", "/data/ann/alarmroom"),
        ("darwin", "", "/people/ann/Library/Application Support/alarmroom"),
    ],
)
def test_the_usual_data_folder(monkeypatch, platform, xdg, expected):
    monkeypatch.setattr(folder, "INSTALLED", True)
    monkeypatch.setattr(sys, "platform", platform)
    monkeypatch.delenv("ALARMROOM_DATA_DIR")
    monkeypatch.setenv("HOME", "/people/ann")
    monkeypatch.setenv("XDG_DATA_HOME", xdg)
    assert DataFolder.from_environment().path == Path(expected)


def test_a_data_folder_in_nobodys_home_is_refused(monkeypatch):
    monkeypatch.setenv("ALARMROOM_DATA_DIR", "~no-such-person/data")
    with pytest.raises(Refused, match="no such home"):
        DataFolder.from_environment()
