"""Where notifications may go. With nothing set, none leaves the server."""

import os

SMTP_URL = os.environ.get("ALARMROOM_SMTP_URL", "")
DEFAULT_FROM_EMAIL = os.environ.get("ALARMROOM_MAIL_FROM") or "alarmroom@localhost"
WEBHOOK_HOSTS = os.environ.get("ALARMROOM_WEBHOOK_HOSTS", "").lower().replace(",", " ").split()
