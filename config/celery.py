"""The Celery application. Its settings are in config/settings/tasks.py."""

import os
import sys

from celery import Celery, signals

from dispatch.runtime import worker_logs
from dispatch.runtime.workers import prepare_worker, yield_if_background

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")

# Celery puts the working folder first on the path, where any stray file would pass for a library.
_path = sys.path.copy()
app = Celery("alarmroom")
sys.path[:] = _path
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
signals.worker_init.connect(prepare_worker)
signals.worker_ready.connect(yield_if_background)
signals.setup_logging.connect(worker_logs.leave_to_django)
signals.celeryd_after_setup.connect(worker_logs.name_worker)
signals.beat_init.connect(worker_logs.name_beat)
