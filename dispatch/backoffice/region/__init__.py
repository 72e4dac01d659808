"""Jurisdictions, the fleet, boundaries and accounts."""

from dispatch.backoffice.region import (
    accounts,
    boundaries,
    fleet,
    hospitals,
    jurisdictions,
    notifications,
)

__all__ = ["accounts", "boundaries", "fleet", "hospitals", "jurisdictions", "notifications"]
