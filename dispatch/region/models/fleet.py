from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, RegexValidator
from django.db import models

from dispatch.audit.cache.editions import cached_until_edit
from dispatch.audit.fields import CodeField, CodeListField
from dispatch.audit.models import AuditedModel
from dispatch.region.models.jurisdictions import Jurisdiction, seconds
from dispatch.region.models.places import Located
from dispatch.rules.errors import Unknown

UNRANKED = 1000
MOST_STAFFED = MOST_CREWS = 99
LONGEST_DELAY_SECONDS = 3600
LONGEST_TRACKER = 64
TRACKER = rf"^[ -~]{{1,{LONGEST_TRACKER}}}\Z"
# The timers of a chase, in their order.
CHASE_STEPS = {
    "ack_seconds": "the request to acknowledge",
    "cover_seconds": "the cover",
    "no_contact_seconds": "no contact",
}
_OWN_TIMER = "Seconds after dispatch. Blank takes the jurisdiction's."


def up_to(most: int, label: str, help_text: str) -> "models.PositiveSmallIntegerField[Any, Any]":
    return models.PositiveSmallIntegerField(
        label, null=True, blank=True, validators=[MaxValueValidator(most)], help_text=help_text
    )


class Capability(AuditedModel):
    code = CodeField(max_length=20, unique=True)
    name = models.CharField(
        max_length=100, blank=True, help_text='In the singular: "engine", "ALS unit".'
    )
    rank = models.PositiveSmallIntegerField(
        null=True,
        blank=True,
        help_text="Only for a type of vehicle. Between units in one station, the lowest goes.",
    )

    class Meta:
        ordering = ("code",)
        verbose_name_plural = "capabilities"

    def __str__(self) -> str:
        return self.code

    @classmethod
    @cached_until_edit
    def ranks(cls) -> dict[str, int]:
        ranked = cls.objects.values_list("code", "rank")
        return {code: rank for code, rank in ranked if rank is not None}


def unit_type(capabilities: Sequence[str], ranks: Mapping[str, int]) -> str:
    """What a unit is: its first capability that is a type of vehicle, else its first."""
    return next((code for code in capabilities if code in ranks), capabilities[0])


class Station(Located, AuditedModel):
    code = CodeField(max_length=20, unique=True)
    name = models.CharField(max_length=100, blank=True)
    address = models.CharField(
        max_length=200, blank=True, db_default="", help_text="For the run-card book."
    )
    jurisdiction = models.ForeignKey(Jurisdiction, models.PROTECT, related_name="stations")
    battalion = CodeField(
        max_length=20, blank=True, help_text="The call sign of its battalion chief."
    )
    outlying = models.BooleanField(
        default=False, help_text="Far from its neighbours: a few units out prompts a move-up."
    )
    crews = up_to(
        MOST_CREWS, "crews", "How many of its vehicles can be out at once. Blank for all of them."
    )
    ack_seconds = seconds("ask to acknowledge after", _OWN_TIMER)
    cover_seconds = seconds("send a cover after", _OWN_TIMER)
    no_contact_seconds = seconds("mark unavailable after", _OWN_TIMER)

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.name or f"Station {self.code}"

    @property
    def own_timers(self) -> dict[str, int]:
        return {name: value for name in CHASE_STEPS if (value := getattr(self, name))}

    def clean(self) -> None:
        super().clean()
        own = self.own_timers
        if self.retired or not (own and self.jurisdiction_id):
            return
        policy = self.jurisdiction.policy
        times = {name: getattr(policy, name) for name in CHASE_STEPS} | own

        def step(name: str) -> str:
            whose = "" if name in own else f", from {self.jurisdiction.code}"
            return f"{CHASE_STEPS[name]} ({times[name]} s{whose})"

        for first, then in pairwise(CHASE_STEPS):
            if times[first] >= times[then] and (first in own or then in own):
                cause = f"For a silent unit, {step(first)} must come before {step(then)}."
                raise ValidationError({first if first in own else then: cause})


class Unit(AuditedModel):
    """A vehicle with its crew, as configured. What it is doing now is its `state`."""

    code = CodeField("call sign", max_length=20, unique=True)
    name = models.CharField(max_length=100, blank=True, help_text='As spoken: "Engine 14".')
    station = models.ForeignKey(Station, models.PROTECT, related_name="units")
    capabilities = CodeListField(help_text="Separated by spaces, its type first: ENG ALS BLS.")
    rank = models.PositiveSmallIntegerField(
        null=True, blank=True, help_text="Breaks ties within a station. Blank takes its type's."
    )
    crew = CodeField(
        max_length=20, blank=True, help_text="The same code on each vehicle that one crew staffs."
    )
    staffed = up_to(MOST_STAFFED, "staffed", "The people usually on board. Blank for no count.")
    delay_seconds = up_to(
        LONGEST_DELAY_SECONDS,
        "delay",
        "Seconds added to its travel time, for a crew that comes from home.",
    )
    tracker = models.CharField(
        max_length=LONGEST_TRACKER,
        blank=True,
        db_default="",
        default="",
        validators=[RegexValidator(TRACKER, "A tracker is plain letters, digits and signs.")],
        help_text="The id that its modem or phone sends with a position, or else its IP address.",
    )
    neris_id = models.CharField(
        "NERIS id",
        max_length=18,
        blank=True,
        db_default="",
        default="",
        validators=[
            RegexValidator(
                r"^FD[0-9]{8}S[A-Z0-9]{3}U[A-Z0-9]{3}\Z",
                "A unit's NERIS id is like FD24027000S001U002.",
            )
        ],
    )

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.code

    @property
    def spoken(self) -> str:
        return self.name or self.code

    def clean(self) -> None:
        known = set(Capability.objects.values_list("code", flat=True))
        unknown = [code for code in self.capabilities or () if code not in known]
        if unknown:
            errors = [str(Unknown("capability", code, known)) for code in unknown]
            raise ValidationError({"capabilities": errors})
        if self.tracker and not self.retired:
            others = Unit.objects.filter(retired=False).exclude(pk=self.pk)
            if other := others.filter(tracker__iexact=self.tracker).first():
                raise ValidationError({"tracker": f"{other} has this tracker already."})
