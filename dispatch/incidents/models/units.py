from django.db import models
from django.utils import timezone

from dispatch.incidents.models.assignments import Assignment
from dispatch.incidents.models.base import Record
from dispatch.incidents.models.incidents import Incident
from dispatch.region.models import Station, Unit
from dispatch.region.roster import Position, Roster, roster
from dispatch.rules.statuses import AVAILABLE, ON_CALL, UnitStatus, next_statuses

NO_CONTACT = "No contact"
STATUSES = [(status.value, status.words.capitalize()) for status in UnitStatus]
_on_call = models.Q(status__in=[status.value for status in ON_CALL])
# Not simply free at its own station.
AWAY = ~models.Q(status__in=[status.value for status in AVAILABLE]) | ~models.Q(moved_to=None)


class UnitState(Record):
    """What a unit is doing now. The database makes this row, in quarters, with the unit."""

    unit = models.OneToOneField(Unit, models.CASCADE, primary_key=True, related_name="state")
    status = models.CharField(max_length=16, choices=STATUSES)
    since = models.DateTimeField()
    assignment = models.OneToOneField(
        Assignment, models.PROTECT, null=True, blank=True, related_name="+"
    )
    moved_to = models.ForeignKey(Station, models.PROTECT, null=True, blank=True, related_name="+")
    reason = models.CharField("why unavailable", max_length=200, blank=True, db_default="")
    # Cross-staffing: the vehicle that its crew left on.
    crew_on = models.ForeignKey(Unit, models.SET_NULL, null=True, blank=True, related_name="+")
    expected_back_at = models.DateTimeField(null=True, blank=True)
    latitude = models.FloatField(null=True, blank=True)
    longitude = models.FloatField(null=True, blank=True)
    position_at = models.DateTimeField(null=True, blank=True)
    # The latest of a run of fixes that were impossibly far from that position, and how many.
    doubted_latitude = models.FloatField(null=True, blank=True)
    doubted_longitude = models.FloatField(null=True, blank=True)
    doubted_at = models.DateTimeField(null=True, blank=True)
    doubts = models.PositiveSmallIntegerField(default=0, db_default=0)
    # A reported head count, which rules in place of the configured one until that time.
    staffed = models.PositiveSmallIntegerField(null=True, blank=True)
    staffed_until = models.DateTimeField(null=True, blank=True)

    class Meta:
        constraints = (
            models.CheckConstraint(
                condition=(_on_call & models.Q(assignment__isnull=False))
                | (~_on_call & models.Q(assignment=None)),
                name="on_call_only_with_an_assignment",
            ),
        )

    def __str__(self) -> str:
        return f"{self.unit} {UnitStatus(self.status).words}"

    @property
    def station_id(self) -> int:
        """The station that it answers from."""
        return self.moved_to_id or self.unit.station_id

    @property
    def is_out_of_contact(self) -> bool:
        """It was taken off a call for no contact, and has had no other status since."""
        unavailable = self.status == UnitStatus.UNAVAILABLE
        return unavailable and self.reason == NO_CONTACT and self.expected_back_at is None

    @property
    def reports_from(self) -> str:
        """The status that its next one follows. Out of contact, it can still answer its call."""
        return UnitStatus.DISPATCHED if self.is_out_of_contact else self.status

    @property
    def next_statuses(self) -> list[UnitStatus]:
        return next_statuses(self.reports_from)

    def taken_off(self) -> Assignment | None:
        """The assignment that it lost for no contact."""
        if not self.is_out_of_contact:
            return None
        return self.unit.assignments.select_related("incident__nature").order_by("id").last()

    def position(self, listed: Roster | None = None) -> Position:
        """Where selection measures it from."""
        # A station that was added since the caller read its roster is in a new one.
        post = (listed and listed.posts.get(self.station_id)) or roster().posts[self.station_id]
        return post.locate(self.latitude, self.longitude, self.position_at, timezone.now())

    def fresh_position(self, roster: Roster) -> tuple[float, float] | None:
        """Where it last said that it was, while that still counts."""
        position = self.position(roster)
        return position.point if position.reported else None


class CrewCount(models.Model):
    """A station's crews as last reported. It rules in place of the configured number for a time."""

    station = models.OneToOneField(
        Station, models.CASCADE, primary_key=True, related_name="crew_count"
    )
    crews = models.PositiveSmallIntegerField()
    until = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.crews} at {self.station}"


class UnitLog(models.Model):
    """Every change of a unit's status or station, so that any past moment can be replayed."""

    unit = models.ForeignKey(Unit, models.PROTECT, related_name="log", db_index=False)
    at = models.DateTimeField(db_index=True)
    status = models.CharField(max_length=16, choices=STATUSES)
    station = models.ForeignKey(Station, models.PROTECT, related_name="+", db_index=False)
    incident = models.ForeignKey(
        Incident, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    actor = models.CharField(max_length=200)
    text = models.TextField()

    class Meta:
        indexes = (models.Index(fields=["unit", "at"], name="unit_log_by_time"),)

    def __str__(self) -> str:
        return self.text
