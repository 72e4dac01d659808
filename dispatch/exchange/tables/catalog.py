"""The rows on file, each table read once for a whole import or export."""

from collections.abc import Collection, Iterable
from typing import Any

from django.db.models import Model

from dispatch.exchange.problems import AlreadyReported, ChangedMeanwhile
from dispatch.exchange.sheets import values
from dispatch.exchange.tables.coining import coined, is_code, marked
from dispatch.rules.errors import Unknown


def label(row: Any) -> str:
    """What another table calls this row."""
    return str(row.code if hasattr(row, "code") else row.name)


class Catalog:
    def __init__(self) -> None:
        self._rows: dict[type[Model], dict[int, Any]] = {}
        self._named: dict[type[Model], dict[str, Any]] = {}
        self._codes: dict[tuple[type[Model], str], set[str]] = {}
        self._refused: dict[type[Model], set[str]] = {}
        self._unread: set[type[Model]] = set()

    def rows(self, model: type[Model]) -> dict[int, Any]:
        if model not in self._rows:
            self._rows[model] = {row.pk: row for row in model._default_manager.all()}
        return self._rows[model]

    def named(self, model: type[Model]) -> dict[str, Any]:
        if model not in self._named:
            self._named[model] = {label(row): row for row in self.rows(model).values()}
        return self._named[model]

    def codes(self, model: type[Model], field: str) -> set[str]:
        """The codes that a column held before the import."""
        if (model, field) not in self._codes:
            self._codes[model, field] = {getattr(row, field) for row in self.rows(model).values()}
        return self._codes[model, field]

    def hold(self, row: Any) -> None:
        """Lock a row that is about to be saved, and make sure that it is still as it was read."""
        as_read = type(row)._default_manager.filter(pk=row.pk, version=row.version)
        if not as_read.select_for_update(no_key=True).exists():
            raise ChangedMeanwhile

    def keep(self, row: Model) -> None:
        """Take in a row that has just been saved."""
        self.rows(type(row))[row.pk] = row
        if type(row) in self._named:
            self._named[type(row)][label(row)] = row

    def find(self, model: type[Model], text: str, note: values.Note) -> Any:
        known = self.named(model)
        if text in known:
            return known[text]
        code = values.code(text, known, note)
        if code in known:
            return known[code]
        # People often write "Tempe" for TMP.
        rows = [row for row in known.values() if getattr(row, "name", "").upper() == code]
        if len(rows) == 1:
            return rows[0]
        if not rows and not is_code(text):  # as the agency's list had it, before it was made a code
            for made in (marked(text), coined(text, str(model._meta.model_name))):
                if made in known:
                    note(f'"{text[:40]}" is read as {made}.')
                    return known[made]
        self.excuse([model], [code])
        raise Unknown(str(model._meta.verbose_name), code, known)

    def refuse(self, model: type[Model], code: str) -> None:
        self._refused.setdefault(model, set()).add(code)

    def refuse_all(self, model: type[Model]) -> None:
        self._unread.add(model)

    def excuse(self, models: Iterable[type[Model]], codes: Collection[str]) -> None:
        """Raise if one of these codes may be unknown only because its own row was refused."""
        for model in models:
            if model in self._unread or not self._refused.get(model, set()).isdisjoint(codes):
                raise AlreadyReported
