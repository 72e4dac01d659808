from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

from dispatch.consoles.pages import own_content_only
from dispatch.consoles.views import (
    actions,
    calls,
    channel_one,
    command_line,
    homes,
    incidents,
    reference,
    stream,
    terminals,
    terms,
    training,
)

urlpatterns = [
    path("", homes.home, name="home"),
    path("login/", own_content_only(LoginView.as_view()), name="login"),
    path("live/", stream.stream, name="live"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("queue/", channel_one.queue, name="queue"),
    path("queue/units/", channel_one.units, name="suggest-units"),
    path("tactical/", homes.tactical, name="tactical"),
    path("terminal/", terminals.terminal, name="terminal"),
    path("rspreq/", reference.rspreq, name="rspreq"),
    path("reference/", terms.reference, name="reference"),
    path("call/", calls.enter, name="call"),
    path("call/outlook/", calls.look, name="call-outlook"),
    path("call/natures/", calls.natures, name="suggest-natures"),
    path("call/places/", calls.places, name="suggest-places"),
    path("command/", command_line.run, name="command"),
    path("command/hint/", command_line.hint, name="command-hint"),
    path("alerts/<int:key>/confirm/", actions.confirm, name="confirm"),
    path("incidents/", homes.incidents, name="incidents"),
    path("incidents/<slug:number>/", incidents.work, name="incident"),
    path("incidents/<slug:number>/review/", channel_one.review, name="review"),
    path("incidents/<slug:number>/history/", incidents.history, name="history"),
    path("incidents/<slug:number>/<slug:slug>/", actions.on_incident, name="incident-action"),
    path("units/<str:code>/", actions.unit, name="unit"),
    path("units/<str:code>/<slug:slug>/", actions.on_unit, name="unit-action"),
    path("training/start/", training.start, name="training-start"),
    path("training/stop/", training.stop, name="training-stop"),
    path("center/", actions.center, name="center"),
    path("center/<slug:slug>/", actions.on_center, name="center-action"),
]
