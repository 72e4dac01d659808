"""Which release of Alarmroom this is."""

import tomllib
from contextlib import suppress
from importlib import metadata

from dispatch.runtime.folder import CHECKOUT


def release() -> str:
    with suppress(FileNotFoundError, KeyError):
        project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]
        if project["name"] == "alarmroom":
            return str(project["version"])
    return metadata.version("alarmroom")
