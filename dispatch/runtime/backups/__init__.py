"""A whole center in one file, and back again; see docs/operator/backup.md."""

from dispatch.runtime.backups.restoring import restore
from dispatch.runtime.backups.saving import back_up

__all__ = ["back_up", "restore"]
