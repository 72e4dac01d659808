from django.conf import settings
from django.db import models
from django.utils import timezone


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
