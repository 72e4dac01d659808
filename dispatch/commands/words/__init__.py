"""The command words. Importing this package registers them, in the order that HELP lists."""

from dispatch.commands.words import reference, scene, sending, units

__all__ = ["reference", "scene", "sending", "units"]
