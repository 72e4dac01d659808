from datetime import datetime, timedelta

from django.db import models
from django.utils import timezone

from dispatch.drafts.models import Draft

PERIOD = timedelta(days=30)
# With no word from a worker for this long, nobody is going to finish it.
ABANDONED_AFTER = timedelta(minutes=2)


class Preview(models.Model):
    """A draft's latest preview. The row is the job: Celery's message only wakes a worker."""

    class State(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    draft = models.OneToOneField(Draft, models.CASCADE, related_name="preview")
    revision = models.PositiveIntegerField(help_text="The draft's, when it was read.")
    requested_by = models.CharField(max_length=200)
    requested_at = models.DateTimeField()
    history_until = models.DateTimeField(
        null=True, blank=True, help_text="The end of the imported calls, if those are replayed."
    )

    state = models.CharField(max_length=10, choices=State.choices, default=State.WAITING)
    attempts = models.PositiveSmallIntegerField(default=0)
    heard_at = models.DateTimeField(help_text="The last sign of life from a worker.")
    calls = models.PositiveIntegerField(default=0)
    calls_done = models.PositiveIntegerField(default=0)
    findings = models.JSONField(default=dict)
    error = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"Preview of {self.draft}"

    @property
    def until(self) -> datetime:
        return self.history_until or self.requested_at

    @property
    def since(self) -> datetime:
        return self.until - PERIOD

    @property
    def is_outdated(self) -> bool:
        return self.revision != self.draft.revision

    @property
    def in_progress(self) -> bool:
        return self.state != self.State.DONE and not self.failure

    @property
    def failure(self) -> str:
        """Why there will be no result. It takes no worker to notice that there is no worker."""
        if self.state in (self.State.DONE, self.State.FAILED):
            return self.error
        if timezone.now() - self.heard_at < ABANDONED_AFTER:
            return ""
        if self.state == self.State.WAITING:
            return "No background worker took it up."
        return "The background worker stopped before it was done."
