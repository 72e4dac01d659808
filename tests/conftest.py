import tempfile
import zlib
from pathlib import Path

import pytest
from django.conf import settings
from hypothesis import settings as hypothesis_settings

from dispatch.backoffice.config import load_pages
from dispatch.runtime.folder import DataFolder
from dispatch.runtime.postgres import Postgres
from dispatch.runtime.warming import settle

pytest_plugins = ["tests.fixtures"]

hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis_settings.load_profile("seeded")


# Whole centers, browsers, packaging, and searches through every route, table or screen.
SLOW = (
    *("tests/e2e/", "tests/drills/test_short", "tests/deploy/", "tests/benchmarks/test_command"),
    *("tests/fuzz/", "tests/web/permissions/", "tests/runtime/backups/"),
    *("tests/runtime/test_cut_sessions", "tests/runtime/test_demo", "tests/runtime/test_cli"),
    *("tests/incidents/test_state_machine", "tests/incidents/test_owed_property"),
    *("tests/training/", "tests/backoffice/test_admin_pages", "tests/exchange/test_commands"),
    *("tests/live/test_screens", "tests/drafts/test_recording.py::test_every_table"),
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.nodeid.startswith(SLOW):
            item.add_marker("slow")


def pytest_collection_finish():
    settle()  # As in the servers: the collector would otherwise walk all that is loaded.


def pytest_collection():
    load_pages()  # Some modules list the admin's tables as they are collected.


@pytest.fixture(scope="session")
def django_db_modify_db_settings(request, worker_id):
    """Give this run a PostgreSQL of its own, when the first test asks for a database."""
    scratch = tempfile.TemporaryDirectory(prefix="alarmroom-test-")
    with scratch:
        folder = DataFolder(Path(scratch.name))
        if request.config.getoption("reuse_db"):
            checkout = zlib.crc32(bytes(request.config.rootpath))
            kept = Path(tempfile.gettempdir(), f"alarmroom-kept-{checkout:x}-{worker_id}")
            kept.mkdir(exist_ok=True)
            folder = DataFolder(kept)
        with Postgres(folder, {"fsync": "off", "full_page_writes": "off"}).in_use():
            settings.DATABASES["default"]["HOST"] = str(folder.socket_path(folder.cluster))
            yield
