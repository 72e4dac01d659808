import json
import zoneinfo
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models

from dispatch.audit.cache.editions import cached_until_edit
from dispatch.audit.fields import CodeField, CodeListField
from dispatch.audit.models import AuditedModel
from dispatch.geo.shapes import area_of, common_ground
from dispatch.region.policy import Policy
from dispatch.rules.errors import Unknown

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

WEEK = 7 * 24 * 3600


@cache
def _timezones() -> dict[str, str]:
    return {name.upper(): name for name in zoneinfo.available_timezones()}


_PATTERN_PART = r"(?:[\w ./-]|\{(?:code|year|yy)\})"


def validate_timezone(name: str) -> None:
    if _timezones().get(name.upper()) != name:
        near = Unknown("time zone", name, _timezones()).suggestions
        example = _timezones()[near[0]] if near else "America/Phoenix"
        raise ValidationError(f'Unknown time zone "{name}". Use a name such as {example}.')


def count(label: str, help_text: str) -> "models.PositiveSmallIntegerField[Any, Any]":
    return models.PositiveSmallIntegerField(label, null=True, blank=True, help_text=help_text)


def seconds(label: str, help_text: str, least: int = 1) -> "models.PositiveIntegerField[Any, Any]":
    return models.PositiveIntegerField(
        label,
        null=True,
        blank=True,
        help_text=help_text,
        validators=[MinValueValidator(least), MaxValueValidator(WEEK)],
    )


def measure(label: str, least: float, most: float, help_text: str) -> "models.FloatField[Any, Any]":
    limits = [MinValueValidator(least), MaxValueValidator(most)]
    return models.FloatField(label, null=True, blank=True, validators=limits, help_text=help_text)


class Bounded:
    @property
    def boundary(self) -> dict[str, Any] | None:
        """Its GeoJSON geometry, at the cost of a query. Hot paths use `region.ground`."""
        drawn = getattr(self, "drawn", None)
        return json.loads(drawn.outline) if drawn and not drawn.retired else None


class Jurisdiction(Bounded, AuditedModel):
    """A city or district. Whatever it leaves blank, plans included, comes from its parent."""

    class ElapsedFrom(models.TextChoices):
        STATUS = "status", "The working status"
        RECEIPT = "receipt", "Receipt of the call"

    class CoverMode(models.TextChoices):
        DISPATCH = "dispatch", "Dispatch it at once"
        RECOMMEND = "recommend", "Recommend it to the dispatcher"

    class CoverFrom(models.TextChoices):
        ANY = "any", "Any station"
        OTHER_STATION = "other_station", "Another station than the silent unit's"

    code = CodeField(max_length=20, unique=True)
    name = models.CharField(max_length=100)
    parent = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="children",
        help_text="Supplies every plan and policy that this jurisdiction leaves out.",
    )
    timezone = models.CharField(
        "time zone", max_length=64, blank=True, validators=[validate_timezone]
    )
    tactical_channels = CodeListField(
        blank=True, help_text="The channels that incidents are given, separated by spaces."
    )

    ack_seconds = seconds("ask to acknowledge after", "Seconds after dispatch.")
    ack_attempts = models.PositiveSmallIntegerField(
        "acknowledgment requests",
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(10)],
        help_text="Evenly spaced up to the cover.",
    )
    cover_seconds = seconds("send a cover after", "Seconds after dispatch.")
    cover_mode = models.CharField(
        "when a cover is due", max_length=10, blank=True, choices=CoverMode.choices
    )
    cover_from = models.CharField(
        "a cover comes from", max_length=20, blank=True, db_default="", choices=CoverFrom.choices
    )
    no_contact_seconds = seconds(
        "mark unavailable after", "Seconds after dispatch. The battalion chief is notified."
    )
    dispatched = models.BooleanField(
        "dispatched from here",
        null=True,
        blank=True,
        help_text="No for a neighbour that only lends units: they are asked for by phone.",
    )
    live_count_seconds = seconds("a reported count lasts", "Seconds after STAFF or CREWS.")
    aoi_seconds = seconds("AOI ends after", "Seconds after dispatch, if still responding.")
    elapsed_from = models.CharField(
        "elapsed time counts from", max_length=10, blank=True, choices=ElapsedFrom.choices
    )
    elapsed_first_seconds = seconds("first elapsed-time notice at", "Seconds.")
    elapsed_every_seconds = seconds("further notices every", "Seconds.")
    elapsed_last_seconds = seconds("last notice at", "Seconds; 0 for no end.", least=0)
    position_fresh_seconds = seconds(
        "a position is fresh for", "Seconds. After that, a unit is measured from its station."
    )
    waiting_seconds = models.CharField(
        "alert when a call has waited",
        max_length=60,
        blank=True,
        validators=[
            RegexValidator(
                r"^[1-9][0-9]{0,4}( +[1-9][0-9]{0,4})*\Z", "Give seconds with spaces between."
            )
        ],
        help_text="Seconds for priority 1, 2 and so on, separated by spaces.",
    )
    hospital_seconds = seconds("prompt for an extended transfer after", "Seconds at the hospital.")
    duplicate_feet = count("likely duplicate within", "Feet from an open incident.")
    closer_seconds = seconds(
        "offer a closer unit that saves", "Seconds, against a unit that is already on its way."
    )

    aid_group = CodeField(
        max_length=20, blank=True, help_text="Jurisdictions in one group give automatic aid."
    )
    working_first_alarm = CodeField(
        max_length=64, blank=True, help_text="The response type that a greater alarm balances to."
    )
    company_types = CodeListField(blank=True, help_text="The types of unit that are companies.")
    all_call_companies = count("ALL CALL at", "Companies on a non-structure incident; 0 for never.")
    outlying_units = count("move-up prompt at", "Units on one incident in an outlying area.")
    area_miles = count("one area is", "Miles between working incidents, for the move-up prompt.")
    coverage_seconds = seconds("target travel time", "Seconds. Ground beyond it is uncovered.")
    coverage_type = CodeField(
        "unit that covers", max_length=20, blank=True, help_text="A capability, such as ENG."
    )
    compromised_percent = models.PositiveSmallIntegerField(
        "coverage is compromised at",
        null=True,
        blank=True,
        validators=[MaxValueValidator(100)],
        help_text="Percent lost in a first-due area and its neighbours; 0 for never.",
    )
    uncovered_seconds = seconds(
        "adjacent areas may be uncovered for", "Seconds, before the move-up prompt."
    )
    routine_reasons = CodeListField(
        blank=True, help_text="Words in a reason for being unavailable that Condition Two ends."
    )

    processing_seconds = seconds("call processing", "Seconds from receipt to the first dispatch.")
    fire_turnout_seconds = seconds("fire turnout", "Seconds from dispatch to responding.")
    ems_turnout_seconds = seconds("EMS turnout", "Seconds from dispatch to responding.")
    first_engine_seconds = seconds("first engine", "Seconds of travel.")
    full_assignment_seconds = seconds("full assignment", "Seconds of travel, until all are there.")
    career_force = count("NFPA 1710 force", "People at a structure fire; 0 for no target.")
    career_force_seconds = seconds("NFPA 1710 force within", "Seconds of travel.")
    volunteer_force = count("NFPA 1720 force", "People at a structure fire; 0 for no target.")
    volunteer_force_seconds = seconds("NFPA 1720 force within", "Seconds from the first dispatch.")
    volunteer_force_percent = models.PositiveSmallIntegerField(
        "NFPA 1720 is met at",
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(100)],
        help_text="Percent of structure fires.",
    )
    ems_words = CodeListField(
        verbose_name="EMS words",
        blank=True,
        help_text="A nature is EMS if its category, or else its description, has one of these.",
    )

    report_pattern = models.CharField(
        "report numbers",
        max_length=40,
        blank=True,
        db_default="",
        validators=[
            RegexValidator(
                rf"^{_PATTERN_PART}*#{{1,9}}{_PATTERN_PART}*\Z",
                "Give one run of # for the count. Only {code}, {year} and {yy} may be in braces.",
            )
        ],
        help_text="A pattern such as {code}-{yy}-#####. The count starts again each year.",
    )

    class Meta:
        ordering = ("code",)

    def __str__(self) -> str:
        return f"{self.name} ({self.code})"

    @classmethod
    def linked(cls) -> list["Jurisdiction"]:
        """All of them, each holding its parent, those in use first. Not for editing."""
        return list(cls.by_key().values())

    @classmethod
    @cached_until_edit
    def by_key(cls) -> dict[int, "Jurisdiction"]:
        return {row.pk: row for row in cls.read_linked()}

    @classmethod
    def read_linked(cls) -> list["Jurisdiction"]:
        rows = cls.objects.order_by("retired", "id").in_bulk()
        for row in rows.values():
            row.parent = rows[row.parent_id] if row.parent_id else None
        return list(rows.values())

    @cached_property
    def lineage(self) -> list["Jurisdiction"]:
        """This jurisdiction, then its parent, and so on up. A cycle ends the walk."""
        chain = [self]
        while (parent := chain[-1].parent) is not None and parent not in chain:
            chain.append(parent)
        return chain

    @cached_property
    def policy(self) -> Policy:
        return Policy.inherited(self.lineage)

    def clean(self) -> None:
        for derived in ("lineage", "policy"):
            self.__dict__.pop(derived, None)
        if self.lineage[-1].parent is not None:
            path = " → ".join(row.code for row in [*self.lineage, self.lineage[-1].parent])
            raise ValidationError({"parent": f"Parents may not form a cycle: {path}."})
        channels = apps.get_model("region", "Channel").objects.values_list("code", flat=True)
        for code in self.tactical_channels:
            if code not in channels:
                message = str(Unknown("channel", code, channels))
                raise ValidationError({"tactical_channels": message})


class Zone(Bounded, AuditedModel):
    """A part of the region with its own plans, aid or station order: a lake, a border, a box."""

    code = CodeField(max_length=20, unique=True)
    name = models.CharField(max_length=100)
    jurisdiction = models.ForeignKey(Jurisdiction, models.PROTECT, related_name="zones")
    enhanced_aid = CodeListField(
        blank=True, help_text="Jurisdictions whose aid groups respond here without approval."
    )
    one_way_aid = CodeListField(
        blank=True, help_text="Jurisdictions whose closer unit goes here, and the next unit too."
    )
    latitude = measure("latitude", -90, 90, "Of the center, for a zone that is a radius.")
    longitude = measure("longitude", -180, 180, "")
    radius_miles = measure("radius", 0.01, 100, "Miles from the center.")
    border_of = CodeListField(
        blank=True, help_text="Jurisdictions whose outer border the zone follows."
    )
    border_miles = measure("distance from the border", 0.01, 100, "Miles, on both sides of it.")
    station_order = CodeListField(
        blank=True, help_text="Stations that are due here in this order, before any other."
    )
    reaches = CodeListField(
        blank=True,
        db_default=[],
        help_text="Other jurisdictions in which its plans, aid and station order apply too.",
    )

    class Meta:
        ordering = ("code",)

    def __str__(self) -> str:
        return self.name

    @property
    def circle(self) -> tuple[tuple[float, float], float] | None:
        if self.latitude is None or self.longitude is None or not self.radius_miles:
            return None
        return (self.latitude, self.longitude), self.radius_miles

    def holds_in(self, where: Jurisdiction) -> bool:
        """In its own jurisdiction and those below it, and in those that it reaches."""
        return where.code in self.reaches or any(
            row.pk == self.jurisdiction_id for row in where.lineage
        )

    def shape(self) -> "BaseGeometry | None":
        """Its ground as saved, in degrees, whatever kind of zone it is."""
        drawn = Zone.objects.filter(pk=self.pk, drawn__retired=False)
        return self.shape_within(drawn.values_list("drawn__outline", flat=True).first())

    def shape_within(self, outline: str | None) -> "BaseGeometry | None":
        """Its ground, were this its outline."""
        limits = Jurisdiction.objects.filter(code__in=self.border_of, retired=False)
        borders = list(limits.filter(drawn__retired=False).values_list("drawn__outline", flat=True))
        drawn = area_of(outline) if outline else None
        if self.retired or not (borders if self.border_of else drawn or self.circle):
            return None
        bordered = area_of(*borders) if borders else None
        return common_ground(drawn, self.circle, bordered, self.border_miles or 0)

    def clean(self) -> None:
        if apps.get_model("region", "ZoneGroup").objects.filter(code=self.code).exists():
            message = f"{self.code} is a zone group's code. A plan could not tell the two apart."
            raise ValidationError({"code": message})
        if not self.circle and {self.latitude, self.longitude, self.radius_miles} != {None}:
            raise ValidationError("A radius needs a latitude, a longitude and its miles.")
        if bool(self.border_of) != bool(self.border_miles):
            raise ValidationError("A border zone needs both the jurisdictions and the miles.")
        if self.station_order:
            stations = set(
                apps.get_model("region", "Station").objects.values_list("code", flat=True)
            )
            for code in set(self.station_order) - stations:
                raise ValidationError({"station_order": str(Unknown("station", code, stations))})
        known = set(Jurisdiction.objects.values_list("code", flat=True))
        for field in ("enhanced_aid", "one_way_aid", "border_of", "reaches"):
            for code in set(getattr(self, field)) - known:
                raise ValidationError({field: str(Unknown("jurisdiction", code, known))})
