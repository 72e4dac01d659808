"""Celery. Due work is rows in PostgreSQL and Redis only carries the wake-up.

A lost message is therefore cheap and a wait is not, so sending gives up at once.
"""

import warnings

from dispatch.runtime.addresses import broker_url, database_settings, redis_is_embedded
from dispatch.runtime.workers import BACKGROUND_QUEUE

CELERY_BROKER_URL = broker_url()
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_BROKER_CONNECTION_TIMEOUT = 0.5
CELERY_BROKER_TRANSPORT_OPTIONS = {
    "socket_connect_timeout": 0.5,
    "socket_timeout": 0.5,
    "max_retries": 0,
    # On a shared Redis, we must not take another application's tasks, or another center's.
    "global_keyprefix": "" if redis_is_embedded() else f"alarmroom:{database_settings()['NAME']}:",
}

CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_WORKER_CONSUMER = "dispatch.runtime.workers:Consumer"
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
# Keep the database connection between tasks: opening one costs more than most of them.
CELERY_DB_REUSE_MAX = 10_000
CELERY_TASK_ROUTES = {
    "dispatch.review.tasks.*": {"queue": BACKGROUND_QUEUE},
    "dispatch.exchange.tasks.*": {"queue": BACKGROUND_QUEUE},
    "dispatch.training.tasks.*": {"queue": BACKGROUND_QUEUE},
    "dispatch.incidents.tasks.fold_tallies": {"queue": BACKGROUND_QUEUE},
    "dispatch.incidents.tasks.watch_coverage": {"queue": BACKGROUND_QUEUE},
}

CELERY_BEAT_SCHEDULER = "dispatch.runtime.workers:Scheduler"
CELERY_BEAT_SCHEDULE = {
    "run-due-work": {
        "task": "dispatch.incidents.tasks.run_due_work",
        "schedule": 0.25,
        "options": {"expires": 1},
    },
    "publish-drafts": {
        "task": "dispatch.drafts.tasks.publish_drafts",
        "schedule": 1,
        "options": {"expires": 2},
    },
    "send-notifications": {
        "task": "dispatch.incidents.tasks.send_notifications",
        "schedule": 1,
        "options": {"expires": 2},
    },
    "fold-tallies": {
        "task": "dispatch.incidents.tasks.fold_tallies",
        "schedule": 60,
        "options": {"expires": 60},
    },
    "play-training": {
        "task": "dispatch.training.tasks.take_turn",
        "schedule": 2,
        "options": {"expires": 4},
    },
    "watch-coverage": {
        "task": "dispatch.incidents.tasks.watch_coverage",
        "schedule": 5,
        "options": {"expires": 10},
    },
    "start-imports": {
        "task": "dispatch.exchange.tasks.start_imports",
        "schedule": 2,
        "options": {"expires": 4},
    },
    "remove-old-uploads": {
        "task": "dispatch.exchange.tasks.remove_old_uploads",
        "schedule": 600,
        "options": {"expires": 600},
    },
    "run-previews": {
        "task": "dispatch.review.tasks.run_previews",
        "schedule": 5,
        "options": {"expires": 10},
    },
}

# Root is supported (docs/operator/running.md says at what cost); Celery would warn at every start.
warnings.filterwarnings("ignore", "You're running the worker with superuser privileges")
