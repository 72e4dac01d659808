from datetime import datetime
from typing import TYPE_CHECKING

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models.functions import Upper

from dispatch.incidents.models.base import Record
from dispatch.incidents.showing import show_personal
from dispatch.plans.models import IncidentStatus, Nature, ResponseCode
from dispatch.region.actors import Actor
from dispatch.region.boxes import box_target
from dispatch.region.models import Channel, Jurisdiction, Unit, Zone
from dispatch.rules.notation import read
from dispatch.rules.owed import in_words

if TYPE_CHECKING:
    from dispatch.incidents.models.assignments import Assignment
    from dispatch.incidents.models.requests import Recommendation, Request


class IncidentQuerySet(models.QuerySet["Incident"]):
    def open(self) -> "IncidentQuerySet":
        return self.exclude(state=Incident.State.CLOSED)


class Incident(Record):
    class State(models.TextChoices):
        PENDING = "pending"
        ACTIVE = "active"
        CLOSED = "closed"

    class Origin(models.TextChoices):
        LIVE = "live"
        SIMULATED = "simulated"
        IMPORTED = "imported"

    ALL_CLEAR = "All units clear"  # the disposition when Command gave none

    number = models.CharField(max_length=40, unique=True)
    report_number = models.CharField(
        max_length=160, blank=True, db_default="", help_text="The agency's own, if it has one."
    )
    state = models.CharField(max_length=10, choices=State.choices, default=State.PENDING)
    origin = models.CharField(
        max_length=10, choices=Origin.choices, default=Origin.LIVE, db_default=Origin.LIVE.value
    )
    # Sent by the form or the caller's program, so that a repeated submit finds the first.
    entry_key = models.CharField(max_length=300, null=True, blank=True, unique=True)

    nature = models.ForeignKey(Nature, models.PROTECT, related_name="incidents")
    priority = models.PositiveSmallIntegerField()
    aoi = models.BooleanField(default=False)
    als = models.BooleanField("sent as ALS", default=False)
    immediate = models.BooleanField(default=False)
    freeway = models.BooleanField(default=False)
    school = models.BooleanField(default=False)
    awaiting_police = models.BooleanField("units stage for police", default=False)
    alarm = models.PositiveSmallIntegerField(default=0, help_text="0 below a first alarm.")
    calltaker_code = models.CharField(max_length=4, blank=True, choices=ResponseCode.choices)

    address = models.CharField(max_length=200, blank=True)
    latitude = models.FloatField(null=True, blank=True)
    longitude = models.FloatField(null=True, blank=True)
    location_verified = models.BooleanField(default=False)
    location_flag = models.TextField(
        blank=True, db_default="", help_text="Why the place or its jurisdiction is in doubt."
    )
    jurisdiction = models.ForeignKey(Jurisdiction, models.PROTECT, related_name="incidents")
    zone = models.ForeignKey(Zone, models.PROTECT, null=True, blank=True, related_name="incidents")

    # False when a person or a known place named the zone, which an edit of outlines must not undo.
    zone_from_map = models.BooleanField(default=False, db_default=False)
    moved_at = models.DateTimeField("place last changed", null=True, blank=True)

    callback = models.CharField(max_length=40, blank=True)
    comments = models.TextField(blank=True)
    patient = models.CharField(max_length=300, blank=True)
    business = models.CharField(max_length=100, blank=True)
    cross_streets = models.CharField(max_length=200, blank=True)
    map_page = models.CharField(max_length=20, blank=True)
    determinant = models.CharField("EMD determinant", max_length=20, blank=True)
    # The jurisdictions whose mutual aid was approved. The history says by whom.
    approved_aid = ArrayField(models.BigIntegerField(), default=list)

    # These four follow from the other facts. Only `reconcile` and its pass write them.
    queued = models.BooleanField("needs a dispatcher", default=False, db_default=False)
    owed = ArrayField(models.CharField(max_length=300), default=list, db_default=[])
    short = ArrayField(
        models.CharField(max_length=300),
        default=list,
        db_default=[],
        help_text="The owed slots that are left over from earlier dispatches.",
    )
    closer = models.JSONField("closer units on offer", default=list, db_default=[])

    offered_channel = models.ForeignKey(
        Channel, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    channel = models.ForeignKey(
        Channel, models.PROTECT, null=True, blank=True, related_name="incidents"
    )
    channel_cleared = models.BooleanField("has its channel to itself", default=False)
    staging_place = models.CharField("Level II staging", max_length=200, blank=True)
    staging_channel = models.ForeignKey(
        Channel, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    status = models.ForeignKey(
        IncidentStatus, models.PROTECT, null=True, blank=True, related_name="incidents"
    )
    command_unit = models.ForeignKey(Unit, models.PROTECT, null=True, blank=True, related_name="+")
    command_name = models.CharField(max_length=60, blank=True)

    received_at = models.DateTimeField("call arrived")
    # False for an imported call whose file gave no such time. `received_at` is then the earliest
    # time that it did give: good for sorting and searching, but no interval may start from it.
    received_known = models.BooleanField(default=True, db_default=True)
    # An imported call may lack these three, and its place.
    answered_at = models.DateTimeField("call answered", null=True, blank=True)
    entered_at = models.DateTimeField("call entered", null=True, blank=True)
    # Of a call for later: when it is due or, if it was started sooner, when that was.
    due_at = models.DateTimeField("call due", null=True, blank=True)
    scheduled = models.BooleanField("waits for its time", default=False, db_default=False)
    closed_at = models.DateTimeField(null=True, blank=True)
    disposition = models.CharField(max_length=200, blank=True)
    # The numbers of its entries that only those who may see personal details can read.
    withheld = ArrayField(models.PositiveIntegerField(), default=list, db_default=[])
    # Always the end of a chain of merges.
    merged_into = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="duplicates", db_index=False
    )

    objects = IncidentQuerySet.as_manager()

    class Meta:
        indexes = (
            models.Index(fields=["received_at", "id"], name="incidents_by_time"),
            models.Index(
                fields=["received_at"], condition=models.Q(origin="imported"), name="imported_calls"
            ),
            models.Index(Upper("address"), "received_at", name="incidents_by_address"),
            models.Index(
                fields=["priority", "id"],
                condition=~models.Q(state="closed"),
                name="open_incidents",
            ),
            models.Index(
                Upper("report_number"), condition=~models.Q(report_number=""), name="by_report"
            ),
            models.Index(
                fields=["merged_into"],
                condition=models.Q(merged_into__isnull=False),
                name="merged_incidents",
            ),
        )

    def __str__(self) -> str:
        return f"#{self.number}"

    @property
    def is_closed(self) -> bool:
        return self.state == self.State.CLOSED

    @property
    def is_waiting(self) -> bool:
        """It has no unit, and its time has come."""
        return self.state == self.State.PENDING and not self.scheduled

    @property
    def is_simulated(self) -> bool:
        return self.origin == self.Origin.SIMULATED

    @property
    def named_zone(self) -> Zone | None:
        """One that came from the map is looked up afresh, with all the others at the point."""
        return None if self.zone_from_map else self.zone

    @property
    def point(self) -> tuple[float, float] | None:
        if self.latitude is None or self.longitude is None:
            return None
        return self.latitude, self.longitude

    @property
    def is_by_box(self) -> bool:
        return self.point is None and self.zone_id is not None

    @property
    def target(self) -> tuple[float, float] | None:
        """What units are measured to: its point or, failing that, one that stands for its box."""
        return self.point or (box_target(self.zone) if self.zone else None)

    @property
    def began_at(self) -> datetime:
        """What its clocks run from: a scheduled call's wait is nobody's delay."""
        return self.due_at if self.due_at and not self.scheduled else self.received_at

    @property
    def location(self) -> str:
        if not self.address and not self.point:
            return "Location not recorded"
        return self.address or f"{self.latitude:.5f}, {self.longitude:.5f}"

    @property
    def response_code(self) -> str:
        """Strongest first. An officer's own choice, on the assignment, outranks them all."""
        if self.calltaker_code:
            return self.calltaker_code
        if self.freeway:
            return ResponseCode.CODE_2.value
        return ResponseCode.CODE_3.value if self.als else self.nature.response_code

    @property
    def lacks(self) -> str:
        """What it is owed, as "2 ENG, LAD"."""
        return in_words(read(", ".join(self.owed)))

    @property
    def swaps_offered(self) -> str:
        return ", ".join(f"{each['unit']} for {each['replaces']}" for each in self.closer)

    def with_policy(self) -> "Incident":
        """Itself, with the copy of its jurisdiction that has already worked out its policy."""
        if jurisdiction := Jurisdiction.by_key().get(self.jurisdiction_id):
            self.jurisdiction = jurisdiction
        return self

    def shows_personal_to(self, reader: Actor) -> bool:
        """Whether it has details that the reader may see. A yes is noted for the access log."""
        has_some = any((self.callback, self.comments, self.patient))
        return has_some and show_personal(reader, self.pk)

    def assigned(self) -> "models.QuerySet[Assignment]":
        """The units on it now."""
        return self.assignments.open().select_related("unit").order_by("id")

    def waiting_requests(self) -> "models.QuerySet[Request]":
        return self.requests.filter(state="waiting").order_by("id")

    def waiting_recommendation(self) -> "Recommendation | None":
        # Only Channel 1 asks who was passed over, and that can be hundreds of units.
        return self.recommendations.filter(state="waiting").defer("passed_over").first()
