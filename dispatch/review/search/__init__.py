"""Finding incidents, for the Incidents page and the API alike."""

from dispatch.review.search.form import SearchForm, search

__all__ = ["SearchForm", "search"]
