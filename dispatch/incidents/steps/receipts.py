"""Terminals confirm each dispatch, so that the floor knows of one that did not arrive."""

from collections.abc import Sequence

from django.db.models import Q

from dispatch.incidents.models import Alert, Assignment, Timer
from dispatch.incidents.record.alerts import withdraw
from dispatch.incidents.steps import timing
from dispatch.region.models import User
from dispatch.region.roles import Role

RECEIPT_SECONDS = 5
TERMINALS = (Role.UNIT, Role.STATION)


def _accounts(assignments: Sequence[Assignment]) -> list[User]:
    of_units = Q(role=Role.UNIT, unit__in=[each.unit_id for each in assignments])
    of_stations = Q(role=Role.STATION, station__in=[each.station_id for each in assignments])
    return list(User.objects.filter(of_units | of_stations, retired=False, volunteer=False))


def _serves(account: User, assignment: Assignment) -> bool:
    if account.role == Role.UNIT:
        return account.unit_id == assignment.unit_id
    return account.station_id == assignment.station_id


def await_receipts(assignments: Sequence[Assignment], after: float = 0) -> None:
    """Every terminal with an account is awaited. One that was never put to use raises no alert."""
    accounts = _accounts(assignments)
    for assignment in assignments:
        theirs = [account for account in accounts if _serves(account, assignment)]
        if theirs:
            roles = {account.role for account in theirs}
            assignment.change(awaited_terminals=[role.value for role in TERMINALS if role in roles])
        if in_use := sorted({account.role for account in theirs if account.last_login}):
            kind = Timer.Kind.RECEIPT
            timing.assignment_timer(
                assignment, kind, after + RECEIPT_SECONDS, terminals=in_use
            ).save()


def stop_waiting(assignment: Assignment) -> None:
    timing.cancel(Timer.objects.filter(assignment=assignment, kind=Timer.Kind.RECEIPT))
    alerts = Alert.objects.filter(incident=assignment.incident_id, unit=assignment.unit_id)
    withdraw(alerts.filter(kind=Alert.Kind.NOT_RECEIVED))


def silent_terminals(timer: Timer, assignment: Assignment) -> list[str]:
    return [role for role in assignment.awaited_terminals if role in timer.policy["terminals"]]


def terminal_name(assignment: Assignment, role: str) -> str:
    return f"the terminal of {assignment.unit if role == Role.UNIT else assignment.station}"
