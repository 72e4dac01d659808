from dispatch.region.admin import accounts, fleet, jurisdictions, notifications

__all__ = ["accounts", "fleet", "jurisdictions", "notifications"]
