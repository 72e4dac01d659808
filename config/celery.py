"""The Celery application. Its settings are in config/settings/tasks.py."""

import os

from celery import Celery, signals

from dispatch.runtime.workers import prepare_worker, yield_if_background

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

app = Celery("alarmroom")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
signals.worker_init.connect(prepare_worker)
signals.worker_ready.connect(yield_if_background)
