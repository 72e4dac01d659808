"""The state that each measure starts from, whatever an earlier one or an earlier run left."""

import random
import uuid
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from functools import partial

from django.db import connection
from django.utils import timezone

from benchmarks.floor.models import make_table
from benchmarks.rig.calls import Desk, GaveUp, somewhere, usual_nature
from benchmarks.rig.client import Client
from benchmarks.rig.ledger import Call
from benchmarks.stored import fleet
from benchmarks.stored.incidents import END, START
from dispatch.api.models import Receipt
from dispatch.incidents.models import Alert, Assignment, Incident, UnitState
from dispatch.plans.models import Nature
from dispatch.region.models import Station, Token, Unit, User
from dispatch.region.roles import Role
from dispatch.rules.statuses import AVAILABLE

FIRST_ALARM = "STR1A"
MARK = "Open throughout"
DISPATCHERS = 4
KEYS_PER_CALL = 10
DAY = timedelta(days=1)


def prepare(units: int, stored: int) -> list[str]:
    """What needs no running center. Returns a token for each dispatcher."""
    fleet.grow(units)
    make_table()
    # Its recommendation is to be timed, and not a dispatch with no review.
    Nature.objects.filter(code=FIRST_ALARM).update(immediate=False)
    users = [
        User.objects.get_or_create(username=f"desk-{n}", defaults={"role": Role.DISPATCHER})[0]
        for n in range(DISPATCHERS)
    ]
    _keep_a_day_of_keys(users[0], round(KEYS_PER_CALL * stored * (DAY / (END - START))))
    return [Token.issue(user) for user in users]


def _keep_a_day_of_keys(user: User, count: int) -> None:
    Receipt.objects.all().delete()
    now = timezone.now()
    Receipt.objects.bulk_create(
        Receipt(user=user, key=uuid.uuid4().hex, status=200, created_at=now - DAY * n / count)
        for n in range(count)
    )
    with connection.cursor() as cursor:
        cursor.execute(f"VACUUM ANALYZE {Receipt._meta.db_table}")


def restore(client: Client, count: int) -> None:
    """Leave `count` incidents open with their units on scene, and every other unit available."""
    # A terminal that nobody watches would raise an alert at each dispatch.
    User.objects.filter(role__in=[Role.UNIT, Role.STATION], retired=False).update(retired=True)
    unclosed = Incident.objects.open().order_by("id")
    unsettled = Assignment.objects.open().filter(on_scene_at=None).values("incident")
    standing = unclosed.filter(comments=MARK, state=Incident.State.ACTIVE).exclude(pk__in=unsettled)
    kept = list(standing.values_list("pk", flat=True)[:count])
    for number in unclosed.exclude(pk__in=kept).values_list("number", flat=True):
        client.post(f"incidents/{number}/close/").expected()
    absent = UnitState.objects.filter(assignment=None, crew_on=None).exclude(status__in=AVAILABLE)
    for unit in absent.values_list("unit__code", flat=True):
        client.post(f"units/{unit}/status/", status="in_quarters").expected()
    with ThreadPoolExecutor(2) as desks:
        list(desks.map(partial(_open, client), range(len(kept), count)))
    Alert.objects.filter(confirmed_at=None).update(confirmed_at=timezone.now())


def _open(client: Client, seed: int) -> None:
    rng = random.Random(seed)
    desk = Desk(client, Call(MARK, usual_nature(rng), somewhere(rng), due=0))
    try:
        desk.enter()
        desk.dispatch()
        desk.arrive()
    except GaveUp as reason:
        raise RuntimeError(f"Could not open incident {seed + 1}. {reason}") from None


def census() -> str:
    unclosed = Incident.objects.open().count()
    return (
        f"The center has {Unit.objects.count():,} units at {Station.objects.count():,} stations, "
        f"with {Assignment.objects.open().count():,} of them on {unclosed:,} open incidents."
    )
