from django.conf import settings
from django.db import models
from django.utils import timezone

from dispatch.incidents.models import Entry, UnitLog


class Receipt(models.Model):
    """The answer to a POST that had an `Idempotency-Key`, kept for its repeats."""

    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, related_name="+", db_index=False
    )
    key = models.CharField(max_length=255)
    fingerprint = models.CharField(max_length=64, help_text="A hash of the route and the body.")
    status = models.PositiveSmallIntegerField(default=0)
    # Text, because jsonb would reorder the members.
    body = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["user", "key"], name="one_receipt_per_key"),)

    def __str__(self) -> str:
        return self.key


class Change(models.Model):
    """A history entry's or a unit status's place in the feed. Only triggers write it."""

    at = models.DateTimeField("committed at")
    # Both tables are permanent. A constraint would add a row lock to every commit for nothing.
    entry = models.ForeignKey(
        Entry, models.DO_NOTHING, null=True, related_name="+", db_index=False, db_constraint=False
    )
    line = models.ForeignKey(
        UnitLog, models.DO_NOTHING, null=True, related_name="+", db_index=False, db_constraint=False
    )

    def __str__(self) -> str:
        return f"Change {self.pk}"
