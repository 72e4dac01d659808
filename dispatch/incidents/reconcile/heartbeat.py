from datetime import timedelta

from django.utils import timezone

from dispatch.incidents.models import Heartbeat

SILENCE = timedelta(seconds=5)


def beat() -> None:
    # One statement and no transaction: a worker frozen with this row locked would stop them all.
    if not Heartbeat.objects.filter(name="worker").update(at=timezone.now()):
        first = Heartbeat(name="worker", at=timezone.now())
        Heartbeat.objects.bulk_create([first], ignore_conflicts=True)


def workers_alive(within: timedelta = SILENCE) -> bool:
    return Heartbeat.objects.filter(name="worker", at__gte=timezone.now() - within).exists()
