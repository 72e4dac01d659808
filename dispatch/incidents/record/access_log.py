"""The permanent log of who saw or exported callers' and patients' details."""

from collections.abc import Callable, Iterable
from datetime import datetime
from typing import TypeVar, cast

from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone

from dispatch.incidents.models import Disclosure, Incident
from dispatch.incidents.showing import OfferedKey, Shown, noting_shown
from dispatch.region.actors import Actor
from dispatch.region.models import User
from dispatch.region.roles import Right

View = Callable[[HttpRequest], HttpResponseBase]
Answer = TypeVar("Answer", bound=HttpResponseBase)


def log_access(actor: Actor, incident: Incident, what: str, *, export: bool = False) -> None:
    """For details that did not pass through `show_personal` while a request was answered."""
    log_accesses([actor], [incident.pk], what, export=export)


def log_accesses(
    actors: Iterable[Actor], shown: Iterable[Shown], what: str, *, export: bool = False
) -> None:
    """Each export is logged; a view, once an hour. A role that is shown none is not logged."""
    now, hour = timezone.now(), None if export else this_hour()
    # Always in one order, so that two of these cannot deadlock.
    readers = sorted((a for a in actors if a.may(Right.SEE_PERSONAL)), key=lambda a: a.name)
    rows = [
        Disclosure(
            at=now,
            actor=reader.name,
            role=reader.user.role if reader.user else "",
            incident_id=None if isinstance(key, OfferedKey) else key,
            offered_call_id=key.pk if isinstance(key, OfferedKey) else None,
            what=what[:200],
            hour=hour,
        )
        for key in sorted(shown, key=lambda each: (isinstance(each, OfferedKey), each))
        for reader in readers
    ]
    Disclosure.objects.bulk_create(rows, batch_size=1000, ignore_conflicts=True)


def this_hour() -> datetime:
    return timezone.now().replace(minute=0, second=0, microsecond=0)


def logged(request: HttpRequest, answer: Callable[[], Answer]) -> Answer:
    """Logs the details in a page or API answer, under its path, before it is sent."""
    with noting_shown() as shown:
        response = answer()
    # A failure shows none of them, and may have rolled back their incident.
    if shown and response.status_code < 500:
        export = response.get("Content-Disposition", "").startswith("attachment")
        log_accesses([Actor.of(cast(User, request.user))], shown, request.path, export=export)
    return response


def middleware(answer: View) -> View:
    return lambda request: logged(request, lambda: answer(request))
