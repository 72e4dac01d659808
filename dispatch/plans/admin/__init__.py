from dispatch.plans.admin import codes, plans, response_types

__all__ = ["codes", "plans", "response_types"]
