import uuid
from datetime import timedelta
from typing import Self

from django.db import models
from django.utils import timezone

from dispatch.region.models import User

KEPT_FOR = timedelta(days=1)


class Upload(models.Model):
    """A file whose differences have been shown, waiting for its sender to apply it."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=50)
    name = models.CharField(max_length=255)
    content = models.BinaryField()
    sent_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name

    @classmethod
    def keep(cls, user: User, kind: str, name: str, content: bytes) -> Self:
        """It replaces this person's last file for the table, so abandoned ones do not pile up."""
        expired = models.Q(sent_at__lt=timezone.now() - KEPT_FOR)
        cls.objects.filter(expired | models.Q(user=user, kind=kind)).delete()
        return cls.objects.create(user=user, kind=kind, name=name, content=content)


class Import(models.Model):
    """One file's way in. Its key is the number that `undo_import` takes."""

    class Status(models.TextChoices):
        NEW = "new", "Not applied"
        APPLIED = "applied", "Applied"
        UNCHANGED = "unchanged", "Changed nothing"
        UNDONE = "undone", "Taken back"

    kind = models.CharField(max_length=50)
    name = models.CharField("file", max_length=255)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    status = models.CharField(max_length=12, choices=Status.choices, default=Status.NEW)
    sent_at = models.DateTimeField(default=timezone.now)
    applied_at = models.DateTimeField(null=True)
    summary = models.TextField(blank=True)
    # For each audited row that it wrote: the table, the row, and its first and last history record.
    written = models.JSONField(default=list)
    undone_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    undone_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ("-id",)

    def __str__(self) -> str:
        return f"Import {self.pk} ({self.kind}, {self.name})"


class Remnant(models.Model):
    """What taking an import back will need, for rows that keep no history of their own."""

    record = models.ForeignKey(Import, models.CASCADE, related_name="remnants")
    label = models.CharField(max_length=50)
    content = models.BinaryField()

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.label
