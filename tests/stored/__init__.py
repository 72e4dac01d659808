"""A small center as each release stored it, for later ones to open: docs/developer/testing.md.

The files of a version named in releases/RELEASED are never made again: they stand for the
databases that users have. If one no longer opens, mend the migration.
"""

from pathlib import Path

RELEASES = Path(__file__).with_name("releases")
RELEASED = RELEASES / "RELEASED"


def released():
    """Each frozen file's SHA-256, by its name."""
    return {name: digest for digest, name in map(str.split, RELEASED.read_text().splitlines())}
