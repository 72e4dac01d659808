"""Settings route this to the background worker, so that it never delays a live timer."""

from celery import shared_task

from dispatch.training import playing


@shared_task(ignore_result=True)
def take_turn() -> None:
    playing.take_turn()
