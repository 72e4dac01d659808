"""The run-card book: what a dispatcher needs on paper when everything is down."""

from dispatch.consoles.run_cards.book import as_file, as_page

__all__ = ["as_file", "as_page"]
