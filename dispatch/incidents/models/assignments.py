from datetime import datetime

from django.contrib.postgres.fields import ArrayField
from django.db import models

from dispatch.incidents.models.base import Record
from dispatch.incidents.models.incidents import Incident
from dispatch.plans.models import ResponseCode
from dispatch.region.models import Hospital, Station, Unit
from dispatch.rules.run_times import FIELDS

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
        TURNED_BACK = "turned_back", "Cleared itself before arriving"

    # The incident may close when its last unit leaves in one of these ways.
    NORMAL_ENDINGS = (Ending.CLEARED, Ending.RELEASED)

    incident = models.ForeignKey(Incident, models.PROTECT, related_name="assignments")
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="assignments")
    station = models.ForeignKey(Station, models.PROTECT, related_name="assignments")
    # What it is there for, as items of the notation. None, if it was simply the dispatcher's pick.
    fills = ArrayField(models.CharField(max_length=300), default=list)
    # Names that it counts as having here, at the dispatcher's word.
    stands_in = ArrayField(models.CharField(max_length=64), default=list, db_default=[])
    # The special call or alarm whose slot it holds, and the keys of all that waited when it went.
    sent_for = models.ForeignKey(
        "Request", models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    also_for = ArrayField(models.BigIntegerField(), default=list, db_default=[])
    # The unit whose place it is taking. Until that one leaves, the two count as one.
    relieves = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    declined = ArrayField(
        models.CharField(max_length=20),
        default=list,
        db_default=[],
        help_text="Closer units that are not to be offered in its place.",
    )
    staffed = models.PositiveSmallIntegerField("people on board", null=True, blank=True)
    officer_code = models.CharField(max_length=4, blank=True, choices=ResponseCode.choices)
    aoi = models.BooleanField("available on incident", default=False)
    aoi_declined = models.BooleanField(default=False)
    sector = models.CharField(max_length=6, blank=True)
    sector_officer = models.BooleanField(default=False)
    staged_toward = models.CharField("direction from the scene", max_length=10, blank=True)
    owes_channel_ack = models.BooleanField(default=False)
    # The roles of the terminals that have yet to confirm receipt of the dispatch.
    awaited_terminals = ArrayField(models.CharField(max_length=12), default=list, db_default=[])
    # The key of the newest entry that its crew has read. None until its terminal is heard from.
    read_up_to = models.BigIntegerField(null=True, blank=True)
    destination = models.ForeignKey(
        Hospital, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )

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
        indexes = (
            # Without it, each run that an undone import deletes would cost a scan of them all.
            models.Index(
                fields=["relieves"], condition=models.Q(relieves__isnull=False), name="reliefs"
            ),
            # Reports ask whether there is any.
            models.Index(
                fields=["staffed"], condition=models.Q(staffed__isnull=False), name="head_counts"
            ),
        )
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
    def times(self) -> dict[str, datetime | None]:
        return {field: getattr(self, field) for field in FIELDS.values()}

    @property
    def answered(self) -> bool:
        return bool(self.responding_at or self.staged_at or self.on_scene_at)

    @property
    def arrived(self) -> bool:
        return bool(self.staged_at or self.on_scene_at)

    @property
    def not_received_by(self) -> list[str]:
        """A unit that has answered has its dispatch, however it came."""
        return [] if self.answered or self.cleared_at else self.awaited_terminals

    @property
    def response_code(self) -> str:
        return self.officer_code or self.incident.response_code
