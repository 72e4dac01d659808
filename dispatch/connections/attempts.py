"""One try at a delivery: the exchange with its receiver, and what that leaves on its row."""

import json
import logging
import re
import time
import traceback
from collections.abc import Callable
from datetime import timedelta
from http.client import HTTPException
from smtplib import SMTPException
from threading import Event, Thread
from typing import Any

from django.db import InterfaceError, OperationalError, transaction
from django.utils import timezone

from dispatch.connections.lanes import LIVE, briefly
from dispatch.connections.transports import transport_for
from dispatch.connections.transports.base import RETRY_SECONDS, Moot, Rejected, Result
from dispatch.incidents.models import Delivery
from dispatch.rules.errors import Refused

logger = logging.getLogger(__name__)

CAUSE_LIMIT = 200
Outcome = Delivery.Outcome


class Attempt:
    """A socket's timeout bounds neither a name look-up nor a server that drips its answer,
    so the exchange runs in a thread that can be left behind.
    """

    def __init__(self, delivery: Delivery, ended: Event) -> None:
        self.delivery, self._ended = delivery, ended
        self._answer: Result | Exception | None = None
        self._seconds = self.deadline = 0.0

    def start(self) -> None:
        try:
            transport = transport_for(self.delivery.means)
            prepared = transport.prepare(self.delivery)
            self._seconds = transport.timeout_seconds
            self.deadline = time.monotonic() + self._seconds
            Thread(target=self._send, args=[transport.send, prepared], daemon=True).start()
        except (OperationalError, InterfaceError):
            raise  # Not the receiver's fault. The lease runs out, and it is taken again.
        except Exception as error:
            self._answer = error
            self._ended.set()

    def _send(self, send: Callable[[Any], Result | None], prepared: object) -> None:
        try:
            self._answer = send(prepared) or {}
        except Exception as error:
            self._answer = error
        self._ended.set()

    @property
    def is_over(self) -> bool:
        return self._answer is not None or time.monotonic() >= self.deadline

    @property
    def answer(self) -> Result | Exception:
        if self._answer is None:
            return Refused(f"The server did not answer in {self._seconds:g} s.")
        return self._answer


@briefly()
def settle(attempts: list[Attempt]) -> None:
    """Keep how they went. One that another sender has ended meanwhile stays as it is."""
    rows = LIVE.select_for_update().order_by("id").in_bulk([each.delivery.pk for each in attempts])
    for attempt in attempts:
        if delivery := rows.get(attempt.delivery.pk):
            answer = attempt.answer
            if isinstance(answer, Exception):
                _failed(delivery, answer)
            else:
                _end(
                    delivery, Outcome.SENT, attempts=delivery.attempts + 1, result=_storable(answer)
                )


@briefly()
def expire() -> None:
    now = timezone.now()
    too_old = LIVE.filter(expires_at__lte=now).exclude(leased_until__gt=now)
    for delivery in too_old.select_for_update(skip_locked=True):
        _end(delivery, Outcome.EXPIRED, late=True)


def _failed(delivery: Delivery, error: Exception) -> None:
    cause = _in_words(delivery, error)
    if isinstance(error, Moot):
        _end(delivery, Outcome.DROPPED, error=cause)
        return
    now, count, pauses = timezone.now(), delivery.attempts + 1, _pauses(delivery)
    failure = {"attempts": count, "error": cause, "failed_at": now, "late": True}
    if isinstance(error, Rejected):
        _end(delivery, Outcome.FAILED, result=_storable(error.result), **failure)
    elif delivery.attempts and delivery.tried_at and delivery.tried_at < delivery.due_at:
        # Tried early, for the sake of those behind it. That uses up none of its own attempts.
        delivery.change(error=cause, failed_at=now, leased_until=None)
    elif count > len(pauses):
        _end(delivery, Outcome.FAILED, **failure)
    else:
        due_at = now + timedelta(seconds=pauses[count - 1])
        unreported = delivery.unreported or count == 1
        delivery.change(due_at=due_at, leased_until=None, unreported=unreported, **failure)


def _storable(result: Result) -> Result:
    """PostgreSQL refuses a null character in JSON, and a receiver may send anything."""
    text = json.dumps(result, default=str, ensure_ascii=False).encode(errors="replace").decode()
    return dict(json.loads(re.sub(r"(\\\\)|\\u0000", r"\1", text), parse_constant=str))


def _pauses(delivery: Delivery) -> tuple[int, ...]:
    """A test is tried once, so that it never stands in the way of a page."""
    if delivery.topic == Delivery.Topic.TEST:
        return ()
    try:
        return transport_for(delivery.means).retry_seconds
    except (KeyError, ImportError):  # A newer release queued it, and its workers may yet come.
        return RETRY_SECONDS


def _end(delivery: Delivery, outcome: str, **values: Any) -> None:
    now = timezone.now()
    delivery.change(outcome=outcome, ended_at=now, leased_until=None, unreported=True, **values)
    try:
        with transaction.atomic():
            transport = transport_for(delivery.means)
            (transport.delivered if outcome == Outcome.SENT else transport.abandoned)(delivery)
    except (OperationalError, InterfaceError):
        raise
    except Exception as error:  # It must not undo the others' results, and have them sent again.
        _log(delivery, error)


def _in_words(delivery: Delivery, error: Exception) -> str:
    """A library's own words may quote an address or a token, so they are not passed on."""
    if isinstance(error, Refused | SMTPException):
        words = str(error)
    elif isinstance(error, OSError | HTTPException):
        words = getattr(error, "strerror", "") or f"The connection failed ({type(error).__name__})"
    else:
        _log(delivery, error)
        words = f"It could not be sent ({type(error).__name__})"
    return "".join(filter(str.isprintable, str(words)))[:CAUSE_LIMIT].rstrip(".") + "."


def _log(delivery: Delivery, error: Exception) -> None:
    where = "".join(traceback.format_tb(error.__traceback__))
    logger.error("Delivery %s met %s\n%s", delivery.pk, type(error).__name__, where)
