import getpass
from typing import Any

from django.db import models
from django.dispatch import receiver
from simple_history.models import HistoricalRecords
from simple_history.signals import pre_create_historical_record

from dispatch.audit.editing import Source, current_edit
from dispatch.audit.secrets import secret_fields


class Change(models.Model):
    """What every history row carries beside simple-history's own columns."""

    history_source = models.CharField("source", max_length=10, choices=Source.choices)
    # A copy of the name, so that attribution outlives the account.
    history_author = models.CharField("changed by", max_length=200)

    class Meta:
        abstract = True


class AuditedModel(models.Model):
    """A row that administrators edit. Write it with `save()`: bulk writes leave no history."""

    notes = models.TextField(blank=True, max_length=2000)
    retired = models.BooleanField(
        default=False, help_text="Kept for the record, and no longer used for new calls."
    )
    version = models.PositiveIntegerField(default=0, editable=False)

    history = HistoricalRecords(
        inherit=True,
        bases=[Change],
        excluded_fields=["password", "last_login"],
        history_change_reason_field=models.TextField(null=True),
    )

    class Meta:
        abstract = True

    def save(self, **kwargs: Any) -> None:
        self.version += 1
        if kwargs.get("update_fields") is not None:
            kwargs["update_fields"] = {*kwargs["update_fields"], "version"}
        super().save(**kwargs)

    @property
    def part_of(self) -> str:
        """Rows that give the same answer are one change if saved together, and share its time."""
        return ""


def operator_name() -> str:
    """How the records name whoever runs a command on the server."""
    try:
        return f"{getpass.getuser()} (command line)"
    except (KeyError, OSError):
        return "command line"


@receiver(pre_create_historical_record)
def attribute(instance: AuditedModel, history_instance: Any, **kwargs: Any) -> None:
    edit = current_edit()
    user = edit.user or history_instance.history_user
    history_instance.history_user = user
    history_instance.history_author = user.get_username() if user else operator_name()
    history_instance.history_source = edit.source
    history_instance.history_change_reason = history_instance.history_change_reason or edit.reason
    for field in secret_fields(type(instance)):
        setattr(history_instance, field.name, field.for_history(getattr(instance, field.name)))
    if whole := instance.part_of:
        history_instance.history_date = edit.times.setdefault(whole, history_instance.history_date)
