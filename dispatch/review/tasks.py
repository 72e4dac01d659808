"""Long work. Settings route these tasks to the background worker, away from anything live."""

from celery import shared_task

from dispatch.review.preview import running


@shared_task(ignore_result=True)
def run_previews() -> None:
    running.run_waiting()
