from django.db import models

from dispatch.incidents.models.assignments import Assignment
from dispatch.incidents.models.base import Record
from dispatch.incidents.models.incidents import Incident


class Announcement(Record):
    """The voice message of one dispatch, with the scripts that were in force for it."""

    class State(models.TextChoices):
        QUEUED = "queued"
        VOICED = "voiced"
        WITHDRAWN = "withdrawn"

    incident = models.ForeignKey(Incident, models.PROTECT, related_name="announcements")
    assignments = models.ManyToManyField(Assignment, related_name="announcements")
    # Set on a secondary dispatch.
    follows = models.ForeignKey("self", models.PROTECT, null=True, related_name="secondaries")
    is_update = models.BooleanField("gives a new place or nature", default=False, db_default=False)
    state = models.CharField(max_length=10, choices=State.choices)
    due_at = models.DateTimeField()

    script = models.TextField()
    times = models.PositiveSmallIntegerField(default=1)
    busy_script = models.TextField(blank=True)
    busy = models.BooleanField(default=False)
    secondary_script = models.TextField(blank=True)
    # The words that belong to this dispatch. Those about the call join them once it is voiced.
    parts = models.JSONField(default=dict)

    class Meta:
        ordering = ("id",)
        indexes = (
            models.Index(fields=["id"], condition=models.Q(state="queued"), name="voice_queue"),
        )

    def __str__(self) -> str:
        if self.is_update:
            return "Voice update"
        return "Secondary dispatch" if self.follows_id else "Voice dispatch"

    @property
    def wording(self) -> str:
        return self.busy_script if self.busy else self.script
