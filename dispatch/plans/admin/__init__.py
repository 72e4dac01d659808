from dispatch.plans.admin import (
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
