"""Whether a database fits this release, and what must hold before it is migrated."""

from dispatch.runtime.schema.comparing import Schema, unknown

__all__ = ["Schema", "unknown"]
