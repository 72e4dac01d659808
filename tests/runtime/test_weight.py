"""Seven processes load the apps, so what they import counts seven times in the stack's memory."""

import os
import subprocess
import sys

from django.conf import settings

LOAD_A_WORKER = """
import sys
from config import celery_app
celery_app.loader.import_default_modules()
print(*sys.modules)
"""


def test_a_worker_loads_no_pages_spreadsheets_or_arrays(tmp_path):
    environment = {
        **os.environ,
        "ALARMROOM_DATA_DIR": str(tmp_path),
        "DJANGO_SETTINGS_MODULE": "config.settings",
        "CELERY_SKIP_CHECKS": "1",
    }
    loaded = subprocess.check_output(
        [sys.executable, "-c", LOAD_A_WORKER], cwd=settings.BASE_DIR, env=environment, text=True
    ).split()
    assert "dispatch.incidents.reconcile.due" in loaded
    heavy = {
        "apprise",
        "numpy",
        "scipy",
        "shapely",
        "openpyxl",
        "dispatch.backoffice.plans",
        "config.urls",
    }
    assert heavy.isdisjoint(loaded)
