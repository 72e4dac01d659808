"""The demo's simulated past, so that search, review, reports and previews have something to show.

The ordinary actions would take minutes over it. So it is played in memory, with the real
selection, and saved in bulk. It touches no unit's present state, and sets no timer.
"""

import random
from datetime import UTC, timedelta

from django.utils import timezone

from dispatch.region.models import Jurisdiction
from dispatch.training.history import scenes
from dispatch.training.history.calls import Callers, arrivals
from dispatch.training.history.center import Center
from dispatch.training.history.dispatching import Job

DAYS = 14
# Longer than any call and the drive home from it, so that everything is over by now.
LULL = timedelta(hours=3)


def simulate_history(days: int = DAYS, seed: int = 1) -> None:
    """For a region that has just been loaded, with every unit in quarters."""
    now = timezone.localtime(timezone=Jurisdiction.objects.earliest("pk").policy.tzinfo)
    midnight = now.replace(hour=0, minute=0, second=0, microsecond=0) - timedelta(days=days)
    start = midnight.astimezone(UTC)
    center, callers = Center(start), Callers()
    for ordinal, at in enumerate(arrivals(random.Random(seed), start, now - LULL), start=1):
        dice = random.Random(f"{seed} {ordinal}")
        if call := callers.make_up(dice, at):
            call.incident.number = f"SIM{ordinal:04d}"
            assert call.incident.entered_at
            story = scenes.play(Job(center, call.incident, dice), call)
            center.clock.start(story, after=(call.incident.entered_at - start).total_seconds())
    center.clock.run()
    center.ledger.save()
