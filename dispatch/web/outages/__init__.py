"""What the log and a request are told while a server is away; see docs/operator/faults.md."""

from dispatch.web.outages.recognizing import is_outage

__all__ = ["is_outage"]
