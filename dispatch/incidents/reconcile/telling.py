"""The one place from which crews are told of what an action, a timer or a pass has done."""

import logging
from collections.abc import Sequence

from django.db import OperationalError, transaction

from dispatch.audit.cache.editions import one_edition
from dispatch.incidents.models import Alert
from dispatch.incidents.record.alerts import raise_alert
from dispatch.incidents.record.changes import CrewNote
from dispatch.incidents.steps import paging, ringing
from dispatch.incidents.steps.crew_news import call_signs, crew_news
from dispatch.incidents.steps.locking import lock_by_key
from dispatch.region.models.web_push import web_push

logger = logging.getLogger(__name__)


@one_edition()
def tell_crews(notes: Sequence[CrewNote]) -> None:
    """In the action's transaction. With nothing set up, it reads nothing."""
    if not (notes and (paging.pagers() or web_push())):
        return
    try:
        with transaction.atomic():
            news = crew_news(notes)
            paging.page(news)
            ringing.ring(news)
    except OperationalError:
        raise
    except Exception:  # A fault in a page must never stop the dispatch itself.
        logger.exception("Pages could not be made")
        _ask_for_the_radio(notes)


def _ask_for_the_radio(notes: Sequence[CrewNote]) -> None:
    for incident in filter(None, map(lock_by_key, sorted({note.incident for note in notes}))):
        if not incident.is_simulated:
            runs = incident.assignments.select_related("unit").order_by("id")
            named = {note.run for note in notes}
            units = ", ".join(call_signs([r for r in runs if r.pk in named or not r.cleared_at]))
            text = f"A fault stopped the pages. Raise {units or 'the units'} by radio."
            raise_alert(Alert.Kind.UNDELIVERED, text, incident)
