"""A draft keeps no versions of a row, so a form in one carries the values that it showed."""

import json
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone

from dispatch.audit.changes import AuditEntry, Difference, Names, edited_fields, entries, values_of
from dispatch.audit.models import AuditedModel
from dispatch.audit.versions import record_that_set
from dispatch.drafts.models import typed


@dataclass(frozen=True)
class Opened:
    """Copies of a form's rows, its own first, as they were `at` a moment."""

    at: datetime
    rows: Sequence[AuditedModel]

    @classmethod
    def now(cls, rows: Sequence[AuditedModel]) -> "Opened":
        return cls(timezone.now(), rows)

    @classmethod
    def read(cls, posted: str, rows: Sequence[AuditedModel]) -> "Opened | None":
        try:
            at, *shown = json.loads(posted)
            copies = [_copy(type(row), *each) for row, each in zip(rows, shown, strict=True)]
            return cls(datetime.fromisoformat(at).astimezone(), copies)
        except (ValueError, LookupError, TypeError, OverflowError, ValidationError):
            return None

    def __str__(self) -> str:
        return json.dumps([self.at, *_plain(self.rows)], default=str)

    def still_shows(self, rows: Sequence[AuditedModel]) -> bool:
        return _plain(self.rows) == _plain(rows)

    def missed(
        self, rows: Sequence[AuditedModel], borrowed: Collection[str]
    ) -> tuple[list[AuditEntry], list[Difference]]:
        """Each value that differs, under the save that set it; then those that no save set.

        `borrowed` names the fields that the form shows of rows other than its own.
        """
        saves: dict[datetime, AuditEntry] = {}
        withdrawn = []
        for then, row in zip(self.rows, rows, strict=True):
            replaced = then.pk != row.pk
            for name, difference in _differences(then, row):
                if replaced and name not in borrowed:
                    continue
                record = record_that_set(row, name)
                if replaced and saves:  # by the save that picked another row
                    record = saves[max(saves)].record
                if record is None or record.history_date < self.at:
                    withdrawn.append(difference)
                    continue
                if record.history_date not in saves:
                    saves[record.history_date] = replace(entries([record])[0], differences=[])
                saves[record.history_date].differences.append(difference)
        return [saves[at] for at in sorted(saves, reverse=True)], withdrawn


def _plain(rows: Sequence[AuditedModel]) -> list[Any]:
    return [(row.pk, values_of(type(row), row)) for row in rows]


def _copy(model: type[AuditedModel], key: int, stored: dict[str, Any]) -> AuditedModel:
    values = typed(model, stored) or {}
    row = model(**{field.attname: values[field.name] for field in edited_fields(model)})
    row.pk = key
    return row


def _differences(then: AuditedModel, row: AuditedModel) -> Iterator[tuple[str, Difference]]:
    names = Names([])
    for field in edited_fields(type(row)):
        if getattr(then, field.attname) != getattr(row, field.attname):
            yield field.name, names.difference(field, then, row)
