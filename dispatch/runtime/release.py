"""Which release of Alarmroom this is."""

import tomllib
from importlib import metadata

from dispatch.runtime.folder import CHECKOUT, INSTALLED


def release() -> str:
    if INSTALLED:
        return metadata.version("alarmroom")
    return str(
        tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    )
