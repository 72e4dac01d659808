"""The one place from which crews are told of what an action, a timer or a pass has done."""

from collections.abc import Sequence

from dispatch.audit.cache.editions import one_edition
from dispatch.incidents.record.changes import CrewNote
from dispatch.incidents.steps import paging, ringing
from dispatch.incidents.steps.crew_news import crew_news
from dispatch.region.models.web_push import web_push


@one_edition()
def tell_crews(notes: Sequence[CrewNote]) -> None:
    """In the action's transaction. With nothing set up, it reads nothing."""
    if notes and (paging.pagers() or web_push()):
        news = crew_news(notes)
        paging.page(news)
        ringing.ring(news)
