import uuid
from collections.abc import Iterator
from datetime import timedelta
from io import BytesIO
from typing import IO, Any, Self

from django.db import models, transaction
from django.utils import timezone

from dispatch.region.models import User

KEPT_FOR = timedelta(days=1)
PIECE_BYTES = 1_000_000
SILENCE = timedelta(seconds=15)


class Upload(models.Model):
    """A file on its way through the import page, and the work that is owed on it.

    It is kept here because the web process and the worker may share no disk.
    """

    class State(models.TextChoices):
        CHECKING = "checking", "Being checked"
        CHECKED = "checked", "Checked, and not applied"
        APPLYING = "applying", "Being applied"
        APPLIED = "applied", "Applied"

    PENDING = (State.CHECKING, State.APPLYING)

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=50)
    name = models.CharField(max_length=255)
    content = models.BinaryField()  # its start; the rest is in `pieces`
    sent_at = models.DateTimeField(default=timezone.now)

    choices = models.JSONField(default=dict)
    into = models.CharField(max_length=20, blank=True)  # a draft's key, "new", or nothing
    draft_name = models.CharField(max_length=100, blank=True)
    reason = models.TextField(blank=True)

    state = models.CharField(max_length=10, choices=State.choices, default=State.CHECKED)
    # Each request raises it. Work and forms from an earlier turn count for nothing.
    turn = models.PositiveIntegerField(default=0)
    is_long = models.BooleanField(default=False)  # so it is the worker's
    attempts = models.PositiveSmallIntegerField(default=0)
    heard_at = models.DateTimeField(default=timezone.now)
    stage = models.CharField(max_length=100, blank=True)
    percent = models.PositiveSmallIntegerField(null=True)
    outcome = models.JSONField(default=dict)
    notice = models.TextField(blank=True)
    record = models.ForeignKey("Import", models.SET_NULL, null=True, related_name="+")

    def __str__(self) -> str:
        return self.name

    @classmethod
    def keep(cls, user: User, kind: str, name: str, content: bytes) -> Self:
        return cls.receive(BytesIO(content), user=user, kind=kind, name=name)

    @classmethod
    def receive(cls, file: IO[bytes], user: User, kind: str, **values: Any) -> Self:
        """It replaces this person's last file of the kind, so abandoned ones do not pile up."""
        cls.remove_old()
        earlier = cls.objects.filter(user=user, kind=kind).exclude(state__in=cls.PENDING)
        earlier.only("pk").delete()
        with transaction.atomic():
            start = file.read(PIECE_BYTES)
            upload = cls.objects.create(user=user, kind=kind, content=start, **values)
            while content := file.read(PIECE_BYTES):
                upload.pieces.create(content=content)
        return upload

    @classmethod
    def remove_old(cls) -> None:
        long_ago = timezone.now() - KEPT_FOR
        cls.objects.filter(sent_at__lt=long_ago, heard_at__lt=long_ago).only("pk").delete()

    def chunks(self) -> Iterator[bytes]:
        yield bytes(self.content)
        for key in self.pieces.values_list("pk", flat=True):
            yield from map(bytes, self.pieces.filter(pk=key).values_list("content", flat=True))

    @property
    def is_pending(self) -> bool:
        return self.state in self.PENDING

    @property
    def is_unattended(self) -> bool:
        return self.is_pending and timezone.now() - self.heard_at > SILENCE


class Piece(models.Model):
    upload = models.ForeignKey(Upload, models.CASCADE, related_name="pieces")
    content = models.BinaryField()

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return f"Piece {self.pk}"


class SavedMapping(models.Model):
    """How one file was read, for the next from the same source."""

    kind = models.CharField(max_length=50)
    name = models.CharField(max_length=100)
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    headings = models.JSONField(default=list)
    choices = models.JSONField(default=dict)

    class Meta:
        ordering = ("name",)
        constraints = (models.UniqueConstraint(fields=["kind", "name"], name="mapping_name"),)

    def __str__(self) -> str:
        return self.name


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
