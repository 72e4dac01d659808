from enum import StrEnum, auto
from typing import Any, TypedDict

from django.db import models

from dispatch.incidents.models.incidents import Incident
from dispatch.incidents.showing import show_personal
from dispatch.plans.models import IncidentStatus, Milestone
from dispatch.region.actors import Actor
from dispatch.region.models import Unit

WITHHELD = "Withheld."


class EntryData(TypedDict, total=False):
    """What an entry keeps for programs to read. A report keeps its own fields instead."""

    assignment: int  # of a unit's status
    units: list[str]  # that a dispatch sent
    recommendation: int
    recommended: list[str]  # and `sent`: the two sides of an override
    sent: list[str]
    slots: list[str]  # that were waived
    command: tuple[int | None, str]  # who has it from here on, and its name
    notices: dict[str, Any] | None  # the elapsed-time series from here on; None stops it
    item: int  # and `item_version`: of a checklist
    item_version: int
    approver: str
    field: str  # and `was` and `now`: the corrected time of an `assignment`
    was: str | None
    now: str
    facts: dict[str, dict[str, Any]]  # the columns written since the entry before: see `Facts`
    call_times: dict[str, str | None]  # the incident's, from here on
    runs: dict[str, dict[str, str | None]]  # by assignment, the times that it came with


class EntryQuerySet(models.QuerySet["Entry"]):
    def standing(self) -> "EntryQuerySet":
        """Those that have not been struck out."""
        return self.filter(struck_by=None)


class Entry(models.Model):
    """A line of an incident's history. A trigger refuses to change or delete one."""

    class Kind(StrEnum):
        """Besides these, an alert's entry has the alert's kind."""

        AID = auto()
        ALARM_WITHDRAWN = auto()
        AOI = auto()
        CALL = auto()
        CHANNEL_SET = auto()
        CHASE_EXTENDED = auto()
        CHECKLIST = auto()
        CLOSED = auto()
        COMMAND = auto()
        COMMAND_VACATED = auto()
        CONFIRMED = auto()
        CORRECTED = auto()
        DELIVERY = auto()
        DESTINATION = auto()
        DISPATCH = auto()
        EDITED = auto()
        ENTERED = auto()
        HOLD = auto()
        LOCATION = auto()
        MERGED = auto()
        MILESTONE = auto()
        NOTE = auto()
        NOTICES = auto()
        NOTIFIED = auto()
        NOTIFY_HELD = auto()
        ORDER = auto()
        OVERRIDE = auto()
        PREMISE = auto()
        RECEIPT = auto()
        RECOMMENDATION = auto()
        REFERRED = auto()
        REINSTATED = auto()
        REOPENED = auto()
        REPORT = auto()
        REPORT_NUMBER = auto()
        REQUEST = auto()
        REQUEST_CANCELLED = auto()
        RESPONSE_CODE = auto()
        SCHEDULED = auto()
        SECTOR = auto()
        SECURED = auto()
        STAGING_SET = auto()
        STAFFED = auto()
        STATUS = auto()
        STRUCK = auto()
        SWAP = auto()
        UNIT_STATUS = auto()
        UPGRADE = auto()
        VOICED = auto()
        VOLUNTEER = auto()
        WAIVED = auto()
        WITHHELD = auto()

    NARRATIVE = frozenset(
        {Kind.NOTE, Kind.MILESTONE, Kind.STATUS, Kind.REPORT, Kind.COMMAND, Kind.SECTOR}
        | {Kind.RECEIPT, Kind.VOICED, Kind.CONFIRMED, Kind.CHECKLIST, Kind.NOTICES}
        | {Kind.DELIVERY}
        | {Kind.VOLUNTEER}
    )
    # They close an incident, or may change a time, a unit or the place of one that is closed.
    REPORTABLE = frozenset(
        {Kind.CLOSED, Kind.CORRECTED, Kind.EDITED, Kind.STRUCK, Kind.MILESTONE, Kind.COMMAND}
        | {Kind.UNIT_STATUS, Kind.DESTINATION, Kind.STAFFED, Kind.LOCATION, Kind.RESPONSE_CODE}
    )
    # By people. What the center did, such as a dispatch, is put right by doing the reverse.
    REPORTED = frozenset(
        {Kind.MILESTONE, Kind.STATUS, Kind.NOTICES, Kind.COMMAND, Kind.UNIT_STATUS}
        | {Kind.NOTE, Kind.CALL, Kind.REPORT, Kind.CHECKLIST}
    )
    # Those with room for a person's own words.
    TYPED = frozenset(
        {Kind.NOTE, Kind.CALL, Kind.REPORT, Kind.CLOSED, Kind.HOLD, Kind.REFERRED, Kind.STRUCK}
        | {Kind.CORRECTED, Kind.NOTIFIED, Kind.WAIVED, Kind.REQUEST_CANCELLED}
    )

    incident = models.ForeignKey(Incident, models.PROTECT, related_name="entries", db_index=False)
    seq = models.PositiveIntegerField()
    at = models.DateTimeField("happened at")
    recorded_at = models.DateTimeField()
    kind = models.CharField(max_length=24)
    code = models.CharField(max_length=64, blank=True, help_text="The status or milestone.")
    unit = models.ForeignKey(Unit, models.PROTECT, null=True, blank=True, related_name="+")
    # These keep a term that has been logged from being deleted.
    milestone = models.ForeignKey(
        Milestone, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    status = models.ForeignKey(
        IncidentStatus, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    actor = models.CharField(max_length=200)
    text = models.TextField()
    personal = models.TextField(blank=True, help_text="Details that only some roles may see.")
    data = models.JSONField(default=dict)  # An `EntryData`.
    # A wrong entry is never erased: a later one strikes it out.
    strikes = models.OneToOneField(
        "self", models.PROTECT, null=True, blank=True, related_name="struck_by"
    )
    seal = models.BinaryField(db_default=b"", default=b"")
    # Never stored here: a trigger moves it to `Head`, which saves every write a query.
    new_head = models.BinaryField(null=True)

    objects = EntryQuerySet.as_manager()

    class Meta:
        ordering = ("seq",)
        verbose_name_plural = "entries"
        constraints = (
            models.UniqueConstraint(fields=["incident", "seq"], name="entries_in_order"),
        )

    def __str__(self) -> str:
        return self.text

    @property
    def is_struck(self) -> bool:
        """In a list, fetch with `select_related("struck_by")`."""
        return hasattr(self, "struck_by")

    @property
    def only_narrates(self) -> bool:
        """It changes no request and no unit's part in the incident. Any new kind is taken to."""
        # A unit that leaves has a status too, but no assignment in its entry.
        advances = self.kind == self.Kind.UNIT_STATUS and "assignment" in self.data
        return advances or self.kind in self.NARRATIVE

    @property
    def is_strikable(self) -> bool:
        return self.kind in self.REPORTED and not self.is_struck

    @property
    def is_withheld(self) -> bool:
        """In a list, fetch through `incident.entries`."""
        return self.seq in self.incident.withheld

    @property
    def is_withholdable(self) -> bool:
        return self.kind in self.TYPED and not self.is_withheld

    def text_for(self, reader: Actor) -> str:
        if (self.personal or self.is_withheld) and show_personal(reader, self.incident_id):
            return f"{self.text} {self.personal}".strip()
        return WITHHELD if self.is_withheld else self.text


class Head(models.Model):
    """Where an incident's history ends, sealed, so that its last entries cannot go unnoticed."""

    incident = models.OneToOneField(Incident, models.PROTECT, primary_key=True, related_name="head")
    seq = models.PositiveIntegerField()
    seal = models.BinaryField()

    def __str__(self) -> str:
        return f"Entry {self.seq}"
