from abc import abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

from django import forms

from dispatch.incidents.models import Incident
from dispatch.region.actors import Actor
from dispatch.region.models import Station, Unit

INCIDENT_FORMS: dict[str, type["IncidentForm"]] = {}
UNIT_FORMS: dict[str, type["UnitForm"]] = {}
STATION_FORMS: dict[str, type["StationForm"]] = {}
CENTER_FORMS: dict[str, type["CenterForm"]] = {}


class ActionForm(forms.Form):
    """The input of one action. `slug` is the last part of its URL; `title` labels its button."""

    slug: ClassVar[str]
    title: ClassVar[str]
    registry: ClassVar[dict[str, Any]]

    def __init_subclass__(cls) -> None:
        if "slug" in vars(cls):
            cls.registry[cls.slug] = cls

    @abstractmethod
    def perform(self, actor: Actor) -> str:
        """Call the action with the cleaned data, and return what it says."""


class CenterForm(ActionForm):
    """For an action on the center as a whole."""

    registry = CENTER_FORMS


class IncidentForm(ActionForm):
    registry = INCIDENT_FORMS

    def __init__(self, incident: Incident, data: Mapping[str, Any] | None = None, **kwargs: Any):
        super().__init__(data, **{"auto_id": f"{self.slug}-%s"} | kwargs)
        self.incident = incident


class UnitForm(ActionForm):
    registry = UNIT_FORMS

    def __init__(self, unit: Unit, data: Mapping[str, Any] | None = None, **kwargs: Any):
        super().__init__(data, **{"auto_id": f"{self.slug}-%s"} | kwargs)
        self.unit = unit


class StationForm(ActionForm):
    registry = STATION_FORMS

    def __init__(self, station: Station, data: Mapping[str, Any] | None = None, **kwargs: Any):
        super().__init__(data, **{"auto_id": f"{self.slug}-%s"} | kwargs)
        self.station = station
