from dispatch.plans.admin import codes, plans, response_types, wording

__all__ = ["codes", "plans", "response_types", "wording"]
