from django import forms
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import generics

from dispatch.api.binding import validated
from dispatch.api.filters import AlertFilters
from dispatch.api.paging import Pages
from dispatch.api.serializers import AlertSerializer, TextSerializer
from dispatch.api.views.base import ApiView, PostView
from dispatch.incidents.actions.center.alerts import confirm_alert
from dispatch.incidents.models import Alert
from dispatch.incidents.record.access import visible_alerts


class Alerts(ApiView, generics.ListAPIView[Alert]):
    """Alerts, oldest first."""

    queryset = Alert.objects.none()
    serializer_class = AlertSerializer
    filterset_class = AlertFilters
    pagination_class = Pages

    def get_queryset(self) -> QuerySet[Alert]:
        return visible_alerts(self.actor).select_related("incident", "unit")


class ConfirmAlert(PostView):
    """Say that an alert was seen and acted on."""

    serializer_class = TextSerializer

    def perform(self) -> dict[str, str]:
        validated(forms.Form(), self.body)
        alert = get_object_or_404(Alert, pk=self.kwargs["id"])
        return {"text": confirm_alert(self.actor, alert)}
