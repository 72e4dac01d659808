"""Every registered action form, as a POST that answers `{text}`."""

from typing import Any

from rest_framework.exceptions import NotFound

from dispatch.api.binding import validated
from dispatch.api.serializers import TextSerializer
from dispatch.api.views.base import PostView
from dispatch.api.views.incidents import numbered
from dispatch.api.views.units import called
from dispatch.audit.cache.editions import one_edition
from dispatch.audit.lookup import by_code
from dispatch.incidents.forms.base import ActionForm
from dispatch.incidents.models import Incident, UnitState
from dispatch.region.models import Station
from dispatch.rules.errors import Unknown


class CenterAction(PostView):
    form_class: type[ActionForm] | None = None
    serializer_class = TextSerializer

    def targets(self) -> tuple[Any, ...]:
        """The form's leading arguments. Whether the actor may act on them is for the action."""
        return ()

    @one_edition()
    def perform(self) -> dict[str, str]:
        assert self.form_class
        form = validated(self.form_class(*self.targets()), self.body)
        return {"text": form.perform(self.actor)}


class IncidentAction(CenterAction):
    def targets(self) -> tuple[Any, ...]:
        return (numbered(Incident.objects.all(), self.kwargs["number"]),)


class UnitAction(CenterAction):
    def targets(self) -> tuple[Any, ...]:
        return (called(UnitState.objects.select_related("unit"), self.kwargs["unit"]).unit,)


class StationAction(CenterAction):
    def targets(self) -> tuple[Any, ...]:
        try:
            return (by_code(Station, self.kwargs["station"]),)
        except Unknown as unknown:
            raise NotFound({"detail": str(unknown), "suggestions": unknown.suggestions}) from None
