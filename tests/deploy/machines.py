"""Alarmroom as an operator has it: installed, and run from a folder that is not the checkout."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from dispatch.runtime.folder import CHECKOUT
from tests.e2e.stack import Stack, eventually


def needed(program, *folders):
    if found := shutil.which(program, path=os.pathsep.join(folders) or None):
        return found
    give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
    return give_up(f"This needs {program} in {' or '.join(folders) or 'PATH'}.")


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=900, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def build_wheel(folder):
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=CHECKOUT)
    (wheel,) = folder.glob("*.whl")
    return wheel


class Machine(Stack):
    """A home of its own, littered with files that Python could take for ours or a library's."""

    def __init__(self, program, home, **environment):
        home.mkdir()
        for name in ("config.py", "dispatch.py", "numpy.py", "redis.py"):
            (home / name).write_text(f"raise SystemExit('The stray {name} was imported.')")
        super().__init__(home / "data", HOME=str(home), **environment)
        for name in {"ALARMROOM_DATA_DIR", "PYTHONPATH", "XDG_DATA_HOME"} - {*environment}:
            self.environment.pop(name, None)
        self.program, self.home = program, home

    def spawn(self, *arguments, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        command = [self.program, *map(str, arguments)]
        return subprocess.Popen(command, env=self.environment, cwd=self.home, text=True, **options)

    def serve(self, service):
        with self.log.open("w") as log:
            self.process = self.spawn("serve", service, "--port=0", stdout=log, stderr=log)
        return self

    def wait_until_serving(self):
        eventually(lambda: "is running" in self.output or self.process.poll() is not None, 120)
        assert self.process.poll() is None, self.output
        self.url = "".join(re.findall(r"running at (\S+)/", self.output))

    def request(self, method, path, headers=None, **options):
        """As the proxy would send it."""
        headers = {"X-Forwarded-Proto": "https", **(headers or {})}
        return super().request(method, path, headers=headers, **options)

    def refusal(self, *arguments):
        result = self.manage(*arguments, check=False)
        assert result.returncode == 1
        (line,) = result.stderr.splitlines()
        return line
