from typing import Any

from django.db import models
from django.dispatch import Signal

# Sent with the `row` as it is, and the `values` that it is about to take.
changing = Signal()


class Record(models.Model):
    class Meta:
        abstract = True

    def change(self, **values: Any) -> None:
        """Set and save just these fields, so that a stale copy cannot undo another change."""
        changing.send(type(self), row=self, values=values)
        for name, value in values.items():
            setattr(self, name, value)
        type(self)._default_manager.filter(pk=self.pk).update(**values)
