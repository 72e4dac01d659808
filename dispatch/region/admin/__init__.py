from dispatch.region.admin import accounts, boundaries, fleet, jurisdictions, notifications

__all__ = ["accounts", "boundaries", "fleet", "jurisdictions", "notifications"]
