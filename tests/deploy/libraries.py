"""What a wheel asks for, found among the tests' own libraries instead of being downloaded."""

import sys
import sysconfig
import venv
import zipfile
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.deploy.machines import run


def requirements_of(wheel):
    (about,) = (each for each in zipfile.Path(wheel).iterdir() if each.name.endswith("-info"))
    return [Requirement(line) for line in metadata.PathDistribution(about).requires]


def brought_in(requirements, extras=()):
    for each in requirements:
        if not each.marker or any(each.marker.evaluate({"extra": e}) for e in ("", *extras)):
            yield canonicalize_name(each.name)
            yield from brought_in(map(Requirement, metadata.requires(each.name) or ()), each.extras)


def install(wheel, folder):
    """Link in only what it asks for, so that it fails here as it would for an operator."""
    venv.create(folder, symlinks=True)
    site = Path(sysconfig.get_path("purelib", "venv", {"base": folder}))
    for library in map(metadata.distribution, {*brought_in(requirements_of(wheel))}):
        for name in {file.parts[0] for file in library.files} - {"..", "__pycache__"}:
            if not (site / name).exists():
                (site / name).symlink_to(library.locate_file(name))
    pip = [sys.executable, "-m", "pip", "--python", folder / "bin" / "python"]
    run(*pip, "install", "--no-deps", "--no-index", "--no-compile", wheel)
    return folder / "bin" / "alarmroom"
