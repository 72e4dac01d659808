"""A real ntfy server on loopback."""

import json
import os
import shutil
import socket
import subprocess
from contextlib import contextmanager, suppress

import pytest
import requests

from tests.e2e.stack import eventually


class Ntfy:
    def __init__(self, port):
        self.host = f"127.0.0.1:{port}"
        self.url = f"ntfy://{self.host}/crews"

    def _get(self, path):
        with requests.Session() as session:
            session.trust_env = False
            return session.get(f"http://{self.host}/{path}", timeout=30)

    def is_up(self):
        with suppress(requests.ConnectionError):
            return self._get("v1/health").ok
        return False

    @property
    def messages(self):
        """As a subscriber gets them."""
        return [json.loads(line) for line in self._get("crews/json?poll=1").text.splitlines()]


@contextmanager
def ntfy_server(folder):
    if not (program := shutil.which("ntfy")):
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up("This test needs ntfy on PATH.")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        ntfy = Ntfy(probe.getsockname()[1])
    # A file of its own, so that the machine's is not read. Polling must not meet the rate limit.
    config = folder / "ntfy.yml"
    config.write_text(f"listen-http: {ntfy.host}\nvisitor-request-limit-exempt-hosts: 127.0.0.1\n")
    with subprocess.Popen([program, "serve", f"--config={config}"], env={}) as process:
        try:
            eventually(ntfy.is_up)
            yield ntfy
        finally:
            process.kill()
