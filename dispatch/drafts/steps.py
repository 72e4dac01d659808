"""One row's part in a publication or a rollback, checked as its form would check it."""

from dataclasses import dataclass, replace
from typing import Any

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.db.models import Max
from django.utils.text import capfirst

from dispatch.audit.changes import values_of
from dispatch.plans.usage import check_change, check_delete, check_reach
from dispatch.region.models import Jurisdiction, User
from dispatch.region.permissions import owners
from dispatch.rules.errors import Conflict, Forbidden

Values = dict[str, Any]


@dataclass(frozen=True, eq=False)
class DraftStep:
    model: Any
    key: int
    subject: str
    before: Values | None
    after: Values | None
    author: User | None  # None on the command line
    reason: str = ""

    def __str__(self) -> str:
        return f"{capfirst(self.model._meta.verbose_name)} {self.subject}"

    def row(self) -> Any:
        """The row as it is now, if there is one."""
        return self.model.objects.filter(pk=self.key).first()

    def reversed(self, author: User | None) -> "DraftStep":
        return replace(self, before=self.after, after=self.before, author=author, reason="")

    def take(self, scope: Jurisdiction | None) -> None:
        """Write it, within `scope` if there is one, or raise `Refused` and write nothing."""
        try:
            with transaction.atomic():
                self._write(scope)
        except ValidationError as error:
            raise Conflict(self._in_words(error)) from None
        except IntegrityError:
            raise Conflict("Another row has just taken its place.") from None

    def _write(self, scope: Jurisdiction | None) -> None:
        row = self.row()
        if row:
            check_scope(scope, row)
        if self.after is None:
            if row:
                check_delete(row)
                row.delete()
            return
        if row is None and self.before is not None:
            raise Conflict("It has been deleted.")
        saved = row and values_of(self.model, row)
        row = row or self._new_row()
        for name, value in self.after.items():
            setattr(row, self.model._meta.get_field(name).attname, value)
        if values_of(self.model, row) != saved:
            self._check_links(row)
            row.full_clean()
            check_scope(scope, row)
            check_change(row)
            if scope and self.author:
                check_reach(self.author, row)
            row.save()

    def _new_row(self) -> Any:
        # A row that comes back carries on from its last version.
        last = self.model.history.filter(id=self.key).aggregate(last=Max("version"))["last"]
        return self.model(pk=self.key, version=last or 0)

    def _check_links(self, row: Any) -> None:
        for field in self.model._meta.fields:
            key = getattr(row, field.attname)
            link = field.is_relation and key is not None
            if link and not field.related_model.objects.filter(pk=key).exists():
                raise Conflict(f"Its {field.related_model._meta.verbose_name} does not exist.")

    def _in_words(self, error: ValidationError) -> str:
        labels = {f.name: f"{capfirst(f.verbose_name)}: " for f in self.model._meta.fields}
        found = error.message_dict.items()
        return " ".join(labels.get(name, "") + " ".join(messages) for name, messages in found)


def check_scope(scope: Jurisdiction | None, row: Any) -> None:
    if scope and owners(row) != {scope.pk}:
        raise Forbidden(f"This draft may hold only what belongs to {scope}.")
