from collections.abc import Mapping

from django.urls import URLPattern, path, re_path, register_converter
from django.urls.converters import StringConverter
from drf_spectacular.views import SpectacularJSONAPIView

from dispatch.api.config.resources import RESOURCES, Resource
from dispatch.api.views import (
    actions,
    alerts,
    base,
    changes,
    commands,
    config,
    drafts,
    events,
    incidents,
    neris,
    offered_calls,
    paper,
    plans,
    reference,
    reports,
    units,
)
from dispatch.incidents.forms import CENTER_FORMS, INCIDENT_FORMS, STATION_FORMS, UNIT_FORMS
from dispatch.incidents.forms.base import ActionForm


class CodeConverter(StringConverter):
    regex = r"[^/\x00]+"  # PostgreSQL cannot compare text with a NUL in it.


register_converter(CodeConverter, "api_code")
INCIDENT, UNIT = "incidents/<api_code:number>", "units/<api_code:unit>"


def action_routes(
    prefix: str, view: type[actions.CenterAction], forms: Mapping[str, type[ActionForm]]
) -> list[URLPattern]:
    return [
        path(f"{prefix}/{slug}/", view.as_view(form_class=form)) for slug, form in forms.items()
    ]


def config_routes(resource: Resource) -> list[URLPattern]:
    views = {"": config.Rows, "<int:id>/": config.Row, "<int:id>/history/": config.History}
    return [
        path(f"config/{resource.table.kind}/{tail}", view.as_view(resource=resource))
        for tail, view in views.items()
    ]


urlpatterns = [
    path("schema/", SpectacularJSONAPIView.as_view()),
    path("rspreq/", plans.Rspreq.as_view()),
    path("reference/", reference.Reference.as_view()),
    path("recommend/", plans.Recommend.as_view()),
    path("reports/response-times/", reports.ResponseTimes.as_view()),
    path("commands/", commands.Commands.as_view()),
    path("events/", events.Events.as_view()),
    path("changes/", changes.Changes.as_view()),
    path("alerts/", alerts.Alerts.as_view()),
    path("alerts/<int:id>/confirm/", alerts.ConfirmAlert.as_view()),
    path("incidents/", incidents.Incidents.as_view()),
    path(f"{INCIDENT}/", incidents.IncidentDetail.as_view()),
    path(f"{INCIDENT}/history/", incidents.History.as_view()),
    path(f"{INCIDENT}/neris/", neris.NerisPayload.as_view()),
    path("offered-calls/", offered_calls.OfferedCalls.as_view()),
    path("paper-calls/", paper.PaperCalls.as_view()),
    path("neris/", neris.NerisPayloads.as_view()),
    path("drafts/", drafts.Drafts.as_view()),
    path("units/", units.Units.as_view()),
    path(f"{UNIT}/", units.UnitDetail.as_view()),
    *action_routes(INCIDENT, actions.IncidentAction, INCIDENT_FORMS),
    *action_routes(UNIT, actions.UnitAction, UNIT_FORMS),
    *action_routes("stations/<api_code:station>", actions.StationAction, STATION_FORMS),
    *action_routes("center", actions.CenterAction, CENTER_FORMS),
    *(route for resource in RESOURCES for route in config_routes(resource)),
    re_path("", base.no_such_route),
]
