"""What a terminal reports by itself."""

from django.utils import timezone

from dispatch.incidents.models import Entry, Incident, Timer
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.access import require_unit
from dispatch.incidents.record.entries import record
from dispatch.incidents.steps.locking import lock_assignment
from dispatch.incidents.steps.receipts import (
    TERMINALS,
    silent_terminals,
    stop_waiting,
    terminal_name,
)
from dispatch.region.actors import Actor
from dispatch.region.models import Unit, User
from dispatch.region.roles import Role
from dispatch.rules.errors import Forbidden


@action
def confirm_receipt(actor: Actor, unit: Unit, incident: Incident) -> str:
    """The dispatch is on a terminal's screen. That is not the crew's acknowledgment."""
    account = actor.user
    if account is None or account.role not in TERMINALS or account.volunteer:
        raise Forbidden("Only a unit's or a station's terminal confirms receipt of a dispatch.")
    require_unit(actor, unit.pk)
    _, assignment = lock_assignment(unit, on=incident)
    terminal = terminal_name(assignment, account.role)
    if account.role not in assignment.awaited_terminals:
        return f"No receipt is awaited from {terminal}."
    awaited = [role for role in assignment.awaited_terminals if role != account.role]
    assignment.change(awaited_terminals=awaited)
    if account.role == Role.UNIT and assignment.read_up_to is None:
        dispatches = assignment.incident.entries.filter(kind=Entry.Kind.DISPATCH)
        own = dispatches.filter(data__units__contains=[unit.code]).last()
        assignment.change(read_up_to=own.pk if own else 0)
    # A terminal that works by token never signs in. This is how it comes to count as in use.
    User.objects.filter(pk=account.pk, last_login=None).update(last_login=timezone.now())
    timer = assignment.timers.filter(kind=Timer.Kind.RECEIPT).first()
    if timer and not silent_terminals(timer, assignment):
        stop_waiting(assignment)
    text = f"Dispatch of {unit} received by {terminal}."
    return record(
        assignment.incident, actor, Entry.Kind.RECEIPT, text, unit=unit, code=account.role
    ).text


@action
def confirm_reading(actor: Actor, unit: Unit, up_to: int) -> str:
    """The crew has read its updates, as far as the entry that was the newest on its screen."""
    if actor.user is None or actor.user.role not in TERMINALS:
        raise Forbidden("Only a crew's own terminal says that it has read an update.")
    require_unit(actor, unit.pk)
    _, assignment = lock_assignment(unit)
    shown = assignment.incident.entries.filter(pk=up_to).first()
    if shown is None or up_to <= (assignment.read_up_to or 0):
        return f"{unit} has read that already."
    assignment.change(read_up_to=up_to)
    text = f"{unit} has read the updates, up to entry {shown.seq}."
    return record(assignment.incident, actor, Entry.Kind.RECEIPT, text, unit=unit).text
