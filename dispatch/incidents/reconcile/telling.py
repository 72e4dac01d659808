"""The one place from which crews are told of what an action, a timer or a pass has done."""

from collections.abc import Sequence

from dispatch.audit.cache.editions import one_edition
from dispatch.incidents.record.changes import CrewNote
from dispatch.incidents.steps import paging
from dispatch.incidents.steps.crew_news import crew_news


@one_edition()
def tell_crews(notes: Sequence[CrewNote]) -> None:
    """In the action's transaction. With nothing set up, it reads nothing."""
    if notes and paging.pagers():
        paging.page(crew_news(notes))
