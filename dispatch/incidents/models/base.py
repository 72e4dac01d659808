from typing import Any

from django.db import models

from dispatch.memo.queries import compiled


class Record(models.Model):
    class Meta:
        abstract = True

    def change(self, **values: Any) -> None:
        """Set and save just these fields, so that a stale copy cannot undo another change."""
        for name, value in values.items():
            setattr(self, name, value)
        field = self._meta.get_field
        columns = {name: getattr(self, field(name).attname) for name in values}  # type: ignore[union-attr]
        compiled(type(self)).filter(pk=self.pk).update(**columns)
