from datetime import timedelta

from django.db import models
from django.utils import timezone

from dispatch.incidents.models.base import Record
from dispatch.incidents.models.incidents import Incident
from dispatch.incidents.showing import OfferedKey, show_personal
from dispatch.region.actors import Actor
from dispatch.rules.caller_fixes import Fix

OPEN = models.Q(incident=None, settled_at=None)


class OfferedCall(Record):
    """A call that the phone system has told of. It is open until it is entered or dealt with."""

    class Outcome(models.TextChoices):
        NO_EMERGENCY = "no_emergency", "Spoke to the caller: no emergency"
        NO_ANSWER = "no_answer", "Called back: no answer"
        PASSED_ON = "passed_on", "Passed to another agency"
        KNOWN = "known", "About a call already entered"
        NO_NUMBER = "no_number", "No number to call back"

    # Both assumed. Untaken for this long, it is shown at every position; and then is abandoned.
    OWN_FOR = timedelta(seconds=15)
    RINGS_FOR = timedelta(minutes=2)

    call_id = models.CharField(max_length=200, unique=True, help_text="The phone system's own.")
    position = models.CharField(max_length=40, blank=True)
    callback = models.CharField(max_length=40, blank=True)
    caller_name = models.CharField(max_length=100, blank=True)
    # Each is a `Fix`. A form may have been filled from any of them, so the old ones are kept.
    fixes = models.JSONField(default=list)
    best_fix = models.JSONField(default=dict)
    problem = models.TextField(blank=True, help_text="Why its last location was not read.")

    offered_at = models.DateTimeField()
    updated_at = models.DateTimeField()
    abandoned_at = models.DateTimeField(null=True, blank=True)
    taken_at = models.DateTimeField(null=True, blank=True)
    taken_by = models.CharField(max_length=200, blank=True)
    incident = models.ForeignKey(
        Incident, models.PROTECT, null=True, blank=True, related_name="offered_calls"
    )
    # Of one that made no incident of its own.
    settled_at = models.DateTimeField(null=True, blank=True)
    settled_by = models.CharField(max_length=200, blank=True)
    outcome = models.CharField(max_length=20, blank=True, choices=Outcome.choices)

    class Meta:
        indexes = (models.Index(fields=["id"], condition=OPEN, name="open_offered_calls"),)

    def __str__(self) -> str:
        return f"Phone call {self.pk}"

    @property
    def history(self) -> list[Fix]:
        return [Fix.of(each) for each in self.fixes]

    @property
    def latest(self) -> Fix:
        return Fix.of(self.fixes[-1] if self.fixes else None)

    @property
    def best(self) -> Fix:
        return Fix.of(self.best_fix)

    @property
    def is_open(self) -> bool:
        return not self.incident_id and not self.settled_at

    @property
    def is_abandoned(self) -> bool:
        waited = (self.taken_at or timezone.now()) - self.offered_at
        return bool(self.abandoned_at) or waited > self.RINGS_FOR

    @property
    def is_ringing(self) -> bool:
        return self.is_open and not self.taken_at and not self.is_abandoned

    def shows_personal_to(self, reader: Actor) -> bool:
        """As for an incident: a yes is noted for the access log."""
        has_some = bool(self.callback or self.caller_name)
        return has_some and show_personal(reader, OfferedKey(self.pk))


class Seat(models.Model):
    """A console has chosen a position of the phone system, and holds it while it is signed in."""

    sign_in = models.TextField(unique=True, help_text="Its session's key.")
    position = models.CharField(max_length=40)

    def __str__(self) -> str:
        return self.position
