"""Django's autodiscovery imports this, and so registers every table."""

from dispatch.backoffice import drafts, plans, region

__all__ = ["drafts", "plans", "region"]
