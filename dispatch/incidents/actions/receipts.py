"""Terminals confirm each dispatch, so that the floor knows of one that did not arrive."""

from collections.abc import Sequence

from django.db.models import Q
from django.utils import timezone

from dispatch.incidents.access import require_unit
from dispatch.incidents.actions import timing
from dispatch.incidents.actions.decorator import action
from dispatch.incidents.actions.locking import lock_assignment
from dispatch.incidents.actions.records import raise_alert, record, withdraw
from dispatch.incidents.models import Alert, Assignment, Incident, Timer
from dispatch.region.actors import Actor
from dispatch.region.models import Unit, User
from dispatch.region.roles import Role
from dispatch.rules.errors import Forbidden

RECEIPT_SECONDS = 5
TERMINALS = (Role.UNIT, Role.STATION)


def _accounts(assignments: Sequence[Assignment]) -> list[User]:
    of_units = Q(role=Role.UNIT, unit__in=[each.unit_id for each in assignments])
    of_stations = Q(role=Role.STATION, station__in=[each.station_id for each in assignments])
    return list(User.objects.filter(of_units | of_stations, retired=False))


def _serves(account: User, assignment: Assignment) -> bool:
    if account.role == Role.UNIT:
        return account.unit_id == assignment.unit_id
    return account.station_id == assignment.station_id


def await_receipts(assignments: Sequence[Assignment]) -> None:
    """Every terminal with an account is awaited. One that was never put to use raises no alert."""
    accounts = _accounts(assignments)
    for assignment in assignments:
        theirs = [account for account in accounts if _serves(account, assignment)]
        if theirs:
            roles = {account.role for account in theirs}
            assignment.change(awaited_terminals=[role.value for role in TERMINALS if role in roles])
        if in_use := sorted({account.role for account in theirs if account.last_login}):
            kind = Timer.Kind.RECEIPT
            timing.assignment_timer(assignment, kind, RECEIPT_SECONDS, terminals=in_use).save()


@action
def confirm_receipt(actor: Actor, unit: Unit, incident: Incident) -> str:
    """The dispatch is on a terminal's screen. That is not the crew's acknowledgment."""
    account = actor.user
    if account is None or account.role not in TERMINALS:
        raise Forbidden("Only a unit's or a station's terminal confirms receipt of a dispatch.")
    require_unit(actor, unit.pk)
    _, assignment = lock_assignment(unit, on=incident)
    terminal = _name(assignment, account.role)
    if account.role not in assignment.awaited_terminals:
        return f"No receipt is awaited from {terminal}."
    awaited = [role for role in assignment.awaited_terminals if role != account.role]
    assignment.change(awaited_terminals=awaited)
    # A terminal that works by token never signs in. This is how it comes to count as in use.
    User.objects.filter(pk=account.pk, last_login=None).update(last_login=timezone.now())
    timer = assignment.timers.filter(kind=Timer.Kind.RECEIPT).first()
    if timer and not _silent(timer, assignment):
        stop_waiting(assignment)
    text = f"Dispatch of {unit} received by {terminal}."
    return record(assignment.incident, actor, "receipt", text, unit=unit, code=account.role).text


def stop_waiting(assignment: Assignment) -> None:
    timing.cancel(Timer.objects.filter(assignment=assignment, kind=Timer.Kind.RECEIPT))
    alerts = Alert.objects.filter(incident=assignment.incident_id, unit=assignment.unit_id)
    withdraw(alerts.filter(kind=Alert.Kind.NOT_RECEIVED))


def on_receipt_due(timer: Timer) -> None:
    assignment = timer.assignment
    assert assignment
    unit = assignment.unit
    silent = " or ".join(_name(assignment, role) for role in _silent(timer, assignment))
    text = f"Dispatch of {unit} not received by {silent}. Call {unit.spoken} by radio."
    raise_alert(Alert.Kind.NOT_RECEIVED, text, timer.incident, unit, timer.due_at)


def _silent(timer: Timer, assignment: Assignment) -> list[str]:
    return [role for role in assignment.awaited_terminals if role in timer.policy["terminals"]]


def _name(assignment: Assignment, role: str) -> str:
    return f"the terminal of {assignment.unit if role == Role.UNIT else assignment.station}"
