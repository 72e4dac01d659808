from dispatch.region.admin import accounts, fleet, jurisdictions

__all__ = ["accounts", "fleet", "jurisdictions"]
