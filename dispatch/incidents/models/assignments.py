from datetime import datetime

from django.contrib.postgres.fields import ArrayField
from django.db import models

from dispatch.incidents.models.base import Record
from dispatch.incidents.models.incidents import Incident
from dispatch.plans.models import ResponseCode
from dispatch.region.models import Station, Unit

# A missing `cleared_at` is not enough: another system may not have recorded it.
OPEN = models.Q(cleared_at=None, ending="")


class AssignmentQuerySet(models.QuerySet["Assignment"]):
    def open(self) -> "AssignmentQuerySet":
        """Those whose unit is on the incident now."""
        return self.filter(OPEN)


class Assignment(Record):
    """One unit's part in one incident, with its times. An imported one may lack any of them."""

    class Ending(models.TextChoices):
        CLEARED = "cleared"
        RELEASED = "released"
        PREEMPTED = "preempted"
        NO_ANSWER = "no_answer", "Never answered"
        UNAVAILABLE = "unavailable", "Became unavailable"

    incident = models.ForeignKey(Incident, models.PROTECT, related_name="assignments")
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="assignments")
    station = models.ForeignKey(Station, models.PROTECT, related_name="assignments")
    # What it was sent for, as items of the notation. A cover replaces exactly this.
    fills = ArrayField(models.CharField(max_length=300), default=list)

    officer_code = models.CharField(max_length=4, blank=True, choices=ResponseCode.choices)
    aoi = models.BooleanField("available on incident", default=False)
    aoi_declined = models.BooleanField(default=False)
    sector = models.CharField(max_length=6, blank=True)
    sector_officer = models.BooleanField(default=False)
    staged_toward = models.CharField("direction from the scene", max_length=10, blank=True)
    owes_channel_ack = models.BooleanField(default=False)
    # The roles of the terminals that have yet to confirm receipt of the dispatch.
    awaited_terminals = ArrayField(models.CharField(max_length=12), default=list, db_default=[])

    dispatched_at = models.DateTimeField(null=True, blank=True)
    responding_at = models.DateTimeField(null=True, blank=True)
    staged_at = models.DateTimeField(null=True, blank=True)
    on_scene_at = models.DateTimeField(null=True, blank=True)
    transporting_at = models.DateTimeField(null=True, blank=True)
    at_destination_at = models.DateTimeField(null=True, blank=True)
    cleared_at = models.DateTimeField(null=True, blank=True)
    ending = models.CharField(max_length=12, blank=True, choices=Ending.choices)

    objects = AssignmentQuerySet.as_manager()

    class Meta:
        constraints = (
            models.UniqueConstraint(fields=["unit"], condition=OPEN, name="one_incident_per_unit"),
            models.CheckConstraint(
                condition=models.Q(dispatched_at__isnull=False) | ~models.Q(ending=""),
                name="open_only_with_a_dispatch_time",
            ),
        )

    def __str__(self) -> str:
        return f"{self.unit} on {self.incident}"

    @property
    def sent_at(self) -> datetime:
        """`dispatched_at`, for an assignment that was made here and so must have it."""
        assert self.dispatched_at is not None
        return self.dispatched_at

    @property
    def answered(self) -> bool:
        return bool(self.responding_at or self.staged_at or self.on_scene_at)

    @property
    def not_received_by(self) -> list[str]:
        """A unit that has answered has its dispatch, however it came."""
        return [] if self.answered or self.cleared_at else self.awaited_terminals

    @property
    def response_code(self) -> str:
        return self.officer_code or self.incident.response_code
