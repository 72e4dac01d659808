from django.utils import timezone

from dispatch.incidents.models import ChangeMark


def mark_changed() -> None:
    """Ask for a pass. It never waits, and it commits with the change.

    A mark that is there already serves, since no pass can take it until this lock is let go.
    """
    if not ChangeMark.objects.select_for_update(skip_locked=True).exists():
        ChangeMark.objects.create(at=timezone.now())
