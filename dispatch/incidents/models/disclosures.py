from django.db import models

from dispatch.incidents.models.incidents import Incident
from dispatch.incidents.models.offered_calls import OfferedCall
from dispatch.region.roles import Role


class Disclosure(models.Model):
    """Someone was shown a caller's or patient's details. A trigger keeps the row for good."""

    at = models.DateTimeField()
    actor = models.CharField(max_length=200)
    role = models.CharField(max_length=20, blank=True, choices=Role.choices)
    # It has one of these two.
    incident = models.ForeignKey(
        Incident, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    offered_call = models.ForeignKey(
        OfferedCall, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    what = models.CharField(max_length=200, help_text="The page, route or export.")
    # Views within one hour are one row. An export has no hour, so each is a row.
    hour = models.DateTimeField(null=True, blank=True)

    class Meta:
        indexes = (models.Index(fields=["actor", "id"], name="disclosures_by_actor"),)
        constraints = (
            models.UniqueConstraint(
                fields=["incident", "actor", "what", "hour"], name="one_view_an_hour"
            ),
            models.UniqueConstraint(
                fields=["offered_call", "actor", "what", "hour"],
                condition=models.Q(offered_call__isnull=False),
                name="one_view_of_a_call_an_hour",
            ),
        )

    def __str__(self) -> str:
        return f"{self.actor}: {self.what}"
