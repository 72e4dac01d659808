"""`make test-install`: both ways to install, with every dependency fetched. It takes minutes."""

import sys

import pytest

from dispatch.runtime.folder import CHECKOUT
from tests.deploy.machines import Machine, run


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_a_fresh_install_runs_the_demo(wheel, tmp_path, source):
    """From git, it is the last commit that is installed."""
    programs = tmp_path / "venv" / "bin"
    run(sys.executable, "-m", "venv", programs.parent)
    run(programs / "pip", "install", wheel if source == "wheel" else f"git+{CHECKOUT.as_uri()}")
    assert not (programs / "pytest").exists()
    with Machine(programs / "alarmroom", tmp_path / "home").start("--demo") as center:
        assert center.is_healthy()
        assert "demo-admin" in center.demo_passwords()
        assert 'name="password"' in center.request("GET", "/login/").text
        for file in ("console/morph.js", "leaflet/leaflet.js", "admin/css/base.css"):
            assert center.request("GET", f"/static/{file}").status_code == 200
        center.manage("import_region", "rogers", "--dry-run")
