"""A dispatcher's desk for tests: types CAD lines, plays the worker and turns the clock."""

from datetime import timedelta

from django.utils import timezone

from dispatch.commands.run import run_line
from dispatch.incidents.forms.call import CallForm
from dispatch.incidents.models import Alert, Timer, UnitState
from dispatch.incidents.reconcile.due import run_due
from dispatch.region.accounts import create_account
from dispatch.region.actors import Actor
from tests.builders import north


def actor(role, **scope):
    name = "-".join([role, *scope.values()])
    return Actor.of(create_account(name, role, **scope)[0])


class Desk:
    def __init__(self, clock, name="desk"):
        self.clock = clock
        self.actor = Actor.of(create_account(name, "supervisor")[0])

    def __call__(self, line, by=None):
        answer = run_line(by or self.actor, line)
        self.work()
        return answer

    def work(self):
        while run_due(by="worker"):
            pass
        assert not Timer.objects.filter(outcome="failed").exists()

    def wait(self, seconds):
        """Let time pass with the workers running."""
        end = timezone.now() + timedelta(seconds=seconds)
        upcoming = Timer.objects.live().filter(due_at__lte=end).order_by("due_at")
        while timer := upcoming.first():
            self.clock.move_to(max(timer.due_at, timezone.now()))
            self.work()
        self.clock.move_to(end)
        self.work()

    def outage(self, seconds):
        """Let time pass with nothing running, then start the workers."""
        self.clock.shift(seconds)
        self.work()

    def enter(self, nature, miles=0, by=None, **details):
        place = {} if "address" in details or miles is None else north(miles)
        form = CallForm({"nature": nature, **place, **details})
        assert form.is_valid(), form.errors
        incident = form.enter(by or self.actor)
        self.work()
        incident.refresh_from_db()
        return incident

    def respond(self, nature, miles=0, **details):
        """Enter a call, dispatch it, and have every unit acknowledge."""
        incident = self.enter(nature, miles, **details)
        self(f"DISP {incident}")
        self(f"ACK {' '.join(assigned(incident))}")
        incident.refresh_from_db()
        return incident


def recommended(incident):
    recommendation = incident.waiting_recommendation()
    return recommendation and recommendation.call_signs


def assigned(incident):
    return [assignment.unit.code for assignment in incident.assigned()]


def state(incident):
    incident.refresh_from_db()
    return incident.state


def status(call_sign):
    return UnitState.objects.get(unit__code=call_sign).status


def history(incident, kind=None):
    return [entry.text for entry in incident.entries.all() if kind in (None, entry.kind)]


def alerts(kind, incident=None):
    found = Alert.objects.filter(kind=kind).order_by("id")
    return list(found.filter(incident=incident) if incident else found)


def owed(incident):
    incident.refresh_from_db()
    return incident.owed


def open_alerts(incident, kind=None):
    found = incident.alerts.filter(confirmed_at=None).order_by("id")
    return [alert.text for alert in found if kind in (None, alert.kind)]
