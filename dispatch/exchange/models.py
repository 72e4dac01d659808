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
