from django.db import models

from dispatch.incidents.models import Incident


class ReviewNote(models.Model):
    """A supervisor's remark, kept apart from the history. A trigger refuses to change one."""

    incident = models.ForeignKey(Incident, models.PROTECT, related_name="review_notes")
    at = models.DateTimeField()
    author = models.CharField(max_length=200)
    text = models.TextField()

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.text
