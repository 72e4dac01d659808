"""Whose turn it is. A lane holds one receiver's deliveries, and sends them one by one, in order.

A sender holds a lease and no lock, so it needs no transaction while it waits for the network.
"""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import timedelta

from django.db import connection, transaction
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from dispatch.incidents.advisory import Lock
from dispatch.incidents.conditions import on_condition_two
from dispatch.incidents.models import Delivery
from dispatch.incidents.steps.locking import give_way

LEASE = timedelta(seconds=4)
LIVE = Delivery.objects.filter(outcome="")


@contextmanager
def briefly() -> Iterator[None]:
    """A transaction that loses its locks if its process freezes."""
    is_ours = not connection.in_atomic_block
    with transaction.atomic():
        if is_ours:
            give_way()
        yield


def has_work() -> bool:
    return Delivery.objects.filter(Q(outcome="") | Q(unreported=True)).exists()


@briefly()
def lease(most: int) -> list[Delivery]:
    """The first of each lane that nobody is sending on, if it is due. The urgent come first."""
    Lock.SENDING.take()
    now = timezone.now()
    waiting = LIVE.exclude(expires_at__lte=now)
    if on_condition_two():
        waiting = waiting.filter(urgent=True)
    firsts = waiting.order_by("lane", "id").distinct("lane").values("id")
    # News does not sit out the pause of one that failed before it: the receiver may be back.
    news = waiting.filter(lane=OuterRef("lane"), queued_at__gt=OuterRef("tried_at"))
    due = LIVE.filter(Q(due_at__lte=now) | Exists(news), pk__in=firsts)
    free = due.exclude(lane__in=LIVE.filter(leased_until__gt=now).values("lane"))
    taken = list(free.order_by("-urgent", "id").select_for_update(skip_locked=True)[:most])
    LIVE.filter(pk__in=[each.pk for each in taken]).update(leased_until=now + LEASE, tried_at=now)
    for delivery in taken:
        delivery.tried_at = now
    return taken


def renew(keys: Collection[int]) -> None:
    LIVE.filter(pk__in=keys).update(leased_until=timezone.now() + LEASE)
