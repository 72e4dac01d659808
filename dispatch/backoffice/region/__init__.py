"""Jurisdictions, the fleet, boundaries and accounts."""

from dispatch.backoffice.region import accounts, boundaries, fleet, jurisdictions, notifications

__all__ = ["accounts", "boundaries", "fleet", "jurisdictions", "notifications"]
