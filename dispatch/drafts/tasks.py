from celery import shared_task

from dispatch.drafts.due import publish_due


@shared_task(ignore_result=True)
def publish_drafts() -> None:
    publish_due()
