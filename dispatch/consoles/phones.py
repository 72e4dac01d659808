"""Which of the phone system's calls a console is shown."""

from dataclasses import dataclass

from django.contrib.sessions.models import Session
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from dispatch.incidents.actions.calls.offering import position_named
from dispatch.incidents.models import OfferedCall, Seat
from dispatch.incidents.models.offered_calls import OPEN
from dispatch.live.memory import changes_only_with, remembered
from dispatch.region.actors import Actor
from dispatch.region.roles import Right

POSITION = "phone_position"
MOST_LISTED = 30
NOTICES = [f"_{model._meta.db_table}" for model in (OfferedCall, Seat)]


@dataclass(frozen=True)
class Line:
    call: OfferedCall
    caller: str

    @classmethod
    def of(cls, call: OfferedCall, reader: Actor) -> "Line":
        details = (call.callback, call.caller_name) if call.shows_personal_to(reader) else ()
        return cls(call, " · ".join(filter(None, details)))


@dataclass(frozen=True)
class Phones:
    position: str
    ringing: list[Line]
    # Abandoned, or taken and not entered.
    waiting: list[Line]
    waiting_count: int
    # Time alone will move a call: to every position, or to those that wait.
    changes_soon: bool


def position_of(request: HttpRequest) -> str:
    return str(request.session.get(POSITION, ""))


def take_seat(request: HttpRequest, typed: str) -> str:
    position = request.session[POSITION] = position_named(typed.replace("\x00", ""))[:40]
    Seat.objects.exclude(pk__in=held_seats()).delete()
    sign_in = request.session.session_key
    Seat.objects.update_or_create(sign_in=sign_in, defaults={"position": position})
    return position


def held_seats() -> QuerySet[Seat]:
    signed_in = Session.objects.filter(expire_date__gt=timezone.now())
    return Seat.objects.filter(sign_in__in=signed_in.values("pk"))


@remembered
def phones(actor: Actor, position: str, *, listing: bool = True) -> Phones | None:
    """None at a center that no phone system has spoken to. Without `listing`, only what rings."""
    changes_only_with(notices=NOTICES)
    if not actor.may(Right.WORK):
        return None
    calls = list(OfferedCall.objects.filter(OPEN).defer("fixes").order_by("id"))
    if not calls and not (listing and OfferedCall.objects.exists()):
        return None
    ringing = [call for call in calls if call.is_ringing]
    waiting = [call for call in reversed(calls) if not call.is_ringing]
    others: set[str] = set()
    if ringing:
        changes_only_with(notices=NOTICES, seconds=1)
        others = set(held_seats().values_list("position", flat=True)) - {position, ""}
    unanswered_since = timezone.now() - OfferedCall.OWN_FOR
    here = [c for c in ringing if c.position not in others or c.offered_at < unanswered_since]
    # The key takes the first, which must be the one in this calltaker's ear.
    here.sort(key=lambda call: not position or call.position != position)
    return Phones(
        position,
        ringing=[Line.of(call, actor) for call in here[:MOST_LISTED]],
        waiting=[Line.of(call, actor) for call in waiting[: MOST_LISTED if listing else 0]],
        waiting_count=sum(listing or call.is_abandoned for call in waiting),
        changes_soon=bool(ringing),
    )
