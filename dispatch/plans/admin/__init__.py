from dispatch.plans.admin import checklists, codes, plans, response_types, terms, wording

__all__ = ["checklists", "codes", "plans", "response_types", "terms", "wording"]
