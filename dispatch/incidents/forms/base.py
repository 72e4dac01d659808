from abc import abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

from django import forms

from dispatch.incidents.models import Incident
from dispatch.region.actors import Actor
from dispatch.region.models import Unit


class ActionForm(forms.Form):
    """The input of one action. `slug` is the last part of its URL; `title` labels its button."""

    slug: ClassVar[str]
    title: ClassVar[str]

    @abstractmethod
    def perform(self, actor: Actor) -> str:
        """Call the action with the cleaned data, and return what it says."""


class IncidentForm(ActionForm):
    def __init__(self, incident: Incident, data: Mapping[str, Any] | None = None, **kwargs: Any):
        super().__init__(data, **{"auto_id": f"{self.slug}-%s"} | kwargs)
        self.incident = incident


class UnitForm(ActionForm):
    def __init__(self, unit: Unit, data: Mapping[str, Any] | None = None, **kwargs: Any):
        super().__init__(data, **{"auto_id": f"{self.slug}-%s"} | kwargs)
        self.unit = unit
