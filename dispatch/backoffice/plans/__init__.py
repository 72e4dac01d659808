"""Natures, plans, alarms and the words of the floor."""

from dispatch.backoffice.plans import (
    checklists,
    codes,
    modes,
    neris,
    plans,
    response_types,
    terms,
    wording,
)

__all__ = ["checklists", "codes", "modes", "neris", "plans", "response_types", "terms", "wording"]
