from typing import Generic, TypeVar

from django.db.models import Model, QuerySet

Row = TypeVar("Row", bound=Model)

LAST_PAGE = 1_000_000


class Page(Generic[Row]):
    """One page of a list. It never counts the list, which would cost more with every year."""

    def __init__(self, rows: QuerySet[Row], asked: str, size: int) -> None:
        try:
            self.number = min(max(int(asked), 1), LAST_PAGE)
        except ValueError:
            self.number = 1
        skipped = (self.number - 1) * size
        fetched = list(rows[skipped : skipped + size + 1])
        self.rows, self.has_next = fetched[:size], len(fetched) > size
        self.first, self.last = skipped + 1, skipped + len(self.rows)
