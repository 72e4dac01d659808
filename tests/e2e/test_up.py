"""Starting and stopping, with real processes. Each start costs seconds, so each proves a lot."""

import os
import signal
import socket
import stat
import subprocess
import time

import psutil
import pytest

from tests.e2e.stack import SERVICES, Stack, eventually, survivors


def refusal(result):
    assert result.returncode == 1
    (line,) = result.stderr.splitlines()
    return line


def test_the_demo_is_healthy_and_says_how_to_sign_in_as_each_role(stack):
    passwords = stack.demo_passwords()
    assert len(set(passwords.values())) == 8
    assert "demo-tro" in passwords
    assert stack.request("GET", "/healthz").json() == {"status": "ok"}
    assert stack.request("GET", "/static/admin/css/base.css").status_code == 200


def test_nothing_is_open_to_other_users_but_the_web_port_on_loopback(stack):
    for name in ("secret-key", "history-key", "demo-passwords.json", "run", "postgres"):
        assert stat.S_IMODE((stack.folder / name).stat().st_mode) & 0o077 == 0, name
    listening = {
        each.laddr
        for each in psutil.Process(stack.pids()["web"]).net_connections()
        if not each.raddr
    }
    assert listening == {("127.0.0.1", stack.port)}
    assert psutil.Process(stack.pids()["redis"]).net_connections() == []


def test_a_second_up_on_the_folder_is_refused(stack):
    pids = stack.pids()
    assert "already running" in refusal(stack.manage("up", "--port=0", check=False))
    assert stack.pids() == pids


def test_a_busy_port_is_refused_before_anything_starts(tmp_path):
    stack = Stack(tmp_path / "data")
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        line = refusal(stack.manage("up", f"--port={port}", check=False))
    assert f"port {port}: address already in use" in line
    assert not (stack.folder / "postgres").exists()


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    """A center to break, in a folder whose name is too long for a socket."""
    with Stack(tmp_path_factory.mktemp("own") / ("a long, awkward name " * 5 + "#1")) as stack:
        yield stack


def test_whatever_dies_is_restarted_and_a_stop_leaves_nothing(own):
    own.start()
    seen = own.processes()
    for name in SERVICES:
        pid = own.pids()[name]
        family = [psutil.Process(pid), *psutil.Process(pid).children()]
        os.kill(pid, signal.SIGKILL)
        eventually(lambda name=name, pid=pid: own.pids().get(name, pid) != pid)
        eventually(lambda family=family: not survivors(family))
    time.sleep(5)  # outlast the old worker's heartbeat: only the new processes may count
    eventually(own.is_healthy)
    seen += own.processes()

    assert own.stop(signal.SIGINT) == 0
    assert survivors(seen) == []
    assert own.pids() == {}


def test_killing_up_leaves_nothing_and_loses_nothing(own):
    first = own.start("--demo").demo_passwords()
    own.add_user("kept", "viewer")
    seen = own.processes()
    own.stop(signal.SIGKILL)
    eventually(lambda: not survivors(seen))

    assert own.start("--demo", port=own.port).demo_passwords() == first
    assert "exists" in refusal(own.manage("adduser", "kept", "--role=viewer", check=False))
    assert own.stop() == 0


def test_up_clears_away_what_is_left_when_its_janitor_is_killed_too(own):
    own.start()
    seen = own.processes()
    for process in seen:
        if "janitor" in process.cmdline():
            process.kill()
    own.stop(signal.SIGKILL)
    assert survivors(seen)

    own.start(port=own.port)
    assert own.is_healthy()
    assert own.stop() == 0
    assert survivors(seen) == []


def test_commands_and_up_share_a_new_database_that_the_last_one_stops(tmp_path):
    with Stack(tmp_path / "data") as stack:
        wait = "import sys; from dispatch.region.models import User; sys.stdin.read()"
        count = f"{wait}; print(User.objects.count())"
        with stack.spawn("shell", "-v0", "-c", count, stdin=subprocess.PIPE) as slow:
            assert "adduser NAME --role admin" in stack.start().output
            server = psutil.Process(stack.pids()["postgres"])
            stack.add_user("first", "admin")
            assert stack.stop() == 0
            assert slow.communicate(timeout=60)[0] == "1\n"
    assert survivors([server]) == []
