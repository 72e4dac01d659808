from celery import shared_task

from dispatch.connections import outbox


# Queues and operators' schedules know it by this name.
@shared_task(name="dispatch.incidents.tasks.send_notifications", ignore_result=True)
def send_notifications() -> None:
    if send_notifications.request.called_directly or send_notifications.request.is_eager:
        outbox.send_due()
    else:
        outbox.wake()
