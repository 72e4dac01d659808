from datetime import timedelta

from django.utils import timezone

from dispatch.incidents.models import Heartbeat

SILENCE = timedelta(seconds=5)


def beat() -> None:
    Heartbeat.objects.bulk_create(
        [Heartbeat(name="worker", at=timezone.now())],
        update_conflicts=True,
        unique_fields=["name"],
        update_fields=["at"],
    )


def workers_alive() -> bool:
    return Heartbeat.objects.filter(name="worker", at__gte=timezone.now() - SILENCE).exists()
