from django.db import models

from dispatch.incidents.models.incidents import Incident
from dispatch.region.models import Station, User


class VolunteerAnswer(models.Model):
    """A volunteer's latest answer to a call. The earlier ones are in its history."""

    class Answer(models.TextChoices):
        STATION = "station", "Coming to the station"
        SCENE = "scene", "Going to the scene"
        NOT_COMING = "not_coming", "Not coming"

    incident = models.ForeignKey(
        Incident, models.CASCADE, related_name="volunteer_answers", db_index=False
    )
    account = models.ForeignKey(User, models.PROTECT, related_name="+")
    station = models.ForeignKey(Station, models.PROTECT, related_name="+")
    answer = models.CharField(max_length=12, choices=Answer.choices)
    at = models.DateTimeField()

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=["incident", "account"], name="one_answer_a_volunteer"),
        )

    def __str__(self) -> str:
        return f"{self.name} of {self.station}: {self.get_answer_display().lower()}"

    @property
    def name(self) -> str:
        return self.account.name or self.account.username
