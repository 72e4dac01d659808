"""What the API answers. Input goes through Django forms instead; see `binding`."""

from collections.abc import Sequence
from copy import copy, deepcopy
from datetime import datetime
from functools import cached_property
from typing import Any, ClassVar, TypeVar

from django.db.models import Model
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.serializers import (
    BaseSerializer,
    BooleanField,
    CharField,
    FloatField,
    IntegerField,
    ListField,
    SerializerMethodField,
)

from dispatch.incidents.models import (
    Alert,
    Announcement,
    Assignment,
    Entry,
    Incident,
    Recommendation,
    UnitState,
)
from dispatch.incidents.scripts import current_script
from dispatch.incidents.staffing import head_count
from dispatch.plans.rspreq import Answer
from dispatch.region.models import Station
from dispatch.region.roles import Right
from dispatch.region.roster import Roster, roster
from dispatch.rules.run_times import FIELDS

Row = TypeVar("Row", bound=Model)


def code_of(source: str) -> CharField:
    """The code of a row that may be absent."""
    return CharField(source=f"{source}.code", allow_null=True)


class FixedModelSerializer(serializers.ModelSerializer[Row]):
    """Works its fields out from the model once, and not for every answer."""

    _built: ClassVar[dict[type, dict[str, Any]]] = {}

    def get_fields(self) -> dict[str, Any]:
        if (built := self._built.get(type(self))) is None:
            built = self._built[type(self)] = super().get_fields()
        # A nested serializer finds its context through its parent, so each answer needs its own.
        return {
            name: deepcopy(field) if isinstance(field, BaseSerializer) else copy(field)
            for name, field in built.items()
        }


class TextSerializer(serializers.Serializer[Any]):
    text = CharField()


class ErrorSerializer(serializers.Serializer[Any]):
    detail = CharField()
    suggestions = ListField(child=CharField(), required=False)


# What any route may answer instead: a refusal, or that the database is down.
ERRORS = {"4XX": ErrorSerializer, "503": ErrorSerializer}


class RspreqSerializer(serializers.Serializer[Answer]):
    nature = CharField(source="nature.code")
    jurisdiction = CharField(source="jurisdiction.code")
    zone = code_of("zone")
    mode = code_of("mode")
    response_type = CharField()
    requirements = CharField()
    primary = SerializerMethodField()
    secondary = SerializerMethodField()
    primary_words = SerializerMethodField()
    secondary_words = SerializerMethodField()
    aoi = BooleanField(source="nature.aoi")
    source = CharField()  # type: ignore[assignment]
    schedule = code_of("schedule")
    why = serializers.ListField(child=CharField(), help_text="The plans that it beat, and why.")
    inherited = BooleanField()
    note = CharField()
    at = SerializerMethodField()

    def get_at(self, answer: Answer) -> datetime | None:
        return answer.at

    def get_primary(self, answer: Answer) -> list[str]:
        return [each.item for each in answer.primary]

    def get_secondary(self, answer: Answer) -> list[str]:
        return [each.item for each in answer.secondary]

    def get_primary_words(self, answer: Answer) -> list[str]:
        return [each.words for each in answer.primary]

    def get_secondary_words(self, answer: Answer) -> list[str]:
        return [each.words for each in answer.secondary]


class PickSerializer(serializers.Serializer[Any]):
    unit = CharField()
    fills = ListField(child=CharField())
    miles = FloatField(help_text="In a straight line.")
    seconds = FloatField()
    estimated = BooleanField(default=True, help_text="`seconds` is not from a route by road.")
    preempts = CharField(
        default=None, allow_null=True, help_text="The number of the incident that it would leave."
    )
    why = CharField(default="", help_text="In words, where `fills` does not say it all.")
    staffed = IntegerField(default=None, allow_null=True, help_text="The people on board.")
    delay_seconds = IntegerField(default=0, help_text="Of `seconds`, those until its crew is in.")
    by_phone = BooleanField(default=False, help_text="A neighbour's, to be asked for by phone.")


class CloserSerializer(serializers.Serializer[Any]):
    unit = CharField()
    replaces = CharField()
    saves_seconds = IntegerField()


class PassedOverSerializer(serializers.Serializer[Any]):
    unit = CharField()
    miles = FloatField()
    reason = CharField()

    def to_representation(self, instance: Any) -> Any:
        return instance  # It is stored as it is shown, and there can be hundreds.


class RecommendationSerializer(serializers.Serializer[Any]):
    id = IntegerField(allow_null=True, help_text="Null for a what-if.")
    units = PickSerializer(many=True)
    shortfall = ListField(child=CharField())
    out_of_range = ListField(child=CharField())
    passed_over = PassedOverSerializer(many=True)
    computed_by = CharField()
    people = IntegerField(
        source="people.total", allow_null=True, help_text="On those `units` that have a head count."
    )
    without_count = ListField(source="people.without_count", child=CharField())


class AssignedSerializer(serializers.Serializer[Assignment]):
    unit = CharField(source="unit.code")
    status = CharField(source="unit.state.status")


class RunSerializer(FixedModelSerializer[Assignment]):
    unit = CharField(source="unit.code")
    destination = code_of("destination")

    class Meta:
        model = Assignment
        fields = ("unit", *FIELDS.values(), "destination")


class CommandSerializer(serializers.Serializer[Incident]):
    unit = code_of("command_unit")
    name = CharField(source="command_name")


class IncidentSerializer(FixedModelSerializer[Incident]):
    nature = CharField(source="nature.code")
    jurisdiction = CharField(source="jurisdiction.code")
    zone = code_of("zone")
    channel = code_of("channel")
    status = code_of("status")
    response_code = CharField()
    command = SerializerMethodField()
    units = AssignedSerializer(source="on_it", many=True)
    assignments = RunSerializer(source="runs", many=True)
    recommendation = SerializerMethodField()
    owed = ListField(child=CharField(), help_text="One item for each slot that is still owed.")
    closer = SerializerMethodField()
    merged_into = CharField(source="merged_into.number", allow_null=True)
    voice = SerializerMethodField()

    class Meta:
        model = Incident
        fields: tuple[str, ...] = (
            *("number", "nature", "priority", "state", "status", "response_code", "als"),
            *("address", "latitude", "longitude", "location_verified", "jurisdiction", "zone"),
            *("location_flag", "due_at", "scheduled"),
            *("callback", "comments", "channel", "command", "units", "recommendation", "voice"),
            *("owed", "closer", "merged_into", "assignments", "report_number"),
            *("patient", "business", "cross_streets", "map_page", "determinant"),
            *("alarm", "awaiting_police", "staging_place", "origin"),
            *("received_at", "answered_at", "entered_at", "closed_at", "disposition"),
        )

    JOINED = ("nature", "jurisdiction", "zone", "channel", "status", "command_unit")

    @staticmethod
    def load(incidents: Sequence[Any]) -> None:
        """Give incidents the rest of what is shown of them, in three queries."""
        runs = Assignment.objects.filter(incident__in=incidents).order_by("id")
        assignments = list(runs.select_related("unit__state", "destination"))
        waiting = list(Recommendation.objects.filter(incident__in=incidents, state="waiting"))
        made = list(Announcement.objects.filter(incident__in=incidents).order_by("id"))
        for incident in incidents:
            incident.runs = [each for each in assignments if each.incident_id == incident.pk]
            incident.on_it = [
                each for each in incident.runs if not (each.ending or each.cleared_at)
            ]
            incident.waiting = [each for each in waiting if each.incident_id == incident.pk]
            incident.announced = [each for each in made if each.incident_id == incident.pk]
            for each in incident.announced:
                each.incident = incident

    def to_representation(self, instance: Incident) -> dict[str, Any]:
        shown = super().to_representation(instance)
        reader = self.context["actor"]
        # Those who may see them get the fields even when all are empty.
        if not instance.shows_personal_to(reader) and not reader.may(Right.SEE_PERSONAL):
            del shown["callback"], shown["comments"], shown["patient"]
        return shown

    def get_voice(self, incident: Any) -> str:
        return current_script(incident.announced, self.context["actor"])

    @extend_schema_field(CloserSerializer(many=True))
    def get_closer(self, incident: Incident) -> Any:
        offers = incident.closer if self.context["actor"].may(Right.READ) else []
        return CloserSerializer(offers, many=True).data if offers else []

    @extend_schema_field(CommandSerializer(allow_null=True))
    def get_command(self, incident: Incident) -> Any:
        return CommandSerializer(incident).data if incident.command_name else None

    @extend_schema_field(RecommendationSerializer(allow_null=True))
    def get_recommendation(self, incident: Any) -> Any:
        # It names other units and their incidents, which a terminal may not see.
        if incident.waiting and self.context["actor"].may(Right.READ):
            return RecommendationSerializer(incident.waiting[0]).data
        return None


class EntrySerializer(serializers.ModelSerializer[Entry]):
    unit = code_of("unit")
    text = SerializerMethodField()
    struck = BooleanField(source="is_struck")

    class Meta:
        model = Entry
        fields = ("seq", "at", "recorded_at", "kind", "code", "unit", "actor", "text", "struck")

    def get_text(self, entry: Entry) -> str:
        return entry.text_for(self.context["actor"])


class AlertSerializer(serializers.ModelSerializer[Alert]):
    incident = CharField(source="incident.number", allow_null=True)
    unit = code_of("unit")

    class Meta:
        model = Alert
        fields = ("id", "kind", "incident", "unit", "due_at", "at", "text", "confirmed_at")


class UnitSerializer(serializers.Serializer[UnitState]):
    unit = CharField(source="unit.code")
    station = SerializerMethodField()
    status = CharField()
    since = serializers.DateTimeField()
    capabilities = ListField(source="unit.capabilities", child=CharField())
    latitude = SerializerMethodField()
    longitude = SerializerMethodField()
    incident = CharField(source="assignment.incident.number", allow_null=True)
    aoi = BooleanField(source="assignment.aoi", default=False)
    staffed = SerializerMethodField(help_text="The people on board, if they are counted.")

    def get_staffed(self, state: UnitState) -> int | None:
        if state.assignment:
            return state.assignment.staffed
        listed = self._roster.units.get(state.unit_id) or roster().units[state.unit_id]
        return head_count(state, listed).number

    def get_station(self, state: UnitState) -> str:
        return self._station(state).code

    def get_latitude(self, state: UnitState) -> float:
        return state.position(self._roster).point[0]

    def get_longitude(self, state: UnitState) -> float:
        return state.position(self._roster).point[1]

    def _station(self, state: UnitState) -> Station:
        return state.moved_to or state.unit.station

    @cached_property
    def _roster(self) -> Roster:
        return roster()
