"""Configuration rows rebuilt from their history, with their links as of the same moment."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from typing import Any, TypeVar

from dispatch.audit.models import AuditedModel

Row = TypeVar("Row", bound=AuditedModel)


class Past:
    """The tables as they stood at a moment or, given none, each row as it was last known.

    Its rows are for reading. Follow their links, but not a reverse relation: that is today's.
    """

    def __init__(self, at: datetime | None = None) -> None:
        self.at = at
        self._rows: dict[type, dict[int, Any]] = defaultdict(dict)
        self._deleted: set[tuple[type, int]] = set()

    def records(self, model: type[Row], **values: Any) -> list[Any]:
        """One record for each row that then existed and had these values, in key order."""
        ever = model.history.filter(**values).values("id")
        return [
            record
            for record in self._latest(model, ever)
            if record.history_type != "-"
            and all(getattr(record, name) == value for name, value in values.items())
        ]

    def rows(self, model: type[Row], **values: Any) -> list[Row]:
        records = self.records(model, **values)
        self._rebuild(model, [r for r in records if r.id not in self._rows[model]])
        return [self._rows[model][record.id] for record in records]

    def by_key(self, model: type[Row], keys: Iterable[int | None]) -> dict[int, Row]:
        """These rows, deleted ones included."""
        wanted, known = {key for key in keys if key is not None}, self._rows[model]
        if missing := wanted - known.keys():
            self._rebuild(model, list(self._latest(model, missing)))
        if unrecorded := wanted - known.keys():  # written in bulk, which leaves no history
            known |= model._default_manager.in_bulk(unrecorded)
        return {key: known[key] for key in wanted if key in known}

    def is_deleted(self, row: AuditedModel) -> bool:
        return (type(row), row.pk) in self._deleted

    def _latest(self, model: type[Row], keys: Any) -> Any:
        """The last by key, not by time: `as_of` gives a row twice if two changes share a time."""
        records = model.history.filter(id__in=keys)
        if self.at:
            records = records.filter(history_date__lte=self.at)
        return records.order_by("id", "-history_id").distinct("id")

    def _rebuild(self, model: type[Row], records: list[Any]) -> None:
        if not records:
            return
        columns = [field.attname for field in records[0].tracked_fields]
        rows = [model(**{name: getattr(record, name) for name in columns}) for record in records]
        # Kept before their links are followed, so that a cycle of parents ends.
        self._rows[model] |= {row.pk: row for row in rows}
        self._deleted |= {(model, record.id) for record in records if record.history_type == "-"}
        for link in links_of(model):
            targets = self.by_key(link.related_model, (getattr(row, link.attname) for row in rows))
            for row in rows:
                link.set_cached_value(row, targets.get(getattr(row, link.attname)))


def links_of(model: type[AuditedModel]) -> list[Any]:
    return [field for field in model._meta.fields if field.is_relation]
