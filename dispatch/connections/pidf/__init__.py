"""Reads PIDF-LO, the XML in which a 911 call's location travels (RFC 4119, 5139, 5491, 6848)."""

from dispatch.connections.pidf.document import Reading, read

__all__ = ["Reading", "read"]
