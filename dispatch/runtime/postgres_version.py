"""A data folder that outlived the PostgreSQL that made it."""

import shlex
import sys

from dispatch.rules.errors import Refused
from dispatch.runtime.folder import DataFolder
from dispatch.runtime.postgres_programs import CHOICE, major_version, programs


def check_version(folder: DataFolder) -> None:
    """Refuse, with a way forward, files that another major version of PostgreSQL wrote."""
    stamp = folder.cluster / "PG_VERSION"
    ours = str(major_version(programs() / "postgres"))
    if not stamp.exists() or (theirs := stamp.read_text().strip()) == ours:
        return
    here, moved = shlex.quote(str(folder.path)), shlex.quote(f"{folder.path}-postgres-{theirs}")
    file = shlex.quote(f"{folder.path}-postgres-{theirs}.zip")
    run = shlex.join([sys.executable, sys.argv[0]] if sys.argv[0].endswith(".py") else sys.argv[:1])
    raise Refused(
        f"The data folder {folder.path} is from PostgreSQL {theirs}, which PostgreSQL {ours} "
        f"cannot open. Nothing was changed. To carry it over, install PostgreSQL {theirs}'s "
        "programs (the path below is Debian's), and run:\n"
        f"  export ALARMROOM_DATA_DIR={here}\n"
        f"  {CHOICE}=/usr/lib/postgresql/{theirs}/bin {run} backup {file} &&\n"
        f"  mv {here} {moved} &&\n"
        f"  {run} restore {file}"
    )
