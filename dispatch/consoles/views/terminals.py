"""The terminal of a unit, and that of a station. The account says which, and whose."""

from typing import Any, cast

from django.http import HttpResponse

from dispatch.consoles import boards, terminals
from dispatch.consoles.pages import ConsoleRequest, console, page
from dispatch.incidents.models import UnitState
from dispatch.region.models import User
from dispatch.region.roles import Role
from dispatch.rules.errors import Forbidden


@console()
def terminal(request: ConsoleRequest) -> HttpResponse:
    account = cast(User, request.user)
    if account.role not in (Role.UNIT, Role.STATION):
        raise Forbidden("Only the account of a unit or a station has a terminal.")
    states = terminals.own_states(request.actor)
    if account.role == Role.STATION:
        turnouts = terminals.turnouts(request.actor)
        context = {"station": account.station, "states": states, "turnouts": turnouts}
        return page(request, "station", context, ["station"])
    if not states:
        raise Forbidden(f"{account.unit} is retired. Ask the administrator for another account.")
    return _unit_terminal(request, states[0])


def _unit_terminal(request: ConsoleRequest, state: UnitState) -> HttpResponse:
    assignment, missed = state.assignment, terminals.missed_call(state)
    context: dict[str, Any] = {
        "state": state,
        "unit": state.unit,
        "assignment": assignment,
        "keypad": terminals.keypad(state.reports_from if missed else state.status),
        "missed": missed,
        "called_off": terminals.called_off(state),
    }
    if assignment:
        context["call"] = call = assignment.incident
        context["updates"] = terminals.updates(call)
        context["unread"] = terminals.unread(assignment, call)
        context["has_hospitals"] = terminals.has_hospitals()
        context["others"] = [each for each in boards.crew_of(call) if each != assignment]
    # A fresh dispatch takes the screen back from the list.
    if "nearby" in request.GET and (assignment is None or assignment.answered):
        context |= {"choosing": True, "nearby": terminals.nearby(state)}
    return page(request, "mct", context, ["mct", "keypad"])
