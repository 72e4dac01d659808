from django.urls import path

from dispatch.review.views import (
    access_log,
    first_unit,
    history,
    neris,
    outside_copy,
    reports,
    search,
)

urlpatterns = [
    path("incidents/", search.incidents, name="incidents"),
    path("incidents/<slug:number>/history/", history.show, name="history"),
    path("incidents/<slug:number>/review-notes/", history.add_note, name="review-note"),
    path("incidents/<slug:number>/copy/", outside_copy.show, name="outside-copy"),
    path("incidents/<slug:number>/send-to-neris/", neris.send, name="neris-send"),
    path("neris/", neris.day, name="neris-day"),
    path("access-log/", access_log.access_log, name="access-log"),
    path("first-unit-comparison/", first_unit.comparison, name="first-unit-comparison"),
    path("reports/", reports.reports, name="reports"),
    path("reports/<slug:part>/", reports.reports, name="reports"),
]
