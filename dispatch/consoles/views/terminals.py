"""The terminal of a unit, and that of a station. The account says which, and whose."""

from typing import Any, cast

from django.http import HttpResponse

from dispatch.consoles import boards, terminals, volunteers
from dispatch.consoles.pages import ConsoleRequest, console, page
from dispatch.incidents.models import UnitState, VolunteerAnswer
from dispatch.region.models import User
from dispatch.region.models.web_push import web_push
from dispatch.region.roles import Role
from dispatch.rules.errors import Forbidden


@console()
def terminal(request: ConsoleRequest) -> HttpResponse:
    account = cast(User, request.user)
    if account.role not in (Role.UNIT, Role.STATION):
        raise Forbidden("Only the account of a unit or a station has a terminal.")
    if account.volunteer:
        return _volunteer_terminal(request, account)
    states = terminals.own_states(request.actor)
    if account.role == Role.STATION:
        turnouts = terminals.turnouts(request.actor)
        calls = dict.fromkeys(state.assignment.incident for state in states if state.assignment)
        leaving = {each.incident for each in turnouts}
        context = {
            "station": account.station,
            "states": states,
            "turnouts": turnouts,
            "under_way": [call for call in calls if call not in leaving],
            "push_key": _push_key,
        }
        return page(request, "station", context, ["station"])
    if not states:
        raise Forbidden(f"{account.unit} is retired. Ask the administrator for another account.")
    return _unit_terminal(request, states[0])


def _push_key() -> str:
    """Read only for a whole page: the template calls it."""
    push = web_push()
    return push.public_key if push else ""


def _volunteer_terminal(request: ConsoleRequest, account: User) -> HttpResponse:
    """It sends no receipt and no position: a phone at home is neither the station nor the unit."""
    rung_for = request.GET.get("incident", "")
    callouts = volunteers.callouts(request.actor, first=rung_for)
    context: dict[str, Any] = {
        "post": account.unit if account.role == Role.UNIT else account.station,
        "callouts": callouts,
        "answers": VolunteerAnswer.Answer.choices,
        "push_key": _push_key,
    }
    if rung_for and all(each.incident.number != rung_for for each in callouts):
        context["over"] = boards.incidents(request.actor).filter(number=rung_for).first()
    return page(request, "volunteer", context, ["volunteer"])


def _unit_terminal(request: ConsoleRequest, state: UnitState) -> HttpResponse:
    assignment, missed = state.assignment, terminals.missed_call(state)
    context: dict[str, Any] = {
        "state": state,
        "unit": state.unit,
        "assignment": assignment,
        "keypad": terminals.keypad(state.reports_from if missed else state.status),
        "missed": missed,
        "push_key": _push_key,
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
