"""Jurisdictions, the fleet, boundaries and accounts."""

from dispatch.backoffice.region import (
    accounts,
    boundaries,
    fleet,
    hospitals,
    jurisdictions,
    neris,
    notifications,
    pagers,
    schedules,
    street_aliases,
    zone_groups,
)

__all__ = [
    "accounts",
    "boundaries",
    "fleet",
    "hospitals",
    "jurisdictions",
    "neris",
    "notifications",
    "pagers",
    "schedules",
    "street_aliases",
    "zone_groups",
]
